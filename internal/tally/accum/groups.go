package accum

import (
	"math/bits"
	"slices"
)

// maxDense is the most combinations of keys that are told apart by position in an array, without hashing.
const maxDense = 1 << 24

// Groups numbers distinct keys in order of first appearance. A key is one cell from each of a
// fixed number of series. The zero Groups is empty.
type Groups struct {
	Keys []Values // for each part of the key, its cell in each group
	// Rows, if set, is about how many rows will come. No array much longer than that is made.
	Rows int

	n      int
	fresh  []int32
	hashed bool

	axes  []axis   // while keys are dense
	slots []int32  // by position in the box that the axes span: a group's number plus 1
	table []uint64 // otherwise: the high half of a key's hash above its group's number plus 1
	work  []uint64
}

// An axis is the range of one part of the key.
type axis struct {
	tag  uint32
	lo   int64
	span uint64
}

// Len is the number of groups.
func (g *Groups) Len() int { return g.n }

// Assign sets ids to the groups of the rows, and returns the rows that started new ones.
// The result is good until the next call.
func (g *Groups) Assign(keys []Values, ids []int32) (fresh []int32) {
	if g.fresh = g.fresh[:0]; len(ids) == 0 {
		return nil
	}
	if g.Keys == nil {
		g.Keys = make([]Values, len(keys))
	}
	if len(keys) == 0 {
		if clear(ids); g.n == 0 {
			g.add(nil, 0)
		}
		return g.fresh
	}
	g.work = grown(g.work, len(ids))
	for !g.hashed && !g.assignDense(keys, ids) {
		g.reshape(keys)
	}
	if g.hashed {
		g.assignHashed(keys, ids)
	}
	return g.fresh
}

func (g *Groups) add(keys []Values, row int) int32 {
	for k := range keys {
		g.Keys[k].Append(keys[k].At(row))
	}
	g.n++
	g.fresh = append(g.fresh, int32(row))
	return int32(g.n)
}

// assignDense reports false at a key outside the box. The rows before it may have been assigned.
func (g *Groups) assignDense(keys []Values, ids []int32) bool {
	if g.axes == nil {
		return false
	}
	for k, a := range g.axes {
		if keys[k].Tags != nil || keys[k].Tag != a.tag {
			return false
		}
	}
	slots, lo, places := g.slots, g.axes[0].lo, keys[0].Bits[:len(ids)]
	if len(keys) > 1 {
		if lo, places = 0, signed(g.work[:len(ids)]); !g.place(keys, g.work[:len(ids)]) {
			return false
		}
	}
	for i, v := range places {
		at := uint64(v - lo)
		if at >= uint64(len(slots)) {
			return false
		}
		id := slots[at]
		if id == 0 {
			id = g.add(keys, i)
			slots[at] = id
		}
		ids[i] = id - 1
	}
	return true
}

// place works out each key's position in the box.
func (g *Groups) place(keys []Values, places []uint64) bool {
	clear(places)
	for k, a := range g.axes {
		for i, v := range keys[k].Bits[:len(places)] {
			offset := uint64(v - a.lo)
			if offset >= a.span {
				return false
			}
			places[i] = places[i]*a.span + offset
		}
	}
	return true
}

// reshape makes the box large enough for the keys, or gives it up for a hash table.
func (g *Groups) reshape(keys []Values) {
	limit := uint64(min(max(4*max(g.Rows, g.n), 1<<12), maxDense))
	axes, size := make([]axis, len(keys)), uint64(1)
	for k, v := range keys {
		lo, hi := v.Lo, v.Hi
		if !v.Bounded {
			lo, hi = slices.Min(v.Bits), slices.Max(v.Bits)
		}
		a, ok := axis{tag: v.Tag, lo: lo, span: uint64(hi-lo) + 1}, v.Tags == nil && uint64(hi-lo) < limit && lo > -1<<62 && hi < 1<<62
		if ok && g.axes != nil {
			a, ok = g.axes[k].joined(a, limit)
		}
		if size *= a.span; !ok || size > limit {
			g.hashed, g.axes, g.slots = true, nil, nil
			return
		}
		axes[k] = a
	}
	g.axes, g.slots = axes, make([]int32, size)
	places := make([]uint64, g.n)
	g.place(g.Keys, places)
	for id, at := range places {
		g.slots[at] = int32(id + 1)
	}
}

