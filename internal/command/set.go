package command

import (
	"math"
	"regexp"
	"strings"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lang/syntax"
	"github.com/v4lang/v4lang/internal/module/layout"
	"github.com/v4lang/v4lang/internal/module/stream"
	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/sys/sandbox"
)

const setUsage = `Set Strict                          keep fractions, compare by value and refuse ties, in this file
Set Parameter|QParameter x value    what #x# stands for
Set Argument name token             what a macro's argument stands for
Set Logical name="folder",…         the folder of name:file
Set Section a,b…                    the sections that If tests for
Set BindContext [points]            points added to each intersection read
Set Duplicates Ignore|Warn|Error    what Point does with a repeated point
Set Aggregate id|None               the area that records are written to
Set TableSave                       save later tables in the area
Set PointMax n                      the most points that a Tally looks at
Set MaxAllowedErrors n              how many errors the run survives
Set Errors None                     forget the counted errors
Set Errors Output file              the results file for the error of EchoE
Set Errors URLOnError "url"         the link shown with that error
Set Output ASCII|UTF8|UTF8nh|UTF16|UTF16le|UTF16be
                                    the encoding of files made by > and >>
Set EchoS Spreadsheet|Text          what EchoS writes
Set LogToIsct Enable|Disable        whether LogToIsct keeps lines
Set Echo [On|Off|n], Set NoEcho     copy this file's lines to standard error
Set Trace [+|-]kind,…, Set NoTrace  see v4 help Trace
Set MaxPointOutput n                the longest point in a message or trace`

var setCommands = []*Command{
	{
		Name: "Set", Usage: setUsage,
		Help: "Changes settings of the run; one command may have several options. MacroSave, MacroBind, MacroCall and TextBind " +
			"are allowed for old programs, and have no effect.",
		Examples: []eval.Example{{Source: "Set Parameter y 2024\n= UYear:#y#", Output: "UYear:2024"}},
		Read: func(in *Interp, p *syntax.Parser) Statement {
			for p.Volatile = true; ; {
				in.setOption(p)
				if p.AtEnd() {
					return done
				}
			}
		},
	},
	{
		Name: "Recognize", Usage: "Recognize 'pattern' \"replacement\" [NoCase] [Evaluate] [Trace]",
		Help: "From here on, a word or single-quoted string that matches the regular expression is replaced, and read again as source. " +
			"\\1 to \\9 in the replacement are the groups.",
		Examples: []eval.Example{{Source: "Recognize '^([0-9]+)k$' \"Mult(\\1 1000)\"\n= '25k'", Output: "Int:25000"}},
		Read:     (*Interp).readRecognize,
	},
}

// settings are the options of Set that only commands look at.
type settings struct {
	duplicates  string // Ignore, Warn or Error
	encoding    string // of files made by > and >>
	logDisabled bool
}

var setOptions = []string{"Strict", "Parameter", "QParameter", "Argument", "Logical", "Section", "BindContext", "Duplicates", "Aggregate", "Agg",
	"TableSave", "PointMax", "MaxAllowedErrors", "Errors", "Output", "EchoS", "LogToIsct", "Echo", "NoEcho", "Trace", "NoTrace",
	"MaxPointOutput", "MacroSave", "MacroBind", "MacroCall", "TextBind"}

