package eval

import (
	"fmt"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/lib/limits"
	"github.com/v4lang/v4lang/internal/store/bind"
	"github.com/v4lang/v4lang/internal/store/point"
)

// An isct is a compiled intersection.
type isct struct {
	expr    *point.Expr
	args    []*operand
	site    bind.Site
	classes []*point.Class // of the required points last time, for which site is set up
	direct  bool           // there is no fallback, bar, ! or backtick
}

func (c *Ctx) newIsct(e *point.Expr) *isct {
	n := &isct{expr: e, direct: !e.Fallback.Valid() && !e.Optional && e.Bar == 0}
	for _, p := range e.Args {
		o := c.compileOperand(p, (*Ctx).isctPoint)
		n.args, n.direct = append(n.args, o), n.direct && o.force == nil
	}
	return n
}

func (c *Ctx) compileIsct(e *point.Expr) code {
	n := c.newIsct(e)
	if n.direct && len(n.args) <= directPoints {
		return n.directCode()
	}
	return n.run
}

// isctPoint resolves a point of an intersection.
func (c *Ctx) isctPoint(p point.Point) (point.Point, error) {
	q, err := c.Eval(p)
	if kind := p.Kind(); q.Rep() == point.RepShell && (kind == point.Current || kind == point.Previous || p.IsOp(point.OpValue)) {
		return q.Inner(), err
	}
	return q, err
}

const directPoints = 4

// directCode is the code for the commonest case: a few points, on the same dimensions as last time.
//
//go:noinline
func (n *isct) directCode() code {
	return func(c *Ctx) (p point.Point, err error) {
		if c.watched {
			return n.run(c)
		}
		var buf [directPoints]point.Point
		points := buf[:len(n.args)]
		for i, o := range n.args {
			p, ok := o.take(c)
			if !ok {
				if p, err = o.run(c); err != nil {
					return p, c.claim(err, n.expr)
				}
			}
			points[i] = p
		}
		if !n.sameClasses(points) || c.Flats.parts != nil {
			return n.runWith(c, points)
		}
		b := c.Areas.Index.Peek(&n.site, points, c.slots)
		if b == nil || b.Remove != nil || len(c.held) > 0 || c.watched || (c.Evaluations+1)%pollEvery == 0 {
			p, err = n.answer(c, points)
		} else {
			c.Evaluations++
			if b.Value.Rep() != point.RepExpr {
				return b.Value, nil
			} else if stored, ok := c.peekField(b, points); ok {
				return stored, nil
			} else {
				f := c.Push()
				c.fill(points)
				p, err = c.valueOf(n.expr, b, b.Value.Expr())
				c.Pop(f)
			}
		}
		if err != nil {
			return c.handle(points, c.Recorded, err)
		}
		return p, nil
	}
}

func (n *isct) sameClasses(required []point.Point) bool {
	if len(required) != len(n.classes) {
		return false
	}
	for i, class := range n.classes {
		if required[i].Class() != class {
			return false
		}
	}
	return true
}

func (n *isct) run(c *Ctx) (point.Point, error) {
	if c.watched {
		return c.observe(n.expr, func(c *Ctx) (point.Point, error) { return n.runWith(c, nil) })
	}
	return n.runWith(c, nil)
}

// runWith evaluates the intersection in full. values, if not nil, are the values of its points.
func (n *isct) runWith(c *Ctx, values []point.Point) (p point.Point, err error) {
	e := n.expr
	base := len(c.stack)
	recorded := c.Recorded
	defer func() { c.stack = c.stack[:base] }()
	catching := c.catching
	if e.Fallback.Valid() {
		c.catching++
	}
	err = n.resolve(c, values)
	resolved, points := err == nil, c.stack[base:]
	if resolved {
		p, err = n.answer(c, points)
	} else {
		err = c.claim(err, e)
	}
	c.catching = catching
	if err == nil || !Failed(err) {
		return p, err
	}
	if f := AsFailure(err); e.Optional && f.Expr == e && f.Unmatched != nil && len(f.Chain) == 0 {
		c.Recorded = recorded
		return c.UV4.Named("CondEvalFail"), nil
	}
	if e.Fallback.Valid() {
		if p, err = c.fallBack(e, recorded, err); err == nil {
			return p, nil
		}
	}
	if !resolved {
		return p, err
	}
	return c.handle(points, recorded, err)
}

