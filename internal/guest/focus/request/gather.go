package request

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/v4lang/v4lang/internal/engine/accum"
	"github.com/v4lang/v4lang/internal/guest/focus/data"
	"github.com/v4lang/v4lang/internal/guest/focus/expr"
	"github.com/v4lang/v4lang/internal/guest/focus/parse"
	"github.com/v4lang/v4lang/internal/guest/focus/value"
)

// batchSize is how many records go to the accumulators at a time.
const batchSize = 1024

// A gatherer sorts records into groups, which are the records that have the same sort values.
type gatherer struct {
	*plan
	sorts    []sortInput // for each key of the finest grouping
	inputs   []input     // for each measure
	waiting  int         // records that are in the inputs, and not yet in a group
	records  int
	repeated []*tally // those that must pass over a value that comes again

	groupings []*grouping   // the first is the finest, by all the sort fields
	heads     []cell        // of each of its groups, with its sort values
	printed   [][]cell      // under PRINT, a cell for each record of each group
	room      []value.Value // from which cells are cut
}

// A grouping numbers the groups of one grain.
type grouping struct {
	*grain
	groups   accum.Groups
	keyCells []accum.Values
	ids      [batchSize]int32
	batch    batch   // of the waiting records
	holders  []int32 // for each of the finest groups, the one here that holds it
}

// A sortInput holds a sort field's values in the waiting records.
type sortInput struct {
	*key
	values []value.Value
	codes  *value.Codes
	cells  accum.Values
}

// An input holds a measure's values in the waiting records, and where they go.
type input struct {
	values, others []value.Value
	part           *tally // nil if the measure is not summed
	whole          *tally // nil if it is no share
}

// A tally works out a measure for the groups of one grain.
type tally struct {
	accumulator
	*grouping
	once *once
}

// of returns the result for the group that holds one of the finest.
func (t *tally) of(finest int) value.Value { return t.result(int(t.holders[finest])) }

func (p *plan) newGatherer() *gatherer {
	g := &gatherer{plan: p, inputs: make([]input, len(p.measures))}
	finest := g.groupingFor(grainOf(slices.Concat(p.keys, p.across)))
	for _, k := range finest.keys {
		g.sorts = append(g.sorts, sortInput{key: k, values: make([]value.Value, batchSize), codes: value.NewCodes(k.Format)})
	}
	for i, m := range p.measures {
		in := &g.inputs[i]
		in.values = make([]value.Value, batchSize)
		if m.other != nil {
			in.others = make([]value.Value, batchSize)
		}
		if !m.perRecord {
			in.part = g.newTally(m, in, cmp.Or(m.grain, finest.grain))
		}
		if m.whole != nil {
			in.whole = g.newTally(m, in, m.whole)
		}
	}
	return g
}

func (g *gatherer) newTally(m *measure, in *input, grain *grain) *tally {
	t := &tally{accumulator: m.newAccumulator(in.others), grouping: g.groupingFor(grain), once: g.newOnce(m)}
	if t.once != nil {
		g.repeated = append(g.repeated, t)
	}
	return t
}

func (g *gatherer) groupingFor(grain *grain) *grouping {
	for _, known := range g.groupings {
		if known.equal(grain) {
			return known
		}
	}
	g.groupings = append(g.groupings, &grouping{grain: grain, keyCells: make([]accum.Values, len(grain.keys))})
	return g.groupings[len(g.groupings)-1]
}

// gather reads the records, and returns their number and the cells in the order of the sort fields.
func (p *plan) gather() (cells []cell, records int, err error) {
	p.view.SideBySide = p.Verb == "PRINT"
	g := p.newGatherer()
	if err := g.read(); err != nil || g.records == 0 {
		return nil, 0, p.Wrap(err)
	}
	g.flush()
	for i, m := range p.measures {
		g.finish(m, g.inputs[i])
	}
	keys := g.groupings[0].keys
	if p.Verb != "PRINT" {
		slices.SortFunc(g.heads, func(a, b cell) int { return compareCells(keys, a, b) })
		return g.heads, g.records, p.run.Err
	}
	slices.SortFunc(g.printed, func(a, b []cell) int { return compareCells(keys, a[0], b[0]) })
	return slices.Concat(g.printed...), g.records, p.run.Err
}

// read takes the records of the request's data source, and then of those that MORE names.
func (g *gatherer) read() error {
	limit := g.RecordLimit
	if limit < 0 && g.options.RecordLimit > 0 {
		limit = g.options.RecordLimit
	}
	if limit == 0 || g.options.NoRetrieval {
		return nil
	}
	take := func(record []value.Value) bool {
		if g.fml != nil {
			g.fml.each(record, g.add)
		} else {
			g.add(record)
		}
		g.records++
		return g.records != limit
	}
	err := g.view.Scan(g.ReadLimit, take)
	for _, more := range g.More {
		if err == nil && g.records != limit {
			err = more.Wrap(g.readMore(more, take))
		}
	}
	return err
}

