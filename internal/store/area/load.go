package area

import (
	"errors"
	"fmt"
	"slices"

	"github.com/v4lang/v4lang/internal/store/column"
	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/store/records"
)

func (a *Area) decoder(data []byte) *point.Decoder {
	return &point.Decoder{Space: a.set.space, Bytes: data, Missing: a.borrow}
}

// load reads the manifest. Records, names and most bindings are read when they are first needed.
func (a *Area) load() (err error) {
	defer catchDamage(&err)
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
		d.Fail(a.loadDict(d))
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
	if a.file.format == 1 {
		a.loadOldBindings(d)
	} else {
		a.loadGroups(d)
	}
	tables := a.decoder(d.Bytes)
	tables.Fail(d.Err)
	a.loadTables(tables)
	if _, damaged := errors.AsType[*DamageError](tables.Err); tables.Err != nil && !damaged {
		return fmt.Errorf("cannot open the area %s: %w", a.Name, tables.Err)
	}
	return tables.Err
}

// blockFrom reads a reference to a block.
func (a *Area) blockFrom(d *point.Decoder) block {
	if a.file.format == 1 {
		return block{number: d.Int(), sum: uint32(d.Int())}
	}
	return a.file.blocks[d.Below(len(a.file.blocks))]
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
		dim := d.Dim()
		created := d.Int()
		declared := d.Points()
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
		t.widths = columns[0]
		t.keys = columns[1]
		t.Fields = columns[2:]
		a.tables = append(a.tables, t)
	}
}
