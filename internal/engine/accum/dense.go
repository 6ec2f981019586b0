package accum

import (
	"slices"

	"github.com/v4lang/v4lang/internal/sys/memory"
)

// maxDense is the most combinations of keys that are told apart by position in an array, without hashing.
const maxDense = 1 << 25

func (g *Groups) denseLimit() int { return min(max(4*max(g.Rows, g.n), 1<<12), maxDense) }

// A line gives a key of one part its position: its distance from lo.
type line struct {
	tag uint32
	lo  int64
}

// assignLine reports false, having assigned nothing, if the keys lie too far apart.
func (g *Groups) assignLine(key Values, ids []int32) bool {
	key.Bits = key.Bits[:len(ids)]
	if key.Tags != nil || g.n > 0 && key.Tag != g.line.tag {
		return false
	}
	known := lookUp(ids, key.Bits, g.slots, g.line.lo)
	if known < len(ids) && !g.cover(key) {
		return false
	}
	assignFrom(g, known, ids, key.Bits, g.line.lo)
	return true
}

// lookUp sets ids from the slots, up to the first position that has no group, and returns how many it set.
//
//go:noinline
func lookUp[T int32 | int64](ids []int32, positions []T, slots []int32, lo T) int {
	ids = ids[:len(positions)]
	for i, position := range positions {
		at := uint64(position - lo)
		if at >= uint64(len(slots)) || slots[at] == 0 {
			return i
		}
		ids[i] = slots[at] - 1
	}
	return len(positions)
}

// assignFrom assigns the rows from one on, all of whose positions have slots.
func assignFrom[T int32 | int64](g *Groups, row int, ids []int32, positions []T, lo T) {
	slots := g.slots
	if len(slots) > cached {
		for i := row; i < len(ids); i++ {
			ids[i] = slots[positions[i]-lo] // see cached
		}
	}
	for ; row < len(ids); row++ {
		slot := &slots[positions[row]-lo]
		if *slot == 0 {
			*slot = g.start(row)
		}
		ids[row] = *slot - 1
	}
}

// cached is about how many entries of a table stay in the processor's caches. Before a loop that branches on
// those of a larger one, a loop that only loads them lets their cache misses overlap.
const cached = 1 << 17

// cover makes the line long enough for the key's values, with room to spare on a side that had to move.
func (g *Groups) cover(key Values) bool {
	lo, hi := key.Lo, key.Hi
	if !key.Bounded {
		lo, hi = slices.Min(key.Bits), slices.Max(key.Bits)
	}
	oldLo, oldHi := g.line.lo, g.line.lo+int64(len(g.slots))-1
	if g.slots == nil {
		oldLo, oldHi = lo, hi
	} else if lo >= oldLo && hi <= oldHi {
		return true
	}
	lo, hi = min(lo, oldLo), max(hi, oldHi)
	limit := int64(g.denseLimit())
	if lo < -1<<61 || hi > 1<<61 || hi-lo >= limit {
		return false
	}
	if !isDense(g.n+len(key.Bits), hi-lo) {
		return false
	}
	spare := min(hi-lo, (limit-(hi-lo))/2)
	if hi > oldHi {
		hi += spare
	}
	if lo < oldLo {
		lo -= spare
	}
	slots := memory.Zeros[int32](int(hi - lo + 1))
	copy(slots[oldLo-lo:], g.slots)
	g.slots, g.line = slots, line{key.Tag, lo}
	return true
}

// isDense reports whether so many keys are enough to repay a line of that length. Those of filtered records seldom are.
func isDense(keys int, span int64) bool { return span < 1<<12 || span < 32*int64(keys) }

// unhash goes back to a line if the keys, of one part, have come to lie close enough together.
func (g *Groups) unhash() {
	keys := g.Keys[0]
	if keys.Tags != nil || g.n == 0 {
		return
	}
	lo, hi := slices.Min(keys.Bits), slices.Max(keys.Bits)
	if lo < -1<<61 || hi > 1<<61 || hi-lo >= int64(g.denseLimit())/2 || !isDense(g.n/2, hi-lo) {
		return
	}
	margin := (hi-lo)/64 + 1 // for the few that are still to come on either side
	g.line, g.slots = line{keys.Tag, lo - margin}, memory.Zeros[int32](int(hi-lo+2*margin))
	for id, key := range keys.Bits {
		g.slots[key-g.line.lo] = int32(id + 1)
	}
	g.hashed, g.table = false, nil
}

// An axis numbers the values that one part of the key has had, however far apart they lie.
// Those numbers are the coordinates of a key in a box, which has room for some more on each side.
type axis struct {
	seen    Groups
	room    int32
	numbers []int32 // of the batch's rows
}

// assignBox reports false, having assigned nothing, if there are too many combinations.
func (g *Groups) assignBox(keys []Values, ids []int32) bool {
	if g.axes == nil {
		g.axes = make([]axis, len(keys))
	}
	outgrown := false
	for k := range g.axes {
		a := &g.axes[k]
		a.seen.Rows = g.Rows
		a.number(keys[k:k+1], len(ids))
		outgrown = outgrown || a.seen.n > int(a.room)
	}
	if outgrown && !g.enlarge() {
		return false
	}
	positions := g.positions()
	assignFrom(g, lookUp(ids, positions, g.slots, 0), ids, positions, 0)
	return true
}

func (a *axis) number(key []Values, rows int) {
	a.numbers = grown(a.numbers, rows)[:rows]
	a.seen.Assign(key, a.numbers)
}

// positions works out the batch's places in the box, over the numbers of the first axis.
func (g *Groups) positions() []int32 {
	positions := g.axes[0].numbers
	for k := 1; k < len(g.axes); k++ {
		room, numbers := g.axes[k].room, g.axes[k].numbers[:len(positions)]
		for i, number := range numbers {
			positions[i] = positions[i]*room + number
		}
	}
	return positions
}

// enlarge gives each axis that has outgrown its room more, and moves the groups to their new places.
func (g *Groups) enlarge() bool {
	size, rooms := 1, make([]int32, len(g.axes))
	for k := range g.axes {
		a := &g.axes[k]
		rooms[k] = a.room
		if a.seen.n > int(a.room) {
			rooms[k] = int32(min(max(a.seen.n+a.seen.n/8, 2*int(a.room)), maxDense+1))
		}
		size *= int(rooms[k])
		if size > g.denseLimit() {
			return false
		}
	}
	g.slots = grown[int32](nil, size)
	positions, numbers := make([]int32, g.n), make([]int32, g.n)
	for k := range g.axes {
		g.axes[k].room = rooms[k]
		g.axes[k].seen.Assign(g.Keys[k:k+1], numbers)
		for id, number := range numbers {
			positions[id] = positions[id]*rooms[k] + number
		}
	}
	for id, at := range positions {
		g.slots[at] = int32(id + 1)
	}
	return true
}

func (g *Groups) findDense(key []Cell) (id int, ok bool) {
	at := uint64(key[0].Bits - g.line.lo)
	if g.axes != nil {
		at = 0
	} else if key[0].Tag != g.line.tag || at >= uint64(len(g.slots)) {
		return 0, false
	}
	for k := range g.axes {
		number, ok := g.axes[k].seen.Find(key[k : k+1])
		if !ok {
			return 0, false
		}
		at = at*uint64(g.axes[k].room) + uint64(number)
	}
	return int(g.slots[at]) - 1, g.slots[at] != 0
}
