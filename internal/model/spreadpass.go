package model

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/engine/sweep"
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
)

// A spreadPass is a pass over spread records, as it is about to read them.
type spreadPass struct {
	*pass
	results []*result
	reader  *reader[*stretch]
	terms   []sweep.Term
	explain func(error) error
}

// errHandedOver ends a pass that is only planned or gathered here.
var errHandedOver = eval.Fatalf("the pass is left to the workers")

// sweepSpread does the sweep of a pass over spread records.
func (m *Model) sweepSpread(p *spreadPass) error {
	if p.handOver != nil {
		if err := p.handOver(p); err != nil {
			return err
		}
		return errHandedOver
	}
	if made := m.covering(m.ahead, p.pass, nil); made != nil && len(p.results) == 0 {
		p.groups, p.counts = made.groups, made.counts
		return nil
	}
	answer, err := m.ask(&Question{
		Records: p.kind.Dim, Terms: p.evaluated(), Detail: p.detail(), FirstOnly: p.limit > 0,
		Gather: func() ([]byte, error) { return m.gatherHeld(p) },
		Merge:  func(answers [][]byte) ([]byte, error) { return m.mergeAnswers(p, answers) },
	})
	if err != nil {
		return err
	}
	return m.takeAnswer(p, answer)
}

// covering finds one among some passes that has, in the present context, the groups of p and the measures of some results.
func (m *Model) covering(passes []*spreadPass, p *pass, results []*result) *spreadPass {
	for _, other := range passes {
		lacks := func(r *result) bool {
			return !slices.ContainsFunc(other.results, func(own *result) bool { return own.measure == r.measure })
		}
		if other.kind == p.kind && other.same(p) && !slices.ContainsFunc(results, lacks) && other.holds(m.c) {
			return other
		}
	}
	return nil
}

// detail is the Detail of a Question for the pass.
func (p *spreadPass) detail() string {
	var text strings.Builder
	fmt.Fprintln(&text, p.grain, p.limit)
	for _, f := range p.filters {
		fmt.Fprintln(&text, f.missing, []span(f.days))
		if f.point.Valid() {
			fmt.Fprintln(&text, f.point)
		}
	}
	for _, r := range p.results {
		fmt.Fprintln(&text, r.measure.op)
	}
	return text.String()
}

// evaluated lists what is evaluated for each record.
func (p *spreadPass) evaluated() []point.Point {
	terms := p.axisTerms()
	for _, r := range p.results {
		terms = append(terms, r.measure.evaluated()...)
		terms = append(terms, r.measure.with)
	}
	return terms
}

// gatherHeld sweeps the records that are held. Their positions count from the first of those, so as to fit however many come before.
func (m *Model) gatherHeld(p *spreadPass) (answer []byte, err error) {
	held := m.splitter().held
	r := *p.reader
	if r.list, err = held.list(p.set); err != nil {
		return nil, err
	}
	r.newState = func() *stretch { return p.newStretch(held.to - held.from) }
	r.newFeeder = func(b sweep.Batch) func(*stretch, int, []uint16) error {
		feed := p.reader.newFeeder(b)
		return func(s *stretch, position int, rows []uint16) error {
			err := feed(s, position-held.from, rows)
			if at, ok := errors.AsType[*recordError](err); ok {
				at.record = p.set.At(held.from + p.set.Position(at.record))
			}
			return err
		}
	}
	stretches, _, err := r.read(m, "Total", p.terms)
	if err != nil {
		return nil, p.explain(err)
	}
	all := &portion{stretch: stretches[0]}
	for _, later := range stretches[1:] {
		all.stretch.merge(later)
	}
	for i, g := range all.gatherers {
		g.grow(all.groups.Len())
		remarks, err := m.remarksOn(p.results[i].measure, g, func(position int32) point.Point { return p.set.At(held.from + int(position)) })
		if err != nil {
			return nil, err
		}
		all.remarks = append(all.remarks, remarks)
		_, positions := g.positions.Entries()
		for j := range positions.Bits {
			positions.Bits[j] += int64(held.from)
		}
	}
	return all.encode(p.pool)
}

func (p *spreadPass) newStretch(rows int) *stretch {
	s := new(stretch)
	s.groups.Rows = rows
	for _, r := range p.results {
		s.gatherers = append(s.gatherers, newGatherer(r.measure.op, p.pool, rows))
	}
	return s
}

func (m *Model) mergeAnswers(p *spreadPass, answers [][]byte) ([]byte, error) {
	all, err := m.decodePortion(p, answers[0])
	if err != nil {
		return nil, err
	}
	for _, answer := range answers[1:] {
		later, err := m.decodePortion(p, answer)
		if err != nil {
			return nil, err
		}
		all.merge(later)
	}
	return all.encode(p.pool)
}

// takeAnswer fills in a pass and its results.
func (m *Model) takeAnswer(p *spreadPass, answer []byte) error {
	all, err := m.decodePortion(p, answer)
	if err != nil {
		return err
	}
	p.groups, p.counts = all.groups, all.counts
	for i, r := range p.results {
		r.gatherer, r.remarks = all.gatherers[i], all.remarks[i]
	}
	return nil
}
