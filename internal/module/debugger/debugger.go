// Package debugger stops a run at breakpoints, steps through it, and shows where it is.
//
// The run reaches three sorts of place: a command about to run, an intersection or call about to be
// evaluated, and a binding that has just won. The [Debugger] watches evaluations only while it has a
// breakpoint or is stepping, so otherwise it costs nothing. The prompt at a stop is supplied from above.
//
//	debugger.go     the places reached, and stepping
//	breakpoint.go   breakpoints, their options, and the source files that they name
//	show.go         the place, the stack, the context and the time
//	module.go       the Dbg module
package debugger

import (
	"slices"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/bind"
	"github.com/v4lang/v4lang/internal/store/point"
)

// Debugger is the debugger of one run.
type Debugger struct {
	// Prompt runs a person's commands while Stopped is true. Where it is nil, nothing stops.
	Prompt func() error

	c           *eval.Ctx
	breakpoints []*Breakpoint
	numbered    int // how many breakpoints have had a number
	sources     []string
	source      string // the one that was picked

	frames  []*frame // the command, and then the evaluations in progress that have been seen
	step    Step
	at      *frame // where the run has stopped, or nil
	resumed bool
	busy    bool // a breakpoint's own points, or a person's commands, are being evaluated
	unwatch func()
}

// A Step says how far the run goes before it stops by itself.
type Step uint8

// The steps.
const (
	Continue     Step = iota // to the next breakpoint
	NextLine                 // showing the context there
	NextLineOnly             // without the context
	NextEvaluation
)

// A frame is a command or an evaluation in progress.
type frame struct {
	pos     point.Pos
	expr    *point.Expr   // nil for a command
	binding *bind.Binding // the winner, once there is one
	points  []point.Point // those that it won for
	whole   bool          // it is the first evaluation of its command
	active  int           // how many intersections were in progress when it began
	inner   point.Pos     // of the last evaluation that it started

	results bool     // its outcome is to be shown
	follow  bool     // each line that it reaches is to be shown
	restore []func() // of the traces that breakpoints set for it
}

// Of returns the run's debugger.
func Of(c *eval.Ctx) *Debugger {
	d := point.State[Debugger](c.Space)
	if d.c == nil {
		d.c, d.frames = c, []*frame{{}}
	}
	return d
}

// Active reports whether the debugger needs to be told of commands.
func (d *Debugger) Active() bool { return d.unwatch != nil && !d.busy }

// Stopped reports whether the run waits at the debugger's prompt.
func (d *Debugger) Stopped() bool { return d.at != nil && !d.resumed }

// Resume goes on from a stop. If there is none, the step applies to what runs next.
func (d *Debugger) Resume(step Step) {
	if step != Continue && !d.canStop() {
		return
	}
	d.step, d.resumed = step, true
	d.rewatch()
}

// canStop warns if there is nobody to stop for.
func (d *Debugger) canStop() bool {
	if d.Prompt == nil {
		d.c.Warn("the debugger stops only when standard input is a terminal")
	}
	return d.Prompt != nil
}

func (d *Debugger) rewatch() {
	needed := len(d.breakpoints) > 0 || d.step != Continue || d.following()
	if needed && d.unwatch == nil {
		d.unwatch = d.c.Watch(d)
	} else if !needed && d.unwatch != nil {
		d.unwatch()
		d.unwatch = nil
	}
}

func (d *Debugger) top() *frame { return d.frames[len(d.frames)-1] }

func (d *Debugger) following() bool { return d.top().follow }

// Command is told of a command that is about to run. Breakpoints pass over one that makes a
// binding, since they are meant for its uses.
func (d *Debugger) Command(pos point.Pos, binds bool) error {
	f := &frame{pos: pos}
	if len(d.frames) == 1 {
		d.frames[0] = f
	}
	_, err := d.reach(f, true, !binds)
	return err
}

// Enter implements eval.Watcher.
func (d *Debugger) Enter(c *eval.Ctx, e *point.Expr) error {
	outer := d.top()
	f := &frame{pos: e.Pos, expr: e, active: len(c.Active()), follow: outer.follow}
	f.whole = outer.expr == nil && outer.inner.Line == nil
	d.frames = append(d.frames, f)
	if d.busy {
		return nil
	}
	result, err := d.reach(f, outer.leavesLine(e.Pos), true)
	if err == nil && result.Valid() {
		return &eval.Replaced{Result: result}
	}
	return err
}

