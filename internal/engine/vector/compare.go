package vector

import "github.com/v4lang/v4lang/internal/store/point"

// A comparison tests two vecs of whole numbers, or two of reals.
type comparison struct {
	base
	args   [2]Node
	rel    point.Rel
	isReal bool
}

func (n *comparison) eval(w *Worker, rows []uint16) *vec {
	a := w.eval(n.args[0], rows)
	b := w.eval(n.args[1], rows)
	out := w.local(n).out.reset()
	if n.isReal {
		compare(out.bits, a.reals(), b.reals(), n.rel, rows)
	} else {
		compare(out.bits, a.bits, b.bits, n.rel, rows)
	}
	out.tag = w.plan.logical
	out.bounded = true
	out.lo = 0
	out.hi = 1
	return out
}

func compare[T int64 | float64](out *[Batch]int64, a, b *[Batch]T, rel point.Rel, rows []uint16) {
	if rel == point.GT || rel == point.LE {
		a, b = b, a
	}
	flip := bit(rel == point.NE || rel == point.GE || rel == point.LE)
	if rel == 0 || rel == point.NE {
		for _, row := range rows {
			out[row&mask] = bit(a[row&mask] == b[row&mask]) ^ flip
		}
		return
	}
	for _, row := range rows {
		out[row&mask] = bit(a[row&mask] < b[row&mask]) ^ flip
	}
}

var relations = map[string]point.Rel{"EQ": 0, "EQk": 0, "NE": point.NE, "NEk": point.NE, "LT": point.LT, "LE": point.LE, "GT": point.GT, "GE": point.GE}

// compared plans a comparison of operands of known classes with a kernel, or returns nil if there is none for them.
func (p *Plan) compared(module string, args []Node, classes []*point.Class) Node {
	a := classes[0]
	b := classes[1]
	rel := relations[module]
	n := &comparison{base: p.newBase(), args: [2]Node(args), rel: rel, isReal: a.Rep == point.RepReal || b.Rep == point.RepReal}
	plain := func(class *point.Class) bool { return IsNumber(class) && class.Type.IsNumber() }
	switch identity := module == "EQ" || module == "NE"; {
	case identity && a != b:
		return p.constant(p.c.Bool(rel == point.NE))
	case n.isReal && p.c.Epsilon[0] != 0:
	case a == b && IsNumber(a) && a.Type != point.Calendar, a == b && identity && (a.Rep == point.RepName || a.Rep == point.RepText):
		return n
	case a == b && (rel == 0 || rel == point.NE) && a.Type == point.AggRef && a.Kind == point.Single, countAlike(a, b):
		return n
	case plain(a) && plain(b) && n.isReal:
		n.args = [2]Node{p.asReals(args[0], a), p.asReals(args[1], b)}
		return n
	case plain(a) && plain(b) && decimals(a) == decimals(b):
		return n
	}
	return nil
}

// countAlike reports whether the points of two classes are dates that are counted in the same way.
func countAlike(a, b *point.Class) bool {
	counted := a.Type == point.UDate || a.Type == point.UMonth || a.Type == point.UQuarter || a.Type == point.UYear
	return counted && a.Type == b.Type && IsNumber(a) && IsNumber(b) && a.Dim.DateType().System == b.Dim.DateType().System
}
