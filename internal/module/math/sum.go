package math

import (
	"math"
	"math/big"
	"slices"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
)

var sums = []*eval.Module{
	{
		Name: "Plus", Usage: "Plus(a b…)",
		Help: "Adds numbers, dates or quantities; {a + b} calls it. The sum is on the dimension of the last operand that is not on Int, " +
			"and is rounded once to suit it. A signed literal such as -1 does not decide the dimension over another operand. " +
			"Integers and fixed numbers add exactly, and a sum that does not fit fails.",
		Examples: example("= Plus(1 2.5 -1)\n= Plus(UDate:2024-02-28 2)", "Num:2.5\nUDate:01-Mar-24"),
		Max:      eval.Many, Pure: true, Binary: quickPlus, Shift: eval.Offsets,
		Params: eval.Listed(eval.InOrder("a…", "numbers, dates or quantities, but not text; the sum of none is 0")),
		Role:   eval.RoleArithmetic, Run: func(c *eval.Ctx, args []point.Point) (point.Point, error) { return sum(c, args, 1) },
	},
	{
		Name: "Minus", Usage: "Minus(a b…)\nMinus(a)",
		Help: "Subtracts the other operands from the first, with the result's dimension chosen as by Plus; {a - b} calls it. " +
			"A lone operand is negated, and a lone Logical reversed.",
		Examples: example("= Minus(10 1 2)\n= Minus(2.5)", "Int:7\nNum:-2.5"),
		Min:      1, Max: eval.Many, Pure: true, Binary: quickMinus, Shift: eval.Offsets,
		Params: eval.Listed(eval.InOrder("a", "a number, date or quantity"), eval.InOrder("b…", "what is taken from it")),
		Role:   eval.RoleArithmetic,
		Run: func(c *eval.Ctx, args []point.Point) (point.Point, error) {
			if len(args) == 1 {
				p, err := negate(c, args[0].Content())
				return flush(c, p, err)
			}
			p, err := sum(c, args, -1)
			return flush(c, p, err)
		},
		OnReals: func(c *eval.Ctx, sample []point.Point) eval.RealFunc {
			if len(sample) > 1 || c.Epsilon[1] != 0 {
				return nil
			}
			return func(x, _ float64) float64 { return -x }
		},
	},
}

func quickPlus(c *eval.Ctx, a, b point.Point) point.Point {
	if isInt(a) && isInt(b) {
		if n, ok := add(a.Int(), b.Int()); ok {
			return lastNotInt(c, a, b).Int(n)
		}
	} else if x, y, ok := plainReals(a, b); ok {
		return quickReal(lastNotInt(c, a, b), x+y, 0)
	}
	return point.Point{}
}

func quickMinus(c *eval.Ctx, a, b point.Point) point.Point {
	if isInt(a) && isInt(b) {
		if n, ok := subtract(a.Int(), b.Int()); ok {
			return lastNotInt(c, a, b).Int(n)
		}
	} else if x, y, ok := plainReals(a, b); ok {
		return quickReal(lastNotInt(c, a, b), x-y, c.Epsilon[1])
	}
	return point.Point{}
}

// add reports whether the sum fits: it does not if its sign differs from those of both operands.
func add(x, y int64) (n int64, ok bool) {
	n = x + y
	return n, (n^x)&(n^y) >= 0
}

func subtract(x, y int64) (n int64, ok bool) {
	n = x - y
	return n, (x^y)&(n^x) >= 0
}

// sum adds the operands after the first to it, each times the sign.
func sum(c *eval.Ctx, operands []point.Point, sign int64) (point.Point, error) {
	if len(operands) == 0 {
		return c.Int.Int(0), nil
	}
	var room [4]point.Number
	terms := room[:0]
	picked := c.Int.Int(0) // the operand that decides the dimension
	anyReal := false
	for i, p := range operands {
		p = p.Content()
		n, err := numberNotText(p)
		if err != nil && !p.HasUnit() {
			return p, err
		}
		if p.Dim() != c.Int {
			picked = p
		}
		operands[i] = p
		terms = append(terms, n)
		anyReal = anyReal || n.IsReal
	}
	switch hasUnit := slices.ContainsFunc(operands, point.Point.HasUnit); {
	case hasUnit && sign > 0:
		return point.AddUnits(operands)
	case hasUnit:
		return point.SubtractUnits(operands)
	case anyReal && slices.ContainsFunc(operands, isComplex):
		return sumComplex(operands, sign)
	}
	d := resultDim(c, picked, operands...)
	if !anyReal {
		return sumExactly(d, terms, sign)
	}
	total := terms[0].Float()
	for _, n := range terms[1:] {
		total += float64(sign) * n.Float()
	}
	return storeReal(d, total)
}

func sumExactly(d *point.Dim, terms []point.Number, sign int64) (point.Point, error) {
	if total, fits := sumAlike(terms, sign); fits {
		return d.FromNumber(total)
	}
	return d.FromRat(sumOfRats(terms, sign))
}

// sumAlike adds exact numbers, if all have the same decimals and the sum fits.
func sumAlike(terms []point.Number, sign int64) (total point.Number, fits bool) {
	total = terms[0]
	for _, n := range terms[1:] {
		if n.Decimals != total.Decimals || n.Units == math.MinInt64 {
			return total, false
		}
		if total.Units, fits = add(total.Units, sign*n.Units); !fits {
			return total, false
		}
	}
	return total, true
}

func sumOfRats(terms []point.Number, sign int64) *big.Rat {
	rest := new(big.Rat)
	for _, n := range terms[1:] {
		rest.Add(rest, n.Rat())
	}
	return rest.Add(terms[0].Rat(), rest.Mul(rest, big.NewRat(sign, 1)))
}

func sumComplex(operands []point.Point, sign int64) (point.Point, error) {
	var total complex128
	for i, p := range operands {
		z, err := asComplex(p)
		if err != nil || z != 0 && !isComplex(p) {
			return p, eval.Want(p, "a complex number or 0")
		}
		if i > 0 && sign < 0 {
			z = -z
		}
		total += z
	}
	return storeComplex(operands[slices.IndexFunc(operands, isComplex)].Dim(), total)
}

func negate(c *eval.Ctx, p point.Point) (point.Point, error) {
	switch {
	case p.Is(point.Logical):
		return p.Dim().Bool(!p.Bool()), nil
	case isComplex(p):
		return storeComplex(p.Dim(), -p.Complex())
	case p.HasUnit():
		return point.SubtractUnits([]point.Point{p})
	}
	n, err := numberNotText(p)
	if err == nil {
		n, err = negative(n)
	}
	if err != nil {
		return p, err
	}
	return numberDim(c, p.Dim()).FromNumber(n)
}

func negative(n point.Number) (point.Number, error) {
	if n.Units == math.MinInt64 {
		return n, point.ErrOverflow
	}
	n.Units, n.Real = -n.Units, -n.Real
	return n, nil
}
