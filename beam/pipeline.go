package main

import (
	"context"
	"fmt"
	"log/slog"
	"slices"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"
)

// A piece is the result, for one shard of the keys, of the files from From up to To.
type piece struct {
	Shard, From, To int
	Data            []byte
	Warnings        []warning // only shard 0 has them
}

// fanIn is the most pieces that are merged at once.
const fanIn = 64

// The names of the files in a job's folder.
const (
	resultPrefix = "result-"
	warningsName = "warnings"
	faultPrefix  = "fault-"
)

func planPath(folder string) string { return folder + "/plan" }

func numbered(folder, prefix string, n int) string {
	return fmt.Sprintf("%s/%s%09d", folder, prefix, n)
}

func init() {
	register.DoFn3x1[context.Context, int, func(piece), error](new(readFn))
	register.DoFn1x2[piece, int64, piece](new(keyFn))
	register.DoFn3x2[context.Context, int64, func(*piece) bool, piece, error](new(mergeFn))
	register.DoFn2x1[context.Context, piece, error](new(writeFn))
	register.Emitter1[piece]()
	register.Iter1[piece]()
}

// pipelineOf makes the job that reads each file, and merges the pieces of each shard. Beam's own Combine takes its inputs in any
// order, but lists, ties and the last digits of reals depend on the order of the files; so the
// pieces of neighbouring files are grouped and merged in order, in rounds, until one is left.
func pipelineOf(p *plan) *beam.Pipeline {
	pipeline, s := beam.NewPipelineWithRoot()
	files := make([]int, len(p.inputs()))
	for i := range files {
		files[i] = i
	}
	pieces := beam.ParDo(s.Scope("Read"), &readFn{job{Folder: p.Folder}}, beam.Reshuffle(s, beam.CreateList(s, files)))
	for span := 1; span < len(files); {
		span *= fanIn
		round := s.Scope(fmt.Sprintf("Merge%d", span))
		pieces = beam.ParDo(round, &mergeFn{job{Folder: p.Folder}}, beam.GroupByKey(round, beam.ParDo(round, &keyFn{Span: span}, pieces)))
	}
	beam.ParDo0(s.Scope("Write"), &writeFn{Folder: p.Folder, Files: len(files)}, pieces)
	return pipeline
}

// A job gives a worker the plan.
type job struct {
	Folder string
	plan   *plan
}

// do runs f, the work on a shard from some file on, and leaves its error where the driver finds it: runners
// wrap errors in pages of their own, or drop them. An attempt that succeeds takes back the error of those before.
func (j *job) do(ctx context.Context, file, shard int, f func(*plan) error) (err error) {
	if j.plan == nil {
		if j.plan, err = readValue[*plan](ctx, planPath(j.Folder)); err != nil {
			return fmt.Errorf("a worker cannot read the work folder: %w", err)
		}
	}
	path := numbered(j.Folder, faultPrefix, file*maxShards+shard)
	if err = f(j.plan); err == nil {
		_ = remove(ctx, path) // there is seldom one
	} else if ctx.Err() == nil {
		_ = writeValue(ctx, path, faultOf(err)) // else the runner's message has to do
	}
	return err
}

// readFn turns a file into a piece for each shard. Its pieces depend on nothing but the plan and the file, so it can be tried again.
type readFn struct{ Job job }

func (fn *readFn) ProcessElement(ctx context.Context, file int, emit func(piece)) error {
	return fn.Job.do(ctx, file, 0, func(p *plan) error {
		shards, warnings, err := read(ctx, p, file)
		size := 0
		for shard, data := range shards {
			size += len(data)
			emit(piece{Shard: shard, From: file, To: file + 1, Data: data, Warnings: warnings})
			warnings = nil
		}
		slog.Info("v4-beam: read", "file", p.inputs()[file].Name, "bytes_out", size)
		return err
	})
}

// keyFn brings together the pieces of one shard that come from the same Span files.
type keyFn struct{ Span int }

func (fn *keyFn) ProcessElement(p piece) (int64, piece) {
	return int64(p.From/fn.Span)*maxShards + int64(p.Shard), p
}

type mergeFn struct{ Job job }

func (fn *mergeFn) ProcessElement(ctx context.Context, _ int64, next func(*piece) bool) (merged piece, err error) {
	var pieces []piece
	for p := (piece{}); next(&p); p = (piece{}) {
		pieces = append(pieces, p)
	}
	if pieces, err = inOrder(pieces); err != nil || len(pieces) == 1 {
		return pieces[0], err
	}
	merged = piece{Shard: pieces[0].Shard, From: pieces[0].From, To: pieces[len(pieces)-1].To}
	for _, p := range pieces {
		for _, w := range p.Warnings {
			if !slices.ContainsFunc(merged.Warnings, w.samePlace) {
				merged.Warnings = append(merged.Warnings, w)
			}
		}
	}
	err = fn.Job.do(ctx, merged.From, merged.Shard, func(p *plan) (err error) {
		merged.Data, err = merge(ctx, p, pieces)
		return err
	})
	return merged, err
}

// inOrder sorts pieces by their files. One that has come twice counts once, and a gap is an error.
func inOrder(pieces []piece) ([]piece, error) {
	slices.SortFunc(pieces, func(a, b piece) int { return a.From - b.From })
	pieces = slices.CompactFunc(pieces, func(a, b piece) bool { return a.From == b.From })
	for i := 1; i < len(pieces); i++ {
		if pieces[i].From != pieces[i-1].To {
			return pieces, fmt.Errorf("the runner lost the result of file %d", pieces[i-1].To+1)
		}
	}
	return pieces, nil
}

// writeFn writes a shard's result under a name of its own, so that a second try replaces the first.
type writeFn struct {
	Folder string
	Files  int
}

func (fn *writeFn) ProcessElement(ctx context.Context, p piece) error {
	if p.From != 0 || p.To != fn.Files {
		return fmt.Errorf("the runner gave the results of files %d to %d, of %d", p.From+1, p.To, fn.Files)
	}
	if p.Shard == 0 {
		if err := writeValue(ctx, fn.Folder+"/"+warningsName, p.Warnings); err != nil {
			return err
		}
	}
	return writeFile(ctx, numbered(fn.Folder, resultPrefix, p.Shard), p.Data)
}
