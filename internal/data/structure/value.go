package structure

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/v4lang/v4lang/internal/lib/encoding"
)

// A Kind says which part of a [Value] is in use.
type Kind uint8

// The kinds of value.
const (
	Text Kind = iota
	Exact
	Float
)

// A Value is what a field holds. Text is bytes in the file's own encoding, except
// that EBCDIC becomes Latin-1.
type Value struct {
	Kind  Kind
	Text  string
	Exact encoding.Decimal
	Float float64
}

// Decimal returns a number as a decimal; a float has 15 digits.
func (v Value) Decimal() encoding.Decimal {
	if v.Kind == Float {
		return encoding.FromFloat(v.Float)
	}
	return v.Exact
}

// Float64 returns a number as a float.
func (v Value) Float64() float64 {
	if v.Kind == Float {
		return v.Float
	}
	return v.Exact.Float64()
}

// String returns text as it is, and a number in its shortest plain form.
func (v Value) String() string {
	if v.Kind == Text {
		return v.Text
	}
	return v.Decimal().Reduce().String()
}

// compare orders two texts by their bytes, or two numbers by value.
func (v Value) compare(w Value) int {
	if v.Kind == Text {
		return cmp.Compare(v.Text, w.Text)
	}
	return v.Decimal().Cmp(w.Decimal())
}

// A DecodeError reports bytes that a field's type does not allow. It wraps encoding.ErrInvalid.
type DecodeError struct {
	Record     int // from 1, in file order; 0 for a record that is not yet stored
	Field      *Field
	Occurrence int
	Bytes      []byte
}

func (e *DecodeError) Unwrap() error { return encoding.ErrInvalid }

func (e *DecodeError) Error() string {
	f := e.Field
	record := "new record"
	if e.Record > 0 {
		record = "record " + strconv.Itoa(e.Record)
	}
	shown := fmt.Sprintf("% X", e.Bytes)
	if !slices.ContainsFunc(e.Bytes, func(c byte) bool { return c < ' ' || c > '~' }) {
		shown += fmt.Sprintf(" (%q)", e.Bytes)
	}
	want := f.kind.Name
	if f.Numeric && f.kind.decode == nil {
		want = "a number in " + want
	}
	return fmt.Sprintf("%s: %s, field %s: the bytes %s at position %d are not valid for type %s (%s)",
		f.structure.Dataset, record, f.Label(e.Occurrence), shown, f.Position+(e.Occurrence-1)*f.Length, f.Type, want)
}

// Label names one occurrence of the field, as a program would: AMOUNT, or SALES#3.
func (f *Field) Label(occurrence int) string {
	if f.Occurs == 1 {
		return f.Name
	}
	return f.Name + "#" + strconv.Itoa(occurrence)
}

// bytes returns the part of a record that holds an occurrence, from 1 to f.Occurs.
func (f *Field) bytes(record []byte, occurrence int) []byte {
	start := f.Offset(occurrence)
	return record[start : start+f.Length : start+f.Length]
}

// Get returns the value of an occurrence of the field, from 1 to f.Occurs. Where there
// is none, it is empty text or 0. Its only error is a *DecodeError.
func (f *Field) Get(record *Record, occurrence int) (Value, error) {
	b := f.Stored(record, occurrence)
	if b == nil || f.blankIsEmpty && f.IsUnfilled(b) {
		return f.empty(), nil
	}
	v, err := f.decode(b)
	if err != nil {
		return Value{}, &DecodeError{record.Number, f, occurrence, slices.Clone(b)}
	}
	return v, nil
}

func (f *Field) empty() Value {
	if f.Numeric {
		return Value{Kind: Exact}
	}
	return Value{}
}

func (f *Field) decode(b []byte) (Value, error) {
	if f.kind.decode != nil {
		return f.kind.decode(f, b)
	}
	text, err := f.kind.read(f, b)
	switch {
	case err != nil || !f.Numeric:
		return Value{Text: text}, err
	case text == "":
		return f.scaled(encoding.Decimal{}, nil)
	case strings.ContainsAny(text, "eE"):
		return Value{}, encoding.ErrInvalid
	case f.editedMark != 0:
		text = unedit(f.Unicode(text), f.editedMark)
	}
	d, err := encoding.ParseDecimal(text)
	if strings.Contains(text, ".") {
		return Value{Kind: Exact, Exact: d}, err
	}
	return f.scaled(d, err)
}

// Set stores v, which is a number if the field is numeric and otherwise text, in an
// occurrence of the field. After an error, which wraps encoding.ErrOverflow or
// encoding.ErrInvalid, the record is as it was.
func (f *Field) Set(record []byte, occurrence int, v Value) error {
	b := f.bytes(record, occurrence)
	var err error
	switch {
	case f.kind.encode != nil:
		err = f.kind.encode(f, b, v)
	case f.Numeric:
		err = f.kind.write(f, b, v.Decimal().Shift(f.Scale).Round(0).String())
	case f.upper:
		err = f.kind.write(f, b, encoding.UpperASCII(v.Text))
	default:
		err = f.kind.write(f, b, v.Text)
	}
	if err == nil {
		return nil
	}
	shown := v.String()
	if v.Kind == Text {
		shown = strconv.Quote(shown)
	}
	if errors.Is(err, encoding.ErrInvalid) {
		return fmt.Errorf("%s is %w of field %s, %s (%s)", shown, err, f.Name, f.Type, f.kind.Name)
	}
	return fmt.Errorf("%s %w %s, of type %s and length %d", shown, err, f.Name, f.Type, f.Length)
}
