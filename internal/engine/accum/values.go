package accum

import (
	"slices"

	"github.com/v4lang/v4lang/internal/sys/memory"
)

// A Cell is a value of any kind in twelve bytes. Tag tells the kind, and its meaning is the caller's.
type Cell struct {
	Bits int64
	Tag  uint32
}

// Values is a series of cells. While all have one tag, Tags is nil.
type Values struct {
	Bits []int64
	Tag  uint32
	Tags []uint32
	// If Bounded, the Bits of this series, and probably of those that follow it, lie from Lo to Hi.
	Bounded bool
	Lo, Hi  int64
}

// Len is the number of cells.
func (v *Values) Len() int { return len(v.Bits) }

// At returns cell i.
func (v *Values) At(i int) Cell {
	if v.Tags != nil {
		return Cell{v.Bits[i], v.Tags[i]}
	}
	return Cell{v.Bits[i], v.Tag}
}

// Append adds a cell.
func (v *Values) Append(c Cell) {
	if len(v.Bits) == 0 {
		v.Tag, v.Tags = c.Tag, nil
	}
	v.Bits = appended(v.Bits, c.Bits)
	if v.Tags != nil {
		v.Tags = appended(v.Tags, c.Tag)
	} else if c.Tag != v.Tag {
		v.Set(len(v.Bits)-1, c)
	}
}

// AppendRows adds some of another series' cells.
func (v *Values) AppendRows(from Values, rows []int32) {
	if len(v.Bits) == 0 {
		v.Tag, v.Tags = from.Tag, nil
	}
	if from.Tags != nil || v.Tags != nil || from.Tag != v.Tag {
		for _, row := range rows {
			v.Append(from.At(int(row)))
		}
		return
	}
	old := len(v.Bits)
	v.Bits = grown(v.Bits, old+len(rows))
	for i, row := range rows {
		v.Bits[old+i] = from.Bits[row]
	}
}

// Set changes cell i.
func (v *Values) Set(i int, c Cell) {
	v.Bits[i] = c.Bits
	if v.Tags == nil && c.Tag != v.Tag {
		v.Tags = make([]uint32, len(v.Bits), cap(v.Bits))
		for j := range v.Tags {
			v.Tags[j] = v.Tag
		}
	}
	if v.Tags != nil {
		v.Tags[i] = c.Tag
	}
}

// Kinds appends each distinct tag among the cells.
func (v *Values) Kinds(kinds []uint32) []uint32 {
	if v.Tags == nil {
		return append(kinds, v.Tag)
	}
	var met [64]uint64 // a tag plus 1, by its low bits; this test is predictable where comparing with each kind is not
	for _, tag := range v.Tags {
		if last := &met[tag%64]; *last != uint64(tag)+1 {
			*last = uint64(tag) + 1
			if !slices.Contains(kinds, tag) {
				kinds = append(kinds, tag)
			}
		}
	}
	return kinds
}

// Slice returns the cells from one position up to another.
func (v *Values) Slice(from, to int) Values {
	part := *v
	part.Bits = v.Bits[from:to]
	if v.Tags != nil {
		part.Tags = v.Tags[from:to]
	}
	return part
}

// Reset empties the series, and keeps its memory.
func (v *Values) Reset() { v.Bits, v.Tags = v.Bits[:0], nil }

// grown returns s with at least n elements. Its capacity grows fourfold, as copying and collecting
// cost more than the pages that are never touched.
func grown[T any](s []T, n int) []T {
	if n > cap(s) {
		size := max(n, min(4*cap(s), cap(s)+1<<24), 16)
		memory.Need[T](size)
		larger := make([]T, 0, size)
		memory.WantHugePages(larger)
		s = append(larger, s...)
	}
	return s[:max(n, len(s))]
}

func appended[T any](s []T, v T) []T {
	s = grown(s, len(s)+1)
	s[len(s)-1] = v
	return s
}

// AppendAll adds all of another series' cells.
func (v *Values) AppendAll(from Values) {
	if len(v.Bits) == 0 {
		v.Tag, v.Tags = from.Tag, nil
	}
	if from.Tags != nil || v.Tags != nil || from.Tag != v.Tag {
		for i := range from.Bits {
			v.Append(from.At(i))
		}
		return
	}
	old := len(v.Bits)
	v.Bits = grown(v.Bits, old+len(from.Bits))
	copy(v.Bits[old:], from.Bits)
}

// Grown returns s with at least n elements, of which the new ones are zero.
func Grown[T any](s []T, n int) []T { return grown(s, n) }
