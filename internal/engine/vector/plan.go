package vector

import (
	"slices"
	"sync"

	"github.com/v4lang/v4lang/internal/engine/accum"
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
)

// maxNodes bounds a plan, which a recursive binding would otherwise grow without end.
const maxNodes = 20_000

// A Plan holds the nodes for the terms of one loop.
type Plan struct {
	c        *eval.Ctx
	pool     *Pool
	source   *point.List
	runs     *point.Runs // the source, if it is ranges of whole numbers
	context  []point.Point
	row      Node
	logical  uint32
	expected int // about how many keys a memo may meet

	mu      sync.Mutex // the plan's lock: a worker holds it to use c, or to change the plan
	nodes   int
	err     error
	columns map[int]Node // by field
	steps   *steps       // set once the plan keeps one

	written, outside map[*point.Dim]bool // the dimensions that Context:: sets, and those read from around the loop
}

// NewPlan starts a plan for a source that is not lazy. context is what a Context:: tag adds for each row.
func NewPlan(c *eval.Ctx, pool *Pool, source *point.List, context []point.Point) *Plan {
	p := &Plan{c: c, pool: pool, source: source, context: context, columns: map[int]Node{}}
	p.written, p.outside = map[*point.Dim]bool{}, map[*point.Dim]bool{}
	rows, _ := source.Len()
	p.logical, p.expected = c.True.Class().ID, min(max(rows, 1<<16), maxMemo)
	if runs, ok := source.Sequence().(*point.Runs); ok && runs.Len() > 0 {
		if first := runs.At(0); first.Rep() == point.RepInt && first.Type() != point.Fixed {
			p.runs = runs
		}
	}
	p.row = &element{p.newBase()}
	return p
}

// Err is what has been found so far to rule the vector way out, or nil.
func (p *Plan) Err() error { return p.err }

// PlainSource reports whether the source's elements are sure to need no evaluation.
func (p *Plan) PlainSource() bool { return p.runs != nil }

func (p *Plan) newBase() base {
	p.nodes++
	if p.nodes > maxNodes {
		p.fail(Because(point.Point{}, "the bindings nest too deep to be written out, as recursive ones do"))
	}
	return base{p.nodes - 1}
}

func (p *Plan) fail(err error) {
	if p.err == nil {
		p.err = err
	}
}

// refuse notes why the vector way cannot be taken, and returns a node to stand in.
func (p *Plan) refuse(what point.Point, reason string) Node {
	p.fail(Because(what, reason))
	return p.constant(point.Point{})
}

// A scope is the part of the context that the loop and the enclosing intersections have written.
// The point on dim is value, or if that is the zero Point the latest result of node, which is of class.
type scope struct {
	outer *scope
	class *point.Class
	value point.Point
	node  Node

	records *point.Dim // set, with the points of its binding, where a computed field starts
	points  []point.Point
}

func (s *scope) find(dim int32) *scope {
	for ; s != nil && s.class.Slot != dim; s = s.outer {
	}
	return s
}

// with returns the scope after the points of a node, which are of that class, have been written.
func (p *Plan) with(s *scope, n Node, class *point.Class) *scope {
	inner := &scope{outer: s, class: class, node: n}
	switch k, ok := n.(*constant); {
	case p.c.Held(class.Dim):
		return s
	case ok:
		inner.value = k.value
	case class.Kind >= point.All && class.Inline:
		inner.value = class.Point(0)
	}
	if v, ok := n.(*variable); ok {
		inner.node = v.of
	}
	return inner
}

// Term plans a term as Ctx.Body evaluates it.
func (p *Plan) Term(term point.Point) Node {
	return p.inRow(func(s *scope) Node { return p.argument(term.Unquote(), s, true) })
}

// Test plans a test for Worker.Select, as the tests that a row must pass in turn: those of a & b are a and b.
func (p *Plan) Test(test point.Point) (tests []Node) {
	e := test.Unquote().Expr()
	eager := func(arg point.Point) bool {
		return arg.Kind() != point.Quoted || !arg.Inner().IsOp(point.OpCall) && !arg.Inner().IsOp(point.OpIsct)
	}
	if e == nil || e.Op != point.OpCall || e.Module != "And" || e.Fallback.Valid() || e.Trace || len(e.Args) == 0 || slices.ContainsFunc(e.Args, eager) {
		return []Node{p.truth(p.Term(test))}
	}
	tests = p.Test(e.Args[0])
	for _, arg := range e.Args[1:] {
		tests = append(tests, p.later(func() Node { return p.truth(p.Term(arg)) }))
	}
	return tests
}

