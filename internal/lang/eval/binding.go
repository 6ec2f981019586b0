package eval

import (
	"slices"

	"github.com/v4lang/v4lang/internal/store/area"
	"github.com/v4lang/v4lang/internal/store/bind"
	"github.com/v4lang/v4lang/internal/store/point"
)

// BindOptions are the choices in making a binding.
type BindOptions struct {
	Weight bind.Weight
	Area   *area.Area // nil for the area that takes bindings
	Pos    point.Pos
	Remove []*point.Dim
	Strict bool // the binding is written after Set Strict
	Warn   bool // warn if the binding replaces another
}

// LeftSide resolves the points of a binding's left side, and lists the dimensions marked with ~.
func (c *Ctx) LeftSide(left *point.Expr) (points []point.Point, remove []*point.Dim, err error) {
	if left.Op != point.OpIsct {
		return nil, nil, Want(c.MakeExpr(left), "an intersection to bind")
	}
	if left.Bar > 0 {
		return nil, nil, Failf("the left side of a binding cannot have a bar")
	}
	base := len(c.stack)
	defer func() { c.stack = c.stack[:base] }()
	for i, p := range left.Args {
		start, spliced := len(c.stack), p.IsOp(point.OpForce)
		if spliced {
			err = c.splice(p.Expr())
		} else {
			err = c.leftPoint(p)
		}
		if err == nil {
			err = c.flatten(start, spliced)
		}
		if err != nil {
			return nil, nil, err
		}
		if slices.Contains(left.Remove, i) && len(c.stack) > start {
			remove = append(remove, c.stack[start].Dim())
		}
	}
	return slices.Clone(c.stack[base:]), remove, nil
}

func (c *Ctx) leftPoint(p point.Point) error {
	if p.Kind() == point.AllConfirmed {
		p = p.Dim().Special(point.All)
	}
	q, err := c.isctPoint(p)
	if err == nil && p.Kind() == point.New {
		err = c.SetGlobal(q)
	}
	c.stack = append(c.stack, q)
	return err
}

// Bind makes a binding by the rules of the Bind command. A value that is just A* or A** is replaced now.
func (c *Ctx) Bind(left *point.Expr, value point.Point, o BindOptions) error {
	points, remove, err := c.LeftSide(left)
	if kind := value.Kind(); err == nil && (kind == point.Current || kind == point.Previous) {
		value, err = c.Eval(value)
	}
	if err != nil {
		return err
	}
	o.Remove = remove
	o.Strict = o.Strict || left.Strict
	if o.Pos.Line == nil {
		o.Pos = left.Pos
	}
	return c.BindPoints(points, value, o)
}

// BindPoints binds resolved points, which it keeps, to a value.
func (c *Ctx) BindPoints(points []point.Point, value point.Point, o BindOptions) error {
	points = c.Flats.Expand(points, 0)
	b, err := bind.New(points, value, o.Weight)
	if err != nil {
		return err
	}
	b.Pos, b.Remove = o.Pos, o.Remove
	b.Strict = o.Strict
	if points[b.Key].Dim().Has(point.BindEval) {
		question := append(slices.Clip(points), c.Value.Wrap(value))
		if _, handled, err := c.Try(func() (point.Point, error) { return c.Ask(question...) }); handled || err != nil {
			if handled && c.Tracing("bindeval") {
				c.Tracef("a BindEval handler takes %s %s", Image(points), value)
			}
			return err
		}
	}
	if o.Area == nil {
		o.Area = c.Areas.ForBindings()
	}
	if o.Area.Bindings == nil {
		return Failf("%s is %s, which takes no bindings", o.Area.Name, o.Area.Kind)
	}
	if c.Tracing("bind") {
		c.Tracef("binds %s to %s, weight %d", Placed(b), value, b.Weight)
	}
	if earlier, replaced := o.Area.Bindings.Add(b); replaced && o.Warn {
		c.Warn("%s was bound already, at %s, and now has a new value; write <= before the value if that is meant", Image(points), earlier)
	}
	return nil
}

// Matching resolves an intersection and writes its points to a new frame. In that frame it calls use with the
// points and the IDs of the required dimensions, as bind.Index.Matches takes them.
func (c *Ctx) Matching(e *point.Expr, use func(points []point.Point, required []int32) error) error {
	n, base := c.newIsct(e), len(c.stack)
	err := n.resolve(c, nil)
	points := slices.Clone(c.stack[base:])
	c.stack = c.stack[:base]
	if err != nil {
		return err
	}
	defer c.Pop(c.Push())
	for _, p := range points {
		c.Set(p)
	}
	required, _ := RequiredDims(points[:len(n.classes)])
	return use(points, required)
}
