package math

import (
	"math"
	"math/cmplx"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
)

var functions = []*eval.Module{
	{
		Name: "Abs", Usage: "Abs(a)",
		Help:     "Gives the size of a number, on its dimension. Of a complex number it gives the modulus, on Num.",
		Examples: example("= Abs(-2.5)", "Num:2.5"),
		Min:      1, Max: 1, Pure: true, OnReals: always(math.Abs),
		Params: eval.Listed(eval.InOrder("a", "a number or quantity, but not text")),
		Run: func(c *eval.Ctx, args []point.Point) (point.Point, error) {
			p := args[0].Content()
			n, err := numberNotText(p)
			switch {
			case err != nil:
				return p, err
			case n.Float() < 0:
				return negate(c, p)
			case p.HasUnit():
				return p, nil
			}
			return p.WithNumber(n)
		},
	},
	{
		Name: "Sqrt", Usage: "Sqrt(a)",
		Help:     "Gives the square root, on Num. Of a complex number it gives the principal root.",
		Examples: example("= Sqrt(6.25)", "Num:2.5"),
		Min:      1, Max: 1, Pure: true, OnReals: always(math.Sqrt),
		Params: eval.Listed(eval.InOrder("a", "a number that is not negative, or a complex one")),
		Run: func(c *eval.Ctx, args []point.Point) (point.Point, error) {
			p := args[0].Content()
			if isComplex(p) {
				return storeComplex(p.Dim(), cmplx.Sqrt(p.Complex()+0))
			}
			n, ok := p.Number()
			if !ok || n.Float() < 0 {
				return p, eval.Want(p, "a number that is not negative")
			}
			return storeReal(c.Num, math.Sqrt(n.Float()))
		},
	},
	{
		Name: "MthMod", Usage: "MthMod(a b)",
		Help:     "Rounds a and b to integers and gives the remainder of a divided by b, with the sign of a.",
		Examples: example("= MthMod(17 5)", "Int:2"),
		Min:      2, Max: 2, Params: remainderParams, Pure: true,
		Binary: func(c *eval.Ctx, a, b point.Point) point.Point {
			if isInt(a) && isInt(b) && b.Int() != 0 {
				return c.Int.Int(a.Int() % b.Int())
			}
			return point.Point{}
		},
		Role: eval.RoleArithmetic,
		Run: func(c *eval.Ctx, args []point.Point) (point.Point, error) {
			var n integers
			if err := remainderParams.Read(c, args, &n); err != nil {
				return point.Point{}, err
			}
			if n.b == 0 {
				return point.Point{}, eval.Want(args[1], "a divisor that does not round to 0")
			}
			return c.Int.Int(n.a % n.b), nil
		},
	},
	{
		Name: "Pack1616", Usage: "Pack1616(high low)",
		Help:     "Packs the lowest 16 bits of each of two integers into one Int.",
		Examples: example("= Pack1616(2 5)", "Int:131077"),
		Min:      2, Max: 2, Params: packParams, Pure: true,
		Run: func(c *eval.Ctx, args []point.Point) (point.Point, error) {
			var n integers
			err := packParams.Read(c, args, &n)
			return c.Int.Int(n.a&0xFFFF<<16 | n.b&0xFFFF), err
		},
	},
}

// integers is two arguments, each rounded.
type integers struct{ a, b int64 }

var remainderParams = eval.Declare(func(n *integers) []eval.Param {
	return []eval.Param{
		eval.Arg("a", &n.a, "the dividend"),
		eval.Arg("b", &n.b, "the divisor, which must not be 0"),
	}
})

var packParams = eval.Declare(func(n *integers) []eval.Param {
	return []eval.Param{
		eval.Arg("high", &n.a, "goes in bits 17 to 32"),
		eval.Arg("low", &n.b, "goes in bits 1 to 16"),
	}
})

// always is the OnReals of a function of one number that has no tags.
func always(f func(float64) float64) func(*eval.Ctx, []point.Point) eval.RealFunc {
	return func(*eval.Ctx, []point.Point) eval.RealFunc { return func(x, _ float64) float64 { return f(x) } }
}

// size returns the absolute value.
func size(n point.Number) (point.Number, error) {
	if n.Float() < 0 {
		return negative(n)
	}
	return n, nil
}
