// Package math holds the modules of arithmetic, comparison and logic, which the infix operators call.
//
// Most have a Binary function for plain integers and reals. It must give just what
// Run gives, and leaves failures and all other types to Run. Tally's vector kernels mirror these results.
//
//	sum.go       Plus and Minus           product.go   Mult, Div, Percent and their kin
//	compare.go   EQ, LT, Same…            teq.go       TEQ
//	logic.go     And, Or, Not             function.go  Abs, Sqrt, MthMod, Pack1616
//	log.go       Log                      trig.go      Trig
//	num.go       Num                      sequence.go  Num's sequences
//	bits.go      Bits                     strict.go    the operators after Set Strict
package math

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
)

// Family is the package's modules.
var Family = eval.Family{
	Name: "Arithmetic and comparison",
	Modules: slices.Concat(withStrict(sums), withStrict(products), withStrict(comparisons), logic, functions,
		[]*eval.Module{logModule, trigModule, teqModule, numModule, bitsModule}),
}

func example(source, output string) []eval.Example {
	return []eval.Example{{Source: source, Output: output}}
}

// isInt reports whether p is a single value of type Integer. p must be valid.
func isInt(p point.Point) bool {
	class := p.Class()
	return class.Type == point.Integer && class.Rep == point.RepInt
}

// plainReal reads a single value of type Real or Integer. p must be valid.
func plainReal(p point.Point) (float64, bool) {
	if class := p.Class(); class.Type == point.Real && class.Rep == point.RepReal {
		return p.Real(), true
	}
	return float64(p.Int()), isInt(p)
}

// plainReals is plainReal for two operands.
func plainReals(a, b point.Point) (x, y float64, ok bool) {
	x, ok1 := plainReal(a)
	y, ok2 := plainReal(b)
	return x, y, ok1 && ok2
}

// quickReal gives the result of a Binary function: x on d, or the zero Point if x needs more care than that.
func quickReal(d *point.Dim, x, epsilon float64) point.Point {
	size := math.Abs(x)
	if d.Type != point.Real || !(size <= math.MaxFloat64) { // which a NaN is not
		return point.Point{}
	}
	if size <= epsilon {
		x = 0
	}
	return d.Real(x)
}

// lastNotInt returns b's dimension, unless that is Int; then a's.
func lastNotInt(c *eval.Ctx, a, b point.Point) *point.Dim {
	if d := b.Class().Dim; d != c.Int {
		return d
	}
	return a.Class().Dim
}

// resultDim returns the dimension for the result of arithmetic, given the operand that the module picks.
func resultDim(c *eval.Ctx, picked point.Point, operands ...point.Point) *point.Dim {
	d := picked.Dim()
	if d == c.UDelta {
		for _, p := range operands {
			if p.Dim() != c.Int && p.Dim() != c.UDelta {
				d = p.Dim()
			}
		}
	}
	return numberDim(c, d)
}

// numberDim returns d, or Num if d does not hold plain numbers.
func numberDim(c *eval.Ctx, d *point.Dim) *point.Dim {
	if d.Type.IsNumber() || d.Type.IsDate() {
		return d
	}
	return c.Num
}

// number reads an untagged argument.
func number(p point.Point) (point.Number, error) {
	n, ok := p.Number()
	if !ok || p.Is(point.Color) || p.Is(point.Country) {
		return n, eval.Want(p, "a number")
	}
	return n, nil
}

// numberNotText is number for the modules that refuse text.
func numberNotText(p point.Point) (point.Number, error) {
	if p.Rep() == point.RepText {
		return point.Number{}, eval.Want(p, "a number, not text")
	}
	return number(p)
}

func isComplex(p point.Point) bool { return p.Is(point.Complex) }

// asComplex reads any number as a complex one.
func asComplex(p point.Point) (complex128, error) {
	if isComplex(p) {
		return p.Complex(), nil
	}
	n, err := number(p)
	return complex(n.Float(), 0), err
}

func storeComplex(d *point.Dim, z complex128) (point.Point, error) {
	if cmplx.IsInf(z) || cmplx.IsNaN(z) {
		return point.Point{}, point.ErrOverflow
	}
	return d.Complex(z + 0), nil // adding 0 turns a negative zero into 0
}

func storeReal(d *point.Dim, x float64) (point.Point, error) {
	return d.FromNumber(point.RealNumber(x))
}

// flush makes 0 of a real result whose size is within the second tolerance.
func flush(c *eval.Ctx, p point.Point, err error) (point.Point, error) {
	if err == nil && p.Is(point.Real) && math.Abs(p.Real()) <= c.Epsilon[1] {
		return p.Dim().Real(0), nil
	}
	return p, err
}

// operandsFirst fails unless the first n arguments are untagged.
func operandsFirst(args []point.Point, n int) error {
	for _, p := range args[:n] {
		if p.Tag() != nil {
			return eval.Want(p, "the operands before any tag")
		}
	}
	return nil
}
