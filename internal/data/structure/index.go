package structure

import (
	"cmp"
	"slices"
	"sort"
)

// An index finds records by the first occurrence of a field. Each of its two halves
// is built when first needed, and kept up to date from then on.
type index struct {
	field *Field
	file  *dataFile

	byValue map[string][]*Record // each list in file order

	sorted  []*keyed           // by value and then file order; nil until built
	added   []*keyed           // not yet merged into sorted
	entries map[*Record]*keyed // where a record is in those two; nil until one is removed
}

type keyed struct {
	key    Value
	record *Record
	stale  bool // the record has since been deleted or given another key
}

func (t *Table) index(f *Field) *index {
	if t.indexes[f] == nil {
		t.indexes[f] = &index{field: f, file: t.file}
	}
	return t.indexes[f]
}

// indexes yields the indexes of all the tables on the file.
func (f *dataFile) indexes(yield func(*index) bool) {
	for _, t := range f.tables {
		for _, x := range t.indexes {
			if !yield(x) {
				return
			}
		}
	}
}

// each calls visit with every live record and its key.
func (x *index) each(visit func(*Record, Value)) error {
	for _, r := range x.file.records {
		if !r.deleted {
			key, err := x.field.Get(r, 1)
			if err != nil {
				return err
			}
			visit(r, key)
		}
	}
	return nil
}

// equal returns the records with this key. The slice is the index's own.
func (x *index) equal(key Value) ([]*Record, error) {
	if x.byValue == nil {
		byValue := map[string][]*Record{}
		err := x.each(func(r *Record, key Value) {
			text := key.String()
			byValue[text] = append(byValue[text], r)
		})
		if err != nil {
			return nil, err
		}
		x.byValue = byValue
	}
	return x.byValue[key.String()], nil
}

// span returns the records for whose key place is 0. It must be negative for the
// keys before those, and positive for the keys after.
func (x *index) span(place func(Value) int) ([]*Record, error) {
	if x.sorted == nil {
		all := make([]*keyed, 0, len(x.file.records))
		if err := x.each(func(r *Record, key Value) { all = append(all, &keyed{key: key, record: r}) }); err != nil {
			return nil, err
		}
		slices.SortFunc(all, compareKeyed)
		x.sorted = all
	}
	x.merge()
	var records []*Record
	first := sort.Search(len(x.sorted), func(i int) bool { return place(x.sorted[i].key) >= 0 })
	for _, k := range x.sorted[first:] {
		if place(k.key) > 0 {
			break
		}
		if !k.stale {
			records = append(records, k.record)
		}
	}
	return records, nil
}

func compareKeyed(a, b *keyed) int {
	return cmp.Or(a.key.compare(b.key), a.record.Number-b.record.Number)
}

// merge moves the added records into sorted, working from the back.
func (x *index) merge() {
	slices.SortFunc(x.added, compareKeyed)
	end := len(x.sorted)
	x.sorted = append(x.sorted, x.added...)
	for i, k := range slices.Backward(x.added) {
		at, _ := slices.BinarySearchFunc(x.sorted[:end], k, compareKeyed)
		copy(x.sorted[at+i+1:], x.sorted[at:end])
		x.sorted[at+i], end = k, at
	}
	x.added = nil
}

func byNumber(a, b *Record) int { return a.Number - b.Number }

func (x *index) add(r *Record) {
	key, err := x.field.Get(r, 1)
	if err != nil {
		*x = index{field: x.field, file: x.file} // building it again will report the record
		return
	}
	if x.byValue != nil {
		text := key.String()
		at, _ := slices.BinarySearchFunc(x.byValue[text], r, byNumber)
		x.byValue[text] = slices.Insert(x.byValue[text], at, r)
	}
	if x.sorted != nil {
		k := &keyed{key: key, record: r}
		x.added = append(x.added, k)
		if x.entries != nil {
			x.entries[r] = k
		}
	}
}

func (x *index) remove(r *Record) {
	if x.byValue != nil {
		key, _ := x.field.Get(r, 1) // it was read when it was indexed
		text := key.String()
		if at, found := slices.BinarySearchFunc(x.byValue[text], r, byNumber); found {
			x.byValue[text] = slices.Delete(x.byValue[text], at, at+1)
		}
	}
	if x.sorted == nil {
		return
	}
	if x.entries == nil {
		x.entries = make(map[*Record]*keyed, len(x.sorted))
		for _, k := range slices.Concat(x.sorted, x.added) {
			x.entries[k.record] = k
		}
	}
	x.entries[r].stale = true
}
