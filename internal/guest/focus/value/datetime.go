package value

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/v4lang/v4lang/internal/lib/calendar"
)

// A Moment is a date-time: microseconds since the start of calendar.Day 0. The Moment 0 is empty.
type Moment int64

// Lengths of time.
const (
	Microsecond Moment = 1
	Millisecond        = 1000 * Microsecond
	Second             = 1000 * Millisecond
	Minute             = 60 * Second
	Hour               = 60 * Minute
	Day                = 24 * Hour
)

// widestTime is 27 September 2000, at ten in the morning.
const widestTime = 730390*Day + 10*Hour

// Midnight returns the start of a day, or the empty Moment outside the years 1 to 9999.
func Midnight(day calendar.Day) Moment {
	if day < 1 || day > calendar.MaxDay {
		return 0
	}
	return Moment(day) * Day
}

// MomentOf returns what a clock shows at t, in t's own zone.
func MomentOf(t time.Time) Moment {
	h, m, s := t.Clock()
	return Midnight(calendar.FromTime(t)) + Moment(h)*Hour + Moment(m)*Minute + Moment(s)*Second + Moment(t.Nanosecond()/1000)
}

// Value returns m as a Value, which is empty outside the years 1 to 9999.
func (m Moment) Value() Value {
	if Midnight(m.Day()) == 0 {
		return Value{}
	}
	return Int(m)
}

// Day returns the date of m.
func (m Moment) Day() calendar.Day { return calendar.Day(m / Day) }

// Time returns m as a time in UTC.
func (m Moment) Time() time.Time {
	return m.Day().Time().Add(time.Duration(m%Day) * time.Microsecond)
}

// digits returns the first n of the twenty digits of m.
func (m Moment) digits(n int) string {
	if m == 0 {
		return ""
	}
	return fmt.Sprintf("%s%06d", m.Time().Format("20060102150405"), m%Second)[:n]
}

// A timeLayout is the meaning of what follows the H of a date-time format.
type timeLayout struct {
	digits    int      // of Hn
	date      []string // in order, of Y YY M Mt MT D d, each perhaps with a comma after it
	separator string
	units     string // a run of timeUnits
	twelve    byte   // A, a, B, b or 0
}

const timeUnits = "HISsm"

func parseTimeLayout(s string) (*timeLayout, bool) {
	l := &timeLayout{separator: "/"}
	if digitCount(s) > 0 {
		l.digits, s = cutNumber(s)
		return l, s == "" && 1 <= l.digits && l.digits <= 20
	}
	cut := func(options ...string) string {
		for _, option := range options {
			if rest, ok := strings.CutPrefix(s, option); ok {
				s = rest
				return option
			}
		}
		return ""
	}
	for len(l.date) < 3 {
		part := cut("YY", "Y", "MT", "Mt", "M", "D", "d")
		if part == "" {
			break
		}
		if part == "MT" || part == "Mt" {
			l.separator = " "
		}
		if cut("k") != "" {
			part += ","
		}
		l.date = append(l.date, part)
	}
	if len(l.date) > 0 {
		if separator := cut("/", "-", ".", "B", "N"); separator != "" {
			l.separator = strings.NewReplacer("B", " ", "N", "").Replace(separator)
		}
	}
	units := s[:len(s)-len(strings.TrimLeft(s, timeUnits))]
	s = s[len(units):]
	if units != "" {
		l.units = units
		if len(l.date) > 0 {
			l.units = timeUnits[:1+strings.IndexByte(timeUnits, units[len(units)-1])]
		}
		if twelve := cut("A", "a", "B", "b"); twelve != "" {
			l.twelve = twelve[0]
		}
	}
	return l, s == "" && strings.Contains(timeUnits, units) && len(l.date)+len(units) > 0
}

func (l *timeLayout) showsMicroseconds() bool {
	return l.digits > 17 || strings.HasSuffix(l.units, "m")
}

// ShowsTime reports whether a date-time format shows a time of day.
func (f Format) ShowsTime() bool { return f.time.units != "" || f.time.digits > 8 }

func (l *timeLayout) show(m Moment) string {
	if m == 0 || l.digits > 0 {
		return m.digits(l.digits)
	}
	t := m.Time()
	var date []string
	for _, part := range l.date {
		part, comma := strings.CutSuffix(part, ",")
		shown := t.Format(dateReference(part))
		if comma {
			shown += ","
		}
		date = append(date, shown)
	}
	switch {
	case l.units == "":
		return strings.Join(date, l.separator)
	case len(date) == 0:
		return l.showTime(m)
	}
	return strings.Join(date, l.separator) + " " + l.showTime(m)
}

// dateReference returns a part of a date-time format as the time package writes it.
func dateReference(part string) string {
	switch part {
	case "YY":
		return "2006"
	case "Y":
		return "06"
	case "MT":
		return "January"
	case "Mt":
		return "Jan"
	case "M":
		return "01"
	case "d":
		return "_2"
	}
	return "02"
}

