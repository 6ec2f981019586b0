package command

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lang/syntax"
	"github.com/v4lang/v4lang/internal/module/layout"
	"github.com/v4lang/v4lang/internal/store/point"
)

var tableCommands = []*Command{
	{
		Name: "Table", Usage: "Table name [CSV | Tab | Delimiter \"c\"] [Macro m] [Header n] [option…]\n  Column …\nEndTable",
		Help: "Starts the description of a data file, for Include file Table name. The macro is called for each row, and in its text " +
			"column* stands for a column's value. Other options are Comment, Minimum, Prefix, Suffix, Dim and Other.",
		Examples: []eval.Example{{
			Source: "Table Staff CSV Macro Greet\n  Column Who Alpha\n  Column Age Int\nEndTable\n{/Greet()\n  Eval Echo(Who* \" is \" Age*)\n}/Greet\nData \"Ann,41\" Table Staff",
			Output: "Ann is 41",
		}},
		Read: (*Interp).readTable,
	},
	{
		Name: "Column", Aliases: []string{"Col"}, Usage: "Column name dimension [option…] [, name dimension [option…]]…",
		Help: "Describes the next field of a Table. The commonest options are Default p and Error p for empty and unreadable fields, " +
			"Format f, Ignore, AggKey, and Start, End and Width for a file of fixed width.",
		Examples: []eval.Example{{
			Source: "Table Stock CSV Macro Show\n  Column Part Alpha, Count Int Default 0\nEndTable\n{/Show()\n  = Count*\n}/Show\nData \"nut,\" Table Stock",
			Output: "Int:0",
		}},
		Read: (*Interp).readColumns,
	},
	{
		Name: "EndTable", Usage: "EndTable", Help: "Ends a Table.",
		Examples: []eval.Example{{Source: "Table Stock CSV\n  Column Part Alpha\nEndTable"}},
		Read:     func(in *Interp, _ *syntax.Parser) Statement { return action(in.endTable) },
	},
}

// openTable is a table whose EndTable has not come yet.
type openTable struct {
	*layout.Table
	pos  point.Pos
	file *source
}

// layoutOptions are those of a table that Include can override.
var layoutOptions = []string{"Macro", "Header", "CSV", "Tab", "Delimiter", "Comment", "Com", "Minimum", "Blanks"}

// readLayoutOption reads what follows one of the layoutOptions, and returns the change that it makes.
func readLayoutOption(p *syntax.Parser, option string) func(*layout.Table) {
	switch option {
	case "Macro":
		begin, macro := "", p.NeedWord("the name of a macro")
		if p.Accept(",") {
			begin, macro = macro, p.NeedWord("the name of a macro")
		}
		return func(t *layout.Table) { t.BeginMacro, t.Macro = begin, macro }
	case "Header":
		n := readCount(p, "a number of lines", 0)
		return func(t *layout.Table) { t.Header = n }
	case "Comment", "Com":
		characters := p.NeedString("the characters that start a comment")
		return func(t *layout.Table) { t.Comment = characters }
	case "Minimum":
		n := readCount(p, "a number of characters", 0)
		return func(t *layout.Table) { t.Minimum = n }
	case "Blanks":
		return func(t *layout.Table) { t.Minimum = 1 }
	}
	chosen := layout.New("")
	switch option {
	case "CSV":
		chosen.Separator = ","
	case "Delimiter":
		pos, text := p.Pos(), p.NeedString("the delimiter")
		p.ErrorAt(pos, chosen.SetSeparator(text))
	}
	return func(t *layout.Table) { t.Separator = chosen.Separator }
}

func readCount(p *syntax.Parser, what string, least int64) int {
	return int(p.NeedInt(what, least, math.MaxInt32))
}

// readName reads a name, which may be a string or come from a column of the row being loaded.
func (in *Interp) readName(p *syntax.Parser, what string) string {
	if q := in.readColumn(p); q.Valid() {
		return q.Bare()
	}
	if p.AtString() {
		return p.NeedString(what)
	}
	return p.NeedWord(what)
}

