package point

import (
	"fmt"
	"slices"
)

// HasUnit reports whether p is on a UOM, UOMPer or UOMperUOM dimension. Arithmetic
// with such an operand, once its shells are opened, belongs to [AddUnits],
// [SubtractUnits], [MultiplyUnits] and [DivideUnits].
func (p Point) HasUnit() bool { return p.Type() >= UOM && p.Type() <= UOMPerUOM }

// AddUnits adds quantities, or the amounts of UOMPers. The sum is in the unit of
// the first that is not zero. The only plain number allowed is 0.
func AddUnits(operands []Point) (Point, error) {
	first := slices.IndexFunc(operands, func(p Point) bool { return p.HasUnit() && amountOf(p) != 0 })
	if first < 0 {
		first = max(slices.IndexFunc(operands, Point.HasUnit), 0)
	}
	return sumUnits(operands, operands[first], 1)
}

// SubtractUnits takes the other operands from the first, in its unit, or negates a lone one.
func SubtractUnits(operands []Point) (Point, error) {
	if len(operands) == 1 {
		return withAmount(operands[0], -amountOf(operands[0]))
	}
	return sumUnits(operands, operands[max(slices.IndexFunc(operands, Point.HasUnit), 0)], -1)
}

// sumUnits gives its result the unit and dimension of model.
func sumUnits(operands []Point, model Point, sign float64) (Point, error) {
	var total float64
	for i, p := range operands {
		x := amountOf(p)
		switch {
		case isPlainZero(p):
		case !p.Is(model.Type()):
			return Point{}, fmt.Errorf("got %s, want 0 or a %s like %s", p.Brief(), model.Type(), model.Brief())
		case p.Is(UOM):
			var err error
			if x, err = inTable(p, model.Quantity().Table); err != nil {
				return Point{}, err
			}
		}
		if i > 0 {
			x *= sign
		}
		total += x
	}
	return withAmount(model, total)
}

// MultiplyUnits multiplies a quantity or UOMPer by a number, or a rate by a quantity, in either order.
func MultiplyUnits(a, b Point) (Point, error) {
	x, y := a, b
	if !x.HasUnit() || x.Type() == UOM && y.HasUnit() {
		x, y = y, x
	}
	if factor, ok := y.Number(); ok && !y.HasUnit() {
		return withAmount(x, amountOf(x)*factor.Float())
	}
	switch {
	case x.Is(UOMPer) && y.Is(UOM):
		per := x.Per()
		base, err := inTable(y, per.Quantity.Table)
		if err != nil {
			return Point{}, err
		}
		return x.Dim().Space.Num.FromNumber(RealNumber(quotient(per.Amount*base, per.Quantity.Base)))
	case x.Is(UOMPerUOM) && y.Is(UOM):
		rate := x.Rate()
		base, err := inTable(y, rate.Tail.Quantity().Table)
		if err != nil {
			return Point{}, err
		}
		return withAmount(rate.Head, quotient(rate.Head.Real()*base, rate.Tail.Real()))
	}
	return Point{}, fmt.Errorf("cannot multiply %s by %s", a.Brief(), b.Brief())
}

// DivideUnits divides a quantity or UOMPer by a number, or one quantity by
// another, which gives a Num. Dividing by zero gives zero.
func DivideUnits(a, b Point) (Point, error) {
	if divisor, ok := b.Number(); ok && !b.HasUnit() {
		return withAmount(a, quotient(amountOf(a), divisor.Float()))
	}
	if !a.Is(UOM) || !b.Is(UOM) {
		return Point{}, fmt.Errorf("cannot divide %s by %s", a.Brief(), b.Brief())
	}
	base, err := inTable(b, a.Quantity().Table)
	if err != nil {
		return Point{}, err
	}
	return a.Dim().Space.Num.FromNumber(RealNumber(quotient(a.Real(), base)))
}

func quotient(a, b float64) float64 {
	if b == 0 {
		return 0
	}
	return a / b
}

func amountOf(p Point) float64 {
	n, _ := p.Number()
	return n.Float()
}

// withAmount is a UOM point with another base quantity, or a UOMPer with another amount.
func withAmount(p Point, x float64) (Point, error) {
	switch {
	case p.Is(UOM):
		return p.Dim().Quantity(Quantity{x, p.Quantity().UnitRef})
	case p.Is(UOMPer):
		return p.Dim().Per(Per{x, p.Per().Quantity})
	}
	return Point{}, fmt.Errorf("got %s, want a single UOM or UOMPer value", p.Brief())
}

// inTable gives a UOM point in the base units of a table, which if it is not
// the point's own is the job of the user's UV4:UOMCoerce binding.
func inTable(p Point, table int64) (float64, error) {
	q, s := p.Quantity(), p.Dim().Space
	if q.Table == table || q.Base == 0 && !q.Listed {
		return q.Base, nil
	}
	ref := s.Lookup("UOMRef")
	index := s.Lookup("UOMIndex")
	shell := s.Lookup("UOMPt")
	if ref != nil && ref.Type.IsInteger() && index != nil && index.Type.IsInteger() && shell != nil && shell.Type == Shell && s.Host != nil {
		result, err := s.Host.Ask(s.UV4.Named("UOMCoerce"), ref.Int(table), index.Int(-1), shell.Wrap(p))
		if n, ok := result.Number(); ok && err == nil {
			return n.Float(), nil
		}
	}
	return 0, fmt.Errorf("%s is in the units of table %d, not %d; bind [UV4:UOMCoerce UOMRef:%[3]d UOMIndex.. UOMPt..] to convert it",
		p.Brief(), q.Table, table)
}
