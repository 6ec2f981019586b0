package model

import (
	"fmt"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/engine/vector"
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/bind"
	"github.com/v4lang/v4lang/internal/store/point"
)

// An axis is a dimension whose point in the context selects among the records of a Kind.
// The five date axes and Period's days select together, as one axis whose values are the numbers of days.
type axis struct {
	dim  *point.Dim
	term point.Point // gives a record's value, on dim

	dates     []*point.Dim // set for the date axis
	isTest    bool         // the term is a test of Show's Where, which must not fail
	computed  bool
	via       *link // set if the value is that of the same axis of the linked record
	hierarchy *link
}

// dimOf returns the dimension on which a field is an axis, or nil if that has not been declared.
func (m *Model) dimOf(f *Field) *point.Dim {
	d := m.c.Lookup(f.Name.Name())
	if f.Stored != nil && f.Stored.Dim != d && !m.IsDateAxis(d) && strings.HasSuffix(strings.ToLower(f.Stored.Dim.Name), strings.ToLower(f.Owner.Name+f.Name.Name())) {
		return f.Stored.Dim // Load made it, as the field's own name was taken
	}
	if d != nil && d.Builtin && !m.IsDateAxis(d) {
		return nil
	}
	return d
}

// DimOf returns the dimension on which a field is an axis, and declares it if need be.
func (m *Model) DimOf(f *Field) (*point.Dim, error) {
	if d := m.dimOf(f); d != nil {
		return d, nil
	}
	d, err := m.DeclareAxis(f.Name.Name())
	if d == nil && err == nil {
		err = fmt.Errorf("the field %s cannot be an axis, as that is the name of a built-in dimension; give it another name", f.Name.Name())
	}
	return d, err
}

// axisOn returns the axis that a field or link gives some records on d, or nil. It leaves their date aside.
func (m *Model) axisOn(k *Kind, d *point.Dim) *axis {
	if d == k.Dim {
		return nil
	}
	if i := slices.IndexFunc(k.reaches, func(f *Field) bool { return f.Leads == d }); i >= 0 {
		f := k.reaches[i]
		a := &axis{dim: d, term: m.follow(k, f.path)}
		if f.clash != "" {
			a.term = m.refusal(f.clash)
		} else if len(f.path) > 1 {
			a.via = f.path[0]
		}
		return a
	}
	i := slices.IndexFunc(k.Fields, func(f *Field) bool { return m.dimOf(f) == d })
	if i < 0 {
		return nil
	}
	return m.fieldAxis(k, k.Fields[i], d)
}

func (m *Model) fieldAxis(k *Kind, f *Field, d *point.Dim) *axis {
	a := &axis{dim: d, term: m.native(d.Name, conversion{d}, m.Field(k.Dim, f.Name)), computed: f.Stored == nil}
	if f.Inherited() && f.clash == "" && !m.hasExceptions(k, f) {
		a.via = f.path[0]
	}
	return a
}

// hasExceptions reports whether a binding such as [Sale:7 Region] may answer for an inherited field.
func (m *Model) hasExceptions(k *Kind, f *Field) bool {
	return slices.ContainsFunc(m.c.Areas.Index.Named(f.Name), func(s *bind.Shape) bool {
		return !s.Derived() && slices.Contains(s.Dims(), int32(k.Dim.ID))
	})
}

// termOn returns the expression for a record's point on d, and reports whether d is an axis of the records.
func (m *Model) termOn(k *Kind, d *point.Dim) (point.Point, bool) {
	if a := m.axisOn(k, d); a != nil {
		return a.term, true
	}
	if i := slices.Index(m.dateAxes(), d); i >= 0 && k.date != nil && i >= k.date.finest {
		return m.Field(k.Dim, m.c.NId.Named(d.Name)), true
	}
	return point.Point{}, false
}

// TermOn is termOn for other packages.
func (m *Model) TermOn(k *Kind, d *point.Dim) (point.Point, bool) { return m.termOn(k, d) }

// DateDim returns the finest date axis that some records have, or nil. It fails if they have several dates to choose from.
func (m *Model) DateDim(k *Kind) (*point.Dim, error) {
	if k.date == nil {
		return nil, nil
	} else if k.date.clash != "" {
		return nil, eval.Faultf("%s", k.date.clash)
	}
	return m.dateAxes()[k.date.finest], nil
}

// axesOf lists all the axes of some records.
func (m *Model) axesOf(k *Kind) []*axis {
	if k.axesAsOf != m.c.NumDims() {
		m.listAxes(k)
	}
	if len(m.extras) == 0 {
		return k.axes
	}
	axes := slices.Clip(k.axes)
	for _, extra := range m.extras {
		if a := extra.axisOf(m, k); a != nil {
			axes = append(axes, a)
		}
	}
	return axes
}

