package source

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"math/bits"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/v4lang/v4lang/internal/sys/parallel"
)

// evidence sums up the cells of a column.
type evidence struct {
	all, some                           trait // what every cell has, and what any has
	values, numbers, dates, units, gaps int
}

func (e *evidence) add(t trait, count int) {
	e.all, e.some = e.all&t, e.some|t
	if t&isValue == 0 {
		return
	}
	e.values += count
	switch {
	case t&fitsNumber != 0:
		e.numbers += count
	case t&fitsDate != 0:
		e.dates += count
	case t&isUnit != 0:
		e.units += count
	case t&isGap != 0:
		e.gaps += count
	}
}

// Judge settles the type of every column from all its cells. It fails if a column reads in two
// ways, or does not fit the type that is wanted of it.
func (d *Data) Judge() error {
	if err := d.readUndeferred(); err != nil {
		return err
	}
	found := make([]evidence, len(d.Columns))
	var wg parallel.Group
	workers := runtime.GOMAXPROCS(0)
	for w := range workers {
		wg.Go(func() {
			for i := w; i < len(found); i += workers {
				found[i] = d.Columns[i].gather()
			}
		})
	}
	wg.Wait()
	var shown trait // the decimal marks of the columns that leave no doubt
	for _, e := range found {
		if e.all&fitsNumber != 0 && e.some&isCode == 0 {
			shown |= e.some & (showsPoint | showsComma)
		}
	}
	for i, c := range d.Columns {
		if c.deferred {
			continue
		}
		if err := c.judge(found[i], shown); err != nil {
			return err
		}
	}
	return nil
}

func (c *Column) staysText() bool { return c.Want == Text || c.Want == Unknown && c.declared == Text }

func (c *Column) wantsDate() bool { return c.Want == Date || c.Want == DateTime }

func (c *Column) wantsFraction() bool { return c.Want == Real || c.Want == Decimal }

func (c *Column) gather() evidence {
	const enoughToWarn = 10_000
	e := evidence{all: fitsAny}
	if c.staysText() || c.Want == Spelled || c.deferred {
		return evidence{}
	}
	var v Vector
	var memo Memo[trait]
	for _, p := range c.data.parts {
		if e.all == 0 && e.values >= enoughToWarn {
			break
		}
		if cells := p.column(c); cells.all(0) && !c.wantsDate() && p.rows == p.packedRows {
			e.add(cellTraits(cells.min, 0), 0) // what is true of both ends is true between them
			e.add(cellTraits(cells.max, 0), p.rows+p.alike)
			continue
		}
		// Once a fraction has been seen, only three places can tell more: 1.234 may be 1234.
		if cells := p.column(c); e.some&brokenIfPoint != 0 && cells.all(cells.tag) && 0 < cells.tag && cells.tag <= MaxPlaces && cells.tag != 3 {
			e.add(cellTraits(0, cells.tag), p.rows+p.alike)
			continue
		}
		// Nor can a stored decimal or real, whose point is not in doubt.
		if cells := p.column(c); e.some&brokenIfPoint != 0 && cells.all(cells.tag) && (cells.tag.isExact() || cells.tag == tagReal) {
			e.add(cellTraits(0, cells.tag), p.rows+p.alike)
			continue
		}
		p.column(c).unpack(p.rows, &v)
		known := memo.For(v.Words)
		for row := range p.rows {
			e.add(c.traitsAt(&v, row, known), 1+p.alike)
		}
	}
	return e
}

func (c *Column) traitsAt(v *Vector, row int, known []trait) trait {
	value, tag := v.Values[row], v.Tags[row]
	if tag == TagWord {
		if known[value] == 0 {
			known[value] = c.wordTraits(string(v.Words.At(value)))
		}
		return known[value]
	}
	if tag == tagDuration && c.wantsFraction() {
		return cellTraits(value, tagReal)
	}
	if tag == 0 && c.wantsDate() {
		if value == 0 {
			return fitsAny | isNA
		}
		if _, ok := compactDate(value); ok {
			return isValue | fitsDate
		}
	}
	return cellTraits(value, tag)
}

