package eval

import (
	"github.com/v4lang/v4lang/internal/store/bind"
	"github.com/v4lang/v4lang/internal/store/point"
)

// A memo has the results of one binding's value, for each combination of the context's points that the value reads.
//
// What it reads is found from its text, by ReadsOf, which also tells whether it may have an effect and when the results are stale.
// A value gets a memo only once it has been costly many times. While its results are seldom asked for again, the memo keeps
// just a sample of them, which costs little and is enough to see when that changes.
type memo struct {
	reads   *Reads
	binding *bind.Binding
	asOf    changes
	usable  bool

	tables  []*memoTable // one for each combination of classes that keys have had
	entries int

	sampling     bool
	hits, misses int // lately
	served       int // all the hits
}

// changes counts all that could make a result stale.
type changes struct{ settings, bindings, records uint64 }

func (c *Ctx) changes() changes {
	return changes{c.settings, c.Areas.Index.Changes(), c.Areas.Changes()}
}

const (
	costly         = 4       // intersections and loop bodies; a value with fewer is as quick to compute as to find
	firstPatience  = 32      // costly evaluations before a value gets a memo
	mostRemembered = 1 << 21 // entries of a run, of about 60 bytes each
	memoWindow     = 2048    // questions between decisions on sampling
	sampleShift    = 59      // one key in 32 is in the sample
)

// runValue evaluates the value of a binding, or finds its result in its memo.
func (c *Ctx) runValue(code *compiled, b *bind.Binding) (point.Point, error) {
	if code.memo != nil {
		return c.remembered(code, b)
	}
	before := c.Evaluations
	p, err := code.run(c)
	if c.Evaluations-before >= costly {
		c.noteCostly(code, b)
	}
	return p, err
}

func (c *Ctx) noteCostly(code *compiled, b *bind.Binding) {
	code.costlyRuns++
	if code.costlyRuns < firstPatience<<code.wasted || code.memo != nil || c.Forgetful {
		return
	}
	reads := c.ReadsOf(b.Value)
	m := &memo{reads: reads, binding: b, asOf: c.changes()}
	m.usable = reads.isRememberable()
	code.memo = m
	c.memos = append(c.memos, code)
}

// dropMemo takes a stale memo away. If it has not been of use, the next takes twice as long to come.
func (c *Ctx) dropMemo(code *compiled) {
	const mostWasted = 20
	if code.memo.served < firstPatience {
		code.wasted = min(code.wasted+1, mostWasted)
	}
	c.remembers -= code.memo.entries
	code.memo, code.costlyRuns = nil, 0
	for i, other := range c.memos {
		if other == code {
			c.memos = append(c.memos[:i], c.memos[i+1:]...)
			break
		}
	}
}

func (c *Ctx) remembered(code *compiled, b *bind.Binding) (point.Point, error) {
	m := code.memo
	if now := c.changes(); now != m.asOf {
		if now.records != m.asOf.records || !m.reads.Holds() {
			c.dropMemo(code)
			return code.run(c)
		}
		m.asOf = c.changes()
	}
	// A Total inside a record's field is filtered by less than the context, and that is no part of the key.
	partOfField := m.reads.totals && (b != m.binding || b.Record == nil && c.InField())
	var key memoKey
	if !m.usable || c.watched || len(c.held) > 0 || partOfField || !c.fillKey(&key, m.reads.Dims) || m.sampling && key.hash>>sampleShift != 0 {
		return code.run(c)
	}
	if known := m.tableFor(&key).find(&key); known.Valid() {
		m.count(true)
		return known, nil
	}
	m.count(false)
	p, err := code.run(c)
	if err == nil && code.memo == m && c.changes() == m.asOf && !c.NewNameWanted() && (!p.IsList() || !p.List().IsLazy()) {
		c.makeRoom()
		m.tableFor(&key).add(&key, p)
		m.entries++
	}
	return p, err
}

// fillKey reports false if the points are too many, or are not all plain values.
func (c *Ctx) fillKey(key *memoKey, dims []*point.Dim) bool {
	n := 0
	for _, d := range dims {
		p := &c.slots[d.ID].Point
		if !p.Valid() {
			continue
		}
		class := p.Class()
		if n == len(key.bits) || !class.Inline || class.Kind != point.Single {
			return false
		}
		key.bits[n], key.classes[n] = p.Int(), class.ID
		n++
	}
	key.width, key.hash = n, hashOf(key.bits[:n])
	return true
}

// makeRoom empties the largest memo if the run remembers too much.
func (c *Ctx) makeRoom() {
	c.remembers++
	if c.remembers <= mostRemembered {
		return
	}
	largest := c.memos[0].memo
	for _, code := range c.memos {
		if code.memo.entries > largest.entries {
			largest = code.memo
		}
	}
	c.remembers -= largest.entries
	largest.tables, largest.entries = nil, 0
}

func (m *memo) count(hit bool) {
	if hit {
		m.hits++
		m.served++
	} else {
		m.misses++
	}
	switch {
	case m.sampling && m.hits >= firstPatience/2 && 8*m.hits >= m.misses:
		m.sampling = false
	case m.hits+m.misses < memoWindow:
		return
	default:
		m.sampling = 32*m.hits < m.misses && m.served < m.entries/8
	}
	m.hits, m.misses = 0, 0
}

func (m *memo) tableFor(key *memoKey) *memoTable {
	for _, t := range m.tables {
		if t.classes == key.classes {
			return t
		}
	}
	t := &memoTable{classes: key.classes, width: key.width, slots: make([]int32, 64)}
	m.tables = append(m.tables, t)
	return t
}
