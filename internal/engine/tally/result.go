package tally

import (
	"cmp"
	"errors"
	"math"
	"math/big"
	"runtime"

	"github.com/v4lang/v4lang/internal/engine/accum"
	"github.com/v4lang/v4lang/internal/engine/vector"
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/sys/parallel"
)

// A finisher turns a state's totals into points.
type finisher struct {
	*state
	space   *point.Space
	strict  bool // no result is rounded unless a dimension is asked for
	rounded bool // a fraction of reals was dropped, and no dimension had been asked for

	wary      bool       // the terms come from a Load or a Total, and the call is not strict
	roundedTo *point.Dim // on which an exact result of such terms lost its fraction
}

// numbers returns each key's result for a term of a numeric operation, on d or else the default dimension.
func (f *finisher) numbers(term int, d *point.Dim) (results accum.Values, err error) {
	if f.op.isStatistic() {
		return f.statistic(term, d)
	}
	keys := f.groups.Len()
	results.Bits = accum.Grown[int64](nil, keys)
	shares := make([]share, coresFor(keys))
	parallel.Divide(keys, len(shares), func(i, from, to int) {
		shares[i] = share{finisher: *f, results: accum.Values{Bits: results.Bits[from:from:to]}}
		shares[i].finish(term, d, from, to)
	})
	results.Reset()
	for _, s := range shares {
		if s.err != nil {
			return results, eval.Failf("the %s for %s: %w", f.op, f.describe(results.Len()+s.results.Len()), s.err)
		}
		f.rounded = f.rounded || s.rounded
		f.roundedTo = cmp.Or(f.roundedTo, s.roundedTo)
		results.AppendAll(s.results) // which are in their place already
	}
	return results, nil
}

// coresFor is how many goroutines so many results or values are worth.
func coresFor(count int) int { return min(runtime.GOMAXPROCS(0), count>>16+1) }

// A share is one goroutine's part of the results of a term.
type share struct {
	finisher
	results accum.Values
	err     error // of the key after those that have results
}

func (s *share) finish(term int, d *point.Dim, from, to int) {
	for id := from; id < to; id++ {
		p, err := s.number(term, id, d)
		if err != nil {
			s.err = err
			return
		}
		s.results.Append(s.pool.Cell(p, false))
	}
}

func (f *finisher) describe(id int) string {
	if f.keys == 0 {
		return "all rows"
	}
	return eval.Image(f.key(nil, id))
}

// key appends the points of a key.
func (s *state) key(points []point.Point, id int) []point.Point {
	for k := range s.groups.Keys {
		points = append(points, s.pool.Point(s.groups.Keys[k].At(id)))
	}
	return points
}

func (f *finisher) number(term, id int, d *point.Dim) (point.Point, error) {
	first, chosen := f.first(term, id), d != nil
	switch {
	case chosen:
	case f.op == opStdDev:
		d = f.space.Num
	case first.Valid():
		d = first.Dim()
	default:
		d = f.space.Int
	}
	n, exact := f.value(term, id)
	if !chosen && d.Type.Rep() == point.RepInt && f.losesFraction(n, exact, d) {
		d = f.space.Num
	}
	if f.wary && !chosen && f.roundedTo == nil && d.Type.Rep() == point.RepInt && (exact != nil || !n.IsReal && n.Decimals > d.Decimals) && rounds(n, exact, d) {
		f.roundedTo = d
	}
	switch {
	case exact != nil && d.Type.Rep() != point.RepMeasure:
		return d.FromRat(exact)
	case exact != nil:
		n.Real, _ = exact.Float64()
	case n.IsReal && (math.IsInf(n.Real, 0) || math.IsNaN(n.Real)):
		return point.Point{}, point.ErrOverflow
	case n.IsReal && !chosen && d == f.space.Int && f.op.adds():
		f.rounded = f.rounded || math.Abs(n.Real-math.Round(n.Real)) > 1e-9*max(math.Abs(n.Real)*1e-5, 1)
	}
	if d.Type.Rep() != point.RepMeasure {
		return d.FromNumber(n)
	} else if first.Rep() != point.RepMeasure {
		return point.Point{}, errors.New("plain numbers cannot be given a unit")
	}
	return d.Convert(first.Dim().Measure(n.Float(), first.Object()))
}

// losesFraction reports whether a result must go on Num, as d would round it and the call is strict.
func (f *finisher) losesFraction(n point.Number, exact *big.Rat, d *point.Dim) bool {
	switch {
	case !f.strict:
		return false
	case n.IsReal && exact == nil, f.op == opAverage:
		return true // whatever the value, so that all the keys of a sum of reals are on one dimension
	}
	return rounds(n, exact, d)
}

// rounds reports whether d cannot hold a result exactly.
func rounds(n point.Number, exact *big.Rat, d *point.Dim) bool {
	if exact == nil {
		exact = n.Rat()
	}
	p, err := d.FromRat(exact)
	rounded, _ := p.Number()
	return err != nil || rounded.Rat().Cmp(exact) != 0
}

