package point

import (
	"fmt"
	"maps"
	"reflect"
	"slices"
	"unsafe"
)

// A Copier carries points from one space to a new one, which then shares nothing with it that either may change.
// Dimensions keep their IDs and names their codes, so the bits of an Inline point mean the same in both.
type Copier struct {
	From, To *Space
	// Err is the first thing that went wrong.
	Err error

	lost    func(what string) Point
	dicts   map[*Dict]*Dict
	symbols map[*Symbol]*Symbol
	cells   map[*Cell]*Cell
}

// A CopiedState is a State that holds definitions, and so goes with a copy of its space. Any other starts anew there.
type CopiedState interface{ CopyTo(c *Copier) }

// NewCopier gives a new space the dimensions, names and settings of another.
// lost gives what stands in for a value that cannot be copied, such as an array or an open file.
func NewCopier(from, to *Space, lost func(what string) Point) *Copier {
	c := &Copier{From: from, To: to, lost: lost, dicts: map[*Dict]*Dict{}, symbols: map[*Symbol]*Symbol{}, cells: map[*Cell]*Cell{}}
	for _, d := range from.dims[len(to.dims):] {
		to.add(d.Name, d.Type)
	}
	to.visible = make(map[string]*Dim, len(from.visible))
	for name, d := range from.visible {
		to.visible[name] = c.Dim(d)
	}
	to.Names = c.dict(from.Names)
	for _, d := range from.dims[1:] {
		c.Dim(d).Dict = c.dict(d.Dict)
	}
	for _, d := range from.dims[1:] {
		c.fillDim(c.Dim(d), d)
	}
	to.Masks = maps.Clone(from.Masks)
	to.Locale = from.Locale
	to.ExternalOpen = from.ExternalOpen
	to.Epsilon = from.Epsilon
	to.cells = from.cells
	for _, label := range from.Labels {
		label.Value = c.Point(label.Value)
		to.Labels = append(to.Labels, label)
	}
	for _, state := range from.states {
		if copied, ok := state.(CopiedState); ok {
			copied.CopyTo(c)
		}
	}
	return c
}

// dict returns a dictionary that shares d's tables, and grows in one of its own. So does d from now on.
func (c *Copier) dict(d *Dict) *Dict {
	if d == nil || c.dicts[d] != nil {
		return c.dicts[d]
	}
	d.pending.Need()
	growing := func() *Recoding { return &Recoding{table: NewNameTable(d.fold), base: d.Len()} }
	if d.parts[len(d.parts)-1].table.Len() > 0 {
		d.parts = append(d.parts, growing())
	}
	shared := slices.Clone(d.parts[:len(d.parts)-1])
	copied := &Dict{fold: d.fold, parts: append(shared, growing())}
	if d.freezer != nil {
		copied.freezer = c.To.Names.freezer
	}
	c.dicts[d] = copied
	return copied
}

func (c *Copier) fillDim(to, from *Dim) {
	to.Attrs = c.Attrs(from.Attrs)
	to.Hidden = from.Hidden
	to.Created = from.Created
	to.named = from.named
	for _, p := range from.declared {
		to.Declare(c.Point(p))
	}
}

// Dim returns the new space's dimension, or nil for nil.
func (c *Copier) Dim(d *Dim) *Dim {
	if d == nil {
		return nil
	}
	return c.To.dims[d.ID]
}

// Dims is Dim for each of a series.
func (c *Copier) Dims(dims []*Dim) (copied []*Dim) {
	for _, d := range dims {
		copied = append(copied, c.Dim(d))
	}
	return copied
}

// Class returns the new space's class, or nil for nil.
func (c *Copier) Class(class *Class) *Class {
	if class == nil {
		return nil
	}
	return c.To.Class(class.ID)
}

// Key returns the key that a point's copy has.
func (c *Copier) Key(k Key) Key {
	k.class = c.Class(k.class)
	return k
}

// Attrs copies a dimension's attributes.
func (c *Copier) Attrs(a Attrs) Attrs {
	a.Entries, a.IsA = c.Dim(a.Entries), c.Dim(a.IsA)
	a.ADPoint = c.Point(a.ADPoint)
	return a
}

