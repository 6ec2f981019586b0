package accum

// Counts is the number of rows in each group.
type Counts []int64

// Grow makes room for n groups.
func (c *Counts) Grow(n int) { *c = grown(*c, n) }

// Add counts rows.
func (c Counts) Add(ids []int32) {
	if len(c) == 1 {
		c[0] += int64(len(ids))
		return
	}
	for ; len(ids) >= 4; ids = ids[4:] {
		c[ids[0]]++
		c[ids[1]]++
		c[ids[2]]++
		c[ids[3]]++
	}
	for _, id := range ids {
		c[id]++
	}
}

// Merge adds other's counts; ids tells what its groups have become.
func (c Counts) Merge(other Counts, ids []int32) {
	for i, n := range other {
		c[ids[i]] += n
	}
}

// BatchCounts adds the rows of one batch to several Counts. Where the groups are few, it counts the rows only once.
type BatchCounts struct {
	ids   []int32
	few   Counts
	isFew bool
}

// Of takes a batch's rows, whose groups are below the number given. They must stay as they are while it is used.
func (b *BatchCounts) Of(ids []int32, groups int) {
	b.ids, b.isFew = ids, 8*groups <= len(ids)
	if b.isFew {
		b.few = append(b.few[:0], make(Counts, groups)...)
		b.few.Add(ids)
	}
}

// Rows is the number of rows in the batch.
func (b *BatchCounts) Rows() int { return len(b.ids) }

// AddTo counts the batch's rows in c.
func (b *BatchCounts) AddTo(c Counts) {
	if !b.isFew {
		c.Add(b.ids)
		return
	}
	for id, count := range b.few {
		c[id] += count
	}
}
