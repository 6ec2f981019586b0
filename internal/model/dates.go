package model

import (
	"fmt"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/engine/vector"
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lib/calendar"
	"github.com/v4lang/v4lang/internal/store/point"
)

// dateNames are those of the five date axes, finest first.
var dateNames = []string{"UDate", "UWeek", "UMonth", "UQuarter", "UYear"}

// dateGrains has the grain of each. A week is no whole part of a month, so it is worked with as its days.
var dateGrains = []grain{byDay, byDay, byMonth, byQuarter, byYear}

// dateGrainOf returns the place of a name among dateNames, or -1.
func dateGrainOf(name point.Point) int {
	return slices.IndexFunc(dateNames, func(own string) bool { return strings.EqualFold(own, name.Name()) })
}

func (m *Model) dateAxes() []*point.Dim {
	c := m.c
	return []*point.Dim{c.UDate, c.UWeek, c.UMonth, c.UQuarter, c.UYear}
}

// IsDateAxis reports whether d is one of the five.
func (m *Model) IsDateAxis(d *point.Dim) bool { return slices.Contains(m.dateAxes(), d) }

// DateDims lists the dimensions whose points are date points.
func (m *Model) DateDims() []*point.Dim {
	m.update()
	return slices.Concat(m.dateAxes(), m.dateDims, []*point.Dim{m.period})
}

// A dating says where some records have their date.
type dating struct {
	*Field     // a field of theirs, or of the records that its path leads to
	finest int // the finest of the five that the date can give
}

// datingOf finds the date of some records, or returns nil if they have none.
func (m *Model) datingOf(k *Kind, onTheWay []*Kind) *dating {
	for i, name := range dateNames {
		if f := findField(k.own, name); f != nil {
			return &dating{f, i}
		}
	}
	var found []*dating
	var choices []string
	for _, f := range k.own {
		if f.Stored == nil {
			continue
		}
		if finest := finestOf(f.Stored.Dim.Type); finest >= 0 {
			found = append(found, &dating{f, finest})
			choices = append(choices, k.Dim.Name+"."+f.Name.Name())
		}
	}
	if found == nil {
		found, choices = m.linkedDates(k, append(slices.Clip(onTheWay), k))
	}
	switch len(found) {
	case 0:
		return nil
	case 1:
		return found[0]
	}
	return &dating{Field: &Field{clash: fmt.Sprintf("%s has more than one date to go by: %s; say which, as in [%[1]s.. UDate] %[3]s",
		k.Dim.Name, strings.Join(choices, " and "), choices[0])}}
}

func (m *Model) linkedDates(k *Kind, onTheWay []*Kind) (found []*dating, choices []string) {
	var fields []*Field
	for _, l := range k.links {
		far := m.kind(l.to)
		if slices.Contains(onTheWay, far) {
			continue
		}
		if date := m.datingOf(far, onTheWay); date != nil {
			found = append(found, &dating{date.through(l), date.finest})
			fields = append(fields, found[len(found)-1].Field)
			choices = append(choices, k.Dim.Name+"."+l.name+".UDate")
		}
	}
	if len(found) > 1 {
		if i := slices.Index(fields, choose(k, fields, "")); i >= 0 {
			return found[i : i+1], nil
		}
	}
	return found, choices
}

func finestOf(t point.Type) int {
	if t == point.DateTime || t == point.Calendar {
		return 0
	}
	return slices.Index([]point.Type{point.UDate, point.UWeek, point.UMonth, point.UQuarter, point.UYear}, t)
}

// dayTerm returns the expression for the number of the first day of a record's date.
func (m *Model) dayTerm(k *Kind) point.Point {
	if k.date.clash != "" {
		return m.refusal(k.date.clash)
	}
	date := m.farField(k, k.date.path, k.date.Name)
	return m.startOf(dateGrains[k.date.finest], m.native("Day", dayOf{m.dateAxes()[k.date.finest]}, date))
}

func (m *Model) startOf(g grain, day point.Point) point.Point {
	if g == byDay {
		return day
	}
	return m.native("Start", g, day)
}

func (m *Model) bindDates(k *Kind) {
	if k.date == nil {
		return
	}
	if d := m.dateSource(k); d != nil && !slices.Contains(m.dateDims, d) && !d.Builtin {
		m.dateDims = append(m.dateDims, d)
	}
	for _, d := range m.dateAxes()[k.date.finest:] {
		if findField(k.own, d.Name) == nil {
			m.bindField(k, m.c.NId.Named(d.Name), m.native(d.Name, dateOn{d}, m.dayTerm(k)), point.Pos{}, true)
		}
	}
}