// readMore reads a further data source, whose fields stand in for those with the same names.
func (g *gatherer) readMore(more parse.More, take func([]value.Value) bool) error {
	view, err := g.open(more.Pos, more.File, more.Where)
	if err != nil {
		return err
	}
	var wanted []*data.Field
	for _, s := range g.sorts {
		wanted = append(wanted, s.field)
	}
	for _, m := range g.measures {
		wanted = append(wanted, m.field, m.other)
	}
	wanted = slices.DeleteFunc(wanted, func(f *data.Field) bool { return f == nil })
	var owned []*data.Field
	var copies []func(from, to []value.Value)
	size := 0
	for _, f := range wanted {
		own, err := view.Use(f.Name)
		if err != nil {
			return err
		}
		if own.Format.Noun() != f.Format.Noun() || own.Format.IsText() && own.Format.Width > f.Format.Width && f.Format.Width > 0 ||
			own.Format.Decimals > f.Format.Decimals && f.Format.Kind >= value.Integer {
			return fmt.Errorf("%s is %s in %s, which does not fit its format in %s, %s", f.Name, own.Format, more.File, g.File, f.Format)
		}
		convert := g.converter(more.Pos, own.Format, f.Format)
		copies = append(copies, func(from, to []value.Value) { to[f.Index] = convert(from[own.Index]) })
		size = max(size, f.Index+1)
		owned = append(owned, own)
	}
	for _, own := range owned[len(g.sorts):] {
		if g.Verb != "PRINT" && own.Format.Summable() && view.Repeated(own) != nil {
			return fmt.Errorf("after MORE, a sum of %s together with a lower segment is not supported; HOLD it first", own.Name)
		}
	}
	g.flush()
	for _, t := range g.repeated {
		t.once = nil
	}
	g.repeated = nil
	record := expr.Blank(size)
	return view.Scan(g.ReadLimit, func(from []value.Value) bool {
		for _, copyField := range copies {
			copyField(from, record)
		}
		return take(record)
	})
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
	for i := range g.sorts {
		s := &g.sorts[i]
		s.values[g.waiting] = s.convert(record[s.field.Index])
	}
	for i, m := range g.measures {
		if m.field != nil {
			g.inputs[i].values[g.waiting] = record[m.field.Index]
		}
		if m.other != nil {
			g.inputs[i].others[g.waiting] = record[m.other.Index]
		}
	}
	for _, t := range g.repeated {
		t.once.note(g.waiting, record)
	}
	g.waiting++
}

// flush puts the waiting records into their groups.
func (g *gatherer) flush() {
	n := g.waiting
	if n == 0 {
		return
	}
	g.assign(n)
	if g.Verb == "PRINT" {
		g.keepRecords(g.groupings[0].batch)
	}
	for _, in := range g.inputs {
		for _, t := range []*tally{in.part, in.whole} {
			if t != nil {
				t.add(t.batch, t.once.only(t.batch.ids, in.values[:n]))
			}
		}
	}
	g.waiting = 0
}

// assign finds the groups of the n waiting records, and starts those that are new.
func (g *gatherer) assign(n int) {
	for i := range g.sorts {
		g.sorts[i].codes.Fill(&g.sorts[i].cells, g.sorts[i].values[:n])
	}
	finest := g.groupings[0]
	for _, by := range g.groupings {
		for i, k := range by.keys {
			by.keyCells[i] = g.sorts[slices.Index(finest.keys, k)].cells
		}
		fresh := by.groups.Assign(by.keyCells, by.ids[:n])
		by.batch = batch{by.ids[:n], fresh, by.groups.Len()}
		for _, row := range finest.batch.fresh {
			by.holders = append(by.holders, by.ids[row])
		}
	}
	for _, row := range finest.batch.fresh {
		g.heads = append(g.heads, g.cellOf(int(row)))
	}
}

// cellOf returns a new cell with the sort values of a waiting record.
func (g *gatherer) cellOf(row int) cell {
	c := g.newCell()
	for i := range g.sorts {
		c[g.sorts[i].Index] = g.sorts[i].values[row]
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
	if m.picks() || m.perRecord && m.prefix == "" {
		from = m.field.Format
	}
	convert := g.converter(cmp.Or(m.pos, g.Pos), from, m.Format)
	for id := range g.heads {
		var part, whole value.Value
		if in.part != nil {
			part = in.part.of(id)
		}
		if in.whole != nil {
			whole = in.whole.of(id)
		}
		cells := g.heads[id : id+1]
		if g.Verb == "PRINT" {
			cells = g.printed[id]
		}
		for _, c := range cells {
			if m.perRecord {
				part = c[m.Index]
			}
			c[m.Index] = convert(m.against(part, whole))
		}
	}
}
