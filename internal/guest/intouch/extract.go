package intouch

import (
	"cmp"
	"math"
	"slices"

	"github.com/v4lang/v4lang/internal/data/structure"
	"github.com/v4lang/v4lang/internal/guest/intouch/datum"
)

// A search says which records a statement wants, and in what order.
type search struct {
	field     fieldName // nil for the primary key
	low, high expr      // nil for all records; high is nil for one key
	partial   bool
}

// keyRange reads [PARTIAL] KEY v, and TO w if a range is allowed.
func (p *parser) keyRange(s *search, allowRange bool) {
	s.partial = p.accept("PARTIAL")
	p.expect("KEY")
	s.low = p.expr()
	if allowRange && !s.partial && p.accept("TO") {
		s.high = p.expr()
	}
}

// find returns the records; if only the first limit are needed, it may leave out the rest.
func (s *search) find(t *table, limit int) (records []*structure.Record, err error) {
	f := t.Primary()
	if s.field != nil {
		if f, err = s.field(t); err != nil {
			return nil, err
		}
	}
	switch {
	case s.low == nil:
		records, err = t.All(f)
		return records, t.m.tableError(err)
	case f == nil:
		return nil, datum.Raise(datum.NoSuchField, "%s has no key field; name one with FIELD", t.Path)
	case s.partial && f.Numeric:
		return nil, datum.Raise(datum.Mismatch, "PARTIAL KEY needs a field of text, but %s holds a number", f.Name)
	}
	var keys []structure.Value
	for _, e := range []expr{s.low, s.high} {
		if e == nil {
			break
		}
		v, err := e()
		if err != nil {
			return nil, err
		}
		key, err := fieldValue(f, v)
		keys = append(keys, key)
		if err != nil {
			return nil, err
		}
	}
	switch {
	case s.partial:
		records, err = t.WithPrefix(f, keys[0].Text)
	case s.high != nil:
		records, err = t.Between(f, keys[0], keys[1])
	default:
		records, err = t.Equal(f, keys[0], limit)
	}
	return records, t.m.tableError(err)
}

// liveList returns the extract list.
func (t *table) liveList() []*structure.Record {
	if t.swept != t.Deletions() {
		t.swept = t.Deletions()
		t.list = structure.Live(slices.Clone(t.list)) // a FOR EACH may be reading the old one
	}
	return t.list
}

// settle makes the first of some records current, and sets _EXTRACTED to their number.
func (t *table) settle(records []*structure.Record) {
	t.current, t.m.extracted = nil, len(records)
	if len(records) > 0 {
		t.current = records[0]
	}
}

// A walk is a pass over some records of a structure.
type walk struct {
	table  *table
	record *structure.Record
	rest   []*structure.Record
}

// advance makes the next record current, and reports whether there was one.
func (w *walk) advance() (bool, error) {
	if w.table.name.open != w.table {
		return false, w.table.name.notOpen()
	}
	for len(w.rest) > 0 {
		w.record, w.rest = w.rest[0], w.rest[1:]
		if !w.record.Deleted() {
			w.table.current = w.record
			return true, nil
		}
	}
	return false, nil
}

// stepTo advances, and goes to more or to done.
func (w *walk) stepTo(more, done *label) error {
	found, err := w.advance()
	w.table.m.pc = done.pc
	if found {
		w.table.m.pc = more.pc
	}
	return err
}

func (p *parser) forEach() {
	m, name := p.m, p.tableName()
	b, walks := p.push("FOR"), &activations[walk]{}
	b.name = name.name
	step := func(w *walk) error { return w.stepTo(&b.body, &b.end) }
	p.emitHead(&b.end, name.with(func(t *table) error { return step(walks.start(m, walk{table: t, rest: t.list})) }))
	p.mark(&b.body)
	b.close = func() {
		p.mark(&b.next)
		p.emit(walks.with(m, step))
	}
}

// An extraction is the state of an EXTRACT block.
type extraction struct {
	walk
	appending bool
	keys      []datum.Value // of the present record, one for each SORT; the zero Value until it runs
	kept      []keptRecord
}

type keptRecord struct {
	record *structure.Record
	keys   []datum.Value
}

