package eval

import (
	"math"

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
	if class, bits := l.Bits(); class != nil && class.Type == point.Real && len(bodies) == 1 && !bodies[0].Valid() {
		columns[0] = make([]float64, len(bits))
		for i, b := range bits {
			columns[0][i] = math.Float64frombits(uint64(b))
		}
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
		source = body
		if body.Tag() != nil {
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