func (in *Interp) setOption(p *syntax.Parser) {
	switch option := p.NeedKeyword("an option of Set", setOptions...); option {
	case "Parameter", "QParameter":
		in.setParameter(p, option == "QParameter")
	case "Strict":
		in.src.setting.strict = true
		in.ReadSettings.Strict = true
	case "Argument":
		in.setArgument(p)
	case "Logical":
		for more := true; more && p.Err() == nil; more = p.Accept(",") {
			name := p.NeedWord("a logical name")
			p.Accept("=")
			in.Guard.SetLogical(name, p.FileName())
		}
	case "Section":
		in.Sections = nil
		if !p.AtEnd() {
			in.Sections = readNames(p, "the name of a section")
		}
	case "BindContext":
		in.setBindContext(p)
	case "Duplicates":
		in.duplicates = p.NeedKeyword("what to do with a repeated point", "Ignore", "Warn", "Error")
	case "Aggregate", "Agg":
		in.Areas.Chosen = nil
		if p.Keyword("None") == "" {
			in.Areas.Chosen = in.readOut(p)
		}
	case "TableSave":
		layout.SaveTables(in.Ctx)
	case "PointMax":
		in.PointMax = p.NeedInt("the number of points", 0, math.MaxInt64)
	case "MaxAllowedErrors":
		in.allowed = int(p.NeedInt("the number of errors", 0, math.MaxInt32))
	case "Errors":
		in.setErrors(p)
	case "Output":
		in.encoding = p.NeedKeyword("an encoding", "ASCII", "UTF8", "UTF8nh", "UTF16", "UTF16le", "UTF16be")
	case "EchoS":
		stream.Of(in.Ctx).PlainEchoS = p.NeedKeyword("what EchoS writes", "Spreadsheet", "Text") == "Text"
	case "LogToIsct":
		in.logDisabled = p.NeedKeyword("a state", "Enable", "Disable") == "Disable"
	case "Echo":
		in.src.file.echo = readEchoOption(p)
	case "NoEcho":
		in.src.file.echo = 0
	case "Trace":
		in.setTrace(p)
	case "NoTrace":
		p.ErrorAt(p.Pos(), in.SetTrace("None", true))
	case "MaxPointOutput":
		in.MaxPointOut = max(int(p.NeedInt("a number of characters", 0, 1<<24)), 50)
	case "MacroBind", "MacroCall", "TextBind":
		p.Skip(len(p.Rest()))
	}
}

func (in *Interp) setBindContext(p *syntax.Parser) {
	in.ReadSettings.BindContext = nil
	if q := p.Point(); q.IsOp(point.OpIsct) {
		in.ReadSettings.BindContext = q.Expr().Args
	} else if !q.IsNone() {
		p.Errorf("got %s, want an intersection or UV4:none", q.Brief())
	}
}

func (in *Interp) setErrors(p *syntax.Parser) {
	switch p.NeedKeyword("an option of Set Errors", "None", "Output", "ADV", "EchoE", "URLOnError", "Compiling", "Interpreting") {
	case "None":
		in.Errors = 0
	case "Output", "ADV", "EchoE":
		p.Keyword("Output")
		path, err := in.Guard.Place(sandbox.WithExtension(p.FileName(), ".v4r"))
		p.ErrorAt(p.Pos(), err)
		if err == nil {
			stream.Of(in.Ctx).ErrorFile = path
		}
	case "URLOnError":
		stream.Of(in.Ctx).ErrorURL = p.NeedString("a link")
	}
}

func readEchoOption(p *syntax.Parser) int {
	if c := p.Peek(); '0' <= c && c <= '9' {
		return int(p.NeedInt("a number of lines", 0, math.MaxInt32))
	}
	if word := p.Keyword("On", "Off", "All", "HTML", "Enable", "Disable"); word == "Off" || word == "Disable" {
		return 0
	}
	return 1
}

func (in *Interp) setTrace(p *syntax.Parser) {
	for first := true; first || p.Accept(","); first = false {
		on := !p.Accept("-")
		if on && !p.Accept("+") && first {
			p.ErrorAt(p.Pos(), in.SetTrace("None", true))
		}
		pos, kind := p.Pos(), p.NeedWord("a kind of tracing")
		every := map[string]*int64{"log": &in.LogEvery, "progress": &in.ProgressEvery}[strings.ToLower(kind)]
		if c := p.Peek(); '0' <= c && c <= '9' && every != nil {
			*every = p.NeedInt("a number", 0, math.MaxInt32)
		}
		p.ErrorAt(pos, in.SetTrace(kind, on))
	}
}

func (in *Interp) readRecognize(p *syntax.Parser) Statement {
	p.More()
	pos, pattern := p.Pos(), p.NeedVerbatim("a pattern")
	var rule syntax.Rule
	if p.More() == '`' {
		rule.Replacement = in.readText(p).text
	} else {
		rule.Replacement = strings.ReplaceAll(p.NeedVerbatim("a replacement"), `\"`, `"`)
	}
	for !p.AtEnd() {
		switch p.NeedKeyword("an option of Recognize", "NoCase", "Evaluate", "Trace") {
		case "NoCase":
			pattern = "(?i)" + pattern
		case "Evaluate":
			rule.Evaluate = true
		case "Trace":
			rule.Trace = true
		}
	}
	return action(func() (err error) {
		if rule.Pattern, err = regexp.Compile(pattern); err != nil {
			return eval.At(pos, err)
		}
		rule.Pattern.Longest()
		in.ReadSettings.Rules = append(in.ReadSettings.Rules, rule)
		return nil
	})
}
