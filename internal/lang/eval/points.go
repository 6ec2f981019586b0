package eval

import (
	"errors"
	"slices"

	"github.com/v4lang/v4lang/internal/store/area"
	"github.com/v4lang/v4lang/internal/store/point"
)

// NewPoint creates the next point of a dimension, for D+ and D:{new}.
func (c *Ctx) NewPoint(d *point.Dim) (point.Point, error) {
	if d.Type != point.AggRef {
		c.Unsettle()
	}
	p, err := c.newPoint(d)
	if err == nil && c.Tracing("point") {
		c.Tracef("makes the point %s", p)
	}
	return p, err
}

func (c *Ctx) newPoint(d *point.Dim) (point.Point, error) {
	switch {
	case d.Type == point.AggRef:
		return c.Areas.NewPoint(d), nil
	case !d.Has(point.CreateNew):
		return point.Point{}, Failf("%s cannot create points; declare it with PointCreate New", d.Name)
	}
	d.Created++
	if d.Type.Rep() != point.RepInt {
		return d.Text(""), nil
	}
	return d.Int(d.Created), nil
}

// DimPoints lists D..: the points that the dimension keeps.
func (c *Ctx) DimPoints(d *point.Dim) (*point.List, error) {
	if d.Has(point.DotDotToList) {
		if p, ok, err := c.askForPoints(d); err != nil {
			return nil, err
		} else if ok && p.Kind() != point.All {
			return point.Elements(p)
		}
	}
	var spans []point.Span
	var points []point.Point
	switch {
	case d.Type == point.AggRef:
		spans = c.Areas.Points(d)
	case d.Has(point.CreatePoint) || d.Type == point.External:
		points = d.Declared()
	case d.Has(point.CreateNew) && d.Created > 0 && d.Type.Rep() == point.RepInt:
		spans = []point.Span{{Lo: d.Int(1), Hi: d.Int(d.Created), IsRange: true}}
	case d.Has(point.Loaded) && !d.Has(point.CreateNew) && d.Type != point.Logical:
		var err error
		if points, err = c.Areas.Values(d); errors.Is(err, area.ErrWithheld) {
			return nil, Fatalf("%w", err) // a fallback would give what the records do not
		} else if err != nil {
			return nil, err
		}
	case d.Type == point.Logical:
		points = []point.Point{d.Bool(false), d.Bool(true)}
	case d == c.Dim:
		for _, each := range c.Dims() {
			points = append(points, each.Point())
		}
	case d.IsA != nil && d.Handler() != d:
	case !d.Has(point.CreateNew):
		return nil, Failf("%s.. cannot be listed, as %[1]s does not keep its points; for the values in a field, use Tally's By:: and ByList::; "+
			"otherwise give a range or list, or declare it with PointCreate and make its points", d.Name)
	}
	switch {
	case len(spans) > 0:
		runs, err := point.NewRuns(spans)
		return point.Computed(runs), err
	case len(points) > 0:
		return point.ListOf(points), nil
	case d.IsA != nil && d.Handler() != d:
		return c.DimPoints(d.Handler())
	}
	return nil, Failf("%s has no points yet", d.Name)
}

// listing holds the dimensions whose DotDotToList handlers are running.
type listing struct{ dims []*point.Dim }

// askForPoints runs d's DotDotToList handler. Inside that handler there is none, so it can start from the usual list.
func (c *Ctx) askForPoints(d *point.Dim) (p point.Point, ok bool, err error) {
	running := point.State[listing](c.Space)
	if slices.Contains(running.dims, d) {
		return p, false, nil
	}
	running.dims = append(running.dims, d)
	defer func() { running.dims = running.dims[:len(running.dims)-1] }()
	question := []point.Point{c.UV4.Named("DotDotToList"), d.Point()}
	if d.ADPoint.Valid() {
		question = append(question, d.ADPoint)
	}
	return c.Try(func() (point.Point, error) { return c.Ask(question...) })
}

// Accept reads text as a value of d through its acceptor binding.
func (c *Ctx) Accept(d *point.Dim, text string) (point.Point, error) {
	which := d.Handler().Point()
	if extra := d.Handler().ADPoint; extra.Valid() {
		which = extra
	}
	p, err := c.Ask(c.UV4.Named("Acceptor"), which, c.Alpha.Text(text))
	if err != nil {
		return p, Failf("the acceptor of %s cannot read %q: %w", d.Name, text, err)
	}
	if p.Type() == d.Type {
		return d.Convert(p)
	}
	return p, nil
}

