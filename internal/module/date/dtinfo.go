package date

import (
	"math"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lib/calendar"
	"github.com/v4lang/v4lang/internal/lib/chrono"
	"github.com/v4lang/v4lang/internal/store/point"
)

var dtInfoModule = &eval.Module{
	Name: "DTInfo",
	Usage: "DTInfo(date [adjustment…] [result?])\nDTInfo(POSIX::seconds [adjustment…] [result?])\n" +
		"DTInfo(date Age::born)\nDTInfo(date To::last [By::step])\nDTInfo(date Number::n [By::step])",
	Help: "Adjusts a date or time, or takes it apart. Adjustments act from left to right; one that names a part sets it, or moves it by a signed amount. " +
		"One result is then given for the adjusted value, and a part of no date is 0. A measure ends the call at once.",
	Examples: []eval.Example{
		{Source: "= DTInfo(UDate:2024-01-31 Month::+1)", Output: "UDate:29-Feb-24"},
		{Source: "= DTInfo(UYear:2025 Month::9 Day::1 DayOfWeek::+1)", Output: "UDate:01-Sep-25"},
		{Source: "= DTInfo(UDate:2025-02-10 BaseMonth::7 UQuarter?)", Output: "UQuarter:2024Q3"},
		{Source: "= DTInfo(UDate:2025-01-06 Number::3 By::7)", Output: "List:(UDate:06-Jan-25 UDate:13-Jan-25 UDate:20-Jan-25)"},
	},
	Max: 1, Params: dateTags, Pure: true, Run: dtInfo,
}

// A dateTag is what one of DTInfo's tags stands for. Only one field is set.
// The functions take the query by value, so that a call allocates nothing.
type dateTag struct {
	step   func(q query, arg point.Point) (query, error)
	answer func(q query, arg point.Point) (point.Point, error)
	series seriesTag
}

var dateTags = eval.Cases[dateTag](slices.Concat(
	[]eval.Param{
		eval.InOrder("date", "a date or time; before UDate? alone, also an Int written as yyyymmdd"),
		eval.InOrder("POSIX::seconds", "in place of the date, the UDT so long after the start of 1970"),
	},
	eval.Under("Adjustments",
		eval.Case("Day::n", adjusts(chrono.Value.WithDay, days|umonth), "the day of the month; 31 is the month's last day"),
		eval.Case("Month::n", adjusts(chrono.Value.WithMonth, days|umonth|uyear), "the month"),
		eval.Case("Year::n", adjusts(chrono.Value.WithYear, withYear), "the year"),
		eval.Case("DayOfYear::n", adjusts(chrono.Value.WithYearDay, days|umonth|uyear), "the day of the year"),
		eval.Case("DayOfWeek::n", adjusts(chrono.Value.WithWeekday, days), "the nearest such day, from 1 for Monday; +1 is the Monday on or after, and -1 the one on or before"),
		eval.Case("Week::n", adjusts(chrono.Value.WithWeek, uweek), "the week of a UWeek"),
		eval.Case("Hour::n", adjusts(chrono.Value.WithHour, udt|ucal), "the hour"),
		eval.Case("Minute::n", adjusts(chrono.Value.WithMinute, udt|ucal), "the minute"),
		eval.Case("Second::n", adjusts(chrono.Value.WithSecond, udt|ucal), "the second"),
		eval.Case("Round::n", adjusts(chrono.Value.Rounded, udt|utime), "goes to the nearest n minutes"),
		eval.Case("Calc::steps", dateTag{step: query.calc}, `takes steps such as ".last-fri"`),
		eval.Case("BaseMonth::m", dateTag{step: query.setBaseMonth}, "starts the year for UQuarter?, UPeriod? and Period?"),
		eval.Case("BaseDate::date", dateTag{step: query.setBaseDate}, "starts the weeks for UWeek?"),
	),
	eval.Under("Results",
		eval.Case("Day?", asksPart(query.day, days), "gives the day of the month"),
		eval.Case("DayOfWeek?", asksPart(query.weekday, days), "gives the day of the week, from 1 for Monday"),
		eval.Case("DayOfYear?", asksPart(query.yearDay, days), "gives the day of the year"),
		eval.Case("Week?", asksPart(query.week, days|uweek), "gives the week of the year; of a Calendar, the ISO week"),
		eval.Case("Month?", asksPart(query.month, days|umonth), "gives the month, from 1 to 12"),
		eval.Case("Period?", asksPart(query.periodNumber, days|umonth|uperiod), "gives the number of the period within its year"),
		eval.Case("Hour?", asksPart(query.hour, udt|ucal|utime), "gives the hour"),
		eval.Case("Minute?", asksPart(query.minute, udt|ucal|utime), "gives the minute"),
		eval.Case("Second?", asksPart(query.second, udt|ucal|utime), "gives the second"),
		eval.Case("UDate?", asksPeriod(chrono.Date, days|umonth|uyear), "gives the date"),
		eval.Case("UTime?", asksPeriod(chrono.Time, udt|ucal), "gives the time of day"),
		eval.Case("UWeek?", asksPeriod(chrono.Week, days), "gives the week that contains the value"),
		eval.Case("UMonth?", asksPeriod(chrono.Month, days|umonth), "gives the month that contains it"),
		eval.Case("UQuarter?", asksPeriod(chrono.Quarter, days|umonth), "gives the quarter that contains it"),
		eval.Case("UPeriod?", asksPeriod(chrono.Period, days|umonth), "gives the period that contains it"),
		eval.Case("UYear?", asksPeriod(chrono.Year, withYear), "gives the year that contains it"),
		eval.Case("Easter?", asksHoliday(calendar.Easter), "gives the date of Easter in that year"),
		eval.Case("Passover?", asksHoliday(calendar.Passover), "gives the date of Passover in that year"),
		eval.Case("YomKippur?", asksHoliday(calendar.YomKippur), "gives the date of Yom Kippur in that year"),
		eval.Case("DaylightSavings?", dateTag{answer: query.daylightSaving}, "tells whether the United States has daylight saving on that day"),
		eval.Case("LunarPhase?", asksAngle(calendar.Moment.LunarPhase), "gives the moon's phase, in degrees"),
		eval.Case("SolarLongitude?", asksAngle(calendar.Moment.SolarLongitude), "gives the sun's longitude, in degrees"),
	),
	eval.Under("Measures",
		eval.Case("Age::born", dateTag{answer: query.age}, "gives the whole years since that date"),
		eval.Case("UTime::t", dateTag{answer: query.timeBetween}, "gives the time between the value and t"),
		eval.Case("LunarPhase::degrees", asksMoment(calendar.Moment.MoonReaches), "gives the next moment with that phase, or the last if it is negative"),
		eval.Case("SolarLongitude::degrees", asksMoment(calendar.Moment.SunReaches), "gives the same for the sun's longitude"),
		eval.Case("LunarAltitude::place", dateTag{answer: query.lunarAltitude}, "gives the moon's degrees above the horizon at a coordinate"),
	),
	eval.Under("Several dates",
		eval.Case("To::last", dateTag{series: seriesEnd}, "gives the range from the date to this one"),
		eval.Case("Number::n, Num::n", dateTag{series: seriesCount}, "gives the range of n dates"),
		eval.Case("By::step", dateTag{series: seriesStep}, "makes either range a list, with this step"),
	),
)...)

