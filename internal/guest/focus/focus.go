// Package focus runs WebFOCUS procedures, and offers their functions to V4.
//
// A procedure has two layers. Dialogue Manager (dialogue.go, variables.go,
// files.go, form.go) runs the lines that start with a dash and stacks the others. The
// stacked commands (commands.go, settings.go, exec.go, apps.go) then describe data and report on
// it, and output.go and document.go send each report where it is to go. check.go reads a
// procedure for what is not supported, and runs nothing.
//
// The packages below do the work, and each imports only those after it:
//
//	request   runs a TABLE or GRAPH request and lays it out
//	modify    MODIFY and MERGE
//	maintain  Maintain
//	data      Master Files, records, JOIN, DEFINE FILE and SQL
//	expr      compiles expressions; DEFINE FUNCTION
//	function  the table of functions
//	value     values and formats
//	parse     the syntax of everything
package focus

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/v4lang/v4lang/internal/guest/focus/data"
	"github.com/v4lang/v4lang/internal/guest/focus/expr"
	"github.com/v4lang/v4lang/internal/guest/focus/function"
	"github.com/v4lang/v4lang/internal/guest/focus/parse"
	"github.com/v4lang/v4lang/internal/report"
	"github.com/v4lang/v4lang/internal/sys/sandbox"
)

// Options say how a procedure is run. Any may be left out.
type Options struct {
	Stdout, Stderr io.Writer
	// Terminal, if set, is where -PROMPT reads its answers.
	Terminal io.Reader
	// Stdin, if set, is where the PROMPT of a MODIFY reads when there is no Terminal.
	Stdin io.Reader
	// Databases are the addresses of relational databases, by the name of a connection or engine, or "" for any.
	Databases map[string]string
	// Guard decides which files and processes the procedure may touch.
	Guard *sandbox.Guard
	// Variables are set before the first line runs. Their names need no &.
	Variables map[string]string
	// Report, if set, gets a sheet for each report that would go to Stdout as text. The caller closes it.
	Report *report.Report
	// Context stops the procedure when it is done.
	Context context.Context
}

// A session is one run of a procedure.
type session struct {
	run     *expr.Run
	catalog *data.Catalog
	out     *bufio.Writer
	warned  map[string]bool

	given  *document     // Options.Report, if there is one
	shown  []*document   // that PCHOLD has asked for
	joined *document     // that HOLD is filling
	opened bool          // it is to have the next request too
	layout *parse.Output // of the COMPOUND LAYOUT in force

	scope
	readForeign bool // a foreign variable has been read since this was cleared
	terminal    *bufio.Scanner
	stdin       *bufio.Scanner
	form        *form // nil outside -HTMLFORM
	sites       map[parse.Pos]*function.Site
	stack       []parse.Line
	open        map[string]*openFile
	depth       int // of -INCLUDE and EX

	look     look
	settings map[string]string // the values that SET has given
	ignored  []parse.Setting   // that were passed over, and could change a figure
}

// Run runs the procedure that source holds. name is what messages call it.
func Run(name string, source io.Reader, options Options) error {
	lines, err := data.Lines(name, source)
	if err != nil {
		return err
	}
	s := newSession(options)
	defer s.dropDocuments()
	if err = s.whole(name, lines); err == nil || errors.Is(err, errQuit) {
		err = cmp.Or(s.writeJoined(), s.writeShown(name))
	}
	err = cmp.Or(err, s.closeFiles(true), s.catalog.Close(), s.out.Flush())
	s.warnOfIgnored()
	return err
}

func newSession(options Options) *session {
	s := &session{
		run:      newRun(cmp.Or(options.Context, context.Background()), options.Guard),
		out:      bufio.NewWriter(cmp.Or(options.Stdout, io.Discard)),
		scope:    newScope(),
		settings: map[string]string{},
		sites:    map[parse.Pos]*function.Site{},
		open:     map[string]*openFile{},
		warned:   map[string]bool{},
	}
	s.catalog = data.NewCatalog(s.run)
	s.catalog.Databases = options.Databases
	s.run.Console = cmp.Or(options.Stderr, io.Discard)
	s.run.WriteLine = s.writeLine
	s.run.Variable = func(name string) string { return s.variables["&"+name] }
	for name, text := range options.Variables {
		s.assign("&"+parse.Upper(strings.TrimPrefix(name, "&")), text, true)
	}
	if options.Report != nil {
		s.given = &document{report: options.Report, sheets: map[string]int{}}
	}
	if options.Stdin != nil {
		s.stdin = bufio.NewScanner(options.Stdin)
	}
	if options.Terminal != nil {
		s.terminal = bufio.NewScanner(options.Terminal)
	}
	return s
}

func newRun(ctx context.Context, guard *sandbox.Guard) *expr.Run {
	env := &function.Env{Context: ctx, Console: io.Discard, Guard: cmp.Or(guard, new(sandbox.Guard))}
	env.Started = env.Now()
	return &expr.Run{Env: env, Precision: -1}
}

// warn writes a warning about a line of the procedure, unless the run has had the same about another.
func (s *session) warn(pos parse.Pos, format string, args ...any) {
	if message := fmt.Sprintf(format, args...); !s.warned[message] {
		s.warned[message] = true
		fmt.Fprintf(s.run.Console, "%s:%d: warning: %s\n", pos.File, pos.Number, message)
	}
}
