package records

import (
	"math"
	"math/bits"
	"slices"

	"github.com/v4lang/v4lang/internal/store/column"
	"github.com/v4lang/v4lang/internal/sys/memory"
)

// An Index finds a row by its key, which is one integer from each of some columns. It is safe for concurrent use.
//
// It has one of three forms. A key of one part whose values lie close together is a position in an array. A key that fits
// one word together with its row is hashed, and found with one look at memory. Any other is hashed, and compared with the columns.
type Index struct {
	keys  [][]int64
	parts []keyPart

	rows    []int32  // by position: a row plus 1, or 0
	slots   []uint64 // by hash: a key's code above its row plus 1, or 0
	rowBits int
	exact   bool // the code of a key is its parts side by side, and not only their hash
}

// A keyPart is the range of one column's values.
type keyPart struct {
	least int64
	span  uint64
}

func (p keyPart) isDense(rows int) bool { return p.span < uint64(8*rows+1024) }

// A Duplicate is two rows with one key.
type Duplicate struct{ First, Second int }

// NewIndex indexes the rows that are not skipped. It stops at the first key that comes twice.
func NewIndex(keys [][]int64, skipped []bool) (*Index, *Duplicate) {
	count := len(skipped)
	ix := &Index{keys: keys, parts: make([]keyPart, len(keys)), rowBits: bits.Len(uint(count))}
	width := ix.rowBits
	for k := 0; k < len(keys) && count > 0; k++ {
		least, greatest := column.Extremes(keys[k])
		ix.parts[k] = keyPart{least, uint64(greatest - least)}
		width += bits.Len64(ix.parts[k].span)
	}
	ix.exact = width < 64
	if len(keys) == 1 && ix.parts[0].isDense(count) {
		return ix, ix.fillRows(skipped)
	}
	return ix, ix.fillSlots(skipped)
}

// NewLine indexes a column of Inline points in the first form, with no copy of it.
// It returns nil if the values lie far apart, or if one is missing, cannot be read or comes twice.
func NewLine(keys *column.Column) *Index {
	room := make([]int64, column.ChunkRows)
	least, greatest := int64(math.MaxInt64), int64(math.MinInt64)
	for _, chunk := range keys.Chunks() {
		if slices.Contains(chunk.Classes, nil) || chunk.Ready() != nil {
			return nil
		}
		lo, hi := column.Extremes(chunk.Unpack(room[:chunk.Rows], 0))
		least = min(least, lo)
		greatest = max(greatest, hi)
	}
	part := keyPart{least, uint64(greatest - least)}
	if keys.Len() == 0 || !part.isDense(keys.Len()) {
		return nil
	}
	line := memory.Zeros[int32](int(part.span) + 1)
	var row int32
	for _, chunk := range keys.Chunks() {
		for _, key := range chunk.Unpack(room[:chunk.Rows], 0) {
			if line[key-least] != 0 {
				return nil
			}
			row++
			line[key-least] = row
		}
	}
	return &Index{parts: []keyPart{part}, rows: line}
}

// Line returns the array of an index of the first form, and the key of its first place. Each place has a row plus 1, or 0.
func (ix *Index) Line() (least int64, rows []int32) { return ix.parts[0].least, ix.rows }

func (ix *Index) fillRows(skipped []bool) *Duplicate {
	ix.rows = memory.Zeros[int32](int(ix.parts[0].span) + 1)
	for row, key := range ix.keys[0] {
		if skipped[row] {
			continue
		}
		slot := &ix.rows[key-ix.parts[0].least]
		if *slot != 0 {
			return &Duplicate{int(*slot) - 1, row}
		}
		*slot = int32(row + 1)
	}
	return nil
}

func (ix *Index) fillSlots(skipped []bool) *Duplicate {
	ix.slots = memory.Zeros[uint64](2 << bits.Len(uint(len(skipped)*3/4)))
	for row := range skipped {
		if skipped[row] {
			continue
		}
		code := ix.code(ix.keys, row)
		at := ix.place(code, ix.keys, row)
		if ix.slots[at] != 0 {
			return &Duplicate{int(ix.rowAt(at)), row}
		}
		ix.slots[at] = code<<ix.rowBits | uint64(row+1)
	}
	return nil
}

const (
	multiplier = 0x9e3779b97f4a7c15
	outOfRange = 1<<64 - 1 // the code of a key that no row can have
)

// code sums up a key in the bits that a slot has above its row.
func (ix *Index) code(keys [][]int64, row int) (code uint64) {
	for k, part := range ix.parts {
		offset := uint64(keys[k][row] - part.least)
		switch {
		case offset > part.span:
			return outOfRange
		case ix.exact:
			code = code*(part.span+1) + offset
		default:
			code = (bits.RotateLeft64(code, 31) ^ offset) * multiplier
		}
	}
	if !ix.exact {
		code >>= ix.rowBits + 1
	}
	return code
}

func (ix *Index) start(code uint64) uint64 {
	hi, lo := bits.Mul64(code, multiplier)
	return (hi ^ lo) * multiplier >> (bits.LeadingZeros64(uint64(len(ix.slots)-1)) & 63)
}

// place returns the slot that holds a key, or the free one where it belongs.
func (ix *Index) place(code uint64, keys [][]int64, row int) uint64 {
	at := ix.start(code)
	for ix.slots[at] != 0 && (ix.slots[at]>>ix.rowBits != code || !ix.exact && !ix.has(ix.rowAt(at), keys, row)) {
		at = (at + 1) & uint64(len(ix.slots)-1)
	}
	return at
}

func (ix *Index) rowAt(at uint64) int32 { return int32(ix.slots[at]&(1<<ix.rowBits-1)) - 1 }

func (ix *Index) has(own int32, keys [][]int64, row int) bool {
	for k, part := range keys {
		if ix.keys[k][own] != part[row] {
			return false
		}
	}
	return true
}

// Find sets each of found to the row that has the key in the same place of keys, or to -1.
func (ix *Index) Find(keys [][]int64, found []int32) {
	if ix.rows != nil {
		least, rows := ix.parts[0].least, ix.rows
		for i, key := range keys[0][:len(found)] {
			found[i] = -1
			if at := uint64(key - least); at < uint64(len(rows)) {
				found[i] = rows[at] - 1
			}
		}
		return
	}
	var codes [256]uint64
	for first := 0; first < len(found); first += len(codes) {
		some := found[first:min(first+len(codes), len(found))]
		for i := range some {
			codes[i] = ix.code(keys, first+i)
		}
		// These loads do not wait for each other, so the loop after them finds the slots in the processor's cache.
		for i := range some {
			some[i] = int32(ix.slots[ix.start(codes[i])])
		}
		for i := range some {
			some[i] = ix.rowAt(ix.place(codes[i], keys, first+i))
		}
	}
}
