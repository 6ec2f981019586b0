package point

import (
	"encoding/binary"
	"errors"
	"math/bits"
	"strings"
	"unicode/utf8"
	"unsafe"
)

// A NameTable numbers names from 0 in order of arrival. Its three arrays are also its form
// in an area file, so a stored table is used where it lies.
type NameTable struct {
	fold   bool
	mapped bool   // the arrays belong to a file's memory map
	ends   []byte // 8 bytes a name: where it ends in text
	slots  []byte // 4 bytes a slot of an open hash table: a name's number plus 1, or 0
	text   []byte
}

// NewNameTable makes an empty table; with fold, case is ignored.
func NewNameTable(fold bool) *NameTable { return &NameTable{fold: fold, slots: make([]byte, 4*16)} }

// Len is the number of names.
func (t *NameTable) Len() int { return len(t.ends) / 8 }

func (t *NameTable) view(i int) string {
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

func (t *NameTable) find(name string, hash uint64) (int, bool) {
	mask := uint64(len(t.slots)/4 - 1)
	for at := hash & mask; ; at = (at + 1) & mask {
		i := int(binary.LittleEndian.Uint32(t.slots[4*at:])) - 1
		if i < 0 {
			return 0, false
		}
		if have := t.view(i); have == name || t.fold && strings.EqualFold(have, name) {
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
			t.place(i, hashName(t.view(i), t.fold))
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

// Bytes returns the stored form: the numbers of names and of slots in 8 bytes each, then the arrays.
func (t *NameTable) Bytes() []byte {
	b := make([]byte, 0, 16+len(t.ends)+len(t.slots)+len(t.text))
	b = binary.LittleEndian.AppendUint64(b, uint64(t.Len()))
	b = binary.LittleEndian.AppendUint64(b, uint64(len(t.slots)/4))
	return append(append(append(b, t.ends...), t.slots...), t.text...)
}

// OpenNameTable uses data, which Bytes wrote, in place. Call Detach before data goes away.
func OpenNameTable(data []byte, fold bool) (*NameTable, error) {
	if len(data) >= 16 {
		names, slots, size := binary.LittleEndian.Uint64(data), binary.LittleEndian.Uint64(data[8:]), uint64(len(data)-16)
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
