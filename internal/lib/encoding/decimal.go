package encoding

import (
	"cmp"
	"math"
	"strconv"
	"strings"
)

// A Decimal is an exact decimal number of any length: a whole coefficient times
// a power of ten. The zero value is 0. One of up to 19 digits takes no allocation.
// Compare two with [Decimal.Cmp], as 1.0 and 1 differ under ==.
type Decimal struct {
	small uint64 // the coefficient, if long is empty
	long  string // the digits of a coefficient too large for small; the first is not 0
	exp   int
	neg   bool // never set for zero
}

const (
	smallDigits = 19    // any number of this many digits fits a uint64
	maxExponent = 99999 // bounds the zeros that text such as 1E999999999 could ask for
)

// FromInt returns n as a Decimal.
func FromInt(n int64) Decimal {
	if n < 0 {
		return Decimal{small: -uint64(n), neg: true}
	}
	return Decimal{small: uint64(n)}
}

// FromFloat returns the decimal that the finite number f stands for: f rounded to
// 15 significant digits, so that 2.675 is 2.675 and not the binary fraction just
// below it. A whole number that a float64 holds exactly keeps all its digits.
func FromFloat(f float64) Decimal {
	if f == math.Trunc(f) && math.Abs(f) <= 1<<53 {
		return FromInt(int64(f))
	}
	d, _ := ParseDecimal(strconv.FormatFloat(f, 'e', 14, 64))
	return d.Reduce()
}