func (m *Model) listAxes(k *Kind) {
	old := k.axes
	k.axes, k.axesAsOf = nil, m.c.NumDims()
	add := func(a *axis) {
		onDim := func(other *axis) bool { return other.dim == a.dim }
		if slices.ContainsFunc(k.axes, onDim) {
			return
		}
		if i := slices.IndexFunc(old, onDim); i >= 0 {
			a = old[i] // passes know it
		}
		a.hierarchy = m.hierarchyLink(a.dim)
		k.axes = append(k.axes, a)
	}
	if k.date != nil {
		add(m.dateAxis(k))
	}
	for _, f := range k.reaches {
		add(m.axisOn(k, f.Leads))
	}
	for _, f := range k.Fields {
		isDate := k.date != nil && f == k.date.Field && dateGrainOf(f.Name) >= 0
		if d := m.dimOf(f); d != nil && d != k.Dim && !isDate {
			add(m.fieldAxis(k, f, d))
		}
	}
}

func (m *Model) dateAxis(k *Kind) *axis {
	a := &axis{dim: m.period, term: m.dayTerm(k), dates: []*point.Dim{m.period}, computed: k.date.Stored == nil}
	for i, d := range m.dateAxes() {
		// A coarser one of the five that the records define themselves, such as a fiscal year, is an axis of its own.
		if i <= k.date.finest || findField(k.own, d.Name) == nil {
			a.dates = append(a.dates, d)
		}
	}
	if k.date.Inherited() && k.date.clash == "" {
		a.via = k.date.path[0]
	}
	return a
}

// axisFor returns the axis that d's points select by, or nil.
func (m *Model) axisFor(k *Kind, d *point.Dim) *axis {
	for _, a := range m.axesOf(k) {
		if a.dim == d || slices.Contains(a.dates, d) {
			return a
		}
	}
	return nil
}

// HasAxis reports whether d's points select among some records.
func (m *Model) HasAxis(k *Kind, d *point.Dim) bool { return m.axisFor(k, d) != nil }

// hiddenFor lists the dimensions whose points are hidden while the records' fields are evaluated.
func (m *Model) hiddenFor(k *Kind) []*point.Dim {
	dims := []*point.Dim{k.Dim}
	for _, a := range m.axesOf(k) {
		dims = append(append(dims, a.dim), a.dates...)
	}
	return dims
}

// An extraAxis is a field without a name, which lasts for one Show, Why or Audit.
type extraAxis struct {
	dim    *point.Dim
	owner  *point.Dim
	term   point.Point
	isTest bool
	axes   map[*Kind]*axis
}

// AddAxis makes a term an unnamed field of some records, and so of those that link to them, until remove is called.
// It returns the dimension of the field: of logicals for a test, and otherwise of text.
func (m *Model) AddAxis(owner *point.Dim, term point.Point, isTest bool) (d *point.Dim, remove func()) {
	t := point.Alpha
	if isTest {
		t = point.Logical
	}
	if i := slices.IndexFunc(m.spare, func(d *point.Dim) bool { return d.Type == t }); i >= 0 {
		d = m.spare[i]
		m.spare = slices.Delete(m.spare, i, i+1)
	} else {
		d = m.namelessDim(fmt.Sprintf("(field %d)", m.c.NumDims()), t)
	}
	extra := &extraAxis{dim: d, owner: owner, term: term, isTest: isTest, axes: map[*Kind]*axis{}}
	m.extras = append(m.extras, extra)
	m.c.Unsettle()
	return d, func() {
		m.extras = slices.DeleteFunc(m.extras, func(other *extraAxis) bool { return other == extra })
		m.spare = append(m.spare, d)
		m.c.Unsettle()
	}
}

func (x *extraAxis) axisOf(m *Model, k *Kind) *axis {
	if a, known := x.axes[k]; known {
		return a
	}
	var a *axis
	value := m.native("", eval.AsField{Records: x.owner}, x.term)
	if !x.isTest {
		value = m.native("", conversion{x.dim}, value)
	}
	if k.Dim == x.owner {
		a = &axis{dim: x.dim, term: value, isTest: x.isTest, computed: true}
	} else if i := slices.IndexFunc(k.reaches, func(f *Field) bool { return f.Leads == x.owner }); i >= 0 {
		f := k.reaches[i]
		a = &axis{dim: x.dim, isTest: x.isTest, computed: true, via: f.path[0]}
		a.term = m.forLinked(k, f.path, value, x.isTest)
		if f.clash != "" {
			a.term, a.via = m.refusal(fmt.Sprintf("the test is of %s, and %s", x.owner.Name, f.clash)), nil
		}
	}
	x.axes[k] = a
	return a
}

// forLinked returns the expression that evaluates value for the record that some links lead to. Where they lead to none, a test is false.
func (m *Model) forLinked(k *Kind, path []*link, value point.Point, isTest bool) point.Point {
	c := m.c
	tag := func(name string, value point.Point) point.Point {
		return c.MakeTag(point.Tag{Name: name, Value: value})
	}
	linked := c.MakeCall("Do", tag("Context", c.MakeList(m.follow(k, path), k.Dim.Special(point.Undefined))), value)
	if !isTest {
		return linked
	}
	return c.MakeCall("If", c.MakeCall("DefQ", m.follow(k, path)), tag("Then", linked), tag("Else", c.False))
}

// A conversion is the point.Native that puts a field's value on the dimension of its axis, as D:= does. It must lose nothing.
type conversion struct{ dim *point.Dim }

