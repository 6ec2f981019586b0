package structure

import (
	"slices"
	"strings"
	"unicode"

	"github.com/v4lang/v4lang/internal/lib/encoding"
)

// A condition keeps the records in which a field has one value.
type condition struct {
	field  *Field
	text   string
	number encoding.Decimal
}

// SplitCondition takes apart a condition such as KIND=D, or Kind = "D".
func SplitCondition(text string) (field, value string, ok bool) {
	field, value, ok = strings.Cut(text, "=")
	field, value = strings.TrimSpace(field), strings.TrimSpace(value)
	if n := len(value); n >= 2 && value[0] == value[n-1] && strings.Contains(`"'`, value[:1]) {
		value = strings.TrimSpace(value[1 : n-1])
	}
	return field, value, ok && field != ""
}

// SameName reports whether two names are one but for case and punctuation, as ON-HAND and OnHand are.
func SameName(a, b string) bool {
	letters := func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return r
		}
		return -1
	}
	return strings.EqualFold(strings.Map(letters, a), strings.Map(letters, b))
}

func (s *Structure) readCondition(head *Section) (err error) {
	text, given := head.Lookup("when")
	if !given {
		return nil
	}
	name, value, ok := SplitCondition(text)
	if !ok {
		return head.errorf("when", `when is %q; it must be a field and its value, such as "KIND=D"`, text)
	}
	f := s.Field(name)
	if i := slices.IndexFunc(s.Fields, func(f *Field) bool { return SameName(f.Name, name) }); f == nil && i >= 0 {
		f = s.Fields[i]
	}
	if f == nil {
		return head.errorf("when", "there is no field %s to choose the records by", name)
	}
	if len(s.slots) > 0 && f.Last() > s.slots[0].start {
		return head.errorf("when", "the field %s that chooses the records must come before %s, whose size varies", name, s.slots[0].table.Name)
	}
	s.when = &condition{field: f, text: value}
	if f.Numeric {
		if s.when.number, err = encoding.ParseDecimal(value); err != nil {
			return head.errorf("when", "the field %s is a number, so it is never %q", name, value)
		}
	}
	return nil
}

// holds is false for bytes that cannot be decoded, as a record of another kind may have anything there.
func (c *condition) holds(r *Record) bool {
	f := c.field
	stored := f.Stored(r, 1)
	if f.Numeric {
		v, err := f.decode(stored)
		return err == nil && !f.IsUnfilled(stored) && v.Decimal().Cmp(c.number) == 0
	}
	var buffer [32]byte
	if text, ok := f.AppendPlain(buffer[:0], stored); ok {
		return string(text) == c.text
	}
	v, err := f.decode(stored)
	return err == nil && strings.TrimSpace(f.Unicode(v.Text)) == c.text
}
