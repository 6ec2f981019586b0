package value

import (
	"slices"
	"strconv"
	"strings"

	"github.com/v4lang/v4lang/internal/lib/calendar"
)

// Epoch is 31 December 1900, from which the offset of a full date counts.
const Epoch calendar.Day = 693960

// MaxOffset is the offset of 31 December 9999.
const MaxOffset = int64(calendar.MaxDay - Epoch)

// A Civil is a date in components. One that its source lacks is 0.
type Civil struct{ Year, Month, Day, Weekday int }

// widestDate is a Wednesday in September, which have the longest names.
var widestDate = Civil{2000, 9, 27, 3}

// CivilOf returns the components of a day.
func CivilOf(day calendar.Day) Civil {
	y, m, d := day.Date()
	return Civil{y, m, d, day.Weekday()}
}

// Start returns the first day that c covers, or false if there is no such day.
func (c Civil) Start() (calendar.Day, bool) {
	month, day := max(1, c.Month), max(1, c.Day)
	if !calendar.Valid(c.Year, month, day) {
		return 0, false
	}
	return calendar.Date(c.Year, month, day), true
}

// A style says how the name of a month or weekday is written.
type style struct{ named, full, mixed bool }

func (st style) write(name string) string {
	if !st.full {
		name = name[:3]
	}
	if st.mixed {
		return name
	}
	return strings.ToUpper(name)
}

// cutStyle reads T, t, TR or tr.
func cutStyle(s string) (style, string) {
	if s == "" || s[0]|0x20 != 't' {
		return style{}, s
	}
	if len(s) > 1 && s[1]|0x20 == 'r' {
		return style{true, true, s[0] == 't'}, s[2:]
	}
	return style{true, false, s[0] == 't'}, s[1:]
}

// cutDayName reads W, w, WR or wr, or W and a style.
func cutDayName(s string) (style, string) {
	if s == "" || s[0]|0x20 != 'w' {
		return style{}, s
	}
	if st, rest := cutStyle(s[1:]); st.named {
		st.mixed = st.mixed || s[0] == 'w'
		return st, rest
	}
	if len(s) > 1 && s[1]|0x20 == 'r' {
		return style{true, true, s[0] == 'w' || s[1] == 'r'}, s[2:]
	}
	return style{true, false, s[0] == 'w'}, s[1:]
}

// A dateLayout is the meaning of a format's date letters.
type dateLayout struct {
	parts     string // in order, of Y, M, D, Q, W and J, the day of the year
	fullYear  bool
	separator byte // 0 for the default
	month     style
	dayName   style
	nameFirst bool
	period    *dateLayout // what is shown of a full date, if only its year, quarter or month is
}

func parseDateLayout(s string) (*dateLayout, bool) {
	l := &dateLayout{}
	if full, part := s[:max(0, len(s)-1)], s[max(0, len(s)-1):]; full == "YYMD" && strings.Contains("yqm", part) {
		l, _ = parseDateLayout(full)
		l.period, _ = parseDateLayout("YY" + strings.TrimPrefix(strings.ToUpper(part), "Y"))
		return l, true
	}
	if s == "W" {
		l.parts = "W"
		return l, true
	}
	l.dayName, s = cutDayName(s)
	l.nameFirst = l.dayName.named
	for s != "" {
		switch {
		case strings.HasPrefix(s, "YY"):
			l.parts = l.parts + "Y"
			l.fullYear = true
			s = s[2:]
		case strings.HasPrefix(s, "JUL"):
			l.parts, s = strings.TrimSuffix(l.parts, "Y")+"YJ", s[3:]
		case strings.IndexByte("YMDQ", s[0]) >= 0:
			l.parts, s = l.parts+s[:1], s[1:]
		case strings.IndexByte("-./B|", s[0]) >= 0 && l.parts != "":
			l.separator, s = s[0], s[1:]
		case s[0]|0x20 == 't' && (l.has('M') || strings.HasPrefix(strings.TrimLeft(s, "TtRr"), "M")):
			l.month, s = cutStyle(s)
		case s[0]|0x20 == 'w' && !l.nameFirst:
			if l.dayName, s = cutDayName(s); s != "" {
				return nil, false
			}
		default:
			return nil, false
		}
	}
	if l.parts == "" {
		l.parts = "W"
		return l, l.dayName.named
	}
	sorted := []byte(l.parts)
	slices.Sort(sorted)
	switch string(sorted) {
	case "DMY", "JY":
		return l, true
	case "MY", "QY", "DM", "Y", "M", "D", "Q":
		return l, !l.dayName.named
	}
	return nil, false
}

