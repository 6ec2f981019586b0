package point

import (
	"bytes"
	"encoding/binary"
	"errors"
	"math/bits"
	"strings"
	"unicode/utf8"
	"unsafe"
)

// StoredNames is a table of names that is read from its file as it is used. It is safe for concurrent use.
// Its methods panic with an error if the file is damaged.
type StoredNames interface {
	Len() int
	Name(number int) string
	// Candidate returns a number above after whose name may have the hash, or -1. It never passes over a name that has it.
	Candidate(hash uint64, after int) int
	// Digest is equal for two tables only if they hold the same names in the same order.
	Digest() string
}

// A NameTable numbers names from 0 in order of arrival. Its three arrays are also its form
// in an area file of format 1, so such a table is used where it lies.
type NameTable struct {
	stored StoredNames // if set, it stands for the arrays, and the table cannot grow
	fold   bool
	mapped bool   // the arrays belong to a file's memory map
	ends   []byte // 8 bytes a name: where it ends in text
	slots  []byte // 4 bytes a slot of an open hash table: a name's number plus 1, or 0
	text   []byte
}

// NewNameTable makes an empty table; with fold, case is ignored.
func NewNameTable(fold bool) *NameTable { return &NameTable{fold: fold, slots: make([]byte, 4*16)} }

// StoredNameTable makes a table of names that are in a file.
func StoredNameTable(names StoredNames, fold bool) *NameTable {
	return &NameTable{fold: fold, stored: names}
}

// Len is the number of names.
func (t *NameTable) Len() int {
	if t.stored != nil {
		return t.stored.Len()
	}
	return len(t.ends) / 8
}

// same reports whether two tables are known to hold the same names.
func (t *NameTable) same(other *NameTable) bool {
	if t.stored != nil && other.stored != nil {
		return t.stored.Digest() == other.stored.Digest()
	}
	return t.Len() == other.Len() && bytes.Equal(t.ends, other.ends) && bytes.Equal(t.text, other.text)
}

func (t *NameTable) view(i int) string {
	if t.stored != nil {
		return t.stored.Name(i)
	}
	return t.held(i)
}

// held returns a name from the arrays.
func (t *NameTable) held(i int) string {
	start := uint64(0)
	if i > 0 {
		start = binary.LittleEndian.Uint64(t.ends[8*i-8:])
	}
	b := t.text[start:binary.LittleEndian.Uint64(t.ends[8*i:])]
	return unsafe.String(unsafe.SliceData(b), len(b))
}

// Name returns name number i.
func (t *NameTable) Name(i int) string {
	if t.mapped {
		return strings.Clone(t.view(i))
	}
	return t.view(i)
}

// hashName is part of the area format: FNV-1a of the name, in lower case if folded, then mixed.
func hashName(name string, fold bool) uint64 {
	h := uint64(14695981039346656037)
	for i := range len(name) {
		c := name[i]
		if fold && c >= utf8.RuneSelf {
			return hashName(strings.ToLower(strings.ToUpper(name)), false)
		}
		if fold && 'A' <= c && c <= 'Z' {
			c += 'a' - 'A'
		}
		h = (h ^ uint64(c)) * 1099511628211
	}
	return (h ^ h>>32) * 0x9e3779b97f4a7c15 >> 32
}

// Hash returns the hash by which the table finds a name. It has 32 bits.
func (t *NameTable) Hash(name string) uint64 { return hashName(name, t.fold) }

// Find returns the number of a name.
func (t *NameTable) Find(name string) (int, bool) { return t.find(name, t.Hash(name)) }

func (t *NameTable) findStored(name string, hash uint64) (int, bool) {
	for i := t.stored.Candidate(hash, -1); i >= 0; i = t.stored.Candidate(hash, i) {
		if have := t.stored.Name(i); have == name || t.fold && strings.EqualFold(have, name) {
			return i, true
		}
	}
	return 0, false
}

func (t *NameTable) find(name string, hash uint64) (int, bool) {
	if t.stored != nil {
		return t.findStored(name, hash)
	}
	mask := uint64(len(t.slots)/4 - 1)
	for at := hash & mask; ; at = (at + 1) & mask {
		i := int(binary.LittleEndian.Uint32(t.slots[4*at:])) - 1
		if i < 0 {
			return 0, false
		}
		if have := t.held(i); have == name || t.fold && strings.EqualFold(have, name) {
			return i, true
		}
	}
}

// Intern returns the name's number, adding it if it is new.
func (t *NameTable) Intern(name string) int {
	hash := hashName(name, t.fold)
	if i, ok := t.find(name, hash); ok {
		return i
	}
	return t.add(name, hash)
}

func (t *NameTable) add(name string, hash uint64) int {
	n := t.Len()
	if 2*(n+1) > len(t.slots)/4 {
		t.slots = make([]byte, 4*len(t.slots))
		for i := range n {
			t.place(i, hashName(t.held(i), t.fold))
		}
	}
	t.text = append(t.text, name...)
	t.ends = binary.LittleEndian.AppendUint64(t.ends, uint64(len(t.text)))
	t.place(n, hash)
	return n
}

func (t *NameTable) place(i int, hash uint64) {
	mask := uint64(len(t.slots)/4 - 1)
	at := hash & mask
	for binary.LittleEndian.Uint32(t.slots[4*at:]) != 0 {
		at = (at + 1) & mask
	}
	binary.LittleEndian.PutUint32(t.slots[4*at:], uint32(i+1))
}

// OpenNameTable uses a table of format 1 in place: the numbers of names and of slots in 8 bytes each, then the arrays.
// Call Detach before data goes away.
func OpenNameTable(data []byte, fold bool) (*NameTable, error) {
	if len(data) >= 16 {
		names := binary.LittleEndian.Uint64(data)
		slots := binary.LittleEndian.Uint64(data[8:])
		size := uint64(len(data) - 16)
		if names < slots && slots <= size && bits.OnesCount64(slots) == 1 && 8*names+4*slots <= size {
			data = data[16:]
			text := 8*names + 4*slots
			return &NameTable{fold: fold, mapped: true, ends: data[:8*names], slots: data[8*names : text], text: data[text:]}, nil
		}
	}
	return nil, errors.New("a table of names is malformed")
}

// Clone returns a copy that can grow.
func (t *NameTable) Clone() *NameTable {
	own := func(b []byte) []byte { return append([]byte(nil), b...) }
	return &NameTable{fold: t.fold, ends: own(t.ends), slots: own(t.slots), text: own(t.text)}
}

// Detach copies an opened table out of its file's memory.
func (t *NameTable) Detach() {
	if t.mapped {
		*t = *t.Clone()
	}
}
