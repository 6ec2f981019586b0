// Package repl is the prompt, at the top level and at the debugger's stops.
//
//	repl.go       the session: reading commands, help, and Ctrl-C
//	editor.go     reading a line from a terminal, and the history
//	complete.go   what Tab offers
//	show.go       results cut to fit, and colour
package repl

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"
	"sync"
	"syscall"
	"time"

	"github.com/v4lang/v4lang/internal/command"
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/module/debugger"
	"github.com/v4lang/v4lang/internal/tool/help"
)

// Options are the choices of a session.
type Options struct {
	Prompt  string // "" for the usual one
	History string // the file that keeps the lines typed; "" for none
	Manual  help.Manual
	Colour  *Painter // the run's standard error, if it may have colour
}

// A Session is one person's use of a run. It touches neither the terminal nor the signals until its first prompt.
type Session struct {
	Options
	in       *command.Interp
	debugger *debugger.Debugger
	editor   editor
	entered  string // the lines of the command that is being typed
	stopped  bool   // the debugger has stopped since the last line at the top level

	mu          sync.Mutex
	cancel      context.CancelFunc // ends the evaluation in progress
	interrupted time.Time          // when it was called; zero until then
	signals     chan os.Signal
}

// New makes a session, and lets the run's debugger stop at its prompt.
func New(in *command.Interp, o Options) *Session {
	s := &Session{Options: o, in: in, debugger: debugger.Of(in.Ctx)}
	s.debugger.Prompt = s.debug
	return s
}

// Run reads and runs commands until Exit or the end of the input.
func (s *Session) Run() error {
	defer s.attend()()
	return s.in.RunPrompt("(prompt)", func(continuing bool) (string, error) {
		if s.stopped { // a step ends with the command in which it was taken
			s.stopped = false
			s.debugger.Resume(debugger.Continue)
		}
		return s.line(cmp.Or(s.Prompt, "v4> "), continuing)
	})
}

// debug is the prompt at a stop. Mistakes made there are not the program's, so they are not counted.
func (s *Session) debug() error {
	defer s.attend()()
	errorCount, recorded := s.in.Errors, s.in.Recorded
	defer func() {
		s.in.Errors = errorCount
		s.in.Recorded = recorded
		s.stopped = true
	}()
	err := s.in.RunPrompt("(debug)", func(continuing bool) (string, error) {
		if !s.debugger.Stopped() && !continuing {
			return "", io.EOF
		}
		return s.line("debug> ", continuing)
	})
	if err == nil && s.debugger.Stopped() {
		return eval.Fatalf("%w at the debugger's prompt", eval.ErrInterrupted)
	}
	return err
}

// attend gets ready for a person, and returns what makes the output a program's again.
func (s *Session) attend() (leave func()) {
	if s.editor == nil {
		s.editor = newEditor(s.in.Ctx, s.History, completer{s.in, s.Manual, func() string { return s.entered }}.tab)
		s.catchInterrupts()
	}
	show, painting := s.in.Show, s.Colour.turn(true)
	if isTerminal(s.in.Given.Stdout) {
		s.in.Show = s.show
	}
	return func() {
		s.in.Show = show
		s.Colour.turn(painting)
	}
}

// Close gives the terminal back.
func (s *Session) Close() {
	if s.editor != nil {
		s.editor.Close()
		signal.Stop(s.signals)
		close(s.signals)
	}
}

// line reads a line of source. It answers a request for help by itself.
func (s *Session) line(prompt string, continuing bool) (string, error) {
	if continuing {
		prompt = strings.Repeat(".", min(max(len([]rune(prompt))-1, 2), 8)) + " "
	} else {
		s.entered = ""
	}
	for {
		_ = s.in.Stdout.Flush() // a bufio.Writer keeps its error for the last Flush, which reports it
		s.rearm()
		text, err := s.editor.ReadLine(prompt)
		s.rearm() // a terminal that edits by itself sends the signal for a Ctrl-C at the prompt too
		if errors.Is(err, io.EOF) {
			fmt.Fprintln(s.in.Stderr)
		}
		words := strings.Fields(text)
		if err != nil || continuing || len(words) == 0 || !strings.EqualFold(words[0], "help") && words[0] != "?" {
			s.entered += text + "\n"
			return text, err
		}
		s.help(words[1:])
	}
}

const keys = `At the prompt, type help NAME. Tab completes a name, the arrows recall lines,
Ctrl-C stops an evaluation, and Exit or Ctrl-D ends the run.
`

const atStop = `The run has stopped. Any command may be typed, and sees the context of this place.
  DS, DSN      go on to the next line, with or without its context
  DSI          go on to the next evaluation
  DC           go on to the next breakpoint
  DB [line]    list the breakpoints, or set one; also DB file:line
  D Stack      show the evaluations in progress
  C            show the context
  D Stop       end the run
help Debug tells more, and help NAME explains any command or module.
`

func (s *Session) help(names []string) {
	if len(names) == 0 && s.debugger.Stopped() {
		fmt.Fprint(s.in.Stdout, atStop)
	} else if len(names) == 0 {
		fmt.Fprint(s.in.Stdout, s.Manual.Index(), "\n", keys)
	}
	for _, name := range names {
		if text, err := s.Manual.Entry(name); err != nil {
			fmt.Fprintln(s.in.Stderr, "error:", err)
		} else {
			fmt.Fprint(s.in.Stdout, text)
		}
	}
}

// patience is how long an evaluation has to stop, before another Ctrl-C ends the process.
const patience = 2 * time.Second

// catchInterrupts makes Ctrl-C end the evaluation in progress, and nothing more.
func (s *Session) catchInterrupts() {
	s.rearm()
	signal.Reset(os.Interrupt, syscall.SIGTERM) // the process's own handling would wait for a line to be typed
	s.signals = make(chan os.Signal, 1)
	signal.Notify(s.signals, os.Interrupt)
	go func() {
		for range s.signals {
			s.interrupt()
		}
	}()
}

func (s *Session) interrupt() {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.interrupted.IsZero() {
		s.interrupted = time.Now()
		fmt.Fprintln(s.in.Given.Stderr) // after the terminal's ^C
		s.cancel()
	} else if time.Since(s.interrupted) > patience {
		os.Exit(1)
	}
}

// rearm lets evaluations run again after a Ctrl-C. Until one comes the run keeps its context, as connections may hang on it.
func (s *Session) rearm() {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.cancel == nil || !s.interrupted.IsZero() {
		s.in.Interrupt, s.cancel = context.WithCancel(context.Background())
		s.interrupted = time.Time{}
	}
}
