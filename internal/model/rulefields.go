package model

import (
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/store/area"
	"github.com/v4lang/v4lang/internal/store/bind"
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
	dims, terms := m.RuleTerms(k, name)
	for i, d := range dims {
		if d != k.Dim {
			e.Args = append(e.Args, point.WithFallback(terms[i], d.Special(point.Undefined)))
			e.Bar++
		}
	}
	return e
}

// RuleTerms lists the dimensions on which a record gives the bindings of a name their points, and the term for each.
func (m *Model) RuleTerms(k *Kind, name point.Point) (dims []*point.Dim, terms []point.Point) {
	var ids []int32
	for _, shape := range m.RuleShapes(name) {
		ids = append(ids, shape.Dims()...)
	}
	slices.Sort(ids)
	for _, id := range slices.Compact(ids) {
		d := m.c.DimByID(int(id))
		term, ok := m.termOn(k, d)
		if d == k.Dim {
			term, ok = d.Special(point.Current), true
		}
		if ok && !strings.EqualFold(d.Name, name.Name()) {
			dims, terms = append(dims, d), append(terms, term)
		}
	}
	return dims, terms
}

// NoRule is what the term of WinnerTerm gives for a record that no rule fits.
const NoRule = "(no rule)"

// WinnerTerm returns the term for the place of the rule that wins a record. It never fails, but gives NoRule or eval.Tie.
func (m *Model) WinnerTerm(k *Kind, name point.Point) point.Point {
	e := m.RuleQuestion(k, name)
	e.Op, e.Optional = point.OpWinner, true
	e.Fallback = m.c.Alpha.Text(NoRule)
	return m.c.MakeExpr(e)
}

// Conditions describes a binding's points other than its name: as the file has them, for a row of a rule table.
func Conditions(b *bind.Binding) string {
	var texts []string
	if b.Rule != nil && b.Pos.Line != nil && b.Pos.Line.Text != "" {
		texts = append(texts, b.Pos.Line.Text)
	}
	for _, p := range b.Points {
		if p.Dim() != p.Dim().Space.NId && (b.Rule == nil || slices.Contains(b.Rule.Table.When, p.Dim())) {
			texts = append(texts, p.Brief())
		}
	}
	if texts == nil {
		return "(any)"
	}
	return strings.Join(texts, ", ")
}
