package math

import (
	"math"
	"math/big"
	"math/bits"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
)

// A productTag is what a tag after the two operands stands for.
type productTag uint8

const (
	roundTo productTag = iota
	ifZero
)

var roundCase = eval.Case("Round::n", roundTo, "rounds to n decimals, or for a negative n to tens, hundreds and so on")

var multTags = eval.Cases[productTag](
	eval.InOrder("a", "a number or quantity"),
	eval.InOrder("b", "what it is multiplied by"),
	roundCase,
	eval.Ignored("Error::p", "nothing is divided"),
)

var divisionTags = quotientTags("the dividend", "the divisor")

var changeTags = quotientTags("the earlier value", "the later value")

func quotientTags(a, b string) eval.Switch[productTag] {
	return eval.Cases[productTag](
		eval.InOrder("a", a),
		eval.InOrder("b", b),
		roundCase,
		eval.Case("Error::p", ifZero, "the result of dividing by zero, which is otherwise 0; evaluated only then"),
	)
}

var products = []*eval.Module{
	product("Mult", "Multiplies two numbers; {a * b} calls it. The product is on the second operand's dimension, "+
		"or on the first's if the second is of type Integer.", multTags,
		example("= Mult(1.5 3)\n= Mult(UFix:19.99 3)", "Num:4.5\nUFix:59.97"), quickMult, operation.mult,
		func(x, y float64) float64 { return x * y }),
	product("Div", "Divides a by b; {a / b} calls it. Two integers give an integer, cut toward zero, on the second's dimension "+
		"unless that is Int. Any other quotient is a Num.", divisionTags,
		example("= Div(7 2)\n= Div(7 0 Error::\"n/a\")", "Int:3\nAlpha:\"n/a\""), quickDiv, operation.div, quotient),
	product("DDiv", "Divides a by b and gives a Num, even of two integers; {a // b} calls it.", divisionTags,
		example("= DDiv(22 7 Round::3)", "Num:3.143"), quickDDiv, operation.ddiv, quotient),
	product("Percent", "Gives a as a percentage of b, on b's dimension; {a % b} calls it.", divisionTags,
		example("= Percent(3 40.0)", "Num:7.5"), nil, operation.percent,
		func(x, y float64) float64 { return percentChange(0, x, y) }),
	product("PCChg1", "Gives the change from a to b as a percentage of the size of a, on Num.", changeTags,
		example("= PCChg1(40 50)", "Num:25"), nil, func(o operation) (point.Point, error) { return o.change(o.x) },
		func(x, y float64) float64 { return percentChange(x, y, math.Abs(x)) }),
	product("PCChg2", "Gives the change from a to b as a percentage of the size of b, on Num.", changeTags,
		example("= PCChg2(40 50)", "Num:20"), nil, func(o operation) (point.Point, error) { return o.change(o.y) },
		func(x, y float64) float64 { return percentChange(x, y, math.Abs(y)) }),
}

func quickMult(c *eval.Ctx, a, b point.Point) point.Point {
	if isInt(a) && isInt(b) {
		if n, ok := multiply(a.Int(), b.Int()); ok {
			return a.Class().Point(n)
		}
	} else if x, y, ok := plainReals(a, b); ok {
		if isInt(b) {
			b = a
		}
		return quickReal(b.Class().Dim, x*y, c.Epsilon[1])
	}
	return point.Point{}
}

func quickDiv(c *eval.Ctx, a, b point.Point) point.Point {
	if isInt(a) && isInt(b) {
		if b.Int() > 0 {
			return lastNotInt(c, a, b).Int(a.Int() / b.Int())
		}
	} else if x, y, ok := plainReals(a, b); ok {
		return quickReal(c.Num, x/y, c.Epsilon[1])
	}
	return point.Point{}
}

func quickDDiv(c *eval.Ctx, a, b point.Point) point.Point {
	if x, y, ok := plainReals(a, b); ok {
		return quickReal(c.Num, x/y, 0)
	}
	return point.Point{}
}

// multiply reports whether the product fits: its signed high word must only repeat the sign of the low one.
func multiply(x, y int64) (n int64, ok bool) {
	hi, lo := bits.Mul64(uint64(x), uint64(y))
	return int64(lo), int64(hi)-x>>63&y-y>>63&x == int64(lo)>>63
}

// An operation is a call with two operands and the tags Error:: and Round::.
type operation struct {
	c       *eval.Ctx
	a, b    point.Point
	x, y    point.Number
	onZero  point.Point // the Error:: tag
	places  int
	rounded bool
}