func (c *Column) wordTraits(text string) trait {
	if c.Want != Unknown && isGapWord(text) {
		return fitsAny | isNA | isGap
	}
	if c.isMissing(text) {
		return fitsAny | isNA
	}
	return wordTraits(c.respell(text))
}

// isMissing reports whether a word stands for an empty cell in a column that is not text.
func (c *Column) isMissing(text string) bool {
	return isNAWord(text) || c.Want != Unknown && c.Want != Spelled && isGapWord(text) || c.wantsDate() && strings.Trim(text, "0") == ""
}

// respell makes a percentage a fraction, as a spreadsheet stores it, where fractions are wanted.
func (c *Column) respell(text string) string {
	if number, ok := strings.CutSuffix(text, "%"); ok && c.wantsFraction() {
		return strings.TrimRightFunc(number, isBlank) + "e-2"
	}
	return text
}

// cell is a cell in its place, for a message.
type cell struct {
	part, row int
	text      string
}

// cells yields every cell's traits, and a function that describes the cell.
func (c *Column) cells() iter.Seq2[trait, func() cell] {
	return func(yield func(trait, func() cell) bool) {
		var v Vector
		var memo Memo[trait]
		var at cell
		describe := func() cell { return cell{at.part, at.row, v.Spelling(at.row)} }
		for i, p := range c.data.parts {
			p.column(c).unpack(p.rows, &v)
			known := memo.For(v.Words)
			for row := range p.rows {
				at.part, at.row = i, row
				if !yield(c.traitsAt(&v, row, known), describe) {
					return
				}
			}
		}
	}
}

// Spelling returns the text of a cell.
func (v *Vector) Spelling(row int) string {
	if v.Tags[row] == TagWord {
		return string(v.Words.At(v.Values[row]))
	}
	return string(appendCell(nil, v.Values[row], v.Tags[row]))
}

// firstWith returns the first cell that has one of the traits.
func (c *Column) firstWith(traits trait) cell {
	for t, describe := range c.cells() {
		if t&traits != 0 {
			return describe()
		}
	}
	return cell{}
}

// firstMisfit returns the cell that rules out the last of the given readings.
func (c *Column) firstMisfit(readings trait) cell {
	for t, describe := range c.cells() {
		readings &= t
		if readings == 0 {
			return describe()
		}
	}
	return cell{}
}

// fault returns an error that starts with the cell's place and text.
func (c *Column) fault(at cell, format string, args ...any) error {
	return c.ErrorAt(at.part, at.row, errors.New(Quote(at.text)+" "+fmt.Sprintf(format, args...)))
}

func (c *Column) warn(at cell, format string, args ...any) {
	c.data.Warnings = append(c.data.Warnings, c.fault(at, format, args...))
}

// WarnIfTyped is for a column that has to be text. It warns if its first value is a number, date or logical.
func (c *Column) WarnIfTyped(why string) {
	for t, describe := range c.cells() {
		if t&isValue == 0 {
			continue
		}
		if t&(fitsNumber|fitsDate|fitsLogical) != 0 && t&isCode == 0 {
			c.warn(describe(), "is read as text, %s", why)
		}
		return
	}
}

func (c *Column) judge(e evidence, shown trait) error {
	numbers, dates := c.allowed()
	if c.Want == Unknown && numbers == fitsNumber && shown == showsPoint|showsComma && c.data.commaSeparated() {
		numbers = fitsPoint // beside 1.5, "1,2" is a list
	}
	if e.some&unusualYMD != 0 && dates == fitsDate {
		dates &^= fitsYMD
	}
	c.Type = c.Want
	switch {
	case c.staysText():
		c.Type = Text
	case c.Want == Spelled:
	case e.values == 0:
		c.Type = cmp.Or(c.Want, c.declared, Text)
	case c.Want == Unknown:
		c.Type = c.findType(e, numbers, dates)
	}
	if c.Want != Unknown && e.some&isGap != 0 {
		c.warn(c.firstWith(isGap), "is read as an empty cell, as is any like it")
	}
	switch {
	case e.values == 0:
	case c.Type == Integer || c.Type == Real || c.Type == Decimal:
		return c.judgeNumbers(e, numbers, shown)
	case c.Type == Date || c.Type == DateTime:
		return c.judgeDates(e, dates)
	case c.Type == Logical && e.all&fitsYesNo == 0:
		return c.unwanted(c.firstMisfit(fitsYesNo), "true or false")
	}
	return nil
}

