package structure

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"

	"github.com/v4lang/v4lang/internal/lib/charset"
	"github.com/v4lang/v4lang/internal/sys/atomicfile"
	"github.com/v4lang/v4lang/internal/sys/sandbox"
)

// A Store holds the data files that one program has open. Structures that share a
// file share its records, so each sees what the others change.
type Store struct {
	Guard *sandbox.Guard
	files []*dataFile
}

// A dataFile is the records of one file, in memory.
type dataFile struct {
	path       string
	records    []*Record // in file order, deleted ones too
	tables     []*Table
	length     int    // of a record; 0 if records are lines
	mark       string // what the file starts with
	terminator string
	onDisk     fs.FileInfo // the file as it was read or last saved
	changed    bool
	warnings   []string
	deletions  int
	fixedAs    string // why the file cannot be written again from its records, if it cannot
}

// Open reads the data file of s. With create, a missing file is made, and one that
// cannot be written is an error now rather than when the changes are saved.
func (st *Store) Open(s *Structure, create bool) (*Table, error) {
	path, err := st.Guard.Path(s.Dataset)
	if err != nil {
		return nil, err
	}
	if create {
		file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE, 0o666)
		if err != nil {
			return nil, err
		}
		file.Close()
	}
	info, err := os.Stat(path)
	if err != nil {
		return nil, err
	}
	file := &dataFile{path: path, terminator: s.Terminator, onDisk: info}
	if s.Terminator == "" {
		file.length = s.RecordLength
	}
	if i := slices.IndexFunc(st.files, func(f *dataFile) bool {
		return os.SameFile(f.onDisk, info) && f.length == file.length && f.fixedAs == ""
	}); i >= 0 && s.unwritable() == "" {
		file = st.files[i]
		for _, r := range file.records {
			r.Bytes = s.pad(r.Bytes)
		}
	} else {
		if err := file.read(s, st.Guard); err != nil {
			return nil, err
		}
		if create && file.fixedAs != "" {
			return nil, file.refusal()
		}
		st.files = append(st.files, file)
	}
	t := &Table{Structure: s, store: st, file: file, indexes: map[*Field]*index{}}
	file.tables = append(file.tables, t)
	return t, nil
}

// unwritable says why the records that are read are not all of the file, or is empty.
func (s *Structure) unwritable() string {
	switch {
	case s.Form == Variable || len(s.slots) > 0:
		return "its records vary in size"
	case s.when != nil:
		return "its structure picks only some of its records"
	}
	return ""
}

func (f *dataFile) refusal() error {
	return fmt.Errorf("%s can be read but not changed, as %s: %w", f.path, f.fixedAs, fs.ErrPermission)
}

func (f *dataFile) read(s *Structure, guard *sandbox.Guard) error {
	reader, err := s.NewReader(guard)
	if err != nil {
		return err
	}
	defer reader.Close()
	var empty []int
	for {
		r, err := reader.Next()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return err
		}
		if r.IsEmptyLine() {
			empty = append(empty, r.Number)
		}
		f.records = append(f.records, r.clone())
	}
	f.warnings = reader.Warnings()
	if len(empty) > 0 {
		f.warnings = append(f.warnings, fmt.Sprintf("%s: empty lines count as records; it has %d, the first at line %d", s.Dataset, len(empty), empty[0]))
	}
	if reader.mark {
		f.mark = charset.Mark
	}
	if reader.lineEnd != "" && reader.lineEnd != "\n" {
		f.terminator = reader.lineEnd
	}
	f.fixedAs = s.unwritable()
	if reader.gzipped {
		f.fixedAs = "it is gzipped"
	}
	return nil
}

// Warnings returns what a user who opens the structure and its data file should be told.
func (t *Table) Warnings() []string {
	return append(t.Structure.Warnings(), t.file.warnings...)
}

// Close saves the changes to the table's file. If that fails the file on disk is as
// it was, and the table is closed all the same.
func (t *Table) Close() error {
	file := t.file
	if file.tables = slices.DeleteFunc(file.tables, func(other *Table) bool { return other == t }); len(file.tables) == 0 {
		t.store.files = slices.DeleteFunc(t.store.files, func(other *dataFile) bool { return other == file })
	}
	return file.save()
}

func (f *dataFile) save() error {
	if !f.changed {
		return nil
	}
	if f.fixedAs != "" {
		return f.refusal()
	}
	now, err := os.Stat(f.path)
	if err != nil || !os.SameFile(now, f.onDisk) || now.Size() != f.onDisk.Size() || !now.ModTime().Equal(f.onDisk.ModTime()) {
		return f.saveAside()
	}
	if err := atomicfile.Write(f.path, f.write); err != nil {
		return err
	}
	now, err = os.Stat(f.path)
	f.onDisk, f.changed = cmp.Or(now, f.onDisk), false
	return err
}

// saveAside keeps our records in a new file, as saving would undo another's changes.
func (f *dataFile) saveAside() error {
	aside := f.path + ".unsaved"
	for n := 2; ; n++ {
		if _, err := os.Lstat(aside); err != nil {
			break
		}
		aside = fmt.Sprintf("%s.unsaved%d", f.path, n)
	}
	if err := atomicfile.Write(aside, f.write); err != nil {
		return fmt.Errorf("%s %w, and this program's records could not be kept: %v", f.path, ErrChanged, err)
	}
	f.changed = false
	return fmt.Errorf("%s %w, so it is left alone; this program's records are in %s", f.path, ErrChanged, aside)
}

func (f *dataFile) write(w io.Writer) error {
	_, err := io.WriteString(w, f.mark)
	for _, r := range f.records {
		if err == nil && !r.deleted {
			if _, err = w.Write(r.Bytes); err == nil {
				_, err = io.WriteString(w, f.terminator)
			}
		}
	}
	return err
}
