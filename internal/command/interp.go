package command

import (
	"errors"
	"fmt"
	"io/fs"
	"runtime/debug"
	"strings"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lang/syntax"
	"github.com/v4lang/v4lang/internal/lib/spell"
	"github.com/v4lang/v4lang/internal/module/debugger"
	"github.com/v4lang/v4lang/internal/store/area"
	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/sys/memory"
	"github.com/v4lang/v4lang/internal/sys/sandbox"
)

// Interp runs the commands of one run.
type Interp struct {
	*eval.Ctx
	// Sections holds the names that If Section finds true.
	Sections []string
	// EchoLines, above 0, copies every so-manyth line of each file to the Status stream.
	EchoLines int
	// Strict starts the prompt and the sources of RunLines as if with Set Strict.
	Strict bool
	// EndedStrict says that Set Strict held at the end of the last program.
	EndedStrict bool
	// BreakAtEval makes the debugger stop at the next Eval command.
	BreakAtEval bool
	// Show, if set, gives the text that = prints in place of the full form.
	Show func(point.Point) string
	// CloseBlock, if set, is what End does: a Table sets it while it is open.
	CloseBlock func() error
	// OnCommand, if set, is told of each command of a file before it runs; not of those in macros and loops.
	OnCommand func(name string, where point.Pos)
	// OnShow, if set, takes each Show in place of running it. Why and Audit are then left out, as they only report.
	OnShow func(Showing) error

	debugger     *debugger.Debugger
	commands     map[string]*Command
	src          *source
	where        point.Pos
	running      string // the name of the command at where
	parameters   [26]parameter
	macros       map[*area.Text]*Macro
	locals       int
	table        *openTable
	commandsRead int
	nested       int  // above 0, an error is the caller's to deal with
	allowed      int  // how many more errors the run survives
	ended        bool // an error has ended the run
	// afterReport holds the redirections of a failed command. They end once its error is counted, so that no unfinished report is written.
	afterReport []func() error
	settings
}

// New makes an interpreter for the runtime.
func New(c *eval.Ctx) *Interp {
	in := &Interp{Ctx: c, debugger: debugger.Of(c), commands: map[string]*Command{}, macros: map[*area.Text]*Macro{}}
	in.encoding = "UTF8nh"
	for _, command := range All() {
		for _, name := range append([]string{command.Name}, command.Aliases...) {
			in.commands[strings.ToLower(name)] = command
		}
	}
	c.Commands, c.ReadSettings.Column = in, in.column
	return in
}

// An EndError is the error that ended the run. It has been reported already.
type EndError struct{ Cause error }

func (e *EndError) Error() string { return e.Cause.Error() }

// Unwrap makes it something that no fallback catches.
func (e *EndError) Unwrap() error { return eval.Exit }

// Where implements eval.Commands.
func (in *Interp) Where() point.Pos { return in.where }

// RunFile runs a program, whose name is tried as given, then with .v4 and then with .v4b.
// It returns eval.Exit after an Exit command, and an *EndError if an error ended the run.
func (in *Interp) RunFile(name string) error {
	return in.outermost(func() error {
		path, err := in.findProgram(name, name, sandbox.WithExtension(name, ".v4"), sandbox.WithExtension(name, ".v4b"))
		if err != nil {
			return err
		}
		return in.includeFile(path, &include{})
	})
}

// RunLines is RunFile for a program from elsewhere; name stands for it in messages.
func (in *Interp) RunLines(name string, lines syntax.Lines) error {
	src := in.newFile(name, lines)
	src.strict = in.Strict
	return in.outermost(func() error { return in.run(src) })
}

