package point

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"sort"
	"strings"
	"unsafe"

	"github.com/v4lang/v4lang/internal/lib/limits"
	"github.com/v4lang/v4lang/internal/sys/memory"
)

// A List is an ordered, unchanging series of points. It is held in memory ([ListOf]),
// computed by position ([Computed]) or computed in order by each reader ([Lazy]).
type List struct {
	items []Point
	seq   Sequence
	lazy  func(visit func(Point) error) error
	label *Dim
}

// A Sequence computes the elements of a list by position, from 0. If it also has a method
// Image() string, that text is printed between the parentheses in place of the elements.
type Sequence interface {
	Len() int
	At(i int) Point
}

// A BitSequence may have its elements at hand as the bits of points of one Inline class.
type BitSequence interface {
	// Bits returns a nil class if it has not. The caller must not change them.
	Bits() (*Class, []int64)
}

// Bits is that of a BitSequence, for any list.
func (l *List) Bits() (*Class, []int64) {
	if s, ok := l.seq.(BitSequence); ok {
		return s.Bits()
	}
	return nil, nil
}

// Changing marks a Sequence that is a view of something that can change, so that nothing learnt of it may be kept.
type Changing interface{ Changes() }

// ErrStop, returned by the function given to List.Each, ends the reading without an error.
var ErrStop = errors.New("stop reading the list")

// ListOf makes a list of the points. The slice must not be changed afterwards.
func ListOf(points []Point) *List { return &List{items: points} }

// Labelled is ListOf for a list that prints with the name of d, which is no List dimension.
func Labelled(d *Dim, points []Point) *List { return &List{items: points, label: d} }

// Computed makes a list that is never built in memory.
func Computed(s Sequence) *List { return &List{seq: s} }

// Lazy makes a list that calls each for every reading. It must stop at visit's first error, and return it.
func Lazy(each func(visit func(Point) error) error) *List { return &List{lazy: each} }

// Sequence returns what Computed was given, or nil.
func (l *List) Sequence() Sequence { return l.seq }

// IsLazy reports whether the list's length is unknown until it has been read.
func (l *List) IsLazy() bool { return l.lazy != nil }

// Each calls visit with the elements in order, up to the first error.
func (l *List) Each(visit func(Point) error) (err error) {
	if l.lazy != nil {
		err = l.lazy(visit)
	} else {
		for i, n := 0, l.size(); i < n && err == nil; i++ {
			err = visit(l.At(i))
		}
	}
	if err != nil && errors.Is(err, ErrStop) {
		return nil
	}
	return err
}

func (l *List) size() int {
	if l.seq != nil {
		return l.seq.Len()
	}
	return len(l.items)
}

// Len counts the elements. Only a lazy list can fail.
func (l *List) Len() (n int, err error) {
	if l.lazy == nil {
		return l.size(), nil
	}
	err = l.Each(func(Point) error { n++; return nil })
	return n, err
}

// At returns element i, from 0, of a list that is not lazy.
func (l *List) At(i int) Point {
	if l.seq != nil {
		return l.seq.At(i)
	}
	return l.items[i]
}

// Points returns all the elements. The caller must not change them.
func (l *List) Points() ([]Point, error) {
	if l.seq == nil && l.lazy == nil {
		return slices.Clip(l.items), nil
	}
	if err := ReserveList(l.size()); err != nil {
		return nil, err
	}
	points := make([]Point, 0, l.size())
	err := l.Each(func(p Point) error {
		if err := ReserveNext(points); err != nil {
			return err
		}
		points = append(points, p)
		return nil
	})
	return points, err
}

// ReserveList returns an error if n points cannot be held in memory. See [memory.Reserve].
func ReserveList(n int) error {
	if err := memory.Reserve[Point](n); err != nil {
		return err
	}
	if n > limits.Elements {
		return fmt.Errorf("the list would have more than %d elements, too many to hold in memory", limits.Elements)
	}
	return nil
}

// ReserveNext returns an error if one more point cannot be appended.
func ReserveNext(points []Point) error {
	if len(points) < cap(points) {
		return nil
	}
	return ReserveList(len(points) + len(points)/4)
}

// List puts l on the List dimension d as it stands. See also ListFor.
func (d *Dim) List(l *List) Point { return d.pointing(RepList, 0, unsafe.Pointer(l)) }

