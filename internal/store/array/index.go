package array

import (
	"fmt"
	"strings"

	"github.com/v4lang/v4lang/internal/lib/limits"
	"github.com/v4lang/v4lang/internal/store/point"
)

// An Index is the points that are valid along one side of an array: a range, or a list.
type Index struct {
	first  point.Point // of a range
	length int

	points  []point.Point
	exact   map[point.Key]int
	byValue map[value]int
}

// A value is what a point holds, apart from its dimension.
type value struct {
	sort byte
	bits int64
	text string
}

// Ranged makes the index lo..hi, of whole numbers or dates.
func Ranged(lo, hi point.Point) (*Index, error) {
	if hi.Int() < lo.Int() || uint64(hi.Int()-lo.Int()) >= limits.Elements {
		return nil, fmt.Errorf("got an index from %s to %s, want 1 to %d points", lo.Brief(), hi.Brief(), limits.Elements)
	}
	return &Index{first: lo, length: int(hi.Int()-lo.Int()) + 1}, nil
}

// Listed makes an index of the points, which it keeps.
func Listed(points []point.Point) *Index { return &Index{points: points, length: len(points)} }

// Len is the number of points.
func (x *Index) Len() int { return x.length }

// At is the point at a position.
func (x *Index) At(position int) point.Point {
	if x.first.Valid() {
		return x.first.Dim().Int(x.first.Int() + int64(position))
	}
	return x.points[position]
}

// Points gives the whole index, as a range or a list.
func (x *Index) Points(s *point.Space) point.Point {
	if x.first.Valid() {
		return x.first.Dim().Range(x.first, x.At(x.length-1))
	}
	return s.MakeList(x.points...)
}

// Position finds the point that has p's value, whatever its dimension.
func (x *Index) Position(p point.Point) (position int, ok bool) {
	if x.first.Valid() {
		v := valueOf(p, false)
		return int(v.bits - x.first.Int()), v.sort == 'i' && uint64(v.bits-x.first.Int()) < uint64(x.length)
	}
	if x.exact == nil {
		x.exact, x.byValue = make(map[point.Key]int, x.length), make(map[value]int, x.length)
		for i := x.length - 1; i >= 0; i-- {
			q := x.points[i]
			x.exact[q.Key()], x.byValue[valueOf(q, q.Dim().Has(point.CaseSensitive))] = i, i
		}
	}
	if position, ok = x.exact[p.Key()]; !ok {
		if position, ok = x.byValue[valueOf(p, true)]; !ok {
			position, ok = x.byValue[valueOf(p, false)]
		}
	}
	return position, ok
}

func valueOf(p point.Point, keepCase bool) value {
	switch {
	case p.Rep() == point.RepInt && p.Type() != point.Fixed:
		return value{sort: 'i', bits: p.Int()}
	case p.IsName() && !keepCase:
		return value{sort: 'n', text: strings.ToLower(p.Name())}
	case p.IsName() || p.IsText():
		return value{sort: 't', text: p.Bare()}
	}
	if n, ok := p.Number(); ok && n.Float() == float64(int64(n.Float())) {
		return value{sort: 'i', bits: int64(n.Float())}
	} else if ok {
		return value{sort: 'r', text: fmt.Sprint(n.Float())}
	}
	return value{sort: 'o', bits: int64(p.Type()), text: p.Key().Text()}
}
