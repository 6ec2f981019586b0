package data

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/guest/focus/expr"
	"github.com/v4lang/v4lang/internal/guest/focus/parse"
	"github.com/v4lang/v4lang/internal/guest/focus/value"
)

// A View is a data source with its joins and definitions, made ready for one request.
type View struct {
	// SideBySide says that the request prints its records, so that those of two paths are not to be paired each with each.
	SideBySide bool

	catalog *Catalog
	name    string
	master  *master
	fields  []*viewField // the real ones, then those of each join, then the definitions
	levels  []*level     // those of the master's own segments come first, in their order
	joins   []*join
	size    int   // of a record
	lacking error // why the fields of some cross-referenced file are not among them

	early, late []func(*expr.Row) bool // selections made before and after the definitions
}

// A viewField is a real, joined or defined field.
type viewField struct {
	Field
	files    []string // the names and tags that qualify it
	level    *level   // nil for a definition that belongs to no one segment
	source   *master
	used     bool
	virtual  bool  // it is defined, here or in a joined file
	fault    error // why it cannot be used
	computed bool  // it is a COMPUTE of the Master File, which only a request can evaluate

	join  *join
	inner *viewField // in the joined view

	define *parse.Assignment
	code   expr.Code
	needs  []*viewField // the fields that its definition names
}

// Open returns the data source with a name, with its joins, definitions and filters.
func (c *Catalog) Open(name string) (*View, error) {
	v, err := c.open(name, true)
	if err != nil {
		return nil, err
	}
	return v, v.applyFilters()
}

func (c *Catalog) open(name string, joined bool) (*View, error) {
	m, err := c.master(name)
	if err != nil {
		return nil, err
	}
	return c.viewOf(m, Base(name), joined)
}

func (c *Catalog) viewOf(m *master, name string, joined bool) (*View, error) {
	leave, err := c.nest()
	if err != nil {
		return nil, err
	}
	defer leave()
	v := &View{catalog: c, name: name, master: m, size: len(m.fields)}
	var joins []*parse.Join
	files := slices.Clone(m.names)
	for _, j := range c.joins {
		if joined && Base(j.Host) == name {
			joins, files = append(joins, j), append(files, j.HostTag)
		}
	}
	v.addSegments(files)
	c.opening = append(c.opening, name)
	for _, l := range m.links {
		v.lacking = cmp.Or(v.lacking, l.Wrap(v.addLink(l, files)))
	}
	c.opening = c.opening[:len(c.opening)-1]
	for _, j := range joins {
		if err := v.addCommand(j); err != nil {
			return nil, j.Wrap(err)
		}
	}
	return v, v.addDefinitions(files)
}

func (v *View) addSegments(files []string) {
	for _, s := range v.master.segments {
		l := v.addLevel(&level{names: []string{s.Name}, single: s.Unique})
		if s.Parent != nil {
			l.parent = v.levels[s.Parent.number]
		}
		for _, f := range v.master.fields[s.first:s.end] {
			if !f.isFiller() {
				v.fields = append(v.fields, &viewField{Field: f.Field, files: files, level: l, source: v.master, fault: f.fault})
			}
		}
	}
	root := v.levels[0]
	root.used, root.names = true, append(root.names, v.master.rootNames...)
}

func (v *View) newSlot() int {
	v.size++
	return v.size - 1
}

func (v *View) add(f *viewField) *viewField {
	f.Index = v.newSlot()
	v.fields = append(v.fields, f)
	return f
}

// addDefinition adds a defined field. It does so even if its format is wrong, which is then its fault.
func (v *View) addDefinition(a *parse.Assignment, files []string) *viewField {
	var earlier *value.Format
	if f := named(v.fields, a.Name); f != nil {
		earlier = &f.Format
	}
	format, err := expr.FormatOf(a, earlier)
	return v.add(&viewField{Field: Field{Name: a.Name, Title: a.Title, Format: format}, files: files, source: v.master, define: a, virtual: true, fault: err})
}

func (v *View) addDefinitions(files []string) (err error) {
	for _, g := range v.master.groups {
		if a := v.master.joined(g); a != nil && named(v.fields, a.Name) == nil {
			v.addDefinition(a, files).Alias = parse.Upper(g.Values["ALIAS"])
		}
	}
	for _, d := range v.master.defines {
		if d.Kind == "FILTER" {
			d.Define.Format = "I1"
		}
		f := v.addDefinition(d.Define, files)
		f.Title, f.fault = cmp.Or(d.Values["TITLE"], f.Title), cmp.Or(d.Fault, f.fault)
		if d.Kind == "COMPUTE" {
			f.computed = f.fault == nil
			f.fault = cmp.Or(f.fault, fmt.Errorf("%s is a COMPUTE of the Master File, so it must be a column of the request before it is used in another way", f.Name))
		}
		if f.Format.Window, err = window(d, v.master.window); err != nil {
			return d.Wrap(err)
		}
	}
	for _, d := range v.master.synonyms {
		v.addSynonym(d, files)
	}
	for _, list := range [][]parse.Assignment{v.catalog.filterFields[v.name], v.catalog.defines[v.name]} {
		for i := range list {
			if f := v.addDefinition(&list[i], files); f.fault != nil {
				return f.fault
			}
		}
	}
	return nil
}

