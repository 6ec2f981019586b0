package eval

import (
	"cmp"
	"strings"

	"github.com/v4lang/v4lang/internal/lib/spell"
	"github.com/v4lang/v4lang/internal/store/point"
)

// Arg prepares p as an argument of a call. Beyond Eval, it opens a shell that D* finds and evaluates
// an expression there, and makes D.. the list of D's points. Modules use it on Raw arguments.
func (c *Ctx) Arg(p point.Point) (point.Point, error) {
	switch kind := p.Kind(); {
	case kind == point.All:
		l, err := c.DimPoints(p.Dim())
		if err != nil {
			return p, err
		}
		return c.List.List(l), nil
	case kind == point.Quoted && p.Inner().IsNone():
		return p, nil
	case kind == point.Current || kind == point.Previous || p.IsOp(point.OpValue):
		q, err := c.Eval(p)
		if err != nil || q.Rep() != point.RepShell {
			return q, err
		}
		if q = q.Inner(); q.Expr() != nil {
			return c.Eval(q)
		}
		return q, nil
	}
	q, err := c.Eval(p)
	if q.IsOp(point.OpForce) && p.Expr() != nil {
		return c.Eval(q)
	}
	return q, err
}

type call struct {
	expr   *point.Expr
	module *Entry
	args   []*operand
	// strictly is the module that Set Strict would call, for as long as a different result is worth a warning.
	strictly *Entry
	checked  bool // the arguments as written pass the check, as long as no computed one is a tag
}

func (c *Ctx) compileCall(e *point.Expr) code {
	m := c.Modules.Called(e)
	if m == nil {
		return func(c *Ctx) (point.Point, error) {
			return point.Point{}, c.claim(Failf("there is no such module"), e)
		}
	}
	n := &call{expr: e, module: m, checked: m.Check(e.Args) == nil}
	plain := true
	for i, p := range e.Args {
		var o *operand
		if p.IsOp(point.OpForce) || !m.Raw.Has(i) && (!m.KeepsAll || p.Kind() != point.All) {
			o = c.compileOperand(p, (*Ctx).Arg)
		} else {
			o = c.constantOperand(p)
		}
		n.checked = n.checked && o.force == nil && (p.Kind() != point.Quoted || o.value.Tag() == nil)
		plain = plain && p.Tag() == nil
		n.args = append(n.args, o)
	}
	n.strictly = c.Strictly(e)
	if m.Binary != nil && len(e.Args) == 2 && plain && n.checked && m.Reach == 0 {
		return n.binary()
	}
	return n.run
}

// binary is the code of a call that Module.Binary may answer. Its operands' get is written out, as it is too large to inline.
//
//go:noinline
func (n *call) binary() code {
	left := n.args[0]
	right := n.args[1]
	quick := n.module.Binary
	if n.strictly != nil {
		quick = n.waryBinary()
	}
	return func(c *Ctx) (point.Point, error) {
		if c.watched {
			return n.run(c)
		}
		var err error
		a, ok := left.take(c)
		if !ok {
			if a, err = left.run(c); err != nil {
				return a, c.claim(err, n.expr)
			} else if a.Rep() == point.RepTag && a.IsLeave() {
				return a, nil
			}
		}
		b, ok := right.take(c)
		if !ok {
			if b, err = right.run(c); err != nil {
				return b, c.claim(err, n.expr)
			}
		}
		if p := quick(c, a, b); p.Valid() {
			return p, nil
		}
		return n.finishBinary(c, a, b)
	}
}

func (n *call) finishBinary(c *Ctx, a, b point.Point) (point.Point, error) {
	if b.IsLeave() {
		return b, nil
	}
	base := len(c.stack)
	c.stack = append(c.stack, a, b)
	return n.finish(c, base, false)
}

func (n *call) run(c *Ctx) (point.Point, error) {
	if c.watched {
		return c.observe(n.expr, n.evaluate)
	}
	return n.evaluate(c)
}

