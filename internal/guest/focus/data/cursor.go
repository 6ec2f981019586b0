package data

import "github.com/v4lang/v4lang/internal/guest/focus/value"

// A Cursor is a place in a Store: a current instance of each segment, or none.
type Cursor struct {
	*Store
	current []*Instance
}

// NewCursor returns a cursor before the first instance.
func (s *Store) NewCursor() *Cursor { return &Cursor{s, make([]*Instance, len(s.m.segments))} }

// Current returns the current instance of a segment, or nil. That of a unique segment follows from its parent's.
func (c *Cursor) Current(s *Segment) *Instance {
	if s.Unique && s.Parent != nil {
		return c.After(c.Parent(s), s, nil)
	}
	if in := c.current[s.number]; in != nil && !in.deleted {
		return in
	}
	return nil
}

// Parent returns the instance under which those of a segment are looked for, or nil.
func (c *Cursor) Parent(s *Segment) *Instance {
	if s.Parent == nil {
		return c.top
	}
	return c.Current(s.Parent)
}

// Move makes an instance, or none, the current one of a segment. The segments below it then have none.
func (c *Cursor) Move(s *Segment, to *Instance) {
	c.current[s.number] = to
	for _, child := range s.Children {
		c.Move(child, nil)
	}
}

// Next moves to the next instance of a segment under the same parent, and reports whether there is one.
func (c *Cursor) Next(s *Segment) bool {
	next := c.After(c.Parent(s), s, c.current[s.number])
	if next != nil {
		c.Move(s, next)
	}
	return next != nil
}

// Match moves to the first instance under the current parent that agrees with a record in some fields.
func (c *Cursor) Match(s *Segment, fields []*Field, record []value.Value) bool {
	var found *Instance
	if parent := c.Parent(s); parent != nil {
		if same := c.Find(parent, s, fields, record); len(same) > 0 {
			found = same[0]
		}
	}
	c.Move(s, found)
	return found != nil
}

// IsDuplicate reports whether the current parent has an instance that a record's would repeat.
func (c *Cursor) IsDuplicate(s *Segment, record []value.Value) bool {
	keys := c.Keys(s)
	return (s.Unique && s.Parent != nil || len(keys) > 0 && !c.IsFlat()) && len(c.Find(c.Parent(s), s, keys, record)) > 0
}

// Include adds an instance under the current parent, and moves to it.
func (c *Cursor) Include(s *Segment, record []value.Value) {
	c.Move(s, c.Insert(c.Parent(s), s, record))
}

// Value returns a field of the current instance of its segment, or what it is where there is none.
func (c *Cursor) Value(f *Field) value.Value {
	if in := c.Current(c.SegmentOf(f)); in != nil {
		return in.Get(f)
	}
	return c.Absent(f)
}

// Absent returns the value of a field that is given none.
func (s *Store) Absent(f *Field) value.Value { return s.m.fields[f.Index].absent() }

// Path returns the segments from the root down to s.
func (s *Segment) Path() []*Segment {
	if s == nil {
		return nil
	}
	return append(s.Parent.Path(), s)
}
