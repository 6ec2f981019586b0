package eval

import (
	"time"

	"github.com/v4lang/v4lang/internal/store/point"
)

// The readers in this file add to those of args.go a check of the value's bounds or shape.

// AsSeconds reads a number of seconds, which may have a fraction and must not be negative.
func (c *Ctx) AsSeconds(arg point.Point) (time.Duration, error) {
	seconds, err := c.AsReal(arg)
	switch {
	case err == nil && seconds < 0:
		return 0, Wrong(arg, c.Num.Real(seconds), "a number of seconds that is not negative")
	case seconds >= Forever.Seconds():
		return Forever, err
	}
	return time.Duration(seconds * float64(time.Second)), err
}

// AsIntIn reads an integer from low to high.
func (c *Ctx) AsIntIn(arg point.Point, low, high int64) (int64, error) {
	n, err := c.AsInt(arg)
	if err == nil && (n < low || n > high) {
		err = Wrong(arg, c.Int.Int(n), c.Int.Int(low).Bare()+" to "+c.Int.Int(high).Bare())
	}
	return n, err
}

// Texts returns the texts as a list of Alpha.
func (c *Ctx) Texts(texts []string) point.Point {
	points := make([]point.Point, len(texts))
	for i, text := range texts {
		points[i] = c.Alpha.Text(text)
	}
	return c.MakeList(points...)
}

// AsPair reads a list of two, and evaluates both. want describes the list for a failure.
func (c *Ctx) AsPair(arg point.Point, want string) (first, second point.Point, err error) {
	p, err := c.Get(arg)
	var parts []point.Point
	if err == nil && p.IsList() {
		parts, err = p.List().Points()
	}
	if err == nil && len(parts) != 2 {
		err = Wrong(arg, p, want)
	}
	if err == nil {
		first, err = c.Arg(parts[0])
	}
	if err == nil {
		second, err = c.Arg(parts[1])
	}
	return first, second, err
}

// AsFraction evaluates the fraction of a percentile, which is from 0 to 1.
func (c *Ctx) AsFraction(term point.Point) (float64, error) {
	p, err := c.Body(term)
	if err != nil {
		return 0, err
	}
	fraction, err := c.AsReal(p)
	if err == nil && (fraction < 0 || fraction > 1) {
		err = Failf("Percentile:: got %s, want a fraction from 0 to 1, such as 0.9", p)
	}
	return fraction, err
}
