package copybook

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/v4lang/v4lang/internal/data/structure"
)

// mostFields keeps a few nested OCCURS from making millions of fields.
const mostFields = 100_000

// writer adds the fields of a layout to a structure.
type writer struct {
	root   *item
	layout layout
	ebcdic bool

	doc      *structure.Document
	columns  int // the fields that are no fillers
	visits   int
	used     map[string]bool  // the fields' names, in upper case
	latest   map[*item]string // the field of each item's latest occurrence
	warnings []string
}

// group adds the fields below one occurrence of a group. It lies shift bytes after the first
// occurrence, and the subscripts number it among the occurrences of it and of the groups above.
func (w *writer) group(group *item, shift int, subscripts []string) error {
	for _, child := range group.children {
		if child.original != child {
			continue
		}
		chosen, warning := w.layout.pick(child)
		if warning != "" {
			w.warnings = append(w.warnings, fmt.Sprintf("%s:%d: %s", w.doc.Path, chosen.line, warning))
		}
		if err := w.item(chosen, shift, subscripts); err != nil {
			return err
		}
	}
	return nil
}

func (w *writer) item(it *item, shift int, subscripts []string) error {
	if it.counter != nil {
		if err := w.addTable(it, shift, subscripts); err != nil {
			return err
		}
	}
	if len(it.children) == 0 && (it.name == "" || it.usage == address) {
		return nil
	}
	if it.occurs == 0 {
		return w.occurrence(it, shift, subscripts)
	}
	for n := range it.occurs {
		if err := w.occurrence(it, shift+n*it.size, append(slices.Clip(subscripts), strconv.Itoa(n+1))); err != nil {
			return err
		}
	}
	return nil
}

func (w *writer) occurrence(it *item, shift int, subscripts []string) error {
	w.visits++
	if w.visits > mostFields {
		return errorf(it.line, "with the occurrences of %s the record has over %d fields; write FILLER for those that are not needed", it.label(), mostFields)
	}
	if len(it.children) > 0 {
		return w.group(it, shift, subscripts)
	}
	field := w.add(it, shift, subscripts)
	w.describe(field, it)
	w.latest[it] = field.Get("name", "")
	w.columns++
	return nil
}

// addTable adds a filler over all the occurrences of an item with DEPENDING ON.
func (w *writer) addTable(it *item, shift int, subscripts []string) error {
	counter := w.findCounter(it)
	if counter == nil {
		return errorf(it.line, "%s depends on %s, which must be a field that comes before it in the same layout", it.label(), it.counter[0])
	}
	table := *it
	table.name = fieldName(it.label()) + "_table"
	field := w.add(&table, shift, subscripts)
	field.Set("type", "UN")
	field.Set("occurs", strconv.Itoa(it.occurs))
	field.Set("depending_on", w.latest[counter])
	field.Set("semantics", "FILLER")
	return nil
}

// findCounter returns the nearest earlier field that DEPENDING ON can mean.
func (w *writer) findCounter(table *item) (counter *item) {
	for it := range w.root.all() {
		if it == table {
			break
		}
		if w.latest[it] == "" || !strings.EqualFold(it.name, table.counter[0]) {
			continue
		}
		qualifiers := table.counter[1:]
		for above := it.parent; above != nil && len(qualifiers) > 0; above = above.parent {
			if strings.EqualFold(above.name, qualifiers[0]) {
				qualifiers = qualifiers[1:]
			}
		}
		if len(qualifiers) == 0 {
			counter = it
		}
	}
	return counter
}

// add adds a field with a name of its own and a place.
func (w *writer) add(it *item, shift int, subscripts []string) *structure.Section {
	base := fieldName(it.name)
	if len(subscripts) > 0 {
		base += "_" + strings.Join(subscripts, "x")
	}
	name := base
	for n := 2; w.used[strings.ToUpper(name)]; n++ {
		name = base + "_" + strconv.Itoa(n)
	}
	w.used[strings.ToUpper(name)] = true
	field := w.doc.AddField(it.line)
	field.Set("name", name)
	field.Set("position", strconv.Itoa(it.start+shift+1))
	field.Set("length", strconv.Itoa(it.size))
	return field
}

// fieldName makes on_hand of ON-HAND. A name with small letters keeps its capitals.
func fieldName(name string) string {
	if name == strings.ToUpper(name) {
		name = strings.ToLower(name)
	}
	words := strings.FieldsFunc(name, func(r rune) bool { return !structure.ValidName(string(r)) })
	return cmp.Or(strings.Join(words, "_"), "field")
}

// describe gives the field of an elementary item its type and semantics.
func (w *writer) describe(field *structure.Section, it *item, semantics ...string) {
	field.Set("type", w.typeOf(it))
	p := it.picture
	isFloat := it.usage == shortFloat || it.usage == longFloat
	if !isFloat && p != nil && p.category != text {
		if p.scale != 0 || p.category == editedNumber {
			semantics = append(semantics, "NUM:"+strconv.Itoa(p.scale))
		}
		switch {
		case p.category == editedNumber && p.comma:
			semantics = append(semantics, "EDITED:COMMA")
		case p.category == editedNumber:
			semantics = append(semantics, "EDITED")
		case it.usage == display && p.signed && it.sign.leading:
			field.Set("sign", "leading")
		}
	}
	if isFloat || p != nil && p.category != text && !w.blanksAreNumber(it) {
		semantics = append(semantics, "BLANK")
	}
	if len(semantics) > 0 {
		field.Set("semantics", strings.Join(semantics, ","))
	}
}

// blanksAreNumber reports whether a binary item may really hold the number that blanks spell, as
// ASCII's are 8224 in two bytes.
func (w *writer) blanksAreNumber(it *item) bool {
	if it.usage != binaryInteger {
		return it.usage == nativeInteger
	}
	blanks := uint64(0x2020202020202020)
	if w.ebcdic {
		blanks = 0x4040404040404040
	}
	return len(strconv.FormatUint(blanks>>(64-8*it.size), 10)) <= it.picture.size
}

func (w *writer) typeOf(it *item) string {
	either := func(ebcdic, ascii string) string {
		if w.ebcdic {
			return ebcdic
		}
		return ascii
	}
	switch {
	case it.usage == shortFloat || it.usage == longFloat:
		return "FL"
	case it.usage == address:
		return "UN"
	case it.usage == packed:
		return "C3"
	case it.usage != display && it.picture.signed:
		return "IN"
	case it.usage != display:
		return "IU"
	case it.picture.category != number:
		return either("EB", "CH")
	case it.hasSeparateSign():
		return "RS"
	}
	return either("ZE", "ZA")
}