func (l *dateLayout) has(part byte) bool { return strings.IndexByte(l.parts, part) >= 0 }

// perYear returns how many months or quarters a year has, if those are what the offset counts.
func (l *dateLayout) perYear() int64 {
	switch l.parts {
	case "YM", "MY":
		return 12
	case "YQ", "QY":
		return 4
	}
	return 0
}

func (l *dateLayout) isFull() bool { return len(l.parts) == 3 || l.has('J') }

// IsFullDate reports whether the values are offsets in days.
func (f Format) IsFullDate() bool { return f.Kind == Date && f.date.isFull() }

// IsOffset reports whether the values count days, months or quarters from 1900.
func (f Format) IsOffset() bool { return f.Kind == Date && len(f.date.parts) > 1 }

// SameUnit reports whether two date formats hold the same date as the same number.
func (f Format) SameUnit(g Format) bool {
	if f.IsOffset() && g.IsOffset() {
		return f.date.perYear() == g.date.perYear()
	}
	return f.date.parts == g.date.parts && f.date.fullYear == g.date.fullYear
}

// HasShortYear reports whether the format shows two digits of a year.
func (f Format) HasShortYear() bool { return f.date != nil && f.date.has('Y') && !f.date.fullYear }

// isShortYear reports whether the format is Y alone, whose 0 is a year.
func (f Format) isShortYear() bool { return f.Kind == Date && f.date.parts == "Y" && !f.date.fullYear }

func (l *dateLayout) width(part byte) int {
	switch {
	case part == 'Y' && l.fullYear:
		return 4
	case part == 'J':
		return 3
	case part == 'Q' || part == 'W':
		return 1
	}
	return 2
}

func (l *dateLayout) digits() (n int) {
	for _, part := range []byte(l.parts) {
		n += l.width(part)
	}
	return n
}

// number returns one part of c.
func (l *dateLayout) number(c Civil, part byte) int {
	switch part {
	case 'Y':
		if l.fullYear {
			return c.Year
		}
		return c.Year % 100
	case 'M':
		return max(1, c.Month)
	case 'Q':
		return (max(1, c.Month) + 2) / 3
	case 'D':
		return max(1, c.Day)
	}
	day, ok := c.Start()
	switch {
	case !ok:
		return c.Weekday
	case part == 'J':
		return day.YearDay()
	}
	return day.Weekday()
}

// pack returns the digits of c, in the layout's order.
func (l *dateLayout) pack(c Civil) (digits string) {
	for _, part := range []byte(l.parts) {
		digits += ZeroFill(strconv.Itoa(l.number(c, part)), l.width(part))
	}
	return digits
}

// unpack cuts digits into parts. The year may have two digits or four, whatever the layout says.
func (l *dateLayout) unpack(digits string) (pieces []string) {
	either := *l
	either.fullYear = false
	either.fullYear = len(digits) > either.digits()
	if len(digits) != either.digits() {
		return nil
	}
	pieces = make([]string, 0, len(l.parts))
	for _, part := range []byte(l.parts) {
		n := either.width(part)
		pieces, digits = append(pieces, digits[:n]), digits[n:]
	}
	return pieces
}

