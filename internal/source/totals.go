package source

import (
	"math"
	"slices"
	"strings"
)

// dropTotals leaves out the file's last row if it is labelled as a total and does add up the rows
// above it, since it would double every sum.
func (d *Data) dropTotals(f *File) {
	if f.Rows < 2 {
		return
	}
	last := d.parts[len(d.parts)-1]
	row := last.rows - 1
	var v Vector
	label, adds := "", false
	for _, c := range f.columns {
		if c == nil {
			continue
		}
		last.column(c).unpack(last.rows, &v)
		switch text := v.Spelling(row); {
		case text == "":
		case label == "" && !isTotalLabel(text):
			return
		case label == "":
			label = text
		case !adds:
			adds = c.addsUpTo(f, text)
		}
	}
	switch {
	case label == "":
	case adds:
		d.warn(f, last.line(row), 0, "the last row, %s, adds up the rows above it and is left out", Quote(label))
		last.rows--
		f.Rows--
	default:
		d.warn(f, last.line(row), 0, "the last row is labelled %s but does not add up the rows above it, so it is kept as data", Quote(label))
	}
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
