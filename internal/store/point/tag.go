package point

import "unsafe"

// A Tag names an argument of a module.
type Tag struct {
	Name   string // in its standard spelling
	Value  Point  // as written, not evaluated; the zero Point in Name?
	Marked bool   // written with three colons
	Bare   bool   // Tag:Name, which is the tag's name as a value and no argument
}

// Asks reports whether the tag is written Name?.
func (t *Tag) Asks() bool { return !t.Value.Valid() && !t.Bare }

// Form is "Name::" or "Name?", to switch on.
func (t *Tag) Form() string {
	if t.Value.Valid() {
		return t.Name + "::"
	}
	return t.Name + "?"
}

// MakeTag returns t as a point.
func (s *Space) MakeTag(t Tag) Point { return s.Tag.pointing(RepTag, 0, unsafe.Pointer(&t)) }

// Tag reads Name::value or Name?; it is nil for any other point. The caller must not change it.
func (p Point) Tag() *Tag {
	if t := p.anyTag(); t != nil && !t.Bare {
		return t
	}
	return nil
}

// TagName reads Tag:Name; it is "" for any other point.
func (p Point) TagName() string {
	if t := p.anyTag(); t != nil && t.Bare {
		return t.Name
	}
	return ""
}

func (p Point) anyTag() *Tag {
	if p.Rep() != RepTag {
		return nil
	}
	return (*Tag)(p.ptr)
}

// IsLeave reports whether p is an End or Continue tag, which leaves a Do or a loop early.
func (p Point) IsLeave() bool {
	t := p.Tag()
	return t != nil && (t.Name == "End" || t.Name == "Continue")
}
