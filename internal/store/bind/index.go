package bind

import (
	"cmp"
	"slices"

	"github.com/v4lang/v4lang/internal/store/point"
)

// Index holds the bindings of all open areas.
type Index struct {
	byNameAndDim map[int64]*shapeIndex // for the names that have many shapes

	names   int32 // the ID of NId
	shapes  []*Shape
	byName  map[int64][]*Shape
	version uint64 // changes with the set of shapes
	clock   uint64
	layers  int
}

// NewIndex makes an empty index.
func NewIndex(s *point.Space) *Index {
	return &Index{names: int32(s.NId.ID), byName: map[int64][]*Shape{}, version: 1}
}

// A Layer holds the bindings of one area.
type Layer struct {
	Name   string // the area's, or "" for the work area
	index  *Index
	rank   int
	shapes map[string]*Shape
	keyed  map[point.Key]bool // the keys on dimensions that have the All attribute
}

// NewLayer adds a layer, which loses ties to all those before it.
func (ix *Index) NewLayer(name string) *Layer {
	ix.layers++
	return &Layer{Name: name, index: ix, rank: ix.layers, shapes: map[string]*Shape{}, keyed: map[point.Key]bool{}}
}

// Drop takes the layer's bindings out of the index.
func (l *Layer) Drop() {
	ix := l.index
	own := func(s *Shape) bool { return s.layer == l }
	ix.shapes = slices.DeleteFunc(ix.shapes, own)
	for name, shapes := range ix.byName {
		ix.byName[name] = slices.DeleteFunc(shapes, own)
	}
	ix.version++
}

func (l *Layer) shapeOf(b *Binding, sorted []point.Point) *Shape {
	var buf [64]byte
	sig := signature(buf[:0], b, sorted)
	s := l.shapes[string(sig)]
	if s == nil {
		s = newShape(b, sorted)
		ix := l.index
		l.shapes[string(sig)] = s
		ix.shapes = append(ix.shapes, s)
		ix.byName[s.name] = append(ix.byName[s.name], s)
		ix.version++
	}
	return s
}

// Add stores b. If the layer has a binding with the same points and weight, that one takes b's value,
// and Add reports where it had been made.
func (l *Layer) Add(b *Binding) (earlier point.Pos, replaced bool) {
	b.Layer = l
	var room [8]point.Point
	sorted := append(room[:0], b.Points...)
	slices.SortFunc(sorted, byDim)
	s := l.shapeOf(b, sorted)
	old := s.twin(sorted)
	if old == nil && s.tables != nil {
		old = s.fromTables(func(dim int32) point.Point { return on(sorted, dim) })
	}
	if old == nil {
		old = l.twinWithOtherKey(b, sorted)
	}
	if old != nil {
		earlier = old.Pos
		old.Value, old.Pos, old.Remove = b.Value, b.Pos, b.Remove
		return earlier, true
	}
	l.index.clock++
	b.age = l.index.clock
	s.insert(b, sorted)
	if key := b.Points[b.Key]; key.Dim().AllValue != 0 && key.IsSingle() {
		l.keyed[key.Key()] = true
	}
	return point.Pos{}, false
}

// twinWithOtherKey finds the same points written in an order that made another of them the key.
func (l *Layer) twinWithOtherKey(b *Binding, sorted []point.Point) *Binding {
	key := b.Points[b.Key]
	for i, p := range b.Points {
		if i == b.Key || p.Kind() != key.Kind() || p.Dim().Binding != key.Dim().Binding {
			continue
		}
		other := *b
		other.Key = i
		if s := l.shapes[string(signature(nil, &other, sorted))]; s != nil {
			s.spillTables()
			if old := s.twin(sorted); old != nil {
				return old
			}
		}
	}
	return nil
}

func oldestFirst(shapes []*Shape, keep func(*Shape) bool) (all []*Binding) {
	for _, s := range shapes {
		if keep(s) {
			all = append(all, s.Bindings()...)
		}
	}
	slices.SortFunc(all, func(a, b *Binding) int { return cmp.Compare(a.age, b.age) })
	return all
}

// Bindings lists the layer's bindings, oldest first.
func (l *Layer) Bindings() []*Binding {
	return oldestFirst(l.index.shapes, func(s *Shape) bool { return s.layer == l })
}

// Bindings lists the bindings of all layers, oldest first.
func (ix *Index) Bindings() []*Binding {
	return oldestFirst(ix.shapes, func(*Shape) bool { return true })
}

// Named lists the shapes whose bindings have the name, a point on NId.
func (ix *Index) Named(name point.Point) []*Shape { return ix.byName[name.Int()] }

// Names lists the codes of the names that bindings have.
func (ix *Index) Names() (codes []int64) {
	for code, shapes := range ix.byName {
		if code != noName && len(shapes) > 0 {
			codes = append(codes, code)
		}
	}
	slices.Sort(codes)
	return codes
}

func nameCode(p point.Point) int64 {
	switch p.Kind() {
	case point.Single:
		return p.Int()
	case point.All:
		return anyName
	}
	return noName
}

// Candidates lists, best first, the shapes that can match where the context's point on NId is name
// and the given dimensions are required.
func (ix *Index) Candidates(name point.Point, required []int32) []*Shape {
	return ix.candidates(nil, nameCode(name), required)
}

func (ix *Index) candidates(into []*Shape, name int64, required []int32) []*Shape {
	sources := [][]*Shape{ix.narrowed(noName, required), nil}
	if name == anyName {
		sources[0] = ix.shapes
	} else if name != noName {
		sources[1] = ix.narrowed(name, required)
	}
	for _, shapes := range sources {
		for _, s := range shapes {
			if s.rank > 0 && s.hasAll(required) {
				into = append(into, s)
			}
		}
	}
	slices.SortStableFunc(into, func(a, b *Shape) int { return cmp.Compare(b.rank, a.rank) })
	return into
}

// Matches lists all matches, best first. For lenient, see Binding.Misfit.
func (ix *Index) Matches(required []int32, ctx Context, lenient bool) (all []*Binding) {
	name := nameCode(ctx[ix.names].Point)
	if lenient && !ctx[ix.names].Point.Valid() {
		name = anyName
	}
	for _, s := range ix.candidates(nil, name, required) {
		if s.loose == nil && name != anyName && !lenient && !s.asksAll(ctx) {
			if b := s.find(ctx); b != nil {
				all = append(all, b)
			}
			continue
		}
		for _, b := range s.Bindings() {
			if b.Misfit(ctx, lenient) < 0 {
				all = append(all, b)
			}
		}
	}
	slices.SortFunc(all, func(a, b *Binding) int { return Rank(a, b, ctx) })
	return all
}

// asksAll reports whether the context holds D.. where the shape has exact values.
func (s *Shape) asksAll(ctx Context) bool {
	return slices.ContainsFunc(s.exact, func(id int32) bool { return ctx[id].Point.Kind() == point.All })
}
