package tally

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"maps"
	"math"
	"slices"

	"github.com/v4lang/v4lang/internal/engine/accum"
	"github.com/v4lang/v4lang/internal/engine/vector"
	"github.com/v4lang/v4lang/internal/store/point"
)

// A Partial is what all the groups of a Tally have gathered, before any rounding or binding.
type Partial struct {
	space  *point.Space
	pool   *vector.Pool
	states []*state // nil until there has been something to gather or merge
}

// NewPartial makes a Partial to merge others into.
func NewPartial(s *point.Space) *Partial { return &Partial{space: s, pool: vector.NewPool(s)} }

func (r *Request) newPartial() *Partial {
	p := NewPartial(r.c.Space)
	p.states = r.newStates(p.pool, 0)
	return p
}

func (r *Request) newStates(pool *vector.Pool, rows int) []*state {
	states := make([]*state, len(r.groups))
	for i, g := range r.groups {
		states[i] = newState(g.layout(), pool, rows)
	}
	return states
}

// The file starts with the mark and a version, and ends with a CRC-32 of all before. docs/tally-format.md describes it.
const (
	partialMark    = "V4 tally\n"
	partialVersion = 1
)

// Bytes returns the stored form.
func (p *Partial) Bytes() ([]byte, error) {
	e := &point.Encoder{Bytes: []byte(partialMark)}
	e.Count(partialVersion)
	e.Count(len(p.states))
	for _, s := range p.states {
		s.encode(e)
	}
	return binary.LittleEndian.AppendUint32(e.Bytes, crc32.ChecksumIEEE(e.Bytes)), e.Err
}

// Merge takes in the stored form of a Partial whose rows came after all those seen so far.
func (p *Partial) Merge(data []byte) error {
	states, err := p.decode(data)
	if err == nil {
		_, err = p.absorb(states)
	}
	return err
}

func (p *Partial) decode(data []byte) ([]*state, error) {
	if !bytes.HasPrefix(data, []byte(partialMark)) || len(data) < len(partialMark)+5 {
		return nil, errors.New("it was not written by Tally(Area::…)")
	}
	body, sum := data[:len(data)-4], binary.LittleEndian.Uint32(data[len(data)-4:])
	d := &point.Decoder{Space: p.space, Bytes: body[len(partialMark):]}
	if version := d.Int(); version > partialVersion {
		return nil, fmt.Errorf("it has format %d, from a newer v4; this one reads formats up to %d", version, partialVersion)
	}
	if sum != crc32.ChecksumIEEE(body) {
		return nil, errors.New("it is damaged or cut short")
	}
	states := make([]*state, d.Count())
	for i := range states {
		states[i] = decodeState(d, p.pool)
	}
	return states, d.Err
}

// absorb merges later states, and returns for each group what its keys have become; that is nil if they are the first.
func (p *Partial) absorb(states []*state) (ids [][]int32, err error) {
	if p.states == nil {
		p.states = states
		return nil, nil
	}
	if !slices.EqualFunc(p.states, states, func(a, b *state) bool { return a.agrees(b.layout) }) {
		return nil, errors.New("its groups differ from those before it in their number, operations or terms")
	}
	for i, s := range states {
		if err := p.states[i].checkUnits(s); err != nil {
			return nil, err
		}
		ids = append(ids, p.states[i].merge(s))
	}
	return ids, nil
}

// checkUnits fails if two states count a term in different units. Each holds the quantities of the first unit that it met.
func (s *state) checkUnits(later *state) error {
	for term := range s.firsts {
		a, b := s.unit(term), later.unit(term)
		if !a.Valid() || !b.Valid() {
			continue
		}
		if sum, err := point.AddUnits([]point.Point{a, b}); err != nil || math.Abs(sum.Real()-a.Real()-b.Real()) > 1e-6*(math.Abs(a.Real())+math.Abs(b.Real())) {
			return fmt.Errorf("its amount %s cannot be added to %s, which came before", b.Brief(), a.Brief())
		}
	}
	return nil
}

// unit returns a term's first unit amount that is not 0, if a key started with one.
func (s *state) unit(term int) point.Point {
	for id := range s.firsts[term].Len() {
		if p := s.first(term, id); p.Valid() && p.Rep() == point.RepMeasure && p.Real() != 0 {
			return p
		}
	}
	return point.Point{}
}

