package tally

import (
	"errors"
	"slices"

	"github.com/v4lang/v4lang/internal/engine/sweep"
	"github.com/v4lang/v4lang/internal/engine/vector"
	"github.com/v4lang/v4lang/internal/lang/eval"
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
	case sweep.Way() == "rows":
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
	return to-from >= vector.Batch || sweep.Way() == "vector"
}

// A planned is the nodes of a group.
type planned struct {
	test, keys, terms, with []vector.Node
	leader                  int // the group that finds this one's keys: itself, or an earlier one with the same rows and the same By
}

// A pass is Tally as a client of the sweep. Its state is that of each group.
type pass struct {
	*Request
	source  sweep.Source
	filter  []vector.Node
	planned []planned
	dry     bool // the terms are evaluated, but nothing is gathered
}

// NewState implements sweep.Client.
func (s *pass) NewState() []*state { return s.newStates(s.source.Pool, s.source.To-s.source.From) }

// Weigh implements sweep.Client.
func (s *pass) Weigh(sample []*state) (keys int, addsReals bool) {
	for _, group := range sample {
		keys = max(keys, group.groups.Len(), group.values.Keys())
	}
	return keys, slices.ContainsFunc(sample, (*state).addsReals)
}

// Plan implements sweep.Client.
func (s *pass) Plan(plan *vector.Plan) {
	r := s.Request
	s.filter, s.planned = nil, nil
	if r.test.Valid() {
		s.filter = plan.Test(r.test.Tag().Value)
	} else if s.source.Context != nil || !plan.PlainSource() {
		s.filter = plan.TestOfElements()
	}
	terms := func(points []point.Point) (nodes []vector.Node) {
		for _, p := range points {
			nodes = append(nodes, plan.Term(p))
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
			p.test = plan.Test(g.test.Tag().Value)
		}
		s.planned = append(s.planned, p)
	}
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
	partial := NewPartial(r.c.Space)
	s := &pass{Request: r, dry: dry, source: sweep.Source{Title: "Tally", List: r.source, Pool: partial.pool}}
	s.source.From, s.source.To = r.span()
	if len(r.contexts) > 0 {
		s.source.Context = eval.Terms(r.contexts[0].Tag().Value)
	}
	stretches, err := sweep.Run(r.c, s.source, s)
	if failed, ok := errors.AsType[*failedBatch](err); ok {
		return nil, r.explainFailure(failed)
	} else if err != nil {
		return nil, err
	}
	s.join(stretches)
	partial.states = stretches[0]
	return partial, nil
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

// join merges the states of each stretch into those of the first, and gives each group its own keys.
func (s *pass) join(stretches [][]*state) {
	var running parallel.Group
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
