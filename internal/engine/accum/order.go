package accum

import (
	"math"
	"slices"

	"github.com/v4lang/v4lang/internal/lib/stats"
)

// Percentile is a spreadsheet's PERCENTILE.INC of one or more values, for a fraction from 0 to 1. It reorders the values.
func Percentile(values []float64, fraction float64) float64 {
	position := fraction * float64(len(values)-1)
	below := int(position)
	stats.SelectNth(values, below)
	low := values[below]
	if position == float64(below) {
		return low
	}
	return low + (slices.Min(values[below+1:])-low)*(position-float64(below))
}

// Correlation is a spreadsheet's CORREL of two series of one length. ok is false if either does not vary.
func Correlation(xs, ys []float64) (r float64, ok bool) {
	if len(xs) < 2 || slices.Min(xs) == slices.Max(xs) || slices.Min(ys) == slices.Max(ys) {
		return 0, false
	}
	meanX, meanY := mean(xs), mean(ys)
	var xx, yy, xy Wide
	for i := range xs {
		x, y := xs[i]-meanX, ys[i]-meanY
		xx.add(x * x)
		yy.add(y * y)
		xy.add(x * y)
	}
	r = (xy.Hi + xy.Lo) / math.Sqrt(xx.Hi+xx.Lo) / math.Sqrt(yy.Hi+yy.Lo)
	return max(-1, min(r, 1)), !math.IsNaN(r)
}

func mean(values []float64) float64 {
	var total Wide
	for _, x := range values {
		total.add(x)
	}
	return (total.Hi + total.Lo) / float64(len(values))
}

// Buckets lists the positions that belong to each of some groups, in order.
type Buckets struct {
	starts    []int32
	positions []int32
}

// NewBuckets sorts positions by their owners, which are below groups.
func NewBuckets[T int32 | int64](owners []T, groups int) *Buckets {
	b := &Buckets{starts: make([]int32, groups+2), positions: make([]int32, len(owners))}
	for _, id := range owners {
		b.starts[id+2]++
	}
	for i := 2; i < len(b.starts); i++ {
		b.starts[i] += b.starts[i-1]
	}
	for position, id := range owners {
		b.positions[b.starts[id+1]] = int32(position)
		b.starts[id+1]++
	}
	return b
}

// Of lists a group's positions. The caller must not change them.
func (b *Buckets) Of(id int) []int32 { return b.positions[b.starts[id]:b.starts[id+1]] }
