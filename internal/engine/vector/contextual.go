package vector

import (
	"slices"

	"github.com/v4lang/v4lang/internal/engine/accum"
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
)

// Answers is the value of a call for each combination of some points of the context.
type Answers struct {
	Keys      []*point.Dim // the dimensions of those points
	Groups    *accum.Groups
	Values    accum.Values // for each group: an Inline point, Failed or Fatal
	Otherwise accum.Cell   // for any other combination
}

// Tables is how the model layer answers a nested Total for all rows at once.
type Tables struct {
	// For, if set, is called while the context has D:{sample} for each of the points that vary.
	// It returns nil if each combination must be asked for by itself.
	For func(call *point.Expr, varying []*point.Class) (*Answers, error)
}

// noPoint is the class of a scope that only marks the start of a computed field.
var noPoint = &point.Class{Slot: -1}

// inField returns the scope of the value of a field of some records.
func inField(s *scope, records *point.Dim, points []point.Point) *scope {
	return &scope{outer: s, class: noPoint, records: records, points: points}
}

// A contextual is a call that looks at the context itself, as Total and Period do, or as a Sum of a loop does. The evaluator works it out,
// once for each distinct combination of the points that it may read.
type contextual struct {
	base
	what    point.Point
	scope   *scope
	varying []*scope
	shared  memo
}

func (c site) contextual() Node {
	call := c.what.Expr().Copy()
	call.Fallback = point.Point{}
	n := &contextual{base: c.newBase(), what: c.c.MakeExpr(call), scope: c.scope}
	reads := c.c.ReadsOf(n.what)
	if reads.Effect.Valid() {
		return c.refuse(reads.Effect, reads.Why)
	}
	for _, d := range reads.Dims {
		if c.scope.find(int32(d.ID)) == nil {
			c.readsOutside(d)
		}
	}
	for s := c.scope; s != nil; s = s.outer {
		visible := s.class != noPoint && c.scope.find(s.class.Slot) == s
		if visible && !s.value.Valid() && (reads.Everything || slices.Contains(reads.Dims, s.class.Dim)) {
			n.varying = append(n.varying, s)
		}
	}
	return c.later(func() Node {
		if len(n.varying) == 0 {
			return c.fromCell(n.answer(c.Plan, nil))
		}
		if table := n.table(c.Plan); table != nil {
			return table
		}
		return n
	})
}

// enter writes a scope to the context, outermost first, and then calls f. values are those of the varying points, or nil for samples.
func (n *contextual) enter(c *eval.Ctx, s *scope, values []point.Point, f func()) {
	if s == nil {
		f()
		return
	}
	n.enter(c, s.outer, values, func() {
		switch i := slices.Index(n.varying, s); {
		case s.class == noPoint:
			defer c.EnterField(s.records, s.points)()
		case s.value.Valid():
			c.Set(s.value)
		case i < 0:
			c.Hide(s.class.Dim)
		case values == nil:
			c.Set(s.class.Dim.Special(point.Sample))
		default:
			c.Set(values[i])
		}
		f()
	})
}

func (n *contextual) answer(p *Plan, values []point.Point) (cell accum.Cell) {
	defer p.c.Pop(p.c.Push())
	n.enter(p.c, n.scope, values, func() {
		cell = p.attempt(n.what, func() (point.Point, error) { return p.c.Eval(n.what) })
	})
	return cell
}

func (n *contextual) table(p *Plan) Node {
	tableFor := point.State[Tables](p.c.Space).For
	var classes []*point.Class
	for _, s := range n.varying {
		classes = append(classes, s.class)
	}
	var answers *Answers
	var err error
	defer p.c.Pop(p.c.Push())
	n.enter(p.c, n.scope, nil, func() {
		if tableFor != nil {
			answers, err = tableFor(n.what.Expr(), classes)
		}
	})
	if err != nil && !eval.IsFault(err) {
		p.fail(err)
	}
	if answers == nil {
		return nil
	}
	t := &tabled{base: p.newBase(), answers: answers}
	t.fatal = answers.Otherwise.Tag == Fatal || slices.Contains(answers.Values.Kinds(nil), Fatal)
	for _, d := range answers.Keys {
		t.keys = append(t.keys, n.scope.find(int32(d.ID)).node)
	}
	return t
}

func (n *contextual) eval(w *Worker, rows []uint16) *vec {
	l, p := w.local(n), w.plan
	out, state := l.out.reset(), stateOf[memo](l)
	l.args = l.args[:0]
	for _, s := range n.varying {
		l.args = append(l.args, w.valueOf(s.node, rows))
	}
	state.recall(w, l.args, rows, out, func(fresh []uint16) {
		values := make([]point.Point, len(l.args))
		w.locked(func() {
			state.learnFrom(&n.shared, w, l.args, fresh, func(row uint16) accum.Cell {
				for i, arg := range l.args {
					values[i] = p.pool.Point(arg.at(row))
				}
				return n.answer(p, values)
			})
		})
	})
	return out
}

// A tabled looks its rows up in Answers.
type tabled struct {
	base
	keys    []Node
	answers *Answers
	fatal   bool
}

// A prober finds the groups of some rows' keys.
type prober struct {
	room   []dense
	keys   []accum.Values
	finder accum.Finder
}

// find returns the group of each row, or -1.
func (s *prober) find(groups *accum.Groups, keys []*vec, rows []uint16) []int32 {
	for len(s.room) < len(keys) {
		s.room = append(s.room, dense{})
	}
	s.keys = s.keys[:0]
	for k, key := range keys {
		s.keys = append(s.keys, s.room[k].of(key, rows))
	}
	return s.finder.Find(groups, s.keys, len(rows))
}

func (n *tabled) eval(w *Worker, rows []uint16) *vec {
	l := w.local(n)
	l.args = l.args[:0]
	for _, key := range n.keys {
		l.args = append(l.args, w.valueOf(key, rows))
	}
	out := l.out.reset()
	values := &n.answers.Values
	otherwise := n.answers.Otherwise
	out.tag = values.Tag
	for i, id := range stateOf[prober](l).find(n.answers.Groups, l.args, rows) {
		cell := otherwise
		if id >= 0 {
			cell = values.At(int(id))
		}
		out.set(rows[i], cell)
	}
	if n.fatal {
		w.takeFatal(out, rows)
	}
	return out
}
