package vector

import (
	"slices"

	"github.com/v4lang/v4lang/internal/engine/accum"
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
)

// manyNames is the size of a dictionary from which it is quicker to search each row's text than to remember each name's result.
const manyNames = 1 << 14

// A search applies a module's OnText to each row's name.
type search struct {
	base
	arg   Node
	names *point.Dict
	funcs eval.TextFuncs
}

// searched plans a call of a module that has OnText, or returns nil.
func (c site) searched() Node {
	tags := c.args[c.plain:]
	varies := func(arg point.Point) bool { return arg.Tag() == nil || arg.Tag().Value.IsLive() }
	if c.module.OnText == nil || c.plain != 1 || len(tags) == 0 || slices.ContainsFunc(tags, varies) {
		return nil
	}
	funcs := c.module.OnText(c.c, tags)
	if funcs == nil {
		return nil
	}
	operands := c.operands(0, 1)
	return c.byClass(operands, func(classes []*point.Class) Node {
		class, values := classes[0], c.variables(operands)
		d := class.Dim
		if class.Kind != point.Single || d.Type != point.Dictionary || d.Has(point.Displayer) || d.Dict.Len() < manyNames {
			return c.direct(values, tags...)
		}
		return &search{c.newBase(), values[0], d.Dict, funcs}
	})
}

type searchState struct{ f func(string) point.Point }

func (n *search) eval(w *Worker, rows []uint16) *vec {
	l := w.local(n)
	in, out := w.eval(n.arg, rows), l.out.reset()
	s := stateOf[searchState](l)
	if s.f == nil {
		s.f = n.funcs()
	}
	for i, row := range rows {
		result := s.f(n.names.View(in.bits[row&mask]))
		if i == 0 {
			out.tag = result.Class().ID
		}
		out.set(row, accum.Cell{Bits: result.Int(), Tag: result.Class().ID})
	}
	return out
}
