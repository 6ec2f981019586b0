// Package jsondoc holds JSON documents as V4 reads and writes them: members keep
// their order and may repeat, names need no quotes, and integers stay apart from
// reals. It knows nothing of V4's points.
//
// value.go has the tree and writes it, parse.go reads it from JSON, and xml.go from XML.
package jsondoc

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// A Kind is the type of a value.
type Kind uint8

// The kinds.
const (
	Null Kind = iota
	Logical
	Integer
	Double
	String
	Array
	Object
)

func (k Kind) String() string {
	return [...]string{"null", "logical", "integer", "double", "string", "array", "object"}[k]
}

// A Value is a node of a document.
type Value struct {
	Kind  Kind
	Name  string // if it is a member of an object
	Int   int64  // of an Integer; 1 or 0 for a Logical
	Real  float64
	Text  string  // of a String; of a number from XML, its spelling
	Items []Value // of an Array or Object

	places map[string]int // of the members of a large object, by folded name; made by Member
}

// IsContainer reports whether v is an array or object.
func (v *Value) IsContainer() bool { return v.Kind >= Array }

// Member returns the first member with the name, in any case; or nil.
// The names of the members must not change afterwards.
func (v *Value) Member(name string) *Value {
	const large = 32
	if v.Kind != Object {
		return nil
	}
	if len(v.Items) < large {
		for i := range v.Items {
			if strings.EqualFold(v.Items[i].Name, name) {
				return &v.Items[i]
			}
		}
		return nil
	}
	if v.places == nil {
		v.places = make(map[string]int, len(v.Items))
		for i := len(v.Items) - 1; i >= 0; i-- {
			v.places[folded(v.Items[i].Name)] = i
		}
	}
	if i, ok := v.places[folded(name)]; ok {
		return &v.Items[i]
	}
	return nil
}

// folded is the same for two names exactly when strings.EqualFold holds of them.
func folded(name string) string {
	return strings.Map(func(c rune) rune {
		least := c
		for other := unicode.SimpleFold(c); other != c; other = unicode.SimpleFold(other) {
			least = min(least, other)
		}
		return least
	}, name)
}

// AppendString appends s as a JSON string.
func AppendString(b []byte, s string) []byte {
	b = append(b, '"')
	for i := range len(s) {
		switch c, k := s[i], strings.IndexByte("\"\\\n\r\t", s[i]); {
		case k >= 0:
			b = append(b, '\\', `"\nrt`[k])
		case c < ' ':
			b = fmt.Appendf(b, `\u%04X`, c)
		default:
			b = append(b, c)
		}
	}
	return append(b, '"')
}

func isNameChar(c rune) bool { return c == '_' || unicode.IsLetter(c) || unicode.IsDigit(c) }

// AppendName appends a member's name and a colon. Unless quoted is set, a name of letters, digits and _ has no quotes.
func AppendName(b []byte, name string, quoted bool) []byte {
	if quoted || name == "" || strings.TrimFunc(name, isNameChar) != "" {
		return append(AppendString(b, name), ':')
	}
	return append(append(b, name...), ':')
}

// Append appends v without spaces; quoted is as for [AppendName].
func (v *Value) Append(b []byte, quoted bool) []byte {
	switch {
	case v.Kind == Null:
		return append(b, "null"...)
	case v.Kind == Logical:
		return strconv.AppendBool(b, v.Int > 0)
	case v.Kind == String:
		return AppendString(b, v.Text)
	case v.Kind == Array:
		return append(v.AppendItems(append(b, '['), quoted), ']')
	case v.Kind == Object:
		return append(v.AppendItems(append(b, '{'), quoted), '}')
	case v.Text != "":
		return append(b, v.Text...)
	case v.Kind == Integer:
		return strconv.AppendInt(b, v.Int, 10)
	}
	return strconv.AppendFloat(b, v.Real, 'g', 15, 64)
}

// AppendItems is [Value.Append] for an array or object, without the brackets.
func (v *Value) AppendItems(b []byte, quoted bool) []byte {
	for i := range v.Items {
		if i > 0 {
			b = append(b, ',')
		}
		if v.Kind == Object {
			b = AppendName(b, v.Items[i].Name, quoted)
		}
		b = v.Items[i].Append(b, quoted)
	}
	return b
}

// Clone returns a copy for another goroutine, as Member writes an index into a value.
func (v *Value) Clone() Value {
	copied := *v
	copied.places, copied.Items = nil, slices.Clone(v.Items)
	for i := range copied.Items {
		copied.Items[i] = v.Items[i].Clone()
	}
	return copied
}
