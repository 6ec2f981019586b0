package model

import (
	"bytes"
	"encoding/gob"
	"errors"
	"slices"

	"github.com/v4lang/v4lang/internal/engine/accum"
	"github.com/v4lang/v4lang/internal/engine/vector"
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
)

// A portion is a stretch of spread records, as it travels between the runs of one program. The run that gets it cannot read
// the records at fault, or those that have the extremes, so their positions are places among the remarks.
type portion struct {
	*stretch
	remarks [][]remark // for each gatherer, in the order of the records
}

// A remark is what a Total gives if it comes to one record: its value for With::, or an error.
type remark struct {
	value   point.Point
	Message string
	Notes   []string
	IsFault bool
}

// remarked gives the value of an outcome over spread records.
func (r *result) remarked(o outcome) (point.Point, error) {
	var found remark
	switch {
	case o.bad != 0:
		found = r.remarks[o.bad-1]
	case o.err == nil && r.measure.with.Valid():
		found = r.remarks[o.winner]
	default:
		return o.value, o.err
	}
	if found.value.Valid() {
		return found.value, nil
	}
	f := eval.AsFailure(eval.Failf("%s", found.Message))
	f.Fatal, f.Fault = found.IsFault, found.IsFault
	f.Notes = slices.Clone(found.Notes)
	return point.Point{}, f
}

// remarksOn makes the remarks on the records that a gatherer names, and renumbers these.
func (m *Model) remarksOn(x *Measure, g *gatherer, recordAt func(position int32) point.Point) ([]remark, error) {
	faulty := map[int32]bool{}
	for _, bad := range g.bad {
		faulty[bad-1] = true
	}
	positions := g.renumber()
	remarks := make([]remark, len(positions))
	for i, position := range positions {
		var err error
		r := &remarks[i]
		if faulty[position] {
			err = m.whyBad(x, recordAt(position))
		} else if x.with.Valid() {
			r.value, err = m.withValue(x, recordAt(position))
		}
		if err == nil {
			continue
		}
		if !eval.Failed(err) && !eval.IsFault(err) {
			return nil, err
		}
		*r = remark{IsFault: eval.IsFault(err)}
		r.Message, r.Notes = m.splitter().Tell(err)
	}
	return remarks, nil
}

// movePositions changes each position that the gatherer has of a record at fault or with an extreme.
func (g *gatherer) movePositions(move func(position int32) int32) {
	for id, bad := range g.bad {
		if bad != 0 {
			g.bad[id] = move(bad-1) + 1
		}
	}
	for id, best := range g.best {
		if best.Tag != 0 {
			g.bestAt[id] = move(g.bestAt[id])
		}
	}
}

// renumber numbers those positions from 0 in their order, and returns what they were.
func (g *gatherer) renumber() (old []int32) {
	g.movePositions(func(position int32) int32 {
		old = append(old, position)
		return position
	})
	slices.Sort(old)
	g.movePositions(func(position int32) int32 {
		rank, _ := slices.BinarySearch(old, position)
		return int32(rank)
	})
	return old
}

// merge takes in a portion of later records, and drops the remarks that can no more be wanted.
func (p *portion) merge(later *portion) {
	for i, g := range later.gatherers {
		g.movePositions(func(position int32) int32 { return position + int32(len(p.remarks[i])) })
	}
	p.stretch.merge(later.stretch)
	for i, g := range p.gatherers {
		all := slices.Concat(p.remarks[i], later.remarks[i])
		p.remarks[i] = nil
		for _, position := range g.renumber() {
			p.remarks[i] = append(p.remarks[i], all[position])
		}
	}
}

// A packedPortion is a portion in the form that gob takes. Cells and tags mean nothing to another run, so they go as points, one series after another.
type packedPortion struct {
	Counts    accum.Counts
	Gatherers []packedGatherer
	Points    []byte
}

type packedGatherer struct {
	Counts      accum.Counts
	Bad, BestAt []int32
	Disagree    []bool
	Sums        accum.Sums
	Owners      [2][]int64
	Positions   []int64
	Remarks     []remark
}

