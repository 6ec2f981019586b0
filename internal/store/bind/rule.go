package bind

import (
	"cmp"
	"slices"

	"github.com/v4lang/v4lang/internal/store/point"
)

// A Rule is what a row of a rule table has beyond other bindings.
type Rule struct {
	Table    *RuleTable
	Priority float64
}

// A RuleTable is one use of the Rules command.
type RuleTable struct {
	Name  string       // tells it from the other tables: its file, sheet and When points
	First bool         // the topmost row that fits wins
	When  []*point.Dim // its rows outrank all that lack a point on these
}

// overrules reports whether the rule can beat a binding of greater weight, or lose to one of less.
func (r *Rule) overrules() bool {
	return r != nil && (r.Priority != 0 || r.Table.First || len(r.Table.When) > 0)
}

func (b *Binding) priority() float64 {
	if b.Rule == nil {
		return 0
	}
	return b.Rule.Priority
}

// Inside reports whether b's conditions lie wholly inside those of other.
func (b *Binding) Inside(other *Binding) bool {
	for _, outer := range other.Points {
		inner := on(b.Points, outer.Class().Slot)
		if !inner.Valid() || !point.Inside(inner, outer) {
			return false
		}
	}
	return true
}

// Overlaps reports whether some context fits both bindings.
func (b *Binding) Overlaps(other *Binding) bool {
	for _, p := range other.Points {
		if own := on(b.Points, p.Class().Slot); own.Valid() && !point.Overlap(own, p) {
			return false
		}
	}
	return true
}

// lacksWhen reports whether other is a row of a what-if table, and b lacks one of that table's When points.
func (b *Binding) lacksWhen(other *Binding) bool {
	if other.Rule == nil {
		return false
	}
	return slices.ContainsFunc(other.Rule.Table.When, func(d *point.Dim) bool {
		own := on(b.Points, int32(d.ID))
		return !own.Valid() || own.Kind() == point.All
	})
}

// dropBeaten removes the matches for which beaten is true. Unlike slices.DeleteFunc, it moves none until all are judged.
func dropBeaten(matches []*Binding, beats func(winner, loser *Binding) bool) []*Binding {
	var room [8]*Binding
	kept := room[:0]
	for _, b := range matches {
		if !slices.ContainsFunc(matches, func(other *Binding) bool { return other != b && beats(other, b) }) {
			kept = append(kept, b)
		}
	}
	if len(kept) == 0 { // they beat each other in a ring
		return matches
	}
	return append(matches[:0], kept...)
}

func keepGreatest[T cmp.Ordered](matches []*Binding, measure func(*Binding) T) []*Binding {
	top := measure(matches[0])
	for _, b := range matches[1:] {
		top = max(top, measure(b))
	}
	return slices.DeleteFunc(matches, func(b *Binding) bool { return measure(b) < top })
}

// keepTopmost keeps of each table with First only its earliest row.
func keepTopmost(matches []*Binding) []*Binding {
	slices.SortFunc(matches, func(a, b *Binding) int { return cmp.Compare(a.age, b.age) })
	var seen []*RuleTable
	return slices.DeleteFunc(matches, func(b *Binding) bool {
		if b.Rule == nil || !b.Rule.Table.First {
			return false
		}
		if slices.Contains(seen, b.Rule.Table) {
			return true
		}
		seen = append(seen, b.Rule.Table)
		return false
	})
}

// Outrank keeps the matches that none beats by When, priority, First or weight. It may change the slice.
func Outrank(matches []*Binding) []*Binding {
	if slices.ContainsFunc(matches, func(b *Binding) bool { return b.Rule.overrules() }) {
		if slices.ContainsFunc(matches, func(b *Binding) bool { return b.Rule != nil && len(b.Rule.Table.When) > 0 }) {
			matches = dropBeaten(matches, func(winner, loser *Binding) bool { return loser.lacksWhen(winner) && !winner.lacksWhen(loser) })
		}
		matches = keepTopmost(keepGreatest(matches, (*Binding).priority))
	}
	return keepGreatest(matches, func(b *Binding) int { return b.Weight })
}

// Narrowest keeps the matches that have no other inside them. It may change the slice.
func Narrowest(matches []*Binding) []*Binding {
	// Tiers lie one inside the next. Finding the innermost first spares comparing each with each.
	inner := matches[0]
	for _, b := range matches[1:] {
		if b.Inside(inner) {
			inner = b
		}
	}
	narrower := func(a, b *Binding) bool { return a.Inside(b) && !b.Inside(a) }
	matches = slices.DeleteFunc(matches, func(b *Binding) bool { return b != inner && narrower(inner, b) })
	return dropBeaten(matches, narrower)
}

// settlesStrictly reports whether a tie between the matches goes by their conditions, and not by their age.
func settlesStrictly(matches []*Binding) bool {
	strict := true
	for _, b := range matches {
		if b.Rule != nil {
			return true
		}
		strict = strict && b.Strict
	}
	return strict
}

