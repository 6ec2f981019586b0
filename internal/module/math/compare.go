package math

import (
	"cmp"
	"math"
	"math/big"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
)

// outcomes is the set of the results of a comparison that make a module true.
type outcomes uint8

const (
	less outcomes = 1 << iota
	equal
	greater
)

func (o outcomes) has(order int) bool { return o&(1<<uint(order+1)) != 0 }

const orderHelp = " Dimensions play no part, and a decides how both are read: as numbers, as text by character code, or as dates in time order."

var comparisonParams = eval.Listed(eval.BranchParams(
	eval.InOrder("a", "the left operand"),
	eval.InOrder("b", "the right operand"),
	eval.InOrder("x", "the result in place of Yes"),
	eval.InOrder("y", "the result in place of No"),
)...)

var closenessParams = eval.Listed(eval.BranchParams(
	eval.InOrder("a", "a number"),
	eval.InOrder("b", "another"),
	eval.InOrder("tolerance", "the least difference that counts; 0.005 by default"),
)...)

var comparisons = []*eval.Module{
	identity("EQ", "Tells whether a and b are on the same dimension and have the same value; {a = b} calls it. "+
		"Reals may differ by the tolerance of V4(Epsilon::).", example("= EQ(2 2.0)\n= EQ(2 2 same other)", "Logical:No\nNId:same"), true),
	identity("NE", "The opposite of EQ.", example("= NE(2 2.0)", "Logical:Yes"), false),
	ordering("EQk", "Tells whether a and b have the same value."+orderHelp, example("= EQk(2 2.0)", "Logical:Yes"), equal),
	ordering("NEk", "The opposite of EQk; {a <> b} calls it.", example(`= NEk(2 "two")`, "Logical:Yes"), less|greater),
	ordering("LT", "Tells whether a is less than b; {a < b} calls it."+orderHelp, example("= LT(9 \"10\")\n= LT(\"9\" 10)", "Logical:Yes\nLogical:No"), less),
	ordering("LE", "Tells whether a is at most b; {a <= b} calls it. See LT.", example("= LE(UDate:2024-05-31 UMonth:202405)", "Logical:Yes"), less|equal),
	ordering("GT", "Tells whether a is more than b; {a > b} calls it. See LT.", example(`= GT(7 5 Then::"over" Else::"within")`, `Alpha:"over"`), greater),
	ordering("GE", "Tells whether a is at least b; {a >= b} calls it. See LT.", example("= GE(UFix:2.50 2.5)", "Logical:Yes"), greater|equal),
	closeness("Same", "Tells whether two numbers differ by less than a tolerance.",
		example("= Same(19.999 20)", "Logical:Yes"), true),
	closeness("nSame", "The opposite of Same.", example("= nSame(100 103 2)", "Logical:Yes"), false),
}

// comparison declares a module that tests two operands, and may choose a result by the answer.
func comparison(name, help string, examples []eval.Example, test func(c *eval.Ctx, a, b point.Point) (bool, error)) *eval.Module {
	return &eval.Module{
		Name: name, Usage: name + "(a b [x [y]])\n" + name + "(a b Then::x Else::y)", Help: help, Examples: examples,
		Min: 2, Max: 4, Params: comparisonParams, Pure: true,
		Run: func(c *eval.Ctx, args []point.Point) (point.Point, error) {
			if err := operandsFirst(args, 2); err != nil {
				return point.Point{}, err
			}
			truth, err := test(c, args[0], args[1])
			loneResult := len(args) == 3 && args[2].Tag() == nil // then the other is No, where If gives UV4:none
			if err != nil || !truth && loneResult {
				return c.False, err
			}
			return c.Branch(truth, args[2:])
		},
	}
}

func identity(name, help string, examples []eval.Example, want bool) *eval.Module {
	m := comparison(name, help, examples, func(c *eval.Ctx, a, b point.Point) (bool, error) { return identical(c, a, b) == want, nil })
	m.Role = eval.RoleIdentity
	m.Binary = func(c *eval.Ctx, a, b point.Point) point.Point {
		if a.Rep() == point.RepTag || b.Rep() == point.RepTag {
			return point.Point{}
		}
		return c.Bool(identical(c, a, b) == want)
	}
	return m
}

