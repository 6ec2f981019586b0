package command

import (
	"errors"
	"io/fs"
	"math"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lang/syntax"
	"github.com/v4lang/v4lang/internal/module/areafile"
	"github.com/v4lang/v4lang/internal/store/area"
	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/sys/sandbox"
)

var areaCommands = []*Command{
	{
		Name: "Area",
		Usage: "Area Create|Read|ORead|Update|CreateIf file [Aggregate|External] [Hierarchy n] [Id p] [option…]\n" +
			"Area Close [file]\nArea Rename|Rebuild old new\nArea Reset file",
		Help: "Opens or closes an area: a file that keeps definitions, or with Aggregate records, between runs. " +
			"Changes are saved whole when the area is closed or the run ends, and not at all if an error ends it.",
		Reach:    sandbox.Files | sandbox.AreaAll,
		Examples: []eval.Example{{Source: "Area Create rates\n[Vat] 0.2\nArea Close\nArea Read rates\n= [Vat]", Output: "Num:0.2"}},
		Read:     (*Interp).readAreas,
	},
	{
		Name: "Aggregate", Aliases: []string{"Agg", "FAggregate", "BFAggregate"},
		Usage: "Aggregate< key value… > [Errors Warn|Ignore|Abort] [Out id]",
		Help:  "Stores a record under a key; AggVal reads its fields. #Table# stands for the columns of the row being loaded, and <> for no value.",
		Examples: []eval.Example{{
			Source: "Dim Sale AggRef\nContext Add Sale:{new}\nAggregate< Sale* \"nut\" 12 >\n= AggVal(Sale* Dim:Int 2)",
			Output: "Int:12",
		}},
		Read: (*Interp).readAggregate,
	},
	{
		Name: "CAggregate", Usage: "CAggregate point",
		Help: "Stores the point as the constant of its dimension in the aggregate area being written, for AggVal(key Dim:D).",
		Examples: []eval.Example{{
			Source: "Dim Sale AggRef\nArea Create sales Aggregate\nCAggregate UYear:2024\nContext Add Sale:{new}\nAggregate< Sale* 12 >\n= AggVal(Sale* Dim:UYear)",
			Output: "UYear:2024",
		}},
		Read: func(in *Interp, p *syntax.Parser) Statement {
			q := p.Point()
			return action(func() error {
				value, err := in.Arg(q)
				if err == nil {
					in.Areas.ForNewPoints().SetConstant(value)
				}
				return err
			})
		},
	},
}

func (in *Interp) readAreas(p *syntax.Parser) Statement {
	if p.More() == '[' {
		q := p.Point()
		return action(func() error {
			value, err := in.Eval(q)
			if err != nil || value.Is(point.Logical) && !value.Bool() || value.Plain() == "" {
				return err
			}
			return in.RunText("Area " + value.Plain())
		})
	}
	var steps []action
	for more := true; more && p.Err() == nil; more = p.Accept(",") {
		steps = append(steps, in.readArea(p))
	}
	return action(func() error {
		for _, step := range steps {
			if err := step(); err != nil {
				return err
			}
		}
		return nil
	})
}

func (in *Interp) readArea(p *syntax.Parser) action {
	mode := p.NeedKeyword("what to do with the area", "Create", "Read", "ORead", "Update", "CreateIf", "Close", "Rename", "Rebuild", "Reset", "Index")
	if mode == "Close" && (p.AtEnd() || p.Peek() == ',') {
		return func() error { return in.Areas.Close(in.Areas.Areas()...) }
	}
	name, target := p.FileName(), ""
	if mode == "Rename" || mode == "Rebuild" {
		target = p.FileName()
	}
	o := &opening{name: name, optional: mode == "ORead", onError: "Fail"}
	o.Mode, o.Retry = map[string]area.Mode{"Create": area.Create, "Update": area.Update, "CreateIf": area.CreateIf}[mode], 3
	for !p.AtEnd() && p.Peek() != ',' {
		in.readAreaOption(p, o)
	}
	return func() error {
		switch mode {
		case "Close":
			return areafile.Close(in.Ctx, name)
		case "Rename":
			return areafile.Change(in.Ctx, name, target, ".v4a", in.Areas.Rename)
		case "Rebuild":
			return areafile.Change(in.Ctx, name, target, ".v4a", in.Areas.Rebuild)
		case "Reset":
			return areafile.Change(in.Ctx, name, "", ".v4a", in.Areas.Reset)
		case "Index":
			return nil
		}
		return o.Run(in)
	}
}

// opening is a part of the Area command that opens a file.
type opening struct {
	area.Options
	name, newMacro, onError string
	optional                bool
}

