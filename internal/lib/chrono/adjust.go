package chrono

import (
	"fmt"
	"math"

	"github.com/v4lang/v4lang/internal/lib/calendar"
)

// A Change is a new number for one part of a value or, if Relative, an amount to add to it.
type Change struct {
	N        int
	Relative bool
}

func (ch Change) of(old int) int {
	if ch.Relative {
		return old + ch.N
	}
	return ch.N
}

// moved is v on another day, at the same time. A longer kind becomes a Date.
func (v Value) moved(d calendar.Day) (Value, error) {
	if !v.Kind.IsDay() {
		return v.Plain(Date).At(Civil{Day: d})
	}
	c := v.Civil()
	c.Day = d
	return v.At(c)
}

// WithDay changes the day of the month, of a day or a Month. 31 or more is the
// last day, and other numbers roll over.
func (v Value) WithDay(ch Change) (Value, error) {
	d := v.Civil().Day
	year, month, old := d.Date()
	if !ch.Relative && ch.N >= 31 {
		return v.moved(d.MonthEnd())
	}
	return v.moved(calendar.Date(year, month, ch.of(old)))
}

// WithMonth changes the month of a day, whose number is cut back if need be, or
// of a Month or Year. Adding 0 to a Date or DateTime gives the first of its month.
func (v Value) WithMonth(ch Change) (Value, error) {
	year, old := v.YearPart()
	switch {
	case !v.Kind.IsDay():
		return v.Plain(Month).InYear(calendar.NormalMonth(year, ch.of(old)))
	case ch == Change{0, true} && v.Kind != Calendar:
		return v.moved(v.Civil().Day.MonthStart())
	}
	return v.moved(v.Civil().Day.AddMonths(ch.of(old) - old))
}

// WithYear changes the year of any kind but Time. 29 February may become 1 March.
func (v Value) WithYear(ch Change) (Value, error) {
	year, part := v.YearPart()
	year = ch.of(year)
	if !ch.Relative {
		year = v.fullYear(year, 0, 0)
	}
	if !v.Kind.IsDay() {
		return v.InYear(year, part)
	}
	_, _, dayOfMonth := v.Civil().Day.Date()
	return v.moved(calendar.Date(year, part, dayOfMonth))
}

// WithYearDay changes the day of the year, of a day, Month or Year. It rolls over both ways.
func (v Value) WithYearDay(ch Change) (Value, error) {
	d := v.Civil().Day
	return v.moved(calendar.Date(d.Year(), 1, ch.of(d.YearDay())))
}

// WithWeekday moves a day to the nearest weekday N or, if Relative, to the first
// on or after it, or for -N the last on or before it.
func (v Value) WithWeekday(ch Change) (Value, error) {
	switch d := v.Civil().Day; {
	case ch.Relative && ch.N >= -7 && ch.N <= -1:
		return v.moved(d.OnOrBefore(-ch.N))
	case ch.N < 1 || ch.N > 7:
		return v, fmt.Errorf("got %d, want 1 (Monday) to 7 (Sunday)", ch.N)
	case ch.Relative:
		return v.moved(d.OnOrAfter(ch.N))
	default:
		return v.moved(d.Nearest(ch.N))
	}
}

// WithWeek changes the week of a Week.
func (v Value) WithWeek(ch Change) (Value, error) {
	if ch.Relative {
		return v.Add(float64(ch.N))
	}
	year, _ := v.YearPart()
	return v.InYear(year, ch.N)
}

// WithHour changes the hour of a DateTime or Calendar.
func (v Value) WithHour(ch Change) (Value, error) { return v.withClock(ch, 3600, 24) }

// WithMinute changes the minute of a DateTime or Calendar.
func (v Value) WithMinute(ch Change) (Value, error) { return v.withClock(ch, 60, 60) }

// WithSecond changes the second of a DateTime or Calendar.
func (v Value) WithSecond(ch Change) (Value, error) { return v.withClock(ch, 1, 60) }

// withClock changes the part of the time that is so many seconds long and counts up to limit.
func (v Value) withClock(ch Change, seconds, limit int) (Value, error) {
	if !ch.Relative && (ch.N < 0 || ch.N >= limit) {
		return v, fmt.Errorf("got %d, want 0 to %d", ch.N, limit-1)
	}
	c := v.Civil()
	old := int(c.Seconds) / seconds % limit
	by := float64(ch.of(old)-old) * float64(seconds)
	if ch.Relative && v.Kind == Calendar && c.Timed { // time that passes, whatever the clocks do
		return v.FromUnix(v.GMT().unix() + by)
	}
	return v.At(Civil{c.Day, c.Seconds + by, true})
}

// Rounded drops the seconds of a DateTime or Time, and takes it to the nearest
// multiple of N minutes after midnight.
func (v Value) Rounded(ch Change) (Value, error) {
	if ch.N < 1 {
		return v, fmt.Errorf("got %d, want 1 minute or more", ch.N)
	}
	seconds := v.Civil().Seconds
	minutes := (int(seconds/60) + ch.N/2) / ch.N * ch.N
	return Value{v.Type, math.Round(v.N - seconds + 60*float64(minutes))}.checked()
}

// SecondsTo is the time between two days or Times of one kind, whichever is first.
func (v Value) SecondsTo(w Value) float64 {
	a, b := v.Civil(), w.Civil()
	if v.Kind == Calendar {
		a, b = v.GMT(), w.GMT()
	}
	return math.Abs(float64(a.Day-b.Day)*day + a.Seconds - b.Seconds)
}
