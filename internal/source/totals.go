package source

import (
	"math"
	"slices"
	"strings"
)

// dropTotals leaves out a row at the file's end that is labelled as a total and does add up the
// rows above it, since it would double every sum. Notes below that row go with it.
func (d *Data) dropTotals(f *File) {
	const mostNotes = 10
	if f.Rows < 2 {
		return
	}
	last := d.parts[len(d.parts)-1]
	row := last.rows - 1
	cells := last.filledCells(row)
	for len(cells) == 1 && len(f.columns) > 1 && row > max(0, last.rows-mostNotes) && !isTotalLabel(cells[0].text) {
		row--
		cells = last.filledCells(row)
	}
	if len(cells) == 0 {
		return
	}
	label, line, notes := cells[0].text, last.line(row), last.rows-1-row
	switch {
	case !isTotalLabel(label):
		if notes > 0 && last.line(row+1) > line+1 && len(cells) > 1 {
			d.warn(f, last.line(row+1), 0, "this looks like a note below the table, but is kept as a row")
		}
	case slices.ContainsFunc(cells[1:], func(c filledCell) bool { return c.column.addsUpTo(f, c.text) }):
		d.warn(f, line, 0, "the last row, %s, adds up the rows above it and is left out, with any notes below it", Quote(label))
		last.rows, f.Rows = row, f.Rows-notes-1
	default:
		d.warn(f, line, 0, "the last row is labelled %s but does not add up the rows above it, so it is kept as data", Quote(label))
	}
}

type filledCell struct {
	column *Column
	text   string
}

func (p *part) filledCells(row int) (cells []filledCell) {
	var v Vector
	for _, c := range p.file.columns {
		if c == nil {
			continue
		}
		if p.column(c).unpack(row+1, &v); v.Tags[row] != TagEmpty {
			cells = append(cells, filledCell{c, v.Spelling(row)})
		}
	}
	return cells
}

func isTotalLabel(text string) bool {
	return slices.Contains([]string{"total", "totals", "grand total", "sum", "summe", "gesamt", "totale", "totaal", "合計", "合计", "итого"},
		strings.ToLower(strings.TrimRight(text, ": ")))
}

// addsUpTo reports whether the file's cells in the column, the last aside, add up to total with
// either decimal mark. Each may have been rounded to as many places as the total has.
func (c *Column) addsUpTo(f *File, total string) bool {
	var v Vector
	for _, mark := range marks {
		want, ok := parseNumber(total, mark)
		if !ok || want.real() == 0 {
			continue
		}
		sum := -want.real() // the total itself is among the cells
		for _, p := range c.data.parts {
			if p.file != f {
				continue
			}
			p.column(c).unpack(p.rows, &v)
			for row, tag := range v.Tags {
				if tag == 0 || tag <= MaxPlaces && mark == '.' {
					sum += PlainReal(v.Values[row], tag)
					continue
				}
				own := mark
				if tag > TagWord {
					own = '.'
				}
				if n, ok := parseNumber(v.Spelling(row), own); ok {
					sum += n.real()
				}
			}
		}
		slack := 1e-9 * math.Abs(want.real())
		if _, places, pointed := strings.Cut(want.plain, "."); pointed && len(places) >= 2 {
			slack += math.Sqrt(float64(f.Rows)) * math.Pow10(-len(places))
		}
		if math.Abs(sum-want.real()) <= slack {
			return true
		}
	}
	return false
}