// ListFor puts l on the List dimension d, by d's attributes: a Set keeps the first of equal points,
// and with Entries it is a bitmap list, the distinct points of that dimension in ascending order.
func (d *Dim) ListFor(l *List) (Point, error) {
	if !d.Has(Set) && d.Entries == nil {
		return d.List(l), nil
	}
	var kept Distinct
	keep := func(p Point) (err error) {
		if d.Entries != nil {
			if p, err = d.Entries.Convert(p); err != nil {
				return err
			}
		}
		kept.Add(p)
		return nil
	}
	err := l.Each(func(p Point) error {
		if d.Entries == nil || p.Kind() != Compound {
			return keep(p)
		}
		members, err := Elements(p)
		if err != nil {
			return err
		}
		return members.Each(keep)
	})
	if d.Entries != nil {
		slices.SortFunc(kept.Points, Order)
	}
	return d.List(ListOf(kept.Points)), err
}

// List reads a list point; it is nil for any other.
func (p Point) List() *List {
	if p.Rep() != RepList {
		return nil
	}
	return (*List)(p.ptr)
}

// A Lister is an Object that can be read as a list, such as a drawer.
type Lister interface {
	Elements() (*List, error)
}

// Elements reads p as a list: a list's elements, the members of a range or multiple, the lines of a
// BigText, and otherwise p alone. D.. needs the evaluator, which knows the points that D keeps.
func Elements(p Point) (*List, error) {
	p = p.Open()
	switch {
	case p.IsList():
		return p.List(), nil
	case p.Kind() == Compound:
		return members(p)
	case p.Kind() == Relation || p.Kind() == All:
		return nil, fmt.Errorf("%s cannot be listed", p.Brief())
	case p.Is(BigText):
		var lines []Point
		for line := range strings.Lines(p.Text()) {
			line = strings.TrimSuffix(line, "\n")
			lines = append(lines, p.Dim().Space.Alpha.Text(strings.TrimSuffix(line, "\r")))
		}
		return ListOf(lines), nil
	}
	if lister, ok := p.Object().(Lister); ok {
		return lister.Elements()
	}
	return ListOf([]Point{p}), nil
}

// Runs is the Sequence of the members of ranges.
type Runs struct {
	Spans []Span
	ends  []int // the number of members up to and including each span
	image string
}

// NewRuns lists the members of spans of numbers, dates, records or names.
func NewRuns(spans []Span) (*Runs, error) {
	r := &Runs{Spans: spans}
	total := 0.0
	for _, s := range spans {
		n, exact := 1.0, int64(1)
		switch rep := s.Lo.Rep(); {
		case !s.IsRange || Equal(s.Lo, s.Hi):
		case rep == RepInt || rep == RepName:
			exact = max((s.Hi.bits-s.Lo.bits)/stride(s.Lo)+1, 0)
			n = max(float64(s.Hi.bits)-float64(s.Lo.bits), 0)
		case rep == RepReal:
			n = max(math.Floor(s.Hi.Real()-s.Lo.Real()+1e-9)+1, 0)
			exact = int64(n)
		default:
			return nil, fmt.Errorf("a range of %s cannot be listed", s.Lo.Type())
		}
		total += n
		if total > 1<<62 {
			return nil, errors.New("the range has too many members to list")
		}
		r.ends = append(r.ends, r.Len()+int(exact))
	}
	return r, nil
}

// stride is the step between the members of a range of whole-number points.
func stride(p Point) int64 {
	if p.Type() == Fixed {
		return Pow10(p.Dim().Decimals)
	}
	return 1
}

// Len implements Sequence.
func (r *Runs) Len() int {
	if len(r.ends) == 0 {
		return 0
	}
	return r.ends[len(r.ends)-1]
}

// Locate returns element i, and how many elements from there on belong to its span.
func (r *Runs) Locate(i int) (p Point, left int) {
	k := 0
	if i >= r.ends[0] {
		k = sort.SearchInts(r.ends, i+1)
	}
	left, p = r.ends[k]-i, r.Spans[k].Lo
	if k > 0 {
		i -= r.ends[k-1]
	}
	switch {
	case i == 0:
	case p.Rep() == RepReal:
		p = p.Dim().Real(p.Real() + float64(i))
	default:
		p.bits += int64(i) * stride(p)
	}
	return p, left
}

// At implements Sequence.
func (r *Runs) At(i int) Point {
	p, _ := r.Locate(i)
	return p
}

// Image is how a list made from an integer range or multiple prints; it is "" for any other.
func (r *Runs) Image() string { return r.image }

func members(p Point) (*List, error) {
	r, err := NewRuns(p.Spans())
	if err != nil {
		return nil, err
	}
	if p.Type().IsInteger() {
		r.image = p.Dim().Name + ":" + strings.ReplaceAll(p.Bare(), ",", " ")
	}
	return Computed(r), nil
}