func (n *call) evaluate(c *Ctx) (point.Point, error) {
	base, checked := len(c.stack), n.checked
	for i, o := range n.args {
		if o.value.Valid() {
			c.stack = append(c.stack, o.value)
			continue
		}
		var p point.Point
		var err error
		if o.force != nil {
			err = n.splice(c, o.force)
		} else if p, err = o.get(c); err == nil && p.IsOp(point.OpForce) {
			checked, err = false, c.splice(p.Expr())
		} else if err == nil {
			c.stack = append(c.stack, p)
		}
		if err != nil {
			c.stack = c.stack[:base]
			n.adviseLoop(c, i, err)
			return point.Point{}, c.claim(err, n.expr)
		}
		if p.Rep() == point.RepTag {
			checked = false
			if p.IsLeave() {
				c.stack = c.stack[:base]
				return p, nil
			}
		}
	}
	return n.finish(c, base, checked)
}

// splice puts what a backtick gives on the stack.
func (n *call) splice(c *Ctx, e *point.Expr) error {
	start := len(c.stack)
	err := c.splice(e)
	for i := start; n.module.QuotesSpliced && i < len(c.stack); i++ {
		if p := c.stack[i]; p.Tag() == nil && !p.IsNone() {
			c.stack[i] = point.Quote(p)
		}
	}
	return err
}

// finish runs the module on the arguments that are on the stack from base on.
func (n *call) finish(c *Ctx, base int, checked bool) (p point.Point, err error) {
	args := c.stack[base:len(c.stack):len(c.stack)]
	if !checked {
		err = n.module.Check(args)
	}
	if err == nil && n.strictly != nil {
		p, err = n.invokeWarily(c, args)
	} else if err == nil {
		c.calling = n.expr
		p, err = c.invoke(n.module, args)
	}
	c.stack = c.stack[:base]
	if err != nil {
		return point.Point{}, c.claim(err, n.expr)
	}
	return p, nil
}

func (c *Ctx) invoke(m *Entry, args []point.Point) (point.Point, error) {
	if m.locked {
		return point.Point{}, Failf("the module is locked by Secure(Lock::)")
	}
	if m.Reach != 0 {
		if err := c.Guard.Allow(m.Reach); err != nil {
			return point.Point{}, err
		}
	}
	if m.Unsettles != nil && m.Unsettles(args) {
		defer c.Unsettle()
	}
	p, err := m.Run(c, args)
	if err == nil && !p.Valid() {
		return p, Failf("there is no result")
	}
	return p, err
}

// Call runs a module on arguments that are prepared already.
func (c *Ctx) Call(module string, args ...point.Point) (point.Point, error) {
	m := c.Modules.Find(module)
	if m == nil {
		return point.Point{}, Failf("there is no module named %s", module)
	}
	return c.CallEntry(m, args...)
}

// CallEntry is Call for a module that has been looked up.
func (c *Ctx) CallEntry(m *Entry, args ...point.Point) (point.Point, error) {
	return c.CallFor(nil, m, args)
}

// CallFor is CallEntry on behalf of a call in the source, which may be nil.
func (c *Ctx) CallFor(e *point.Expr, m *Entry, args []point.Point) (point.Point, error) {
	if err := m.Check(args); err != nil {
		return point.Point{}, err
	}
	c.calling = e
	return c.invoke(m, args)
}

// Calling is the call in the source for which a module runs, or nil. A module asks before it evaluates anything.
func (c *Ctx) Calling() *point.Expr { return c.calling }

// Check tests the number of untagged arguments, and that the module takes each tag.
func (e *Entry) Check(args []point.Point) error {
	untagged := 0
	for _, p := range args {
		if t := p.Tag(); t == nil || e.AnyTags {
			untagged++
		} else if !e.Takes(t) {
			return e.unknownTag(t)
		}
	}
	switch {
	case untagged < e.Min:
		return Failf("got %d untagged arguments, want at least %d: %s", untagged, e.Min, e.forms())
	case untagged > e.Max:
		return Failf("got %d untagged arguments, want at most %d: %s", untagged, e.Max, e.forms())
	}
	return nil
}

func (e *Entry) forms() string { return strings.ReplaceAll(e.Usage, "\n", " or ") }

func (e *Entry) unknownTag(t *point.Tag) error {
	return Failf("it does not take the tag %s%s", t.Form(), lazyText(func() string {
		if hint := cmp.Or(foreignOperation(e.Name, t.Name), spell.Hint(t.Form(), e.TagForms())); hint != "" {
			return hint
		}
		return "; see v4 help " + e.Name
	}))
}

// lazyText is a part of a message that is worked out only if the message is read.
type lazyText func() string

func (f lazyText) String() string { return f() }
