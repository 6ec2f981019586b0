package request

import (
	"github.com/v4lang/v4lang/internal/engine/accum"
	"github.com/v4lang/v4lang/internal/guest/focus/value"
)

// A batch says which group each of some records belongs to.
type batch struct {
	ids    []int32
	fresh  []int32 // the records that are the first of their groups
	groups int     // how many there are so far
}

// An accumulator works out one measure for every group. It passes over missing values.
type accumulator interface {
	add(b batch, values []value.Value)
	result(id int) value.Value
}

// newAccumulator returns the accumulator of an operation. For a share, it gives the part or the whole.
// others is where the waiting values of a correlation's second field will be.
func (m *measure) newAccumulator(others []value.Value) accumulator {
	switch op := m.operation(); op {
	case "CNT", "PCT.CNT":
		return &counter{}
	case "CNT.DST":
		return &distinctCounter{codes: value.NewCodes(m.field.Format), seen: accum.Collection{Distinct: true}}
	case "MIN", "MAX":
		return &extreme{codes: value.NewCodes(m.field.Format), best: accum.Extremes{Greatest: op == "MAX"}}
	case "FST", "LST":
		return &end{last: op == "LST"}
	case "MDN", "MDE", "STDP", "STDS", "SUM.DST", "AVE.DST", "CORRELATION":
		return &collector{operation: op, waiting: others}
	default:
		return &summer{mean: op == "AVE" || op == "ASQ", squares: op == "ASQ"}
	}
}

type summer struct {
	mean, squares bool
	totals        value.Totals
}

func (s *summer) add(b batch, values []value.Value) {
	for i, v := range values {
		if s.squares && !v.IsMissing() {
			values[i] = value.Real(v.Float() * v.Float())
		}
	}
	s.totals.Add(b.groups, b.ids, values)
}

func (s *summer) result(id int) value.Value {
	if s.mean {
		return s.totals.Mean(id)
	}
	return s.totals.Sum(id)
}

type counter struct {
	counts  accum.Counts
	present []int32
}

func (c *counter) add(b batch, values []value.Value) {
	c.present = c.present[:0]
	for i, v := range values {
		if !v.IsMissing() {
			c.present = append(c.present, b.ids[i])
		}
	}
	c.counts.Grow(b.groups)
	c.counts.Add(c.present)
}

func (c *counter) result(id int) value.Value { return value.Int(c.counts[id]) }

type distinctCounter struct {
	codes   *value.Codes
	seen    accum.Collection
	present []int32
	cells   accum.Values
	groups  int
	sizes   []int64
}

func (d *distinctCounter) add(b batch, values []value.Value) {
	d.present, d.groups = d.present[:0], b.groups
	d.cells.Reset()
	for i, v := range values {
		if !v.IsMissing() {
			d.present = append(d.present, b.ids[i])
			d.cells.Append(d.codes.Cell(v))
		}
	}
	d.seen.Add(d.present, d.cells)
}

func (d *distinctCounter) result(id int) value.Value {
	if d.sizes == nil {
		d.sizes = d.seen.Sizes(d.groups)
	}
	return value.Int(d.sizes[id])
}

type extreme struct {
	codes *value.Codes
	best  accum.Extremes
	cells accum.Values
}

func (e *extreme) add(b batch, values []value.Value) {
	e.codes.Fill(&e.cells, values)
	e.best.Add(b.ids, b.fresh, e.cells, accum.Order{Compare: e.compare})
}

// compare puts a missing value at the end that loses.
func (e *extreme) compare(a, b accum.Cell) int {
	v, w := e.codes.Value(a), e.codes.Value(b)
	if !e.best.Greatest && (v.IsMissing() || w.IsMissing()) {
		v, w = w, v
	}
	return value.Compare(v, w)
}

func (e *extreme) result(id int) value.Value { return e.codes.Value(e.best.Best.At(id)) }

// An end keeps the first value of each group, or the last.
type end struct {
	last bool
	kept []value.Value
}

func (e *end) add(b batch, values []value.Value) {
	for range b.fresh {
		e.kept = append(e.kept, value.Missing())
	}
	for i, id := range b.ids {
		if !values[i].IsMissing() && (e.last || e.kept[id].IsMissing()) {
			e.kept[id] = values[i]
		}
	}
}

func (e *end) result(id int) value.Value { return e.kept[id] }

// A collector keeps the values of each group, for an operation that needs them all.
type collector struct {
	operation      string
	waiting        []value.Value
	values, others [][]value.Value
	results        map[int]value.Value
}

func (c *collector) add(b batch, values []value.Value) {
	for range b.fresh {
		c.values, c.others = append(c.values, nil), append(c.others, nil)
	}
	for i, id := range b.ids {
		c.values[id] = append(c.values[id], values[i])
		if c.waiting != nil {
			c.others[id] = append(c.others[id], c.waiting[i])
		}
	}
}

func (c *collector) result(id int) value.Value {
	v, known := c.results[id]
	switch {
	case known:
		return v
	case c.waiting != nil:
		v = correlation(c.values[id], c.others[id])
	default:
		v = aggregate(c.operation, c.values[id])
	}
	if c.results == nil {
		c.results = map[int]value.Value{}
	}
	c.results[id] = v
	return v
}

// operation returns the prefix that says how the measure is summed.
func (m *measure) operation() string {
	switch {
	case m.prefix == "DST":
		return "LST"
	case m.prefix != "" && m.prefix != "SUM":
		return m.prefix
	case m.field.Format.Summable():
		return "SUM"
	}
	return m.picker
}

// picks reports whether the measure is the value of one record, and so has its field's format.
func (m *measure) picks() bool {
	op := m.operation()
	return op == "MIN" || op == "MAX" || op == "FST" || op == "LST" || op == "MDE"
}

// against returns the measure, given its total for a row and, if it is a share, that of the whole.
func (m *measure) against(part, whole value.Value) value.Value {
	switch {
	case m.prefix == "TOT":
		return whole
	case m.whole == nil || part.IsMissing():
		return part
	case whole.Float() == 0:
		return value.Int(0)
	}
	return value.Real(100 * part.Float() / whole.Float())
}
