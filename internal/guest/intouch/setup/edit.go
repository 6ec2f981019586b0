package setup

import (
	"bufio"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/v4lang/v4lang/internal/data/structure"
	"github.com/v4lang/v4lang/internal/guest/intouch/builtin"
	"github.com/v4lang/v4lang/internal/guest/intouch/datum"
	"github.com/v4lang/v4lang/internal/sys/atomicfile"
	"github.com/v4lang/v4lang/internal/sys/sandbox"
)

// An editor changes one structure file, saving it after each change.
type editor struct {
	dialogue
	guard     *sandbox.Guard
	doc       *structure.Document
	structure *structure.Structure // what doc means
}

// Edit makes or changes the structure called name by asking questions. With echo,
// it repeats the replies, as it should when they do not come from a terminal.
func Edit(in io.Reader, out io.Writer, echo bool, guard *sandbox.Guard, name string) error {
	e := &editor{dialogue: dialogue{bufio.NewReader(in), out, echo}, guard: guard}
	path := structure.FileName(guard, name)
	doc, err := structure.ReadDocument(guard, path)
	isNew := errors.Is(err, fs.ErrNotExist)
	if isNew {
		doc, err = structure.ParseDocument(path, nil)
	}
	if err != nil {
		return err
	}
	e.doc = doc
	if e.structure, err = doc.Resolve(guard); err != nil {
		return err
	}
	e.say("Setting up %s. Return takes the answer in brackets; \\ goes back, HELP explains, EXIT leaves.", path)
	if isNew {
		if err = e.modify(structureQuestions()[:3]); leaving(err) {
			e.say("%s was not made.", path)
			return nil
		}
	}
	if err != nil {
		return err
	}
	return e.menu()
}

func leaving(err error) bool { return errors.Is(err, errExit) || errors.Is(err, errBack) }

func (e *editor) menu() error {
	procedures := []struct {
		name string
		run  func() error
	}{
		{"Define fields", e.defineFields},
		{"Show", func() error { return Show(e.out, e.structure) }},
		{"Modify structure", func() error { return e.modify(structureQuestions()) }},
		{"Create data file", e.createDataFile},
		{"Exit", nil},
	}
	const help = "Type the start of a procedure's name. Modify structure also sets the record length, line ends, byte order and float format."
	for usual := procedures[0].name; ; usual = "" {
		e.say("\nProcedures: Define fields, Show, Modify structure, Create data file, Exit")
		reply, err := e.ask("Procedure", usual, help)
		chosen := -1
		for i, p := range procedures {
			if reply != "" && strings.HasPrefix(strings.ToLower(p.name), strings.ToLower(reply)) {
				chosen = i
			}
		}
		switch {
		case err != nil || chosen >= 0 && procedures[chosen].run == nil:
			e.warnOfDataFile()
			return nil
		case chosen < 0:
			e.say("%s", help)
		default:
			if err := procedures[chosen].run(); err != nil && !leaving(err) {
				return err
			}
		}
	}
}

// commit makes doc the present document, in memory and on disk.
func (e *editor) commit(doc *structure.Document) error {
	s, err := doc.Resolve(e.guard)
	if err != nil {
		return err
	}
	path, err := e.guard.Path(doc.Path)
	if err != nil {
		return err
	}
	if err := atomicfile.WriteFile(path, doc.Bytes()); err != nil {
		return err
	}
	e.doc, e.structure = doc, s
	e.say("Saved %s.", doc.Path)
	return nil
}

// draft returns a copy of the document to change.
func (e *editor) draft() *structure.Document {
	doc := *e.doc
	doc.Fields = slices.Clone(doc.Fields)
	return &doc
}

func (e *editor) modify(questions []question) error {
	doc := e.draft()
	base := filepath.Base(doc.Path)
	usual := map[string]string{
		"engine": "RMS", "dataset": strings.TrimSuffix(base, filepath.Ext(base)) + ".dat",
		"classification": "classification.str", "byte_order": "little", "float": "vax",
	}
	err := e.fill(form{
		questions: questions, section: &doc.Head,
		usual: func(key string) string { return usual[key] },
		check: func() error { _, err := doc.Resolve(e.guard); return err },
	})
	if err != nil {
		return err
	}
	return e.commit(doc)
}

func (e *editor) defineFields() error {
	const help = "The name of a field to add or change: letters, digits and _ $ %. Put - before it to delete it. An empty reply ends the fields."
	for {
		e.say("")
		name, err := e.ask("Field name", "", help)
		if err != nil || name == "" {
			return err
		}
		name, deleting := strings.CutPrefix(strings.ToUpper(name), "-")
		at := slices.IndexFunc(e.doc.Fields, func(s structure.Section) bool { return strings.EqualFold(s.Get("name", ""), name) })
		switch {
		case at < 0 && e.structure.Field(name) != nil:
			e.say("%s comes from the data dictionary; change it with v4 setup %s", name, e.doc.Head.Get("dictionary", ""))
		case at < 0 && deleting:
			e.say("There is no field %s.", name)
		case !structure.ValidName(name):
			e.say("%s", help)
		case deleting:
			doc := e.draft()
			doc.Fields = slices.Delete(doc.Fields, at, at+1)
			e.keepLayout(doc, name)
			err = e.commit(doc)
		default:
			err = e.defineField(name, at)
		}
		if leaving(err) {
			e.say("%s is left as it was.", name)
		} else if err != nil {
			return err
		}
	}
}

