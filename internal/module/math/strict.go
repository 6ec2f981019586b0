package math

import (
	"math"
	"math/big"
	"slices"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
)

// withStrict gives the modules that operators call their forms for Set Strict. These never round to an operand's
// dimension, fail on a division by zero, and compare by value.
func withStrict(modules []*eval.Module) []*eval.Module {
	for _, m := range modules {
		strict := *m
		strict.Params = nil // an operator has no tags
		switch m.Name {
		case "Plus":
			strict.Run = func(c *eval.Ctx, args []point.Point) (point.Point, error) { return strictSum(c, args, 1) }
			m.Agrees = sumsAgree
		case "Minus":
			strict.Run = strictDifference(m)
			m.Agrees = sumsAgree
		case "Mult":
			strict.Run = strictProduct(operation.strictMult)
			m.Agrees = productsAgree
		case "Div", "DDiv":
			strict.Run = strictProduct(operation.strictQuotient)
			strict.Binary = quickDDiv
			strict.OnReals = nil
		case "Percent":
			strict.Run = strictProduct(operation.strictPercent)
			strict.OnReals = strictPercentOnReals
		case "EQ", "NEk", "LT", "LE", "GT", "GE":
			strictComparison(&strict)
			m.Agrees = comparisonsAgree(m.Name)
		default:
			continue
		}
		m.Strict = &strict
	}
	return modules
}

func isWhole(class *point.Class) bool {
	return class.Type == point.Integer || class.Type == point.Delta
}

func sumsAgree(a, b *point.Class) bool {
	plain := b.Dim == b.Dim.Space.Int
	return a == b || (isWhole(a) || a.Type.IsDate()) && isWhole(b) || b.Type == point.Real || plain
}

func productsAgree(a, b *point.Class) bool {
	return b.Type == point.Real || b.Type == point.Integer && a.Type != point.Logical
}

func comparisonsAgree(module string) func(a, b *point.Class) bool {
	return func(a, b *point.Class) bool {
		return a == b && a.Rep != point.RepName || a == b && module == "EQ" || module != "EQ" && a.Type.IsNumber() && b.Type.IsNumber()
	}
}

// held stores a real on d if d can hold it exactly, and otherwise on Num.
func held(c *eval.Ctx, d *point.Dim, x float64) (point.Point, error) {
	if d.Type.Rep() == point.RepReal {
		return storeReal(d, x)
	}
	if units, ok := point.ExactUnits(x, placesOf(d)); ok && holdsUnits(d, units) {
		return d.Int(units), nil
	}
	return storeReal(c.Num, x)
}

// heldExactly is held for an exact result.
func heldExactly(c *eval.Ctx, d *point.Dim, r *big.Rat) (point.Point, error) {
	if d.Type.Rep() == point.RepReal {
		return d.FromRat(r)
	}
	units := new(big.Rat).Mul(r, big.NewRat(point.Pow10(placesOf(d)), 1))
	if units.IsInt() && units.Num().IsInt64() && holdsUnits(d, units.Num().Int64()) {
		return d.Int(units.Num().Int64()), nil
	}
	return c.Num.FromRat(r)
}

func holdsUnits(d *point.Dim, units int64) bool {
	return d.Type != point.Logical || units == 0 || units == 1
}

func placesOf(d *point.Dim) int {
	if d.Type == point.Fixed {
		return d.Decimals
	}
	return 0
}

func strictDifference(minus *eval.Module) func(*eval.Ctx, []point.Point) (point.Point, error) {
	return func(c *eval.Ctx, args []point.Point) (point.Point, error) {
		if len(args) == 1 {
			return minus.Run(c, args)
		}
		p, err := strictSum(c, args, -1)
		return flush(c, p, err)
	}
}

