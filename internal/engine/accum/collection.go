package accum

import "slices"

// A Collection is the values of each group in row order: all of them, or with Distinct each one once.
type Collection struct {
	Distinct bool
	Rows     int // as in Groups

	all   [2]Values // the group of each value, and the values
	pairs *Groups   // with Distinct, once the values no longer come in runs: the distinct pairs of group and value
	runs  []run     // until then; they stand for all[0]
	batch [2]Values
	ids   []int32
}

// A run is the distinct values of a group whose rows came one after another, as the lines of an order do.
// While every group is one short run, a look at the last few values tells whether a value is new, and nothing is hashed.
type run struct{ owner, length int32 }

const longestRun = 32

// Add takes a value for each row.
func (c *Collection) Add(ids []int32, v Values) {
	if c.Distinct && c.pairs == nil {
		taken := c.addRuns(ids, v)
		if taken == len(ids) {
			return
		}
		c.hashRuns()
		ids, v = ids[taken:], v.Slice(taken, len(ids))
	}
	owners := &c.batch[0]
	owners.Bits = grown(owners.Bits, len(ids))[:len(ids)]
	for i, id := range ids {
		owners.Bits[i] = int64(id)
	}
	if !c.Distinct {
		c.all[0].AppendAll(*owners)
		c.all[1].AppendAll(v.Slice(0, len(ids)))
		return
	}
	c.batch[1] = v
	c.ids = grown(c.ids, len(ids))
	c.pairs.Assign(c.batch[:], c.ids[:len(ids)])
}

// addRuns takes rows for as long as they keep to short runs, and returns how many it has taken.
func (c *Collection) addRuns(ids []int32, v Values) (taken int) {
	values := &c.all[1]
	if v.Tags != nil || values.Len() > 0 && v.Tag != values.Tag {
		return 0
	}
	values.Tag = v.Tag
	end, last := values.Len(), run{owner: -1}
	runs := c.runs
	if len(runs) > 0 {
		runs, last = runs[:len(runs)-1], runs[len(runs)-1]
	}
	bits := grown(values.Bits, end+len(ids))
	runs = grown(runs, len(runs)+len(ids)+1)[:len(runs)]
	for ; taken < len(ids); taken++ {
		id, value := ids[taken], v.Bits[taken]
		if id < last.owner || id == last.owner && last.length == longestRun {
			break
		}
		if id > last.owner {
			if last.length > 0 {
				runs = append(runs, last)
			}
			last = run{owner: id}
		}
		if !slices.Contains(bits[end-int(last.length):end], value) {
			bits[end] = value
			end++
			last.length++
		}
	}
	if last.length > 0 {
		runs = append(runs, last)
	}
	values.Bits, c.runs = bits[:end], runs
	return taken
}

// hashRuns turns the runs into pairs, for good.
func (c *Collection) hashRuns() {
	owners, values := c.Entries()
	c.pairs = &Groups{Rows: c.Rows}
	c.all, c.runs = [2]Values{}, nil
	c.addEntries(owners, values, func(owner int64) int32 { return int32(owner) })
}

func (c *Collection) addEntries(owners []int64, values Values, id func(owner int64) int32) {
	batch := make([]int32, 0, 1024)
	for from := 0; from < len(owners); from += len(batch) {
		batch = batch[:min(cap(batch), len(owners)-from)]
		for i := range batch {
			batch[i] = id(owners[from+i])
		}
		c.Add(batch, values.Slice(from, from+len(batch)))
	}
}

// Reserve makes room for the values that a forecast expects of so many rows.
func (c *Collection) Reserve(f *Forecast, rows int) {
	values := f.Of(c.Len(), rows)
	c.all[0].Reserve(values)
	c.all[1].Reserve(values)
	c.runs = Reserved(c.runs, f.Of(len(c.runs), rows))
}

// Len is the number of values.
func (c *Collection) Len() int {
	if c.pairs != nil {
		return c.pairs.Len()
	}
	return c.all[1].Len()
}

// Keys is the number of values that had to be told from all the others, and so will again at a merge.
func (c *Collection) Keys() int {
	if !c.Distinct {
		return 0
	}
	return c.Len()
}

// Entries returns the values in order of arrival, and the group of each.
func (c *Collection) Entries() (owners []int64, values Values) {
	if c.pairs != nil && c.pairs.Keys != nil {
		return c.pairs.Keys[0].Bits, c.pairs.Keys[1]
	}
	if c.Distinct && c.all[0].Len() != c.all[1].Len() {
		c.all[0].Bits = make([]int64, 0, c.all[1].Len())
		for _, r := range c.runs {
			for range r.length {
				c.all[0].Bits = append(c.all[0].Bits, int64(r.owner))
			}
		}
	}
	return c.all[0].Bits, c.all[1]
}

// Merge adds other's values, which came later; ids tells what its groups have become.
func (c *Collection) Merge(other *Collection, ids []int32) {
	c.Rows += other.Rows
	if c.pairs != nil {
		c.pairs.Rows = c.Rows
	}
	if c.mergeRuns(other, ids) {
		return
	}
	owners, values := other.Entries()
	c.addEntries(owners, values, func(owner int64) int32 { return ids[owner] })
}

// mergeRuns is Merge where all of other's runs but the first are of new groups, and reports whether they are.
func (c *Collection) mergeRuns(other *Collection, ids []int32) bool {
	if len(c.runs) == 0 || len(other.runs) == 0 || c.all[1].Tag != other.all[1].Tag {
		return false
	}
	last := c.runs[len(c.runs)-1]
	first, rest := other.runs[0], other.runs[1:]
	latest := ids[first.owner]
	if latest < last.owner || last.length+first.length > longestRun {
		return false
	}
	for _, r := range rest {
		if ids[r.owner] <= latest {
			return false
		}
		latest = ids[r.owner]
	}
	values, split := other.all[1], int(first.length)
	c.addRuns(slices.Repeat([]int32{ids[first.owner]}, split), values.Slice(0, split))
	c.all[1].AppendAll(values.Slice(split, values.Len()))
	for _, r := range rest {
		c.runs = appended(c.runs, run{ids[r.owner], r.length})
	}
	return true
}

// Sizes returns how many values each of that many groups has.
func (c *Collection) Sizes(groups int) []int64 {
	sizes := grown[int64](nil, groups)
	for _, r := range c.runs {
		sizes[r.owner] = int64(r.length)
	}
	if c.runs != nil {
		return sizes
	}
	owners, _ := c.Entries()
	for _, id := range owners {
		sizes[id]++
	}
	return sizes
}
