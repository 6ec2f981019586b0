package vector

import (
	"slices"

	"github.com/v4lang/v4lang/internal/engine/accum"
	"github.com/v4lang/v4lang/internal/store/bind"
)

// A spot is a bucket, and a row's places in it on up to three dimensions.
type spot struct {
	bucket int
	places [3]int64
}

// mostOutcomes is how many a worker keeps before it starts afresh.
const mostOutcomes = 1 << 21

// An indexState is a worker's memory of a ruleIndex.
type indexState struct {
	prober
	context bind.Context
	outcomes
	byRung map[*shapeProbe][]int32 // the outcomes of ladders, where the index lacks some
	climber
	hits   Selection
	bySpot map[spot]int32
	joined map[[2]int32]int32 // the outcome that has the bindings of two others
	found  [Batch]int32       // each row's outcome so far, or -1
	bodies []Node
	values []*vec
	exact  []*vec
	open   Selection
}

func (s *indexState) reset(ix *ruleIndex) {
	s.context = slices.Clone(ix.context)
	s.matches, s.answers = slices.Clip(ix.known.matches), slices.Clip(ix.known.answers)
	s.answerOf = slices.Clone(ix.known.answerOf)
	s.byRung = map[*shapeProbe][]int32{}
	s.bySpot = map[spot]int32{}
	s.joined = map[[2]int32]int32{}
}

// search finds each row's answer in out.
func (s *indexState) search(w *Worker, n *lookup, rows []uint16, out *vec) {
	ix := n.rules
	if s.context == nil || len(s.matches) > len(ix.known.matches)+mostOutcomes {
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
			if s.answerOf[outcome] == 0 {
				s.answerOf[outcome] = int32(len(s.answers))
				s.answers = append(s.answers, s.decide(w, n, outcome))
			}
			cell = s.answers[s.answerOf[outcome]]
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
	ids, count := s.find(&probe.groups, s.exact, rows), 0
	for i, id := range ids {
		ids[count], s.hits[count&mask] = id, rows[i]
		count += int(^uint32(id) >> 31)
	}
	rows, ids = s.hits[:count], ids[:count]
	switch {
	case probe.ladders.cuts != nil:
		s.onLadders(n, probe, rows, ids)
	case probe.loose != nil:
		for i, id := range ids {
			ids[i] = s.inBucket(n, probe, &probe.buckets[id], rows[i])
		}
	default:
		for i := range ids {
			ids[i] += probe.firstOutcome
		}
	}
	for i, outcome := range ids {
		found := &s.found[rows[i]&mask]
		if *found < 0 {
			*found = outcome
		} else if outcome >= 0 {
			*found = s.join(*found, outcome)
		}
	}
}

// onLadders turns the rows' buckets into their outcomes.
func (s *indexState) onLadders(n *lookup, probe *shapeProbe, rows []uint16, ids []int32) {
	l, i := &probe.ladders, probe.loose[0]
	s.climb(l, n.varying[i].class, s.values[i], rows, ids)
	if !l.partial {
		for i, rung := range ids {
			ids[i] = l.outcomes[rung]
		}
		return
	}
	if s.byRung[probe] == nil {
		s.byRung[probe] = slices.Clone(l.outcomes)
	}
	outcomes := s.byRung[probe]
	for i, rung := range ids {
		if outcomes[rung] == unknownOutcome {
			outcomes[rung] = s.match(n, probe, rows[i])
		}
		ids[i] = outcomes[rung]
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
	at := spot{bucket: b.number}
	if len(probe.loose) > len(at.places) {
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
		outcome = s.add(slices.Concat(s.matches[a], s.matches[b]))
		s.joined[[2]int32{a, b}] = outcome
	}
	return outcome
}

func (s *indexState) decide(w *Worker, n *lookup, outcome int32) (cell accum.Cell) {
	var room [8]*bind.Binding
	winner, verdict := n.site.Decide(append(room[:0], s.matches[outcome]...), s.context)
	if winner != nil && verdict.Difference == bind.NoDifference && n.isPlain(winner) {
		return w.plan.pool.Cell(winner.Value, true)
	}
	w.locked(func() {
		cell = n.answer(w.plan, winner, verdict)
		s.bodies = n.bodies
	})
	return cell
}