// resolve puts the intersection's points on the stack, and tells the site which are required.
func (n *isct) resolve(c *Ctx, values []point.Point) error {
	base, required := len(c.stack), 0
	for i := range n.args {
		start := len(c.stack)
		o := n.args[i]
		if values != nil {
			c.stack = append(c.stack, values[i])
		} else if o.force != nil {
			if err := c.splice(o.force); err != nil {
				return err
			}
		} else {
			p, err := o.get(c)
			if err != nil {
				return err
			}
			c.stack = append(c.stack, p)
		}
		if err := c.flatten(start, n.args[i].force != nil); err != nil {
			return err
		}
		c.stack = c.Flats.Expand(c.stack, start)
		if i < len(n.expr.Required()) {
			required = len(c.stack) - base
		}
	}
	return n.require(c.stack[base : base+required])
}

// flatten resolves what came onto the stack from start on: an intersection adds its points,
// and the elements of a spliced list are resolved as if they had been written.
func (c *Ctx) flatten(start int, spliced bool) error {
	if !spliced && !c.stack[start].IsOp(point.OpIsct) {
		return nil
	}
	pending := slices.Clone(c.stack[start:])
	if !spliced {
		pending = pending[0].Expr().Args
	}
	c.stack = c.stack[:start]
	for _, p := range pending {
		p, err := c.isctPoint(p)
		if err != nil {
			return err
		}
		c.stack = append(c.stack, p)
	}
	return nil
}

func (n *isct) require(points []point.Point) error {
	if n.sameClasses(points) {
		return nil
	}
	dims, err := RequiredDims(points)
	if err != nil {
		return err
	}
	n.site.Require(dims)
	n.classes = n.classes[:0]
	for _, p := range points {
		if p.Rep() != point.RepExpr { // so that an expression never passes for a resolved point
			n.classes = append(n.classes, p.Class())
		} else {
			n.classes = append(n.classes, nil)
		}
	}
	return nil
}

// RequiredDims lists the IDs of the points' dimensions. It fails if two are the same.
func RequiredDims(points []point.Point) ([]int32, error) {
	dims := make([]int32, len(points))
	var repeats point.Repeats
	for i, p := range points {
		dims[i] = p.Class().Slot
		if p.Kind() == point.Undefined {
			dims[i] = -dims[i] // no binding can meet this
		}
		if repeats.Earlier(points[:i], p.Dim()) < 0 {
			continue
		}
		if j := slices.Index(dims[:i], dims[i]); j >= 0 {
			return nil, Failf("%s and %s are both on the dimension %s, but an intersection takes one point of each",
				points[j], p, p.Dim().Name)
		}
	}
	return dims, nil
}

// answer matches the resolved points and evaluates the winner's value.
func (n *isct) answer(c *Ctx, points []point.Point) (point.Point, error) {
	c.Evaluations++
	if c.Evaluations%pollEvery == 0 {
		site := n.site.Clone() // a timer may evaluate this same intersection
		if err := c.Poll(); err != nil {
			return point.Point{}, At(n.expr.Pos, err)
		}
		n.site, n.classes = site, n.classes[:0]
	}
	f := c.Push()
	for _, p := range points {
		c.Set(p)
	}
	b := c.Areas.Index.Find(&n.site, c.slots)
	if verdict := &n.site.Verdict; verdict.Tied != nil || verdict.Difference != bind.NoDifference {
		if err := c.Heed(n.expr, &n.site, *verdict, b); err != nil {
			c.Pop(f)
			return point.Point{}, c.claim(err, n.expr)
		}
	}
	if c.watched {
		var err error
		if b, err = c.matched(n.expr, &n.site, points, b); err != nil {
			c.Pop(f)
			return point.Point{}, c.claim(err, n.expr)
		}
	}
	if b == nil {
		err := c.unmatched(n.expr, points)
		c.Pop(f)
		return point.Point{}, err
	}
	p, err := b.Value, error(nil)
	if value := p.Expr(); value != nil {
		p, err = c.valueOf(n.expr, b, value)
	}
	c.Pop(f)
	if b.Remove != nil && err == nil {
		for _, d := range b.Remove {
			c.setNamed(int32(d.ID), point.Point{})
		}
	}
	return p, err
}

func (c *Ctx) valueOf(e *point.Expr, b *bind.Binding, value *point.Expr) (point.Point, error) {
	code := c.codeOf(value)
	load := c.load
	depth := len(c.active)
	c.load += code.height
	if c.load > maxLoad || depth >= limits.Evaluation {
		c.load = load
		return point.Point{}, c.tooDeep(e)
	}
	c.active = append(c.active, e)
	outer := c.field
	if b.Record != nil {
		c.field = computedField{b.Record, b.Points, len(c.added)}
	}
	p, err := c.runValue(code, b)
	if b.Record != nil {
		c.field = outer
	}
	c.load, c.active = load, c.active[:depth]
	if err != nil {
		addToChain(err, e, b)
	}
	return p, err
}

