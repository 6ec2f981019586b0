package vector

import (
	"math"
	"math/bits"
	"slices"

	"github.com/v4lang/v4lang/internal/store/bind"
	"github.com/v4lang/v4lang/internal/store/point"
)

// ladders are the buckets of a shape whose bindings have ranges on one number. Each cuts the number's values into rungs,
// such that all values of a rung fit the same bindings. The rungs of all the buckets are in one array.
type ladders struct {
	starts   []int32 // the first rung of each bucket, and then the number of rungs
	cuts     []int64 // the least value of each rung, as sortable gives it
	outcomes []int32 // of each rung, or -1 if no binding fits it
	longest  int     // the most rungs of one bucket
	partial  bool    // some outcomes are unknown
}

const unknownOutcome = -2

// boundsOf lists the least and greatest value of each stretch that a binding allows, as sortable gives them.
func boundsOf(b *bind.Binding, class *point.Class) (bounds [][2]int64) {
	for _, v := range point.Intervals(b.On(class.Dim)) {
		own := [2]int64{math.MinInt64, math.MaxInt64}
		if v.Lo.Valid() {
			own[0] = sortable(class, v.Lo.Int()) + bit(v.LoOpen)
		}
		if v.Hi.Valid() {
			own[1] = sortable(class, v.Hi.Int()) - bit(v.HiOpen)
		}
		overflows := v.LoOpen && own[0] == math.MinInt64 || v.HiOpen && own[1] == math.MaxInt64
		if own[0] <= own[1] && !overflows {
			bounds = append(bounds, own)
		}
	}
	return bounds
}

// add adds a bucket. Unless its ranges overlap a lot, as many tiers do, it finds the outcome of each rung now.
func (l *ladders) add(bindings []*bind.Binding, class *point.Class, known *outcomes) {
	bounds := make([][][2]int64, len(bindings))
	cuts := []int64{math.MinInt64}
	for i, b := range bindings {
		bounds[i] = boundsOf(b, class)
		for _, own := range bounds[i] {
			cuts = append(cuts, own[0], own[1]+1) // after the greatest of all comes the least, which is there already
		}
	}
	slices.Sort(cuts)
	cuts = slices.Compact(cuts)
	if l.starts == nil {
		l.starts = []int32{0}
	}
	l.cuts = append(l.cuts, cuts...)
	l.starts = append(l.starts, int32(len(l.cuts)))
	l.longest = max(l.longest, len(cuts))

	fitting := fittingEach(cuts, bindings, bounds)
	if fitting == nil {
		l.outcomes = append(l.outcomes, slices.Repeat([]int32{unknownOutcome}, len(cuts))...)
		l.partial = true
	}
	for _, matches := range fitting {
		l.outcomes = append(l.outcomes, known.add(matches))
	}
}

// fittingEach lists the bindings that fit each rung, or returns nil if the lists would be long.
func fittingEach(cuts []int64, bindings []*bind.Binding, bounds [][][2]int64) [][]*bind.Binding {
	const mostRungs = 8 // for each binding
	fitting := make([][]*bind.Binding, len(cuts))
	room := mostRungs * len(bindings)
	for i, b := range bindings {
		for _, own := range bounds[i] {
			rung, _ := slices.BinarySearch(cuts, own[0])
			for ; rung < len(cuts) && cuts[rung] <= own[1]; rung++ {
				room--
				if room < 0 {
					return nil
				}
				fitting[rung] = append(fitting[rung], b)
			}
		}
	}
	return fitting
}

// A climber is a worker's room for searching ladders.
type climber struct {
	wanted [Batch]int64
	last   [Batch]int32
}

// climb turns the rows' buckets into their rungs. All the rows take each step of their binary search together,
// and without a branch, so that the processor waits for many reads of memory at once.
func (c *climber) climb(l *ladders, class *point.Class, values *vec, rows []uint16, ids []int32) {
	wanted, last := c.wanted[:len(ids)], c.last[:len(ids)]
	for i, id := range ids {
		wanted[i] = sortable(class, values.bits[rows[i]&mask])
		ids[i], last[i] = l.starts[id], l.starts[id+1]-1
	}
	cuts := l.cuts
	for step := int32(1) << bits.Len(uint(l.longest-1)) >> 1; step > 0; step >>= 1 {
		for i, rung := range ids {
			next := min(rung+step, last[i])
			ids[i] = rung + (next-rung)&-int32(bit(cuts[next] <= wanted[i]))
		}
	}
}
