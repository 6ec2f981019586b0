package value

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"github.com/v4lang/v4lang/internal/lib/encoding"
)

// currencies has the symbol for each letter that may follow ! in a format.
var currencies = map[byte]string{'D': "$", 'E': "€", 'L': "£", 'Y': "¥"}

// Currency returns the symbol that the options M and N show.
func (f Format) Currency() string { return cmp.Or(f.currency, "$") }

// withMarks puts the marks that SET CDN has chosen in place of a number's point and commas.
func (s *Settings) withMarks(shown string) string {
	if s.Marks == "" {
		return shown
	}
	return strings.NewReplacer(".", s.Marks[:1], ",", s.Marks[1:]).Replace(shown)
}

// Has reports whether a numeric format has one of the options.
func (f Format) Has(options string) bool { return strings.ContainsAny(f.options, options) }

// Commas reports whether a numeric format groups its digits.
func (f Format) Commas() bool { return (f.Kind == Double || f.Has("CMN")) && !f.Has("cLE") }

func (f Format) numberWidth() int {
	width := f.Width
	if whole := f.Width - f.Decimals - min(1, f.Decimals); f.Commas() && whole > 0 {
		width += (whole - 1) / 3
	}
	if f.Has("MN") {
		width += len(f.Currency())
	}
	if f.Has("%pakmb") {
		width++
	}
	if f.Has("BR-") {
		before, after := f.Signs(true)
		width += len(before) + len(after)
	}
	return width
}

// Signs returns what stands around the digits of a number to show its sign.
func (f Format) Signs(negative bool) (before, after string) {
	switch {
	case f.Has("B"):
		before, after = "(", ")"
	case f.Has("R"):
		after = " CR"
	case f.Has("-"):
		after = "-"
	default:
		before = "-"
	}
	if negative {
		return before, after
	}
	return "", strings.Repeat(" ", len(after))
}

// Rounded returns a number rounded to the format's decimals, half away from zero.
func (f Format) Rounded(v Value) encoding.Decimal {
	if f.Kind == Single && v.IsReal() && v.Float() == float64(float32(v.Float())) {
		// 2.675 must round as it is written, and not as the double that widens it.
		if d := shortest(v.Float(), 32); d.Places() > f.Decimals {
			return d.Round(f.Decimals)
		}
	}
	return v.Decimal().Round(f.Decimals)
}

// digits returns the rounded size of v, without options.
func (s *Settings) digits(v Value, f Format) (digits string, negative bool) {
	d := f.Rounded(v)
	digits, fraction := d.Digits()
	if s.CentZero || f.Decimals == 0 {
		digits = cmp.Or(digits, "0")
	}
	if f.Decimals > 0 {
		digits += "." + fraction + strings.Repeat("0", f.Decimals-len(fraction))
	}
	return digits, d.Sign() < 0
}

// scientific returns the size of v in the form 0.12345D+04.
func scientific(v Value, places int) (digits string, negative bool) {
	d, exponent := v.Decimal(), 0
	for range 2 { // rounding may carry into a new digit
		whole, fraction := d.Digits()
		shift := len(whole)
		if whole == "" && d.Sign() != 0 {
			shift = len(strings.TrimLeft(fraction, "0")) - len(fraction)
		}
		d, exponent = d.Shift(-shift).Round(places), exponent+shift
	}
	_, fraction := d.Digits()
	return fmt.Sprintf("0.%s%sD%+03d", fraction, strings.Repeat("0", places-len(fraction)), exponent), d.Sign() < 0
}

func group(digits string) string {
	end := strings.IndexByte(digits+".", '.')
	for at := end - 3; at > 0; at -= 3 {
		digits = digits[:at] + "," + digits[at:]
	}
	return digits
}

// Scaled returns the number that a format shows for v, and the unit that follows it.
func (f Format) Scaled(v Value) (Value, string) {
	switch {
	case f.Has("p"):
		return Exact(v.Decimal().Shift(2)), "%"
	case f.Has("%"):
		return v, "%"
	}
	for i, option := range []string{"b", "m", "k"} {
		if power := 9 - 3*i; f.Has(option) || f.Has("a") && math.Abs(v.Float()) >= math.Pow10(power) {
			return Exact(v.Decimal().Shift(-power)), strings.ToUpper(option)
		}
	}
	return v, ""
}

func (s *Settings) showNumber(v Value, f Format) string {
	if f.Width == 0 {
		return v.String()
	}
	v, unit := f.Scaled(v)
	digits, negative := s.digits(v, f)
	if f.Has("E") {
		digits, negative = scientific(v, max(1, f.Decimals))
	}
	if f.Has("S") && strings.Trim(digits, "0.D+") == "" {
		return ""
	}
	before, after := f.Signs(negative)
	switch {
	case f.Commas():
		digits = group(digits)
	case f.Has("L") && before == "-":
		digits = ZeroFill(digits, f.Width-1)
	case f.Has("L"):
		digits = ZeroFill(digits, f.Width)
	}
	digits += unit
	if f.Has("M") && !f.Has("N") {
		digits = f.Currency() + digits
	}
	shown, width := before+digits+after, f.numberWidth()
	if f.Has("N") {
		shown = f.Currency() + Justify(shown, width-len(f.Currency()), true)
	}
	if len(shown) > width {
		return strings.Repeat("*", width)
	}
	return shown
}
