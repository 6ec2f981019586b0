package mask

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/v4lang/v4lang/internal/lib/calendar"
)

// A Date is what a date mask shows: a day and a time on it.
type Date struct {
	Day      calendar.Day
	Calendar calendar.System // in which the day, month and year are counted
	Seconds  int64           // since midnight
	Nanos    int             // the fraction of a second
	Elapsed  bool            // the time is a length, whose hours do not roll into days
	Zone     int             // seconds east of Greenwich
	Week     int             // if not 0, shown in place of the day's week
	Period   int             // if not 0, shown in place of the day's month as the period
}

// A DateMask is a mask for dates and times, such as "www 0d-mmm-yyyy;no date".
type DateMask struct {
	fields   []dateField
	none     string
	fraction bool // some field shows the second's fraction, so seconds are not rounded
}

// A dateField is a run of one code letter or, if letter is 0, text to be copied.
type dateField struct {
	letter byte
	width  int
	zeros  bool
	text   string
}

const dateLetters = "dmMwWyjqkphHnNsSfFaAzZ"

// ParseDate reads a date mask. Any text is one.
func ParseDate(text string) *DateMask {
	m := &DateMask{}
	for text != "" {
		var f dateField
		afterZeros := strings.TrimLeft(text, "0")
		switch {
		case text[0] == ';':
			m.none = text[1:]
			return m
		case text[0] == '"':
			f.text, text = cutQuoted(text)
		case afterZeros != "" && strings.IndexByte(dateLetters, afterZeros[0]) >= 0:
			rest := strings.TrimLeft(afterZeros, afterZeros[:1])
			f = dateField{letter: afterZeros[0], width: len(text) - len(rest), zeros: text[0] == '0'}
			if hour := m.hourBefore(); hour != nil && text[:f.width] == "mm" {
				f.letter = 'n'
				f.zeros = true
				hour.zeros = true
			}
			m.fraction = m.fraction || f.letter|0x20 == 'f'
			text = rest
		default:
			_, size := utf8.DecodeRuneInString(text)
			f.text, text = text[:size], text[size:]
		}
		m.fields = append(m.fields, f)
	}
	return m
}

// hourBefore is the hour field, if the mask so far ends in one and a single other character.
func (m *DateMask) hourBefore() *dateField {
	n := len(m.fields)
	if n >= 2 && m.fields[n-2].letter|0x20 == 'h' && utf8.RuneCountInString(m.fields[n-1].text) == 1 {
		return &m.fields[n-2]
	}
	return nil
}

// cutQuoted takes text in double quotes from the front of s. Inside them \n is
// a new line, and a backslash protects any other character.
func cutQuoted(s string) (text, rest string) {
	var b strings.Builder
	for i := 1; i < len(s); i++ {
		c := s[i]
		if c == '"' {
			return b.String(), s[i+1:]
		}
		if c == '\\' && i+1 < len(s) {
			i++
			if s[i] == 'n' {
				c = '\n'
			} else {
				c = s[i]
			}
		}
		b.WriteByte(c)
	}
	return b.String(), ""
}

// None is the text for a date that is missing.
func (m *DateMask) None() string { return m.none }

// ShowsZone reports whether the mask uses [Date.Zone].
func (m *DateMask) ShowsZone() bool {
	return slices.ContainsFunc(m.fields, func(f dateField) bool { return f.letter|0x20 == 'z' })
}

// Format writes d through the mask.
func (m *DateMask) Format(d Date) string { return string(m.Append(make([]byte, 0, 32), d)) }

// Append is like Format, but adds the text to b.
func (m *DateMask) Append(b []byte, d Date) []byte {
	if !m.fraction && d.Nanos >= 5e8 {
		d.Seconds++
	}
	if !d.Elapsed {
		d.Day += calendar.Day(calendar.FloorDiv(d.Seconds, calendar.SecondsPerDay))
		d.Seconds = calendar.Mod(d.Seconds, calendar.SecondsPerDay)
	}
	year, month, day := d.Calendar.Date(d.Day)
	for _, f := range m.fields {
		switch f.letter {
		case 0:
			b = append(b, f.text...)
		case 'd':
			b = f.number(b, day)
		case 'm', 'M':
			b = f.numberOrName(b, month, d.Calendar.MonthName)
		case 'w', 'W':
			b = f.numberOrName(b, d.Day.Weekday(), weekdayName)
		case 'y':
			b = f.year(b, year)
		case 'j':
			b = f.number(b, d.Calendar.YearDay(d.Day))
		case 'q':
			_, civilMonth, _ := d.Day.Date()
			b = f.number(b, (civilMonth+2)/3)
		case 'k':
			b = f.number(b, cmp.Or(d.Week, d.Day.Week52()))
		case 'p':
			b = f.number(b, cmp.Or(d.Period, month))
		default:
			b = f.clock(b, d)
		}
	}
	return b
}

// clock writes one of the fields of the time of day.
func (f dateField) clock(b []byte, d Date) []byte {
	hour := int(d.Seconds / 3600)
	switch f.letter {
	case 'h':
		return f.number(b, hour)
	case 'H':
		return f.number(b, (hour+11)%12+1)
	case 'n', 'N':
		return f.number(b, int(d.Seconds/60%60))
	case 's', 'S':
		return f.number(b, int(d.Seconds%60))
	case 'f', 'F':
		digits := zeroFill(strconv.Itoa(d.Nanos), 9) + strings.Repeat("0", f.width)
		return append(b, digits[:f.width]...)
	case 'a':
		return append(b, [2]string{"am", "pm"}[hour%24/12]...)
	case 'A':
		return append(b, [2]string{"AM", "PM"}[hour%24/12]...)
	}
	sign, minutes := byte('+'), d.Zone/60
	if minutes < 0 {
		sign, minutes = '-', -minutes
	}
	return dateField{width: 4, zeros: true}.number(append(b, sign), minutes/60*100+minutes%60)
}

func (f dateField) number(b []byte, n int) []byte {
	var room [20]byte
	digits := strconv.AppendUint(room[:0], magnitude(int64(n)), 10)
	fill := byte(' ')
	if f.zeros {
		fill = '0'
	}
	if n < 0 {
		b = append(b, '-')
	}
	for range f.width - len(digits) {
		b = append(b, fill)
	}
	return append(b, digits...)
}

func (f dateField) year(b []byte, year int) []byte {
	if f.width <= 2 {
		f.width, year = 2, calendar.Mod(year, 100)
	}
	f.zeros = true
	return f.number(b, year)
}

func (f dateField) numberOrName(b []byte, n int, name func(n int, short bool) string) []byte {
	switch {
	case f.width <= 2:
		return f.number(b, n)
	case f.letter <= 'Z':
		return append(b, strings.ToUpper(name(n, f.width == 3))...)
	}
	return append(b, name(n, f.width == 3)...)
}

func weekdayName(weekday int, short bool) string {
	if short {
		return calendar.WeekdayName(weekday)[:3]
	}
	return calendar.WeekdayName(weekday)
}
