package bind

import (
	"encoding/binary"
	"math/bits"
	"slices"

	"github.com/v4lang/v4lang/internal/store/point"
)

// A Shape holds the bindings of one layer that have the same name, weight and pattern of dimensions.
type Shape struct {
	present []int32 // the dimensions given as D..
	exact   []int32 // those with a single value, but for the name
	buckets []*Binding
	bits    uint         // there are 2^bits buckets
	simple  bool         // an equal hash proves a match
	class   *point.Class // of the last exact value
	rank    int          // the weight, raised above all others if the shape has a Time point
	tables  []*table

	dims     []int32 // all, in order of ID
	name     int64   // the code of the point on NId, or noName
	layer    *Layer
	bindings []*Binding
	loose    map[string]*Binding // by their points, where the exact values do not tell bindings apart
	ladders  map[uint64]*ladder  // by hash, where many of those have the same exact values

	stamp    uint64 // the index's count of changes when this shape last changed
	prepared uint64 // what stamp was when Prepare last ran

	record    *point.Dim // as in Binding
	hasRecord bool       // it has a point of any kind on a dimension of records
	loaded    bool       // it has a point on a dimension that Load made
	// These hold for one or more of its bindings.
	strict, onlyNamed, hasRules, overrules, hasExprs bool
}

// note updates the shape's flags for a binding that is new or changed, and makes the sites stale if it matters to them.
func (s *Shape) note(b *Binding) {
	if b.Record != nil && len(b.Points) == 2 || b.Strict && !s.strict || b.Rule != nil && !s.hasRules {
		s.layer.index.Outdate()
	}
	s.strict = s.strict || b.Strict
	s.hasExprs = s.hasExprs || b.Value.Rep() == point.RepExpr
	if b.Rule != nil {
		s.hasRules = true
		s.simple = false // two rows may have the same conditions
	}
}

const (
	noName  = -1
	anyName = -2 // the context holds NId..
	timed   = 1 << 30
)

func isExact(p point.Point) bool { return p.IsSingle() && p.Type() != point.Time }

func isName(p point.Point) bool { return p.IsSingle() && p.Dim() == p.Dim().Space.NId }

func byDim(a, b point.Point) int { return int(a.Class().Slot - b.Class().Slot) }

// signature appends what tells b's shape from the others of its layer. sorted is b's points by dimension.
func signature(sig []byte, b *Binding, sorted []point.Point) []byte {
	sig = binary.AppendVarint(sig, int64(b.Weight))
	if b.Rule.overrules() {
		sig = append(append(sig, 0), b.Rule.Table.Name...)
	}
	sig = binary.AppendUvarint(sig, uint64(b.Points[b.Key].Class().ID))
	for _, p := range sorted {
		sig = binary.AppendUvarint(sig, uint64(p.Class().ID))
		if isName(p) {
			sig = binary.AppendVarint(sig, p.Int())
		}
	}
	return sig
}

func newShape(b *Binding, sorted []point.Point) *Shape {
	s := &Shape{layer: b.Layer, name: noName, rank: b.Weight, buckets: make([]*Binding, 1), simple: true}
	s.record = b.Record
	s.onlyNamed = b.OnlyNamed
	s.overrules = b.Rule.overrules()
	for _, p := range sorted {
		id := p.Class().Slot
		s.hasRecord = s.hasRecord || p.Type() == point.AggRef
		s.loaded = s.loaded || p.Dim().Has(point.Loaded)
		s.dims = append(s.dims, id)
		switch {
		case isName(p):
			s.name = p.Int()
		case isExact(p):
			s.exact, s.class = append(s.exact, id), p.Class()
			s.simple = s.simple && len(s.exact) == 1 && p.Class().Inline
		case p.Kind() == point.All:
			s.present = append(s.present, id)
		default:
			s.simple = false
			s.loose = map[string]*Binding{}
			s.ladders = map[uint64]*ladder{}
		}
	}
	if _, ok := b.time(); ok && b.Weight > 0 {
		s.rank += timed
	}
	s.simple = s.simple && b.Points[b.Key].IsSingle()
	return s
}

const scatter = 0x9e3779b97f4a7c15

// mix leaves a first value as it is, so that the hash of one inline value stands for the value.
func mix(h, v uint64) uint64 { return bits.RotateLeft64(h*scatter, 32) + v }

// bucket scatters by a hash's high bits alone. Consecutive values so stay side by side, and a loop over them reads memory in order.
func (s *Shape) bucket(h uint64) **Binding {
	return &s.buckets[(h+(h>>(s.bits&63))*scatter>>((64-s.bits)&63))&uint64(len(s.buckets)-1)]
}

func hashOf(sorted []point.Point) (h uint64) {
	for _, p := range sorted {
		if isExact(p) && !isName(p) {
			h = mix(h, p.Hash())
		}
	}
	return h
}

// hash returns the hash of the context's values where the shape has exact ones, and reports whether a match is possible.
func (s *Shape) hash(ctx Context) (h uint64, possible bool) {
	for _, id := range s.present {
		if !ctx[id].Point.Valid() {
			return 0, false
		}
	}
	for _, id := range s.exact {
		p := ctx[id].Point
		if !p.IsSingle() {
			return 0, false
		}
		h = mix(h, p.Hash())
	}
	return h, true
}

