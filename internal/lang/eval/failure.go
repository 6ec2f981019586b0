package eval

import (
	"errors"
	"fmt"
	"os"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/store/area"
	"github.com/v4lang/v4lang/internal/store/bind"
	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/sys/memory"
)

// A Failure is why an evaluation gave no point. Its message is built only when it is read.
type Failure struct {
	Expr   *point.Expr // the call or intersection that failed; nil until one has claimed it
	Pos    point.Pos
	Module string // the module that failed, if one did
	Fatal  bool   // no fallback catches it: a limit, an interrupt, or damaged data
	Fault  bool   // it is Fatal, but comes of the values at hand, as a tie does; see IsFault
	Own    bool   // the message is the program's own, from Fail or Error

	// Unmatched holds the points of an intersection that no binding matched.
	Unmatched []point.Point
	// Chain lists the bindings that were being evaluated, innermost first; Skipped counts those left out.
	Chain   []Step
	Skipped int
	// Notes are further lines for the reader: the context that mattered, and remedies.
	Notes []string

	missing bool // a dimension has no point in the context
	cause   error
	format  string
	args    []any
}

// A Step is an intersection, and the binding whose value was being evaluated for it.
type Step struct {
	Expr    *point.Expr
	Binding *bind.Binding
}

const maxChain = 12

// Failf makes a failure. The message is formatted only if it is read, with points in their Brief form.
// An argument that is an error but no ordinary failure is returned as it is, or a limit's message would grow with each level that it passed.
func Failf(format string, args ...any) error {
	for _, arg := range args {
		if err, ok := arg.(error); ok && !Failed(err) {
			return err
		}
	}
	return &Failure{format: format, args: args}
}

// Fatalf makes a failure that nothing catches.
func Fatalf(format string, args ...any) error {
	return &Failure{format: format, args: args, Fatal: true}
}

// Want is the failure for a wrong argument: "got X, want Y".
func Want(got point.Point, want string) error { return Failf("got %s, want %s", got, want) }

// Message is the cause alone.
func (f *Failure) Message() string {
	switch {
	case f.cause != nil:
		return f.cause.Error()
	case f.Unmatched != nil:
		return "no binding matches " + Image(f.Unmatched)
	}
	args := slices.Clone(f.args)
	for i, arg := range args {
		if p, ok := arg.(point.Point); ok {
			args[i] = p.Brief()
		}
	}
	return fmt.Errorf(f.format, args...).Error()
}

func (f *Failure) Error() string {
	if f.Module == "" || f.Own {
		return f.Message()
	}
	return f.Module + ": " + f.Message()
}

func (f *Failure) Unwrap() error {
	for _, arg := range f.args {
		if err, ok := arg.(error); ok {
			return err
		}
	}
	return f.cause
}

// Image shows resolved points as an intersection.
func Image(points []point.Point) string {
	parts := make([]string, len(points))
	for i, p := range points {
		parts[i] = p.Brief()
	}
	return "[" + strings.Join(parts, " ") + "]"
}

// A Halt is an error that is no failure, and that only the command interpreter acts on.
type Halt uint8

// The halts.
const (
	// Abandon ends the top-level command without a further word, as EchoE does.
	Abandon Halt = iota + 1
	// Exit ends the run as the Exit command does.
	Exit
)

func (h Halt) Error() string {
	if h == Exit {
		return "the program has ended"
	}
	return "the command was abandoned"
}

// Failed reports whether err is an ordinary failure, which a fallback may catch. Whatever
// catches failures must ask this, and pass any other error on; Ctx.Try does so.
func Failed(err error) bool {
	for ; err != nil; err = errors.Unwrap(err) {
		switch e := err.(type) {
		case Halt, *memory.Error, *area.DamageError:
			return false
		case *Failure:
			if e.Fatal {
				return false
			}
		}
		if errors.Unwrap(err) == nil {
			return true
		}
	}
	return false
}

