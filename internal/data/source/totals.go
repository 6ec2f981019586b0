package source

import (
	"errors"
	"math"
	"slices"
	"strings"
)

// screenEnds looks at the rows of a file that has been read for those that are not data: totals,
// which would double every sum, and notes.
func (d *Data) screenEnds(f *File) {
	if f.Rows < 2 || d.KeepEnds {
		return
	}
	parts := d.parts[slices.IndexFunc(d.parts, func(p *part) bool { return p.file == f }):]
	d.dropFooter(f, parts)
	d.warnOfSubtotals(f, parts)
	d.warnIfUndated(f, parts, parts[0], 0, "first")
}

// dropFooter leaves out the notes below a table, and a last row that adds up the rows above it.
func (d *Data) dropFooter(f *File, parts []*part) {
	const mostNotes = 10
	last := parts[len(parts)-1]
	row := last.rows - 1
	cells := last.filledCells(row)
	for len(cells) == 1 && len(f.columns) > 1 && row > max(0, last.rows-mostNotes) && !isTotalLabel(cells[0].text) &&
		numberTraits(cells[0].text) == 0 {
		row--
		cells = last.filledCells(row)
	}
	if len(cells) == 0 {
		return
	}
	label := cells[0].text
	line := last.line(row)
	above := f.Rows - (last.rows - row)
	labelled := isTotalLabel(label) || above > 1 && speaksOfTotal(label)
	unlabelled := above > 1 && row > 0 && lacksLabel(cells, last.filledCells(row-1))
	sums := 0
	if labelled || unlabelled {
		sums = countSums(cells, parts)
	}
	switch {
	case labelled && sums > 0:
		d.warn(f, line, 0, "the last row, %s, adds up the rows above it and is left out, with any notes below it", Quote(label))
		d.cutOff(last, row)
		return
	case sums > 1:
		d.warn(f, line, 0, "the last row adds up the rows above it and is left out, with any notes below it")
		d.cutOff(last, row)
		return
	case sums == 1:
		d.warn(f, line, 0, "the last row adds up the rows above it, but has no label and is kept as data; if it is a total, sums count it too")
	case isTotalLabel(label):
		d.warn(f, line, 0, "the last row is labelled %s but does not add up the rows above it, so it is kept as data", Quote(label))
	default:
		d.warnIfUndated(f, parts, last, row, "last")
	}
	row++
	if row == last.rows || len(cells) == 1 {
		return
	}
	for note := row; note < last.rows; note++ {
		if below := last.filledCells(note); len(below) == 1 && below[0].column.index <= cells[0].column.index && isNote(below[0].text) {
			d.warn(f, last.line(note), 0, "%s is a note below the table, and is left out with any below it", Quote(below[0].text))
			d.cutOff(last, note)
		}
	}
	if row < last.rows && last.line(row) > line+1 {
		d.warn(f, last.line(row), 0, "this looks like a note below the table, but is kept as a row")
	}
}

// warnIfUndated looks at a row at one end of a table. If it has an amount but is the only one with
// no date, it is likely a balance.
func (d *Data) warnIfUndated(f *File, parts []*part, p *part, row int, end string) {
	const fewest = 3
	cells := p.filledCells(row)
	if f.Rows < fewest || !slices.ContainsFunc(cells, func(c filledCell) bool { return numberTraits(c.text) != 0 }) {
		return
	}
	for i, c := range f.columns {
		if c == nil || slices.ContainsFunc(cells, func(filled filledCell) bool { return filled.column == c }) {
			continue
		}
		if c.datedBut(parts, p, row) {
			d.warn(f, p.line(row), i+1, "the %s row has an amount but no date, as all the others have; it is kept as data, "+
				"so if it is a balance or a total, sums count it too", end)
			return
		}
	}
}

// datedBut reports whether the column has a date in each row but one, not counting notes below that.
func (c *Column) datedBut(parts []*part, except *part, exceptRow int) bool {
	var v Vector
	var memo Memo[trait]
	for _, p := range parts {
		p.column(c).unpack(p.rows, &v)
		known := memo.For(v.Words)
		for row := range p.rows {
			if p == except && row == exceptRow && row > 0 {
				return true
			}
			if t := c.traitsAt(&v, row, known); (t&isValue == 0 || t&fitsDate == 0) && (p != except || row != exceptRow) {
				return false
			}
		}
	}
	return true
}

