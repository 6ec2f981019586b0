package vector

import (
	"slices"
	"unsafe"

	"github.com/v4lang/v4lang/internal/engine/accum"
)

// Batch is the most rows that are evaluated together: few enough for their vectors to stay in the fastest caches.
const Batch = 1024

// mask keeps a row's number inside a batch, which spares the kernels their bounds checks.
const mask = Batch - 1

// failed is the tag of a row whose evaluation failed.
const failed = 0

// A vec is a node's value for the rows that it was asked for. The other rows hold rubbish.
//
// Each row is a cell, as a [Pool] makes them: 64 bits, and a tag that is the ID of the point's class, or failed.
// Read a row's tag with tagAt, unless mixed is known to be false.
type vec struct {
	bits    *[Batch]int64
	tag     uint32         // of every row, unless mixed
	mixed   bool           // the rows have tags of their own
	tags    *[Batch]uint32 // those tags; out of date unless mixed
	bounded bool           // lo and hi are known. No value lies outside them, but none need reach them
	lo, hi  int64

	own    *[Batch]int64 // the vec's own room, to which reset points bits
	marked bool          // some rows have been given a tag since reset, so another tag makes the vec mixed
}

// reset readies the vec to be written.
func (v *vec) reset() *vec {
	if v.own == nil {
		v.own = new([Batch]int64)
	}
	v.bits = v.own
	v.tag = failed
	v.mixed = false
	v.marked = false
	v.bounded = false
	return v
}

func (v *vec) reals() *[Batch]float64 { return (*[Batch]float64)(unsafe.Pointer(v.bits)) }

func (v *vec) tagAt(row uint16) uint32 {
	if v.mixed {
		return v.tags[row&mask]
	}
	return v.tag
}

func (v *vec) at(row uint16) accum.Cell { return accum.Cell{Bits: v.bits[row&mask], Tag: v.tagAt(row)} }

// set stores one row's cell, in a vec whose tag is that of the rows that have no other.
func (v *vec) set(row uint16, cell accum.Cell) {
	v.bits[row&mask] = cell.Bits
	if v.mixed || cell.Tag != v.tag {
		v.mix()
		v.tags[row&mask] = cell.Tag
	}
}

// mix gives each row a tag of its own.
func (v *vec) mix() {
	if v.mixed {
		return
	}
	tags := v.ownTags()
	for i := range tags {
		tags[i] = v.tag
	}
}

// ownTags is mix for a caller that is about to set the tags of all the rows.
func (v *vec) ownTags() *[Batch]uint32 {
	if v.tags == nil {
		v.tags = new([Batch]uint32)
	}
	v.mixed, v.marked = true, true
	return v.tags
}

// copy takes all the rows of a mixed vec.
func (v *vec) copy(from *vec) { *v.bits, *v.ownTags() = *from.bits, *from.tags }

// mark gives rows their tag.
func (v *vec) mark(rows []uint16, tag uint32) {
	if len(rows) == 0 {
		return
	}
	if !v.marked || !v.mixed && tag == v.tag {
		v.tag, v.marked = tag, true
		return
	}
	v.mix()
	for _, row := range rows {
		v.tags[row&mask] = tag
	}
}

// take copies rows from another vec.
func (v *vec) take(from *vec, rows []uint16) {
	to, bits := v.bits, from.bits
	for _, row := range rows {
		to[row&mask] = bits[row&mask]
	}
	if !from.mixed {
		v.mark(rows, from.tag)
		return
	}
	v.mix()
	for _, row := range rows {
		v.tags[row&mask] = from.tags[row&mask]
	}
}

// A Selection is room for a list of rows, in rising order.
type Selection [Batch]uint16

// Without returns the rows that are not among others. rows may lie in s.
func (s *Selection) Without(rows, others []uint16) []uint16 {
	var member [Batch]bool
	for _, row := range others {
		member[row&mask] = true
	}
	n := 0
	for _, row := range rows {
		s[n&mask] = row
		if !member[row&mask] {
			n++
		}
	}
	return s[:n]
}

// partition lists the rows where values is want, and the others. rows may lie in no.
func partition[T comparable](values *[Batch]T, want T, rows []uint16, yes, no *Selection) (with, without []uint16) {
	y, n := 0, 0
	for _, row := range rows {
		yes[y&mask], no[n&mask] = row, row
		hit := 0
		if values[row&mask] == want {
			hit = 1
		}
		y, n = y+hit, n+1-hit
	}
	return yes[:y], no[:n]
}

// split calls f for each set of rows on which none of the vecs changes its tag.
func (w *Worker) split(vecs []*vec, rows []uint16, f func(rows []uint16)) {
	for len(vecs) > 0 && !vecs[0].mixed {
		vecs = vecs[1:]
	}
	if len(rows) == 0 {
		return
	} else if len(vecs) == 0 {
		f(rows)
		return
	}
	same, rest := w.borrow(), w.borrow()
	for tags := vecs[0].tags; len(rows) > 0; {
		var part []uint16
		part, rows = partition(tags, tags[rows[0]&mask], rows, same, rest)
		w.split(vecs[1:], part, f)
	}
	w.giveBack(2)
}

// dense is room for a vec's rows without gaps.
type dense struct {
	bits *[Batch]int64
	tags *[Batch]uint32
}

// of returns the rows of v as a series, in place if they are a batch's first.
func (d *dense) of(v *vec, rows []uint16) accum.Values {
	n := len(rows)
	out := accum.Values{Bits: v.bits[:n], Tag: v.tagAt(rows[0]), Bounded: v.bounded, Lo: v.lo, Hi: v.hi}
	if int(rows[n-1]) != n-1 {
		if d.bits == nil {
			d.bits = new([Batch]int64)
		}
		out.Bits = d.bits[:n]
		for i, row := range rows {
			out.Bits[i] = v.bits[row&mask]
		}
	}
	if v.mixed && int(rows[n-1]) == n-1 {
		if slices.ContainsFunc(v.tags[:n], func(tag uint32) bool { return tag != out.Tag }) {
			out.Tags = v.tags[:n]
		}
	} else if v.mixed {
		if d.tags == nil {
			d.tags = new([Batch]uint32)
		}
		var differs uint32
		for i, row := range rows {
			d.tags[i&mask] = v.tags[row&mask]
			differs |= d.tags[i&mask] ^ out.Tag
		}
		if differs != 0 {
			out.Tags = d.tags[:n]
		}
	}
	return out
}