// handle gives [UV4:IsctFail] the chance to answer for points that failed with cause.
func (c *Ctx) handle(points []point.Point, recorded *Failure, cause error) (point.Point, error) {
	code, known := c.Names.Find("IsctFail")
	if !known || !Failed(cause) || c.unhandled == len(c.active)+1 {
		return point.Point{}, cause
	}
	defer c.Pop(c.Push())
	for _, p := range points {
		c.Set(p)
	}
	c.Set(c.UV4.Int(code))
	matches := c.Areas.Index.Matches([]int32{int32(c.UV4.ID)}, c.slots, false)
	if len(matches) == 0 {
		return point.Point{}, cause
	}
	c.Set(c.UV4.Special(point.Undefined))
	p, ok, err := c.Try(func() (point.Point, error) { return c.ValueOf(matches[0]) })
	if !ok && err == nil {
		return p, cause
	}
	if c.Recorded == cause {
		recorded = nil
	}
	c.Recorded = recorded
	return p, err
}

// ValueOf gives a binding's value, evaluating it in the present context if it is an expression.
func (c *Ctx) ValueOf(b *bind.Binding) (point.Point, error) {
	if e := b.Value.Expr(); e != nil {
		return c.valueOf(e, b, e)
	}
	return b.Value, nil
}

// Ask evaluates the intersection of points that need no resolving, as for a handler such as
// [UV4:Displayer p]. [UV4:IsctFail] is not tried. If it fails, Failure.Unmatched tells whether nothing matched.
func (c *Ctx) Ask(points ...point.Point) (point.Point, error) {
	n := &isct{expr: &point.Expr{Args: points}}
	if err := n.require(points); err != nil {
		return point.Point{}, err
	}
	recorded := c.Recorded
	p, err := n.answer(c, points)
	c.Recorded = recorded
	return p, err
}

// Bound reports whether a binding matches the points, without evaluating its value.
func (c *Ctx) Bound(points ...point.Point) bool {
	defer c.Pop(c.Push())
	for _, p := range points {
		c.Set(p)
	}
	dims, err := RequiredDims(points)
	return err == nil && len(c.Areas.Index.Matches(dims, c.slots, false)) > 0
}

// unmatched makes the failure for an intersection without a match, while its frame is still in place.
func (c *Ctx) unmatched(e *point.Expr, points []point.Point) error {
	f := &Failure{Unmatched: append(make([]point.Point, 0, len(points)), points...)}
	if c.catching == 0 && !e.Optional {
		f.Notes = c.whyUnmatched(points)
	}
	return c.claim(f, e)
}

// whyUnmatched tells of the bindings with the intersection's name, and of the context that they look at.
func (c *Ctx) whyUnmatched(points []point.Point) (notes []string) {
	i := slices.IndexFunc(points, func(p point.Point) bool { return p.Dim() == c.NId && p.IsSingle() })
	if i < 0 {
		return nil
	}
	name, shapes := points[i].Name(), c.Areas.Index.Named(points[i])
	if len(shapes) == 0 {
		return []string{"nothing is bound under the name " + name + c.NameHint(name, points)}
	}
	var dims []int32
	for _, s := range shapes {
		if stated, _ := s.Stated(); len(stated) > 0 && len(notes) < 4 {
			notes = append(notes, fmt.Sprintf("there is %s (%s)", Image(stated[0].Points), stated[0].Pos))
			if len(stated) > 1 {
				notes[len(notes)-1] += fmt.Sprintf(", and %d more like it", len(stated)-1)
			}
		}
		dims = append(dims, s.Dims()...)
	}
	for _, p := range points {
		switch d := p.Dim(); {
		case slices.Contains(dims, p.Class().Slot):
		case d == c.Int || d == c.Num || d == c.Alpha:
			notes = append(notes, fmt.Sprintf("no binding of %s has a point on %s; write the value with its dimension, as Dim:value", name, d.Name))
		default:
			notes = append(notes, fmt.Sprintf("no binding of %s has a point on %s; to give %s only as context, put it after a bar: [%s | %s]",
				name, p.Dim().Name, p.Brief(), name, p.Brief()))
		}
	}
	slices.Sort(dims)
	var context []string
	for _, id := range slices.Compact(dims) {
		if p := c.slots[id].Point; !p.Valid() {
			context = append(context, "no "+c.DimByID(int(id)).Name)
		} else if p.Dim() != c.NId {
			context = append(context, p.Brief())
		}
	}
	if len(context) > 0 {
		notes = append(notes, "the context has "+strings.Join(context, ", "))
	}
	return notes
}