// dateSource returns the dimension of the field that gives some records their date, as Shipped does in [Sale.. UDate] Sale.Shipped.
func (m *Model) dateSource(k *Kind) *point.Dim {
	f := k.date.Field
	if f.clash != "" {
		return nil
	}
	if f.Stored == nil {
		for _, shape := range m.c.Areas.Index.Named(f.Name) {
			if stated, _ := shape.Stated(); shape.Record() == f.Owner && len(stated) == 1 {
				f, _ = m.FieldNamedBy(stated[0].Value)
				break
			}
		}
	}
	if f == nil || f.Stored == nil || !f.Stored.Dim.Type.IsDate() {
		return nil
	}
	return f.Stored.Dim
}

// FieldNamedBy returns the field that an expression such as Sale.Qty or Sale.Customer.Limit is, as a field of its first records, or nil.
func (m *Model) FieldNamedBy(p point.Point) (*Field, *Kind) {
	e := p.Expr()
	if !p.IsOp(point.OpIsct) || len(e.Args) != 2 || e.Bar > 0 || e.Fallback.Valid() || e.Args[1].Dim() != m.c.NId || !e.Args[1].IsSingle() {
		return nil, nil
	}
	m.c.Areas.Index.Update()
	if owner := e.Args[0]; owner.Kind() == point.Current && owner.Type() == point.AggRef {
		k := m.kind(owner.Dim())
		return k.Find(e.Args[1].Name()), k
	}
	step, k := m.FieldNamedBy(e.Args[0])
	if step == nil || step.link == nil {
		return nil, k
	}
	f := m.kind(step.Leads).Find(e.Args[1].Name())
	if f == nil {
		return nil, k
	}
	far := *f
	far.path = slices.Concat(step.path, []*link{step.link}, f.path)
	return &far, k
}

// dayOf is the point.Native that gives the number of a date's first day. What is no date is first read on a date axis.
type dayOf struct{ axis *point.Dim }

func (f dayOf) Apply(p point.Point) (_ point.Point, err error) {
	if !p.Type().IsDate() {
		if p, err = (conversion{f.axis}).Apply(p); err != nil {
			return p, err
		}
	}
	date, ok := p.Date()
	if !ok || date.IsNone() {
		return p, eval.Failf("%s is no date", p)
	}
	return f.axis.Space.Int.Int(int64(date.Civil().Day)), nil
}

// Kernel implements vector.Vectored.
func (f dayOf) Kernel(class *point.Class) (*vector.Kernel, error) {
	if class.Kind != point.Single || class.Type != point.UDate && class.Type != point.DateTime {
		return nil, nil
	}
	isTime := class.Type == point.DateTime
	run := func(in, out *[vector.Batch]int64, rows []uint16) (gaps bool) {
		for _, row := range rows {
			n := in[row%vector.Batch]
			day := n + int64(calendar.UDateZero)
			if isTime {
				day = calendar.FloorDiv(n, calendar.SecondsPerDay) + int64(calendar.UDTEpoch)
			}
			if n == 0 {
				day, gaps = vector.NoValue, true
			}
			out[row%vector.Batch] = day
		}
		return gaps
	}
	return &vector.Kernel{Result: f.axis.Space.Int.Class(point.Single), Run: run}, nil
}

// dateOn is the point.Native that gives the point of a date dimension in which a numbered day falls.
type dateOn struct{ dim *point.Dim }

func (f dateOn) Apply(day point.Point) (point.Point, error) {
	return pointAt(f.dim, calendar.Day(day.Int()))
}

// Kernel implements vector.Vectored.
func (f dateOn) Kernel(*point.Class) (*vector.Kernel, error) {
	if f.dim.Type != point.UDate {
		return nil, nil
	}
	run := func(in, out *[vector.Batch]int64, rows []uint16) (gaps bool) {
		for _, row := range rows {
			n := in[row%vector.Batch] - int64(calendar.UDateZero)
			if n < 1 {
				n, gaps = vector.HasError, true
			}
			out[row%vector.Batch] = n
		}
		return gaps
	}
	return &vector.Kernel{Result: f.dim.Class(point.Single), Run: run}, nil
}
