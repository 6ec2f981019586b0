package source

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/v4lang/v4lang/internal/data/structure"
	"github.com/v4lang/v4lang/internal/sys/sandbox"
)

// IsStructure reports whether name is that of a structure file, for [Data.AddStructure].
func IsStructure(name string) bool { return strings.HasSuffix(strings.ToLower(name), ".str") }

// AddStructure reads the records of the data file that a structure file describes.
// Each occurrence of a field is a column, whose type the field gives. Empty lines are left out.
func (d *Data) AddStructure(guard *sandbox.Guard, name string) error {
	s, err := structure.Open(guard, name)
	if err != nil {
		return err
	}
	reader, err := s.NewReader(guard)
	if err != nil {
		return InFile(name, err)
	}
	defer reader.Close()
	rows := &structureRows{fields: s.Fields, reader: reader, tooLong: map[int]int{}}
	if err := d.AddRows(name, rows); err != nil {
		return err
	}
	file := d.Files[len(d.Files)-1]
	for i, c := range file.columns {
		if record := rows.tooLong[i]; record > 0 {
			c.declared = Text
			d.warn(file, record, i+1, "has more digits than a real can keep, so the column is read as text unless Dim declares %s as Fixed", c.Name)
		}
	}
	for _, warning := range s.Warnings() {
		d.Warnings = append(d.Warnings, errors.New(warning))
	}
	if fault := reader.Shortfall(); fault != "" {
		d.Warnings = append(d.Warnings, errors.New(fault))
	}
	return nil
}

type structureRows struct {
	fields  []*structure.Field
	reader  *structure.Reader
	cells   []Cell
	tooLong map[int]int // by column, the first record with a fraction that a real would change
}

func (r *structureRows) Headings() (headings []Heading) {
	for _, f := range r.fields {
		h := Heading{Name: f.Spelling, Type: Text}
		if h.Name == f.Name { // it is all in capitals
			h.Name = strings.ToLower(h.Name)
		}
		switch {
		case f.IsTime():
			h.Type = DateTime
		case f.IsFloat() || f.Scale > 0:
			h.Type = Real
		case f.Numeric:
			h.Type = Integer
		}
		if f.Occurs == 1 {
			headings = append(headings, h)
			continue
		}
		for n := 1; n <= f.Occurs; n++ {
			headings = append(headings, Heading{fmt.Sprint(h.Name, " ", n), h.Type})
		}
	}
	return headings
}

func (r *structureRows) Next() ([]Cell, error) {
	record, err := r.reader.Next()
	for err == nil && r.reader.IsEmptyLine() {
		record, err = r.reader.Next()
	}
	if err != nil {
		return nil, err
	}
	r.cells = r.cells[:0]
	for _, f := range r.fields {
		for n := 1; n <= f.Occurs; n++ {
			v, err := f.Get(record, n)
			if err != nil {
				return nil, err
			}
			if v.Exact.Places() > 0 && !v.Exact.FitsFloat() && r.tooLong[len(r.cells)] == 0 {
				r.tooLong[len(r.cells)] = record.Number
			}
			r.cells = append(r.cells, fieldCell(f, v))
		}
	}
	return r.cells, nil
}

func fieldCell(f *structure.Field, v structure.Value) Cell {
	switch {
	case v.Kind == structure.Float:
		return RealCell(v.Float)
	case v.Kind == structure.Exact:
		if n, ok := v.Exact.Int64(); ok && v.Exact.Places() == 0 {
			return IntCell(n)
		}
		if !v.Exact.FitsFloat() {
			return TextCell(v.Exact.String()) // which keeps every digit
		}
		return NumberCell(v.Exact.String())
	case f.IsTime() && v.Text != "":
		t, _ := time.Parse(structure.TimeLayout, v.Text) // the field wrote it in this layout
		return DateTimeCell(t)
	}
	return TextCell(f.Unicode(v.Text))
}
