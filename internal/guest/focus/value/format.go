package value

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/v4lang/v4lang/internal/lib/limits"
)

// maxWidth is the most positions that a numeric format has.
const maxWidth = 255

// A Kind is the type that a format gives its values.
type Kind uint8

const (
	Double   Kind = iota // Dn.m
	Single               // Fn.m
	Integer              // In
	Packed               // Pn.m
	Alpha                // An
	Varying              // AnV and A0
	Date                 // an offset, or one component of a date
	DateTime             // microseconds since the start of calendar.Day 0; 0 is the empty value
)

// A Format is the type and the look of a field.
//
// The zero Format is that of a computed number, and Format{Kind: Varying} that
// of computed text. They have no width, and assigning to them changes nothing.
type Format struct {
	Kind     Kind
	Width    int // n
	Decimals int // m
	Window   Window

	spelling string
	options  string      // of a number
	currency string      // the symbol of the option M or N, if it is not $
	date     *dateLayout // of a date or legacy date
	time     *timeLayout
}

// A Window places two-digit years. Each part that is not set is taken from the Settings.
type Window struct {
	Century, Threshold       int
	HasCentury, HasThreshold bool
}

// Set gives the window the text of a DEFCENT or YRTHRESH parameter.
func (w *Window) Set(parameter, text string) error {
	n, err := strconv.Atoi(text)
	switch {
	case parameter == "DEFCENT" && err == nil && 0 <= n && n <= 99:
		w.Century, w.HasCentury = n, true
	case parameter == "YRTHRESH" && err == nil && -99 <= n && n <= 99:
		w.Threshold, w.HasThreshold = n, true
	default:
		return fmt.Errorf("%s is %q, want a number of two digits", parameter, text)
	}
	return nil
}

// Settings are the SET parameters that bear on values. The zero Settings are the defaults.
type Settings struct {
	Window    Window
	CentZero  bool
	NoData    *string          // what a missing value shows; nil for a dot
	Marks     string           // the point and the mark between thousands, if they are not ".,"
	DateOrder string           // of date-time input: MDY if empty, DMY, YMD or MYD
	Clock     func() time.Time // time.Now if nil
}

// Now returns the local time.
func (s *Settings) Now() time.Time {
	if s.Clock != nil {
		return s.Clock()
	}
	return time.Now()
}

// FullYear places the two-digit year yy in a field's window.
func (s *Settings) FullYear(yy int, field Window) int {
	century, threshold := 19, s.Window.Threshold
	if field.HasCentury {
		century = field.Century
	} else if s.Window.HasCentury {
		century = s.Window.Century
	}
	if field.HasThreshold {
		threshold = field.Threshold
	}
	if threshold < 0 {
		first := s.Now().Year() + threshold
		century, threshold = first/100, first%100
	}
	if yy < threshold {
		century++
	}
	return century*100 + yy
}

// MustFormat is ParseFormat for a spelling that is known to be right.
func MustFormat(spelling string) Format {
	f, err := ParseFormat(spelling)
	if err != nil {
		panic(err)
	}
	return f
}

// ParseFormat reads a format such as A10, D12.2M, I6YMD, MtDYY or HYYMDS.
func ParseFormat(spelling string) (Format, error) {
	spelling = strings.Trim(spelling, " ")
	f, ok := parseFormat(spelling)
	if !ok && spelling == strings.ToLower(spelling) {
		f, ok = parseFormat(strings.ToUpper(spelling))
	}
	if !ok {
		return Format{}, fmt.Errorf("%.40q is not a supported format; want one such as A10, I5, D12.2, P9.2, I6YMD, YYMD or HYYMDS", spelling)
	}
	return f, nil
}

func parseFormat(spelling string) (f Format, ok bool) {
	if spelling == "" {
		return f, false
	}
	f.spelling = spelling
	letter, rest := spelling[0]&^0x20, spelling[1:]
	switch {
	case spelling == "STRING" || strings.HasPrefix(spelling, "TX") && digitCount(spelling[2:]) == len(spelling[2:]):
		f.Kind = Varying
		return f, true
	case letter == 'H':
		f.Kind = DateTime
		f.time, ok = parseTimeLayout(rest)
		return f, ok
	case digitCount(rest) == 0:
		f.Kind = Date
		f.date, ok = parseDateLayout(spelling)
		return f, ok && (len(f.date.parts) == 1 || f.date.has('Y'))
	}
	f.Width, rest = cutNumber(rest)
	if letter == 'A' {
		f.Kind = Alpha
		if strings.EqualFold(rest, "V") || f.Width == 0 && rest == "" {
			f.Kind, rest = Varying, ""
		}
		return f, f.Width <= limits.Line && (rest == "" || f.setLegacy(rest))
	}
	kind := strings.IndexByte("DFIP", letter)
	if kind < 0 {
		return f, false
	}
	f.Kind = Kind(kind)
	if decimals, found := strings.CutPrefix(rest, "."); found {
		f.Decimals, rest = cutNumber(decimals)
	}
	if f.Width == 0 || f.Width > maxWidth || f.Decimals > f.Width || f.Kind == Integer && f.Decimals > 0 {
		return f, false
	}
	if strings.ContainsAny(rest, "YDTt") {
		return f, f.Kind >= Integer && f.Decimals == 0 && f.setLegacy(rest)
	}
	if before, after, found := strings.Cut(rest, "!"); found && after != "" {
		symbol, floats := currencies[after[0]&^0x20], "M"
		if after[0] >= 'a' {
			floats = "N"
		}
		if symbol == "" {
			return f, false
		}
		f.currency, rest = symbol, before+floats+after[1:]
	}
	f.options = strings.Replace(rest, ":C", "M", 1)
	known := "CcMNBR-%LSE"
	if spelling[0] == letter { // in a format that is all in lower case, these are capitals
		known += "pakmb"
	}
	return f, strings.Trim(f.options, known) == ""
}

