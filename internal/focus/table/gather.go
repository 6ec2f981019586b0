package table

import (
	"cmp"
	"slices"

	"github.com/v4lang/v4lang/internal/focus/expr"
	"github.com/v4lang/v4lang/internal/focus/parse"
	"github.com/v4lang/v4lang/internal/focus/value"
)

// A group is the records that have the same sort values.
type group struct {
	cell   cell          // with the sort values
	states []accumulator // under SUM, one for each measure
	rows   []cell        // under PRINT, one for each record
}

// A gatherer sorts records into groups.
type gatherer struct {
	*plan
	grouping []*key
	places   map[string]*group
	groups   []*group
	all      []accumulator // of every record, for the measures that need it
	adders   []func(*accumulator, value.Value)
	convert  []func(value.Value) value.Value // for each key in grouping
	key      []byte
	room     []value.Value // from which cells are cut
}

// groupingKeys returns the sort fields that tell groups apart, with that of ACROSS last.
func (p *plan) groupingKeys() []*key {
	return slices.DeleteFunc(append(slices.Clone(p.keys), p.across), func(k *key) bool { return k == nil || k.Total })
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

// gather reads the records, and returns their number and the cells in the order of the sort fields.
func (p *plan) gather() (cells []cell, records int, err error) {
	g := &gatherer{plan: p, grouping: p.groupingKeys(), places: map[string]*group{}, all: make([]accumulator, len(p.measures))}
	for _, k := range g.grouping {
		g.convert = append(g.convert, p.converter(k.Pos, k.field.Format, k.Format))
	}
	for _, m := range p.measures {
		g.adders = append(g.adders, m.adder())
	}
	if p.RecordLimit != 0 {
		err = p.view.Scan(p.ReadLimit, func(record []value.Value) bool {
			g.add(record)
			records++
			return records != p.RecordLimit
		})
	}
	if err != nil {
		return nil, 0, p.Wrap(err)
	}
	slices.SortFunc(g.groups, func(a, b *group) int { return compareCells(g.grouping, a.cell, b.cell) })
	for _, group := range g.groups {
		if p.Verb == "PRINT" {
			cells = append(cells, group.rows...)
		} else {
			cells = append(cells, group.cell)
		}
	}
	for i, m := range p.measures {
		g.finish(i, m)
	}
	return cells, records, p.run.Err
}

func compareCells(keys []*key, a, b cell) int {
	for _, k := range keys {
		if order := value.Compare(a[k.Index], b[k.Index]); order != 0 && k.Highest {
			return -order
		} else if order != 0 {
			return order
		}
	}
	return 0
}

func (g *gatherer) newCell() cell {
	const batch = 256
	if len(g.room) < g.size {
		g.room = expr.Blank(batch * g.size)
	}
	c := g.room[:g.size:g.size]
	g.room = g.room[g.size:]
	return c
}

func (g *gatherer) groupOf(record []value.Value) *group {
	g.key = g.key[:0]
	for i, k := range g.grouping {
		g.key = g.convert[i](record[k.field.Index]).AppendKey(g.key)
	}
	found := g.places[string(g.key)]
	if found != nil {
		return found
	}
	found = &group{cell: g.newCell()}
	if g.Verb != "PRINT" {
		found.states = make([]accumulator, len(g.measures))
	}
	for i, k := range g.grouping {
		found.cell[k.Index] = g.convert[i](record[k.field.Index])
	}
	g.places[string(g.key)], g.groups = found, append(g.groups, found)
	return found
}

func (g *gatherer) add(record []value.Value) {
	group := g.groupOf(record)
	var row cell
	if group.states == nil {
		row = g.newCell()
		copy(row, group.cell)
		group.rows = append(group.rows, row)
	}
	for i, m := range g.measures {
		var v value.Value
		if m.field != nil {
			v = record[m.field.Index]
		}
		if group.states == nil {
			row[m.Index] = v
		}
		if v.IsMissing() {
			continue
		}
		if group.states != nil {
			g.adders[i](&group.states[i], v)
		}
		if m.overall() {
			g.adders[i](&g.all[i], v)
		}
	}
}

// finish puts the value of a measure, in its column's format, into every cell.
func (g *gatherer) finish(i int, m *measure) {
	_, from := m.result(new(accumulator), &g.all[i])
	if g.Verb == "PRINT" && m.prefix == "" {
		from = m.field.Format
	}
	convert := g.converter(cmp.Or(m.pos, g.Pos), from, m.Format)
	for _, group := range g.groups {
		if group.states != nil {
			v, _ := m.result(&group.states[i], &g.all[i])
			group.cell[m.Index] = convert(v)
		}
		for _, row := range group.rows {
			v := row[m.Index]
			if m.overall() {
				var alone accumulator
				alone.add(v)
				v, _ = m.result(&alone, &g.all[i])
			}
			row[m.Index] = convert(v)
		}
	}
}
