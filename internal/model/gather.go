package model

import (
	"slices"

	"github.com/v4lang/v4lang/internal/engine/accum"
	"github.com/v4lang/v4lang/internal/engine/vector"
	"github.com/v4lang/v4lang/internal/store/point"
)

// takes reports whether the operation can use a value of the class.
func (op operation) takes(class *point.Class) bool {
	switch {
	case op.wantsNumbers():
		return class.Kind == point.Single && class.Type.IsNumber() || class.Rep == point.RepMeasure && (op == opSum || op == opAverage)
	case op == opMinimum || op == opMaximum:
		return class.Kind == point.Single && (class.Type.Ordered() || class.Type == point.AggRef)
	}
	return true
}

func (op operation) wants() string {
	if op.wantsNumbers() {
		return "numbers"
	}
	return "values that can be put in order"
}

// A gatherer is what one measure has gathered for each group.
type gatherer struct {
	op   operation
	pool *vector.Pool

	counts accum.Counts // of the records that gave a value
	bad    []int32      // the position, plus 1, of the first record that is at fault; nil while there is none

	sums accum.Sums
	// tag tells the dimension of all the sums, until they come to differ. Then tags has each one's.
	tag  uint32
	tags []uint32

	best     []accum.Cell
	bestAt   []int32 // the position of its record
	disagree []bool  // the values are several, or cannot be compared

	values    [2]accum.Collection // for sums, the amounts that have units
	positions accum.Collection    // of the records that gave the values, where their order matters
	buckets   *accum.Buckets
	sizes     []int64
}

func newGatherer(op operation, pool *vector.Pool, rows int) *gatherer {
	g := &gatherer{op: op, pool: pool}
	g.sums.Spread = op == opStdDev
	g.values[0].Distinct = op == opUCount
	g.values[0].Rows = rows
	return g
}

func (g *gatherer) grow(groups int) {
	g.counts.Grow(groups)
	if g.op.adds() {
		g.sums.Grow(groups)
	}
	if g.op.picks() {
		g.best = accum.Grown(g.best, groups)
		g.bestAt = accum.Grown(g.bestAt, groups)
		g.disagree = accum.Grown(g.disagree, groups)
	}
	if g.bad != nil {
		g.bad = accum.Grown(g.bad, groups)
	}
	if g.tags != nil {
		g.tags = accum.Grown(g.tags, groups)
	}
}

func (g *gatherer) markBad(id int32, position int) {
	g.bad = accum.Grown(g.bad, len(g.counts))
	if g.bad[id] == 0 || int32(position+1) < g.bad[id] {
		g.bad[id] = int32(position + 1)
	}
}

func (g *gatherer) takesTag(tag uint32) bool {
	return tag != vector.Failed && tag != vector.Fatal && g.op.takes(g.pool.Class(tag))
}

func (g *gatherer) takesAll(v accum.Values) bool {
	return !slices.ContainsFunc(v.Kinds(make([]uint32, 0, 8)), func(tag uint32) bool { return !g.takesTag(tag) })
}

// add takes the values of some rows of a batch, whose row 0 is the record at that position. The caller then counts them.
func (g *gatherer) add(ids []int32, values []accum.Values, position int, rows []uint16) {
	switch {
	case g.op == opCount:
	case g.op.adds():
		g.addNumbers(ids, values[0])
	case g.op.picks():
		for i, id := range ids {
			g.pick(id, values[0].At(i), int32(position)+int32(rows[i]))
		}
	default:
		for k := range values {
			g.values[k].Add(ids, values[k])
		}
	}
	if g.op >= opSetOf {
		positions := accum.Values{Bits: make([]int64, len(rows))}
		for i, row := range rows {
			positions.Bits[i] = int64(position + int(row))
		}
		g.positions.Add(ids, positions)
	}
}

func (g *gatherer) addNumbers(ids []int32, v accum.Values) {
	if v.Tags == nil {
		g.addAlike(ids, v)
		return
	}
	g.spreadTags() // before the first class could pass for that of all
	var bits [vector.Batch]int64
	var owners [vector.Batch]int32
	for _, tag := range v.Kinds(make([]uint32, 0, 8)) {
		n := 0
		for i, own := range v.Tags {
			if own == tag {
				bits[n], owners[n] = v.Bits[i], ids[i]
				n++
			}
		}
		g.addAlike(owners[:n], accum.Values{Bits: bits[:n], Tag: tag})
	}
}

