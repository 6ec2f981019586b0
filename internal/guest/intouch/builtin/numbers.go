package builtin

import (
	"cmp"
	"math"
	"math/rand/v2"
	"strconv"
	"strings"

	"github.com/v4lang/v4lang/internal/guest/intouch/datum"
	"github.com/v4lang/v4lang/internal/lib/encoding"
)

func numberFunctions() []*Function {
	return []*Function{
		define("ABS", "x", "The size of x, without its sign.", "ABS(-2.5) → 2.5", absolute),
		define("SGN", "x", "-1, 0 or 1, as x is negative, zero or positive.", "SGN(-8) → -1",
			integer(func(a args) int { return cmp.Compare(a.float(0), 0) })),
		define("MAX", "x, y", "The larger of two numbers.", "MAX(3, 8) → 8", extreme(1)),
		define("MIN", "x, y", "The smaller of two numbers.", "MIN(3, 8) → 3", extreme(-1)),
		define("DIV0", "x, y", "x / y, or 0 if y is 0.", "DIV0(5, 0) → 0", divideOrZero),
		define("MOD", "x, y", "What is left of x after dividing by y, with the sign of y.", "MOD(-7, 5) → 3", remainder(true)),
		define("REMAINDER", "x, y", "What is left of x after dividing by y, with the sign of x.", "REMAINDER(-7, 5) → -2", remainder(false)),
		define("SQR", "x", "The square root.", "SQR(6.25) → 2.5", squareRoot),
		define("EXP", "x", "e to the power x.", "EXP(0) → 1", unary(math.Exp)),
		define("LOG", "x", "The natural logarithm.", "LOG(1) → 0", logarithm(math.Log)),
		define("LOG2", "x", "The logarithm to base 2.", "LOG2(64) → 6", logarithm(math.Log2)),
		define("LOG10", "x", "The logarithm to base 10.", "INT(LOG10(1000)) → 3", logarithm(log10)),

		define("PI", "", "The ratio of a circle's circumference to its diameter.", "PI → 3.14159265358979", constant(math.Pi)),
		define("MAXNUM", "", "The largest real.", "MAXNUM → 1.79769313486232E+308", constant(math.MaxFloat64)),
		define("TRUE", "", "The integer 1.", "TRUE → 1", integer(func(args) int { return 1 })),
		define("FALSE", "", "The integer 0.", "FALSE → 0", integer(func(args) int { return 0 })),
		define("EPS", "x", "The gap from the size of x to the next real.", "EPS(2 ^ 53) → 2",
			unary(func(x float64) float64 { return math.Nextafter(math.Abs(x), math.Inf(1)) - math.Abs(x) })),

		define("SIN", "x", "The sine of an angle in radians.", "SIN(PI / 2) → 1", unary(math.Sin)),
		define("COS", "x", "The cosine of an angle in radians.", "COS(PI) → -1", unary(math.Cos)),
		define("TAN", "x", "The tangent of an angle in radians.", "TAN(PI / 4) → 1", unary(math.Tan)),
		define("SEC", "x", "The secant: 1 / COS(x).", "SEC(PI / 3) → 2", reciprocal(math.Cos)),
		define("CSC", "x", "The cosecant: 1 / SIN(x).", "CSC(PI / 6) → 2", reciprocal(math.Sin)),
		define("COT", "x", "The cotangent: 1 / TAN(x).", "COT(PI / 4) → 1", reciprocal(math.Tan)),
		define("ASIN", "x", "The angle, in radians, whose sine is x.", "DEG(ASIN(1)) → 90", arc(math.Asin)),
		define("ACOS", "x", "The angle, in radians, whose cosine is x.", "DEG(ACOS(-1)) → 180", arc(math.Acos)),
		define("ATN", "x", "The angle, in radians, whose tangent is x.", "DEG(ATN(1)) → 45", unary(math.Atan)),
		define("ANGLE", "x, y", "The angle of the point (x, y), in radians, above -PI and up to PI.", "DEG(ANGLE(0, -3)) → -90",
			func(_ *Env, a args) (datum.Value, error) { return datum.Float(math.Atan2(a.float(1), a.float(0))) }),
		define("SINH", "x", "The hyperbolic sine.", "SINH(LOG(2)) → .75", unary(math.Sinh)),
		define("COSH", "x", "The hyperbolic cosine.", "COSH(LOG(2)) → 1.25", unary(math.Cosh)),
		define("TANH", "x", "The hyperbolic tangent.", "TANH(LOG(2)) → .6", unary(math.Tanh)),
		define("DEG", "x", "Radians as degrees.", "DEG(PI / 2) → 90", unary(func(x float64) float64 { return x * (180 / math.Pi) })),
		define("RAD", "x", "Degrees as radians.", "RAD(360) / PI → 2", unary(func(x float64) float64 { return x * (math.Pi / 180) })),

		define("INT", "x", "The whole number at or below x, as a real.", "INT(-3.2) → -4", unary(math.Floor)),
		define("CEIL", "x", "The whole number at or above x, as a real.", "CEIL(3.2) → 4", unary(math.Ceil)),
		define("IP", "x", "The part of x before the point.", "IP(-3.25) → -3", unary(math.Trunc)),
		define("FP", "x", "The part of x after the point, with the sign of x.", "FP(-3.25) → -.25",
			unary(func(x float64) float64 { return x - math.Trunc(x) })),
		define("INTEGER", "x", "x rounded to an integer, halves away from zero.", "INTEGER(6.5) → 7", convert(datum.Integer)),
		define("REAL", "x", "x as a real.", "DTYPE(REAL(7)) → 3", convert(datum.Real)),
		define("ROUND", "x [, places%]", "x rounded as a decimal, halves away from zero. Negative places round to tens, hundreds and so on.",
			"ROUND(1.005, 2) → 1.01", toPlaces(encoding.Decimal.Round)),
		define("TRUNCATE", "x, places%", "x cut off, as a decimal, after the given places.", "TRUNCATE(8.199, 2) → 8.19", toPlaces(encoding.Decimal.Truncate)),
		define("RND", "[n%]", "A random real from 0 to below 1, or a random whole number from 1 to n.", "RND(1) → 1", random),

		define("VAL", "text$", "The number that the text spells. Blank text is 0, and other text is exception 4001.", "VAL(' 2.5E2') → 250",
			func(_ *Env, a args) (datum.Value, error) { return datum.Val(a.str(0), datum.Real, datum.IllegalNumber) }),
		define("STR$", "x", "A number as text, a real to 15 digits, with no blanks.", "STR$(1 / 8) → .125", text(func(a args) string { return a.str(0) })),
		define("ENCODE$", "n%, base%", "An integer in a base from 2 to 36.", "ENCODE$(2748, 16) → ABC", textOrError(inBase)),
		define("DTYPE", "value", "The type of a value: 1 string, 2 integer, 3 real.", "DTYPE(6 / 3) → 3",
			integer(func(a args) int { return int(a[0].Kind()) })),
	}
}

