package tally

import (
	"slices"

	"github.com/v4lang/v4lang/internal/engine/accum"
	"github.com/v4lang/v4lang/internal/engine/vector"
	"github.com/v4lang/v4lang/internal/store/point"
)

// A layout is what must agree between states that are merged.
type layout struct {
	op                operation
	keys, terms, with int
	weights           []point.Point // for each term of Count, the constant that a row counts as, if there is one; for Percentile, the fraction
}

// A state is what one group has gathered from some of the rows.
type state struct {
	layout
	pool   *vector.Pool
	groups accum.Groups
	rows   accum.Counts // not kept where no result needs it
	sums   []accum.Sums
	best   []accum.Extremes
	values accum.Collection
	firsts []accum.Values // for each term, each key's first value; empty while all are plain numbers
	withs  []accum.Values

	forecast   accum.Forecast
	ids, fresh []int32 // of the latest batch: each row's key, and the rows that brought new keys
}

// A batch is the values of a group's terms for some rows.
type batch struct {
	rows              int
	keys, terms, with []accum.Values
}

func (l layout) newBatch() *batch {
	return &batch{keys: make([]accum.Values, l.keys), terms: make([]accum.Values, l.terms), with: make([]accum.Values, l.with)}
}

// newState makes an empty state that expects about that many rows.
func newState(l layout, pool *vector.Pool, rows int) *state {
	s := &state{layout: l, pool: pool, withs: make([]accum.Values, l.with)}
	s.groups.Rows = rows
	s.values.Rows = rows
	s.values.Distinct = l.op.isDistinct()
	for range l.terms {
		if l.op.adds() {
			s.sums = append(s.sums, accum.Sums{Spread: l.op == opStdDev})
		} else if l.op.picks() {
			s.best = append(s.best, accum.Extremes{Greatest: l.op == opMaximum})
		}
	}
	s.firsts = make([]accum.Values, len(s.sums)+len(s.best))
	return s
}

func (s *state) countsRows() bool {
	return s.op != opSum && s.op != opSub && s.op != opUCount && !s.op.picks()
}

func (s *state) addsReals() bool {
	return slices.ContainsFunc(s.sums, func(sums accum.Sums) bool { return sums.Reals != nil || sums.Spread })
}

func (s *state) grow(keys int) {
	if s.countsRows() {
		s.rows.Grow(keys)
	}
	for i := range s.sums {
		s.sums[i].Grow(keys)
	}
}

// reserve makes room for all the keys and values that those so far foretell.
func (s *state) reserve(keys int) {
	s.values.Reserve(&s.forecast, s.groups.Rows)
	expected := s.forecast.Of(keys, s.groups.Rows)
	s.rows = accum.Reserved(s.rows, expected)
	s.groups.Reserve(expected)
	for i := range s.sums {
		s.sums[i].Reserve(expected)
	}
	for i := range s.best {
		s.best[i].Best.Reserve(expected)
	}
	for i := range s.withs {
		s.withs[i].Reserve(expected)
	}
}

// add takes a batch. The terms of a numeric operation are numbers: see vector.IsNumber.
func (s *state) add(b *batch) {
	s.ids = slices.Grow(s.ids[:0], b.rows)[:b.rows]
	s.fresh = s.groups.Assign(b.keys, s.ids)
	s.addBeside(s, b)
}

// addBeside takes a batch whose keys the leader, which has had all the same keys, has just grouped.
// Unless it is the leader itself, s is left without keys until it adopts the leader's.
func (s *state) addBeside(leader *state, b *batch) {
	ids, fresh := leader.ids, leader.fresh
	if s.forecast.IsDue(len(ids)) {
		s.reserve(leader.groups.Len())
	}
	s.grow(leader.groups.Len())
	if s.countsRows() {
		s.rows.Add(ids)
	}
	s.start(b, ids, fresh)
	for i := range s.sums {
		s.addTerm(&s.sums[i], ids, b.terms[i])
	}
	s.pick(b.terms, b.with, ids, fresh)
	if !s.op.collects() {
		return
	} else if len(b.terms) == 1 {
		s.values.Add(ids, b.terms[0])
		return
	}
	var owners []int32
	var values accum.Values
	for row, id := range ids {
		for _, term := range b.terms {
			owners = append(owners, id)
			values.Append(term.At(row))
		}
	}
	s.values.Add(owners, values)
}

// start notes what the first row of each new key gives: its With values, and the dimensions of its terms.
func (s *state) start(b *batch, ids, fresh []int32) {
	for i := range s.withs {
		s.withs[i].AppendRows(b.with[i], fresh)
	}
	for i := range s.firsts {
		term, firsts := &b.terms[i], &s.firsts[i]
		if len(fresh) == 0 || term.Len() == 0 || term.Tags == nil && !keepsDim(s.pool.Class(term.Tag)) {
			continue
		}
		for _, row := range fresh {
			if first := term.At(int(row)); keepsDim(s.pool.Class(first.Tag)) {
				for firsts.Len() < int(ids[row]) {
					firsts.Append(accum.Cell{})
				}
				firsts.Append(first)
			}
		}
	}
}

