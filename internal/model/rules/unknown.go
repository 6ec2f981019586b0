package rules

import (
	"slices"

	"github.com/v4lang/v4lang/internal/model"
	"github.com/v4lang/v4lang/internal/model/show"
	"github.com/v4lang/v4lang/internal/store/point"
)

// mostUnknown is how many of a column's unknown values get a warning each.
const mostUnknown = 5

// warnOfUnknownValues warns of each text among the conditions that no record has, as its rule would silently never apply.
func (t *table) warnOfUnknownValues(rows []row) error {
	kinds := t.m.Kinds()
	if t.For != nil {
		kinds = []*model.Kind{t.m.KindOf(t.For)}
	}
	for _, col := range t.columnsOf(condition) {
		if !col.dim.Type.IsName() && !col.dim.Type.IsText() {
			continue
		}
		values, firstRow := namedValues(col.dim, rows)
		unknown, known, err := t.m.Unknown(kinds, col.dim, values)
		if err != nil {
			return err
		}
		for _, p := range unknown[:min(len(unknown), mostUnknown)] {
			line := t.lines[firstRow[p.Key()]]
			t.c.Warn("%s:%d: no record has the %s %q%s", line.File, line.Number, col.dim.Name, p.Bare(), show.NearestValue(p, known))
		}
		if more := len(unknown) - mostUnknown; more > 0 {
			t.c.Warn("%s has %d more values of %s that no record has; Audit lists them", t.lines[0].File, more, col.dim.Name)
		}
	}
	return nil
}

// namedValues lists the values on d that the rows name, and gives the first row of each.
func namedValues(d *point.Dim, rows []row) (values []point.Point, firstRow map[point.Key]int) {
	firstRow = map[point.Key]int{}
	for i, r := range rows {
		at := slices.IndexFunc(r.conditions, func(p point.Point) bool { return p.Dim() == d })
		if at < 0 {
			continue
		}
		for _, p := range model.ValuesNamedBy(r.conditions[at]) {
			if _, seen := firstRow[p.Key()]; !seen {
				firstRow[p.Key()] = i
				values = append(values, p)
			}
		}
	}
	return values, firstRow
}
