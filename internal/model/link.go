package model

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/v4lang/v4lang/internal/engine/sweep"
	"github.com/v4lang/v4lang/internal/engine/vector"
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/module/load"
	"github.com/v4lang/v4lang/internal/store/area"
	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/store/records"
)

// A Link is the Link command.
type Link struct {
	From, To  *point.Dim
	Keys      []KeyPair
	Name      string // "" for that of To
	Hierarchy bool
}

// A KeyPair is a field of the first records, and the field of the second that it must agree with.
type KeyPair struct{ Near, Far string }

// A link leads each record of one dimension to at most one of another. It is a column of positions, built when it is first followed.
type link struct {
	m         *Model
	from, to  *point.Dim
	name      string
	keys      []KeyPair
	hierarchy bool
	pos       point.Pos

	near, far *records.Set
	rows      []int32     // by the near record's position: that of the far one, or noMatch or noKey
	direct    *directLink // stands for rows until they are needed
	first     int         // the position at which rows starts, which is 0 unless the near records are spread
	tree      *Hierarchy
	err       error

	reads    *eval.Reads // of the keys; nil until it is built
	states   []area.TableState
	asOf     uint64
	building bool
	warned   int // the number of unmatched records that a warning has told of
}

const (
	noMatch = -1
	noKey   = -2
)

// Define makes a link, and checks it on the records that there are.
func (m *Model) Define(def Link, pos point.Pos) error {
	if def.Name == "" {
		def.Name = def.To.Name
	}
	if err := m.checkLink(def); err != nil {
		return err
	}
	t := &area.Text{Kind: linkText, Name: def.From.Name + "." + def.Name, Pos: pos}
	t.Parts = []string{def.From.Name, def.To.Name, def.Name, strconv.FormatBool(def.Hierarchy)}
	for _, key := range def.Keys {
		t.Parts = append(t.Parts, key.Near, key.Far)
	}
	earlier := m.c.Areas.Text(linkText, t.Name)
	if earlier != nil && slices.Equal(earlier.Parts, t.Parts) {
		return m.links[earlier].check()
	}
	if earlier != nil {
		m.c.Warn("%s had a link named %s already, made at %s, and this one replaces it; to have both, give each a name with As", def.From.Name, def.Name, earlier.Pos)
	}
	m.c.NId.Named(def.Name)
	m.c.Areas.Define(t)
	m.update()
	err := m.links[t].check()
	if err != nil {
		m.c.Areas.Remove(t)
		if earlier != nil {
			m.c.Areas.Define(earlier)
		}
	}
	return err
}

func (m *Model) checkLink(def Link) error {
	for i, d := range []*point.Dim{def.From, def.To} {
		if d.Type != point.AggRef {
			return fmt.Errorf("%s is a dimension of values, not of records; Link joins the names that Load gave after As", d.Name)
		}
		k := m.KindOf(d)
		for _, key := range def.Keys {
			name := []string{key.Near, key.Far}[i]
			if k.Find(name) != nil || k.date != nil && dateGrainOf(m.c.NId.Named(name)) >= k.date.finest {
				continue
			}
			cure := ""
			if key.Near == key.Far {
				cure = "; where the two fields have different names, write On A=B"
			}
			return fmt.Errorf("%s has no field %s%s%s", d.Name, name, strings.TrimSuffix(load.OneOf(name, k.Names()), "?"), cure)
		}
	}
	if def.Hierarchy && (def.From != def.To || len(def.Keys) != 1) {
		return fmt.Errorf("a Hierarchy links records to their own dimension by one key, as in: Link %s To %[1]s On ParentCode=Code As Parent Hierarchy", def.From.Name)
	}
	return nil
}

// addLink adds the link that a text defines. l is what has been made of that text before, or nil.
func (m *Model) addLink(t *area.Text, l *link) {
	from, to := m.c.Lookup(t.Parts[0]), m.c.Lookup(t.Parts[1])
	if from == nil || to == nil || from.Type != point.AggRef || to.Type != point.AggRef {
		return // they are in an area that is not open
	}
	if l == nil || l.from != from || l.to != to {
		l = &link{m: m, from: from, to: to, name: t.Parts[2], hierarchy: t.Parts[3] == "true", pos: t.Pos}
		for pair := range slices.Chunk(t.Parts[4:], 2) {
			l.keys = append(l.keys, KeyPair{pair[0], pair[1]})
		}
	}
	m.links[t] = l
	k := m.kind(from)
	m.kind(to)
	k.links = append(k.links, l)
	if findField(k.own, l.name) == nil {
		k.own = append(k.own, &Field{Name: m.c.NId.Named(l.name), Owner: from, Leads: to, link: l})
	}
}

