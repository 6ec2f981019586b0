package model

import (
	"cmp"
	"fmt"
	"math"
	"math/big"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/engine/accum"
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
)

// A result is what a pass has gathered for one measure.
type result struct {
	*pass
	measure  *Measure
	gatherer *gatherer
	remarks  []remark           // stand for the records that the gatherer names, if those are spread
	joined   map[string]outcome // the answers that took many groups, by their filters
}

// An outcome is the value of a measure over some groups.
type outcome struct {
	value  point.Point
	err    error
	bad    int32 // the position, plus 1, of the first record that is at fault
	winner int32 // the position of the record that has an extreme
}

func (r *result) size() int {
	if r.gatherer == nil {
		return 1
	}
	return 64 + r.groups.Len()*(len(r.keys)+1) + r.gatherer.values[0].Len()
}

// A rollup lists the groups of a pass by some of their keys.
type rollup struct {
	groups  accum.Groups
	members *accum.Buckets
}

// manyGroups is the number above which an answer is worth remembering.
const manyGroups = 16

// answer gives the value for filters that the pass can answer.
func (r *result) answer(filters []filter, fraction float64) outcome {
	var room [8]accum.Cell
	fixed := room[:0]
	var kept uint64 // the keys that have one value
	var loose []int // those that are tested
	for k, a := range r.keys {
		f := filterOn(filters, a)
		if f == nil {
			continue
		}
		value, single := f.only(r.grain)
		own := r.filterOn(a)
		if single && (a.dates == nil || f.days.grain() >= r.grain) {
			cell, known := r.pool.Find(value)
			if value.Valid() && !known {
				return r.outcomeOf(nil, fraction)
			}
			fixed, kept = append(fixed, cell), kept|1<<k
		} else if own == nil || !own.equal(f) {
			loose = append(loose, k)
		}
	}
	if len(fixed) == len(r.keys) {
		if id, found := r.groups.Find(fixed); found {
			return r.outcomeOf([]int32{int32(id)}, fraction)
		}
		return r.outcomeOf(nil, fraction)
	}
	ids := r.groupsWith(kept, fixed)
	if len(ids) <= manyGroups {
		return r.outcomeOf(r.tested(ids, loose, filters), fraction)
	}
	if listed, ok := r.lookedUp(fixed, loose, filters, len(ids)/4); ok {
		return r.outcomeOf(listed, fraction)
	}
	key := questionKey(filters, fraction)
	o, known := r.joined[key]
	if !known {
		o = r.outcomeOf(r.tested(ids, loose, filters), fraction)
		if r.joined == nil {
			r.joined = map[string]outcome{}
		}
		if o.err == nil { // a failure is changed on its way out
			r.joined[key] = o
		}
	}
	return o
}

func questionKey(filters []filter, fraction float64) string {
	var key strings.Builder
	for i := range filters {
		f := &filters[i]
		fmt.Fprint(&key, f.axis.dim.ID, f.missing, []span(f.days), f.point.Kind(), f.point.Int(), f.point.Key().Text(), ";")
	}
	if fraction != 0.5 {
		fmt.Fprint(&key, fraction)
	}
	return key.String()
}

// groupsWith lists the groups that have some values for a set of their keys.
func (p *pass) groupsWith(kept uint64, values []accum.Cell) []int32 {
	if p.groups.Len() == 0 {
		return nil
	}
	up := p.rollups[kept]
	if up == nil {
		var keys []accum.Values
		for k := range p.keys {
			if kept&(1<<k) != 0 {
				keys = append(keys, p.groups.Keys[k])
			}
		}
		up = new(rollup)
		ids := make([]int32, p.groups.Len())
		up.groups.Rows = len(ids)
		up.groups.Assign(keys, ids)
		up.members = accum.NewBuckets(ids, up.groups.Len())
		if p.rollups == nil {
			p.rollups = map[uint64]*rollup{}
		}
		p.rollups[kept] = up
	}
	if id, found := up.groups.Find(values); found {
		return up.members.Of(id)
	}
	return nil
}

