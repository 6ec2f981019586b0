package request

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/v4lang/v4lang/internal/guest/focus/expr"
	"github.com/v4lang/v4lang/internal/guest/focus/parse"
	"github.com/v4lang/v4lang/internal/guest/focus/value"
)

// totals is a compiled line or column of totals.
type totals struct {
	parse.Totals
	operations map[*item]string // of the items that get a value
}

// A recap is a field that is computed from the totals of each group of some sort fields.
type recap struct {
	*compute
	column  Column
	noPrint bool
	keys    []*key
}

// newTotals returns nil for no totals.
func (p *plan) newTotals(t parse.Totals) (*totals, error) {
	if t.How == parse.NoTotal {
		return nil, nil
	}
	compiled := &totals{t, map[*item]string{}}
	entries := t.Fields
	if entries == nil {
		entries = []parse.Totaled{{}}
	}
	for _, entry := range entries {
		if err := p.addTotaled(compiled, entry); err != nil {
			return nil, entry.Wrap(err)
		}
	}
	return compiled, nil
}

func (p *plan) addTotaled(t *totals, entry parse.Totaled) error {
	operation := cmp.Or(entry.Prefix, "SUM")
	if entry.Field == "" {
		for _, i := range p.items {
			if i.Format.Summable() && !i.counter && t.operations[i] == "" {
				t.operations[i] = operation
			}
		}
		return nil
	}
	items := p.named(entry.Field)
	if prefix, name := cutPrefix(entry.Field); len(items) == 0 && prefix != "" { // the prefix is for the total
		operation, items = prefix, p.named(name)
	}
	if len(items) == 0 {
		return fmt.Errorf("the request has no column %s to total", entry.Field)
	}
	for _, i := range items {
		if !i.Format.Summable() && (operation == "SUM" || operation == "CNT") {
			continue
		}
		if err := checkOperation(operation, i.Format); err != nil {
			return err
		}
		t.operations[i] = operation
	}
	return nil
}

// compileTotals compiles the totals other than those of sort breaks.
func (p *plan) compileTotals() (err error) {
	if p.RowTotal != nil {
		if p.rowTotal, err = p.newTotals(*p.RowTotal); err != nil {
			return err
		}
		if p.across == nil {
			if err := p.addRowTotal(); err != nil {
				return p.Wrap(err)
			}
		}
	}
	for _, k := range p.across {
		if k.AcrossTotal == nil {
			continue
		}
		if k.acrossTotal, err = p.newTotals(*k.AcrossTotal); err != nil {
			return err
		}
	}
	grand := p.GrandTotal
	for _, b := range p.Breaks {
		if p.GrandTotal.How == parse.NoTotal {
			b.Totals.Label = nil
			grand.Add(b.Totals)
		}
	}
	if !p.NoTotal {
		p.grandTotal, err = p.newTotals(grand)
	}
	return err
}

// addRowTotal adds the column that sums the others.
func (p *plan) addRowTotal() (err error) {
	parts := slices.DeleteFunc(placed(p.items, repeated), func(i *item) bool { return p.rowTotal.operations[i] == "" || i.visibility != printed })
	if len(parts) == 0 {
		return nil
	}
	column := parse.Column{Title: p.rowTotal.Label, Format: p.rowTotal.Format}
	format, err := p.reformat(column, parts[0].Format)
	if err != nil {
		return err
	}
	c := &compute{Slot: p.newSlot(format)}
	values := make([]value.Value, len(parts))
	c.eval = func(r *expr.Row) value.Value {
		for i, part := range parts {
			values[i] = r.Now[part.Index]
		}
		return p.fit(p.Pos, value.Sum(values), value.Format{}, c.Format)
	}
	p.computes = append(p.computes, c)
	p.addItem(parse.Item{Column: column}, c.Slot, "TOTAL", "TOTAL").column.rowTotal = true
	return nil
}

// valuesOf returns the values that cells have in a slot, but only one for each group of the slot's grain.
func (p *plan) valuesOf(cells []cell, index int) []value.Value {
	g := p.grains[index]
	if g == nil {
		return column(cells, index)
	}
	var values []value.Value
	var id []byte
	seen := map[string]bool{}
	for _, c := range cells {
		if id = g.appendKey(id[:0], c); !seen[string(id)] && !c[index].IsMissing() {
			seen[string(id)] = true
			values = append(values, c[index])
		}
	}
	return values
}

func (p *plan) sumOf(cells []cell, index int) value.Value { return value.Sum(p.valuesOf(cells, index)) }

// total returns a cell with the totals of cells. What cannot be summed is as in the last of them.
func (p *plan) total(cells []cell, t *totals) cell {
	total := slices.Clone(cells[len(cells)-1])
	for index := range p.grains {
		if v := total[index]; !v.IsText() && t.How == parse.Recomputed && p.isOperand(index) {
			total[index] = p.sumOf(cells, index)
		}
	}
	for _, m := range p.measures {
		if m.Format.Summable() && (m.shown || m.prefix != "TOT") {
			total[m.Index] = p.sumOf(cells, m.Index)
		}
	}
	for _, c := range p.computes {
		switch {
		case t.How == parse.Recomputed:
			p.recompute(total, cells, c)
		case c.Format.Summable():
			total[c.Index] = p.sumOf(cells, c.Index)
		}
	}
	for i, operation := range t.operations {
		if operation == "SUM" {
			continue
		}
		total[i.Index] = aggregate(operation, p.valuesOf(cells, i.Index))
		if i.Format.Summable() {
			total[i.Index] = p.fit(p.Pos, total[i.Index], value.Format{}, i.Format)
		}
	}
	return total
}

// isOperand reports whether a slot holds what a COMPUTE after ACROSS reads of its row, and so is no measure or field.
func (p *plan) isOperand(index int) bool {
	return !slices.ContainsFunc(p.measures, func(m *measure) bool { return m.Index == index }) &&
		!slices.ContainsFunc(p.computes, func(c *compute) bool { return c.Index == index })
}

func (p *plan) recompute(total cell, cells []cell, c *compute) {
	for _, s := range c.series {
		var rows []expr.Row
		for row := range p.withLast(cells) {
			rows = append(rows, *row)
		}
		total[s.index] = s.eval(rows)
	}
	total[c.Index] = c.eval(&expr.Row{Now: total, Last: expr.Blank(p.size)})
}

// newRecaps compiles the RECAP of some sort fields.
func (p *plan) newRecaps(items []parse.Item, keys []*key) (list []*recap, err error) {
	for _, i := range items {
		c := &compute{name: i.Field, pos: i.Pos}
		if err := (&rowScope{plan: p, self: c, group: grainOf(keys)}).compile(i.Compute); err != nil {
			return nil, i.Wrap(err)
		}
		r := &recap{c, newColumn(i.Column, i.Field, i.Field, c.Format), i.NoPrint, keys}
		list, p.recaps = append(list, r), append(p.recaps, r)
	}
	return list, nil
}

// computeRecaps gives every cell of a group the values of its RECAP fields.
func (p *plan) computeRecaps(cells []cell) {
	for _, r := range p.recaps {
		row := &expr.Row{Now: expr.Blank(p.size)}
		for group := range runs(cells, r.keys) {
			row.Now, row.Last = p.total(group, &totals{}), row.Now
			row.Now[r.Index] = r.eval(row)
			setAll(group, r.Index, row.Now[r.Index])
		}
	}
}
