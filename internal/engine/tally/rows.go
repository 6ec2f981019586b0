package tally

import (
	"errors"
	"fmt"
	"math/rand/v2"

	"github.com/v4lang/v4lang/internal/engine/accum"
	"github.com/v4lang/v4lang/internal/engine/sweep"
	"github.com/v4lang/v4lang/internal/engine/vector"
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/area"
	"github.com/v4lang/v4lang/internal/store/point"
)

// A walk is the row way through a source.
type walk struct {
	*Request
	partial *Partial
	batches []*batch
	units   [][]point.Point // for each group and term, the first unit amount seen
	frame   eval.Frame
	seen    int64 // the elements read
	taken   int64 // those that count toward Num
	index   point.Point
	parent  eval.Parent
	running eval.Running
}

func (r *Request) byRows(partial *Partial, source *point.List) error {
	c := r.c
	w := &walk{Request: r, partial: partial, frame: c.Push(), index: r.index, parent: r.parent}
	defer c.Pop(w.frame)
	for _, s := range partial.states {
		w.batches, w.units = append(w.batches, s.newBatch()), append(w.units, make([]point.Point, s.terms))
	}
	meter := sweep.NewMeter(c, "Tally", source)
	defer meter.Close()
	err := source.Each(func(p point.Point) error {
		w.seen++
		if meter != nil && w.seen%meterRows == 0 {
			meter.Add(meterRows)
		}
		if w.seen%vector.Batch == 0 {
			if err := c.Poll(); err != nil {
				return err
			}
		}
		return w.element(p)
	})
	for i := range w.batches {
		w.flush(i)
	}
	return err
}

func (w *walk) element(p point.Point) error {
	c := w.c
	if w.taken >= w.limit {
		return point.ErrStop
	}
	if w.seen <= w.skip || w.sample > 1 && rand.Int64N(w.sample) != 0 || w.positions.Valid() && !point.Within(c.Int.Int(w.seen), w.positions) {
		return nil
	}
	w.taken++
	p, err := c.Eval(p)
	if err != nil {
		return err
	}
	if w.pop {
		c.Clear(w.frame)
	}
	c.Release(w.frame)
	if w.position != nil {
		c.Set(w.position.Int(w.seen))
	}
	if w.shell != nil {
		p = w.shell.Wrap(p)
	}
	c.Set(p)
	if err = w.row(); err != nil && !errors.Is(err, point.ErrStop) {
		w.advise(err, p)
	} else if err == nil && w.taken >= w.limit {
		return point.ErrStop
	}
	return err
}

// advise adds the row to a failure, and for an empty field the two remedies.
func (w *walk) advise(err error, row point.Point) {
	f, ok := err.(*eval.Failure)
	if !ok || !eval.Failed(err) {
		return
	}
	f.Notes = append(f.Notes, "this stopped the Tally at "+row.Brief())
	if w.place != nil {
		f.Notes = append(f.Notes, "that record is from "+w.place(row))
	} else if row.Is(point.AggRef) {
		if origin := w.c.Areas.Records(row.Dim()).Origin(row); origin.File != "" {
			f.Notes = append(f.Notes, "that record is from "+origin.String())
		}
	}
	if empty, ok := errors.AsType[*area.EmptyError](err); ok && len(f.Chain) > 0 {
		for _, p := range f.Chain[0].Binding.Points {
			if p.Dim() == w.c.NId {
				field := empty.Key.Dim().Name + "." + p.Bare()
				f.Notes = append(f.Notes, fmt.Sprintf("%s is empty in %s: write %s,0 to give it a default, or If::DefQ(%s) to leave such records out",
					field, empty.Key.Brief(), field, field))
			}
		}
	}
}

// passes evaluates a test that may be absent.
func (w *walk) passes(tag point.Point) (bool, error) {
	if !tag.Valid() {
		return true, nil
	}
	return w.c.AsBool(tag)
}

// goesOn evaluates a test that ends the loop when it is false.
func (w *walk) goesOn(tag point.Point) error {
	ok, err := w.passes(tag)
	if err == nil && !ok {
		return point.ErrStop
	}
	return err
}

func (w *walk) run(tag point.Point) error {
	if tag.Valid() {
		for _, action := range eval.Terms(tag.Tag().Value) {
			if _, err := w.c.Body(action); err != nil {
				return err
			}
		}
	}
	return nil
}

