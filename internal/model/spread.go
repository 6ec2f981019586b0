package model

import (
	"errors"
	"fmt"
	"slices"

	"github.com/v4lang/v4lang/internal/engine/sweep"
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/area"
	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/store/records"
)

// A Splitter takes over a run's questions about records that are spread over machines. Every run of the program
// comes to the same questions in the same order. One that holds some of the records answers for those.
type Splitter struct {
	// Ask returns the merged answers of all the parts.
	Ask func(*Question) ([]byte, error)
	// Tell words an error for another run.
	Tell func(error) (message string, notes []string)

	held     holding
	need     []byte // the first that the records being gathered have had
	needsMet int    // for the questions that are open
}

// A holding is the records that are being gathered, by their positions.
type holding struct {
	dim      *point.Dim
	from, to int
}

func (m *Model) splitter() *Splitter { return point.State[Splitter](m.c.Space) }

// A Question is something that each part of some spread records can answer for itself.
type Question struct {
	Records *point.Dim
	Terms   []point.Point // what it evaluates for a record
	// Detail is whatever else tells it from another question, such as its filters, which the context does not show.
	Detail string
	// FirstOnly says that the answer of the first part is all that is wanted.
	FirstOnly bool
	// Gather answers for the records that are held. It must be called inside Holding.
	Gather func() ([]byte, error)
	// Merge joins the answers of neighbouring parts, in their order.
	Merge func(answers [][]byte) ([]byte, error)
}

// ErrUnsplittable is wrapped by the reason why a question needs all its records in one run.
var ErrUnsplittable = errors.New("it cannot be split among workers")

func unsplittable(format string, args ...any) error {
	return eval.Fatalf("%w: %s", ErrUnsplittable, fmt.Sprintf(format, args...))
}

// isSpread reports whether the records of d are spread over machines.
func (m *Model) isSpread(d *point.Dim) bool {
	return slices.ContainsFunc(m.c.Areas.Tables(d), func(t *area.Table) bool { return t.Withheld != nil })
}

// NoteSpread is told that a Load has spread the records of d.
func (m *Model) NoteSpread(d *point.Dim) {
	m.update()
	m.forget()
	m.outdateLinks(d)
}

func (m *Model) outdateLinks(d *point.Dim) {
	for _, l := range m.links {
		if l.from == d || l.to == d {
			l.reads = nil
		}
	}
}

// Holding runs f with the spread records of d at hand, from one position up to another, so that their links can be followed.
func (m *Model) Holding(d *point.Dim, from, to int, f func() error) error {
	s := m.splitter()
	s.held = holding{d, from, to}
	m.outdateLinks(d)
	defer func() {
		s.held = holding{}
		m.outdateLinks(d)
	}()
	return f()
}

// listOf lists all the records of a set, for the sweep with that title. It refuses those that are spread, which would pass for empty ones.
func (m *Model) listOf(set *records.Set, title string) (*point.List, error) {
	switch {
	case !m.isSpread(set.Dim):
		return set.Scan()
	case title == "Link":
		return nil, unsplittable("a Link cannot lead to %s, whose records are spread; name only the other Loads after --split, to load it whole", set.Dim.Name)
	}
	return nil, unsplittable("the records of %s are spread, so they cannot be listed, by Show or by Why; "+
		"show totals By some axes, or leave %[1]s out of --split to load it whole", set.Dim.Name)
}

// list lists the records that are held.
func (h holding) list(set *records.Set) (*point.List, error) {
	var spans []point.Span
	if h.from < h.to {
		spans = append(spans, point.Span{Lo: set.At(h.from), Hi: set.At(h.to - 1), IsRange: true})
	}
	runs, err := point.NewRuns(spans)
	return point.Computed(runs), err
}

// newDecoder reads the points of an answer, which may be on dimensions that have no name in source.
func (m *Model) newDecoder(data []byte) *point.Decoder {
	d := &point.Decoder{Space: m.c.Space, Bytes: data}
	d.Missing = func(name string, _ point.Type, _ point.Attrs) *point.Dim {
		for id := 1; id < m.c.NumDims(); id++ {
			if dim := m.c.DimByID(id); dim != nil && dim.Name == name {
				return dim
			}
		}
		return nil
	}
	return d
}

// decoded tells whether an answer could be read. One with new names cannot, inside a sweep that runs on all cores.
func (m *Model) decoded(d *point.Decoder) error {
	if m.c.NewNameWanted() {
		return sweep.ErrCreatesNames
	} else if d.Err != nil {
		return eval.Fatalf("cannot read the answer of a worker: %v", d.Err)
	}
	return nil
}

// encoded returns an answer, unless it has a point that cannot leave this run.
func encoded(e *point.Encoder) ([]byte, error) {
	if e.Err != nil {
		return nil, unsplittable("%v", e.Err)
	}
	return e.Bytes, nil
}

// sampleOfSpread is Sample for spread records. The first part mostly has a value, and the others are then not read.
func (m *Model) sampleOfSpread(k *Kind, f *Field) (sample point.Point, err error) {
	q := &Question{Records: k.Dim, Terms: []point.Point{f.Name}}
	q.Gather = func() ([]byte, error) {
		list, err := m.splitter().held.list(m.c.Areas.Records(k.Dim))
		if err != nil {
			return nil, err
		}
		first, err := m.firstValue(k, f, list)
		if err != nil || !first.Valid() {
			return nil, err
		}
		e := new(point.Encoder)
		e.Point(first)
		return encoded(e)
	}
	q.Merge = func(answers [][]byte) ([]byte, error) {
		for _, answer := range answers {
			if len(answer) > 0 {
				return answer, nil
			}
		}
		return nil, nil
	}
	for _, q.FirstOnly = range []bool{true, false} {
		answer, err := m.ask(q)
		if err != nil {
			return sample, err
		}
		if len(answer) > 0 {
			d := m.newDecoder(answer)
			sample = d.Point()
			return sample, m.decoded(d)
		}
	}
	return sample, nil
}