// AsFailure returns err as a *Failure, wrapping it if it is none.
func AsFailure(err error) *Failure {
	if f, ok := err.(*Failure); ok {
		return f
	}
	return &Failure{cause: err}
}

// At gives err a place in the source, unless it has one.
func At(pos point.Pos, err error) error {
	if _, halt := errors.AsType[Halt](err); err == nil || halt {
		return err
	}
	f := AsFailure(err)
	if f.Pos.Line == nil {
		f.Pos = pos
	}
	return f
}

// claim makes e the place of a failure that has none yet, and records it for the Error module.
func (c *Ctx) claim(err error, e *point.Expr) error {
	f, ok := At(e.Pos, err).(*Failure)
	if !ok {
		return err
	}
	if f.Expr == nil {
		f.Expr, f.Module = e, e.Module
	}
	if c.Recorded == nil {
		c.Recorded = f
	}
	return f
}

// addToChain notes that a failure arose in the value of b, which e asked for.
func addToChain(err error, e *point.Expr, b *bind.Binding) {
	if f, ok := err.(*Failure); ok && len(f.Chain) < maxChain {
		f.Chain = append(f.Chain, Step{e, b})
	} else if ok {
		f.Skipped++
	}
}

// Panicked is the error for a recovered panic.
func Panicked(cause any) error {
	if exhausted, ok := cause.(*memory.Error); ok {
		return exhausted
	}
	if damage, ok := cause.(*area.DamageError); ok {
		return damage
	}
	if unread, ok := cause.(point.Unread); ok {
		return unread.Err
	}
	if _, fault := cause.(interface{ Addr() uintptr }); fault {
		return Fatalf("an open area file cannot be read: it was cut short or its disk failed")
	}
	f := &Failure{format: "internal error: %v; this is a fault in v4, please report it", args: []any{cause}, Fatal: true}
	if os.Getenv("V4_STACK") != "" {
		f.Notes = strings.Split(string(debug.Stack()), "\n")
	}
	return f
}

// Place is where in the source to show the failure: Pos, unless its cause has a place of its own.
func (f *Failure) Place() point.Pos {
	if placed, ok := f.cause.(interface{ Position() point.Pos }); ok {
		return placed.Position()
	}
	return f.Pos
}

// Describe shows an error to a person: its place, its cause, the source line, and the chain of bindings.
func Describe(err error) string {
	f := AsFailure(err)
	pos := f.Place()
	var b strings.Builder
	if pos.Line != nil {
		b.WriteString(pos.String() + ": ")
	}
	b.WriteString("error: " + f.Error() + "\n" + Excerpt(pos))
	for _, note := range f.Notes {
		b.WriteString("  " + note + "\n")
	}
	chain := slices.Compact(slices.Clone(f.Chain)) // a recursion is shown once
	for _, step := range chain {
		b.WriteString("  in the value of " + Image(step.Binding.Points))
		if step.Binding.Pos.Line != nil {
			b.WriteString(" (" + step.Binding.Pos.String() + ")")
		}
		if step.Expr.Pos.Line != nil {
			b.WriteString(", asked for at " + step.Expr.Pos.String())
		}
		b.WriteString("\n")
	}
	if more := f.Skipped + len(f.Chain) - len(chain); more > 0 {
		fmt.Fprintf(&b, "  and %d more\n", more)
	}
	return Conceal(b.String())
}

// Excerpt shows the source line of a place, with a mark under its column.
func Excerpt(pos point.Pos) string {
	if pos.Line == nil {
		return ""
	}
	const reach = 80
	line := []rune(strings.ReplaceAll(Conceal(pos.Line.Text), "\t", " "))
	at := max(min(pos.Column-1, len(line)), 0)
	from, to := max(at-reach, 0), min(at+reach, len(line))
	return "    " + string(line[from:to]) + "\n    " + strings.Repeat(" ", at-from) + "^\n"
}
