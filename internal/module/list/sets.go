package list

import (
	"slices"

	"github.com/v4lang/v4lang/internal/store/point"
)

var setOperations = []string{"Union", "Intersect", "Subtract", "XUnion"}

// combineAll applies an operation to the untagged arguments that come next.
func (h *chain) combineAll(operation string) (p point.Point, err error) {
	for len(h.rest) > 0 && h.rest[0].Tag() == nil && err == nil {
		operand := h.take().Open()
		if p.Valid() {
			h.l, h.dim = p.List(), p.Dim()
			p, err = h.combine(operation, operand)
		} else if !operand.IsNone() {
			p, err = h.asSet(operand)
		}
	}
	if !p.Valid() {
		p = h.c.MakeList()
	}
	return p, err
}

// firstOperand gives the source of a chain of set operations that starts with UV4:none.
func (h *chain) firstOperand() (point.Point, error) {
	for h.next(setOperations...) {
		operand, err := h.c.Get(h.take())
		if err != nil {
			return operand, err
		}
		if !operand.IsNone() {
			return h.asSet(operand)
		}
	}
	return h.c.MakeList(), nil
}

// asSet reads p as a list, and drops its duplicates.
func (h *chain) asSet(p point.Point) (_ point.Point, err error) {
	h.dim = h.c.List
	if p.IsList() {
		h.dim = p.Dim()
	}
	if h.l, err = h.c.AsList(p); err != nil {
		return p, err
	}
	return h.combine("Union", h.c.None)
}

func (h *chain) combineWith(tag point.Point) (point.Point, error) {
	return h.combine(tag.Tag().Name, tag)
}

// combine applies a set operation to the list and an operand.
func (h *chain) combine(operation string, arg point.Point) (point.Point, error) {
	operand, err := h.c.Get(arg)
	if err != nil {
		return arg, err
	}
	other := point.ListOf(nil)
	if operand.IsNone() {
		operation = "Union"
	} else if other, err = h.c.AsList(operand); err != nil {
		return arg, err
	}
	// Each distinct point is noted in order of first appearance, with the lists that it is in.
	const inSource, inOperand = 1, 2
	var set point.Distinct
	var where []uint8
	for i, l := range []*point.List{h.l, other} {
		adds := i == 0 || operation == "Union" || operation == "XUnion"
		if adds {
			set.Expect(l)
		}
		var block []point.Point
		var numbers []int
		flush := func() {
			numbers, block = set.Number(numbers[:0], block, adds), block[:0]
			for _, at := range numbers {
				if at == len(where) {
					where = append(where, 1<<i)
				} else if at >= 0 {
					where[at] |= 1 << i
				}
			}
		}
		err = h.c.Each(l, func(p point.Point) error {
			block = append(block, p)
			if len(block) == point.DistinctBlock {
				flush()
			}
			return nil
		})
		if err != nil {
			return arg, err
		}
		flush()
	}
	kept := set.Points[:0]
	for i, p := range set.Points {
		if both := where[i] == inSource|inOperand; operation == "Union" || both == (operation == "Intersect") {
			kept = append(kept, p)
		}
	}
	if entries := h.dim.Entries; entries != nil && operand.IsList() && operand.Dim().Entries == entries {
		slices.SortFunc(kept, point.Order)
	}
	return h.result(kept, nil)
}
