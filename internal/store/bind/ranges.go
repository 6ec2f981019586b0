package bind

import (
	"cmp"
	"math"
	"slices"

	"github.com/v4lang/v4lang/internal/store/point"
)

// A ladder indexes, by their ranges on one dimension, the bindings of a shape that have the same hash.
// It only narrows the search: Misfit has the last word, so a rung may be wider than its range.
type ladder struct {
	dim    int32
	age    uint64 // of the newest binding that it knows; 0 if no dimension suits
	rungs  []rung // in order of lo. Each stretch is a tree, whose root is its middle
	size   int    // how many bindings there were when it was built
	walked int    // how many have been tried one by one since
}

// A rung is one range of a binding.
type rung struct {
	lo, hi  float64
	binding *Binding
	shared  bool    // the binding has other rungs too
	top     float64 // the greatest hi in its tree
	newest  uint64  // the greatest age there
}

const (
	shortWalk   = 4  // so few bindings are tried faster than a ladder is searched
	buildingTax = 16 // about how many can be tried in the time that it takes to index one
)

// findLoose returns the newest match among the bindings with a hash, where those differ by their ranges.
// It builds a ladder, or builds it anew, once going without has cost as much as that will.
func (s *Shape) findLoose(h uint64, ctx Context) (found *Binding) {
	l, walked := s.ladders[h], 0
	for b := *s.bucket(h); b != nil && found == nil; b = b.next {
		if b.hash != h {
			continue
		} else if l != nil && b.age <= l.age && ctx[l.dim].Point.IsSingle() {
			found = climb(l.rungs, position(ctx[l.dim].Point, 0), ctx, nil)
			break
		}
		walked++
		if b.Misfit(ctx, false) < 0 {
			found = b
		}
	}
	s.countWalk(h, walked)
	return found
}

// countWalk notes that so many bindings with a hash were tried one by one.
func (s *Shape) countWalk(h uint64, walked int) {
	if walked <= shortWalk {
		return
	}
	l := s.ladders[h]
	if l == nil {
		l = &ladder{size: walked}
		s.ladders[h] = l
	}
	l.walked += walked
	if l.walked > buildingTax*l.size {
		*l = newLadder(s.withHash(h))
	}
}

// newLadder indexes bindings of one shape, newest first, by the dimension that tells the most of them apart.
func newLadder(bindings []*Binding) ladder {
	l, most := ladder{size: len(bindings)}, 1
	for _, p := range bindings[0].Points {
		if p.Kind() != point.Compound && p.Kind() != point.Relation {
			continue
		}
		var rungs []rung
		for _, b := range bindings {
			rungs = appendRungs(rungs, b, on(b.Points, p.Class().Slot))
		}
		slices.SortFunc(rungs, func(a, b rung) int { return cmp.Or(cmp.Compare(a.lo, b.lo), cmp.Compare(a.hi, b.hi)) })
		if n := len(slices.CompactFunc(slices.Clone(rungs), func(a, b rung) bool { return a.lo == b.lo && a.hi == b.hi })); n > most {
			l.dim = p.Class().Slot
			l.age = bindings[0].age
			l.rungs = rungs
			most = n
		}
	}
	summarise(l.rungs)
	return l
}

// appendRungs adds the rungs for a binding's range, multiple or relation.
func appendRungs(rungs []rung, b *Binding, pattern point.Point) []rung {
	isRange := func(s point.Span) bool { return s.IsRange }
	if b.Strict && pattern.Type().IsName() && (pattern.Kind() == point.Relation || slices.ContainsFunc(pattern.Spans(), isRange)) {
		return append(rungs, rung{lo: math.Inf(-1), hi: math.Inf(1), binding: b}) // positions go by code, and this by spelling
	}
	if pattern.Kind() == point.Relation {
		r := rung{lo: math.Inf(-1), hi: math.Inf(1), binding: b}
		if !pattern.Rel().Holds(-1) {
			r.lo = position(pattern.Inner(), 0)
		}
		if !pattern.Rel().Holds(1) {
			r.hi = position(pattern.Inner(), 0)
		}
		return append(rungs, r)
	}
	for _, s := range pattern.Spans() {
		rungs = append(rungs, rung{lo: position(s.Lo, 0), hi: position(s.Hi, math.MaxUint8), binding: b, shared: len(pattern.Spans()) > 1})
	}
	return rungs
}

// position maps the values of a dimension to reals, so that one that point.Order puts first never has a greater position.
// Text counts by its first bytes, filled up with pad: a range takes in all that begins with its upper end.
func position(p point.Point, pad byte) (x float64) {
	switch p.Rep() {
	case point.RepInt, point.RepName:
		return float64(p.Int())
	case point.RepReal, point.RepMeasure:
		return p.Real()
	case point.RepText:
		start := [6]byte{pad, pad, pad, pad, pad, pad} // as many as a real holds exactly
		copy(start[:], p.Text())
		for _, c := range start {
			x = x*256 + float64(c)
		}
	}
	return x
}

// summarise sets top and newest throughout a tree, and returns those of its root.
func summarise(tree []rung) (top float64, newest uint64) {
	if len(tree) == 0 {
		return math.Inf(-1), 0
	}
	middle := len(tree) / 2
	root := &tree[middle]
	leftTop, leftNewest := summarise(tree[:middle])
	rightTop, rightNewest := summarise(tree[middle+1:])
	root.top, root.newest = max(root.hi, leftTop, rightTop), max(root.binding.age, leftNewest, rightNewest)
	return root.top, root.newest
}

// climb returns the newest of best and the matches whose rungs hold x.
func climb(tree []rung, x float64, ctx Context, best *Binding) *Binding {
	if len(tree) == 0 {
		return best
	}
	middle := len(tree) / 2
	root := &tree[middle]
	first := tree[:middle]
	second := tree[middle+1:]
	switch {
	case root.top < x || best != nil && root.newest <= best.age:
		return best
	case x < root.lo:
		return climb(first, x, ctx, best)
	case len(second) > 0 && second[len(second)/2].newest == root.newest:
		first, second = second, first // a match among the newer ones rules out the rest
	}
	best = climb(first, x, ctx, best)
	if b := root.binding; x <= root.hi && (best == nil || b.age > best.age) && b.Misfit(ctx, false) < 0 {
		best = b
	}
	return climb(second, x, ctx, best)
}

// climbAll appends all the matches whose rungs hold x.
func climbAll(tree []rung, x float64, ctx Context, matches []*Binding) []*Binding {
	if len(tree) == 0 {
		return matches
	}
	middle := len(tree) / 2
	root := &tree[middle]
	if root.top < x {
		return matches
	}
	matches = climbAll(tree[:middle], x, ctx, matches)
	if x < root.lo {
		return matches
	}
	if b := root.binding; x <= root.hi && b.Misfit(ctx, false) < 0 && (!root.shared || !slices.Contains(matches, b)) {
		matches = append(matches, b)
	}
	return climbAll(tree[middle+1:], x, ctx, matches)
}
