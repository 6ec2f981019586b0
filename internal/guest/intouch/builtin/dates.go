package builtin

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/v4lang/v4lang/internal/guest/intouch/datum"
	"github.com/v4lang/v4lang/internal/lib/calendar"
	"github.com/v4lang/v4lang/internal/sys/cputime"
)

// DayOne is 1 January 1600: INTOUCH's day 1, whose midnight is second 0.
const DayOne calendar.Day = 584023

func dateFunctions() []*Function {
	return []*Function{
		define("DATE$", "[day% [, style%]]", "A day number, today by default, as a date. The styles are 0 CCYYMMDD, 1 MMDDCCYY, 2 DDMMCCYY, 3 DD-Mon-CCYY and 4 Month D, CCYY.",
			"DATE$(DAYS('20240131') + 30, 3) → 01-Mar-2024", dateText),
		define("DAYS", "date$ [, style%]", "The day number of a date in a style of DATE$, or 0 if it is not one. Day 1 is 1 January 1600, and a year of two digits is 19yy.",
			"DAYS('16000201') → 32", integerOrError(dayNumber)),
		define("DAY$", "[day%]", "The weekday of a day number, today by default.", "DAY$(DAYS('20240704')) → Thursday", weekday),
		define("DATE", "", "Today as the number yyddd: the year in its century and the day of the year.", "", func(e *Env, _ args) (datum.Value, error) {
			now := e.Now()
			return datum.Int(now.Year()%100*1000 + now.YearDay()), nil
		}),
		define("FULLTIME$", "[seconds% [, style%]]", "Seconds since 1600, now by default, as a date in a style of DATE$ and a time.",
			"FULLTIME$(90061, 3) → 02-Jan-1600 01:01:01", fullTime),
		define("SECONDS", "time$", "The seconds since 1600 of [CC]YYMMDD HHMMSS or CCYYMMDD, or since midnight of HHMMSS or HHMM. Other text gives 0.",
			"SECONDS('0130') → 5400", func(_ *Env, a args) (datum.Value, error) { return datum.Float(float64(seconds(trim(a.str(0))))) }),
		define("TIME$", "[seconds%]", "The time now as HH:MM:SS, or seconds since midnight as HH:MM.", "TIME$(45000) → 12:30", timeText),
		define("TIME", "which%", "For 0, the seconds since midnight; 1, the processor time used, in tenths of a second; 2 and 5, the minutes and the seconds since the start.", "", clock),
	}
}

// A layout spells a date: Y is a year of two digits and C its century; M and D are
// the month and day in two digits; d is the day without a zero; m and n are the
// month's short and full names. Anything else stands for itself.
type layout string

// numberedLayout returns the layout of a style of DATE$.
func numberedLayout(style int) (layout, error) {
	layouts := [...]layout{"CYMD", "MDCY", "DMCY", "D-m-CY", "n d, CY"}
	if style < 0 || style >= len(layouts) {
		return "", illegal("got style %d, want 0 to 4", style)
	}
	return layouts[style], nil
}

// namedLayout returns the layout of a style of a mask's {DATE}, or "".
func namedLayout(name string) layout {
	switch name {
	case "YMD", "CYMD", "MDY", "MDCY", "DMY", "DMCY":
		return layout(name)
	case "DMONY", "DMONCY":
		return "D-m-" + layout(name[len("DMON"):])
	case "MONTHDY", "MONTHDCY":
		return "n d, " + layout(name[len("MONTHD"):])
	}
	return ""
}

func (l layout) format(d calendar.Day) string {
	year, month, day := d.Date()
	var out strings.Builder
	for _, c := range []byte(l) {
		if i := strings.IndexByte("CYMD", c); i >= 0 {
			fmt.Fprintf(&out, "%02d", [...]int{year / 100, year % 100, month, day}[i])
		} else if i := strings.IndexByte("dmn", c); i >= 0 {
			out.WriteString([...]string{strconv.Itoa(day), calendar.MonthName(month)[:3], calendar.MonthName(month)}[i])
		} else {
			out.WriteByte(c)
		}
	}
	return out.String()
}

// parse reads a real date that is spelled just as the layout says, but for the case
// of names and the zero of a day that stands apart.
func (l layout) parse(s string) (calendar.Day, bool) {
	parts := [...]int{19, 0, 0, 0} // century, year, month, day
	for at, c := range []byte(l) {
		n := 1
		switch part := strings.IndexByte("CYMDd", c); {
		case part >= 0:
			n = min(span(s, digits), 2)
			apart := c == 'd' || strings.HasPrefix(string(l[at:]), "D-")
			if n < 2 && !apart {
				return 0, false
			}
			parts[min(part, 3)], _ = strconv.Atoi(s[:n])
		case c == 'm' || c == 'n':
			n = span(s, letters)
			if c == 'n' || n == 3 {
				parts[2], _ = calendar.ParseMonth(s[:n])
			}
		case s == "" || s[0] != c:
			return 0, false
		}
		s = s[n:]
	}
	year := parts[0]*100 + parts[1]
	return calendar.Date(year, parts[2], parts[3]), s == "" && calendar.Valid(year, parts[2], parts[3])
}

