package model

import (
	"slices"

	"github.com/v4lang/v4lang/internal/engine/accum"
	"github.com/v4lang/v4lang/internal/engine/sweep"
	"github.com/v4lang/v4lang/internal/engine/vector"
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/store/records"
)

// A pass is one sweep over the records that some filters select, in groups by some axes.
type pass struct {
	kind    *Kind
	filters []filter
	keys    []*axis
	grain   grain // in which the date axis is counted, if it is a key

	limit int // above 0, only that many of the first records are read

	handOver func(*spreadPass) error // if set, it takes the place of the sweep over spread records

	set    *records.Set
	pool   *vector.Pool
	groups accum.Groups
	counts accum.Counts
	byRows error // why it took the row way, if it did
	err    error // that a filter or a key has met

	// It holds while these are as they were.
	reads   *eval.Reads
	ambient []ambientPoint
	symbols []point.Point

	rollups map[uint64]*rollup // by the set of keys that they keep
}

// An ambientPoint is a point that stayed in view for the pass, and whether it could select the records of a nested Total.
type ambientPoint struct {
	dim     *point.Dim
	point   point.Point
	selects bool
}

// holds reports whether the pass would come out the same now.
func (p *pass) holds(c *eval.Ctx) bool {
	for _, a := range p.ambient {
		now := c.Current(a.dim)
		if !point.Equal(now, a.point) || now.Valid() && c.Selects(a.dim) != a.selects {
			return false
		}
	}
	for i, symbol := range p.reads.Symbols {
		if !point.Equal(symbol.Value, p.symbols[i]) {
			return false
		}
	}
	return p.reads.Holds()
}

func (p *pass) filterOn(a *axis) *filter { return filterOn(p.filters, a) }

func filterOn(filters []filter, a *axis) *filter {
	for i := range filters {
		if filters[i].axis == a {
			return &filters[i]
		}
	}
	return nil
}

// canAnswer reports whether the records that some filters select are just those of some of the pass's groups.
func (p *pass) canAnswer(filters []filter) bool {
	for i := range p.filters {
		if filterOn(filters, p.filters[i].axis) == nil {
			return false
		}
	}
	for i := range filters {
		asked := &filters[i]
		own := p.filterOn(asked.axis)
		switch {
		case own != nil && own.equal(asked):
		case !slices.Contains(p.keys, asked.axis) || own != nil && !own.covers(asked):
			return false
		case asked.axis.dates != nil && asked.days.grain() < p.grain:
			return false
		}
	}
	return true
}

func (p *pass) same(other *pass) bool {
	equal := func(a, b filter) bool { return a.axis == b.axis && a.equal(&b) }
	return slices.Equal(p.keys, other.keys) && p.grain == other.grain && slices.EqualFunc(p.filters, other.filters, equal)
}

// axisTerms lists the terms of the axes that the pass filters or groups by.
func (p *pass) axisTerms() (terms []point.Point) {
	for _, f := range p.filters {
		terms = append(terms, f.axis.term)
	}
	for _, a := range p.keys {
		terms = append(terms, a.term)
	}
	return terms
}

// run sweeps the records for some measures, and remembers their results if that is safe.
func (m *Model) run(p *pass, measures []*Measure) (results []*result, err error) {
	c := m.c
	p.set, p.pool = c.Areas.Records(p.kind.Dim), m.pool
	m.warnIfNotOpen(p.kind, measures)
	terms := p.axisTerms()
	for _, x := range measures {
		terms = append(terms, x.evaluated()...)
		if m.isSpread(p.kind.Dim) {
			terms = append(terms, x.with) // the workers evaluate it
		}
		results = append(results, &result{pass: p, measure: x})
	}
	p.reads = c.ReadsOf(terms...)
	for _, d := range m.around(p.kind, p.reads) {
		p.ambient = append(p.ambient, ambientPoint{d, c.Current(d), c.Selects(d)})
	}
	for _, symbol := range p.reads.Symbols {
		p.symbols = append(p.symbols, symbol.Value)
	}
	p.err = m.apart(m.hiddenFor(p.kind), func() error { return m.sweep(p, results) })
	if c.Tracing("tally") && p.handOver == nil {
		c.Tracef("Total %s", p.describe())
	}
	if (p.err == nil || eval.IsFault(p.err)) && m.remembers() && !p.reads.Effect.Valid() && !c.NewNameWanted() {
		for _, r := range results {
			m.keep(r, m.ambientKey(r.measure))
		}
	}
	return results, p.err
}