// kinds is a set of date types.
type kinds uint16

const (
	udate    kinds = 1 << chrono.Date
	udt      kinds = 1 << chrono.DateTime
	ucal     kinds = 1 << chrono.Calendar
	utime    kinds = 1 << chrono.Time
	umonth   kinds = 1 << chrono.Month
	uquarter kinds = 1 << chrono.Quarter
	uyear    kinds = 1 << chrono.Year
	uweek    kinds = 1 << chrono.Week
	uperiod  kinds = 1 << chrono.Period

	days     = udate | udt | ucal
	withYear = days | umonth | uquarter | uyear | uweek | uperiod
)

func (set kinds) has(k chrono.Kind) bool { return set>>k&1 != 0 }

func (set kinds) String() string {
	var names []string
	for k := chrono.Date; k <= chrono.Period; k++ {
		if set.has(k) {
			names = append(names, k.String())
		}
	}
	last := len(names) - 1
	return strings.TrimPrefix(strings.Join(names[:last], ", ")+" or ", " or ") + names[last]
}

// asDate reads an argument that must be a real date of one of some types.
func asDate(c *eval.Ctx, arg point.Point, want kinds) (chrono.Value, error) {
	p, err := c.Get(arg)
	v, ok := p.Open().Date()
	if err == nil && (!ok || !want.has(v.Kind) || v.IsNone() || !v.InRange()) {
		err = eval.Wrong(arg, p, "a "+want.String())
	}
	return v, err
}

// A query is one call of DTInfo on its way through the arguments.
type query struct {
	c         *eval.Ctx
	home      *point.Dim // of the first argument
	v         chrono.Value
	baseMonth int
	baseDate  calendar.Day
}

