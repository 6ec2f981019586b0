package vector

import (
	"errors"
	"runtime/debug"
	"slices"

	"github.com/v4lang/v4lang/internal/engine/accum"
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
)

// A Node computes a value for each of some rows of a batch.
type Node interface {
	// eval is not called without rows. Its result is good until the node is next evaluated.
	eval(w *Worker, rows []uint16) *vec
	index() int
}

// base is what all nodes have: their place in each worker's memory.
type base struct{ id int }

func (b base) index() int { return b.id }

// local is a worker's memory for one node.
type local struct {
	out   vec
	last  *vec // the node's latest result, which the variables that stand for it read
	dense dense
	args  []*vec
	batch int // the batch that out is for, in a node that does all rows at once
	state any // whatever else the node keeps, of a type that the node knows
}

// A Worker evaluates a plan's nodes on one goroutine.
type Worker struct {
	plan     *Plan
	locals   []*local
	spare    []*Selection
	borrowed int
	all      Selection
	err      error

	spoilt    [Batch]bool // the rows that have met an error; see errors.go
	anySpoilt bool

	trouble     bool        // a kernel has met something out of the ordinary
	batch       int         // counts the batches
	first, size int         // the batch's place in the source
	start       point.Point // its first element, if the elements count up from that
}

// NewWorker makes a worker for the plan.
func (p *Plan) NewWorker() *Worker {
	w := &Worker{plan: p}
	for i := range w.all {
		w.all[i] = uint16(i)
	}
	return w
}

func (w *Worker) local(n Node) *local {
	id := n.index()
	for len(w.locals) <= id {
		w.locals = append(w.locals, nil)
	}
	if w.locals[id] == nil {
		w.locals[id] = new(local)
	}
	return w.locals[id]
}

// stateOf returns the worker's state of type T for a node.
func stateOf[T any](l *local) *T {
	s, ok := l.state.(*T)
	if !ok {
		s = new(T)
		l.state = s
	}
	return s
}

func (w *Worker) borrow() *Selection {
	if w.borrowed == len(w.spare) {
		w.spare = append(w.spare, new(Selection))
	}
	w.borrowed++
	return w.spare[w.borrowed-1]
}

func (w *Worker) giveBack(n int) { w.borrowed -= n }

// Err is why the worker cannot go on, or nil.
func (w *Worker) Err() error { return w.err }

func (w *Worker) stop(err error) {
	if w.err == nil {
		w.err = err
	}
}

// Guard runs f, and turns a fault in reading a mapped file, or any other panic, into an error.
func (w *Worker) Guard(f func() error) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if cause := recover(); cause != nil {
			err = eval.Panicked(cause)
		}
	}()
	return f()
}

// locked runs f under the plan's lock, so f may use the evaluator and change the plan. It must not call locked.
// The worker stops afterwards if the plan has failed, or a new name was wanted.
func (w *Worker) locked(f func()) {
	p := w.plan
	p.mu.Lock()
	defer p.mu.Unlock()
	f()
	if p.c.NewNameWanted() {
		p.fail(Because(point.Point{}, "a term creates names"))
	}
	if p.err != nil {
		w.stop(p.err)
	}
}

// eval evaluates a node. After an error, all rows fail.
func (w *Worker) eval(n Node, rows []uint16) *vec {
	l := w.local(n)
	if w.err != nil || len(rows) == 0 {
		l.last = l.out.reset()
	} else {
		l.last = n.eval(w, rows)
	}
	return l.last
}

// evalAll evaluates nodes from left to right, each only for the rows on which none before it failed.
// It returns their vecs and the rows that are left, which may lie in room.
func (w *Worker) evalAll(l *local, nodes []Node, rows []uint16, room *Selection) ([]*vec, []uint16) {
	l.args = l.args[:0]
	for _, n := range nodes {
		v := w.eval(n, rows)
		l.args = append(l.args, v)
		if v.mixed {
			var lost []uint16
			lost, rows = partition(v.tags, failed, rows, w.borrow(), room)
			l.out.mark(lost, failed)
			w.giveBack(1)
		} else if v.tag == failed {
			l.out.mark(rows, failed)
			rows = nil
		}
	}
	return l.args, rows
}

// Select returns, in room, the rows that pass the tests made by Plan.Test. ok is false if one failed for any.
func (w *Worker) Select(tests []Node, rows []uint16, room *Selection) (kept []uint16, ok bool) {
	for _, test := range tests {
		v := w.eval(test, rows)
		if w.anySpoilt || !allHold(v, rows) {
			return nil, false
		}
		rows = passing(v, rows, room)
	}
	return rows, true
}

// passing returns, in room, the rows whose truth is 1.
func passing(v *vec, rows []uint16, room *Selection) []uint16 {
	n, truths := 0, v.bits
	for _, row := range rows {
		room[n&mask] = row
		n += int(truths[row&mask])
	}
	return room[:n]
}

// First is the place in the source of the batch's row 0.
func (w *Worker) First() int { return w.first }

// Want says which values a caller can take.
type Want uint8

// The choices.
const (
	AnyValue Want = iota
	Number        // see IsNumber
	Key           // one whose cell is the same as that of any equal value
)

// allHold reports whether no row has failed.
func allHold(v *vec, rows []uint16) bool {
	if !v.mixed {
		return len(rows) == 0 || v.tag != failed
	}
	return !slices.ContainsFunc(rows, func(row uint16) bool { return v.tags[row&mask] == failed })
}

// Values returns a node's values for one or more rows. ok is false if any failed or is not what is wanted.
func (w *Worker) Values(n Node, rows []uint16, want Want) (values accum.Values, ok bool) {
	values = w.local(n).dense.of(w.eval(n, rows), rows)
	for _, tag := range values.Kinds(make([]uint32, 0, 8)) {
		if tag == failed || want == Number && !IsNumber(w.plan.pool.Class(tag)) {
			return values, false
		}
		if want == Key && w.plan.pool.Class(tag).Rep == point.RepList && w.hasLong(values) {
			return values, false
		}
	}
	return values, !w.anySpoilt
}

func (w *Worker) hasLong(values accum.Values) bool {
	for i := range values.Len() {
		if isLong(w.plan.pool.Point(values.At(i))) {
			return true
		}
	}
	return false
}

// An unsupported says why the vector way cannot be taken.
type unsupported struct {
	what   point.Point
	reason string
}

func (u *unsupported) Error() string {
	if !u.what.Valid() {
		return u.reason
	}
	return u.what.Brief() + " " + u.reason
}

// Because makes the error for a point that rules the vector way out.
func Because(what point.Point, reason string) error { return &unsupported{what, reason} }

// Unsupported returns err if it says that the row way must be taken, and otherwise nil.
func Unsupported(err error) error {
	if _, ok := errors.AsType[*unsupported](err); ok {
		return err
	}
	return nil
}
