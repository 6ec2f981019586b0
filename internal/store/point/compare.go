package point

import (
	"cmp"
	"encoding/binary"
	"strings"
)

// A Key stands for a point in a map. Two points have the same Key exactly when they are Equal.
type Key struct {
	class *Class
	bits  int64
	text  string
}

// Key returns the point's key.
func (p Point) Key() Key {
	switch {
	case p.class == nil || p.class.Inline || p.class.Rep == RepMeasure:
		return Key{class: p.class, bits: p.bits}
	case p.class.Rep == RepText:
		return Key{class: p.class, text: p.Text()}
	}
	return Key{class: p.class, text: string(appendKey(nil, p))}
}

func appendKey(b []byte, p Point) []byte {
	if p.class == nil {
		return append(b, 0)
	}
	text := func(b []byte, s string) []byte { return append(binary.AppendUvarint(b, uint64(len(s))), s...) }
	all := func(b []byte, points []Point) []byte {
		b = binary.AppendUvarint(b, uint64(len(points)))
		for _, q := range points {
			b = appendKey(b, q)
		}
		return b
	}
	b = binary.AppendVarint(binary.AppendUvarint(b, uint64(p.class.ID)), p.bits)
	switch {
	case p.class.Inline || p.class.Rep == RepMeasure:
		return b
	case p.class.Kind == Compound:
		for _, s := range p.Spans() {
			b = appendKey(appendKey(b, s.Lo), s.Hi)
		}
		return b
	}
	switch p.class.Rep {
	case RepText:
		return append(b, p.Text()...)
	case RepList:
		points, _ := p.List().Points() // a list that cannot be read whole is known by what can be
		return all(b, points)
	case RepObject:
		if o := p.Object(); o != nil {
			return text(b, o.Key())
		}
		return b
	case RepTag:
		t := p.anyTag()
		return appendKey(append(text(b, t.Name), flagBits(t.Marked, t.Bare)), t.Value)
	case RepExpr:
		e := p.Expr()
		b = text(append(b, byte(e.Op), byte(e.Bar), flagBits(e.Optional, e.Strict)), e.Module)
		if e.Symbol != nil {
			b = text(b, e.Symbol.Name)
		}
		return appendKey(all(b, e.Args), e.Fallback)
	}
	return appendKey(b, p.Inner())
}

func flagBits(flags ...bool) (b byte) {
	for i, on := range flags {
		if on {
			b |= 1 << i
		}
	}
	return b
}

// Equal reports whether two points are the same: on one dimension, with one value.
func Equal(a, b Point) bool {
	return a.class == b.class && a.bits == b.bits && (a.ptr == b.ptr || equalContent(a, b))
}

// Identical is a quick Equal that may miss equal lists, expressions and objects.
func Identical(a, b Point) bool {
	return a.class == b.class && a.bits == b.bits && (a.ptr == b.ptr || equalText(a, b))
}

func equalText(a, b Point) bool { return a.class.Rep == RepText && a.Text() == b.Text() }

func equalContent(a, b Point) bool { return a.Key() == b.Key() }

// Order compares two single values of one dimension: numbers and dates by size, text by
// character code, names by when they were created. Other types have an arbitrary, fixed order.
func Order(a, b Point) int {
	switch a.Rep() {
	case RepInt, RepName:
		return cmp.Compare(a.bits, b.bits)
	case RepReal, RepMeasure:
		return cmp.Compare(a.Real(), b.Real())
	}
	return strings.Compare(a.Key().text, b.Key().text)
}

// Within reports whether the single value p lies in the range, multiple or relation
// pattern on the same dimension. Text that begins with a range's upper end is inside it.
func Within(p, pattern Point) bool {
	if pattern.Kind() == Relation {
		return pattern.Rel().Holds(Order(p, pattern.Inner()))
	}
	spans := pattern.Spans()
	if p.Rep() == RepInt {
		for i := range spans {
			if spans[i].Lo.bits <= p.bits && p.bits <= spans[i].Hi.bits {
				return true
			}
		}
		return false
	}
	for _, s := range spans {
		if Order(p, s.Lo) >= 0 && (Order(p, s.Hi) <= 0 || s.IsRange && p.IsText() && strings.HasPrefix(p.Text(), s.Hi.Text())) {
			return true
		}
	}
	return false
}

// Fits reports whether a binding's point fits the context's point on its dimension,
// which is the zero Point if there is none.
func Fits(bound, current Point) bool {
	switch kind := bound.Kind(); {
	case kind == Undefined:
		return !current.Valid()
	case !current.Valid():
		return bound.Is(Time)
	case kind == All || current.Kind() == All:
		return true
	case !current.IsSingle():
		return Equal(bound, current)
	case kind == Compound || kind == Relation:
		return Within(current, bound)
	case bound.Is(Time):
		return current.bits >= bound.bits
	case bound.Rep() == RepShell:
		return MatchKey(bound) == MatchKey(current)
	}
	return Equal(bound, current)
}

// MatchKey is the same for two single values exactly when one fits the other in a binding.
// It differs from Key for shells, whose contents match by value on any dimension of their type.
func MatchKey(p Point) Key {
	if p.Rep() != RepShell {
		return p.Key()
	}
	inner := p.Open()
	key := inner.Key()
	switch {
	case inner.IsName():
		key = Key{text: strings.ToLower(inner.Name())}
		if !inner.Dim().Dict.fold {
			key.text = inner.Name()
		}
	case !inner.IsSingle():
		return p.Key()
	}
	return Key{class: p.class, bits: key.bits, text: string(rune(inner.Type())) + key.text}
}

// Hash spreads the point's MatchKey over 64 bits.
func (p Point) Hash() uint64 {
	if p.ptr == nil {
		return uint64(p.bits)
	}
	return hashContent(p)
}

func hashContent(p Point) uint64 {
	if p.class.Rep == RepText && p.bits == 0 {
		return 0 // as for the empty text that has no pointer
	}
	key := MatchKey(p)
	return uint64(key.bits) ^ hashName(key.text, false)
}

// Text tells the keys of one class apart, where the class is not Inline.
func (k Key) Text() string { return k.text }
