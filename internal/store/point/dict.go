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
	fold    bool
	parts   []*Recoding // the last one grows
	freezer *freezer    // nil for a dictionary that is never frozen

	pending *Pending // brings names that are still in their file; every method needs it first
}

// A Recoding turns the numbers of a stored table's names into the codes of a Dict.
type Recoding struct {
	table   *NameTable
	base    int64
	earlier []*Recoding
	ready   func()  // runs findMoved once, and repeats its panic
	moved   []int64 // in order, the numbers of the names that an earlier table has too
	codes   []int64 // by number; nil if no name has moved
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
	d.pending.Need()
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
func (d *Dict) Find(name string) (int64, bool) {
	d.pending.Need()
	return findIn(d.parts, name, hashName(name, d.fold))
}

// Await makes the dictionary wait for names that p will read. They then get the codes that they would get now.
// p must add them with the function returned, which works even inside Frozen, as every other reader is waiting.
func (d *Dict) Await(p *Pending) (intern func(name string) int64) {
	d.pending.Need()
	d.pending = p
	return func(name string) int64 {
		hash := hashName(name, d.fold)
		if code, ok := findIn(d.parts, name, hash); ok {
			return code
		}
		return d.grow(name, hash)
	}
}

// Intern returns the name's code, creating it if need be. It keeps no reference to name.
func (d *Dict) Intern(name string) int64 {
	if code, ok := d.Find(name); ok {
		return code
	}
	return d.add(name)
}

// freezer is shared by a space's dictionaries. While it is on they take no new names.
type freezer struct{ on, wanted bool }

// Frozen runs f while no name can be created, so that goroutines may read the dictionaries at will.
// It reports whether f tried to create one; then f was given the empty name, and its results are void.
func (s *Space) Frozen(f func()) (wanted bool) {
	defer func(old freezer) { *s.Names.freezer = old }(*s.Names.freezer)
	*s.Names.freezer = freezer{on: true}
	f()
	return s.Names.freezer.wanted
}

// NewNameWanted reports whether a name has been wanted inside Frozen.
func (s *Space) NewNameWanted() bool { return s.Names.freezer.wanted }

func (d *Dict) add(name string) int64 {
	if d.freezer != nil && d.freezer.on {
		d.freezer.wanted = true
		return 0
	}
	return d.grow(name, hashName(name, d.fold))
}

// grow gives a new name the next code.
func (d *Dict) grow(name string, hash uint64) int64 {
	last := d.parts[len(d.parts)-1]
	return last.base + int64(last.table.add(name, hash))
}

// Name returns the spelling of a code, or "" if no name has it.
func (d *Dict) Name(code int64) string {
	d.pending.Need()
	for _, p := range d.parts {
		if i := code - p.base; i >= 0 && i < int64(p.table.Len()) {
			return p.table.Name(int(i))
		}
	}
	return ""
}

// View is Name without a copy. The text must not be kept, as it may lie in an area's file.
func (d *Dict) View(code int64) string {
	d.pending.Need()
	for _, p := range d.parts {
		if at := code - p.base; at >= 0 && at < int64(p.table.Len()) {
			return p.table.view(int(at))
		}
	}
	return ""
}

// Made calls f with each name that the run itself created, from the given code on.
func (d *Dict) Made(from int64, f func(name string)) {
	d.pending.Need()
	for _, p := range d.parts {
		for i := max(from-p.base, 0); p.earlier == nil && i < int64(p.table.Len()); i++ {
			f(p.table.view(int(i)))
		}
	}
}

// Attach makes the names of a stored table known, without reading them.
func (d *Dict) Attach(t *NameTable) *Recoding {
	d.pending.Need()
	for _, p := range d.parts {
		if p.earlier != nil && p.table.same(t) {
			return p
		}
	}
	r := &Recoding{table: t, base: d.Len(), earlier: slices.Clip(d.parts)}
	r.ready = sync.OnceFunc(r.findMoved)
	d.parts = append(d.parts, r, &Recoding{table: NewNameTable(d.fold), base: r.base + int64(t.Len())})
	return r
}

// findMoved looks up the names of the smaller side in the larger.
func (r *Recoding) findMoved() {
	move := func(number int, code int64) {
		if r.codes == nil {
			r.codes = make([]int64, r.table.Len())
			for i := range r.codes {
				r.codes[i] = r.base + int64(i)
			}
		}
		r.codes[number], r.moved = code, append(r.moved, int64(number))
	}
	if r.base < int64(r.table.Len()) {
		for _, p := range slices.Backward(r.earlier) {
			for i := range p.table.Len() {
				name := p.table.view(i)
				if own, ok := r.table.find(name, hashName(name, r.table.fold)); ok {
					move(own, p.base+int64(i))
				}
			}
		}
	} else if r.earlier != nil {
		for i := range r.table.Len() {
			name := r.table.view(i)
			if code, ok := findIn(r.earlier, name, hashName(name, r.table.fold)); ok {
				move(i, code)
			}
		}
	}
	slices.Sort(r.moved)
}

// Table is the stored table.
func (r *Recoding) Table() *NameTable { return r.table }

// Number is the reverse of Code. It fails for a name that the table lacks, and for one that an earlier table has too.
func (r *Recoding) Number(code int64) (int64, bool) {
	return code - r.base, code >= r.base && code < r.base+int64(r.table.Len())
}

// Code returns the code of the table's name with that number. Shift comes first.
func (r *Recoding) Code(number int64) int64 {
	if r.codes != nil {
		return r.codes[number]
	}
	return r.base + number
}

// Shift reports whether the numbers from lo to hi all become codes by one addition.
func (r *Recoding) Shift(lo, hi int64) (by int64, ok bool) {
	r.ready()
	i, _ := slices.BinarySearch(r.moved, lo)
	return r.base, i == len(r.moved) || r.moved[i] > hi
}
