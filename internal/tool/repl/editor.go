package repl

import (
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"
	"strings"
	"unicode"

	"github.com/peterh/liner"
	"golang.org/x/term"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lang/syntax"
	"github.com/v4lang/v4lang/internal/sys/atomicfile"
)

// An editor reads what a person types.
type editor interface {
	// ReadLine returns io.EOF for Ctrl-D, and syntax.ErrCancelled for Ctrl-C.
	ReadLine(prompt string) (string, error)
	Close()
}

func isTerminal(w io.Writer) bool {
	f, ok := w.(*os.File)
	return ok && term.IsTerminal(int(f.Fd()))
}

// newEditor returns one that edits lines if the terminal can do that. As liner draws on the
// process's standard output, that must be the terminal too.
func newEditor(c *eval.Ctx, history string, complete liner.WordCompleter) editor {
	plain := plainEditor{c, syntax.ReaderLines(c.Stdin)}
	if c.Given.Stdin != os.Stdin || c.Given.Stdout != os.Stdout || !liner.TerminalSupported() {
		return plain
	}
	width, _, sizeErr := term.GetSize(int(os.Stdout.Fd()))
	cooked, err := liner.TerminalMode()
	if sizeErr != nil || err != nil || width == 0 {
		return plain
	}
	e := &lineEditor{state: liner.NewLiner(), plain: plain, cooked: cooked, history: history}
	if e.raw, err = liner.TerminalMode(); err != nil {
		e.Close()
		return plain
	}
	e.state.SetCtrlCAborts(true)
	e.state.SetMultiLineMode(true)
	e.state.SetTabCompletionStyle(liner.TabPrints)
	e.state.SetWordCompleter(complete)
	e.recall()
	return e
}

// A plainEditor leaves the editing to the terminal's driver, and prompts on the Prompt stream.
type plainEditor struct {
	c     *eval.Ctx
	lines syntax.Lines
}

func (e plainEditor) ReadLine(prompt string) (string, error) {
	fmt.Fprint(e.c.Streams.Writer(eval.Prompt), prompt)
	line, err := e.lines()
	if errors.Is(err, eval.ErrInterrupted) {
		return "", syntax.ErrCancelled
	}
	return line, err
}

func (plainEditor) Close() {}

// A lineEditor has the terminal in raw mode only while it reads, so that commands and their children find it as usual.
type lineEditor struct {
	state       *liner.State
	plain       plainEditor
	raw, cooked liner.ModeApplier
	history     string
	last        string
}

func (e *lineEditor) ReadLine(prompt string) (string, error) {
	if e.plain.c.InputAwaited() {
		line, err := e.plain.ReadLine(prompt)
		e.remember(line)
		return line, err
	}
	if err := e.raw.ApplyMode(); err != nil {
		return "", io.EOF // the terminal has gone
	}
	startLine()
	line, err := e.state.Prompt(strings.Map(printable, prompt))
	switch modeErr := e.cooked.ApplyMode(); {
	case errors.Is(err, liner.ErrPromptAborted):
		return "", syntax.ErrCancelled
	case err != nil || modeErr != nil:
		return "", io.EOF
	}
	e.remember(line)
	return line, nil
}

// startLine goes to a new line unless the cursor is at the start of one, since liner would draw over output
// that has no line end. A screen's width of blanks wraps only if something stands before it.
func startLine() {
	width, _, err := term.GetSize(int(os.Stdout.Fd()))
	if runtime.GOOS == "windows" {
		width-- // its console wraps on filling the last column, and not at the next character
	}
	if err == nil && width > 0 {
		fmt.Print(strings.Repeat(" ", width), "\r")
	}
}

// printable drops the characters that liner refuses in a prompt.
func printable(r rune) rune {
	if unicode.Is(unicode.C, r) {
		return -1
	}
	return r
}

func (e *lineEditor) Close() { e.state.Close() }

// recall reads the history, and cuts the file down once it has twice the lines that are kept.
// The prompt works without a history, so here and in remember a file that cannot be used is passed over.
func (e *lineEditor) recall() {
	text, _ := os.ReadFile(e.history)
	lines := strings.Split(strings.TrimSuffix(string(text), "\n"), "\n")
	kept := lines[max(len(lines)-liner.HistoryLimit, 0):]
	for _, line := range kept {
		if line != "" {
			e.state.AppendHistory(line)
		}
	}
	if len(lines) > 2*liner.HistoryLimit {
		_ = atomicfile.Write(e.history, func(w io.Writer) error {
			_, err := e.state.WriteHistory(w)
			return err
		})
	}
}

// remember adds a line to the history. One that holds a password stays out of the file.
func (e *lineEditor) remember(line string) {
	if strings.TrimSpace(line) == "" || line == e.last {
		return
	}
	e.last = line
	e.state.AppendHistory(line)
	if e.history == "" || eval.Conceal(line) != line {
		return
	}
	if f, err := os.OpenFile(e.history, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o600); err == nil {
		fmt.Fprintln(f, line)
		f.Close()
	}
}
