package vector

import (
	"math"
	"slices"

	"github.com/v4lang/v4lang/internal/engine/accum"
	"github.com/v4lang/v4lang/internal/store/bind"
	"github.com/v4lang/v4lang/internal/store/point"
)

// A ruleIndex answers a lookup among many bindings on several dimensions, where the rows' combinations seldom repeat.
//
// Each shape is probed for the rows that are still unanswered, best shape first: by hash for its exact values, and then by the place
// of the other values among the ends of that bucket's ranges. Rows that land in the same bucket and place fit the same bindings,
// which are an *outcome*. The matcher of package bind finds an outcome's bindings and picks its winner, once for each worker.
// Nothing here changes after it is planned, so no lock is needed.
type ruleIndex struct {
	probes   []*shapeProbe
	outcomes [][]*bind.Binding // those of the buckets that have no ranges
	context  bind.Context      // with the points that do not vary
	places   int               // of all the buckets that have ranges on one dimension
}

// A shapeProbe is the bindings of a shape that fit the points which do not vary.
type shapeProbe struct {
	shape        *bind.Shape
	weight       int
	exact, loose []int // positions among the lookup's varying points
	groups       accum.Groups
	buckets      []bucket
	firstOutcome int32 // that of bucket 0, if there are no loose points
}

// A bucket is the bindings of a shape that have the same exact values.
type bucket struct {
	ends       [][]int64 // for each loose point that is a number, the ends of the ranges, in order
	firstPlace int
}

// manyRules is how many bindings are worth an index.
const manyRules = 64

// worthIndex reports whether a lookup can have an index, and needs one.
func (n *lookup) worthIndex(p *Plan, shapes []*bind.Shape) bool {
	count := 0
	for _, shape := range shapes {
		stated, tables := shape.Stated()
		if _, timed := shape.Rank(); tables || timed || len(stated) == 0 || stated[0].Points[stated[0].Key].Dim() != p.c.NId {
			return false
		}
		count += len(stated)
	}
	plain := !slices.ContainsFunc(n.varying, func(s *scope) bool { return !s.class.Inline })
	return plain && (len(n.varying) > 1 || n.site.Careful()) && (count >= manyRules || len(n.varying) > 2)
}

func (n *lookup) newIndex(p *Plan, shapes []*bind.Shape) *ruleIndex {
	defer p.c.Pop(p.c.Push())
	samples := make([]point.Point, len(n.varying))
	for i, s := range n.varying {
		samples[i] = s.class.Dim.Special(point.Sample)
	}
	n.write(p, n.scope, samples)
	ix := &ruleIndex{context: slices.Clone(p.c.Slots())}
	for _, shape := range shapes {
		if probe := ix.newProbe(n, shape); probe != nil {
			ix.probes = append(ix.probes, probe)
		}
	}
	return ix
}

func (ix *ruleIndex) newProbe(n *lookup, shape *bind.Shape) *shapeProbe {
	varies := func(d *point.Dim) bool {
		return slices.ContainsFunc(n.varying, func(s *scope) bool { return s.class.Dim == d })
	}
	stated, _ := shape.Stated()
	fitting := slices.DeleteFunc(slices.Clone(stated), func(b *bind.Binding) bool {
		return slices.ContainsFunc(b.Points, func(own point.Point) bool {
			return (own.IsSpecial() || !varies(own.Dim())) && !b.Fits(own, ix.context[own.Class().Slot].Point)
		})
	})
	if len(fitting) == 0 {
		return nil
	}
	shape.Prepare()
	probe := &shapeProbe{shape: shape, weight: fitting[0].Weight}
	var keys []accum.Values
	for i, s := range n.varying {
		switch fitting[0].On(s.class.Dim).Kind() {
		case point.Single:
			probe.exact = append(probe.exact, i)
			key := accum.Values{Tag: s.class.ID}
			for _, b := range fitting {
				key.Bits = append(key.Bits, b.On(s.class.Dim).Int())
			}
			keys = append(keys, key)
		case point.Compound, point.Relation:
			probe.loose = append(probe.loose, i)
		}
	}
	ids := make([]int32, len(fitting))
	probe.groups.Rows = 1 << 16
	probe.groups.Assign(keys, ids)
	members := make([][]*bind.Binding, probe.groups.Len())
	for i, b := range fitting {
		members[ids[i]] = append(members[ids[i]], b)
	}
	if len(probe.loose) == 0 {
		probe.firstOutcome = int32(len(ix.outcomes))
		ix.outcomes = append(ix.outcomes, members...)
		return probe
	}
	for _, bindings := range members {
		b := bucket{firstPlace: ix.places}
		for _, i := range probe.loose {
			b.ends = append(b.ends, endsOf(bindings, n.varying[i].class))
		}
		ix.places += 2*len(b.ends[0]) + 1
		probe.buckets = append(probe.buckets, b)
	}
	return probe
}

