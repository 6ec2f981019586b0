package structure

import (
	"strconv"
	"strings"
	"unicode"

	"github.com/v4lang/v4lang/internal/lib/encoding"
	"github.com/v4lang/v4lang/internal/lib/limits"
)

// The values of [Field.Key].
const (
	Unique     = "unique"
	Duplicates = "duplicates"
)

// A Field is a part of each record, with every default filled in.
type Field struct {
	Name, Class, Type string // in upper case
	Spelling          string // the name as it is written
	Number            int    // its place in the structure, from 1
	Position          int    // of the first byte, from 1
	Length            int    // of one occurrence
	Occurs            int
	Key               string // Unique, Duplicates or empty

	// These are as written, or by default.
	Description, Prompt, Heading  string
	PrintMask, ScreenMask, Help   string
	Validation, Access, Semantics string

	Numeric  bool // the value is a number, not text
	Scale    int  // implied decimal places; negative for implied zeros
	ReadOnly bool
	Filler   bool // Load makes no column of it

	rightJustify, zeroFill, zeroSuppress, upper bool
	leadingSign, blankIsEmpty                   bool
	editedMark                                  rune // the decimal mark, if it is a number as COBOL prints one

	kind      *DataType
	structure *Structure
}

// Last returns the position of the last byte of the last occurrence.
func (f *Field) Last() int { return f.Position - 1 + f.Length*f.Occurs }

// IsFloat reports whether the field holds a floating-point number, binary or packed.
func (f *Field) IsFloat() bool { return f.kind.float }

// IsBinaryFloat reports whether the values of the field are of kind [Float].
func (f *Field) IsBinaryFloat() bool { return f.Type == "FL" || f.Type == "GF" }

// IsTime reports whether the field holds a date and time, as text in [TimeLayout].
func (f *Field) IsTime() bool { return f.Type == "DS" }

// newField reads a field whose class is applied; next is the position after the previous field.
func (s *Structure) newField(section *Section, next int) (*Field, error) {
	f := &Field{
		Name:       strings.ToUpper(section.Get("name", "")),
		Spelling:   section.Get("name", ""),
		Class:      strings.ToUpper(section.Get("class", "")),
		Type:       strings.ToUpper(section.Get("type", "CH")),
		Number:     len(s.Fields) + 1,
		PrintMask:  section.Get("print_mask", ""),
		ScreenMask: section.Get("screen_mask", ""),
		Help:       section.Get("help", ""),
		Validation: section.Get("validation", ""),
		Access:     section.Get("access", "NORMAL"),
		Semantics:  section.Get("semantics", ""),
		structure:  s,
	}
	f.Description = section.Get("description", DefaultDescription(f.Name))
	f.Prompt = section.Get("prompt", f.Description)
	f.Heading = section.Get("heading", DefaultHeading(f.Description))
	f.kind = LookupType(f.Type)
	switch {
	case !ValidName(f.Name):
		return nil, section.errorf("name", "a field needs a name made of letters, digits and _ $ %%")
	case s.byName[f.Name] != nil:
		return nil, section.errorf("name", "another field has this name")
	case f.kind == nil:
		return nil, section.errorf("type", "unknown type %s; the types are %s", f.Type, typeCodes())
	}
	var err error
	if f.Position, f.Length, f.Occurs, err = section.extent(next); err != nil {
		return nil, err
	}
	if rule := f.kind.lengthRule(f.Length); rule != "" {
		return nil, section.errorf("length", "length is %d, but for type %s it must be %s", f.Length, f.Type, rule)
	}
	if f.Key, err = section.choice("key", "", Unique, Duplicates); err != nil {
		return nil, err
	}
	access, err := section.choice("access", "NORMAL", "READ")
	if err != nil {
		return nil, err
	}
	sign, err := section.choice("sign", "trailing", "leading")
	if err != nil {
		return nil, err
	}
	f.leadingSign = sign == "leading"
	if f.leadingSign && !f.kind.zoned {
		return nil, section.errorf("sign", "type %s has no sign that can lead; the types that have are RO, RS, ZA, ZE and ZN", f.Type)
	}
	f.ReadOnly = access == "READ"
	return f, f.readSemantics(section)
}