// leavesLine reports whether an evaluation that f starts at pos comes to a line: one that is not
// f's own, and that the evaluation before it was not on, unless a loop has gone back.
func (f *frame) leavesLine(pos point.Pos) bool {
	last := f.inner
	f.inner = pos
	return pos.Line != nil && !sameLine(pos, f.pos) && (!sameLine(pos, last) || pos.Column <= last.Column)
}

func sameLine(a, b point.Pos) bool {
	return a.Line != nil && b.Line != nil && a.Line.Number == b.Line.Number && a.Line.File == b.Line.File
}

// Matched implements eval.MatchWatcher.
func (d *Debugger) Matched(_ *eval.Ctx, m *eval.Match) error {
	f := d.top()
	if d.busy || m.Winner == nil || f.expr != m.Expr || f.binding != nil {
		return nil
	}
	f.binding, f.points = m.Winner, m.Points
	f.inner = point.Pos{}
	if m.Winner.Pos.Line == nil {
		return nil
	}
	f.pos = m.Winner.Pos
	if m.Winner.Value.IsOp(point.OpField) || m.Winner.Layer != nil && m.Winner.Layer.Derived {
		return nil // Load or Link made this binding, so it has no line of its own to stop at
	}
	result, err := d.reach(f, true, true)
	if err == nil && result.Valid() {
		m.Winner = &bind.Binding{Points: m.Winner.Points, Pos: m.Winner.Pos, Value: result}
	}
	return err
}

// Leave implements eval.Watcher.
func (d *Debugger) Leave(c *eval.Ctx, e *point.Expr, result point.Point, err error) {
	f := d.top()
	d.frames = d.frames[:len(d.frames)-1]
	for _, restore := range slices.Backward(f.restore) {
		restore()
	}
	if f.results {
		d.printf("%s => %s\n", d.cut(c.MakeExpr(e)), c.Outcome(result, err))
	}
	if f.follow {
		d.rewatch()
	}
}

// reach acts on the breakpoints at a place, and stops there if one of them or a step says so.
// A valid result is to stand in for the evaluation.
func (d *Debugger) reach(f *frame, newLine, breaks bool) (result point.Point, err error) {
	d.busy = true
	defer func() { d.busy = false }()
	stepped := d.step == NextEvaluation && f.expr != nil || newLine && (d.step == NextLine || d.step == NextLineOnly)
	stop, shown := stepped, false
	var outcome error
	for _, b := range slices.Clone(d.breakpoints) {
		if !breaks || !b.isAt(d.c, f, newLine) {
			continue
		}
		if hit, err := d.hit(b, f); err != nil {
			return result, err
		} else if !hit {
			continue
		}
		stop, shown = stop || b.stops(), shown || b.Options&silent == 0
		if !result.Valid() && outcome == nil {
			result, outcome = b.outcome(d.c)
		}
	}
	if !shown && (stepped || f.follow && newLine) {
		d.showPlace("", f, location|showPoint)
	}
	if stepped && d.step != NextLineOnly {
		d.showContextLine()
	}
	if stop && d.Prompt != nil {
		if err := d.stop(f); err != nil {
			return point.Point{}, err
		}
	}
	return result, outcome
}

// stop waits at the prompt.
func (d *Debugger) stop(f *frame) (err error) {
	busy := d.busy
	d.at = f
	d.resumed = false
	d.step = Continue
	d.busy = true // what is typed at the prompt hits no breakpoint
	d.c.Unmuted(func() { err = d.Prompt() })
	d.at = nil
	d.busy = busy
	if err != nil {
		d.step = Continue
	}
	d.rewatch()
	return err
}

// Interrupt stops here and now, and reports whether it could. It takes a breakpoint's number, which it returns.
func (d *Debugger) Interrupt() (number int, err error) {
	if d.at != nil || !d.canStop() {
		return 0, nil
	}
	d.numbered++
	number = d.numbered
	if len(d.frames) == 1 {
		d.frames[0] = &frame{pos: d.c.Commands.Where()}
		if active := d.c.Active(); len(active) > 0 {
			d.frames[0].pos = active[len(active)-1].Pos
		}
	}
	f := d.top()
	d.showPlace(title(number)+"Dbg called within ", f, location)
	return number, d.stop(f)
}