// keepsDim reports whether a total of such values is on their own dimension by default.
func keepsDim(class *point.Class) bool {
	return class != nil && (class.Type == point.Fixed || class.Rep == point.RepMeasure)
}

// first is a key's first value of a term, if that decides the result's dimension.
func (s *state) first(term, id int) point.Point {
	if term >= len(s.firsts) || id >= s.firsts[term].Len() {
		return point.Point{}
	}
	return s.pool.Point(s.firsts[term].At(id))
}

func (s *state) addTerm(sums *accum.Sums, ids []int32, v accum.Values) {
	if v.Tags != nil {
		s.addMixed(sums, ids, v)
		return
	}
	switch class := s.pool.Class(v.Tag); {
	case class.Rep == point.RepReal:
		sums.AddReals(ids, accum.Reals(v.Bits))
	case class.Rep == point.RepMeasure:
		for row := range ids {
			sums.AddReals(ids[row:row+1], []float64{s.pool.Point(v.At(row)).Real()})
		}
	case class.Type == point.Fixed:
		sums.AddBounded(ids, v, class.Dim.Decimals)
	default:
		sums.AddBounded(ids, v, 0)
	}
}

// addMixed adds values of several classes: together if all are whole numbers or all reals, and otherwise a class at a time.
func (s *state) addMixed(sums *accum.Sums, ids []int32, v accum.Values) {
	kinds := v.Kinds(make([]uint32, 0, 8))
	differs := func(tag uint32) bool {
		class := s.pool.Class(tag)
		return keepsDim(class) || class.Rep != s.pool.Class(kinds[0]).Rep
	}
	if !slices.ContainsFunc(kinds, differs) {
		v.Tag, v.Tags = kinds[0], nil
		s.addTerm(sums, ids, v)
		return
	}
	var bits [vector.Batch + 1]int64
	var owners [vector.Batch + 1]int32
	for _, tag := range kinds {
		n := 0
		for row, own := range v.Tags {
			bits[n], owners[n] = v.Bits[row], ids[row]
			if own == tag {
				n++
			}
		}
		s.addTerm(sums, owners[:n], accum.Values{Bits: bits[:n], Tag: tag})
	}
}

// pick updates the extremes. The With values follow those of the first term.
func (s *state) pick(terms, with []accum.Values, ids, fresh []int32) {
	for i := range s.best {
		order := accum.Order{Compare: s.compare}
		if class := s.pool.Class(terms[i].Tag); class != nil && class.Rep == point.RepInt {
			order.Kind = accum.Ints
		} else if class != nil && class.Rep == point.RepReal {
			order.Kind = accum.Floats
		}
		for _, row := range s.best[i].Add(ids, fresh, terms[i], order) {
			for w := range s.withs {
				if s.follows(w) == i {
					s.withs[w].Set(int(ids[row]), with[w].At(int(row)))
				}
			}
		}
	}
}

// follows tells which term's extreme With term w belongs to: lists of equal length pair up.
func (s *state) follows(w int) int {
	if s.with == s.terms {
		return w
	}
	return 0
}

func (s *state) compare(a, b accum.Cell) int {
	x, _ := s.pool.Point(a).Number()
	y, _ := s.pool.Point(b).Number()
	return x.Compare(y)
}

// merge takes in a state with the same pool, which saw later rows, and returns what each of its keys has become.
func (s *state) merge(other *state) []int32 {
	known := s.groups.Len()
	ids := s.groups.Absorb(&other.groups)
	s.mergeTotals(other, ids, known, s.groups.Len())
	return ids
}

// mergeTotals is merge once the keys are joined: ids tells what other's have become, and their number has grown from known to keys.
func (s *state) mergeTotals(other *state, ids []int32, known, keys int) {
	s.grow(keys)
	var fresh []int32
	for row, id := range ids {
		if int(id) >= known && (s.with > 0 || len(s.best) > 0) {
			fresh = append(fresh, int32(row))
		}
	}
	for i := range s.withs {
		s.withs[i].AppendRows(other.withs[i], fresh)
	}
	for i := range s.firsts {
		for row := range other.firsts[i].Len() {
			if id := int(ids[row]); id >= known {
				for s.firsts[i].Len() < id {
					s.firsts[i].Append(accum.Cell{})
				}
				s.firsts[i].Append(other.firsts[i].At(row))
			}
		}
	}
	s.rows.Merge(other.rows, ids)
	for i := range s.sums {
		s.sums[i].Merge(&other.sums[i], ids)
	}
	bests := make([]accum.Values, len(other.best))
	for i := range bests {
		bests[i] = other.best[i].Best
	}
	s.pick(bests, other.withs, ids, fresh)
	s.values.Merge(&other.values, ids)
}