// ReadValue reads text as one value of d, as source does: through d's acceptor if it has one,
// and through [UV4:AcceptorFail] if the text cannot be read.
func (c *Ctx) ReadValue(d *point.Dim, text string) (point.Point, error) {
	if d.Has(point.Acceptor) {
		return c.Accept(d, text)
	}
	p, err := d.Read(text)
	if err != nil {
		return c.Unreadable(d, text, err)
	}
	return p, nil
}

// Unreadable tries the last resorts for text that is no value of d: a name given by V4(Name::),
// and [UV4:AcceptorFail]. If they fail, it returns cause.
func (c *Ctx) Unreadable(d *point.Dim, text string, cause error) (point.Point, error) {
	if p, ok := c.Labelled(d, text); ok {
		return p, nil
	}
	code, known := c.Names.Find("AcceptorFail")
	if !known {
		return point.Point{}, cause
	}
	defer c.Pop(c.Push())
	c.Set(c.Alpha.Text(text))
	p, ok, err := c.Try(func() (point.Point, error) { return c.Ask(c.UV4.Int(code), d.Point()) })
	if err != nil {
		return p, err
	} else if !ok {
		return p, cause
	}
	return d.Convert(p)
}

// Coerce converts p to d by the built-in rules, with text going through d's acceptor or, for a list, the parser.
func (c *Ctx) Coerce(d *point.Dim, p point.Point) (point.Point, error) {
	switch inner := p.Content(); {
	case inner.Dim() == d || d.Type == point.Shell || d.Type == point.PointRef:
	case inner.IsText() && d.Has(point.Acceptor):
		return c.Accept(d, inner.Text())
	case inner.IsText() && d.Type == point.ListType && !inner.Is(point.BigText):
		return c.ParseList(d, inner.Text())
	case inner.Kind() == point.All && d.Type == point.ListType:
		l, err := c.DimPoints(inner.Dim())
		if err != nil {
			return p, err
		}
		return d.ListFor(l)
	}
	return d.Convert(p)
}

// A Projection is a table that maps the points of one dimension to another.
type Projection struct {
	Entries map[point.Key][]point.Point
	Default point.Point // evaluated for a missing entry
	Update  bool        // the default's result is entered
	Many    bool        // entries add up
	Error   string      // the message for a missing entry
}

// Projection returns the table from one dimension to another, or nil.
func (r *Runtime) Projection(to, from *point.Dim) *Projection {
	if len(r.projections) == 0 {
		return nil
	}
	return r.projections[[2]*point.Dim{to, from}]
}

// SetProjection makes p the table from one dimension to another; nil removes it.
func (r *Runtime) SetProjection(to, from *point.Dim, p *Projection) {
	r.epoch++
	r.Unsettle()
	if r.projections == nil {
		r.projections = map[[2]*point.Dim]*Projection{}
	}
	r.projections[[2]*point.Dim{to, from}] = p
	if p == nil {
		delete(r.projections, [2]*point.Dim{to, from})
	} else if p.Entries == nil {
		p.Entries = map[point.Key][]point.Point{}
	}
}

// Project is D:=p: it looks p up in the table from its dimension to d, and without a table is Coerce.
func (c *Ctx) Project(d *point.Dim, p point.Point) (point.Point, error) {
	table := c.Projection(d, p.Dim())
	if table == nil {
		return c.Coerce(d, p)
	}
	switch found := table.Entries[p.Key()]; {
	case len(found) == 1:
		return found[0], nil
	case len(found) > 1:
		return c.MakeList(found[:len(found):len(found)]...), nil
	case !table.Default.Valid() && table.Error != "":
		return p, &Failure{format: "%s", args: []any{table.Error}, Own: true}
	case !table.Default.Valid():
		return p, Failf("the projection from %s to %s has no entry for %s", p.Dim().Name, d.Name, p)
	}
	defer c.Pop(c.Push())
	c.Set(p)
	c.Set(d.Point())
	result, err := c.Eval(table.Default)
	if err == nil && table.Update {
		if result.Dim() != d {
			return p, Want(result, "a point on "+d.Name)
		}
		table.Entries[p.Key()] = []point.Point{result}
	}
	return result, err
}
