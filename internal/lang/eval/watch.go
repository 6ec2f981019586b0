package eval

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/v4lang/v4lang/internal/store/bind"
	"github.com/v4lang/v4lang/internal/store/point"
)

// A Watcher is told of each intersection and call, as a debugger or a trace needs.
type Watcher interface {
	// Enter comes before e's points or arguments are evaluated. An error is the outcome in
	// place of evaluating e, and a *Replaced gives it a result.
	Enter(c *Ctx, e *point.Expr) error
	// Leave gets the outcome of each e that was entered.
	Leave(c *Ctx, e *point.Expr, result point.Point, err error)
}

// A MatchWatcher is a Watcher that is also told which binding answers each intersection.
type MatchWatcher interface {
	// Matched comes while the intersection's points are in the context. It may change the winner.
	Matched(c *Ctx, m *Match) error
}

// A Match is an intersection whose points have been resolved and looked up.
type Match struct {
	Expr     *point.Expr
	Points   []point.Point
	Required []int32       // as bind.Index.Matches takes them
	Winner   *bind.Binding // nil if nothing matches
}

// Replaced is what a watcher's Enter returns to give an expression a result without evaluating it.
type Replaced struct{ Result point.Point }

func (*Replaced) Error() string { return "the result was replaced" }

type watch struct {
	watchers []Watcher
	polls    []func() error
	polling  bool
	locks    bool // some module has been locked
	muted    bool // a watcher is running
}

const pollEvery = 1 << 12

func (c *Ctx) rewatch() {
	c.watched = len(c.watchers) > 0 || c.locks
	c.epoch++
}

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
	for i := 0; i < len(watchers); i++ {
		if err = watchers[i].Enter(c, e); err != nil {
			watchers = watchers[:i+1]
		}
	}
	c.muted = false
	if replaced, ok := err.(*Replaced); ok {
		p, err = replaced.Result, nil
	} else if err == nil {
		p, err = run(c)
	}
	c.muted = true
	for _, w := range slices.Backward(watchers) {
		w.Leave(c, e, p, err)
	}
	c.muted = false
	return p, err
}

// matched tells the watchers of a lookup, and returns the binding to use. It copies the points,
// so that the caller's can stay on the stack.
func (c *Ctx) matched(e *point.Expr, site *bind.Site, points []point.Point, winner *bind.Binding) (_ *bind.Binding, err error) {
	if c.muted || len(c.watchers) == 0 {
		return winner, nil
	}
	m := &Match{e, append([]point.Point(nil), points...), site.Required(), winner}
	c.muted = true
	for _, w := range c.watchers {
		if mw, ok := w.(MatchWatcher); ok && err == nil {
			err = mw.Matched(c, m)
		}
	}
	c.muted = false
	return m.Winner, err
}

// Unmuted runs f so that watchers see its evaluations, even if a watcher is what calls it.
func (c *Ctx) Unmuted(f func()) {
	muted, catching := c.muted, c.catching
	defer func() { c.muted, c.catching = muted, catching }()
	c.muted, c.catching = false, 0
	f()
}

// OnPoll has f called between evaluations, every few thousand of them, and by Poll. An error from f stops the evaluation.
func (c *Ctx) OnPoll(f func() error) { c.polls = append(c.polls, f) }

// ErrInterrupted is wrapped by the error of an evaluation that was stopped from outside.
var ErrInterrupted = errors.New("interrupted")

// Poll returns an error if the run has been interrupted, or has run out of memory. A module that loops or waits long calls it now and then.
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

// Each is l.Each for a loop that may be long: it can be interrupted.
func (c *Ctx) Each(l *point.List, visit func(point.Point) error) error {
	round := 0
	return l.Each(func(p point.Point) error {
		round++
		if err := c.Step(round); err != nil {
			return err
		}
		return visit(p)
	})
}

// Interrupted is the part of Poll that is safe for concurrent use.
func (r *Runtime) Interrupted() error {
	if r.Interrupt.Err() == nil {
		return r.Memory.Check()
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

// Dump shows a failure that is being caught, as [x],Do(? …) asks, and keeps it for Error(ListOf::).
func (c *Ctx) Dump(cause error) {
	c.LastDump, c.DumpContext = AsFailure(cause), c.Points()
	fmt.Fprint(c.Streams.Writer(Trace), Describe(cause))
}

// Unwatched runs f as if there were no watchers, even if a watcher is what calls it.
func (c *Ctx) Unwatched(f func()) {
	watchers := c.watchers
	c.watchers = nil
	c.rewatch()
	defer func() {
		c.watchers = watchers
		c.rewatch()
	}()
	c.Unmuted(f)
}