// product declares a module of two operands. quick is its Binary, and onReals what run does with two reals.
func product(name, help string, tags eval.Switch[productTag], examples []eval.Example,
	quick func(*eval.Ctx, point.Point, point.Point) point.Point, run func(operation) (point.Point, error), onReals eval.RealFunc,
) *eval.Module {
	return &eval.Module{
		Name: name, Usage: name + "(a b [Round::n] [Error::p])", Help: help, Examples: examples,
		Min: 2, Max: 2, Params: tags, Pure: true, Binary: quick,
		Role: eval.RoleArithmetic,
		Run: func(c *eval.Ctx, args []point.Point) (point.Point, error) {
			o, err := readOperation(c, tags, args)
			if err != nil {
				return point.Point{}, err
			}
			return run(o)
		},
		OnReals: func(c *eval.Ctx, sample []point.Point) eval.RealFunc {
			o, err := readOperation(c, tags, sample)
			if err != nil || o.exact() || o.onZero.Valid() || c.Epsilon[1] != 0 {
				return nil
			}
			if !o.rounded {
				return onReals
			}
			return func(x, y float64) float64 { return point.RoundReal(onReals(x, y), o.places) }
		},
	}
}

// quotient is x / y, or 0 if y is.
func quotient(x, y float64) float64 {
	if y == 0 {
		return 0
	}
	return x / y
}

// percentChange is 100·(to − from)/base.
func percentChange(from, to, base float64) float64 { return quotient((to-from)*100, base) }

// maxPlaces is more decimals than any real has, either side of the point.
const maxPlaces = 400

func readOperation(c *eval.Ctx, tags eval.Switch[productTag], args []point.Point) (o operation, err error) {
	if err = operandsFirst(args, 2); err != nil {
		return o, err
	}
	o = operation{c: c, a: args[0].Content(), b: args[1].Content()}
	// A rate of two units is no number, but can be multiplied.
	if o.x, err = number(o.a); err != nil && !o.a.Is(point.UOMPerUOM) {
		return o, err
	}
	if o.y, err = number(o.b); err != nil && !o.b.Is(point.UOMPerUOM) {
		return o, err
	}
	for _, arg := range args[2:] {
		switch meaning, used := tags.Of(arg.Tag()); {
		case !used:
		case meaning == ifZero:
			o.onZero = arg
		case meaning == roundTo:
			places, err := c.AsInt(arg)
			if err != nil {
				return o, err
			}
			o.places = int(max(-maxPlaces, min(places, maxPlaces)))
			o.rounded = true
		}
	}
	return o, nil
}

func (o operation) exact() bool      { return !o.x.IsReal && !o.y.IsReal }
func (o operation) hasUnit() bool    { return o.a.HasUnit() || o.b.HasUnit() }
func (o operation) hasComplex() bool { return isComplex(o.a) || isComplex(o.b) }

// integral reports whether both operands are whole numbers by their types.
func (o operation) integral() bool {
	whole := func(t point.Type) bool { return t.Rep() == point.RepInt && t != point.Fixed }
	return whole(o.a.Type()) && whole(o.b.Type())
}

func (o operation) round(x float64) float64 {
	if o.rounded {
		return point.RoundReal(x, o.places)
	}
	return x
}

func (o operation) storeReal(d *point.Dim, x float64) (point.Point, error) {
	return storeReal(d, o.round(x))
}

func (o operation) storeExact(d *point.Dim, r *big.Rat) (point.Point, error) {
	if o.rounded {
		unit := new(big.Rat).SetInt(new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(max(o.places, -o.places))), nil))
		if o.places > 0 {
			unit.Inv(unit)
		}
		r.Quo(r, unit)
		r.Add(r, big.NewRat(int64(r.Sign()), 2)) // so that cutting off the fraction rounds halves away from zero
		r.SetInt(new(big.Int).Quo(r.Num(), r.Denom()))
		r.Mul(r, unit)
	}
	return d.FromRat(r)
}

func (o operation) storeComplex(z complex128) (point.Point, error) {
	d := o.a.Dim()
	if isComplex(o.b) {
		d = o.b.Dim()
	}
	return storeComplex(d, complex(o.round(real(z)), o.round(imag(z))))
}

// storeUnits rounds the result of arithmetic on quantities.
func (o operation) storeUnits(p point.Point, err error) (point.Point, error) {
	n, _ := p.Number()
	if err == nil && o.rounded {
		return p.WithNumber(point.RealNumber(o.round(n.Float())))
	}
	return p, err
}

