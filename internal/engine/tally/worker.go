package tally

import (
	"slices"

	"github.com/v4lang/v4lang/internal/engine/accum"
	"github.com/v4lang/v4lang/internal/engine/vector"
)

// A worker gathers stretches of rows on one goroutine.
type worker struct {
	*pass
	*vector.Worker
	batches            []*batch
	selected, accepted vector.Selection
	passed             [vector.Batch]uint8 // for each row, which of IfA, IfB and IfC were true
	open               vector.Selection    // the selected rows that no IfOnce has taken
}

// NewFeeder implements sweep.Client.
func (s *pass) NewFeeder(evaluator *vector.Worker) func([]*state, []uint16) error {
	w := &worker{pass: s, Worker: evaluator}
	for _, g := range s.groups {
		w.batches = append(w.batches, g.layout().newBatch())
	}
	return func(states []*state, rows []uint16) error {
		if !w.feed(states, rows) {
			return &failedBatch{w.First(), w.First() + len(rows)}
		}
		return nil
	}
}

// feed gives a batch to each group, and reports false if a term failed.
func (w *worker) feed(states []*state, rows []uint16) (ok bool) {
	if rows, ok = w.Select(w.filter, rows, &w.selected); !ok {
		return false
	}
	clear(w.passed[:])
	for i, g := range w.groups {
		offered := rows
		if g.needs != 0 {
			offered = slices.DeleteFunc(append(w.accepted[:0], rows...), func(row uint16) bool { return g.needs&^w.passed[row] != 0 })
		}
		for k := 0; k < len(offered) && g.sets != 0; k++ {
			w.passed[offered[k]] &^= g.sets
		}
		own, ok := w.Select(w.planned[i].test, offered, &w.accepted)
		if !ok || len(own) > 0 && !w.feedGroup(i, states, own) {
			return false
		}
		for k := 0; k < len(own) && g.sets != 0; k++ {
			w.passed[own[k]] |= g.sets
		}
		if g.once {
			rows = w.open.Without(rows, own)
		}
	}
	return true
}

func (w *worker) feedGroup(i int, states []*state, rows []uint16) bool {
	p := &w.planned[i]
	b := w.batches[i]
	s := states[i]
	fill := func(nodes []vector.Node, into []accum.Values, want vector.Want) (ok bool) {
		for k, node := range nodes {
			if into[k], ok = w.Values(node, rows, want); !ok {
				return false
			}
		}
		return true
	}
	want := vector.AnyValue
	if s.op.wantsNumbers() {
		want = vector.Number
	} else if s.op.isDistinct() {
		want = vector.Key
	}
	if !fill(p.keys, b.keys, vector.Key) || !fill(p.terms, b.terms, want) || !fill(p.with, b.with, vector.AnyValue) {
		return false
	}
	b.rows = len(rows)
	switch {
	case w.dry:
	case p.leader == i:
		s.add(b)
	default:
		s.addBeside(states[p.leader], b)
	}
	return true
}
