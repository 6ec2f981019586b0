package area

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/store/bind"
	"github.com/v4lang/v4lang/internal/store/column"
	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/store/records"
)

func (a *Area) decoder(data []byte) *point.Decoder {
	return &point.Decoder{Space: a.set.space, Bytes: data, Missing: a.borrow}
}

// load reads the manifest. The chunks of records are read when they are first needed.
func (a *Area) load() error {
	d := a.decoder(a.file.manifest)
	kind, level := Kind(d.Below(int(External)+1)), int(d.Int())
	if kind != a.Kind {
		return fmt.Errorf("%s is %s; open it %s", a.Name, kind,
			[...]string{"without Aggregate or External", "with the word Aggregate", "with the word External"}[kind])
	}
	if err := a.takePlace(level); err != nil {
		return err
	}
	for range d.Count() {
		d.Fail(a.loadNames(d.Dim(), blobFrom(d)))
	}
	a.loadDims(d)
	for range d.Count() {
		t := &Text{Kind: d.Text(), Name: d.Text(), Pos: d.Pos()}
		for range d.Count() {
			t.Parts = append(t.Parts, d.Text())
		}
		a.Texts = append(a.Texts, t)
	}
	a.constants = d.Points()
	a.loadBindings(d)
	tables := a.decoder(d.Bytes)
	tables.Fail(d.Err)
	a.loadTables(tables)
	if _, damaged := errors.AsType[*DamageError](tables.Err); tables.Err != nil && !damaged {
		return fmt.Errorf("cannot open the area %s: %w", a.Name, tables.Err)
	}
	return tables.Err
}

func blobFrom(d *point.Decoder) blob { return blob{d.Int(), uint32(d.Int())} }

func (a *Area) loadNames(d *point.Dim, b blob) error {
	if d == nil {
		return point.ErrMalformed
	}
	data, err := a.file.read(b)
	if err != nil {
		return err
	}
	t, err := point.OpenNameTable(data, d.Dict.Folds())
	if err == nil {
		a.names[d.Dict] = d.Dict.Attach(t)
		a.attached = append(a.attached, t)
	}
	return err
}

func (a *Area) loadDims(d *point.Decoder) {
	s := a.set
	for range d.Count() {
		dim, attrs := d.Dim(), d.Attrs()
		if d.Err != nil || dim == nil {
			return
		}
		if slices.Contains(a.borrowed, dim) && s.space.Lookup(dim.Name) == nil {
			dim.SetAttrs(attrs)
			s.reveal(dim)
		}
		a.dims = append(a.dims, dim)
	}
	for range d.Count() {
		dim, created, declared := d.Dim(), d.Int(), d.Points()
		if d.Err != nil || dim == nil {
			return
		}
		dim.Created = max(dim.Created, created)
		for _, p := range declared {
			dim.Declare(p)
		}
		a.tracked = append(a.tracked, dim)
	}
}

func (a *Area) loadBindings(d *point.Decoder) {
	var tables []*bind.RuleTable
	for range d.Count() {
		b := &bind.Binding{Points: d.Points(), Value: d.Point(), Weight: int(d.Int())}
		b.Key, b.Pos = d.Below(len(b.Points)), d.Pos()
		for range d.Count() {
			b.Remove = append(b.Remove, d.Dim())
		}
		if a.file.format == 1 {
			giveSchema(b)
		} else {
			tables = strictnessFrom(d, b, tables)
		}
		if d.Err != nil || a.Bindings == nil {
			d.Fail(point.ErrMalformed)
			return
		}
		a.set.HasLoaded = a.set.HasLoaded || b.Value.IsOp(point.OpField)
		if b.Rule != nil {
			a.Bindings.AddRule(b)
		} else {
			a.Bindings.Add(b)
		}
	}
}

// giveSchema turns a binding that Load made in format 1, a call of AggVal at the place of the command, into a field.
func giveSchema(b *bind.Binding) {
	if f := records.Declared(b.Points, b.Value); f != nil && b.Value.Expr().Pos == b.Pos {
		b.Value = f.Reader(b.Pos)
	}
}

