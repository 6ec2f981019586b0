package source

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/v4lang/v4lang/internal/data/copybook"
	"github.com/v4lang/v4lang/internal/data/structure"
	"github.com/v4lang/v4lang/internal/lib/charset"
	"github.com/v4lang/v4lang/internal/sys/sandbox"
)

// IsStructure reports whether name is that of a structure file, for [Data.AddStructure].
func IsStructure(name string) bool { return strings.HasSuffix(strings.ToLower(name), ".str") }

// AddStructure reads the records of the data file that a structure file describes. The options
// Encoding, Records and When outrank its keys.
func (d *Data) AddStructure(guard *sandbox.Guard, name string) error {
	if err := d.allowOnly("a structure file", "Encoding", "Records", "When"); err != nil {
		return InFile(name, err)
	}
	s, err := structure.OpenWith(guard, name, d.Overrides())
	if err != nil {
		return err
	}
	reader, err := s.NewReader(guard)
	if err != nil {
		return InFile(name, err)
	}
	defer reader.Close()
	return d.add(name, func(f *File) error { return d.readRecords(f, s, reader) })
}

// Overrides returns the options that a structure file has keys for.
func (o *Options) Overrides() structure.Overrides {
	return structure.Overrides{Encoding: o.Encoding, Records: o.Records, When: o.When}
}

// ReadCopybook reads the copybook that the options name, for the files that are then added.
func (d *Data) ReadCopybook(guard *sandbox.Guard) error {
	doc, warnings, err := copybook.Read(guard, d.Copybook, d.Layout, d.Overrides())
	if err != nil {
		return err
	}
	d.addWarnings(warnings)
	d.layout, err = doc.Resolve(guard)
	return err
}

func (d *Data) readByCopybook(f *File, r io.Reader) error {
	if err := d.allowOnly("a file with a copybook", "Copybook", "Layout", "Encoding", "Records", "When"); err != nil {
		return err
	}
	if d.layout == nil {
		return errors.New("a file with a copybook cannot be read through Beam; name the Loads to spread with --split")
	}
	d.layout.Dataset = f.Name
	return d.readRecords(f, d.layout, d.layout.Stream(r))
}

func (d *Data) addWarnings(warnings []string) {
	for _, warning := range warnings {
		d.Warnings = append(d.Warnings, errors.New(warning))
	}
}

// readRecords makes a column of each occurrence of a field, whose type the field gives. Empty lines are left out.
func (d *Data) readRecords(f *File, s *structure.Structure, reader *structure.Reader) error {
	f.Kind, f.unit = "records", "record"
	f.Encoding = s.Encoding()
	var fields []recordField
	for _, field := range s.Fields {
		for n := 1; n <= field.Occurs && !field.Filler; n++ {
			c := d.column(f, len(fields), fieldHeading(field, n))
			c.declared = fieldType(field)
			fields = append(fields, recordField{Field: field, occurrence: n, index: c.index})
		}
	}
	blocks, err := onEveryCore(func(id int) shift[recordBlock] {
		return newRecordShift(id, reader, fields, f, len(d.byName))
	}, d.Progress)
	if err != nil {
		return &Error{Err: err, named: true}
	}
	noted := map[remarkKind]bool{}
	records := 0
	for _, block := range blocks {
		records += block.records
		d.appendPart(block.part)
		for _, r := range block.remarks {
			if !noted[r.kind] {
				noted[r.kind] = true
				d.heed(f, r)
			}
		}
	}
	if f.Rows == 0 && records > 0 && s.HasCondition() {
		d.warn(f, 0, 0, "none of the %d records has the value that When asks for", records)
	}
	d.addWarnings(s.Warnings())
	d.addWarnings(reader.Warnings())
	return nil
}

func (d *Data) heed(f *File, r remark) {
	guess, foreign := errors.AsType[*charset.Guess](r.err)
	switch {
	case foreign:
		guess.Line = r.record
		d.warnOfEncoding(f, guess)
	case r.err == errTooManyDigits:
		c := f.columns[r.column-1]
		c.keepAsText(f.errorAt(r.record, r.column, fmt.Errorf("%w unless Dim declares %s as Fixed", r.err, c.Name)))
	default:
		d.warn(f, r.record, r.column, "%w", r.err)
	}
}

func fieldHeading(f *structure.Field, occurrence int) string {
	heading := f.Spelling
	if heading == f.Name { // it is all in capitals
		heading = strings.ToLower(heading)
	}
	if f.Occurs > 1 {
		return fmt.Sprint(heading, " ", occurrence)
	}
	return heading
}

func fieldType(f *structure.Field) Type {
	switch {
	case f.IsTime():
		return DateTime
	case f.IsFloat() || f.Scale > 0:
		return Real
	case f.Numeric:
		return Integer
	}
	return Text
}