func (l layout) agrees(m layout) bool {
	return l.op == m.op && l.keys == m.keys && l.terms == m.terms && l.with == m.with && slices.EqualFunc(l.weights, m.weights, point.Equal)
}

func (s *state) encode(e *point.Encoder) {
	cells := func(v accum.Values) {
		e.Count(v.Len())
		for i := range v.Len() {
			e.Point(s.pool.Point(v.At(i)))
		}
	}
	for _, n := range []int{int(s.op), s.keys, s.terms, s.with} {
		e.Count(n)
	}
	for _, weight := range s.weights {
		e.Point(weight)
	}
	e.Count(s.groups.Len())
	for k := range s.keys {
		if s.groups.Keys == nil {
			e.Count(0)
		} else {
			cells(s.groups.Keys[k])
		}
	}
	encodeInts(e, s.rows)
	for i := range s.sums {
		encodeSums(e, &s.sums[i])
	}
	for i := range s.best {
		cells(s.best[i].Best)
	}
	for _, v := range slices.Concat(s.firsts, s.withs) {
		cells(v)
	}
	owners, values := s.values.Entries()
	encodeInts(e, owners)
	cells(values)
}

func encodeInts(e *point.Encoder, values []int64) {
	e.Count(len(values))
	for _, v := range values {
		e.Int(v)
	}
}

func encodeSums(e *point.Encoder, s *accum.Sums) {
	e.Count(len(s.Exacts))
	for _, exact := range s.Exacts {
		e.Count(exact.Decimals)
		encodeInts(e, exact.Units)
		e.Count(len(exact.Wraps))
		for _, id := range slices.Sorted(maps.Keys(exact.Wraps)) {
			e.Int(int64(id))
			e.Int(exact.Wraps[id])
		}
	}
	for _, wides := range [][]accum.Wide{s.Reals, s.Squares} {
		e.Count(len(wides))
		for _, w := range wides {
			e.Int(int64(math.Float64bits(w.Hi)))
			e.Int(int64(math.Float64bits(w.Lo)))
		}
	}
}

func decodeState(d *point.Decoder, pool *vector.Pool) *state {
	l := layout{op: operation(d.Below(len(operationNames))), keys: d.Count(), terms: d.Count(), with: d.Count()}
	for range l.terms {
		l.weights = append(l.weights, d.Point())
	}
	cells := func(identity bool) (v accum.Values) {
		for range d.Count() {
			v.Append(pool.Cell(d.Point(), identity))
		}
		return v
	}
	n, keys := d.Count(), make([]accum.Values, l.keys)
	s := newState(l, pool, n)
	for k := range keys {
		keys[k] = cells(true)
	}
	rows := decodeInts(d)
	for i := range s.sums {
		decodeSums(d, &s.sums[i])
	}
	for i := range s.best {
		s.best[i].Best = cells(false)
	}
	for _, series := range [][]accum.Values{s.firsts, s.withs} {
		for i := range series {
			series[i] = cells(false)
		}
	}
	owners, values := decodeInts(d), cells(l.op.isDistinct())
	if d.Err != nil {
		return s
	}
	s.rows = rows
	s.groups.Assign(keys, make([]int32, n))
	if s.groups.Len() != n {
		d.Fail(errors.New("two of its keys are the same point in this run"))
	}
	s.grow(s.groups.Len())
	ids := make([]int32, len(owners))
	for i, id := range owners {
		ids[i] = int32(id)
	}
	s.values.Add(ids, values)
	return s
}

func decodeInts(d *point.Decoder) []int64 {
	values := make([]int64, d.Count())
	for i := range values {
		values[i] = d.Int()
	}
	return values
}

func decodeSums(d *point.Decoder, s *accum.Sums) {
	for range d.Count() {
		exact := &accum.Scaled{Decimals: d.Below(point.MaxDecimals + 1), Units: decodeInts(d), Wraps: map[int32]int64{}}
		for range d.Count() {
			id := int32(d.Int())
			exact.Wraps[id] = d.Int()
		}
		s.Exacts = append(s.Exacts, exact)
	}
	for _, wides := range []*[]accum.Wide{&s.Reals, &s.Squares} {
		for range d.Count() {
			*wides = append(*wides, accum.Wide{Hi: math.Float64frombits(uint64(d.Int())), Lo: math.Float64frombits(uint64(d.Int()))})
		}
	}
}
