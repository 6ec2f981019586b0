package request

import (
	"cmp"
	"slices"

	"github.com/v4lang/v4lang/internal/engine/accum"
	"github.com/v4lang/v4lang/internal/guest/focus/expr"
	"github.com/v4lang/v4lang/internal/guest/focus/parse"
	"github.com/v4lang/v4lang/internal/guest/focus/value"
)

// batchSize is how many records go to the accumulators at a time.
const batchSize = 1024

// A gatherer sorts records into groups, which are the records that have the same sort values.
type gatherer struct {
	*plan
	grouping []*key
	sorts    []sortInput // for each key in grouping
	inputs   []input     // for each measure
	waiting  int         // records that are in the inputs, and not yet in a group

	groups   accum.Groups
	keyCells []accum.Values
	ids      [batchSize]int32
	heads    []cell        // of each group, with its sort values
	printed  [][]cell      // under PRINT, a cell for each record of each group
	room     []value.Value // from which cells are cut
}

// A sortInput holds a sort field's values in the waiting records.
type sortInput struct {
	values  []value.Value
	convert func(value.Value) value.Value
	codes   *value.Codes
}

// An input holds a measure's values in the waiting records, and where they go.
type input struct {
	values  []value.Value
	byGroup accumulator // nil under PRINT
	overall accumulator // nil if the measure needs no total of all the records
	once    *once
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

func (p *plan) newGatherer() *gatherer {
	g := &gatherer{plan: p, grouping: p.groupingKeys(), inputs: make([]input, len(p.measures))}
	g.keyCells = make([]accum.Values, len(g.grouping))
	for _, k := range g.grouping {
		g.sorts = append(g.sorts, sortInput{make([]value.Value, batchSize), p.converter(k.Pos, k.field.Format, k.Format), value.NewCodes(k.Format)})
	}
	for i, m := range p.measures {
		in := &g.inputs[i]
		in.once = p.newOnce(m)
		if in.values = make([]value.Value, batchSize); p.Verb != "PRINT" {
			in.byGroup = m.newAccumulator()
		}
		if m.overall() {
			in.overall = m.newAccumulator()
		}
	}
	return g
}

// gather reads the records, and returns their number and the cells in the order of the sort fields.
func (p *plan) gather() (cells []cell, records int, err error) {
	p.view.SideBySide = p.Verb == "PRINT"
	g := p.newGatherer()
	if p.RecordLimit != 0 {
		err = p.view.Scan(p.ReadLimit, func(record []value.Value) bool {
			g.add(record)
			records++
			return records != p.RecordLimit
		})
	}
	if err != nil || records == 0 {
		return nil, 0, p.Wrap(err)
	}
	g.flush()
	for i, m := range p.measures {
		g.finish(m, g.inputs[i])
	}
	if p.Verb != "PRINT" {
		slices.SortFunc(g.heads, func(a, b cell) int { return compareCells(g.grouping, a, b) })
		return g.heads, records, p.run.Err
	}
	slices.SortFunc(g.printed, func(a, b []cell) int { return compareCells(g.grouping, a[0], b[0]) })
	return slices.Concat(g.printed...), records, p.run.Err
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

func (g *gatherer) add(record []value.Value) {
	if g.waiting == batchSize {
		g.flush()
	}
	for i, k := range g.grouping {
		g.sorts[i].values[g.waiting] = g.sorts[i].convert(record[k.field.Index])
	}
	for i, m := range g.measures {
		if m.field != nil {
			g.inputs[i].values[g.waiting] = record[m.field.Index]
			g.inputs[i].once.note(g.waiting, record)
		}
	}
	g.waiting++
}

// flush puts the waiting records into their groups.
func (g *gatherer) flush() {
	n := g.waiting
	b := g.assign(n)
	if g.Verb == "PRINT" {
		g.keepRecords(b)
	}
	for _, in := range g.inputs {
		if in.byGroup != nil {
			in.byGroup.add(b, in.once.only(b.ids, in.values[:n]))
		}
		if in.overall != nil {
			in.overall.add(batch{ids: make([]int32, n), groups: 1}, in.once.only(nil, in.values[:n]))
		}
	}
	g.waiting = 0
}

// assign finds the groups of the n waiting records, and starts those that are new.
func (g *gatherer) assign(n int) batch {
	for i, s := range g.sorts {
		s.codes.Fill(&g.keyCells[i], s.values[:n])
	}
	fresh := g.groups.Assign(g.keyCells, g.ids[:n])
	for _, row := range fresh {
		g.heads = append(g.heads, g.cellOf(int(row)))
	}
	return batch{g.ids[:n], fresh, g.groups.Len()}
}

// cellOf returns a new cell with the sort values of a waiting record.
func (g *gatherer) cellOf(row int) cell {
	c := g.newCell()
	for i, k := range g.grouping {
		c[k.Index] = g.sorts[i].values[row]
	}
	return c
}

// keepRecords makes a cell of each waiting record. The first of a group takes the group's own.
func (g *gatherer) keepRecords(b batch) {
	for row, id := range b.ids {
		c := g.heads[id]
		if int(id) == len(g.printed) {
			g.printed = append(g.printed, nil)
		} else {
			c = g.cellOf(row)
		}
		for i, m := range g.measures {
			c[m.Index] = g.inputs[i].values[row]
		}
		g.printed[id] = append(g.printed[id], c)
	}
}

// finish puts the value of a measure, in its column's format, into every cell.
func (g *gatherer) finish(m *measure, in input) {
	var from value.Format
	if m.picks() || g.Verb == "PRINT" && m.prefix == "" {
		from = m.field.Format
	}
	convert := g.converter(cmp.Or(m.pos, g.Pos), from, m.Format)
	if in.overall != nil {
		fit, whole := convert, in.overall.result(0)
		convert = func(part value.Value) value.Value { return fit(m.against(part, whole)) }
	}
	for id, head := range g.heads {
		if in.byGroup != nil {
			head[m.Index] = convert(in.byGroup.result(id))
			continue
		}
		for _, c := range g.printed[id] {
			c[m.Index] = convert(c[m.Index])
		}
	}
}