func (in *Interp) readAreaOption(p *syntax.Parser, o *opening) {
	switch p.NeedKeyword("an option of Area", "Aggregate", "Agg", "External", "Dictionary", "Hierarchy", "Id", "NewMacro", "NoBindingUpd",
		"NoExtDictUpd", "OnError", "Retry", "BindingUpd", "ExtDictUpd", "IntDictUpd", "NoIntDictUpd", "BucketSize", "FastAdd", "Scan", "Locks") {
	case "Aggregate", "Agg":
		o.Kind = area.Aggregate
	case "External", "Dictionary":
		o.Kind = area.External
	case "Hierarchy":
		o.Level = int(p.NeedInt("a level", 1, 6))
	case "Id":
		o.ID = in.readID(p)
	case "NewMacro":
		o.newMacro = p.NeedWord("the name of a macro")
	case "NoBindingUpd":
		o.NoBindings = true
	case "NoExtDictUpd":
		o.NoDims = true
	case "OnError":
		if o.onError = p.Keyword("Ignore", "Fail"); o.onError == "" {
			o.onError = sandbox.WithExtension(p.FileName(), ".v4")
		}
	case "Retry":
		o.Retry = int(p.NeedInt("a number of tries", 0, math.MaxInt32))
	case "BucketSize":
		p.NeedInt("a size", 0, math.MaxInt64)
	}
}

func (o *opening) Run(in *Interp) error {
	a, err := areafile.Open(in.Ctx, o.name, ".v4a", o.Options)
	switch {
	case err == nil && a != nil && a.Created && o.newMacro != "":
		m, err := in.Macro(o.newMacro)
		if err != nil {
			return err
		}
		return m.call().Run(in)
	case err == nil || o.optional && errors.Is(err, fs.ErrNotExist):
		return nil
	case o.onError == "Fail":
		return err
	case o.onError == "Ignore":
		in.Warn("%v", err)
		return nil
	}
	return (&include{file: o.onError}).Run(in)
}

// readID reads the id of an area.
func (in *Interp) readID(p *syntax.Parser) point.Point {
	p.More()
	pos, id := p.Pos(), p.Item()
	if p.Err() != nil {
		return id
	}
	p.Volatile = p.Volatile || id.IsLive()
	id, err := in.Arg(id)
	if err == nil && !id.IsName() && !id.Is(point.Integer) {
		err = eval.Want(id, "a name or an integer as the id")
	}
	p.ErrorAt(pos, err)
	return id
}

// readOut reads the id of an area that is open for writing.
func (in *Interp) readOut(p *syntax.Parser) *area.Area {
	pos, id := p.Pos(), in.readID(p)
	if p.Err() != nil {
		return nil
	}
	a, err := in.Areas.Out(id)
	p.ErrorAt(pos, err)
	return a
}

// aggregate is the Aggregate command.
type aggregate struct {
	points  []point.Point // the key and then the fields; the zero Point for <>
	onError string        // Warn, Ignore or Abort
	out     *area.Area
}

func (in *Interp) readAggregate(p *syntax.Parser) Statement {
	a := &aggregate{onError: "Warn"}
	for p.Expect("<"); p.Err() == nil; {
		p.More()
		if p.Touch(">") {
			break
		} else if p.Touch("<>") {
			a.points = append(a.points, point.Point{})
		} else if name, group, ok := readTableReference(p); ok {
			a.points = append(a.points, in.readRowValues(p, name, group)...)
		} else {
			a.points = append(a.points, p.Point())
		}
	}
	if len(a.points) == 0 || !a.points[0].Valid() {
		p.Errorf("a record needs a key")
	}
	for !p.AtEnd() {
		if p.NeedKeyword("an option of Aggregate", "Errors", "Out") == "Out" {
			a.out = in.readOut(p)
		} else {
			a.onError = p.NeedKeyword("what to do with a refused record", "Warn", "Ignore", "Abort")
		}
	}
	return a
}

func (a *aggregate) Run(in *Interp) (err error) {
	values := make([]point.Point, len(a.points))
	for i, p := range a.points {
		if values[i], err = in.Eval(p); err != nil {
			return err
		}
	}
	holder, err := in.Areas.Put(a.out, values[0], values[1:], false)
	if err == nil {
		areafile.CheckReferences(in.Ctx, holder, values[1:])
	}
	if !errors.Is(err, area.ErrExists) {
		return err
	}
	err = eval.At(in.where, eval.Failf("the record with the key %s is refused: %w", values[0], err))
	switch a.onError {
	case "Abort":
		return err
	case "Warn":
		in.report(err)
	}
	return nil
}
