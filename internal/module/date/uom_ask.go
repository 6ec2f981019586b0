package date

import (
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
)

func (s *selection) id(point.Point) (point.Point, error) {
	switch {
	case s.table != nil:
		return s.c.Int.Int(s.table.ID), nil
	case s.quantity != nil:
		return s.c.Int.Int(s.quantity.Table), nil
	}
	s.initialize(0)
	var ids []point.Point
	for _, t := range s.all.Tables {
		ids = append(ids, s.c.Int.Int(t.ID))
	}
	return s.c.MakeList(ids...), nil
}

// asksTable makes a question about the selected table.
func asksTable(fact func(*selection) (point.Point, error)) uomTag {
	return uomTag{answer: func(s *selection, arg point.Point) (point.Point, error) {
		if err := s.needTable(arg); err != nil {
			return arg, err
		}
		return fact(s)
	}}
}

func (s *selection) name() (point.Point, error) { return s.c.Alpha.Text(s.table.Name), nil }

func (s *selection) description() (point.Point, error) {
	return s.c.Alpha.Text(s.table.Description), nil
}

func (s *selection) decimals() (point.Point, error) { return s.c.Int.Int(int64(s.table.Round)), nil }

func (s *selection) showsLabels() (point.Point, error) { return s.c.Bool(!s.table.NoLabels), nil }

func (s *selection) tableType() (point.Point, error) {
	if !s.table.Type.Valid() {
		return point.Point{}, eval.Failf("table %d has no Type::", s.table.ID)
	}
	return s.table.Type, nil
}

// asksUnit makes a question about the selected unit, or else the one that the subject prints in.
func asksUnit(fact func(*eval.Ctx, point.Unit) point.Point) uomTag {
	return uomTag{answer: func(s *selection, arg point.Point) (point.Point, error) {
		var u point.Unit
		switch {
		case s.unit != nil:
			u, _ = s.table.Scale(s.unit, 0) // with no Count, the factor is 0 as it was given
		case s.quantity != nil:
			u = s.quantity.Shown(s.c.Space)
			u.Index = s.quantity.Index
		default:
			return arg, eval.Failf("%s needs Index:: or a quantity before it", arg.Tag().Form())
		}
		return fact(s.c, u), nil
	}}
}

func unitIndex(c *eval.Ctx, u point.Unit) point.Point { return c.Int.Int(u.Index) }
func unitLabel(c *eval.Ctx, u point.Unit) point.Point { return c.Alpha.Text(u.Label) }

func unitFactor(c *eval.Ctx, u point.Unit) point.Point {
	if u.Pre != 0 || u.Post != 0 {
		return c.MakeList(c.Num.Real(u.Factor), c.Num.Real(u.Pre), c.Num.Real(u.Post))
	}
	return c.Num.Real(u.Factor)
}

// needQuantity fails unless the subject is a UOM value, or the tail of a UOMPer.
func (s *selection) needQuantity(arg point.Point) error {
	if s.quantity == nil || s.subject.Valid() && !s.subject.Is(point.UOM) {
		return eval.Failf("%s needs a UOM value before it", arg.Tag().Form())
	}
	return nil
}

func (s *selection) size(arg point.Point) (point.Point, error) {
	if s.subject.Is(point.UOMPer) {
		return s.c.Num.Real(s.subject.Per().Amount), nil
	}
	if err := s.needQuantity(arg); err != nil {
		return arg, err
	}
	return s.c.Num.Real(s.quantity.Base), nil
}

func (s *selection) resize(arg point.Point) (point.Point, error) {
	x, err := s.c.AsReal(arg)
	if err != nil {
		return arg, err
	}
	if err := s.needQuantity(arg); err != nil {
		return arg, err
	}
	return s.asPoint(point.Quantity{Base: s.quantity.Shown(s.c.Space).ToBase(x), UnitRef: s.quantity.UnitRef})
}

func (s *selection) head(arg point.Point) (point.Point, error) {
	switch {
	case s.subject.Is(point.UOMPer):
		return s.c.Num.Real(s.subject.Per().Amount), nil
	case s.subject.Is(point.UOMPerUOM):
		return s.subject.Rate().Head, nil
	}
	return arg, eval.Failf("Head? needs a UOMPer value before it")
}

func (s *selection) replaceHead(arg point.Point) (point.Point, error) {
	x, err := s.c.AsReal(arg)
	if err != nil {
		return arg, err
	}
	if !s.subject.Is(point.UOMPer) {
		return arg, eval.Failf("Head:: needs a UOMPer value before it")
	}
	return s.subject.Dim().Per(point.Per{Amount: x, Quantity: *s.quantity})
}
