package datum

import (
	"cmp"
	"math"
	"strings"

	"github.com/v4lang/v4lang/internal/sys/memory"
)

// numbers checks that both operands are numbers, and reports whether both are integers.
func numbers(a, b Value) (integers bool, err error) {
	switch {
	case a.kind == String:
		return false, a.notNumber()
	case b.kind == String:
		return false, b.notNumber()
	}
	return a.kind == Integer && b.kind == Integer, nil
}

func checked(n int64, fits bool) (Value, error) {
	if !fits {
		return Value{}, Raise(IntegerOverflow, "")
	}
	return Int(n), nil
}

// CheckLength refuses a string of n bytes if it would be longer than MaxString, or there is no memory for it.
func CheckLength(n float64) error {
	if n > MaxString {
		return Raise(IllegalArgument, "the string would have %.0f bytes, and the limit is 1 GiB", n)
	}
	return memory.Reserve[byte](int(n))
}

// Add returns a + b, which joins two strings.
func Add(a, b Value) (Value, error) {
	if a.kind == String && b.kind == String {
		if err := CheckLength(float64(len(a.text)) + float64(len(b.text))); err != nil {
			return Value{}, err
		}
		return Str(a.text + b.text), nil
	}
	integers, err := numbers(a, b)
	if err != nil {
		return Value{}, err
	}
	x, y := a.Int64(), b.Int64()
	if integers {
		return checked(x+y, (x+y > x) == (y > 0))
	}
	return Float(a.Float64() + b.Float64())
}

// An Adder is [Add] with memory: it extends its latest long string in place, so
// that building one piece by piece does not copy it each time.
type Adder struct{ latest strings.Builder }

// Add returns a + b.
func (r *Adder) Add(a, b Value) (Value, error) {
	const long = 1 << 10
	if a.kind != String || b.kind != String || len(a.text) < long || len(a.text) > MaxString-len(b.text) {
		return Add(a, b)
	}
	if size := len(a.text) + len(b.text); size > r.latest.Cap() {
		if err := memory.Reserve[byte](size + size/4); err != nil {
			return Value{}, err
		}
	}
	if a.text != r.latest.String() {
		r.latest.Reset()
		r.latest.Grow(len(a.text) + len(b.text))
		r.latest.WriteString(a.text)
	}
	r.latest.WriteString(b.text)
	return Str(r.latest.String()), nil
}

// Sub returns a - b.
func Sub(a, b Value) (Value, error) {
	integers, err := numbers(a, b)
	if err != nil {
		return Value{}, err
	}
	x, y := a.Int64(), b.Int64()
	if integers {
		return checked(x-y, (x-y < x) == (y > 0))
	}
	return Float(a.Float64() - b.Float64())
}

// Neg returns -a.
func Neg(a Value) (Value, error) {
	if a.kind == Real && a.text != "" {
		return Exact(a.Decimal().Neg())
	}
	return Sub(Int(0), a)
}

// Mul returns a * b.
func Mul(a, b Value) (Value, error) {
	integers, err := numbers(a, b)
	if err != nil {
		return Value{}, err
	}
	x, y := a.Int64(), b.Int64()
	if integers {
		return checked(x*y, x == 0 || x*y/x == y && (x != -1 || y != math.MinInt64))
	}
	return Float(a.Float64() * b.Float64())
}

// Div returns a / b, a real.
func Div(a, b Value) (Value, error) {
	if _, err := numbers(a, b); err != nil {
		return Value{}, err
	}
	if b.bits == 0 {
		return Value{}, Raise(DivisionByZero, "")
	}
	return Float(a.Float64() / b.Float64())
}

// Pow returns a ^ b, a real.
func Pow(a, b Value) (Value, error) {
	if _, err := numbers(a, b); err != nil {
		return Value{}, err
	}
	x, y := a.Float64(), b.Float64()
	whole := y == math.Trunc(y)
	switch {
	case x == 0 && y < 0:
		return Value{}, Raise(DivisionByZero, "")
	case x < 0 && !whole:
		return Value{}, Raise(NegativePower, "")
	}
	rough := math.Pow(x, y)
	if size := math.Abs(rough); size < 1e-280 || size > 1e280 || math.Abs(y) > 1<<31 {
		return Float(rough)
	}
	// math.Pow can be off in the 15th digit, which PRINT shows, after a few dozen products.
	n, fraction := math.Modf(y)
	return Float(wholePower(x, int64(n)) * math.Pow(math.Abs(x), fraction))
}

// wholePower returns x^n, carrying the rounding error of each product in a second float.
func wholePower(x float64, n int64) float64 {
	type pair struct{ high, low float64 }
	times := func(a, b pair) pair {
		product := float64(a.high * b.high)
		rest := math.FMA(a.high, b.high, -product) + a.high*b.low + a.low*b.high
		high := product + rest
		return pair{high, rest - (high - product)}
	}
	base, result := pair{x, 0}, pair{1, 0}
	if n < 0 {
		n, base = -n, pair{1 / x, math.FMA(-1/x, x, 1) / x}
	}
	for ; n > 0; n >>= 1 {
		if n&1 == 1 {
			result = times(result, base)
		}
		base = times(base, base)
	}
	return result.high
}

// Bitwise returns the operator that rounds two numbers to integers and applies op.
func Bitwise(op func(x, y int64) int64) func(a, b Value) (Value, error) {
	return func(a, b Value) (Value, error) {
		a, err := a.To(Integer)
		if err != nil {
			return Value{}, err
		}
		b, err = b.To(Integer)
		return Int(op(a.Int64(), b.Int64())), err
	}
}

// Compare returns -1, 0 or 1 as a is less than, equal to or greater than b.
func Compare(a, b Value) (int, error) {
	if a.kind == String && b.kind == String {
		return cmp.Compare(a.text, b.text), nil
	}
	integers, err := numbers(a, b)
	if integers {
		return cmp.Compare(a.Int64(), b.Int64()), nil
	}
	order := cmp.Compare(a.Float64(), b.Float64())
	if order == 0 && err == nil && a.exact() && b.exact() {
		return a.Decimal().Cmp(b.Decimal()), nil
	}
	return order, err
}

func (v Value) exact() bool { return v.kind == Integer || v.text != "" }
