package data

import (
	"encoding/binary"
	"fmt"
	"io/fs"
	"os"
	"slices"

	"github.com/v4lang/v4lang/internal/guest/focus/value"
)

// A Store is all the records of a data source, in memory and in their hierarchy.
// Changes to it reach the data source, all of them or none, with Commit.
//
// A record, to its methods, is a value for each field of all the segments, by Field.Index.
type Store struct {
	*origin
	top     *Instance   // the parent of the root's instances
	changed []*Instance // since the last Commit, in the order of their first change
	read    fs.FileInfo // of the file when it was read
	view    *View
	key     []byte
}

// An Instance is one record of one segment.
type Instance struct {
	Values []value.Value

	segment  *Segment
	parent   *Instance
	families []family      // its children, for each child segment
	before   []value.Value // Values at the last Commit, if they have been changed
	line     int           // in a flat file
	added    bool          // since the last Commit
	deleted  bool
}

// A family is the instances of one segment that have one parent.
type family struct {
	list    []*Instance
	untidy  bool // the list may be out of order, or have deleted instances
	cursor  int  // where in the list After last was
	indexes map[string]*index
}

// An index finds the instances of a family by the values of some fields.
type index struct {
	fields []*Field
	byKey  map[string][]*Instance
}

// Get returns the value of a field of the instance's segment.
func (in *Instance) Get(f *Field) value.Value { return in.Values[f.Index-in.segment.first] }

// CopyTo puts the instance's values into a record.
func (in *Instance) CopyTo(record []value.Value) { copy(record[in.segment.first:], in.Values) }

// Parent returns the instance above, which for one of the root is the Top of its store.
func (in *Instance) Parent() *Instance { return in.parent }

func (in *Instance) family(s *Segment) *family {
	siblings := []*Segment{s}
	if s.Parent != nil {
		siblings = s.Parent.Children
	}
	if in.families == nil {
		in.families = make([]family, len(siblings))
	}
	return &in.families[slices.Index(siblings, s)]
}

// Edit reads a data source in order to change it.
func (c *Catalog) Edit(name string) (*Store, error) {
	m, err := c.editable(name)
	if err != nil {
		return nil, err
	}
	o, err := c.locate(m)
	if err != nil {
		return nil, err
	}
	s := &Store{origin: o, top: &Instance{}}
	read := o.stat()
	if o.place != inFlatFile || read != nil { // a flat file is made by its first record
		if s, err = o.load(m.readable()); err != nil {
			return nil, err
		}
	}
	s.read = read
	s.view, err = c.viewOf(m, m.name, false)
	return s, err
}

// editable returns the master of a data source. One that HOLD has written to a file is that file from now on.
func (c *Catalog) editable(name string) (*master, error) {
	if t := c.Held(name); t != nil && (t.Saved || t.Stored) {
		for full, same := range c.held {
			if same == t && full != Base(full) {
				c.fullNames[Base(full)] = full
			}
		}
		c.Forget(name)
	}
	return c.master(name)
}

// stat describes the file, or returns nil if there is none.
func (o *origin) stat() fs.FileInfo {
	if len(o.paths) == 0 {
		return nil
	}
	f, err := o.OpenFile(o.paths...)
	if err != nil {
		return nil
	}
	defer f.Close()
	info, _ := f.Stat()
	return info
}

// Name returns the name of the data source.
func (s *Store) Name() string { return s.m.name }

// IsFlat reports whether the data source is a flat file.
func (s *Store) IsFlat() bool { return s.place == inFlatFile }

// Top returns the parent of the root segment's instances.
func (s *Store) Top() *Instance { return s.top }

// Segments returns the segments, each parent before its children.
func (s *Store) Segments() []*Segment { return s.m.segments }

// Fields returns the fields of a segment.
func (s *Store) Fields(segment *Segment) (list []*Field) {
	for i := segment.first; i < segment.end; i++ {
		if f := &s.m.fields[i]; !f.isFiller() {
			list = append(list, &f.Field)
		}
	}
	return list
}

