// Package copybook turns a COBOL copybook into the structure that describes the same records.
//
// The text is cut into tokens (scan.go) and parsed into a tree of items (parse.go, picture.go). Each
// item gets its place in the record (place.go), one of those that share bytes is picked (layout.go),
// and every occurrence of what is picked becomes a field of the structure (fields.go).
package copybook

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"strconv"

	"github.com/v4lang/v4lang/internal/data/structure"
	"github.com/v4lang/v4lang/internal/lib/charset"
	"github.com/v4lang/v4lang/internal/sys/sandbox"
)

// errorf returns a mistake at a line of the copybook, whose name is filled in later.
func errorf(line int, format string, args ...any) error {
	return &structure.DefinitionError{Line: line, Text: fmt.Sprintf(format, args...)}
}

// Read is [Parse] for the copybook with a name.
func Read(guard *sandbox.Guard, name, layout string, o structure.Overrides) (doc *structure.Document, warnings []string, err error) {
	path, err := guard.Find(name)
	if err != nil {
		return nil, nil, fmt.Errorf("the copybook cannot be read: %v", err) // not wrapped, lest it pass for the data's fault
	}
	content, err := os.ReadFile(path)
	if err != nil {
		return nil, nil, err
	}
	return Parse(name, charset.File(content, charset.Encoding{}), layout, o)
}

// Parse returns the structure that a copybook describes. The layout names the records and REDEFINES
// to read, with commas between them. Unless the overrides say otherwise, the records are fixed and in
// code page 037. A mistake in the copybook is a [*structure.DefinitionError].
func Parse(name, text, layout string, o structure.Overrides) (doc *structure.Document, warnings []string, err error) {
	o.Encoding, o.Records = cmp.Or(o.Encoding, charset.EBCDIC.Name()), cmp.Or(o.Records, "fixed")
	e, err := charset.Lookup(o.Encoding)
	if err != nil {
		return nil, nil, err
	}
	w := &writer{doc: structure.NewDocument(name), ebcdic: e.IsEBCDIC(), used: map[string]bool{}, latest: map[*item]string{}}
	err = w.write(text, layout, o)
	if mistake, ok := errors.AsType[*structure.DefinitionError](err); ok {
		mistake.File = name
	}
	return w.doc, w.warnings, err
}

func (w *writer) write(text, layout string, o structure.Overrides) (err error) {
	if w.root, err = parse(text); err != nil {
		return err
	}
	w.root.inherit()
	if _, err := w.root.place(0); err != nil {
		return err
	}
	if w.layout, err = chooseLayout(w.root, layout); err != nil {
		return err
	}
	if err := w.group(w.root, 0, nil); err != nil {
		return err
	}
	if w.columns == 0 {
		return errorf(w.root.children[0].line, "the record has no field with a name")
	}
	if o.When, err = w.condition(o.When); err != nil {
		return err
	}
	w.doc.Override(o)
	w.doc.Head.Set("record_length", strconv.Itoa(w.root.size))
	w.doc.Head.Set("byte_order", "big")
	w.doc.Head.Set("float", "ibm")
	return nil
}

// condition returns When with the structure's name for its field. That may be in a layout that is not
// read, as when only the first of several records names the code that they all start with.
func (w *writer) condition(when string) (string, error) {
	name, value, ok := structure.SplitCondition(when)
	if !ok {
		return when, nil
	}
	for _, field := range w.doc.Fields {
		if known := field.Get("name", ""); structure.SameName(known, name) {
			return known + "=" + value, nil
		}
	}
	for it := range w.root.all() {
		if len(it.children) == 0 && structure.SameName(it.name, name) {
			field := w.add(it, 0, nil)
			w.describe(field, it, "FILLER")
			return field.Get("name", "") + "=" + value, nil
		}
	}
	return "", errorf(0, "When names %s, which is not one of its elementary fields", name)
}
