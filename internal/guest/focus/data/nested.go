package data

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/v4lang/v4lang/internal/data/source"
	"github.com/v4lang/v4lang/internal/guest/focus/expr"
	"github.com/v4lang/v4lang/internal/guest/focus/parse"
	"github.com/v4lang/v4lang/internal/guest/focus/value"
)

// load reads all the records into a hierarchy. The wanted fields must be there.
func (o *origin) load(wanted []int) (*Store, error) {
	s := &Store{origin: o, top: &Instance{}}
	m := o.m
	if o.place == inStore {
		return s, s.readFile()
	}
	if o.place == inFlatFile && slices.ContainsFunc(m.segments, func(s *Segment) bool { return s.types != nil || s.occurs != "" }) {
		return s, s.readTyped()
	}
	if o.place != inExport {
		wanted = m.readable()
	}
	row := expr.Blank(len(m.fields))
	branched := slices.ContainsFunc(m.segments, func(s *Segment) bool { return len(s.Children) > 1 })
	return s, o.rows(wanted, row, func() bool {
		s.fold(s.top, m.segments[0], row, branched)
		return true
	})
}

// readable returns the fields that have values which we can read.
func (m *master) readable() (list []int) {
	for i, f := range m.fields {
		if f.fault == nil && !f.isFiller() {
			list = append(list, i)
		}
	}
	return list
}

// fold adds a row that has the fields of all segments. A parent that comes again with the same
// values is the same instance, and so is a leaf where paths branch; a child with no values is none.
func (s *Store) fold(parent *Instance, segment *Segment, row []value.Value, branched bool) {
	fields := s.Fields(segment)
	given := func(f *Field) bool {
		return !row[f.Index].IsMissing() && value.Compare(row[f.Index], f.Format.Zero()) != 0
	}
	if segment.Parent != nil && len(segment.Children) == 0 && !slices.ContainsFunc(fields, given) {
		return
	}
	var same []*Instance
	if branched || segment.Unique || len(segment.Children) > 0 {
		same = s.Find(parent, segment, fields, row)
	}
	if len(same) == 0 {
		same = append(same, s.attach(parent, segment, row))
	}
	for _, child := range segment.Children {
		s.fold(same[0], child, row, branched)
	}
}

var typeItem = regexp.MustCompile(`'[^']*'|[^\s']+`)

// recordTypes returns the values of RECTYPE that a field accepts, with TO between the ends of a range.
func recordTypes(d *parse.Declaration) (types []string) {
	if d.Values["ACCEPT"] == "" {
		return []string{d.Values["ALIAS"]}
	}
	for _, item := range typeItem.FindAllString(d.Values["ACCEPT"], -1) {
		if item != "OR" {
			types = append(types, strings.Trim(item, "' "))
		}
	}
	return types
}

// accepts reports whether a value of RECTYPE marks the segment.
func (s *Segment) accepts(v value.Value) bool {
	order := func(text string) int {
		if n, ok := value.ParseNumber(text); ok && !v.IsText() {
			return value.Compare(v, n)
		}
		return cmp.Compare(v.Trimmed(), text)
	}
	for i, text := range s.types {
		if text == "TO" && 0 < i && i+1 < len(s.types) {
			if order(s.types[i-1]) >= 0 && order(s.types[i+1]) <= 0 {
				return true
			}
		} else if order(text) == 0 {
			return true
		}
	}
	return false
}

// A typedReader reads a flat file whose segments are told apart by RECTYPE, or repeat within a record by OCCURS.
type typedReader struct {
	*reader
	store  *Store
	row    []value.Value
	latest []*Instance // of each segment
	text   []byte      // the record, if its fields have fixed widths
	cells  [][]byte    // or else its values
}

func (s *Store) readTyped() error {
	r := &typedReader{reader: s.newReader(nil), store: s, row: expr.Blank(len(s.m.fields)), latest: make([]*Instance, len(s.m.segments))}
	if root := s.m.segments[0]; root.Name == "DUMMY" && root.types == nil {
		r.latest[0] = s.attach(s.top, root, r.row)
	}
	return s.records(r.reader, func(record *source.Record) (_ bool, err error) {
		r.line, r.text = record.Line, record.Text
		if r.layout.Separator != "" {
			r.columns = len(record.Fields)
			r.cells, err = r.values(record)
		}
		if err == nil {
			err = r.record()
		}
		if err != nil {
			return false, &source.Error{Line: record.Line, Err: err}
		}
		return true, nil
	})
}

