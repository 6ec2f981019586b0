package bind

import (
	"slices"

	"github.com/v4lang/v4lang/internal/store/point"
)

// A Difference says that an answer would be another one after Set Strict.
type Difference uint8

// The differences.
const (
	NoDifference      Difference = iota
	ByAge                        // a tie on a dimension that Load made went to the newest binding
	FieldHidesMeasure            // a field answered a question that did not name its record, although another binding needs no record
)

// judge works out, for a site whose shapes are known, how much care its answers need.
func (site *Site) judge() {
	site.careful, site.thorough = false, false
	site.wary = false
	needsNoRecord := slices.ContainsFunc(site.shapes, (*Shape).needsNoRecord)
	for i, s := range site.shapes {
		site.careful = site.careful || s.strict
		site.thorough = site.thorough || s.overrules
		level := i > 0 && site.shapes[i-1].rank == s.rank || i+1 < len(site.shapes) && site.shapes[i+1].rank == s.rank
		if s.loaded && (level || s.loose != nil) || needsNoRecord && s.isUnnamedField(site.required) {
			site.wary = true
		}
	}
	site.wary = site.wary && !site.Trusted
}

func (s *Shape) needsNoRecord() bool { return s.name != noName && !s.hasRecord }

// isUnnamedField reports whether the shape is a field of records that the question does not name.
func (s *Shape) isUnnamedField(required []int32) bool {
	return s.record != nil && len(s.dims) == 2 && !slices.Contains(required, int32(s.record.ID))
}

// dropUnnamedFields removes the fields that answer only a question that names their record.
func dropUnnamedFields(shapes []*Shape, required []int32) []*Shape {
	measure, strict := false, false
	for _, s := range shapes {
		if s.needsNoRecord() {
			measure = true
			strict = strict || s.strict
		}
	}
	return slices.DeleteFunc(shapes, func(s *Shape) bool {
		return s.isUnnamedField(required) && (s.onlyNamed || measure && (strict || s.strict))
	})
}

// contest is Find where ties may be settled by conditions, or must be looked at for a difference.
func (site *Site) contest(ctx Context) *Binding {
	matches := site.matches[:0]
	rank := 0
	for _, s := range site.shapes {
		if s.rank < rank && !site.thorough {
			break
		}
		matches = s.AppendMatches(matches, ctx)
		if len(matches) > 0 && rank == 0 {
			rank = s.rank
		}
	}
	site.matches = matches
	winner, verdict := site.Decide(matches, ctx)
	site.Verdict = verdict
	return winner
}

// A Verdict is what a search found besides its winner.
type Verdict struct {
	Tied       []*Binding // there is no winner, as these tie
	Difference Difference
}

// Decide picks the winner among matches of the site's shapes. It may change the slice, and is safe for concurrent use.
func (site *Site) Decide(matches []*Binding, ctx Context) (*Binding, Verdict) {
	if len(matches) == 0 {
		return nil, Verdict{}
	}
	if len(matches) == 1 && matches[0].Record == nil {
		return matches[0], Verdict{}
	}
	if !site.wary {
		winner, tied := Settle(matches, ctx)
		return winner, Verdict{Tied: slices.Clone(tied)}
	}
	winner, tied := Settle(slices.Clone(matches), ctx)
	if winner == nil {
		return nil, Verdict{Tied: tied}
	}
	return winner, Verdict{Difference: site.difference(winner, matches, ctx)}
}

func (site *Site) difference(winner *Binding, matches []*Binding, ctx Context) Difference {
	if winner.Record != nil && len(winner.Points) == 2 && !slices.Contains(site.required, int32(winner.Record.ID)) &&
		len(site.shapes) > 1 && winner.Value.IsOp(point.OpField) && slices.ContainsFunc(site.shapes, (*Shape).needsNoRecord) {
		return FieldHidesMeasure
	}
	if _, timed := winner.time(); timed {
		return NoDifference
	}
	matches = Outrank(matches)
	if len(matches) == 1 || settlesStrictly(matches) || !slices.ContainsFunc(matches, (*Binding).isOnLoaded) {
		return NoDifference
	}
	if strictly, _ := settleByConditions(matches, ctx); strictly == nil || !SameValue(strictly.Value, winner.Value) {
		return ByAge
	}
	return NoDifference
}

func (b *Binding) isOnLoaded() bool {
	return slices.ContainsFunc(b.Points, func(p point.Point) bool { return p.Dim().Has(point.Loaded) })
}

// AppendMatches appends all the shape's bindings that fit the context. The caller has checked the name.
// After Prepare it changes nothing, so that goroutines may call it side by side, each with a context of its own.
func (s *Shape) AppendMatches(matches []*Binding, ctx Context) []*Binding {
	if s.asksAll(ctx) {
		return appendFitting(matches, s.Bindings(), ctx)
	}
	h, possible := s.hash(ctx)
	if !possible {
		return matches
	}
	ladder := s.ladders[h]
	before, walked := len(matches), 0
	for b := *s.bucket(h); b != nil; b = b.next {
		if b.hash != h {
			continue
		}
		if ladder != nil && b.age <= ladder.age && ctx[ladder.dim].Point.IsSingle() {
			matches = climbAll(ladder.rungs, position(ctx[ladder.dim].Point, 0), ctx, matches)
			break
		}
		walked++
		if b.Misfit(ctx, false) < 0 {
			matches = append(matches, b)
		}
	}
	if s.loose != nil && s.prepared != s.stamp {
		s.countWalk(h, walked)
	}
	if len(matches) == before && s.tables != nil {
		if b := s.fromTables(func(dim int32) point.Point { return ctx[dim].Point }); b != nil {
			matches = append(matches, b)
		}
	}
	return matches
}

func appendFitting(matches, bindings []*Binding, ctx Context) []*Binding {
	for _, b := range bindings {
		if b.Misfit(ctx, false) < 0 {
			matches = append(matches, b)
		}
	}
	return matches
}

// Prepare builds the indexes of ranges that AppendMatches would otherwise build as it goes. The shape must have no tables.
func (s *Shape) Prepare() {
	if s.loose == nil || s.prepared == s.stamp {
		return
	}
	sizes := map[uint64]int{}
	for _, b := range s.bindings {
		sizes[b.hash]++
	}
	for h, size := range sizes {
		if size > shortWalk {
			l := newLadder(s.withHash(h))
			s.ladders[h] = &l
		}
	}
	s.prepared = s.stamp
}

// Rivals lists the site's shapes, best first, for a context whose point on NId is name.
func (ix *Index) Rivals(site *Site, name point.Point) []*Shape {
	ix.refresh(site, nameCode(name))
	return site.shapes
}

// Careful reports whether an answer needs all the matches of the greatest weight, and not just the newest.
func (site *Site) Careful() bool { return site.careful || site.wary }

// Thorough reports whether a match of less weight may win.
func (site *Site) Thorough() bool { return site.thorough }