// identical is the test of EQ.
func identical(c *eval.Ctx, a, b point.Point) bool {
	switch class := a.Class(); {
	case class != b.Class():
		return false
	case class.Rep == point.RepInt || class.Rep == point.RepName:
		return a.Int() == b.Int()
	case class.Rep == point.RepReal || class.Rep == point.RepMeasure:
		return orderReals(c, a.Real(), b.Real()) == 0
	case class.Rep == point.RepList && c.Epsilon[0] > 0:
		xs, _ := a.List().Points()
		ys, _ := b.List().Points()
		return slices.EqualFunc(xs, ys, func(x, y point.Point) bool { return identical(c, x, y) })
	}
	return point.Equal(a, b)
}

func orderReals(c *eval.Ctx, x, y float64) int {
	switch {
	case math.Abs(x-y) <= c.Epsilon[0]:
		return 0
	case x < y:
		return -1
	}
	return 1
}

func ordering(name, help string, examples []eval.Example, accepts outcomes) *eval.Module {
	needsOrder := accepts.has(-1) != accepts.has(1)
	m := comparison(name, help, examples, func(c *eval.Ctx, a, b point.Point) (bool, error) {
		a, b = a.Content(), b.Content()
		if !needsOrder && isComplex(a) && isComplex(b) {
			return (a.Complex() == b.Complex()) == accepts.has(0), nil
		}
		if order, ok := compare(c, a, b); ok {
			return accepts.has(order), nil
		}
		if needsOrder {
			return false, eval.Failf("got %s and %s, want two numbers, texts or dates that can be put in order", a, b)
		}
		return identical(c, a, b) == accepts.has(0), nil
	})
	m.Role = eval.RoleOrdering
	m.Binary = quickOrder(accepts)
	return m
}

func quickOrder(accepts outcomes) func(c *eval.Ctx, a, b point.Point) point.Point {
	return func(c *eval.Ctx, a, b point.Point) point.Point {
		if isInt(a) && isInt(b) || a.Class() == b.Class() && a.Rep() == point.RepInt && (a.Type().IsNumber() || a.Type().IsDate()) {
			return c.Bool(accepts.has(cmp.Compare(a.Int(), b.Int())))
		}
		if x, y, ok := plainReals(a, b); ok {
			return c.Bool(accepts.has(orderReals(c, x, y)))
		}
		return point.Point{}
	}
}

// compare orders two points as the first decides. ok is false if they have no order.
func compare(c *eval.Ctx, a, b point.Point) (order int, ok bool) {
	if a.IsText() || a.IsName() || a.Is(point.Color) || a.Is(point.Country) {
		return strings.Compare(a.Plain(), b.Plain()), true
	}
	if a.Type().IsDate() && b.IsText() {
		if date, err := a.Dim().Read(b.Text()); err == nil {
			b = date
		}
	}
	if a.Type().IsDate() && b.Type().IsDate() {
		order, ok = point.CompareDates(a, b)
		return cmp.Compare(order, 0), ok
	}
	x, ok1 := a.Number()
	y, ok2 := b.Number()
	switch {
	case !ok1 || !ok2 || a.Is(point.Binary):
		return 0, false
	case x.IsReal || y.IsReal:
		return orderReals(c, x.Float(), y.Float()), true
	}
	return x.Compare(y), true
}

func closeness(name, help string, examples []eval.Example, want bool) *eval.Module {
	return &eval.Module{
		Name: name, Usage: name + "(a b [tolerance] [Then::x Else::y])", Help: help, Examples: examples,
		Min: 2, Max: 3, Params: closenessParams, Pure: true,
		Role: eval.RoleCloseness,
		Run: func(c *eval.Ctx, args []point.Point) (point.Point, error) {
			count := 2
			if len(args) > 2 && args[2].Tag() == nil {
				count = 3
			}
			var x, y point.Number
			tolerance := point.Number{Units: 5, Decimals: 3}
			if err := cmp.Or(operandsFirst(args, 2), c.Unpack(args[:count], &x, &y, &tolerance)); err != nil {
				return point.Point{}, err
			}
			gap := math.Abs(x.Float() - y.Float())
			if !x.IsReal && !y.IsReal {
				exact := new(big.Rat).Sub(x.Rat(), y.Rat())
				gap, _ = exact.Abs(exact).Float64()
			}
			return c.Branch(gap < tolerance.Float() == want, args[count:])
		},
	}
}
