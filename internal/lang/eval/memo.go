package eval

import (
	"math/bits"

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

	table   []int32 // by hash: the place of an entry, plus 1
	entries []memoEntry

	sampling     bool
	hits, misses int // lately
	served       int // all the hits
}

type memoEntry struct {
	key   memoKey
	value point.Point
}

// A memoKey is the points that the context has on the dimensions which are read.
type memoKey struct {
	hash    uint64
	bits    [4]int64
	classes [4]uint32
}

// changes counts all that could make a result stale.
type changes struct{ settings, bindings, records uint64 }

func (c *Ctx) changes() changes {
	return changes{c.settings, c.Areas.Index.Changes(), c.Areas.Changes()}
}

const (
	costly         = 4       // intersections and loop bodies; a value with fewer is as quick to compute as to find
	firstPatience  = 32      // costly evaluations before a value gets a memo
	mostRemembered = 1 << 20 // entries of a run, of about 90 bytes each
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
	m.usable = !reads.Everything && !reads.Effect.Valid() && !reads.byOrder && len(reads.Symbols)+len(reads.locals) == 0
	code.memo = m
	c.memos = append(c.memos, code)
}

// dropMemo takes a stale memo away. If it has not been of use, the next takes twice as long to come.
func (c *Ctx) dropMemo(code *compiled) {
	const mostWasted = 20
	if code.memo.served < firstPatience {
		code.wasted = min(code.wasted+1, mostWasted)
	}
	c.remembers -= len(code.memo.entries)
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
	if at := m.find(&key); at >= 0 {
		m.count(true)
		return m.entries[at].value, nil
	}
	m.count(false)
	p, err := code.run(c)
	if err == nil && code.memo == m && c.changes() == m.asOf && !c.NewNameWanted() && !(p.IsList() && p.List().IsLazy()) {
		c.makeRoom()
		m.add(memoEntry{key, p})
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
		hi, lo := bits.Mul64(key.hash^uint64(p.Int())^0x2d358dccaa6c78a5, 0x9e3779b97f4a7c15)
		key.hash = (hi ^ lo) * 0xd6e8feb86659fd93
		n++
	}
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
		if len(code.memo.entries) > len(largest.entries) {
			largest = code.memo
		}
	}
	c.remembers -= len(largest.entries)
	largest.table, largest.entries = nil, nil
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
		m.sampling = 32*m.hits < m.misses && m.served < len(m.entries)/8
	}
	m.hits, m.misses = 0, 0
}

// start is where the search for a hash begins. The sample is chosen by the hash's top bits, so this takes others.
func (m *memo) start(hash uint64) int { return int(hash>>24) & (len(m.table) - 1) }

func (m *memo) find(key *memoKey) int {
	if m.table == nil {
		return -1
	}
	for at := m.start(key.hash); m.table[at] != 0; at = (at + 1) & (len(m.table) - 1) {
		if place := int(m.table[at]) - 1; m.entries[place].key == *key {
			return place
		}
	}
	return -1
}

func (m *memo) add(entry memoEntry) {
	m.entries = append(m.entries, entry)
	first := len(m.entries) - 1
	if 2*len(m.entries) > len(m.table) {
		m.table, first = make([]int32, max(4*len(m.table), 64)), 0
	}
	for place := first; place < len(m.entries); place++ {
		at := m.start(m.entries[place].key.hash)
		for m.table[at] != 0 {
			at = (at + 1) & (len(m.table) - 1)
		}
		m.table[at] = int32(place + 1)
	}
}
