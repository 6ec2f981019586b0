package sweep

import (
	"errors"

	"github.com/v4lang/v4lang/internal/engine/accum"
	"github.com/v4lang/v4lang/internal/engine/vector"
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
)

// A Term is evaluated with each row's element in the context.
type Term struct {
	Point point.Point
	Test  bool // it is for Batch.Narrow, and not for Batch.Values
}

// A Batch is some rows whose terms can be evaluated, by either way.
type Batch interface {
	// First is the place in the source of row 0.
	First() int
	// Values returns a term's value for each of one or more rows. It is good until the term is next asked for.
	// A value's tag may be vector.Failed, or vector.Fatal for an error that no fallback catches.
	Values(term int, rows []uint16) accum.Values
	// Narrow returns, in room, the rows that pass a test. It calls lost for those on which the test fails or meets an error.
	Narrow(term int, rows []uint16, room *vector.Selection, lost func(row uint16, fatal bool)) []uint16
}

// A Reader is a Client that leaves the planning of its terms to the sweep, and so gets the row way too.
type Reader[S any] interface {
	NewState() S
	NewFeeder(b Batch) func(state S, rows []uint16) error
	Weigh(state S) (keys int, addsReals bool)
}

// ErrCreatesNames says that a sweep inside another one could not go on, as the outer one must start afresh on one core.
var ErrCreatesNames = eval.Fatalf("a term creates names")

// Read gives each row of the source to the reader. byRows is why the vector way could not be taken, or nil if it was.
// Whatever the way, no failure of a term ends the sweep: the reader decides.
func Read[S any](c *eval.Ctx, source Source, terms []Term, reader Reader[S]) (states []S, byRows, err error) {
	switch {
	case c.Watched():
		byRows = errors.New("evaluations are being traced or watched")
	case Way() == "rows":
		byRows = errors.New("V4_TALLY=rows is set")
	default:
		states, err = Run(c, source, &termClient[S]{Reader: reader, terms: terms})
		if c.NewNameWanted() {
			return nil, nil, ErrCreatesNames
		}
		if byRows = vector.Unsupported(err); byRows == nil {
			return states, nil, err
		}
	}
	state := reader.NewState()
	err = readByRows(c, source, terms, func(b Batch) func([]uint16) error {
		feed := reader.NewFeeder(b)
		return func(rows []uint16) error { return feed(state, rows) }
	})
	if c.NewNameWanted() {
		err = ErrCreatesNames
	}
	return []S{state}, byRows, err
}

type termClient[S any] struct {
	Reader[S]
	terms []Term
	nodes [][]vector.Node
}

func (t *termClient[S]) Plan(p *vector.Plan) {
	t.nodes = nil
	for _, term := range t.terms {
		if term.Test {
			t.nodes = append(t.nodes, p.Test(term.Point))
		} else {
			t.nodes = append(t.nodes, []vector.Node{p.Term(term.Point)})
		}
	}
}

func (t *termClient[S]) NewFeeder(w *vector.Worker) func(S, []uint16) error {
	return t.Reader.NewFeeder(vectorBatch{w, t.nodes})
}

type vectorBatch struct {
	*vector.Worker
	nodes [][]vector.Node
}

func (b vectorBatch) Values(term int, rows []uint16) accum.Values {
	return b.Evaluate(b.nodes[term][0], rows)
}

func (b vectorBatch) Narrow(term int, rows []uint16, room *vector.Selection, lost func(uint16, bool)) []uint16 {
	return b.Sift(b.nodes[term], rows, room, lost)
}

// A rowBatch is one row, whose element is in the context.
type rowBatch struct {
	c      *eval.Ctx
	pool   *vector.Pool
	terms  []Term
	values []accum.Values
	at     int
	err    error // what ends the sweep
}

func readByRows(c *eval.Ctx, source Source, terms []Term, start func(Batch) func(rows []uint16) error) error {
	b := &rowBatch{c: c, pool: source.Pool, terms: terms, values: make([]accum.Values, len(terms))}
	feed := start(b)
	meter := NewMeter(c, source.Title, source.List)
	defer meter.Close()
	defer c.Pop(c.Push())
	for b.at = source.From; b.at < source.To; b.at++ {
		c.Set(source.List.At(b.at))
		failure := feed([]uint16{0})
		if b.err == nil {
			b.err = c.Step(b.at)
		}
		if b.err != nil {
			return b.err
		} else if failure != nil {
			return failure
		}
		meter.Add(1)
	}
	return nil
}

func (b *rowBatch) First() int { return b.at }

// try evaluates a term. An error that belongs to the row becomes a tag, and any other ends the sweep.
func (b *rowBatch) try(evaluate func() (point.Point, error)) accum.Cell {
	if b.err != nil {
		return accum.Cell{}
	}
	recorded := b.c.Recorded
	p, _, err := b.c.Try(evaluate)
	switch {
	case err == nil:
		return b.pool.Cell(p, true)
	case !eval.IsFault(err):
		b.err = err
	}
	b.c.Recorded = recorded
	return accum.Cell{Tag: vector.Fatal}
}

func (b *rowBatch) Values(term int, _ []uint16) accum.Values {
	v := &b.values[term]
	v.Reset()
	v.Append(b.try(func() (point.Point, error) { return b.c.Body(b.terms[term].Point) }))
	return *v
}

func (b *rowBatch) Narrow(term int, rows []uint16, _ *vector.Selection, lost func(uint16, bool)) []uint16 {
	if len(rows) == 0 {
		return nil
	}
	cell := b.try(func() (point.Point, error) {
		truth, err := b.c.AsBool(b.terms[term].Point.Unquote())
		return b.c.Bool(truth), err
	})
	if cell.Tag == vector.Failed || cell.Tag == vector.Fatal {
		lost(0, cell.Tag == vector.Fatal)
	}
	return rows[:cell.Bits]
}
