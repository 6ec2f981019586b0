package source

import (
	"math"
	"slices"
	"strconv"
	"time"
)

// Values is one part of a column, in the column's Type.
type Values struct {
	// Ints holds every type but Real. For Text, Decimal and Spelled they are codes in Words.
	Ints  []int64
	Reals []float64
	Words Words
	// Missing marks the empty cells, whose values are 0. It has no length if there are none.
	Missing []bool

	cells Vector
	memo  Memo[converted]
}

// converted is a word in its column's type.
type converted struct {
	value         int64 // or the bits of a real
	done, missing bool
}

// Values converts one part of the column into out, after [Data.Judge]. Use the same out for each
// part of one column, and for no other.
func (c *Column) Values(part int, out *Values) {
	p := c.data.parts[part]
	c.valuesOf(p.column(c), p.rows, out)
}

func (c *Column) valuesOf(cells *packed, rows int, out *Values) {
	v := &out.cells
	cells.unpack(rows, v)
	out.Ints = v.Values
	out.Words = v.Words
	out.Missing = out.Missing[:0]
	switch {
	case c.Type == Integer && cells.all(0), c.Type == Text && cells.all(TagWord):
	case c.Type == Text || c.Type == Decimal || c.Type == Spelled:
		c.spell(out)
	case c.Type == Real && cells.all(tagReal):
		out.Reals = resize(out.Reals, rows)
		for row, bits := range v.Values {
			out.Reals[row] = math.Float64frombits(uint64(bits))
		}
	case c.Type == Real && cells.all(cells.tag) && (cells.tag.isExact() || c.mark == 0 && cells.tag <= MaxPlaces) &&
		!tooBigForReal(cells.min) && !tooBigForReal(cells.max):
		out.Reals = resize(out.Reals, rows)
		unit := float64(powersOfTen[cells.tag&^tagExact])
		for row, digits := range v.Values {
			out.Reals[row] = float64(digits) / unit // as PlainReal does
		}
	case c.Type == Real:
		out.Reals = resize(out.Reals, rows)
		c.convert(out)
	default:
		c.convert(out)
	}
}

func (out *Values) setMissing(row int) {
	if len(out.Missing) == 0 {
		out.Missing = resize(out.Missing, len(out.Ints))
		clear(out.Missing)
	}
	out.Missing[row], out.Ints[row] = true, 0
}

// IsMissing reports whether a cell is empty.
func (out *Values) IsMissing(row int) bool { return len(out.Missing) > 0 && out.Missing[row] }

// spell gives every cell a code. Numbers among the words call for a new numbering.
func (c *Column) spell(out *Values) {
	v := &out.cells
	var set *wordSet
	if c.Type == Decimal || slices.ContainsFunc(v.Tags, func(t Tag) bool { return t != TagWord && t != TagEmpty }) {
		set = newWordSet(-1)
	}
	var buf []byte
	for row, tag := range v.Tags {
		var text []byte
		if tag == tagDuration && c.Type == Decimal {
			tag = tagReal
		}
		if tag == TagWord {
			text = v.Words.At(v.Values[row])
		} else {
			buf = appendCell(buf[:0], v.Values[row], tag)
			text = buf
		}
		if tag == TagEmpty || c.Type != Text && c.isMissing(string(text)) {
			out.setMissing(row)
			continue
		}
		if c.Type == Decimal && (tag == TagWord || tag <= MaxPlaces) {
			n, _ := parseNumber(c.respell(string(text)), marks[c.mark])
			text = []byte(n.plain)
		}
		if set != nil {
			out.Ints[row] = set.code(text)
		}
	}
	if set != nil {
		out.Words = set.words()
	}
}

