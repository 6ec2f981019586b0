// Package rules is the Rules command: each row of a file becomes a binding for each of its results.
//
//	rules.go      the command, and making the bindings
//	heading.go    what each column is
//	cell.go       the syntax of a cell
//	condition.go  a row's cells as points
//	unknown.go    warnings of values that no record has
package rules

import (
	"fmt"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/data/source"
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/model"
	"github.com/v4lang/v4lang/internal/store/bind"
	"github.com/v4lang/v4lang/internal/store/point"
)

// A Request is a Rules command, apart from its file.
type Request struct {
	For    *point.Dim // nil if no records get fields
	Gives  []string
	First  bool
	When   []point.Point // resolved
	Ignore []string
	Pos    point.Pos
}

// A table is a Request and the rows of its file.
type table struct {
	*Request
	c    *eval.Ctx
	m    *model.Model
	kind *model.Kind // of For
	data *source.Data

	columns []*column
	lines   []point.Line // of each row
	starts  []int        // where each row's pieces start
}

// Apply makes the bindings of the data's rows, and gives the records their fields. Without data it does only the latter.
func Apply(c *eval.Ctx, r *Request, data *source.Data) error {
	t := &table{Request: r, c: c, m: model.Of(c), data: data}
	if err := t.check(); err != nil {
		return err
	}
	if data != nil {
		if err := t.bindRows(); err != nil {
			return err
		}
	}
	for _, name := range r.Gives {
		if r.For != nil && !t.m.HasRuleFields(r.For, name) {
			t.m.GiveRuleFields(r.For, name, r.Pos)
		}
	}
	return nil
}

func (t *table) check() error {
	for i, name := range t.Gives {
		if hasName(t.Gives[:i], name) {
			return fmt.Errorf("%s stands twice after Gives", name)
		}
	}
	if t.For == nil {
		return nil
	}
	if t.For.Type != point.AggRef {
		return fmt.Errorf("%s is a dimension of type %s; after For, name the records of a Load", t.For.Name, t.For.Type)
	}
	t.kind = t.m.KindOf(t.For)
	for _, name := range t.Gives {
		for _, field := range []string{name, name + "Rule"} {
			if f := t.kind.Find(field); f != nil && !f.Inherited() && !f.Ruled() {
				return fmt.Errorf("%s has a field %s already, which would hide the one that these rules give; give one of the two another name with Rename",
					t.For.Name, field)
			}
		}
	}
	return nil
}

func hasName(names []string, name string) bool {
	return slices.ContainsFunc(names, func(other string) bool { return strings.EqualFold(other, name) })
}

func (t *table) bindRows() error {
	if err := t.readHeadings(); err != nil {
		return err
	}
	if err := t.readCells(); err != nil {
		return err
	}
	rows := make([]row, len(t.lines))
	for i := range rows {
		var err error
		if rows[i], err = t.row(i); err != nil {
			return err
		}
	}
	if len(rows) == 0 {
		t.c.Warn("%s has no rules below its heading", t.data.Files[0].Name)
	}
	layer := t.c.Areas.ForBindings().Bindings
	var bound []string
	for _, col := range t.columnsOf(result) {
		rules := t.newRuleTable(col.Name)
		bound = append(bound, rules.Name)
		layer.RemoveTable(rules.Name)
		if err := t.bindResult(layer, rules, col, rows); err != nil {
			for _, name := range bound { // half a table would give wrong figures
				layer.RemoveTable(name)
			}
			return err
		}
	}
	return t.warnOfUnknownValues(rows)
}

// newRuleTable names the rules for one result so that reading the same file again replaces them.
func (t *table) newRuleTable(result string) *bind.RuleTable {
	file := t.data.Files[0]
	parts := []string{file.Name, file.Sheet, strings.ToLower(result), eval.Image(t.When)}
	rules := &bind.RuleTable{Name: strings.Join(parts, "\n"), First: t.First}
	for _, p := range t.When {
		rules.When = append(rules.When, p.Dim())
	}
	return rules
}

// sharesFile reports whether a result has rules from another sheet of the table's workbook, so that a place must name its sheet.
func (t *table) sharesFile(result string) bool {
	file := t.data.Files[0]
	for _, shape := range t.m.RuleShapes(t.c.NId.Named(result)) {
		stated, _ := shape.Stated()
		for _, b := range stated {
			if b.Rule != nil && b.Pos.Line.File == file.Name && !strings.HasPrefix(b.Rule.Table.Name, file.Name+"\n"+file.Sheet+"\n") {
				return true
			}
		}
	}
	return false
}

func (t *table) bindResult(layer *bind.Layer, rules *bind.RuleTable, col *column, rows []row) error {
	name := t.c.NId.Named(col.Name)
	for i := range rows {
		value := col.piece(t.starts[i])
		if !value.Valid() {
			continue
		}
		b, err := bind.New(slices.Concat([]point.Point{name}, rows[i].conditions, t.When), value, bind.Weight{})
		if err != nil {
			return err
		}
		b.Pos = point.Pos{Line: &t.lines[i], Column: 1}
		b.Rule = &bind.Rule{Table: rules, Priority: rows[i].priority}
		b.Strict = true
		clash, replaced := layer.AddRule(b)
		if clash != nil {
			return fmt.Errorf("the rules at %s and %s have the same conditions, and give %s %s and %s; take one out, or tell them apart by a condition or a Priority column",
				clash.Place(), b.Place(), col.Name, clash.Value.Bare(), value.Bare())
		}
		if replaced.Line != nil {
			t.c.Warn("the rule at %s replaces the binding with the same points at %s", b.Place(), replaced)
		}
		if err := t.c.Step(i); err != nil {
			return err
		}
	}
	return nil
}
