package chrono

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/v4lang/v4lang/internal/lib/calendar"
)

// A Kind is one of the date and time types.
type Kind uint8

// The kinds, and what their numbers count.
const (
	Date     Kind = iota // days; 1 is 17-Nov-1858
	DateTime             // seconds of wall-clock time from 1980
	Calendar             // days; 1 is 1-Jan-0001, and a fraction is the time in GMT
	Time                 // seconds
	Month                // months from 1850
	Quarter              // quarters from 1850
	Year                 // the year
	Week                 // weeks from 1850, 52 to a year; or from the Base day
	Period               // periods from 1850
	kinds
)

func (k Kind) String() string {
	return [kinds]string{"UDate", "UDT", "Calendar", "UTime", "UMonth", "UQuarter", "UYear", "UWeek", "UPeriod"}[k]
}

// IsDay reports whether a value of k falls on one day.
func (k Kind) IsDay() bool { return k <= Calendar }

// IsReal reports whether the numbers of k may have a fraction.
func (k Kind) IsReal() bool { return k == Calendar || k == Time }

// A Locale holds the settings that a whole run shares.
type Locale struct {
	Orders [2]calendar.Order // the country's, the usual one first
	System calendar.System   // in which Date and DateTime print
	Zone   *time.Location    // the local zone
	Clock  func() time.Time
}

// A Type is a Kind as one dimension has it. Only Locale must be set.
type Type struct {
	Kind    Kind
	System  calendar.System // of a Calendar
	History bool            // there is no future, so two-digit years are in the past
	MMYY    bool            // a Month's bare digits start with the month
	Periods int             // in a year; 13 if 0
	Base    calendar.Day    // if not 0, the first day of Week 1
	Zone    *time.Location  // of a Calendar; local if nil
	Orders  []calendar.Order
	Locale  *Locale
}

// Plain is another kind in t's locale, with no attributes.
func (t Type) Plain(k Kind) Type { return Type{Kind: k, Locale: t.Locale} }

func (t Type) zone() *time.Location { return cmp.Or(t.Zone, t.Locale.Zone) }

// A Value is a date or time. N is whole unless the kind [Kind.IsReal].
type Value struct {
	Type
	N float64
}

const (
	baseYear     = 1850
	codeYear     = 1800 // the Date -n is written as day n of this year
	noneCalendar = -9999999
	day          = calendar.SecondsPerDay

	// midnightMark is added to a Calendar at midnight GMT, to tell it from a plain date.
	midnightMark = 1e-7
)

// None is the missing value of t.
func (t Type) None() Value {
	if t.Kind == Calendar {
		return Value{t, noneCalendar}
	}
	return Value{t, 0}
}

// IsNone reports whether v prints as None. A Time does only when it is negative.
func (v Value) IsNone() bool {
	if v.Kind == Time {
		return v.N < 0
	}
	return v.N == v.None().N
}

// InRange reports whether v's number can be shown as a date. This is wider than
// what can be written, since the difference of two dates is a date too.
func (v Value) InRange() bool {
	var limit float64
	switch v.Kind {
	case Date:
		limit = float64(calendar.MaxDay-calendar.UDateZero) + 1
	case DateTime:
		limit = float64(calendar.MaxDay+1-calendar.UDTEpoch) * day
	case Calendar:
		limit = float64(calendar.MaxDay) + 1
	case Time:
		limit = 1e15
	case Year:
		limit = 10000
	default:
		limit = float64((10000 - baseYear) * v.perYear())
	}
	return math.Abs(v.N) < limit || v.IsNone() || v.isAdjustment()
}

// checked is v, if it is a real date of its type.
func (v Value) checked() (Value, error) {
	switch {
	case v.Kind == Date && v.N < 1:
		return v, errors.New("a UDate cannot be before 17-Nov-1858; a Calendar can")
	case v.Kind == DateTime && v.N < 0:
		return v, errors.New("a UDT cannot be before 1980; a Calendar can")
	case v.counted() && v.N < 1:
		return v, errors.New("the date is before the dimension's BaseDate")
	case (v.Kind == Calendar || v.Kind == Year) && v.N < 1, !v.InRange():
		return v, errYears
	case v.N == 0 && v.Kind > Time:
		return v, fmt.Errorf("the first %v of %d has the number of None", v.Kind, baseYear)
	}
	return v, nil
}

var errYears = errors.New("the date is outside the years 1 to 9999")

// Add moves v by n of its type's units.
func (v Value) Add(n float64) (Value, error) { return Value{v.Type, v.N + n}.checked() }

// counted reports whether t is a Week that counts from a base day.
func (t Type) counted() bool { return t.Kind == Week && t.Base != 0 }

