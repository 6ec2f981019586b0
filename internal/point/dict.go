package point

import (
	"slices"
	"sync"
)

// A Dict gives each name a code, in order of creation. Code 0 is the empty name.
//
// It is a series of tables: those that areas brought, used in place, and those that the run
// filled in between. Where two hold the same name, the earlier one's code is the name's code.
// Any number of goroutines may read a Dict while none adds to it.
type Dict struct {
	fold  bool
	parts []*Recoding // the last one grows
}

// A Recoding turns the numbers of a stored table's names into the codes of a Dict.
type Recoding struct {
	table   *NameTable
	base    int64
	earlier []*Recoding
	once    sync.Once
	moved   map[int64]int64 // the names that an earlier table has too
	numbers []int64         // the keys of moved, in order
}

func newDict(fold bool) *Dict {
	d := &Dict{fold: fold, parts: []*Recoding{{table: NewNameTable(fold)}}}
	d.add("")
	return d
}

// Folds reports whether the dictionary ignores case.
func (d *Dict) Folds() bool { return d.fold }

// Len is one more than the highest code.
func (d *Dict) Len() int64 {
	last := d.parts[len(d.parts)-1]
	return last.base + int64(last.table.Len())
}

func findIn(parts []*Recoding, name string, hash uint64) (int64, bool) {
	for _, p := range parts {
		if i, ok := p.table.find(name, hash); ok {
			return p.base + int64(i), true
		}
	}
	return 0, false
}

// Find returns the code of a known name.
func (d *Dict) Find(name string) (int64, bool) { return findIn(d.parts, name, hashName(name, d.fold)) }

// Intern returns the name's code, creating it if need be. It keeps no reference to name.
func (d *Dict) Intern(name string) int64 {
	if code, ok := d.Find(name); ok {
		return code
	}
	return d.add(name)
}

func (d *Dict) add(name string) int64 {
	last := d.parts[len(d.parts)-1]
	return last.base + int64(last.table.add(name, hashName(name, d.fold)))
}

// Name returns the spelling of a code, or "" if no name has it.
func (d *Dict) Name(code int64) string {
	for _, p := range d.parts {
		if i := code - p.base; i >= 0 && i < int64(p.table.Len()) {
			return p.table.Name(int(i))
		}
	}
	return ""
}

// Codes lists the codes of all names but the empty one, in order of creation.
func (d *Dict) Codes() []int64 {
	var codes []int64
	for _, p := range d.parts {
		for i := range int64(p.table.Len()) {
			if code := p.Code(i); code == p.base+i && code != 0 {
				codes = append(codes, code)
			}
		}
	}
	return codes
}

// Made calls f with each name that the run itself created, from the given code on.
func (d *Dict) Made(from int64, f func(name string)) {
	for _, p := range d.parts {
		for i := max(from-p.base, 0); p.earlier == nil && i < int64(p.table.Len()); i++ {
			f(p.table.view(int(i)))
		}
	}
}

// Attach makes the names of a stored table known, without reading them.
func (d *Dict) Attach(t *NameTable) *Recoding {
	for _, p := range d.parts {
		if p.earlier != nil && slices.Equal(p.table.ends, t.ends) && slices.Equal(p.table.text, t.text) {
			return p
		}
	}
	r := &Recoding{table: t, base: d.Len(), earlier: slices.Clip(d.parts)}
	d.parts = append(d.parts, r, &Recoding{table: NewNameTable(d.fold), base: r.base + int64(t.Len())})
	return r
}

// findMoved looks up the names of the smaller side in the larger.
func (r *Recoding) findMoved() {
	r.moved = map[int64]int64{}
	if r.base < int64(r.table.Len()) {
		for _, p := range slices.Backward(r.earlier) {
			for i := range p.table.Len() {
				name := p.table.view(i)
				if own, ok := r.table.find(name, hashName(name, r.table.fold)); ok {
					r.moved[int64(own)] = p.base + int64(i)
				}
			}
		}
	} else if r.earlier != nil {
		for i := range r.table.Len() {
			name := r.table.view(i)
			if code, ok := findIn(r.earlier, name, hashName(name, r.table.fold)); ok {
				r.moved[int64(i)] = code
			}
		}
	}
	for number := range r.moved {
		r.numbers = append(r.numbers, number)
	}
	slices.Sort(r.numbers)
}

// Table is the stored table.
func (r *Recoding) Table() *NameTable { return r.table }

// Code returns the code of the table's name with that number.
func (r *Recoding) Code(number int64) int64 {
	r.once.Do(r.findMoved)
	if code, ok := r.moved[number]; ok {
		return code
	}
	return r.base + number
}

// Shift reports whether the numbers from lo to hi all become codes by one addition.
func (r *Recoding) Shift(lo, hi int64) (by int64, ok bool) {
	r.once.Do(r.findMoved)
	i, _ := slices.BinarySearch(r.numbers, lo)
	return r.base, i == len(r.numbers) || r.numbers[i] > hi
}