// byZero gives the result of a division by zero.
func (o operation) byZero(d *point.Dim) (point.Point, error) {
	if o.onZero.Valid() {
		return o.c.Get(o.onZero)
	}
	return d.FromNumber(point.IntNumber(0))
}

func isZero(n point.Number) bool { return n.Units == 0 && n.Real == 0 }

func (o operation) productDim() *point.Dim {
	picked := o.b
	if o.b.Type().IsInteger() {
		picked = o.a
	}
	return resultDim(o.c, picked, o.a, o.b)
}

func (o operation) mult() (p point.Point, err error) {
	d := o.productDim()
	units, fits := multiply(o.x.Units, o.y.Units)
	switch decimals := o.x.Decimals + o.y.Decimals; {
	case o.hasUnit():
		p, err = o.storeUnits(point.MultiplyUnits(o.a, o.b))
	case o.hasComplex():
		x, _ := asComplex(o.a)
		y, _ := asComplex(o.b)
		p, err = o.storeComplex(x * y)
	case !o.exact():
		p, err = o.storeReal(d, o.x.Float()*o.y.Float())
	case fits && decimals <= point.MaxDecimals && !o.rounded:
		p, err = d.FromNumber(point.Number{Units: units, Decimals: decimals})
	default:
		p, err = o.storeExact(d, new(big.Rat).Mul(o.x.Rat(), o.y.Rat()))
	}
	return flush(o.c, p, err)
}

func (o operation) div() (point.Point, error) {
	switch {
	case o.integral():
		return o.divIntegers()
	case o.hasComplex() && !o.hasUnit():
		return o.divComplex()
	case isZero(o.y) && o.onZero.Valid():
		return o.c.Get(o.onZero)
	}
	p, err := o.ddiv()
	return flush(o.c, p, err)
}

func (o operation) divIntegers() (point.Point, error) {
	picked := o.b
	if o.b.Dim() == o.c.Int {
		picked = o.a
	}
	switch d := resultDim(o.c, picked, o.a, o.b); {
	case o.y.Units == 0:
		return o.byZero(d)
	case o.x.Units == math.MinInt64 && o.y.Units == -1:
		return point.Point{}, point.ErrOverflow
	case o.rounded:
		return o.storeExact(d, big.NewRat(o.x.Units/o.y.Units, 1))
	default:
		return d.FromNumber(point.IntNumber(o.x.Units / o.y.Units))
	}
}

func (o operation) divComplex() (point.Point, error) {
	y, _ := asComplex(o.b)
	switch {
	case !isComplex(o.a):
		return point.Point{}, eval.Want(o.a, "a complex number, as the divisor is one")
	case y == 0 && o.onZero.Valid():
		return o.c.Get(o.onZero)
	case y == 0:
		return point.Point{}, eval.Failf("cannot divide the complex number %s by zero", o.a)
	}
	return o.storeComplex(o.a.Complex() / y)
}

func (o operation) ddiv() (point.Point, error) {
	switch {
	case o.hasUnit() && (!isZero(o.y) || !o.onZero.Valid()):
		return o.storeUnits(point.DivideUnits(o.a, o.b))
	case isZero(o.y):
		return o.byZero(o.c.Num)
	case o.exact() && (o.rounded || !o.integral()):
		return o.storeExact(o.c.Num, new(big.Rat).Quo(o.x.Rat(), o.y.Rat()))
	}
	return o.storeReal(o.c.Num, o.x.Float()/o.y.Float())
}

func (o operation) percent() (point.Point, error) {
	return o.percentage(numberDim(o.c, o.b.Dim()), point.Number{}, o.x, o.y)
}

func (o operation) change(base point.Number) (point.Point, error) {
	base, err := size(base)
	if err != nil {
		return point.Point{}, err
	}
	return o.percentage(o.c.Num, o.x, o.y, base)
}

// percentage stores 100·(to − from)/base on d.
func (o operation) percentage(d *point.Dim, from, to, base point.Number) (point.Point, error) {
	switch {
	case o.a.Is(point.UOMPerUOM) || o.b.Is(point.UOMPerUOM):
		return point.Point{}, eval.Failf("got %s and %s, want two numbers", o.a, o.b)
	case isZero(base):
		return o.byZero(d)
	case !o.exact():
		return o.storeReal(d, percentChange(from.Float(), to.Float(), base.Float()))
	}
	r := new(big.Rat).Sub(to.Rat(), from.Rat())
	return o.storeExact(d, r.Quo(r.Mul(r, big.NewRat(100, 1)), base.Rat()))
}
