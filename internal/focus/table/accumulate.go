package table

import (
	"github.com/v4lang/v4lang/internal/focus/value"
)

// A sum adds numbers up, passing over those that are missing. It is exact unless they are floats.
type sum struct {
	total value.Value
	count int64
}

func (s *sum) add(v value.Value) {
	if !v.IsMissing() {
		s.total, s.count = s.total.Add(v), s.count+1
	}
}

// value is missing if nothing was added.
func (s *sum) value() value.Value {
	if s.count == 0 {
		return value.Missing()
	}
	return s.total
}

func (s *sum) mean() value.Value {
	if s.count == 0 {
		return value.Missing()
	}
	return s.total.Mean(s.count)
}

// An accumulator works out one measure for one group.
type accumulator struct {
	sum
	kept value.Value
	seen map[string]bool
}

// adder returns the function that adds a record's value, which is not missing, to an accumulator.
func (m *measure) adder() func(*accumulator, value.Value) {
	keep := func(better func(v, kept value.Value) bool) func(*accumulator, value.Value) {
		return func(a *accumulator, v value.Value) {
			if a.count++; a.count == 1 || better(v, a.kept) {
				a.kept = v
			}
		}
	}
	switch m.operation() {
	case "CNT", "PCT.CNT":
		return func(a *accumulator, _ value.Value) { a.count++ }
	case "CNT.DST":
		var key []byte
		return func(a *accumulator, v value.Value) {
			if a.seen == nil {
				a.seen = map[string]bool{}
			}
			if key = v.AppendKey(key[:0]); !a.seen[string(key)] {
				a.seen[string(key)] = true
			}
		}
	case "MIN":
		return keep(func(v, kept value.Value) bool { return value.Compare(v, kept) < 0 })
	case "MAX":
		return keep(func(v, kept value.Value) bool { return value.Compare(v, kept) > 0 })
	case "FST":
		return keep(func(_, _ value.Value) bool { return false })
	case "LST":
		return keep(func(_, _ value.Value) bool { return true })
	case "ASQ":
		return func(a *accumulator, v value.Value) { a.add(value.Real(v.Float() * v.Float())) }
	}
	return func(a *accumulator, v value.Value) { a.add(v) }
}

// operation returns the prefix that says how the measure is summed.
func (m *measure) operation() string {
	switch {
	case m.prefix != "" && m.prefix != "SUM":
		return m.prefix
	case m.field.Format.Summable():
		return "SUM"
	}
	return "LST"
}

// overall reports whether the measure needs a total of all the records.
func (m *measure) overall() bool {
	return m.prefix == "TOT" || m.prefix == "PCT" || m.prefix == "PCT.CNT"
}

// result returns the measure of a group and its format, given the accumulators of the group and of all records.
func (m *measure) result(group, all *accumulator) (value.Value, value.Format) {
	percent := func(part, whole value.Value) value.Value {
		switch {
		case part.IsMissing():
			return part
		case whole.Float() == 0:
			return value.Int(0)
		}
		return value.Real(100 * part.Float() / whole.Float())
	}
	var v value.Value
	switch m.operation() {
	case "CNT":
		v = value.Int(group.count)
	case "CNT.DST":
		v = value.Int(len(group.seen))
	case "PCT.CNT":
		v = percent(value.Int(group.count), value.Int(all.count))
	case "PCT":
		v = percent(group.value(), all.value())
	case "TOT":
		v = all.value()
	case "SUM":
		v = group.value()
	case "AVE", "ASQ":
		v = group.mean()
	default:
		if group.count == 0 {
			return value.Missing(), m.field.Format
		}
		return group.kept, m.field.Format
	}
	return v, value.Format{}
}
