package command

import (
	"errors"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lang/syntax"
	"github.com/v4lang/v4lang/internal/store/point"
)

var ifCommands = []*Command{
	{
		Name: "If", Usage: "If test … [ElseIf test …]… [Else …] EndIf",
		Help: "Chooses which commands are read. A test is True, False, Not test, Point p, Test p, Bind p, NoBind p, Dim name, Macro name, " +
			"ValidPoint D text, Exists file, MoreRecent a b, Same a b, Numeric x, Defined x, Empty x, Section name or Errors.",
		Examples: []eval.Example{{
			Source: "If Dim Region\n  = \"declared\"\nElseIf Exists regions.v4\n  = \"in a file\"\nElse\n  = \"unknown\"\nEndIf",
			Output: "Alpha:\"unknown\"",
		}},
		Read: (*Interp).readIf,
	},
	{
		Name: "If1", Usage: "If1 test command", Help: "If, for the one command that follows the test.",
		Examples: []eval.Example{{Source: "If1 NoBind [Vat] [Vat] 0.2\n= [Vat]", Output: "Num:0.2"}},
		Read: func(in *Interp, p *syntax.Parser) Statement {
			p.Volatile = true
			if !in.test(p) {
				p.RestOfCommand(true)
			}
			return nil
		},
	},
	{
		Name: "ElseIf", Usage: "ElseIf test", Help: "Starts another part of an If, with a test of its own.",
		Examples: []eval.Example{{Source: "If False; = 1; ElseIf True; = 2; EndIf", Output: "Int:2"}},
		Read:     (*Interp).readElseIf,
	},
	{
		Name: "Else", Usage: "Else", Help: "Starts the last part of an If.",
		Examples: []eval.Example{{Source: "If False; = 1; Else; = 2; EndIf", Output: "Int:2"}},
		Read:     (*Interp).readElse,
	},
	{
		Name: "EndIf", Usage: "EndIf", Help: "Ends an If.",
		Examples: []eval.Example{{Source: "If True; = 1; EndIf", Output: "Int:1"}},
		Read:     (*Interp).readEndIf,
	},
	{
		Name: "End", Usage: "End", Help: "Ends an open Table, or else a LogToIsct, or else an If.",
		Examples: []eval.Example{{Source: "If True; = 1; End", Output: "Int:1"}},
		Read: func(in *Interp, p *syntax.Parser) Statement {
			if in.CloseBlock != nil {
				return action(in.CloseBlock)
			} else if in.src.log != nil {
				return action(in.endLog)
			}
			return in.readEndIf(p)
		},
	},
}

type ifLevel struct {
	name    string
	pos     point.Pos
	hadElse bool
}

func (in *Interp) readIf(p *syntax.Parser) Statement {
	level := ifLevel{pos: in.where}
	p.Volatile = true
	if p.Touch("/") {
		level.name = p.Word()
	}
	in.src.ifs = append(in.src.ifs, level)
	truth := in.test(p)
	return action(func() error {
		if truth {
			return nil
		}
		return in.skipPart(p, true)
	})
}

// level checks the name after Else or EndIf, and returns the open level, or nil.
func (in *Interp) level(p *syntax.Parser) *ifLevel {
	if len(in.src.ifs) == 0 {
		p.ErrorAt(in.where, errors.New("there is no open If here; an If ends in the file or macro where it began"))
		return nil
	}
	level := &in.src.ifs[len(in.src.ifs)-1]
	if !strings.HasPrefix(p.Rest(), "/*") && p.Touch("/") {
		if name := p.Word(); !strings.EqualFold(name, level.name) {
			p.Errorf("this names the level %s, but the open If, on line %d, is named %q", name, level.pos.Line.Number, level.name)
		}
	}
	return level
}

// readElse is for the end of the part that was taken.
func (in *Interp) readElse(p *syntax.Parser) Statement {
	in.startPart(p, in.where, true)
	return action(func() error { return in.skipPart(p, false) })
}

func (in *Interp) readElseIf(p *syntax.Parser) Statement {
	in.startPart(p, in.where, false)
	p.RestOfCommand(false)
	return action(func() error { return in.skipPart(p, false) })
}

// startPart checks an Else, which is the last part, or an ElseIf.
func (in *Interp) startPart(p *syntax.Parser, pos point.Pos, last bool) {
	if level := in.level(p); level != nil {
		if level.hadElse {
			p.ErrorAt(pos, errors.New("this If has had its Else already"))
		}
		level.hadElse = last
	}
}

func (in *Interp) readEndIf(p *syntax.Parser) Statement {
	if in.level(p) != nil {
		in.src.ifs = in.src.ifs[:len(in.src.ifs)-1]
	}
	return done
}

