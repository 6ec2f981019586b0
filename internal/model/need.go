package model

import (
	"slices"

	"github.com/v4lang/v4lang/internal/store/point"
)

// A term of a question may come to a Total of spread records, which the part that evaluates it cannot work out alone.
// The part then gives a *need* in the place of its answer. The pass for that is made, and the question is asked again.

// The first byte of what a part gives.
const (
	isAnswer = iota
	isNeed
)

// mostNeeds bounds the needs of one question, and of those that are asked for it. Each takes a reading of all the records.
const mostNeeds = 16

// ask has a question answered.
func (m *Model) ask(q *Question) ([]byte, error) {
	return m.askAnew(func() (*Question, error) { return q, nil })
}

// askAnew is ask for a question that is planned again whenever a need has been met. A nil question has no answer.
func (m *Model) askAnew(plan func() (*Question, error)) ([]byte, error) {
	s := m.splitter()
	met := s.needsMet
	defer func() { s.needsMet = met }()
	for {
		q, err := plan()
		if q == nil || err != nil {
			return nil, err
		}
		given, err := m.askOnce(q)
		switch {
		case err != nil:
			return nil, err
		case given[0] == isAnswer:
			return given[1:], nil
		case s.needsMet == mostNeeds:
			return nil, unsplittable("the records of %s ask for more than %d different Totals of spread records, each of which would take a job; "+
				"keep those totals first, with Show … As or BindEE, and use what is kept", q.Records.Name, mostNeeds)
		}
		s.needsMet++
		if err := m.meet(given[1:]); err != nil {
			return nil, err
		}
	}
}

// askOnce returns the answer of all the parts, or the need of the first that has one.
func (m *Model) askOnce(q *Question) ([]byte, error) {
	s := m.splitter()
	if s.held.dim != nil {
		return nil, m.refuseNested(q.Records)
	}
	reads := m.c.ReadsOf(q.Terms...)
	if reads.Effect.Valid() {
		return nil, unsplittable("%s %s", reads.Effect.Brief(), reads.Why)
	}
	whole := *q
	whole.Gather = func() ([]byte, error) { return m.answerOrNeed(q.Gather) }
	whole.Merge = func(given [][]byte) ([]byte, error) {
		var answers [][]byte
		for _, own := range given {
			if own[0] == isNeed {
				return own, nil
			}
			answers = append(answers, own[1:])
		}
		merged, err := q.Merge(answers)
		return append([]byte{isAnswer}, merged...), err
	}
	isTotalled := func(k *Kind) bool { return m.isSpread(k.Dim) && !reads.First(k.Dim) }
	if q.FirstOnly || !slices.ContainsFunc(m.Kinds(), isTotalled) {
		return s.Ask(&whole)
	}
	// The first part mostly has the same needs as the others, which are then not read in vain.
	trial := whole
	trial.FirstOnly = true
	trial.Gather = func() ([]byte, error) {
		return m.answerOrNeed(func() ([]byte, error) {
			_, err := q.Gather()
			return nil, err
		})
	}
	if given, err := s.Ask(&trial); err != nil || given[0] == isNeed {
		return given, err
	}
	return s.Ask(&whole)
}

func (m *Model) answerOrNeed(gather func() ([]byte, error)) ([]byte, error) {
	s := m.splitter()
	s.need = nil
	answer, err := gather()
	if s.need != nil {
		return append([]byte{isNeed}, s.need...), nil
	}
	return append([]byte{isAnswer}, answer...), err
}

// isNested reports whether a question about some records would come from a part of spread ones, which cannot wait for the others.
func (m *Model) isNested(k *Kind) bool { return m.splitter().held.dim != nil && m.isSpread(k.Dim) }

func (m *Model) refuseNested(records *point.Dim) error {
	return unsplittable("a record of %s asks for a Total of %s, whose other records are on other workers; "+
		"keep that total first, with Show … As or BindEE, and use what is kept", m.splitter().held.dim.Name, records.Name)
}

// noteNeed describes a pass that answers a Total under any filters on the same axes. It returns the error that ends the gathering.
func (m *Model) noteNeed(x *Measure, filters []filter) error {
	p := new(pass)
	var axes []point.Point
	for _, f := range filters {
		p.keys = append(p.keys, f.axis)
		axes = append(axes, f.axis.dim.Special(point.All))
		if f.axis.dates != nil {
			p.grain = f.days.grain()
		}
	}
	var selecting, others []point.Point
	for _, d := range m.around(x.Kind, m.c.ReadsOf(slices.Concat(p.axisTerms(), x.evaluated(), []point.Point{x.with})...)) {
		if at := m.c.Current(d); at.Valid() && m.c.Selects(d) {
			selecting = append(selecting, at)
		} else if at.Valid() {
			others = append(others, at)
		}
	}
	e := new(point.Encoder)
	e.Count(int(p.grain))
	for _, points := range [][]point.Point{x.sharedArgs, axes, selecting, others} {
		e.Points(points)
	}
	if s := m.splitter(); s.need == nil && x.sharedArgs != nil && e.Err == nil {
		s.need = e.Bytes
	}
	return m.refuseNested(x.Kind.Dim)
}

// meet makes the pass that a need describes, in the context that the part had.
func (m *Model) meet(need []byte) error {
	d := m.newDecoder(need)
	p := &pass{grain: grain(d.Int())}
	args, axes := d.Points(), d.Points()
	selecting, others := d.Points(), d.Points()
	if err := m.decoded(d); err != nil {
		return err
	}
	x, err := m.measureOf(nil, args)
	if err != nil {
		return err
	}
	p.kind = x.Kind
	for _, all := range axes {
		p.keys = append(p.keys, m.axisFor(x.Kind, all.Dim()))
	}
	return m.alone(func() error {
		for _, at := range slices.Concat(selecting, others) {
			m.c.Set(at)
		}
		if len(others) > 0 {
			defer m.c.EnterField(x.Kind.Dim, selecting)()
		}
		_, err := m.run(p, []*Measure{x})
		return err
	})
}