// addSynonym adds a field of a business view, if it gives a new name to the field that its alias names.
func (v *View) addSynonym(d *parse.Declaration, files []string) {
	name, other := parse.Upper(d.Values["FIELDNAME"]), parse.Upper(d.Values["ALIAS"])
	if segment := d.Values["BELONGS_TO_SEGMENT"]; segment != "" && !strings.Contains(other, ".") {
		other = parse.Upper(segment) + "." + other
	}
	original, err := v.find(v.fields, other)
	if err != nil || named(v.fields, name) != nil {
		return
	}
	f := v.addDefinition(&parse.Assignment{Pos: d.Pos, Name: name, Value: &parse.Expr{Op: parse.Name, Pos: d.Pos, Text: other}}, files)
	f.Format, f.Title = original.Format, cmp.Or(d.Values["TITLE"], original.Title)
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

// WithProperty is Use for the field that the Master File gives a PROPERTY with a REFERENCE to another. It returns nil if there is none.
func (v *View) WithProperty(property string, of *Field) (*Field, error) {
	for _, f := range v.fields {
		if f.property == property && parse.ShortName(f.reference) == of.Name {
			return &f.Field, v.use(f)
		}
	}
	return nil, nil
}

// Computed returns the COMPUTE of a Master File that has a name, or nil.
func (v *View) Computed(name string) *parse.Assignment {
	f, err := v.find(v.fields, name)
	if err != nil {
		return nil
	}
	for f.inner != nil {
		f = f.inner
	}
	if !f.computed {
		return nil
	}
	a := *f.define
	a.Title = f.Title
	return &a
}

// UseSegment is Use for every stored field of the segment that has a field.
func (v *View) UseSegment(name string) (list []*Field, err error) {
	member, err := v.find(v.fields, name)
	if err != nil {
		return nil, err
	}
	for _, f := range those(v.fields, func(f *viewField) bool { return !f.virtual && f.level == member.level }) {
		if err := v.use(f); err != nil {
			return nil, err
		}
		list = append(list, &f.Field)
	}
	return list, nil
}

// UseAll is Use for every field that is stored in a file. Of several paths it takes the first.
func (v *View) UseAll() (list []*Field, err error) {
	if v.lacking != nil {
		v.catalog.warnOnce("warning: * leaves out what cannot be read: %v", v.lacking)
	}
	for _, f := range v.fields {
		if f.virtual {
			continue
		}
		if !v.onFirstPath(f.level) {
			v.catalog.warnOnce("warning: %s has several paths, and * stands only for the fields of the first", v.name)
			continue
		}
		if fault := v.faultOf(f); fault != nil {
			v.catalog.warnOnce("warning: * leaves out what cannot be read: %v", fault)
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

// faultOf returns why a stored field cannot be used, if it cannot.
func (v *View) faultOf(f *viewField) error {
	if f.join == nil {
		return f.fault
	}
	if f.join.command {
		return f.join.other.faultOf(f.inner)
	}
	return cmp.Or(f.join.fault, f.join.other.faultOf(f.inner))
}

func (v *View) use(f *viewField) (err error) {
	if f.used || f.fault != nil {
		return f.fault
	}
	switch {
	case f.join != nil:
		err = cmp.Or(v.activate(f.join), f.join.other.use(f.inner))
		if f.virtual {
			f.level = f.join.levels[f.inner.level]
		}
	case f.define != nil:
		err = v.compile(f)
	}
	if err == nil {
		err = v.useLevel(f.level)
	}
	f.used = err == nil
	return err
}

// compile compiles a definition, and puts it in the lowest segment of the fields that it names.
func (v *View) compile(f *viewField) (err error) {
	s := &scope{view: v, fields: v.fields[:slices.Index(v.fields, f)], self: f}
	if f.code, err = (&expr.Compiler{Run: v.catalog.run, Scope: s}).Assignment(f.define, f.Format); err != nil {
		return err
	}
	f.needs = s.named
	var levels []*level
	for _, need := range f.needs {
		levels = append(levels, need.level)
	}
	if with, err := v.find(s.fields, f.define.With); err == nil {
		levels = append(levels, with.level)
	}
	f.level = lowest(levels)
	return nil
}

// Where adds a test that each record must pass.
func (v *View) Where(e *parse.Expr) error {
	s := &scope{view: v, fields: v.fields}
	test, err := (&expr.Compiler{Run: v.catalog.run, Scope: s}).Condition(e)
	if slices.ContainsFunc(s.named, func(f *viewField) bool { return f.define != nil }) {
		v.late = append(v.late, test)
	} else {
		v.early = append(v.early, test)
	}
	return err
}

// A scope holds the fields that a definition or selection may name.
type scope struct {
	view   *View
	fields []*viewField
	self   *viewField   // the field being defined
	named  []*viewField // those that have been named
}

func (s *scope) Field(name string) (expr.Slot, error) {
	if s.self != nil && name == s.self.Name && named(s.fields, name) == nil {
		return expr.Slot{Index: s.self.Index, Format: s.self.Format, Previous: true}, nil
	}
	f, err := s.view.find(s.fields, name)
	if err != nil {
		return expr.Slot{}, err
	}
	s.named = append(s.named, f)
	return expr.Slot{Index: f.Index, Format: f.Format}, s.view.use(f)
}

func (s *scope) Matched(name string) (expr.Slot, error) {
	joined := slices.DeleteFunc(slices.Clone(s.fields), func(f *viewField) bool { return f.join == nil })
	f, err := s.view.find(joined, strings.TrimPrefix(name, "SEG.")) // SEG. asks for the whole record, as does any field
	if err != nil {
		return expr.Slot{}, fmt.Errorf("no JOIN to %s supplies the field %s", s.view.name, name)
	}
	s.named = append(s.named, f)
	return expr.Slot{Index: f.join.matched}, s.view.use(f)
}
