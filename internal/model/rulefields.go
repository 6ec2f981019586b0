package model

import (
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/store/area"
	"github.com/v4lang/v4lang/internal/store/point"
)

// GiveRuleFields gives some records the fields name and nameRule, which ask the bindings of that name with the records' own points.
func (m *Model) GiveRuleFields(d *point.Dim, name string, pos point.Pos) {
	m.c.NId.Named(name)
	m.c.NId.Named(name + "Rule")
	m.c.Areas.Define(&area.Text{Kind: rulesText, Name: d.Name + "." + name, Parts: []string{d.Name, name}, Pos: pos})
}

// HasRuleFields reports whether GiveRuleFields has been called for the records and name.
func (m *Model) HasRuleFields(d *point.Dim, name string) bool {
	return m.c.Areas.Text(rulesText, d.Name+"."+name) != nil
}

func (m *Model) addRuleFields(k *Kind, name string) {
	for _, f := range []*Field{{Name: m.c.NId.Named(name)}, {Name: m.c.NId.Named(name + "Rule"), IsRule: true}} {
		if findField(k.own, f.Name.Name()) == nil {
			f.Owner, f.ruled = k.Dim, true
			k.own = append(k.own, f)
		}
	}
}

func (m *Model) bindRuleFields(k *Kind, t *area.Text) {
	question := m.RuleQuestion(k, m.c.NId.Named(t.Parts[1]))
	question.Pos = t.Pos
	winner := question.Copy()
	winner.Op = point.OpWinner
	give := func(name string, value *point.Expr) {
		if f := findField(k.own, name); f.ruled {
			m.bindField(k, f.Name, m.c.MakeExpr(value), t.Pos, true)
		}
	}
	give(t.Parts[1], question)
	give(t.Parts[1]+"Rule", winner)
}

// RuleQuestion returns the question that the field of a rule table asks: the name, with each of the record's fields
// that some binding of the name has a point on. For a field that fails, the dimension is hidden.
func (m *Model) RuleQuestion(k *Kind, name point.Point) *point.Expr {
	e := &point.Expr{Args: []point.Point{name}, Strict: true}
	var ids []int32
	for _, shape := range m.RuleShapes(name) {
		ids = append(ids, shape.Dims()...)
	}
	slices.Sort(ids)
	for _, id := range slices.Compact(ids) {
		d := m.c.DimByID(int(id))
		if term, ok := m.termOn(k, d); ok && !strings.EqualFold(d.Name, name.Name()) {
			e.Args = append(e.Args, point.WithFallback(term, d.Special(point.Undefined)))
			e.Bar++
		}
	}
	return e
}
