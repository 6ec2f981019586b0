package source

import (
	"slices"
	"strings"
	"unicode"
)

func (c *Column) judgeNumbers(e evidence, allowed, shown trait) error {
	fits := e.all & allowed
	switch {
	case fits == 0:
		return c.unwanted(c.firstMisfit(allowed), "a number")
	case fits == fitsComma:
		c.mark = 1
	case fits == fitsNumber && e.some&twoNumbers != 0:
		if err := c.chooseMark(e, shown); err != nil {
			return err
		}
	}
	real := e.some&(realIfPoint<<c.mark) != 0
	switch {
	case c.Want == Integer && e.some&(brokenIfPoint<<c.mark) != 0:
		return c.unwanted(c.firstWith(brokenIfPoint<<c.mark), "an integer")
	case c.Want != Unknown:
	case real && e.some&isHuge != 0:
		c.Type = Text
		c.warn(c.firstWith(isHuge), "has more digits than a real can keep, so the column is read as text")
	case real || c.declared == Real && e.some&isHuge == 0:
		c.Type = Real
	default:
		c.Type = Integer
	}
	if c.Want == Unknown && c.Type != Text && c.speaksOfDates() {
		c.warnOfSerials()
	}
	if c.Type != Text {
		c.warnOfCurrencies(e)
		c.warnOfSides(e)
	}
	return nil
}

// warnOfSides is for a column that has just one of DR and CR. Its other amounts may be on the other side.
func (c *Column) warnOfSides(e evidence) {
	switch e.some & (isDebit | isCredit) {
	case isDebit:
		c.warn(c.firstWith(isDebit), "is read as negative, as on a bank statement, and an amount with no DR as positive")
	case isCredit:
		c.warn(c.firstWith(isCredit), "is read as positive, as on a bank statement, and so is an amount with no CR")
	}
}

func (c *Column) speaksOfDates() bool {
	words := strings.FieldsFunc(strings.ToLower(c.Heading), func(r rune) bool { return !unicode.IsLetter(r) })
	return slices.Contains(words, "date")
}

// warnOfSerials is for a column of numbers whose heading speaks of a date.
func (c *Column) warnOfSerials() {
	const first, last = 10_000, 73_051 // in 1927 and 2100
	at := c.firstWith(isValue)
	if n, _ := parseNumber(at.text, marks[c.mark]); n.real() >= first && n.real() < last {
		c.warn(at, "is read as a number; if it is a spreadsheet's count of days, give the column a date format there and save it again")
	}
}

// chooseMark is for a column whose every mark could stand before three decimals or three whole
// digits. The other columns decide, or else the habits of the programs that write such files.
func (c *Column) chooseMark(e evidence, shown trait) error {
	commas := c.data.commaSeparated()
	semicolons := slices.ContainsFunc(c.data.Files, func(f *File) bool { return f.Separator == ";" })
	switch {
	case shown == showsPoint, commas && shown != showsComma:
	case shown == showsComma && !commas:
		c.mark = 1
	case shown == 0 && !semicolons && e.some&commaInDoubt == 0:
	default:
		at := c.firstWith(twoNumbers)
		withPoint, _ := parseNumber(at.text, '.')
		withComma, _ := parseNumber(at.text, ',')
		return c.fault(at, `could be %s or %s, and nothing else in the column tells which; add the option Decimal "." or Decimal ","`,
			withPoint.plain, withComma.plain)
	}
	return nil
}
