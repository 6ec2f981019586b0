package calendar

import (
	"strings"
	"time"
)

// MonthName is the English name of month 1 to 12. Its first three letters are
// the short name.
func MonthName(month int) string { return time.Month(month).String() }

// WeekdayName is the English name of a weekday, 1 being Monday.
func WeekdayName(weekday int) string { return time.Weekday(Mod(weekday, 7)).String() }

// ParseMonth finds a month by its English name or the first three letters, in
// any case.
func ParseMonth(name string) (month int, ok bool) { return findName(name, 12, MonthName) }

// ParseWeekday finds a weekday by its English name or the first three letters,
// in any case.
func ParseWeekday(name string) (weekday int, ok bool) { return findName(name, 7, WeekdayName) }

func findName(name string, count int, nameOf func(int) string) (int, bool) {
	for i := 1; i <= count; i++ {
		full := nameOf(i)
		if strings.EqualFold(name, full) || strings.EqualFold(name, full[:3]) {
			return i, true
		}
	}
	return 0, false
}