func (f *Format) setLegacy(letters string) bool {
	layout, ok := parseDateLayout(letters)
	if !ok || layout.has('Q') || layout.has('W') || layout.dayName != (style{}) {
		return false
	}
	if layout.has('Y') && f.Width >= layout.digits()+2 {
		layout.fullYear = true
	} else if f.Width < layout.digits() {
		layout.fullYear = false
	}
	f.date = layout
	return f.Width >= layout.digits()
}

func digitCount(s string) (n int) {
	for n < len(s) && '0' <= s[n] && s[n] <= '9' {
		n++
	}
	return n
}

// cutNumber splits the digits off the start of s. Too many give a very large number.
func cutNumber(s string) (int, string) {
	k := digitCount(s)
	n, _ := strconv.Atoi(s[:k])
	return n, s[k:]
}

// String returns the format as it was written.
func (f Format) String() string { return cmp.Or(f.spelling, f.Noun()) }

// Noun names the type in a message.
func (f Format) Noun() string {
	switch {
	case f.IsText():
		return "text"
	case f.Kind == Date:
		return "a date"
	case f.Kind == DateTime:
		return "a date-time"
	}
	return "a number"
}

// IsText reports whether the values are text, as those of an A legacy date are.
func (f Format) IsText() bool { return f.Kind == Alpha || f.Kind == Varying }

// IsNumber reports whether the values are numbers, as those of an I or P legacy date are.
func (f Format) IsNumber() bool { return f.Kind <= Packed }

// IsLegacy reports whether the values are the digits of a date.
func (f Format) IsLegacy() bool { return f.date != nil && f.Kind != Date }

// Summable reports whether adding the values up has a meaning.
func (f Format) Summable() bool { return f.IsNumber() && f.date == nil }

// Zero returns the format's blank or 0.
func (f Format) Zero() Value {
	switch {
	case f.Kind == Alpha:
		return Padded("", f.Width)
	case f.Kind == Varying:
		return Text("")
	case f.isShortYear():
		return Value{tag: noDate}
	}
	return Value{}
}

// DisplayWidth returns the number of bytes that Display gives.
func (f Format) DisplayWidth() int {
	switch {
	case f.date != nil:
		return len(f.date.show(widestDate, f.IsLegacy()))
	case f.time != nil:
		return len(f.time.show(widestTime))
	case f.IsText():
		return f.Width
	}
	return f.numberWidth()
}

// Display returns v as a report shows it, in the format's display width.
func (s *Settings) Display(v Value, f Format) string {
	shown := "."
	switch {
	case v.IsMissing() && s.NoData != nil:
		shown = *s.NoData
	case v.IsMissing():
	case f.date != nil:
		shown = s.showDate(v, f)
	case f.time != nil:
		shown = f.time.show(Moment(v.n))
	case f.IsText():
		shown = v.String()
	default:
		shown = s.withMarks(s.showNumber(v, f))
	}
	return Justify(shown, f.DisplayWidth(), f.IsNumber())
}

// Justify pads s with blanks to a width in bytes.
func Justify(s string, width int, right bool) string {
	blanks := strings.Repeat(" ", max(0, width-len(s)))
	if right {
		return blanks + s
	}
	return s + blanks
}

// Plain returns v as a data file holds it: text without trailing blanks, a number
// rounded and without options, a date as its digits, and nothing if v is missing.
func (s *Settings) Plain(v Value, f Format) string {
	switch {
	case v.IsMissing():
		return ""
	case f.IsText():
		return v.Trimmed()
	case f.IsLegacy():
		return ZeroFill(v.String(), f.Width)
	case f.Kind == Date:
		if c, ok := s.Civil(v, f); ok {
			return f.date.pack(c)
		}
		return ""
	case f.Kind == DateTime:
		return Moment(v.n).digits(f.PlainWidth())
	}
	digits, negative := s.digits(v, f)
	if negative {
		return "-" + digits
	}
	return digits
}

// PlainWidth returns the room that Plain's text has in a fixed-width line.
func (f Format) PlainWidth() int {
	switch {
	case f.Kind == Date:
		return f.date.digits()
	case f.Kind == DateTime && f.time.showsMicroseconds():
		return 20
	case f.Kind == DateTime:
		return 17
	}
	return f.Width
}

// ZeroFill puts zeros before digits up to a width.
func ZeroFill(digits string, width int) string {
	return strings.Repeat("0", max(0, width-len(digits))) + digits
}
