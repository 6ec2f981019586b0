package data

import (
	"cmp"
	"errors"
	"slices"

	"github.com/v4lang/v4lang/internal/guest/focus/expr"
	"github.com/v4lang/v4lang/internal/guest/focus/value"
)

func passes(row *expr.Row, tests []func(*expr.Row) bool) bool {
	for _, test := range tests {
		if !test(row) {
			return false
		}
	}
	return true
}

// Scan calls each with every selected record, until it returns false or limit records
// have been read. A negative limit is none. The slice is used again for the next record.
func (v *View) Scan(limit int, each func(record []value.Value) bool) error {
	if err := v.ready(); err != nil || limit == 0 {
		return err
	}
	if v.catalog.KeepAll == "PASS" && len(v.early)+len(v.late) > 0 && len(v.repeaters(v.levels[0])) > 0 {
		return errors.New("SET ALL = PASS is not supported in a request with tests; set ALL = ON, and add OR field IS MISSING to each test of a child")
	}
	run := v.catalog.run
	row := &expr.Row{Now: expr.Blank(v.size), Last: expr.Blank(v.size)}
	flush := func() {}
	if v.SideBySide && v.branches() {
		z := &zipper{view: v, each: each}
		each, flush = z.add, z.flush
	}
	next := v.selector(row, each)
	var matchers []*matcher
	for _, j := range slices.Backward(v.joins) {
		if !j.active {
			continue
		}
		m, err := v.newMatcher(j, row, next)
		if err != nil {
			return j.Wrap(err)
		}
		matchers, next = append(matchers, m), m.match
	}
	more := true
	err := v.read(row.Now, func() bool {
		limit--
		more = next() && limit != 0 && run.Interrupted() == nil
		return more
	})
	for _, m := range slices.Backward(matchers) {
		more = more && err == nil && m.leftOver()
		m.warn(v.catalog)
	}
	flush()
	return cmp.Or(err, run.Err, run.Interrupted())
}

// A definition is a defined field that is in use. One in a parent segment is computed once for each of its instances.
type definition struct {
	*viewField
	identity  Identity // nil if it is computed for every record
	last, now []byte
}

func (d *definition) compute(row *expr.Row) {
	if d.identity != nil {
		d.last, d.now = d.now, d.identity.AppendKey(d.last[:0], row.Now)
		if slices.Equal(d.last, d.now) {
			return
		}
	}
	row.Now[d.Index] = d.code.Eval(row)
}

// selector returns the function that tests the record in row, computes its definitions, and passes it on.
func (v *View) selector(row *expr.Row, each func(record []value.Value) bool) func() bool {
	run := v.catalog.run
	var definitions []*definition
	for _, f := range v.fields {
		if f.used && f.define != nil {
			definitions = append(definitions, &definition{viewField: f, identity: v.repeated(f)})
		}
	}
	return func() bool {
		more := true
		if passes(row, v.early) {
			for _, d := range definitions {
				d.compute(row)
			}
			if passes(row, v.late) && run.Err == nil {
				more = each(row.Now)
			}
			copy(row.Last, row.Now)
		}
		return more && run.Err == nil
	}
}

// read puts the real fields of each record into row, and calls each.
func (v *View) read(row []value.Value, each func() bool) error {
	var wanted []int
	for _, f := range v.fields {
		if f.used && f.join == nil && f.define == nil {
			wanted = append(wanted, f.Index)
		}
	}
	o, err := v.catalog.locate(v.master)
	if err != nil {
		return err
	}
	if o.place != inStore && !v.master.isNested() {
		slot, count := v.levels[0].slot, 0
		rows := o.rows
		if o.isLarge() {
			rows = o.rowsAhead
		}
		return rows(wanted, row, func() bool {
			count++
			row[slot] = value.Int(count)
			return each()
		})
	}
	store, err := o.load(wanted)
	if err == nil {
		v.walk(store, row, each)
	}
	return err
}

// walk reads the segments in use. Where they branch, each instance of one path comes with each of the other.
func (v *View) walk(store *Store, row []value.Value, each func() bool) {
	segments := v.master.segments
	current := make([]*Instance, len(segments))
	next := each
	for _, s := range slices.Backward(segments) {
		l, below := v.levels[s.number], next
		if !l.used {
			continue
		}
		keep := s.Parent != nil && (s.Unique || v.keepsShortPath(l))
		next = func() bool {
			parent := store.Top()
			if s.Parent != nil {
				parent = current[s.Parent.number]
			}
			instances := store.Instances(parent, s)
			for i, instance := range instances {
				current[s.number], row[l.slot] = instance, value.Int(i)
				copy(row[s.first:s.end], instance.Values)
				if !below() {
					return false
				}
			}
			if len(instances) > 0 || !keep {
				return true
			}
			current[s.number], row[l.slot] = nil, value.Missing()
			for i := s.first; i < s.end; i++ {
				row[i] = value.Missing()
				if s.Unique && parent != nil {
					row[i] = v.master.fields[i].absent()
				}
			}
			return below()
		}
	}
	next()
}

// keepsShortPath reports whether a parent that has no instance of a level is still read. It is under
// SET ALL, and where the request also reads another path, whose instances must not be lost.
func (v *View) keepsShortPath(l *level) bool {
	return v.catalog.KeepAll == "ON" || v.catalog.KeepAll == "PASS" || !l.byCommand() && slices.ContainsFunc(v.repeaters(l), func(other *level) bool {
		return !other.isUnder(l) && !other.byCommand()
	})
}

// branches reports whether the request reads several paths of segments.
func (v *View) branches() bool {
	return slices.ContainsFunc(v.levels, func(l *level) bool {
		return l.used && !l.single && !l.byCommand() && slices.ContainsFunc(v.repeaters(l), func(other *level) bool {
			return !other.isUnder(l) && !other.byCommand()
		})
	})
}
