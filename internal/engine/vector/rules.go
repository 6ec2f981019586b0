package vector

import (
	"math"
	"slices"

	"github.com/v4lang/v4lang/internal/engine/accum"
	"github.com/v4lang/v4lang/internal/store/bind"
	"github.com/v4lang/v4lang/internal/store/point"
)

// A ruleIndex answers a lookup among many bindings on several dimensions, where the rows' combinations seldom repeat.
//
// Each shape is probed for the rows that are still unanswered, best shape first: by hash for its exact values, and then by the place
// of the other values among the ends of that bucket's ranges. Rows that land in the same bucket and place fit the same bindings,
// which are an *outcome*, and the matcher of package bind picks its winner. Most outcomes and their answers are known when the index is
// made. A worker finds the others for itself, so nothing here changes afterwards and no lock is needed.
type ruleIndex struct {
	probes  []*shapeProbe
	context bind.Context // with the points that do not vary
	known   outcomes
	buckets int
}

// outcomes are the sets of bindings that rows have been found to fit.
type outcomes struct {
	matches  [][]*bind.Binding
	answerOf []int32      // for each outcome, its place among the answers; 0 until it is decided
	answers  []accum.Cell // the first is unused
}

func (o *outcomes) add(matches []*bind.Binding) int32 {
	if len(matches) == 0 {
		return -1
	}
	o.matches, o.answerOf = append(o.matches, matches), append(o.answerOf, 0)
	return int32(len(o.matches) - 1)
}

// A shapeProbe is the bindings of a shape that fit the points which do not vary.
type shapeProbe struct {
	shape        *bind.Shape
	weight       int
	exact, loose []int // positions among the lookup's varying points
	groups       accum.Groups
	buckets      []bucket
	ladders      ladders // in place of buckets, where the one loose point is a number
	firstOutcome int32   // that of bucket 0, if there are no loose points
}

// A bucket is the bindings of a shape that have the same exact values.
type bucket struct {
	ends   [][]int64 // for each loose point that is a number, the ends of the ranges, in order
	number int       // among those of the index
}

// manyRules is how many bindings are worth an index.
const manyRules = 64

// worthIndex reports whether a lookup can have an index, and needs one.
func (n *lookup) worthIndex(p *Plan, shapes []*bind.Shape) bool {
	count, hasRanges := 0, false
	for _, shape := range shapes {
		stated, tables := shape.Stated()
		if _, timed := shape.Rank(); tables || timed || len(stated) == 0 {
			return false
		}
		if len(shapes) > 1 && stated[0].Points[stated[0].Key].Dim() != p.c.NId {
			return false // a tie between shapes may go by which key came into the context first
		}
		count += len(stated)
		kind := stated[0].On(n.varying[0].class.Dim).Kind()
		hasRanges = hasRanges || kind == point.Compound || kind == point.Relation
	}
	if slices.ContainsFunc(n.varying, func(s *scope) bool { return !s.class.Inline }) {
		return false
	}
	if len(n.varying) > 1 || n.site.Careful() {
		return count >= manyRules || len(n.varying) > 2
	}
	// A table with a binding for each key is indexed unless it is far longer than the source.
	rows, _ := p.source.Len()
	return count >= manyRules && !hasRanges && count <= 4*rows
}

func (n *lookup) newIndex(p *Plan, shapes []*bind.Shape) *ruleIndex {
	defer p.c.Pop(p.c.Push())
	samples := make([]point.Point, len(n.varying))
	for i, s := range n.varying {
		samples[i] = s.class.Dim.Special(point.Sample)
	}
	n.write(p, n.scope, samples)
	made := point.State[madeIndexes](p.c.Space)
	key := n.indexKey(p, shapes)
	if i := slices.IndexFunc(made.list, func(old madeIndex) bool { return old.equal(key) }); i >= 0 {
		ix := *made.list[i].index
		ix.context = slices.Clone(p.c.Slots())
		return &ix
	}
	ix := &ruleIndex{context: slices.Clone(p.c.Slots())}
	for _, shape := range shapes {
		if probe := ix.newProbe(n, shape); probe != nil {
			ix.probes = append(ix.probes, probe)
		}
	}
	ix.decidePlain(n)
	key.index = ix
	made.list = append(made.list[max(len(made.list)-mostIndexes, 0):], key)
	return ix
}

// madeIndexes are the latest indexes of a run, as each pass over the records asks for the same again.
type madeIndexes struct{ list []madeIndex }

const mostIndexes = 8

// A madeIndex is an index and all that it was made from.
type madeIndex struct {
	index   *ruleIndex
	op      point.Op
	shapes  []*bind.Shape
	stamps  []uint64
	varying []*point.Class
	fixed   []point.Point
}

