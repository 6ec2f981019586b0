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

// A measure is a field of the records, summed as its prefix says.
type measure struct {
	expr.Slot
	pos    parse.Pos
	prefix string      // "" for none
	field  *data.Field // nil for COUNT *
	other  *data.Field // the second field of a correlation
	shown  bool        // it is a column, and not an operand
	picker string      // what SUM does with text and dates

	grain     *grain
	whole     *grain // of what a share is a share; nil if it is none
	perRecord bool   // under PRINT, it is not summed
}

// A compute is a field that is computed from a row.
type compute struct {
	expr.Slot
	name    string
	pos     parse.Pos
	eval    func(*expr.Row) value.Value
	side    bool
	within  *grain
	series  []series
	prepare []func(cells []cell) // fill the slots that it reads from other cells
}

type series struct {
	index int
	eval  expr.Series
}

// A placement says where an item's columns stand.
type placement uint8

const (
	repeated placement = iota // after the sort fields, once for each value of ACROSS
	leading                   // among the sort fields
	side                      // after all others
)

// An item is a column other than a sort field.
type item struct {
	expr.Slot
	column      Column
	field       *data.Field // nil unless it is a measure of one
	prefix      string
	formatField *expr.Slot // of the field that holds its format, if one does
	visibility  visibility
	placement   placement
	level       int  // of a leading item: how many sort fields stand before it
	counter     bool // it numbers the rows, and has no total
}

// prefixes are the operators, each before any that starts it.
var prefixes = strings.Fields("CNT.DST PCT.CNT SUM.DST AVE.DST SUM AVE MIN MAX FST LST ASQ TOT PCT RPCT CNT DST MDN MDE STDP STDS")

// cutPrefix splits AVE.PAY into AVE and PAY.
func cutPrefix(name string) (prefix, field string) {
	for _, prefix := range prefixes {
		if field, ok := strings.CutPrefix(name, prefix+"."); ok {
			return prefix, field
		}
	}
	return "", name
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
	case prefix == "DST":
		return "DISTINCT," + f.Name
	}
	return prefix + "," + f.Name
}

// naturalFormat returns the format of a prefixed field, or an error if the prefix does not suit it.
func naturalFormat(prefix string, f *data.Field) (value.Format, error) {
	switch prefix {
	case "CNT", "CNT.DST":
		return value.MustFormat("I5"), nil
	case "PCT.CNT":
		return value.MustFormat("F6.2"), nil
	case "", "SUM", "MIN", "MAX", "FST", "LST", "DST", "MDE":
		return f.Format, nil
	}
	if !f.Format.IsNumber() {
		return value.Format{}, fmt.Errorf("%s. needs a number, but %s is %s", prefix, f.Name, f.Format.Noun())
	}
	return f.Format, nil
}

// newMeasure adds a measure in its natural format. g is that of its verb, and within what WITHIN names; either may be nil.
func (p *plan) newMeasure(pos parse.Pos, prefix string, f *data.Field, g, within *grain) (*measure, error) {
	format, err := naturalFormat(prefix, f)
	if err != nil {
		return nil, err
	}
	m := &measure{pos: pos, prefix: prefix, field: f, grain: g, picker: cmp.Or(p.options.SumPrefix, "LST")}
	switch prefix {
	case "RPCT":
		m.whole = cmp.Or(within, grainOf(p.keys))
	case "TOT", "PCT", "PCT.CNT":
		m.whole = cmp.Or(within, &grain{})
	default:
		m.grain = cmp.Or(within, g)
	}
	m.perRecord = p.Verb == "PRINT" && m.grain == nil
	if m.perRecord && prefix != "" && (m.whole == nil || prefix == "PCT.CNT") {
		return nil, fmt.Errorf("the prefix %s. needs SUM; under PRINT there are only TOT. and PCT", prefix)
	}
	m.Slot = p.newSlotFor(m.grain, format)
	p.measures = append(p.measures, m)
	return m, nil
}

func (p *plan) compileItems() error {
	for _, i := range p.Items {
		if last := len(p.items) - 1; i.Over && last >= 0 && p.across == nil {
			for last > 0 && p.items[last].visibility != printed {
				last--
			}
			p.items[last].column.EndsLine = true
		}
		if err := p.compileItem(i); err != nil {
			return i.Wrap(err)
		}
	}
	return nil
}

// addItem adds the column for a slot.
func (p *plan) addItem(i parse.Item, slot expr.Slot, name, title string) *item {
	added := &item{Slot: slot, column: newColumn(i.Column, name, title, slot.Format), level: i.Level}
	if i.NoPrint {
		added.visibility = noPrint
	}
	if i.Outer {
		added.placement = leading
	} else if i.Side {
		added.placement = side
	}
	p.items = append(p.items, added)
	return added
}

