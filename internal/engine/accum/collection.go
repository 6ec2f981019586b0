package accum

// A Collection is the values of each group in row order: all of them, or with Distinct each one once.
type Collection struct {
	Distinct bool
	Pairs    Groups // with Distinct: the distinct pairs of group and value
	all      [2]Values
	batch    [2]Values
	ids      []int32
}

// Add takes a value for each row.
func (c *Collection) Add(ids []int32, v Values) {
	owners := &c.batch[0]
	owners.Bits = grown(owners.Bits, len(ids))[:len(ids)]
	for i, id := range ids {
		owners.Bits[i] = int64(id)
	}
	if c.batch[1] = v; c.Distinct {
		c.ids = grown(c.ids, len(ids))
		c.Pairs.Assign(c.batch[:], c.ids[:len(ids)])
		return
	}
	c.all[0].AppendAll(*owners)
	c.all[1].AppendAll(v.Slice(0, len(ids)))
}

// Reserve makes room for n values, unless only the distinct ones are kept.
func (c *Collection) Reserve(n int) {
	c.all[0].Reserve(n)
	c.all[1].Reserve(n)
}

// Entries returns the values in order of arrival, and the group of each.
func (c *Collection) Entries() (owners []int64, values Values) {
	if c.Distinct && c.Pairs.Keys != nil {
		return c.Pairs.Keys[0].Bits, c.Pairs.Keys[1]
	}
	return c.all[0].Bits, c.all[1]
}

// Merge adds other's values, which came later; ids tells what its groups have become.
func (c *Collection) Merge(other *Collection, ids []int32) {
	owners, values := other.Entries()
	c.Pairs.Rows += other.Pairs.Rows
	batch := make([]int32, 0, 1024)
	for from := 0; from < len(owners); from += len(batch) {
		batch = batch[:min(cap(batch), len(owners)-from)]
		for i := range batch {
			batch[i] = ids[owners[from+i]]
		}
		c.Add(batch, values.Slice(from, from+len(batch)))
	}
}

// Sizes returns how many values each of that many groups has.
func (c *Collection) Sizes(groups int) []int64 {
	sizes := make([]int64, groups)
	owners, _ := c.Entries()
	for _, id := range owners {
		sizes[id]++
	}
	return sizes
}
