package eval

import (
	"slices"

	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/sys/memory"
)

// Reals reads a list of numbers; list is an argument or a tag. If a body is given, each point
// of the list is put in the context in turn, and the body's value is read in its place.
func (c *Ctx) Reals(list point.Point, body ...point.Point) ([]float64, error) {
	if len(body) == 0 {
		body = []point.Point{{}}
	}
	columns, err := c.RealColumns(list, body...)
	return columns[0], err
}

// RealColumns is Reals with a list of numbers for each of the bodies, from one reading of the list.
// A body may be the tag that holds it. The zero Point stands for the list's own point.
func (c *Ctx) RealColumns(list point.Point, bodies ...point.Point) ([][]float64, error) {
	columns := make([][]float64, len(bodies))
	l, err := c.AsList(list)
	if err != nil {
		return columns, err
	}
	if reals, ok := l.Sequence().(point.RealSequence); ok && len(bodies) == 1 && !bodies[0].Valid() && reals.Reals() != nil {
		columns[0] = slices.Clone(reals.Reals())
		return columns, nil
	}
	if !l.IsLazy() {
		n, _ := l.Len()
		for i := range columns {
			if err := memory.Reserve[float64](n); err != nil {
				return columns, err
			}
			columns[i] = make([]float64, 0, n)
		}
	}
	defer c.Pop(c.Push())
	return columns, l.Each(func(p point.Point) (err error) {
		if err = memory.ReserveNext(columns[0]); err == nil {
			err = c.Step(len(columns[0]))
		}
		if err == nil && p.IsLive() {
			p, err = c.Arg(p)
		}
		for i := 0; i < len(bodies) && err == nil; i++ {
			var x float64
			x, err = c.realFor(p, list, bodies[i])
			columns[i] = append(columns[i], x)
		}
		return err
	})
}

func (c *Ctx) realFor(p, source, body point.Point) (x float64, err error) {
	if body.Valid() {
		c.Set(p)
		if source = body; body.Tag() != nil {
			body = body.Tag().Value
		}
		if p, err = c.Body(body); err != nil {
			return 0, err
		}
	}
	n, ok := p.Number()
	if !ok {
		return 0, Wrong(source, p, "a number")
	}
	return n.Float(), nil
}

// NumResult returns the result of a computation as a point on Num.
func (c *Ctx) NumResult(x float64, err error) (point.Point, error) {
	if err != nil {
		return point.Point{}, err
	}
	return c.Num.FromNumber(point.RealNumber(x))
}

// Given holds the evaluated tags of a call whose tags may come in any order, and whose one Name?
// tag says what to compute. Its readers keep the first failure in Err, so that a module can read
// all that it needs and then check once.
type Given struct {
	Result string // the name of the result tag
	Err    error

	c      *Ctx
	tags   []point.Point
	values []point.Point
}

// Gather evaluates the tags among args. If results is not empty, it describes the result tags, of which there must be exactly one.
func (c *Ctx) Gather(args []point.Point, results string) (*Given, error) {
	g, asked := &Given{c: c}, 0
	for _, arg := range args {
		switch t := arg.Tag(); {
		case t == nil:
		case t.Asks():
			g.Result = t.Name
			asked++
		default:
			p, err := c.Get(arg)
			if err != nil {
				return nil, err
			}
			g.tags, g.values = append(g.tags, arg), append(g.values, p)
		}
	}
	if results != "" && asked != 1 {
		return nil, Failf("got %d result tags, want exactly one of %s", asked, results)
	}
	return g, nil
}

// Fail keeps err, unless there is a failure already.
func (g *Given) Fail(err error) {
	if g.Err == nil {
		g.Err = err
	}
}

// All returns the values of each tag that has the name, in order.
func (g *Given) All(name string) (values []point.Point) {
	for i, arg := range g.tags {
		if arg.Tag().Name == name {
			values = append(values, g.values[i])
		}
	}
	return values
}

// Has reports whether the tag was given.
func (g *Given) Has(name string) bool { return g.All(name) != nil }

// Point returns the value of a tag that must be given; the last, if it is given twice.
func (g *Given) Point(name string) point.Point {
	values := g.All(name)
	if values == nil {
		g.Fail(Failf("%s:: is missing", name))
		return point.Point{}
	}
	return values[len(values)-1]
}

func (g *Given) number(name string) point.Number {
	p := g.Point(name)
	n, ok := p.Number()
	if !ok {
		g.Fail(Failf("%s:: got %s, want a number", name, p))
	}
	return n
}

// Real reads a number that must be given.
func (g *Given) Real(name string) float64 { return g.number(name).Float() }

// RealOr reads a number that has a default.
func (g *Given) RealOr(name string, usual float64) float64 {
	if !g.Has(name) {
		return usual
	}
	return g.Real(name)
}

// Int reads a number that must be given, and rounds it.
func (g *Given) Int(name string) int64 {
	n, err := g.number(name).Scaled(0)
	g.Fail(err)
	return n
}

// Num is Ctx.NumResult, except that a failure in reading the tags comes first.
func (g *Given) Num(x float64, err error) (point.Point, error) {
	g.Fail(err)
	return g.c.NumResult(x, g.Err)
}
