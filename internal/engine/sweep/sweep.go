// Package sweep reads a source once, a batch of rows at a time and on all cores. Tally, Total, Show, Link and Audit are its clients.
//
// The source is cut into stretches. Each is gathered into a state of its own, by whichever core is free, and the client then
// joins the states in order. The answer so depends on the data alone, and never on which core was first.
//
//	sweep.go   the vector way, for a client that plans its own nodes
//	terms.go   a list of terms, by the vector way if that can be done and otherwise by the row way
//	loop.go    the short cut of ordinary loops whose terms are pure
//	meter.go   the progress bar
package sweep

import (
	"cmp"
	"math/bits"
	"os"
	"runtime"
	"sync/atomic"

	"github.com/v4lang/v4lang/internal/engine/vector"
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/column"
	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/sys/parallel"
)

// A Source is the rows of a sweep.
type Source struct {
	Title    string // of the progress bar; "" for none
	List     *point.List
	From, To int
	Context  []point.Point // what is added to the context for each row
	Pool     *vector.Pool
}

// A Client says what is done with the rows. S is what it gathers from a stretch of them.
type Client[S any] interface {
	// Plan makes the nodes. It is called again if the sweep has to start afresh.
	Plan(p *vector.Plan)
	NewState() S
	// NewFeeder returns the function that adds a batch to a state. Each goroutine has its own.
	NewFeeder(w *vector.Worker) func(state S, rows []uint16) error
	// Weigh tells how many keys a state has, and whether it adds reals.
	Weigh(state S) (keys int, addsReals bool)
}

// Way is the way that the environment asks for, "rows" or "vector", or else "". Tests compare the two with it.
func Way() string { return os.Getenv("V4_TALLY") }

// Run sweeps by the vector way, and returns the states in the order of their rows.
// If the vector way cannot be taken, vector.Unsupported knows the error.
func Run[S any](c *eval.Ctx, source Source, client Client[S]) (states []S, err error) {
	attempt := func(workers int) {
		s := &run[S]{Source: source, c: c, client: client}
		s.plan = vector.NewPlan(c, source.Pool, source.List, source.Context)
		s.meter = NewMeter(c, source.Title, source.List)
		defer s.meter.Close()
		client.Plan(s.plan)
		if err = s.plan.Err(); err == nil {
			states, err = s.gatherAll(workers)
		}
	}
	c.Areas.Index.Update()
	// Names are numbered as they are created, so rows that create names must be taken in order.
	if c.Frozen(func() { attempt(runtime.GOMAXPROCS(0)) }) {
		attempt(1)
	}
	return states, err
}

type run[S any] struct {
	Source
	c      *eval.Ctx
	client Client[S]
	plan   *vector.Plan
	meter  *Meter
}

// A gatherer feeds rows to a state, unless it is told that they are not needed any more.
type gatherer[S any] func(state S, from, to int, needless func() bool) error

func (s *run[S]) newGatherer() gatherer[S] {
	w := s.plan.NewWorker()
	feed := s.client.NewFeeder(w)
	return func(state S, from, to int, needless func() bool) error {
		return w.Guard(func() error {
			for from < to && !needless() {
				rows := w.Start(from, to)
				failure := feed(state, rows)
				if err := cmp.Or(w.Err(), s.c.Interrupted(), failure); err != nil {
					return err
				}
				from += len(rows)
				s.meter.Add(len(rows))
			}
			return nil
		})
	}
}

// sampleRows is how many rows are gathered first, to learn about how many keys there are.
const sampleRows = 8 * vector.Batch

func (s *run[S]) gatherAll(workers int) ([]S, error) {
	first, sample := s.newGatherer(), s.client.NewState()
	sampled := min(s.From+sampleRows, s.To)
	if err := first(sample, s.From, sampled, func() bool { return false }); err != nil || sampled == s.To {
		return []S{sample}, err
	}
	starts := s.stretches(sample, sampled-s.From, workers)
	starts[0], starts[1] = sampled, max(sampled, starts[1])
	states, errs := make([]S, len(starts)-1), make([]error, len(starts)-1)
	states[0] = sample

	// The error that counts is that of the earliest stretch, so later ones are given up and earlier ones finished.
	var next, failed atomic.Int64
	failed.Store(int64(len(states)))
	work := func(gather gatherer[S]) {
		for i := next.Add(1) - 1; i < failed.Load(); i = next.Add(1) - 1 {
			if i > 0 {
				states[i] = s.client.NewState()
			}
			errs[i] = gather(states[i], starts[i], starts[i+1], func() bool { return failed.Load() < i })
			for old := failed.Load(); errs[i] != nil && i < old && !failed.CompareAndSwap(old, i); {
				old = failed.Load()
			}
		}
	}
	var running parallel.Group
	for range min(workers, len(states)) - 1 {
		running.Go(func() { work(s.newGatherer()) })
	}
	work(first)
	running.Wait()
	if i := failed.Load(); i < int64(len(states)) {
		return nil, errs[i]
	}
	return states, nil
}

// stretches divides the rows. Each stretch pays once for each key, so the more keys the fewer stretches.
// Where reals are added, the division depends on the data alone.
func (s *run[S]) stretches(sample S, sampled, workers int) (starts []int) {
	seen, addsReals := s.client.Weigh(sample)
	keys := max(seen, seen*seen/2/max(sampled-seen, 1)) // by how often the sample met a key again
	rows := s.To - s.From
	count := min(max(rows/max(256*keys, 1), 2), 64)
	count = 1 << (bits.Len(uint(count)) - 1)
	if !addsReals {
		count = max(count, workers)
	}
	size := (rows/count/column.ChunkRows + 1) * column.ChunkRows
	for at := s.From; at < s.To; at = (at + size) / column.ChunkRows * column.ChunkRows {
		starts = append(starts, at)
	}
	return append(starts, s.To)
}
