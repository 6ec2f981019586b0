package model

import (
	"slices"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/bind"
	"github.com/v4lang/v4lang/internal/store/point"
)

// A Use is a Total that an expression comes to, and what is done to the context on the way there.
type Use struct {
	*Measure
	steps []step
}

// A step is a point that an intersection adds, or the tags of a Period.
type step struct {
	point  point.Point
	shifts []shift
}

func (u Use) sameWay(other Use) bool {
	same := func(a, b step) bool { return point.Equal(a.point, b.point) && slices.Equal(a.shifts, b.shifts) }
	return u.Kind == other.Kind && slices.EqualFunc(u.steps, other.steps, same)
}

// Sets reports whether the way to the Total gives d a point of its own, or hides it.
func (u Use) Sets(d *point.Dim) bool {
	return slices.ContainsFunc(u.steps, func(s step) bool { return s.point.Dim() == d })
}

// mostVisits bounds the search of bindings that call each other in many ways.
const mostVisits = 100_000

// UsesOf lists the Totals that an expression may come to, as far as the text of the bindings tells.
// Those inside another Total or a record's field are not among them, as the expression's context does not select their records.
func (m *Model) UsesOf(p point.Point) (uses []Use) {
	var onTheWay []*bind.Binding
	visits := 0
	var walk func(p point.Point, steps []step)
	walkBindings := func(bindings []*bind.Binding, steps []step) {
		for _, b := range bindings {
			visits++
			if !slices.Contains(onTheWay, b) && visits < mostVisits {
				onTheWay = append(onTheWay, b)
				walk(b.Value, steps)
				onTheWay = onTheWay[:len(onTheWay)-1]
			}
		}
	}
	walk = func(p point.Point, steps []step) {
		point.Rewrite(p, func(q point.Point) (point.Point, bool) {
			e := q.Expr()
			switch {
			case e == nil:
				return q, false
			case e.Op == point.OpIsct:
				shapes, _, _ := m.c.Reachable(e)
				if bindings := measureBindings(shapes); bindings != nil {
					walkBindings(bindings, append(slices.Clip(steps), m.stepsOf(e.Args)...))
				}
				return q, false
			case IsCall(m.c, e, "Total"):
				x, err := m.MeasureOf(e) // evaluating it tells of any error
				use := Use{x, steps}
				if err == nil && !slices.ContainsFunc(uses, func(old Use) bool { return old.Measure == x && old.sameWay(use) }) {
					uses = append(uses, use)
				}
			case IsCall(m.c, e, "Period"):
				body, shifts, err := m.readShifts(e.Args)
				if err == nil {
					walk(body, append(slices.Clip(steps), step{shifts: shifts}))
				} else {
					walk(body, steps) // its amount is computed for each cell
				}
			case e.Op == point.OpCall && e.Module == "Do":
				inner := slices.Clip(steps)
				for _, arg := range e.Args {
					if t := arg.Tag(); t != nil && t.Name == "Context" {
						inner = append(slices.Clip(inner), m.stepsOf(eval.Terms(t.Value))...)
					}
					walk(arg, inner)
				}
			default:
				return q, false
			}
			walk(e.Fallback, steps)
			return q, true
		})
	}
	walk(p, nil)
	return uses
}

// IsCall reports whether e calls Total or Period, and not a program's own module of that name.
func IsCall(c *eval.Ctx, e *point.Expr, name string) bool {
	return e.Op == point.OpCall && e.Module == name && c.Modules.Find(name).Reads != nil
}

func measureBindings(shapes []*bind.Shape) (bindings []*bind.Binding) {
	for _, shape := range shapes {
		if shape.Record() != nil || !shape.HasExprs() {
			continue
		}
		stated, _ := shape.Stated()
		for _, b := range stated {
			if b.Value.Expr() != nil {
				bindings = append(bindings, b)
			}
		}
	}
	return bindings
}

// stepsOf lists the points that some arguments put in the context. One that is computed counts if the present context is enough for that.
func (m *Model) stepsOf(args []point.Point) (steps []step) {
	for _, p := range args {
		if p.IsLive() {
			if m.c.ReadsOf(p).Effect.Valid() {
				continue
			}
			var ok bool
			if p, ok, _ = m.c.TryEval(p); !ok { // the cells tell of any error
				continue
			}
		}
		if p.Kind() != point.Quoted && p.Dim() != m.c.NId {
			steps = append(steps, step{point: p})
		}
	}
	return steps
}

// Nested lists the Totals that the terms and tests of some others come to.
func (m *Model) Nested(uses []Use) (nested []Use) {
	for _, u := range uses {
		for _, p := range u.Expressions() {
			nested = append(nested, m.UsesOf(p)...)
		}
	}
	return nested
}

// Expressions lists the terms of a measure, and its test if it has one.
func (x *Measure) Expressions() []point.Point {
	if !x.Test.Valid() {
		return x.Terms
	}
	return append(slices.Clip(x.Terms), x.Test)
}
