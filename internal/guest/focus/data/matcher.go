package data

import (
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/guest/focus/expr"
	"github.com/v4lang/v4lang/internal/guest/focus/value"
)

// A matcher holds the records of a joined file, and puts those that match into the host's row.
type matcher struct {
	*join
	row   *expr.Row
	next  func() bool // takes the row, and says whether to go on
	slots []int       // in the row, of a candidate's values
	keep  bool        // a host record with no match is kept
	none  []value.Value

	all     []*candidate
	byKey   map[string][]*candidate
	key     []byte
	repeats bool // some host record had several matches
}

// A candidate is a record of a joined file, with only the values that are in use.
type candidate struct {
	values   []value.Value
	instance int // of the level that is matched; the records of its descendants share it
	matched  bool
}

// newMatcher reads a joined file.
func (v *View) newMatcher(j *join, row *expr.Row, next func() bool) (*matcher, error) {
	m := &matcher{join: j, row: row, next: next, byKey: map[string][]*candidate{}}
	m.keep = !j.Inner && (j.Outer || !j.All || v.keepsShortPath(j.top))
	var sources []int
	for _, f := range those(j.fields, func(f *viewField) bool { return f.used }) {
		m.slots = append(m.slots, f.Index)
		sources = append(sources, f.inner.Index)
		if j.All || j.Outer && !j.command {
			m.none = append(m.none, value.Missing())
		} else {
			m.none = append(m.none, f.Format.Zero())
		}
	}
	for _, l := range v.levels {
		if l.join == j && l.used {
			m.slots = append(m.slots, l.slot)
			sources = append(sources, l.inner.slot)
			m.none = append(m.none, value.Missing())
		}
	}
	identity := j.top.inner.identity()
	var last, now []byte
	instance := 0
	return m, j.other.Scan(-1, func(record []value.Value) bool {
		if now = identity.AppendKey(now[:0], record); !slices.Equal(now, last) {
			last, now = now, last
			instance++
		}
		c := &candidate{values: make([]value.Value, len(sources)), instance: instance}
		for i, source := range sources {
			c.values[i] = record[source]
		}
		if j.Right {
			m.all = append(m.all, c)
		}
		if m.setKey(record, j.keys, nil) {
			m.byKey[string(m.key)] = append(m.byKey[string(m.key)], c)
		}
		return true
	})
}

// setKey sets m.key from a record, and reports whether it can match: a missing value cannot.
func (m *matcher) setKey(record []value.Value, keys []*viewField, convert []value.Converter) bool {
	m.key = m.key[:0]
	for i, f := range keys {
		v := record[f.Index]
		if v.IsMissing() {
			return false
		}
		if convert != nil && convert[i] != nil {
			v, _ = convert[i](v) // from date to date cannot fail
		}
		m.key = v.AppendKey(m.key)
	}
	return true
}

func (m *matcher) fill(values []value.Value) {
	for i, slot := range m.slots {
		m.row.Now[slot] = values[i]
	}
}

func compute(row *expr.Row, definitions []*viewField) {
	for _, f := range definitions {
		row.Now[f.Index] = f.code.Eval(row)
	}
}

// match calls next for each match of the host record in the row, and says whether to go on.
func (m *matcher) match() bool {
	var candidates []*candidate
	compute(m.row, m.keyNeeds)
	if m.setKey(m.row.Now, m.hostKeys, m.convert) {
		candidates = m.byKey[string(m.key)]
	}
	var first *candidate
	for _, c := range candidates {
		if first != nil && !m.All && c.instance != first.instance {
			break
		}
		m.fill(c.values)
		compute(m.row, m.testNeeds)
		if !passes(m.row, m.tests) {
			continue
		}
		if first == nil {
			first = c
		}
		m.repeats = m.repeats || c.instance != first.instance
		c.matched, m.row.Now[m.matched] = true, value.Bool(true)
		if !m.next() {
			return false
		}
	}
	if first != nil || !m.keep {
		return true
	}
	m.fill(m.none)
	m.row.Now[m.matched] = value.Bool(false)
	return m.next()
}

// leftOver calls next for each record that a right outer join has not matched, with the host's fields missing.
func (m *matcher) leftOver() bool {
	for _, c := range m.all {
		if c.matched {
			continue
		}
		copy(m.row.Now, expr.Blank(len(m.row.Now)))
		m.fill(c.values)
		if !m.next() {
			return false
		}
	}
	return true
}

// warn tells of sums that the join has multiplied.
func (m *matcher) warn(c *Catalog) {
	if m.repeats && len(m.summed) > 0 {
		c.warnOnce("%s:%d: warning: this JOIN repeats a record for each of its matches, so these are summed or counted once for each: %s",
			m.File, m.Number, strings.Join(slices.Compact(m.summed), ", "))
	}
}
