package vector

// A recursive rule, such as a balance that comes from the month before, is planned level by level. The values of each level
// are kept for the rows of the source, from one plan to the next. A later month then stops at the one before it, and
// a level that two rules ask for is computed once. This is the vector way's form of the evaluator's remembered results.

import (
	"fmt"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/v4lang/v4lang/internal/engine/accum"
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
)

// mostBatchesKept bounds the memory of all the steps together, at about 200 MB.
const mostBatchesKept = 1 << 14

// steps holds a run's steps, while the records stay as they were.
type steps struct {
	records uint64
	reads   map[*point.Expr]*eval.Reads
	byKey   map[string]*stepValues
	batches *atomic.Int64
}

// stepValues is the values of one intersection, for each element of a source, in one context.
type stepValues struct {
	reads   *eval.Reads
	lock    sync.Mutex
	batches map[int64]*stepBatch // by the bits of the first element
	count   *atomic.Int64        // of the batches of all steps
}

type stepBatch struct {
	bits [Batch]int64
	tags [Batch]uint32 // failed where the value is not known
}

// KeepsSteps reports whether the plan has met a recursive rule whose levels it keeps.
func (p *Plan) KeepsSteps() bool { return p.steps != nil }

// stepped plans an intersection that is inside one of the same name as a keptStep. It returns nil for any other.
func (p *Plan) stepped(q point.Point, s *scope, required []int32) Node {
	if p.runs == nil || p.c.Forgetful || !s.repeatsName(int32(p.c.NId.ID)) {
		return nil
	}
	all := p.steps
	if all == nil {
		all = p.currentSteps()
	}
	reads := all.reads[q.Expr()]
	if reads == nil || !reads.Holds() {
		reads = p.c.ReadsOf(q)
		all.reads[q.Expr()] = reads
	}
	if !reads.Recursive || !reads.FollowsFromPoints() {
		return nil
	}
	key, ok := p.stepKey(q.Expr(), s, required, reads.Dims)
	if !ok {
		return nil
	}
	values := all.byKey[key]
	if values == nil || !values.reads.Holds() {
		values = &stepValues{reads: reads, batches: map[int64]*stepBatch{}, count: all.batches}
		all.byKey[key] = values
	}
	p.steps = all
	return &keptStep{base: p.newBase(), values: values, compute: p.later(func() Node { return p.newLookup(q, s, required) })}
}

func (p *Plan) currentSteps() *steps {
	all := point.State[steps](p.c.Space)
	if all.byKey == nil || all.records != p.c.Areas.Changes() || all.batches.Load()+int64(len(all.byKey)) >= mostBatchesKept {
		*all = steps{p.c.Areas.Changes(), map[*point.Expr]*eval.Reads{}, map[string]*stepValues{}, new(atomic.Int64)}
	}
	return all
}

// repeatsName reports whether the scope's name has been written further out too.
func (s *scope) repeatsName(names int32) bool {
	own := s.find(names)
	for outer := own; outer != nil && own.value.Valid(); {
		outer = outer.outer.find(names)
		if outer != nil && point.Equal(outer.value, own.value) {
			return true
		}
	}
	return false
}

// stepKey spells out all that an intersection's value depends on. That must be the source's element, and points that all rows share.
func (p *Plan) stepKey(e *point.Expr, s *scope, required []int32, dims []*point.Dim) (_ string, ok bool) {
	key := fmt.Append(nil, e.Op, e.Optional, required, s.find(int32(p.c.NId.ID)).value.Int(), p.runs.At(0).Class().ID)
	for _, d := range dims {
		value := p.c.Current(d)
		own := s.find(int32(d.ID))
		switch {
		case own == nil:
			p.readsOutside(d)
		case own.node == p.row && !own.value.Valid():
			key = append(key, ";element"...)
			continue
		case !own.value.Valid():
			return "", false
		default:
			value = own.value
		}
		if value.Valid() && !value.Class().Inline {
			return "", false
		} else if value.Valid() {
			key = fmt.Append(key, ";", value.Class().ID, value.Int())
		}
	}
	return string(key), true
}

