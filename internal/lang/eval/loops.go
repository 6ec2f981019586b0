package eval

import (
	"slices"

	"github.com/v4lang/v4lang/internal/store/point"
)

// Element gives a list's element as loops see it: evaluated, if it is an expression or D*.
func (c *Ctx) Element(p point.Point) (point.Point, error) {
	if !p.IsLive() {
		return p, nil
	}
	return c.Eval(p)
}

// Step lets a loop that may evaluate nothing be interrupted. Call it with the number of each round.
func (c *Ctx) Step(round int) error {
	if round%pollEvery != pollEvery-1 {
		return nil
	}
	return c.Poll()
}

// Holds evaluates a tag's value as a test, which may be written with or without @.
func (c *Ctx) Holds(arg point.Point) (bool, error) {
	p, err := c.Body(arg.Tag().Value)
	return c.truthOf(arg, p, err)
}

// Measure evaluates a tag's value as a number, which may be written with or without @.
func (c *Ctx) Measure(arg point.Point) (point.Number, error) {
	p, err := c.Body(arg.Tag().Value)
	n, ok := p.Number()
	if err == nil && !ok {
		err = Wrong(arg, p, "a number")
	}
	return n, err
}

// AsShell reads a Shell:: tag.
func (c *Ctx) AsShell(arg point.Point) (*point.Dim, error) {
	d, err := c.AsDim(arg)
	if err == nil && d.Type != point.Shell {
		return nil, Wrong(arg, d.Point(), "a dimension of type Shell")
	}
	return d, err
}

// AppendFrame appends what has been written to the top frame, f. Writing those points again restores it.
func (c *Ctx) AppendFrame(points []point.Point, f Frame) []point.Point {
	for _, u := range c.trail[f.trail:] {
		p := c.slots[u.dim].Point
		if !p.Valid() {
			p = c.DimByID(int(u.dim)).Special(point.Undefined)
		}
		points = append(points, p)
	}
	return points
}

// TryUnhandled is Try for a body whose own intersections do not fall back on [UV4:IsctFail].
func (c *Ctx) TryUnhandled(p point.Point) (result point.Point, ok bool, err error) {
	defer func(before int) { c.unhandled = before }(c.unhandled)
	c.unhandled = len(c.active) + 1
	return c.Try(func() (point.Point, error) { return c.Body(p) })
}

// BindTarget resolves the value of a Bind:: tag, an intersection or a single point, to the points
// of a left side. A D* on the dimension without, which may be nil, is left out.
func (c *Ctx) BindTarget(arg point.Point, without *point.Dim) ([]point.Point, error) {
	p := arg.Tag().Value.Unquote()
	left := &point.Expr{Args: []point.Point{p}}
	if p.IsOp(point.OpIsct) {
		left = p.Expr().Copy()
	}
	left.Args = slices.DeleteFunc(left.Args, func(q point.Point) bool { return q.Kind() == point.Current && q.Dim() == without })
	points, _, err := c.LeftSide(left)
	return slices.Clip(points), err
}

// Flats remembers the points that Flatten has made, and those that each stands for.
type Flats struct {
	parts map[point.Key][]point.Point
	dims  []*point.Dim
}

// Add makes flat stand for parts.
func (f *Flats) Add(flat point.Point, parts []point.Point) {
	if f.parts == nil {
		f.parts = map[point.Key][]point.Point{}
	}
	f.parts[flat.Key()] = parts
	if !f.On(flat.Dim()) {
		f.dims = append(f.dims, flat.Dim())
	}
}

// On reports whether some point on d stands for others.
func (f *Flats) On(d *point.Dim) bool { return slices.Contains(f.dims, d) }

// Parts returns the points that p stands for, or nil.
func (f *Flats) Parts(p point.Point) []point.Point {
	if !f.On(p.Dim()) {
		return nil
	}
	return f.parts[p.Key()]
}

// Expand replaces each flat point, from position start on, by its parts. It copies the slice if there is one.
func (f *Flats) Expand(points []point.Point, start int) []point.Point {
	for i := len(points) - 1; i >= start && f.parts != nil; i-- {
		if parts := f.Parts(points[i]); parts != nil {
			points = slices.Concat(points[:i], parts, points[i+1:])
		}
	}
	return points
}
