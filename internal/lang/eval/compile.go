package eval

import (
	"cmp"
	"runtime/debug"
	"unsafe"

	"github.com/v4lang/v4lang/internal/store/point"
)

const (
	// maxLoad bounds the Go stack where the nested expressions are themselves deep.
	maxLoad = 1_600_000
	// stackLoad is the load that one goroutine carries. Go doubles a stack to grow it, and ends the process at 1 GB.
	stackLoad = 20_000
)

// code evaluates one expression in the context.
type code func(c *Ctx) (point.Point, error)

// compiled is what an expression keeps in its Code: its closure, and what has been learnt by running it.
type compiled struct {
	run    code
	height int // of the expression's tree, as a measure of the Go stack that run needs

	memo       *memo // where it is the value of a binding
	costlyRuns int   // how often that has been costly, while it has no memo
	wasted     int   // how many of its memos went stale before they were of use

	fallback    point.Point // the default of a loaded field, as Ctx.Fallback read it
	defaultAsOf uint64      // the index's count of changes then
}

// codeOf returns e's closure, compiling it the first time.
func (c *Ctx) codeOf(e *point.Expr) *compiled {
	if e.Code == nil {
		e.Code = unsafe.Pointer(c.compile(e))
	}
	return (*compiled)(e.Code)
}

func (c *Ctx) compile(e *point.Expr) *compiled {
	out := &compiled{}
	for _, p := range append(e.Args[:len(e.Args):len(e.Args)], e.Fallback) {
		if inner := p.Expr(); inner != nil {
			out.height = max(out.height, c.codeOf(inner).height)
		}
	}
	out.height++
	switch e.Op {
	case point.OpIsct:
		out.run = c.compileIsct(e)
	case point.OpCall:
		out.run = withFallback(e, c.compileCall(e))
	case point.OpValue:
		out.run = withFallback(e, func(c *Ctx) (point.Point, error) { return c.evalFor(e.Args[0], e) })
	case point.OpField:
		out.run = withFallback(e, compileField(e))
	case point.OpWinner:
		out.run = c.newIsct(e).winner
	case point.OpNative:
		out.run = withFallback(e, compileNative(e))
	case point.OpForce:
		out.run = func(c *Ctx) (point.Point, error) { return c.force(e) }
	default:
		out.run = withFallback(e, func(c *Ctx) (point.Point, error) { return c.symbol(e) })
	}
	if e.Trace {
		out.run = traced(out.run)
	}
	return out
}

// Eval evaluates a point: an expression gives its result, A* the context's point, @p gives p,
// and most other points give themselves.
func (c *Ctx) Eval(p point.Point) (point.Point, error) {
	if e := p.Expr(); e != nil {
		c.Evaluations++
		if c.Evaluations%pollEvery == 0 {
			if err := c.Poll(); err != nil {
				return point.Point{}, err
			}
		}
		return c.nested(e, 3)
	}
	switch p.Kind() {
	case point.Quoted:
		return p.Inner(), nil
	case point.Current:
		return c.need(c.Current(p.Dim()), p.Dim())
	case point.Previous:
		return c.need(c.Previous(p.Dim()), p.Dim())
	case point.New:
		return c.NewPoint(p.Dim())
	case point.Now:
		if now := p.Type().Behavior().Now; now != nil {
			return now(p.Dim()), nil
		}
		return point.Point{}, Failf("%s is not a dimension of dates or times, so it has no {now}", p.Dim().Name)
	}
	return p, nil
}

// nested runs an expression that is not part of its caller's, and so counts toward the limit.
func (c *Ctx) nested(e *point.Expr, extra int) (p point.Point, err error) {
	code := c.codeOf(e)
	load := c.load
	c.load += code.height + extra
	if c.load-c.loadBelow > stackLoad {
		p, err = c.onNewStack(e)
	} else {
		p, err = code.run(c)
	}
	c.load = load
	return p, err
}

// onNewStack runs e on another goroutine, and waits for it.
func (c *Ctx) onNewStack(e *point.Expr) (p point.Point, err error) {
	if c.load > maxLoad {
		return p, c.tooDeep(e)
	}
	below, done := c.loadBelow, make(chan struct{})
	c.loadBelow = c.load
	go func() {
		defer close(done)
		debug.SetPanicOnFault(true)
		fault := c.Protect(func() error {
			p, err = c.codeOf(e).run(c)
			return nil
		})
		err = cmp.Or(fault, err)
	}()
	<-done
	c.loadBelow = below
	return p, err
}

func (c *Ctx) tooDeep(e *point.Expr) error {
	return At(e.Pos, Fatalf("evaluation nests too deep (the limit is 100,000); does a binding call itself without end?"))
}