// RunPrompt is RunLines for a person at a prompt, whose errors do not end the run. lines is told
// whether it is asked for the rest of a command, and may drop that command with syntax.ErrCancelled.
func (in *Interp) RunPrompt(name string, lines func(continuing bool) (string, error)) error {
	var src *source
	src = in.newSource(name, 1, func() (string, error) {
		return lines(src.Continuing || len(src.ifs) > 0 || in.table != nil && in.table.file == src)
	})
	src.file = src
	src.prompt, src.Prompted = true, true
	src.strict = in.Strict || in.ReadSettings.Strict
	defer func(nested int) { in.nested = nested }(in.nested)
	in.nested = 0
	return in.outermost(func() error { return in.run(src) })
}

func (in *Interp) outermost(f func() error) error {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	err := in.Protect(f)
	if err != nil && !errors.Is(err, eval.Exit) {
		in.Report(err)
		err = &EndError{err}
	}
	if _, fatal := errors.AsType[*EndError](err); fatal {
		in.ended = true
	}
	return err
}

// textName stands for computed text in messages.
const textName = "(text)"

// RunText implements eval.Commands: the first error ends the text, and is returned.
func (in *Interp) RunText(text string) error {
	in.nested++
	defer func() { in.nested-- }()
	return in.run(in.newSource(textName, 1, syntax.TextLines(text)))
}

// Finish ends the run: it closes the outputs, saves the areas unless an error ended the run, and returns the exit status.
func (in *Interp) Finish() int {
	if err := in.End(!in.ended); err != nil {
		in.Errors++
		fmt.Fprint(in.Stderr, eval.Describe(err))
	}
	switch {
	case in.ExitStatus > 0:
		return in.ExitStatus
	case in.Errors > 0 || in.ended:
		return 1
	}
	return 0
}

// End closes the outputs and the areas, which it saves first if save is true.
func (in *Interp) End(save bool) error {
	in.where = point.Pos{}
	in.Memory.Reset()
	err := in.Protect(func() error {
		closeErr := in.Close()
		return errors.Join(closeErr, in.Areas.End(save))
	})
	return errors.Join(err, in.Stdout.Flush())
}

// run runs a source's commands to its end.
func (in *Interp) run(src *source) error {
	if err := in.enter(src); err != nil {
		return err
	}
	defer in.leave(src, in.where, in.ReadSettings.BindContext)
	defer func(outer string) { in.running = outer }(in.running)
	for src.NextCommand() || src.Err() != nil || src.unclosed() {
		if err := in.survive(src, in.Protect(func() error { return in.command(src) })); err != nil {
			return err
		}
	}
	return nil
}

// survive deals with the outcome of a command, and returns an error if the source cannot go on.
func (in *Interp) survive(src *source, err error) error {
	defer in.endRedirections()
	_, fatal := errors.AsType[*EndError](err)
	exhausted, noMemory := errors.AsType[*memory.Error](err)
	if noMemory && exhausted.Who == "" && in.running != "" {
		exhausted.Who = "the " + in.running + " command"
	}
	if src.prompt {
		in.Memory.Reset()
	}
	switch {
	case err == nil || fatal && src.prompt:
	case in.nested > 0 || errors.Is(err, eval.Exit):
		return err
	case errors.Is(err, eval.Abandon):
	case errors.Is(err, syntax.ErrCancelled):
		src.Forget()
		src.unclosed()
	default:
		in.report(err)
		if src.prompt {
			break
		}
		if in.allowed == 0 || noMemory || errors.Is(err, eval.ErrInterrupted) {
			return &EndError{err}
		}
		in.allowed--
	}
	if src.prompt && (src.Err() != nil || fatal || errors.Is(err, eval.ErrInterrupted)) {
		src.Forget()
	} else if src.Err() != nil {
		src.Recover()
	}
	return nil
}

func (in *Interp) endRedirections() {
	for _, restore := range in.afterReport {
		if err := restore(); err != nil {
			in.Report(err)
		}
	}
	in.afterReport = nil
}