func (c *Column) convert(out *Values) {
	v := &out.cells
	known := out.memo.For(v.Words)
	for row, tag := range v.Tags {
		value := v.Values[row]
		switch {
		case tag <= MaxPlaces && c.Type == Real && c.mark == 0:
			out.Reals[row] = PlainReal(value, tag)
			continue
		case tag == TagEmpty, tag == 0 && value == 0 && c.wantsDate():
			out.setMissing(row)
		case tag == TagWord:
			if !known[value].done {
				known[value] = c.convertWord(string(v.Words.At(value)))
			}
			out.Ints[row] = known[value].value
			if known[value].missing {
				out.setMissing(row)
			}
		default:
			out.Ints[row] = c.convertCell(value, tag)
		}
		if c.Type == Real {
			out.Reals[row] = math.Float64frombits(uint64(out.Ints[row]))
		}
	}
}

func (c *Column) convertWord(text string) converted {
	result := converted{done: true, missing: c.isMissing(text)}
	if result.missing {
		return result
	}
	switch c.Type {
	case Integer:
		n, _ := parseNumber(text, marks[c.mark])
		result.value, _ = n.integer()
	case Real:
		n, _ := parseNumber(c.respell(text), marks[c.mark])
		result.value = int64(math.Float64bits(n.real() + 0)) // -0 + 0 is 0
	case Date:
		result.value = c.stamp(text).day[c.order] / secondsPerDay
	case DateTime:
		s := c.stamp(text)
		result.value = s.instant(c.order)
	case Logical:
		if yes, _ := parseYesNo(text); yes {
			result.value = 1
		}
	}
	return result
}

// stamp reads a date, and puts it a century earlier if its short year would make it too late.
func (c *Column) stamp(text string) stamp {
	s, _ := parseStamp(text)
	if day := &s.day[c.order]; s.short[c.order] && !c.Latest.IsZero() && *day > c.Latest.Unix() {
		*day = time.Unix(*day, 0).UTC().AddDate(-100, 0, 0).Unix()
	}
	return s
}

func (c *Column) convertCell(value int64, tag Tag) int64 {
	if tag <= MaxPlaces && c.mark == 1 {
		tag = 0 // its point divides thousands
	}
	switch c.Type {
	case Integer:
		if tag == tagReal {
			return int64(math.Float64frombits(uint64(value)))
		}
		return value / powersOfTen[tag&^tagExact]
	case Real:
		if tag == tagReal || tag == tagDuration {
			return value
		}
		return int64(math.Float64bits(PlainReal(value, tag&^tagExact)))
	case Date, DateTime:
		seconds := floorDiv(value, 1e6)
		if tag == 0 {
			seconds, _ = compactDate(value)
		}
		if c.Type == Date {
			return floorDiv(seconds, secondsPerDay)
		}
		return seconds
	}
	return value
}

func floorDiv(a, b int64) int64 {
	if a%b < 0 {
		return a/b - 1
	}
	return a / b
}

// Append appends the text of a cell: an ISO date, a number in its shortest exact form, true or
// false, or nothing if the cell is empty.
func (c *Column) Append(dst []byte, values *Values, row int) []byte {
	switch value := values.Ints[row]; {
	case values.IsMissing(row):
		return dst
	case c.Type == Integer:
		return strconv.AppendInt(dst, value, 10)
	case c.Type == Real:
		return appendReal(dst, values.Reals[row])
	case c.Type == Date:
		return appendCell(dst, value*secondsPerDay*1e6, tagDate)
	case c.Type == DateTime:
		return appendCell(dst, value*1e6, tagDateTime)
	case c.Type == Logical:
		return appendCell(dst, value, tagLogical)
	default:
		return append(dst, values.Words.At(value)...)
	}
}

// Least returns the smallest value of a column of integers, dates or times, if it has any.
func (c *Column) Least() (least int64, ok bool) {
	if c.deferred {
		return c.leastBound()
	}
	var values Values
	for part := range c.data.parts {
		c.Values(part, &values)
		for row, value := range values.Ints {
			if !values.IsMissing(row) && (!ok || value < least) {
				least, ok = value, true
			}
		}
	}
	return least, ok
}

// Empty counts the column's empty cells.
func (c *Column) Empty() int {
	var values Values
	count := 0
	for part := range c.data.parts {
		c.Values(part, &values)
		for _, missing := range values.Missing {
			if missing {
				count++
			}
		}
	}
	return count
}