func strictnessFrom(d *point.Decoder, b *bind.Binding, tables []*bind.RuleTable) []*bind.RuleTable {
	kind := d.Below(ruleBinding + 1)
	b.Strict = kind != plainBinding
	if kind != ruleBinding {
		return tables
	}
	priority := math.Float64frombits(uint64(d.Int()))
	number := d.Below(len(tables) + 1)
	if number == len(tables) {
		t := &bind.RuleTable{Name: d.Text(), First: d.Int() != 0}
		for range d.Count() {
			t.When = append(t.When, d.Dim())
		}
		tables = append(tables, t)
	}
	b.Rule = &bind.Rule{Table: tables[number], Priority: priority}
	return tables
}

func (a *Area) loadColumn(d *point.Decoder) *column.Column {
	chunks := make([]*column.Chunk, d.Count())
	for i := range chunks {
		chunks[i] = a.loadChunk(d)
	}
	return column.Of(chunks)
}

func (a *Area) loadOrigins(d *point.Decoder) (o records.Origins) {
	for range d.Count() {
		origin := records.Origin{File: d.Text(), Sheet: d.Text(), Unit: d.Text()}
		o.Sources = append(o.Sources, records.Source{Origin: origin, First: int(d.Int()), Rows: int(d.Int())})
	}
	o.Shifts = a.loadColumn(d)
	return o
}

func (a *Area) loadTables(d *point.Decoder) {
	for range d.Count() {
		t := newTable(a, d.Dim())
		t.Count = d.Int()
		columns := make([]*column.Column, d.Count())
		for i := range columns {
			columns[i] = a.loadColumn(d)
		}
		if a.file.format > 1 {
			t.Origins = a.loadOrigins(d)
		}
		if t.Dim == nil || len(columns) < 2 {
			d.Fail(point.ErrMalformed)
			return
		}
		t.widths, t.keys, t.Fields = columns[0], columns[1], columns[2:]
		a.tables = append(a.tables, t)
	}
}

func (a *Area) loadChunk(d *point.Decoder) *column.Chunk {
	c := &column.Chunk{Rows: d.Below(column.ChunkRows + 1), Width: d.Below(9), Lo: d.Int(), Hi: d.Int()}
	c.Classes = make([]*point.Class, d.Count())
	for i := range c.Classes {
		if dim := d.Dim(); dim != nil {
			c.Classes[i] = dim.Class(point.Kind(d.Below(int(point.Quoted) + 1)))
		}
	}
	b := blobFrom(d)
	if b.id != 0 {
		a.blobs = append(a.blobs, b)
	}
	c.Fetch = func(c *column.Chunk) error { return a.fetch(c, b) }
	return c
}

// fetch checks a chunk's bytes, and points the chunk at them.
func (a *Area) fetch(c *column.Chunk, b blob) (err error) {
	var data []byte
	if b.id != 0 {
		if data, err = a.file.read(b); err != nil {
			return err
		}
	}
	size, tags := c.Rows*c.Width, 0
	if len(c.Classes) > 1 {
		tags = c.Rows
	}
	if len(data) < size+2*tags {
		return a.file.damaged(fmt.Sprintf("block %d is too short", b.id))
	}
	if c.Data = data[:size]; tags > 0 {
		c.Tags = column.Tags(data[size : size+2*tags])
	}
	if pool := data[size+2*tags:]; len(pool) > 0 {
		d := a.decoder(pool)
		d.Missing = func(name string, t point.Type, attrs point.Attrs) *point.Dim {
			if dim := a.set.nameless[strings.ToLower(name)]; dim != nil {
				return dim
			}
			return a.borrow(name, t, attrs)
		}
		if c.Pool = d.Points(); d.Err != nil {
			return fmt.Errorf("cannot read the area %s: %w", a.Name, d.Err)
		}
	}
	a.recode(c)
	return nil
}

// recode turns the file's numbers for names into this run's codes: by one addition where it can.
func (a *Area) recode(c *column.Chunk) {
	named := 0
	present := slices.DeleteFunc(slices.Clone(c.Classes), func(class *point.Class) bool { return class == nil })
	for _, class := range present {
		if class.Rep != point.RepName {
			continue
		}
		named++
		if by, ok := a.names[class.Dim.Dict].Shift(c.Lo, c.Hi); ok && len(present) == 1 {
			c.Lo, c.Hi = c.Lo+by, c.Hi+by
			return
		}
	}
	if named > 0 {
		r := c.Recoded(make([]int64, c.Rows), func(class *point.Class) func(int64) int64 { return a.names[class.Dim.Dict].Code })
		c.Width, c.Lo, c.Hi, c.Data = r.Width, r.Lo, r.Hi, r.Data
	}
}