// skipPart passes over commands up to the If's end or, if seeking, to a part that is to be taken.
func (in *Interp) skipPart(p *syntax.Parser, seeking bool) error {
	var open []string // the blocks that began in the skipped text
	for p.NextCommand() {
		if p.Touch("{/") {
			macroBody(p, p.RawWord())
			continue
		}
		pos, word := p.Pos(), strings.ToLower(p.RawWord())
		if strings.IndexAny(p.Rest(), "(:?") == 0 {
			word = ""
		}
		switch ends := word == "end" || word == "endif" || word == "endtable" || word == "endlog"; {
		case word == "if" || word == "table" || word == "logtoisct":
			open = append(open, word)
		case len(open) > 0 && ends:
			open = open[:len(open)-1]
		case len(open) > 0:
		case word == "end" || word == "endif":
			in.complete(p, "EndIf", in.readEndIf(p))
			return p.Err()
		case word == "else" || word == "elseif":
			in.startPart(p, pos, word == "else")
			if seeking && (word == "else" || in.test(p)) {
				in.complete(p, "If", done)
				return p.Err()
			}
		}
		p.RestOfCommand(false)
	}
	return p.Err()
}

// test reads a test and gives its answer.
func (in *Interp) test(p *syntax.Parser) bool {
	negate := false
	for p.More(); p.Keyword("Not") != ""; {
		negate = !negate
	}
	return in.plainTest(p) != negate && p.Err() == nil
}

func (in *Interp) plainTest(p *syntax.Parser) bool {
	word := p.NeedKeyword("a test", "True", "False", "Point", "Test", "Bind", "NoBind", "Dim", "Dimension", "Macro",
		"ValidPoint", "Exists", "MoreRecent", "Same", "Numeric", "Defined", "Empty", "Section", "Errors")
	switch word {
	case "Point", "Test", "Bind", "NoBind":
		return in.testPoint(p, word)
	case "Dim", "Dimension":
		if q := in.readColumn(p); q.Valid() {
			return in.Lookup(q.Bare()) != nil
		}
		d := in.Lookup(p.NeedWord("the name of a dimension"))
		in.ReadSettings.Refer(d, "Lexical", in.where)
		return d != nil
	case "Macro":
		return in.Areas.Text("macro", p.NeedWord("the name of a macro")) != nil
	case "ValidPoint":
		return in.testValid(p)
	case "Exists":
		_, err := in.Guard.Find(p.FileName())
		return err == nil
	case "MoreRecent":
		first := in.changed(p.FileName())
		return first.After(in.changed(p.FileName()))
	case "Same":
		first := in.readText(p).text
		return first == in.readText(p).text
	case "Numeric":
		if p.AtString() {
			p.NeedString("text")
			return false
		}
		_, ok := point.ParseNumber(p.Run("+-."))
		return ok
	case "Defined", "Empty":
		return in.testDefined(p) == (word == "Defined")
	case "Section":
		name := p.NeedWord("the name of a section")
		return slices.ContainsFunc(slices.Concat(in.Sections, in.src.file.sections), func(s string) bool { return strings.EqualFold(s, name) })
	case "Errors":
		return in.Errors > 0
	}
	return word == "True"
}

func (in *Interp) testPoint(p *syntax.Parser, word string) bool {
	pos, q := p.Pos(), p.Point()
	if p.Err() != nil {
		return false
	}
	truth := false
	evaluate := func() (point.Point, error) {
		value, err := in.Arg(q)
		if err == nil && (word == "Point" || word == "Test") {
			truth, err = in.AsBool(value)
		}
		return value, err
	}
	if word == "Test" {
		_, err := evaluate()
		p.ErrorAt(pos, err)
		return truth
	}
	_, ok, err := in.Try(evaluate)
	p.ErrorAt(pos, err)
	if word == "Point" {
		return truth
	}
	return ok == (word == "Bind")
}

func (in *Interp) testValid(p *syntax.Parser) bool {
	d := p.NeedDim()
	var text string
	if q := in.readColumn(p); q.Valid() {
		text = point.QuoteText(q.Bare())
	} else if p.AtString() {
		text = point.QuoteText(p.NeedString("text"))
	} else {
		text = p.FileName()
	}
	_, ok, err := in.Try(func() (point.Point, error) { return in.formSource(d, text) })
	p.ErrorAt(p.Pos(), err)
	return ok
}

func (in *Interp) changed(name string) time.Time {
	if path, err := in.Guard.Find(name); err == nil {
		if info, err := os.Stat(path); err == nil {
			return info.ModTime()
		}
	}
	return time.Time{}
}

func (in *Interp) testDefined(p *syntax.Parser) bool {
	p.Blank()
	if !syntax.IsName(p.Rest()[:min(len(p.Rest()), 1)]) {
		return p.NeedString("a name, or text") != ""
	}
	pos, name := p.Pos(), p.RawWord()
	_, given, known := in.src.Argument(name)
	switch {
	case len(name) > 1 && p.Touch("*"):
		if in.ReadSettings.Column != nil {
			if q, err := in.ReadSettings.Column(name); q.Valid() || err != nil {
				return q.Valid() && !q.IsSpecial()
			}
		}
		if d := in.Lookup(name); d != nil {
			return in.Current(d).Valid()
		}
		p.Errorf("there is no dimension named %s", name)
	case known:
		return given
	case isParameter(name):
		return in.parameter(name[0]).set
	default:
		p.ErrorAt(pos, errors.New(name+" is neither a parameter nor an argument of this macro"))
	}
	return false
}
