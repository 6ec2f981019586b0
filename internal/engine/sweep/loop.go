package sweep

import (
	"errors"
	"slices"

	"github.com/v4lang/v4lang/internal/engine/accum"
	"github.com/v4lang/v4lang/internal/engine/vector"
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
)

// A Loop is some rows of an ordinary loop, such as EnumCL's, that might be evaluated by the vector way.
// It is only ever a short cut. If a term may have an effect, or fails for a row, nothing has happened and the caller takes the row way.
type Loop struct {
	List     *point.List
	From, To int
	Tests    []point.Point // that a row must pass in turn
	Terms    []point.Point // evaluated for the rows that pass; there is at least one
	Pool     *vector.Pool
}

// Rows is a batch of a loop's rows that have passed its tests.
type Rows struct {
	First  int // the place in the list of row 0
	Rows   []uint16
	Values []accum.Values // for each term; good only until the next batch
}

// IsLong reports whether a list has enough elements to repay the planning.
func IsLong(list *point.List) bool {
	if list.IsLazy() {
		return false
	}
	n, _ := list.Len()
	return n >= vector.Batch || n > 0 && Way() == "vector"
}

// rowLoops remembers, by their first term, the loops that are better off a row at a time.
type rowLoops struct{ terms map[*point.Expr]bool }

var errDeclined = errors.New("the loop's client has declined a batch")

// Each calls take with each batch of the loop and the state of its stretch, on all cores, and returns the states in order.
// ok is false if the vector way cannot be taken, or if take has returned false.
func Each[S any](c *eval.Ctx, loop Loop, take func(state *S, batch Rows) bool) (states []*S, ok bool) {
	known := point.State[rowLoops](c.Space)
	written := slices.Concat(loop.Terms, loop.Tests)
	site := firstExpr(written)
	if site == nil || known.terms[site] || c.Watched() || Way() == "rows" {
		return nil, false
	}
	reads := c.ReadsOf(written...)
	client := &loopClient[S]{Loop: loop, take: take}
	// A rule that recurs through a loop, as in a bill of materials, would go to the evaluator for each row anyway.
	isRollUp := reads.Recursive && reads.Loops
	if !reads.Effect.Valid() && !isRollUp {
		source := Source{List: loop.List, From: loop.From, To: loop.To, Pool: loop.Pool}
		var err error
		states, err = Run(c, source, client)
		ok = err == nil && !c.NewNameWanted()
	}
	// To write a recursive rule out pays once. If its levels cannot be kept, the evaluator's memos do better when the loop comes again.
	if (!ok || reads.Recursive && !client.plan.KeepsSteps()) && !c.NewNameWanted() {
		if known.terms == nil {
			known.terms = map[*point.Expr]bool{}
		}
		known.terms[site] = true
	}
	if ok {
		c.Evaluations += int64(loop.To - loop.From)
	}
	return states, ok
}

func firstExpr(terms []point.Point) *point.Expr {
	for _, term := range terms {
		if e := term.Unquote().Expr(); e != nil {
			return e
		}
	}
	return nil
}

// Collect is Each for a caller that wants all the values: for each stretch in order, those of each term.
func Collect(c *eval.Ctx, loop Loop) (stretches []*[]accum.Values, ok bool) {
	return Each(c, loop, func(terms *[]accum.Values, batch Rows) bool {
		if *terms == nil {
			*terms = make([]accum.Values, len(batch.Values))
		}
		for i, values := range batch.Values {
			(*terms)[i].AppendAll(values)
		}
		return true
	})
}

type loopClient[S any] struct {
	Loop
	take         func(*S, Rows) bool
	plan         *vector.Plan
	tests, terms []vector.Node
}

func (l *loopClient[S]) NewState() *S { return new(S) }

func (l *loopClient[S]) Weigh(*S) (keys int, addsReals bool) { return 0, false }

func (l *loopClient[S]) Plan(p *vector.Plan) {
	l.plan = p
	l.tests, l.terms = nil, nil
	for _, test := range l.Tests {
		l.tests = append(l.tests, p.Test(test)...)
	}
	if !p.PlainSource() {
		l.tests = append(l.tests, p.TestOfElements()...)
	}
	for _, term := range l.Terms {
		l.terms = append(l.terms, p.Term(term))
	}
}

func (l *loopClient[S]) NewFeeder(w *vector.Worker) func(*S, []uint16) error {
	room := new(vector.Selection)
	values := make([]accum.Values, len(l.terms))
	return func(state *S, rows []uint16) error {
		rows, ok := w.Select(l.tests, rows, room)
		if ok && len(rows) == 0 {
			return nil
		}
		for i := 0; ok && i < len(values); i++ {
			values[i], ok = w.Values(l.terms[i], rows, vector.AnyValue)
		}
		if !ok || w.Err() != nil || !l.take(state, Rows{w.First(), rows, values}) {
			return errDeclined
		}
		return nil
	}
}
