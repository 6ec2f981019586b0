package intouch

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/data/structure"
	"github.com/v4lang/v4lang/internal/guest/intouch/datum"
	"github.com/v4lang/v4lang/internal/lib/encoding"
	"github.com/v4lang/v4lang/internal/lib/spell"
)

// A tableName is the name by which a program knows a structure.
type tableName struct {
	name string
	open *table // nil while it is closed
}

// A table is an open structure.
type table struct {
	*structure.Table
	m        *machine
	name     *tableName
	writable bool
	current  *structure.Record
	adding   *structure.Record   // the record of the ADD under way, which comes before current
	list     []*structure.Record // the extract list, perhaps with records deleted since
	swept    int                 // what Deletions was when the list last had none
}

func (m *machine) tableName(name string) *tableName {
	m.tables[name] = cmp.Or(m.tables[name], &tableName{name: name})
	return m.tables[name]
}

func (p *parser) tableName() *tableName { return p.m.tableName(p.name("the structure's name").text) }

// structureName reads the word STRUCTURE and the name after it.
func (p *parser) structureName() *tableName {
	p.expect("STRUCTURE", "TABLE")
	return p.tableName()
}

func (n *tableName) notOpen() error {
	return datum.Raise(datum.NotOpen, "structure %s is not open", n.name)
}

// with returns the instruction that runs do on the structure, which must be open.
func (n *tableName) with(do func(*table) error) func() error {
	return func() error {
		if n.open == nil {
			return n.notOpen()
		}
		return do(n.open)
	}
}

// tableError returns the exception for an error of package structure, or nil for nil.
func (m *machine) tableError(err error) error {
	if err == nil {
		return nil
	}
	var code datum.Code
	switch _, badDefinition := errors.AsType[*structure.DefinitionError](err); {
	case badDefinition:
		code = datum.Syntax
	case errors.Is(err, encoding.ErrOverflow):
		code = datum.TooLongForField
	case errors.Is(err, encoding.ErrInvalid):
		code = datum.InvalidFieldData
	case errors.Is(err, structure.ErrDuplicateKey):
		code = datum.DuplicateKey
	default:
		return m.env.FileError(err)
	}
	return datum.Raise(code, "%v", err)
}

func (p *parser) openTable() {
	m, name := p.m, p.tableName()
	o := p.opening([]string{"NAME", "ACCESS", "DATAFILE"}, "INPUT", "OUTIN")
	p.emit(func() error {
		file, fileErr := o.name.text()
		datafile, err := o.datafile.textOr("")
		if err = cmp.Or(fileErr, err); err != nil {
			return err
		}
		if err := m.closeTable(name); err != nil {
			return err
		}
		return m.tableError(m.openTable(name, file, datafile, o.access == "OUTIN"))
	})
}

func (m *machine) openTable(name *tableName, file, datafile string, writable bool) error {
	m.flushChannels()
	s, err := structure.Open(m.env.Guard, file)
	if err != nil {
		return err
	}
	if datafile != "" {
		s.SetDataset(m.env.Guard, datafile)
	}
	t, err := m.store.Open(s, writable)
	if err != nil {
		return err
	}
	for _, warning := range t.Warnings() {
		m.warn("warning: %s", warning)
	}
	name.open = &table{Table: t, m: m, name: name, writable: writable}
	return nil
}

func (m *machine) closeTable(name *tableName) error {
	t := name.open
	if t == nil {
		return nil
	}
	name.open = nil
	return m.tableError(t.Close())
}

func (t *table) checkWritable() error {
	if !t.writable {
		return datum.Raise(datum.AccessDenied, "structure %s is open for input; open it with ACCESS OUTIN", t.name.name)
	}
	return nil
}