func (n *lookup) indexKey(p *Plan, shapes []*bind.Shape) madeIndex {
	key := madeIndex{op: n.what.Expr().Op, shapes: slices.Clone(shapes)}
	for _, shape := range shapes {
		key.stamps = append(key.stamps, shape.Stamp())
	}
	for _, s := range n.varying {
		key.varying = append(key.varying, s.class)
	}
	for _, dim := range n.dims {
		key.fixed = append(key.fixed, p.c.Slots()[dim].Point)
	}
	return key
}

func (a madeIndex) equal(b madeIndex) bool {
	return a.op == b.op && slices.Equal(a.shapes, b.shapes) && slices.Equal(a.stamps, b.stamps) &&
		slices.Equal(a.varying, b.varying) && slices.EqualFunc(a.fixed, b.fixed, point.Identical)
}

// isPlain reports whether a winner's value is the answer as it stands.
func (n *lookup) isPlain(winner *bind.Binding) bool {
	return winner.Remove == nil && winner.Value.Class().Inline && winner.Value.IsSingle() && n.what.IsOp(point.OpIsct)
}

// decidePlain answers the outcomes that are one binding with a plain value.
func (ix *ruleIndex) decidePlain(n *lookup) {
	o := &ix.known
	o.answers = []accum.Cell{{}}
	places := map[accum.Cell]int32{}
	for outcome, matches := range o.matches {
		b := matches[0]
		if len(matches) > 1 || b.Record != nil || !n.isPlain(b) {
			continue
		}
		cell := accum.Cell{Bits: b.Value.Int(), Tag: b.Value.Class().ID}
		if places[cell] == 0 {
			places[cell] = int32(len(o.answers))
			o.answers = append(o.answers, cell)
		}
		o.answerOf[outcome] = places[cell]
	}
}

func (ix *ruleIndex) newProbe(n *lookup, shape *bind.Shape) *shapeProbe {
	varies := func(d *point.Dim) bool {
		return slices.ContainsFunc(n.varying, func(s *scope) bool { return s.class.Dim == d })
	}
	stated, _ := shape.Stated()
	fitting := slices.DeleteFunc(slices.Clone(stated), func(b *bind.Binding) bool {
		return slices.ContainsFunc(b.Points, func(own point.Point) bool {
			return (own.IsSpecial() || !varies(own.Dim())) && !b.Fits(own, ix.context[own.Class().Slot].Point)
		})
	})
	if len(fitting) == 0 {
		return nil
	}
	shape.Prepare()
	probe := &shapeProbe{shape: shape, weight: fitting[0].Weight}
	var keys []accum.Values
	for i, s := range n.varying {
		switch fitting[0].On(s.class.Dim).Kind() {
		case point.Single:
			probe.exact = append(probe.exact, i)
			key := accum.Values{Tag: s.class.ID}
			for _, b := range fitting {
				key.Bits = append(key.Bits, b.On(s.class.Dim).Int())
			}
			keys = append(keys, key)
		case point.Compound, point.Relation:
			probe.loose = append(probe.loose, i)
		}
	}
	ids := make([]int32, len(fitting))
	probe.groups.Rows = 1 << 16
	probe.groups.Assign(keys, ids)
	probe.groups.ExpectMisses()
	members := make([][]*bind.Binding, probe.groups.Len())
	for i, b := range fitting {
		members[ids[i]] = append(members[ids[i]], b)
	}
	if len(probe.loose) == 0 {
		probe.firstOutcome = int32(len(ix.known.matches))
		for _, bindings := range members {
			ix.known.add(bindings)
		}
		return probe
	}
	class := n.varying[probe.loose[0]].class
	for _, bindings := range members {
		if len(probe.loose) == 1 && class.Rep != point.RepName {
			probe.ladders.add(bindings, class, &ix.known)
			continue
		}
		b := bucket{number: ix.buckets}
		ix.buckets++
		for _, i := range probe.loose {
			b.ends = append(b.ends, endsOf(bindings, n.varying[i].class))
		}
		probe.buckets = append(probe.buckets, b)
	}
	return probe
}

// sortable turns the bits of a number into an integer of the same order.
func sortable(class *point.Class, bits int64) int64 {
	if class.Rep == point.RepReal && bits < 0 {
		return bits ^ math.MaxInt64
	}
	return bits
}

// endsOf lists the ends of the bindings' ranges on a dimension, or nil if it is one of names.
func endsOf(bindings []*bind.Binding, class *point.Class) (ends []int64) {
	if class.Rep == point.RepName {
		return nil
	}
	for _, b := range bindings {
		pattern := b.On(class.Dim)
		if pattern.Kind() == point.Relation {
			pattern = pattern.Inner()
		}
		for _, s := range pattern.Spans() {
			ends = append(ends, sortable(class, s.Lo.Int()), sortable(class, s.Hi.Int()))
		}
	}
	slices.Sort(ends)
	return slices.Compact(ends)
}

// placeAmong is 2i+1 if x is end i, and 2i if it lies just below that.
func placeAmong(ends []int64, x int64) int64 {
	i, found := slices.BinarySearch(ends, x)
	return 2*int64(i) + bit(found)
}
