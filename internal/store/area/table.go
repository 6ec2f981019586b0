package area

import (
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/v4lang/v4lang/internal/store/column"
	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/store/records"
)

// A Table holds an area's records whose keys are on one dimension, a column for each field.
// On an AggRef dimension, record number n is row n-1; other keys are in a column of their own.
// An AggRef among the fields is stored without its area; see Area.Adopt.
type Table struct {
	Dim    *point.Dim
	Area   *Area
	Count  int64            // the AggRef points given out
	Fields []*column.Column // a column may be shorter than the table: the rest is missing

	// Withheld, if set, is asked before a record is looked for by its number. Its error says that the record is held by another run.
	Withheld func(number int64) error

	Origins records.Origins

	widths *column.Column // the number of fields of each record; missing where there is no record
	keys   *column.Column
	edits  int // counts the changes made to single records

	indexOnce sync.Once
	indexErr  error
	byBits    map[int64]int32 // the rows of Inline single keys
	byKey     map[point.Key]int32
}

// ErrExists says that a record with the key is stored already.
var ErrExists = errors.New("a record with this key exists already")

func newTable(a *Area, d *point.Dim) *Table {
	return &Table{Dim: d, Area: a, widths: new(column.Column), keys: new(column.Column)}
}

func (t *Table) edited() {
	t.edits++
	if t.Area.Number > 0 || t.Area.Bindings != nil { // and so not a row of a file that is only passing
		t.Area.set.changes++
	}
}

// Rows is the number of rows, with or without a record.
func (t *Table) Rows() int { return t.widths.Len() }

func (t *Table) index() error {
	t.indexOnce.Do(func() {
		t.byBits, t.byKey = make(map[int64]int32, t.keys.Len()), map[point.Key]int32{}
		for row := 0; row < t.keys.Len() && t.indexErr == nil; row++ {
			var key point.Point
			if key, t.indexErr = t.keys.Get(row); t.indexErr == nil {
				t.enter(key, row)
			}
		}
	})
	return t.indexErr
}

func (t *Table) enter(key point.Point, row int) {
	if key.IsSingle() && key.Class().Inline {
		t.byBits[key.Int()] = int32(row)
	} else {
		t.byKey[key.Key()] = int32(row)
	}
}

// Row returns the row that is kept for a key, or -1. The row's record may be absent or deleted;
// then all its fields are missing. It is safe for concurrent use.
func (t *Table) Row(key point.Point) (int, error) {
	if t.Dim.Type == point.AggRef {
		_, number := key.Record()
		if t.Withheld != nil && key.IsSingle() {
			if err := t.Withheld(number); err != nil {
				return -1, err
			}
		}
		if key.IsSingle() && number <= int64(t.Rows()) {
			return int(number - 1), nil
		}
		return -1, nil
	}
	if err := t.index(); err != nil {
		return -1, err
	}
	var row int32
	var ok bool
	if key.IsSingle() && key.Class().Inline {
		row, ok = t.byBits[key.Int()]
	} else {
		row, ok = t.byKey[key.Key()]
	}
	if !ok {
		return -1, nil
	}
	return int(row), nil
}

// Width returns the number of fields of the record in a row, or -1 if the row has none.
func (t *Table) Width(row int) (int, error) {
	width, err := t.widths.Get(row)
	if !width.Valid() {
		return -1, err
	}
	return int(width.Int()), nil
}

// Field returns field i, from 0, of a row; it is the zero Point if there is no such value.
func (t *Table) Field(row, i int) (point.Point, error) {
	if uint(i) >= uint(len(t.Fields)) {
		return point.Point{}, nil
	}
	p, err := t.Fields[i].Get(row)
	return t.Area.Adopt(p), err
}

func (t *Table) columns() []*column.Column {
	return append([]*column.Column{t.widths, t.keys}, t.Fields...)
}

// writable readies the table for records of that many fields.
func (t *Table) writable(fields int) error {
	for len(t.Fields) < fields {
		t.Fields = append(t.Fields, new(column.Column))
	}
	if t.Area.storage == nil {
		return nil
	}
	for _, c := range t.columns() {
		if err := c.Writable(); err != nil {
			return err
		}
	}
	return nil
}

