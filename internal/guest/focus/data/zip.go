package data

import (
	"maps"
	"slices"

	"github.com/v4lang/v4lang/internal/guest/focus/value"
)

// A zipper takes records in which the instances of several paths are paired each with each,
// and passes on records in which they stand side by side: the first of each path, then the second.
type zipper struct {
	view    *View
	each    func(record []value.Value) bool
	waiting [][]value.Value // of one instance of the root
	stopped bool
}

// A choice is, for each level that has an instance in a row, a record that holds it.
type choice map[*level][]value.Value

func (z *zipper) add(record []value.Value) bool {
	root := z.view.levels[0].slot
	if len(z.waiting) > 0 && z.waiting[0][root] != record[root] {
		z.flush()
	}
	z.waiting = append(z.waiting, slices.Clone(record))
	return !z.stopped
}

func (z *zipper) flush() {
	for _, row := range z.zip(z.view.levels[0], z.waiting) {
		record := slices.Clone(row[z.view.levels[0]])
		for _, f := range z.view.fields {
			switch {
			case !f.used || f.level == nil:
			case row[f.level] == nil:
				record[f.Index] = value.Missing()
			default:
				record[f.Index] = row[f.level][f.Index]
			}
		}
		z.stopped = z.stopped || !z.each(record)
	}
	z.waiting = nil
}

// zip returns the rows for the instances of a level among some records that share its parent.
func (z *zipper) zip(l *level, records [][]value.Value) (rows []choice) {
	var order []value.Value
	groups := map[value.Value][][]value.Value{}
	for _, record := range records {
		instance := record[l.slot]
		if groups[instance] == nil {
			order = append(order, instance)
		}
		groups[instance] = append(groups[instance], record)
	}
	for _, instance := range order {
		rows = append(rows, z.zipChildren(l, groups[instance])...)
	}
	return rows
}

// zipChildren returns the rows for one instance. A single child is in all of them, as the instance itself is.
func (z *zipper) zipChildren(l *level, records [][]value.Value) []choice {
	rows, always := []choice{{}}, choice{l: records[0]}
	for _, child := range z.view.levels {
		if !child.used || child.parent != l {
			continue
		}
		for i, row := range z.zip(child, records) {
			if i == len(rows) {
				rows = append(rows, choice{})
			}
			maps.Copy(rows[i], row)
			if child.single {
				always[child] = row[child]
			}
		}
	}
	for _, row := range rows {
		maps.Copy(row, always)
	}
	return rows
}