// Keeps implements vector.Keeper.
func (f conversion) Keeps(class *point.Class) bool {
	return class.Dim == f.dim && class.Kind == point.Single
}

func (f conversion) Apply(p point.Point) (point.Point, error) {
	d := f.dim
	if f.Keeps(p.Class()) {
		return p, nil
	}
	value := p.Content()
	if value.IsNone() || value.Kind() == point.None {
		return p, eval.Failf("the field %s has no value", d.Name)
	}
	if value.IsName() && !d.Type.IsName() || d.Type.IsName() && !value.IsName() && !value.IsText() {
		value = d.Space.Alpha.Text(value.Bare())
	}
	converted, err := d.Convert(value)
	if err != nil || !converted.IsSingle() {
		return p, eval.Faultf("the field %s gives %s, which cannot be put on its dimension, of type %s", d.Name, p, d.Type)
	}
	if value.Type().IsNumber() && d.Type.IsNumber() && !bind.SameValue(value, converted) {
		return p, eval.Faultf("the field %s gives %s, which would lose its fraction on that dimension, of type %s; declare %[1]s as Real, or round the field",
			d.Name, p, d.Type)
	}
	return converted, nil
}

// Kernel implements vector.Vectored, for numbers, which may all differ.
func (f conversion) Kernel(class *point.Class) (*vector.Kernel, error) {
	kernel := &vector.Kernel{Result: f.dim.Class(point.Single)}
	switch {
	case class.Kind != point.Single:
		return nil, nil
	case class.Type == f.dim.Type && (class.Type == point.Integer || class.Type == point.Real):
		kernel.Run = func(in, out *[vector.Batch]int64, _ []uint16) bool {
			*out = *in
			return false
		}
		return kernel, nil
	}
	return nil, nil
}

// DeclareAxis declares the dimension of a computed field, at its first use as an axis. It returns nil if no records have such a field.
func (m *Model) DeclareAxis(name string) (*point.Dim, error) {
	m.update()
	if m.c.Lookup(name) != nil {
		return nil, nil
	}
	for _, k := range m.Kinds() {
		f := findField(k.own, name)
		if f == nil {
			continue
		}
		sample, err := m.Sample(k, f)
		if err != nil {
			return nil, err
		}
		if sample.Is(point.AggRef) {
			return nil, eval.Faultf("%s.%s gives whole records of %s; to group or filter by them, make a field of their key or name, as in [%[1]s.. %[2]sKey] %[1]s.%[2]s.%[4]s",
				k.Dim.Name, f.Name.Name(), sample.Dim().Name, m.keyName(sample.Dim()))
		}
		defer m.c.Unsettle()
		d, err := m.c.Areas.Declare(f.Name.Name(), axisType(sample), axisAttrs(sample))
		if err == nil && f.IsRule {
			m.internPlaces(d, f)
		}
		return d, err
	}
	return nil, nil
}

// internPlaces makes the places of a name's rules known beforehand, as a sweep that creates names runs on one core.
func (m *Model) internPlaces(d *point.Dim, f *Field) {
	name := f.Name.Name()
	for _, shape := range m.RuleShapes(m.c.NId.Named(name[:len(name)-len("Rule")])) {
		stated, _ := shape.Stated()
		for _, b := range stated {
			d.Named(b.Place())
		}
	}
}

func axisType(sample point.Point) point.Type {
	switch t := sample.Type(); {
	case !sample.Valid() || sample.IsText() || sample.IsName():
		return point.Dictionary
	case t.IsNumber() && t != point.Logical:
		return point.Real
	default:
		return t
	}
}

func axisAttrs(sample point.Point) (attrs point.Attrs) {
	t := axisType(sample)
	attrs.Flags = point.Multiple
	if t.Ordered() {
		attrs.Flags |= point.Range
	}
	// Names keep to the dictionary that they are in. Any other text keeps its spelling.
	if t == point.Dictionary && (!sample.IsName() || !sample.Dim().Dict.Folds()) {
		attrs.Flags |= point.CaseSensitive
	}
	return attrs
}

// Sample returns the first value that a field has, or the zero Point if it fails for every record.
func (m *Model) Sample(k *Kind, f *Field) (sample point.Point, err error) {
	if f.IsRule {
		return m.c.Alpha.Text(""), nil
	}
	if m.isSpread(k.Dim) {
		return m.sampleOfSpread(k, f)
	}
	list, err := m.c.Areas.Records(k.Dim).Scan()
	if err != nil {
		return sample, err
	}
	return m.firstValue(k, f, list)
}

func (m *Model) firstValue(k *Kind, f *Field, list *point.List) (sample point.Point, err error) {
	term := m.Field(k.Dim, f.Name)
	err = m.apart(m.hiddenFor(k), func() error {
		return m.c.Each(list, func(record point.Point) error {
			m.c.Set(record)
			p, ok, err := m.c.TryEval(term)
			if !ok || p.IsNone() {
				return err
			}
			sample = p.Content()
			return point.ErrStop
		})
	})
	return sample, err
}
