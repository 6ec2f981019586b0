package v4

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"runtime/debug"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/v4lang/v4lang/internal/command"
	"github.com/v4lang/v4lang/internal/guest/focus"
	"github.com/v4lang/v4lang/internal/guest/intouch"
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lang/syntax"
	"github.com/v4lang/v4lang/internal/model"
	"github.com/v4lang/v4lang/internal/sys/sandbox"
)

// Options says how a runtime meets the world. The zero value reads nothing and discards all output.
type Options struct {
	Stdin  io.Reader
	Stdout io.Writer // for Echo, Rpt and the = command
	Stderr io.Writer // for warnings, traces, and each error of Run in full
	// Dir is the working folder, from which file names start. If it is empty, the process's is used.
	Dir string
	// Sandbox refuses processes, the network, and files outside Dir, as v4 --sandbox does.
	Sandbox bool
}

// A Runtime holds dimensions, bindings, records and a context. It stays usable after an error.
//
// It takes one call at a time: a call made during another, from a second goroutine or from a
// [Module], returns an error. For calls side by side, see [Runtime.Session]. No method panics.
type Runtime struct {
	in      *command.Interp // nil once closed
	busy    atomic.Bool
	stop    context.CancelCauseFunc // interrupts the call in progress
	caller  context.Context         // of the call in progress, for modules
	spoiled bool                    // a program was cut short, so its areas must not be saved

	modules  []Module     // those registered, for its sessions
	parent   *Runtime     // if it is a session
	copying  sync.Mutex   // sessions are made one at a time
	sessions atomic.Int32 // those that are open
}

// New makes a runtime with the built-in dimensions and modules. Close it when it has served.
func New(o Options) (*Runtime, error) {
	guard, err := sandbox.New(o.Dir, o.Sandbox)
	if err != nil {
		return nil, exported(err)
	}
	config := eval.Config{Stdin: o.Stdin, Stdout: o.Stdout, Stderr: o.Stderr, Guard: guard}
	return &Runtime{in: command.New(eval.New(config, append(model.Families(), focus.Family, intouch.Family)...))}, nil
}

// Run runs the commands of source; name stands for it in messages. It returns the first error,
// even one that the program went on from, such as a bad data row. What was defined until then stays.
func (r *Runtime) Run(ctx context.Context, name, source string) error {
	return r.call(ctx, func() error {
		r.in.ExitStatus = 0
		_, ended := errors.AsType[*command.EndError](r.in.RunLines(name, syntax.TextLines(source)))
		r.spoiled = r.spoiled || ended
		if r.in.FirstError == nil && r.in.ExitStatus > 0 {
			return fmt.Errorf("the program set its exit status to %d", r.in.ExitStatus)
		}
		return nil // call returns the FirstError
	})
}

// Points gives Go values to dimensions, by name. A string is read as a value of its dimension,
// so "Mar-25" will do for a month.
type Points map[string]any

// enter writes the points to the top frame of the context.
func (points Points) enter(c *eval.Ctx) error {
	for _, name := range slices.Sorted(maps.Keys(points)) { // the order can settle a tie between bindings
		p, err := pointOn(c, name, points[name])
		if err != nil {
			return err
		}
		c.Set(p)
	}
	return nil
}

// Eval evaluates one expression, such as "[Discount]" or "{2 * [Rate]}", with the points added to
// the context for this call alone. They may be nil. If the expression fails, the error matches [ErrFailed].
func (r *Runtime) Eval(ctx context.Context, expression string, points Points) (Value, error) {
	var v Value
	err := r.call(ctx, func() error {
		c := r.in.Ctx
		parser := c.Parser(syntax.NewScanner("(expression)", 1, syntax.TextLines(expression)))
		p := parser.Point()
		if parser.More() != 0 {
			parser.Want("the end of the expression")
		}
		if err := parser.Err(); err != nil {
			return err
		}
		defer c.Pop(c.Push())
		if err := points.enter(c); err != nil {
			return err
		}
		c.Recorded = nil
		result, err := c.Eval(p)
		if err == nil {
			v, err = valueOf(c, result)
		}
		if eval.Failed(err) {
			return failed{err}
		}
		r.spoiled = r.spoiled || err != nil
		return err
	})
	if err != nil {
		return Value{}, err
	}
	return v, nil
}

// Close ends the reports and connections that are open, and saves the areas. If an error has ended
// a Run, or an Eval was cut short, it leaves the areas' files as they were and returns an error
// that says so. Closing again does nothing.
func (r *Runtime) Close() error {
	err := r.call(context.Background(), func() error {
		in := r.in
		r.in = nil
		if r.parent != nil {
			defer r.parent.sessions.Add(-1)
		}
		var errs []error
		for _, a := range in.Areas.Areas() {
			if r.spoiled && a.Writable && a.Path != "" {
				errs = append(errs, fmt.Errorf("the area %s is not saved, because of an earlier error", a.Name))
			}
		}
		return errors.Join(append(errs, in.End(!r.spoiled))...)
	})
	if errors.Is(err, errClosed) {
		return nil
	}
	return err
}

var (
	errBusy   = errors.New("the runtime is busy with another call; make a Session for each goroutine, or use a mutex")
	errFrozen = errors.New("the runtime has open sessions, which share its records; ask one of them, or close them first")
	errClosed = errors.New("the runtime is closed, or was not made by New")
)

// call is enter for a method that may change the runtime.
func (r *Runtime) call(ctx context.Context, work func() error) error {
	return r.enter(ctx, func() error {
		if r.sessions.Load() > 0 {
			return errFrozen
		}
		return work()
	})
}

// enter does what all methods share: one at a time, until ctx is done, with the output flushed and no panic let out.
func (r *Runtime) enter(ctx context.Context, work func() error) (err error) {
	if r == nil {
		return exported(errClosed)
	}
	if !r.busy.CompareAndSwap(false, true) {
		return exported(errBusy)
	}
	defer r.busy.Store(false)
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if cause := recover(); cause != nil {
			err = eval.Panicked(cause)
		}
		err = exported(err)
	}()
	in := r.in
	if in == nil {
		return errClosed
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	defer r.follow(ctx)()
	in.FirstError = nil
	in.Memory.Reset()
	err = in.Protect(work)
	return cmp.Or(in.FirstError, err, in.Stdout.Flush())
}

// follow makes the end of ctx interrupt the runtime, until release is called. The runtime keeps a
// context of its own, as a database transaction may hang on it from one call to the next.
func (r *Runtime) follow(ctx context.Context) (release func()) {
	if r.stop == nil {
		r.in.Interrupt, r.stop = context.WithCancelCause(context.Background())
	}
	in, stop := r.in, r.stop
	unfollow := context.AfterFunc(ctx, func() { stop(ctx.Err()) })
	r.caller = ctx
	return func() {
		r.caller = nil
		if !unfollow() {
			in.Interrupt, r.stop = context.WithCancelCause(context.Background())
		}
	}
}