// tested returns the groups whose loose keys the filters accept.
func (p *pass) tested(ids []int32, loose []int, filters []filter) []int32 {
	if len(ids) == 0 {
		return nil // a pass that selected no record has no keys either
	}
	for _, k := range loose {
		f, keys := filterOn(filters, p.keys[k]), &p.groups.Keys[k]
		ids = slices.DeleteFunc(slices.Clone(ids), func(id int32) bool { return !f.accepts(p.pool.Point(keys.At(int(id)))) })
	}
	return ids
}

// lookedUp finds the groups one by one, where all keys but one are fixed and that one has few values.
func (p *pass) lookedUp(fixed []accum.Cell, loose []int, filters []filter, most int) (ids []int32, ok bool) {
	if len(loose) != 1 || len(fixed) != len(p.keys)-1 {
		return nil, false
	}
	values, ok := filterOn(filters, p.keys[loose[0]]).listed(most)
	key := slices.Insert(slices.Clone(fixed), loose[0], accum.Cell{})
	for _, value := range values {
		cell, known := p.pool.Find(value)
		key[loose[0]] = cell
		if id, found := p.groups.Find(key); found && (known || !value.Valid()) {
			ids = append(ids, int32(id))
		}
	}
	slices.Sort(ids)
	return ids, ok
}

// outcomeOf works out the measure over some groups.
func (r *result) outcomeOf(ids []int32, fraction float64) (o outcome) {
	g, space := r.gatherer, r.kind.Dim.Space
	var count int64
	for _, id := range ids {
		count += g.counts[id]
		if g.bad != nil && g.bad[id] != 0 && (o.bad == 0 || g.bad[id] < o.bad) {
			o.bad = g.bad[id]
		}
	}
	switch {
	case o.bad != 0:
	case g.op == opCount || count == 0 && (g.op == opSum || g.op == opUCount):
		o.value = space.Int.Int(count)
	case g.op >= opSetOf:
		o.value = space.MakeList(g.listed(ids)...)
	case count == 0:
		o.err = eval.Failf("there is no %s of no records: no %s agrees with the context, or none has a value", g.op, r.kind.Dim.Name)
	case g.op.adds():
		o.value, o.err = g.sum(space, ids, count)
	case g.op.picks():
		return g.extreme(ids)
	case g.op == opUCount:
		o.value = space.Int.Int(g.distinct(ids))
	default:
		o.value, o.err = g.statistic(space, ids, fraction)
	}
	return o
}

// each visits the places of the groups' collected values.
func (g *gatherer) each(ids []int32, visit func(place int)) {
	if g.buckets == nil {
		owners, _ := g.values[0].Entries()
		g.buckets = accum.NewBuckets(owners, len(g.counts))
	}
	for _, id := range ids {
		for _, place := range g.buckets.Of(int(id)) {
			visit(int(place))
		}
	}
}

func (g *gatherer) sum(space *point.Space, ids []int32, count int64) (point.Point, error) {
	sums, id := &g.sums, int(ids[0])
	tag := g.tagOf(ids[0])
	if len(ids) > 1 {
		sums, id = g.sums.Joined(ids), 0
		for _, other := range ids[1:] {
			tag = g.joinTags(tag, g.tagOf(other))
		}
	}
	if g.values[0].Len() > 0 {
		if p, err := g.sumOfUnits(space, ids, count, sums.Real(id)); p.Valid() || err != nil {
			return p, err
		}
	}
	d := g.pool.Class(tag).Dim
	var real float64
	switch {
	case g.op == opStdDev:
		real = sums.StdDev(id, count)
	case d == space.Num:
		real = sums.Real(id)
		if g.op == opAverage {
			real /= float64(count)
		}
	default:
		return g.exactSum(d, sums, id, count)
	}
	if math.IsInf(real, 0) || math.IsNaN(real) {
		return point.Point{}, eval.Faultf("the %s is too large to hold", g.op)
	}
	return space.Num.Real(real), nil
}

func (g *gatherer) exactSum(d *point.Dim, sums *accum.Sums, id int, count int64) (point.Point, error) {
	num := d.Space.Num
	units, decimals, simple := sums.Units(id)
	switch {
	case simple && g.op == opSum && decimals == d.Decimals:
		return d.Int(units), nil
	case simple && g.op == opAverage && decimals == 0 && units > -1<<53 && units < 1<<53:
		return num.Real(float64(units) / float64(count)), nil
	case g.op == opAverage:
		return num.FromRat(new(big.Rat).Quo(sums.Exact(id), big.NewRat(count, 1)))
	}
	if p, err := d.FromRat(sums.Exact(id)); err == nil {
		return p, nil
	}
	return num.FromRat(sums.Exact(id))
}

