package function

import (
	"errors"

	"github.com/v4lang/v4lang/internal/guest/focus/value"
	"github.com/v4lang/v4lang/internal/lib/calendar"
)

func dateFunctions() []*Function {
	return []*Function{
		define("DATEADD(date:day, unit:text, n, out?)", DayFormat(), func(c *Call) value.Value {
			return offset(c.addDays(c.day(0), c.word(1), c.int(2)))
		}).doc("The date n units later. The units are 'Y', 'M', 'D', 'WD' (Monday to Friday) and 'BD' (by BUSDAYS and HDAY).",
			"DATEADD('20240131', 'M', 1)", "2024/02/29"),
		define("DATECVT(x:any, from:text, to:text, out?)", number, convertDate).with(func(f *Function) { f.Shape = convertedShape }).
			doc("x, read as the format from, in the format to. A plain In or An is an offset. An invalid date gives 0 or blanks.",
				"DATECVT(20240704, 'I8YYMD', 'MDYY')", "07/04/2024"),
		define("DATEDIF(from:day, to:day, unit:text, out?)", number, dateDifference).
			doc("The whole units from one date to another; the units are those of DATEADD.", "DATEDIF('20240301', '20240311', 'WD')", "6"),
		define("DATEMOV(date:day, point:text, out?)", DayFormat(), func(c *Call) value.Value { return offset(c.moveDate(c.day(0), c.word(1))) }).
			doc("The date moved to the beginning or end of its week, month, quarter or year (BOW, EOW, BOM, EOM, BOQ, EOQ, BOY, EOY), "+
				"to the next or prior working day (NWD, PWD, NBD, PBD), or off a day off (WD+, WD-, BD+, BD-).", "DATEMOV('20240510', 'EOQ')", "2024/06/30"),
		define("DATETRAN(date:anydate, type:text, options:text, lang:text, len, out)", text, translateDate).
			doc("The date in words, in one of twelve languages. type gives the parts and their order, and options their spelling.",
				"DATETRAN('20240501', '(DMYY)', '(wrtrd)', 'FR', 30, 'A30')", "mercredi 1 mai 2024"),
	}
}

// day returns an argument that is a full date. One outside the calendar fails the call.
func (c *Call) day(i int) calendar.Day {
	day := value.Epoch + calendar.Day(c.int(i))
	if day < 1 || day > calendar.MaxDay {
		c.failf("%s is not the offset of a date", c.Args[i])
		return value.Epoch
	}
	return day
}

// offset returns a day as a full date, or no date if it is outside the calendar.
func offset(day calendar.Day) value.Value {
	if day < 1 || day > calendar.MaxDay {
		return value.Int(0)
	}
	return value.Int(day - value.Epoch)
}

// addDays returns 0 for an unknown unit.
func (c *Call) addDays(day calendar.Day, unit string, n int) calendar.Day {
	if n < -int(calendar.MaxDay) || n > int(calendar.MaxDay) {
		return 0
	}
	switch unit {
	case "Y":
		return day.AddMonths(12 * n)
	case "M":
		return day.AddMonths(n)
	case "D":
		return day + calendar.Day(n)
	case "WD", "BD":
		return c.workCalendar(unit).add(day, n, n < 0)
	}
	return 0
}

// monthIndex counts months from the year 0.
func monthIndex(day calendar.Day) int {
	year, month, _ := day.Date()
	return year*12 + month - 1
}

func dateDifference(c *Call) value.Value {
	from := c.day(0)
	to := c.day(1)
	sign := 1
	if to < from {
		from, to = to, from
		sign = -1
	}
	months := monthIndex(to) - monthIndex(from)
	if from.AddMonths(months) > to {
		months--
	}
	switch unit := c.word(2); unit {
	case "Y":
		return value.Int(sign * (months / 12))
	case "M":
		return value.Int(sign * months)
	case "D":
		return value.Int(sign * int(to-from))
	case "WD", "BD":
		work := c.workCalendar(unit)
		return value.Int(sign * (work.count(to) - work.count(from)))
	}
	return value.Int(0)
}

// moveDate returns 0 for an unknown point.
func (c *Call) moveDate(day calendar.Day, point string) calendar.Day {
	const friday = 5
	year, month, _ := day.Date()
	quarter := month - (month-1)%3
	switch point {
	case "BOW":
		return day.OnOrAfter(friday) - 4
	case "EOW":
		return day.OnOrAfter(friday)
	case "BOM":
		return day.MonthStart()
	case "EOM":
		return day.MonthEnd()
	case "BOQ":
		return calendar.Date(year, quarter, 1)
	case "EOQ":
		return calendar.Date(year, quarter+3, 0)
	case "BOY":
		return calendar.Date(year, 1, 1)
	case "EOY":
		return calendar.Date(year, 12, 31)
	case "NWD", "NBD":
		return c.addDays(day, point[1:], 1)
	case "PWD", "PBD":
		return c.addDays(day, point[1:], -1)
	case "WD+", "WD-", "BD+", "BD-":
		return c.workCalendar(point[:2]).add(day, 0, point[2] == '-')
	}
	return 0
}

func convertedShape(c *Call) (value.Format, error) {
	if c.Args[2].IsMissing() {
		return number, errors.New("the third argument must be a format in quotes")
	}
	to, _ := c.format(2)
	return to, c.Err
}

// DateText reads text that stands for a date of the format f. Digits that are
// too few for a date literal are an offset if offsets is set, as they are in Dialogue Manager.
func DateText(s *value.Settings, text string, f value.Format, offsets bool) (value.Value, bool) {
	if n, ok := value.ParseNumber(text); ok && offsets && n.Int() <= value.MaxOffset && len(text) < 8 {
		return value.Int(n.Int()), true
	}
	return s.Literal(text, f)
}

func convertDate(c *Call) value.Value {
	from, ok := c.format(1)
	if !ok {
		return c.Out.Zero()
	}
	x := c.Args[0]
	given := c.Formats[0]
	to := c.Out
	from.Window = given.Window
	plain := func(f value.Format) bool { return (f.IsNumber() || f.IsText()) && !f.IsLegacy() }
	switch {
	case given.Kind == value.Date || given.Kind == value.DateTime:
		from = given
	case plain(from):
		from = DayFormat()
		if x.IsText() {
			x, _ = value.ParseNumber(x.Trimmed())
		}
	case !from.IsLegacy() && x.IsText():
		x, _ = DateText(&c.Settings.Settings, x.Trimmed(), from, c.Dialogue && from.Kind == value.Date)
	case !from.IsLegacy() && x.Int() > value.MaxOffset:
		x, _ = c.Literal(x.String(), from)
	case from.IsLegacy() && x.IsText():
		if n, ok := value.ParseNumber(x.Trimmed()); ok && from.IsNumber() {
			x = n
		}
	}
	date, ok := c.Civil(x, from)
	switch {
	case !ok:
		return to.Zero()
	case !plain(to):
		return to.FromCivil(date)
	case to.IsText():
		return to.FitText(value.Text(value.ZeroFill(DayFormat().FromCivil(date).String(), to.Width)))
	}
	return DayFormat().FromCivil(date)
}