func (p *parser) extract() {
	name := p.structureName()
	s := &search{field: p.fieldOption()}
	colon := p.accept(":")
	if colon && !p.peek().is("APPEND") {
		p.keyRange(s, true)
		colon = false
	}
	appending := colon || p.accept(",")
	if appending {
		p.expect("APPEND")
	}
	p.extractBlock(name, appending, func(t *table) ([]*structure.Record, error) { return s.find(t, math.MaxInt) })
}

func (p *parser) reextract() {
	p.extractBlock(p.structureName(), false, func(t *table) ([]*structure.Record, error) { return t.list, nil })
}

func (p *parser) extractBlock(name *tableName, appending bool, candidates func(*table) ([]*structure.Record, error)) {
	m, b := p.m, p.push("EXTRACT")
	b.extraction = &activations[extraction]{}
	step := func(x *extraction) error {
		clear(x.keys)
		return x.stepTo(&b.body, &b.finish)
	}
	p.emitHead(&b.end, name.with(func(t *table) error {
		records, err := candidates(t)
		if err != nil {
			return err
		}
		return step(b.extraction.start(m, extraction{walk: walk{table: t, rest: records}, appending: appending, keys: make([]datum.Value, len(b.descending))}))
	}))
	p.mark(&b.body)
	b.close = func() {
		p.emit(b.extraction.with(m, func(x *extraction) error {
			x.kept = append(x.kept, keptRecord{x.record, slices.Clone(x.keys)})
			return nil
		}))
		p.mark(&b.next)
		p.emitHead(&b.end, b.extraction.with(m, step))
		p.mark(&b.finish)
		p.emit(b.extraction.with(m, func(x *extraction) error { return x.finish(b.descending) }))
	}
}

// finish sorts the records that were kept, and makes them the extract list.
func (x *extraction) finish(descending []bool) (err error) {
	// Settling ties by place makes the faster, unstable sort a stable one.
	order := make([]int, len(x.kept))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(i, j int) int {
		for k, reverse := range descending {
			c, mismatch := compareSortKeys(x.kept[i].keys[k], x.kept[j].keys[k])
			err = cmp.Or(err, mismatch)
			if reverse {
				c = -c
			}
			if c != 0 {
				return c
			}
		}
		return i - j
	})
	if err != nil {
		return err
	}
	t := x.table
	var list []*structure.Record
	if x.appending {
		list = t.liveList()
	}
	for _, i := range order {
		if r := x.kept[i].record; !r.Deleted() {
			list = append(list, r)
		}
	}
	t.list, x.kept = list, nil
	t.settle(list)
	return nil
}

// compareSortKeys puts first a record whose SORT did not run.
func compareSortKeys(a, b datum.Value) (int, error) {
	if a.Kind() == datum.Dynamic || b.Kind() == datum.Dynamic {
		return cmp.Compare(a.Kind(), b.Kind()), nil
	}
	return datum.Compare(a, b)
}

// filter compiles INCLUDE, for which wanted is true, and EXCLUDE.
func (p *parser) filter(wanted bool) {
	m := p.m
	b := p.enclosing("EXTRACT", "INCLUDE or EXCLUDE")
	condition := p.expr()
	p.emit(func() error {
		truth, err := condition.truth()
		if err == nil && truth != wanted {
			m.jump(b.next.pc)
		}
		return err
	})
}

func (p *parser) sortBy() {
	b := p.enclosing("EXTRACT", "SORT")
	word := p.expect("BY", "ASCENDING", "DESCENDING")
	if word != "BY" {
		p.expect("BY")
	}
	n, key := len(b.descending), p.expr()
	b.descending = append(b.descending, word == "DESCENDING")
	p.emit(b.extraction.with(p.m, func(x *extraction) (err error) {
		v, err := key()
		if err == nil {
			x.keys[n] = v
		}
		return err
	}))
}

func (p *parser) set() {
	if p.setScreen() {
		return
	}
	name := p.structureName()
	s := &search{field: p.fieldOption()}
	p.expect(":")
	if s.field == nil && p.accept("EXTRACTED") {
		if t := p.peek(); t.kind != numberToken || t.text != "0" {
			p.want("0")
		}
		p.next()
		p.emit(name.with(func(t *table) error { t.list, t.m.extracted = nil, 0; return nil }))
		return
	}
	p.keyRange(s, false)
	p.emit(name.with(func(t *table) error {
		records, err := s.find(t, 1)
		if err == nil {
			t.settle(records[:min(len(records), 1)])
		}
		return err
	}))
}
