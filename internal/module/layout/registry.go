package layout

import (
	"fmt"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/area"
	"github.com/v4lang/v4lang/internal/store/point"
)

// textKind is the kind of area.Text that holds a table.
const textKind = "table"

// state is what one run knows of tables.
type state struct {
	tables  []*Table // oldest first
	stored  map[*area.Text]*Table
	saving  bool
	present *Row
}

func stateOf(c *eval.Ctx) *state { return point.State[state](c.Space) }

// SaveTables has the tables that are defined from now on kept in the area, for Set TableSave.
func SaveTables(c *eval.Ctx) { stateOf(c).saving = true }

// Define makes t the table of its name. It must not be changed afterwards; define a Clone instead.
func Define(c *eval.Ctx, t *Table) error {
	s := stateOf(c)
	if t.saved = t.saved || s.saving; t.saved {
		data, err := t.encode()
		if err != nil {
			return fmt.Errorf("the table %s cannot be saved: %w", t.Name, err)
		}
		c.Areas.Define(&area.Text{Kind: textKind, Name: t.Name, Parts: []string{string(data)}})
	}
	s.tables = append(slices.DeleteFunc(s.tables, func(old *Table) bool { return strings.EqualFold(old.Name, t.Name) }), t)
	return nil
}

// Redefine is Define for a changed Clone, which keeps its place among the tables.
func Redefine(c *eval.Ctx, t *Table) error {
	s := stateOf(c)
	at := slices.IndexFunc(s.tables, func(old *Table) bool { return strings.EqualFold(old.Name, t.Name) })
	if err := Define(c, t); err != nil || at < 0 {
		return err
	}
	s.tables = slices.Insert(s.tables[:len(s.tables)-1], at, t)
	return nil
}

// Lookup returns the table with a name, in any case, or nil if there is none.
func Lookup(c *eval.Ctx, name string) (*Table, error) {
	s := stateOf(c)
	for _, t := range s.tables {
		if strings.EqualFold(t.Name, name) {
			return t, nil
		}
	}
	text := c.Areas.Text(textKind, name)
	if text == nil || s.stored[text] != nil {
		return s.stored[text], nil
	}
	t, err := decode(c.Space, []byte(strings.Join(text.Parts, "")))
	if err != nil {
		return nil, fmt.Errorf("the saved table %s cannot be read: %w", text.Name, err)
	}
	if s.stored == nil {
		s.stored = map[*area.Text]*Table{}
	}
	s.stored[text] = t
	return t, nil
}

// Find is Lookup for a table that must exist.
func Find(c *eval.Ctx, name string) (*Table, error) {
	t, err := Lookup(c, name)
	if t == nil && err == nil {
		err = fmt.Errorf("there is no table named %s; describe it with Table … EndTable first", name)
	}
	return t, err
}

// Named returns the table that a module's argument or tag names.
func Named(c *eval.Ctx, arg point.Point) (*Table, error) {
	name, err := c.AsText(arg)
	if err != nil {
		return nil, err
	}
	return Find(c, name)
}

// Names lists the tables, newest first.
func Names(c *eval.Ctx) []string {
	var names []string
	add := func(name string) {
		if !slices.ContainsFunc(names, func(have string) bool { return strings.EqualFold(have, name) }) {
			names = append(names, name)
		}
	}
	for _, t := range slices.Backward(stateOf(c).tables) {
		add(t.Name)
	}
	for _, text := range slices.Backward(c.Areas.Texts(textKind)) {
		add(text.Name)
	}
	return names
}

// NewColumn returns a column for t on a dimension, with the options that the table Defaults gives it.
func NewColumn(c *eval.Ctx, t *Table, name string, d *point.Dim) (*Column, error) {
	col := Column{Dim: d}
	defaults, err := Lookup(c, DefaultsName)
	if defaults != nil && !t.IsDefaults() {
		for _, model := range defaults.Columns {
			if model.Dim == d {
				col = *model
			}
		}
	}
	col.Name, col.Substitutions = t.Prefix+name+t.Suffix, slices.Clip(col.Substitutions)
	return &col, err
}
