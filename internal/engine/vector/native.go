package vector

import (
	"math"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
)

// A Kernel does the work of a point.Native for many points of one class. Goroutines may share it.
type Kernel struct {
	Result *point.Class // which is Inline
	// Run sets out from in for the rows. It reports whether it has set any to NoValue or HasError.
	Run func(in, out *[Batch]int64, rows []uint16) (gaps bool)
	// RunOwn, if set, is tried first where the points are the source's own, which count up from first.
	RunOwn func(first int64, out *[Batch]int64, rows []uint16) (gaps, done bool)
}

// What a Kernel gives where there is no result.
const (
	NoValue  = math.MinInt64
	HasError = math.MinInt64 + 1
)

// A Vectored is a point.Native that has kernels. Without one, it is applied once for each distinct point.
type Vectored interface {
	// Kernel returns nil if there is none for the class. It is called with the plan's lock held, and may use the evaluator.
	Kernel(class *point.Class) (*Kernel, error)
}

// A Keeper is a point.Native that gives the points of some classes back as they are.
type Keeper interface {
	Keeps(class *point.Class) bool
}

func (p *Plan) native(q point.Point, s *scope) Node {
	e := q.Expr()
	if field, ok := e.Native.(eval.AsField); ok {
		return p.point(e.Args[0], inField(s, field.Records, nil))
	}
	arg := []Node{p.point(e.Args[0], s)}
	isOwn := p.isElement(arg[0])
	plan := func(classes []*point.Class) Node {
		value := arg
		if !isOwn {
			value = p.variables(arg)
		}
		if keeper, ok := e.Native.(Keeper); ok && keeper.Keeps(classes[0]) {
			return value[0]
		}
		if vectored, ok := e.Native.(Vectored); ok {
			kernel, err := vectored.Kernel(classes[0])
			if err != nil {
				p.fail(err)
			} else if kernel != nil {
				return &applied{p.newBase(), value[0], kernel, isOwn && kernel.RunOwn != nil}
			}
		}
		return p.mapped(q, value, func(args []point.Point) (point.Point, error) { return e.Native.Apply(args[0]) })
	}
	if isOwn {
		return p.later(func() Node { return plan([]*point.Class{p.classOf(arg[0])}) })
	}
	return p.byClass(arg, plan)
}

// An applied runs a Kernel.
type applied struct {
	base
	arg    Node
	kernel *Kernel
	isOwn  bool // RunOwn may do
}

func (n *applied) eval(w *Worker, rows []uint16) *vec {
	out := w.local(n).out.reset()
	out.tag = n.kernel.Result.ID
	var gaps, done bool
	if n.isOwn {
		gaps, done = n.kernel.RunOwn(w.start.Int(), out.bits, rows)
	}
	if !done {
		gaps = n.kernel.Run(w.eval(n.arg, rows).bits, out.bits, rows)
	}
	if !gaps {
		return out
	}
	out.mix()
	for _, row := range rows {
		if bits := out.bits[row&mask]; bits <= HasError {
			out.tags[row&mask] = failed
			if bits == HasError {
				w.spoil(row)
			}
		}
	}
	return out
}
