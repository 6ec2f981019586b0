package tally

import (
	"errors"
	"fmt"
	"slices"

	"github.com/v4lang/v4lang/internal/engine/vector"
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/bind"
	"github.com/v4lang/v4lang/internal/store/point"
)

// ErrUnsplittable is wrapped by the reason why tallying parts of the source apart could differ from tallying the whole.
var ErrUnsplittable = errors.New("it cannot be split among workers")

func unsplittable(format string, args ...any) error {
	return eval.Fatalf("%w: %s", ErrUnsplittable, fmt.Sprintf(format, args...))
}

// Source is the list that the request reads.
func (r *Request) Source() *point.List { return r.source }

// Terms lists all that the request evaluates for a row, if it is Splittable.
func (r *Request) Terms() (terms []point.Point) {
	for _, s := range r.steps() {
		terms = append(terms, s.term)
	}
	for _, g := range r.groups {
		if g.values.Valid() {
			terms = append(terms, g.values.Tag().Value)
		}
	}
	return terms
}

// Splittable returns an error if a row could have an effect, or depend on those before it. It reads no
// row: it looks at the tags, the terms and the bindings that these name. GatherPart finds the rest.
func (r *Request) Splittable() error {
	const counts = "counts the rows of the whole source"
	hasDo := r.do.Valid() || slices.ContainsFunc(r.groups, func(g *group) bool { return g.do.Valid() })
	for _, rule := range []struct {
		broken bool
		why    string
	}{
		{r.while.Valid() || r.after.Valid(), "While:: and AWhile:: end the loop for the rows after, which other workers have; use If::"},
		{r.running.Valid(), "Sum:: among the loop tags is a running sum, which needs the rows before"},
		{hasDo, "Do:: is run for its side effects, which would stay on the workers"},
		{r.parent.Value.Valid(), "Parent:: compares each row with the one before; use If::"},
		{r.sample > 1, "Sample:: would choose other rows each time that a file is tried"},
		{r.skip > 0, "Skip:: " + counts},
		{r.limit < 1<<62, "Num::, like Set PointMax, " + counts},
		{r.index.Valid() || r.positions.Valid(), "Index:: " + counts},
		{r.position != nil, "Count:: among the loop tags " + counts},
	} {
		if rule.broken {
			return unsplittable("%s", rule.why)
		}
	}
	audit := &audit{c: r.c, seen: map[*bind.Shape]bool{}}
	for _, term := range r.Terms() {
		audit.point(term)
	}
	return audit.err
}

// GatherPart reads a part of the source of a Splittable request. place tells where a row that fails came from.
func (r *Request) GatherPart(rows *point.List, place func(row point.Point) string) (*Partial, error) {
	part := *r
	part.source, part.place = rows, place
	why := part.whyRows()
	if why == nil {
		partial, err := part.byVectors(false)
		if why = vector.Unsupported(err); why == nil {
			return partial, err
		}
	}
	// Only the vector way can prove that no row sees a point that the row before it left in the frame.
	if len(r.contexts) > 0 && !r.pop {
		return nil, unsplittable("a row may see the Context:: of the row before (%v); add Pop? to clear it for each row", why)
	}
	defer r.c.Watch(new(audit))()
	partial := part.newPartial()
	return partial, part.byRows(partial, rows)
}

// An audit looks for anything that has an effect: in expressions as they are written, and as an
// eval.Watcher in those that are reached by a way that cannot be seen there, such as a displayer.
type audit struct {
	c    *eval.Ctx
	seen map[*bind.Shape]bool
	err  error
}

func (a *audit) refuse(what point.Point, how string) {
	if e := what.Expr(); e != nil && e.Pos.Line != nil {
		a.err = unsplittable("%s, at %s, %s", what.Brief(), e.Pos, how)
	} else {
		a.err = unsplittable("%s %s", what.Brief(), how)
	}
}

func (a *audit) point(p point.Point) {
	point.Contains(p, func(q point.Point) bool {
		switch e := q.Expr(); {
		case a.err != nil:
		case q.Kind() == point.New:
			a.refuse(q, "makes a new point for each row")
		case e == nil:
		case a.c.EffectOf(e) != "":
			a.refuse(q, a.c.EffectOf(e))
		case e.Op == point.OpIsct:
			a.intersection(e)
		}
		return a.err != nil
	})
}

// intersection looks at the values of the bindings that could match, as far as the written points tell.
func (a *audit) intersection(e *point.Expr) {
	shapes, _, _ := a.c.Reachable(e)
	for _, shape := range shapes {
		if a.seen[shape] {
			continue
		}
		a.seen[shape] = true
		stated, _ := shape.Stated()
		for _, b := range stated {
			a.point(b.Value)
		}
	}
}

// Enter implements eval.Watcher.
func (a *audit) Enter(c *eval.Ctx, e *point.Expr) error {
	if how := c.EffectOf(e); how != "" {
		a.refuse(c.MakeExpr(e), how)
	}
	return a.err
}

// Leave implements eval.Watcher.
func (*audit) Leave(*eval.Ctx, *point.Expr, point.Point, error) {}
