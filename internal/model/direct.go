package model

// Building a link's column looks up the key of every near record. A question that reaches only some of them, as after a
// filter, does better to look up just those. So a link on stored keys starts without its column, and builds it once that pays.

import (
	"cmp"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/v4lang/v4lang/internal/engine/vector"
	"github.com/v4lang/v4lang/internal/store/column"
	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/store/records"
	"github.com/v4lang/v4lang/internal/sys/memory"
	"github.com/v4lang/v4lang/internal/sys/parallel"
)

// A directLink looks the near records' keys up as they are stored. It is safe for concurrent use.
type directLink struct {
	index   *records.Index
	keys    []*column.Column
	lookups atomic.Int64
	rooms   sync.Pool // of *directRoom
}

type directRoom struct {
	positions, found [vector.Batch]int32
	missing          [vector.Batch]bool
	keys             [][]int64
}

// newDirect returns nil unless the bits that the near records store are the codes of their keys.
func (l *link) newDirect(index *records.Index, coders []*keyCoder) *directLink {
	if l.hierarchy {
		return nil
	}
	d := &directLink{index: index}
	for k, term := range l.keyTerms(false) {
		keys, class := l.m.storedKeys(l.near, term)
		if keys == nil || !coders[k].shares(class) {
			return nil
		}
		d.keys = append(d.keys, keys)
	}
	d.rooms.New = func() any {
		room := &directRoom{keys: make([][]int64, len(d.keys))}
		for k := range room.keys {
			room.keys[k] = make([]int64, vector.Batch)
		}
		return room
	}
	return d
}

// storedKeys returns the column that gives a term's value for all of some records, and the one class that it has, or nil.
func (m *Model) storedKeys(set *records.Set, term point.Point) (*column.Column, *point.Class) {
	tables := m.c.Areas.Tables(set.Dim)
	if !m.remembers() || len(tables) != 1 || tables[0].Withheld != nil || len(set.Parts) != 1 {
		return nil, nil
	}
	field, fields := m.onlyStored(term), set.Parts[0].Fields
	if field == nil || field.Index >= len(fields) {
		return nil, nil
	}
	class := field.Dim.Class(point.Single)
	isOther := func(other *point.Class) bool { return other != nil && other != class }
	for _, chunk := range fields[field.Index].Chunks() {
		if slices.ContainsFunc(chunk.Classes, isOther) {
			return nil, nil
		}
	}
	return fields[field.Index], class
}

// indexStored is indexFar for the commonest key: one stored field that every far record has, with values that lie close together.
// It returns nil for any other, and if there is something to complain of.
func (l *link) indexStored() (*records.Index, []*keyCoder) {
	terms := l.keyTerms(true)
	keys, class := l.m.storedKeys(l.far, terms[0])
	if len(terms) > 1 || keys == nil || keys.Len() != l.far.Len() || !class.Inline {
		return nil, nil
	}
	first, _ := keys.Get(0) // NewLine meets any error again
	coder := newKeyCoder(l.m.pool, []int64{first.Int()}, []uint32{class.ID})
	if coder.own == nil {
		return nil, nil
	}
	return records.NewLine(keys), []*keyCoder{coder}
}

// onlyStored returns the stored field that a term asks for, if no other binding could answer it.
func (m *Model) onlyStored(term point.Point) *records.Field {
	if !term.IsOp(point.OpIsct) {
		return nil
	}
	shapes, _, named := m.c.Reachable(term.Expr())
	if !named || len(shapes) != 1 {
		return nil
	}
	stated, hasTables := shapes[0].Stated()
	if hasTables || len(stated) != 1 || !stated[0].Value.IsOp(point.OpField) || stated[0].Value.Expr().Fallback.Valid() {
		return nil
	}
	return records.Declared(stated[0].Points, stated[0].Value)
}

