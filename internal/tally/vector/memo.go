package vector

import (
	"cmp"
	"math"
	"slices"

	"github.com/v4lang/v4lang/internal/eval"
	"github.com/v4lang/v4lang/internal/point"
	"github.com/v4lang/v4lang/internal/tally/accum"
)

// maxMemo is the most keys that a worker remembers for one node before it starts afresh.
const maxMemo = 1 << 21

// trialKeys is at how many keys a memo judges whether it is worth keeping. If fewer than one row in eight has
// met a key again by then, there are likely more than maxMemo.
const trialKeys = maxMemo / 4

// A memo remembers an answer for each distinct combination of some vecs.
type memo struct {
	groups  accum.Groups
	answers accum.Values
	keys    []accum.Values
	room    []dense
	ids     []int32
	rows    int  // how many it has been asked about
	futile  bool // the keys hardly repeat, so each row's answer is learnt afresh
}

// recall finds each row's answer in out. learn is called once, with the rows whose keys are new,
// and appends their answers.
func (m *memo) recall(w *Worker, keys []*vec, rows []uint16, out *vec, learn func(fresh []uint16)) {
	if !m.consult(w, keys, rows, learn) {
		out.mark(rows, failed)
		return
	}
	ids, answers, bits := m.ids[:len(rows)], m.answers.Bits, out.bits
	for i, row := range rows {
		bits[row&mask] = answers[ids[i]]
	}
	if m.answers.Tags == nil {
		out.mark(rows, m.answers.Tag)
		return
	}
	out.mix()
	for i, row := range rows {
		out.tags[row&mask] = m.answers.Tags[ids[i]]
	}
}

// consult leaves the position of each row's answer in ids. It reports false if the worker stopped before it had learnt them all.
func (m *memo) consult(w *Worker, keys []*vec, rows []uint16, learn func(fresh []uint16)) bool {
	if keys := m.groups.Len(); keys >= trialKeys && m.rows-keys < m.rows/8 {
		m.groups, m.answers, m.futile = accum.Groups{}, accum.Values{}, true
	}
	if m.rows += len(rows); m.futile {
		for i := range rows {
			m.ids[i] = int32(i)
		}
		m.answers.Reset()
		learn(rows)
		return m.answers.Len() == len(rows)
	}
	if m.groups.Len() > maxMemo {
		m.groups, m.answers = accum.Groups{}, accum.Values{}
	}
	if m.room == nil {
		m.keys, m.room = make([]accum.Values, len(keys)), make([]dense, len(keys))
		m.ids = make([]int32, Batch)
	}
	for k, v := range keys {
		m.keys[k] = m.room[k].of(v, rows)
	}
	m.groups.Rows = w.plan.expected
	if fresh := m.groups.Assign(m.keys, m.ids[:len(rows)]); len(fresh) > 0 {
		room := w.borrow()
		for i, at := range fresh {
			room[i] = rows[at]
		}
		learn(room[:len(fresh)])
		w.giveBack(1)
	}
	return m.answers.Len() == m.groups.Len()
}

// learnFrom appends the answers for some rows from a memo that the workers share, so that the evaluator
// is asked once for each key however many workers meet it. The caller holds the plan's lock.
func (m *memo) learnFrom(shared *memo, w *Worker, keys []*vec, rows []uint16, answer func(row uint16) accum.Cell) {
	complete := shared.consult(w, keys, rows, func(fresh []uint16) {
		for _, row := range fresh {
			shared.answers.Append(answer(row))
		}
	})
	if complete {
		m.answers.AppendRows(shared.answers, shared.ids[:len(rows)])
	}
}

// A mapping applies a pure function of points, through the evaluator, once for each distinct combination of arguments.
type mapping struct {
	base
	what point.Point
	args []Node
	keys []Node // what the result depends on: the arguments that vary, or the intervals that they lie in
	f    func(args []point.Point) (point.Point, error)

	shared memo
}

// mapped plans f of the arguments. If one of them fails, so does the result.
func (p *Plan) mapped(what point.Point, args []Node, f func([]point.Point) (point.Point, error)) Node {
	m := &mapping{base: p.newBase(), what: what, args: args, f: f}
	m.keys = p.variables(slices.DeleteFunc(slices.Clone(args), isConstant))
	if len(m.keys) > 0 {
		return m
	}
	values := make([]point.Point, len(args))
	for i, arg := range args {
		if values[i] = arg.(*constant).value; !values[i].Valid() {
			return arg
		}
	}
	return p.constant(m.apply(p, values))
}

// apply returns the zero Point for a failure.
func (m *mapping) apply(p *Plan, args []point.Point) point.Point {
	for _, arg := range args {
		if arg.Dim().Has(point.Displayer) {
			p.fail(Because(m.what, "may call the displayer of "+arg.Dim().Name))
		}
	}
	if p.err != nil {
		return point.Point{}
	}
	result, _, err := p.c.Try(func() (point.Point, error) {
		result, err := m.f(args)
		if Unsupported(err) != nil {
			p.fail(err)
		}
		return result, err
	})
	if err != nil {
		p.fail(err)
	} else if !isPlain(result) {
		p.fail(Because(m.what, "gives an expression, a tag or a lazy list"))
	}
	return result
}

