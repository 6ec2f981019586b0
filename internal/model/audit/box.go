package audit

import (
	"math"
	"slices"

	"github.com/v4lang/v4lang/internal/store/point"
)

// A span is the places from lo to hi on a scale, both included.
type span struct{ lo, hi int32 }

// A side is spans in order, none touching the next.
type side []span

// A box is the contexts that a rule fits: a side for each dimension that any rule has a condition on.
type box []side

// absent is the place of a field that fails, which only a rule without a condition on it accepts.
const absent = -1

var anything = side{{absent, math.MaxInt32}}

// A scale gives a place to each value that conditions on one dimension mention, and to each gap between them that could hold another.
type scale struct {
	values []point.Point // in order
	places []int32
}

func newScale(values []point.Point) *scale {
	slices.SortFunc(values, point.OrderBySpelling)
	s := &scale{values: slices.CompactFunc(values, func(a, b point.Point) bool { return point.OrderBySpelling(a, b) == 0 })}
	place := int32(0)
	for i, p := range s.values {
		if i > 0 && !adjacent(s.values[i-1], p) {
			place++
		}
		place++
		s.places = append(s.places, place)
	}
	return s
}

func adjacent(a, b point.Point) bool {
	switch a.Rep() {
	case point.RepInt:
		return a.Int()+1 == b.Int()
	case point.RepReal:
		return math.Nextafter(a.Real(), math.Inf(1)) == b.Real()
	}
	return false
}

func (s *scale) place(p point.Point) int32 {
	i, _ := slices.BinarySearchFunc(s.values, p, point.OrderBySpelling)
	return s.places[i]
}

func (s *scale) side(intervals []point.Interval) (spans side) {
	for _, v := range intervals {
		own := span{0, math.MaxInt32}
		if v.Lo.Valid() {
			own.lo = s.place(v.Lo)
		}
		if v.Hi.Valid() {
			own.hi = s.place(v.Hi)
		}
		if v.LoOpen {
			own.lo++
		}
		if v.HiOpen {
			own.hi--
		}
		spans = append(spans, own)
	}
	return spans
}

// giveBoxes gives the rules their boxes, and returns the rules that have one: all whose conditions are on ordered values.
func giveBoxes(rules []*Rule) (boxed []*Rule) {
	var dims []*point.Dim
	var values [][]point.Point
	for _, rule := range rules {
		if slices.ContainsFunc(rule.Points, isUnordered) {
			continue
		}
		boxed = append(boxed, rule)
		for _, p := range rule.Points {
			i := slices.Index(dims, p.Dim())
			if i < 0 {
				i = len(dims)
				dims, values = append(dims, p.Dim()), append(values, nil)
			}
			values[i] = appendEnds(values[i], p)
		}
	}
	sides := make([]side, len(boxed)*len(dims))
	for i, rule := range boxed {
		rule.box = sides[i*len(dims):][:len(dims)]
	}
	for i, d := range dims {
		s := newScale(values[i])
		for _, rule := range boxed {
			rule.box[i] = anything
			if p := rule.On(d); p.Valid() {
				rule.box[i] = s.side(point.Intervals(p))
			}
		}
	}
	return boxed
}

func isUnordered(p point.Point) bool {
	ordered := p.Type().Ordered() || p.Type().IsName() || p.Type().IsText() || p.Type() == point.Logical || p.Type() == point.AggRef
	return !ordered || p.Type() == point.Time || p.IsSpecial() && p.Kind() != point.All
}

func appendEnds(values []point.Point, condition point.Point) []point.Point {
	for _, v := range point.Intervals(condition) {
		if v.Lo.Valid() {
			values = append(values, v.Lo)
		}
		if v.Hi.Valid() && !point.Identical(v.Lo, v.Hi) {
			values = append(values, v.Hi)
		}
	}
	return values
}

func (s side) isFree() bool   { return s[0].lo == absent }
func (s side) isSingle() bool { return len(s) == 1 && s[0].lo == s[0].hi }

func (s side) meets(other side) bool {
	for _, a := range s {
		for _, b := range other {
			if a.lo <= b.hi && b.lo <= a.hi {
				return true
			}
		}
	}
	return false
}

func (s side) shared(other side) (both side) {
	for _, a := range s {
		for _, b := range other {
			if own := (span{max(a.lo, b.lo), min(a.hi, b.hi)}); own.lo <= own.hi {
				both = append(both, own)
			}
		}
	}
	return both
}

func (s side) complement() (rest side) {
	next := int32(absent)
	for _, own := range s {
		if own.lo > next {
			rest = append(rest, span{next, own.lo - 1})
		}
		if own.hi == math.MaxInt32 {
			return rest
		}
		next = own.hi + 1
	}
	return append(rest, span{next, math.MaxInt32})
}

func (b box) meets(other box) bool {
	for i := range b {
		if !b[i].meets(other[i]) {
			return false
		}
	}
	return true
}

func (b box) shared(other box) box {
	both := make(box, len(b))
	for i := range b {
		both[i] = b[i].shared(other[i])
	}
	return both
}

// covered reports whether the rules together fit every context of a box. It gives up, with false, once the effort is spent.
func (e *effort) covered(b box, rules []*Rule) bool {
	for i, rule := range rules {
		if !e.spend(1) {
			return false
		}
		if !b.meets(rule.box) {
			continue
		}
		// What this rule leaves over is, for each side in turn, the part outside it. The later rules must cover each.
		b = slices.Clone(b)
		for k, own := range b {
			b[k] = own.shared(rule.box[k].complement())
			if len(b[k]) > 0 && !e.covered(b, rules[i+1:]) {
				return false
			}
			b[k] = own.shared(rule.box[k])
		}
		return true
	}
	return false
}

// An effort is how many more comparisons a search may make. Rules can overlap in far more ways than there are rules.
type effort int

func (e *effort) spend(n int) bool {
	*e -= effort(n)
	return *e > 0
}
