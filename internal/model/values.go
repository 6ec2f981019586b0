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
		if err := m.findValues(k, m.axisFor(k, d), wanted, &known); err != nil || len(wanted) == 0 {
			return nil, nil, err
		}
	}
	return slices.DeleteFunc(slices.Clone(values), func(p point.Point) bool { return !wanted[p.Key()] }), known, nil
}

// firstLook is how many records are read for the wanted values before all are. Those that exist are mostly among them.
const firstLook = 1 << 13

// findValues takes the values that some records have on an axis out of wanted. If it does not find them all, it adds all that it meets to known.
func (m *Model) findValues(k *Kind, a *axis, wanted map[point.Key]bool, known *[]point.Point) error {
	for _, limit := range []int{firstLook, 32 * firstLook, 0} {
		p := &pass{kind: k, keys: []*axis{a}, limit: limit}
		_, err := m.run(p, nil)
		if eval.IsFault(err) {
			clear(wanted) // whatever needs the field tells of that
			return nil
		} else if err != nil {
			return err
		}
		whole := limit == 0 || limit >= p.set.Len()
		for id := range p.groups.Len() {
			value := p.pool.Point(p.groups.Keys[0].At(id))
			delete(wanted, value.Key())
			if whole && value.Valid() {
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