func (in *Interp) readTable(p *syntax.Parser) Statement {
	t := layout.New(in.readName(p, "a name for the table"))
	for !p.AtEnd() {
		switch option := p.NeedKeyword("an option of Table", append([]string{"Prefix", "Suffix", "Dim", "Other"}, layoutOptions...)...); option {
		case "Prefix":
			t.Prefix = in.readName(p, "a word")
		case "Suffix":
			t.Suffix = in.readName(p, "a word")
		case "Dim":
			for more := true; more && p.Err() == nil; more = p.Accept(",") {
				t.Dims = append(t.Dims, p.NeedDim())
			}
		case "Other":
			t.Other = readNotes(p)
		default:
			readLayoutOption(p, option)(t)
		}
	}
	return action(func() error {
		if open := in.table; open != nil {
			in.table, in.CloseBlock = nil, nil
			return fmt.Errorf("the table %s, on line %d, has no EndTable", open.Name, open.pos.Line.Number)
		}
		in.table, in.CloseBlock = &openTable{t, in.where, in.src.file}, in.endTable
		return nil
	})
}

// readNotes reads a=1, b.c="x", and returns ((a 1)((b c) "x")).
func readNotes(p *syntax.Parser) string {
	notes := "("
	for more := true; more && p.Err() == nil; more = p.Accept(",") {
		name := p.NeedWord("the name of a note")
		for p.Touch(".") {
			name += " " + p.NeedWord("a name")
		}
		if strings.Contains(name, " ") {
			name = "(" + name + ")"
		}
		p.Expect("=")
		value := ""
		p.More()
		if p.AtString() {
			value = point.QuoteText(p.NeedString("text"))
		} else if value = p.Run("+-.:/"); value == "" {
			p.Want("a word, a number or a string")
		}
		notes += "(" + name + " " + value + ")"
	}
	return notes + ")"
}

func (in *Interp) endTable() error {
	open := in.table
	if open == nil {
		return errors.New("there is no open Table to end")
	}
	in.table, in.CloseBlock = nil, nil
	if err := open.Check(); err != nil {
		return err
	}
	return layout.Define(in.Ctx, open.Table)
}

func (in *Interp) readColumns(p *syntax.Parser) Statement {
	if in.table == nil {
		p.ErrorAt(in.where, errors.New("a Column stands between Table and EndTable"))
		return nil
	}
	t := in.table.Table
	var columns []*layout.Column
	for more := true; more && p.Err() == nil; {
		r := &columnReader{in: in, Parser: p}
		r.head(t)
		for !r.comma && !p.AtEnd() {
			if r.comma = p.Accept(","); !r.comma {
				r.option()
			}
		}
		columns, more = append(columns, r.col), r.comma
	}
	return action(func() error {
		for _, col := range columns {
			if err := t.Add(col); err != nil {
				return err
			}
		}
		return nil
	})
}

// columnReader reads one column of a Column command.
type columnReader struct {
	*syntax.Parser
	in    *Interp
	col   *layout.Column
	comma bool // the comma before the next column has been read
}

func (r *columnReader) head(t *layout.Table) {
	r.More()
	pos, name := r.Pos(), ""
	if !t.IsDefaults() {
		name = r.in.readName(r.Parser, "a name for the column")
	}
	var d *point.Dim
	if r.Accept("*") {
		if d = r.in.Lookup(name); d == nil {
			r.ErrorAt(pos, fmt.Errorf("* stands for a dimension named %s, but there is none", name))
		}
	} else if q := r.in.readColumn(r.Parser); q.Valid() {
		if d = r.in.Lookup(q.Bare()); d == nil {
			r.Errorf("there is no dimension named %s", q.Bare())
		}
	} else {
		d = r.NeedDim()
	}
	var err error
	r.col, err = layout.NewColumn(r.in.Ctx, t, name, d)
	r.ErrorAt(pos, err)
}