// value is a key's unrounded result. If no Number holds it exactly, the Rat does.
func (f *finisher) value(term, id int) (point.Number, *big.Rat) {
	switch f.op {
	case opCount:
		weight, ok := f.weights[term].Number()
		if !ok {
			return point.IntNumber(f.rows[id]), nil
		} else if weight.IsReal {
			return point.RealNumber(weight.Real * float64(f.rows[id])), nil
		} else if weight == point.IntNumber(1) {
			return point.IntNumber(f.rows[id]), nil
		}
		return point.RealNumber(0), new(big.Rat).Mul(weight.Rat(), big.NewRat(f.rows[id], 1))
	case opMinimum, opMaximum:
		n, _ := f.pool.Point(f.best[term].Best.At(id)).Number()
		return n, nil
	case opStdDev:
		return point.RealNumber(f.sums[term].StdDev(id, f.rows[id])), nil
	}
	sums, divisor := &f.sums[term], int64(1)
	switch f.op {
	case opSub:
		divisor = -1
	case opAverage:
		divisor = f.rows[id]
	}
	if sums.HasReals(id) || len(sums.Exacts) == 0 {
		return point.RealNumber(sums.Real(id) / float64(divisor)), nil
	}
	if units, decimals, ok := sums.Units(id); ok && units != math.MinInt64 && units%divisor == 0 {
		return point.Number{Units: units / divisor, Decimals: decimals}, nil
	}
	return point.RealNumber(0), new(big.Rat).Quo(sums.Exact(id), big.NewRat(divisor, 1))
}

// collected returns each key's result for ListOf, SetOf or UCount; lists are on d if that is a List dimension, or else on List.
func (f *finisher) collected(d *point.Dim) (results accum.Values, err error) {
	sizes := f.values.Sizes(f.groups.Len())
	if f.op == opUCount {
		return accum.Values{Bits: sizes, Tag: f.space.Int.Class(point.Single).ID}, nil
	}
	if d == nil || d.Type != point.ListType {
		d = f.space.List
	}
	for _, list := range f.lists(sizes) {
		p, err := d.ListFor(list)
		if err != nil {
			return results, err
		}
		results.Append(f.pool.Cell(p, false))
	}
	return results, nil
}

// lists gives each key's values in order of arrival.
func (f *finisher) lists(sizes []int64) []*point.List {
	owners, values := f.values.Entries()
	sorted := accum.Values{Bits: accum.Grown[int64](nil, len(owners)), Tag: values.Tag}
	if values.Tags != nil {
		sorted.Tags = make([]uint32, len(owners))
	}
	ends := make([]int, len(sizes)) // of what each key has so far
	for id := 1; id < len(sizes); id++ {
		ends[id] = ends[id-1] + int(sizes[id-1])
	}
	// Each core takes some of the keys, so that no two write to the same place.
	parallel.Divide(len(sizes), coresFor(len(owners)), func(_, from, to int) {
		scatter(&sorted, ends, owners, values, int64(from), int64(to))
	})
	lists := make([]*point.List, len(sizes))
	for id, end := range ends {
		lists[id] = f.pool.List(sorted.Slice(end-int(sizes[id]), end))
	}
	return lists
}

// scatter puts the values of the keys from one up to another at their ends, and moves those on.
func scatter(sorted *accum.Values, ends []int, owners []int64, values accum.Values, from, to int64) {
	var places [vector.Batch]int32
	for first := 0; first < len(owners); first += len(places) {
		count := 0
		for i, id := range owners[first:min(first+len(places), len(owners))] {
			places[count%vector.Batch] = int32(i)
			if uint64(id-from) < uint64(to-from) {
				count++
			}
		}
		for _, i := range places[:count] {
			id := owners[first+int(i)]
			sorted.Set(ends[id], values.At(first+int(i)))
			ends[id]++
		}
	}
}

// keyList is the Sequence of some of a state's keys.
type keyList struct {
	*state
	space *point.Space
	ids   []int32 // nil for all
}

func (l keyList) Len() int {
	if l.ids == nil {
		return l.groups.Len()
	}
	return len(l.ids)
}

func (l keyList) At(i int) point.Point {
	if l.ids != nil {
		i = int(l.ids[i])
	}
	if l.keys == 1 {
		return l.pool.Point(l.groups.Keys[0].At(i))
	}
	return l.space.MakeList(l.key(nil, i)...)
}

// resultTable is the bind.Table of a result for each key.
type resultTable struct {
	*state
	results accum.Values
}

func (t resultTable) Len() int                                         { return t.groups.Len() }
func (t resultTable) Keys(points []point.Point, row int) []point.Point { return t.key(points, row) }
func (t resultTable) Value(row int) point.Point                        { return t.pool.Point(t.results.At(row)) }

// Columns implements vector.ColumnTable.
func (t resultTable) Columns() (*accum.Groups, accum.Values) { return &t.groups, t.results }

func (t resultTable) Row(keys []point.Point) (int, bool) {
	cells := make([]accum.Cell, 0, 4)
	for _, p := range keys {
		cell, known := t.pool.Find(p)
		cells = append(cells, cell)
		if !known {
			return 0, false
		}
	}
	return t.groups.Find(cells)
}
