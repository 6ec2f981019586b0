// Package table holds the Table module, which makes, changes and examines the descriptions of files.
package table

import (
	"cmp"
	"slices"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/module/layout"
	"github.com/v4lang/v4lang/internal/store/point"
)

// Family holds the Table module.
var Family = eval.Family{Name: "Tables", Modules: []*eval.Module{{
	Name: "Table",
	Usage: "Table(ListOf?)\nTable(name [Column::c] Query?)\nTable(name [Column::c] Option::value…)\n" +
		"Table(Create::name Option::value…)\nTable(name Create::column Dim:D Option::value…)",
	Help: "Makes, changes and examines the tables of the Table and Column commands. The arguments act from left to right. " +
		"An option's tag sets it, and UV4:none clears a text or point; with ? the tag gives the option and ends the call, or fails if it is not set.",
	Examples: []eval.Example{{
		Source: "Eval Table(Create::Staff Delimiter::CSV Create::Id Dim:Int Create::Pay Dim:Num Default::0.0)\n" +
			"= Table(Staff ListOf?)\n= Table(Staff Column::Pay Default?)",
		Output: "List:(NId:Id NId:Pay)\nNum:0",
	}},
	Max:    eval.Many,
	Params: tags,
	Run:    run,
}}}

// call is the state of one call. It works on a copy of the table, so a call that fails changes nothing.
type call struct {
	*eval.Ctx
	table   *layout.Table
	column  *layout.Column
	dim     *point.Dim // given with no column picked: for the next column, or for ListOf
	created bool       // the table is new
	changed bool
	rest    []point.Point // the arguments after the one being read
	// unplaced set the column's options that came before its dimension, whose defaults they override.
	unplaced []func() error
}

func run(c *eval.Ctx, args []point.Point) (point.Point, error) {
	written := c.Calling()
	s := &call{Ctx: c}
	for i, arg := range args {
		s.rest = args[i+1:]
		meaning := meaningOf(arg)
		if t := arg.Tag(); t != nil && (t.Asks() || meaning.set == nil) {
			if err := s.commit(); err != nil {
				return point.Point{}, err
			}
			c.DroppedAfter(written, arg, s.rest)
			return s.query(meaning, arg)
		}
		if err := s.apply(meaning, arg); err != nil {
			return point.Point{}, err
		}
	}
	return c.True, s.commit()
}

func (s *call) apply(m meaning, arg point.Point) error {
	switch {
	case m.about == aboutCall:
		return m.set(s, arg)
	case s.table == nil:
		return needsTable(arg)
	}
	s.change()
	switch {
	case m.about == aboutTable:
	case s.column == nil:
		return eval.Failf("%s needs a column; pick one with Column:: or make one with Create::", arg.Tag().Form())
	case s.column.Dim == nil:
		s.unplaced = append(s.unplaced, func() error { return m.set(s, arg) })
		return nil
	}
	return m.set(s, arg)
}

func needsTable(tag point.Point) error {
	return eval.Failf("%s needs a table; name one first", tag.Tag().Form())
}

func (s *call) pickTable(arg point.Point) (err error) {
	if err := s.commit(); err != nil {
		return err
	}
	s.column = nil
	s.table, err = layout.Named(s.Ctx, arg)
	return err
}

// change makes the picked table and column copies that can be changed.
func (s *call) change() {
	if s.changed {
		return
	}
	i := slices.Index(s.table.Columns, s.column)
	s.table, s.changed = s.table.Clone(), true
	if i >= 0 {
		s.column = s.table.Columns[i]
	}
}

func (s *call) commit() error {
	if !s.changed {
		return nil
	}
	if err := s.checkColumn(); err != nil {
		return err
	}
	define := layout.Redefine
	if s.created {
		define = layout.Define
	}
	s.created, s.changed = false, false
	return define(s.Ctx, s.table)
}

func (s *call) checkColumn() error {
	switch {
	case s.column == nil:
		return nil
	case s.column.Dim == nil:
		return eval.Failf("the new column %s needs a dimension; add Dim:D", s.column.Name)
	}
	return s.column.Check()
}

func (s *call) create(arg point.Point) error {
	name, err := s.AsText(arg)
	if err != nil {
		return err
	}
	if s.table == nil {
		s.table = layout.New(name)
		s.created, s.changed = true, true
		return nil
	}
	if err := s.checkColumn(); err != nil {
		return err
	}
	s.change()
	s.column = &layout.Column{Name: name}
	if d := s.dim; d != nil {
		s.dim = nil
		return s.place(d)
	}
	return nil
}

// place adds the new column, now that its dimension is known.
func (s *call) place(d *point.Dim) (err error) {
	if s.column, err = layout.NewColumn(s.Ctx, s.table, s.column.Name, d); err != nil {
		return err
	}
	for _, set := range s.unplaced {
		if err := set(); err != nil {
			return err
		}
	}
	s.unplaced = nil
	return s.table.Add(s.column)
}

func (s *call) setDim(arg point.Point) error {
	d, err := s.AsDim(arg)
	switch {
	case err != nil:
	case s.column == nil:
		s.dim = d
	case s.column.Dim == nil:
		err = s.place(d)
	default:
		s.change()
		s.column.Dim = d
	}
	return err
}

func (s *call) pick(arg point.Point) error {
	if s.table == nil {
		return needsTable(arg)
	}
	p, err := s.Get(arg)
	if err = cmp.Or(err, s.checkColumn()); err != nil {
		return err
	}
	if !p.IsSingle() || !p.Type().IsIntegral() {
		if s.column = cmp.Or(s.table.Find(p.Plain()), s.table.Find(s.table.Prefix+p.Plain()+s.table.Suffix)); s.column == nil {
			return eval.Failf("the table %s has no column %s", s.table.Name, p.Plain())
		}
		return nil
	}
	if arg.Tag().Name == "Column" && !s.usesColumn() {
		return s.skip(p.Int())
	}
	columns := s.read()
	if p.Int() < 1 || p.Int() > int64(len(columns)) {
		return eval.Failf("the table %s has no column %d; it has %d that are not ignored", s.table.Name, p.Int(), len(columns))
	}
	s.column = columns[p.Int()-1]
	return nil
}

// usesColumn reports whether the next argument could concern a column that has just been picked.
func (s *call) usesColumn() bool {
	if len(s.rest) == 0 {
		return false
	}
	next := s.rest[0].Tag()
	return next == nil || next.Form() != "Create::" && next.Form() != "Column::"
}

// skip adds a column that takes so many fields and drops them.
func (s *call) skip(fields int64) error {
	if fields < 1 {
		return eval.Failf("Column:: got %d, want 1 or more fields to skip", fields)
	}
	s.change()
	s.column = nil
	return s.table.Add(&layout.Column{Name: "Skipped", Dim: s.Alpha, Skip: int(fields)})
}

// read lists the columns that are not ignored.
func (s *call) read() []*layout.Column {
	return slices.DeleteFunc(slices.Clone(s.table.Columns), (*layout.Column).Dropped)
}
