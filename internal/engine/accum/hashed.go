package accum

import (
	"math/bits"

	"github.com/v4lang/v4lang/internal/sys/memory"
)

func mixed(hash uint64, v int64) uint64 {
	hi, lo := bits.Mul64(hash^uint64(v)^0x2d358dccaa6c78a5, 0x9e3779b97f4a7c15)
	return (hi ^ lo) * 0xd6e8feb86659fd93
}

func hashInto(hashes []uint64, keys []Values) {
	clear(hashes)
	for k := range keys {
		for i, v := range keys[k].Bits[:len(hashes)] {
			hashes[i] = mixed(hashes[i], v)
		}
	}
}

const idBits = 1<<32 - 1

func (g *Groups) hasRoom(more int) bool { return 2*(g.n+more) <= len(g.table) }

// reserve makes the table at most half full with that many more groups.
func (g *Groups) reserve(more int) {
	if g.hasRoom(more) {
		return
	}
	wanted := g.n + more
	old := g.table
	if old == nil {
		old = make([]uint64, g.n)
		hashInto(old, g.Keys)
		for id := range old {
			old[id] = old[id]&^idBits | uint64(id+1)
		}
	}
	g.table = memory.Zeros[uint64](max(1<<bits.Len(uint(2*wanted)), min(4*len(g.table), 1<<24)))
	shift, mask := g.shape()
	for _, entry := range old {
		at := entry >> shift
		if entry != 0 {
			for g.table[at] != 0 {
				at = (at + 1) & mask
			}
			g.table[at] = entry
		}
	}
}

// shape tells how a hash, or an entry, gives its first position in the table.
func (g *Groups) shape() (shift int, mask uint64) {
	mask = uint64(len(g.table) - 1)
	return bits.LeadingZeros64(mask) & 63, mask
}

func (g *Groups) assignHashed(keys []Values, ids []int32) {
	g.reserve(len(ids))
	g.work = grown(g.work, len(ids))
	hashes := g.work[:len(ids)]
	table := g.table
	known := g.n
	hashInto(hashes, keys)
	shift, mask := g.shape()
	if len(table) > cached/2 {
		for i, h := range hashes {
			ids[i] = int32(table[h>>shift]) // see cached
		}
	}
	// has reports whether a group has the row's key.
	has := func(id, row int) bool {
		holder := g.Keys
		if id >= known {
			holder, id = keys, int(g.fresh[id-known])
		}
		for k := range keys {
			if holder[k].At(id) != keys[k].At(row) {
				return false
			}
		}
		return true
	}
	for row, h := range hashes {
		at := h >> shift
		for table[at] != 0 && (table[at]^h > idBits || !has(int(table[at]&idBits)-1, row)) {
			at = (at + 1) & mask
		}
		if table[at] == 0 {
			table[at] = h&^idBits | uint64(g.start(row))
		}
		ids[row] = int32(table[at]) - 1
	}
}

func (g *Groups) findHashed(key []Cell) (id int, ok bool) {
	var h uint64
	for _, c := range key {
		h = mixed(h, c.Bits)
	}
	shift, mask := g.shape()
probing:
	for at := h >> shift; g.table[at] != 0; at = (at + 1) & mask {
		id = int(g.table[at]&idBits) - 1
		for k, c := range key {
			if g.Keys[k].At(id) != c {
				continue probing
			}
		}
		return id, true
	}
	return 0, false
}