// warnIfNotOpen warns of a Total whose records were loaded into an area that is not open now, as its 0 would pass for a figure.
func (m *Model) warnIfNotOpen(k *Kind, measures []*Measure) {
	isLoaded := func(f *Field) bool { return f.Stored != nil }
	if len(measures) > 0 && len(m.c.Areas.Tables(k.Dim)) == 0 && slices.ContainsFunc(k.own, isLoaded) {
		m.c.WarnOnce(m.placeOf(measures[0]), "no open area has records of %s, so there are none to total; open the area that keeps them, as in Area Read data Aggregate", k.Dim.Name)
	}
}

func (p *pass) describe() string {
	text := "reads " + p.kind.Dim.Name
	for i, a := range p.keys {
		name := a.dim.Name
		if a.dates != nil {
			name = "the " + p.grain.String()
		}
		text += []string{" by ", ", "}[min(i, 1)] + name
	}
	if p.byRows != nil {
		return text + " a row at a time: " + p.byRows.Error()
	}
	return text + " on all cores, a batch at a time"
}

// A stretch is what has been gathered from some of the records.
type stretch struct {
	groups    accum.Groups
	counts    accum.Counts
	gatherers []*gatherer
	forecast  accum.Forecast
}

// reserve makes room for all the groups that those so far foretell.
func (s *stretch) reserve() {
	groups := s.forecast.Of(s.groups.Len(), s.groups.Rows)
	s.groups.Reserve(groups)
	s.counts = accum.Reserved(s.counts, groups)
	for _, g := range s.gatherers {
		g.counts = accum.Reserved(g.counts, groups)
		g.sums.Reserve(groups)
		for k := range g.values {
			g.values[k].Reserve(&s.forecast, s.groups.Rows)
		}
	}
}

func (m *Model) sweep(p *pass, results []*result) error {
	s, err := m.selectionOf(p.kind, p.filters)
	if err != nil {
		return err
	}
	var keyTerms []point.Point
	for _, a := range p.keys {
		if a.dates != nil {
			keyTerms = append(keyTerms, m.startOf(p.grain, a.term))
		} else {
			keyTerms = append(keyTerms, a.term)
		}
	}
	terms := append(slices.Clip(s.tests), plainTerms(keyTerms)...)
	layouts := make([]termLayout, len(results))
	for i, r := range results {
		layouts[i], terms = r.measure.layOut(terms)
	}

	r := &reader[*stretch]{set: p.set, limit: p.limit}
	r.newState = func() *stretch {
		state := new(stretch)
		state.groups.Rows = p.set.Len()
		for _, result := range results {
			state.gatherers = append(state.gatherers, newGatherer(result.measure.op, p.pool, p.set.Len()))
		}
		return state
	}
	r.weigh = (*stretch).weigh
	r.newFeeder = func(b sweep.Batch) func(*stretch, int, []uint16) error {
		f := &feeder{Batch: b, pass: p, selection: s, layouts: layouts, keys: make([]accum.Values, len(keyTerms))}
		return f.feed
	}
	if m.isSpread(p.kind.Dim) {
		explain := func(err error) error { return s.explain(m, err, keyTerms) }
		return m.sweepSpread(&spreadPass{pass: p, results: results, reader: r, terms: terms, explain: explain})
	}
	stretches, byRows, err := r.read(m, "Total", terms)
	if err != nil {
		return s.explain(m, err, keyTerms)
	}
	all := stretches[0]
	for _, later := range stretches[1:] {
		all.merge(later)
	}
	p.groups, p.counts = all.groups, all.counts
	p.byRows = byRows
	for i, result := range results {
		result.gatherer = all.gatherers[i]
		result.gatherer.grow(p.groups.Len())
	}
	return nil
}

func (s *stretch) weigh() (keys int, addsReals bool) {
	keys = s.groups.Len()
	for _, g := range s.gatherers {
		keys = max(keys, g.values[0].Keys())
		addsReals = addsReals || g.op.adds() // a later record may be the first with a real
	}
	return keys, addsReals
}

func (s *stretch) merge(later *stretch) {
	ids := s.groups.Absorb(&later.groups)
	s.counts.Grow(s.groups.Len())
	s.counts.Merge(later.counts, ids)
	for i, g := range s.gatherers {
		g.grow(s.groups.Len())
		g.merge(later.gatherers[i], ids)
	}
}

// A termLayout is where a measure's terms are among those of a sweep. It has -1 for what the measure lacks.
type termLayout struct {
	test          int
	terms, owners []int
}

// ownRecord stands among the owners for the record itself, which need not be looked for.
const ownRecord = -2

func (x *Measure) layOut(terms []sweep.Term) (termLayout, []sweep.Term) {
	add := func(p point.Point, isTest bool) int {
		if !p.Valid() {
			return -1
		}
		terms = append(terms, sweep.Term{Point: p, Test: isTest})
		return len(terms) - 1
	}
	l := termLayout{test: add(x.Test, true)}
	for i, term := range x.Terms {
		l.terms = append(l.terms, add(term, false))
		if x.owners[i].Kind() == point.Current || x.op == opOnly {
			l.owners = append(l.owners, ownRecord)
		} else {
			l.owners = append(l.owners, add(x.owners[i], false))
		}
	}
	return l, terms
}