// TestOfElements is a Test that every row passes, once its element has been found to need no evaluation.
func (p *Plan) TestOfElements() []Node { return p.Test(p.c.True) }

// argument plans a point as Ctx.Arg prepares it; with keepsAll, D.. stays itself.
func (p *Plan) argument(q point.Point, s *scope, keepsAll bool) Node {
	switch kind := q.Kind(); {
	case kind == point.All && keepsAll:
		return p.constant(q)
	case kind == point.All && q.Dim().Has(point.DotDotToList):
		return p.refuse(q, "is listed by a binding")
	case kind == point.All || kind == point.Quoted:
		return p.evaluated(func() (point.Point, error) { return p.c.Arg(q) })
	}
	return p.opened(q, s)
}

// opened plans a point in a place where a shell that D* finds is opened.
func (p *Plan) opened(q point.Point, s *scope) Node {
	n := p.point(q, s)
	if e := q.Expr(); e != nil && e.Op == point.OpValue && e.Args[0].Type() == point.Shell {
		return p.refuse(q, "opens a shell")
	} else if q.Kind() != point.Current || q.Type() != point.Shell {
		return n
	}
	return p.mapped(q, []Node{n}, func(args []point.Point) (point.Point, error) {
		if args[0].Inner().IsLive() {
			return q, Because(q, "holds an expression")
		} else if args[0].Rep() == point.RepShell {
			return args[0].Inner(), nil
		}
		return args[0], nil
	})
}

// point plans a point as Ctx.Eval evaluates it.
func (p *Plan) point(q point.Point, s *scope) Node {
	if p.err != nil {
		return p.constant(point.Point{})
	}
	switch q.Kind() {
	case point.Quoted:
		return p.constant(q.Inner())
	case point.Current:
		return p.current(q, s)
	case point.Previous:
		return p.refuse(q, "looks beneath the context's point")
	case point.New:
		return p.refuse(q, "makes a new point for each row")
	case point.Now:
		return p.evaluated(func() (point.Point, error) { return p.c.Eval(q) })
	}
	e := q.Expr()
	var n Node
	switch {
	case e == nil:
		return p.constant(q)
	case e.Trace || e.Fallback.Expr() != nil && e.Fallback.Expr().Trace:
		return p.refuse(q, "is traced")
	case e.Op == point.OpField:
		n = p.field(q, p.point(e.Args[0], s), e.Args[1], int(e.Args[2].Int()))
	case e.Op == point.OpNative:
		n = p.native(q, s)
	case e.Op == point.OpIsct || e.Op == point.OpWinner:
		n = p.intersection(q, s)
	case e.Op == point.OpCall:
		n = p.call(q, s)
	case e.Op == point.OpValue:
		n = p.point(e.Args[0], s)
	case e.Op == point.OpSymbol:
		n = p.constant(e.Symbol.Value) // nothing on the vector way can assign it
	case e.Op == point.OpForce:
		return p.refuse(q, "is spliced in for each row")
	default:
		return p.refuse(q, "assigns a symbol")
	}
	if e.Fallback.Valid() {
		return &fallback{base: p.newBase(), first: n, second: p.later(func() Node { return p.point(p.c.Fallback(e), s) })}
	}
	return n
}

func (p *Plan) current(q point.Point, s *scope) Node {
	found := s.find(q.Class().Slot)
	switch {
	case found == nil:
		p.readsOutside(q.Dim())
		return p.constant(p.c.Current(q.Dim()))
	case found.class.Kind == point.Undefined:
		return p.constant(point.Point{})
	case found.value.Valid():
		return p.constant(found.value)
	}
	return &variable{p.newBase(), found.node}
}

// readsOutside notes that a point is taken from the context around the loop. If the loop's own Context::
// writes that dimension later in the row, the next row would see it, so the rows depend on each other.
func (p *Plan) readsOutside(d *point.Dim) {
	p.outside[d] = true
	if p.written[d] {
		p.refuse(d.Special(point.Current), "is read before Context:: sets it, and so comes from the row before")
	}
}