// perYear is how many values of t make a year.
func (t Type) perYear() int {
	switch t.Kind {
	case Month:
		return 12
	case Quarter:
		return 4
	case Week:
		return 52
	case Period:
		return cmp.Or(t.Periods, 13)
	}
	return 1
}

// isAdjustment reports whether v is a Period from 90 to 99, whose number is yyyypp.
func (v Value) isAdjustment() bool {
	return v.Kind == Period && v.N >= 185800 && v.N < 1e6 && int(v.N)%100 >= 90
}

// YearPart gives v's year and its number in that year, from 1: the month,
// quarter, week or period, and for a day its month.
func (v Value) YearPart() (year, part int) {
	n := int(v.N)
	switch {
	case v.Kind == Year:
		return n, 1
	case v.Kind <= Time:
		year, part, _ = v.Civil().Day.Date()
		return year, part
	case v.counted():
		first := v.Civil().Day
		return first.Year(), first.Week52()
	case v.isAdjustment():
		return n / 100, n % 100
	}
	return baseYear + calendar.FloorDiv(n, v.perYear()), calendar.Mod(n, v.perYear()) + 1
}

// inYear is the inverse of YearPart for the kinds from Month on. Parts roll over.
func (t Type) inYear(year, part int) Value {
	switch {
	case t.Kind == Year:
		return Value{t, float64(year)}
	case t.counted():
		return t.containing(Civil{Day: calendar.Week52Monday(year, part)})
	}
	return Value{t, float64((year-baseYear)*t.perYear() + part - 1)}
}

// InYear is the Month, Quarter, Week or Period with a number in a year, or the Year itself.
func (t Type) InYear(year, part int) (Value, error) {
	switch {
	case year < 1 || year > 9999:
		return Value{}, errYears
	case t.Kind == Period && part > t.perYear() && part >= 90 && part <= 99 && year >= firstYear:
		return Value{t, float64(year*100 + part)}, nil
	case t.Kind != Year && (part < 1 || part > t.perYear()):
		what := map[Kind]string{Month: "month", Quarter: "quarter", Week: "week", Period: "period"}[t.Kind]
		return Value{}, fmt.Errorf("got the %s %d, want 1 to %d", what, part, t.perYear())
	}
	return t.inYear(year, part).checked()
}

// A Civil is a day and a time on the wall clock.
type Civil struct {
	Day     calendar.Day
	Seconds float64 // from midnight; may roll into other days
	Timed   bool    // there is a time, and not just a date
}

// unix is c as seconds of wall-clock time from 1970.
func (c Civil) unix() float64 { return float64(c.Day-calendar.UnixEpoch)*day + c.Seconds }

func civilAt(unix float64) Civil {
	days := math.Floor(unix / day)
	return Civil{calendar.UnixEpoch + calendar.Day(days), unix - days*day, true}
}

// Civil is the first day of v and its time, for a Calendar in its own zone. A
// Time falls on 1 January 0001, and a Period starts with the month of its number.
func (v Value) Civil() Civil {
	n := calendar.Day(v.N)
	switch {
	case v.Kind == Date && n < 0:
		return Civil{Day: calendar.Date(codeYear, 1, int(-n))}
	case v.Kind == Date:
		return Civil{Day: calendar.UDateZero + n}
	case v.Kind == DateTime:
		return Civil{calendar.UDTEpoch + calendar.FloorDiv(n, day), float64(calendar.Mod(n, day)), true}
	case v.Kind == Calendar:
		c := v.GMT()
		if c.Timed {
			c = c.shifted(float64(v.zoneOffset()))
		}
		return c
	case v.Kind == Time:
		return Civil{1, v.N, true}
	case v.counted():
		return Civil{Day: v.Base + 7*(n-1)}
	}
	year, part := v.YearPart()
	switch v.Kind {
	case Week:
		return Civil{Day: calendar.Week52Monday(year, part)}
	case Quarter:
		part = 3*part - 2
	}
	return Civil{Day: calendar.Date(year, min(part, 12), 1)}
}

// shifted is c so many seconds later, with its time inside its day.
func (c Civil) shifted(seconds float64) Civil {
	c.Seconds += seconds
	days := math.Floor(c.Seconds / day)
	return Civil{c.Day + calendar.Day(days), c.Seconds - days*day, c.Timed}
}

// GMT is the day and time of v in Greenwich, taking a DateTime as local. Other
// values than it and a Calendar are the same in every zone.
func (v Value) GMT() Civil {
	switch v.Kind {
	case DateTime:
		return v.Civil().shifted(-float64(v.zoneOffset()))
	case Calendar:
		whole := math.Floor(v.N)
		c := Civil{Day: calendar.Day(whole), Timed: v.N != whole}
		if math.Abs(v.N-whole-midnightMark) < 1e-9 {
			return c
		}
		// The number holds the time to some microseconds, so a millisecond is safe.
		return c.shifted(math.Round((v.N-whole)*day*1000) / 1000)
	}
	return v.Civil()
}

