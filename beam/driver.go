package main

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/options/jobopts"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/x/beamx"

	"github.com/v4lang/v4lang/internal/engine/tally"
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/model"
	"github.com/v4lang/v4lang/internal/module/load"
	"github.com/v4lang/v4lang/internal/store/point"
)

// A driver is the user's own run of the program. It starts the jobs.
type driver struct {
	*run
	work      string // where the jobs' folders go
	folders   []string
	steps     []*step
	used      map[string]os.FileInfo // the files that the program has named, as they were at first; nil for one that was not there
	names     map[string]string      // what it calls them
	onCluster bool                   // the jobs run outside this process
	listing   bool                   // the files being named are those of a Load that is spread
	broken    bool                   // a step has failed, in a way that a worker's run would not repeat
}

// drive runs the program, and returns the exit status.
func drive(ctx context.Context, o *options) int {
	d := &driver{work: strings.TrimRight(o.work, "/"), used: map[string]os.FileInfo{}, names: map[string]string{}}
	d.onCluster = !runsInProcess()
	var err error
	if o.work == "" {
		d.work, err = os.MkdirTemp("", "v4-beam-")
		defer os.RemoveAll(d.work)
	} else if !isURL(o.work) {
		d.work, err = filepath.Abs(o.work)
	}
	if err == nil {
		d.run, err = newRun(ctx, &o.program, eval.Config{Stdin: os.Stdin, Stdout: os.Stdout, Stderr: os.Stderr}, d)
	}
	if err != nil {
		fmt.Fprintf(os.Stderr, "v4-beam: %v\n", err)
		return 1
	}
	d.onUse(d.note)
	if d.RunFile(o.File) == nil && len(d.steps) == 0 && d.Errors == 0 {
		fmt.Fprintln(d.Stderr, "v4-beam: warning: no Load was spread, so all ran on this machine; give Load a pattern of files, or its name to --split")
	}
	for _, folder := range d.folders {
		if err := removeFolder(context.WithoutCancel(ctx), folder); err != nil {
			fmt.Fprintf(d.Stderr, "v4-beam: warning: cannot remove %s: %v\n", folder, err)
		}
	}
	return d.Finish()
}

func (d *driver) note(path string) {
	name := d.Guard.Name(path)
	path, err := filepath.Abs(path)
	if _, known := d.used[path]; err == nil && !known && !d.listing {
		d.used[path], _ = os.Stat(path)
		d.names[path] = name
	}
}

// maxCopied bounds the bytes of the files that go to every worker.
const maxCopied = 1 << 30

// copies returns the files that the program has named and not changed. Those that it wrote, a worker's run writes too.
func (d *driver) copies() (map[string][]byte, error) {
	files, total := map[string][]byte{}, int64(0)
	for path, was := range d.used {
		now, err := os.Stat(path)
		if was == nil || err != nil || !now.Mode().IsRegular() || now.Size() != was.Size() || !now.ModTime().Equal(was.ModTime()) {
			continue
		}
		total += now.Size()
		if total > maxCopied {
			return nil, eval.Fatalf("the files that the program has read, %s among them, are over 1 GiB, too much to copy to each worker", path)
		}
		if data, err := os.ReadFile(path); err == nil {
			files[path] = data
		}
	}
	return files, nil
}

func (d *driver) list(pattern string) (inputs []input, err error) {
	d.listing = true
	defer func() { d.listing = false }()
	return listInputs(d.run, pattern)
}

func listInputs(r *run, pattern string) (inputs []input, err error) {
	if isURL(pattern) {
		return listURL(r.Interrupt, pattern)
	}
	names, paths, err := load.Find(r.Ctx, pattern)
	for i, name := range names {
		inputs = append(inputs, input{Name: name, Path: paths[i]})
	}
	return inputs, err
}

func (d *driver) load(o load.Order) error {
	s := new(step)
	err := d.take(s, nil, func(p *plan) (err error) {
		if s.Inputs, err = d.list(o.File); err != nil {
			return err
		}
		if err := d.program.checkShared(o.File, jobopts.IsLoopback()); err != nil {
			return err
		}
		if len(d.steps) == 1 {
			if err := rehearse(d, p); err != nil {
				return err
			}
		}
		return d.survey(p, o)
	})
	if err == nil {
		_, err = d.declare(o, s.Survey, len(d.steps)-1)
	}
	return err
}