// grainFor returns the grain of an item's values.
func (p *plan) grainFor(i parse.Item) *grain {
	switch {
	case i.Outer:
		return grainOf(p.keys[:i.Level])
	case i.Side && p.Verb != "PRINT":
		return grainOf(p.keys)
	}
	return nil
}

func (p *plan) compileItem(i parse.Item) (err error) {
	if i.Compute == nil && p.computed(i.Field) != nil && p.grains[p.computed(i.Field).Index].equal(p.grainFor(i)) {
		i.Compute = &parse.Assignment{Pos: i.Pos, Name: i.Field, Format: i.Format, Value: &parse.Expr{Op: parse.Name, Pos: i.Pos, Text: i.Field}}
	}
	if i.Compute == nil && i.Format == "" {
		i.Compute = p.view.Computed(i.Field)
	}
	var within *grain
	if i.Within != nil {
		if within, err = p.within(i.Within); err != nil {
			return err
		}
	}
	switch {
	case i.Number:
		p.addCounter(i)
		return nil
	case i.Compute != nil:
		return p.compileCompute(i, within)
	}
	prefix, fields, err := p.fieldsOf(i)
	if err != nil {
		return err
	}
	var formatField *expr.Slot
	scope := &rowScope{plan: p, grain: p.grainFor(i)}
	if _, err := value.ParseFormat(i.Format); err != nil && i.Format != "" && scope.exists(parse.Upper(i.Format)) {
		slot, err := scope.Field(parse.Upper(i.Format))
		if err != nil {
			return err
		}
		formatField, i.Format = &slot, ""
	}
	for _, f := range fields {
		m, err := p.newMeasure(i.Pos, prefix, f, p.grainFor(i), within)
		if err != nil {
			return err
		}
		if m.Format, err = p.reformat(i.Column, m.Format); err != nil {
			return err
		}
		m.shown = true
		name := "COUNT"
		if f != nil {
			name = f.Name
		}
		added := p.addItem(i, m.Slot, name, titleOf(prefix, f))
		added.field, added.prefix = f, prefix
		added.formatField = formatField
	}
	return nil
}

// fieldsOf returns the prefix of an item and the fields that it names. A nil field stands for the records themselves.
func (p *plan) fieldsOf(i parse.Item) (prefix string, fields []*data.Field, err error) {
	prefix, name := cutPrefix(i.Field)
	if prefix == "" && i.Verb == "COUNT" {
		prefix = "CNT"
	}
	switch {
	case name == "*" && prefix == "CNT", i.Field == "COUNT" && i.Verb != "PRINT" && !p.view.Has(name):
		return "CNT", []*data.Field{nil}, nil
	case strings.HasPrefix(name, "SEG."):
		fields, err = p.view.UseSegment(name[len("SEG."):])
		return prefix, fields, err
	case name == "*":
		fields, err = p.view.UseAll()
		return prefix, fields, err
	}
	field, err := p.view.Use(name)
	return prefix, []*data.Field{field}, err
}

// addCounter adds the column of LIST, which starts again in each group.
func (p *plan) addCounter(i parse.Item) {
	c := &compute{Slot: p.newSlot(value.MustFormat("I5")), pos: i.Pos}
	c.eval = func(r *expr.Row) value.Value { return r.Now[c.Index] }
	c.prepare = append(c.prepare, func(cells []cell) {
		for group := range runs(cells, grainOf(p.keys).keys) {
			for n, row := range group {
				row[c.Index] = value.Int(n + 1)
			}
		}
	})
	p.computes = append(p.computes, c)
	p.addItem(i, c.Slot, "LIST", "LIST").counter = true
}

func (p *plan) compileCompute(i parse.Item, within *grain) error {
	a := i.Compute
	c := &compute{name: a.Name, within: within, pos: a.Pos, side: i.Side}
	s := &rowScope{plan: p, self: c, item: &i, grain: p.grainFor(i)}
	if err := s.compile(a); err != nil {
		return err
	}
	switch {
	case len(c.series) > 0 && within == nil:
		return errors.New("MIRR and XIRR need WITHIN TABLE, or WITHIN and a sort field, after the COMPUTE")
	case len(c.series) == 0 && within != nil:
		return errors.New("after a COMPUTE, WITHIN is supported only for MIRR and XIRR")
	}
	p.computes = append(p.computes, c)
	p.addItem(i, c.Slot, a.Name, cmp.Or(a.Title, a.Name))
	return nil
}

// named returns the items that have a name, which may be qualified or have a prefix.
func (p *plan) named(name string) []*item {
	prefix, short := cutPrefix(name)
	field, _ := p.view.Use(short)
	return slices.DeleteFunc(slices.Clone(p.items), func(i *item) bool {
		if i.field == nil {
			return i.column.Name != name
		}
		return i.field != field || prefix != "" && prefix != cmp.Or(i.prefix, "SUM")
	})
}
