package point

import (
	"slices"
	"strings"
)

// A Label is a name for one value on every dimension of a type. Echo shows it, and source accepts it.
type Label struct {
	Handle int64 // from V4(Name::); the labels of one call share it
	Name   string
	Value  Point
}

// LabelOf returns the newest name of p's value.
func (s *Space) LabelOf(p Point) (string, bool) {
	for _, l := range slices.Backward(s.Labels) {
		if p.Type() == l.Value.Type() && p.Kind() == l.Value.Kind() && sameValue(p, l.Value) {
			return l.Name, true
		}
	}
	return "", false
}

// sameValue compares two points of one type and kind, whatever their dimensions.
func sameValue(a, b Point) bool {
	switch {
	case a.Dim() == b.Dim():
		return Equal(a, b)
	case a.Is(Fixed):
		x, _ := a.Number()
		y, _ := b.Number()
		return x.Compare(y) == 0
	case a.class.Inline && a.Rep() != RepName:
		return a.bits == b.bits
	}
	return a.Bare() == b.Bare()
}

// Labelled finds the point of d's type that has the name.
func (s *Space) Labelled(d *Dim, name string) (Point, bool) {
	for _, l := range slices.Backward(s.Labels) {
		if l.Value.Type() == d.Type && strings.EqualFold(l.Name, name) {
			q, err := d.Convert(l.Value)
			return q, err == nil
		}
	}
	return Point{}, false
}
