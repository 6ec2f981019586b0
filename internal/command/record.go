package command

import (
	"math"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lang/syntax"
	"github.com/v4lang/v4lang/internal/module/keyed"
	"github.com/v4lang/v4lang/internal/module/v4is"
)

var recordCommands = []*Command{{
	Name: "Element", Usage: "Element fileref group index name bytes offset type decimals",
	Help: "Declares a field of a record type, for V4ISCon to make with Open::Create. Group 1 is the record itself, and a higher " +
		"one repeats. Types 1, 15 and 16 are numbers that fit 32, 16 and 64 bits without their decimal point, 6 is a number of " +
		"at most bytes digits, 2 is a real, and 3, 17 and 4 are text of at most bytes characters; only 4 keeps trailing blanks. " +
		"The name and the offset are notes.",
	Examples: []eval.Example{{Source: "Element 1 1 1 id 4 0 1 0\nElement 1 1 2 name 12 4 3 0"}},
	Read:     (*Interp).readElement,
}, {
	Name: "Structure", Usage: "Structure fileref group index name bytes offset occurrences",
	Help: "Declares a repeating group of a record type, with its greatest number of occurrences. It may stand before or " +
		"after the group's Element commands. The index, name, bytes and offset are notes.",
	Examples: []eval.Example{{Source: "Structure 1 2 1 lines 16 16 10\nElement 1 2 1 item 12 0 3 0"}},
	Read:     (*Interp).readStructure,
}}

func needItem(p *syntax.Parser, what string) int64 {
	return p.NeedInt(what, math.MinInt64, math.MaxInt64)
}

// readLayoutItem reads what Element and Structure start with.
func readLayoutItem(p *syntax.Parser) (fileRef, index int64, f keyed.Field) {
	fileRef = needItem(p, "the fileref")
	f.Group = needItem(p, "the group's number")
	index = needItem(p, "the index")
	if p.AtString() {
		f.Name = p.NeedString("a name")
	} else {
		f.Name = p.NeedWord("a name")
	}
	f.Bytes = needItem(p, "the number of bytes")
	needItem(p, "the offset")
	return fileRef, index, f
}

func (in *Interp) readElement(p *syntax.Parser) Statement {
	fileRef, index, f := readLayoutItem(p)
	f.Type, f.Decimals = needItem(p, "a whole number for the field's type"), needItem(p, "the number of decimals")
	return action(func() error {
		v4is.Declared(in.Ctx, fileRef).Fields[index] = f
		return nil
	})
}

func (in *Interp) readStructure(p *syntax.Parser) Statement {
	fileRef, _, f := readLayoutItem(p)
	occurrences := needItem(p, "the number of occurrences")
	return action(func() error {
		v4is.Declared(in.Ctx, fileRef).Groups[f.Group] = occurrences
		return nil
	})
}
