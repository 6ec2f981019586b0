// Package request runs TABLE requests.
//
// A request is first compiled into a plan (plan.go, scope.go), in which every value that
// the report needs has a slot: sort keys, measures such as AVE.PAY, and
// computed fields. The records are then gathered into cells, each a row of
// those slots, by Tally's accumulators (gather.go, accumulate.go); with ACROSS
// several cells make one row of the report, and otherwise one does. The cells are
// sorted, computed and selected (arrange.go), and walked to give the report's lines
// with their totals and headings (lines.go). Those go out as text (text.go), as data
// (flat.go), or through the report model as HTML or a workbook (export.go).
package request

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/guest/focus/data"
	"github.com/v4lang/v4lang/internal/guest/focus/expr"
	"github.com/v4lang/v4lang/internal/guest/focus/parse"
	"github.com/v4lang/v4lang/internal/guest/focus/value"
)

// A cell holds a value for each slot of the plan.
type cell = []value.Value

// A measure is a field of the records, summed as its prefix says.
type measure struct {
	expr.Slot
	pos    parse.Pos
	prefix string      // "" for none
	field  *data.Field // nil for COUNT *
	shown  bool        // it is a column, and not an operand
}

// A key is a sort field.
type key struct {
	expr.Slot
	parse.Sort
	field  *data.Field // nil for BY TOTAL
	source expr.Slot   // of BY TOTAL
	column Column
	breaks []*sortBreak
}

// A compute is a field that is computed from a row.
type compute struct {
	expr.Slot
	name   string
	eval   func(*expr.Row) value.Value
	series []series
	within string
	pos    parse.Pos
}

type series struct {
	index int
	eval  expr.Series
}

// An item is a column other than a sort field.
type item struct {
	expr.Slot
	column Column
}

// A plan is a compiled request.
type plan struct {
	*parse.Request
	run     *expr.Run
	view    *data.View
	options Options

	size     int // of a cell
	keys     []*key
	across   *key
	measures []*measure
	computes []*compute
	early    int // how many computes BY TOTAL needs before the rows are in order
	items    []item
	tests    []func(*expr.Row) bool
	sums     []groupSum

	heading, footing []block
	grandTotal       parse.Total
}

// A groupSum is a slot for ST.field.
type groupSum struct{ index, source int }

func (p *plan) newSlot(f value.Format) expr.Slot {
	p.size++
	return expr.Slot{Index: p.size - 1, Format: f}
}

func compile(run *expr.Run, catalog *data.Catalog, r *parse.Request, options Options) (p *plan, err error) {
	p = &plan{Request: r, run: run, options: options}
	if p.view, err = catalog.Open(r.File); err != nil {
		return nil, r.Wrap(err)
	}
	for _, e := range r.Where {
		if err := p.view.Where(e); err != nil {
			return nil, err
		}
	}
	for _, step := range []func() error{p.compileKeys, p.compileItems, p.compileTotalKeys, p.compileTests, p.compileText} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	return p, nil
}

func (p *plan) compileKeys() error {
	for _, s := range p.Sorts {
		k, err := p.newKey(s)
		if err != nil {
			return s.Wrap(err)
		}
		p.keys = append(p.keys, k)
	}
	if p.Across == nil {
		return nil
	}
	if p.Verb == "PRINT" || slices.ContainsFunc(p.Items, func(i parse.Item) bool { return i.Over }) {
		return p.Across.Errorf("ACROSS with PRINT or OVER is not supported")
	}
	var err error
	p.across, err = p.newKey(*p.Across)
	return p.Across.Wrap(err)
}

