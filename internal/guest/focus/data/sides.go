package data

import (
	"fmt"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/guest/focus/value"
)

// A Side is the rows of one request of a MATCH, or the result of merging several.
type Side struct {
	*Table
	Descending []bool // for each of its first fields, which are its sort fields
	Summed     bool   // it has one row for each set of sort values
}

// A merge puts two sides together.
type merge struct {
	old, new Side
	keys     int // how many sort fields they share
	result   *Table
}

// MatchSides merges two sides on the leading sort fields that they share, and keeps the rows that a word such as OLD-OR-NEW says.
func (c *Catalog) MatchSides(old, new Side, keep string) (Side, error) {
	m := &merge{old: old, new: new, result: &Table{Fields: slices.Clone(old.Fields)}}
	for ; m.keys < min(len(old.Descending), len(new.Descending)) && old.Fields[m.keys].Name == new.Fields[m.keys].Name; m.keys++ {
		if err := c.alignKey(m); err != nil {
			return Side{}, err
		}
	}
	if m.keys == 0 && len(old.Descending) > 0 && len(new.Descending) > 0 {
		c.warnOnce("warning: MATCH pairs the rows by their place, as one request is sorted by %s and the other by %s; give them one name with AS", old.Fields[0].Name, new.Fields[0].Name)
	}
	m.result.Fields = append(m.result.Fields, new.Fields[m.keys:]...)
	for i := range m.result.Fields {
		m.result.Fields[i].Alias = fmt.Sprintf("E%02d", i+1)
	}
	keepsOld := !strings.HasPrefix(keep, "NEW") && keep != "OLD-AND-NEW"
	keepsNew := strings.HasPrefix(keep, "NEW") || strings.Contains(keep, "OR-")
	keepsBoth := !strings.Contains(keep, "-NO")
	for a, b := old.Rows, new.Rows; len(a) > 0 || len(b) > 0; {
		left, right := m.group(a), m.group(b)
		if len(a) > 0 && len(b) > 0 {
			if order := m.compare(a[0], b[0]); order < 0 {
				right = nil
			} else if order > 0 {
				left = nil
			}
		}
		a, b = a[len(left):], b[len(right):]
		if len(right) == 0 && keepsOld || len(left) == 0 && keepsNew || len(left) > 0 && len(right) > 0 && keepsBoth {
			m.pair(left, right)
		}
	}
	summed := m.repeats(old) && m.repeats(new)
	return Side{m.result, old.Descending[:m.keys], summed}, nil
}

// alignKey sees to it that the next shared sort field can be compared, and that the result can hold the values of both sides.
func (c *Catalog) alignKey(m *merge) error {
	at := m.keys
	a, b := m.old.Fields[at].Format, m.new.Fields[at].Format
	switch {
	case a.Noun() != b.Noun() || a.Kind == value.Date && !a.SameUnit(b):
		return fmt.Errorf("cannot match on %s, which has the format %s in one request and %s in the other", m.old.Fields[at].Name, a, b)
	case m.old.Descending[at] != m.new.Descending[at]:
		return fmt.Errorf("only one of the requests sorts %s by HIGHEST; both must, or neither", m.old.Fields[at].Name)
	case b.Decimals > a.Decimals || b.Decimals == a.Decimals && b.Width > a.Width:
		m.result.Fields[at].Format = b
	}
	return nil
}

func (m *merge) compare(a, b []value.Value) int {
	for i := range m.keys {
		if order := value.Compare(a[i], b[i]); order != 0 && m.old.Descending[i] {
			return -order
		} else if order != 0 {
			return order
		}
	}
	return 0
}

// group returns the leading rows that have the same keys. With no keys it is the first alone.
func (m *merge) group(rows [][]value.Value) [][]value.Value {
	n := min(1, len(rows))
	for n < len(rows) && m.keys > 0 && m.compare(rows[0], rows[n]) == 0 {
		n++
	}
	return rows[:n]
}

// repeats reports whether a side has one row for each key, which then goes with every row of the other.
func (m *merge) repeats(s Side) bool { return s.Summed && len(s.Descending) == m.keys }

// pair adds the rows of one key. Unless a side repeats they pair off in order, and the shorter side gives blanks and zeros.
func (m *merge) pair(left, right [][]value.Value) {
	some := left
	if len(left) == 0 {
		some = right
	}
	for i := range max(len(left), len(right)) {
		row := slices.Clone(some[0][:m.keys])
		row = m.appendRest(row, m.old, left, i)
		row = m.appendRest(row, m.new, right, i)
		m.result.Rows = append(m.result.Rows, row)
	}
}

func (m *merge) appendRest(row []value.Value, s Side, rows [][]value.Value, i int) []value.Value {
	if m.repeats(s) {
		i = 0
	}
	if i < len(rows) {
		return append(row, rows[i][m.keys:]...)
	}
	for _, f := range s.Fields[m.keys:] {
		row = append(row, f.Format.Zero())
	}
	return row
}
