package data

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/guest/focus/value"
)

// A Lookup finds, for MODIFY, the values that a JOIN or a cross-reference gives a record.
type Lookup struct {
	Fields []*Field // whose values it finds

	hostKeys []*viewField
	rows     [][]value.Value // the keys and then the values, in the order of the keys
}

// Lookup reads a joined field, or with SEG. before its name all those of its segment.
func (s *Store) Lookup(name string) (*Lookup, error) {
	v, err := s.open(s.m.name, true)
	if err != nil {
		return nil, err
	}
	name, whole := strings.CutPrefix(name, "SEG.")
	f, err := v.find(those(v.fields, func(f *viewField) bool { return f.join != nil }), name)
	if err != nil {
		return nil, fmt.Errorf("no JOIN or cross-reference of %s supplies the field %s", s.m.name, name)
	}
	j, l := f.join, &Lookup{}
	wanted := those(j.fields, func(other *viewField) bool { return other == f || whole && other.level == f.level && !other.virtual })
	for _, f := range wanted {
		if err := v.use(f); err != nil {
			return nil, err
		}
		l.Fields = append(l.Fields, &f.Field)
	}
	if len(j.tests) > 0 || slices.ContainsFunc(j.hostKeys, func(key *viewField) bool { return key.Index >= len(s.m.fields) }) {
		return nil, fmt.Errorf("LOOKUP needs a JOIN from stored fields of %s, with no other condition", s.m.name)
	}
	l.hostKeys = j.hostKeys
	err = j.other.Scan(-1, func(record []value.Value) bool {
		var row []value.Value
		for _, key := range j.keys {
			row = append(row, record[key.Index])
		}
		for _, f := range wanted {
			row = append(row, record[f.inner.Index])
		}
		l.rows = append(l.rows, row)
		return true
	})
	slices.SortStableFunc(l.rows, l.compare)
	return l, err
}

func (l *Lookup) compare(a, b []value.Value) int {
	return slices.CompareFunc(a[:len(l.hostKeys)], b[:len(l.hostKeys)], value.Compare)
}

// Find returns the values for a record, and the result of LOOKUP: 1 for an equal key, and 0 for none.
// With the rule GE it is 2 for the next higher key, and with LE -2 for the next lower.
func (l *Lookup) Find(record []value.Value, rule string) (values []value.Value, result int) {
	var key []value.Value
	for _, f := range l.hostKeys {
		key = append(key, record[f.Index])
	}
	switch at, equal := slices.BinarySearchFunc(l.rows, key, l.compare); {
	case equal:
		return l.rows[at][len(key):], 1
	case rule == "GE" && at < len(l.rows):
		return l.rows[at][len(key):], 2
	case rule == "LE" && at > 0:
		return l.rows[at-1][len(key):], -2
	}
	for _, f := range l.Fields {
		values = append(values, f.Format.Zero())
	}
	return values, 0
}

// A Decoder reads the values of transactions.
type Decoder struct{ r *reader }

// NewDecoder returns a decoder. Its Warn tells of what it has had to cut.
func (c *Catalog) NewDecoder() *Decoder {
	r := (&origin{Catalog: c, m: &master{}}).newReader(nil)
	r.layout, r.strict = Layout{Separator: ","}, true
	return &Decoder{r}
}

// Field returns the width of a field that is written as an ACTUAL says, or as text if that is "", and the function that reads it.
func (d *Decoder) Field(field Field, spelling string) (width int, decode func(line int, stored []byte) (value.Value, error), err error) {
	f := &storedField{Field: field}
	if spelling = cmp.Or(spelling, fmt.Sprint(max(1, f.Format.PlainWidth()))); '0' <= spelling[0] && spelling[0] <= '9' {
		spelling = "A" + spelling
	}
	var ok bool
	if f.actual, ok = parseActual(spelling, f.Format); !ok || f.kind != 'A' && f.Format.IsText() {
		return 0, nil, fmt.Errorf("%s cannot be read as %s; want a width, or An, In, F4, D8, Pn or Zn", f.Name, spelling)
	}
	implied := f.kind == 'A' && strings.Contains(spelling, ".") && f.Format.IsNumber()
	return f.size, func(line int, stored []byte) (value.Value, error) {
		d.r.line = line
		if n, ok := value.ParseNumber(string(stored)); ok && implied && !slices.Contains(stored, '.') {
			return f.Format.FitNumber(value.Exact(n.Decimal().Shift(-f.decimals)))
		}
		return d.r.decode(f, stored)
	}, nil
}

// Warn writes the decoder's warnings about a file.
func (d *Decoder) Warn(c *Catalog, file string) { d.r.warn(c.run.Console, file) }

// Actuals returns the fields of a Master File in order, and how each is written in a record of fixed widths.
func (c *Catalog) Actuals(name string) (fields []Field, actuals []string, err error) {
	m, err := c.master(name)
	if err != nil {
		return nil, nil, err
	}
	for _, f := range m.fields {
		fields, actuals = append(fields, f.Field), append(actuals, f.spelling)
	}
	return fields, actuals, nil
}

// Columns returns the formats of some fields of a data source, and their values in each record.
func (c *Catalog) Columns(file string, names []string) (formats []value.Format, records [][]value.Value, err error) {
	if c.checking {
		return nil, nil, errUnchecked
	}
	leave, err := c.nest()
	if err != nil {
		return nil, nil, err
	}
	defer leave()
	v, err := c.Open(file)
	if err != nil {
		return nil, nil, err
	}
	var fields []*Field
	for _, name := range names {
		f, err := v.Use(name)
		if err != nil {
			return nil, nil, err
		}
		fields, formats = append(fields, f), append(formats, f.Format)
	}
	err = v.Scan(-1, func(record []value.Value) bool {
		values := make([]value.Value, len(fields))
		for i, f := range fields {
			values[i] = record[f.Index]
		}
		records = append(records, values)
		return true
	})
	return formats, records, err
}
