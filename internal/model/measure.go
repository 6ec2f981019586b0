package model

import (
	"slices"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
)

// An operation is what a Total does with its terms.
type operation uint8

const (
	opCount operation = iota
	opSum
	opAverage
	opStdDev
	opMedian
	opPercentile
	opCorrel
	opMinimum
	opMaximum
	opOnly
	opUCount
	opSetOf
	opListOf
)

var operationNames = []string{"Count", "Sum", "Average", "StdDev", "Median", "Percentile", "Correl", "Minimum", "Maximum", "Only", "UCount", "SetOf", "ListOf"}

func (op operation) String() string     { return operationNames[op] }
func (op operation) adds() bool         { return op >= opSum && op <= opStdDev }
func (op operation) wantsNumbers() bool { return op >= opSum && op <= opCorrel }
func (op operation) picks() bool        { return op >= opMinimum && op <= opOnly }

// A Measure is the arguments of a Total, and what is remembered of it.
type Measure struct {
	Kind  *Kind
	Terms []point.Point
	Test  point.Point

	op       operation
	with     point.Point
	fraction point.Point
	// owners has, for each term that is just a loaded field, the record that stores it. Where that is found, a failure is an empty cell.
	owners []point.Point
	pos    point.Pos
	// sharedArgs are the arguments by which measureOf finds it again, or nil if it does not.
	sharedArgs []point.Point

	reads   *eval.Reads
	around  []*point.Dim         // those of its dimensions that are no axes
	results map[string][]*result // by the points of the context that it reads, newest last
	asked   map[*axis]filter     // the latest filter on each axis
	varies  map[*axis]bool       // the axes on which questions have differed
	grain   grain                // the finest in which they have asked for dates
}

// Operation is the name of what the Total does with its terms.
func (x *Measure) Operation() string { return x.op.String() }

// measureOf returns the measure of a call of Total, with the arguments that it has been given.
func (m *Model) measureOf(call *point.Expr, args []point.Point) (*Measure, error) {
	m.update()
	spliced := call == nil || slices.ContainsFunc(call.Args, func(p point.Point) bool { return p.IsOp(point.OpForce) })
	if x := m.calls[call]; x != nil && !spliced {
		return x, nil
	}
	// Calls that are written alike share their passes. Two symbols may have one name, so a call with a symbol shares none.
	all := m.c.MakeList(slices.Clone(args)...)
	shared := !point.Contains(all, func(p point.Point) bool { return p.Expr() != nil && p.Expr().Symbol != nil })
	x := m.measures[all.Key()]
	if x == nil || !shared {
		var err error
		if x, err = m.newMeasure(args); err != nil {
			return nil, err
		}
		if call != nil {
			x.pos = call.Pos
		}
		if shared {
			x.sharedArgs = slices.Clone(args)
		}
		m.warnOfRepeats(x)
	}
	if shared {
		m.measures[all.Key()] = x
	}
	if !spliced {
		m.calls[call] = x
	}
	return x, nil
}

// MeasureOf returns the measure of a call of Total as it is written.
func (m *Model) MeasureOf(call *point.Expr) (*Measure, error) {
	if slices.ContainsFunc(call.Args, func(p point.Point) bool { return p.IsOp(point.OpForce) }) {
		return nil, eval.Failf("its arguments are computed")
	}
	return m.measureOf(call, call.Args)
}

func (m *Model) newMeasure(args []point.Point) (*Measure, error) {
	x := &Measure{asked: map[*axis]filter{}, varies: map[*axis]bool{}, grain: byYear}
	call := &totalCall{c: m.c, measure: x}
	if err := totalParams.Read(m.c, args, call); err != nil {
		return nil, err
	}
	records := call.records
	if x.with.Valid() && x.op != opMinimum && x.op != opMaximum {
		return nil, eval.Faultf("With:: goes with Minimum:: or Maximum::")
	}
	if records == nil {
		records = RecordsNamedBy(append(slices.Clip(x.Terms), x.Test)...)
	}
	if err := m.checkTerms(x, records); err != nil {
		return nil, err
	}
	x.Kind = m.kind(records)
	x.owners = make([]point.Point, len(x.Terms))
	for i, term := range x.Terms {
		if f, k := m.FieldNamedBy(term); f != nil && f.Stored != nil && k == x.Kind {
			x.owners[i] = m.follow(k, f.path)
		}
	}
	return x, nil
}

// A totalCall reads the arguments of a Total into its measure.
type totalCall struct {
	c       *eval.Ctx
	measure *Measure
	records *point.Dim
}

var totalParams = eval.Declare(func(call *totalCall) []eval.Param {
	gathers := func(forms string, op operation, help string) eval.Param {
		return eval.Action(forms, call, func(call *totalCall, tag point.Point) error { return call.measure.takeOperation(op, tag) }, help)
	}
	return []eval.Param{
		eval.Action("p…", call, (*totalCall).takeUntagged, "the records, as in Sale.., which a field in the term may stand for; and the term to sum"),
		eval.Action("If::test", call, (*totalCall).addTest, "takes only the records that pass the test, and any other If::"),
		gathers("Sum::t", opSum, "the total"),
		gathers("Average::t, Avg::t", opAverage, "the mean"),
		gathers("StdDev::t", opStdDev, "the sample standard deviation"),
		gathers("Median::t", opMedian, "the middle value"),
		gathers("Percentile::(t 0.9)", opPercentile, "the value at that fraction of the way from the least to the greatest"),
		gathers("Correl::(x y)", opCorrel, "the correlation of two terms"),
		gathers("Minimum::t, Min::t", opMinimum, "the least"),
		gathers("Maximum::t, Max::t", opMaximum, "the greatest"),
		eval.Action("With::u", call, (*totalCall).setWith, "with Minimum:: or Maximum::, gives u of the record that has the extreme"),
		gathers("UCount::t", opUCount, "the number of distinct values"),
		gathers("SetOf::t", opSetOf, "the list of the distinct values"),
		gathers("ListOf::t", opListOf, "the list of all the values"),
		gathers("Only::t", opOnly, "the one value that the records share"),
	}
})

