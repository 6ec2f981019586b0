package eval

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/v4lang/v4lang/internal/point"
)

// A Watcher is told of each intersection and call, as a debugger or a trace needs.
type Watcher interface {
	// Enter comes before e's points or arguments are evaluated. An error stops the evaluation.
	Enter(c *Ctx, e *point.Expr) error
	// Leave gets e's result.
	Leave(c *Ctx, e *point.Expr, result point.Point, err error)
}

type watch struct {
	watchers []Watcher
	polls    []func() error
	polling  bool
	locks    bool // some module has been locked
	muted    bool // a watcher is running
}

const pollEvery = 1 << 12

func (c *Ctx) rewatch() { c.watched = len(c.watchers) > 0 || c.locks }

// Watch adds a watcher, and returns the function that removes it.
func (c *Ctx) Watch(w Watcher) (stop func()) {
	c.watchers = append(slices.Clip(c.watchers), w)
	c.rewatch()
	return func() {
		c.watchers = slices.DeleteFunc(slices.Clone(c.watchers), func(other Watcher) bool { return other == w })
		c.rewatch()
	}
}

// Watched reports whether each evaluation must really happen: there is a watcher, or a locked module.
func (c *Ctx) Watched() bool { return c.watched }

func (c *Ctx) observe(e *point.Expr, run code) (p point.Point, err error) {
	if c.muted {
		return run(c)
	}
	watchers := c.watchers
	c.muted = true
	for _, w := range watchers {
		if err == nil {
			err = w.Enter(c, e)
		}
	}
	if c.muted = false; err != nil {
		return p, err
	}
	p, err = run(c)
	c.muted = true
	for _, w := range slices.Backward(watchers) {
		w.Leave(c, e, p, err)
	}
	c.muted = false
	return p, err
}

// OnPoll has f called between evaluations, every few thousand of them, and by Poll. An error from f stops the evaluation.
func (c *Ctx) OnPoll(f func() error) { c.polls = append(c.polls, f) }

// ErrInterrupted is wrapped by the error of an evaluation that was stopped from outside.
var ErrInterrupted = errors.New("interrupted")

// Poll returns an error if the run has been interrupted. A module that loops or waits long calls it now and then.
func (c *Ctx) Poll() error {
	if err := c.Interrupted(); err != nil || c.polling {
		return err
	}
	c.polling = true
	defer func() { c.polling = false }()
	for _, f := range c.polls {
		if err := f(); err != nil {
			return err
		}
	}
	return nil
}

// Interrupted is the part of Poll that is safe for concurrent use.
func (r *Runtime) Interrupted() error {
	if r.Interrupt.Err() == nil {
		return nil
	}
	return &Failure{cause: interruption{context.Cause(r.Interrupt)}, Fatal: true}
}

type interruption struct{ cause error }

func (i interruption) Error() string {
	if errors.Is(i.cause, context.DeadlineExceeded) {
		return "interrupted: the time allowed has run out"
	}
	return "interrupted"
}
func (i interruption) Is(target error) bool { return target == ErrInterrupted }
func (i interruption) Unwrap() error        { return i.cause }

// Tracef writes a line to the Trace stream.
func (r *Runtime) Tracef(format string, args ...any) {
	if r.TimeStamps {
		format = time.Now().Format("15:04:05.000 ") + format
	}
	fmt.Fprintln(r.Streams.Writer(Trace), Conceal(fmt.Sprintf(format, args...)))
}

// A Tracer is a Watcher that shows each evaluation and its result, indented by depth.
type Tracer struct{ depth int }

func (t *Tracer) indent() string { return strings.Repeat("  ", min(t.depth, 40)) }

// Enter implements Watcher.
func (t *Tracer) Enter(c *Ctx, e *point.Expr) error {
	c.Tracef("%s%s", t.indent(), c.MakeExpr(e).Cut(c.MaxPointOut))
	t.depth++
	return nil
}

// Leave implements Watcher.
func (t *Tracer) Leave(c *Ctx, _ *point.Expr, result point.Point, err error) {
	if t.depth--; err != nil {
		c.Tracef("%s=> fails: %v", t.indent(), err)
	} else {
		c.Tracef("%s=> %s", t.indent(), result.Cut(c.MaxPointOut))
	}
}

func traced(run code) code {
	return func(c *Ctx) (point.Point, error) {
		if !slices.ContainsFunc(c.watchers, func(w Watcher) bool { _, ok := w.(*Tracer); return ok }) {
			defer c.Watch(new(Tracer))()
		}
		return run(c)
	}
}

// Dump shows a failure that is being caught, as [x],Do(? …) asks, and keeps it for Error(ListOf::).
func (c *Ctx) Dump(cause error) {
	c.LastDump, c.DumpContext = AsFailure(cause), c.Points()
	fmt.Fprint(c.Streams.Writer(Trace), Describe(cause))
}
