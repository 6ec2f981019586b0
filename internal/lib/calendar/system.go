package calendar

import (
	"fmt"
	"strings"
)

// A System is a way of naming days by year, month and day.
type System uint8

// The calendars. In ISO the week stands for the month, and the weekday for the day.
const (
	Gregorian System = iota
	Julian
	ISO
	Hebrew
	Islamic
)

var systemNames = [...]string{"Gregorian", "Julian", "ISO", "Hebrew", "Islamic"}

func (s System) String() string { return systemNames[s] }

// ParseSystem finds a calendar by its name, in any case.
func ParseSystem(name string) (System, bool) {
	for s, known := range systemNames {
		if strings.EqualFold(name, known) {
			return System(s), true
		}
	}
	return 0, false
}

// Day is the day with the given parts in s, and whether there is one from
// 1 January 0001 to [MaxDay].
func (s System) Day(year, month, day int) (Day, bool) {
	if s == Gregorian {
		return Date(year, month, day), Valid(year, month, day)
	}
	if year < 1 || year > 20000 || month < 1 || month > 53 || day < 1 || day > 31 {
		return 0, false
	}
	d := s.count(year, month, day)
	y, m, dd := s.Date(d)
	return d, y == year && m == month && dd == day && d >= 1 && d <= MaxDay
}

// count is Day without its checks.
func (s System) count(year, month, day int) Day {
	switch s {
	case Julian:
		y, m := NormalMonth(year, month-2)
		return Day(365*y + FloorDiv(y, 4) + (153*(m-1)+2)/5 + day - 308)
	case ISO:
		return Date(year, 1, 4).OnOrBefore(1) + Day(7*(month-1)+day-1)
	case Hebrew:
		return hebrewDay(year, month, day)
	case Islamic:
		return islamicEpoch + Day(354*(year-1)+FloorDiv(3+11*year, 30)+29*(month-1)+month/2+day-1)
	}
	return Date(year, month, day)
}

const islamicEpoch Day = 227015 // 16 July 622, Julian

// Date gives the parts of d in s.
func (s System) Date(d Day) (year, month, day int) {
	switch s {
	case Julian:
		year = int(FloorDiv(4*(d+1)+1464, 1461))
	case Islamic:
		year = int(FloorDiv(30*(d-islamicEpoch)+10646, 10631))
	case ISO:
		year, month = d.ISOWeek()
		return year, month, d.Weekday()
	case Hebrew:
		return hebrewDate(d)
	default:
		return d.Date()
	}
	month = 12
	for s.count(year, month, 1) > d {
		month--
	}
	return year, month, int(d-s.count(year, month, 1)) + 1
}

// YearDay is the day of the year in s, from 1.
func (s System) YearDay(d Day) int {
	year, _, _ := s.Date(d)
	if s == Hebrew {
		return int(d-hebrewNewYear(year)) + 1
	}
	return int(d-s.count(year, 1, 1)) + 1
}

var (
	hebrewMonths = [...]string{"Nisan", "Iyar", "Sivan", "Tammuz", "Av", "Elul", "Tishri", "Heshvan", "Kislev",
		"Tevet", "Shevat", "Adar", "Adar II"}
	islamicMonths = [...]string{"Muharram", "Safar", "Rabi I", "Rabi II", "Jumada I", "Jumada II", "Rajab", "Shaban",
		"Ramadan", "Shawwal", "Dhu al-Qada", "Dhu al-Hijja"}
)

// MonthName is the name of a month of s. Only English names have a short form.
func (s System) MonthName(month int, short bool) string {
	switch {
	case s == Hebrew:
		return hebrewMonths[month-1]
	case s == Islamic:
		return islamicMonths[month-1]
	case s == ISO:
		return fmt.Sprintf("W%02d", month)
	case short:
		return MonthName(month)[:3]
	}
	return MonthName(month)
}

// cutMonthName takes the longest name of a month of s from the front of text.
func (s System) cutMonthName(text string) (month int, rest string, ok bool) {
	var names []string
	switch s {
	case Hebrew:
		names = hebrewMonths[:]
	case Islamic:
		names = islamicMonths[:]
	case ISO:
		if text == "" || text[0]|0x20 != 'w' {
			return 0, text, false
		}
		week, digits, rest := CutNumber(text[1:])
		return week, rest, digits > 0
	default:
		word, rest := CutWord(text)
		month, ok = ParseMonth(word)
		return month, rest, ok
	}
	for m := len(names); m >= 1; m-- { // "Adar II" comes after "Adar"
		if n := len(names[m-1]); len(text) >= n && strings.EqualFold(text[:n], names[m-1]) {
			return m, text[n:], true
		}
	}
	return 0, text, false
}
