package eval

import (
	"fmt"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/store/bind"
	"github.com/v4lang/v4lang/internal/store/point"
)

// A Tracer is a Watcher that shows each evaluation and its result, indented by depth.
type Tracer struct{ depth int }

func (t *Tracer) indent() string { return strings.Repeat("  ", min(t.depth, 40)) }

// Enter implements Watcher.
func (t *Tracer) Enter(c *Ctx, e *point.Expr) error {
	c.Tracef("%s%s", t.indent(), c.MakeExpr(e))
	t.depth++
	return nil
}

// Matched implements MatchWatcher.
func (t *Tracer) Matched(c *Ctx, m *Match) error {
	if m.Winner != nil {
		c.Tracef("%suses %s", t.indent(), Placed(m.Winner))
	}
	return nil
}

// Leave implements Watcher.
func (t *Tracer) Leave(c *Ctx, _ *point.Expr, result point.Point, err error) {
	t.depth--
	c.Tracef("%s=> %s", t.indent(), c.Outcome(result, err))
}

// Outcome shows a result or a failure on one line.
func (r *Runtime) Outcome(result point.Point, err error) string {
	if err != nil {
		return "fails: " + err.Error()
	}
	return result.Cut(r.MaxPointOut)
}

// Placed shows a binding's points, and where it was made.
func Placed(b *bind.Binding) string {
	if b.Pos.Line == nil {
		return Image(b.Points)
	}
	return fmt.Sprintf("%s (%s:%d)", Image(b.Points), b.Pos.Line.File, b.Pos.Line.Number)
}

func traced(run code) code {
	return func(c *Ctx) (point.Point, error) {
		if !slices.ContainsFunc(c.watchers, func(w Watcher) bool { _, ok := w.(*Tracer); return ok }) {
			defer c.Watch(new(Tracer))()
		}
		return run(c)
	}
}

// A kindTracer is the Watcher for the kinds of Set Trace that look at evaluations.
type kindTracer struct {
	log     Tracer
	count   int64
	open    []openTrace           // the evaluations in progress
	depths  map[*bind.Binding]int // how many of them each binding answers
	failure error                 // the last one shown, which is not shown again as it passes outward
}

type openTrace struct {
	expr    *point.Expr
	logged  bool
	binding *bind.Binding
}

func newKindTracer() *kindTracer { return &kindTracer{depths: map[*bind.Binding]int{}} }

func (t *kindTracer) Enter(c *Ctx, e *point.Expr) error {
	t.count++
	logged := c.Tracing("log") && t.count%max(c.LogEvery, 1) == 0
	t.open = append(t.open, openTrace{expr: e, logged: logged})
	if logged {
		return t.log.Enter(c, e)
	}
	return nil
}

func (t *kindTracer) Matched(c *Ctx, m *Match) error {
	asked := Image(m.Points)
	c.Trace("autocontext", "the context has %s for one intersection", strings.Trim(asked, "[]"))
	if m.Winner == nil {
		// A failure that the intersection itself catches never comes to Leave.
		if caught := m.Expr.Fallback.Valid() || m.Expr.Optional; c.Tracing("isctfail") || caught && c.Tracing("errors") {
			c.Tracef("%sno binding matches %s", placeOf(m.Expr), asked)
		}
		return nil
	}
	c.Trace("binding", "%s uses %s, weight %d", asked, Placed(m.Winner), m.Winner.Weight)
	if c.Tracing("nblbindings") {
		for _, b := range c.Areas.Index.Matches(m.Required, c.slots, false) {
			if b != m.Winner {
				c.Tracef("%s also matches %s, weight %d", asked, Placed(b), b.Weight)
			}
		}
	}
	if last := len(t.open) - 1; last >= 0 && t.open[last].expr == m.Expr && t.open[last].binding == nil {
		t.open[last].binding = m.Winner
		t.depths[m.Winner]++
		if t.depths[m.Winner] > 1 {
			c.Trace("recursion", "%s uses %s again, %d deep", asked, Placed(m.Winner), t.depths[m.Winner])
		}
	}
	return nil
}

func (t *kindTracer) Leave(c *Ctx, e *point.Expr, result point.Point, err error) {
	top := t.open[len(t.open)-1]
	t.open = t.open[:len(t.open)-1]
	if top.binding != nil {
		t.depths[top.binding]--
	}
	if top.logged {
		t.log.Leave(c, e, result, err)
	}
	switch {
	case Failed(err) && err != t.failure:
		t.failure = err
		c.Trace("errors", "%s%s fails: %v", placeOf(e), c.MakeExpr(e), err)
	case err != nil || e.Op != point.OpCall:
	case result.IsList() && c.Tracing("lists"):
		c.Tracef("%s gives %s", c.MakeExpr(e), listSize(result.List()))
	default:
		c.Trace(traceKindOf(c.Modules.RoleOf(e.Module)), "%s => %s", c.MakeExpr(e), result)
	}
}

// traceKindOf is the kind of tracing that shows the results of a module with the role, or "".
func traceKindOf(role Role) string {
	switch role {
	case RoleArithmetic:
		return "arith"
	case RoleIdentity, RoleOrdering, RoleMembership, RoleCloseness, RoleLookup:
		return "compares"
	case RoleContextChange:
		return "evaltocontext"
	}
	return ""
}

func listSize(l *point.List) string {
	if l.IsLazy() {
		return "a lazy list"
	}
	n, _ := l.Len()
	return fmt.Sprintf("a list of %d", n)
}

// placeOf starts a line with where an expression was written, if it was.
func placeOf(e *point.Expr) string {
	if e.Pos.Line == nil {
		return ""
	}
	return e.Pos.String() + ": "
}
