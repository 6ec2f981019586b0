package source

import (
	"slices"
	"strings"
	"unicode"
)

// sampleRows is how many rows are looked at to find a table's separator and heading.
const sampleRows = 200

// class is the rough kind of a cell, by which a heading stands out from the data below it.
type class uint8

const (
	noClass class = iota
	textClass
	yearClass
	numberClass
	dateClass
	logicalClass
	classCount
)

// sampleRow is one of the first rows of a table that are not empty.
type sampleRow struct {
	line, lastLine int
	texts          []string
	classes        []class
	fault          *Error // in its quotes
	filled         int    // cells that are not empty
	extent         int    // cells up to the last of those
}

func newSampleRow(line, lastLine int, cells []Cell) sampleRow {
	row := sampleRow{line: line, lastLine: lastLine, texts: make([]string, len(cells)), classes: make([]class, len(cells))}
	for i, c := range cells {
		text, t := strings.TrimFunc(c.text, isBlank), trait(0)
		switch {
		case c.kind > numberCell:
			text, t = c.spelling(), cellTraits(c.encode(nil))
		case text == "":
			continue
		default:
			t = wordTraits(text)
		}
		row.texts[i], row.classes[i] = text, classOf(text, t)
		row.filled, row.extent = row.filled+1, i+1
	}
	return row
}

func classOf(text string, t trait) class {
	switch {
	case t&isNA != 0:
		return noClass
	case looksLikeYear(text):
		return yearClass
	case t&fitsNumber != 0:
		return numberClass
	case t&fitsDate != 0:
		return dateClass
	case t&fitsLogical != 0:
		return logicalClass
	}
	return textClass
}

func (r *sampleRow) class(i int) class {
	if i < len(r.classes) {
		return r.classes[i]
	}
	return noClass
}

func (r *sampleRow) first() string {
	return r.texts[slices.IndexFunc(r.texts, func(text string) bool { return text != "" })]
}

// isDistinctive reports whether a row that equals this heading is unlikely to be data.
func (r *sampleRow) isDistinctive() bool {
	return r.filled > 1 && !slices.ContainsFunc(r.classes, func(c class) bool { return c > yearClass })
}

// columnClasses returns the class of most of the cells in each of the first width columns.
func columnClasses(rows []sampleRow, width int) []class {
	classes := make([]class, width)
	for i := range classes {
		var counts [classCount]int
		for _, row := range rows {
			counts[row.class(i)]++
		}
		counts[noClass] = 0
		if counts[numberClass] > 0 {
			counts[numberClass], counts[yearClass] = counts[numberClass]+counts[yearClass], 0
		}
		classes[i] = class(slices.Index(counts[:], slices.Max(counts[:])))
	}
	return classes
}

// contrast counts the columns of numbers, dates or logicals in which the row's cell is of another
// class, as a heading is, and those in which it is of the same class.
func (r *sampleRow) contrast(below []class) (unlike, like, typed int) {
	for i, data := range below {
		if data <= textClass {
			continue
		}
		typed++
		switch own := r.class(i); {
		case own == noClass:
		case own == data || own == numberClass && data == yearClass:
			like++
		default:
			unlike++
		}
	}
	return unlike, like, typed
}

// findHeading returns the index of the row that heads the table. The rows above it are titles and
// notes. It is not sure where they could also be a heading with cells left empty.
func findHeading(rows []sampleRow) (heading int, sure bool) {
	const mostTitles = 50
	sure = true
	widest := 0
	extent := 0
	onlyTitles := true // of the rows above
	var widths []int
	for _, row := range rows {
		widths = append(widths, len(row.texts))
	}
	width, _ := commonest(widths)
	typedAbove := false
	for i := 1; i < min(len(rows), mostTitles); i++ {
		above, row := &rows[i-1], &rows[i]
		// A note may hold separators, and so may a heading that starts with #.
		note := strings.HasSuffix(above.first(), ":") && above.filled <= 2 && above.lastLine+1 < row.line ||
			strings.HasPrefix(above.first(), "#") && (len(above.texts) != width || above.filled == 1 && (width > 1 || strings.HasPrefix(above.first(), "# ")) || headingFollows(rows[i:]))
		if !note {
			widest, extent = max(widest, above.filled), max(extent, above.extent)
			unnamedIndex := above.extent == 2 && len(above.texts) == 2 && row.texts[0] != ""
			onlyTitles = onlyTitles && above.filled == 1 && !unnamedIndex
		}
		gap := above.lastLine+1 < row.line
		typedAbove = typedAbove || slices.Max(above.classes) > textClass
		if row.filled <= widest && (!gap || widest > 1 && (row.filled < widest || !typedAbove)) {
			continue
		}
		below := columnClasses(rows[i+1:], len(row.texts))
		unlike, like, _ := row.contrast(below)
		switch {
		case !slices.Contains(row.classes, textClass) && unlike == 0:
		case widest == 0:
			heading, sure = i, true
		case row.filled == widest && widest > 1: // as wide as the notes above it, such as Account,12345
			if like == 0 && unlike > 0 && heading == 0 {
				heading, sure = i, false
			}
		case row.filled == 1:
			if unlike > 0 && heading == 0 {
				heading, sure = i, false
			}
		case onlyTitles && (like == 0 || gap || unlike > like):
			heading, sure = i, gap || unlike > 0
		case like == 0 && gap && row.extent > extent:
			heading, sure = i, unlike > 0
		case like == 0 && unlike > 0 && !namesAll(&rows[heading], below):
			heading, sure = i, false
		}
	}
	return heading, sure
}