// isPlain reports whether nothing that is given p will evaluate anything in it.
func isPlain(p point.Point) bool {
	if p.Class() != nil && p.Class().Inline {
		return !p.IsLive()
	}
	return !point.Contains(p, func(q point.Point) bool {
		_, changes := q.Object().(*point.Cell)
		return q.IsLive() || q.Tag() != nil || changes || q.IsList() && q.List().IsLazy()
	})
}

func (m *mapping) eval(w *Worker, rows []uint16) *vec {
	l, p := w.local(m), w.plan
	out, state := l.out.reset(), stateOf[memo](l)
	args, rows := w.evalAll(l, m.args, rows, w.borrow())
	defer w.giveBack(1)
	if len(rows) == 0 {
		return out
	}
	keys := make([]*vec, 0, 4)
	for _, key := range m.keys {
		keys = append(keys, w.eval(key, rows))
	}
	state.recall(w, keys, rows, out, func(fresh []uint16) {
		values := make([]point.Point, len(args))
		w.locked(func() {
			state.learnFrom(&m.shared, w, keys, fresh, func(row uint16) accum.Cell {
				for i, arg := range args {
					values[i] = p.pool.Point(arg.at(row))
				}
				result := m.apply(p, values)
				return p.pool.Cell(result, !isLong(result))
			})
		})
	})
	return out
}

// An intervals node replaces a number by its place among some bounds: 2i+1 if it is bound i, and 2i if it
// lies just below that. Numbers with the same place fit the same ranges and relations.
type intervals struct {
	base
	arg    Node
	isReal bool
	ints   []int64
	reals  []float64
}

// intervals plans the places of arg's values, which are of a class of numbers, among the values in
// patterns. It returns arg itself if a pattern is not made of numbers that compare simply with them.
func (p *Plan) intervals(arg Node, class *point.Class, patterns []point.Point) Node {
	n := &intervals{base: p.newBase(), arg: arg, isReal: class.Rep == point.RepReal}
	for _, pattern := range patterns {
		spans := pattern.Spans()
		if pattern.Kind() == point.Relation {
			spans = pattern.Inner().Spans()
		}
		for _, s := range spans {
			for _, bound := range []point.Point{s.Lo, s.Hi} {
				switch {
				case bound.Class() == class && n.isReal:
					n.reals = append(n.reals, bound.Real())
				case bound.Class() == class || bound.Is(point.Integer) && class.Type == point.Integer:
					n.ints = append(n.ints, bound.Int())
				case class.Type == point.Real && (bound.Is(point.Integer) || bound.Is(point.Real)):
					number, _ := bound.Number()
					n.reals = append(n.reals, number.Float())
				default:
					return arg
				}
			}
		}
	}
	n.ints, n.reals = padded(n.ints, math.MaxInt64), padded(n.reals, math.Inf(1))
	return n
}

// padded sorts the bounds, and fills them up to a power of two with a value above all.
func padded[T cmp.Ordered](bounds []T, top T) []T {
	slices.Sort(bounds)
	for bounds = append(slices.Compact(bounds), top); len(bounds)&(len(bounds)-1) != 0; {
		bounds = append(bounds, top)
	}
	return bounds
}

func (n *intervals) eval(w *Worker, rows []uint16) *vec {
	v, out := w.eval(n.arg, rows), w.local(n).out.reset()
	if !n.isReal && v.bounded && uint64(v.hi-v.lo) < 1<<12 {
		return v // so few values are told apart faster than they are placed
	}
	if n.isReal {
		place(out.bits, v.reals(), n.reals, rows)
	} else {
		place(out.bits, v.bits, n.ints, rows)
	}
	// The tag keeps places apart from the values themselves, which other batches may give.
	out.tag, out.bounded, out.lo, out.hi = ^uint32(0), true, 0, int64(2*max(len(n.ints), len(n.reals)))
	return out
}

// place searches for all rows a step at a time, so that the steps of different rows overlap and no branch depends on the data.
func place[T int64 | float64](out *[Batch]int64, values *[Batch]T, bounds []T, rows []uint16) {
	for _, row := range rows {
		out[row&mask] = 0
	}
	for step := int64(len(bounds) / 2); step > 0; step /= 2 {
		probes := bounds[step-1:]
		for _, row := range rows {
			at := out[row&mask]
			out[row&mask] = at + step&-bit(probes[at] < values[row&mask])
		}
	}
	for _, row := range rows {
		at := out[row&mask]
		out[row&mask] = 2*at + bit(bounds[at] == values[row&mask])
	}
}

func bit(b bool) int64 {
	if b {
		return 1
	}
	return 0
}

// callEntry is the function of a module.
func (p *Plan) callEntry(m *eval.Entry) func([]point.Point) (point.Point, error) {
	return func(args []point.Point) (point.Point, error) { return p.c.CallEntry(m, args...) }
}