func (l *timeLayout) showTime(m Moment) string {
	hour, half := m%Day/Hour, "AM"
	if hour >= 12 {
		half = "PM"
	}
	hourForm := "%02d"
	if l.twelve != 0 {
		hour = (hour+11)%12 + 1
		if len(l.date) > 0 {
			hourForm = "%2d"
		}
	}
	pieces := []string{
		fmt.Sprintf(hourForm, hour),
		fmt.Sprintf(":%02d", m%Hour/Minute),
		fmt.Sprintf(":%02d", m%Minute/Second),
		fmt.Sprintf(".%03d", m%Second/Millisecond),
		fmt.Sprintf("%03d", m%Millisecond),
	}
	first := strings.Index(timeUnits, l.units)
	shown := strings.TrimLeft(strings.Join(pieces[first:first+len(l.units)], ""), ":.")
	if l.twelve|0x20 == 'b' {
		shown += " "
	}
	switch l.twelve {
	case 'A', 'B':
		shown += half
	case 'a', 'b':
		shown += strings.ToLower(half)
	}
	return shown
}

// ParseMoment reads a date, a time, or both in either order.
func (s *Settings) ParseMoment(text string, w Window) (Moment, bool) {
	fields := strings.Fields(text)
	for i, field := range fields { // the T of ISO 8601
		if t := strings.IndexAny(field, "Tt"); t > 0 && digitCount(field[t-1:]) > 0 && digitCount(field[t+1:]) > 0 {
			fields = slices.Replace(fields, i, i+1, field[:t], field[t+1:])
			break
		}
	}
	var clock Moment
	day, ok := Epoch, len(fields) > 0
	if i := slices.IndexFunc(fields, func(field string) bool { return strings.Contains(field, ":") }); i >= 0 {
		clock, ok = parseClock(fields[i])
		if i > 0 && i == len(fields)-2 && isZone(fields[i+1]) {
			fields = fields[:i+1]
		}
		ok = ok && (i == 0 || i == len(fields)-1)
		fields = slices.Delete(fields, i, i+1)
	} else if len(fields) == 1 && len(fields[0]) > 8 && digitCount(fields[0]) == len(fields[0]) {
		digits := fields[0] + strings.Repeat("0", max(0, 20-len(fields[0])))
		clock, ok = parseClock(digits[8:10] + ":" + digits[10:12] + ":" + digits[12:14] + "." + digits[14:])
		fields[0], ok = digits[:8], ok && len(digits) == 20
	}
	if ok && len(fields) > 0 {
		var c Civil
		if c, ok = s.momentDate(strings.Join(fields, " "), w); ok {
			day, ok = c.Start()
		}
	}
	if !ok {
		return 0, false
	}
	return Midnight(day) + clock, true
}

func (s *Settings) momentDate(text string, w Window) (Civil, bool) {
	words, _ := dateWords(text)
	order := cmp.Or(s.DateOrder, "MDY")
	for i, word := range words {
		if month, ok := parseMonth(word); ok {
			return s.namedDate("M", strconv.Itoa(month), slices.Delete(words, i, i+1), order, w)
		}
	}
	switch {
	case len(words) == 1 && len(words[0]) == 4:
		return s.assemble("Y", words, w)
	case len(words) == 1:
		return s.assemble("YMD", (&dateLayout{parts: "YMD"}).unpack(words[0]), w)
	}
	if i := slices.IndexFunc(words, func(word string) bool { return len(word) == 4 }); 0 <= i && i < 3 {
		others := strings.Replace(order, "Y", "", 1)
		order = others[:i] + "Y" + others[i:]
	}
	return s.assemble(order, words, w)
}

func isZone(s string) bool {
	return strings.EqualFold(s, "Z") || len(s) > 1 && (s[0] == '+' || s[0] == '-') && strings.Trim(s[1:], "0123456789:") == ""
}

// parseClock reads h:mm[:ss[.fraction]][AM], and passes over a zone.
func parseClock(text string) (Moment, bool) {
	if i := strings.IndexAny(text, "Zz+-"); i >= 0 && isZone(text[i:]) {
		text = text[:i]
	}
	half := ""
	if i := strings.IndexAny(text, "AaPp"); i >= 0 {
		text, half = text[:i], strings.ToUpper(strings.ReplaceAll(text[i:], ".", ""))
	}
	text, fraction, hasFraction := strings.Cut(strings.Replace(text, ",", ".", 1), ".")
	pieces := strings.Split(text, ":")
	if len(pieces) < 2 || len(pieces) > 4 || hasFraction && len(pieces) != 3 || digitCount(fraction) < len(fraction) {
		return 0, false
	}
	microseconds, _ := cutNumber((fraction + "000000")[:6])
	clock := Moment(microseconds)
	units := []Moment{Day, Hour, Minute, Second, Millisecond}
	for i, piece := range pieces {
		n, rest := cutNumber(piece)
		if piece == "" || rest != "" || Moment(n) >= units[i]/units[i+1] {
			return 0, false
		}
		clock += Moment(n) * units[i+1]
	}
	switch half {
	case "AM":
		return clock % (12 * Hour), clock < 13*Hour
	case "PM":
		return clock%(12*Hour) + 12*Hour, true
	}
	return clock, half == ""
}
