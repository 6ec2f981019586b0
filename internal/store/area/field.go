package area

import (
	"fmt"

	"github.com/v4lang/v4lang/internal/store/point"
)

// An EmptyError says that a record has no value in a field.
type EmptyError struct {
	Key   point.Point
	Field int        // from 1
	Dim   *point.Dim // that of the value asked for, if there was just one
}

func (e *EmptyError) Error() string {
	if e.Dim != nil {
		return fmt.Sprintf("the record %s has no %s in field %d", e.Key.Brief(), e.Dim.Name, e.Field)
	}
	return fmt.Sprintf("the record %s has no value in field %d", e.Key.Brief(), e.Field)
}

// Cast returns a stored field on the dimension that dims, such as Dim:Int or Dim:Int,Alpha, gives for its type.
// Numbers convert to each other; any other difference of type fails.
func Cast(p, dims point.Point) (point.Point, error) {
	if d := dims.AsDim(); d == p.Dim() {
		return p, nil
	}
	var near *point.Dim
	for _, s := range dims.Spans() {
		switch d, t := s.Lo.AsDim(), p.Type(); {
		case d.Type == t:
			return d.Convert(p)
		case near == nil && (isAmount(d.Type) && isAmount(t) || d.Type.IsText() && t.IsText() || d.Type.IsName() && t.IsName() || d.Type == point.Shell):
			near = d
		}
	}
	if near == nil {
		return p, fmt.Errorf("the field holds %s, of type %s, which does not suit %s", p.Brief(), p.Type(), dims.Brief())
	}
	return near.Convert(p)
}

func isAmount(t point.Type) bool { return t.IsInteger() || t == point.Real || t == point.Fixed }
