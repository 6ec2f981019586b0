package point

import "unsafe"

// A Span is one part of a compound point: a single value, or a range with both ends included.
type Span struct {
	Lo, Hi  Point
	IsRange bool // written with "..", even if the ends are equal
}

// SpanOf returns the span of one value.
func SpanOf(p Point) Span { return Span{Lo: p, Hi: p} }

// Compound makes a range or multiple of single values on d. One span that is no range gives its value.
func (d *Dim) Compound(spans []Span) Point {
	if len(spans) == 1 && !spans[0].IsRange {
		return spans[0].Lo
	}
	return Point{class: d.Class(Compound), bits: int64(len(spans)), ptr: unsafe.Pointer(unsafe.SliceData(spans))}
}

// Range makes lo..hi from two single values on d.
func (d *Dim) Range(lo, hi Point) Point { return d.Compound([]Span{{lo, hi, true}}) }

// Spans returns the parts of a compound point, the one span of a single value, and otherwise nil.
// The caller must not change them.
func (p Point) Spans() []Span {
	switch p.Kind() {
	case Compound:
		return unsafe.Slice((*Span)(p.ptr), p.bits)
	case Single:
		return []Span{SpanOf(p)}
	}
	return nil
}

// Rel is the operator of a relation. Area files store these numbers.
type Rel uint8

// The relations.
const (
	LT Rel = iota + 1
	LE
	GT
	GE
	NE
)

func (r Rel) String() string { return [...]string{"=", "<", "<=", ">", ">=", "<>"}[r] }

// Name is the relation's two letters.
func (r Rel) Name() string { return [...]string{"EQ", "LT", "LE", "GT", "GE", "NE"}[r] }

// Holds reports whether the relation accepts the result of a three-way comparison. Rel 0 is equality.
func (r Rel) Holds(order int) bool {
	switch r {
	case LT:
		return order < 0
	case LE:
		return order <= 0
	case GT:
		return order > 0
	case GE:
		return order >= 0
	case NE:
		return order != 0
	}
	return order == 0
}

// Relate makes a relation such as A:>5 from the single value p.
func Relate(r Rel, p Point) Point {
	return Point{class: p.Dim().Class(Relation), bits: int64(r), ptr: unsafe.Pointer(&p)}
}

// Rel is the operator of a relation; Inner is its value.
func (p Point) Rel() Rel { return Rel(p.bits) }

// MapValues returns the point on d whose values are f of p's: p may be single, compound, a relation or special.
func (d *Dim) MapValues(p Point, f func(Point) (Point, error)) (Point, error) {
	switch p.Kind() {
	case Single:
		return f(p)
	case Relation:
		v, err := f(p.Inner())
		if err != nil {
			return Point{}, err
		}
		return Relate(p.Rel(), v), nil
	case Compound:
		spans := append([]Span(nil), p.Spans()...)
		for i := range spans {
			for _, end := range []*Point{&spans[i].Lo, &spans[i].Hi} {
				var err error
				if *end, err = f(*end); err != nil {
					return Point{}, err
				}
			}
		}
		return d.Compound(spans), nil
	}
	return d.Special(p.Kind()), nil
}
