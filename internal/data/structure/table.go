package structure

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/lib/encoding"
)

// A Table is a structure with its data file open in a [Store].
type Table struct {
	*Structure
	store   *Store
	file    *dataFile
	indexes map[*Field]*index
}

// All returns the records in the order of a field, equal values in file order. With
// a nil field they are in file order. The slice, like those below, is the caller's.
func (t *Table) All(f *Field) ([]*Record, error) {
	if f == nil {
		return Live(slices.Clone(t.file.records)), nil
	}
	return t.index(f).span(func(Value) int { return 0 })
}

// Between returns the records whose field is from low to high, in the order of [Table.All].
func (t *Table) Between(f *Field, low, high Value) ([]*Record, error) {
	low, high = f.searchKey(low), f.searchKey(high)
	return t.index(f).span(func(v Value) int {
		if v.compare(low) < 0 {
			return -1
		}
		return max(v.compare(high), 0)
	})
}

// WithPrefix returns the records whose text field starts with prefix, in the order of [Table.All].
func (t *Table) WithPrefix(f *Field, prefix string) ([]*Record, error) {
	if f.upper {
		prefix = encoding.UpperASCII(prefix)
	}
	return t.index(f).span(func(v Value) int {
		return strings.Compare(v.Text[:min(len(v.Text), len(prefix))], prefix)
	})
}

// Equal returns up to limit records whose field is key, in file order.
func (t *Table) Equal(f *Field, key Value, limit int) ([]*Record, error) {
	found, err := t.index(f).equal(f.searchKey(key))
	return slices.Clone(found[:min(limit, len(found))]), err
}

// searchKey returns key as it would read if it were stored in the field.
func (f *Field) searchKey(key Value) Value {
	if f.upper {
		key.Text = encoding.UpperASCII(key.Text)
	}
	if f.kind.padded {
		key.Text = strings.TrimRight(key.Text, " ")
	}
	if f.zeroFill && !f.Numeric {
		key.Text = strings.Repeat("0", max(f.Length-len(key.Text), 0)) + key.Text
	}
	return key
}

// Live removes the deleted records from a slice, in place.
func Live(records []*Record) []*Record { return slices.DeleteFunc(records, (*Record).Deleted) }

// Add stores the bytes of a new record at the end of the file.
func (t *Table) Add(record []byte) (*Record, error) {
	r := &Record{Bytes: record}
	if err := t.admit(r, nil); err != nil {
		return nil, err
	}
	r.Number = len(t.file.records) + 1
	t.file.records, t.file.changed = append(t.file.records, r), true
	for _, table := range t.file.tables {
		r.Bytes = table.pad(r.Bytes)
	}
	for x := range t.file.indexes {
		x.add(r)
	}
	return r, nil
}

// Update sets a field of a stored record, as [Field.Set] does.
func (t *Table) Update(r *Record, f *Field, occurrence int, v Value) error {
	if r.shape != nil && len(r.shape.offsets) > 0 {
		return fmt.Errorf("a change is %w: the positions in record %d of %s count characters and not bytes", encoding.ErrInvalid, r.Number, t.Dataset)
	}
	after := &Record{Bytes: slices.Clone(r.Bytes), Number: r.Number}
	if err := f.Set(after.Bytes, occurrence, v); err != nil || bytes.Equal(r.Bytes, after.Bytes) {
		return err
	}
	if err := t.admit(after, r); err != nil {
		return err
	}
	var moved []*index
	for x := range t.file.indexes {
		if x.field.differs(r, after) {
			x.remove(r)
			moved = append(moved, x)
		}
	}
	r.Bytes, t.file.changed = after.Bytes, true
	for _, x := range moved {
		x.add(r)
	}
	return nil
}

// Delete removes a record from the file.
func (t *Table) Delete(r *Record) {
	for x := range t.file.indexes {
		x.remove(r)
	}
	r.deleted, t.file.changed = true, true
	t.file.deletions++
}

// Deletions counts the records removed from the file since it was read, through any table.
func (t *Table) Deletions() int { return t.file.deletions }

// differs reports whether two records have different bytes in the field's first occurrence.
func (f *Field) differs(a, b *Record) bool {
	return !bytes.Equal(f.bytes(a.Bytes, 1), f.bytes(b.Bytes, 1))
}

// admit checks that r may be stored, as a new record or in place of old.
func (t *Table) admit(r, old *Record) error {
	if t.Terminator != "" {
		n := len(r.Bytes)
		if t.indexLineEnd(r.Bytes) >= 0 || r.Bytes[n-1] == '\r' && t.printableAt(n) {
			return fmt.Errorf("a line end is %w: each record of %s is one line", encoding.ErrInvalid, t.Dataset)
		}
	}
	for _, f := range t.Fields {
		if f.Key != Unique || old != nil && !f.differs(r, old) {
			continue
		}
		key, err := f.Get(r, 1)
		if err != nil {
			return err
		}
		others, err := t.index(f).equal(key)
		if err != nil {
			return err
		}
		if len(others) > 0 && others[0] != old {
			return fmt.Errorf("%w: record %d of %s already has %q in field %s", ErrDuplicateKey, others[0].Number, t.Dataset, key, f.Name)
		}
	}
	return nil
}
