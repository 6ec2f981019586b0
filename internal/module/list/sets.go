package list

import (
	"slices"

	"github.com/v4lang/v4lang/internal/point"
)

var setOperations = []string{"Union", "Intersect", "Subtract", "XUnion"}

// combineAll applies an operation to the untagged arguments that come next.
func (h *chain) combineAll(operation string) (p point.Point, err error) {
	for len(h.rest) > 0 && h.rest[0].Tag() == nil && err == nil {
		if operand := h.take().Open(); p.Valid() {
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
	if h.dim = h.c.List; p.IsList() {
		h.dim = p.Dim()
	}
	if h.l, err = h.c.AsList(p); err != nil {
		return p, err
	}
	return h.combine("Union", h.c.None)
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
	var set pointSet
	var where []uint8
	for i, l := range []*point.List{h.l, other} {
		adds := i == 0 || operation == "Union" || operation == "XUnion"
		err = h.c.Each(l, func(p point.Point) error {
			if at := set.find(p, adds); at == len(where) {
				where = append(where, 1<<i)
			} else if at >= 0 {
				where[at] |= 1 << i
			}
			return checkSize(len(where))
		})
		if err != nil {
			return arg, err
		}
	}
	kept := set.points[:0]
	for i, p := range set.points {
		if both := where[i] == inSource|inOperand; operation == "Union" || both == (operation == "Intersect") {
			kept = append(kept, p)
		}
	}
	if entries := h.dim.Entries; entries != nil && operand.IsList() && operand.Dim().Entries == entries {
		slices.SortFunc(kept, point.Order)
	}
	return h.result(kept, nil)
}

// A pointSet numbers distinct points in order of arrival. It is a hash table with open addressing.
type pointSet struct {
	points []point.Point
	slots  []slot
	shift  uint // a hash's top bits choose its slot
}

type slot struct {
	hash   uint32
	number int32 // from 1; 0 marks a free slot
}

// find returns p's number, from 0. If p is new, it adds it or returns -1.
func (s *pointSet) find(p point.Point, add bool) int {
	if 2*len(s.points) >= len(s.slots) {
		s.grow()
	}
	const spread = 0x9E3779B97F4A7C15
	hash := p.Hash() + uint64(p.Class().ID)<<40
	top := uint32((hash ^ hash>>29) * spread >> 32)
	for i := int(top >> s.shift); ; i = (i + 1) & (len(s.slots) - 1) {
		switch at := &s.slots[i]; {
		case at.number == 0 && !add:
			return -1
		case at.number == 0:
			s.points = append(s.points, p)
			*at = slot{top, int32(len(s.points))}
			return len(s.points) - 1
		case at.hash == top && point.Equal(s.points[at.number-1], p):
			return int(at.number) - 1
		}
	}
}

func (s *pointSet) grow() {
	old := s.slots
	if s.shift--; old == nil {
		s.shift = 32 - 4
	}
	s.slots = make([]slot, 1<<(32-s.shift))
	s.points = slices.Grow(s.points, len(s.slots)/2-len(s.points))
	for _, entry := range old {
		if entry.number == 0 {
			continue
		}
		i := int(entry.hash >> s.shift)
		for s.slots[i].number != 0 {
			i = (i + 1) & (len(s.slots) - 1)
		}
		s.slots[i] = entry
	}
}