// record adds the record to the first segment whose type it has.
func (r *typedReader) record() error {
	for _, s := range r.segments {
		if s.Parent != nil && (s.occurs != "" || s.types == nil) || s.Name == "DUMMY" && s.types == nil || !r.isOfType(s, 0) {
			continue
		}
		parent := r.store.top
		if s.Parent != nil {
			parent = r.latest[s.Parent.number]
		}
		if parent == nil {
			return fmt.Errorf("the record is of the segment %s, but none of %s comes before it", s.Name, s.Parent.Name)
		}
		_, err := r.instance(parent, s, 0, 1)
		return err
	}
	r.noteWarning(topic{kind: "type"}, func() error { return fmt.Errorf("no segment has the RECTYPE of this record, so it is left out") })
	return nil
}

// size returns the bytes that a field takes in a record, or 1 if values are delimited.
func (r *typedReader) size(f *storedField) int {
	if r.layout.Separator != "" && !f.isOrder() {
		return 1
	}
	return f.size
}

func (r *typedReader) offset(s *Segment, field int) (at int) {
	for i := s.first; i < field; i++ {
		at += r.size(&r.fields[i])
	}
	return at
}

func (r *typedReader) field(i, at int) (value.Value, error) {
	f := r.fields[i]
	f.start = at
	if r.layout.Separator == "" {
		return r.decode(&r.fields[i], r.cut(r.text, &f))
	}
	if at >= len(r.cells) {
		return f.absent(), nil
	}
	return r.decode(&r.fields[i], r.cells[at])
}

func (r *typedReader) isOfType(s *Segment, at int) bool {
	if s.types == nil {
		return true
	}
	v, err := r.field(s.typeField, at+r.offset(s, s.typeField))
	return err == nil && s.accepts(v)
}

// instance reads one instance and those that follow it in the record, and returns where they end.
func (r *typedReader) instance(parent *Instance, s *Segment, start, order int) (at int, err error) {
	at = start
	for i := s.first; i < s.end; i++ {
		switch f := &r.fields[i]; {
		case f.isOrder():
			r.row[i] = value.Int(order)
		case f.fault == nil && !f.isFiller():
			if r.row[i], err = r.field(i, at); err != nil {
				return 0, fmt.Errorf("%s: %w", f.Name, err)
			}
		}
		at += r.size(&r.fields[i])
	}
	instance := r.store.attach(parent, s, r.row)
	for _, other := range r.segments[s.number:] {
		if other.isUnder(s) {
			r.latest[other.number] = nil
		}
	}
	r.latest[s.number] = instance
	for _, child := range s.Children {
		switch position := r.fieldNamed(s, child.position); {
		case child.occurs == "" && child.types != nil: // it has records of its own
		case position >= 0:
			_, err = r.occurrences(instance, child, start+r.offset(s, position))
		default:
			at, err = r.occurrences(instance, child, at)
		}
		if err != nil {
			return 0, err
		}
	}
	return at, nil
}

func (s *Segment) isUnder(other *Segment) bool {
	for s != nil && s != other {
		s = s.Parent
	}
	return s != nil
}

func (r *typedReader) fieldNamed(s *Segment, name string) int {
	return slices.IndexFunc(r.fields, func(f storedField) bool {
		return name != "" && s.isUnder(f.segment) && (f.Name == name || f.Alias == name)
	})
}

// occurrences reads the instances of a segment that follow one another in the record.
func (r *typedReader) occurrences(parent *Instance, s *Segment, at int) (int, error) {
	end := len(strings.TrimRight(string(r.text), " \r"))
	if r.layout.Separator != "" {
		end = len(r.cells)
	}
	count, err := strconv.Atoi(cmp.Or(s.occurs, "1"))
	switch counter := r.fieldNamed(s.Parent, s.occurs); {
	case err == nil:
	case counter >= 0:
		count = int(r.row[counter].Int())
		if count > max(end, r.length) {
			return 0, fmt.Errorf("%s says that %s occurs %d times, which is more than the record can hold", s.occurs, s.Name, count)
		}
	case s.occurs == "VARIABLE":
		count = end
	default:
		return 0, fmt.Errorf("OCCURS=%s is not a number, VARIABLE, or a field of the parent of %s", s.occurs, s.Name)
	}
	for n := 1; n <= count && (s.occurs != "VARIABLE" || at < end) && r.isOfType(s, at); n++ {
		if at, err = r.instance(parent, s, at, n); err != nil {
			return 0, err
		}
	}
	return at, nil
}