func dtInfo(c *eval.Ctx, args []point.Point) (point.Point, error) {
	call := c.Calling()
	start, err := startOf(c, args)
	if err != nil {
		return start, err
	}
	q := query{c: c, home: start.Dim(), baseMonth: 1}
	q.v, _ = start.Date()
	var question point.Point // the Name? tag, which waits for the adjustments after it
	var asked dateTag
	for i, arg := range args[1:] {
		t := arg.Tag()
		if t == nil {
			return arg, eval.Want(arg, "a tag")
		}
		switch meaning, ok := dateTags.Of(t); {
		case !ok:
			return arg, eval.Failf("%s must be the first argument", t.Form())
		case t.Asks() && question.Valid():
			return arg, eval.Failf("got %s and %s, want only one result", question.Tag().Form(), t.Form())
		case t.Asks():
			question, asked = arg, meaning
		case meaning.series != 0:
			return series(c, start, args[1:])
		case meaning.answer != nil:
			if question.Valid() {
				c.DroppedAfter(call, arg, []point.Point{question})
			}
			c.DroppedAfter(call, arg, args[i+2:])
			return meaning.answer(q, arg)
		default:
			if q, err = meaning.step(q, arg); err != nil {
				return arg, err
			}
		}
	}
	if question.Valid() {
		return asked.answer(q, question)
	}
	return q.point(q.v), nil
}

// startOf reads the first argument as a date or time.
func startOf(c *eval.Ctx, args []point.Point) (point.Point, error) {
	if len(args) == 0 {
		return point.Point{}, eval.Failf("want a date or time")
	}
	first := args[0].Content()
	if t := first.Tag(); t != nil && t.Name == "POSIX" {
		seconds, err := c.AsReal(first)
		if err != nil {
			return first, err
		}
		v, err := c.UDT.DateType().FromUnix(math.Floor(seconds))
		return c.UDT.Date(v), err
	}
	if first.IsSingle() && first.Type().IsInteger() && len(args) == 2 && args[1].Tag() != nil && args[1].Tag().Form() == "UDate?" {
		if first.Int() < 18581117 && first.Int() != 0 {
			return first, eval.Want(first, "a date written as yyyymmdd, from 18581117")
		}
		return c.UDate.Convert(first)
	}
	if v, ok := first.Date(); !ok || !v.InRange() {
		return first, eval.Want(first, "one date or time")
	}
	return first, nil
}

// point puts v on the first argument's dimension if it has that type, and else on the built-in one.
func (q *query) point(v chrono.Value) point.Point {
	if q.home.DateType().Kind == v.Kind {
		return q.home.Date(v)
	}
	return q.c.DateDim(v.Kind).Date(v)
}

// need fails unless the value so far is a real date of a type that the tag works on.
func (q *query) need(t *point.Tag, on kinds) error {
	if !on.has(q.v.Kind) || q.v.IsNone() {
		return eval.Failf("got %s for %s, want a %s", q.point(q.v), t.Form(), on)
	}
	return nil
}

// inTag puts the tag's name before a failure.
func inTag(t *point.Tag, err error) error {
	if err != nil {
		return eval.Failf("%s %v", t.Form(), err)
	}
	return nil
}

// adjusts makes the step of a tag that sets or moves a part of a value of some types.
func adjusts(apply func(chrono.Value, chrono.Change) (chrono.Value, error), on kinds) dateTag {
	return dateTag{step: func(q query, arg point.Point) (query, error) {
		if err := q.need(arg.Tag(), on); err != nil {
			return q, err
		}
		change, err := asChange(q.c, arg)
		if err != nil {
			return q, err
		}
		q.v, err = apply(q.v, change)
		return q, inTag(arg.Tag(), err)
	}}
}

// asChange reads the value of an adjustment. The only date that it may be is a UYear, for Year::.
func asChange(c *eval.Ctx, arg point.Point) (chrono.Change, error) {
	p, err := c.Get(arg)
	if err != nil {
		return chrono.Change{}, err
	}
	n, ok := p.Number()
	strayDate := p.Type().IsDate() && (arg.Tag().Name != "Year" || !p.Is(point.UYear))
	if !ok || strayDate || !(math.Abs(n.Float()) < 1e12) {
		return chrono.Change{}, eval.Wrong(arg, p, "a whole number of up to 12 digits")
	}
	return chrono.Change{N: int(math.Round(n.Float())), Relative: p.Is(point.Delta)}, nil
}

func (q query) calc(arg point.Point) (query, error) {
	if err := q.need(arg.Tag(), udate|umonth|uquarter|uyear); err != nil {
		return q, err
	}
	steps, err := q.c.AsText(arg)
	if err != nil {
		return q, err
	}
	q.v, err = q.v.Calc(steps)
	return q, inTag(arg.Tag(), err)
}

func (q query) setBaseDate(arg point.Point) (query, error) {
	v, err := asDate(q.c, arg, days)
	if err == nil {
		q.baseDate = v.Civil().Day
	}
	return q, err
}

func (q query) setBaseMonth(arg point.Point) (query, error) {
	p, err := q.c.Get(arg)
	switch v, _ := p.Date(); {
	case err != nil:
	case p.Is(point.UMonth) && !v.IsNone():
		_, q.baseMonth = v.YearPart()
	case p.IsSingle() && p.Type().IsInteger() && p.Int() >= 1 && p.Int() <= 12:
		q.baseMonth = int(p.Int())
	default:
		err = eval.Wrong(arg, p, "1 to 12, or a UMonth")
	}
	return q, err
}
