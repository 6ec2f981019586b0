package area

import (
	"fmt"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/point"
)

func (t *Text) is(kind, name string) bool { return t.Kind == kind && strings.EqualFold(t.Name, name) }

// Text finds a definition: in the work area, and then in the areas opened last.
func (s *Set) Text(kind, name string) *Text {
	for _, t := range slices.Backward(s.Texts(kind)) {
		if t.is(kind, name) {
			return t
		}
	}
	return nil
}

// Texts lists the definitions of one kind: those of the open areas in opening order, then the work area's.
func (s *Set) Texts(kind string) (texts []*Text) {
	for _, a := range append(s.Areas(), s.Work) {
		for _, t := range a.Texts {
			if t.Kind == kind {
				texts = append(texts, t)
			}
		}
	}
	return texts
}

// Define keeps a text in the area that takes definitions, where it hides all others of its name.
func (s *Set) Define(t *Text) {
	s.Work.Define(t)
	if a := s.ForBindings(); a != s.Work {
		a.Define(t)
	}
}

// NewDim declares a dimension. Once its attributes are set, Keep stores it in an area.
func (s *Set) NewDim(name string, t point.Type) (*point.Dim, error) {
	key := strings.ToLower(name)
	if d := s.retired[key]; d != nil && s.pending[d] && s.space.Lookup(name) == nil {
		if d.Type != t {
			return nil, fmt.Errorf("an open area holds %s as %s, not %s", d.Name, d.Type, t)
		}
		delete(s.pending, d)
		delete(s.retired, key)
		s.space.Alias(name, d)
		return d, nil
	}
	return s.space.NewDim(name, t)
}

// Keep stores a new dimension in the area of its Hierarchy attribute, or else in the highest that takes dimensions.
func (s *Set) Keep(d *point.Dim) error {
	a := s.highestLevel(func(a *Area) bool { return !a.NoDims && (d.Hierarchy == 0 || a.Level == d.Hierarchy) })
	if d.Hierarchy != 0 && a == s.Work {
		return fmt.Errorf("no area of level %d is open for writing", d.Hierarchy)
	}
	a.dims = append(a.dims, d)
	return nil
}

// ForThisRun says that the changes made to d's attributes from now on are not to be saved.
func (s *Set) ForThisRun(d *point.Dim) {
	if _, ok := s.saved[d]; !ok {
		if s.saved == nil {
			s.saved = map[*point.Dim]point.Attrs{}
		}
		s.saved[d] = d.Attrs
	}
}
