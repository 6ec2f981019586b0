package bind

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/v4lang/v4lang/internal/store/point"
)

// A Slot is a dimension's place in the context.
type Slot struct {
	Point point.Point // the zero Point if the dimension has none
	Frame int32       // the frame that wrote it; 0 if none has
	Since int32       // lower for a dimension that came into the context earlier
}

// Context has a slot for each dimension, by ID.
type Context []Slot

// A Binding is an intersection and its value.
type Binding struct {
	hash   uint64   // of its exact values
	next   *Binding // in the shape's bucket, newest first
	Value  point.Point
	Remove []*point.Dim  // the dimensions marked with ~
	Points []point.Point // as written
	Weight int
	Key    int // the position of the key among Points
	Pos    point.Pos
	Layer  *Layer
	age    uint64 // the index's clock when it was made, so the newer binding has the greater age

	Record    *point.Dim // the records of which it is a field: it has a name, and D.. on them
	Rule      *Rule      // set for a row of a rule table
	Strict    bool       // it was made after Set Strict, or is such a row
	OnlyNamed bool       // it is a field that answers only a question that names its record
}

// recordsOf returns the records of which a binding with these points is a field, or nil.
func recordsOf(points []point.Point) *point.Dim {
	for _, p := range points {
		if p.Kind() == point.All && p.Type() == point.AggRef && slices.ContainsFunc(points, isName) {
			return p.Dim()
		}
	}
	return nil
}

// Fits reports whether one of the binding's points fits the context's point on its dimension.
func (b *Binding) Fits(own, current point.Point) bool {
	if b.Strict {
		return point.FitsBySpelling(own, current)
	}
	return point.Fits(own, current)
}

// On returns the binding's point on a dimension, or the zero Point.
func (b *Binding) On(d *point.Dim) point.Point { return on(b.Points, int32(d.ID)) }

// Place is the file and line where the binding was made.
func (b *Binding) Place() string {
	if b.Pos.Line == nil {
		return "(made at run time)"
	}
	return fmt.Sprintf("%s:%d", b.Pos.Line.File, b.Pos.Line.Number)
}

// Weight changes a binding's natural weight. The zero Weight leaves it alone.
type Weight struct {
	Exact bool // N is the weight itself
	N     int  // otherwise tens to add
}

// ErrNoKey says why a binding such as [A:1] is refused.
var ErrNoKey = errors.New("the binding has no key, which is one single value and no range: give it a name, as in [Price Item:1], " +
	"or declare one of its dimensions with a potential, as in Dim Item Int Binding 10")

// New makes a binding from resolved points, and works out its key and weight.
func New(points []point.Point, value point.Point, w Weight) (*Binding, error) {
	b := &Binding{Points: points, Value: value, Key: -1}
	allKey := -1
	outranks := func(i, best int) bool {
		return points[i].Dim().Binding > 0 && (best < 0 || points[i].Dim().Binding > points[best].Dim().Binding)
	}
	var repeats point.Repeats
	for i, p := range points {
		if j := repeats.Earlier(points[:i], p.Dim()); j >= 0 {
			return nil, repeatError(points[j], p)
		}
		switch p.Kind() {
		case point.Single:
			b.Weight += 10
			if outranks(i, b.Key) {
				b.Key = i
			}
		case point.All:
			b.Weight += 4
			if p.Dim().AllValue != 0 && outranks(i, allKey) {
				allKey = i
			}
		default:
			b.Weight += 7
		}
	}
	if b.Key < 0 {
		b.Key = allKey
	}
	switch {
	case b.Key < 0:
		return nil, ErrNoKey
	case w.Exact:
		b.Weight = w.N
	case w.N >= 100:
		return nil, fmt.Errorf("a weight of +%d is too large: it must be below +100", w.N)
	default:
		b.Weight += 10 * w.N
	}
	return b, nil
}

// repeatError refuses two points of one dimension.
func repeatError(first, second point.Point) error {
	if isName(first) && isName(second) {
		return fmt.Errorf("%s and %s are both bare names, and a binding takes only one; write the other with a dimension, "+
			"as Kind:%[2]s after Dim Kind Dictionary", first.Brief(), second.Brief())
	}
	return fmt.Errorf("%s and %s are both on the dimension %s", first.Brief(), second.Brief(), second.Dim().Name)
}

// time is the binding's point on a Time dimension.
func (b *Binding) time() (t int64, timed bool) {
	for _, p := range b.Points {
		if p.Type() == point.Time {
			return p.Int(), true
		}
	}
	return 0, false
}

// Has reports whether the binding has a point on the dimension with that ID.
func (b *Binding) Has(dim int32) bool {
	for _, p := range b.Points {
		if p.Class().Slot == dim {
			return true
		}
	}
	return false
}

// Misfit returns the position of the first point that does not fit the context, or -1 if all do.
// With lenient, a point other than the key fits where its dimension is missing.
func (b *Binding) Misfit(ctx Context, lenient bool) int {
	for i, p := range b.Points {
		current := ctx[p.Class().Slot].Point
		if !b.Fits(p, current) && (!lenient || current.Valid()) {
			return i
		}
	}
	key := b.Points[b.Key]
	current := ctx[key.Class().Slot].Point
	if !current.Valid() || current.Kind() == point.All || key.Is(point.Time) && !point.Equal(key, current) {
		return b.Key
	}
	if key.Kind() == point.All && b.Layer.keyed[current.Key()] {
		return b.Key
	}
	return -1
}

// Rank is negative if a wins over b, where both match.
func Rank(a, b *Binding, ctx Context) int {
	ta, timedA := a.time()
	tb, timedB := b.time()
	if timedA != timedB {
		if timedA {
			return -1
		}
		return 1
	}
	return cmp.Or(
		cmp.Compare(b.Weight, a.Weight),
		cmp.Compare(tb, ta),
		cmp.Compare(a.Layer.rank, b.Layer.rank),
		cmp.Compare(ctx[a.Points[a.Key].Class().Slot].Since, ctx[b.Points[b.Key].Class().Slot].Since),
		cmp.Compare(b.age, a.age))
}
