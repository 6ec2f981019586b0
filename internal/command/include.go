package command

import (
	"bufio"
	"io"
	"os"
	"strings"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lang/syntax"
	"github.com/v4lang/v4lang/internal/lib/charset"
	"github.com/v4lang/v4lang/internal/module/layout"
	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/sys/sandbox"
)

var includeCommands = []*Command{
	{
		Name: "Include", Aliases: []string{"I"}, Usage: "Include file [option…]\nInclude `point [option…]",
		Help: "Runs the commands of a file. Goto drops the rest of the present file; Section a,b names sections for If; Continued joins " +
			"lines that end in a backslash; Filter p edits or drops each line. With Table t or XML, the file is data.",
		Reach:    sandbox.Files | sandbox.ReadFiles,
		Examples: []eval.Example{{Source: "Eval Echo(\"[Vat] 0.2\") >rates.v4\nInclude rates\n= [Vat]", Output: "Num:0.2"}},
		Read:     (*Interp).readInclude,
	},
	{
		Name: "Data", Usage: "Data point [option…]", Help: "Include, with the lines of a text or the elements of a list in place of a file.",
		Examples: []eval.Example{{Source: "Data (\"[Vat] 0.2\" \"= [Vat]\")", Output: "Num:0.2"}},
		Read: func(in *Interp, p *syntax.Parser) Statement {
			return in.readIncludeOptions(p, &include{value: p.Point(), inline: true})
		},
	},
}

// include is the Include or Data command.
type include struct {
	file   string
	value  point.Point // gives the file's name, or with inline its content
	inline bool

	last, continued bool
	sections        []string
	filter          point.Point

	xml       bool
	table     string
	overrides []func(*layout.Table)
}

func (in *Interp) readInclude(p *syntax.Parser) Statement {
	p.More()
	if p.Touch("`") {
		return in.readIncludeOptions(p, &include{value: p.Point()})
	}
	return in.readIncludeOptions(p, &include{file: p.FileName()})
}

func (in *Interp) readIncludeOptions(p *syntax.Parser, inc *include) Statement {
	for !p.AtEnd() {
		options := append([]string{"Table", "XML", "Goto", "Section", "Continued", "Filter", "Embedded"}, layoutOptions...)
		switch option := p.NeedKeyword("an option of Include", options...); option {
		case "Table":
			inc.table = in.readName(p, "the name of a table")
		case "XML":
			inc.xml = true
		case "Goto":
			inc.last = true
		case "Section":
			inc.sections = readNames(p, "the name of a section")
		case "Continued":
			inc.continued = true
		case "Filter":
			inc.filter = p.Point()
		case "Embedded", "":
		default:
			change := readLayoutOption(p, option)
			if inc.table != "" {
				inc.overrides = append(inc.overrides, change)
			} else if option != "Blanks" {
				in.Warn("%s has no effect here; write it after Table and the table's name", option)
			}
		}
	}
	if inc.xml && inc.table != "" {
		p.Errorf("give Table or XML, not both: XML finds its tables by the names of its elements")
	}
	return inc
}

func (inc *include) isData() bool { return inc.xml || inc.table != "" }

func (inc *include) Run(in *Interp) error {
	if inc.last {
		defer in.endFile()
	}
	name := inc.file
	if inc.value.Valid() {
		p, err := in.Arg(inc.value)
		if err != nil {
			return err
		}
		if name = p.Plain(); inc.inline || strings.Contains(name, "\n") {
			return in.includeValue(p, inc)
		}
	}
	names := []string{sandbox.WithExtension(name, ".v4"), sandbox.WithExtension(name, ".v4b")}
	if inc.isData() {
		names = append([]string{name}, names...)
	} else if strings.EqualFold(name, "V4") {
		return nil
	}
	path, err := in.findProgram(name, names...)
	if err != nil {
		return err
	}
	return in.includeFile(path, inc)
}

func (in *Interp) includeValue(p point.Point, inc *include) error {
	text := p.Plain()
	if p.IsList() {
		points, err := p.List().Points()
		if err != nil {
			return err
		}
		lines := make([]string, len(points))
		for i, line := range points {
			lines[i] = line.Plain()
		}
		text = strings.Join(lines, "\n")
	}
	name := "(data at " + in.where.String() + ")"
	if strings.HasPrefix(name, "(data at (data at ") {
		name = in.where.Line.File
	}
	return in.includeStream(name, strings.NewReader(text), inc)
}

func (in *Interp) includeFile(path string, inc *include) error {
	f, err := os.Open(path)
	if err != nil {
		return err
	}
	defer f.Close()
	return in.includeStream(in.Guard.Name(path), f, inc)
}

func (in *Interp) includeStream(name string, r io.Reader, inc *include) error {
	if inc.isData() {
		return in.includeData(name, r, inc)
	}
	src := in.newFile(name, layout.Edit(in.Ctx, syntax.ReaderLines(bufio.NewReader(charset.NewReader(r, charset.Encoding{}))), inc.continued, inc.filter))
	src.sections = inc.sections
	return in.run(src)
}

// endFile drops the rest of the present file, and of the macros and loops running in it.
func (in *Interp) endFile() {
	for src := in.src; src != nil && src != in.src.file.parent; src = src.parent {
		src.End()
		src.ifs, src.stopped = nil, true
	}
}
