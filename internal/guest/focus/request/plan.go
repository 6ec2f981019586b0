// Package request runs TABLE and GRAPH requests.
//
// A request is first compiled into a plan (plan.go, keys.go, items.go, scope.go), in which every
// value that the report needs has a slot: sort keys, measures such as AVE.PAY, and
// computed fields. The records are then gathered into cells, each a row of
// those slots, by Tally's accumulators (gather.go, accumulate.go); with ACROSS
// several cells make one row of the report (spread.go), and otherwise one does. The cells are
// sorted, computed and selected (arrange.go, window.go, fml.go), given columns (result.go), and walked to
// give the report's lines with their totals and headings (lines.go, blocks.go, totals.go). Those go out as
// text (text.go), as data (flat.go), or through the report model as HTML or a workbook (export.go, style.go, graph.go).
package request

import (
	"slices"

	"github.com/v4lang/v4lang/internal/guest/focus/data"
	"github.com/v4lang/v4lang/internal/guest/focus/expr"
	"github.com/v4lang/v4lang/internal/guest/focus/parse"
	"github.com/v4lang/v4lang/internal/guest/focus/value"
)

// A cell holds a value for each slot of the plan.
type cell = []value.Value

// A grain is the sort fields for whose groups a value is worked out, where that is not for each cell.
// Every cell of such a group has a copy, and a total must count only one. A nil grain is for each cell.
type grain struct{ keys []*key }

// A plan is a compiled request.
type plan struct {
	*parse.Request
	run     *expr.Run
	catalog *data.Catalog
	view    *data.View
	options Options

	size     int            // of a cell
	grains   map[int]*grain // of the slots that have one, by index
	keys     []*key
	across   []*key
	measures []*measure
	computes []*compute
	early    int // how many computes BY TOTAL needs before the rows are in order
	items    []*item
	grouped  []func(*expr.Row) bool // the tests of WHERE_GROUPED
	tests    []func(*expr.Row) bool
	fml      *fml // nil without FOR

	heading, footing []block
	sums             []groupSum
	recaps           []*recap
	notes            map[string]expr.Slot // such as TABPAGENO, by name
	grandTotal       *totals              // nil if there is none
	rowTotal         *totals              // with ACROSS
}

func (p *plan) newSlot(f value.Format) expr.Slot {
	p.size++
	return expr.Slot{Index: p.size - 1, Format: f}
}

// newSlotFor is newSlot for a value of some grain.
func (p *plan) newSlotFor(g *grain, f value.Format) expr.Slot {
	slot := p.newSlot(f)
	if g != nil {
		p.grains[slot.Index] = g
	}
	return slot
}

// grainOf returns the grain of some sort fields. BY TOTAL tells no groups apart.
func grainOf(keys []*key) *grain {
	return &grain{slices.DeleteFunc(slices.Clone(keys), func(k *key) bool { return k.Total })}
}

func (g *grain) equal(other *grain) bool {
	return g == other || g != nil && other != nil && slices.Equal(g.keys, other.keys)
}

func compile(run *expr.Run, catalog *data.Catalog, r *parse.Request, options Options) (p *plan, err error) {
	p = &plan{Request: withDistinct(asChart(r)), run: run, catalog: catalog, options: options}
	p.grains, p.notes = map[int]*grain{}, map[string]expr.Slot{}
	if p.view, err = p.open(r.Pos, r.File, r.Where); err != nil {
		return nil, err
	}
	steps := []func() error{p.compileKeys, p.compileRows, p.compileGrouped, p.compileItems, p.compileTotalKeys, p.compileTests, p.compileTotals, p.compileText}
	for _, step := range steps {
		if err := step(); err != nil {
			return nil, err
		}
	}
	return p, nil
}

// open returns a data source with selections.
func (p *plan) open(pos parse.Pos, file string, tests []*parse.Expr) (*data.View, error) {
	view, err := p.catalog.Open(file)
	if err != nil {
		return nil, pos.Wrap(err)
	}
	for _, e := range tests {
		if err := view.Where(e); err != nil {
			return nil, err
		}
	}
	return view, nil
}

func (p *plan) compileGrouped() (err error) {
	p.grouped, err = p.conditions(p.WhereGrouped)
	return err
}

func (p *plan) compileTests() (err error) {
	p.tests, err = p.conditions(p.WhereTotal)
	return err
}

func (p *plan) conditions(list []*parse.Expr) (tests []func(*expr.Row) bool, err error) {
	for _, e := range list {
		test, err := (&expr.Compiler{Run: p.run, Scope: &rowScope{plan: p}}).Condition(e)
		if err != nil {
			return nil, err
		}
		tests = append(tests, test)
	}
	return tests, nil
}

// constant returns the value of a constant in a format.
func (p *plan) constant(e *parse.Expr, f value.Format) (value.Value, error) {
	code, err := (&expr.Compiler{Run: p.run}).Assignment(&parse.Assignment{Pos: e.Pos, Value: e}, f)
	if err != nil {
		return value.Value{}, err
	}
	return code.Eval(nil), p.run.Err
}

// fit assigns v to a format that is known to take its type.
func (p *plan) fit(pos parse.Pos, v value.Value, from, to value.Format) value.Value {
	v, err := p.run.Convert(v, from, to)
	if err != nil {
		p.run.Fail(pos, err)
	}
	return v
}

// converter returns the function that assigns values, which may be missing, to a column.
func (p *plan) converter(pos parse.Pos, from, to value.Format) func(value.Value) value.Value {
	if from == to {
		return func(v value.Value) value.Value { return v }
	}
	convert, _ := p.run.Converter(from, to) // checked when the plan was compiled
	return func(v value.Value) value.Value {
		if v.IsMissing() {
			return v
		}
		v, err := convert(v)
		if err != nil {
			p.run.Fail(pos, err)
		}
		return v
	}
}

// reformat returns the format of a column whose value has the format natural.
func (p *plan) reformat(c parse.Column, natural value.Format) (value.Format, error) {
	if c.Format == "" {
		return natural, nil
	}
	f, err := value.ParseFormat(c.Format)
	if err == nil {
		_, err = p.run.Converter(natural, f)
	}
	return f, err
}