// headingFollows reports whether the first of the rows that does not start with # stands out as a heading.
func headingFollows(rows []sampleRow) bool {
	i := slices.IndexFunc(rows, func(r sampleRow) bool { return !strings.HasPrefix(r.first(), "#") })
	if i < 0 {
		return false
	}
	below := columnClasses(rows[i+1:], len(rows[i].texts))
	unlike, _, typed := rows[i].contrast(below)
	return typed > 0 && unlike == typed && !rows[i].holdsUnits(below)
}

// namesAll reports whether row has a heading for every column of numbers, dates or logicals.
func namesAll(row *sampleRow, below []class) bool {
	unlike, _, typed := row.contrast(below)
	return unlike == typed
}

// readHeading names the file's columns. It returns the index of the heading, or -1, and that of
// the first row of data.
func (d *Data) readHeading(f *File, rows []sampleRow) (index, first int) {
	if d.NoHeader {
		return -1, 0
	}
	sure := true
	if !d.SkipGiven {
		index, sure = findHeading(rows)
	}
	heading := &rows[index]
	f.Skipped = heading.line - 1
	if !sure {
		d.warn(f, heading.line, 0, "this is taken as the heading, and what is above it is left out; the option Skip 0 keeps it, and Skip %d confirms this", f.Skipped)
	}
	for i, text := range heading.texts {
		if text != "" {
			d.column(f, i, text)
		}
	}
	if unlike, like, _ := heading.contrast(columnClasses(rows[index+1:], len(heading.texts))); like > 0 && unlike == 0 {
		d.warn(f, heading.line, 0, "this is taken as the heading but looks like data; if it is, add the option NoHeader")
	}
	first = index + 1
	if first+1 >= len(rows) {
		return index, first
	}
	switch next, below := &rows[first], columnClasses(rows[first+1:], len(rows[first].texts)); {
	case next.holdsUnits(below):
		d.warn(f, next.line, 0, "this row gives the units of the columns, and is left out")
		first++
	case next.holdsYears(below):
		d.warn(f, next.line, 0, "this looks like a second row of headings, but is kept as data; the option Skip %d makes it the heading", next.line-1)
	}
	return index, first
}

// holdsYears reports whether all that the row has is years, above columns of other numbers.
func (r *sampleRow) holdsYears(below []class) bool {
	for i, own := range r.classes {
		if own != noClass && (own != yearClass || below[i] != numberClass) {
			return false
		}
	}
	return r.filled > 1 && r.texts[0] == "" && slices.Contains(r.classes, yearClass)
}

// holdsUnits reports whether all that the row has is units, above columns of numbers.
func (r *sampleRow) holdsUnits(below []class) bool {
	const known = " % ° °c °f kg g mg t lb oz km m cm mm mi ft ms s min h l ml hz v w kw kwh kb mb gb m/s km/h mph pcs usd eur gbp jpy "
	found := false
	for i, text := range r.texts {
		if r.classes[i] == noClass {
			continue
		}
		unit := strings.ToLower(strings.Trim(text, "()[]"))
		isCurrency := unit != "" && strings.TrimFunc(unit, func(r rune) bool { return unicode.Is(unicode.Sc, r) }) == ""
		if below[i] != numberClass && below[i] != yearClass || !isCurrency && !strings.Contains(known, " "+unit+" ") {
			return false
		}
		found = true
	}
	return found
}