// defineField asks about the field at an index of the document, or with -1 a new one.
func (e *editor) defineField(name string, at int) error {
	doc := e.draft()
	if at < 0 {
		at, doc.Fields = len(doc.Fields), append(doc.Fields, structure.Section{})
		doc.Fields[at].Set("name", name)
	}
	section := &doc.Fields[at]
	e.keepLayout(doc, name)
	err := e.fill(form{
		questions: fieldQuestions(), section: section,
		usual: func(key string) string { return e.usual(doc, at, key) },
		check: func() error { return e.checkField(doc, name) },
	})
	if err != nil {
		return err
	}
	return e.commit(doc)
}

// keepLayout writes down what would otherwise move when a field changes or goes:
// the positions of the fields after it, and the length of the records in the data file.
func (e *editor) keepLayout(doc *structure.Document, name string) {
	changing := e.structure.Field(name)
	if changing == nil {
		return
	}
	for i := range doc.Fields {
		if f := e.structure.Field(doc.Fields[i].Get("name", "")); f.Number == changing.Number+1 {
			doc.Fields[i].Set("position", strconv.Itoa(f.Position))
		}
	}
	size, length := e.dataSize(), e.structure.RecordLength
	deleted := len(doc.Fields) < len(e.doc.Fields)
	if deleted && changing.Last() == length && size > 0 && (e.structure.Terminator != "" || size%int64(length) == 0) {
		doc.Head.Set("record_length", strconv.Itoa(length))
	}
}

// usual returns the value that a key of a field has unless the field gives it.
func (e *editor) usual(doc *structure.Document, at int, key string) string {
	field := doc.Fields[at]
	field.Unset(key)
	if classes, err := doc.Classes(e.guard); err == nil {
		field, _ = classes.Apply(field) // a class that is missing supplies nothing
	}
	description := field.Get("description", structure.DefaultDescription(field.Get("name", "")))
	usual := map[string]string{
		"description": description, "prompt": description, "heading": structure.DefaultHeading(description),
		"type": "CH", "position": "1", "occurs": "1", "access": "NORMAL",
	}
	if t := structure.LookupType(field.Get("type", "CH")); t != nil && t.DefaultLength > 0 {
		usual["length"] = strconv.Itoa(t.DefaultLength)
	}
	if before := len(e.structure.Fields) - len(e.doc.Fields) + at; before > 0 {
		usual["position"] = strconv.Itoa(e.structure.Fields[before-1].Last() + 1)
	}
	return field.Get(key, usual[key])
}

func (e *editor) checkField(doc *structure.Document, name string) error {
	s, err := doc.Resolve(e.guard)
	if definition, ok := errors.AsType[*structure.DefinitionError](err); ok && definition.Key == "record_length" {
		return &structure.DefinitionError{Key: "length", Text: definition.Text + "; Modify structure changes the record length"}
	}
	if err != nil {
		return err
	}
	f := s.Field(name)
	if _, err := builtin.ParseRules(f.Validation); err != nil {
		return &structure.DefinitionError{Key: "validation", Text: err.Error()}
	}
	if _, err := builtin.Format(f.PrintMask, []datum.Value{datum.Int(0)}); err != nil && f.PrintMask != "" {
		return &structure.DefinitionError{Key: "print_mask", Text: err.Error()}
	}
	return nil
}

// dataSize returns the size of the data file, which is 0 if there is none.
func (e *editor) dataSize() int64 {
	path, _ := e.guard.Path(e.structure.Dataset)
	if info, err := os.Stat(path); err == nil {
		return info.Size()
	}
	return 0
}

func (e *editor) warnOfDataFile() {
	s := e.structure
	if size := e.dataSize(); s.Form == structure.Fixed && size%int64(s.RecordLength) != 0 {
		e.say("Note: %s has %d bytes, which is not a whole number of records of %d. Modify structure sets the record length and terminator.",
			s.Dataset, size, s.RecordLength)
	}
}

func (e *editor) createDataFile() error {
	name := e.structure.Dataset
	file, err := e.guard.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	switch {
	case errors.Is(err, fs.ErrExist):
		e.say("%s exists already, and is left as it is.", name)
	case err != nil:
		e.say("%v", err)
	default:
		e.say("Made %s, with no records.", name)
		return file.Close()
	}
	return nil
}
