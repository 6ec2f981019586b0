package eval

import (
	"math"

	"github.com/v4lang/v4lang/internal/store/point"
)

// An operand is a compiled argument of a call or point of an intersection.
type operand struct {
	shortcut
	run   code        // gives the value wherever the shortcut does not
	value point.Point // the constant, if the operand is one
	force *point.Expr // set, in place of run, for `p
}

// A shortcut gives the commonest operands without a call. They are all a slot of the context plus an
// offset: D* itself, a step such as Month:={Month* - 1}, and a constant, which is an offset from the empty slot 0.
type shortcut struct {
	from, to *point.Class // that the slot must hold, and that the result has
	offset   int64
	slot     int32
	epoch    int32 // of the runtime when the shortcut was worked out
}

// noClass is the from of a shortcut that never applies.
var noClass = new(point.Class)

// take gives the operand's value. It declines if the slot holds another class, the epoch has changed, or the sum overflows.
func (s *shortcut) take(c *Ctx) (point.Point, bool) {
	p := c.slots[s.slot].Point
	sum := p.Int() + s.offset
	return s.to.Point(sum), p.Class() == s.from && s.epoch == c.epoch && sum >= p.Int() == (s.offset >= 0)
}

func (o *operand) get(c *Ctx) (point.Point, error) {
	if p, ok := o.take(c); ok {
		return p, nil
	}
	return o.run(c)
}

func (c *Ctx) constantOperand(value point.Point) *operand {
	o := &operand{shortcut: c.constantShortcut(value), value: value}
	o.run = func(c *Ctx) (point.Point, error) {
		o.epoch = c.epoch
		return value, nil
	}
	return o
}

func (c *Ctx) constantShortcut(value point.Point) shortcut {
	if !value.Valid() || !value.Class().Inline {
		return shortcut{from: noClass}
	}
	return shortcut{to: value.Class(), offset: value.Int(), epoch: c.epoch}
}

// compileOperand compiles p; general evaluates it where it is not a plain expression.
func (c *Ctx) compileOperand(p point.Point, general func(*Ctx, point.Point) (point.Point, error)) *operand {
	run := func(c *Ctx) (point.Point, error) { return general(c, p) }
	switch e := p.Expr(); {
	case e != nil && e.Op == point.OpForce:
		return &operand{force: e}
	case e != nil && e.Op != point.OpValue:
		run = c.codeOf(e).run
	case !p.IsLive() && p.Kind() != point.All:
		value, _ := general(c, p)
		return c.constantOperand(value)
	}
	o := &operand{shortcut: c.shortcutFor(p), run: run}
	if o.from != noClass {
		o.run = func(c *Ctx) (point.Point, error) {
			if o.epoch != c.epoch {
				o.shortcut = c.shortcutFor(p)
			}
			return run(c)
		}
	}
	return o
}

// shortcutFor works out the shortcut of a point that is not constant. It holds until the epoch changes.
func (c *Ctx) shortcutFor(p point.Point) shortcut {
	none := shortcut{from: noClass, epoch: c.epoch}
	if p.Kind() == point.Current {
		if class := p.Dim().Class(point.Single); class.Inline {
			return shortcut{from: class, to: class, slot: class.Slot, epoch: c.epoch}
		}
		return none
	}
	e := p.Expr()
	if c.watched || e == nil || e.Op != point.OpCall || len(e.Args) != 2 || e.Trace {
		return none
	}
	m := c.Modules.Called(e)
	if m == nil || m.Shift == 0 {
		return none
	}
	moved, fixed := e.Args[0], e.Args[1]
	if m.Shift == Relabels {
		moved, fixed = fixed, moved
	}
	if !fixed.IsSingle() || fixed.IsLive() || m.Shift != Relabels && !fixed.Is(point.Integer) {
		return none
	}
	s := c.shortcutFor(moved)
	if s.from == noClass || s.to.Type != point.Integer {
		return none
	}
	// What the module makes of zero tells the offset, and the class of the result.
	a, b := s.to.Point(0), fixed
	if m.Shift == Relabels {
		a, b = b, a
	}
	step := m.Binary(c, a, b)
	// Steps in opposite directions could hide an overflow on the way.
	if !step.Is(point.Integer) || s.offset != 0 && step.Int() != 0 || step.Int() == math.MinInt64 {
		return none
	}
	s.to, s.offset = step.Class(), s.offset+step.Int()
	return s
}
