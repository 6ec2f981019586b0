package area

import (
	"cmp"
	"slices"

	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/store/records"
)

// Changes counts the changes made to any records so far.
func (s *Set) Changes() uint64 { return s.changes }

// Records returns the records of an AggRef dimension.
func (s *Set) Records(d *point.Dim) *records.Set {
	set := &records.Set{Dim: d}
	for _, t := range s.Tables(d) {
		if t.Count > 0 && t.Area.Number > 0 {
			part := records.Part{Area: t.Area.Number, Count: int(t.Count), Fields: t.Fields, Widths: t.widths, Origins: &t.Origins}
			set.Parts = append(set.Parts, part)
		}
	}
	return set
}

// Describe names a point for a message, and a record by its file and line if those are known.
func (s *Set) Describe(p point.Point) string {
	if !p.Is(point.AggRef) {
		return p.Brief()
	}
	return s.Records(p.Dim()).Describe(p)
}

// Schema lists the stored fields of the records of an AggRef dimension.
func (s *Set) Schema(d *point.Dim) (schema records.Schema) {
	for _, shape := range s.Index.Fields() {
		if len(shape.Dims()) != 2 || !shape.Open(int32(d.ID)) {
			continue
		}
		for _, b := range shape.Bindings() {
			f := records.Declared(b.Points, b.Value)
			if f == nil {
				continue
			}
			schema = slices.DeleteFunc(schema, func(old records.Field) bool { return old.Name == f.Name })
			schema = append(schema, *f)
		}
	}
	slices.SortStableFunc(schema, func(a, b records.Field) int { return cmp.Compare(a.Index, b.Index) })
	return schema
}

// ForLoad is the area that takes the records of a Load. After Set Strict, and with no aggregate area open
// for writing, that is the ordinary area that takes their fields.
func (s *Set) ForLoad(strict bool) *Area {
	ordinary := s.ForBindings()
	chosen := s.Chosen != nil && s.Chosen.Kind == Aggregate
	if !strict || chosen || s.firstWritable() != nil || ordinary == s.Work {
		return s.ForNewPoints()
	}
	s.number(ordinary)
	return ordinary
}

// number lets an area make records.
func (s *Set) number(a *Area) {
	if a.Number == 0 {
		a.Number = len(s.aggregates)
		s.aggregates = append(s.aggregates, a)
	}
}

// TableState tells whether a table's records may have changed.
type TableState struct {
	table       *Table
	rows, edits int
	count       int64
}

// States has a value for each table keyed on d, which changes whenever its records do.
func (s *Set) States(d *point.Dim) (states []TableState) {
	for _, t := range s.Tables(d) {
		states = append(states, t.state())
	}
	return states
}

func (t *Table) state() TableState { return TableState{t, t.Rows(), t.edits, t.Count} }

// Peek returns field i of a record in the area that made it, or the zero Point if that takes more than a look.
func (s *Set) Peek(record point.Point, i int) point.Point {
	home := s.Home(record)
	if home == nil {
		return point.Point{}
	}
	t := home.Table(record.Dim())
	if t == nil || t.Withheld != nil {
		return point.Point{}
	}
	_, number := record.Record()
	p, _ := t.Field(int(number)-1, i) // the long way tells of damage
	return p
}

// Undo returns a function that takes away the records that are appended to d from now on.
func (s *Set) Undo(d *point.Dim) (undo func()) {
	counts := map[*Table]int{}
	for _, t := range s.Tables(d) {
		counts[t] = int(t.Count)
	}
	return func() {
		for _, t := range s.Tables(d) {
			if t.Count > int64(counts[t]) {
				t.truncate(counts[t])
			}
		}
	}
}

func (t *Table) truncate(rows int) {
	for _, c := range t.columns() {
		c.Truncate(rows)
	}
	t.Origins.Truncate(rows)
	t.Count = int64(rows)
	t.edited()
}

// Remove drops a definition from the areas that are open for writing.
func (s *Set) Remove(t *Text) {
	s.Index.Outdate()
	for _, a := range append(s.Areas(), s.Work) {
		if a.Writable {
			a.Texts = slices.DeleteFunc(a.Texts, func(other *Text) bool { return other == t })
		}
	}
}