func (call *totalCall) takeUntagged(arg point.Point) error {
	switch x := call.measure; {
	case arg.Kind() == point.All && arg.Type() == point.AggRef && call.records == nil:
		call.records = arg.Dim()
	case arg.Kind() == point.All:
		return eval.Faultf("got %s, want the records that a Load has named; to add over the points of any other dimension, use Sum or Tally", arg)
	case x.Terms != nil:
		return secondTerm(arg)
	default:
		x.op, x.Terms = opSum, []point.Point{arg.Unquote()}
	}
	return nil
}

func (call *totalCall) addTest(tag point.Point) error {
	x, test := call.measure, tag.Tag().Value.Unquote()
	if x.Test.Valid() {
		test = call.c.MakeCall("And", point.Quote(x.Test), point.Quote(test))
	}
	x.Test = test
	return nil
}

func (call *totalCall) setWith(tag point.Point) error {
	call.measure.with = tag.Tag().Value.Unquote()
	return nil
}

func secondTerm(arg point.Point) error {
	return eval.Faultf("a Total has one operation and one term, and %s is a second; to add two fields, write {a + b}", arg)
}

func (x *Measure) takeOperation(op operation, tag point.Point) error {
	if x.Terms != nil {
		return secondTerm(tag)
	}
	t := tag.Tag()
	x.op = op
	for _, term := range eval.Terms(t.Value) {
		x.Terms = append(x.Terms, term.Unquote())
	}
	switch {
	case x.op == opCorrel && len(x.Terms) != 2:
		return eval.Faultf("Correl:: wants two terms, as in Correl::(x y)")
	case x.op == opPercentile && len(x.Terms) != 2:
		return eval.Faultf("Percentile:: wants a term and a fraction, as in Percentile::(x 0.9)")
	case x.op == opPercentile:
		x.Terms, x.fraction = x.Terms[:1], x.Terms[1]
	case x.op != opCorrel && len(x.Terms) != 1:
		return eval.Faultf("%s wants one term", t.Form())
	}
	return nil
}

// checkTerms refuses a Total without records, and a bare name where a field or the records were meant.
func (m *Model) checkTerms(x *Measure, records *point.Dim) error {
	for _, term := range x.Terms {
		if term.Dim() != m.c.NId || !term.IsSingle() {
			continue
		}
		if d := m.c.Lookup(term.Name()); d != nil && d.Type == point.AggRef {
			return eval.Faultf("%s is only a name; to count the records, write Total(%[1]s..)", d.Name)
		}
		for _, k := range m.ordered {
			if k.Find(term.Name()) != nil && (records == nil || k.Dim == records) {
				return eval.Faultf("%s is only a name; for the field, write %s.%[1]s", term.Name(), k.Dim.Name)
			}
		}
	}
	if records == nil {
		return eval.Faultf("there are no records to total, as the term names none; write a field, as in Total(Sale.Net), or the records first, as in Total(Customer.. [Revenue])")
	}
	return nil
}

// RecordsNamedBy returns the first dimension of records that some expressions name, or nil.
func RecordsNamedBy(terms ...point.Point) (records *point.Dim) {
	for _, term := range terms {
		point.Contains(term, func(p point.Point) bool {
			if records == nil && p.Type() == point.AggRef && p.Kind() == point.Current {
				records = p.Dim()
			}
			return records != nil
		})
	}
	return records
}

// warnOfRepeats warns of a sum that counts a value once for each record that links to it.
func (m *Model) warnOfRepeats(x *Measure) {
	if x.op != opSum {
		return
	}
	f, k := m.FieldNamedBy(x.Terms[0])
	if f == nil || k != x.Kind || !f.Inherited() || f.Owner == nil {
		return
	}
	m.c.WarnOnce(m.placeOf(x), "%s belongs to %s, so this sum counts each value once for every %s that links to it; for each %[2]s once, write Total(%[2]s.%[1]s)",
		f.Name.Name(), f.Owner.Name, k.Dim.Name)
}

// placeOf is where a measure is written, or else the command that asks for it.
func (m *Model) placeOf(x *Measure) point.Pos {
	if x.pos.Line == nil && m.c.Commands != nil {
		return m.c.Commands.Where()
	}
	return x.pos
}

// evaluated lists what is evaluated for each record.
func (x *Measure) evaluated() []point.Point {
	return slices.Concat(x.Terms, x.owners, []point.Point{x.Test})
}

// addReads adds all that a call of Total may read.
func (m *Model) addReads(call *point.Expr, r *eval.Reads) {
	x, err := m.MeasureOf(call)
	if err != nil {
		r.Everything = true
		return
	}
	r.AddForEach(x.Kind.Dim, append(x.evaluated(), x.with)...)
	r.Add(x.fraction)
	if !r.First(x.Kind.Dim) {
		return
	}
	// An axis with an effect matters only if it is asked by, and the Total then sees to that itself.
	effect, why := r.Effect, r.Why
	for _, a := range m.axesOf(x.Kind) {
		for _, d := range append([]*point.Dim{a.dim}, a.dates...) {
			r.AddDim(d)
		}
		if a.computed {
			r.AddForEach(x.Kind.Dim, a.term)
		}
	}
	r.Effect, r.Why = effect, why
}
