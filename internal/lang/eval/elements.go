package eval

import (
	"errors"

	"github.com/v4lang/v4lang/internal/store/point"
)

// elementDims keeps what boundElementDim has found, as it reads every list that could answer.
type elementDims struct {
	bindings uint64 // the index's count of changes when they were found
	byList   map[*point.Expr]*point.Dim
}

// elementDim returns the one dimension of all the elements that a list can have, or nil if that cannot be told.
func (c *Ctx) elementDim(list point.Point) *point.Dim {
	if list.Kind() == point.All && list.Type() == point.AggRef || list.Kind() == point.Compound && isPlainElement(list.Spans()[0].Lo) {
		return list.Dim()
	}
	if !list.IsOp(point.OpIsct) || list.Expr().Fallback.Valid() || list.Expr().Optional {
		return nil
	}
	c.Areas.Index.Update()
	known := point.State[elementDims](c.Space)
	if now := c.Areas.Index.Changes(); known.byList == nil || known.bindings != now {
		*known = elementDims{now, map[*point.Expr]*point.Dim{}}
	}
	d, ok := known.byList[list.Expr()]
	if !ok {
		d = c.boundElementDim(list.Expr())
		known.byList[list.Expr()] = d
	}
	return d
}

func isPlainElement(p point.Point) bool { return p.Class().Inline && p.Type() != point.Shell }

var errMixed = errors.New("the elements are not all plain values of one dimension")

// boundElementDim is elementDim for an intersection.
func (c *Ctx) boundElementDim(list *point.Expr) (d *point.Dim) {
	shapes, _, named := c.Reachable(list)
	for _, shape := range shapes {
		for _, b := range shape.Bindings() {
			if !named || !b.Value.IsList() || b.Value.List().IsLazy() {
				return nil
			}
			err := b.Value.List().Each(func(p point.Point) error {
				if !p.IsSingle() || !isPlainElement(p) || d != nil && p.Dim() != d {
					return errMixed
				}
				d = p.Dim()
				return nil
			})
			if err != nil {
				return nil
			}
		}
	}
	return d
}