func (in *Interp) command(src *source) error {
	if src.AtEnd() {
		return src.Err()
	}
	in.where = src.Pos()
	in.commandsRead++
	name, statement := in.read(src.Parser)
	if src.Err() != nil {
		return src.Err()
	}
	in.running = name
	if in.OnCommand != nil && src.file == src && name != "" {
		in.OnCommand(name, in.where)
	}
	if err := in.Poll(); err != nil || statement == nil {
		return err
	}
	if err := in.beforeCommand(statement); err != nil {
		return err
	}
	switch statement.(type) {
	case *printing, *evaluate, *binding, *question:
	default:
		defer in.Unsettle() // it may declare points or change a setting
	}
	return statement.Run(in)
}

// read parses the command at the cursor, and returns its name too.
func (in *Interp) read(p *syntax.Parser) (name string, statement Statement) {
	word := p.PeekWord()
	command := in.commands[strings.ToLower(word)]
	switch rest := p.Rest()[len(word):]; {
	case p.Touch("{/"):
		return "", in.readMacro(p)
	case p.Touch("="):
		command = in.commands["="]
	case word == "" && strings.HasPrefix(rest, "["):
		command = in.commands["bind"]
	case word != "" && strings.HasPrefix(rest, "(") && (command == nil || !strings.HasSuffix(command.Name, "Bind")):
		return word, in.complete(p, word, in.readCall(p))
	case command == nil:
		in.unknown(p, word)
		return "", nil
	default:
		p.Skip(len(word))
	}
	p.ErrorAt(in.where, in.Guard.Allow(command.Reach))
	if p.Err() != nil {
		return "", nil
	}
	return command.Name, in.complete(p, command.Name, command.Read(in, p))
}

// complete checks that nothing is left over after a command.
func (in *Interp) complete(p *syntax.Parser, name string, statement Statement) Statement {
	if statement != nil && !p.AtEnd() {
		p.Stray("the end of the " + name + " command")
	}
	return statement
}

// foreignCommands holds V4's way for what other languages do with these words.
var foreignCommands = map[string]string{
	"print":  "write = before a value, or Eval Echo(…)",
	"quit":   "Exit ends the run",
	"import": "Load reads data, and Include runs a program",
	"select": "Load reads data, Link joins it, and Show lists, groups and totals it",
	"join":   "Link joins records, as in Link Sale To Customer On CustomerId",
	"let":    "a value is named by a binding, as in [Rate] 0.05",
}

func (in *Interp) unknown(p *syntax.Parser, word string) {
	var names []string
	for _, command := range in.commands {
		names = append(names, command.Name)
	}
	if advice := foreignCommands[strings.ToLower(word)]; advice != "" {
		p.Errorf("there is no command named %s; %s", word, advice)
	} else if word != "" && strings.HasPrefix(strings.TrimLeft(strings.TrimPrefix(p.Rest(), word), " \t"), "=") {
		p.Errorf("got %s, want a command; a value is named by a binding, as in [%s] 0.05", p.Found(), word)
	} else if hint := spell.Hint(word, names); hint != "" && len(word) > 2 && in.Lookup(word) == nil {
		p.Errorf("there is no command named %s%s", word, hint)
	} else if rest := p.Rest(); strings.HasPrefix(rest, "//") || strings.HasPrefix(rest, "--") || strings.IndexAny(rest, "#!") == 0 {
		p.Errorf("got %s, want a command; %s", p.Found(), syntax.CommentAdvice)
	} else {
		p.Errorf("got %s, want a command; to see a value, write = before it", p.Found())
	}
}

// findProgram returns the path of the first of the names that is a file.
func (in *Interp) findProgram(given string, names ...string) (path string, err error) {
	for _, name := range names {
		if path, err = in.Guard.Find(name); err == nil && isFolder(path) {
			continue
		}
		if !errors.Is(err, fs.ErrNotExist) {
			return path, err
		}
	}
	given = sandbox.WithExtension(given, ".v4")
	return "", fmt.Errorf("there is no file %s%s", given, in.Guard.Hint(given))
}
