package point

import (
	"fmt"
	"math"
	"math/big"
)

// A Total adds numbers of any type. Integers and Fixed values are added exactly, and reals with
// the rounding error of each step carried along. The zero Total is empty.
type Total struct {
	first       Point
	units       int64 // the exact part is units / 10^decimals + spilled
	decimals    int
	spilled     *big.Rat // what did not fit in units
	real, carry float64
	amount      Point // the total of the values that have a unit
}

// First is the first value added, or the zero Point.
func (t *Total) First() Point { return t.first }

// Add adds p, which must be a number; see [Point.Number].
func (t *Total) Add(p Point) error {
	if p.class == t.first.class && p.Is(Integer) && !t.amount.Valid() {
		t.addExact(IntNumber(p.bits))
		return nil
	}
	p = p.Open()
	n, ok := p.Number()
	switch {
	case !ok:
		return fmt.Errorf("got %s, want a number", p.Brief())
	case !t.first.Valid():
		t.first = p
	}
	switch {
	case t.amount.Valid():
		sum, err := AddUnits([]Point{t.amount, p})
		if err == nil {
			t.amount = sum
		}
		return err
	case p.HasUnit() && t.Number().Float() != 0:
		return fmt.Errorf("cannot add %s to plain numbers", p.Brief())
	case p.HasUnit():
		t.amount = p
	case n.IsReal:
		sum := t.real + n.Real
		if math.Abs(t.real) >= math.Abs(n.Real) {
			t.carry += (t.real - sum) + n.Real
		} else {
			t.carry += (n.Real - sum) + t.real
		}
		t.real = sum
	default:
		t.addExact(n)
	}
	return nil
}

func (t *Total) addExact(n Number) {
	if t.units == 0 {
		t.decimals = n.Decimals
	}
	if sum := t.units + n.Units; n.Decimals == t.decimals && (sum >= t.units) == (n.Units >= 0) {
		t.units = sum
		return
	}
	t.spilled = t.exact()
	t.units, t.decimals = n.Units, n.Decimals
}

func (t *Total) exact() *big.Rat {
	r := big.NewRat(t.units, Pow10(t.decimals))
	if t.spilled != nil {
		r.Add(r, t.spilled)
	}
	return r
}

func (t *Total) isExact() bool { return t.real == 0 && t.carry == 0 && !t.amount.Valid() }

// Number is the total: exact where it can be, and in base units for unit amounts.
func (t *Total) Number() Number {
	n := Number{Units: t.units, Decimals: t.decimals}
	switch {
	case t.amount.Valid():
		return RealNumber(amountOf(t.amount))
	case t.spilled == nil:
	case t.exact().IsInt() && t.exact().Num().IsInt64():
		n = IntNumber(t.exact().Num().Int64())
	default:
		f, _ := t.exact().Float64()
		n = RealNumber(f)
	}
	if t.isExact() {
		return n
	}
	return RealNumber(n.Float() + t.real + t.carry)
}

// IsWhole reports whether the total is a whole number that an integer can hold. One that is whole only
// once the rounding errors of its reals are added back is not: its terms were inexact, and it stays a real.
func (t *Total) IsWhole() bool {
	n := t.Number()
	if !n.IsReal {
		return n.Units%Pow10(n.Decimals) == 0
	}
	uncorrected := *t
	uncorrected.carry = 0
	plain := uncorrected.Number().Float()
	return n.Real == math.Trunc(n.Real) && plain == math.Trunc(plain) && math.Abs(n.Real) < 1<<63
}

// On gives the total on d, rounded once.
func (t *Total) On(d *Dim) (Point, error) {
	switch {
	case t.amount.Valid() && d.Type == t.amount.Type():
		return d.Convert(t.amount)
	case t.isExact() && t.spilled != nil:
		return d.FromRat(t.exact())
	}
	return d.FromNumber(t.Number())
}

// OwnDim is the dimension of the total if it is of unit amounts or began with a Fixed value, and otherwise nil.
func (t *Total) OwnDim() *Dim {
	if !t.amount.Valid() && t.first.Is(Fixed) {
		return t.first.Dim()
	}
	return t.amount.Dim()
}