// folded plans a point of an intersection. One such as Month:={Month* - 1} becomes a constant if all rows share the month.
func (p *Plan) folded(q point.Point, s *scope) Node {
	var shared []point.Point
	if !q.IsOp(point.OpCall) || !p.isShared(q, s, &shared) {
		return p.opened(q, s)
	}
	if !p.c.ReadsOf(q).FollowsFromPoints() { // as it does not where an acceptor or a projection may be asked
		return p.opened(q, s)
	}
	defer p.c.Pop(p.c.Push())
	for _, value := range shared {
		p.c.Set(value)
	}
	return p.fromCell(p.attempt(q, func() (point.Point, error) { return p.c.Eval(q) }))
}

// isShared reports whether q is arithmetic or a conversion of numbers that all rows share. It adds those that the scope has.
func (p *Plan) isShared(q point.Point, s *scope, shared *[]point.Point) bool {
	if e := q.Expr(); e != nil {
		m := p.c.Modules.Find(e.Module)
		differs := func(arg point.Point) bool { return !p.isShared(arg, s, shared) }
		return e.Op == point.OpCall && m != nil && m.Shift != 0 && !e.Trace && !e.Fallback.Valid() && !slices.ContainsFunc(e.Args, differs)
	}
	if q.Kind() != point.Current {
		return q.AsDim() != nil || IsNumber(q.Class())
	}
	own := s.find(q.Class().Slot)
	if own == nil {
		p.readsOutside(q.Dim())
		return IsNumber(p.c.Current(q.Dim()).Class())
	}
	*shared = append(*shared, own.value)
	return IsNumber(own.value.Class())
}

// A keptStep computes only the rows whose values its step lacks.
type keptStep struct {
	base
	values  *stepValues
	compute Node
}

func (n *keptStep) eval(w *Worker, rows []uint16) *vec {
	out := w.local(n).out.reset()
	lacking := n.values.recall(w.start.Int(), rows, out, w.borrow())
	defer w.giveBack(1)
	if len(lacking) == 0 {
		return out
	}
	computed := w.eval(n.compute, lacking)
	if w.err == nil && !w.anySpoilt {
		n.values.keep(w.start.Int(), lacking, computed, w.plan.pool)
	}
	if len(lacking) == len(rows) {
		return computed
	}
	out.take(computed, lacking)
	return out
}

// recall puts the known values in out, and returns the other rows.
func (v *stepValues) recall(start int64, rows []uint16, out *vec, room *Selection) (lacking []uint16) {
	v.lock.Lock()
	defer v.lock.Unlock()
	batch := v.batches[start]
	if batch == nil {
		return rows
	}
	lacking = room[:0]
	for _, row := range rows {
		tag := batch.tags[row&mask]
		if tag == failed {
			lacking = append(lacking, row)
			continue
		}
		if !out.marked {
			out.tag, out.marked = tag, true
		}
		out.set(row, accum.Cell{Bits: batch.bits[row&mask], Tag: tag})
	}
	return lacking
}

// keep notes the values that mean the same in any plan.
func (v *stepValues) keep(start int64, rows []uint16, values *vec, pool *Pool) {
	v.lock.Lock()
	defer v.lock.Unlock()
	batch := v.batches[start]
	if batch == nil && v.count.Add(1) > mostBatchesKept {
		return
	}
	if batch == nil {
		batch = new(stepBatch)
		v.batches[start] = batch
	}
	var inline uint32 // the tag that was last found to be so
	for _, row := range rows {
		cell := values.at(row)
		if cell.Tag != inline && (cell.Tag == failed || !pool.Class(cell.Tag).Inline) {
			continue
		}
		inline = cell.Tag
		batch.bits[row&mask], batch.tags[row&mask] = cell.Bits, cell.Tag
	}
}