// extent returns where a field lies in the record.
func (s *Section) extent(next int) (position, length, occurs int, err error) {
	if position, err = s.count("position", next); err != nil {
		return 0, 0, 0, err
	}
	if occurs, err = s.count("occurs", 1); err != nil {
		return 0, 0, 0, err
	}
	if kind := LookupType(s.Get("type", "CH")); kind != nil {
		length = kind.DefaultLength
	}
	text, given := s.Lookup("length")
	switch last, isPosition := strings.CutPrefix(strings.ToUpper(text), "P"); {
	case !given && length == 0:
		err = s.errorf("length", "length is missing")
	case isPosition:
		end, _ := strconv.Atoi(last)
		length = end - position + 1
		if end < position || end > limits.Line {
			err = s.errorf("length", "length %q is not a last position at or after %d", text, position)
		}
	default:
		length, err = s.count("length", length)
	}
	if err == nil && int64(position-1)+int64(length)*int64(occurs) > limits.Line {
		err = s.errorf("length", "the field ends past the longest record, %d bytes", limits.Line)
	}
	return position, length, occurs, err
}

func (f *Field) readSemantics(section *Section) error {
	const largestScale = 308
	f.Numeric = f.kind.decode != nil
	for word := range strings.SplitSeq(strings.ToUpper(f.Semantics), ",") {
		name, argument, hasArgument := strings.Cut(word, ":")
		name, argument = strings.TrimSpace(name), strings.TrimSpace(argument)
		valid := !hasArgument
		switch name {
		case "NUM":
			if f.Type == "DS" || f.Type == "UN" {
				return section.errorf("semantics", "type %s does not hold digits, so it cannot be NUM", f.Type)
			}
			f.Numeric, f.rightJustify = true, true
			if scale, err := strconv.Atoi(argument); err == nil && -largestScale <= scale && scale <= largestScale {
				f.Scale, valid = scale, true
			}
		case "RJ":
			f.rightJustify = true
		case "ZF":
			f.zeroFill = f.kind.padded
		case "ZS":
			f.zeroSuppress = f.kind.padded
		case "UC":
			f.upper = true
		case "RO":
			f.ReadOnly = true
		case "BLANK":
			f.blankIsEmpty = true
		case "FILLER":
			f.Filler = true
		case "EDITED":
			f.editedMark = '.'
			if argument == "COMMA" {
				f.editedMark, valid = ',', true
			}
		case "DATE":
			valid = true
		case "FULLTIME", "":
		default:
			valid = false
		}
		if !valid {
			return section.errorf("semantics", "unknown semantic %s; the semantics are NUM, NUM:places, RJ, ZF, ZS, UC, RO, DATE, DATE:style, FULLTIME, BLANK, FILLER, EDITED and EDITED:COMMA", strings.TrimSpace(word))
		}
	}
	if f.editedMark != 0 && (!f.Numeric || !f.kind.padded) {
		return section.errorf("semantics", "EDITED is for a field of type CH or EB that is also NUM")
	}
	if f.kind.float {
		f.Scale = 0
	}
	return nil
}

// DefaultDescription makes a description from a field's name: HOME_PHONE gives "Home phone".
func DefaultDescription(name string) string {
	text := strings.TrimSpace(strings.NewReplacer("_", " ", "$", " ", "%", " ").Replace(name))
	first := min(1, len(text))
	return encoding.UpperASCII(text[:first]) + encoding.LowerASCII(text[first:])
}

// DefaultHeading makes a report heading from a description, giving each word a capital.
func DefaultHeading(description string) string {
	runes := []rune(description)
	for i, r := range runes {
		if i == 0 || runes[i-1] == ' ' {
			runes[i] = unicode.ToUpper(r)
		}
	}
	return string(runes)
}
