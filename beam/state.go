package main

import (
	"encoding/binary"
	"fmt"
	"hash"
	"hash/fnv"
	"slices"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/model"
	"github.com/v4lang/v4lang/internal/store/area"
	"github.com/v4lang/v4lang/internal/store/point"
)

// A state sums up all that the rows of a Tally could read. A program that has used chance, the
// environment or its input comes to another state on a worker, and the totals would be wrong.
type state []fact

// A fact is the checksum of one thing in a run.
type fact struct {
	sum  uint64
	what func() string
}

// A digest adds up points.
type digest struct {
	hash.Hash64
	symbols map[*point.Symbol]bool
	buf     []byte
	facts   state
}

func stateOf(r *run, terms []point.Point) state {
	d := &digest{Hash64: fnv.New64a(), symbols: map[*point.Symbol]bool{}}
	for months := range 12 {
		_, offset := r.program.Now.AddDate(0, months, 0).In(r.Locale.Zone).Zone()
		d.number(int64(offset))
	}
	d.note("the time zone")
	d.points(terms)
	d.note("a term of the Tally or Total")
	d.points(r.Points())
	d.note("the context")
	for _, b := range r.Areas.Index.Bindings() {
		d.points(b.Points)
		d.point(b.Value)
		d.end(func() string { return "the binding of " + eval.Image(b.Points) })
	}
	for _, dim := range r.Dims() {
		d.dim(r, dim)
		d.end(func() string { return "the dimension " + dim.Name + ", with its records and projections," })
	}
	return d.facts
}

// checksumOf tells a question from the others of a program, so that no run takes the answer to one for that to another.
func checksumOf(r *run, q *model.Question) uint64 {
	d := &digest{Hash64: fnv.New64a(), symbols: map[*point.Symbol]bool{}}
	d.text(q.Records.Name)
	d.text(q.Detail)
	d.points(q.Terms)
	d.points(r.Points())
	return d.Sum64()
}

func (d *digest) end(what func() string) {
	d.facts = append(d.facts, fact{d.Sum64(), what})
	d.Reset()
}

func (d *digest) note(what string) { d.end(func() string { return what }) }

func (d *digest) number(n int64) {
	d.buf = binary.AppendVarint(d.buf[:0], n)
	d.Write(d.buf)
}

func (d *digest) text(s string) {
	d.buf = append(append(d.buf[:0], s...), 0)
	d.Write(d.buf)
}

func (d *digest) points(points []point.Point) {
	d.number(int64(len(points)))
	for _, p := range points {
		d.point(p)
	}
}

// point differs from point.Encoder in that it reads the values of symbols, evaluates no lazy list, and takes any point.
func (d *digest) point(p point.Point) {
	if !p.Valid() {
		d.number(0)
		return
	}
	d.text(p.Dim().Name)
	d.number(int64(p.Kind()))
	switch e, t := p.Expr(), p.Tag(); {
	case p.Kind() == point.Quoted || p.IsSingle() && p.Rep() == point.RepShell:
		d.point(p.Inner())
	case e != nil:
		d.expr(e)
	case t != nil:
		d.text(t.Form())
		d.point(t.Value)
	case p.IsList():
		d.list(p.List())
	case p.IsSingle() && (p.Rep() == point.RepInt || p.Rep() == point.RepReal):
		d.number(p.Int())
	case p.IsSingle() && p.IsName():
		d.text(p.Name())
	default:
		if o, ok := p.Object().(point.Storable); ok {
			d.Write(o.Encode())
		}
		d.text(p.String())
	}
}

func (d *digest) expr(e *point.Expr) {
	d.number(int64(e.Op))
	d.text(e.Module)
	d.points(e.Args)
	d.point(e.Fallback)
	if s := e.Symbol; s != nil && !d.symbols[s] {
		d.symbols[s] = true
		d.point(s.Value)
	}
}

func (d *digest) list(l *point.List) {
	if l.IsLazy() {
		return
	}
	n, _ := l.Len()
	d.number(int64(n))
	runs, isRuns := l.Sequence().(*point.Runs)
	for i, length := 0, 1; i < n; i += length {
		d.point(l.At(i))
		if isRuns {
			_, length = runs.Locate(i)
		}
	}
}

func (d *digest) dim(r *run, dim *point.Dim) {
	d.text(dim.Name)
	d.text(dim.Type.String())
	d.points(dim.Declared())
	for _, t := range r.Areas.Tables(dim) {
		d.number(t.Count)
		if t.Withheld == nil {
			d.records(t)
		}
	}
	for _, from := range r.Dims() {
		if table := r.Projection(dim, from); table != nil {
			d.projection(table)
		}
	}
}

func (d *digest) records(t *area.Table) {
	for field, column := range t.Fields {
		for row := range column.Len() {
			p, _ := t.Field(row, field) // a damaged area is reported by what reads it
			d.point(p)
		}
	}
}

func (d *digest) projection(table *eval.Projection) {
	entry, sum := &digest{Hash64: fnv.New64a(), symbols: map[*point.Symbol]bool{}}, uint64(0)
	for _, values := range table.Entries {
		entry.Reset()
		clear(entry.symbols)
		entry.points(values)
		sum += entry.Sum64()
	}
	d.number(int64(sum))
	d.point(table.Default)
}

func (s state) sum() (sum uint64) {
	for _, f := range s {
		sum = sum*1099511628211 + f.sum
	}
	return sum
}

// differs names the first thing that is not the same in another run.
func (s state) differs(other state) error {
	if slices.EqualFunc(s, other, func(a, b fact) bool { return a.sum == b.sum }) {
		return nil
	}
	i := 0
	for i < len(s)-1 && i < len(other) && s[i].sum == other[i].sum {
		i++
	}
	return fmt.Errorf("%s comes out otherwise when the program is run again, as each worker must run it; "+
		"what depends on chance, timers, input or other programs belongs after the last Tally or Total that is spread, or in a file", s[i].what())
}
