package data

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"github.com/v4lang/v4lang/internal/guest/focus/parse"
	"github.com/v4lang/v4lang/internal/guest/focus/value"
	"github.com/v4lang/v4lang/internal/lib/limits"
)

// A Field is one field of a data source.
type Field struct {
	Name, Alias, Title string
	Format             value.Format
	Index              int // in the records of a View

	property, reference string // what it is to another field, such as its PARENT_OF
}

// A storedField is a field and the way that its bytes are read.
type storedField struct {
	Field
	actual
	segment  *Segment
	column   string // its name in a table or an export: the alias as it is written
	spelling string // of ACTUAL
	start    int    // in a fixed record
	missing  bool
	fault    error // why no request can use it
}

// isFiller reports whether the field only takes up room.
func (f *storedField) isFiller() bool { return f.Name == "FILLER" || f.Name == "" }

// absent returns the value of the field where none is given.
func (f *storedField) absent() value.Value {
	if f.missing {
		return value.Missing()
	}
	return f.Format.Zero()
}

// An actual is the meaning of ACTUAL.
type actual struct {
	kind     byte // A, I, F, D, P or Z
	size     int
	decimals int
	prefix   int           // bytes of length before the text
	date     *value.Format // the legacy date that the bytes are, if they have date letters
}

// window returns w with what a declaration says of DEFCENT and YRTHRESH.
func window(d *parse.Declaration, w value.Window) (value.Window, error) {
	for _, key := range []string{"DEFCENT", "YRTHRESH"} {
		if text := d.Values[key]; text != "" {
			if err := w.Set(key, text); err != nil {
				return w, err
			}
		}
	}
	return w, nil
}

// plainUsage returns our nearest format to one that only later Master Files have, and any other as it is.
func plainUsage(usage string) string {
	upper := parse.Upper(usage)
	number, currency, hasCurrency := strings.Cut(usage, "!")
	switch {
	case strings.HasPrefix(upper, "TX"), upper == "STRING", upper == "CLOB":
		return "A0"
	case len(upper) > 1 && strings.Contains("MX", upper[:1]) && strings.Contains("0123456789", upper[1:2]):
		return "P" + usage[1:] // decimal floating point
	case strings.HasPrefix(usage, "H") && strings.HasSuffix(usage, "n"):
		return strings.TrimSuffix(usage, "n") + "m" // we keep microseconds
	case hasCurrency && strings.EqualFold(currency, "D"):
		return number + "M"
	case hasCurrency && len(currency) == 1:
		return number + "C"
	}
	return cmp.Or(map[string]string{"YYMDy": "YY", "YYMDq": "YYQ", "YYMDm": "YYM", "MDYYy": "YY", "MDYYq": "QYY", "MDYYm": "MYY"}[usage], usage)
}

// addField adds a field to the last segment. What we cannot read is an error only for a request that needs it.
func (m *master) addField(d *parse.Declaration) (err error) {
	f := storedField{
		Field:   Field{Name: parse.Upper(d.Values["FIELDNAME"]), Alias: parse.Upper(d.Values["ALIAS"]), Title: d.Values["TITLE"], Index: len(m.fields)},
		segment: m.segments[len(m.segments)-1],
		column:  cmp.Or(d.Values["ALIAS"], d.Values["FIELDNAME"]),
		missing: strings.EqualFold(d.Values["MISSING"], "ON"),
	}
	f.property, f.reference = parse.Upper(d.Values["PROPERTY"]), parse.Upper(d.Values["REFERENCE"])
	usage := d.Values["USAGE"]
	if f.isFiller() {
		usage = cmp.Or(usage, "A1")
	}
	f.Format, err = value.ParseFormat(plainUsage(usage))
	if usage == "" {
		err = fmt.Errorf("the field %s has no USAGE", f.Name)
	}
	if err != nil {
		f.Format, f.fault = value.MustFormat("A0"), d.Wrap(err)
	}
	if f.Format.Window, err = window(d, m.window); err != nil {
		return err
	}
	if f.Name == "DELIMITER" && m.suffix == "DFIX" {
		m.addDelimiter(d, f.Format)
		return nil
	}
	m.fault = cmp.Or(m.fault, d.Wrap(m.setActual(&f, d.Values["ACTUAL"])))
	if f.Name == "RECTYPE" && f.Alias+d.Values["ACCEPT"] != "" && m.layout.Suffix != "" {
		f.segment.typeField, f.segment.types = f.Index, recordTypes(d)
	}
	if n := len(m.fields); n > 0 {
		f.start = m.fields[n-1].start + m.fields[n-1].size
	}
	m.fields = append(m.fields, f)
	f.segment.end = len(m.fields)
	return nil
}

