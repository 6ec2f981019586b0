package model

import (
	"slices"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
)

// OnAxis puts a value on a dimension as that of a field is put, losing nothing.
func OnAxis(d *point.Dim, p point.Point) (point.Point, error) { return conversion{d}.Apply(p) }

// Unknown returns those of some values on d that no record has, and if there are any, the values that records do have.
// It looks at the records that store or define the field by which d is an axis of the kinds.
func (m *Model) Unknown(kinds []*Kind, d *point.Dim, values []point.Point) (unknown, known []point.Point, err error) {
	var owners []*Kind
	for _, k := range kinds {
		i := slices.IndexFunc(k.Fields, func(f *Field) bool { return m.dimOf(f) == d && f.Owner != nil })
		if i >= 0 && !slices.Contains(owners, m.kind(k.Fields[i].Owner)) {
			owners = append(owners, m.kind(k.Fields[i].Owner))
		}
	}
	if l := m.hierarchyLink(d); l != nil {
		owners = append(owners, m.kind(l.to))
	}
	if len(owners) == 0 || len(values) == 0 || d.Type == point.AggRef {
		return nil, nil, nil
	}
	wanted := map[point.Key]bool{}
	for _, p := range values {
		wanted[p.Key()] = true
	}
	for _, k := range owners {
		if a := m.axisFor(k, d); a == nil || a.dates != nil {
			return nil, nil, nil
		}
		if err := m.findValues(m.searches(k, m.axisFor(k, d), values), wanted, &known); err != nil || len(wanted) == 0 {
			return nil, nil, err
		}
	}
	return slices.DeleteFunc(slices.Clone(values), func(p point.Point) bool { return !wanted[p.Key()] }), known, nil
}

// firstLook is how many records are read for the wanted values before all are. Those that exist are mostly among them.
const firstLook = 1 << 13

// searches plans the passes that look for some values on an axis. The last reads all the records.
func (m *Model) searches(k *Kind, a *axis, values []point.Point) (passes []*pass) {
	if m.isSpread(k.Dim) {
		return m.spreadSearches(k, a, values)
	}
	for _, limit := range []int{firstLook, 32 * firstLook, 0} {
		passes = append(passes, &pass{kind: k, keys: []*axis{a}, limit: limit})
	}
	return passes
}

// spreadSearches looks in the first part and then in all, unless AskAhead has done that.
// Only names are few enough to be all brought together, for a hint.
func (m *Model) spreadSearches(k *Kind, a *axis, values []point.Point) []*pass {
	var spans []point.Span
	for _, p := range values {
		spans = append(spans, point.SpanOf(p))
	}
	wanted := []filter{newFilter(a, a.dim.Compound(spans))}
	all := &pass{kind: k, keys: []*axis{a}}
	if !a.dim.Type.IsName() {
		all.filters = wanted
	}
	if m.covering(m.ahead, all, nil) != nil {
		return []*pass{all}
	}
	return []*pass{{kind: k, keys: all.keys, filters: wanted, limit: firstLook}, all}
}

// findValues takes the values that some searches find out of wanted. If they do not find them all, it adds all that they meet to known.
func (m *Model) findValues(searches []*pass, wanted map[point.Key]bool, known *[]point.Point) error {
	for _, p := range searches {
		_, err := m.run(p, nil)
		if eval.IsFault(err) {
			clear(wanted) // whatever needs the field tells of that
			return nil
		} else if err != nil {
			return err
		}
		whole := p.limit == 0 || p.limit >= p.set.Len() && !m.isSpread(p.kind.Dim)
		for id := range p.groups.Len() {
			value := p.pool.Point(p.groups.Keys[0].At(id))
			delete(wanted, value.Key())
			if whole && p.filters == nil && value.Valid() {
				*known = append(*known, value)
			}
		}
		if whole || len(wanted) == 0 {
			break
		}
	}
	return nil
}

// ValuesNamedBy lists the single values that a condition accepts or, with <>, leaves out.
func ValuesNamedBy(condition point.Point) (values []point.Point) {
	if condition.Kind() == point.Relation && condition.Rel() == point.NE {
		return []point.Point{condition.Inner()}
	}
	for _, span := range condition.Spans() {
		if !span.IsRange {
			values = append(values, span.Lo)
		}
	}
	return values
}