// stored returns a field's value as the table keeps it.
func (t *Table) stored(p point.Point) (point.Point, error) {
	switch {
	case p.Is(point.AggRef):
		_, number := p.Record()
		return p.Dim().Int(number), nil
	case p.Valid() && !p.Class().Inline && t.Area.Path != "" && !point.CanStore(p):
		return p, fmt.Errorf("%s lasts only for the run and cannot be stored in %s", p.Brief(), t.Area.Name)
	}
	return p, nil
}

// Put stores a record. Unless replace is set, it fails with ErrExists if the key has one.
func (t *Table) Put(key point.Point, values []point.Point, replace bool) error {
	row, err := t.Row(key)
	if err != nil {
		return err
	}
	if width, err := t.Width(row); err != nil {
		return err
	} else if width >= 0 && !replace {
		return ErrExists
	}
	for _, v := range values {
		if _, err := t.stored(v); err != nil {
			return err
		}
	}
	if err := t.writable(len(values)); err != nil {
		return err
	}
	_, number := key.Record()
	if t.Dim.Type == point.AggRef {
		if !key.IsSingle() || number < 1 || number > max(t.Count, t.Area.set.highest(t.Dim))+column.ChunkRows {
			return fmt.Errorf("%s is not a point that has been created; make one with %s:{new}", key.Brief(), t.Dim.Name)
		}
		row = int(number - 1)
	} else if row < 0 {
		row = t.Rows()
		t.keys.Append(key)
		t.enter(key, row)
	}
	return t.fill(row, t.Dim.Space.Int.Int(int64(len(values))), values)
}

func (t *Table) fill(row int, width point.Point, values []point.Point) error {
	t.edited()
	for i, c := range t.Fields {
		var err error
		if i < len(values) {
			err = t.Update(row, i, values[i])
		} else if row < c.Len() {
			err = c.Set(row, point.Point{})
		}
		if err != nil {
			return err
		}
	}
	return t.widths.Set(row, width)
}

// Update changes field i, from 0, of the record in a row.
func (t *Table) Update(row, i int, p point.Point) error {
	p, err := t.stored(p)
	if err == nil && row >= t.Fields[i].Len() {
		err = t.Fields[i].Writable()
	}
	if err != nil {
		return err
	}
	t.edited()
	return t.Fields[i].Set(row, p)
}

// Delete removes the record in a row.
func (t *Table) Delete(row int) error { return t.fill(row, point.Point{}, nil) }

// AppendRecords creates n new points on an AggRef dimension, each with a record of that many fields.
// fill appends n rows to each of the columns that it is given. AggRefs among them hold only their
// record's number.
func (t *Table) AppendRecords(n, fields int, fill func(columns []*column.Column)) error {
	if int64(t.Rows()) > t.Count {
		return ErrExists
	}
	if err := t.writable(fields); err != nil {
		return err
	}
	t.widths.Extend(int(t.Count))
	for _, c := range t.Fields[:fields] {
		c.Extend(int(t.Count))
	}
	fill(t.Fields[:fields])
	t.widths.Repeat(t.Dim.Space.Int.Int(int64(fields)), n)
	t.Count += int64(n)
	t.Area.set.changes++
	return nil
}

// Skip creates n points without records in an empty table on an AggRef dimension, in next to no time or room.
// Their rows share one chunk, so Withheld must keep them from being changed.
func (t *Table) Skip(n int64, fields int) {
	var missing column.Column
	missing.Extend(column.ChunkRows)
	gap := func() *column.Column { return column.Of(slices.Repeat(missing.Chunks(), int(n/column.ChunkRows))) }
	t.Count = n
	t.widths = gap()
	t.Fields = nil
	for range fields {
		t.Fields = append(t.Fields, gap())
	}
}

// SetColumns makes columns of equal length the whole content of an empty table on an AggRef dimension.
func (t *Table) SetColumns(columns []*column.Column, rows int) {
	t.Fields, t.Count = columns, int64(rows)
	t.Area.set.changes++
	t.widths.Repeat(t.Dim.Space.Int.Int(int64(len(columns))), rows)
}