// joined covers both axes, with room to spare on a side that had to move.
func (a axis) joined(b axis, limit uint64) (axis, bool) {
	lo, end := min(a.lo, b.lo), max(a.lo+int64(a.span), b.lo+int64(b.span))
	if uint64(end-lo) > limit {
		return a, false
	}
	spare := min((end-lo)/4, (int64(limit)-(end-lo))/2)
	if end > a.lo+int64(a.span) {
		end += spare
	}
	if lo < a.lo {
		lo -= spare
	}
	return axis{a.tag, lo, uint64(end - lo)}, a.tag == b.tag
}

func hashInto(hashes []uint64, keys []Values) {
	clear(hashes)
	for k := range keys {
		for i, v := range keys[k].Bits[:len(hashes)] {
			hi, lo := bits.Mul64(hashes[i]^uint64(v)^0x2d358dccaa6c78a5, 0x9e3779b97f4a7c15)
			hashes[i] = (hi ^ lo) * 0xd6e8feb86659fd93
		}
	}
}

const idBits = 1<<32 - 1

// reserve makes the table at most half full with that many more groups.
func (g *Groups) reserve(more int) {
	if 2*(g.n+more) <= len(g.table) {
		return
	}
	old := g.table
	if old == nil {
		old = make([]uint64, g.n)
		hashInto(old, g.Keys)
		for id := range old {
			old[id] = old[id]&^idBits | uint64(id+1)
		}
	}
	g.table = make([]uint64, max(1<<bits.Len(uint(2*(g.n+more))), min(4*len(g.table), 1<<26)))
	shift, mask := g.shape()
	for _, entry := range old {
		if at := entry >> shift; entry != 0 {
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
	hashes, table := g.work[:len(ids)], g.table
	hashInto(hashes, keys)
	shift, mask := g.shape()
	if len(table) > 1<<15 {
		// These loads do not wait for each other, so the table's cache misses overlap.
		for i, h := range hashes {
			ids[i] = int32(table[h>>shift])
		}
	}
	for i, h := range hashes {
		at := h >> shift
		for table[at] != 0 && (table[at]^h > idBits || !g.has(int(table[at]&idBits)-1, keys, i)) {
			at = (at + 1) & mask
		}
		if table[at] == 0 {
			table[at] = h&^idBits | uint64(g.add(keys, i))
		}
		ids[i] = int32(table[at]) - 1
	}
}

func (g *Groups) has(id int, keys []Values, row int) bool {
	for k := range keys {
		if g.Keys[k].At(id) != keys[k].At(row) {
			return false
		}
	}
	return true
}

// Find returns the group of a key.
func (g *Groups) Find(key []Cell) (id int, ok bool) {
	if g.n == 0 || len(key) == 0 {
		return 0, g.n > 0
	}
	keys, place := make([]Values, len(key)), make([]uint64, 1)
	for k, c := range key {
		keys[k].Append(c)
	}
	if !g.hashed {
		if !g.place(keys, place) {
			return 0, false
		}
		id = int(g.slots[place[0]]) - 1
		return id, id >= 0 && g.has(id, keys, 0)
	}
	hashInto(place, keys)
	shift, mask := g.shape()
	for at := place[0] >> shift; g.table[at] != 0; at = (at + 1) & mask {
		if id := int(g.table[at]&idBits) - 1; g.has(id, keys, 0) {
			return id, true
		}
	}
	return 0, false
}

// Absorb adds the keys of other, which saw later rows, and returns what each of its groups has become.
func (g *Groups) Absorb(other *Groups) (ids []int32) {
	const batch = 1024
	ids = make([]int32, other.n)
	keys := make([]Values, len(other.Keys))
	g.Rows += max(other.Rows, other.n)
	for from := 0; from < other.n; from += batch {
		to := min(from+batch, other.n)
		for k := range keys {
			if keys[k] = other.Keys[k].Slice(from, to); other.axes != nil {
				a := other.axes[k]
				keys[k].Bounded, keys[k].Lo, keys[k].Hi = true, a.lo, a.lo+int64(a.span)-1
			}
		}
		g.Assign(keys, ids[from:to])
	}
	return ids
}
