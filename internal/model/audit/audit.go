// Package audit is the Audit command: what each rule of a field has won and lost, and what is wrong with the rules.
//
//	audit.go     the counts, and their table
//	findings.go  the rules that are never used or can never win, the pairs that could tie, and unknown values
//	box.go       conditions as boxes of whole numbers
//	index.go     finding the rules whose boxes meet a box
package audit

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/model"
	"github.com/v4lang/v4lang/internal/model/show"
	"github.com/v4lang/v4lang/internal/store/bind"
	"github.com/v4lang/v4lang/internal/store/point"
)

// A Rule is a binding of the audited name, and how it has fared.
type Rule struct {
	*bind.Binding
	Won, Lost int64 // Lost counts the records that it fitted and did not win, ties too

	number int // its place among the rules
	box    box
}

// A Result is an audit.
type Result struct {
	Rules        []*Rule
	NoRule, Tied int64 // counts of records
	Findings

	c     *eval.Ctx
	m     *model.Model
	kind  *model.Kind
	name  point.Point
	dims  []*point.Dim // on which the records give points
	slots bind.Context
}

// Compute audits the rules of a name over the records that agree with the context.
func Compute(c *eval.Ctx, records *point.Dim, name point.Point) (*Result, error) {
	m := model.Of(c)
	r := &Result{c: c, m: m, kind: m.KindOf(records), name: name}
	shapes := m.RuleShapes(name)
	for _, shape := range shapes {
		for _, b := range shape.Bindings() {
			r.Rules = append(r.Rules, &Rule{Binding: b})
		}
	}
	slices.SortFunc(r.Rules, func(a, b *Rule) int { return bind.ByMaking(a.Binding, b.Binding) })
	for i, rule := range r.Rules {
		rule.number = i
	}
	if err := r.count(shapes); err != nil {
		return nil, err
	}
	return r, r.find()
}

// count matches each combination of the records' fields once.
func (r *Result) count(shapes []*bind.Shape) error {
	c := r.c
	dims, terms := r.m.RuleTerms(r.kind, r.name)
	r.dims = dims
	groups, err := r.m.Group(r.kind, terms)
	if err != nil {
		return err
	}
	err = r.m.Hidden(r.kind, func() error {
		c.Set(r.name)
		r.slots = slices.Clone(c.Slots())
		return nil
	})
	ruleOf := make(map[*bind.Binding]*Rule, len(r.Rules))
	for _, rule := range r.Rules {
		ruleOf[rule.Binding] = rule
	}
	slots := slices.Clone(r.slots)
	var matches []*bind.Binding
	for id := 0; id < groups.Len() && err == nil; id++ {
		for i, d := range dims {
			slots[d.ID].Point = groups.At(i, id)
		}
		matches = matches[:0]
		for _, shape := range shapes {
			matches = shape.AppendMatches(matches, slots)
		}
		r.credit(ruleOf, matches, slots, groups.Count(id))
		err = c.Step(id)
	}
	return err
}

func (r *Result) credit(ruleOf map[*bind.Binding]*Rule, matches []*bind.Binding, slots bind.Context, records int64) {
	if len(matches) == 0 {
		r.NoRule += records
		return
	}
	for _, b := range matches {
		ruleOf[b].Lost += records
	}
	if winner, _ := bind.Settle(matches, slots); winner == nil {
		r.Tied += records
	} else {
		ruleOf[winner].Lost -= records
		ruleOf[winner].Won += records
	}
}

// Run audits the field that is the request's first column, and writes the table.
func Run(c *eval.Ctx, request *show.Request) error {
	if len(request.Columns) == 0 {
		return errors.New("want the field to audit, as in Audit Sale.Discount")
	}
	records, name, err := auditedField(model.Of(c), request.Columns[0])
	if err != nil {
		return err
	}
	d, err := request.Open(c)
	if err != nil {
		return err
	}
	return show.Within(c, request.Where, func(where string) error {
		r, err := Compute(c, records, name)
		if err != nil {
			return err
		}
		t, err := r.table(request.Columns[1:], request.Totals || d.IsReport() && !request.NoTotals)
		if err != nil {
			return err
		}
		t.Where = where
		if d.IsReport() {
			t.Notes = r.notes(request.To.Valid())
		} else if r.hasFindings() {
			for _, note := range r.notes(false) {
				c.Warn("%s", note)
			}
		}
		return d.Write(t)
	})
}