// CheckLinks checks the links from and to some records, after more have been loaded than the number before.
func (m *Model) CheckLinks(d *point.Dim, before int) error {
	for _, k := range m.Kinds() {
		for _, l := range k.links {
			if l.from != d && l.to != d || l.to != d && l.matchesFrom(before) {
				continue
			}
			if err := l.check(); err != nil {
				return err
			}
		}
	}
	return nil
}

// check builds the link, and warns of the records that it leaves unmatched.
func (l *link) check() error {
	if err := l.ensure(); err != nil {
		return err
	}
	if err := l.needColumn(); err != nil {
		return err
	}
	u, err := l.allUnmatched()
	if err != nil {
		return err
	}
	if u.count > 0 && u.count != l.warned {
		l.m.c.Warn("%d of the %d records of %s have no %s with their key; the first is %s. They are kept, and Show lists them under (none)",
			u.count, l.near.Len(), l.from.Name, l.to.Name, u.first)
	}
	l.warned = u.count
	return nil
}

func (l *link) unmatchedHere() (u unmatched) {
	for _, row := range l.rows {
		if row == noMatch {
			u.count++
		}
	}
	if u.count > 0 {
		record := l.near.At(l.first + slices.Index(l.rows, noMatch))
		u.first = l.near.Describe(record) + ", with " + l.describeKey(record, false)
	}
	return u
}

// keyTerms returns the expressions for the key of a near or far record.
func (l *link) keyTerms(far bool) (terms []point.Point) {
	for _, key := range l.keys {
		if far {
			terms = append(terms, l.keyTerm(l.to, key.Far, key))
		} else {
			terms = append(terms, l.keyTerm(l.from, key.Near, key))
		}
	}
	return terms
}

// keyTerm is the expression for one side of a key. Beside a date axis, a loaded number or text such as 2025-03 is read as such a date.
func (l *link) keyTerm(records *point.Dim, name string, key KeyPair) point.Point {
	m := l.m
	term := m.Field(records, m.c.NId.Named(name))
	axis := max(dateGrainOf(m.c.NId.Named(key.Near)), dateGrainOf(m.c.NId.Named(key.Far)))
	if f := m.kind(records).Find(name); axis >= 0 && f != nil && f.Stored != nil && !f.Stored.Dim.Type.IsDate() {
		return m.native(name, conversion{m.dateAxes()[axis]}, term)
	}
	return term
}

// fieldName is the name of the field that a term of keyTerm reads.
func fieldName(term point.Point) string {
	if term.IsOp(point.OpNative) {
		return term.Expr().Module
	}
	return term.Expr().Args[1].Name()
}

func (l *link) describeKey(record point.Point, far bool) string {
	var parts []string
	_ = l.m.alone(func() error { // it gives no error
		l.m.c.Set(record)
		for _, term := range l.keyTerms(far) {
			switch p, ok, _ := l.m.c.TryEval(term); {
			case !ok:
				parts = append(parts, "no "+fieldName(term))
			case p.IsName() || p.IsText():
				parts = append(parts, fieldName(term)+" "+strconv.Quote(p.Bare()))
			default:
				parts = append(parts, fieldName(term)+" "+p.Bare())
			}
		}
		return nil
	})
	return strings.Join(parts, " and ")
}

// ensure builds the link, unless its records and keys are as they were.
func (l *link) ensure() error {
	c := l.m.c
	if l.building {
		return eval.Faultf("the key of the link from %s to %s depends on that link itself", l.from.Name, l.to.Name)
	}
	sameKeys := l.reads != nil && l.reads.Holds()
	if sameKeys && l.asOf == c.Areas.Changes() {
		return l.err
	}
	// A computed key may total other records, so only a link on stored keys outlasts a change to those.
	states := slices.Concat(c.Areas.States(l.from), c.Areas.States(l.to))
	if !sameKeys || !slices.Equal(states, l.states) || !l.hasStoredKeys() {
		l.building = true
		defer func() { l.building = false }()
		l.reads = nil
		if l.err = l.m.alone(l.build); l.err != nil && !eval.IsFault(l.err) {
			return l.err
		}
		l.reads = c.ReadsOf(slices.Concat(l.keyTerms(false), l.keyTerms(true))...)
		l.warnOfContext()
	}
	l.states, l.asOf = states, c.Areas.Changes()
	return l.err
}

// warnOfContext warns of a key that depends on a dimension such as a scenario, since a link leads to the same record in every context.
func (l *link) warnOfContext() {
	for _, d := range l.reads.Dims {
		isAxis := func(k *Kind) bool { return l.m.HasAxis(k, d) }
		if !d.Builtin && d.Type != point.AggRef && d != l.m.period && !slices.ContainsFunc(l.m.ordered, isAxis) {
			l.m.c.WarnOnce(l.pos, "the key of this link depends on %s, but a link is matched once, with no point on %[1]s; for values that vary by %[1]s, use Rules", d.Name)
		}
	}
}