// Keys returns the fields that tell the instances of a segment apart.
func (s *Store) Keys(segment *Segment) []*Field {
	fields := s.Fields(segment)
	if s.m.isRelational() {
		return s.tableKeys(fields)
	}
	return fields[:min(segment.Keys, len(fields))]
}

// SegmentOf returns the segment that has a field.
func (s *Store) SegmentOf(f *Field) *Segment { return s.m.fields[f.Index].segment }

// Field finds a stored field by any name that a request could use.
func (s *Store) Field(name string) (*Field, error) {
	f, err := s.view.find(those(s.view.fields, func(f *viewField) bool { return f.join == nil && f.define == nil }), name)
	if err != nil {
		return nil, err
	}
	return &s.m.fields[f.Index].Field, f.fault
}

// Blank returns a record in which no field has been given a value.
func (s *Store) Blank() []value.Value {
	record := make([]value.Value, len(s.m.fields))
	for i := range record {
		record[i] = s.m.fields[i].absent()
	}
	return record
}

// Instances returns a parent's instances of a segment, in order. A nil parent has none.
func (s *Store) Instances(parent *Instance, segment *Segment) []*Instance {
	if parent == nil {
		return nil
	}
	f := parent.family(segment)
	if f.untidy {
		f.list = slices.DeleteFunc(slices.Clone(f.list), func(in *Instance) bool { return in.deleted })
		slices.SortStableFunc(f.list, s.compare)
		f.untidy = false
	}
	return f.list
}

// compare orders two instances by their keys. A flat file keeps the order of its lines.
func (s *Store) compare(a, b *Instance) int {
	if s.IsFlat() {
		return 0
	}
	for i := range min(a.segment.Keys, len(a.Values)) {
		if order := value.Compare(a.Values[i], b.Values[i]); order != 0 && a.segment.descending {
			return -order
		} else if order != 0 {
			return order
		}
	}
	return 0
}

// After returns the instance that follows another under a parent, or the first if that is nil. It is nil after the last.
func (s *Store) After(parent *Instance, segment *Segment, previous *Instance) *Instance {
	if parent == nil {
		return nil
	}
	f := parent.family(segment)
	if previous == nil || !previous.deleted {
		s.Instances(parent, segment)
	}
	at := 0
	if previous != nil {
		if f.cursor >= len(f.list) || f.list[f.cursor] != previous {
			f.cursor = slices.Index(f.list, previous)
		}
		at = f.cursor + 1
	}
	for ; at < len(f.list); at++ {
		if !f.list[at].deleted {
			f.cursor = at
			return f.list[at]
		}
	}
	f.cursor = 0
	return nil
}

func (x *index) add(in *Instance) {
	var key []byte
	for _, f := range x.fields {
		key = in.Get(f).AppendKey(key)
	}
	x.byKey[string(key)] = append(x.byKey[string(key)], in)
}

// Find returns a parent's instances of a segment that agree with a record in some fields.
func (s *Store) Find(parent *Instance, segment *Segment, fields []*Field, record []value.Value) []*Instance {
	const few = 8 // so many are searched faster than they are indexed
	f := parent.family(segment)
	candidates := f.list
	if len(candidates) > few {
		x := s.index(f, fields)
		s.key = s.key[:0]
		for _, field := range fields {
			s.key = record[field.Index].AppendKey(s.key)
		}
		candidates = x.byKey[string(s.key)]
	}
	return slices.DeleteFunc(slices.Clone(candidates), func(in *Instance) bool {
		return in.deleted || slices.ContainsFunc(fields, func(f *Field) bool { return value.Compare(in.Get(f), record[f.Index]) != 0 })
	})
}

