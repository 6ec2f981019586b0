package records

import (
	"math/bits"
	"slices"
)

// An Index finds a row by its key, which is one integer from each of some columns. It is safe for concurrent use.
//
// A key of one part whose values lie close together is a position in an array. Any other is hashed.
type Index struct {
	keys   [][]int64
	slots  []int32 // a row plus 1, or 0
	lowest int64   // the key of the first slot, if they are not hashed
	hashed bool
	shift  int
}

// A Duplicate is two rows with one key.
type Duplicate struct{ First, Second int }

// NewIndex indexes the rows that are not skipped. It stops at the first key that comes twice.
func NewIndex(keys [][]int64, skipped []bool) (*Index, *Duplicate) {
	ix := &Index{keys: keys, hashed: true}
	rows := len(skipped)
	size := 1 << bits.Len(uint(2*rows))
	ix.shift = 64 - bits.Len(uint(size-1))
	if len(keys) == 1 && rows > 0 {
		lowest, highest := slices.Min(keys[0]), slices.Max(keys[0])
		if span := uint64(highest - lowest); span < uint64(8*rows+1024) {
			ix.hashed = false
			ix.lowest = lowest
			size = int(span) + 1
		}
	}
	ix.slots = make([]int32, size)
	for row := range rows {
		if skipped[row] {
			continue
		}
		slot := &ix.slots[ix.place(keys, row)]
		if *slot != 0 {
			return nil, &Duplicate{int(*slot) - 1, row}
		}
		*slot = int32(row + 1)
	}
	return ix, nil
}

// place returns the slot that holds a key, or the free one where it belongs.
func (ix *Index) place(keys [][]int64, row int) uint64 {
	if !ix.hashed {
		return uint64(keys[0][row] - ix.lowest)
	}
	at := ix.start(keys, row)
	for ix.slots[at] != 0 && !ix.has(int(ix.slots[at])-1, keys, row) {
		at = (at + 1) & uint64(len(ix.slots)-1)
	}
	return at
}

func (ix *Index) start(keys [][]int64, row int) uint64 {
	var hash uint64
	for _, part := range keys {
		hash = (bits.RotateLeft64(hash, 31) ^ uint64(part[row])) * 0x9e3779b97f4a7c15
	}
	return hash >> ix.shift
}

func (ix *Index) has(own int, keys [][]int64, row int) bool {
	for k, part := range keys {
		if ix.keys[k][own] != part[row] {
			return false
		}
	}
	return true
}

// Find sets each of found to the row that has the key in the same place of keys, or to -1.
func (ix *Index) Find(keys [][]int64, found []int32) {
	if ix.hashed {
		// These loads do not wait for each other, so the loop below finds the slots in the processor's cache.
		for row := range found {
			found[row] = ix.slots[ix.start(keys, row)]
		}
	}
	for row := range found {
		found[row] = -1
		if at := ix.place(keys, row); at < uint64(len(ix.slots)) {
			found[row] = ix.slots[at] - 1
		}
	}
}
