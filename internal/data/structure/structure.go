package structure

import (
	"bytes"
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/v4lang/v4lang/internal/lib/charset"
	"github.com/v4lang/v4lang/internal/lib/encoding"
	"github.com/v4lang/v4lang/internal/lib/limits"
	"github.com/v4lang/v4lang/internal/sys/sandbox"
)

const formatVersion = 1

// A Form is a way to divide a file into records.
type Form int

// The forms.
const (
	Fixed    Form = iota // all have the record length
	Variable             // a descriptor word before each gives its length
	Lines
)

// A Structure describes the records of a data file.
type Structure struct {
	Path         string // of the structure file
	Engine       string
	Dataset      string // the path of the data file
	Form         Form
	RecordLength int    // the most, unless the records are fixed
	Terminator   string // what ends a record, if records are lines
	Fields       []*Field

	order     encoding.ByteOrder
	float     string // vax, ieee or ibm
	whole     bool   // a short last record is an error
	when      *condition
	slots     []slot
	byName    map[string]*Field
	lastStart int // the offset of the field that starts last

	text      charset.Encoding // of the fields that are not EBCDIC
	page      codePage         // of those that are
	namesPage bool             // the key encoding gives it
	ebcdic    bool             // all the characters are
	space     byte
	blank     []byte // a record of blanks, each in the code of its field
}

// Open reads the structure called name (see [FileName]).
func Open(guard *sandbox.Guard, name string) (*Structure, error) {
	return OpenWith(guard, name, Overrides{})
}

// OpenWith is [Open] with other values for some keys.
func OpenWith(guard *sandbox.Guard, name string, o Overrides) (*Structure, error) {
	doc, err := ReadDocument(guard, FileName(guard, name))
	if err != nil {
		return nil, err
	}
	doc.Override(o)
	s, err := doc.Resolve(guard)
	if err == nil && len(s.Fields) == 0 {
		return nil, doc.Head.errorf("", "there are no fields; add a [[field]] table, or run v4 setup")
	}
	return s, err
}

// Resolve checks the document and makes its structure, reading the dictionary and
// the classification file if it uses them.
func (d *Document) Resolve(guard *sandbox.Guard) (*Structure, error) {
	s, err := d.resolveHead(guard)
	if err != nil {
		return nil, err
	}
	sections, err := d.allFields(guard, nil)
	if err != nil {
		return nil, err
	}
	var classes Classes
	next := 1
	for _, section := range sections {
		if classes == nil && section.Get("class", "") != "" {
			if classes, err = d.Classes(guard); err != nil {
				return nil, err
			}
		}
		if section, err = classes.Apply(section); err != nil {
			return nil, err
		}
		f, err := s.newField(&section, next)
		if err != nil {
			return nil, err
		}
		if err := s.addSlots(f, &section); err != nil {
			return nil, err
		}
		if !f.Filler {
			s.lastStart = max(s.lastStart, f.Last()-f.Length)
		}
		s.Fields, s.byName[f.Name] = append(s.Fields, f), f
		next = f.Last() + 1
		s.RecordLength = max(s.RecordLength, f.Last())
	}
	length, err := d.Head.count("record_length", max(s.RecordLength, 1))
	if err != nil {
		return nil, err
	}
	if length < s.RecordLength {
		return nil, d.Head.errorf("record_length", "record_length is %d, but the fields reach position %d", length, s.RecordLength)
	}
	s.RecordLength = length
	s.sortSlots()
	if err := s.readEncoding(&d.Head); err != nil {
		return nil, err
	}
	s.blank = bytes.Repeat([]byte{' '}, length)
	for _, f := range s.Fields {
		if f.kind.ebcdic || s.ebcdic && f.blankIsEmpty {
			fill(s.blank[f.Position-1:f.Last()], encoding.EBCDICBlank)
		}
	}
	return s, s.readCondition(&d.Head)
}

// HasCondition reports whether only some of the file's records are read.
func (s *Structure) HasCondition() bool { return s.when != nil }

func (s *Structure) readForm(head *Section) error {
	if s.Terminator != "" {
		s.Form = Lines
	}
	if _, given := head.Lookup("records"); !given {
		return nil
	}
	form, err := head.choice("records", "fixed", "variable", "lines")
	switch {
	case err != nil:
		return err
	case form == "lines":
		s.Form, s.Terminator = Lines, cmp.Or(s.Terminator, "\n")
	case s.Terminator != "":
		return head.errorf("records", "records is %q, so there can be no terminator", form)
	case form == "variable":
		s.Form = Variable
	default:
		s.whole = true
	}
	return nil
}

func (d *Document) resolveHead(guard *sandbox.Guard) (*Structure, error) {
	head := &d.Head
	if v := head.Get("version", strconv.Itoa(formatVersion)); v != strconv.Itoa(formatVersion) {
		return nil, head.errorf("version", "the file has version %s, and this v4 reads version %d", v, formatVersion)
	}
	s := &Structure{Path: d.Path, Terminator: head.Get("terminator", ""), byName: map[string]*Field{}}
	if s.Terminator != "" && s.Terminator != "\n" && s.Terminator != "\r\n" {
		return nil, head.errorf("terminator", `terminator is %s; use "", "\n" or "\r\n"`, quote(s.Terminator))
	}
	err := s.readForm(head)
	if err != nil {
		return nil, err
	}
	if s.Engine, err = head.choice("engine", "RMS", "FASTFILE"); err != nil {
		return nil, err
	}
	order, err := head.choice("byte_order", "little", "big")
	if err != nil {
		return nil, err
	}
	if order == "big" {
		s.order = encoding.BigEndian
	}
	s.float, err = head.choice("float", "vax", "ieee", "ibm")
	base := filepath.Base(d.Path)
	s.Dataset = d.locate(guard, head.Get("dataset", strings.TrimSuffix(base, filepath.Ext(base))+".dat"), ".dat")
	return s, err
}

