package model

import (
	"slices"

	"github.com/v4lang/v4lang/internal/engine/accum"
	"github.com/v4lang/v4lang/internal/engine/sweep"
	"github.com/v4lang/v4lang/internal/engine/vector"
	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/store/records"
)

func plainTerms(points []point.Point) (terms []sweep.Term) {
	for _, p := range points {
		terms = append(terms, sweep.Term{Point: p})
	}
	return terms
}

// A reader is a sweep.Reader over some records, made of functions.
type reader[S any] struct {
	set      *records.Set
	limit    int // above 0, only that many are read
	list     *point.List
	newState func() S
	// newFeeder returns what takes a batch, whose row 0 is the record at that position.
	newFeeder func(b sweep.Batch) func(state S, position int, rows []uint16) error
	weigh     func(S) (keys int, addsReals bool)
}

func (r *reader[S]) NewState() S { return r.newState() }

func (r *reader[S]) Weigh(state S) (keys int, addsReals bool) {
	if r.weigh == nil {
		return 1, false
	}
	return r.weigh(state)
}

func (r *reader[S]) NewFeeder(b sweep.Batch) func(S, []uint16) error {
	feed := r.newFeeder(b)
	return func(state S, rows []uint16) error { return feed(state, r.set.Position(r.list.At(b.First())), rows) }
}

func (r *reader[S]) read(m *Model, title string, terms []sweep.Term) (states []S, byRows, err error) {
	if r.list == nil {
		r.list, err = m.listOf(r.set, title)
	}
	if err != nil {
		return nil, nil, err
	}
	source := sweep.Source{Title: title, List: r.list, Pool: m.pool}
	source.To, _ = r.list.Len()
	if r.limit > 0 {
		source.To = min(source.To, r.limit)
	}
	if source.To == 0 {
		return []S{r.newState()}, nil, nil
	}
	return sweep.Read(m.c, source, terms, r)
}

// A batchFunc takes a batch, whose row 0 is the record at that position.
type batchFunc func(position int, rows []uint16) error

// eachBatch sweeps some records for a client that keeps what it finds by their positions.
func (m *Model) eachBatch(set *records.Set, title string, terms []sweep.Term, start func(sweep.Batch) batchFunc) error {
	r := &reader[struct{}]{set: set, newState: func() struct{} { return struct{}{} }}
	r.newFeeder = func(b sweep.Batch) func(struct{}, int, []uint16) error {
		take := start(b)
		return func(_ struct{}, position int, rows []uint16) error { return take(position, rows) }
	}
	_, _, err := r.read(m, title, terms)
	return err
}

// A Table is some records, and the values of some terms for each.
type Table struct {
	Set       *records.Set
	positions []int32
	columns   []accum.Values
	pool      *vector.Pool
}

// Len is the number of records.
func (t *Table) Len() int { return len(t.positions) }

// Record returns the record in a row.
func (t *Table) Record(row int) point.Point { return t.Set.At(int(t.positions[row])) }

// At returns a term's value in a row, or the zero Point if it fails there.
func (t *Table) At(term, row int) point.Point { return t.pool.Point(t.columns[term].At(row)) }

// Scan evaluates some terms for each of the records that agree with the context, whose filters are hidden meanwhile.
func (m *Model) Scan(k *Kind, terms []point.Point) (t *Table, err error) {
	filters, err := m.filtersOf(k, false)
	if err != nil {
		return nil, err
	}
	if filters, err = m.wholeUnits(k, filters); err != nil {
		return nil, err
	}
	err = m.apart(m.hiddenFor(k), func() error {
		t, err = m.scan(k, filters, terms)
		return err
	})
	return t, err
}

// ForRecord runs f with a record in the context, and the filters on its kind hidden, as a term of a Total sees it.
func (m *Model) ForRecord(record point.Point, f func() error) error {
	return m.apart(m.hiddenFor(m.KindOf(record.Dim())), func() error {
		m.c.Set(record)
		return f()
	})
}

func (m *Model) scan(k *Kind, filters []filter, terms []point.Point) (*Table, error) {
	s, err := m.selectionOf(k, filters)
	if err != nil {
		return nil, err
	}
	set, pool := m.c.Areas.Records(k.Dim), m.pool
	r := &reader[*Table]{set: set}
	r.newState = func() *Table { return &Table{Set: set, pool: pool, columns: make([]accum.Values, len(terms))} }
	r.newFeeder = func(b sweep.Batch) func(*Table, int, []uint16) error {
		var room vector.Selection
		return func(t *Table, position int, rows []uint16) error {
			rows, err := s.selected(b, set, position, rows, &room)
			for i := 0; i < len(terms) && len(rows) > 0; i++ {
				values := b.Values(len(s.tests)+i, rows)
				if at := firstFatal(values); at >= 0 {
					return &recordError{set.At(position + int(rows[at]))}
				}
				t.columns[i].AppendAll(values)
			}
			for _, row := range rows {
				t.positions = append(t.positions, int32(position)+int32(row))
			}
			return err
		}
	}
	parts, _, err := r.read(m, "Show", append(slices.Clip(s.tests), plainTerms(terms)...))
	if err != nil {
		return nil, s.explain(m, err, terms)
	}
	for _, part := range parts[1:] {
		parts[0].positions = append(parts[0].positions, part.positions...)
		for i := range terms {
			parts[0].columns[i].AppendAll(part.columns[i])
		}
	}
	return parts[0], nil
}

// firstFatal returns the place of the first value that is an error, or -1.
func firstFatal(values accum.Values) int {
	if values.Tags == nil && values.Tag == vector.Fatal {
		return 0
	}
	return slices.Index(values.Tags, vector.Fatal)
}
