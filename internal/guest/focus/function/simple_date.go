package function

import (
	"fmt"
	"strings"

	"github.com/v4lang/v4lang/internal/guest/focus/value"
	"github.com/v4lang/v4lang/internal/lib/calendar"
)

// simpleDateFunctions are those of releases after 7.1. Each takes a date or a date-time, and a component without quotes.
func simpleDateFunctions() []*Function {
	partOf := func(c *Call) value.Value { return value.Int(c.part(c.dated(0), c.component(1))) }
	part := func(name, example string) *Function {
		return define(name+"(date:dated)", number, func(c *Call) value.Value { return value.Int(c.part(c.dated(0), c.componentNamed(name))) }).
			doc("DTPART with "+name+".", name+"('20240501')", example)
	}
	return []*Function{
		define("DAYNAME(date:dated)", text, nameOfDate("wr")).doc("The name of the day of the week.", "DAYNAME('20240501')", "Wednesday"),
		define("DPART(date:dated, component:text, out)", number, partOf).doc("A component of the date.", "DPART('20240501', 'QUARTER', 'I1')", "2"),
		define("DT_CURRENT_DATE()", DayFormat(), func(c *Call) value.Value { return offset(calendar.FromTime(c.Now())) }).
			doc("Today.", "DT_CURRENT_DATE() GT '20200101'", "1"),
		define("DT_CURRENT_DATETIME(unit:word)", MomentFormat(), now).
			doc("Now, to the SECOND, MILLISECOND or MICROSECOND.", "DT_CURRENT_DATETIME(SECOND) GT DT(2020/01/01)", "1"),
		define("DT_CURRENT_TIME(unit:word)", MomentFormat(), func(c *Call) value.Value {
			return (value.Midnight(value.Epoch) + value.Moment(now(c).Int())%value.Day).Value()
		}).doc("The time of day, to that unit.", "DT_CURRENT_TIME(SECOND) LT DT(1901/01/01)", "1"),
		define("DT_FORMAT(date:dated, format:text)", text, func(c *Call) value.Value { return value.Text(displayed(c).Trimmed()) }).
			doc("The date as a date or date-time format displays it.", "DT_FORMAT('20240501', 'DMtYY')", " 1 May 2024"),
		define("DT_TODATE(date:dated)", DayFormat(), func(c *Call) value.Value { return offset(c.dated(0).Day()) }).
			doc("The date of a date-time.", "DT_TODATE(DT(2024/05/01 9:30))", "2024/05/01"),
		define("DTADD(date:dated, component:word, n)", DayFormat(), func(c *Call) value.Value {
			return c.likeFirst(c.component(1).add(c.dated(0), c.Args[2].Int()))
		}).with(func(f *Function) {
			f.Shape = func(c *Call) (value.Format, error) { return c.Formats[0], nil }
		}).doc("The date n units later. A component is YEAR, QUARTER, MONTH, WEEK, DAY, HOUR, MINUTE or SECOND.", "DTADD('20240131', MONTH, 1)", "2024/02/29"),
		define("DTDIFF(end:dated, start:dated, component:word)", number, func(c *Call) value.Value {
			return c.boundaries(c.dated(0), c.dated(1), c.component(2))
		}).doc("The number of boundaries between units that lie from start to end.", "DTDIFF('20240101', '20231231', YEAR)", "1"),
		define("DTIME(dt:moment, unit:word)", MomentFormat(), timeOfDay).
			doc("The time of day of dt: all of it for TIME, or else its HOUR, MINUTE or SECOND alone.", "HPART(DTIME(DT(2024/05/01 9:30), TIME), 'mi', 'I2')", "30"),
		define("DTPART(date:dated, component:word)", number, partOf).
			doc("A component as a number; DAY_OF_YEAR and WEEKDAY are components too.", "DTPART('20240501', DAY_OF_YEAR)", "122"),
		define("DTRUNC(date:dated, period:word)", DayFormat(), truncateDate).
			doc("The first day of the DAY, WEEK, MONTH, QUARTER or YEAR, or with _END the last. Weeks start on Sunday, unless WEEKFIRST is set.",
				"DTRUNC('20240501', QUARTER_END)", "2024/06/30"),
		define("HYYWD(dt:dated, out)", text, func(c *Call) value.Value {
			if c.dated(0) == 0 {
				return value.Text("")
			}
			day := c.dated(0).Day()
			first := c.weekStart(day)
			owner := first
			if c.isoWeeks {
				owner += 3
			}
			year, _, _ := owner.Date()
			return value.Text(fmt.Sprintf("%04d-W%02d-%d", year, c.week(day), day-first+1))
		}).doc("The year, the week and the day in it, as SET WEEKFIRST counts them.", "HYYWD(DT(2024/01/07), 'A10')", "2024-W01-2"),
		part("DAY", "1"), part("MONTH", "5"), part("QUARTER", "2"), part("YEAR", "2024"),
		define("MONTHNAME(date:dated)", text, nameOfDate("Mtr")).doc("The name of the month.", "MONTHNAME('20240801')", "August"),
	}
}

// dated returns an argument that is a date or a date-time as the latter.
func (c *Call) dated(i int) value.Moment {
	if c.Formats[i].Kind == value.DateTime || c.int(i) == 0 {
		return c.moment(i)
	}
	return value.Midnight(c.day(i))
}

// likeFirst returns m as a date, unless the first argument is a date-time.
func (c *Call) likeFirst(m value.Moment) value.Value {
	if c.Formats[0].Kind == value.DateTime {
		return m.Value()
	}
	return offset(m.Day())
}

func nameOfDate(format string) func(*Call) value.Value {
	return func(c *Call) value.Value {
		if c.dated(0) == 0 {
			return value.Text("")
		}
		f := value.MustFormat(format)
		return value.Text(trimRight(c.Display(f.FromCivil(value.CivilOf(c.dated(0).Day())), f)))
	}
}

func now(c *Call) value.Value {
	m, unit := value.MomentOf(c.Now()), c.component(0)
	if unit.length == 0 || unit.length > value.Second {
		return c.keyword(0, "SECOND, MILLISECOND or MICROSECOND")
	}
	return (m - m%unit.length).Value()
}

func timeOfDay(c *Call) value.Value {
	time := c.moment(0) % value.Day
	if c.word(1) != "TIME" {
		unit := c.component(1)
		if unit.length == 0 || unit.length >= value.Day {
			return c.keyword(1, "TIME, HOUR, MINUTE or SECOND")
		}
		time = value.Moment(c.part(c.moment(0), unit)) * unit.length
	}
	return (value.Midnight(value.Epoch) + time).Value()
}

func truncateDate(c *Call) value.Value {
	const sunday = 7
	day := c.dated(0).Day()
	period, end := strings.CutSuffix(c.word(1), "_END")
	point := "BO"
	if end {
		point = "EO"
	}
	switch {
	case c.dated(0) == 0 || period == "DAY":
		return offset(day)
	case period == "MONTH" || period == "QUARTER" || period == "YEAR":
		return offset(c.moveDate(day, point+period[:1]))
	case period != "WEEK":
		return c.keyword(1, "DAY, WEEK, MONTH, QUARTER or YEAR, perhaps with _END")
	}
	first := day.OnOrBefore(sunday)
	if c.weekFirst != 0 {
		first = c.weekStart(day)
	}
	if end {
		return offset(first + 6)
	}
	return offset(first)
}