// addDelimiter takes the field by which an older DFIX Master File names its delimiter, or a byte of it.
func (m *master) addDelimiter(d *parse.Declaration, usage value.Format) {
	text := d.Values["ALIAS"]
	if code, err := strconv.ParseUint(text, 10, 8); err == nil && usage.IsNumber() {
		text = string([]byte{byte(code)})
	}
	m.layout.Separator += text
}

// isOrder reports whether the field counts the occurrences of its segment, and is not in the data.
func (f *storedField) isOrder() bool {
	return f.segment.occurs != "" && (f.Alias == "ORDER" || f.Name == "ORDER")
}

func (m *master) setActual(f *storedField, stored string) error {
	var ok bool
	f.spelling = stored
	f.actual, ok = parseActual(stored, f.Format)
	switch {
	case f.isOrder():
		f.actual = actual{kind: 'A'}
	case m.layout.Suffix != "FIX":
		if !ok || f.kind != 'A' {
			f.actual = actual{kind: 'A'}
		}
		f.prefix = 0
	case stored == "" && f.segment.Name == "DUMMY":
	case stored == "":
		return fmt.Errorf("the field %s has no ACTUAL, which says how wide it is in the file", f.Name)
	case !ok:
		return fmt.Errorf("ACTUAL=%s is not supported; want An, I1, I2, I4, I8, F4, D8, Pn or Zn", stored)
	case f.kind != 'A' && f.date == nil && f.Format.IsText() && !f.isFiller():
		return fmt.Errorf("the field %s is text, but its ACTUAL, %s, is a number", f.Name, stored)
	}
	return nil
}

func parseActual(spelling string, usage value.Format) (a actual, ok bool) {
	spelling = parse.Upper(spelling)
	if spelling == "DATE" && usage.IsOffset() {
		spelling = "I4"
	}
	if len(spelling) < 2 {
		return a, false
	}
	letters := strings.TrimLeft(spelling[1:], "0123456789.")
	size, decimals, pointed := strings.Cut(spelling[1:len(spelling)-len(letters)], ".")
	a = actual{kind: spelling[0], decimals: usage.Decimals}
	a.size, _ = strconv.Atoi(size)
	if pointed {
		a.decimals, _ = strconv.Atoi(decimals)
	}
	if prefix := map[string]int{"V": 2, "W": 6}[letters]; prefix > 0 && a.kind == 'A' {
		a.prefix, a.size = prefix, a.size+prefix
	} else if letters != "" {
		date, err := value.ParseFormat("A" + strconv.Itoa(a.size) + letters)
		if err != nil { // a binary or packed field has more digits than bytes
			date, err = value.ParseFormat("A8" + letters)
		}
		if err != nil || !date.IsLegacy() {
			return a, false
		}
		date.Window = usage.Window
		if usage.IsLegacy() || usage.Kind == value.Date || usage.Kind == value.DateTime {
			a.date = &date
		}
	}
	switch a.kind {
	case 'A', 'P', 'Z':
		return a, 0 < a.size && a.size <= limits.Line && a.decimals <= 2*a.size+usage.Decimals
	case 'I':
		return a, a.size == 1 || a.size == 2 || a.size == 4 || a.size == 8
	}
	return a, a.kind == 'F' && a.size == 4 || a.kind == 'D' && a.size == 8
}

// A group is a name for some fields that follow one another.
type group struct {
	*parse.Declaration
	first int
}

// joined returns the definition of a group as the text of its members, or nil if they are not all text.
// ELEMENTS counts them, or else USAGE gives their width.
func (m *master) joined(g group) *parse.Assignment {
	count, _ := strconv.Atoi(g.Values["ELEMENTS"])
	usage, _ := value.ParseFormat(g.Values["USAGE"])
	var whole *parse.Expr
	width := 0
	for n, f := range m.fields[g.first:] {
		if f.Format.Kind != value.Alpha || f.isFiller() {
			return nil
		}
		member := &parse.Expr{Op: parse.Name, Pos: g.Pos, Text: f.segment.Name + "." + f.Name}
		if whole != nil {
			member = &parse.Expr{Op: parse.Binary, Pos: g.Pos, Text: "|", Args: []*parse.Expr{whole, member}}
		}
		whole, width = member, width+f.Format.Width
		if n+1 == count || count == 0 && width == usage.Width {
			return &parse.Assignment{Pos: g.Pos, Name: parse.Upper(g.Values["GROUP"]), Format: fmt.Sprint("A", width), Value: whole}
		}
	}
	return nil
}
