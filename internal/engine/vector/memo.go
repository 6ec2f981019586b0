package vector

import "github.com/v4lang/v4lang/internal/engine/accum"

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
	fatal   bool // some answer is an error
	futile  bool // the keys hardly repeat, so each row's answer is learnt afresh
}

// recall finds each row's answer in out. learn is called once, with the rows whose keys are new,
// and appends their answers.
func (m *memo) recall(w *Worker, keys []*vec, rows []uint16, out *vec, learn func(fresh []uint16)) {
	if !m.consult(w, keys, rows, learn) {
		out.mark(rows, failed)
		return
	}
	ids := m.ids[:len(rows)]
	answers := m.answers.Bits
	bits := out.bits
	for i, row := range rows {
		bits[row&mask] = answers[ids[i]]
	}
	if m.answers.Tags == nil {
		out.mark(rows, m.answers.Tag)
	} else {
		out.mix()
		for i, row := range rows {
			out.tags[row&mask] = m.answers.Tags[ids[i]]
		}
	}
	if m.fatal {
		w.takeFatal(out, rows)
	}
}

// consult leaves the position of each row's answer in ids. It reports false if the worker stopped before it had learnt them all.
func (m *memo) consult(w *Worker, keys []*vec, rows []uint16, learn func(fresh []uint16)) bool {
	if keys := m.groups.Len(); keys >= trialKeys && m.rows-keys < m.rows/8 {
		m.groups = accum.Groups{}
		m.answers = accum.Values{}
		m.futile = true
	}
	m.rows += len(rows)
	if m.futile {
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
			cell := answer(row)
			shared.fatal = shared.fatal || cell.Tag == Fatal
			shared.answers.Append(cell)
		}
	})
	m.fatal = shared.fatal
	if complete {
		m.answers.AppendRows(shared.answers, shared.ids[:len(rows)])
	}
}
