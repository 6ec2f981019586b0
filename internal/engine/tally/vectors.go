package tally

import (
	"errors"
	"math/bits"
	"os"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/v4lang/v4lang/internal/engine/vector"
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/column"
	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/sys/parallel"
)

// whyRows tells what in the request itself rules the vector way out, or returns nil.
func (r *Request) whyRows() error {
	tags := []point.Point{r.while, r.after, r.running, r.do, r.parent.Value}
	for _, tag := range r.contexts {
		if tag.Tag().Name != "Context" {
			tags = append(tags, tag)
		}
	}
	for _, g := range r.groups {
		tags = append(tags, g.values, g.do)
	}
	for _, tag := range tags {
		if tag.Valid() {
			return vector.Because(tag, "acts on one row after another")
		}
	}
	switch {
	case r.sample > 1 || r.positions.Valid() || r.index.Valid() || r.position != nil || r.shell != nil:
		return errors.New("the tags Sample::, Index::, Count:: and Shell:: act on one row after another")
	case r.source.IsLazy():
		return errors.New("the source is a lazy list")
	case r.c.Watched():
		return errors.New("evaluations are being traced or watched")
	case os.Getenv("V4_TALLY") == "rows":
		return errors.New("V4_TALLY=rows is set")
	}
	return nil
}

// span is the part of the source that Skip and Num leave.
func (r *Request) span() (from, to int) {
	n, _ := r.source.Len()
	from = int(min(max(r.skip, 0), int64(n)))
	return from, from + int(min(max(r.limit, 0), int64(n-from)))
}

// worthVectors reports whether there are enough rows to repay the planning.
func (r *Request) worthVectors() bool {
	from, to := r.span()
	return to-from >= vector.Batch || os.Getenv("V4_TALLY") == "vector"
}

// A planned is the nodes of a group.
type planned struct {
	test, keys, terms, with []vector.Node
	leader                  int // the group that finds this one's keys: itself, or an earlier one with the same rows and the same By
}

// A sweep is one pass of the vector way over the source.
type sweep struct {
	*Request
	plan    *vector.Plan
	partial *Partial
	filter  []vector.Node
	planned []planned
	dry     bool // the terms are evaluated, but nothing is gathered
	meter   *meter
}

func (r *Request) newSweep() *sweep {
	s := &sweep{Request: r, partial: NewPartial(r.c.Space)}
	var context []point.Point
	if len(r.contexts) > 0 {
		context = eval.Terms(r.contexts[0].Tag().Value)
	}
	s.plan = vector.NewPlan(r.c, s.partial.pool, r.source, context)
	if r.test.Valid() {
		s.filter = s.plan.Test(r.test.Tag().Value)
	} else if context != nil || !s.plan.PlainSource() {
		s.filter = s.plan.Test(r.c.True)
	}
	terms := func(points []point.Point) (nodes []vector.Node) {
		for _, p := range points {
			nodes = append(nodes, s.plan.Term(p))
		}
		return nodes
	}
	for i, g := range r.groups {
		p := planned{leader: r.leader(i)}
		if p.leader == i {
			p.keys = terms(g.by)
		}
		p.terms, p.with = terms(g.terms), terms(g.with[:g.layout().with])
		if g.test.Valid() {
			p.test = s.plan.Test(g.test.Tag().Value)
		}
		s.planned = append(s.planned, p)
	}
	return s
}

// leader finds the first group that is sure to get the same rows and keys as group i.
func (r *Request) leader(i int) int {
	takesAll := func(g *group) bool { return !g.test.Valid() && g.needs == 0 }
	first := i
	for j := i - 1; j >= 0 && takesAll(r.groups[i]) && !r.groups[j].once; j-- {
		if takesAll(r.groups[j]) && slices.EqualFunc(r.groups[j].by, r.groups[i].by, point.Equal) {
			first = j
		}
	}
	return first
}

// byVectors gathers by the vector way. If that cannot be done, vector.Unsupported knows the error.
func (r *Request) byVectors(dry bool) (*Partial, error) {
	var s *sweep
	var err error
	attempt := func(workers int) {
		s = r.newSweep()
		s.dry, s.meter = dry, newMeter(r.c, r.source)
		defer s.meter.Close()
		err = s.run(workers)
	}
	// Names are numbered as they are created, so rows that create names must be taken in order.
	if r.c.Frozen(func() { attempt(runtime.GOMAXPROCS(0)) }) {
		attempt(1)
	}
	if failed, ok := errors.AsType[*failedBatch](err); ok {
		return nil, r.explainFailure(failed)
	}
	return s.partial, err
}

