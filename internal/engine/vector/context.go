package vector

import (
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
)

// inRow plans body in the scope of a row: its element, and then the loop's context.
func (p *Plan) inRow(body func(*scope) Node) Node {
	var rest func(s *scope, terms []point.Point) Node
	rest = func(s *scope, terms []point.Point) Node {
		if len(terms) == 0 {
			return body(s)
		}
		return p.writing(terms[0], s, func(inner *scope, _ Node, d *point.Dim) Node {
			if s.find(int32(d.ID)) == nil {
				p.written[d] = true
				if p.outside[d] {
					p.readsOutside(d)
				}
			}
			return rest(inner, terms[1:])
		})
	}
	start := func(classes []*point.Class) Node { return rest(p.with(nil, p.row, classes[0]), p.context) }
	if p.runs != nil {
		return start([]*point.Class{p.runs.At(0).Class()})
	}
	return p.byClass([]Node{p.row}, start)
}

// writing plans a term of a Context:: tag, as Ctx.ApplyContext evaluates it, and then what follows in the scope that has its point.
func (p *Plan) writing(term point.Point, s *scope, then func(inner *scope, value Node, d *point.Dim) Node) Node {
	n := []Node{p.opened(term, s)}
	return p.byClass(n, func(classes []*point.Class) Node {
		if d := classes[0].Dim; d == p.c.UV4 {
			return p.refuse(term, "may drop the row, or leave an earlier point in the context")
		} else if term.Kind() == point.Current && d.Type == point.Shell {
			return p.refuse(term, "opens a shell inside a shell")
		}
		return then(p.with(s, n[0], classes[0]), p.variables(n)[0], classes[0].Dim)
	})
}

// sequence plans a Do whose only tag is Context::, and whose other arguments are expressions or D*.
func (c site) sequence() Node {
	var steps []step
	for _, arg := range c.args {
		if t := arg.Tag(); t != nil && t.Name == "Context" && len(eval.Terms(t.Value)) > 0 {
			for _, term := range eval.Terms(t.Value) {
				steps = append(steps, step{term, true})
			}
		} else if arg.Expr() != nil || arg.Kind() == point.Current {
			steps = append(steps, step{term: arg})
		} else {
			return nil
		}
	}
	return c.steps(steps, c.scope, c.constant(point.Point{}))
}

// A step is an argument of Do, or a term of its Context:: tag.
type step struct {
	term   point.Point
	writes bool
}

// steps plans what is left of a Do. last is its result so far.
func (c site) steps(steps []step, s *scope, last Node) Node {
	if len(steps) == 0 {
		return last
	}
	then := func(inner *scope, value Node, d *point.Dim) Node {
		if d == c.c.Tag {
			return c.refuse(c.what, "may be left early")
		}
		return c.steps(steps[1:], inner, value)
	}
	if steps[0].writes {
		return c.writing(steps[0].term, s, then)
	}
	n := []Node{c.opened(steps[0].term, s)}
	return c.byClass(n, func(classes []*point.Class) Node { return then(s, c.variables(n)[0], classes[0].Dim) })
}