func (c *Ctx) evalFor(p point.Point, e *point.Expr) (point.Point, error) {
	p, err := c.Eval(p)
	if err != nil {
		return p, c.claim(err, e)
	}
	return p, nil
}

func (c *Ctx) need(p point.Point, d *point.Dim) (point.Point, error) {
	if p.Valid() {
		return p, nil
	}
	f := &Failure{format: "the context has no point on the dimension %s", args: []any{d.Name}, missing: true}
	if c.catching == 0 {
		f.Notes = c.whyMissing(d)
	}
	return p, f
}

// Try runs f, which is expected to fail at times. ok is false after an ordinary failure,
// which is then forgotten; err is any other error.
func (c *Ctx) Try(f func() (point.Point, error)) (p point.Point, ok bool, err error) {
	recorded := c.Recorded
	c.catching++
	p, err = f()
	c.catching--
	if err != nil && Failed(err) {
		c.Recorded = recorded
		return point.Point{}, false, nil
	}
	return p, err == nil, err
}

// TryEval is Try for evaluating p.
func (c *Ctx) TryEval(p point.Point) (result point.Point, ok bool, err error) {
	return c.Try(func() (point.Point, error) { return c.Eval(p) })
}

func withFallback(e *point.Expr, run code) code {
	if !e.Fallback.Valid() {
		return run
	}
	return func(c *Ctx) (point.Point, error) {
		recorded := c.Recorded
		c.catching++
		p, err := run(c)
		c.catching--
		if err == nil || !Failed(err) {
			return p, err
		}
		return c.fallBack(e, recorded, err)
	}
}

// fallBack evaluates e's fallback after the failure cause. recorded is what was recorded before e began.
func (c *Ctx) fallBack(e *point.Expr, recorded *Failure, cause error) (point.Point, error) {
	if e.Fallback.Expr() != nil && e.Fallback.Expr().Trace {
		c.Dump(cause)
	}
	p, err := c.evalFor(c.Fallback(e), e)
	if err == nil {
		c.Recorded = recorded
	}
	return p, err
}

// force evaluates `p: a result that is an expression or special point is evaluated once more.
func (c *Ctx) force(e *point.Expr) (point.Point, error) {
	p, err := c.Arg(e.Args[0])
	if err == nil && p.IsLive() {
		p, err = c.Arg(p)
	}
	if err != nil {
		return p, c.claim(err, e)
	}
	return p, nil
}

// splice evaluates `p onto the stack, a list as its elements.
func (c *Ctx) splice(e *point.Expr) error {
	p, err := c.force(e)
	if err != nil {
		return err
	}
	if !p.IsList() {
		c.stack = append(c.stack, p)
		return nil
	}
	points, err := p.List().Points()
	if err != nil {
		return err
	}
	// The stack must hold them, and most modules make a copy.
	if err := point.ReserveList(len(c.stack) + 2*len(points)); err != nil {
		return err
	}
	c.stack = append(c.stack, points...)
	return nil
}

func (c *Ctx) symbol(e *point.Expr) (point.Point, error) {
	s := e.Symbol
	if e.Op == point.OpSymbol {
		if !s.Value.Valid() {
			return s.Value, c.claim(Failf("$%s has no value yet", s.Name), e)
		}
		return s.Value, nil
	}
	p, err := c.evalFor(e.Args[0], e)
	if err == nil && e.Op != point.OpAssign {
		if p, err = c.stepSymbol(e, p); err != nil {
			err = c.claim(err, e)
		}
	}
	if err == nil {
		s.Value = p
	}
	return p, err
}

func (c *Ctx) stepSymbol(e *point.Expr, by point.Point) (point.Point, error) {
	old := e.Symbol.Value
	a, _ := old.Number()
	b, ok := by.Number()
	if !old.Is(point.Real) && (!old.IsSingle() || !old.Type().IsIntegral()) {
		return by, Failf("$%s holds %s, want an integer or a real", e.Symbol.Name, old)
	}
	if !ok || by.IsText() {
		return by, Want(by, "a number")
	}
	sign := int64(1)
	if e.Op == point.OpDecrement {
		sign = -1
	}
	if a.IsReal || b.IsReal || b.Decimals > 0 {
		return c.Num.FromNumber(point.RealNumber(a.Float() + float64(sign)*b.Float()))
	}
	sum := a.Units + sign*b.Units
	if b.Units != 0 && (sum > a.Units) != ((b.Units > 0) == (sign > 0)) {
		return by, point.ErrOverflow
	}
	return c.Int.Int(sum), nil
}
