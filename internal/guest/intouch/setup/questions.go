package setup

import (
	"fmt"
	"strings"

	"github.com/v4lang/v4lang/internal/data/structure"
)

// structureQuestions returns the questions about a structure. A new one is asked the first three.
func structureQuestions() []question {
	return []question{
		{"engine", "Database engine", "RMS or FASTFILE. Both mean a flat file of records."},
		{"dataset", "Dataset", "The data file, relative to the structure file. Several structures may share one."},
		{"dictionary", "Data dictionary", "A file of fields that come before this structure's own, or none. v4 setup NAME.def makes one."},
		{"classification", "Classification file", "The structure file whose fields serve as field classes."},
		{"record_length", "Record length", "The bytes in each record, or none to end it with the furthest field."},
		{"terminator", "Record terminator", `\n if each record is a line of text, or none if records follow each other directly.`},
		{"byte_order", "Byte order", "Of binary integers and IEEE floats: little (VAX, Alpha, x86) or big (mainframes)."},
		{"float", "Floating point", "The format of the types FL and GF: vax or ieee."},
	}
}

func fieldQuestions() []question {
	var types strings.Builder
	for _, t := range structure.DataTypes() {
		fmt.Fprintf(&types, "\n  %s  %s", t.Code, t.Name)
	}
	return []question{
		{"class", "Classification", "A field of the classification file, which then supplies the answers that follow; or none."},
		{"description", "Description", "A few words on what the field holds."},
		{"type", "Data type", "How the value is stored:" + types.String()},
		{"position", "First position", "The field's first byte in the record, counting from 1. Fields may overlap."},
		{"length", "Length", "The bytes in one occurrence; or P and the last position, such as P12."},
		{"occurs", "Occurs", "How many of the field lie side by side."},
		{"semantics", "Semantics", "Any of these, separated by commas: NUM a number, NUM:2 with two implied decimals, RJ right-justified,\n" +
			"ZF filled with zeros, ZS zero as blanks, UC upper case, RO read-only, DATE, FULLTIME."},
		{"prompt", "Prompt text", "What a program should ask for the value."},
		{"heading", "Report heading", "What a report should put above the values."},
		{"print_mask", "Print mask", "How PRINT lays out the value, such as $##,###.## or (###~)~ ###~-####."},
		{"screen_mask", "Screen mask", "A mask for programs to use on a screen."},
		{"help", "Help text", "What a program should show when the user asks for help."},
		{"access", "Access rules", "NORMAL, or READ if the field can be set only in a new record."},
		{"validation", "Validation rules", "Rules for VALID and for v4 setup check, such as: digits; minlength 10"},
		{"key", "Key", "unique, duplicates or none. Records come in the order of the first key field."},
	}
}
