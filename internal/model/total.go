package model

import (
	"fmt"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/engine/accum"
	"github.com/v4lang/v4lang/internal/engine/vector"
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
)

// total evaluates a Total in the context.
func (m *Model) total(x *Measure) (point.Point, error) {
	filters, err := m.filtersOf(x.Kind, x.op == opOnly)
	if err != nil {
		return point.Point{}, err
	}
	if filters, err = m.wholeUnits(x.Kind, filters); err != nil {
		return point.Point{}, err
	}
	return m.totalOf(x, filters)
}

func (m *Model) totalOf(x *Measure, filters []filter) (point.Point, error) {
	fraction := 0.5
	if x.fraction.Valid() {
		var err error
		if fraction, err = m.c.AsFraction(x.fraction); err != nil {
			return point.Point{}, eval.Faultf("%v", err)
		}
	}
	r, err := m.resultFor(x, filters)
	if err != nil {
		return point.Point{}, err
	}
	o := r.answer(filters, fraction)
	switch {
	case r.remarks != nil:
		return r.remarked(o)
	case o.bad != 0:
		return point.Point{}, m.whyBad(x, r.set.At(int(o.bad-1)))
	case o.err == nil && x.with.Valid():
		return m.withValue(x, r.set.At(int(o.winner)))
	}
	return o.value, o.err
}

// wholeUnits fails if the period cuts through the date of a record that the filters would select, as a week does through
// a budget's month. Otherwise it returns the filters with whole units only.
func (m *Model) wholeUnits(k *Kind, filters []filter) ([]filter, error) {
	if len(filters) == 0 || filters[0].axis.dates == nil || dateGrains[k.date.finest] <= filters[0].days.grain() {
		return filters, nil
	}
	g, period := dateGrains[k.date.finest], filters[0].days
	whole, cut := period.split(g)
	edges := slices.Clone(filters)
	edges[0].days, edges[0].missing = cut, false
	count, _ := m.measureOf(nil, []point.Point{k.Dim.Special(point.All)}) // which cannot fail
	n, err := m.totalOf(count, edges)
	if err == nil && n.Int() > 0 {
		err = eval.Failf("the records of %s are dated by the %s, and the period %s cuts through one", k.Dim.Name, g, period)
	}
	filters[0].days = whole
	return filters, err
}

// whyBad returns the error of a record for which the measure's test or a term has failed.
func (m *Model) whyBad(x *Measure, record point.Point) error {
	c := m.c
	return m.apart(m.hiddenFor(x.Kind), func() error {
		return m.retrace(record, func() error {
			if x.Test.Valid() {
				if _, err := c.AsBool(x.Test); err != nil {
					return err
				}
			}
			for i, term := range x.Terms {
				p, err := c.Body(term)
				if eval.Failed(err) && x.owners[i].Valid() {
					if _, linked, _ := c.TryEval(x.owners[i]); linked {
						continue
					}
				}
				if err != nil {
					return err
				} else if !x.op.takes(p.Class()) {
					return eval.Failf("%s gives %s, and %s:: wants %s", term, p, x.op, x.op.wants())
				}
			}
			return nil
		})
	})
}

func (m *Model) withValue(x *Measure, record point.Point) (p point.Point, err error) {
	err = m.ForRecord(record, func() error {
		p, err = m.c.Body(x.with)
		if f, _ := m.FieldNamedBy(x.with); eval.Failed(err) && (f == nil || f.Stored == nil) {
			return m.retrace(record, func() error { return err })
		}
		return err
	})
	return p, err
}

// ambientKey tells apart the contexts in which a measure may have different results.
func (m *Model) ambientKey(x *Measure) string {
	if x.reads == nil || !x.reads.Holds() {
		x.reads = m.c.ReadsOf(x.evaluated()...)
		x.around = m.around(x.Kind, x.reads)
		x.results = nil
	}
	var key strings.Builder
	for _, d := range x.around {
		if p := m.c.Current(d); p.Valid() && p.Class().Inline {
			fmt.Fprint(&key, p.Class().ID, p.Int(), ";")
		}
	}
	return key.String()
}

// around lists the dimensions that are read and stay in view while some records are evaluated.
func (m *Model) around(k *Kind, reads *eval.Reads) []*point.Dim {
	dims := reads.Dims
	if reads.Everything {
		dims = nil
		for id := 1; id < m.c.NumDims(); id++ {
			dims = append(dims, m.c.DimByID(id))
		}
	}
	hidden := m.hiddenFor(k)
	return slices.DeleteFunc(slices.Clone(dims), func(d *point.Dim) bool { return slices.Contains(hidden, d) })
}

// mostResults is how many passes a measure keeps for one context.
const mostResults = 32

// resultFor finds or makes a pass that can answer a question.
func (m *Model) resultFor(x *Measure, filters []filter) (*result, error) {
	key := m.ambientKey(x)
	if r := m.remembered(x, key, func(p *pass) bool { return p.canAnswer(filters) }); r != nil {
		return r, r.err
	}
	if m.isNested(x.Kind) {
		return nil, m.noteNeed(x, filters)
	}
	p := &pass{kind: x.Kind, filters: filters}
	if m.remembers() && !x.reads.Effect.Valid() {
		p = x.widened(filters)
		if m.c.ReadsOf(p.axisTerms()...).Effect.Valid() {
			p = &pass{kind: x.Kind, filters: filters}
		}
	}
	results, err := m.run(p, []*Measure{x})
	if err != nil {
		return nil, err
	}
	return results[0], nil
}