// evaluated is the constant that f gives now.
func (p *Plan) evaluated(f func() (point.Point, error)) Node {
	value, _, err := p.c.Try(f)
	if err != nil {
		p.fail(err)
	}
	return p.constant(value)
}

// A constant is the same point for all rows, or failure for the zero Point.
type constant struct {
	base
	value point.Point
	cell  accum.Cell
}

func (p *Plan) constant(value point.Point) Node {
	if value.IsList() && value.List().IsLazy() {
		return p.refuse(value, "is a lazy list")
	}
	return &constant{p.newBase(), value, p.pool.Cell(value, !isLong(value))}
}

func (k *constant) eval(w *Worker, _ []uint16) *vec {
	out := &w.local(k).out
	if !out.bounded {
		for i := range out.reset().bits {
			out.bits[i] = k.cell.Bits
		}
		out.tag = k.cell.Tag
		out.bounded = true
		out.lo = k.cell.Bits
		out.hi = k.cell.Bits
	}
	return out
}

// A variable is a point of the context that differs from row to row. The node that gives it
// has been evaluated already, by what wrote it to the context.
type variable struct {
	base
	of Node
}

func (v *variable) eval(w *Worker, rows []uint16) *vec { return w.valueOf(v.of, rows) }

func (w *Worker) valueOf(n Node, rows []uint16) *vec {
	if n == w.plan.row {
		return w.eval(n, rows)
	}
	return w.local(n).last
}

// A deferred is planned when a row first reaches it, so that what no row reaches may be anything.
type deferred struct {
	base
	plan func() Node
	node Node
}

func (p *Plan) later(plan func() Node) Node { return &deferred{base: p.newBase(), plan: plan} }

func (d *deferred) eval(w *Worker, rows []uint16) *vec {
	n := stateOf[Node](w.local(d))
	if *n == nil {
		w.locked(func() {
			if d.node == nil {
				d.node = d.plan()
			}
			*n = d.node
		})
	}
	return w.eval(*n, rows)
}

// A switcher evaluates its arguments, and then a node that is planned for the classes that they turn out to have.
type switcher struct {
	base
	args     []Node
	plan     func(classes []*point.Class) Node
	variants []variant
}

type variant struct {
	tags []uint32
	node Node
}

func (p *Plan) byClass(args []Node, plan func(classes []*point.Class) Node) Node {
	return &switcher{base: p.newBase(), args: args, plan: plan}
}

func findVariant(variants []variant, args []*vec, row uint16) Node {
next:
	for _, v := range variants {
		for i, tag := range v.tags {
			if args[i].tagAt(row) != tag {
				continue next
			}
		}
		return v.node
	}
	return nil
}

func (s *switcher) eval(w *Worker, rows []uint16) *vec {
	l := w.local(s)
	result, known := l.out.reset(), stateOf[[]variant](l)
	args, left := w.evalAll(l, s.args, rows, w.borrow())
	w.split(args, left, func(part []uint16) {
		n := findVariant(*known, args, part[0])
		if n == nil {
			w.locked(func() { n, *known = s.variantFor(w.plan, args, part[0]), s.variants })
		}
		v := w.eval(n, part)
		if len(part) == len(rows) {
			result = v
		} else {
			result.take(v, part)
		}
	})
	w.giveBack(1)
	return result
}

func (s *switcher) variantFor(p *Plan, args []*vec, row uint16) Node {
	if n := findVariant(s.variants, args, row); n != nil {
		return n
	}
	tags, classes := make([]uint32, len(args)), make([]*point.Class, len(args))
	for i, arg := range args {
		tags[i] = arg.tagAt(row)
		classes[i] = p.pool.Class(tags[i])
	}
	n := s.plan(classes)
	s.variants = append(s.variants, variant{tags, n})
	return n
}

// variables returns nodes that read the latest results of others.
func (p *Plan) variables(nodes []Node) []Node {
	variables := make([]Node, len(nodes))
	for i, n := range nodes {
		variables[i] = n
		if !isConstant(n) {
			variables[i] = &variable{p.newBase(), n}
		}
	}
	return variables
}

func isConstant(n Node) bool {
	_, ok := n.(*constant)
	return ok
}