func auditedField(m *model.Model, col show.Column) (records *point.Dim, name point.Point, err error) {
	kinds := m.Kinds() // which brings the fields up to date
	var found []*model.Field
	if f, _ := m.FieldNamedBy(col.Expr); f != nil {
		found = append(found, f)
	}
	var choices []string
	for _, k := range kinds {
		for _, f := range k.Fields {
			if !f.Ruled() || f.IsRule || f.Inherited() {
				continue
			}
			choices = append(choices, k.Dim.Name+"."+f.Name.Name())
			if col.Name != "" && k.Find(col.Name) == f {
				found = append(found, f)
			}
		}
	}
	switch {
	case len(found) == 1 && found[0].Ruled() && !found[0].IsRule:
		return found[0].Owner, found[0].Name, nil
	case choices == nil:
		err = errors.New("no field is given by rules; first write Rules, as in Rules For Sale Gives Discount")
	default:
		err = fmt.Errorf("want one of the fields that rules give: %s", inWords(choices, "or"))
	}
	return nil, name, eval.At(col.Pos, err)
}

func (r *Result) table(extra []show.Column, totals bool) (*show.Table, error) {
	c := r.c
	t := &show.Table{Axes: []*point.Dim{c.Alpha}, Names: []string{"Rule"}}
	t.Caption = "Audit of " + r.kind.Dim.Name + "." + r.name.Name()
	for i, name := range []string{"Conditions", r.name.Name(), "Won", "Lost"} {
		t.Columns = append(t.Columns, show.Heading{Name: name, Column: i, IsLabel: i < 2, IsExact: i == 1})
	}
	add := func(place string, cells ...point.Point) {
		keys := []point.Point{c.Alpha.Text(place)}
		t.Rows = append(t.Rows, show.Row{Keys: keys, Points: keys, Cells: cells})
	}
	var blank point.Point
	all := r.NoRule + r.Tied
	for _, rule := range r.Rules {
		value := rule.Value
		if value.Expr() != nil {
			value = c.Alpha.Text(value.Cut(40))
		}
		add(rule.Place(), c.Alpha.Text(model.Conditions(rule.Binding)), value, c.Int.Int(rule.Won), c.Int.Int(rule.Lost))
		all += rule.Won
	}
	if r.NoRule > 0 {
		add(model.NoRule, blank, blank, c.Int.Int(r.NoRule), blank)
	}
	if r.Tied > 0 {
		add(eval.Tie, blank, blank, c.Int.Int(r.Tied), blank)
	}
	if totals {
		t.Rows = append(t.Rows, show.Row{Kind: show.Total, Cells: []point.Point{blank, blank, c.Int.Int(all), blank}})
	}
	if len(extra) == 0 {
		return t, nil
	}
	return t, r.addColumns(t, extra)
}

// addColumns evaluates the further columns with the winning rule as an axis of the records.
func (r *Result) addColumns(t *show.Table, columns []show.Column) error {
	d, remove := r.m.AddAxis(r.kind.Dim, r.m.WinnerTerm(r.kind, r.name), false)
	defer remove()
	winners := map[string]*Rule{}
	points := make([]point.Point, len(t.Rows))
	for i, row := range t.Rows {
		if row.Kind == show.Total {
			continue
		}
		place := row.Keys[0].Text()
		if i < len(r.Rules) && r.Rules[i].Won == 0 {
			place = "(no record)" // it may share its place with a rule that has won
		} else if i < len(r.Rules) {
			if winners[place] != nil {
				return fmt.Errorf("two rules that win records were both made at %s, so further columns cannot tell them apart; leave those columns out", place)
			}
			winners[place] = r.Rules[i]
		}
		points[i] = d.Text(place)
	}
	headings, rows, err := show.Cells(r.c, columns, points, func(row int) bool { return row < len(r.Rules) })
	if err != nil {
		return err
	}
	own := len(t.Columns)
	for _, h := range headings {
		h.Column += own
		t.Columns = append(t.Columns, h)
	}
	for i, cells := range rows {
		t.Rows[i].Cells = append(t.Rows[i].Cells, cells...)
	}
	return nil
}

func byNumber(a, b *Rule) int { return cmp.Compare(a.number, b.number) }
