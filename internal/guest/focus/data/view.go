package data

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/guest/focus/expr"
	"github.com/v4lang/v4lang/internal/guest/focus/parse"
	"github.com/v4lang/v4lang/internal/guest/focus/value"
	"github.com/v4lang/v4lang/internal/lib/spell"
)

// ErrAmbiguous is wrapped by the error for a prefix that several names have.
var ErrAmbiguous = errors.New("fits several fields")

// A View is a data source with its joins and definitions, made ready for one request.
type View struct {
	catalog *Catalog
	name    string
	master  *master // nil if the records are held
	held    *Table
	fields  []*viewField // the real ones, then those of each join, then the definitions
	joins   []*join
	size    int // of a record

	early, late []func(*expr.Row) bool // selections made before and after the definitions
}

// A viewField is a real, joined or defined field.
type viewField struct {
	Field
	qualifiers []string
	used       bool
	virtual    bool // it is defined, here or in a joined file

	join  *join
	inner *viewField // in the joined view

	define *parse.Assignment
	code   expr.Code
}

// A join adds the fields of another view.
type join struct {
	*parse.Join
	other          *View
	hostKeys, keys []*viewField
	fields         []*viewField // in the host's view
	matched        int          // the slot that says whether there was a match
	rows           map[string][][]value.Value
	key            []byte
	convert        []value.Converter // from each host key to the other's format
}

// Open returns the data source with a name.
func (c *Catalog) Open(name string) (*View, error) { return c.open(name, true) }

func (c *Catalog) open(name string, joined bool) (v *View, err error) {
	v = &View{catalog: c, name: name, held: c.held[name]}
	qualifiers := []string{name}
	if v.held != nil {
		for _, f := range v.held.Fields {
			v.add(&viewField{Field: f, qualifiers: qualifiers})
		}
	} else if v.master, err = c.readMaster(name); err != nil {
		return nil, err
	} else {
		qualifiers = v.master.names
		for i := range v.master.fields {
			v.master.fields[i].Index = v.size
			v.add(&viewField{Field: v.master.fields[i].Field, qualifiers: qualifiers})
		}
		v.fields = slices.DeleteFunc(v.fields, func(f *viewField) bool { return f.Name == "FILLER" })
	}
	for _, j := range c.joins {
		if joined && j.Host == name {
			if err := v.addJoin(j); err != nil {
				return nil, j.Wrap(err)
			}
		}
	}
	return v, v.addDefinitions(qualifiers)
}

func (v *View) add(f *viewField) *viewField {
	f.Index = v.size
	v.size++
	v.fields = append(v.fields, f)
	return f
}

func (v *View) addDefinitions(qualifiers []string) error {
	add := func(a *parse.Assignment) (*viewField, error) {
		var earlier *value.Format
		if f := named(v.fields, a.Name); f != nil {
			earlier = &f.Format
		}
		format, err := expr.FormatOf(a, earlier)
		return v.add(&viewField{Field: Field{Name: a.Name, Title: a.Title, Format: format}, qualifiers: qualifiers, define: a, virtual: true}), err
	}
	if v.master != nil {
		for _, d := range v.master.defines {
			f, err := add(d.Define)
			if err != nil {
				return err
			}
			f.Title = cmp.Or(d.Values["TITLE"], f.Title)
			if f.Format.Window, err = window(d, v.master.window); err != nil {
				return d.Wrap(err)
			}
		}
	}
	for i := range v.catalog.defines[v.name] {
		if _, err := add(&v.catalog.defines[v.name][i]); err != nil {
			return err
		}
	}
	return nil
}

func (v *View) addJoin(command *parse.Join) (err error) {
	j := &join{Join: command, matched: v.size}
	v.size++
	if j.other, err = v.catalog.open(j.Other, false); err != nil {
		return err
	}
	for i, name := range j.HostKeys {
		host, err := v.find(v.fields, name)
		if err != nil {
			return fmt.Errorf("%w (a JOIN from a DEFINE field is not supported)", err)
		}
		key, err := j.other.find(j.other.fields, j.OtherKeys[i])
		if err != nil {
			return err
		}
		convert := value.Converter(nil)
		if from, to := host.Format, key.Format; from.Kind == value.Date && to.Kind == value.Date {
			convert, _ = v.catalog.run.Converter(from, to)
		} else if from.Noun() != to.Noun() {
			return fmt.Errorf("cannot join %s, which is %s, to %s, which is %s", host.Name, from.Noun(), key.Name, to.Noun())
		}
		j.hostKeys, j.keys, j.convert = append(j.hostKeys, host), append(j.keys, key), append(j.convert, convert)
	}
	for _, f := range j.other.fields {
		if named(j.other.fields, f.Name) == f || f.Alias != "" {
			j.fields = append(j.fields, v.add(&viewField{Field: f.Field, qualifiers: f.qualifiers, virtual: f.virtual, join: j, inner: f}))
		}
	}
	v.joins = append(v.joins, j)
	return nil
}

