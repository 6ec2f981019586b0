package model

import (
	"errors"
	"slices"

	"github.com/v4lang/v4lang/internal/engine/sweep"
	"github.com/v4lang/v4lang/internal/engine/vector"
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/store/records"
)

// A selection is the tests that narrow some records to those that the filters select.
type selection struct {
	tests []sweep.Term
	plain []point.Point // the same, as they are defined, for telling of an error
}

// selectionOf turns filters into tests, cheapest first. Those on a linked record are worked out once for each such record.
func (m *Model) selectionOf(k *Kind, filters []filter) (*selection, error) {
	filters = slices.Clone(filters)
	cost := func(f filter) int {
		switch {
		case f.axis.isTest:
			return 3
		case f.axis.computed:
			return 2
		case f.axis.via != nil:
			return 1
		}
		return 0
	}
	slices.SortStableFunc(filters, func(a, b filter) int { return cost(a) - cost(b) })
	s := new(selection)
	var marked []*link
	for i := range filters {
		test, via := m.test(&filters[i]), filters[i].axis.via
		s.plain = append(s.plain, test)
		if slices.Contains(marked, via) {
			continue
		}
		if via != nil && m.worthMarking(via) {
			var err error
			if test, err = m.farTest(k, via, filters); err != nil {
				return nil, err
			}
			marked = append(marked, via)
		}
		s.tests = append(s.tests, sweep.Term{Point: test, Test: true})
	}
	return s, nil
}

func (m *Model) worthMarking(l *link) bool {
	return m.remembers() && m.c.Areas.Records(l.to).Len() <= m.c.Areas.Records(l.from).Len()
}

// remembers reports whether work may be shared and kept, which it may not if each evaluation is to be seen, or for the plain definition.
func (m *Model) remembers() bool { return !m.c.Watched() && !m.c.Forgetful && sweep.Way() != "rows" }

// farTest returns the test of all the filters that go through one link.
func (m *Model) farTest(k *Kind, l *link, filters []filter) (point.Point, error) {
	far := m.kind(l.to)
	var farFilters []filter
	unlinked := true
	for _, f := range filters {
		if f.axis.via == l {
			unlinked = unlinked && f.missing
			f.axis = m.axisFor(far, f.axis.dim)
			farFilters = append(farFilters, f)
		}
	}
	s, err := m.selectionOf(far, farFilters)
	if err != nil {
		return point.Point{}, err
	}
	marks := &marks{set: m.c.Areas.Records(l.to)}
	marks.values = make([]uint8, marks.set.Len())
	err = m.eachBatch(marks.set, "Total", s.tests, func(b sweep.Batch) batchFunc {
		var room vector.Selection
		return func(position int, rows []uint16) error {
			own := marks.values[position : position+len(rows)]
			clear(own)
			for _, row := range s.narrow(b, rows, &room, func(row uint16, _ bool) { own[row] = markError }) {
				own[row] = 1
			}
			return nil
		}
	})
	return point.WithFallback(m.native("", marks, m.follow(k, []*link{l})), m.c.Bool(unlinked)), err
}

// narrow returns the rows that pass the tests, which are the first terms of the sweep.
func (s *selection) narrow(b sweep.Batch, rows []uint16, room *vector.Selection, lost func(row uint16, fatal bool)) []uint16 {
	for i := 0; i < len(s.tests) && len(rows) > 0; i++ {
		rows = b.Narrow(i, rows, room, lost)
	}
	return rows
}

// selected is narrow for a sweep that ends at the first record for which a test goes wrong.
func (s *selection) selected(b sweep.Batch, set *records.Set, position int, rows []uint16, room *vector.Selection) ([]uint16, error) {
	first := len(rows)
	count := first
	rows = s.narrow(b, rows, room, func(row uint16, _ bool) { first = min(first, int(row)) })
	if first < count {
		return nil, &recordError{set.At(position + first)}
	}
	return rows, nil
}

// explain is Model.explain for a sweep with a selection and other terms.
func (s *selection) explain(m *Model, err error, terms []point.Point) error {
	at, ok := errors.AsType[*recordError](err)
	if !ok {
		return err
	}
	return m.retrace(at.record, func() error {
		for _, test := range s.plain {
			if _, err := m.c.AsBool(test); err != nil {
				return err
			}
		}
		for _, term := range terms {
			if _, _, err := m.c.TryEval(term); err != nil {
				return err
			}
		}
		return nil
	})
}

// marks is the point.Native that tells whether a record has passed some tests.
type marks struct {
	set    *records.Set
	values []uint8 // by position: 0, 1 or markError
}

const markError = 2

func (f *marks) Apply(record point.Point) (point.Point, error) {
	mark := f.values[f.set.Position(record)]
	if mark == markError {
		return record, eval.Faultf("a test fails for %s", f.set.Describe(record))
	}
	return record.Dim().Space.Bool(mark == 1), nil
}

// Kernel implements vector.Vectored.
func (f *marks) Kernel(class *point.Class) (*vector.Kernel, error) {
	if len(f.set.Parts) != 1 {
		return nil, nil
	}
	start := f.set.At(0).Int()
	run := func(in, out *[vector.Batch]int64, rows []uint16) (gaps bool) {
		for _, row := range rows {
			mark := int64(f.values[in[row%vector.Batch]-start])
			if mark == markError {
				mark, gaps = vector.HasError, true
			}
			out[row%vector.Batch] = mark
		}
		return gaps
	}
	return &vector.Kernel{Result: class.Dim.Space.True.Class(), Run: run}, nil
}
