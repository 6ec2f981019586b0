package chrono

import (
	"errors"
	"fmt"
	"math"

	"github.com/v4lang/v4lang/internal/lib/calendar"
)

// The years in which a Month, Quarter, Year, Week or Period may be written.
const firstYear, lastYear = 1858, 2200

// fullYear is the year that yy stands for. A day of 0 stands for the whole year.
func (t Type) fullYear(yy, month, dayOfMonth int) int {
	if yy < 0 || yy >= 100 {
		return yy
	}
	if t.History {
		start := calendar.Date(2000+yy, 1, 1)
		if dayOfMonth != 0 && t.Kind != DateTime {
			start = calendar.Date(2000+yy, month, dayOfMonth)
		}
		if start > t.now().Day {
			return 1900 + yy
		}
	}
	return 2000 + yy
}

// past refuses a value in the future, if its type has History.
func past(v Value, err error) (Value, error) {
	if err != nil || !v.History || v.Kind == Time || v.IsNone() {
		return v, err
	}
	future := v.N > v.Now().N
	if v.isAdjustment() || v.Kind == Calendar && !v.GMT().Timed {
		future = v.Civil().Day > v.now().Day
	}
	if future {
		return v, errors.New("the date is in the future, and the dimension has History")
	}
	return v, nil
}

// written is the longer kind of value that a user gives as a year and a number in it.
func (t Type) written(year, part int) (Value, error) {
	if year = t.fullYear(year, 0, 0); year < firstYear || year > lastYear {
		return Value{}, fmt.Errorf("got the year %d, want %d to %d", year, firstYear, lastYear)
	}
	return t.InYear(year, part)
}

// onDay is like At, but reads a Date in January 1800 as one of the negative codes.
func (t Type) onDay(c Civil) (Value, error) {
	if code := c.Day - calendar.Date(codeYear, 1, 0); t.Kind == Date && code >= 1 && code <= 31 {
		return Value{t, float64(-code)}, nil
	}
	return t.At(c)
}

func (t Type) fromDate(year, month, dayOfMonth int, c Civil) (Value, error) {
	if year = t.fullYear(year, month, dayOfMonth); !calendar.Valid(year, month, dayOfMonth) {
		return Value{}, fmt.Errorf("there is no day %d in month %d of %d", dayOfMonth, month, year)
	}
	c.Day = calendar.Date(year, month, dayOfMonth)
	return t.onDay(c)
}

// FromNumber is the value whose own number is n, as written after #.
func (t Type) FromNumber(n float64) (Value, error) {
	v := Value{t, n}
	if !v.InRange() || n != math.Trunc(n) && !t.Kind.IsReal() {
		return v, fmt.Errorf("no %v has the number %.15g", t.Kind, n)
	}
	return past(v, nil)
}

// FromInt converts an integer: yyyymmdd or the number for a Date or Calendar,
// seconds for a DateTime or Time, and yyyymm, yyyyq, yyyypp or yyyy for the
// longer kinds. 0 is None.
func (t Type) FromInt(n int64) (Value, error) {
	switch i := int(n); {
	case t.Kind == Week:
		return Value{}, errors.New("an integer does not convert to a UWeek; convert it to text first")
	case n == 0:
		return t.None(), nil
	case (t.Kind == Date || t.Kind == Calendar) && n > 18000101:
		return past(t.fromDate(i/10000, i/100%100, i%100, Civil{}))
	case t.Kind == DateTime && n < 0:
		return Value{t, float64(n)}.checked()
	case t.Kind <= Time:
		return t.FromNumber(float64(n))
	case t.Kind == Year:
		return past(t.written(i, 1))
	case t.Kind == Quarter:
		return past(t.written(i/10, i%10))
	default:
		return past(t.written(i/100, i%100))
	}
}

// Make builds a value from its parts, as MakeP does. Only the seconds of a Time
// may have a fraction.
func (t Type) Make(parts ...float64) (Value, error) {
	var p [6]int
	for i, x := range parts[:min(len(parts), len(p))] {
		p[i] = int(max(min(math.Round(x), 1e9), -1e9))
	}
	switch n := len(parts); {
	case t.Kind == Date && n == 3, t.Kind == Calendar && n == 3:
		return past(t.fromDate(p[0], p[1], p[2], Civil{}))
	case (t.Kind == DateTime || t.Kind == Calendar) && n >= 3 && n <= 6:
		seconds, err := clockSeconds(p[3], 23, p[4], float64(p[5]))
		if err != nil {
			return Value{}, err
		}
		return past(t.fromDate(p[0], p[1], p[2], Civil{Seconds: seconds, Timed: true}))
	case t.Kind == Time && (n == 2 || n == 3):
		var second float64
		if n == 3 {
			second = parts[2]
		}
		seconds, err := clockSeconds(p[0], 9999, p[1], second)
		return Value{t, seconds}, err
	case t.Kind == Year && n == 1, t.Kind > Time && t.Kind != Year && n == 2:
		return past(t.written(p[0], p[1]))
	case t.Kind == Time && n == 1:
		return t.FromNumber(parts[0])
	case t.Kind > Time && n == 1:
		return t.FromNumber(math.Round(parts[0]))
	}
	return Value{}, fmt.Errorf("got %d parts of a %v, want %s", len(parts), t.Kind, [kinds]string{
		Date: "year, month and day", DateTime: "year, month and day, then perhaps hour, minute and second",
		Calendar: "a UDate and a UTime, or a UDT", Time: "hour, minute and perhaps second", Month: "year and month",
		Quarter: "year and quarter", Year: "the year", Week: "year and week", Period: "year and period",
	}[t.Kind])
}

func clockSeconds(hour, lastHour, minute int, second float64) (float64, error) {
	switch {
	case hour < 0 || hour > lastHour:
		return 0, fmt.Errorf("got the hour %d, want 0 to %d", hour, lastHour)
	case minute < 0 || minute > 59:
		return 0, fmt.Errorf("got the minute %d, want 0 to 59", minute)
	case second < 0 || second >= 60:
		return 0, fmt.Errorf("got the second %g, want 0 to 59", second)
	}
	return float64(hour*3600+minute*60) + second, nil
}
