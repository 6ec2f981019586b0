package calendar

import "time"

// A Day is a day number: 1 is Monday 1 January 0001 (Gregorian).
type Day int64

// Epochs and limits.
const (
	UDateZero Day = 678575  // 16-Nov-1858: a V4 UDate is Day - UDateZero
	UnixEpoch Day = 719163  // 1-Jan-1970
	UDTEpoch  Day = 722815  // 1-Jan-1980, from which a V4 UDT counts seconds
	MaxDay    Day = 3652059 // 31-Dec-9999
)

// SecondsPerDay is the length of a civil day.
const SecondsPerDay = 86400

// IsLeap reports whether a Gregorian year has a 29 February.
func IsLeap(year int) bool { return year%4 == 0 && (year%100 != 0 || year%400 == 0) }

// DaysInYear is 365 or 366.
func DaysInYear(year int) int {
	if IsLeap(year) {
		return 366
	}
	return 365
}

// DaysInMonth is the length of a Gregorian month. A month outside 1 to 12
// rolls into another year.
func DaysInMonth(year, month int) int {
	year, month = NormalMonth(year, month)
	switch month {
	case 4, 6, 9, 11:
		return 30
	case 2:
		if IsLeap(year) {
			return 29
		}
		return 28
	}
	return 31
}

// NormalMonth brings month into 1 to 12 by changing the year.
func NormalMonth(year, month int) (y, m int) {
	return year + FloorDiv(month-1, 12), Mod(month-1, 12) + 1
}

// Valid reports whether the parts name a Gregorian date in the years 1 to 9999.
func Valid(year, month, day int) bool {
	return year >= 1 && year <= 9999 && month >= 1 && month <= 12 && day >= 1 && day <= DaysInMonth(year, month)
}

// Date is the day with these Gregorian parts. Parts out of range roll over, so
// day 0 is the last of the month before; check with [Valid] to refuse them.
func Date(year, month, day int) Day {
	// Counting years from March puts the leap day last.
	y, m := NormalMonth(year, month-2)
	return Day(365*y + FloorDiv(y, 4) - FloorDiv(y, 100) + FloorDiv(y, 400) + (153*(m-1)+2)/5 + day - 306)
}

// Date gives the Gregorian parts of d.
func (d Day) Date() (year, month, day int) {
	n := int64(d) + 305 // days since 1 March of the year 0
	era := FloorDiv(n, 146097)
	ofEra := int(n - era*146097)
	y := (ofEra - ofEra/1460 + ofEra/36524 - ofEra/146096) / 365
	ofYear := ofEra - (365*y + y/4 - y/100)
	m := (5*ofYear + 2) / 153
	year = y + int(era)*400
	month = m + 3
	day = ofYear - (153*m+2)/5 + 1
	if month > 12 {
		return year + 1, month - 12, day
	}
	return year, month, day
}

// Year is the Gregorian year of d.
func (d Day) Year() int {
	y, _, _ := d.Date()
	return y
}

// YearDay is the day of the year, from 1.
func (d Day) YearDay() int { return int(d - Date(d.Year(), 1, 0)) }

// Weekday runs from 1 for Monday to 7 for Sunday.
func (d Day) Weekday() int { return int(Mod(d-1, 7)) + 1 }

// OnOrBefore is the last day with the given weekday that is not after d.
func (d Day) OnOrBefore(weekday int) Day { return d - Mod(d-Day(weekday), 7) }

// OnOrAfter is the first day with the given weekday that is not before d.
func (d Day) OnOrAfter(weekday int) Day { return (d + 6).OnOrBefore(weekday) }

// Nearest is the day with the given weekday at most three days from d.
func (d Day) Nearest(weekday int) Day { return (d + 3).OnOrBefore(weekday) }

// MonthStart is the first day of d's month.
func (d Day) MonthStart() Day {
	_, _, day := d.Date()
	return d - Day(day-1)
}

// MonthEnd is the last day of d's month.
func (d Day) MonthEnd() Day {
	y, m, _ := d.Date()
	return Date(y, m+1, 0)
}

// AddMonths moves d by n months, cutting the day back to the month's last.
func (d Day) AddMonths(n int) Day {
	y, m, day := d.Date()
	return Date(y, m+n, min(day, DaysInMonth(y, m+n)))
}

// ISOWeek gives the ISO 8601 year and week (1 to 53) of d.
func (d Day) ISOWeek() (year, week int) {
	thursday := d.OnOrBefore(1) + 3
	return thursday.Year(), (thursday.YearDay()-1)/7 + 1
}

// Week52 is the week of d in a year of exactly 52 weeks: week 1 starts on the
// year's first Monday and also takes the days before it, and week 52 takes all
// the days left at the end.
func (d Day) Week52() int {
	return min(max(int(d-Week52Monday(d.Year(), 1)), 0)/7+1, 52)
}

// Week52Monday is the Monday of a week counted as in [Day.Week52].
func Week52Monday(year, week int) Day { return Date(year, 1, 1).OnOrAfter(1) + Day(7*(week-1)) }

// Age is the whole years from birth to d, rounded down. Someone born on
// 29 February ages on 1 March in other years.
func (d Day) Age(birth Day) int {
	by, bm, bd := birth.Date()
	y := d.Year()
	if d < Date(y, bm, bd) {
		y--
	}
	return y - by
}

// FromTime is the date that t shows in its own location.
func FromTime(t time.Time) Day {
	y, m, d := t.Date()
	return Date(y, int(m), d)
}

// Time is the start of d in UTC.
func (d Day) Time() time.Time { return time.Unix(int64(d-UnixEpoch)*SecondsPerDay, 0).UTC() }

// FloorDiv is a divided by b, rounded down. b must be positive.
func FloorDiv[T ~int | ~int64](a, b T) T {
	q := a / b
	if a%b < 0 {
		q--
	}
	return q
}

// Mod is the remainder of [FloorDiv], from 0 up to b.
func Mod[T ~int | ~int64](a, b T) T {
	r := a % b
	if r < 0 {
		r += b
	}
	return r
}
