package date

import (
	"math"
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
	Help: "Adjusts a date or time, or takes it apart. Day, Month, Year, DayOfYear, DayOfWeek, Week, Hour, Minute and Second " +
		"set a part, or move by a signed amount, from left to right; Day::31 is the month's last day, and DayOfWeek::+1 " +
		"the Monday on or after. Round::n goes to the nearest n minutes, and Calc takes steps such as \".last-fri\". " +
		"One tag with ? then gives a part, a containing period, a holiday of that year, or the angle of the sun or moon; a part of no date is 0. " +
		"BaseMonth starts the year for UQuarter?, UPeriod? and Period?, and BaseDate starts the weeks for UWeek?. " +
		"Age gives whole years since a date, UTime::t the time between, LunarPhase::deg and SolarLongitude::deg the next " +
		"such moment (the last, if negative), and LunarAltitude::geo the moon's height. To and Number (or Num) give a range, or with By a list.",
	Examples: []eval.Example{
		{Source: "= DTInfo(UDate:2024-01-31 Month::+1)", Output: "UDate:29-Feb-24"},
		{Source: "= DTInfo(UYear:2025 Month::9 Day::1 DayOfWeek::+1)", Output: "UDate:01-Sep-25"},
		{Source: "= DTInfo(UDate:2025-02-10 BaseMonth::7 UQuarter?)", Output: "UQuarter:2024Q3"},
		{Source: "= DTInfo(UDate:2025-01-06 Number::3 By::7)", Output: "List:(UDate:06-Jan-25 UDate:13-Jan-25 UDate:20-Jan-25)"},
	},
	Max: 1, Pure: true, Run: dtInfo,
	Tags: "Day:: Month:: Year:: DayOfYear:: DayOfWeek:: Week:: Hour:: Minute:: Second:: Round:: Calc:: " +
		"BaseDate:: BaseMonth:: POSIX:: Age:: UTime:: LunarPhase:: SolarLongitude:: LunarAltitude:: To:: Number:: Num:: By:: " +
		"Day? DayOfWeek? DayOfYear? Month? UMonth? Hour? Minute? Second? UTime? UDate? UYear? UWeek? Week? UQuarter? " +
		"UPeriod? Period? Easter? Passover? YomKippur? DaylightSavings? LunarPhase? SolarLongitude?",
}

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
	start, err := startOf(c, args)
	if err != nil {
		return start, err
	}
	q := query{c: c, home: start.Dim(), baseMonth: 1}
	q.v, _ = start.Date()
	var result *point.Tag
	for _, arg := range args[1:] {
		t := arg.Tag()
		switch {
		case t == nil:
			return arg, eval.Want(arg, "a tag")
		case t.Asks() && result != nil:
			return arg, eval.Failf("got %s and %s, want only one result", result.Form(), t.Form())
		case t.Asks():
			result = t
			continue
		}
		switch t.Name {
		case "To", "Number", "Num", "By":
			return series(c, start, args[1:])
		case "Age", "UTime":
			return q.since(arg)
		case "LunarPhase", "SolarLongitude", "LunarAltitude":
			return q.sky(arg)
		case "BaseMonth", "BaseDate":
			err = q.setBase(arg)
		case "Calc":
			err = q.calc(arg)
		default:
			err = q.adjust(arg)
		}
		if err != nil {
			return arg, err
		}
	}
	if result != nil {
		return q.result(result)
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

// keep makes v the value so far, or names the tag that could not make it.
func (q *query) keep(t *point.Tag, v chrono.Value, err error) error {
	if err != nil {
		return eval.Failf("%s %v", t.Form(), err)
	}
	q.v = v
	return nil
}

type adjustment func(chrono.Value, chrono.Change) (chrono.Value, error)

func adjustmentOf(tag string) (adjustment, kinds) {
	switch tag {
	case "Day":
		return chrono.Value.WithDay, days | umonth
	case "Month":
		return chrono.Value.WithMonth, days | umonth | uyear
	case "Year":
		return chrono.Value.WithYear, withYear
	case "DayOfYear":
		return chrono.Value.WithYearDay, days | umonth | uyear
	case "DayOfWeek":
		return chrono.Value.WithWeekday, days
	case "Week":
		return chrono.Value.WithWeek, uweek
	case "Hour":
		return chrono.Value.WithHour, udt | ucal
	case "Minute":
		return chrono.Value.WithMinute, udt | ucal
	case "Second":
		return chrono.Value.WithSecond, udt | ucal
	case "Round":
		return chrono.Value.Rounded, udt | utime
	}
	return nil, 0
}

func (q *query) adjust(arg point.Point) error {
	t := arg.Tag()
	apply, on := adjustmentOf(t.Name)
	if apply == nil {
		return eval.Failf("%s must be the first argument", t.Form())
	}
	if err := q.need(t, on); err != nil {
		return err
	}
	p, err := q.c.Get(arg)
	if err != nil {
		return err
	}
	n, ok := p.Number()
	if !ok || p.Type().IsDate() && (t.Name != "Year" || !p.Is(point.UYear)) || !(math.Abs(n.Float()) < 1e12) {
		return eval.Wrong(arg, p, "a whole number of up to 12 digits")
	}
	v, err := apply(q.v, chrono.Change{N: int(math.Round(n.Float())), Relative: p.Is(point.Delta)})
	return q.keep(t, v, err)
}

func (q *query) calc(arg point.Point) error {
	if err := q.need(arg.Tag(), udate|umonth|uquarter|uyear); err != nil {
		return err
	}
	steps, err := q.c.AsText(arg)
	if err != nil {
		return err
	}
	v, err := q.v.Calc(steps)
	return q.keep(arg.Tag(), v, err)
}

func (q *query) setBase(arg point.Point) error {
	if arg.Tag().Name == "BaseDate" {
		v, err := asDate(q.c, arg, days)
		if err == nil {
			q.baseDate = v.Civil().Day
		}
		return err
	}
	p, err := q.c.Get(arg)
	switch v, _ := p.Date(); {
	case err != nil:
		return err
	case p.Is(point.UMonth) && !v.IsNone():
		_, q.baseMonth = v.YearPart()
	case p.IsSingle() && p.Type().IsInteger() && p.Int() >= 1 && p.Int() <= 12:
		q.baseMonth = int(p.Int())
	default:
		return eval.Wrong(arg, p, "1 to 12, or a UMonth")
	}
	return nil
}

// since is Age:: and UTime::.
func (q *query) since(arg point.Point) (point.Point, error) {
	on, other := udate|ucal, udate|ucal
	isAge := arg.Tag().Name == "Age"
	if !isAge {
		on, other = days|utime, 1<<q.v.Kind
	}
	if err := q.need(arg.Tag(), on); err != nil {
		return arg, err
	}
	base, err := asDate(q.c, arg, other)
	switch {
	case err != nil:
		return arg, err
	case isAge:
		return q.c.Int.Int(int64(q.v.Civil().Day.Age(base.Civil().Day))), nil
	}
	return q.c.UTime.Real(q.v.SecondsTo(base)), nil
}

// sky is LunarPhase::, SolarLongitude:: and LunarAltitude::.
func (q *query) sky(arg point.Point) (point.Point, error) {
	t := arg.Tag()
	if err := q.need(t, days); err != nil {
		return arg, err
	}
	if t.Name == "LunarAltitude" {
		place, _, err := asPlace(q.c, arg)
		return q.c.Num.Real(q.v.Moment().LunarAltitude(place.Lat, place.Lon)), err
	}
	degrees, err := q.c.AsReal(arg)
	if err != nil {
		return arg, err
	}
	if math.Abs(degrees) > 360 {
		return arg, eval.Wrong(arg, q.c.Num.Real(degrees), "-360 to 360 degrees")
	}
	reaches := calendar.Moment.MoonReaches
	if t.Name == "SolarLongitude" {
		reaches = calendar.Moment.SunReaches
	}
	v, err := q.v.AtMoment(reaches(q.v.Moment(), degrees))
	return q.point(v), q.keep(t, v, err)
}