// Settle picks the winner among one or more matches. If they tie with different values, it returns those that do instead.
// It may change the slice.
func Settle(matches []*Binding, ctx Context) (winner *Binding, tied []*Binding) {
	if len(matches) == 1 {
		return matches[0], nil
	}
	byAge := func(a, b *Binding) int { return Rank(a, b, ctx) }
	if slices.ContainsFunc(matches, func(b *Binding) bool { _, timed := b.time(); return timed }) {
		return slices.MinFunc(matches, byAge), nil
	}
	matches = Outrank(matches)
	if len(matches) == 1 || !settlesStrictly(matches) {
		return slices.MinFunc(matches, byAge), nil
	}
	return settleByConditions(matches, ctx)
}

// settleByConditions is Settle for matches of one weight.
func settleByConditions(matches []*Binding, ctx Context) (winner *Binding, tied []*Binding) {
	matches = Narrowest(matches)
	if len(matches) == 1 {
		return matches[0], nil
	}
	// The same conditions again, in another area or in source after a table, are a new definition and no tie.
	matches = dropBeaten(matches, func(a, b *Binding) bool {
		twoRows := a.Rule != nil && b.Rule != nil && a.Layer == b.Layer
		return !twoRows && Rank(a, b, ctx) < 0 && a.Inside(b)
	})
	slices.SortFunc(matches, func(a, b *Binding) int { return cmp.Compare(a.age, b.age) })
	for _, b := range matches[1:] {
		if !SameValue(b.Value, matches[0].Value) {
			return nil, matches
		}
	}
	return matches[0], nil
}

// SameValue reports whether two bindings give the same result. Numbers go by their value, as 0 and 0.0 do not disagree.
func SameValue(a, b point.Point) bool {
	if a.IsSingle() && b.IsSingle() && a.Type().IsNumber() && b.Type().IsNumber() {
		x, _ := a.Number()
		y, _ := b.Number()
		return x.Compare(y) == 0
	}
	return point.Equal(a, b)
}

// AddRule stores a row of a rule table. If a row with the same conditions and priority gives another result,
// it stores nothing and returns that row. If it replaces a binding from source, it reports where that was made.
func (l *Layer) AddRule(b *Binding) (clash *Binding, replaced point.Pos) {
	b.Layer = l
	sorted := slices.SortedFunc(slices.Values(b.Points), byDim)
	s := l.shapeOf(b, sorted)
	old := s.twin(sorted)
	switch {
	case old == nil || b.Rule.Table.First:
	case old.Rule == nil:
		replaced, _ = l.Add(b)
		return nil, replaced
	case !SameValue(old.Value, b.Value) && old.Rule.Priority == b.Rule.Priority:
		return old, point.Pos{}
	}
	l.insert(s, b, sorted)
	return nil, point.Pos{}
}

// RemoveTable takes out the rows of a rule table, so that it can be read again.
func (l *Layer) RemoveTable(name string) {
	l.wakeAll()
	isRow := func(b *Binding) bool { return b.Rule != nil && b.Rule.Table.Name == name }
	for sig, s := range l.shapes {
		if !s.hasRules || !slices.ContainsFunc(s.bindings, isRow) {
			continue
		}
		delete(l.shapes, sig)
		l.index.remove(func(other *Shape) bool { return other == s })
		for _, b := range slices.DeleteFunc(slices.Clone(s.Bindings()), isRow) {
			sorted := slices.SortedFunc(slices.Values(b.Points), byDim)
			l.shapeOf(b, sorted).insert(b, sorted)
		}
	}
}

// Shortlist drops those of many matches of one shape that cannot win, whatever other shapes have. It may change the slice.
func Shortlist(matches []*Binding) []*Binding {
	if len(matches) <= 4 {
		return matches
	}
	matches = Outrank(matches)
	newest := slices.MaxFunc(matches, func(a, b *Binding) int { return cmp.Compare(a.age, b.age) })
	kept := slices.Clone(Narrowest(matches))
	if !slices.Contains(kept, newest) {
		kept = append(kept, newest)
	}
	return kept
}

// ByMaking orders bindings as they were made.
func ByMaking(a, b *Binding) int { return cmp.Compare(a.age, b.age) }

// Overruled names what put the winner before another match, if that is neither their weight nor their age.
func Overruled(winner, loser *Binding) string {
	sameTable := winner.Rule != nil && loser.Rule != nil && winner.Rule.Table == loser.Rule.Table
	switch {
	case loser.lacksWhen(winner):
		return "a row of a table with When comes before all that lack its points"
	case winner.priority() != loser.priority():
		return "the greater Priority wins"
	case sameTable && winner.Rule.Table.First:
		return "with First, the topmost row wins"
	case winner.Weight == loser.Weight && settlesStrictly([]*Binding{winner, loser}) && winner.Inside(loser) && !loser.Inside(winner):
		return "of equal weights, the one whose conditions lie inside the other's wins"
	}
	return ""
}
