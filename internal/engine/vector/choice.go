package vector

import (
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
)

// A fallback is first,second.
type fallback struct {
	base
	first, second Node
}

func (n *fallback) eval(w *Worker, rows []uint16) *vec {
	v := w.eval(n.first, rows)
	if !v.mixed && v.tag != failed {
		return v
	} else if !v.mixed {
		return w.eval(n.second, rows)
	}
	lost, _ := partition(v.tags, failed, rows, w.borrow(), w.borrow())
	defer w.giveBack(2)
	if len(lost) == 0 {
		return v
	}
	out := w.local(n).out.reset()
	out.copy(v)
	second := w.eval(n.second, lost)
	out.take(second, lost)
	out.bounded = v.bounded && second.bounded
	out.lo = min(v.lo, second.lo)
	out.hi = max(v.hi, second.hi)
	return out
}

// A defined is whether a node does not fail, as a Logical.
type defined struct {
	base
	arg Node
}

func (n *defined) eval(w *Worker, rows []uint16) *vec {
	v, out := w.eval(n.arg, rows), w.local(n).out.reset()
	for _, row := range rows {
		out.bits[row&mask] = bit(v.tagAt(row) != failed)
	}
	out.tag = w.plan.logical
	return out
}

// truth plans a node's truth, as a Logical that is 0 or 1.
func (p *Plan) truth(n Node) Node {
	return p.byClass([]Node{n}, func(classes []*point.Class) Node {
		value := p.variables([]Node{n})
		switch class := classes[0]; {
		case class.ID == p.logical:
			return value[0]
		case IsNumber(class) && class.Type.IsNumber():
			return &comparison{base: p.newBase(), args: [2]Node{value[0], p.constant(class.Point(0))}, rel: point.GT, isReal: class.Rep == point.RepReal}
		}
		return p.mapped(point.Point{}, value, func(args []point.Point) (point.Point, error) {
			if !isPlain(args[0]) || args[0].IsList() {
				return args[0], Because(args[0], "is not a plain truth value")
			}
			truth, ok := args[0].Truth()
			if !ok {
				return args[0], eval.Want(args[0], "true or false")
			}
			return p.c.Bool(truth), nil
		})
	})
}

// A choice evaluates one of two nodes for each row, by a test that Plan.truth made.
type choice struct {
	base
	test, yes, no Node
}

func (p *Plan) choose(test, yes, no Node) Node { return &choice{p.newBase(), test, yes, no} }

func (n *choice) eval(w *Worker, rows []uint16) *vec {
	l := w.local(n)
	out, others := l.out.reset(), w.borrow()
	tests, left := w.evalAll(l, []Node{n.test}, rows, others)
	yes, no := partition(tests[0].bits, 1, left, w.borrow(), others)
	defer w.giveBack(2)
	if len(yes) == len(rows) {
		return w.eval(n.yes, rows)
	} else if len(no) == len(rows) {
		return w.eval(n.no, rows)
	}
	out.take(w.eval(n.yes, yes), yes)
	out.take(w.eval(n.no, no), no)
	return out
}

// guarded evaluates the arguments, and then the body for the rows on which none of them failed.
func (p *Plan) guarded(args []Node, body Node) Node {
	return p.byClass(args, func([]*point.Class) Node { return body })
}
