package chrono

import (
	"cmp"
	"fmt"
	"math"
	"time"

	"github.com/v4lang/v4lang/internal/lib/calendar"
)

// A Span is one value or, if Range is set, those from it to the number Last.
type Span struct {
	Value
	Last  float64
	Range bool
}

func single(v Value, err error) (Span, error) { return Span{Value: v, Last: v.N}, err }

const days = 1<<Date | 1<<DateTime | 1<<Calendar

// sources gives, for each kind, the kinds that convert to it: the finer ones
// that it contains, and the coarser ones that give a range of it or its first day.
var sources = [kinds]struct{ finer, coarser, firstDay uint16 }{
	Date:     {finer: days, coarser: 1<<Month | 1<<Quarter | 1<<Year, firstDay: 1 << Week},
	DateTime: {finer: 1 << Calendar, coarser: 1<<Date | 1<<Month | 1<<Year},
	Calendar: {coarser: 1<<Month | 1<<Year, firstDay: 1<<Date | 1<<DateTime | 1<<Week},
	Time:     {finer: 1<<DateTime | 1<<Calendar},
	Month:    {finer: days, coarser: 1<<Quarter | 1<<Year},
	Quarter:  {finer: days | 1<<Month | 1<<Week, coarser: 1 << Year},
	Year:     {finer: days | 1<<Month | 1<<Week | 1<<Quarter | 1<<Period},
	Week:     {finer: days, coarser: 1<<Quarter | 1<<Year},
	Period:   {finer: 1 << Month, coarser: 1 << Year},
}

// Contains reports whether each value of the other kind falls in one value of k.
func (k Kind) Contains(finer Kind) bool { return k != finer && sources[k].finer>>finer&1 != 0 }

// within is the value of t that contains v, with no check of its range.
func (v Value) within(t Type) Value {
	switch {
	case t.Kind == DateTime && v.GMT().Timed: // a DateTime is local, whatever zone v prints in
		v.Zone = nil
	case t.Kind == Quarter && v.Kind == Week && !v.counted():
		year, week := v.YearPart()
		return t.inYear(year, (week+12)/13)
	}
	return t.containing(v.Civil())
}

// To converts v: to the value of t that contains it, or to the range that it covers.
func (v Value) To(t Type) (Span, error) {
	from, bit := sources[t.Kind], uint16(1)<<v.Kind
	switch {
	case t.Kind == v.Kind:
		return single(Value{t, v.N}, nil)
	case (from.finer|from.coarser|from.firstDay)&bit == 0:
		return Span{}, fmt.Errorf("a %v does not convert to a %v", v.Kind, t.Kind)
	case v.IsNone():
		return single(t.None(), nil)
	case !v.InRange():
		return Span{}, errYears
	case from.firstDay&bit != 0 && t.Kind == Calendar:
		return single(t.Instant(v.Civil(), t.Locale.Zone))
	case t.Kind == Period && v.Kind == Month:
		return single(t.InYear(v.YearPart()))
	case from.coarser&bit == 0:
		return single(v.within(t).checked())
	}
	first, last := v.cover(t)
	if _, err := last.checked(); err != nil {
		return Span{}, err
	}
	if t.Kind == Date || t.counted() { // these start in the middle of a year
		first.N = max(first.N, 1)
	}
	first, err := first.checked()
	return Span{first, last.N, true}, err
}

// cover gives the first and last values of the finer type t in v.
func (v Value) cover(t Type) (first, last Value) {
	if t.Kind > Time && !t.counted() {
		year, part := v.YearPart()
		each := t.perYear() / v.perYear()
		return t.inYear(year, (part-1)*each+1), t.inYear(year, part*each)
	}
	start := v.Civil()
	end := Civil{Day: start.Day, Seconds: day - 1}
	if v.Kind != Date {
		end.Day = Value{v.Type, v.N + 1}.Civil().Day - 1
	}
	return t.containing(start), t.containing(end)
}

// Compare orders two values in time, first taking the finer to the coarser
// type. None comes before all else. ok is false if neither type contains the other.
func Compare(a, b Value) (order int, ok bool) {
	switch {
	case a.Kind == b.Kind && a.Kind == Time:
		return cmp.Compare(a.N, b.N), true
	case b.Kind.Contains(a.Kind):
		order, ok = Compare(b, a)
		return -order, ok
	case a.Kind != b.Kind && !a.Kind.Contains(b.Kind):
		return 0, false
	case a.IsNone() && b.IsNone():
		return 0, true
	case a.IsNone():
		return -1, true
	case b.IsNone():
		return 1, true
	case a.Kind != b.Kind:
		b = b.within(a.Type)
	}
	return cmp.Compare(a.N, b.N), true
}

// Moment is v as a time for the sun and moon, with a Date or DateTime taken as GMT.
func (v Value) Moment() calendar.Moment {
	c := v.Civil()
	if v.Kind == Calendar {
		c = v.GMT()
	}
	return calendar.Moment(c.Day) + calendar.Moment(c.Seconds/day)
}

// AtMoment is the inverse of [Value.Moment], to the nearest second.
func (t Type) AtMoment(m calendar.Moment) (Value, error) {
	c := Civil{Seconds: math.Round(float64(m) * day), Timed: true}.shifted(0)
	if t.Kind == Calendar {
		return t.Instant(c, time.UTC)
	}
	return t.At(c)
}