// locate finds a file that the document names.
func (d *Document) locate(guard *sandbox.Guard, spec, ext string) string {
	return locate(guard, filepath.Dir(d.Path), spec, ext)
}

// allFields returns the fields of the document's dictionary and then its own.
// from lists the files that led to this one.
func (d *Document) allFields(guard *sandbox.Guard, from []string) ([]Section, error) {
	name := strings.TrimPrefix(d.Head.Get("dictionary", ""), "AUG>")
	if name == "" || strings.EqualFold(name, "none") {
		return d.Fields, nil
	}
	const deepest = 200
	if slices.Contains(from, d.Path) || len(from) > deepest {
		return nil, d.Head.errorf("dictionary", "the dictionary leads back to this file")
	}
	dictionary, err := ReadDocument(guard, d.locate(guard, name, ".def"))
	if err != nil {
		return nil, err
	}
	first, err := dictionary.allFields(guard, append(from, d.Path))
	return slices.Concat(first, d.Fields), err
}

// Classes holds the field classes of a classification file, by name in upper case.
type Classes map[string]Section

// Classes reads the document's classification file.
func (d *Document) Classes(guard *sandbox.Guard) (Classes, error) {
	doc, err := ReadDocument(guard, d.locate(guard, d.Head.Get("classification", "classification.str"), ".str"))
	if err != nil {
		return nil, err
	}
	sections, err := doc.allFields(guard, nil)
	if err != nil {
		return nil, err
	}
	classes, next := Classes{}, 1
	for _, section := range sections {
		if section, err = classes.Apply(section); err != nil {
			return nil, err
		}
		// A length given as a last position means nothing where the class is used.
		if position, length, occurs, err := section.extent(next); err == nil {
			if _, given := section.Lookup("length"); given {
				section.Set("length", strconv.Itoa(length))
			}
			next = position + length*occurs
		}
		classes[strings.ToUpper(section.Get("name", ""))] = section
	}
	return classes, nil
}

// Apply returns field with the keys that its class supplies.
func (c Classes) Apply(field Section) (Section, error) {
	name := field.Get("class", "")
	if name == "" {
		return field, nil
	}
	class, ok := c[strings.ToUpper(name)]
	if !ok {
		return field, field.errorf("class", "the classification file has no class %s", name)
	}
	for _, e := range class.entries {
		if field.find(e.key) < 0 && !among("name position key", e.key) {
			field.Set(e.key, e.value)
		}
	}
	return field, nil
}

// choice returns the option that the value of key is, in any case; the first is the default.
func (s *Section) choice(key string, options ...string) (string, error) {
	value := s.Get(key, options[0])
	for _, option := range options {
		if strings.EqualFold(value, option) {
			return option, nil
		}
	}
	return "", s.errorf(key, "%s %q is not supported; use one of %q", key, value, options)
}

// count returns the value of key, which counts bytes of a record.
func (s *Section) count(key string, otherwise int) (int, error) {
	value := s.Get(key, strconv.Itoa(otherwise))
	n, err := strconv.Atoi(value)
	if err != nil || n < 1 || n > limits.Line {
		return 0, s.errorf(key, "%s is %s; it must be a whole number from 1 to %d", key, value, limits.Line)
	}
	return n, nil
}

// Field returns the field with this name, in any case, or nil.
func (s *Structure) Field(name string) *Field { return s.byName[strings.ToUpper(name)] }

// Primary returns the first key field, or nil.
func (s *Structure) Primary() *Field {
	for _, f := range s.Fields {
		if f.Key != "" {
			return f
		}
	}
	return nil
}

// SetDataset points the structure at another data file, relative to the current folder.
func (s *Structure) SetDataset(guard *sandbox.Guard, spec string) {
	s.Dataset = locate(guard, "", spec, ".dat")
}

// Warnings returns what a user who opens the structure should be told.
func (s *Structure) Warnings() []string {
	var warnings []string
	for _, f := range s.Fields {
		if f.kind.undocumented {
			warnings = append(warnings, fmt.Sprintf(
				"%s: field %s: the layout of type %s is not published, so files of the original INTOUCH may differ", s.Path, f.Name, f.Type))
		}
	}
	return warnings
}

// NewRecord returns a record of blanks in which each field, in order, is empty or 0.
func (s *Structure) NewRecord() []byte {
	record := bytes.Repeat([]byte(" "), s.RecordLength)
	for _, f := range s.Fields {
		if f.Filler {
			continue
		}
		for n := 1; n <= f.Occurs; n++ {
			_ = f.Set(record, n, f.empty()) // every field can hold this
		}
	}
	return record
}

// pad extends a short record with blanks.
func (s *Structure) pad(record []byte) []byte {
	if len(record) >= s.RecordLength {
		return record
	}
	return slices.Concat(record, s.blank[len(record):])
}

func fill(b []byte, c byte) {
	for i := range b {
		b[i] = c
	}
}
