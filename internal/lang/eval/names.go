package eval

import (
	"fmt"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/lib/spell"
	"github.com/v4lang/v4lang/internal/store/bind"
	"github.com/v4lang/v4lang/internal/store/point"
)

// BoundNames lists the names that have a binding of a wanted shape.
func (c *Ctx) BoundNames(wanted func(*bind.Shape) bool) (names []string) {
	index := c.Areas.Index
	for _, code := range index.Names() {
		if slices.ContainsFunc(index.Named(c.NId.Int(code)), wanted) {
			names = append(names, c.Names.Name(code))
		}
	}
	return names
}

// Fields lists the names that are bound on a dimension.
func (c *Ctx) Fields(d *point.Dim) []string {
	return c.BoundNames(func(s *bind.Shape) bool { return slices.Contains(s.Dims(), int32(d.ID)) && !s.Hidden() })
}

// mostFields is how many of a dimension's fields a message lists.
const mostFields = 30

// NameHint ends a message about an intersection whose name has no binding. For a field of a
// dimension it gives the nearest of its fields, or else all of them; otherwise the nearest name.
func (c *Ctx) NameHint(name string, points []point.Point) string {
	var fields []string
	others := slices.DeleteFunc(slices.Clone(points), func(p point.Point) bool { return p.Dim() == c.NId })
	if len(others) == 1 {
		fields = c.Fields(others[0].Dim())
	}
	if len(fields) == 0 {
		return spell.Hint(name, c.BoundNames(func(*bind.Shape) bool { return true }))
	}
	slices.Sort(fields)
	if i := slices.IndexFunc(fields, func(field string) bool { return len(name) > 2 && strings.HasPrefix(field, name) }); i >= 0 {
		return "; did you mean " + fields[i] + "?" // a heading of several words is one name
	}
	if hint := spell.Hint(name, fields); hint != "" {
		return hint
	}
	if more := len(fields) - mostFields; more > 0 {
		fields = append(fields[:mostFields], fmt.Sprintf("and %d more", more))
	}
	return "; " + others[0].Dim().Name + " has " + strings.Join(fields, ", ")
}
