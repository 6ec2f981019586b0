package bind

import (
	"slices"

	"github.com/v4lang/v4lang/internal/store/point"
)

// A Table is many bindings that differ only in their last points, the keys.
// Keys are single values, and each is on the same dimension in all rows.
type Table interface {
	Len() int
	// Row finds the row that has the keys.
	Row(keys []point.Point) (int, bool)
	// Keys appends a row's keys to points.
	Keys(points []point.Point, row int) []point.Point
	// Value is a row's value, which is no expression.
	Value(row int) point.Point
}

type table struct {
	Table
	first  *Binding // what row 0 would be
	prefix []point.Point
}

// tableRows is the fewest rows that are worth keeping as a table.
const tableRows = 512

// AddTable binds [prefix keys] to the value of each row, as one Add for each would.
func (l *Layer) AddTable(prefix []point.Point, rows Table, pos point.Pos) error {
	prefix = slices.Clip(prefix)
	for row := range rows.Len() {
		b, err := New(rows.Keys(prefix, row), rows.Value(row), Weight{})
		if err != nil {
			return err
		}
		b.Pos = pos
		if row == 0 && rows.Len() >= tableRows && l.keep(&table{rows, b, prefix}) {
			return nil
		}
		l.Add(b)
	}
	return nil
}

// keep adds t whole, if its shape allows that.
func (l *Layer) keep(t *table) bool {
	b := t.first
	b.Layer = l
	s := l.shapeOf(b, slices.SortedFunc(slices.Values(b.Points), byDim))
	keys := b.Points[len(t.prefix):]
	odd := func(p point.Point) bool { return isName(p) || !isExact(p) || p.Rep() == point.RepShell }
	if s.loose != nil || len(s.bindings) > t.Len() || b.Points[b.Key].Dim().AllValue != 0 || slices.ContainsFunc(keys, odd) {
		return false
	}
	b.age = l.index.clock + 1
	l.index.clock += uint64(t.Len())
	for _, old := range s.bindings {
		if row, ok := t.find(func(dim int32) point.Point { return on(old.Points, dim) }); ok {
			old.Value = t.Value(row)
			old.Pos = b.Pos
			old.Remove = nil
		}
	}
	s.tables = append(s.tables, t)
	l.index.touch(s)
	return true
}

func (t *table) find(at func(dim int32) point.Point) (int, bool) {
	for _, p := range t.prefix {
		if !point.Fits(p, at(p.Class().Slot)) {
			return 0, false
		}
	}
	var keys []point.Point
	for _, p := range t.first.Points[len(t.prefix):] {
		keys = append(keys, at(p.Class().Slot))
	}
	return t.Row(keys)
}

// WholeTable returns the one table that has all the shape's bindings, and the points before its keys. It returns nil if there is none.
func (s *Shape) WholeTable() (rows Table, prefix []point.Point) {
	if len(s.tables) != 1 {
		return nil, nil
	}
	t := s.tables[0]
	for _, b := range s.bindings {
		row, ok := t.find(func(dim int32) point.Point { return on(b.Points, dim) })
		if !ok || b.Remove != nil || !point.Identical(b.Value, t.Value(row)) {
			return nil, nil
		}
	}
	return t.Table, t.prefix
}

// fromTables makes a binding of the row with the given points: the oldest table that has it gives its
// age, and the newest its value.
func (s *Shape) fromTables(at func(dim int32) point.Point) (b *Binding) {
	for _, t := range s.tables {
		row, ok := t.find(at)
		if !ok {
			continue
		}
		if b == nil {
			made := *t.first
			b = &made
			b.Points, b.age = t.Keys(t.prefix, row), b.age+uint64(row)
		}
		b.Value, b.Pos = t.Value(row), t.first.Pos
	}
	if b != nil {
		s.insert(b, slices.SortedFunc(slices.Values(b.Points), byDim))
	}
	return b
}

// spillTables turns all rows into bindings.
func (s *Shape) spillTables() {
	if s.tables == nil {
		return
	}
	for _, t := range s.tables {
		for row := range t.Len() {
			points := t.Keys(t.prefix, row)
			slices.SortFunc(points, byDim)
			if s.twin(points) == nil {
				s.fromTables(func(dim int32) point.Point { return on(points, dim) })
			}
		}
	}
	s.tables = nil
}
