package vector

import (
	"cmp"
	"math"
	"slices"

	"github.com/v4lang/v4lang/internal/store/point"
)

// An intervals node replaces a number by its place among some bounds: 2i+1 if it is bound i, and 2i if it
// lies just below that. Numbers with the same place fit the same ranges and relations.
type intervals struct {
	base
	arg    Node
	isReal bool
	ints   []int64
	reals  []float64
}

// intervals plans the places of arg's values, which are of a class of numbers, among the values in
// patterns. It returns arg itself if a pattern is not made of numbers that compare simply with them.
func (p *Plan) intervals(arg Node, class *point.Class, patterns []point.Point) Node {
	n := &intervals{base: p.newBase(), arg: arg, isReal: class.Rep == point.RepReal}
	for _, pattern := range patterns {
		spans := pattern.Spans()
		if pattern.Kind() == point.Relation {
			spans = pattern.Inner().Spans()
		}
		for _, s := range spans {
			for _, bound := range []point.Point{s.Lo, s.Hi} {
				switch {
				case bound.Class() == class && n.isReal:
					n.reals = append(n.reals, bound.Real())
				case bound.Class() == class || bound.Is(point.Integer) && class.Type == point.Integer:
					n.ints = append(n.ints, bound.Int())
				case class.Type == point.Real && (bound.Is(point.Integer) || bound.Is(point.Real)):
					number, _ := bound.Number()
					n.reals = append(n.reals, number.Float())
				default:
					return arg
				}
			}
		}
	}
	n.ints, n.reals = padded(n.ints, math.MaxInt64), padded(n.reals, math.Inf(1))
	return n
}

// padded sorts the bounds, and fills them up to a power of two with a value above all.
func padded[T cmp.Ordered](bounds []T, top T) []T {
	slices.Sort(bounds)
	for bounds = append(slices.Compact(bounds), top); len(bounds)&(len(bounds)-1) != 0; {
		bounds = append(bounds, top)
	}
	return bounds
}

func (n *intervals) eval(w *Worker, rows []uint16) *vec {
	v, out := w.eval(n.arg, rows), w.local(n).out.reset()
	if !n.isReal && v.bounded && uint64(v.hi-v.lo) < 1<<12 {
		return v // so few values are told apart faster than they are placed
	}
	if n.isReal {
		place(out.bits, v.reals(), n.reals, rows)
	} else {
		place(out.bits, v.bits, n.ints, rows)
	}
	// The tag keeps places apart from the values themselves, which other batches may give.
	out.tag = ^uint32(0)
	out.bounded = true
	out.lo = 0
	out.hi = int64(2 * max(len(n.ints), len(n.reals)))
	return out
}

// place searches for all rows a step at a time, so that the steps of different rows overlap and no branch depends on the data.
func place[T int64 | float64](out *[Batch]int64, values *[Batch]T, bounds []T, rows []uint16) {
	for _, row := range rows {
		out[row&mask] = 0
	}
	for step := int64(len(bounds) / 2); step > 0; step /= 2 {
		probes := bounds[step-1:]
		for _, row := range rows {
			at := out[row&mask]
			out[row&mask] = at + step&-bit(probes[at] < values[row&mask])
		}
	}
	for _, row := range rows {
		at := out[row&mask]
		out[row&mask] = 2*at + bit(bounds[at] == values[row&mask])
	}
}

func bit(b bool) int64 {
	if b {
		return 1
	}
	return 0
}
