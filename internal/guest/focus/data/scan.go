package data

import (
	"cmp"
	"slices"

	"github.com/v4lang/v4lang/internal/guest/focus/expr"
	"github.com/v4lang/v4lang/internal/guest/focus/value"
)

// Scan calls each with every selected record, until it returns false or limit records
// have been read. A negative limit is none. The slice is used again for the next record.
func (v *View) Scan(limit int, each func(record []value.Value) bool) error {
	run := v.catalog.run
	for _, j := range slices.Backward(v.joins) { // a key may be a field of an earlier join
		if err := v.load(j); err != nil {
			return j.Wrap(err)
		}
	}
	row := &expr.Row{Now: expr.Blank(v.size), Last: expr.Blank(v.size)}
	defined := slices.DeleteFunc(slices.Clone(v.fields), func(f *viewField) bool { return !f.used || f.define == nil })
	passes := func(tests []func(*expr.Row) bool) bool {
		for _, test := range tests {
			if !test(row) {
				return false
			}
		}
		return true
	}
	next := func() bool {
		more := true
		if passes(v.early) {
			for _, f := range defined {
				row.Now[f.Index] = f.code.Eval(row)
			}
			if passes(v.late) && run.Err == nil {
				more = each(row.Now)
			}
			copy(row.Last, row.Now)
		}
		return more && run.Err == nil
	}
	for _, j := range slices.Backward(v.joins) {
		next = j.before(row.Now, next)
	}
	if limit == 0 {
		return nil
	}
	err := v.read(row.Now, func() bool {
		limit--
		return next() && limit != 0 && run.Interrupted() == nil
	})
	return cmp.Or(err, run.Err, run.Interrupted())
}

// read puts the real fields of each record into row, and calls each.
func (v *View) read(row []value.Value, each func() bool) error {
	if v.held != nil {
		for _, record := range v.held.Rows {
			if copy(row, record); !each() {
				break
			}
		}
		return nil
	}
	var wanted []int
	for _, f := range v.fields {
		if f.used && f.join == nil && f.define == nil {
			wanted = append(wanted, f.Index)
		}
	}
	return v.catalog.read(v.master, wanted, row, each)
}

// load indexes the records of a joined file by their keys, keeping only the fields in use.
func (v *View) load(j *join) error {
	if v.catalog.KeepAll && j.All && !j.Outer {
		return j.Errorf("SET ALL is not supported; to keep the records that have no match, write JOIN LEFT_OUTER")
	}
	for i, key := range j.keys {
		if err := cmp.Or(v.use(j.hostKeys[i]), j.other.use(key)); err != nil {
			return err
		}
	}
	j.fields = slices.DeleteFunc(j.fields, func(f *viewField) bool { return !f.used })
	j.rows = map[string][][]value.Value{}
	return j.other.Scan(-1, func(record []value.Value) bool {
		if !j.setKey(record, j.keys, nil) || !j.All && j.rows[string(j.key)] != nil {
			return true
		}
		kept := make([]value.Value, len(j.fields))
		for i, f := range j.fields {
			kept[i] = record[f.inner.Index]
		}
		j.rows[string(j.key)] = append(j.rows[string(j.key)], kept)
		return true
	})
}

// setKey sets j.key from a record, and reports whether it can match: a missing value cannot.
func (j *join) setKey(record []value.Value, keys []*viewField, convert []value.Converter) bool {
	j.key = j.key[:0]
	for i, f := range keys {
		v := record[f.Index]
		if v.IsMissing() {
			return false
		}
		if convert != nil && convert[i] != nil {
			v, _ = convert[i](v) // from date to date cannot fail
		}
		j.key = v.AppendKey(j.key)
	}
	return true
}

// before returns the function that fills in the join's fields of row for each match, and calls next.
func (j *join) before(row []value.Value, next func() bool) func() bool {
	unmatched := [][]value.Value{expr.Blank(len(j.fields))}
	switch {
	case j.Inner || j.All && !j.Outer:
		unmatched = nil
	case !j.All:
		for i, f := range j.fields {
			unmatched[0][i] = f.Format.Zero()
		}
	}
	return func() bool {
		var matches [][]value.Value
		if j.setKey(row, j.hostKeys, j.convert) {
			matches = j.rows[string(j.key)]
		}
		if row[j.matched] = value.Bool(matches != nil); matches == nil {
			matches = unmatched
		}
		for _, match := range matches {
			for i, f := range j.fields {
				row[f.Index] = match[i]
			}
			if !next() {
				return false
			}
		}
		return true
	}
}
