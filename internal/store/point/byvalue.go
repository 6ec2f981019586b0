package point

import (
	"cmp"
	"math"
	"strings"
)

// A Comparison is how two points compare by value.
type Comparison struct {
	Order      int  // negative, 0 or positive
	Comparable bool // they can be tested for equality
	Ordered    bool // and one can be said to come first
}

func ordered(order int) Comparison { return Comparison{cmp.Compare(order, 0), true, true} }

func unordered(equal bool) Comparison {
	if equal {
		return Comparison{Comparable: true}
	}
	return Comparison{Order: 1, Comparable: true}
}

// CompareByValue compares two points as the operators do after Set Strict. Numbers compare whatever their dimensions,
// and a plain number or string beside a date or a name is read on that dimension.
func CompareByValue(a, b Point) Comparison {
	a, b = a.Content(), b.Content()
	if result := compareFrom(a, b); result.Comparable {
		return result
	}
	result := compareFrom(b, a)
	result.Order = -result.Order
	return result
}

// compareFrom holds the rules that go by a's type.
func compareFrom(a, b Point) Comparison {
	switch t := a.Type(); {
	case a.IsNone() || a.Kind() == None:
		return unordered(b.IsNone() || b.Kind() == None)
	case b.IsNone() || b.Kind() == None:
		return Comparison{}
	case !a.IsSingle() || !b.IsSingle():
	case t.IsNumber() && b.Type().IsNumber():
		return compareNumbers(a, b)
	case t.IsDate():
		return compareDate(a, b)
	case t == Logical && (b.isPlainText() || b.Dim() == b.Dim().Space.NId):
		if truth, ok := b.Truth(); ok {
			return compareNumbers(a, a.Dim().Bool(truth))
		}
	case a.IsName() && (b.IsName() || b.IsText()):
		return compareSpellings(a, b.spelling(), b.IsName() && b.Dim().Dict.Folds())
	case a.IsName() && b.isPlainNumber() && a.Dim() != a.Dim().Space.NId:
		return compareSpellings(a, b.Bare(), false)
	case a.IsText() && b.IsText():
		return ordered(strings.Compare(a.Text(), b.Text()))
	case a.HasUnit() && b.HasUnit():
		gap, err := SubtractUnits([]Point{a, b})
		if n, ok := gap.Number(); err == nil && ok {
			return ordered(cmp.Compare(n.Float(), 0))
		}
		return Comparison{}
	case a.HasUnit() && b.isPlainNumber():
		if n, _ := b.Number(); n.Float() == 0 { // nothing is nothing in any unit
			return compareNumbers(a, b)
		}
	case t == AggRef && a.Dim() == b.Dim():
		return ordered(cmp.Compare(a.bits, b.bits))
	case t == b.Type() && t != AggRef || b.isPlainText() && t.Behavior().Read != nil && !t.IsNumber():
		if moved, err := a.Dim().Convert(b); err == nil {
			return unordered(Equal(a, moved))
		}
	}
	if a.Class() == b.Class() {
		return unordered(Equal(a, b))
	}
	return Comparison{}
}

func (p Point) isPlainNumber() bool {
	s := p.Dim().Space
	return p.Dim() == s.Int || p.Dim() == s.Num || p.Dim() == s.UDelta
}

func (p Point) isPlainText() bool { return p.Dim() == p.Dim().Space.Alpha }

func (p Point) spelling() string {
	if p.IsName() {
		return p.Name()
	}
	return p.Text()
}

func compareNumbers(a, b Point) Comparison {
	x, ok1 := a.Number()
	y, ok2 := b.Number()
	if !ok1 || !ok2 {
		return Comparison{}
	}
	if (x.IsReal || y.IsReal) && math.Abs(x.Float()-y.Float()) <= a.Dim().Space.Epsilon[0] {
		return ordered(0)
	}
	return ordered(x.Compare(y))
}

func compareSpellings(name Point, other string, fold bool) Comparison {
	if fold || name.Dim().Dict.Folds() {
		return ordered(strings.Compare(strings.ToLower(name.Name()), strings.ToLower(other)))
	}
	return ordered(strings.Compare(name.Name(), other))
}

func compareDate(date, other Point) Comparison {
	if other.isPlainNumber() || other.isPlainText() {
		read, err := date.Dim().Read(other.Bare())
		if err != nil || len(read.Spans()) != 1 {
			return Comparison{}
		}
		span := read.Spans()[0]
		other = span.Hi
		if Order(date, span.Hi) <= 0 { // "today" is a range of times
			return ordered(min(Order(date, span.Lo), 0))
		}
	}
	if order, ok := CompareDates(date, other); ok {
		return ordered(order)
	}
	return Comparison{}
}
