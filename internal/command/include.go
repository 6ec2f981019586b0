package command

import (
	"bufio"
	"io"
	"os"
	"strings"

	"github.com/v4lang/v4lang/internal/eval"
	"github.com/v4lang/v4lang/internal/point"
	"github.com/v4lang/v4lang/internal/sandbox"
	"github.com/v4lang/v4lang/internal/syntax"
)

var includeCommands = []*Command{
	{
		Name: "Include", Aliases: []string{"I"}, Usage: "Include file [option…]\nInclude `point [option…]",
		Help: "Runs the commands of a file. Goto drops the rest of the present file; Section a,b names sections for If; Continued joins " +
			"lines that end in a backslash; Filter p edits or drops each line. With Table t or XML, the file is data.",
		Reach: sandbox.Files | sandbox.ReadFiles, Read: (*Interp).readInclude,
	},
	{
		Name: "Data", Usage: "Data point [option…]", Help: "Include, with the lines of a text or the elements of a list in place of a file.",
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
}

func (in *Interp) readInclude(p *syntax.Parser) Statement {
	if p.More(); p.Touch("`") {
		return in.readIncludeOptions(p, &include{value: p.Point()})
	}
	return in.readIncludeOptions(p, &include{file: p.FileName()})
}

func (in *Interp) readIncludeOptions(p *syntax.Parser, inc *include) Statement {
	for !p.AtEnd() {
		switch p.NeedKeyword("an option of Include", "Goto", "Section", "Continued", "Filter", "Embedded") {
		case "Goto":
			inc.last = true
		case "Section":
			inc.sections = readNames(p, "the name of a section")
		case "Continued":
			inc.continued = true
		case "Filter":
			inc.filter = p.Point()
		}
	}
	return inc
}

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
	if strings.EqualFold(name, "V4") {
		return nil
	}
	path, err := in.findProgram(name, sandbox.WithExtension(name, ".v4"), sandbox.WithExtension(name, ".v4b"))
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
	return in.includeStream("(data at "+in.where.String()+")", strings.NewReader(text), inc)
}

func (in *Interp) includeFile(path string, inc *include) error {
	f, err := os.Open(path)
	if err != nil {
		return err
	}
	defer f.Close()
	return in.includeStream(strings.TrimPrefix(path, in.Guard.Dir()+string(os.PathSeparator)[:min(len(in.Guard.Dir()), 1)]), f, inc)
}

func (in *Interp) includeStream(name string, r io.Reader, inc *include) error {
	src := in.newFile(name, inc.edited(in, syntax.ReaderLines(bufio.NewReader(r))))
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

// edited applies the options Continued and Filter to the lines.
func (inc *include) edited(in *Interp, lines syntax.Lines) syntax.Lines {
	if inc.continued {
		lines = joined(lines)
	}
	if !inc.filter.Valid() {
		return lines
	}
	var pending []string
	return func() (string, error) {
		for len(pending) == 0 {
			line, err := lines()
			if err == nil {
				pending, err = in.filter(inc.filter, line)
			}
			if err != nil {
				return "", err
			}
		}
		line := pending[0]
		pending = pending[1:]
		return line, nil
	}
}

func joined(lines syntax.Lines) syntax.Lines {
	return func() (string, error) {
		var whole strings.Builder
		for {
			line, err := lines()
			if err == io.EOF && whole.Len() > 0 {
				return whole.String(), nil
			}
			start, more := strings.CutSuffix(line, `\`)
			if whole.WriteString(start); err != nil || !more {
				return whole.String(), err
			}
			if whole.Len() > syntax.MaxLine {
				return "", eval.Fatalf("the joined line is longer than the limit of 64 MiB")
			}
		}
	}
}

// filter returns the lines that take a line's place. The filter may itself change Alpha in the context.
func (in *Interp) filter(filter point.Point, line string) ([]string, error) {
	in.PushNamed("")
	defer in.PopNamed("")
	if err := in.SetGlobal(in.Alpha.Text(line)); err != nil {
		return nil, err
	}
	p, err := in.Eval(filter)
	for err == nil && in.IsWord(p, "Retry") {
		p, err = in.Eval(filter)
	}
	if err != nil {
		return nil, err
	}
	if !p.IsText() && !p.IsList() {
		if keep, err := in.AsBool(p); !keep {
			return nil, err
		}
		return []string{in.Current(in.Alpha).Plain()}, nil
	}
	points, err := in.AsPoints(p)
	lines := make([]string, len(points))
	for i, each := range points {
		lines[i] = each.Plain()
	}
	return lines, err
}