func (l *link) hasStoredKeys() bool {
	return !slices.ContainsFunc(slices.Concat(l.keyTerms(false), l.keyTerms(true)), func(term point.Point) bool {
		f, _ := l.m.FieldNamedBy(term)
		return f == nil || f.Stored == nil || f.Inherited()
	})
}

// build matches the keys. That is no part of any one question, so a watcher is not told of it.
func (l *link) build() (err error) {
	if !l.m.c.Watched() {
		return l.match()
	}
	l.m.c.Unwatched(func() { err = l.match() })
	return err
}

func (l *link) match() error {
	l.near, l.far = l.m.c.Areas.Records(l.from), l.m.c.Areas.Records(l.to)
	l.tree, l.direct = nil, nil
	index, coders, err := l.indexFar()
	if err != nil {
		return err
	}
	if l.m.isSpread(l.from) {
		return l.buildHeld(index, coders)
	}
	l.direct = l.newDirect(index, coders)
	if l.direct != nil {
		return nil
	}
	rows := make([]int32, l.near.Len())
	err = l.m.eachBatch(l.near, "Link", plainTerms(l.keyTerms(false)), func(b sweep.Batch) batchFunc {
		finder := newKeyFinder(l, index, coders)
		return func(position int, batch []uint16) error { return finder.find(b, position, batch, rows[position:]) }
	})
	if err != nil {
		return l.m.explain(err, l.keyTerms(false))
	}
	l.rows = rows
	if l.hierarchy {
		l.tree, err = l.newHierarchy()
	}
	return err
}

// Apply makes a link the point.Native that follows it.
func (l *link) Apply(record point.Point) (point.Point, error) {
	if err := l.ensure(); err != nil {
		return record, err
	}
	position := l.near.Position(record)
	if !record.IsSingle() || position < 0 {
		return record, eval.Failf("there is no record with the key %s", record)
	}
	row, err := l.rowAt(position)
	if err != nil {
		return record, err
	}
	if row < 0 {
		return record, &brokenLink{l, record}
	}
	return l.far.At(int(row)), nil
}

func (l *link) rowAt(position int) (int32, error) {
	if l.direct != nil {
		return l.direct.at(position)
	}
	if position < l.first || position >= l.first+len(l.rows) {
		return noKey, l.notHeld()
	}
	return l.rows[position-l.first], nil
}

// A brokenLink is the failure of a record whose key is empty or unmatched.
type brokenLink struct {
	*link
	record point.Point
}

func (e *brokenLink) Error() string {
	return fmt.Sprintf("%s links to no %s, as it has %s", e.near.Describe(e.record), e.to.Name, e.describeKey(e.record, false))
}

// Reads adds what the keys read.
func (l *link) Reads(r *eval.Reads) {
	r.AddForEach(l.from, l.keyTerms(false)...)
	r.AddForEach(l.to, l.keyTerms(true)...)
}

// Kernel implements vector.Vectored: following a link is a gather.
func (l *link) Kernel(class *point.Class) (*vector.Kernel, error) {
	if err := l.ensure(); eval.IsFault(err) || len(l.near.Parts) != 1 || len(l.far.Parts) != 1 || class.Kind != point.Single {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	if l.isWorthColumn() {
		if err := l.needColumn(); err != nil {
			return nil, err
		}
	}
	if l.direct != nil {
		near, far := l.near.At(0).Int(), l.far.At(0).Int()
		return &vector.Kernel{Result: l.to.Class(point.Single), Run: l.direct.kernel(near, far), RunOwn: l.direct.ownKernel(near, far)}, nil
	}
	positions, spread := l.rows, l.m.isSpread(l.from)
	nearStart, farStart := l.near.At(0).Int()+int64(l.first), l.far.At(0).Int()
	run := func(in, out *[vector.Batch]int64, rows []uint16) (gaps bool) {
		for _, row := range rows {
			far := int64(noMatch)
			if at := uint64(in[row%vector.Batch] - nearStart); at < uint64(len(positions)) {
				far = int64(positions[at])
			} else if spread {
				out[row%vector.Batch], gaps = vector.HasError, true
				continue
			}
			out[row%vector.Batch] = farStart + far
			if far < 0 {
				out[row%vector.Batch], gaps = vector.NoValue, true
			}
		}
		return gaps
	}
	return &vector.Kernel{Result: l.to.Class(point.Single), Run: run}, nil
}

// KeyOf returns the expressions for the key by which links find the records of d, or nil if none does.
func (m *Model) KeyOf(d *point.Dim) []point.Point {
	for _, k := range m.Kinds() {
		for _, l := range k.links {
			if l.to == d {
				return l.keyTerms(true)
			}
		}
	}
	return nil
}

// keyName is the name of a field by which some link finds the records of d, for an example in a message.
func (m *Model) keyName(d *point.Dim) string {
	if key := m.KeyOf(d); key != nil {
		return fieldName(key[0])
	}
	return "Name"
}