// cutOff ends a file before a row of its last part, and takes back any complaint that the rows from there on are short.
func (d *Data) cutOff(last *part, row int) {
	d.Warnings = slices.DeleteFunc(d.Warnings, func(warning error) bool {
		var e *Error
		return errors.As(warning, &e) && e.Err == errShortRow && e.File == last.file.Name && e.Line >= last.line(row)
	})
	last.file.Rows -= last.rows - row
	last.rows = row
}

// lacksLabel reports whether a row is all numbers, and starts further right than the row above it.
func lacksLabel(cells, above []filledCell) bool {
	return len(above) > 0 && above[0].column.index < cells[0].column.index &&
		!slices.ContainsFunc(cells, func(c filledCell) bool { return numberTraits(c.text) == 0 })
}

// warnOfSubtotals looks at the first row near the top that is labelled as a total. It may add up
// the rows above it, or as the very first row all the others.
func (d *Data) warnOfSubtotals(f *File, parts []*part) {
	const labelColumns = 4
	top := *parts[0]
	var v Vector
	for _, c := range f.columns[:min(len(f.columns), labelColumns)] {
		if c == nil {
			continue
		}
		top.column(c).unpack(top.rows, &v)
		for row, tag := range v.Tags {
			if tag != TagWord || !speaksOfTotal(string(v.Words.At(v.Values[row]))) {
				continue
			}
			summed, upTo := parts, top
			upTo.rows = row + 1
			if row > 0 {
				summed = []*part{&upTo}
			}
			if countSums(top.filledCells(row), summed) > 0 {
				d.warn(f, top.line(row), 0, "the row %s adds up other rows but is kept as data, as are any like it; "+
					"remove them, or leave them out of a Tally with If::", Quote(v.Spelling(row)))
				return
			}
			break
		}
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
		p.column(c).unpack(row+1, &v)
		if v.Tags[row] != TagEmpty {
			cells = append(cells, filledCell{c, v.Spelling(row)})
		}
	}
	return cells
}

var totalLabels = []string{"total", "totals", "grand total", "subtotal", "sub-total", "sum", "summe", "zwischensumme", "gesamt",
	"gesamtergebnis", "totale", "totaal", "totalt", "合計", "合计", "итого"}

// isTotalLabel also knows the asterisks of SAP.
func isTotalLabel(text string) bool {
	return text != "" && strings.Trim(text, "*") == "" || slices.Contains(totalLabels, strings.ToLower(strings.TrimRight(text, ": ")))
}

// speaksOfTotal also knows "Total sales" and "North Total".
func speaksOfTotal(text string) bool {
	first, _, _ := strings.Cut(text, " ")
	return isTotalLabel(first) || isTotalLabel(text[strings.LastIndexByte(text, ' ')+1:])
}

func isNote(text string) bool {
	text = strings.ToLower(text)
	return slices.ContainsFunc([]string{"source:", "sources:", "note:", "notes:", "quelle:", "* ", "# ", "©", "copyright ",
		"generated ", "exported ", "printed on ", "report generated", "end of report"},
		func(start string) bool { return strings.HasPrefix(text, start) })
}

// countSums counts the cells of a row that add up the other rows of the parts.
func countSums(cells []filledCell, parts []*part) (sums int) {
	for _, c := range cells {
		if slices.ContainsFunc(marks[:], func(mark byte) bool { return c.addsUp(parts, mark) }) {
			sums++
		}
	}
	return sums
}

// addsUp reports whether the cell is the sum of the others in its column, with the given decimal
// mark. Each may have been rounded to as many places as the total has.
func (total filledCell) addsUp(parts []*part, mark byte) bool {
	want, ok := parseNumber(total.text, mark)
	if !ok || want.real() == 0 {
		return false
	}
	var v Vector
	sum, rows := -want.real(), 0 // the total itself is among the cells
	for _, p := range parts {
		p.column(total.column).unpack(p.rows, &v)
		rows += p.rows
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
		slack += math.Sqrt(float64(rows)) * math.Pow10(-len(places))
	}
	return math.Abs(sum-want.real()) <= slack
}
