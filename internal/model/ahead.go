package model

import (
	"errors"
	"slices"

	"github.com/v4lang/v4lang/internal/store/point"
)

// An Outline is all that a table is going to ask.
type Outline struct {
	Rows   []Use         // as Survey will be given them
	Cells  []point.Point // what is evaluated under the points of the axes
	Axes   []*point.Dim
	Given  map[*point.Dim][]point.Point // the points of those axes that are no fields; the zero Point stands for all together
	Sought [][]point.Point              // each is some values of one dimension, as Unknown will be given them
}

// AskAhead makes all the passes that a table needs over spread records, with one question for each kind of them.
// What it does not foresee is asked later, by itself. It does nothing for records that are loaded whole.
func (m *Model) AskAhead(o *Outline) error {
	if m.splitter().Ask == nil || !m.remembers() {
		return nil
	}
	var cells []Use
	for _, expr := range o.Cells {
		cells = append(cells, m.UsesOf(expr)...)
	}
	m.ahead = nil
	for len(cells) > 0 {
		k := cells[0].Kind
		isOther := func(u Use) bool { return u.Kind != k }
		b := &bundle{Model: m, kind: k, Outline: *o}
		b.Rows = slices.DeleteFunc(slices.Clone(o.Rows), isOther)
		b.cells = slices.DeleteFunc(slices.Clone(cells), isOther)
		cells = slices.DeleteFunc(cells, func(u Use) bool { return u.Kind == k })
		if !m.isSpread(k.Dim) {
			continue
		}
		if err := b.askAll(); err != nil {
			return err
		}
	}
	return nil
}

// A bundle is the passes of a table over one kind of records. Each has a context of its own, so the table's
// questions are gone through once to learn of them, and again where they are gathered.
type bundle struct {
	*Model
	Outline
	kind   *Kind
	cells  []Use
	passes []*spreadPass

	contexts map[*result]string // the ambientKey of each
}

func (b *bundle) plan() (q *Question, err error) {
	// Going through them may itself ask for Totals, as a filter on a linked record's does, and so leave fewer passes to be made.
	if _, err := b.eachPass(func(*spreadPass) error { return nil }); err != nil {
		return nil, err
	}
	q = &Question{Records: b.kind.Dim, Gather: b.gather, Merge: b.merge}
	b.contexts = map[*result]string{}
	b.passes, err = b.eachPass(func(p *spreadPass) error {
		q.Terms = append(q.Terms, p.evaluated()...)
		q.Detail += p.detail()
		for _, r := range p.results {
			b.contexts[r] = b.ambientKey(r.measure)
		}
		return nil
	})
	if len(b.passes) == 0 {
		return nil, err
	}
	return q, err
}

func (b *bundle) askAll() error {
	answer, err := b.askAnew(b.plan)
	if err != nil {
		return err
	}
	answers, err := b.split(answer)
	if err != nil {
		return err
	}
	for i, p := range b.passes {
		p.err = nil // it has ended with errHandedOver
		if err := b.takeAnswer(p, answers[i]); err != nil {
			return err
		}
		if b.c.Tracing("tally") {
			b.c.Tracef("Total %s", p.describe())
		}
		for _, r := range p.results {
			b.keep(r, b.contexts[r])
		}
	}
	b.ahead = append(b.ahead, b.passes...)
	return nil
}

// eachPass visits, each in its own context, the passes that neither the model nor an earlier one has.
func (b *bundle) eachPass(visit func(*spreadPass) error) (passes []*spreadPass, err error) {
	handOver := func(p *spreadPass) error {
		if b.covering(passes, p.pass, p.results) != nil {
			return nil
		}
		passes = append(passes, p)
		return visit(p)
	}
	if _, err := b.surveyWith(b.Rows, b.Axes, handOver); err != nil {
		return nil, err
	}
	for _, u := range b.cells {
		if err := b.cellPasses(u, handOver); err != nil {
			return nil, err
		}
	}
	for _, values := range b.Sought {
		d := values[0].Dim()
		a := b.axisFor(b.kind, d)
		owns := slices.ContainsFunc(b.kind.Fields, func(f *Field) bool { return b.dimOf(f) == d && f.Owner == b.kind.Dim })
		if !owns || a == nil || a.dates != nil {
			continue
		}
		searches := b.spreadSearches(b.kind, a, values)
		if err := b.handOverPass(searches[len(searches)-1], nil, handOver); err != nil {
			return nil, err
		}
	}
	return passes, nil
}

// cellPasses hands over a pass for a Total under each combination of the given points that it may read, such as those of a scenario.
func (b *bundle) cellPasses(u Use, handOver func(*spreadPass) error) error {
	terms := append(slices.Clip(u.evaluated()), u.with)
	for _, a := range b.axesOf(b.kind) {
		terms = append(terms, a.term)
	}
	read := b.around(b.kind, b.c.ReadsOf(terms...))
	var fields, given []*point.Dim
	for _, d := range b.Axes {
		if _, isGiven := b.Given[d]; !isGiven {
			fields = append(fields, d)
		} else if slices.Contains(read, d) {
			given = append(given, d)
		}
	}
	return b.underEach(given, func() error {
		_, err := b.surveyWith([]Use{u}, fields, handOver)
		return err
	})
}

// underEach runs f with each combination of the given points on some axes.
func (b *bundle) underEach(axes []*point.Dim, f func() error) error {
	if len(axes) == 0 {
		return f()
	}
	frame := b.c.Push()
	defer b.c.Pop(frame)
	for _, p := range b.Given[axes[0]] {
		b.c.Clear(frame)
		if p.Valid() {
			b.c.Set(p)
		}
		if err := b.underEach(axes[1:], f); err != nil {
			return err
		}
	}
	return nil
}

// handOverPass makes a pass as far as its sweep, and gives it to handOver.
func (m *Model) handOverPass(p *pass, measures []*Measure, handOver func(*spreadPass) error) error {
	p.handOver = handOver
	if _, err := m.run(p, measures); !errors.Is(err, errHandedOver) {
		return err
	}
	return nil
}

func (b *bundle) gather() ([]byte, error) {
	e := new(point.Encoder)
	passes, err := b.eachPass(func(p *spreadPass) error {
		answer, err := b.gatherHeld(p)
		e.Text(string(answer))
		return err
	})
	if err != nil {
		return nil, err
	}
	same := func(p, planned *spreadPass) bool { return p.same(planned.pass) && p.detail() == planned.detail() }
	if !slices.EqualFunc(passes, b.passes, same) {
		return nil, unsplittable("the columns ask for other Totals each time that they are evaluated")
	}
	return e.Bytes, nil
}

// split returns the answer of each pass.
func (b *bundle) split(answer []byte) (answers [][]byte, err error) {
	d := b.newDecoder(answer)
	for range b.passes {
		answers = append(answers, []byte(d.Text()))
	}
	return answers, b.decoded(d)
}

func (b *bundle) merge(answers [][]byte) ([]byte, error) {
	byPass := make([][][]byte, len(b.passes))
	for _, answer := range answers {
		parts, err := b.split(answer)
		if err != nil {
			return nil, err
		}
		for i, part := range parts {
			byPass[i] = append(byPass[i], part)
		}
	}
	e := new(point.Encoder)
	for i, p := range b.passes {
		merged, err := b.mergeAnswers(p, byPass[i])
		if err != nil {
			return nil, err
		}
		e.Text(string(merged))
	}
	return e.Bytes, nil
}
