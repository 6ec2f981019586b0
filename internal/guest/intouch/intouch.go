package intouch

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/v4lang/v4lang/internal/guest/intouch/builtin"
	"github.com/v4lang/v4lang/internal/lib/charset"
	"github.com/v4lang/v4lang/internal/sys/sandbox"
)

// Options are a program's ties to the outside. A nil stream is empty or discarded,
// and a nil Guard allows everything.
type Options struct {
	Stdin          io.Reader
	Stdout, Stderr io.Writer
	Guard          *sandbox.Guard
	Interrupt      <-chan struct{} // closing it stops the program
}

// Run compiles the program in source and, if that succeeds, runs it. name is its
// file, for messages. Open files and structures are saved unless the run is interrupted.
func Run(name string, source []byte, options Options) error {
	m := newMachine(options)
	if err := m.compile(newSource(name, source)); err != nil {
		return err
	}
	return errors.Join(m.run(), m.finish())
}

// IsExpression reports whether text is an expression, for the validation rule EXPRESSION.
func IsExpression(text string) bool { return newMachine(Options{}).env.IsExpression(text) }

// An Error is a mistake in a program, or an exception that it did not handle.
type Error struct {
	File         string
	Line, Column int
	Source       string // the text of that line
	Calls        []int  // the lines of the GOSUBs that led there, the latest first
	Err          error
}

func (e *Error) Unwrap() error { return e.Err }

func (e *Error) Error() string {
	var b strings.Builder
	fmt.Fprintf(&b, "%s:%d:%d: %v", e.File, e.Line, e.Column, e.Err)
	const widest, deepest = 200, 10
	gutter := fmt.Sprintf("  line %d: ", e.Line)
	shown := func(s string) string {
		return strings.Map(func(r rune) rune { return max(r, ' ') }, charset.String(s))
	}
	b.WriteString("\n" + gutter + shown(builtin.Segment(e.Source, 1, widest)))
	if e.Column <= widest {
		before := len([]rune(shown(builtin.Segment(e.Source, 1, e.Column-1))))
		b.WriteString("\n" + strings.Repeat(" ", len(gutter)+before) + "^")
	}
	for _, line := range e.Calls[:min(len(e.Calls), deepest)] {
		fmt.Fprintf(&b, "\n  called from line %d", line)
	}
	return b.String()
}

// errorAt places err at a position in the program.
func (m *machine) errorAt(at position, err error) *Error {
	text, _, _ := strings.Cut(at.in.text[at.offset-at.column+1:], "\n")
	return &Error{File: at.in.name, Line: at.line, Column: at.column, Source: text, Err: err}
}
