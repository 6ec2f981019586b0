package structure

import (
	"errors"
	"fmt"
	"slices"
)

// A Record is one record of a data file, with each field at its position.
type Record struct {
	// Bytes holds at least the structure's record length. What a longer line has
	// past that is kept, for the structures that describe it.
	Bytes   []byte
	Number  int // from 1, in file order
	deleted bool
	empty   bool
	shape   *shape // nil for most
}

// shape is what sets a record apart from a plain run of bytes.
type shape struct {
	buffer  []byte // holds Bytes, if the file does not have them so
	offsets []int  // of each position in Bytes, if positions count characters
	absent  []span // occurrences that the record's counters leave out
	misfit  error
}

func (r *Record) reshape() *shape {
	if r.shape == nil {
		r.shape = new(shape)
	}
	return r.shape
}

// Deleted reports whether the record has been removed from its file.
func (r *Record) Deleted() bool { return r.deleted }

// IsEmptyLine reports whether the record is a line with nothing but blanks.
func (r *Record) IsEmptyLine() bool { return r.empty }

// Misfit returns a reason to think that the structure does not fit the record, or nil.
// Records with the same reason give equal errors.
func (r *Record) Misfit() error {
	if r.shape == nil {
		return nil
	}
	return r.shape.misfit
}

func (r *Record) clone() *Record {
	c := &Record{Bytes: slices.Clone(r.Bytes), Number: r.Number}
	if r.shape != nil && len(r.shape.offsets)+len(r.shape.absent) > 0 {
		c.shape = &shape{offsets: slices.Clone(r.shape.offsets), absent: slices.Clone(r.shape.absent)}
	}
	return c
}

// Stored returns the bytes of an occurrence of the field, or nil if the record does not have it.
func (f *Field) Stored(r *Record, occurrence int) []byte {
	return r.At(f.Offset(occurrence), f.Length)
}

// Offset returns where an occurrence of the field starts, from 0.
func (f *Field) Offset(occurrence int) int { return f.Position - 1 + (occurrence-1)*f.Length }

// At is [Field.Stored] for a field's Offset and Length.
func (r *Record) At(offset, length int) []byte {
	if r.shape != nil {
		return r.shapedAt(offset, length)
	}
	return r.Bytes[offset:][:length]
}

func (r *Record) shapedAt(offset, length int) []byte {
	if r.shape.lacks(offset) {
		return nil
	}
	if offsets := r.shape.offsets; offset+length < len(offsets) {
		return r.Bytes[offsets[offset]:offsets[offset+length]]
	}
	return r.Bytes[offset:][:length]
}

func (s *shape) lacks(offset int) bool {
	return slices.ContainsFunc(s.absent, func(gap span) bool { return gap.start <= offset && offset < gap.end })
}

var errLonger = errors.New("it is longer than the layout, and what is past the end is left out; check that the layout is this file's")

// Record sets r to record i of the block, from 0, unless the structure's condition leaves it out.
// It is good until the block or r is used again.
func (b *Block) Record(i int, r *Record) (kept bool, err error) {
	s := b.structure
	stored := b.data[b.records[i].start:b.records[i].end]
	r.Bytes, r.Number = stored, b.first+i
	r.empty = s.Form == Lines && allAre(stored, s.space)
	if old := r.shape; old != nil {
		*old = shape{buffer: old.buffer[:0], offsets: old.offsets[:0], absent: old.absent[:0]}
	}
	if len(stored) < s.RecordLength {
		shape := r.reshape()
		shape.buffer = append(append(shape.buffer, stored...), s.blank[len(stored):]...)
		r.Bytes = shape.buffer
	}
	b.counting.place(s, r, stored)
	if s.when != nil && !s.when.holds(r) {
		return false, nil
	}
	reached := len(stored)
	if len(s.slots) > 0 {
		if reached, err = s.leaveOutSlots(r, len(stored)); err != nil {
			return false, err
		}
	}
	if s.Form != Variable {
		return true, nil
	}
	if reached > s.RecordLength {
		r.reshape().misfit = errLonger
	}
	return true, s.checkReach(r, reached, len(stored))
}

// checkReach fails if a variable record ends before a field, or inside one other than a last text.
func (s *Structure) checkReach(r *Record, reached, size int) error {
	if reached >= s.RecordLength {
		return nil
	}
	for _, f := range s.Fields {
		if f.Last() <= reached || f.Filler || f.kind.padded && !f.Numeric && f.Position-1 == s.lastStart && s.lastStart <= reached {
			continue
		}
		for n := 1; n <= f.Occurs; n++ {
			if f.Position-1+n*f.Length > reached && f.Stored(r, n) != nil {
				return fmt.Errorf("%s: record %d: its descriptor word gives it %d bytes of data, which end before the field %s does; "+
					"if the file has records of several kinds, pick one with Layout and When", s.Dataset, r.Number, size, f.Label(n))
			}
		}
	}
	return nil
}

func allAre(b []byte, c byte) bool {
	for _, other := range b {
		if other != c {
			return false
		}
	}
	return true
}