// survey runs the job that surveys the files; and again, if a column is text that looked like numbers or dates in some file.
func (d *driver) survey(p *plan, o load.Order) error {
	for s := p.last(); ; {
		results, err := d.submit(p)
		if err != nil {
			return err
		}
		found, err := readValue[surveyed](d.Interrupt, results[0])
		if err != nil {
			return err
		}
		if err := load.CheckRenamed(found.Survey, found.Headings, o.Renamings); err != nil {
			return err
		}
		if unlisted := load.Unlisted(d.Ctx, found.Survey, o); len(unlisted) > 0 {
			s.AsNames = append(s.AsNames, unlisted...)
			continue
		}
		var before int64
		for i, file := range found.Survey.Files {
			s.Inputs[i].Sum, s.Inputs[i].Before = found.Sums[i], before
			before += int64(file.Rows)
		}
		s.Survey = found.Survey
		return nil
	}
}

func (d *driver) tally(source *records, r *tally.Request) error {
	s := &step{Kind: tallying, Load: source.step}
	err := d.take(s, r.Terms(), func(p *plan) (err error) {
		s.Results, err = d.submit(p)
		return err
	})
	if err != nil {
		return err
	}
	return d.finish(r, s.Results)
}

// ask starts a job for a question. One of the first file alone is not worth that, and is answered here as a worker would.
func (d *driver) ask(source *records, q *model.Question) ([]byte, error) {
	s := &step{Kind: asking, Load: source.step, Asked: checksumOf(d.run, q)}
	err := d.take(s, q.Terms, func(p *plan) (err error) {
		if !q.FirstOnly {
			s.Results, err = d.submit(p)
			return err
		}
		answers, warnings, err := read(d.Interrupt, p, 0)
		if err != nil {
			return cmp.Or(d.Interrupted(), faultOf(err).failure())
		}
		d.warn(warnings)
		s.Answer = answers[0]
		return nil
	})
	if err != nil {
		return nil, err
	}
	return d.answerOf(s)
}

// take adds a step, checks that a worker can come to it in the same state, and does it.
func (d *driver) take(s *step, terms []point.Point, do func(*plan) error) (err error) {
	if d.broken {
		return eval.Fatalf("no more can be spread after the error above")
	}
	defer func() { d.broken = err != nil }()
	own := stateOf(d.run, terms)
	s.State, d.steps = own.sum(), append(d.steps, s)
	p := &plan{Program: *d.program, Steps: d.steps, Names: d.names}
	if p.Files, err = d.copies(); err != nil {
		return err
	}
	err = replay(d.Interrupt, p, noFile, func(w *worker) error { return own.differs(w.state) })
	if err != nil {
		return cmp.Or(d.Interrupted(), faultOf(err).failure())
	}
	return do(p)
}

// submit runs a job, and returns the files of its results.
func (d *driver) submit(p *plan) ([]string, error) {
	ctx := d.Interrupt
	if err := d.Interrupted(); err != nil {
		return nil, err
	}
	p.Folder = d.work + "/v4-beam-" + strings.ToLower(rand.Text())
	if err := writeValue(ctx, planPath(p.Folder), p); err != nil {
		return nil, eval.Fatalf("cannot write to the work folder: %w", err)
	}
	d.folders = append(d.folders, p.Folder)
	if err := d.Stdout.Flush(); err != nil {
		return nil, err
	}
	if err := d.execute(pipelineOf(p)); err != nil || ctx.Err() != nil {
		return nil, cmp.Or(d.Interrupted(), explain(ctx, p.Folder, err))
	}
	results, err := listFolder(ctx, p.Folder, resultPrefix)
	if err == nil && len(results) != p.shards() {
		err = errors.New("it was cancelled, or the workers do not share the work folder")
	}
	var warnings []warning
	if err == nil {
		warnings, err = readValue[[]warning](ctx, p.Folder+"/"+warningsName)
	}
	if err != nil {
		return nil, eval.Fatalf("the job ended without its results: %w", err)
	}
	d.warn(warnings)
	return results, nil
}

func (d *driver) execute(pipeline *beam.Pipeline) error {
	if d.onCluster {
		return runOnCluster(d.Interrupt, pipeline, os.Stderr)
	}
	return beamx.Run(d.Interrupt, pipeline)
}

// explain returns the fault of the earliest file that has one, or else what the runner said.
func explain(ctx context.Context, folder string, jobErr error) error {
	if paths, _ := listFolder(ctx, folder, faultPrefix); len(paths) > 0 {
		if f, err := readValue[fault](ctx, paths[0]); err == nil {
			return f.failure()
		}
	}
	return eval.Fatalf("the job failed: %v", jobErr)
}