// A feeder gives batches to a stretch, on one goroutine.
type feeder struct {
	sweep.Batch
	pass      *pass
	selection *selection
	layouts   []termLayout

	keys           []accum.Values
	selected, kept vector.Selection
	ids, keptIDs   [vector.Batch]int32
	groupOf        [vector.Batch]int32 // by row
	values, sound  [2]accum.Values
	soundRows      []uint16
	batchCounts    accum.BatchCounts // of the selected rows
}

func (f *feeder) feed(s *stretch, position int, rows []uint16) error {
	rows, err := f.selection.selected(f.Batch, f.pass.set, position, rows, &f.selected)
	if len(rows) == 0 {
		return err
	}
	for k := range f.keys {
		f.keys[k] = f.Values(len(f.selection.tests)+k, rows)
		if at := firstFatal(f.keys[k]); at >= 0 {
			return &recordError{f.pass.set.At(position + int(rows[at]))}
		}
		f.keys[k] = withoutRubbish(f.keys[k])
	}
	ids := f.ids[:len(rows)]
	s.groups.Assign(f.keys, ids)
	s.counts.Grow(s.groups.Len())
	f.batchCounts.Of(ids, s.groups.Len())
	f.batchCounts.AddTo(s.counts)
	for i, g := range s.gatherers {
		g.grow(s.groups.Len())
		f.feedMeasure(g, &f.layouts[i], position, rows, ids)
	}
	if s.forecast.IsDue(len(rows)) {
		s.reserve()
	}
	return nil
}

// withoutRubbish gives the keys that failed the same bits, so that they are one group.
func withoutRubbish(keys accum.Values) accum.Values {
	if keys.Tags == nil && keys.Tag != vector.Failed || keys.Tags != nil && !slices.Contains(keys.Tags, vector.Failed) {
		return keys
	}
	keys.Bits, keys.Bounded = slices.Clone(keys.Bits), false
	for i := range keys.Bits {
		if keys.At(i).Tag == vector.Failed {
			keys.Bits[i] = 0
		}
	}
	return keys
}

func (f *feeder) feedMeasure(g *gatherer, l *termLayout, position int, rows []uint16, ids []int32) {
	if l.test >= 0 {
		for i, row := range rows {
			f.groupOf[row%vector.Batch] = ids[i]
		}
		rows = f.Narrow(l.test, rows, &f.kept, func(row uint16, _ bool) { g.markBad(f.groupOf[row], position+int(row)) })
		ids = f.keptIDs[:len(rows)]
		for i, row := range rows {
			ids[i] = f.groupOf[row%vector.Batch]
		}
	}
	if len(rows) == 0 {
		return
	}
	values, clean := f.values[:len(l.terms)], true
	for k, term := range l.terms {
		values[k] = f.Values(term, rows)
		clean = clean && g.takesAll(values[k])
	}
	if !clean {
		rows, ids, values = f.sift(g, l, position, rows, ids)
	}
	if len(rows) > 0 {
		g.add(ids, values, position, rows)
	}
	if len(rows) == f.batchCounts.Rows() {
		f.batchCounts.AddTo(g.counts)
	} else {
		g.counts.Add(ids)
	}
}

// sift leaves out the rows whose cells are empty, and those that are at fault, which it marks in the gatherer.
func (f *feeder) sift(g *gatherer, l *termLayout, position int, rows []uint16, ids []int32) ([]uint16, []int32, []accum.Values) {
	values, sound := f.values[:len(l.terms)], f.sound[:len(l.terms)]
	var owners [2]accum.Values
	for k, owner := range l.owners {
		sound[k].Reset()
		if owner >= 0 {
			owners[k] = f.Values(owner, rows)
		}
	}
	f.soundRows = f.soundRows[:0]
	soundIDs := f.keptIDs[:0] // which ids may be, but no place is written before it has been read
	for i, row := range rows {
		skip := false
		for k := range values {
			tag := values[k].At(i).Tag
			if g.takesTag(tag) {
				continue
			}
			skip = true
			found := l.owners[k] == ownRecord || l.owners[k] >= 0 && owners[k].At(i).Tag != vector.Failed
			if tag != vector.Failed || !found {
				g.markBad(ids[i], position+int(row))
			}
		}
		if skip {
			continue
		}
		f.soundRows, soundIDs = append(f.soundRows, row), append(soundIDs, ids[i])
		for k := range values {
			sound[k].Append(values[k].At(i))
		}
	}
	return f.soundRows, soundIDs, sound
}
