package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/v4lang/v4lang/internal/command"
	"github.com/v4lang/v4lang/internal/data/source"
	"github.com/v4lang/v4lang/internal/engine/sweep"
	"github.com/v4lang/v4lang/internal/engine/tally"
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/model"
	"github.com/v4lang/v4lang/internal/module/load"
	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/sys/sandbox"
)

// A worker is a run that repeats the driver's up to the plan's last step, and there does its task.
type worker struct {
	*run
	plan *plan
	file int // which of the job's inputs it reads, or noFile
	next int // the step that comes next
	task func(*worker) error

	// These tell the task about the last step.
	state    state
	order    load.Order
	source   *records
	request  *tally.Request
	question *model.Question

	stopped bool
	err     error
}

const noFile = -1

// inMirror runs the program without effect on the world: with no output, processes or network, and on
// copies of the files. start gets the run before it begins. The error is the one that ended the program.
func inMirror(ctx context.Context, p *plan, role role, start func(*run)) error {
	root, err := os.MkdirTemp("", "v4-beam-run-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(root)
	var respell func(string) string
	if p.Program.Windows && runtime.GOOS != "windows" {
		respell = fromWindows
	}
	guard, err := sandbox.NewMirror(root, p.Program.Dir, respell)
	if err != nil {
		return err
	}
	for name, data := range p.Files {
		path, err := guard.Path(name)
		if err == nil {
			err = writeCopy(path, data)
		}
		if err != nil {
			return err
		}
		if called, known := p.Names[name]; known {
			guard.SetName(path, called)
		}
	}
	r, err := newRun(ctx, &p.Program, eval.Config{Guard: guard}, role)
	if err != nil {
		return err
	}
	// The folders that the program writes in were there for the driver.
	r.onUse(func(path string) { _ = os.MkdirAll(filepath.Dir(path), 0o700) })
	start(r)
	defer r.Finish()
	if ended, ok := errors.AsType[*command.EndError](r.RunFile(p.Program.File)); ok {
		return ended.Cause
	}
	return nil
}

func writeCopy(path string, data []byte) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return err
	}
	return os.WriteFile(path, data, 0o600)
}

// replay runs the program up to the plan's last step, and returns the error of the task there.
func replay(ctx context.Context, p *plan, file int, task func(*worker) error) error {
	w := &worker{plan: p, file: file, task: task}
	err := inMirror(ctx, p, w, func(r *run) { w.run = r })
	switch {
	case w.stopped && w.err == nil:
		return nil
	case w.stopped:
		return w.fault(w.err)
	case w.run == nil:
		return err
	case err == nil:
		err = errors.New("it takes another course")
	}
	f := w.fault(err)
	f.Message = "a worker cannot repeat the program up to here: " + f.Message
	f.Notes = append(f.Notes, "a worker has copies of the files that the program has read, but no input, processes, network or environment variables of yours")
	return f
}

// stop ends the run.
func (w *worker) stop(err error) error {
	w.stopped, w.err = true, err
	return eval.Exit
}

// advance takes the next step. If that is the last, it does the task and returns the error that ends the run.
func (w *worker) advance(kind stepKind, terms func() []point.Point) (*step, error) {
	s := w.plan.Steps[w.next]
	if w.stopped || s.Kind != kind || kind == asking && s.Asked != checksumOf(w.run, w.question) {
		return nil, eval.Exit
	}
	if s != w.plan.last() {
		w.next++
		return s, nil
	}
	if w.state == nil {
		w.state = stateOf(w.run, terms())
	}
	err := w.task(w)
	if w.NewNameWanted() {
		return nil, sweep.ErrCreatesNames // the sweep around the step starts afresh, and comes to it again
	}
	return nil, w.stop(err)
}

func (w *worker) load(o load.Order) error {
	w.order = o
	s, err := w.advance(loading, func() []point.Point { return nil })
	if err != nil {
		return err
	}
	records, err := w.declare(o, s.Survey, w.next-1)
	if last := w.plan.last(); err != nil || w.file == noFile || last.Kind == loading || last.Load != records.step {
		return err
	}
	in, data := s.Inputs[w.file], &source.Data{Options: o.Options}
	sum, err := in.addTo(w.Interrupt, data)
	if err == nil && sum != in.Sum {
		err = fmt.Errorf("%s has changed since the Load", in.Name)
	}
	if err == nil {
		err = load.RenameInFile(data, o.Renamings)
	}
	if err == nil {
		err = records.hold(w.Ctx, data, in.Before)
	}
	if err != nil {
		return w.stop(err)
	}
	return nil
}

func (w *worker) tally(source *records, r *tally.Request) error {
	w.source, w.request = source, r
	s, err := w.advance(tallying, r.Terms)
	if err != nil {
		return err
	}
	return w.finish(r, s.Results)
}

func (w *worker) ask(source *records, q *model.Question) ([]byte, error) {
	w.source, w.question = source, q
	s, err := w.advance(asking, func() []point.Point { return q.Terms })
	if err != nil {
		return nil, err
	}
	return w.answerOf(s)
}

// A fault is an error of another run, as it is told to the driver.
type fault struct {
	Message string
	Notes   []string
}

func (f fault) Error() string { return strings.Join(append([]string{f.Message}, f.Notes...), "; ") }

func faultOf(err error) fault {
	if f, ok := errors.AsType[fault](err); ok {
		return f
	}
	return fault{Message: err.Error()}
}

// fault describes an error with its place, and with files by the names that the driver knows.
func (r *run) fault(err error) fault {
	failure := eval.AsFailure(err)
	f := fault{Message: failure.Error(), Notes: failure.Notes}
	if failure.Pos.Line != nil {
		f.Notes = append([]string{"at " + failure.Pos.String()}, f.Notes...)
	}
	root, _ := r.Guard.Path(string(filepath.Separator))
	f.Message = strings.ReplaceAll(f.Message, root, "")
	for i, note := range f.Notes {
		f.Notes[i] = strings.ReplaceAll(note, root, "")
	}
	return f
}

func (r *run) tell(err error) (message string, notes []string) {
	f := r.fault(err)
	return f.Message, f.Notes
}

// failure is the fault as an error of the driver's run, which no fallback catches.
func (f fault) failure() error {
	failure := eval.AsFailure(eval.Fatalf("%s", f.Message))
	failure.Notes = f.Notes
	return failure
}