// zoneOffset is the seconds east of Greenwich of the clock that shows v.
func (v Value) zoneOffset() int {
	if v.Kind == Calendar {
		if c := v.GMT(); c.Timed {
			return offsetAt(c.unix(), v.zone())
		}
	}
	if v.Kind == Time {
		return offsetAt(float64(v.Locale.Clock().Unix()), v.zone())
	}
	return wallOffset(v.Civil(), v.zone())
}

func offsetAt(unix float64, zone *time.Location) int {
	_, offset := time.Unix(int64(math.Floor(unix)), 0).In(zone).Zone()
	return offset
}

// wallOffset is the offset of a zone when its clocks show c.
func wallOffset(c Civil, zone *time.Location) int {
	wall := int64(math.Floor(c.unix()))
	return int(wall - time.Date(1970, 1, 1, 0, 0, int(wall), 0, zone).Unix())
}

// instant is the Calendar at which the clocks of a zone show c.
func (t Type) instant(c Civil, zone *time.Location) Value {
	if !c.Timed {
		return Value{t, float64(c.Day)}
	}
	c = c.shifted(-float64(wallOffset(c, zone)))
	if n := float64(c.Day) + c.Seconds/day; n != math.Floor(n) {
		return Value{t, n}
	}
	return Value{t, float64(c.Day) + math.Round(c.Seconds/day) + midnightMark}
}

// Instant is the Calendar of type t at which the clocks of a zone show c.
func (t Type) Instant(c Civil, zone *time.Location) (Value, error) {
	return t.instant(c, zone).checked()
}

// containing is the value of t in which c falls, with no check of its range.
func (t Type) containing(c Civil) Value {
	c = c.shifted(0)
	switch {
	case t.Kind == Date:
		return Value{t, float64(c.Day - calendar.UDateZero)}
	case t.Kind == DateTime:
		return Value{t, float64(c.Day-calendar.UDTEpoch)*day + math.Round(c.Seconds)}
	case t.Kind == Calendar:
		return t.instant(c, t.zone())
	case t.Kind == Time:
		return Value{t, c.Seconds}
	case t.counted():
		return Value{t, float64(calendar.FloorDiv(c.Day-t.Base, 7) + 1)}
	}
	year, part, _ := c.Day.Date()
	switch t.Kind {
	case Week:
		part = c.Day.Week52()
	case Quarter:
		part = (part + 2) / 3
	case Period:
		part = min(part, t.perYear())
	}
	return t.inYear(year, part)
}

// At is the value of t in which c falls. A Calendar takes c in its own zone.
func (t Type) At(c Civil) (Value, error) {
	if math.Abs(float64(c.Day)+c.Seconds/day) > 2*float64(calendar.MaxDay) {
		return Value{}, errYears
	}
	return t.containing(c).checked()
}

// local is the wall-clock time in t's zone at a Unix time.
func (t Type) local(unix float64) Civil { return civilAt(unix + float64(offsetAt(unix, t.zone()))) }

// FromUnix is the value of t in which a Unix time falls, in t's zone.
func (t Type) FromUnix(seconds float64) (Value, error) {
	if !(math.Abs(seconds) < 1e12) {
		return Value{}, errYears
	}
	if t.Kind == Calendar {
		return t.Instant(civilAt(seconds), time.UTC)
	}
	return t.At(t.local(seconds))
}

// now is the wall-clock time in t's zone, to the second.
func (t Type) now() Civil { return t.local(float64(t.Locale.Clock().Unix())) }

// Now is the present as a value of t.
func (t Type) Now() Value { return t.containing(t.now()) }

// Parts are the whole numbers that v is made of: year, month and day and, unless
// it is a Date, hour, minute and second; only the last three for a Time; and
// for the longer kinds the year and the number in it. fraction is that of the second.
func (v Value) Parts() (parts []int, fraction float64) {
	if v.Kind > Time {
		year, part := v.YearPart()
		if v.Kind == Year {
			return []int{year}, 0
		}
		return []int{year, part}, 0
	}
	c := v.Civil()
	if v.Kind != Time {
		year, month, dayOfMonth := c.Day.Date()
		parts = []int{year, month, dayOfMonth}
	}
	seconds, nanos := splitSeconds(c.Seconds)
	s := int(seconds)
	if v.Kind != Date {
		parts = append(parts, s/3600, s/60%60, s%60)
	}
	return parts, float64(nanos) / 1e9
}

// splitSeconds rounds to the microsecond, so that 42.832 is not 42.831999.
func splitSeconds(seconds float64) (whole int64, nanos int) {
	floor := math.Floor(seconds)
	micros := int(math.Round((seconds - floor) * 1e6))
	return int64(floor) + int64(micros/1e6), micros % 1e6 * 1000
}