func (g *gatherer) addAlike(ids []int32, v accum.Values) {
	class := g.pool.Class(v.Tag)
	space := class.Dim.Space
	tag := space.Int.Class(point.Single).ID
	switch {
	case class.Rep == point.RepMeasure:
		g.values[0].Add(ids, v)
	case class.Rep == point.RepReal:
		g.sums.AddReals(ids, accum.Reals(v.Bits))
		tag = space.Num.Class(point.Single).ID
	case class.Type == point.Fixed:
		g.sums.AddBounded(ids, v, class.Dim.Decimals)
		tag = class.ID
	default:
		g.sums.AddBounded(ids, v, 0)
	}
	if g.tags == nil && (g.tag == 0 || g.tag == tag) {
		g.tag = tag
		return
	}
	g.spreadTags()
	for _, id := range ids {
		if g.tags[id] != tag {
			g.tags[id] = g.joinTags(g.tags[id], tag)
		}
	}
}

// spreadTags gives each group a tag of its own.
func (g *gatherer) spreadTags() {
	if g.tags != nil {
		return
	}
	g.tags = make([]uint32, len(g.counts))
	for id, count := range g.counts {
		if count > 0 {
			g.tags[id] = g.tag
		}
	}
}

func (g *gatherer) tagOf(id int32) uint32 {
	if g.tags != nil {
		return g.tags[id]
	} else if g.counts[id] == 0 {
		return 0
	}
	return g.tag
}

// joinTags gives the dimension of the sum of two sums: an integer suits any, and two others that differ need Num.
func (g *gatherer) joinTags(a, b uint32) uint32 {
	if a == b || a == 0 || b == 0 {
		return max(a, b)
	}
	space := g.pool.Class(a).Dim.Space
	switch whole := space.Int.Class(point.Single).ID; whole {
	case a:
		return b
	case b:
		return a
	}
	return space.Num.Class(point.Single).ID
}

// pick offers a group a value. The earliest record wins a tie.
func (g *gatherer) pick(id int32, cell accum.Cell, position int32) {
	best := g.best[id]
	if best.Tag == 0 {
		g.best[id], g.bestAt[id] = cell, position
		return
	}
	order, ok := g.compare(cell, best)
	if !ok || order != 0 && g.op == opOnly {
		g.disagree[id] = true
	} else if order != 0 && order > 0 == (g.op == opMaximum) || order == 0 && position < g.bestAt[id] {
		g.best[id], g.bestAt[id] = cell, position
	}
}

func (g *gatherer) compare(a, b accum.Cell) (order int, ok bool) {
	if a == b {
		return 0, true
	}
	if a.Tag == b.Tag {
		switch class := g.pool.Class(a.Tag); {
		case g.op == opOnly:
			return 1, true
		case class.Rep == point.RepInt || class.Rep == point.RepReal:
			return point.Order(class.Point(a.Bits), class.Point(b.Bits)), true
		}
	}
	result := point.CompareByValue(g.pool.Point(a), g.pool.Point(b))
	return result.Order, result.Comparable
}

// merge takes in a gatherer of later records; ids tells what its groups have become.
func (g *gatherer) merge(later *gatherer, ids []int32) {
	if later.tags != nil || g.tags != nil || g.tag != later.tag && g.tag != 0 && later.tag != 0 {
		g.spreadTags()
		for i := range later.counts {
			g.tags[ids[i]] = g.joinTags(g.tags[ids[i]], later.tagOf(int32(i)))
		}
	}
	g.tag = max(g.tag, later.tag)
	g.counts.Merge(later.counts, ids)
	g.sums.Merge(&later.sums, ids)
	for i, position := range later.bad {
		if position != 0 {
			g.markBad(ids[i], int(position-1))
		}
	}
	for i, cell := range later.best {
		if cell.Tag != 0 {
			g.pick(ids[i], cell, later.bestAt[i])
			g.disagree[ids[i]] = g.disagree[ids[i]] || later.disagree[i]
		}
	}
	for k := range g.values {
		g.values[k].Merge(&later.values[k], ids)
	}
	g.positions.Merge(&later.positions, ids)
}
