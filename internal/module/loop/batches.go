package loop

// The short cuts of long loops that do nothing but test rows and evaluate pure terms. Each leaves all as it was if it
// cannot be taken, and the row way, which is the definition, then runs as if it had not been tried.

import (
	"container/heap"
	"math"
	"slices"

	"github.com/v4lang/v4lang/internal/engine/accum"
	"github.com/v4lang/v4lang/internal/engine/sweep"
	"github.com/v4lang/v4lang/internal/engine/vector"
	"github.com/v4lang/v4lang/internal/module/output"
	"github.com/v4lang/v4lang/internal/store/point"
)

// plainLoop describes a loop over all of a source whose steps are If:: tests and then at most one expression, which it returns too.
func (r *rows) plainLoop(source *point.List) (loop sweep.Loop, action point.Point, ok bool) {
	if !sweep.IsLong(source) || r.shell != nil || r.awhile != nil {
		return loop, action, false
	}
	for i, s := range r.steps {
		switch {
		case s.op == opIf:
			loop.Tests = append(loop.Tests, s.arg.Tag().Value)
		case s.op == opAction && i == len(r.steps)-1 && (s.arg.IsOp(point.OpIsct) || s.arg.IsOp(point.OpCall)):
			action = s.arg
		default:
			return loop, action, false
		}
	}
	loop.List, loop.Pool = source, vector.NewPool(r.c.Space)
	loop.To, _ = source.Len()
	return loop, action, true
}

// gatherByBatches is gather's short cut, and reports whether it has been taken.
func (s *segment) gatherByBatches(source *point.List) bool {
	loop, action, ok := s.plainLoop(source)
	if !ok || s.evaluate || s.out.seen != nil {
		return false
	}
	loop.Terms = []point.Point{action}
	if !action.Valid() {
		loop.Terms[0] = s.c.True // the elements themselves are kept
	}
	stretches, ok := sweep.Each(s.c, loop, func(kept *accum.Values, batch sweep.Rows) bool {
		if action.Valid() {
			kept.AppendAll(batch.Values[0])
			return arePlainValues(loop.Pool, batch.Values[0])
		}
		for _, row := range batch.Rows {
			kept.Append(loop.Pool.Cell(source.At(batch.First+int(row)), false))
		}
		return true
	})
	count := 0
	for _, kept := range stretches {
		count += kept.Len()
	}
	if !ok || point.ReserveList(len(s.out.points)+count) != nil {
		return false
	}
	all := accum.Values{Bits: make([]int64, 0, count)}
	for _, kept := range stretches {
		if kept.Len() > 0 {
			all.AppendAll(*kept)
		}
	}
	list := loop.Pool.List(all)
	if s.out.isSole {
		s.out.whole = list
	}
	for i := 0; i < count && !s.out.isSole; i++ {
		s.out.points = append(s.out.points, list.At(i))
	}
	s.selected += count
	return true
}

// arePlainValues reports whether values are all such as a loop takes as they are.
func arePlainValues(pool *vector.Pool, values accum.Values) bool {
	return !slices.ContainsFunc(values.Kinds(make([]uint32, 0, 8)), func(tag uint32) bool {
		class := pool.Class(tag)
		return class.Kind != point.Single || class.Dim == class.Dim.Space.UV4 || !class.Inline && class.Rep != point.RepText
	})
}

