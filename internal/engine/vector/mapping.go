package vector

import (
	"slices"

	"github.com/v4lang/v4lang/internal/engine/accum"
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
)

// A mapping applies a pure function of points, through the evaluator, once for each distinct combination of arguments.
type mapping struct {
	base
	what point.Point
	args []Node
	keys []Node // what the result depends on: the arguments that vary, or the intervals that they lie in
	f    func(args []point.Point) (point.Point, error)

	shared memo
}

// mapped plans f of the arguments. If one of them fails, so does the result.
func (p *Plan) mapped(what point.Point, args []Node, f func([]point.Point) (point.Point, error)) Node {
	m := &mapping{base: p.newBase(), what: what, args: args, f: f}
	m.keys = p.variables(slices.DeleteFunc(slices.Clone(args), isConstant))
	if len(m.keys) > 0 {
		return m
	}
	values := make([]point.Point, len(args))
	for i, arg := range args {
		if values[i] = arg.(*constant).value; !values[i].Valid() {
			return arg
		}
	}
	return p.fromCell(m.apply(p, values))
}

func (m *mapping) apply(p *Plan, args []point.Point) accum.Cell {
	for _, arg := range args {
		if arg.Dim().Has(point.Displayer) {
			p.fail(Because(m.what, "may call the displayer of "+arg.Dim().Name))
		}
	}
	return p.attempt(m.what, func() (point.Point, error) { return m.f(args) })
}

// attempt has the evaluator work out one answer, which may be a failure or an error of the row.
func (p *Plan) attempt(what point.Point, f func() (point.Point, error)) accum.Cell {
	if p.err != nil {
		return accum.Cell{}
	}
	recorded := p.c.Recorded
	result, _, err := p.c.Try(func() (point.Point, error) {
		result, err := f()
		if Unsupported(err) != nil {
			p.fail(err)
		}
		return result, err
	})
	switch {
	case eval.IsFault(err):
		p.c.Recorded = recorded
		return accum.Cell{Tag: Fatal}
	case err != nil:
		p.fail(err)
	case !isPlain(result):
		p.fail(Because(what, "gives an expression, a tag or a lazy list"))
	default:
		return p.pool.Cell(result, !isLong(result))
	}
	return accum.Cell{}
}

// isPlain reports whether nothing that is given p will evaluate anything in it.
func isPlain(p point.Point) bool {
	if p.Class() != nil && p.Class().Inline {
		return !p.IsLive()
	}
	return !point.Contains(p, func(q point.Point) bool {
		_, changes := q.Object().(*point.Cell)
		return q.IsLive() || q.Tag() != nil || changes || q.IsList() && q.List().IsLazy()
	})
}

func (m *mapping) eval(w *Worker, rows []uint16) *vec {
	l, p := w.local(m), w.plan
	out, state := l.out.reset(), stateOf[memo](l)
	args, rows := w.evalAll(l, m.args, rows, w.borrow())
	defer w.giveBack(1)
	if len(rows) == 0 {
		return out
	}
	keys := make([]*vec, 0, 4)
	for _, key := range m.keys {
		keys = append(keys, w.eval(key, rows))
	}
	state.recall(w, keys, rows, out, func(fresh []uint16) {
		values := make([]point.Point, len(args))
		w.locked(func() {
			state.learnFrom(&m.shared, w, keys, fresh, func(row uint16) accum.Cell {
				for i, arg := range args {
					values[i] = p.pool.Point(arg.at(row))
				}
				return m.apply(p, values)
			})
		})
	})
	return out
}

// call runs the site's module.
func (c site) call(args []point.Point) (point.Point, error) {
	return c.c.CallFor(c.what.Expr(), c.module, args)
}