// assemble makes a date from the digits of each of parts, and checks it.
func (s *Settings) assemble(parts string, pieces []string, w Window) (c Civil, ok bool) {
	if len(pieces) != len(parts) {
		return c, false
	}
	yearDay := 0
	for i, piece := range pieces {
		n, rest := cutNumber(piece)
		if piece == "" || rest != "" || n == 0 && (parts[i] != 'Y' || len(piece) > 2) {
			return c, false
		}
		switch parts[i] {
		case 'Y':
			c.Year = n
			if len(piece) <= 2 {
				c.Year = s.FullYear(n, w)
			}
		case 'M':
			c.Month = n
		case 'Q':
			c.Month = min(n, 5)*3 - 2
		case 'D':
			c.Day = n
		case 'W':
			c.Weekday = n
		case 'J':
			yearDay = n
		}
	}
	checked := c
	if !strings.Contains(parts, "Y") {
		checked.Year = widestDate.Year
	}
	day, ok := checked.Start()
	if ok && yearDay > 0 {
		return CivilOf(day + calendar.Day(yearDay-1)), yearDay <= calendar.DaysInYear(c.Year)
	}
	return c, ok && c.Weekday <= 7
}

// Unpack reads the digits of a date whose parts stand in the order given, such as "MDY" or
// "YJ". Zeros are put in front as need be; with room for them the year has four digits.
func (s *Settings) Unpack(digits, parts string, w Window) (Civil, bool) {
	l := dateLayout{parts: parts}
	width := l.digits()
	if len(digits) > width && l.has('Y') {
		width += 2
	}
	return s.assemble(parts, l.unpack(ZeroFill(digits, width)), w)
}

// Pack is the inverse of Unpack.
func Pack(c Civil, parts string, fullYear bool) string {
	return (&dateLayout{parts: parts, fullYear: fullYear}).pack(c)
}

// Civil returns the components of a date, legacy date or date-time, or false if v is no date.
func (s *Settings) Civil(v Value, f Format) (Civil, bool) {
	switch {
	case v.IsMissing() || v.tag == noDate:
		return Civil{}, false
	case f.Kind == DateTime:
		return CivilOf(Moment(v.n).Day()), v.n != 0
	case f.IsLegacy() && v.IsText():
		return s.ParseDate(v.Trimmed(), f)
	case f.IsLegacy():
		return s.Unpack(strconv.FormatInt(v.Int(), 10), f.date.parts, f.Window)
	case !f.IsOffset():
		return s.assemble(f.date.parts, []string{ZeroFill(strconv.FormatInt(v.Int(), 10), f.date.digits())}, f.Window)
	}
	n := v.Int()
	if n == 0 || n > MaxOffset || n <= -int64(Epoch) {
		return Civil{}, false
	}
	perYear := f.date.perYear()
	if perYear == 0 {
		return CivilOf(Epoch + calendar.Day(n)), true
	}
	year := 1901 + calendar.FloorDiv(n-1, perYear)
	return Civil{Year: int(year), Month: int(calendar.Mod(n-1, perYear)*(12/perYear) + 1)}, 1 <= year && year <= 9999
}

// FromCivil returns c as a value of a date, legacy date or date-time format.
func (f Format) FromCivil(c Civil) Value {
	day, whole := c.Start()
	if f.Kind == DateTime {
		if !whole {
			return Value{}
		}
		return Midnight(day).Value()
	}
	l := f.date
	lacks := l.has('Y') || l.has('W') && c.Weekday == 0 || (l.has('M') || l.has('Q')) && c.Month == 0 || l.has('D') && c.Day == 0
	switch perYear := l.perYear(); {
	case !whole && lacks:
		return f.Zero()
	case f.IsText():
		return Padded(l.pack(c), f.Width)
	case !f.IsOffset():
		var n int64
		for _, part := range []byte(l.parts) {
			n = n*power10(uint8(l.width(part))) + int64(l.number(c, part))
		}
		return Int(n)
	case perYear > 0:
		return Int(int64(c.Year-1901)*perYear + int64(max(1, c.Month)-1)/(12/perYear) + 1)
	}
	return Int(day - Epoch)
}

// ShowsPeriod reports whether the format holds a full date, and shows only its year, quarter or month.
func (f Format) ShowsPeriod() bool { return f.date != nil && f.date.period != nil }