func (m *Model) remembered(x *Measure, key string, suits func(*pass) bool) *result {
	if !m.remembers() {
		return nil
	}
	for _, r := range slices.Backward(x.results[key]) {
		if suits(r.pass) && r.holds(m.c) {
			return r
		}
	}
	return nil
}

// widened plans the pass for a question that no pass could answer. It groups by the axes on which questions have differed so far,
// and filters by the others. One question so reads only its own records, and a series of them costs about one pass more.
func (x *Measure) widened(filters []filter) *pass {
	p := &pass{kind: x.Kind}
	for _, f := range filters {
		earlier, asked := x.asked[f.axis]
		x.asked[f.axis] = f
		if asked && !earlier.equal(&f) {
			x.varies[f.axis] = true
		}
		if !x.varies[f.axis] {
			p.filters = append(p.filters, f)
			continue
		}
		p.keys = append(p.keys, f.axis)
		if f.axis.dates != nil {
			x.grain = min(x.grain, f.days.grain(), earlier.days.grain())
			p.grain = x.grain
		}
	}
	return p
}

// keep remembers a result, under the ambientKey of its measure.
func (m *Model) keep(r *result, key string) {
	x := r.measure
	if x.results == nil {
		x.results = map[string][]*result{}
	}
	results := slices.DeleteFunc(x.results[key], func(old *result) bool { return !old.reads.Holds() })
	x.results[key] = append(results[max(len(results)-mostResults, 0):], r)
	m.kept += r.size()
}

// answersFor answers a nested Total for all the rows of a sweep at once, where the points that vary are on plain axes of its records.
func (m *Model) answersFor(call *point.Expr, varying []*point.Class) (*vector.Answers, error) {
	if call.Module != "Total" {
		return nil, nil
	}
	x, err := m.MeasureOf(call)
	if err != nil || x.with.Valid() || x.fraction.IsLive() || x.op >= opSetOf {
		return nil, nil
	}
	p := &pass{kind: x.Kind}
	answers := new(vector.Answers)
	for _, class := range varying {
		a := m.axisFor(x.Kind, class.Dim)
		switch {
		case a == nil || !m.c.Selects(class.Dim):
		case a.dates != nil || a.hierarchy != nil || !class.Inline || class.Kind != point.Single:
			return nil, nil
		default:
			p.keys = append(p.keys, a)
			answers.Keys = append(answers.Keys, a.dim)
		}
	}
	if p.filters, err = m.filtersOf(x.Kind, x.op == opOnly); err != nil {
		return nil, err
	}
	cutsUnits := len(p.filters) > 0 && p.filters[0].axis.dates != nil && p.filters[0].days.grain() < dateGrains[x.Kind.date.finest]
	reads := m.c.ReadsOf(append(p.axisTerms(), x.evaluated()...)...)
	around := m.around(x.Kind, reads)
	if cutsUnits || reads.Effect.Valid() || slices.ContainsFunc(varying, func(class *point.Class) bool { return slices.Contains(around, class.Dim) }) {
		return nil, nil
	}
	r := m.remembered(x, m.ambientKey(x), p.same)
	if r == nil && m.isNested(x.Kind) {
		return nil, nil
	} else if r == nil {
		results, err := m.run(p, []*Measure{x})
		if err != nil {
			return nil, err
		}
		r = results[0]
	}
	if r.err != nil {
		return nil, r.err
	}
	return m.fillAnswers(answers, r)
}

func (m *Model) fillAnswers(answers *vector.Answers, r *result) (*vector.Answers, error) {
	fraction := 0.5
	if r.measure.fraction.Valid() {
		var err error
		if fraction, err = m.c.AsFraction(r.measure.fraction); err != nil {
			return nil, nil // each row then tells of it
		}
	}
	inline := true
	cellOf := func(ids []int32) accum.Cell {
		o := r.outcomeOf(ids, fraction)
		switch {
		case o.bad != 0 || o.err != nil && !eval.Failed(o.err):
			return accum.Cell{Tag: vector.Fatal}
		case o.err != nil:
			return accum.Cell{}
		}
		inline = inline && o.value.Class().Inline
		return accum.Cell{Bits: o.value.Int(), Tag: o.value.Class().ID}
	}
	answers.Groups, answers.Otherwise = &r.groups, cellOf(nil)
	if counts := r.gatherer.plainCounts(); counts != nil {
		answers.Values = accum.Values{Bits: counts[:r.groups.Len()], Tag: m.c.Int.Class(point.Single).ID}
		return answers, nil
	}
	answers.Values.Bits = accum.Grown[int64](nil, r.groups.Len())[:0]
	id := make([]int32, 1)
	for ; int(id[0]) < r.groups.Len() && inline; id[0]++ {
		answers.Values.Append(cellOf(id))
	}
	if !inline {
		return nil, nil
	}
	return answers, nil
}
