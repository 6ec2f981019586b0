package model

import (
	"fmt"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/area"
	"github.com/v4lang/v4lang/internal/store/bind"
	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/store/records"
)

// A Kind is what is known of the records of one dimension.
type Kind struct {
	Dim    *point.Dim
	Fields []*Field // its own in the order of their making, and then the inherited

	own     []*Field
	links   []*link
	reaches []*Field // the other records that its links lead to, each as a field without a name
	date    *dating  // nil if it has none

	axes     []*axis
	axesAsOf int // the number of dimensions when those were listed
}

// A Field is a name that the records of a Kind answer to.
type Field struct {
	Name   point.Point
	Owner  *point.Dim     // the records that store or define it; nil if it is ambiguous
	Stored *records.Field // if the owner stores it
	Leads  *point.Dim     // the records that it gives, if it is a link
	IsRule bool           // it is the place of the rule that wins

	path  []*link // that lead to the owner
	link  *link   // that it follows from there, if it is a link
	ruled bool    // a rule table gives it
	clash string  // why it is ambiguous
}

// Inherited reports whether the field comes through a link.
func (f *Field) Inherited() bool { return len(f.path) > 0 }

// Ruled reports whether a rule table gives the field.
func (f *Field) Ruled() bool { return f.ruled }

// Find returns the field with a name, in any case, or nil.
func (k *Kind) Find(name string) *Field { return findField(k.Fields, name) }

func findField(fields []*Field, name string) *Field {
	for _, f := range fields {
		if strings.EqualFold(f.Name.Name(), name) {
			return f
		}
	}
	return nil
}

// Names lists the names of the fields.
func (k *Kind) Names() (names []string) {
	for _, f := range k.Fields {
		names = append(names, f.Name.Name())
	}
	return names
}

// Kinds lists the kinds of record that have fields, oldest first.
func (m *Model) Kinds() []*Kind {
	m.update()
	return slices.DeleteFunc(slices.Clone(m.ordered), func(k *Kind) bool { return m.c.Lookup(k.Dim.Name) != k.Dim })
}

// KindOf returns what is known of the records of an AggRef dimension.
func (m *Model) KindOf(d *point.Dim) *Kind {
	m.update()
	return m.kind(d)
}

func (m *Model) kind(d *point.Dim) *Kind {
	if m.kinds[d] == nil {
		if m.kinds == nil {
			m.kinds = map[*point.Dim]*Kind{}
		}
		m.kinds[d] = &Kind{Dim: d}
		m.ordered = append(m.ordered, m.kinds[d])
	}
	return m.kinds[d]
}

// The kinds of text in which areas keep a link, and the fields of a rule table.
const (
	linkText  = "link"
	rulesText = "rule fields"
)

// A basis is all that the derived fields depend on.
type basis struct {
	shapes []*bind.Shape
	stamps []uint64
	texts  []*area.Text
}

func (m *Model) currentBasis() (b basis) {
	areas := m.c.Areas
	for _, shape := range areas.Index.Fields() {
		if shape.Derived() {
			continue
		}
		b.shapes = append(b.shapes, shape)
		if len(shape.Dims()) == 2 {
			b.stamps = append(b.stamps, shape.Stamp())
		}
	}
	if b.shapes == nil {
		return b
	}
	for _, t := range slices.Concat(areas.Texts(linkText), areas.Texts(rulesText)) {
		if areas.Text(t.Kind, t.Name) != t {
			continue
		}
		b.texts = append(b.texts, t)
		if t.Kind == rulesText {
			b.shapes = append(b.shapes, m.RuleShapes(m.c.NId.Named(t.Parts[1]))...)
		}
	}
	return b
}

// RuleShapes lists the shapes of the bindings with a name, apart from the fields of that name and its settings, such as [UV4:ColFormat Rate].
func (m *Model) RuleShapes(name point.Point) []*bind.Shape {
	return slices.DeleteFunc(slices.Clone(m.c.Areas.Index.Named(name)), func(s *bind.Shape) bool {
		return s.Derived() || s.Record() != nil && len(s.Dims()) == 2 || slices.Contains(s.Dims(), int32(m.c.UV4.ID))
	})
}

// derive makes the derived fields anew, if anything that they depend on has changed.
func (m *Model) derive() {
	b := m.currentBasis()
	if slices.Equal(b.shapes, m.basis.shapes) && slices.Equal(b.stamps, m.basis.stamps) && slices.Equal(b.texts, m.basis.texts) {
		return
	}
	m.basis = b
	m.derived.Drop()
	m.kinds = nil
	m.ordered = nil
	m.dateDims = nil
	m.forget()
	for _, shape := range b.shapes {
		m.addOwnField(shape)
	}
	known := m.links
	m.links = map[*area.Text]*link{}
	for _, t := range b.texts {
		if t.Kind == linkText {
			m.addLink(t, known[t])
		} else if d := m.c.Lookup(t.Parts[0]); d != nil {
			m.addRuleFields(m.kind(d), t.Parts[1])
		}
	}
	for _, k := range m.ordered {
		k.Fields, k.reaches = m.offered(k, nil)
		k.date = m.datingOf(k, nil)
	}
	for _, k := range m.ordered {
		m.bindLinks(k)
		m.bindDates(k)
	}
	for _, t := range b.texts {
		if d := m.c.Lookup(t.Parts[0]); t.Kind == rulesText && d != nil {
			m.bindRuleFields(m.kind(d), t)
		}
	}
}

