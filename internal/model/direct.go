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
	tables := l.m.c.Areas.Tables(l.from)
	if l.hierarchy || !l.m.remembers() || len(tables) != 1 || tables[0].Withheld != nil || len(l.near.Parts) != 1 {
		return nil
	}
	d := &directLink{index: index}
	for k, term := range l.keyTerms(false) {
		field, fields := l.m.onlyStored(term), l.near.Parts[0].Fields
		if field == nil || field.Index >= len(fields) || !coders[k].shares(field.Dim.Class(point.Single)) {
			return nil
		}
		isOther := func(class *point.Class) bool { return class != nil && class != field.Dim.Class(point.Single) }
		for _, chunk := range fields[field.Index].Chunks() {
			if slices.ContainsFunc(chunk.Classes, isOther) {
				return nil
			}
		}
		d.keys = append(d.keys, fields[field.Index])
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

// needColumn builds the link's column, if it has done without so far.
func (l *link) needColumn() error {
	d := l.direct
	if d == nil {
		return nil
	}
	rows := memory.Zeros[int32](l.near.Len())
	errs := make([]error, runtime.GOMAXPROCS(0))
	var running parallel.Group
	for core := range errs {
		from, to := len(rows)*core/len(errs), len(rows)*(core+1)/len(errs)
		running.Go(func() { errs[core] = d.fill(rows[from:to], from) })
	}
	running.Wait()
	if err := cmp.Or(errs...); err != nil {
		return err
	}
	l.rows, l.direct = rows, nil
	return nil
}

// fill gives the part of the link's column that starts at a position.
func (d *directLink) fill(rows []int32, position int) error {
	room := d.rooms.Get().(*directRoom)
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
