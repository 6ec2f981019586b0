package accum

import "slices"

// Groups numbers distinct keys in order of first appearance. A key is one cell from each of a
// fixed number of series. The zero Groups is empty.
//
// While it can, it finds a key's group by position in an array: see dense.go. Otherwise it has a hash table.
type Groups struct {
	Keys []Values // for each part of the key, its cell in each group
	// Rows, if set, is about how many rows will come. No array much longer than that is made.
	Rows int

	n      int
	fresh  []int32
	hashed bool

	slots []int32 // by position: a group's number plus 1
	line  line    // where the key has one part
	axes  []axis  // where it has several

	table []uint64 // the high half of a key's hash above its group's number plus 1
	work  []uint64
	sieve []uint64 // see ExpectMisses: a bit is set for each key's hash
}

// Len is the number of groups.
func (g *Groups) Len() int { return g.n }

// Assign sets ids to the groups of the rows, and returns the rows that started new ones.
// The result is good until the next call.
func (g *Groups) Assign(keys []Values, ids []int32) (fresh []int32) {
	g.fresh = g.fresh[:0]
	if len(ids) == 0 {
		return nil
	}
	if g.Keys == nil {
		g.Keys = make([]Values, len(keys))
	}
	if g.hashed && len(keys) == 1 && !g.hasRoom(len(ids)) {
		g.unhash()
	}
	switch {
	case len(keys) == 0:
		clear(ids)
		if g.n == 0 {
			g.start(0)
		}
	case g.hashed:
	case len(keys) == 1:
		g.hashed = !g.assignLine(keys[0], ids)
	default:
		g.hashed = !g.assignBox(keys, ids)
	}
	if g.hashed {
		g.slots, g.axes = nil, nil
		g.assignHashed(keys, ids)
	}
	for k := range keys {
		g.Keys[k].AppendRows(keys[k], g.fresh)
	}
	return g.fresh
}

// Reserve makes room for the keys of n groups, so that they are not copied as they come.
func (g *Groups) Reserve(n int) {
	for k := range g.Keys {
		g.Keys[k].Reserve(n)
	}
}

// start makes a row the first of a new group, and returns the group's number plus 1. Its key is copied when the batch ends.
func (g *Groups) start(row int) int32 {
	g.n++
	g.fresh = append(g.fresh, int32(row))
	return int32(g.n)
}

// Find returns the group of a key.
func (g *Groups) Find(key []Cell) (id int, ok bool) {
	switch {
	case g.n == 0 || len(key) == 0:
		return 0, g.n > 0
	case g.hashed:
		return g.findHashed(key)
	}
	return g.findDense(key)
}

// Absorb adds the keys of other, which saw later rows, and returns what each of its groups has become.
func (g *Groups) Absorb(other *Groups) (ids []int32) {
	const batch = 1024
	ids = grown[int32](nil, other.n)
	keys := make([]Values, len(other.Keys))
	g.Rows += max(other.Rows, other.n)
	for from := 0; from < other.n; from += batch {
		to := min(from+batch, other.n)
		for k := range keys {
			keys[k] = other.Keys[k].Slice(from, to)
		}
		g.Assign(keys, ids[from:to])
	}
	return ids
}

// Clone returns a copy that changes apart from g.
func (g *Groups) Clone() Groups {
	c := Groups{Rows: g.Rows, n: g.n, hashed: g.hashed, line: g.line, slots: slices.Clone(g.slots), table: slices.Clone(g.table)}
	for _, v := range g.Keys {
		c.Keys = append(c.Keys, Values{Bits: slices.Clone(v.Bits), Tag: v.Tag, Tags: slices.Clone(v.Tags)})
	}
	for _, a := range g.axes {
		c.axes = append(c.axes, axis{seen: a.seen.Clone(), room: a.room})
	}
	return c
}
