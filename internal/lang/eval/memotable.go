package eval

import (
	"math/bits"
	"slices"

	"github.com/v4lang/v4lang/internal/store/point"
)

// A memoKey is the points that the context has on the dimensions which are read.
type memoKey struct {
	hash    uint64
	width   int
	bits    [4]int64
	classes [4]uint32
}

func hashOf(key []int64) (hash uint64) {
	for _, part := range key {
		hi, lo := bits.Mul64(hash^uint64(part)^0x2d358dccaa6c78a5, 0x9e3779b97f4a7c15)
		hash = (hi ^ lo) * 0xd6e8feb86659fd93
	}
	return hash
}

// A memoTable has the results for keys of the same classes. Its entries lie in pages, so that it never copies them as it grows.
type memoTable struct {
	classes [4]uint32
	width   int
	slots   []int32 // by hash: the number of an entry, plus 1
	pages   []memoPage
	entries int
}

type memoPage struct {
	keys   []int64
	values []point.Point
}

const memoPageEntries = 1 << 9

// start is where the search for a hash begins. A memo's sample is chosen by the hash's top bits, so this takes others.
func (t *memoTable) start(hash uint64) int { return int(hash>>24) & (len(t.slots) - 1) }

func (t *memoTable) next(at int) int { return (at + 1) & (len(t.slots) - 1) }

func (t *memoTable) key(entry int) []int64 {
	return t.pages[entry/memoPageEntries].keys[entry%memoPageEntries*t.width:][:t.width]
}

// find returns the result for a key, or the zero Point.
func (t *memoTable) find(key *memoKey) point.Point {
	for at := t.start(key.hash); t.slots[at] != 0; at = t.next(at) {
		entry := int(t.slots[at]) - 1
		if slices.Equal(t.key(entry), key.bits[:t.width]) {
			return t.pages[entry/memoPageEntries].values[entry%memoPageEntries]
		}
	}
	return point.Point{}
}

func (t *memoTable) add(key *memoKey, value point.Point) {
	if t.entries%memoPageEntries == 0 {
		page := memoPage{make([]int64, 0, memoPageEntries*t.width), make([]point.Point, 0, memoPageEntries)}
		t.pages = append(t.pages, page)
	}
	page := &t.pages[len(t.pages)-1]
	page.keys = append(page.keys, key.bits[:t.width]...)
	page.values = append(page.values, value)
	t.entries++
	if 2*t.entries <= len(t.slots) {
		t.place(t.entries-1, key.hash)
		return
	}
	t.slots = make([]int32, 4*len(t.slots))
	for entry := range t.entries {
		t.place(entry, hashOf(t.key(entry)))
	}
}

func (t *memoTable) place(entry int, hash uint64) {
	at := t.start(hash)
	for t.slots[at] != 0 {
		at = t.next(at)
	}
	t.slots[at] = int32(entry + 1)
}
