package eval

import "github.com/v4lang/v4lang/internal/point"

// ParsePoint reads the first point of text, without evaluating it.
func (c *Ctx) ParsePoint(text string) (point.Point, error) { return c.Alpha.Text(text), nil }

// ParseList reads text as a list literal on d; the parentheses may be left out.
func (c *Ctx) ParseList(d *point.Dim, text string) (point.Point, error) {
	return d.Convert(c.Alpha.Text(text))
}