// record returns the record whose fields the program sees.
func (t *table) record() (*structure.Record, error) {
	if r := cmp.Or(t.adding, t.current); r != nil && !r.Deleted() {
		return r, nil
	}
	return nil, datum.Raise(datum.NoCurrentRecord, "in structure %s; EXTRACT, FOR EACH, SET or ADD makes one current", t.name.name)
}

// A fieldName finds a field of an open structure.
type fieldName func(*table) (*structure.Field, error)

// fieldName reads a field's name, or # and an expression for its name or number.
func (p *parser) fieldName() fieldName {
	if p.accept("#") {
		e := p.expr()
		return func(t *table) (*structure.Field, error) {
			v, err := e()
			if err != nil {
				return nil, err
			}
			return t.field(v)
		}
	}
	// The scanner splits a name such as 2ND or NET$PAY, which no variable could have.
	start, in := p.peek().offset, p.peek().in
	end := start
	for t := p.peek(); t.offset == end && (t.kind == nameToken || t.kind == numberToken || t.is("$") || t.is("%")); t = p.peek() {
		end = p.next().end
	}
	if end == start {
		p.want("the name of a field")
	}
	name := datum.Str(in.text[start:end])
	var known *table
	var field *structure.Field
	return func(t *table) (_ *structure.Field, err error) {
		if t != known || field == nil {
			known = t
			field, err = t.field(name)
		}
		return field, err
	}
}

func (t *table) field(v datum.Value) (*structure.Field, error) {
	if v.Kind() == datum.String {
		if f := t.Field(strings.Trim(v.String(), " ")); f != nil {
			return f, nil
		}
	} else if n, err := v.To(datum.Integer); err == nil && 1 <= n.Int64() && n.Int64() <= int64(len(t.Fields)) {
		return t.Fields[n.Int64()-1], nil
	}
	var names []string
	for _, f := range t.Fields {
		names = append(names, f.Name)
	}
	return nil, datum.Raise(datum.NoSuchField, "%s has no field %.60s%s", t.Path, v, spell.Hint(v.String(), names))
}

// A fieldRef is s(field) or s(field#occurrence).
type fieldRef struct {
	table      *tableName
	field      fieldName
	occurrence expr // nil for the first
}

// field reads the parentheses after the name of a structure.
func (p *parser) field(name token) fieldRef {
	p.expect("(")
	ref := fieldRef{table: p.m.tables[name.text], field: p.fieldName()}
	if p.accept("#") {
		ref.occurrence = p.expr()
	}
	p.expect(")")
	return ref
}

// A location is one occurrence of a field of an open structure.
type location struct {
	table      *table
	field      *structure.Field
	occurrence int
}

func (ref fieldRef) locate() (at location, err error) {
	if at.table = ref.table.open; at.table == nil {
		return at, ref.table.notOpen()
	}
	if at.field, err = ref.field(at.table); err != nil {
		return at, err
	}
	n := int64(1)
	if ref.occurrence != nil {
		if n, err = ref.occurrence.integer(); err == nil && (n < 1 || n > int64(at.field.Occurs)) {
			err = datum.Raise(datum.BadSubscript, "got occurrence %d, but field %s has %d", n, at.field.Name, at.field.Occurs)
		}
	}
	at.occurrence = int(n)
	return at, err
}

func (ref fieldRef) storage() storage {
	return storage{
		get: func() (datum.Value, error) {
			at, err := ref.locate()
			if err != nil {
				return datum.Value{}, err
			}
			return at.get()
		},
		set: func(v datum.Value) error {
			at, err := ref.locate()
			if err != nil {
				return err
			}
			return at.set(v)
		},
		kind: func() datum.Kind { return datum.String }, // a numeric field reads text with all its digits
	}
}

func (at location) get() (datum.Value, error) {
	r, err := at.table.record()
	if err != nil {
		return datum.Value{}, err
	}
	switch v, err := at.field.Get(r, at.occurrence); v.Kind {
	case structure.Exact:
		return datum.Exact(v.Exact)
	case structure.Float:
		return datum.Float(v.Float)
	default:
		return datum.Str(v.Text), at.table.m.tableError(err)
	}
}