// sortable turns the bits of a number into an integer of the same order.
func sortable(class *point.Class, bits int64) int64 {
	if class.Rep == point.RepReal && bits < 0 {
		return bits ^ math.MaxInt64
	}
	return bits
}

// endsOf lists the ends of the bindings' ranges on a dimension, or nil if it is one of names.
func endsOf(bindings []*bind.Binding, class *point.Class) (ends []int64) {
	if class.Rep == point.RepName {
		return nil
	}
	for _, b := range bindings {
		pattern := b.On(class.Dim)
		if pattern.Kind() == point.Relation {
			pattern = pattern.Inner()
		}
		for _, s := range pattern.Spans() {
			ends = append(ends, sortable(class, s.Lo.Int()), sortable(class, s.Hi.Int()))
		}
	}
	slices.Sort(ends)
	return slices.Compact(ends)
}

// placeAmong is 2i+1 if x is end i, and 2i if it lies just below that.
func placeAmong(ends []int64, x int64) int64 {
	if len(ends) > 16 {
		i, found := slices.BinarySearch(ends, x)
		return 2*int64(i) + bit(found)
	}
	var place int64
	for _, end := range ends {
		place += bit(end < x) + bit(end <= x)
	}
	return place
}

// A spot is a bucket, and a row's places in it on up to three dimensions.
type spot struct {
	firstPlace int
	places     [3]int64
}

// mostOutcomes is how many a worker keeps before it starts afresh.
const mostOutcomes = 1 << 21

// An indexState is a worker's memory of a ruleIndex.
type indexState struct {
	prober
	context  bind.Context
	outcomes [][]*bind.Binding
	answers  []accum.Cell // for each outcome; the tag undecided until a row has needed it
	byPlace  []int32      // for one loose number: an outcome plus 2, 1 for none, or 0 if that is not known yet
	bySpot   map[spot]int32
	joined   map[[2]int32]int32 // the outcome that has the bindings of two others
	found    [Batch]int32       // each row's outcome so far, or -1
	bodies   []Node
	values   []*vec
	exact    []*vec
	open     Selection
}

const undecided = Fatal - 1

func (s *indexState) reset(ix *ruleIndex) {
	s.context = slices.Clone(ix.context)
	s.outcomes = slices.Clip(ix.outcomes)
	s.answers = slices.Repeat([]accum.Cell{{Tag: undecided}}, len(s.outcomes))
	s.byPlace = make([]int32, ix.places)
	s.bySpot = map[spot]int32{}
	s.joined = map[[2]int32]int32{}
}

func (s *indexState) add(matches []*bind.Binding) int32 {
	if len(matches) == 0 {
		return -1
	}
	s.outcomes = append(s.outcomes, matches)
	s.answers = append(s.answers, accum.Cell{Tag: undecided})
	return int32(len(s.outcomes) - 1)
}

