package date

import (
	"math"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lib/calendar"
	"github.com/v4lang/v4lang/internal/lib/chrono"
	"github.com/v4lang/v4lang/internal/store/point"
)

// asksPart makes the question for a number within a date of some types. It is 0 for no date.
func asksPart(part func(query) int, on kinds) dateTag {
	return dateTag{answer: func(q query, arg point.Point) (point.Point, error) {
		if on.has(q.v.Kind) && q.v.IsNone() {
			return q.c.Int.Int(0), nil
		}
		if err := q.need(arg.Tag(), on); err != nil {
			return arg, err
		}
		return q.c.Int.Int(int64(part(q))), nil
	}}
}

func (q query) weekday() int { return q.v.Civil().Day.Weekday() }
func (q query) yearDay() int { return q.v.Civil().Day.YearDay() }
func (q query) hour() int    { return int(q.v.Civil().Seconds) / 3600 }
func (q query) minute() int  { return int(q.v.Civil().Seconds) / 60 % 60 }
func (q query) second() int  { return int(q.v.Civil().Seconds) % 60 }

func (q query) day() int {
	_, _, day := q.v.Civil().Day.Date()
	return day
}

func (q query) month() int {
	_, month := q.v.YearPart()
	return month
}

func (q query) week() (week int) {
	switch q.v.Kind {
	case chrono.Week:
		_, week = q.v.YearPart()
	case chrono.Calendar:
		_, week = q.v.Civil().Day.ISOWeek()
	default:
		week = q.v.Civil().Day.Week52()
	}
	return week
}

func (q query) periodNumber() (period int) {
	if q.v.Kind == chrono.Period {
		_, period = q.v.YearPart()
	} else {
		_, period = q.fiscal()
	}
	return period
}

// fiscal gives the year and month of the value, counted from the base month.
func (q *query) fiscal() (year, month int) {
	year, month = q.v.YearPart()
	return calendar.NormalMonth(year, month-q.baseMonth+1)
}

// asksPeriod makes the question for the value of another type that contains a date. It is none for no date.
func asksPeriod(to chrono.Kind, on kinds) dateTag {
	return dateTag{answer: func(q query, arg point.Point) (point.Point, error) {
		if on.has(q.v.Kind) && q.v.IsNone() {
			return q.c.DateDim(to).Date(q.v.Plain(to).None()), nil
		}
		if err := q.need(arg.Tag(), on); err != nil {
			return arg, err
		}
		v, err := q.period(to)
		return q.c.DateDim(to).Date(v), inTag(arg.Tag(), err)
	}}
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
		to.Base = q.baseDate
		if q.v.Civil().Day < to.Base {
			return q.v, eval.Failf("got a date before BaseDate::")
		}
	}
	return to.At(q.v.Civil())
}

func asksHoliday(inYear func(int) calendar.Day) dateTag {
	return dateTag{answer: func(q query, arg point.Point) (point.Point, error) {
		if err := q.need(arg.Tag(), withYear&^uperiod); err != nil {
			return arg, err
		}
		year, _ := q.v.YearPart()
		v, err := q.v.Plain(chrono.Date).At(chrono.Civil{Day: inYear(year)})
		return q.c.UDate.Date(v), inTag(arg.Tag(), err)
	}}
}

func (q query) daylightSaving(arg point.Point) (point.Point, error) {
	if err := q.need(arg.Tag(), days); err != nil {
		return arg, err
	}
	return q.c.Bool(q.v.Civil().Day.USDaylightSaving()), nil
}

func (q query) age(arg point.Point) (point.Point, error) {
	if err := q.need(arg.Tag(), udate|ucal); err != nil {
		return arg, err
	}
	born, err := asDate(q.c, arg, udate|ucal)
	if err != nil {
		return arg, err
	}
	return q.c.Int.Int(int64(q.v.Civil().Day.Age(born.Civil().Day))), nil
}

func (q query) timeBetween(arg point.Point) (point.Point, error) {
	if err := q.need(arg.Tag(), days|utime); err != nil {
		return arg, err
	}
	other, err := asDate(q.c, arg, 1<<q.v.Kind)
	if err != nil {
		return arg, err
	}
	return q.c.UTime.Real(q.v.SecondsTo(other)), nil
}

// asksAngle makes the question for an angle of the sun or moon.
func asksAngle(angle func(calendar.Moment) float64) dateTag {
	return dateTag{answer: func(q query, arg point.Point) (point.Point, error) {
		if err := q.need(arg.Tag(), days); err != nil {
			return arg, err
		}
		return q.c.Num.Real(angle(q.v.Moment())), nil
	}}
}

// asksMoment makes the question for when the sun or moon reaches an angle.
func asksMoment(reaches func(calendar.Moment, float64) calendar.Moment) dateTag {
	return dateTag{answer: func(q query, arg point.Point) (point.Point, error) {
		if err := q.need(arg.Tag(), days); err != nil {
			return arg, err
		}
		degrees, err := q.c.AsReal(arg)
		if err != nil {
			return arg, err
		}
		if math.Abs(degrees) > 360 {
			return arg, eval.Wrong(arg, q.c.Num.Real(degrees), "-360 to 360 degrees")
		}
		v, err := q.v.AtMoment(reaches(q.v.Moment(), degrees))
		return q.point(v), inTag(arg.Tag(), err)
	}}
}

func (q query) lunarAltitude(arg point.Point) (point.Point, error) {
	if err := q.need(arg.Tag(), days); err != nil {
		return arg, err
	}
	place, _, err := asPlace(q.c, arg)
	return q.c.Num.Real(q.v.Moment().LunarAltitude(place.Lat, place.Lon)), err
}