func (r *columnReader) option() {
	col := r.col
	flags := map[string]*bool{"Ignore": &col.Ignore, "Trim": &col.Trim, "AggKey": &col.AggKey, "Quoted": &col.Quoted}
	counts := map[string]*int{"Start": &col.Start, "End": &col.End, "Width": &col.Width, "Skip": &col.Skip,
		"FixedLength": &col.FixedLength, "BaseYear": &col.BaseYear}
	texts := map[string]*string{"Before": &col.Before, "After": &col.After, "Prefix": &col.Prefix, "Suffix": &col.Suffix,
		"Description": &col.Description, "Desc": &col.Description}
	points := map[string]*point.Point{"Default": &col.Default, "Error": &col.Error, "Missing": &col.Missing,
		"Acceptor": &col.Acceptor, "Point": &col.Point, "Expression": &col.Expression}
	option := r.NeedKeyword("an option of Column", "Default", "Error", "Format", "Ignore", "Skip", "Trim", "AggKey", "Start", "End",
		"Width", "FWidth", "Before", "After", "Prefix", "Suffix", "Uppercase", "Lowercase", "Acceptor", "Decimals", "Decimal", "Offset",
		"Scale", "Substitution", "FixedLength", "UOM", "BaseYear", "Dimension", "Dim", "Point", "Expression", "Mask", "Missing",
		"Description", "Desc", "Table", "NPTable", "Quoted")
	switch {
	case flags[option] != nil:
		*flags[option] = true
	case counts[option] != nil:
		*counts[option] = readCount(r.Parser, "a number after "+option, 1)
	case texts[option] != nil:
		*texts[option] = r.NeedString("text after " + option)
	case points[option] != nil:
		*points[option] = r.Item()
	default:
		r.otherOption(option)
	}
}

func (r *columnReader) otherOption(option string) {
	switch col := r.col; option {
	case "Format":
		col.Format = r.NeedKeyword("a format", layout.Formats()...)
	case "FWidth":
		col.Width = readCount(r.Parser, "a width", 1)
		col.FixedLength = col.Width
	case "Uppercase", "Lowercase":
		col.Uppercase, col.Lowercase = option == "Uppercase", option == "Lowercase"
	case "Decimals", "Decimal":
		col.Decimals, col.HasDecimals = readCount(r.Parser, "a number of decimals", 0), true
	case "Offset":
		col.Offset = r.number("a number to add")
	case "Scale":
		col.Scale = r.number("a number to multiply by")
	case "UOM":
		col.UOM = r.in.readName(r.Parser, "the name or number of a table of units")
	case "Dimension", "Dim":
		col.Second = r.NeedDim()
	case "Table":
		col.Link = layout.WithPrefix
	case "NPTable":
		col.Link = layout.NoPrefix
	case "Mask":
		col.Mask = 0
		r.list(func() { r.ErrorAt(r.Pos(), col.AddGroup(r.NeedInt("a group", 1, layout.MaxGroup))) })
	case "Substitution":
		col.Substitutions = nil
		r.list(func() {
			s := layout.Substitution{Unreadable: r.Keyword("Error") != ""}
			if !s.Unreadable {
				s.New = r.NeedInt("the new integer, which is not negative, or Error", 0, math.MaxInt64)
			}
			r.Expect("=")
			s.Old = r.NeedInt("the old integer", math.MinInt64, math.MaxInt64)
			col.Substitutions = append(col.Substitutions, s)
		})
	}
}

func (r *columnReader) number(what string) point.Point {
	n := r.NeedNumber(what)
	if n.IsReal || n.Decimals > 0 {
		return r.in.Num.Real(n.Float())
	}
	return r.in.Int.Int(n.Units)
}