func (at location) set(v datum.Value) error {
	t := at.table
	if err := t.checkWritable(); err != nil {
		return err
	}
	r, err := t.record()
	if err != nil {
		return err
	}
	if at.field.ReadOnly && r != t.adding {
		return datum.Raise(datum.AccessDenied, "field %s can only be set in an ADD block", at.field.Name)
	}
	stored, err := fieldValue(at.field, v)
	switch {
	case err != nil:
		return err
	case r == t.adding:
		return t.m.tableError(at.field.Set(r.Bytes, at.occurrence, stored))
	}
	return t.m.tableError(t.Update(r, at.field, at.occurrence, stored))
}

// fieldValue returns v as a value for the field: text, or for a numeric field a number.
func fieldValue(f *structure.Field, v datum.Value) (structure.Value, error) {
	isText := v.Kind() == datum.String
	switch {
	case !f.Numeric && !isText:
		return structure.Value{}, datum.Raise(datum.Mismatch, "got the number %s, but field %s holds text; STR$ converts it", v, f.Name)
	case !f.Numeric:
		return structure.Value{Text: v.String()}, nil
	case isText:
		d, ok := datum.ParseNumber(v.String())
		if !ok && strings.Trim(v.String(), " \t") != "" {
			return structure.Value{}, datum.Raise(datum.IllegalNumber, "got %.60q, but field %s holds a number", v, f.Name)
		}
		return structure.Value{Kind: structure.Exact, Exact: d}, nil
	case f.IsBinaryFloat():
		return structure.Value{Kind: structure.Float, Float: v.Float64()}, nil
	}
	return structure.Value{Kind: structure.Exact, Exact: v.Decimal()}, nil
}

// An addition is an ADD block that has begun.
type addition struct {
	table *table
	block *span
	depth int
}

// dropAbandonedAdditions drops the new records of the ADD blocks that execution has left.
func (m *machine) dropAbandonedAdditions() {
	if len(m.additions) == 0 {
		return
	}
	m.additions = slices.DeleteFunc(m.additions, func(a *addition) bool {
		left := a.depth > len(m.stack) || a.depth == len(m.stack) && (!a.block.contains(m.pc) || m.pc == a.block.start.pc)
		if left {
			a.table.adding = nil
		}
		return left
	})
}

func (p *parser) add() {
	m, name := p.m, p.structureName()
	b := p.push("ADD")
	p.emitHead(&b.end, name.with(func(t *table) error {
		if t.adding != nil {
			return datum.Raise(datum.AccessDenied, "structure %s is already in an ADD block", name.name)
		}
		if err := t.checkWritable(); err != nil {
			return err
		}
		t.adding, t.current = &structure.Record{Bytes: t.NewRecord()}, nil
		m.additions = append(m.additions, &addition{t, &b.span, len(m.stack)})
		return nil
	}))
	b.close = func() {
		p.mark(&b.finish)
		p.emit(name.with(func(t *table) error {
			if t.adding == nil {
				return datum.Raise(datum.NoCurrentRecord, "structure %s has no new record to store", name.name)
			}
			r, err := t.Add(t.adding.Bytes)
			if err == nil {
				t.current, t.adding = r, nil
				m.additions = slices.DeleteFunc(m.additions, func(a *addition) bool { return a.table == t })
			}
			return m.tableError(err)
		}))
	}
}

func (p *parser) delete() {
	p.emit(p.structureName().with(func(t *table) error {
		r, err := t.record()
		if err = cmp.Or(t.checkWritable(), err); err != nil {
			return err
		}
		if r == t.adding {
			return datum.Raise(datum.NoCurrentRecord, "the new record is not stored yet; CANCEL ADD drops it")
		}
		t.Delete(r)
		t.current = nil
		return nil
	}))
}
