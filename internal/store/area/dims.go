package area

import (
	"fmt"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/store/point"
)

func (t *Text) is(kind, name string) bool { return t.Kind == kind && strings.EqualFold(t.Name, name) }

// Text finds a definition: the one made last in this run, or else that of the area opened first.
func (s *Set) Text(kind, name string) (found *Text) {
	look := func(a *Area) {
		for _, t := range a.Texts {
			if t.is(kind, name) && (found == nil || t.stamp > found.stamp) {
				found = t
			}
		}
	}
	look(s.Work)
	for _, a := range s.open {
		look(a)
	}
	return found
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
	s.Index.Outdate() // it may define a link
	s.stamps++
	t.stamp = s.stamps
	s.ForBindings().Define(t)
}

// newDim makes a dimension, or gives its name back to one that an area uses.
func (s *Set) newDim(name string, t point.Type) (*point.Dim, error) {
	d := s.nameless[strings.ToLower(name)]
	if d == nil || s.space.Lookup(name) != nil {
		return s.space.NewDim(name, t)
	}
	if d.Type != t {
		if s.inUse(d) {
			return nil, fmt.Errorf("an open area holds %s as %s, not %s", d.Name, d.Type, t)
		}
		return s.space.NewDim(name, t)
	}
	s.reveal(d)
	return d, nil
}

// Declare makes a dimension with its attributes, and stores it in the area of its Hierarchy attribute,
// or else in the highest that takes dimensions.
func (s *Set) Declare(name string, t point.Type, attrs point.Attrs) (*point.Dim, error) {
	if err := attrs.Check(t); err != nil {
		return nil, err
	}
	if d := s.nameless[strings.ToLower(name)]; d != nil && d.Type == t && s.inUse(d) &&
		(t == point.Fixed && d.Decimals != attrs.Decimals || t.IsName() && (d.Flags^attrs.Flags)&point.CaseSensitive != 0) {
		return nil, fmt.Errorf("an open area holds %s with other Decimals or CaseSensitive attributes", d.Name)
	}
	a := s.highestLevel(func(a *Area) bool { return !a.NoDims && (attrs.Hierarchy == 0 || a.Level == attrs.Hierarchy) })
	if attrs.Hierarchy != 0 && a == s.Work {
		return nil, fmt.Errorf("no area of level %d is open for writing", attrs.Hierarchy)
	}
	d, err := s.newDim(name, t)
	if err != nil {
		return nil, err
	}
	d.SetAttrs(attrs)
	a.dims = append(a.dims, d)
	return d, nil
}

func (s *Set) inUse(d *point.Dim) bool {
	return slices.ContainsFunc(s.open, func(a *Area) bool { return slices.Contains(a.borrowed, d) })
}

func (s *Set) reveal(d *point.Dim) {
	delete(s.nameless, strings.ToLower(d.Name))
	s.space.Alias(d.Name, d)
}

func (s *Set) conceal(d *point.Dim) {
	s.nameless[strings.ToLower(d.Name)] = d
	s.space.Alias(d.Name, nil)
}

// borrow supplies a dimension that the area uses and nothing has declared yet. It has no name until something does.
func (a *Area) borrow(name string, t point.Type, attrs point.Attrs) *point.Dim {
	s := a.set
	d := s.nameless[strings.ToLower(name)]
	if d == nil || d.Type != t && !s.inUse(d) {
		var err error
		if d, err = s.space.NewDim(name, t); err != nil {
			return nil
		}
		d.SetAttrs(attrs)
		s.conceal(d)
	}
	a.borrowed = append(a.borrowed, d)
	return d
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
