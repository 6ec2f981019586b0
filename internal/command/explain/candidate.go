package explain

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/bind"
	"github.com/v4lang/v4lang/internal/store/point"
)

// A contest is the bindings that could answer an intersection, as they stood in its context.
type contest struct {
	c        *eval.Ctx
	slots    bind.Context
	points   []point.Point
	required []int32

	winner     *bind.Binding
	tied       []*bind.Binding // if there is no winner because of them
	candidates []candidate     // the matches, best first, and then the others, nearest first
	matches    int             // how many of them match
	context    []point.Point   // what they look at that the intersection does not give
	unknown    string          // says so if nothing has the intersection's name
}

type candidate struct {
	*bind.Binding
	in     *contest
	faults int // its points that do not fit, and the required ones that it lacks; 0 for a match
}

// newContest must be called while the intersection's points are in the context.
func newContest(c *eval.Ctx, points []point.Point, required []int32) *contest {
	f := &contest{c: c, slots: slices.Clone(c.Slots()), points: points, required: required}
	for _, b := range c.Areas.Index.Matches(required, f.slots, false) {
		f.candidates = append(f.candidates, candidate{b, f, 0})
	}
	f.matches = len(f.candidates)
	f.settle()
	f.addMisfits()
	f.findContext()
	if name := c.Current(c.NId); name.IsSingle() && len(c.Areas.Index.Named(name)) == 0 {
		f.unknown = "Nothing is bound under the name " + name.Name() + c.NameHint(name.Name(), points)
		if !strings.HasSuffix(f.unknown, "?") {
			f.unknown += "."
		}
	}
	return f
}

// settle finds the winner as evaluation does, and puts it first.
func (f *contest) settle() {
	var site bind.Site
	site.Require(f.required)
	f.winner = f.c.Areas.Index.Find(&site, f.slots)
	f.tied = site.Verdict.Tied
	if i := slices.IndexFunc(f.candidates, func(k candidate) bool { return k.Binding == f.winner }); i > 0 {
		won := f.candidates[i]
		f.candidates = slices.Insert(slices.Delete(f.candidates, i, i+1), 0, won)
	}
}

// addMisfits adds the other bindings with the intersection's name, and those without a name whose key it could meet.
func (f *contest) addMisfits() {
	index, name := f.c.Areas.Index, f.c.Current(f.c.NId)
	var named []*bind.Shape
	if name.IsSingle() {
		named = index.Named(name)
	}
	seen := map[*bind.Binding]bool{}
	for _, k := range f.candidates {
		seen[k.Binding] = true
	}
	add := func(s *bind.Shape, anyKey bool) {
		for _, b := range s.Bindings() {
			key := b.Points[b.Key]
			if !seen[b] && (anyKey || point.Fits(key, f.current(key)) || f.winner == nil && f.gives(key)) {
				f.candidates = append(f.candidates, candidate{b, f, max(f.faults(b), 1)})
			}
		}
	}
	for _, s := range named {
		add(s, true)
	}
	for _, s := range index.Candidates(name, nil) {
		if !slices.Contains(named, s) {
			add(s, false)
		}
	}
	slices.SortStableFunc(f.candidates[f.matches:], func(a, b candidate) int {
		return cmp.Or(cmp.Compare(a.faults, b.faults), cmp.Compare(b.Weight, a.Weight))
	})
}

func (f *contest) current(p point.Point) point.Point { return f.slots[p.Class().Slot].Point }

// gives reports whether the intersection has a point on p's dimension.
func (f *contest) gives(p point.Point) bool {
	return slices.ContainsFunc(f.points, func(own point.Point) bool { return own.Dim() == p.Dim() })
}

func (f *contest) faults(b *bind.Binding) (n int) {
	for _, p := range b.Points {
		if !b.Fits(p, f.current(p)) {
			n++
		}
	}
	for _, dim := range f.required {
		if !b.Has(dim) {
			n++
		}
	}
	return n
}

func (f *contest) findContext() {
	for _, p := range f.c.Points() {
		looksAt := func(k candidate) bool { return k.Has(p.Class().Slot) }
		if !f.gives(p) && slices.ContainsFunc(f.candidates, looksAt) {
			f.context = append(f.context, p)
		}
	}
}

// question shows the intersection with its points resolved.
func (f *contest) question() string {
	n := len(f.required)
	if n == len(f.points) {
		return eval.Image(f.points)
	}
	return strings.TrimSuffix(eval.Image(f.points[:n]), "]") + " | " + eval.Image(f.points[n:])[1:]
}

// verdict says that the candidate won, or why it lost.
func (k candidate) verdict() string {
	f := k.in
	switch {
	case k.Binding == f.winner:
		return "won"
	case slices.Contains(f.tied, k.Binding):
		return "ties, with the result " + k.Value.Brief()
	case k.faults == 0 && f.winner == nil:
		return "outranked"
	case k.faults == 0:
		return "outranked" + outrankedBy(f.winner, k.Binding)
	}
	if i := k.Misfit(f.slots, false); i >= 0 {
		return f.misfit(k.Points[i])
	}
	for i, dim := range f.required {
		if p := f.points[i]; p.Kind() == point.Undefined {
			return fmt.Sprintf("no binding can meet a required %s~; put it after a bar", p.Dim().Name)
		} else if !k.Has(dim) {
			return fmt.Sprintf("has no point on %s, which %s requires", p.Dim().Name, p.Brief())
		}
	}
	return "a weight of 0 or less never matches"
}

func (f *contest) misfit(p point.Point) string {
	current := f.current(p)
	switch {
	case !current.Valid():
		return fmt.Sprintf("%s does not fit: the context has no %s", p.Brief(), p.Dim().Name)
	case !point.Fits(p, current):
		return fmt.Sprintf("%s does not fit %s", p.Brief(), current.Brief())
	case p.Kind() == point.All && current.IsSingle():
		return fmt.Sprintf("its key %s gives way to the bindings keyed on %s", p.Brief(), current.Brief())
	}
	return fmt.Sprintf("its key %s is not the context's %s", p.Brief(), current.Brief())
}

// outrankedBy names the rule of bind.Rank that put the winner first, unless that is simply its weight.
func outrankedBy(winner, loser *bind.Binding) string {
	winnerTime, loserTime := timeOf(winner), timeOf(loser)
	switch {
	case winnerTime.Valid() && !loserTime.Valid():
		return ": a binding with a Time point comes before all without"
	case bind.Overruled(winner, loser) != "":
		return ": " + bind.Overruled(winner, loser)
	case winner.Weight > loser.Weight:
		return ""
	case winner.Weight < loser.Weight:
		return ": it is a field, and the question does not name its record"
	case winnerTime.Valid() && winnerTime.Int() != loserTime.Int():
		return ": of equal weights, the later time wins"
	case winner.Layer != loser.Layer:
		return ": of equal weights, the work area wins, and then the area opened first"
	case winner.Points[winner.Key].Dim() != loser.Points[loser.Key].Dim():
		return ": of equal weights, the key that came into the context first wins"
	}
	return ": of equal weights, the newer wins"
}

func timeOf(b *bind.Binding) point.Point {
	for _, p := range b.Points {
		if p.Type() == point.Time {
			return p
		}
	}
	return point.Point{}
}
