package area

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/store/bind"
	"github.com/v4lang/v4lang/internal/store/column"
	"github.com/v4lang/v4lang/internal/store/point"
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
	records := a.decoder(d.Bytes)
	records.Fail(d.Err)
	a.loadTables(records)
	if _, damaged := errors.AsType[*DamageError](records.Err); records.Err != nil && !damaged {
		return fmt.Errorf("cannot open the area %s: %w", a.Name, records.Err)
	}
	return records.Err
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
	for range d.Count() {
		b := &bind.Binding{Points: d.Points(), Value: d.Point(), Weight: int(d.Int())}
		b.Key, b.Pos = d.Below(len(b.Points)), d.Pos()
		for range d.Count() {
			b.Remove = append(b.Remove, d.Dim())
		}
		if d.Err != nil || a.Bindings == nil {
			d.Fail(point.ErrMalformed)
			return
		}
		a.Bindings.Add(b)
	}
}

func (a *Area) loadTables(d *point.Decoder) {
	for range d.Count() {
		t := newTable(a, d.Dim())
		t.Count = d.Int()
		columns := make([]*column.Column, d.Count())
		for i := range columns {
			chunks := make([]*column.Chunk, d.Count())
			for j := range chunks {
				chunks[j] = a.loadChunk(d)
			}
			columns[i] = column.Of(chunks)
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
