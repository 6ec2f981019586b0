package source

import (
	"math"
	"slices"

	"github.com/v4lang/v4lang/internal/store/column"
)

// packed is a vector put away in little room until its column's type is known. The zero packed is
// all empty.
type packed struct {
	filled   bool
	tag      Tag // of every cell, if tags is nil
	tags     []Tag
	set      *wordSet
	min, max int64
	// The values less min are in the narrowest of these that holds them.
	w8  []uint8
	w16 []uint16
	w32 []uint32
	w64 []int64 // as they are
}

func pack(v *Vector, set *wordSet) packed {
	if len(v.Tags) == 0 {
		return packed{}
	}
	p := packed{filled: true, tag: v.Tags[0], set: set}
	if string(v.Tags[1:]) != string(v.Tags[:len(v.Tags)-1]) {
		p.tags = slices.Clone(v.Tags)
	} else if p.tag == TagEmpty {
		return packed{}
	}
	p.min, p.max = column.Extremes(v.Values)
	switch span := uint64(p.max - p.min); {
	case span <= math.MaxUint8:
		p.w8 = narrow[uint8](v.Values, p.min)
	case span <= math.MaxUint16:
		p.w16 = narrow[uint16](v.Values, p.min)
	case span <= math.MaxUint32:
		p.w32 = narrow[uint32](v.Values, p.min)
	default:
		p.w64 = slices.Clone(v.Values)
	}
	return p
}

// unpack fills v with the first rows cells.
func (p *packed) unpack(rows int, v *Vector) {
	v.Values = resize(v.Values, rows)
	v.Tags = resize(v.Tags, rows)
	v.Words = Words{}
	switch {
	case !p.filled:
		clear(v.Values)
		fill(v.Tags, TagEmpty)
		return
	case p.w8 != nil:
		column.Widen(v.Values, p.w8[:rows], p.min)
	case p.w16 != nil:
		column.Widen(v.Values, p.w16[:rows], p.min)
	case p.w32 != nil:
		column.Widen(v.Values, p.w32[:rows], p.min)
	default:
		copy(v.Values, p.w64)
	}
	v.Words = p.set.words()
	if p.tags == nil {
		fill(v.Tags, p.tag)
	} else {
		copy(v.Tags, p.tags)
	}
}

// all reports whether every cell has the tag.
func (p *packed) all(tag Tag) bool { return p.filled && p.tags == nil && p.tag == tag }

func narrow[T uint8 | uint16 | uint32](values []int64, base int64) []T {
	out := make([]T, len(values))
	column.Narrow(out, values, base)
	return out
}

func resize[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }

func fill[T any](s []T, value T) {
	if len(s) == 0 {
		return
	}
	s[0] = value
	for done := 1; done < len(s); done *= 2 {
		copy(s[done:], s[:done])
	}
}