// list reads the items of an option. A comma may also start the next column, whose name is no
// number and has no = after it.
func (r *columnReader) list(item func()) {
	for item(); r.Accept(","); item() {
		c := r.More()
		after := strings.TrimLeft(r.Rest()[len(r.PeekWord()):], " \t")
		if r.comma = c-'0' > 9 && c != '-' && !strings.HasPrefix(after, "="); r.comma {
			return
		}
	}
}

// readTableReference reads #Name# or #Name:group#, if that comes next.
func readTableReference(p *syntax.Parser) (name string, group int, ok bool) {
	if p.Peek() != '#' {
		return "", 0, false
	}
	p.Skip(1)
	name = p.NeedWord("the name of a table")
	if p.Touch(":") {
		group = int(p.NeedInt("a Mask group", 1, layout.MaxGroup))
	}
	if !p.Touch("#") {
		p.Want("# after the name of the table")
	}
	return name, group, true
}

// readTableLoop reads the rest of Loop #Name# command.
func (in *Interp) readTableLoop(p *syntax.Parser, name string, group int) Statement {
	body := in.readLoopBody(p, 'c')
	return action(func() error {
		t, err := layout.Find(in.Ctx, name)
		if err != nil {
			return err
		}
		n := int64(1)
		for _, col := range t.Fields(group) {
			if in.src.stopped {
				break
			}
			dims, missing := col.Dim.Name, ""
			if col.Second != nil {
				dims += "," + col.Second.Name
			}
			if col.Missing.Valid() {
				missing = "Error::" + sourceOf(col.Missing)
			}
			for letter, text := range map[byte]string{'c': col.Name, 'q': point.QuoteText(col.Name), 'd': dims, 'x': point.QuoteText(col.Description), 'm': missing} {
				*in.parameter(letter) = textValue(text)
			}
			*in.parameter('i') = numberValue(n)
			if err := body(); err != nil {
				return err
			}
			n++
		}
		*in.parameter('i') = numberValue(n)
		return nil
	})
}

// sourceOf returns source that reads as p. The full form does not always: it drops a date's
// century, a real's last digits and the quotes of a name.
func sourceOf(p point.Point) string {
	prefix := p.Dim().Name + ":"
	switch v, isDate := p.Date(); {
	case isDate && !p.Is(point.UTime):
		return prefix + "#" + strconv.FormatFloat(v.N, 'f', -1, 64)
	case p.Is(point.Real):
		return prefix + strconv.FormatFloat(p.Real(), 'g', -1, 64)
	case p.IsName() && p.AsDim() == nil:
		return prefix + point.QuoteText(p.Name())
	case p.IsSingle() && p.Type().IsInteger():
		return prefix + "#" + strconv.FormatInt(p.Int(), 10)
	case p.Kind() == point.Current:
		return p.Dim().Name + "*"
	case p.Kind() == point.Quoted:
		return "@" + sourceOf(p.Inner())
	case p.IsOp(point.OpCall) || p.IsOp(point.OpIsct) || p.IsOp(point.OpValue):
		return sourceOfExpr(p.Expr())
	case p.Tag() != nil && !p.Tag().Asks():
		return p.Tag().Form() + sourceOf(p.Tag().Value)
	}
	return p.Full()
}

func sourceOfExpr(e *point.Expr) string {
	var args []string
	for i, arg := range e.Args {
		if e.Bar > 0 && i == len(e.Args)-e.Bar {
			args = append(args, "|")
		}
		args = append(args, sourceOf(arg))
	}
	text := strings.Join(args, " ")
	switch {
	case e.Op == point.OpCall:
		text = e.Module + "(" + text + ")"
	case e.Op == point.OpIsct && e.Optional:
		text = "[" + text + "]!"
	case e.Op == point.OpIsct:
		text = "[" + text + "]"
	}
	if e.Fallback.Valid() {
		text += "," + sourceOf(e.Fallback)
	}
	return text
}
