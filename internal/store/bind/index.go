package bind

import (
	"cmp"
	"maps"
	"slices"

	"github.com/v4lang/v4lang/internal/store/point"
)

// Index holds the bindings of all open areas.
type Index struct {
	byNameAndDim map[int64]*shapeIndex // for the names that have many shapes

	names   int32 // the ID of NId
	shapes  []*Shape
	fields  []*Shape // those that are fields of records
	byName  map[int64][]*Shape
	waiting map[int64][]*deferred // by name
	version uint64                // moves whenever sites must list their shapes again
	clock   uint64                // gives each new binding its age
	layers  int                   // how many have been made

	changes uint64 // counts the bindings that were made, given a new value or removed
	removed uint64 // what changes was when a shape was last removed

	// Derive, if set, is called before the first question after Outdate. The model layer then brings the fields
	// that it derives from others up to date, as bindings in a layer of their own.
	Derive   func()
	outdated bool
}

// Outdate notes a change that derived fields may depend on. The index does so itself for a new shape, and for a field.
func (ix *Index) Outdate() {
	ix.version++
	ix.outdated = true
}

// Update calls Derive if that is due.
func (ix *Index) Update() {
	if !ix.outdated || ix.Derive == nil {
		return
	}
	derive := ix.Derive
	ix.Derive = nil // it asks the index itself
	defer func() { ix.Derive = derive }()
	derive()
	ix.outdated = false
}

// Changes counts the changes made to the bindings so far.
func (ix *Index) Changes() uint64 { return ix.changes }

// ChangedSince reports whether a question with the name may have another winner or value than when Changes was then.
func (ix *Index) ChangedSince(name int64, then uint64) bool {
	ix.wake(name)
	newer := func(s *Shape) bool { return s.stamp > then }
	return ix.removed > then || slices.ContainsFunc(ix.byName[name], newer)
}

func (ix *Index) touch(s *Shape) {
	ix.changes++
	s.stamp = ix.changes
}

// Fields lists the shapes whose bindings are fields of records, oldest first.
func (ix *Index) Fields() []*Shape {
	ix.Update()
	return slices.Clip(ix.fields)
}

// NewIndex makes an empty index.
func NewIndex(s *point.Space) *Index {
	return &Index{names: int32(s.NId.ID), byName: map[int64][]*Shape{}, version: 1}
}

// A Layer holds the bindings of one area.
type Layer struct {
	Name string // the area's, or "" for the work area
	// Derived says that the bindings follow from others, and were written by nobody.
	Derived bool

	index  *Index
	rank   int
	origin uint64 // the index's clock when the layer was made
	shapes map[string]*Shape
	keyed  map[point.Key]bool // the keys on dimensions that have the All attribute
}

// NewLayer adds a layer, which loses ties to all those before it.
func (ix *Index) NewLayer(name string) *Layer {
	ix.layers++
	return &Layer{Name: name, index: ix, rank: ix.layers, origin: ix.clock, shapes: map[string]*Shape{}, keyed: map[point.Key]bool{}}
}

// Drop takes the layer's bindings out of the index.
func (l *Layer) Drop() {
	if waited := l.dropDeferred(); waited || len(l.shapes) > 0 {
		l.index.remove(func(s *Shape) bool { return s.layer == l })
		clear(l.shapes)
	}
}

func (ix *Index) remove(unwanted func(*Shape) bool) {
	ix.shapes = slices.DeleteFunc(slices.Clone(ix.shapes), unwanted)
	ix.fields = slices.DeleteFunc(slices.Clone(ix.fields), unwanted)
	for name, shapes := range ix.byName {
		ix.byName[name] = slices.DeleteFunc(shapes, unwanted)
	}
	ix.changes++
	ix.removed = ix.changes
	ix.Outdate()
}

func (l *Layer) shapeOf(b *Binding, sorted []point.Point) *Shape {
	var buf [64]byte
	sig := signature(buf[:0], b, sorted)
	s := l.shapes[string(sig)]
	if s == nil && l.index.wakeFor(b) {
		s = l.shapes[string(sig)]
	}
	if s == nil {
		s = newShape(b, sorted)
		ix := l.index
		l.shapes[string(sig)] = s
		ix.shapes = append(ix.shapes, s)
		if s.record != nil {
			ix.fields = append(ix.fields, s)
		}
		ix.byName[s.name] = append(ix.byName[s.name], s)
		ix.Outdate()
	}
	return s
}

// Add stores b. If the layer has a binding with the same points and weight, that one takes b's value,
// and Add reports where it had been made.
func (l *Layer) Add(b *Binding) (earlier point.Pos, replaced bool) {
	b.Layer = l
	b.Record = recordsOf(b.Points)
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
		old.Value, old.Pos = b.Value, b.Pos
		old.Remove, old.Rule = b.Remove, b.Rule
		if old.Strict != b.Strict {
			old.Strict = b.Strict
			clear(s.ladders) // the order of names depends on it
		}
		s.note(old)
		l.index.touch(s)
		return earlier, true
	}
	l.insert(s, b, sorted)
	return point.Pos{}, false
}

func (l *Layer) insert(s *Shape, b *Binding, sorted []point.Point) {
	l.index.touch(s)
	l.index.clock++
	b.age = l.index.clock
	s.insert(b, sorted)
	if key := b.Points[b.Key]; key.Dim().AllValue != 0 && key.IsSingle() {
		l.keyed[key.Key()] = true
	}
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
	l.wakeAll()
	return l.Held()
}

// Held is Bindings without those that are still deferred.
func (l *Layer) Held() []*Binding {
	return oldestFirst(l.index.shapes, func(s *Shape) bool { return s.layer == l })
}

// Bindings lists the bindings of all layers but the derived, oldest first.
func (ix *Index) Bindings() []*Binding {
	ix.wake(anyName)
	return oldestFirst(ix.shapes, func(s *Shape) bool { return !s.layer.Derived })
}

// Named lists the shapes whose bindings have the name, a point on NId.
func (ix *Index) Named(name point.Point) []*Shape {
	ix.Update()
	ix.wake(name.Int())
	return ix.byName[name.Int()]
}

// Names lists the codes of the names that bindings have.
func (ix *Index) Names() (codes []int64) {
	ix.Update()
	for code, shapes := range ix.byName {
		if code != noName && len(shapes) > 0 {
			codes = append(codes, code)
		}
	}
	codes = slices.AppendSeq(codes, maps.Keys(ix.waiting))
	slices.Sort(codes)
	return slices.Compact(codes)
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
	ix.Update()
	ix.wake(name)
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
	into = dropUnnamedFields(into, required)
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
		if name != anyName && !lenient {
			all = s.AppendMatches(all, ctx)
			continue
		}
		for _, b := range s.Bindings() {
			if b.Misfit(ctx, lenient) < 0 {
				all = append(all, b)
			}
		}
	}
	slices.SortFunc(all, func(a, b *Binding) int { return Rank(a, b, ctx) })
	if len(all) > 1 && slices.ContainsFunc(all, func(b *Binding) bool { return b.Strict }) {
		if winner, _ := Settle(slices.Clone(all), ctx); winner != nil {
			all = slices.Insert(slices.DeleteFunc(all, func(b *Binding) bool { return b == winner }), 0, winner)
		}
	}
	return all
}

// asksAll reports whether the context holds D.. where the shape has exact values.
func (s *Shape) asksAll(ctx Context) bool {
	return slices.ContainsFunc(s.exact, func(id int32) bool { return ctx[id].Point.Kind() == point.All })
}