// A failedBatch is rows among which a term failed.
type failedBatch struct{ from, to int }

func (*failedBatch) Error() string { return "a term failed" }

// explainFailure takes the row way through a batch that failed, for its message.
func (r *Request) explainFailure(b *failedBatch) error {
	again := *r
	again.skip, again.limit = 0, int64(b.to-b.from)
	rows := make([]point.Point, b.to-b.from)
	for i := range rows {
		rows[i] = r.source.At(b.from + i)
	}
	if err := again.byRows(r.newPartial(), point.ListOf(rows)); err != nil {
		return err
	}
	return vector.Because(point.Point{}, "a value is of a kind that only the row way can take")
}

// stretches divides the rows into runs that are gathered apart and then merged in order. Each run pays once for
// each key, so the more keys the fewer runs. Where reals are added, the division depends on the data alone.
func stretches(sample []*state, sampled, from, to, workers int) (starts []int) {
	count := min(max((to-from)/max(256*estimateKeys(sample, sampled), 1), 2), 64)
	if count = 1 << (bits.Len(uint(count)) - 1); !slices.ContainsFunc(sample, (*state).addsReals) {
		count = max(count, workers)
	}
	size := ((to-from)/count/column.ChunkRows + 1) * column.ChunkRows
	for at := from; at < to; at = (at + size) / column.ChunkRows * column.ChunkRows {
		starts = append(starts, at)
	}
	return append(starts, to)
}

// sampleRows is how many rows are gathered first, to learn about how many keys there are.
const sampleRows = 8 * vector.Batch

func (s *sweep) run(workers int) error {
	from, to := s.span()
	first, sampled := s.newWorker(), min(from+sampleRows, to)
	sample := s.newStates(s.partial.pool, to-from)
	if s.partial.states = sample; s.plan.Err() != nil {
		return s.plan.Err()
	}
	if err := first.gather(sample, from, sampled, nil); err != nil {
		return err
	} else if sampled == to {
		s.join([][]*state{sample})
		return nil
	}
	starts := stretches(sample, sampled-from, from, to, workers)
	states, errs := make([][]*state, len(starts)-1), make([]error, len(starts)-1)
	states[0], starts[0] = sample, min(sampled, starts[1])
	if starts[0] < sampled {
		starts[0], starts[1] = sampled, sampled
	}
	var next, failed atomic.Int64
	failed.Store(int64(len(states)))
	work := func(w *worker) {
		for i := next.Add(1) - 1; i < failed.Load(); i = next.Add(1) - 1 {
			if i > 0 {
				states[i] = s.newStates(s.partial.pool, to-from)
			}
			errs[i] = w.gather(states[i], starts[i], starts[i+1], func() bool { return failed.Load() < i })
			for old := failed.Load(); errs[i] != nil && i < old && !failed.CompareAndSwap(old, i); {
				old = failed.Load()
			}
		}
	}
	var running parallel.Group
	for range min(workers, len(states)) - 1 {
		running.Go(func() { work(s.newWorker()) })
	}
	work(first)
	if running.Wait(); failed.Load() < int64(len(states)) {
		return errs[failed.Load()]
	}
	s.join(states)
	return nil
}

// join merges the states of each stretch into those of the first, and gives each group its own keys.
func (s *sweep) join(stretches [][]*state) {
	var running sync.WaitGroup
	for leader, into := range stretches[0] {
		var led []int
		for g := range s.planned {
			if s.planned[g].leader == leader {
				led = append(led, g)
			}
		}
		running.Go(func() {
			for i := 1; i < len(stretches) && led != nil; i++ {
				known := into.groups.Len()
				ids := into.groups.Absorb(&stretches[i][leader].groups)
				for _, g := range led {
					stretches[0][g].mergeTotals(stretches[i][g], ids, known, into.groups.Len())
					stretches[i][g] = nil
				}
			}
			for _, g := range led {
				if g != leader {
					stretches[0][g].groups = into.groups.Clone()
				}
			}
		})
	}
	running.Wait()
}

// estimateKeys guesses, from how often a sample's rows met a key again, how many entries the states will have.
func estimateKeys(sample []*state, rows int) (most int) {
	for _, s := range sample {
		seen := max(s.groups.Len(), s.values.Pairs.Len())
		most = max(most, seen, seen*seen/2/max(rows-seen, 1))
	}
	return most
}
