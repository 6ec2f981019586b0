package mask

import (
	"errors"
	"math"
	"strconv"
	"strings"
)

var (
	errNotFinite = errors.New("the number is not finite")
	errTooLarge  = errors.New("the number does not fit a 64-bit integer")
)

// A Number is a value to format: a real, or an exact decimal, of which an
// integer is the case with no decimals. The zero Number is the integer 0.
type Number struct {
	real     float64
	units    int64 // an exact number is units / 10^decimals
	decimals int
	isReal   bool
	printed  bool // a real that rounds as its 15 significant digits do
}

// Int returns the integer n as a Number.
func Int(n int64) Number { return Number{units: n} }

// Fixed returns the exact decimal units / 10^decimals, where decimals is not negative.
func Fixed(units int64, decimals int) Number { return Number{units: units, decimals: decimals} }

// Real returns f as a Number.
func Real(f float64) Number {
	if f == 0 {
		f = 0 // drops the sign of a negative zero
	}
	return Number{real: f, isReal: true}
}

// Printed returns f as a Number that rounds as a spreadsheet shows it: from its 15 significant digits,
// with halves away from zero. So 1.005 is 1.01 to two places, although its binary value is a little less.
func Printed(f float64) Number {
	n := Real(f)
	n.printed = true
	return n
}

// significant returns the size of a finite real, to 15 digits, as units / 10^decimals.
func (n Number) significant() (units int64, decimals int) {
	mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(math.Abs(n.real), 'e', 14, 64), "e")
	units, _ = strconv.ParseInt(mantissa[:1]+mantissa[2:], 10, 64)
	power, _ := strconv.Atoi(exponent)
	return units, 14 - power
}

func (n Number) negative() bool { return n.units < 0 || n.real < 0 }
func (n Number) zero() bool     { return n.units == 0 && n.real == 0 }
func (n Number) finite() bool   { return !math.IsNaN(n.real) && !math.IsInf(n.real, 0) }

// String returns a real with 15 significant digits, and an exact number with all its decimals.
func (n Number) String() string {
	if n.isReal {
		return strconv.FormatFloat(n.real, 'g', 15, 64)
	}
	plain := Section{Zeros: 1, Decimals: n.decimals}
	return plain.format(n, Separators{}, true)
}

// float returns the real nearest to n.
func (n Number) float() float64 {
	if n.isReal {
		return n.real
	}
	f, _ := strconv.ParseFloat(strconv.FormatInt(n.units, 10)+"e-"+strconv.Itoa(n.decimals), 64)
	return f
}

// integer rounds n to a whole number, halves away from zero.
func (n Number) integer() (int64, error) {
	if n.isReal {
		f := math.Round(n.real)
		if f < math.MinInt64 || f >= math.MaxInt64 {
			return 0, errTooLarge
		}
		return int64(f), nil
	}
	size := roundOff(magnitude(n.units), n.decimals)
	if n.units < 0 {
		return -int64(size), nil
	}
	return int64(size), nil
}

// digits rounds the size of n to the given number of decimals and returns the
// digits before and after the point. A whole part of zero is "".
//
// A real is rounded from its binary value, as printf does, unless it is from
// Printed; an exact number rounds halves away from zero.
func (n Number) digits(decimals int) (whole, fraction string) {
	if n.printed && n.finite() {
		if units, places := n.significant(); places >= decimals {
			return Fixed(units, places).digits(decimals)
		}
	}
	if n.isReal {
		whole, fraction, _ = strings.Cut(strconv.FormatFloat(math.Abs(n.real), 'f', decimals, 64), ".")
		return strings.TrimPrefix(whole, "0"), fraction
	}
	kept := min(n.decimals, decimals)
	s := zeroFill(strconv.FormatUint(roundOff(magnitude(n.units), n.decimals-kept), 10), kept)
	point := len(s) - kept
	return strings.TrimPrefix(s[:point], "0"), s[point:] + strings.Repeat("0", decimals-kept)
}

// roundsToZero reports whether n shows no digit but 0 at the given decimals.
func (n Number) roundsToZero(decimals int) bool {
	whole, fraction := n.digits(decimals)
	return whole == "" && strings.Trim(fraction, "0") == ""
}

// roundOff drops the last places digits of u, rounding halves up.
func roundOff(u uint64, places int) uint64 {
	if places <= 0 {
		return u
	}
	for ; places > 1 && u > 0; places-- {
		u /= 10
	}
	return (u + 5) / 10
}

func magnitude(n int64) uint64 {
	if n < 0 {
		return -uint64(n)
	}
	return uint64(n)
}

// zeroFill puts zeros before s until it has width characters.
func zeroFill(s string, width int) string {
	return strings.Repeat("0", max(0, width-len([]rune(s)))) + s
}