// search finds each row's answer in out.
func (s *indexState) search(w *Worker, n *lookup, rows []uint16, out *vec) {
	ix := n.rules
	if s.context == nil || len(s.outcomes) > len(ix.outcomes)+mostOutcomes {
		s.reset(ix)
	}
	s.values = s.values[:0]
	for _, own := range n.varying {
		s.values = append(s.values, w.valueOf(own.node, rows))
	}
	for _, row := range rows {
		s.found[row&mask] = -1
	}
	open := rows
	for i, probe := range ix.probes {
		if i > 0 && probe.weight < ix.probes[i-1].weight && !n.site.Thorough() {
			open = s.unanswered(open)
		}
		if len(open) > 0 {
			s.probe(n, probe, open)
		}
	}
	for i, row := range rows {
		cell := n.none
		if outcome := s.found[row&mask]; outcome >= 0 {
			if s.answers[outcome].Tag == undecided {
				s.answers[outcome] = s.decide(w, n, outcome)
			}
			cell = s.answers[outcome]
		}
		if i == 0 {
			out.tag = cell.Tag
		}
		out.set(row, cell)
	}
	w.takeFatal(out, rows)
}

func (s *indexState) unanswered(rows []uint16) []uint16 {
	n := 0
	for _, row := range rows {
		s.open[n&mask] = row
		n += int(uint32(s.found[row&mask]) >> 31)
	}
	return s.open[:n]
}

func (s *indexState) probe(n *lookup, probe *shapeProbe, rows []uint16) {
	s.exact = s.exact[:0]
	for _, i := range probe.exact {
		s.exact = append(s.exact, s.values[i])
	}
	for i, id := range s.find(&probe.groups, s.exact, rows) {
		if id < 0 {
			continue
		}
		row, outcome := rows[i], probe.firstOutcome+id
		if probe.loose != nil {
			outcome = s.inBucket(n, probe, &probe.buckets[id], row)
		}
		if earlier := s.found[row&mask]; earlier < 0 {
			s.found[row&mask] = outcome
		} else if outcome >= 0 {
			s.found[row&mask] = s.join(earlier, outcome)
		}
	}
}

// inBucket returns the outcome of a row whose exact values are those of a bucket, or -1.
func (s *indexState) inBucket(n *lookup, probe *shapeProbe, b *bucket, row uint16) int32 {
	placeOf := func(k int) int64 {
		i := probe.loose[k]
		bits := s.values[i].bits[row&mask]
		if b.ends[k] == nil {
			return bits
		}
		return placeAmong(b.ends[k], sortable(n.varying[i].class, bits))
	}
	at := spot{firstPlace: b.firstPlace}
	switch {
	case len(probe.loose) == 1 && b.ends[0] != nil:
		known := &s.byPlace[b.firstPlace+int(placeOf(0))]
		if *known == 0 {
			*known = s.match(n, probe, row) + 2
		}
		return *known - 2
	case len(probe.loose) > len(at.places):
		return s.match(n, probe, row)
	}
	for k := range probe.loose {
		at.places[k] = placeOf(k)
	}
	outcome, known := s.bySpot[at]
	if !known {
		outcome = s.match(n, probe, row)
		if len(s.bySpot) < mostOutcomes {
			s.bySpot[at] = outcome
		}
	}
	return outcome
}

func (s *indexState) match(n *lookup, probe *shapeProbe, row uint16) int32 {
	for i, own := range n.varying {
		s.context[own.class.Slot].Point = own.class.Point(s.values[i].bits[row&mask])
	}
	return s.add(bind.Shortlist(probe.shape.AppendMatches(nil, s.context)))
}

func (s *indexState) join(a, b int32) int32 {
	outcome, known := s.joined[[2]int32{a, b}]
	if !known {
		outcome = s.add(slices.Concat(s.outcomes[a], s.outcomes[b]))
		s.joined[[2]int32{a, b}] = outcome
	}
	return outcome
}

func (s *indexState) decide(w *Worker, n *lookup, outcome int32) (cell accum.Cell) {
	var room [8]*bind.Binding
	winner, verdict := n.site.Decide(append(room[:0], s.outcomes[outcome]...), s.context)
	plain := winner != nil && verdict.Doubt == bind.NoDoubt && winner.Remove == nil && winner.Value.Class().Inline && winner.Value.IsSingle()
	if plain && n.what.IsOp(point.OpIsct) {
		return w.plan.pool.Cell(winner.Value, true)
	}
	w.locked(func() {
		cell = n.answer(w.plan, winner, verdict)
		s.bodies = n.bodies
	})
	return cell
}
