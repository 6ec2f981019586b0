package finance

import (
	"github.com/v4lang/v4lang/internal/lib/calendar"

	"github.com/v4lang/v4lang/internal/lib/require"
)

// A Basis is a way of counting days. The numbers are those of spreadsheets.
type Basis int64

// The bases.
const (
	Thirty360 Basis = iota // the US method
	ActualActual
	Actual360
	Actual365
)

func (b Basis) check() error {
	return require.That(b >= Thirty360 && b <= Actual365, "Basis", float64(b), "0, 1, 2 or 3")
}

// Days counts the days from one date to another.
func (b Basis) Days(from, to calendar.Day) int {
	if b != Thirty360 {
		return int(to - from)
	}
	_, m1, d1 := from.Date()
	_, m2, d2 := to.Date()
	if m1 == 2 && from == from.MonthEnd() {
		d1 = 30
		if m2 == 2 && to == to.MonthEnd() {
			d2 = 30
		}
	}
	d1 = min(d1, 30)
	if d1 == 30 {
		d2 = min(d2, 30)
	}
	return 30*monthsBetween(from, to) + d2 - d1
}

// Days360European is DAYS360 by the European method, in which any 31st counts as the 30th.
func Days360European(from, to calendar.Day) int {
	_, _, d1 := from.Date()
	_, _, d2 := to.Date()
	return 30*monthsBetween(from, to) + min(d2, 30) - min(d1, 30)
}

// YearFraction is YEARFRAC, for dates in order.
func (b Basis) YearFraction(from, to calendar.Day) float64 {
	year := 360.0
	switch b {
	case ActualActual:
		year = actualYear(from, to)
	case Actual365:
		year = 365
	}
	return float64(b.Days(from, to)) / year
}

// actualYear returns the length of a year between two dates. Over more than a
// year it is the mean of the calendar years touched.
func actualYear(from, to calendar.Day) float64 {
	y1, y2 := from.Year(), to.Year()
	if y1 == y2 || to > from.AddMonths(12) {
		return float64(calendar.Date(y2+1, 1, 1)-calendar.Date(y1, 1, 1)) / float64(y2-y1+1)
	}
	for _, year := range [...]int{y1, y2} {
		if leapDay := calendar.Date(year, 2, 29); calendar.IsLeap(year) && from <= leapDay && leapDay <= to {
			return 366
		}
	}
	return 365
}

func monthsBetween(from, to calendar.Day) int {
	y1, m1, _ := from.Date()
	y2, m2, _ := to.Date()
	return 12*(y2-y1) + m2 - m1
}

// A schedule is the endless series of coupon dates that runs through an anchor date.
type schedule struct {
	anchor    calendar.Day
	frequency int
	basis     Basis
}

// date returns the coupon date k periods after the anchor.
func (s schedule) date(k int) calendar.Day {
	day := s.anchor.AddMonths(k * 12 / s.frequency)
	if s.anchor == s.anchor.MonthEnd() {
		return day.MonthEnd()
	}
	return day
}

// periodOf returns the k of the last coupon date on or before t.
func (s schedule) periodOf(t calendar.Day) int {
	k := monthsBetween(s.anchor, t) * s.frequency / 12
	for s.date(k) > t {
		k--
	}
	return k
}

// length returns the days in the period that starts at date k.
func (s schedule) length(k int) float64 {
	switch s.basis {
	case ActualActual:
		return float64(s.date(k+1) - s.date(k))
	case Actual365:
		return 365 / float64(s.frequency)
	}
	return 360 / float64(s.frequency)
}

// periods returns the time between two dates, in coupon periods.
func (s schedule) periods(from, to calendar.Day) float64 {
	sum := 0.0
	for k := s.periodOf(from); from < to; k++ {
		end := min(s.date(k+1), to)
		sum += float64(s.basis.Days(from, end)) / s.length(k)
		from = end
	}
	return sum
}

// Coupons describes the coupon period in which a security is settled.
type Coupons struct {
	Previous, Next calendar.Day // COUPPCD, COUPNCD
	DaysBefore     int          // COUPDAYBS
	DaysAfter      int          // COUPDAYSNC
	Days           float64      // COUPDAYS
	Count          int          // COUPNUM
}

// Coupons counts the coupon dates back from the security's maturity.
func (s Security) Coupons() (Coupons, error) {
	if err := s.checkCoupons(); err != nil {
		return Coupons{}, err
	}
	dates := s.schedule(s.Maturity)
	k := dates.periodOf(s.Settlement)
	c := Coupons{Previous: dates.date(k), Next: dates.date(k + 1), Days: dates.length(k), Count: -k}
	c.DaysBefore = s.Basis.Days(c.Previous, s.Settlement)
	c.DaysAfter = int(c.Next - s.Settlement)
	if s.Basis == Thirty360 {
		c.DaysAfter = int(c.Days) - c.DaysBefore
	}
	return c, nil
}