// find gives in room.found what a link's column has for the first count of room.positions.
func (d *directLink) find(room *directRoom, count int) error {
	d.lookups.Add(int64(count))
	clear(room.missing[:count])
	for k, keys := range d.keys {
		if err := keys.Gather(room.positions[:count], room.keys[k], room.missing[:]); err != nil {
			return err
		}
	}
	d.index.Find(room.keys, room.found[:count])
	for i, missing := range room.missing[:count] {
		if missing {
			room.found[i] = noKey
		}
	}
	return nil
}

// at is find for one position.
func (d *directLink) at(position int) (int32, error) {
	room := d.rooms.Get().(*directRoom)
	defer d.rooms.Put(room)
	room.positions[0] = int32(position)
	err := d.find(room, 1)
	return room.found[0], err
}

// kernel returns the Run of the link's vector.Kernel, for records whose bits start at those given.
func (d *directLink) kernel(nearStart, farStart int64) func(in, out *[vector.Batch]int64, rows []uint16) bool {
	return func(in, out *[vector.Batch]int64, rows []uint16) (gaps bool) {
		room := d.rooms.Get().(*directRoom)
		defer d.rooms.Put(room)
		for i, row := range rows {
			room.positions[i%vector.Batch] = int32(min(uint64(in[row%vector.Batch]-nearStart), 1<<31-1))
		}
		if err := d.find(room, len(rows)); err != nil {
			panic(point.Unread{Err: err})
		}
		for i, row := range rows {
			far := room.found[i%vector.Batch]
			out[row%vector.Batch] = farStart + int64(far)
			if far < 0 {
				out[row%vector.Batch], gaps = vector.NoValue, true
			}
		}
		return gaps
	}
}

// ownKernel returns the RunOwn of the link's vector.Kernel, if the key is one place in an array.
func (d *directLink) ownKernel(nearStart, farStart int64) func(first int64, out *[vector.Batch]int64, rows []uint16) (gaps, done bool) {
	least, line := d.index.Line()
	if line == nil {
		return nil
	}
	return func(first int64, out *[vector.Batch]int64, rows []uint16) (gaps, done bool) {
		if !d.keys[0].ReadBatch(int(first-nearStart), rows, out[:]) {
			return false, false
		}
		d.lookups.Add(int64(len(rows)))
		for _, row := range rows {
			far := int64(vector.NoValue)
			if at := uint64(out[row%vector.Batch] - least); at < uint64(len(line)) && line[at] != 0 {
				far = farStart + int64(line[at]) - 1
			} else {
				gaps = true
			}
			out[row%vector.Batch] = far
		}
		return gaps, true
	}
}

// needColumn builds the link's column, if it has done without so far.
func (l *link) needColumn() error {
	d := l.direct
	if d == nil {
		return nil
	}
	rows := memory.Zeros[int32](l.near.Len())
	errs := make([]error, runtime.GOMAXPROCS(0))
	parallel.Divide(len(rows), len(errs), func(core, from, to int) { errs[core] = d.fill(rows[from:to], from) })
	if err := cmp.Or(errs...); err != nil {
		return err
	}
	l.rows, l.direct = rows, nil
	return nil
}

// fill gives the part of the link's column that starts at a position.
func (d *directLink) fill(rows []int32, position int) error {
	room := d.rooms.Get().(*directRoom)
	defer d.rooms.Put(room)
	for some := range slices.Chunk(rows, vector.Batch) {
		for i := range some {
			room.positions[i] = int32(position + i)
		}
		if err := d.find(room, len(some)); err != nil {
			return err
		}
		position += copy(some, room.found[:])
	}
	return nil
}

// matchesFrom reports whether the near records from a position on are sure to need no warning, so that an append costs what it adds.
func (l *link) matchesFrom(position int) bool {
	if l.ensure() != nil || l.direct == nil {
		return false
	}
	rows := make([]int32, l.near.Len()-position)
	return l.direct.fill(rows, position) == nil && !slices.Contains(rows, noMatch)
}

// isWorthColumn reports whether the lookups so far have cost more than the column would.
func (l *link) isWorthColumn() bool {
	return l.direct != nil && l.direct.lookups.Load() > 2*int64(l.near.Len())
}