// parseAnyYear is like parse for a layout with a century, which s may leave out.
func (l layout) parseAnyYear(s string) (calendar.Day, bool) {
	if d, ok := l.parse(s); ok {
		return d, true
	}
	return layout(strings.Replace(string(l), "C", "", 1)).parse(s)
}

const plainDate layout = "CYMD"

// parseClock reads HHMM or HHMMSS as seconds since midnight.
func parseClock(s string) (int, bool) {
	if len(s) != 4 && len(s) != 6 || !only(s, digits) {
		return 0, false
	}
	n, _ := strconv.Atoi((s + "00")[:6])
	hour := n / 10000
	minute := n / 100 % 100
	second := n % 100
	return hour*3600 + minute*60 + second, hour < 24 && minute < 60 && second < 60
}

// day returns the day that an optional first argument numbers.
func (a args) day(e *Env) (calendar.Day, error) {
	if len(a) == 0 {
		return calendar.FromTime(e.Now()), nil
	}
	return dayAfterOne(int64(a.int(0)) - 1)
}

func dayAfterOne(days int64) (calendar.Day, error) {
	if days < 0 || days > int64(calendar.MaxDay-DayOne) {
		return DayOne, illegal("the date is not in the years 1600 to 9999")
	}
	return DayOne + calendar.Day(days), nil
}

func dateText(e *Env, a args) (datum.Value, error) {
	day, dayErr := a.day(e)
	l, err := numberedLayout(a.intOr(1, 0))
	return datum.Str(l.format(day)), cmp.Or(dayErr, err)
}

func dayNumber(a args) (int, error) {
	l, err := numberedLayout(a.intOr(1, 0))
	if day, ok := l.parseAnyYear(trim(a.str(0))); ok && day >= DayOne {
		return int(day-DayOne) + 1, err
	}
	return 0, err
}

func weekday(e *Env, a args) (datum.Value, error) {
	day, err := a.day(e)
	return datum.Str(calendar.WeekdayName(day.Weekday())), err
}

func sinceMidnight(t time.Time) int64 { return int64(t.Hour()*3600 + t.Minute()*60 + t.Second()) }

func clockText(seconds int64, between string) string {
	s := calendar.Mod(seconds, calendar.SecondsPerDay)
	return fmt.Sprintf("%02d%s%02d%s%02d", s/3600, between, s/60%60, between, s%60)
}

func fullTime(e *Env, a args) (datum.Value, error) {
	now := e.Now()
	n := int64(calendar.FromTime(now)-DayOne)*calendar.SecondsPerDay + sinceMidnight(now)
	if len(a) > 0 {
		n = a[0].Int64()
	}
	day, dayErr := dayAfterOne(calendar.FloorDiv(n, calendar.SecondsPerDay))
	l, err := numberedLayout(a.intOr(1, 0))
	between := ""
	if a.intOr(1, 0) >= 3 {
		between = ":"
	}
	return datum.Str(l.format(day) + " " + clockText(n, between)), cmp.Or(dayErr, err)
}

func seconds(s string) int64 {
	date, clock, both := strings.Cut(s, " ")
	switch {
	case !both && len(s) == len("CCYYMMDD"):
		clock = "0000"
	case !both:
		date, clock = plainDate.format(DayOne), s
	}
	day, isDate := plainDate.parseAnyYear(date)
	n, isTime := parseClock(clock)
	if !isDate || !isTime || day < DayOne {
		return 0
	}
	return int64(day-DayOne)*calendar.SecondsPerDay + int64(n)
}

func timeText(e *Env, a args) (datum.Value, error) {
	if len(a) == 0 {
		return datum.Str(clockText(sinceMidnight(e.Now()), ":")), nil
	}
	return datum.Str(clockText(a[0].Int64(), ":")[:len("HH:MM")]), nil
}

func clock(e *Env, a args) (datum.Value, error) {
	now := e.Now()
	switch a.int(0) {
	case 0:
		return datum.Int(sinceMidnight(now)), nil
	case 1:
		return datum.Int(int64(cputime.Used() / (time.Second / 10))), nil
	case 2:
		return datum.Int(int64(now.Sub(e.Started) / time.Minute)), nil
	case 5:
		return datum.Float(math.Floor(now.Sub(e.Started).Seconds()*100) / 100)
	}
	return datum.Value{}, illegal("got %s, want 0, 1, 2 or 5", a[0])
}
