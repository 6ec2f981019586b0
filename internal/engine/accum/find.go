package accum

// A Finder looks many keys up in Groups that do not change. Each goroutine needs its own.
type Finder struct {
	ids, numbers []int32
	likely       []int32
	hashes       []uint64
}

// Find returns the group of each of so many rows, or -1. The result is good until the next call.
func (f *Finder) Find(g *Groups, keys []Values, rows int) []int32 {
	f.ids = grown(f.ids, rows)
	ids := f.ids[:rows]
	if g.axes == nil || g.n == 0 {
		f.find(g, keys, ids)
		return ids
	}
	f.numbers = grown(f.numbers, rows)
	numbers := f.numbers[:rows]
	f.find(&g.axes[0].seen, keys[:1], ids)
	for k := 1; k < len(keys); k++ {
		f.find(&g.axes[k].seen, keys[k:k+1], numbers)
		room := g.axes[k].room
		for i, number := range numbers {
			unknown := (ids[i] | number) >> 31
			ids[i] = (ids[i]*room + number) | unknown
		}
	}
	for i, position := range ids {
		if position >= 0 {
			ids[i] = g.slots[position] - 1
		}
	}
	return ids
}

func (f *Finder) find(g *Groups, keys []Values, ids []int32) {
	switch {
	case g.n == 0 || len(keys) == 0:
		for i := range ids {
			ids[i] = int32(min(g.n, 1)) - 1
		}
	case g.hashed:
		f.findHashed(g, keys, ids)
	default:
		key := &keys[0]
		for i, bits := range key.Bits[:len(ids)] {
			ids[i] = -1
			if at := uint64(bits - g.line.lo); at < uint64(len(g.slots)) && key.At(i).Tag == g.line.tag {
				ids[i] = g.slots[at] - 1
			}
		}
	}
}

func (f *Finder) findHashed(g *Groups, keys []Values, ids []int32) {
	f.hashes = grown(f.hashes, len(ids))
	hashes := f.hashes[:len(ids)]
	hashInto(hashes, keys)
	shift, mask := g.shape()
	for _, row := range f.sift(g, hashes, ids) {
		h := hashes[row]
	probing:
		for at := h >> shift; g.table[at] != 0; at = (at + 1) & mask {
			if g.table[at]^h > idBits {
				continue
			}
			id := int(g.table[at]&idBits) - 1
			for k := range keys {
				if g.Keys[k].At(id) != keys[k].At(int(row)) {
					continue probing
				}
			}
			ids[row] = int32(id)
			break
		}
	}
}

// sift sets every row's group to -1, and returns the rows that may have one.
func (f *Finder) sift(g *Groups, hashes []uint64, ids []int32) []int32 {
	f.likely = grown(f.likely, len(ids))
	count := 0
	for row, h := range hashes {
		ids[row], f.likely[count] = -1, int32(row)
		if g.sieve == nil {
			count++
			continue
		}
		at := h >> 32 & uint64(64*len(g.sieve)-1)
		count += int(g.sieve[at/64] >> (at % 64) & 1)
	}
	return f.likely[:count]
}

// ExpectMisses makes a Finder quicker to tell that a key has no group. No key may be added afterwards.
func (g *Groups) ExpectMisses() {
	if !g.hashed {
		return
	}
	g.sieve = make([]uint64, max(len(g.table)/8, 1))
	for _, entry := range g.table {
		if entry != 0 {
			at := entry >> 32 & uint64(64*len(g.sieve)-1)
			g.sieve[at/64] |= 1 << (at % 64)
		}
	}
}
