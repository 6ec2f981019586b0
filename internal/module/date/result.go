package date

import (
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lib/calendar"
	"github.com/v4lang/v4lang/internal/lib/chrono"
	"github.com/v4lang/v4lang/internal/store/point"
)

// result answers one of DTInfo's questions about the adjusted value.
func (q *query) result(t *point.Tag) (point.Point, error) {
	if to, on := periodAsked(t.Name); on.has(q.v.Kind) && q.v.IsNone() {
		return q.c.DateDim(to).Date(q.v.Plain(to).None()), nil
	} else if on != 0 {
		if err := q.need(t, on); err != nil {
			return point.Point{}, err
		}
		v, err := q.period(to)
		return q.c.DateDim(to).Date(v), q.keep(t, v, err)
	}
	if isPart(t.Name) && partSources(t.Name).has(q.v.Kind) && q.v.IsNone() {
		return q.c.Int.Int(0), nil
	}
	if err := q.need(t, partSources(t.Name)); err != nil {
		return point.Point{}, err
	}
	switch t.Name {
	case "Easter":
		return q.holiday(t, calendar.Easter)
	case "Passover":
		return q.holiday(t, calendar.Passover)
	case "YomKippur":
		return q.holiday(t, calendar.YomKippur)
	case "DaylightSavings":
		return q.c.Bool(q.v.Civil().Day.USDaylightSaving()), nil
	case "LunarPhase":
		return q.c.Num.Real(q.v.Moment().LunarPhase()), nil
	case "SolarLongitude":
		return q.c.Num.Real(q.v.Moment().SolarLongitude()), nil
	}
	return q.c.Int.Int(int64(q.part(t.Name))), nil
}

// periodAsked gives the type that a tag such as UMonth? asks for, and those that it works on.
func periodAsked(tag string) (chrono.Kind, kinds) {
	switch tag {
	case "UDate":
		return chrono.Date, days | umonth | uyear
	case "UTime":
		return chrono.Time, udt | ucal
	case "UWeek":
		return chrono.Week, days
	case "UMonth":
		return chrono.Month, days | umonth
	case "UQuarter":
		return chrono.Quarter, days | umonth
	case "UPeriod":
		return chrono.Period, days | umonth
	case "UYear":
		return chrono.Year, withYear
	}
	return 0, 0
}

// isPart reports whether a tag asks for a number within a date, which is 0 for no date.
func isPart(tag string) bool {
	switch tag {
	case "Day", "DayOfWeek", "DayOfYear", "Week", "Month", "Period", "Hour", "Minute", "Second":
		return true
	}
	return false
}

// partSources gives the types that any other question works on.
func partSources(tag string) kinds {
	switch tag {
	case "Month":
		return days | umonth
	case "Hour", "Minute", "Second":
		return udt | ucal | utime
	case "Week":
		return days | uweek
	case "Period":
		return days | umonth | uperiod
	case "Easter", "Passover", "YomKippur":
		return withYear &^ uperiod
	}
	return days
}

// fiscal gives the year and month of the value, counted from the base month.
func (q *query) fiscal() (year, month int) {
	year, month = q.v.YearPart()
	return calendar.NormalMonth(year, month-q.baseMonth+1)
}

func (q *query) period(k chrono.Kind) (chrono.Value, error) {
	to := q.v.Plain(k)
	switch k {
	case chrono.Quarter:
		year, month := q.fiscal()
		return to.InYear(year, (month+2)/3)
	case chrono.Period:
		return to.InYear(q.fiscal())
	case chrono.Month, chrono.Year:
		return to.InYear(q.v.YearPart())
	case chrono.Week:
		if to.Base = q.baseDate; q.v.Civil().Day < to.Base {
			return q.v, eval.Failf("got a date before BaseDate::")
		}
	}
	return to.At(q.v.Civil())
}

func (q *query) part(tag string) int {
	c := q.v.Civil()
	_, part := q.v.YearPart()
	switch kind := q.v.Kind; tag {
	case "Day":
		_, _, part = c.Day.Date()
	case "DayOfWeek":
		return c.Day.Weekday()
	case "DayOfYear":
		return c.Day.YearDay()
	case "Hour":
		return int(c.Seconds) / 3600
	case "Minute":
		return int(c.Seconds) / 60 % 60
	case "Second":
		return int(c.Seconds) % 60
	case "Week":
		if kind == chrono.Calendar {
			_, part = c.Day.ISOWeek()
		} else if kind != chrono.Week {
			part = c.Day.Week52()
		}
	case "Period":
		if kind != chrono.Period {
			_, part = q.fiscal()
		}
	}
	return part
}

func (q *query) holiday(t *point.Tag, inYear func(int) calendar.Day) (point.Point, error) {
	year, _ := q.v.YearPart()
	v, err := q.v.Plain(chrono.Date).At(chrono.Civil{Day: inYear(year)})
	return q.c.UDate.Date(v), q.keep(t, v, err)
}
