package eval

import (
	"slices"

	"github.com/v4lang/v4lang/internal/store/point"
)

// GlobalPoints lists the points that the named frames hold, hidden by a temporary frame or not.
func (c *Ctx) GlobalPoints() (points []point.Point) {
	for dim := range c.slots {
		if p := c.beneath(int32(dim)).Point; p.Valid() && !p.Dim().Hidden {
			points = append(points, p)
		}
	}
	return points
}

// LocalPoints lists the current points that are in temporary frames.
func (c *Ctx) LocalPoints() []point.Point {
	return slices.DeleteFunc(c.Points(), func(p point.Point) bool { return c.slots[p.Dim().ID].Frame < temporary })
}

// Insertions counts the times that a dimension has come into a named frame.
func (c *Ctx) Insertions() int64 { return int64(c.insertions) }

// Announce writes p to the highest named frame, as timers and listeners do between two
// evaluations. A temporary frame that holds the dimension goes on hiding it.
func (c *Ctx) Announce(p point.Point) {
	dim := p.Class().Slot
	if p.Kind() == point.Undefined {
		p = point.Point{}
	}
	c.setNamed(dim, p)
}