func (m *Model) addOwnField(shape *bind.Shape) {
	if shape.Record() == nil {
		return
	}
	k := m.kind(shape.Record())
	code, _ := shape.Name()
	i := slices.IndexFunc(k.own, func(f *Field) bool { return f.Name.Int() == code })
	if i < 0 {
		i = len(k.own)
		k.own = append(k.own, &Field{Name: m.c.NId.Int(code), Owner: k.Dim})
	}
	if stated, _ := shape.Stated(); len(stated) == 1 && len(shape.Dims()) == 2 {
		k.own[i].Stored = records.Declared(stated[0].Points, stated[0].Value)
	}
}

// offered lists the fields of some records, and the records that they reach. Links back to those on the way add nothing.
func (m *Model) offered(k *Kind, onTheWay []*Kind) (fields, reaches []*Field) {
	var fieldOffers, reachOffers []*Field
	onTheWay = append(slices.Clip(onTheWay), k)
	for _, l := range k.links {
		far := m.kind(l.to)
		if slices.Contains(onTheWay, far) {
			continue
		}
		reachOffers = append(reachOffers, &Field{Owner: l.to, Leads: l.to, path: []*link{l}})
		farFields, farReaches := m.offered(far, onTheWay)
		for _, f := range farFields {
			if findField(k.own, f.Name.Name()) == nil && dateGrainOf(f.Name) < 0 {
				fieldOffers = append(fieldOffers, f.through(l))
			}
		}
		for _, f := range farReaches {
			reachOffers = append(reachOffers, f.through(l))
		}
	}
	fields = append(slices.Clip(k.own), settle(k, fieldOffers, func(f *Field) string { return f.Name.Name() })...)
	return fields, settle(k, reachOffers, func(f *Field) string { return f.Leads.Name })
}

func (f *Field) through(l *link) *Field {
	inherited := *f
	inherited.path = append([]*link{l}, f.path...)
	return &inherited
}

// settle keeps one offer of each name.
func settle(k *Kind, offers []*Field, nameOf func(*Field) string) (fields []*Field) {
	rivals := map[string][]*Field{}
	for _, f := range offers {
		rivals[nameOf(f)] = append(rivals[nameOf(f)], f)
	}
	for _, f := range offers {
		if same := rivals[nameOf(f)]; same[0] == f {
			fields = append(fields, choose(k, same, nameOf(f)))
		}
	}
	return fields
}

// choose picks among the offers of one name: the only one, or that of the link to its owner where the others only inherit it from there.
func choose(k *Kind, offers []*Field, name string) *Field {
	if len(offers) == 1 {
		return offers[0]
	}
	for _, f := range offers {
		differs := func(other *Field) bool { return other != f && (other.Owner != f.Owner || len(other.path) == 1) }
		if f.Owner != nil && len(f.path) == 1 && !slices.ContainsFunc(offers, differs) {
			return f
		}
	}
	var names []string
	for _, f := range offers {
		names = append(names, f.path[0].name)
	}
	clash := fmt.Sprintf("%s gets %s from more than one link: %s; say which, as in %[1]s.%[4]s.%[2]s, and to group or filter by that, make it a field: [%[1]s.. %[4]s%[2]s] %[1]s.%[4]s.%[2]s",
		k.Dim.Name, name, strings.Join(names, " and "), names[0])
	if !offers[0].Name.Valid() {
		clash = fmt.Sprintf("a point of %s could select the records of %s by more than one link: %s; filter by the key of the one that you mean, or hide the point with %[1]s~",
			name, k.Dim.Name, strings.Join(names, " and "))
	}
	return &Field{Name: offers[0].Name, Leads: offers[0].Leads, path: offers[0].path[:1], clash: clash}
}

// bindField makes a derived field.
func (m *Model) bindField(k *Kind, name, value point.Point, pos point.Pos, onlyNamed bool) {
	b, _ := bind.New([]point.Point{k.Dim.Special(point.All), name}, value, bind.Weight{}) // a name is a key, so it cannot fail
	b.Pos, b.OnlyNamed = pos, onlyNamed
	b.Strict = true
	m.derived.Add(b)
}

func (m *Model) bindLinks(k *Kind) {
	for _, f := range k.Fields {
		switch {
		case f.clash != "":
			m.bindField(k, f.Name, m.refusal(f.clash), f.path[0].pos, false)
		case f.Inherited():
			m.bindField(k, f.Name, m.farField(k, f.path[:1], f.Name), f.path[0].pos, false)
		case f.link != nil:
			m.bindField(k, f.Name, m.follow(k, []*link{f.link}), f.link.pos, false)
		}
	}
}

// follow returns the expression for the record that some links lead to.
func (m *Model) follow(k *Kind, path []*link) point.Point {
	p := k.Dim.Special(point.Current)
	for _, l := range path {
		p = m.native(l.name, l, p)
	}
	return p
}

// farField returns the expression for a field of the record that some links lead to. The near record is hidden, so the value is the far one's own.
func (m *Model) farField(k *Kind, path []*link, name point.Point) point.Point {
	if len(path) == 0 {
		return m.Field(k.Dim, name)
	}
	args := []point.Point{m.follow(k, path), name, k.Dim.Special(point.Undefined)}
	return m.c.MakeExpr(&point.Expr{Args: args, Bar: 1})
}

// A refusal is the point.Native of a field that cannot be asked for.
type refusal string

func (r refusal) Apply(p point.Point) (point.Point, error) { return p, eval.Faultf("%s", string(r)) }

func (m *Model) refusal(why string) point.Point { return m.native("", refusal(why), m.c.True) }