// ParseDecimal reads an optional sign, digits with an optional point, and an
// optional exponent. Anything else, a blank too, is ErrInvalid.
func ParseDecimal(s string) (Decimal, error) {
	neg := false
	if s != "" && (s[0] == '-' || s[0] == '+') {
		neg, s = s[0] == '-', s[1:]
	}
	var buf [40]byte
	digits := buf[:0]
	exp := 0
	point := false
scan:
	for i := 0; i < len(s); i++ {
		switch c := s[i]; {
		case isDigit(c):
			digits = append(digits, c)
			if point {
				exp--
			}
		case c == '.' && !point:
			point = true
		case c == 'e' || c == 'E':
			e, err := strconv.Atoi(s[i+1:])
			if err != nil || e > maxExponent || e < -maxExponent {
				return Decimal{}, ErrInvalid
			}
			exp += e
			break scan
		default:
			return Decimal{}, ErrInvalid
		}
	}
	if len(digits) == 0 {
		return Decimal{}, ErrInvalid
	}
	return fromDigits(neg, digits).Shift(exp), nil
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

// fromDigits makes a whole number from ASCII digits.
func fromDigits(neg bool, digits []byte) Decimal {
	for len(digits) > 0 && digits[0] == '0' {
		digits = digits[1:]
	}
	if len(digits) > smallDigits {
		if n, err := strconv.ParseUint(string(digits), 10, 64); err == nil {
			return Decimal{small: n, neg: neg}
		}
		return Decimal{long: string(digits), neg: neg}
	}
	var n uint64
	for _, c := range digits {
		n = n*10 + uint64(c-'0')
	}
	return Decimal{small: n, neg: neg && n != 0}
}

// coefficient returns the digits of the coefficient; zero has none.
func (d Decimal) coefficient() string {
	if d.small == 0 {
		return d.long
	}
	return strconv.FormatUint(d.small, 10)
}

// Sign returns -1, 0 or 1.
func (d Decimal) Sign() int {
	switch {
	case d.neg:
		return -1
	case d.small == 0 && d.long == "":
		return 0
	}
	return 1
}

// Neg returns -d.
func (d Decimal) Neg() Decimal {
	d.neg = d.Sign() > 0
	return d
}

// Shift returns d × 10^n.
func (d Decimal) Shift(n int) Decimal {
	d.exp += n
	return d
}

// Places returns the number of digits that d has after the point, trailing zeros included.
func (d Decimal) Places() int { return max(0, -d.exp) }

// Reduce returns d with no trailing zeros in its coefficient.
func (d Decimal) Reduce() Decimal {
	switch {
	case d.Sign() == 0:
		return Decimal{}
	case d.long != "":
		kept := strings.TrimRight(d.long, "0")
		return fromDigits(d.neg, []byte(kept)).Shift(d.exp + len(d.long) - len(kept))
	}
	for d.small%10 == 0 {
		d.small /= 10
		d.exp++
	}
	return d
}

// Round returns d with at most the given decimal places, halves going away from
// zero. Negative places round to tens, hundreds and so on.
func (d Decimal) Round(places int) Decimal { return d.cut(places, true) }

// Truncate is like Round, but goes toward zero.
func (d Decimal) Truncate(places int) Decimal { return d.cut(places, false) }

func (d Decimal) cut(places int, round bool) Decimal {
	if d.exp >= -places {
		return d
	}
	digits := []byte("0" + d.coefficient()) // the zero takes a carry
	keep := len(digits) + d.exp + places
	if keep < 1 {
		return Decimal{exp: -places}
	}
	if round && digits[keep] >= '5' {
		i := keep - 1
		for ; digits[i] == '9'; i-- {
			digits[i] = '0'
		}
		digits[i]++
	}
	return fromDigits(d.neg, digits[:keep]).Shift(-places)
}

// Digits returns the digits of |d| before the point, without leading zeros, and
// after it, as many as [Decimal.Places] says. Either may be empty.
func (d Decimal) Digits() (whole, fraction string) {
	c := d.coefficient()
	switch point := len(c) + d.exp; {
	case d.exp >= 0 && c == "":
		return "", ""
	case d.exp >= 0:
		return c + strings.Repeat("0", d.exp), ""
	case point >= 0:
		return c[:point], c[point:]
	default:
		return "", strings.Repeat("0", -point) + c
	}
}

// String returns d in plain notation with all its places, as in "-0.50".
func (d Decimal) String() string {
	text, fraction := d.Digits()
	if text == "" {
		text = "0"
	}
	if fraction != "" {
		text += "." + fraction
	}
	if d.neg {
		return "-" + text
	}
	return text
}

// Float64 returns the float nearest to d, which is an infinity if d is too large.
func (d Decimal) Float64() float64 {
	var f float64
	switch exact := d.long == "" && d.small <= 1<<53; {
	case exact && 0 <= d.exp && d.exp <= 22:
		f = float64(d.small) * math.Pow10(d.exp)
	case exact && -22 <= d.exp && d.exp < 0:
		f = float64(d.small) / math.Pow10(-d.exp)
	default:
		f, _ = strconv.ParseFloat("0"+d.coefficient()+"e"+strconv.Itoa(d.exp), 64)
	}
	if d.neg {
		return -f
	}
	return f
}

// FitsFloat reports whether d has at most 15 significant digits, which a float64 gives back.
func (d Decimal) FitsFloat() bool {
	const limit = 1e15
	if d.long != "" || d.small >= limit {
		d = d.Reduce()
	}
	return d.long == "" && d.small < limit
}

// Int64 returns d if it is a whole number within 64 bits.
func (d Decimal) Int64() (n int64, ok bool) {
	m, ok := d.magnitude()
	switch {
	case ok && d.neg && m <= 1<<63:
		return int64(-m), true
	case ok && m < 1<<63:
		return int64(m), true
	}
	return 0, false
}

// magnitude returns |d| if it is a whole number within 64 bits.
func (d Decimal) magnitude() (uint64, bool) {
	if d.exp < 0 {
		d = d.Reduce()
	}
	if d.exp < 0 || d.long != "" {
		return 0, false
	}
	m := d.small
	for i := 0; i < d.exp && m != 0; i++ {
		if m > math.MaxUint64/10 {
			return 0, false
		}
		m *= 10
	}
	return m, true
}

// Cmp returns -1, 0 or 1 as d is less than, equal to or greater than e.
func (d Decimal) Cmp(e Decimal) int {
	sign := d.Sign()
	if sign != e.Sign() || sign == 0 {
		return cmp.Compare(sign, e.Sign())
	}
	if d.exp == e.exp && d.long == "" && e.long == "" {
		return sign * cmp.Compare(d.small, e.small)
	}
	a, b := d.coefficient(), e.coefficient()
	return sign * cmp.Or(
		cmp.Compare(len(a)+d.exp, len(b)+e.exp),
		strings.Compare(strings.TrimRight(a, "0"), strings.TrimRight(b, "0")))
}

// fixedDigits returns |d|, rounded to a whole number, as exactly n digits.
func (d Decimal) fixedDigits(n int) (digits string, neg bool, err error) {
	d = d.Round(0)
	digits, _ = d.Digits()
	if n < 1 || len(digits) > n {
		return "", false, ErrOverflow
	}
	return strings.Repeat("0", n-len(digits)) + digits, d.neg, nil
}
