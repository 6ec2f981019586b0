package tally

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/v4lang/v4lang/internal/engine/vector"
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
)

// A step is a test or term of a request, under the tag that holds it.
type step struct {
	tag  string
	term point.Point
	test bool
}

func (r *Request) steps() (steps []step) {
	add := func(tag string, test bool, terms ...point.Point) {
		for _, term := range terms {
			steps = append(steps, step{tag, term, test})
		}
	}
	tagged := func(test bool, tags ...point.Point) {
		for _, tag := range tags {
			if t := tag.Tag(); t != nil {
				add(t.Name, test, eval.Terms(t.Value)...)
			}
		}
	}
	tagged(false, r.contexts...)
	tagged(true, r.test)
	for _, g := range r.groups {
		tagged(true, g.test)
		add("By", false, g.by...)
		add(g.op.String(), false, g.terms...)
		add("With", false, g.with...)
	}
	return steps
}

// alone returns a request that only evaluates one step, for the rows that the loop selects.
func (r *Request) alone(s step) *Request {
	one := &Request{c: r.c, source: r.source, skip: r.skip, limit: r.limit}
	if s.tag != "Context" {
		one.contexts = r.contexts
	}
	one.groups = []*group{{terms: []point.Point{r.guarded(s)}}}
	return one
}

// guarded is a step's term with a fallback, so that a row on which it fails does not hide what later rows need.
func (r *Request) guarded(s step) point.Point {
	term := s.term.Unquote()
	if term.IsLive() {
		return point.WithFallback(term, r.c.False)
	}
	return term
}

// why tells what keeps a request off the vector way, by evaluating its terms as vectors. As
// that stops before anything impure, it has no effect.
func (r *Request) why() error {
	why, _ := r.rehearse()
	return why
}

// rehearse is why, and also gives the failure that would stop the vector way.
func (r *Request) rehearse() (why, failure error) {
	if err := r.whyRows(); err != nil {
		return err, nil
	}
	_, err := r.byVectors(true)
	if why = vector.Unsupported(err); why != nil {
		return why, nil
	}
	return nil, err
}

// Explain writes the plan: for each term whether it can take the vector way, and then which way the whole takes.
func (r *Request) Explain(w io.Writer) error {
	n, _ := r.source.Len()
	if !r.source.IsLazy() {
		fmt.Fprintf(w, "Tally of %d points\n", n)
	}
	whole, failure := r.rehearse()
	if failure != nil && !eval.Failed(failure) {
		return failure
	}
	steps := r.steps()
	whys := make([]error, len(steps))
	for i := 0; i < len(steps) && whole != nil; i++ {
		whys[i] = r.alone(steps[i]).why()
	}
	if errors.Join(whys...) == nil { // no term is at fault, so what forces the whole forces each
		whys = slices.Repeat([]error{whole}, len(steps))
	}
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	for i, s := range steps {
		verdict := "vector"
		if whys[i] != nil {
			verdict = "rows: " + strings.Replace(whys[i].Error(), r.guarded(s).Brief(), s.term.Unquote().Brief(), 1)
		}
		fmt.Fprintf(table, "  %s::%s\t%s\n", s.tag, s.term.Brief(), verdict)
	}
	if err := table.Flush(); err != nil {
		return err
	}
	summary := "The whole runs on all cores, a batch at a time."
	if whole != nil {
		summary = "The whole runs a row at a time: " + whole.Error() + "."
	} else if failure != nil {
		summary = "The whole would fail:\n" + strings.TrimSuffix(eval.Describe(failure), "\n")
	}
	_, err := fmt.Fprintln(w, summary)
	return err
}
