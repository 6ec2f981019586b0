package command

import (
	"errors"
	"fmt"
	"os"
	"slices"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lang/syntax"
	"github.com/v4lang/v4lang/internal/lib/limits"
	"github.com/v4lang/v4lang/internal/store/point"
)

// A source is a file, a macro's body, a loop's body or a computed text, while it is being run.
type source struct {
	*syntax.Parser
	in     *Interp
	parent *source
	file   *source // the file that this source is, or lies in
	title  string  // what an error calls it, if it has a caller
	caller point.Pos
	depth  int
	prompt bool
	loop   bool
	// setting is the file or macro whose Set Strict holds here. A macro has that of the place where it was written.
	setting   *source
	strict    bool
	stopped   bool // by Exit File or Goto
	arguments *arguments
	sections  []string
	ifs       []ifLevel
	log       *log
	locals    []hidden
	echo      int
}

// hidden is a dimension whose name a Local one has taken.
type hidden struct {
	name string
	dim  *point.Dim
}

func (in *Interp) newSource(name string, firstLine int, lines syntax.Lines) *source {
	src := &source{in: in, Parser: in.Parser(syntax.NewScanner(name, firstLine, lines)), arguments: new(arguments)}
	src.Expander, src.OnLine = src, src.sawLine
	return src
}

func (in *Interp) newFile(name string, lines syntax.Lines) *source {
	src := in.newSource(name, 1, lines)
	src.file = src
	src.echo = in.EchoLines
	src.title = name
	in.debugger.AddSource(name)
	return src
}

func (src *source) sawLine(line *point.Line) {
	if src.log != nil {
		src.log.lines = append(src.log.lines, src.in.Alpha.Text(line.Text))
	}
	if src.echo > 0 && line.Number%src.echo == 0 {
		fmt.Fprintf(src.in.Streams.Writer(eval.Status), "%5d  %s\n", line.Number, eval.Conceal(line.Text))
	}
}

func (in *Interp) enter(src *source) error {
	src.parent, src.caller = in.src, in.where
	if src.parent != nil {
		src.depth = src.parent.depth + 1
	}
	if src.file == nil && src.parent != nil {
		src.file = src.parent.file
	} else if src.file == nil {
		src.file = src
	}
	if src.depth > limits.Includes {
		return eval.Fatalf("includes and macros nest more than %d deep; does one call itself without end?", limits.Includes)
	}
	in.src = src
	if src.file == src {
		src.setting = src
	} else if src.setting == nil {
		src.setting = src.parent.setting
	}
	in.ReadSettings.Strict = src.setting.strict
	return nil
}

func (in *Interp) leave(src *source, where point.Pos, bindContext []point.Point) {
	for _, h := range slices.Backward(src.locals) {
		in.Alias(h.name, h.dim)
	}
	if in.table != nil && in.table.file == src { // an error has cut it short
		in.table, in.CloseBlock = nil, nil
	}
	in.src, in.where = src.parent, where
	if !src.loop {
		in.ReadSettings.BindContext = bindContext
	}
	in.ReadSettings.Strict = src.parent != nil && src.parent.setting.strict
	if src.parent == nil {
		in.EndedStrict = src.file.strict
	}
}

// unclosed records an error if the source has ended inside an If, a LogToIsct or a Table.
func (src *source) unclosed() bool {
	switch {
	case len(src.ifs) > 0:
		src.ErrorAt(src.ifs[len(src.ifs)-1].pos, errors.New("this If has no EndIf"))
	case src.log != nil:
		src.ErrorAt(src.log.left.Pos, errors.New("this LogToIsct has no EndLog"))
	case src.in.table != nil && src.in.table.file == src:
		src.ErrorAt(src.in.table.pos, errors.New("this Table has no EndTable"))
		src.in.table, src.in.CloseBlock = nil, nil
	}
	src.ifs, src.log = nil, nil
	return src.Err() != nil
}

// Argument implements syntax.Expander.
func (src *source) Argument(name string) (text string, given, known bool) {
	if i := src.arguments.index(name); i >= 0 {
		return src.arguments.texts[i], src.arguments.given[i], true
	}
	return "", false, false
}

// Parameter implements syntax.Expander.
func (src *source) Parameter(name byte, step bool) (string, error) {
	if name > '9' {
		return src.in.parameterText(name, step)
	}
	i := (int(name-'0') + 9) % 10
	if i >= len(src.arguments.texts) || !src.arguments.given[i] || step {
		return "", fmt.Errorf("#%c# stands for an argument of a macro that was not given", name)
	}
	return src.arguments.texts[i], nil
}

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}