// named returns the field with exactly a name: the last that is defined, or else the first.
func named(fields []*viewField, name string) (found *viewField) {
	for _, f := range fields {
		if f.Name == name && (found == nil || f.virtual && (f.join == nil || f.join == found.join)) {
			found = f
		}
	}
	return found
}

// find returns the one of fields that has a name, an alias, a qualified name, or a name with a prefix.
func (v *View) find(fields []*viewField, name string) (*viewField, error) {
	short := name
	for named(fields, short) == nil && strings.Contains(short, ".") {
		var qualifier string
		qualifier, short, _ = strings.Cut(short, ".")
		fields = slices.DeleteFunc(slices.Clone(fields), func(f *viewField) bool { return !slices.Contains(f.qualifiers, qualifier) })
	}
	if f := named(fields, short); f != nil {
		return f, nil
	}
	var names, fits []string
	for _, f := range fields {
		if f.Alias == short && short != "" {
			return f, nil
		}
		if names = append(names, f.Name); short != "" && strings.HasPrefix(f.Name, short) && !slices.Contains(fits, f.Name) {
			fits = append(fits, f.Name)
		}
	}
	switch len(fits) {
	case 0:
		return nil, fmt.Errorf("%s has no field %s%s", v.name, name, spell.Hint(short, names))
	case 1:
		return named(fields, fits[0]), nil
	}
	return nil, fmt.Errorf("%s %w: %s", name, ErrAmbiguous, strings.Join(fits, ", "))
}

// Has reports whether a field has exactly this name.
func (v *View) Has(name string) bool { return named(v.fields, name) != nil }

// Use finds a field, and sees to it that records will hold its value.
func (v *View) Use(name string) (*Field, error) {
	f, err := v.find(v.fields, name)
	if err != nil {
		return nil, err
	}
	return &f.Field, v.use(f)
}

// UseAll is Use for every field that is stored in a file.
func (v *View) UseAll() (list []*Field, err error) {
	for _, f := range v.fields {
		if f.virtual {
			continue
		}
		if redefined := named(v.fields, f.Name); redefined.define != nil && f.join == nil {
			f = redefined
		}
		if err := v.use(f); err != nil {
			return nil, err
		}
		list = append(list, &f.Field)
	}
	return list, nil
}

func (v *View) use(f *viewField) (err error) {
	if f.used {
		return nil
	}
	switch {
	case f.join != nil:
		err = f.join.other.use(f.inner)
	case f.define != nil:
		s := &scope{view: v, fields: v.fields[:slices.Index(v.fields, f)], self: f}
		f.code, err = (&expr.Compiler{Run: v.catalog.run, Scope: s}).Assignment(f.define, f.Format)
	}
	f.used = err == nil
	return err
}

// Where adds a test that each record must pass.
func (v *View) Where(e *parse.Expr) error {
	s := &scope{view: v, fields: v.fields}
	test, err := (&expr.Compiler{Run: v.catalog.run, Scope: s}).Condition(e)
	if s.defined {
		v.late = append(v.late, test)
	} else {
		v.early = append(v.early, test)
	}
	return err
}

// A scope holds the fields that a definition or selection may name.
type scope struct {
	view    *View
	fields  []*viewField
	self    *viewField // the field being defined
	defined bool       // a defined field has been named
}

func (s *scope) Field(name string) (expr.Slot, error) {
	if s.self != nil && name == s.self.Name && named(s.fields, name) == nil {
		return expr.Slot{Index: s.self.Index, Format: s.self.Format, Previous: true}, nil
	}
	f, err := s.view.find(s.fields, name)
	if err != nil {
		return expr.Slot{}, err
	}
	s.defined = s.defined || f.define != nil
	return expr.Slot{Index: f.Index, Format: f.Format}, s.view.use(f)
}

func (s *scope) Matched(name string) (expr.Slot, error) {
	joined := slices.DeleteFunc(slices.Clone(s.fields), func(f *viewField) bool { return f.join == nil })
	f, err := s.view.find(joined, strings.TrimPrefix(name, "SEG.")) // SEG. asks for the whole record, as does any field
	if err != nil {
		return expr.Slot{}, fmt.Errorf("no JOIN to %s supplies the field %s", s.view.name, name)
	}
	return expr.Slot{Index: f.join.matched}, nil
}
