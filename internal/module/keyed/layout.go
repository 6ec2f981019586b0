package keyed

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/v4lang/v4lang/internal/lib/limits"
)

// A Layout describes a record type. Its maps are by field index, group number and key number.
type Layout struct {
	Fields map[int64]Field   `json:"fields"`
	Groups map[int64]int64   `json:"groups,omitempty"` // the greatest number of occurrences
	Keys   map[int64][]int64 `json:"keys"`             // the fields of each, in order
}

// A Field is what an Element command declares.
type Field struct {
	Name     string `json:"name"`
	Group    int64  `json:"group"`
	Type     int64  `json:"type"`
	Bytes    int64  `json:"bytes"`
	Decimals int64  `json:"decimals"`
}

// The types of field.
const (
	int32Field   = 1
	realField    = 2
	trimmedField = 3
	textField    = 4
	digitsField  = 6
	int16Field   = 15
	int64Field   = 16
	varyingField = 17
)

// IsText reports whether the field holds Value.Text.
func (f Field) IsText() bool {
	return f.Type == trimmedField || f.Type == textField || f.Type == varyingField
}

// IsReal reports whether the field holds Value.Real. Any other number field holds Value.Units.
func (f Field) IsReal() bool { return f.Type == realField }

// A Value is the content of a field. The zero Value is that of a field never written.
type Value struct {
	Units int64 // the number without its decimal point
	Real  float64
	Text  string
}

// Fit returns v as the field holds it, or an error if it is too large.
func (f Field) Fit(v Value) (Value, error) {
	fits := true
	switch f.Type {
	case int32Field:
		fits = v.Units >= math.MinInt32 && v.Units <= math.MaxInt32
	case int16Field:
		fits = v.Units >= math.MinInt16 && v.Units <= math.MaxInt16
	case digitsField:
		fits = int64(len(strings.TrimPrefix(strconv.FormatInt(v.Units, 10), "-"))) <= f.Bytes
	case trimmedField, varyingField:
		v.Text = strings.TrimRight(v.Text, " ")
	}
	switch {
	case !fits:
		return v, fmt.Errorf("the number is too large for the field %s", f.Name)
	case !utf8.ValidString(v.Text):
		return v, fmt.Errorf("the text for the field %s is not UTF-8", f.Name)
	case f.IsText() && int64(utf8.RuneCountInString(v.Text)) > f.Bytes:
		return v, fmt.Errorf("the text is longer than the %d characters of the field %s", f.Bytes, f.Name)
	}
	return v, nil
}

// A Place is a field, and its occurrence from 1 if it is in a repeating group.
type Place struct{ Field, Occurrence int64 }

// At returns the field at a place, or an error if there is none.
func (l *Layout) At(p Place) (Field, error) {
	switch f, ok := l.Fields[p.Field]; {
	case !ok:
		return f, fmt.Errorf("the record has no field %d", p.Field)
	case f.Group == 1 && p.Occurrence != 0:
		return f, fmt.Errorf("the field %s does not repeat, so it takes no occurrence", f.Name)
	case f.Group != 1 && (p.Occurrence < 1 || p.Occurrence > l.Groups[f.Group]):
		return f, fmt.Errorf("the field %s needs an occurrence from 1 to %d", f.Name, l.Groups[f.Group])
	default:
		return f, nil
	}
}

// Key returns the fields of a key.
func (l *Layout) Key(number int64) ([]int64, error) {
	if parts := l.Keys[number]; parts != nil {
		return parts, nil
	}
	return nil, fmt.Errorf("the record type has no key %d", number)
}

// check tests a layout that is new, or that has been read from a file.
func (l *Layout) check() error {
	if len(l.Fields) == 0 {
		return errors.New("a new record type needs fields; declare them with Element commands for its FileRef")
	}
	if l.Keys[1] == nil {
		return errors.New("a new record type needs key 1; give KeyNum::1 Key::field")
	}
	for _, index := range slices.Sorted(maps.Keys(l.Fields)) {
		switch f := l.Fields[index]; {
		case !f.IsText() && !slices.Contains([]int64{int32Field, realField, digitsField, int16Field, int64Field}, f.Type):
			return fmt.Errorf("the field %s has the type %d, want 1, 2, 3, 4, 6, 15, 16 or 17", f.Name, f.Type)
		case !f.IsText() && !f.IsReal() && (f.Decimals < 0 || f.Decimals > 18):
			return fmt.Errorf("the field %s has %d decimals, want 0 to 18", f.Name, f.Decimals)
		case (f.IsText() || f.Type == digitsField) && (f.Bytes < 1 || f.Bytes > limits.Line):
			return fmt.Errorf("the field %s has %d bytes, want 1 to "+limits.LineSize, f.Name, f.Bytes)
		case f.Group != 1 && (f.Group < 1 || l.Groups[f.Group] < 1):
			return fmt.Errorf("the field %s is in group %d, to which no Structure command gives occurrences", f.Name, f.Group)
		}
	}
	for number, parts := range l.Keys {
		if number < 1 || len(parts) == 0 || slices.ContainsFunc(parts, func(index int64) bool { return l.Fields[index].Group != 1 }) {
			return fmt.Errorf("key %d must have a number from 1, and be made of fields of group 1", number)
		}
	}
	return nil
}

// Bits returns the bits of a whole number as the field holds it, so a negative one has no more than the field.
func (f Field) Bits(n int64) uint64 {
	switch f.Type {
	case int16Field:
		return uint64(uint16(n))
	case int32Field:
		return uint64(uint32(n))
	}
	return uint64(n)
}