func (p *portion) encode(pool *vector.Pool) ([]byte, error) {
	e := new(point.Encoder)
	series := func(v accum.Values) {
		e.Count(v.Len())
		for i := range v.Len() {
			e.Point(pool.Point(v.At(i)))
		}
	}
	e.Count(len(p.groups.Keys))
	for _, keys := range p.groups.Keys {
		series(keys)
	}
	packed := packedPortion{Counts: p.counts}
	for i, g := range p.gatherers {
		own := packedGatherer{Counts: g.counts, Bad: g.bad, BestAt: g.bestAt, Disagree: g.disagree, Sums: g.sums, Remarks: p.remarks[i]}
		for k := range g.values {
			owners, values := g.values[k].Entries()
			own.Owners[k] = owners
			series(values)
		}
		_, positions := g.positions.Entries()
		own.Positions = positions.Bits
		for _, best := range g.best {
			e.Point(pool.Point(best))
		}
		for id := 0; id < len(g.counts) && g.op.adds(); id++ {
			var sumDim *point.Dim
			if class := pool.Class(g.tagOf(int32(id))); class != nil {
				sumDim = class.Dim
			}
			e.Dim(sumDim)
		}
		for _, r := range own.Remarks {
			e.Point(r.value)
		}
		packed.Gatherers = append(packed.Gatherers, own)
	}
	var err error
	if packed.Points, err = encoded(e); err != nil {
		return nil, err
	}
	var b bytes.Buffer
	err = gob.NewEncoder(&b).Encode(packed)
	return b.Bytes(), err
}

func (m *Model) decodePortion(pass *spreadPass, data []byte) (*portion, error) {
	var packed packedPortion
	err := gob.NewDecoder(bytes.NewReader(data)).Decode(&packed)
	d := m.newDecoder(packed.Points)
	d.Fail(err)
	if len(packed.Gatherers) != len(pass.results) {
		d.Fail(point.ErrMalformed)
	}
	groups := len(packed.Counts)
	p := &portion{stretch: pass.newStretch(max(groups, len(packed.Points)))}
	p.counts = packed.Counts
	keys := make([]accum.Values, d.Count())
	for k := range keys {
		keys[k] = decodeSeries(d, pass.pool)
	}
	if err := m.decoded(d); err != nil {
		return nil, err
	}
	p.groups.Assign(keys, make([]int32, groups))
	if p.groups.Len() != groups {
		d.Fail(errors.New("two of its keys are the same point in this run"))
	}
	for i, g := range p.gatherers {
		own := &packed.Gatherers[i]
		g.decode(d, own, groups)
		for j := range own.Remarks {
			own.Remarks[j].value = d.Point()
		}
		p.remarks = append(p.remarks, own.Remarks)
	}
	return p, m.decoded(d)
}

func decodeSeries(d *point.Decoder, pool *vector.Pool) (v accum.Values) {
	for range d.Count() {
		v.Append(pool.Cell(d.Point(), true))
	}
	return v
}

func (g *gatherer) decode(d *point.Decoder, packed *packedGatherer, groups int) {
	g.counts, g.sums = packed.Counts, packed.Sums
	g.bad, g.bestAt = packed.Bad, packed.BestAt
	g.disagree = packed.Disagree
	g.grow(groups)
	for k, owners := range packed.Owners {
		values := decodeSeries(d, g.pool)
		if d.Err != nil || len(owners) == 0 {
			continue
		}
		ids := make([]int32, len(owners))
		for i, id := range owners {
			ids[i] = int32(id)
		}
		g.values[k].Add(ids, values)
		if packed.Positions != nil {
			g.positions.Add(ids, accum.Values{Bits: packed.Positions})
		}
	}
	for id := range g.best {
		g.best[id] = g.pool.Cell(d.Point(), true)
	}
	if !g.op.adds() {
		return
	}
	g.tags = make([]uint32, groups)
	for id := range g.tags {
		if sumDim := d.Dim(); sumDim != nil {
			g.tags[id] = sumDim.Class(point.Single).ID
		}
	}
}
