// Package table holds the Table module, which makes, changes and examines the descriptions of files.
package table

import (
	"cmp"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/module/layout"
	"github.com/v4lang/v4lang/internal/store/point"
)

// Family holds the Table module.
var Family = eval.Family{Name: "Tables", Modules: []*eval.Module{{
	Name: "Table",
	Usage: "Table(ListOf?)\nTable(name [Column::c] Query?)\nTable(name [Column::c] Option::value…)\n" +
		"Table(Create::name Option::value…)\nTable(name Create::column Dim:D Option::value…)",
	Help: "Makes, changes and examines the tables of the Table and Column commands. The arguments act from left to right: a name or " +
		"Table:: picks a table, Column:: or Name:: picks one of its columns by name or number, and Create:: makes a table, or a " +
		"column once a table is picked. Column::n at the end of the call, or before Create::, skips n fields. Each other tag sets the option of its name, and with ? gives it, failing if it is not set. " +
		"Delimiter:: takes one character, CSV, Tab or None, and Link:: takes Prefix or NoPrefix. ListOf? lists the tables, or the " +
		"columns of the one picked; ListOf:: takes Name, All, Dim, Width or Position. Index? is the column's place in an aggregate, " +
		"Index::n its place in Mask group n, and Type? its role.",
	Examples: []eval.Example{{
		Source: "Eval Table(Create::Staff Delimiter::CSV Create::Id Dim:Int Create::Pay Dim:Num Default::0.0)\n" +
			"= Table(Staff ListOf?)\n= Table(Staff Column::Pay Default?)",
		Output: "List:(NId:Id NId:Pay)\nNum:0",
	}},
	Max: eval.Many,
	Tags: "Table:: Column:: Name:: Create:: Dim:: ListOf:: Index:: Acceptor:: AggKey:: Comment:: Decimal:: Default:: Delimiter:: " +
		"Description:: End:: Ending:: Error:: Expression:: Filter:: FixedLength:: Format:: Header:: Ignore:: Link:: Macro:: Mask:: " +
		"Minimum:: Missing:: Other:: Point:: Quoted:: Scale:: Start:: Trim:: Width:: " +
		"ListOf? Name? Dim? Index? Type? Acceptor? AggKey? Comment? Decimal? Default? Delimiter? Description? End? Ending? Error? " +
		"Expression? Filter? FixedLength? Format? Header? Ignore? Link? Macro? Mask? Minimum? Missing? Other? Point? Quoted? Scale? " +
		"Start? Trim? Width?",
	Run: run,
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
	// unplaced are the column's options that came before its dimension, whose defaults they override.
	unplaced []point.Point
}

func run(c *eval.Ctx, args []point.Point) (point.Point, error) {
	s := &call{Ctx: c}
	for i, arg := range args {
		s.rest = args[i+1:]
		if t := arg.Tag(); t != nil && (t.Asks() || t.Name == "ListOf" || t.Name == "Index") {
			if err := s.commit(); err != nil {
				return point.Point{}, err
			}
			return s.query(arg)
		}
		if err := s.apply(arg); err != nil {
			return point.Point{}, err
		}
	}
	return c.True, s.commit()
}

func (s *call) apply(arg point.Point) (err error) {
	t := arg.Tag()
	switch {
	case t == nil && arg.AsDim() != nil, t != nil && t.Name == "Dim":
		return s.setDim(arg)
	case t == nil || t.Name == "Table":
		if err := s.commit(); err != nil {
			return err
		}
		s.column = nil
		s.table, err = layout.Named(s.Ctx, arg)
		return err
	case t.Name == "Create":
		return s.create(arg)
	case s.table == nil:
		return eval.Failf("%s needs a table; name one first", t.Form())
	case t.Name == "Column" || t.Name == "Name":
		return s.pick(arg)
	}
	s.change()
	if done, err := s.setTable(arg); done {
		return err
	}
	if s.column == nil {
		return eval.Failf("%s needs a column; pick one with Column:: or make one with Create::", t.Form())
	}
	if s.column.Dim == nil {
		s.unplaced = append(s.unplaced, arg)
		return nil
	}
	return s.setColumn(arg)
}

// change makes the picked table and column copies that can be changed.
func (s *call) change() {
	if s.changed {
		return
	}
	i := slices.Index(s.table.Columns, s.column)
	if s.table, s.changed = s.table.Clone(), true; i >= 0 {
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
		s.table, s.created, s.changed = layout.New(name), true, true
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
	for _, arg := range s.unplaced {
		if err := s.setColumn(arg); err != nil {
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

// options holds the places of the options that are simply set and got, by tag.
type options struct {
	texts  map[string]*string
	counts map[string]*int
	flags  map[string]*bool
	points map[string]*point.Point
}

func (s *call) tableOptions() options {
	t := s.table
	return options{
		texts:  map[string]*string{"Comment": &t.Comment, "Macro": &t.Macro, "Other": &t.Other},
		counts: map[string]*int{"Header": &t.Header, "Minimum": &t.Minimum},
		points: map[string]*point.Point{"Filter": &t.Filter},
	}
}

func (s *call) columnOptions() options {
	c := s.column
	return options{
		texts: map[string]*string{"Description": &c.Description},
		counts: map[string]*int{"Decimal": &c.Decimals, "FixedLength": &c.FixedLength,
			"Start": &c.Start, "End": &c.End, "Ending": &c.End, "Width": &c.Width},
		flags: map[string]*bool{"AggKey": &c.AggKey, "Ignore": &c.Ignore, "Quoted": &c.Quoted, "Trim": &c.Trim},
		points: map[string]*point.Point{"Acceptor": &c.Acceptor, "Default": &c.Default, "Error": &c.Error,
			"Expression": &c.Expression, "Missing": &c.Missing, "Point": &c.Point},
	}
}

// set reports whether the tag is one of the options. UV4:none clears a text or point.
func (s *call) set(o options, arg point.Point) (done bool, err error) {
	name := arg.Tag().Name
	if flag := o.flags[name]; flag != nil {
		*flag, err = s.AsBool(arg)
		return true, err
	}
	if count := o.counts[name]; count != nil {
		n, err := s.AsInt(arg)
		if *count = int(n); err == nil && n < 0 {
			err = eval.Wrong(arg, s.Int.Int(n), "0 or more")
		}
		return true, err
	}
	if o.texts[name] == nil && o.points[name] == nil {
		return false, nil
	}
	p := arg.Tag().Value
	// These two mean nothing until there is a line to work on, so they need no @.
	if name != "Filter" && name != "Acceptor" || !p.IsLive() {
		p, err = s.Get(arg)
	}
	switch text := o.texts[name]; {
	case err != nil:
	case text != nil && p.IsNone():
		*text = ""
	case text != nil:
		*text = p.Plain()
	case p.IsNone():
		*o.points[name] = point.Point{}
	default:
		*o.points[name] = p
	}
	return true, err
}

func (s *call) setTable(arg point.Point) (done bool, err error) {
	if arg.Tag().Name != "Delimiter" {
		return s.set(s.tableOptions(), arg)
	}
	text, err := s.AsText(arg)
	if err != nil {
		return true, err
	}
	if separator, ok := map[string]string{"csv": ",", "tab": "\t", "none": ""}[strings.ToLower(text)]; ok {
		s.table.Separator = separator
		return true, nil
	}
	return true, s.table.SetSeparator(text)
}

func (s *call) setColumn(arg point.Point) (err error) {
	col := s.column
	switch arg.Tag().Name {
	case "Format":
		col.Format, err = s.AsWord(arg, layout.Formats()...)
	case "Link":
		var link string
		link, err = s.AsWord(arg, string(layout.WithPrefix), string(layout.NoPrefix))
		col.Link = layout.Link(link)
	case "Scale":
		var scale float64
		scale, err = s.AsReal(arg)
		col.Scale = s.Num.Real(scale)
	case "Mask":
		var groups []point.Point
		groups, err = s.AsPoints(arg)
		col.Mask = 0
		for _, group := range groups {
			n, wrong := s.AsInt(group)
			err = cmp.Or(err, wrong, col.AddGroup(n))
		}
	case "Decimal":
		col.HasDecimals = true
		fallthrough
	default:
		_, err = s.set(s.columnOptions(), arg)
	}
	return err
}