func strictSum(c *eval.Ctx, operands []point.Point, sign int64) (point.Point, error) {
	var room [4]point.Number
	terms := room[:0]
	picked := c.Int.Int(0)
	for i, p := range operands {
		p = p.Content()
		operands[i] = p
		n, err := numberNotText(p)
		if err != nil || p.HasUnit() || isComplex(p) {
			return sum(c, operands, sign) // which never rounds these, and knows what is wrong
		}
		if p.Dim() != c.Int {
			picked = p
		}
		terms = append(terms, n)
	}
	d := resultDim(c, picked, operands...)
	if sign < 0 && d.Type.IsDate() && operands[0].Type() == d.Type && operands[1].Type() == d.Type {
		d = c.Int // the time between two dates is a count, which a plain number can be compared with
	}
	if slices.ContainsFunc(terms, func(n point.Number) bool { return n.IsReal }) {
		total := terms[0].Float()
		for _, n := range terms[1:] {
			total += float64(sign) * n.Float()
		}
		return held(c, d, total)
	}
	if total, fits := sumAlike(terms, sign); fits && total.Decimals == placesOf(d) && d.Type != point.Logical {
		return d.FromNumber(total)
	}
	return heldExactly(c, d, sumOfRats(terms, sign))
}

func strictProduct(run func(operation) (point.Point, error)) func(*eval.Ctx, []point.Point) (point.Point, error) {
	return func(c *eval.Ctx, args []point.Point) (point.Point, error) {
		o, err := readOperation(c, divisionTags, args)
		if err != nil {
			return point.Point{}, err
		}
		p, err := run(o)
		return flush(c, p, err)
	}
}

func (o operation) strictMult() (point.Point, error) {
	if o.hasUnit() || o.hasComplex() {
		return o.mult()
	}
	d := o.productDim()
	if !o.exact() {
		return held(o.c, d, o.x.Float()*o.y.Float())
	}
	units, fits := multiply(o.x.Units, o.y.Units)
	if decimals := o.x.Decimals + o.y.Decimals; fits && decimals == placesOf(d) && d.Type != point.Logical {
		return d.FromNumber(point.Number{Units: units, Decimals: decimals})
	}
	return heldExactly(o.c, d, new(big.Rat).Mul(o.x.Rat(), o.y.Rat()))
}

func (o operation) dividesByZero() error {
	if isZero(o.y) && !isComplex(o.b) && !o.b.Is(point.UOMPerUOM) {
		return eval.Failf("cannot divide %s by zero; to give a default, write it after a comma, as in {a / b},0", o.a)
	}
	return nil
}

func (o operation) strictQuotient() (point.Point, error) {
	if err := o.dividesByZero(); err != nil {
		return point.Point{}, err
	}
	if o.hasComplex() && !o.hasUnit() {
		return o.divComplex()
	}
	return o.ddiv()
}

func (o operation) strictPercent() (point.Point, error) {
	if err := o.dividesByZero(); err != nil {
		return point.Point{}, err
	}
	d := numberDim(o.c, o.b.Dim())
	switch {
	case o.a.Is(point.UOMPerUOM) || o.b.Is(point.UOMPerUOM):
		return o.percent()
	case !o.exact():
		return held(o.c, d, percentChange(0, o.x.Float(), o.y.Float()))
	}
	r := new(big.Rat).Mul(o.x.Rat(), big.NewRat(100, 1))
	return heldExactly(o.c, d, r.Quo(r, o.y.Rat()))
}

func strictPercentOnReals(c *eval.Ctx, sample []point.Point) eval.RealFunc {
	if !sample[1].Is(point.Real) || c.Epsilon[1] != 0 {
		return nil
	}
	return func(x, y float64) float64 {
		if y == 0 {
			return math.NaN()
		}
		return percentChange(0, x, y)
	}
}

var strictOutcomes = map[string]outcomes{"EQ": equal, "NEk": less | greater, "LT": less, "LE": less | equal, "GT": greater, "GE": greater | equal}

func strictComparison(m *eval.Module) {
	accepts := strictOutcomes[m.Name]
	needsOrder := accepts.has(-1) != accepts.has(1)
	m.Binary = quickOrder(accepts)
	m.Run = func(c *eval.Ctx, args []point.Point) (point.Point, error) {
		result := point.CompareByValue(args[0], args[1])
		if !result.Comparable || needsOrder && !result.Ordered {
			return c.False, eval.Incomparable(args[0], args[1])
		}
		return c.Bool(accepts.has(result.Order)), nil
	}
}
