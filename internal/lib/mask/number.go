package mask

import (
	"cmp"
	"strconv"
	"strings"
	"unicode/utf8"
)

// Separators are a country's marks inside a number. The zero value writes 1,234,567.89.
type Separators struct {
	Group   string // between groups of digits; "," if empty
	Decimal string // before the decimals; "." if empty
	Lakh    bool   // after the lowest three digits, groups have two: 12,34,567
}

// group puts the group mark into a run of digits.
func (sep Separators) group(digits string) string {
	step := 3
	if sep.Lakh {
		step = 2
	}
	var b strings.Builder
	for i := range len(digits) {
		if left := len(digits) - i; i > 0 && left >= 3 && (left-3)%step == 0 {
			b.WriteString(cmp.Or(sep.Group, ","))
		}
		b.WriteByte(digits[i])
	}
	return b.String()
}

// A Section holds the options that one part of a number mask sets. A section is
// not a picture: a number always gets all the digits that it needs.
type Section struct {
	Front, Behind string // text around the number
	Zeros         int    // least width of the whole part, filled with zeros
	Decimals      int
	Grouped       bool   // digits are in groups
	Parens        bool   // a negative number is in parentheses, any other has a space after it
	Color         string // the name between [ and ]

	// These apply to exact numbers only, which they round to a whole number.
	Base    int  // 2, 8 or 16; 0 for decimal
	Upper   bool // hexadecimal digits are capitals
	Ordinal bool // 1st, 2nd…
	Words   bool // English words, and nothing else
}

// parseSection reads one section. If exact, the letters that are codes for
// integers are read as such, and otherwise as text.
func parseSection(text string, sep Separators, exact bool) Section {
	pointMark, groupMark := '.', ','
	if sep.Decimal == "," {
		pointMark, groupMark = groupMark, pointMark
	}
	var s Section
	var front, behind strings.Builder
	var sawDigit, sawPoint bool
	for text != "" {
		c, size := utf8.DecodeRuneInString(text)
		text = text[size:]
		if base := baseOf(c); exact && base != 0 {
			s.Base, s.Upper = base, c == 'X'
			c = '0'
		}
		switch {
		case c == '0' || c == '#':
			sawDigit = true
			if sawPoint {
				s.Decimals++
			} else if c == '0' {
				s.Zeros++
			}
		case c == pointMark || c == '!':
			sawPoint = true
		case c == groupMark || c == '_':
			s.Grouped = true
		case c == '(' || c == ')':
			s.Parens = true
		case c == '[' && strings.Contains(text, "]"):
			s.Color, text, _ = strings.Cut(text, "]")
		case exact && (c == 't' || c == 'h'):
			s.Ordinal = true
		case exact && c == 'w':
			s.Words = true
		case sawDigit:
			behind.WriteRune(c)
		default:
			front.WriteRune(c)
		}
	}
	s.Front, s.Behind = front.String(), behind.String()
	if s.Base != 0 || s.Ordinal || s.Words {
		s.Decimals = 0
	}
	return s
}

// baseOf returns the base that a code letter asks for, or 0.
func baseOf(c rune) int {
	switch c {
	case 'x', 'X':
		return 16
	case 'o':
		return 8
	case 'b':
		return 2
	}
	return 0
}

// format writes n. If signed, a negative number gets a minus sign.
func (s *Section) format(n Number, sep Separators, signed bool) string {
	whole, fraction := n.digits(s.Decimals)
	negative := n.negative() && (whole != "" || strings.Trim(fraction, "0") != "")
	minus := negative && signed && !s.Parens
	var ending string
	if s.Words || s.Base != 0 || s.Ordinal {
		i, _ := n.integer() // only exact numbers come here, and they always fit
		size := magnitude(i)
		switch {
		case s.Words:
			return spell(size, negative && signed)
		case s.Base != 0:
			if minus {
				size, minus = uint64(i), false
			}
			whole = strconv.FormatUint(size, s.Base)
			if s.Upper {
				whole = strings.ToUpper(whole)
			}
		default:
			whole, ending = cmp.Or(whole, "0"), ordinalEnding(size)
		}
	}
	if s.Grouped {
		whole = sep.group(whole)
	}
	text := zeroFill(whole, s.Zeros) + ending
	if fraction != "" {
		text += cmp.Or(sep.Decimal, ".") + fraction
	}
	switch {
	case minus:
		text = "-" + text
	case s.Parens && negative:
		text = "(" + text + ")"
	case s.Parens:
		text += " "
	}
	return s.Front + text + s.Behind
}

// A NumberMask is a mask for numbers, read and ready for use. It is safe for concurrent use.
type NumberMask struct {
	printf      *printfFormat // set if the mask is a C format; then nothing else is
	sep         Separators
	real, exact [2]Section // for positive and negative numbers
	hasNegative bool
	hasZero     bool
	zero        string
}

// ParseNumber reads a number mask. One that starts with % is a C format, as for
// [Printf], and only such a mask can be in error. Any other has up to three
// sections, "positive;negative;zero", the last of which is plain text.
func ParseNumber(text string, sep Separators) (*NumberMask, error) {
	if strings.HasPrefix(text, "%") {
		f, err := parsePrintf(text)
		if err != nil {
			return nil, err
		}
		return &NumberMask{printf: f}, nil
	}
	positive, rest, _ := strings.Cut(text, ";")
	negative, zero, hasZero := strings.Cut(rest, ";")
	m := &NumberMask{sep: sep, hasNegative: negative != "", hasZero: hasZero, zero: zero}
	for i, section := range [...]string{positive, negative} {
		m.real[i] = parseSection(section, sep, false)
		m.exact[i] = parseSection(section, sep, true)
	}
	return m, nil
}

// Format returns the text of n. It fails if n is not finite, or is too large for
// an integer conversion of a C format.
func (m *NumberMask) Format(n Number) (string, error) {
	switch {
	case m.printf != nil:
		return m.printf.format(n)
	case !n.finite():
		return "", errNotFinite
	case m.hasZero && n.zero():
		return m.zero, nil
	}
	s := m.section(n)
	if m.hasNegative && n.negative() && s != &m.sections(n)[1] {
		n = Int(0) // it rounded to zero in the negative section, so it must here too
	}
	return s.format(n, m.sep, !m.hasNegative), nil
}

// Color returns the color that the mask names for n, or "".
func (m *NumberMask) Color(n Number) string {
	if m.hasZero && n.zero() {
		return ""
	}
	return m.section(n).Color
}

// Sections returns the mask's sections as they apply to numbers of n's kind, for
// writers that translate masks: the positive one, then the negative one if there
// is one. It returns nil for a C format.
func (m *NumberMask) Sections(n Number) []Section {
	if m.printf != nil {
		return nil
	}
	both := *m.sections(n)
	if m.hasNegative {
		return both[:]
	}
	return both[:1]
}

// Zero returns the text that stands for zero, if the mask has a third section.
func (m *NumberMask) Zero() (text string, ok bool) { return m.zero, m.hasZero }

func (m *NumberMask) sections(n Number) *[2]Section {
	if n.isReal {
		return &m.real
	}
	return &m.exact
}

// section picks the section for n. A number that rounds to zero is not negative.
func (m *NumberMask) section(n Number) *Section {
	both := m.sections(n)
	if m.hasNegative && n.negative() && !n.roundsToZero(both[1].Decimals) {
		return &both[1]
	}
	return &both[0]
}
