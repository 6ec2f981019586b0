// Package model is links, axes, Total and Period: the context selects the records.
//
// Whatever follows from a definition is made an ordinary binding in a layer of its own, so that both ways of evaluation,
// Explain and the hints know of it with no code of theirs: a link, an inherited field, the five date fields and the fields of a rule table.
//
// A Total is answered from a *pass*: one sweep over the records, which some filters narrow and some axes group. A pass is kept
// for as long as nothing that it read has changed, and answers every later question that its groups can.
// With V4_TALLY=rows nothing is kept or grouped, and each question reads the records one by one. That is the definition.
//
//	model.go              the state of a run          modules.go   Total and Period as modules
//	fields.go, dates.go   the fields of each kind of record, and those that are derived
//	rulefields.go         those that a rule table gives
//	link.go, keys.go      links, and matching their keys      hierarchy.go   a link of records to their parents
//	axis.go, filter.go    what the context can select by, and the records that it selects
//	selection.go          filters as the tests of a sweep      retrace.go   telling what went wrong for a record
//	days.go, period.go    sets of days; Period
//	measure.go            the arguments of a Total      total.go   finding or making the pass that answers one
//	pass.go, gather.go    the sweep, and its accumulators      result.go   the value of some groups
//	scan.go, uses.go, occur.go   for Show: the selected records, the Totals that a column comes to, and the rows that occur
//	spread.go, spreadpass.go, spreadlink.go, portion.go   records that are spread over machines: the questions, and the answers as they travel
//	ahead.go              one question for all the passes that a table needs over such records      need.go   a Total inside their terms
package model

import (
	"github.com/v4lang/v4lang/internal/engine/vector"
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/module"
	"github.com/v4lang/v4lang/internal/store/area"
	"github.com/v4lang/v4lang/internal/store/bind"
	"github.com/v4lang/v4lang/internal/store/point"
)

// Families returns all the built-in modules of V4 itself, in the order of the reference.
func Families() []eval.Family { return append(module.Families(), Family) }

// A Model is what a run knows of its records beyond their columns.
type Model struct {
	c *eval.Ctx

	derived  *bind.Layer
	basis    basis // what the derived fields were made from
	kinds    map[*point.Dim]*Kind
	ordered  []*Kind
	links    map[*area.Text]*link
	dateDims []*point.Dim // of the fields that give some records their date

	period *point.Dim   // holds the days that Period has chosen, by their numbers
	extras []*extraAxis // those of the Show that is running
	spare  []*point.Dim // nameless dimensions for them

	calls    map[*point.Expr]*Measure
	measures map[point.Key]*Measure
	pool     *vector.Pool
	asOf     uint64 // the count of changes to records when the passes were made
	kept     int    // about how many cells those hold

	ahead []*spreadPass // those that AskAhead made last
}

// Of returns the run's model.
func Of(c *eval.Ctx) *Model {
	m := point.State[Model](c.Space)
	if m.c == nil {
		m.attach(c)
	}
	return m
}

func (m *Model) attach(c *eval.Ctx) {
	m.c = c
	m.derived = c.Areas.Index.NewLayer("")
	m.derived.Derived = true
	m.period = m.namelessDim("(period)", point.Integer)
	m.forget()
	c.Areas.Index.Derive = m.derive
	c.DeclareAxis = m.DeclareAxis
	point.State[vector.Tables](c.Space).For = m.answersFor
}

// namelessDim makes a dimension that no source can name.
func (m *Model) namelessDim(name string, t point.Type) *point.Dim {
	d, _ := m.c.NewDim(name, t) // no name in brackets is ever taken
	m.c.Alias(name, nil)
	return d
}

// forget drops all that is remembered of Totals.
func (m *Model) forget() {
	for _, measure := range m.calls {
		measure.results = nil
	}
	m.calls = map[*point.Expr]*Measure{}
	m.measures = map[point.Key]*Measure{}
	m.pool = vector.NewPool(m.c.Space)
	m.asOf = m.c.Areas.Changes()
	m.kept = 0
	m.ahead = nil
}

// mostKept bounds the cells of the passes that are kept, each of which takes about 20 bytes.
const mostKept = 1 << 26

// update brings the model up to date with the bindings and records.
func (m *Model) update() {
	m.c.Areas.Index.Update()
	if m.asOf != m.c.Areas.Changes() || m.kept > mostKept {
		m.forget()
	}
}

// native returns the expression that applies f to arg.
func (m *Model) native(name string, f point.Native, arg point.Point) point.Point {
	return m.c.MakeExpr(&point.Expr{Op: point.OpNative, Module: name, Native: f, Args: []point.Point{arg}})
}

// Field returns the expression Records.name.
func (m *Model) Field(records *point.Dim, name point.Point) point.Point {
	return m.c.MakeIsct(records.Special(point.Current), name)
}

// apart runs f in a frame that hides the points on some dimensions, and in which none is held.
func (m *Model) apart(hidden []*point.Dim, f func() error) (err error) {
	defer m.c.Pop(m.c.Push())
	for _, d := range hidden {
		m.c.Hide(d)
	}
	m.c.Unheld(func() { err = f() })
	return err
}

// alone runs f in an empty context.
func (m *Model) alone(f func() error) error {
	var all []*point.Dim
	for _, slot := range m.c.Slots() {
		if slot.Point.Valid() {
			all = append(all, slot.Point.Dim())
		}
	}
	return m.apart(all, f)
}
