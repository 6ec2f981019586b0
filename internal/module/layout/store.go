package layout

import (
	"math"
	"slices"

	"github.com/v4lang/v4lang/internal/data/source"
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lib/charset"
	"github.com/v4lang/v4lang/internal/store/area"
	"github.com/v4lang/v4lang/internal/store/column"
	"github.com/v4lang/v4lang/internal/store/point"
)

// Plan is the whole effect of a row macro that stores each row as a new record.
type Plan struct {
	Key    *point.Dim // of type AggRef
	Fields []PlanField
}

// PlanField is one field of the record: a column of the table, or else a constant.
type PlanField struct {
	Column   *Column
	Constant point.Point // the zero Point for a field with no value
}

// CanStore reports whether [Store] can do the work: nothing is evaluated in reading a row, and the
// records go to the area that makes their points.
func CanStore(c *eval.Ctx, t *Table, in Input, plan Plan) bool {
	if plan.Key.Type != point.AggRef || in.Continued || in.Filter.Valid() || t.Filter.Valid() {
		return false
	}
	storable := func(p point.Point) bool {
		return !p.Valid() || !p.IsLive() && p.Kind() != point.All && p.Kind() != point.Quoted && p.Type() != point.AggRef && point.CanStore(p)
	}
	for _, col := range t.Columns {
		switch {
		case col.Dropped():
		case col.Computed() || col.Link != "" || !col.pure() || col.holds(func(t point.Type) bool { return t == point.AggRef || t == point.Shell }):
			return false
		case !storable(col.Default) || !storable(col.Error) || col.UOM != "":
			return false
		}
	}
	if slices.ContainsFunc(plan.Fields, func(f PlanField) bool { return !storable(f.Constant) }) {
		return false
	}
	if chosen := c.Areas.Chosen; chosen != nil && chosen.Kind != area.Aggregate {
		return false
	}
	return !slices.ContainsFunc(c.Areas.Tables(plan.Key), func(t *area.Table) bool { return int64(t.Rows()) > t.Count })
}

// Store does for each row of a file what the plan says, and reports the bad rows. It returns the
// number of records, and the point of the last.
//
// The workers of [source.Reader.Batches] hand over plain numbers, and codes for all other texts.
// Each distinct text is read once, by the same [Field] as in [Read] and in the same order, so the
// points, the order in which names are created and the messages are the same.
func Store(c *eval.Ctx, t *Table, in Input, plan Plan) (records int, last point.Point, err error) {
	s := &storer{pass: newPass(c, in.Name), plan: plan, meter: NewMeter(c, in.Name, in.Size)}
	defer s.meter.Hide()
	if s.reader, err = s.pass.reader(t); err != nil {
		return 0, last, err
	}
	var modes []source.Mode
	for i, f := range s.reader.fields {
		if f.Dropped() {
			continue
		}
		col := &batchColumn{Field: f, index: i, place: s.reader.places[i], class: f.Dim.Class(point.Single)}
		modes = append(modes, make([]source.Mode, col.place+1-len(modes))...)
		modes[col.place] = col.mode()
		s.columns = append(s.columns, col)
	}
	text, err := source.NewDecoder(s.meter.Watch(in.Reader), charset.Encoding{})
	if err == nil {
		err = source.NewReader(text, s.reader.format).Batches(modes, s.store)
	}
	if err == nil {
		warnOfEncoding(c, in.Name, text)
	}
	if _, placed := err.(*source.Error); placed || text == nil {
		err = source.InFile(in.Name, err)
	}
	return s.records, s.last, err
}

type storer struct {
	pass    *pass
	reader  *rowReader
	plan    Plan
	meter   *Meter
	columns []*batchColumn
	pending []bool // the rows of the batch that have a text still to be read
	bad     []int
	records int
	last    point.Point
}

// batchColumn holds the points of one column for one batch.
type batchColumn struct {
	*Field
	index int // among the table's columns
	place int // among the fields
	class *point.Class
	memo  source.Memo[point.Point]
	known []point.Point // by word
	empty point.Point

	bits   []int64
	others []point.Point // those that bits cannot hold; of no length if there are none
}

func (col *batchColumn) mode() source.Mode {
	if col.takesPlain() {
		return source.AsNumbers
	}
	return source.AsWords
}

func (col *batchColumn) set(row int, p point.Point) {
	col.bits[row] = p.Int()
	if p.Class() == col.class && col.class.Inline {
		return
	}
	if len(col.others) == 0 {
		col.others = append(col.others, make([]point.Point, len(col.bits))...)
	}
	col.others[row] = p
}