func (w *walk) row() error {
	c := w.c
	for _, tag := range w.contexts {
		if _, keep, err := c.ApplyContext(tag.Tag()); !keep {
			return err
		}
	}
	if ok, err := w.parent.Passes(c); !ok || err != nil {
		return err
	}
	if err := w.goesOn(w.while); err != nil {
		return err
	}
	if ok, err := w.passes(w.test); !ok {
		return err
	}
	if w.index.Valid() {
		c.Set(w.index)
		w.index = eval.NextIndex(w.index)
	}
	if tag := w.Request.running; tag.Valid() {
		if err := w.running.Add(c, tag.Tag()); err != nil {
			return err
		}
	}
	if err := w.run(w.do); err != nil {
		return err
	}
	var passed uint8
	for i, g := range w.groups {
		if g.needs&^passed != 0 {
			continue
		}
		fed, err := w.offer(i)
		if err != nil {
			return err
		}
		passed &^= g.sets
		if fed && g.once {
			break
		} else if fed {
			passed |= g.sets
		}
	}
	return w.goesOn(w.after)
}

// offer gives the row to a group, once for each of its Values, and reports whether its test was true.
func (w *walk) offer(i int) (fed bool, err error) {
	c, g := w.c, w.groups[i]
	if !g.values.Valid() {
		return w.feed(i)
	}
	values, err := c.AsList(g.values)
	if err != nil {
		return false, err
	}
	defer c.Pop(c.Push())
	err = values.Each(func(p point.Point) error {
		p, err := c.Eval(p)
		if err != nil {
			return err
		}
		c.Set(p)
		ok, err := w.feed(i)
		fed = fed || ok
		return err
	})
	return fed, err
}

func (w *walk) feed(i int) (bool, error) {
	g := w.groups[i]
	b := w.batches[i]
	pool := w.partial.pool
	if ok, err := w.passes(g.test); !ok {
		return false, err
	}
	if err := w.run(g.do); err != nil {
		return false, err
	}
	var cells [8]accum.Cell
	row := cells[:0]
	for part, terms := range [][]point.Point{g.by, g.terms, g.with[:len(b.with)]} {
		for k, term := range terms {
			p, err := w.c.Body(term)
			if err == nil && part == 1 && g.op.wantsNumbers() {
				p, err = w.number(p, g, &w.units[i][k])
			}
			if err != nil {
				return false, err
			}
			if part == 1 && g.op == opCount {
				p = w.c.True
			}
			row = append(row, pool.Cell(p, part == 0 || part == 1 && g.op.isDistinct()))
		}
	}
	for _, series := range [][]accum.Values{b.keys, b.terms[:len(g.terms)], b.with} {
		for k := range series {
			series[k].Append(row[0])
			row = row[1:]
		}
	}
	b.rows++
	if b.rows == vector.Batch {
		w.flush(i)
	}
	return true, nil
}

func (w *walk) flush(i int) {
	b := w.batches[i]
	if b.rows > 0 {
		w.partial.states[i].add(b)
	}
	b.rows = 0
	for _, series := range [][]accum.Values{b.keys, b.terms, b.with} {
		for k := range series {
			series[k].Reset()
		}
	}
}

// number reads a term's value for a numeric operation. unit is the term's first unit amount.
func (w *walk) number(p point.Point, g *group, unit *point.Point) (point.Point, error) {
	if vector.IsNumber(p.Class()) && !unit.Valid() {
		return p, nil
	}
	n, ok := p.Number()
	p = p.Content()
	switch {
	case !ok:
		return p, eval.Failf("%s:: got %s, want a number", g.op, p)
	case !unit.Valid() && p.Rep() == point.RepMeasure:
		*unit = p
		return p, nil
	case unit.Valid() && n.Float() != 0:
		// Adding it to none of the first unit checks that the two are related, and brings it to that unit's table.
		sum, err := point.AddUnits([]point.Point{unit.Dim().Measure(0, unit.Object()), p})
		if err == nil && sum.Real() == p.Real() {
			return p, nil
		}
		return sum, err
	case vector.IsNumber(p.Class()):
		return p, nil
	case n.IsReal || n.Decimals > 0:
		return w.c.Num.Real(n.Float()), nil
	}
	return w.c.Int.Int(n.Units), nil
}

// meterRows is how many rows the row way counts at a time: few, as each may be slow.
const meterRows = 16
