// Package datum holds INTOUCH's values, the operators on them, and its exceptions.
package datum

import (
	"cmp"
	"math"
	"strconv"
	"strings"

	"github.com/v4lang/v4lang/internal/lib/encoding"
)

// A Kind is a data type. Its number is what DTYPE gives.
type Kind uint8

// The data types. No value is Dynamic: it is the type of a variable that takes any.
const (
	Dynamic Kind = iota
	String
	Integer
	Real
)

// MaxString is the length past which a string is refused rather than left to exhaust memory.
const MaxString = 1 << 30

// A Value is a string of bytes, a 64-bit integer or a finite 64-bit float.
//
// A real that came from a decimal field too long for a float also keeps the field's
// digits. Arithmetic drops them, but they let it be copied, compared and put in a
// mask without loss.
type Value struct {
	kind Kind
	bits uint64
	text string // a string, or the exact digits of a real
}

// Str returns s as a Value.
func Str(s string) Value { return Value{kind: String, text: s} }

// Int returns n as a Value.
func Int[T int | int64](n T) Value { return Value{kind: Integer, bits: uint64(n)} }

// Bool returns 1 or 0.
func Bool(b bool) Value {
	if b {
		return Int(1)
	}
	return Int(0)
}

// Float returns f as a real, or exception 1002 if it is not finite.
func Float(f float64) (Value, error) {
	switch {
	case math.IsInf(f, 0) || math.IsNaN(f):
		return Value{}, Raise(FloatOverflow, "")
	case f == 0: // there is no negative zero
		return Zero(Real), nil
	}
	return Value{kind: Real, bits: math.Float64bits(f)}, nil
}

// Exact returns d as a real that keeps all of d's digits.
func Exact(d encoding.Decimal) (Value, error) {
	v, err := Float(d.Float64())
	if !d.FitsFloat() || math.Abs(v.Float64()) >= 1<<53 {
		v.text = d.String()
	}
	return v, err
}

// Zero returns the value that a variable of this type starts with.
func Zero(k Kind) Value { return Value{kind: cmp.Or(k, Real)} }

// Kind returns the type of v; that of the zero Value, which stands for none, is Dynamic.
func (v Value) Kind() Kind { return v.kind }

// Int64 returns an integer's value.
func (v Value) Int64() int64 { return int64(v.bits) }

// Float64 returns a number as a float.
func (v Value) Float64() float64 {
	if v.kind == Integer {
		return float64(int64(v.bits))
	}
	return math.Float64frombits(v.bits)
}

// Decimal returns a number in decimal form, which for a plain real has 15 digits.
func (v Value) Decimal() encoding.Decimal {
	if v.kind == Integer {
		return encoding.FromInt(v.Int64())
	}
	if v.text != "" {
		d, _ := encoding.ParseDecimal(v.text)
		return d
	}
	return encoding.FromFloat(v.Float64())
}

// String returns a string's bytes, and a number as STR$ does.
func (v Value) String() string {
	switch v.kind {
	case String:
		return v.text
	case Integer:
		return strconv.FormatInt(v.Int64(), 10)
	}
	f := v.Float64()
	if f == math.Trunc(f) && math.Abs(f) < 1e15 {
		return strconv.FormatInt(int64(f), 10)
	}
	rounded := strconv.FormatFloat(f, 'E', 14, 64)
	mantissa, exponent, _ := strings.Cut(rounded, "E")
	if e, _ := strconv.Atoi(exponent); e >= 15 || e < -15 {
		return strings.TrimSuffix(strings.TrimRight(mantissa, "0"), ".") + "E" + exponent
	}
	d, _ := encoding.ParseDecimal(rounded)
	text, fraction := d.Reduce().Digits()
	if fraction != "" {
		text += "." + fraction
	}
	if f < 0 {
		return "-" + text
	}
	return text
}

// To returns v as a variable of type k would hold it. A real is rounded to make an integer.
func (v Value) To(k Kind) (Value, error) {
	switch {
	case k == v.kind || k == Dynamic:
		return v, nil
	case k == String:
		return Value{}, Raise(Mismatch, "got the number %s, want a string", v)
	case v.kind == String:
		return Value{}, v.notNumber()
	case k == Real:
		return Float(v.Float64())
	}
	if v.text != "" {
		if n, ok := v.Decimal().Round(0).Int64(); ok {
			return Int(n), nil
		}
	} else if f := math.Round(v.Float64()); -1<<63 <= f && f < 1<<63 {
		return Int(int64(f)), nil
	}
	return Value{}, Raise(IntegerOverflow, "%s does not fit in 64 bits", v)
}

func (v Value) notNumber() error {
	return Raise(Mismatch, "got the string %.60q, want a number", v.text)
}

// True reports whether v is a number other than 0.
func (v Value) True() (bool, error) {
	if v.kind == String {
		return false, v.notNumber()
	}
	return v.bits != 0, nil
}

// ParseNumber reads a number with any blanks around it. Blank text is not one.
func ParseNumber(text string) (encoding.Decimal, bool) {
	d, err := encoding.ParseDecimal(strings.Trim(text, " \t"))
	return d, err == nil
}

// Val reads text as a number of type k, or as a real if k is Dynamic. Blank text is
// 0, and other text that is no number is the exception given.
func Val(text string, k Kind, otherwise Code) (Value, error) {
	d, ok := ParseNumber(text)
	if !ok && strings.Trim(text, " \t") != "" {
		return Value{}, Raise(otherwise, "%.60q is not a number", text)
	}
	if k != Integer {
		return Float(d.Float64())
	}
	if n, ok := d.Round(0).Int64(); ok {
		return Int(n), nil
	}
	return Value{}, Raise(IntegerOverflow, "%.60s does not fit in 64 bits", text)
}