// find returns the shape's newest match. The caller has checked the name.
func (s *Shape) find(ctx Context) *Binding {
	h, possible := s.hash(ctx)
	if !possible {
		if s.asksAll(ctx) {
			return best(s.Bindings(), ctx)
		}
		return nil
	}
	if s.rank >= timed {
		return best(s.withHash(h), ctx)
	} else if s.loose != nil {
		return s.findLoose(h, ctx)
	}
	for b := *s.bucket(h); b != nil; b = b.next {
		if b.hash == h && (s.simple || b.Misfit(ctx, false) < 0) {
			return b
		}
	}
	if s.tables == nil {
		return nil
	}
	return s.fromTables(func(dim int32) point.Point { return ctx[dim].Point })
}

// withHash lists the bindings that have a hash, newest first.
func (s *Shape) withHash(h uint64) (bindings []*Binding) {
	for b := *s.bucket(h); b != nil; b = b.next {
		if b.hash == h {
			bindings = append(bindings, b)
		}
	}
	return bindings
}

func best(bindings []*Binding, ctx Context) (winner *Binding) {
	for _, b := range bindings {
		if b.Misfit(ctx, false) < 0 && (winner == nil || Rank(b, winner, ctx) < 0) {
			winner = b
		}
	}
	return winner
}

func looseKey(sorted []point.Point) string {
	return sorted[0].Dim().Space.MakeList(slices.Clone(sorted)...).Key().Text() // a copy, so that callers can keep sorted on the stack
}

// twin returns the binding that has the same points, leaving the tables aside.
func (s *Shape) twin(sorted []point.Point) *Binding {
	if s.loose != nil {
		return s.loose[looseKey(sorted)]
	}
	h := hashOf(sorted)
	for b := *s.bucket(h); b != nil; b = b.next {
		differs := func(p point.Point) bool { return !point.Fits(p, on(sorted, p.Class().Slot)) }
		if b.hash == h && !slices.ContainsFunc(b.Points, differs) {
			return b
		}
	}
	return nil
}

// on returns the point that is on the dimension.
func on(points []point.Point, dim int32) point.Point {
	for _, p := range points {
		if p.Class().Slot == dim {
			return p
		}
	}
	return point.Point{}
}

func (s *Shape) insert(b *Binding, sorted []point.Point) {
	s.note(b)
	b.hash = hashOf(sorted)
	if s.loose != nil {
		s.loose[looseKey(sorted)] = b
	}
	s.bindings = append(s.bindings, b)
	fresh := s.bindings[len(s.bindings)-1:]
	if len(s.exact) > 0 && 2*len(s.bindings) > len(s.buckets) {
		s.buckets = make([]*Binding, 4*len(s.buckets))
		s.bits = s.bits + 2
		fresh = s.bindings
	}
	for _, b := range fresh {
		bucket := s.bucket(b.hash)
		b.next, *bucket = *bucket, b
	}
}

// Dims lists the IDs of the dimensions on which the shape's bindings have points.
func (s *Shape) Dims() []int32 { return s.dims }

// Open reports whether all the shape's bindings have D.. on the dimension, and none has it as its key.
func (s *Shape) Open(dim int32) bool {
	return slices.Contains(s.present, dim) && (len(s.bindings) == 0 || s.bindings[0].Points[s.bindings[0].Key].IsSingle())
}

// Stated lists the bindings that are not just rows of a table, and reports whether there are tables.
func (s *Shape) Stated() (bindings []*Binding, tables bool) { return s.bindings, s.tables != nil }

// Bindings lists all the shape's bindings.
func (s *Shape) Bindings() []*Binding {
	s.spillTables()
	return s.bindings
}

// Name is the code of the shape's point on NId, and named reports whether it has one.
func (s *Shape) Name() (code int64, named bool) { return s.name, s.name != noName }

// Record returns the records of which the shape's bindings are fields, or nil.
func (s *Shape) Record() *point.Dim { return s.record }

// HasRecord reports whether the shape's bindings have a point on a dimension of records.
func (s *Shape) HasRecord() bool { return s.hasRecord }

// HasRules reports whether any of the shape's bindings is a row of a rule table.
func (s *Shape) HasRules() bool { return s.hasRules }

// HasExprs reports whether the value of any of the shape's bindings may be an expression.
func (s *Shape) HasExprs() bool { return s.hasExprs }

// Derived reports whether the shape is in a derived layer.
func (s *Shape) Derived() bool { return s.layer.Derived }

// Hidden reports whether the shape is a derived field that is not worth listing among the fields of its records.
func (s *Shape) Hidden() bool { return s.onlyNamed && s.layer.Derived }

// Exact lists the IDs of the dimensions, other than NId, on which the shape's bindings have a single value.
func (s *Shape) Exact() []int32 { return s.exact }

// Rank is the weight of the shape's bindings, and timed reports whether they have a Time point.
func (s *Shape) Rank() (weight int, isTimed bool) { return s.rank, s.rank >= timed }

// Stamp changes whenever one of the shape's bindings does.
func (s *Shape) Stamp() uint64 { return s.stamp }