func (p *plan) newKey(s parse.Sort) (k *key, err error) {
	k = &key{Sort: s, Slot: p.newSlot(value.Format{})}
	if s.Total {
		return k, nil
	}
	if k.field, err = p.view.Use(s.Field); err != nil {
		if slices.ContainsFunc(p.Items, func(i parse.Item) bool { return i.Compute != nil && i.Field == s.Field }) {
			return nil, fmt.Errorf("%s is computed after sorting; write BY TOTAL %[1]s", s.Field)
		}
		return nil, err
	}
	k.Format, err = p.reformat(s.Column, k.field.Format)
	k.column = newColumn(s.Column, k.field.Name, titleOf("", k.field), k.Format)
	return k, err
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

func newColumn(c parse.Column, name, title string, f value.Format) Column {
	column := Column{Name: name, Format: f}
	if c.Title != nil {
		title, column.As = *c.Title, *c.Title
	}
	if title != "" {
		column.Title = strings.Split(title, ",")
	}
	return column
}

// titleOf returns the title of a column that has no AS, with commas between its lines.
func titleOf(prefix string, f *data.Field) string {
	switch {
	case f == nil:
		return "COUNT"
	case prefix == "" || prefix == "SUM":
		return cmp.Or(f.Title, f.Name)
	case prefix == "CNT":
		return f.Name + ",COUNT"
	case prefix == "CNT.DST":
		return "COUNT,DISTINCT," + f.Name
	}
	return prefix + "," + f.Name
}

// cutPrefix splits AVE.PAY into AVE and PAY.
func cutPrefix(name string) (prefix, field string) {
	for _, prefix := range strings.Fields("CNT.DST PCT.CNT SUM AVE MIN MAX FST LST ASQ TOT PCT CNT") {
		if field, ok := strings.CutPrefix(name, prefix+"."); ok {
			return prefix, field
		}
	}
	return "", name
}

// naturalFormat returns the format of a prefixed field, or an error if the prefix does not suit it.
func (p *plan) naturalFormat(prefix string, f *data.Field) (value.Format, error) {
	switch {
	case p.Verb == "PRINT" && prefix != "" && prefix != "TOT" && prefix != "PCT":
		return value.Format{}, fmt.Errorf("the prefix %s. needs SUM; under PRINT there are only TOT. and PCT", prefix)
	case prefix == "CNT" || prefix == "CNT.DST":
		return value.MustFormat("I5"), nil
	case prefix == "PCT.CNT":
		return value.MustFormat("F6.2"), nil
	case slices.Contains([]string{"AVE", "ASQ", "TOT", "PCT"}, prefix) && !f.Format.IsNumber():
		return value.Format{}, fmt.Errorf("%s. needs a number, but %s is %s", prefix, f.Name, f.Format.Noun())
	}
	return f.Format, nil
}

func (p *plan) compileItems() error {
	for _, i := range p.Items {
		first := len(p.items)
		if err := p.compileItem(i); err != nil {
			return i.Wrap(err)
		}
		if i.NoPrint {
			p.items = p.items[:first]
		}
		if i.Over && first > 0 {
			p.items[first-1].column.EndsLine = true
		}
	}
	if p.RowTotal && p.across == nil {
		p.addRowTotal()
	}
	return nil
}

func (p *plan) compileItem(i parse.Item) error {
	prefix, name := cutPrefix(i.Field)
	if prefix == "" && p.Verb == "COUNT" {
		prefix = "CNT"
	}
	if i.Compute == nil && p.computed(i.Field) != nil {
		i.Compute = &parse.Assignment{Pos: i.Pos, Name: i.Field, Format: i.Format, Value: &parse.Expr{Op: parse.Name, Pos: i.Pos, Text: i.Field}}
	}
	var fields []*data.Field
	var err error
	switch {
	case i.Compute != nil:
		return p.compileCompute(i)
	case name == "*" && p.Verb == "COUNT":
		fields = []*data.Field{nil}
	case name == "*":
		fields, err = p.view.UseAll()
	default:
		fields = make([]*data.Field, 1)
		fields[0], err = p.view.Use(name)
	}
	if err != nil {
		return err
	}
	for _, f := range fields {
		format, err := p.naturalFormat(prefix, f)
		if err == nil {
			format, err = p.reformat(i.Column, format)
		}
		if err != nil {
			return err
		}
		m := &measure{Slot: p.newSlot(format), pos: i.Pos, prefix: prefix, field: f, shown: true}
		if p.measures, name = append(p.measures, m), "COUNT"; f != nil {
			name = f.Name
		}
		p.items = append(p.items, item{m.Slot, newColumn(i.Column, name, titleOf(prefix, f), format)})
	}
	return nil
}

func (p *plan) compileCompute(i parse.Item) error {
	a := i.Compute
	c := &compute{name: a.Name, within: a.Within, pos: a.Pos}
	s := &rowScope{plan: p, self: c}
	var earlier *value.Format
	if a.Format == "" && s.exists(a.Name) {
		slot, err := s.Field(a.Name)
		if err != nil {
			return err
		}
		earlier = &slot.Format
	}
	format, err := expr.FormatOf(a, earlier)
	if err != nil {
		return err
	}
	c.Slot = p.newSlot(format)
	code, err := (&expr.Compiler{Run: p.run, Scope: s}).Assignment(a, format)
	switch {
	case err != nil:
		return err
	case len(c.series) > 0 && c.within == "":
		return errors.New("MIRR and XIRR need WITHIN TABLE, or WITHIN and a sort field, after the COMPUTE")
	case len(c.series) == 0 && c.within != "":
		return errors.New("WITHIN is supported only after MIRR or XIRR")
	case c.within != "" && c.within != "TABLE":
		if _, err := p.level(c.within); err != nil {
			return err
		}
	}
	c.eval = code.Eval
	p.computes = append(p.computes, c)
	p.items = append(p.items, item{c.Slot, newColumn(i.Column, a.Name, cmp.Or(a.Title, a.Name), format)})
	return nil
}

// addRowTotal adds the column that sums the others.
func (p *plan) addRowTotal() {
	parts := slices.DeleteFunc(slices.Clone(p.items), func(i item) bool { return !i.Format.Summable() })
	if len(parts) == 0 {
		return
	}
	c := &compute{Slot: p.newSlot(parts[0].Format)}
	values := make([]value.Value, len(parts))
	c.eval = func(r *expr.Row) value.Value {
		for i, part := range parts {
			values[i] = r.Now[part.Index]
		}
		return p.fit(p.Pos, value.Sum(values), value.Format{}, c.Format)
	}
	p.computes = append(p.computes, c)
	p.items = append(p.items, item{c.Slot, newColumn(parse.Column{}, "TOTAL", "TOTAL", c.Format)})
}

// fit assigns v to a format that is known to take its type.
func (p *plan) fit(pos parse.Pos, v value.Value, from, to value.Format) value.Value {
	v, err := p.run.Convert(v, from, to)
	if err != nil {
		p.run.Fail(pos, err)
	}
	return v
}

func (p *plan) compileTotalKeys() error {
	for _, k := range p.keys {
		if !k.Total {
			continue
		}
		name, title := k.Field, k.Field
		if c := p.computed(k.Field); c != nil {
			k.source, p.early = c.Slot, max(p.early, slices.Index(p.computes, c)+1)
		} else {
			if prefix, _ := cutPrefix(name); prefix == "" && p.Verb == "COUNT" {
				name = "CNT." + name
			}
			m, err := p.operand(k.Pos, name)
			if err != nil {
				return k.Wrap(err)
			}
			k.source, name, title = m.Slot, m.field.Name, titleOf(m.prefix, m.field)
		}
		var err error
		if k.Format, err = p.reformat(k.Column, k.source.Format); err != nil {
			return k.Wrap(err)
		}
		k.column = newColumn(k.Column, name, title, k.Format)
	}
	return nil
}

func (p *plan) compileTests() error {
	for _, e := range p.WhereTotal {
		test, err := (&expr.Compiler{Run: p.run, Scope: &rowScope{plan: p}}).Condition(e)
		if err != nil {
			return err
		}
		p.tests = append(p.tests, test)
	}
	return nil
}
