package function

import (
	"strconv"

	"github.com/v4lang/v4lang/internal/guest/focus/value"
	"github.com/v4lang/v4lang/internal/lib/calendar"
)

func momentFunctions() []*Function {
	moment := MomentFormat()
	return []*Function{
		define("HADD(dt:moment, component:text, n, size, out)", moment, func(c *Call) value.Value {
			return c.toSize(c.component(1).add(c.moment(0), c.Args[2].Int()), 3)
		}).doc("dt with n units added. A component is year, quarter, month, day-of-year, day, week, weekday, hour, minute, second, "+
			"millisecond or microsecond. A size of 8 keeps milliseconds and 10 microseconds.",
			"HADD(DT(2024/02/28 23:00), 'hour', 2, 8, 'HYYMDI')", "2024/02/29 01:00"),
		define("HCNVRT(dt:moment, format:text, len, out)", text, showMoment).
			doc("dt displayed in a date-time format, or blank if that takes more than len bytes.",
				"HCNVRT(DT(2024/05/01 18:30), '(HHIa)', 9, 'A9')", "06:30pm"),
		define("HDATE(dt:moment, out)", DayFormat(), func(c *Call) value.Value { return offset(c.moment(0).Day()) }).
			doc("The date of dt.", "HDATE(DT(2024/05/01 18:30), 'MDYY')", "05/01/2024"),
		define("HDIFF(end:moment, start:moment, component:text, out)", number, momentDifference).
			doc("The number of boundaries between units that lie from start to end.", "HDIFF(DT(2024/02/01), DT(2024/01/31), 'month', 'I4')", "1"),
		define("HDTTM(date:day, size, out)", moment, func(c *Call) value.Value {
			if c.int(0) == 0 {
				return c.toSize(0, 1)
			}
			return c.toSize(value.Midnight(c.day(0)), 1)
		}).doc("The date at midnight.", "HDTTM('20240501', 8, 'HYYMDI')", "2024/05/01 00:00"),
		define("HGETC(size, out)", moment, func(c *Call) value.Value { return c.toSize(value.MomentOf(c.Now()), 0) }).
			doc("The date and time now.", "HGETC(8, 'HYYMDS') GT DT(2020/01/01)", "1"),
		define("HHMMSS(out)", text, clockTime).
			doc("The time now, as hh.mm.ss.", "CHKFMT(8, HHMMSS('A8'), '99.99.99', 'I1')", "0"),
		define("HINPUT(len, s:text, size, out)", moment, func(c *Call) value.Value {
			m, _ := c.ParseMoment(c.sized(1, 0), c.Formats[1].Window)
			return c.toSize(m, 2)
		}).doc("The date-time that s spells, or the empty value. SET DATEFORMAT gives the order of its parts.",
			"HINPUT(17, '1 May 2024 6:30pm', 8, 'HYYMDI')", "2024/05/01 18:30"),
		define("HMIDNT(dt:moment, size, out)", moment, func(c *Call) value.Value { return c.toSize(value.Midnight(c.moment(0).Day()), 1) }).
			doc("dt with its time set to midnight.", "HMIDNT(DT(2024/05/01 18:30), 8, 'HYYMDI')", "2024/05/01 00:00"),
		define("HNAME(dt:moment, component:text, out)", text, componentName).
			doc("A component of dt as text: the month's short name, or else digits with leading zeros.", "HNAME(DT(2024/05/01), 'month', 'A3')", "May"),
		define("HPART(dt:moment, component:text, out)", number, func(c *Call) value.Value { return value.Int(c.part(c.moment(0), c.component(1))) }).
			doc("A component of dt as a number. SET WEEKFIRST says how weeks are counted.", "HPART(DT(2024/05/01), 'day-of-year', 'I3')", "122"),
		define("HSETPT(dt:moment, component:text, n, size, out)", moment, setPart).
			doc("dt with a component set to n, or the empty value if n is out of range.",
				"HSETPT(DT(2024/05/01 18:30), 'hour', 7, 8, 'HYYMDI')", "2024/05/01 07:30"),
		define("HTIME(size, dt:moment, out)", number, func(c *Call) value.Value { return value.Int(c.moment(1) % value.Day / c.precision(0)) }).
			doc("The milliseconds (size 8) or microseconds (size 10) since midnight.", "HTIME(8, DT(2024/05/01 0:01), 'I9')", "60000"),
		define("TIMETOTS(dt:moment, size, out)", moment, func(c *Call) value.Value {
			if c.moment(0) == 0 {
				return c.toSize(0, 1)
			}
			return c.toSize(value.Midnight(calendar.FromTime(c.Now()))+c.moment(0)%value.Day, 1)
		}).doc("The time of dt on today's date.", "TIMETOTS(DT(18:30), 8, 'HHI')", "18:30"),
		define("TODAY(out)", value.MustFormat("A10"), func(c *Call) value.Value {
			if c.ShortToday || 0 < c.Out.Width && c.Out.Width < 10 {
				return shortToday(c)
			}
			return longToday(c)
		}).doc("Today as mm/dd/yyyy, or as mm/dd/yy if out is shorter than 10 or DATEFNS is OFF.", "CHKFMT(10, TODAY('A10'), '99/99/9999', 'I2')", "0"),
	}
}

const clockLayout, shortDateLayout = "15.04.05", "01/02/06"