func unary(fn func(float64) float64) func(*Env, args) (datum.Value, error) {
	return func(_ *Env, a args) (datum.Value, error) { return datum.Float(fn(a.float(0))) }
}

func reciprocal(fn func(float64) float64) func(*Env, args) (datum.Value, error) {
	return unary(func(x float64) float64 { return 1 / fn(x) })
}

func constant(x float64) func(*Env, args) (datum.Value, error) {
	return func(*Env, args) (datum.Value, error) { return datum.Float(x) }
}

func convert(k datum.Kind) func(*Env, args) (datum.Value, error) {
	return func(_ *Env, a args) (datum.Value, error) { return a[0].To(k) }
}

func absolute(_ *Env, a args) (datum.Value, error) {
	if a.float(0) < 0 {
		return datum.Neg(a[0])
	}
	return a[0], nil
}

// extreme returns MAX for 1 and MIN for -1.
func extreme(want int) func(*Env, args) (datum.Value, error) {
	return func(_ *Env, a args) (datum.Value, error) {
		order, err := datum.Compare(a[1], a[0])
		if order == want {
			return a[1], err
		}
		return a[0], err
	}
}

func divideOrZero(_ *Env, a args) (datum.Value, error) {
	if a.float(1) == 0 {
		return datum.Zero(datum.Real), nil
	}
	return datum.Div(a[0], a[1])
}

func remainder(signOfDivisor bool) func(*Env, args) (datum.Value, error) {
	return func(_ *Env, a args) (datum.Value, error) {
		y := a.float(1)
		if y == 0 {
			return datum.Value{}, datum.Raise(datum.DivisionByZero, "")
		}
		var r datum.Value
		if a[0].Kind() == datum.Integer && a[1].Kind() == datum.Integer {
			r = datum.Int(a[0].Int64() % a[1].Int64())
		} else {
			r, _ = datum.Float(realRemainder(a.float(0), y))
		}
		if signOfDivisor && r.Float64() != 0 && (r.Float64() < 0) != (y < 0) {
			return datum.Add(r, a[1])
		}
		return r, nil
	}
}

