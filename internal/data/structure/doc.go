// Package structure reads and updates flat files of records, as
// described by a structure file (NAME.str). INTOUCH's structure statements,
// v4 setup and Load all go through it; docs/structures.md describes the format.
//
// From the text of a structure file down to the records:
//
//   - A [Document] (document.go) is the file as written, comments included.
//   - [Open] (structure.go) resolves its dictionary, classes and defaults into a
//     [Structure] of [Field]s (field.go).
//   - [Field.Get] and [Field.Set] (value.go) turn a record's bytes into a [Value]
//     and back, through the codec of the field's data type (types.go).
//   - A [Reader] (reader.go) divides the data file into fixed records, variable ones
//     (variable.go) or lines (lines.go). A [Block] of them gives each as a [Record]
//     (record.go), less its absent occurrences (slots.go), if it is wanted (when.go).
//   - A [Store] (store.go) holds data files in memory for a program to change, and
//     saves each whole or not at all. A [Table] (table.go) is one structure's view
//     of one, with indexes on its fields (index.go).
//
// path.go turns VMS file names into host paths.
package structure

import (
	"errors"
	"fmt"
)

// The errors that callers tell apart, beside encoding.ErrInvalid and encoding.ErrOverflow.
var (
	ErrDuplicateKey = errors.New("duplicate key")
	ErrChanged      = errors.New("was changed by something else while it was open")
)

// A DefinitionError is a mistake in a structure file.
type DefinitionError struct {
	File string
	Line int    // 0 if no one line is at fault
	Key  string // whose value is at fault, if any
	Text string
}

func (e *DefinitionError) Error() string {
	if e.Line == 0 {
		return e.File + ": " + e.Text
	}
	return fmt.Sprintf("%s:%d: %s", e.File, e.Line, e.Text)
}