func clockTime(c *Call) value.Value  { return value.Text(c.Now().Format(clockLayout)) }
func shortToday(c *Call) value.Value { return value.Text(c.Now().Format(shortDateLayout)) }
func longToday(c *Call) value.Value  { return value.Text(c.Now().Format("01/02/2006")) }

func (c *Call) moment(i int) value.Moment { return value.Moment(c.Args[i].Int()) }

// precision returns the smallest unit that a size argument keeps.
func (c *Call) precision(i int) value.Moment {
	switch c.int(i) {
	case 8:
		return value.Millisecond
	case 10:
	default:
		c.failf("the size is %s, want 8 for milliseconds or 10 for microseconds", c.Args[i])
	}
	return value.Microsecond
}

func (c *Call) toSize(m value.Moment, size int) value.Value { return (m - m%c.precision(size)).Value() }

// A component is one part of a date-time. Its unit is so many months, or else a length of time.
type component struct {
	code        string
	months      int
	length      value.Moment
	least, most int
	digits      int
}

func (c *Call) component(i int) component { return c.componentNamed(c.word(i)) }

func (c *Call) componentNamed(name string) component {
	switch name {
	case "YEAR", "YY":
		return component{"yy", 12, 0, 1, 9999, 4}
	case "QUARTER", "QQ":
		return component{"qq", 3, 0, 1, 4, 1}
	case "MONTH", "MM":
		return component{"mm", 1, 0, 1, 12, 2}
	case "DAY-OF-YEAR", "DAY_OF_YEAR", "DY":
		return component{"dy", 0, value.Day, 1, 366, 3}
	case "DAY", "DAY-OF-MONTH", "DAY_OF_MONTH", "DD":
		return component{"dd", 0, value.Day, 1, 31, 2}
	case "WEEK", "WK":
		return component{"wk", 0, 7 * value.Day, 1, 53, 2}
	case "WEEKDAY", "DAY_OF_WEEK", "DW":
		return component{"dw", 0, value.Day, 1, 7, 1}
	case "HOUR", "HH":
		return component{"hh", 0, value.Hour, 0, 23, 2}
	case "MINUTE", "MI":
		return component{"mi", 0, value.Minute, 0, 59, 2}
	case "SECOND", "SS":
		return component{"ss", 0, value.Second, 0, 59, 2}
	case "MILLISECOND", "MS":
		return component{"ms", 0, value.Millisecond, 0, 999, 3}
	case "MICROSECOND", "MC":
	default:
		c.failf("%q is no component; want year, quarter, month, day-of-year, day, week, weekday, hour, minute, second, millisecond or microsecond", lower(name))
	}
	return component{"mc", 0, value.Microsecond, 0, 999999, 6}
}

// add returns the empty value if m is empty or the sum is outside the calendar.
func (u component) add(m value.Moment, n int64) value.Moment {
	most := int64(calendar.MaxDay)
	if u.length > 0 {
		most = int64(value.Midnight(calendar.MaxDay) / u.length)
	}
	if m == 0 || n < -most || n > most {
		return 0
	}
	if u.length > 0 {
		return max(0, m+value.Moment(n)*u.length)
	}
	return value.Midnight(m.Day().AddMonths(int(n)*u.months)) + m%value.Day
}

// part returns 0 if m is empty.
func (c *Call) part(m value.Moment, u component) int {
	if m == 0 {
		return 0
	}
	day := m.Day()
	year, month, date := day.Date()
	switch u.code {
	case "yy":
		return year
	case "qq", "mm":
		return (month-1)/u.months + 1
	case "dy":
		return day.YearDay()
	case "dd":
		return date
	case "wk":
		return c.week(day)
	case "dw":
		return day.Weekday()%7 + 1
	}
	return int(m / u.length % value.Moment(u.most+1))
}

func componentName(c *Call) value.Value {
	m, u := c.moment(0), c.component(1)
	switch n := c.part(m, u); {
	case m == 0:
		return value.Text("")
	case u.code == "mm":
		return value.Text(calendar.MonthName(n)[:3])
	default:
		return value.Text(value.ZeroFill(strconv.Itoa(n), u.digits))
	}
}

func setPart(c *Call) value.Value {
	m := c.moment(0)
	u := c.component(1)
	n := c.int(2)
	switch year, month, _ := m.Day().Date(); u.code {
	case "dd":
		u.most = calendar.DaysInMonth(year, month)
	case "dy":
		u.most = calendar.DaysInYear(year)
	}
	if n < u.least || n > u.most {
		m = 0
	}
	return c.toSize(u.add(m, int64(n-c.part(m, u))), 3)
}

func momentDifference(c *Call) value.Value {
	return c.boundaries(c.moment(0), c.moment(1), c.component(2))
}

func (c *Call) boundaries(end, start value.Moment, u component) value.Value {
	switch {
	case end == 0 || start == 0:
		return value.Int(0)
	case u.months > 0:
		return value.Int(monthIndex(end.Day())/u.months - monthIndex(start.Day())/u.months)
	case u.code == "wk":
		return value.Int((c.weekStart(end.Day()) - c.weekStart(start.Day())) / 7)
	}
	return value.Int(end/u.length - start/u.length)
}

func showMoment(c *Call) value.Value {
	f, ok := c.format(1)
	if !ok || f.Kind != value.DateTime {
		return c.failf("the format is %s, want a date-time format such as (HYYMDS)", f)
	}
	if shown := trimRight(c.Display(c.Args[0], f)); len(shown) <= c.int(2) {
		return value.Text(shown)
	}
	return value.Text("")
}