// realRemainder is math.Mod, which is slow, with a short cut for whole numbers.
func realRemainder(x, y float64) float64 {
	if m, n := int32(x), int32(y); float64(m) == x && float64(n) == y {
		return float64(m % n)
	}
	return math.Mod(x, y)
}

func squareRoot(_ *Env, a args) (datum.Value, error) {
	if a.float(0) < 0 {
		return datum.Value{}, datum.Raise(datum.NegativeRoot, "got %s", a[0])
	}
	return datum.Float(math.Sqrt(a.float(0)))
}

func logarithm(fn func(float64) float64) func(*Env, args) (datum.Value, error) {
	return func(_ *Env, a args) (datum.Value, error) {
		if a.float(0) <= 0 {
			return datum.Value{}, datum.Raise(datum.BadLogarithm, "got %s", a[0])
		}
		return datum.Float(fn(a.float(0)))
	}
}

// log10 is exact for the powers of ten, so that INT(LOG10(x)) counts digits.
func log10(x float64) float64 {
	y := math.Log10(x)
	if n := math.Round(y); math.Pow10(int(n)) == x {
		return n
	}
	return y
}

func arc(fn func(float64) float64) func(*Env, args) (datum.Value, error) {
	return func(_ *Env, a args) (datum.Value, error) {
		if math.Abs(a.float(0)) > 1 {
			return datum.Value{}, illegal("got %s, want a number from -1 to 1", a[0])
		}
		return datum.Float(fn(a.float(0)))
	}
}

func toPlaces(cut func(encoding.Decimal, int) encoding.Decimal) func(*Env, args) (datum.Value, error) {
	return func(_ *Env, a args) (datum.Value, error) {
		const beyondAnyReal = 400
		d := cut(a[0].Decimal(), min(max(a.intOr(1, 0), -beyondAnyReal), beyondAnyReal))
		if n, ok := d.Int64(); ok && a[0].Kind() == datum.Integer {
			return datum.Int(n), nil
		}
		return datum.Exact(d)
	}
}

func random(_ *Env, a args) (datum.Value, error) {
	if len(a) == 0 {
		return datum.Float(rand.Float64())
	}
	if a[0].Int64() < 1 {
		return datum.Value{}, illegal("got %s, want 1 or more", a[0])
	}
	return datum.Int(1 + rand.Int64N(a[0].Int64())), nil
}

func inBase(a args) (string, error) {
	if a.int(1) < 2 || a.int(1) > 36 {
		return "", illegal("got base %s, want 2 to 36", a[1])
	}
	return strings.ToUpper(strconv.FormatInt(a[0].Int64(), a.int(1))), nil
}

// Bounds are the lowest and highest subscripts of one dimension of an array.
type Bounds struct{ Low, High int64 }

// Size returns the number of subscripts.
func (b Bounds) Size() int64 { return b.High - b.Low + 1 }

func arrayFunctions() []*Function {
	return []*Function{
		define("LBOUND", "array [, dimension%]", "The lowest subscript of a dimension, by default the first.", "", ofDimension(func(b Bounds) int64 { return b.Low })),
		define("UBOUND", "array [, dimension%]", "The highest subscript of a dimension, by default the first.", "", ofDimension(func(b Bounds) int64 { return b.High })),
		define("SIZE", "array [, dimension%]", "The number of subscripts of a dimension, by default the first.", "", ofDimension(Bounds.Size)),
		define("MAXSIZE", "array", "The number of elements in all the dimensions together.", "", func(e *Env, _ args) (datum.Value, error) {
			n := int64(1)
			for _, b := range e.Array {
				n *= b.Size()
			}
			return datum.Int(n), nil
		}),
	}
}

func ofDimension(fn func(Bounds) int64) func(*Env, args) (datum.Value, error) {
	return func(e *Env, a args) (datum.Value, error) {
		n := a.intOr(1, 1)
		if n < 1 || n > len(e.Array) {
			return datum.Value{}, datum.Raise(datum.BadSubscript, "the array has no dimension %d", n)
		}
		return datum.Int(fn(e.Array[n-1])), nil
	}
}