func (s *Store) index(f *family, fields []*Field) *index {
	s.key = s.key[:0]
	for _, field := range fields {
		s.key = binary.AppendUvarint(s.key, uint64(field.Index))
	}
	if x := f.indexes[string(s.key)]; x != nil {
		return x
	}
	x := &index{fields: fields, byKey: map[string][]*Instance{}}
	for _, in := range f.list {
		x.add(in)
	}
	if f.indexes == nil {
		f.indexes = map[string]*index{}
	}
	f.indexes[string(s.key)] = x
	return x
}

// attach adds an instance that is already in the data source.
func (s *Store) attach(parent *Instance, segment *Segment, record []value.Value) *Instance {
	in := &Instance{Values: slices.Clone(record[segment.first:segment.end]), segment: segment, parent: parent, line: s.line}
	f := parent.family(segment)
	f.untidy = f.untidy || len(f.list) > 0 && s.compare(f.list[len(f.list)-1], in) > 0
	f.list = append(f.list, in)
	for _, x := range f.indexes {
		x.add(in)
	}
	return in
}

// Insert adds an instance with the values of a record.
func (s *Store) Insert(parent *Instance, segment *Segment, record []value.Value) *Instance {
	in := s.attach(parent, segment, record)
	in.added = true
	s.changed = append(s.changed, in)
	return in
}

// touch notes that an instance is about to change.
func (s *Store) touch(in *Instance) {
	if !in.added && in.before == nil {
		in.before = slices.Clone(in.Values)
		s.changed = append(s.changed, in)
	}
}

// Update gives a field of an instance a value. A key cannot change.
func (s *Store) Update(in *Instance, f *Field, v value.Value) error {
	if value.Compare(in.Get(f), v) == 0 {
		return nil
	}
	if !s.IsFlat() && slices.Contains(s.Keys(in.segment), f) {
		return fmt.Errorf("%s is a key of %s, and so cannot be updated; delete the record and include it again", f.Name, s.m.name)
	}
	s.touch(in)
	in.Values[f.Index-in.segment.first] = v
	indexes := in.parent.family(in.segment).indexes
	for name, x := range indexes {
		if slices.Contains(x.fields, f) {
			delete(indexes, name)
		}
	}
	return nil
}

// Delete removes an instance and all below it.
func (s *Store) Delete(in *Instance) {
	s.touch(in)
	in.deleted = true
	in.parent.family(in.segment).untidy = true
}

// Commit saves the changes.
func (s *Store) Commit() (err error) {
	if len(s.changed) == 0 {
		return nil
	}
	switch s.place {
	case inMemory:
		t := *s.m.held
		t.Rows = nil
		for _, in := range s.Instances(s.top, s.m.segments[0]) {
			t.Rows = append(t.Rows, slices.Clone(in.Values))
		}
		*s.m.held = t
	case inDatabase:
		err = s.commitTable()
	case inStore:
		err = s.replaceFile(s.writeFile)
	case inFlatFile:
		err = s.commitFlat()
	default:
		err = fmt.Errorf("%s is read from %s, which cannot be changed; copy it with HOLD FORMAT FOCUS, and change the copy", s.m.name, Base(s.paths[0]))
	}
	if err != nil {
		return err
	}
	for _, in := range s.changed {
		in.added, in.before = false, nil
	}
	s.changed = nil
	return nil
}

// Rollback undoes the changes since the last Commit.
func (s *Store) Rollback() {
	for _, in := range s.changed {
		f := in.parent.family(in.segment)
		f.untidy, f.indexes = true, nil
		in.deleted = in.added
		if in.before != nil {
			in.Values, in.before = in.before, nil
		}
		if !in.deleted && !slices.Contains(f.list, in) {
			f.list = append(f.list, in)
		}
	}
	s.changed = nil
}

// unchanged returns an error if another process has written the file since it was read.
func (s *Store) unchanged() error {
	now := s.stat()
	if now == nil && s.read == nil || now != nil && s.read != nil && os.SameFile(now, s.read) && now.ModTime().Equal(s.read.ModTime()) {
		return nil
	}
	return fmt.Errorf("something else has changed the file of %s since it was read, so these changes are not saved; run them again", s.m.name)
}
