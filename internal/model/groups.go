package model

import (
	"cmp"
	"fmt"
	"io"
	"strings"

	"github.com/v4lang/v4lang/internal/engine/vector"
	"github.com/v4lang/v4lang/internal/store/point"
)

// Groups are the combinations of values that some terms have among some records.
type Groups struct{ pass *pass }

// Len is the number of combinations.
func (g Groups) Len() int { return g.pass.groups.Len() }

// Count is the number of records that have a combination.
func (g Groups) Count(id int) int64 { return g.pass.counts[id] }

// At returns a term's value in a combination, or the zero Point if it fails there.
func (g Groups) At(term, id int) point.Point {
	return g.pass.pool.Point(g.pass.groups.Keys[term].At(id))
}

// Group gathers the records that agree with the context by the values of some terms.
func (m *Model) Group(k *Kind, terms []point.Point) (Groups, error) {
	filters, err := m.filtersOf(k, false)
	if err == nil {
		filters, err = m.wholeUnits(k, filters)
	}
	if err != nil {
		return Groups{}, err
	}
	p := &pass{kind: k, filters: filters}
	for _, term := range terms {
		p.keys = append(p.keys, &axis{dim: k.Dim, term: term})
	}
	_, err = m.run(p, nil)
	return Groups{p}, err
}

// Filters lists the context's points that select among some records. The days that Period has chosen are given as dates.
func (m *Model) Filters(k *Kind) (texts []string, err error) {
	filters, err := m.filtersOf(k, false)
	for _, f := range filters {
		if f.axis.dates == nil {
			texts = append(texts, m.c.Current(f.axis.dim).Brief())
		} else if f.missing {
			texts = append(texts, "the date is missing")
		} else if m.c.Current(m.period).Valid() {
			texts = append(texts, "the date is "+f.days.brief())
		} else {
			texts = append(texts, m.datePoints(f.axis)...)
		}
	}
	return texts, err
}

// Hidden runs f with the filters on some records hidden, as they are while their fields are evaluated.
func (m *Model) Hidden(k *Kind, f func() error) error { return m.apart(m.hiddenFor(k), f) }

// AxisTerm returns the term for a record's point on one of its axes, other than its date.
func (m *Model) AxisTerm(k *Kind, d *point.Dim) point.Point { return m.axisFor(k, d).term }

func (m *Model) datePoints(a *axis) (texts []string) {
	for _, d := range a.dates {
		if p := m.c.Current(d); selects(p) && m.c.Selects(d) {
			texts = append(texts, p.Brief())
		}
	}
	return texts
}

// Explain tells what selects the records of a Total, and which way its sweep takes. To find that out, it reads one batch.
func (m *Model) Explain(w io.Writer, call *point.Expr) error {
	x, err := m.MeasureOf(call)
	if err != nil {
		return err
	}
	texts, err := m.Filters(x.Kind)
	if err != nil {
		return err
	}
	fmt.Fprintf(w, "%s over %d records of %s\n", x.op, m.c.Areas.Records(x.Kind.Dim).Len(), x.Kind.Dim.Name)
	fmt.Fprintf(w, "  filters: %s\n", cmp.Or(strings.Join(texts, ", "), "none"))
	var names []string
	for _, a := range m.axesOf(x.Kind) {
		if a.dates == nil {
			names = append(names, a.dim.Name)
		} else {
			names = append(names, dateNames[x.Kind.date.finest:]...)
		}
	}
	fmt.Fprintf(w, "  axes: %s\n", strings.Join(names, ", "))
	if reads := m.c.ReadsOf(x.evaluated()...); reads.Effect.Valid() {
		fmt.Fprintf(w, "It goes a row at a time, and nothing is remembered, because of %s.\n", reads.Effect.Brief())
		return nil
	}
	filters, _ := m.filtersOf(x.Kind, false) // Filters has not failed
	p := &pass{kind: x.Kind, filters: filters, limit: vector.Batch}
	p.set, p.pool = m.c.Areas.Records(x.Kind.Dim), m.pool
	if err := m.Hidden(x.Kind, func() error { return m.sweep(p, []*result{{pass: p, measure: x}}) }); err != nil {
		return err
	}
	fmt.Fprintf(w, "It %s.\n", p.describe())
	return nil
}