// Points is Point for each of a series.
func (c *Copier) Points(points []Point) []Point {
	copied := slices.Clone(points)
	for i, p := range copied {
		copied[i] = c.Point(p)
	}
	return copied
}

// Point copies a point. Texts are shared.
func (c *Copier) Point(p Point) Point {
	q := Point{class: c.Class(p.class), bits: p.bits, ptr: p.ptr}
	switch {
	case p.ptr == nil || p.Rep() == RepText:
		if p.Rep() == RepName && p.bits >= q.Dim().Dict.Len() { // it was made while a list was computed for the copy
			return q.Dim().Named(p.Name())
		}
	case p.Kind() == Compound:
		spans := slices.Clone(p.Spans())
		c.copySpans(spans)
		q.ptr = unsafe.Pointer(unsafe.SliceData(spans))
	case p.Inner().Valid():
		q.ptr = unsafe.Pointer(new(c.Point(p.Inner())))
	case p.Rep() == RepList:
		return c.list(p)
	case p.Rep() == RepTag:
		tag := *p.anyTag()
		tag.Value = c.Point(tag.Value)
		q.ptr = unsafe.Pointer(&tag)
	case p.Rep() == RepExpr:
		q.ptr = unsafe.Pointer(c.expr(p.Expr()))
	default:
		o := c.object(p.Object())
		if o == nil {
			return c.lost(p.Brief())
		}
		q.ptr = unsafe.Pointer(&o)
	}
	return q
}

func (c *Copier) copySpans(spans []Span) {
	for i := range spans {
		spans[i].Lo, spans[i].Hi = c.Point(spans[i].Lo), c.Point(spans[i].Hi)
	}
}

func (c *Copier) list(p Point) Point {
	l := p.List()
	copied := &List{label: c.Dim(l.label)}
	if runs, ok := l.seq.(*Runs); ok {
		own := *runs
		own.Spans = slices.Clone(runs.Spans)
		c.copySpans(own.Spans)
		copied.seq = &own
	} else if l.IsLazy() {
		return c.lost("a lazy list")
	} else {
		points, err := l.Points()
		c.Fail(err)
		copied.items = c.Points(points)
	}
	return c.Dim(p.Dim()).List(copied)
}

func (c *Copier) expr(e *Expr) *Expr {
	copied := *e
	copied.Code = nil
	copied.Args = c.Points(e.Args)
	copied.Fallback = c.Point(e.Fallback)
	if e.Symbol == nil {
		return &copied
	}
	if copied.Symbol = c.symbols[e.Symbol]; copied.Symbol == nil {
		copied.Symbol = &Symbol{Name: e.Symbol.Name}
		c.symbols[e.Symbol] = copied.Symbol
		copied.Symbol.Value = c.Point(e.Symbol.Value)
	}
	return &copied
}

// object returns nil for what belongs to its run.
func (c *Copier) object(o Object) Object {
	switch o := o.(type) {
	case *Cell:
		if c.cells[o] == nil {
			c.cells[o] = &Cell{Number: o.Number}
			c.cells[o].Value = c.Point(o.Value)
		}
		return c.cells[o]
	case Rate:
		o.Head, o.Tail = c.Point(o.Head), c.Point(o.Tail)
		return o
	case Storable:
		if reflect.TypeOf(o).Kind() != reflect.Pointer { // a plain value, which nothing changes
			return o
		}
	}
	return nil
}

// Fail records an error, unless there is one already.
func (c *Copier) Fail(err error) {
	if c.Err == nil && err != nil {
		c.Err = fmt.Errorf("cannot copy the model: %w", err)
	}
}

// CopyTo implements CopiedState.
func (all *UnitTables) CopyTo(c *Copier) {
	copied := State[UnitTables](c.To)
	copied.started, copied.asked = all.started, maps.Clone(all.asked)
	for _, table := range all.Tables {
		own := *table
		own.Type = c.Point(table.Type)
		own.Units = nil
		for _, unit := range table.Units {
			ownUnit := new(*unit)
			own.Units = append(own.Units, ownUnit)
			if unit == table.Acceptor {
				own.Acceptor = ownUnit
			}
			if unit == table.Displayer {
				own.Displayer = ownUnit
			}
		}
		copied.Tables = append(copied.Tables, &own)
	}
}
