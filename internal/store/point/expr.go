package point

import (
	"fmt"
	"slices"
	"unsafe"
)

// A Line is a line of source.
type Line struct {
	File   string
	Number int
	Text   string
}

// Pos is a place in source. The zero Pos is nowhere.
type Pos struct {
	Line   *Line
	Column int // in characters, from 1
}

func (p Pos) String() string {
	if p.Line == nil {
		return ""
	}
	return fmt.Sprintf("%s:%d:%d", p.Line.File, p.Line.Number, p.Column)
}

// Op says what sort of expression an Expr is. Area files store these numbers.
type Op uint8

// The sorts of expression.
const (
	OpIsct      Op = iota // [Args]
	OpCall                // Module(Args)
	OpValue               // Args[0], which is here to carry a fallback or a trace: A*,0
	OpForce               // `Args[0]
	OpSymbol              // $Symbol
	OpAssign              // $Symbol:=Args[0]
	OpIncrement           // $Symbol+=Args[0]
	OpDecrement           // $Symbol-=Args[0]
	OpField               // a stored field, with the Module and Args of the call of AggVal that gives the same

	// The model layer makes these for the fields that it derives. They are never stored.

	OpWinner // the place of the binding that answers [Args], as text
	OpNative // Native, applied to Args[0]
)

// A Symbol is a variable, $name. Each declaration in the source makes one for the whole run.
type Symbol struct {
	Name  string
	Value Point
}

// Expr is an unevaluated expression. It is not changed once it has been made into a point.
type Expr struct {
	Op       Op
	Optional bool // [x]!
	Trace    bool // [? x]
	Strict   bool // it was written after Set Strict. A call of an operator's module by name never is
	Infix    bool // it is a call that was written as an operator in braces
	Module   string
	Args     []Point
	Bar      int   // how many of an intersection's points stand after the bar
	Remove   []int // the positions of the points marked with ~
	Symbol   *Symbol
	Fallback Point // the zero Point if there is none
	Pos      Pos
	Native   Native

	// Code belongs to the evaluator, which keeps the compiled form here.
	Code unsafe.Pointer
}

// A Native is a function of one point that is written in Go. It has no effect.
type Native interface {
	Apply(p Point) (Point, error)
}

// Copy returns an expression that may be changed.
func (e *Expr) Copy() *Expr {
	c := *e
	c.Args, c.Code = slices.Clone(e.Args), nil
	return &c
}

// Required returns the points of an intersection that a binding must have.
func (e *Expr) Required() []Point {
	if e.Bar == len(e.Args) {
		return e.Args
	}
	return e.Args[:len(e.Args)-e.Bar]
}

// MakeExpr returns e as a point.
func (s *Space) MakeExpr(e *Expr) Point { return s.Isct.pointing(RepExpr, 0, unsafe.Pointer(e)) }

// MakeIsct returns the intersection [points].
func (s *Space) MakeIsct(points ...Point) Point { return s.MakeExpr(&Expr{Args: points}) }

// MakeCall returns the call module(args). The module's name is in its standard spelling.
func (s *Space) MakeCall(module string, args ...Point) Point {
	return s.MakeExpr(&Expr{Op: OpCall, Module: module, Args: args})
}

// Expr reads an expression; it is nil for any other point.
func (p Point) Expr() *Expr {
	if p.Rep() != RepExpr {
		return nil
	}
	return (*Expr)(p.ptr)
}

// IsOp reports whether p is an expression of that sort.
func (p Point) IsOp(op Op) bool {
	e := p.Expr()
	return e != nil && e.Op == op
}

// IsLive reports whether evaluating p does work: it is an expression, A*, A**, A+ or {now}.
func (p Point) IsLive() bool {
	switch p.Kind() {
	case Current, Previous, New, Now:
		return true
	}
	return p.Rep() == RepExpr
}

// WithFallback returns p,fallback. If p has fallbacks already, the new one goes last.
func WithFallback(p, fallback Point) Point {
	e := &Expr{Op: OpValue, Args: []Point{p}}
	if old := p.Expr(); old != nil {
		e = old.Copy()
	}
	if e.Fallback.Valid() {
		fallback = WithFallback(e.Fallback, fallback)
	}
	e.Fallback = fallback
	return p.Dim().Space.MakeExpr(e)
}

// Rewrite returns p with each point for which f reports true replaced, at any depth of
// expressions, quotes, shells, tags and literal lists. What holds no such point is shared.
func Rewrite(p Point, f func(Point) (Point, bool)) (result Point, changed bool) {
	if !p.Valid() {
		return p, false
	}
	if q, ok := f(p); ok {
		return q, true
	}
	switch {
	case p.Kind() == Quoted || p.Rep() == RepShell:
		if inner, ok := Rewrite(p.Inner(), f); ok {
			p.ptr = unsafe.Pointer(&inner)
			return p, true
		}
	case p.Tag() != nil:
		t := *p.Tag()
		if t.Value, changed = Rewrite(t.Value, f); changed {
			return p.Dim().Space.MakeTag(t), true
		}
	case p.IsList():
		if items, ok := rewriteAll(p.List().items, f); ok {
			return p.Dim().List(ListOf(items)), true
		}
	case p.Expr() != nil:
		args, newArgs := rewriteAll(p.Expr().Args, f)
		if fallback, ok := Rewrite(p.Expr().Fallback, f); ok || newArgs {
			e := *p.Expr()
			e.Args = args
			e.Fallback = fallback
			e.Code = nil
			return p.Dim().Space.MakeExpr(&e), true
		}
	}
	return p, false
}

func rewriteAll(points []Point, f func(Point) (Point, bool)) (result []Point, changed bool) {
	for i, p := range points {
		if q, ok := Rewrite(p, f); ok {
			if !changed {
				points, changed = slices.Clone(points), true
			}
			points[i] = q
		}
	}
	return points, changed
}

// Contains reports whether p, or any point that Rewrite would reach in it, passes the test.
func Contains(p Point, test func(Point) bool) bool {
	_, found := Rewrite(p, func(q Point) (Point, bool) { return q, test(q) })
	return found
}