// allowed returns the readings that the options leave open.
func (c *Column) allowed() (numbers, dates trait) {
	numbers, dates = fitsNumber, fitsDate
	if c.data.Decimal != "" {
		numbers = fitsPoint << slices.Index(marks[:], c.data.Decimal[0])
	}
	if o := slices.Index(orderNames[:], cmp.Or(c.data.Dates, c.Dates)); o >= 0 {
		dates = fitsDMY << o
	}
	return numbers, dates
}

// findType returns Decimal for numbers, since whether they are whole depends on their mark.
func (c *Column) findType(e evidence, numbers, dates trait) Type {
	const asText = ", so the column is read as text"
	switch {
	case e.some&isCode != 0:
	case e.all&numbers != 0 && c.loss != nil:
		c.data.Warnings = append(c.data.Warnings, c.loss)
	case e.all&numbers != 0:
		return Decimal
	case e.all&dates != 0 && e.some&hasTime != 0:
		return DateTime
	case e.all&dates != 0:
		return Date
	case e.all&fitsLogical != 0:
		return Logical
	case e.gaps > 0 && e.gaps < e.values && e.gaps+max(e.numbers, e.dates) == e.values:
		c.warn(c.firstWith(isGap), "is no number or date like the others"+asText+"; to read it as an empty cell, declare the field's dimension first")
	case 2*e.numbers > e.values:
		c.warn(c.firstMisfit(numbers), "is not a number like the others"+asText)
	case 2*e.dates >= e.values:
		c.warn(c.firstMisfit(dates), "is not a date like the others"+asText)
	case e.some&isPercent != 0 && e.units+e.numbers == e.values:
		c.warn(c.firstWith(isPercent), "is a percentage"+asText+"; to read 5%% as 0.05, declare the field's dimension as Real first")
	case e.units > 0 && e.units+e.numbers == e.values:
		c.warn(c.firstWith(isUnit), "has a unit after its number"+asText)
	}
	return Text
}

func (c *Column) unwanted(at cell, what string) error {
	return c.fault(at, "is not %s%s", what, c.Why)
}

func (c *Column) judgeDates(e evidence, allowed trait) error {
	fits := e.all & allowed
	if fits == 0 {
		return c.unwanted(c.firstMisfit(allowed), "a date")
	}
	for o := range order(len(orderNames)) {
		next := (o + 1) % order(len(orderNames))
		if both := fitsDMY<<o | fitsDMY<<next; fits&both == both && e.some&(notLikeMDY<<o) != 0 {
			at := c.firstWith(notLikeMDY << o)
			s, _ := parseStamp(at.text)
			spell := func(o order) string { return time.Unix(s.day[o], 0).UTC().Format("2 January 2006") }
			return c.fault(at, "could be %s or %s, and every date in the column fits both ways; add the option Dates %s or Dates %s",
				spell(o), spell(next), orderNames[o], orderNames[next])
		}
	}
	c.order = order(bits.TrailingZeros64(uint64(fits / fitsDMY)))
	if short := centuryIfDMY << c.order; e.some&short != 0 && c.Latest.IsZero() {
		c.warn(c.firstWith(short), "has no century; years of two digits are read as 1950 to 2049, or as past years on a dimension declared with History")
	}
	if c.Type == Date && e.some&hasTime != 0 {
		c.warn(c.firstWith(hasTime), "has a time of day, which is dropped, as the column is read as dates")
	}
	if c.Type == DateTime && e.some&hasSplitSecond != 0 {
		c.warn(c.firstWith(hasSplitSecond), "has a fraction of a second; times are kept to the second")
	}
	return nil
}