// fill sets the cells whose points are known, and marks the rows of the others.
func (col *batchColumn) fill(v *source.Vector, pending []bool) {
	col.bits = slices.Grow(col.bits[:0], len(v.Tags))[:len(v.Tags)]
	col.others = col.others[:0]
	col.known = col.memo.For(v.Words)
	whole, inline := isInteger(col.Dim.Type), col.class.Inline
	for row, tag := range v.Tags {
		value := v.Values[row]
		switch {
		case tag == 0 && whole:
			col.bits[row] = value
		case tag == source.TagWord && inline && col.known[value].Class() == col.class:
			col.bits[row] = col.known[value].Int()
		case !col.setKnown(row, value, tag):
			pending[row] = true
		}
	}
}

func (col *batchColumn) setKnown(row int, value int64, tag source.Tag) (ok bool) {
	p := col.empty
	switch tag {
	case source.TagEmpty:
	case source.TagWord:
		p = col.known[value]
	default:
		col.bits[row], ok = col.plain(value, tag)
		return ok
	}
	if p.Valid() {
		col.set(row, p)
	}
	return p.Valid()
}

// readPending reads the texts of a row that have not been read before.
func (s *storer) readPending(b *source.Batch, row int) error {
	s.pass.line = b.Line(row)
	for _, col := range s.columns {
		v := &b.Columns[col.place]
		value, tag := v.Values[row], v.Tags[row]
		if col.setKnown(row, value, tag) {
			continue
		}
		text := v.Spelling(row)
		p, err := col.Read(text)
		if err != nil {
			return s.pass.bad(s.reader, col.index, text, err)
		}
		col.set(row, p)
		switch {
		case tag == source.TagEmpty:
			col.empty = p
		case tag == source.TagWord && !col.Dim.Has(point.NoCreate) && (col.Second == nil || !col.Second.Has(point.NoCreate)):
			col.known[value] = p
		case tag == source.TagWord && !col.Error.Valid() && col.Second == nil:
			col.known[value] = p // otherwise another column may yet create the name that was unknown
		}
	}
	return nil
}

func (s *storer) report(bad error) {
	s.meter.Hide()
	s.pass.c.Report(bad)
}

func (s *storer) store(b *source.Batch) error {
	s.pending = append(s.pending[:0], make([]bool, b.Rows)...)
	for _, col := range s.columns {
		col.fill(&b.Columns[col.place], s.pending)
	}
	faults := b.Faults
	reportFaults := func(before int) {
		for ; len(faults) > 0 && faults[0].Line < before; faults = faults[1:] {
			s.pass.line = faults[0].Line
			s.report(s.pass.badQuotes(faults[0]))
		}
	}
	s.bad = s.bad[:0]
	for row, pending := range s.pending {
		if !pending {
			continue
		}
		reportFaults(b.Line(row))
		err := s.readPending(b, row)
		if bad, ok := err.(*BadRow); ok {
			s.report(bad)
			s.bad = append(s.bad, row)
		} else if err != nil {
			return err
		}
	}
	reportFaults(math.MaxInt)
	if err := s.append(b.Rows - len(s.bad)); err != nil {
		return err
	}
	s.meter.Show()
	return s.pass.c.Poll()
}

func (s *storer) append(rows int) error {
	if rows == 0 {
		return nil
	}
	for _, col := range s.columns {
		col.bits = leaveOut(col.bits, s.bad)
		if len(col.others) > 0 {
			col.others = leaveOut(col.others, s.bad)
		}
	}
	home := s.pass.c.Areas.ForNewPoints()
	records := home.TableFor(s.plan.Key)
	err := records.AppendRecords(rows, len(s.plan.Fields), func(columns []*column.Column) {
		for i, f := range s.plan.Fields {
			switch {
			case f.Column != nil:
				s.columns[slices.IndexFunc(s.columns, func(col *batchColumn) bool { return col.Column == f.Column })].appendTo(columns[i])
			case !f.Constant.Valid() || f.Constant.Class().Inline:
				columns[i].Repeat(f.Constant, rows)
			default:
				for range rows {
					columns[i].Append(f.Constant)
				}
			}
		}
	})
	if err == nil {
		s.records, s.last = s.records+rows, s.plan.Key.Record(home.Number, records.Count)
	}
	return err
}

func (col *batchColumn) appendTo(out *column.Column) {
	start := 0
	for row, p := range col.others {
		if p.Valid() {
			out.AppendBits(col.class, col.bits[start:row], nil)
			out.Append(p)
			start = row + 1
		}
	}
	out.AppendBits(col.class, col.bits[start:], nil)
}

// leaveOut removes the items at the given rising indexes.
func leaveOut[T any](items []T, indexes []int) []T {
	for n, i := range indexes {
		end := len(items)
		if n+1 < len(indexes) {
			end = indexes[n+1]
		}
		copy(items[i-n:], items[i+1:end])
	}
	return items[:len(items)-len(indexes)]
}