// shortlist returns, in their order, some of the source's points among which the first Num::n of a Sort are sure to be.
func (s *sorting) shortlist(source *point.List) *point.List {
	const longest = 10_000
	loop, _, ok := s.plainLoop(source)
	if !ok || !s.repeats || s.limit < 1 || s.limit > longest {
		return source
	}
	for _, by := range s.by {
		loop.Terms = append(loop.Terms, by.Tag().Value)
	}
	stretches, ok := sweep.Each(s.c, loop, func(best *contest, batch sweep.Rows) bool {
		unsortable := func(keys accum.Values) bool { return !areSortable(loop.Pool, keys) }
		first := batch.Values[0]
		class := loop.Pool.Class(first.Tag)
		if first.Tags != nil || !vector.IsNumber(class) || best.class != nil && best.class != class || slices.ContainsFunc(batch.Values, unsortable) {
			return false
		}
		best.class = class
		best.enter(batch, int(s.limit), s.descending[0], len(s.by) > 1)
		return true
	})
	if !ok {
		return source
	}
	var points []point.Point
	for _, best := range stretches {
		for _, row := range best.rows {
			points = append(points, source.At(row))
		}
	}
	return point.ListOf(points)
}

func areSortable(pool *vector.Pool, keys accum.Values) bool {
	return !slices.ContainsFunc(keys.Kinds(make([]uint32, 0, 8)), func(tag uint32) bool {
		class := pool.Class(tag)
		return class.Kind != point.Single || !vector.IsNumber(class) && class.Rep != point.RepName && class.Rep != point.RepText
	})
}

// A contest keeps each row whose first key was among the n best when it came.
type contest struct {
	class *point.Class
	ranks worstFirst // of the n best so far; less is better
	rows  []int
}

// enter takes a batch. With keepsTies a row that equals the nth stays too, as a later key may put it ahead.
func (c *contest) enter(batch sweep.Rows, n int, descending, keepsTies bool) {
	var flip int64
	if descending {
		flip = -1
	}
	var magnitude int64 // the bits of a negative real fall as its value rises
	if c.class.Rep == point.RepReal {
		magnitude = math.MaxInt64
	}
	for i, bits := range batch.Values[0].Bits {
		rank := bits ^ bits>>63&magnitude ^ flip
		switch {
		case len(c.ranks) < n:
			heap.Push(&c.ranks, rank)
		case rank > c.ranks[0], rank == c.ranks[0] && !keepsTies:
			continue
		default:
			c.ranks[0] = rank
			heap.Fix(&c.ranks, 0)
		}
		c.rows = append(c.rows, batch.First+int(batch.Rows[i]))
	}
}

type worstFirst []int64

func (h *worstFirst) Len() int           { return len(*h) }
func (h *worstFirst) Less(i, j int) bool { return (*h)[i] > (*h)[j] }
func (h *worstFirst) Swap(i, j int)      { (*h)[i], (*h)[j] = (*h)[j], (*h)[i] }
func (h *worstFirst) Push(rank any)      { *h = append(*h, rank.(int64)) }

func (h *worstFirst) Pop() any {
	rank := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return rank
}

// reportBlock is the most rows of a report that are in memory together.
const reportBlock = 1 << 18

// reportLoop describes an Enum whose one action writes a row of a report, with that call's arguments as its terms.
func (e *enum) reportLoop(source *point.List) (loop sweep.Loop, ok bool) {
	loop, action, ok := e.plainLoop(source)
	if !ok || e.breaks != nil || e.nested != nil || e.skip > 0 || e.every > 0 {
		return loop, false
	}
	loop.Terms = output.RowTerms(e.c, action)
	return loop, loop.Terms != nil
}

// reportByBatches runs a reportLoop. The row way writes the first row, which readies the report, and all from the first block that the short cut declines.
func (e *enum) reportByBatches(loop sweep.Loop) error {
	end := loop.To
	for declined := false; e.position < end; {
		if e.selected > 0 && !declined {
			loop.From, loop.To = e.position, min(e.position+reportBlock, end)
			loop.Pool = vector.NewPool(e.c.Space)
			written, ok, err := output.WriteRows(e.c, loop)
			if err != nil {
				return err
			}
			if ok {
				e.position = loop.To
				e.selected += written
				continue
			}
			declined = true
		}
		if err := e.row(loop.List.At(e.position), false); err != nil {
			return err
		}
	}
	return nil
}