// sumOfUnits adds the amounts that have units. It returns the zero Point if the groups have none.
func (g *gatherer) sumOfUnits(space *point.Space, ids []int32, count int64, plain float64) (p point.Point, err error) {
	var total point.Total
	_, values := g.values[0].Entries()
	g.each(ids, func(place int) { err = cmp.Or(err, total.Add(g.pool.Point(values.At(place)))) })
	if !total.First().Valid() {
		return p, nil
	}
	if plain != 0 {
		err = cmp.Or(err, fmt.Errorf("cannot add %s to plain numbers", total.First().Brief()))
	}
	if err == nil {
		p, err = total.On(total.OwnDim())
	}
	if err == nil && g.op == opAverage {
		p, err = point.DivideUnits(p, space.Int.Int(count))
	}
	if err != nil {
		return p, eval.Faultf("%v", err)
	}
	return p, nil
}

func (g *gatherer) extreme(ids []int32) outcome {
	all := g
	id := ids[0]
	if len(ids) > 1 {
		all, id = newGatherer(g.op, g.pool, 0), 0
		all.grow(1)
		for _, own := range ids {
			if g.best[own].Tag != 0 {
				all.pick(0, g.best[own], g.bestAt[own])
				all.disagree[0] = all.disagree[0] || g.disagree[own]
			}
		}
	}
	best := g.pool.Point(all.best[id])
	switch {
	case !all.disagree[id]:
		return outcome{value: best, winner: all.bestAt[id]}
	case g.op == opOnly:
		return outcome{err: eval.Failf("the records have more than one value, of which %s is one", best)}
	}
	return outcome{err: eval.Faultf("there is no %s, as %s cannot be compared with all the other values", g.op, best)}
}

// plainCounts returns each group's outcome if those are all counts, and otherwise nil.
func (g *gatherer) plainCounts() []int64 {
	switch {
	case g.bad != nil:
	case g.op == opCount:
		return g.counts
	case g.op == opUCount:
		return g.distinctCounts()
	}
	return nil
}

func (g *gatherer) distinctCounts() []int64 {
	if g.sizes == nil {
		g.sizes = g.values[0].Sizes(len(g.counts))
	}
	return g.sizes
}

func (g *gatherer) distinct(ids []int32) int64 {
	if len(ids) == 1 {
		return g.distinctCounts()[ids[0]]
	}
	_, values := g.values[0].Entries()
	var cells accum.Values
	g.each(ids, func(place int) { cells.Append(values.At(place)) })
	seen := accum.Groups{Rows: cells.Len()}
	seen.Assign([]accum.Values{cells}, make([]int32, cells.Len()))
	return int64(seen.Len())
}

// listed returns the groups' values in the order of their records.
func (g *gatherer) listed(ids []int32) (points []point.Point) {
	_, values := g.values[0].Entries()
	_, positions := g.positions.Entries()
	var places []int
	g.each(ids, func(place int) { places = append(places, place) })
	slices.SortFunc(places, func(a, b int) int { return cmp.Compare(positions.Bits[a], positions.Bits[b]) })
	seen := map[accum.Cell]bool{}
	for _, place := range places {
		cell := values.At(place)
		if !seen[cell] {
			points = append(points, g.pool.Point(cell))
		}
		if g.op == opSetOf {
			seen[cell] = true
		}
	}
	return points
}

func (g *gatherer) statistic(space *point.Space, ids []int32, fraction float64) (point.Point, error) {
	series := func(term int) (reals []float64) {
		_, values := g.values[term].Entries()
		g.each(ids, func(place int) {
			n, _ := g.pool.Point(values.At(place)).Number()
			reals = append(reals, n.Float())
		})
		return reals
	}
	if g.op != opCorrel {
		return space.Num.FromNumber(point.RealNumber(accum.Percentile(series(0), fraction)))
	}
	r, ok := accum.Correlation(series(0), series(1))
	if !ok {
		return point.Point{}, eval.Failf("there is no correlation, as one of the terms does not vary")
	}
	return space.Num.Real(r), nil
}
