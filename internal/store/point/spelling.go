package point

import (
	"slices"
	"strings"
)

// OrderBySpelling is Order, except that names go by their spelling, and not by when they were created.
func OrderBySpelling(a, b Point) int {
	if a.Rep() != RepName || b.Rep() != RepName {
		return Order(a, b)
	}
	if a.Dim().Dict.Folds() {
		return strings.Compare(strings.ToLower(a.Name()), strings.ToLower(b.Name()))
	}
	return strings.Compare(a.Name(), b.Name())
}

// FitsBySpelling is Fits for filters, rule tables and strict bindings, where a range or relation of names goes by their spelling.
func FitsBySpelling(bound, current Point) bool {
	if current.Rep() != RepName {
		return Fits(bound, current)
	}
	switch bound.Kind() {
	case Relation:
		if bound.Rel() == NE {
			return current.bits != bound.Inner().bits
		}
		return bound.Rel().Holds(OrderBySpelling(current, bound.Inner()))
	case Compound:
		for _, s := range bound.Spans() {
			if Equal(s.Lo, current) || s.IsRange && OrderBySpelling(current, s.Lo) >= 0 && OrderBySpelling(current, s.Hi) <= 0 {
				return true
			}
		}
		return false
	}
	return Fits(bound, current)
}

// An Interval is the values of a dimension between two ends, in the order of OrderBySpelling.
// An end that is the zero Point is unbounded, and an open one is left out.
type Interval struct {
	Lo, Hi         Point
	LoOpen, HiOpen bool
}

// Intervals lists the values that a value, range, multiple, relation or D.. allows, in order and with no two touching.
func Intervals(p Point) []Interval {
	var parts []Interval
	switch p.Kind() {
	case All:
		return []Interval{{}}
	case Relation:
		end, rel := p.Inner(), p.Rel()
		if rel.Holds(-1) {
			parts = append(parts, Interval{Hi: end, HiOpen: !rel.Holds(0)}.closed())
		}
		if rel.Holds(1) {
			parts = append(parts, Interval{Lo: end, LoOpen: !rel.Holds(0)}.closed())
		}
		return parts
	}
	for _, s := range p.Spans() {
		parts = append(parts, Interval{Lo: s.Lo, Hi: s.Hi})
	}
	slices.SortFunc(parts, func(a, b Interval) int { return OrderBySpelling(a.Lo, b.Lo) })
	joined := parts[:min(len(parts), 1)]
	for _, next := range parts[len(joined):] {
		last := &joined[len(joined)-1]
		adjacent := next.Lo.Rep() == RepInt && next.Lo.bits == last.Hi.bits+1
		if !adjacent && OrderBySpelling(next.Lo, last.Hi) > 0 {
			joined = append(joined, next)
		} else if OrderBySpelling(next.Hi, last.Hi) > 0 {
			last.Hi = next.Hi
		}
	}
	return joined
}

// closed gives an interval of whole numbers closed ends, so that >99 and >=100 are seen to be the same.
func (v Interval) closed() Interval {
	if v.LoOpen && v.Lo.Rep() == RepInt && v.Lo.bits+1 > v.Lo.bits {
		v.Lo.bits++
		v.LoOpen = false
	}
	if v.HiOpen && v.Hi.Rep() == RepInt && v.Hi.bits-1 < v.Hi.bits {
		v.Hi.bits--
		v.HiOpen = false
	}
	return v
}

// Holds reports whether all of inner lies in v.
func (v Interval) Holds(inner Interval) bool {
	if v.Lo.Valid() {
		if !inner.Lo.Valid() {
			return false
		}
		if order := OrderBySpelling(v.Lo, inner.Lo); order > 0 || order == 0 && v.LoOpen && !inner.LoOpen {
			return false
		}
	}
	if !v.Hi.Valid() || !inner.Hi.Valid() {
		return !v.Hi.Valid()
	}
	order := OrderBySpelling(v.Hi, inner.Hi)
	return order > 0 || order == 0 && (!v.HiOpen || inner.HiOpen)
}

// Before reports whether v ends before other starts.
func (v Interval) Before(other Interval) bool {
	if !v.Hi.Valid() || !other.Lo.Valid() {
		return false
	}
	order := OrderBySpelling(v.Hi, other.Lo)
	return order < 0 || order == 0 && (v.HiOpen || other.LoOpen)
}

// Inside reports whether every value that the condition inner allows is allowed by outer too. Both are on one dimension.
func Inside(inner, outer Point) bool {
	switch {
	case Identical(inner, outer):
		return true
	case outer.Kind() == All:
		return inner.Kind() != Undefined
	case inner.IsSpecial() || outer.IsSpecial():
		return false
	case inner.IsSingle():
		return FitsBySpelling(outer, inner)
	}
	around := Intervals(outer)
	for _, part := range Intervals(inner) {
		if !slices.ContainsFunc(around, func(v Interval) bool { return v.Holds(part) }) {
			return false
		}
	}
	return true
}

// Overlap reports whether some value fits both conditions, which are on one dimension.
func Overlap(a, b Point) bool {
	if Inside(a, b) || Inside(b, a) {
		return true
	}
	for _, x := range Intervals(a) {
		for _, y := range Intervals(b) {
			if !x.Before(y) && !y.Before(x) {
				return true
			}
		}
	}
	return false
}
