package tally

import (
	"cmp"
	"encoding/binary"
	"hash/crc32"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/engine/accum"
	"github.com/v4lang/v4lang/internal/store/point"
)

// A Piece is the totals of some of the keys, over some parts of the source. Pieces with the same keys
// are merged in the order of their parts, wherever that is convenient; each key carries its rank, so that
// the order of first appearance is known again when the pieces for all keys have been merged.
type Piece struct {
	partial *Partial
	ranks   [][]int64 // for each group and key: the first part that has it, above its number there
}

// NewPiece makes a Piece to merge others into.
func NewPiece(s *point.Space) *Piece { return &Piece{partial: NewPartial(s)} }

// Deal divides the keys of what one part of the source gave among n pieces. Every run gives a key to the same piece.
func (p *Partial) Deal(part, n int) []*Piece {
	pieces := make([]*Piece, n)
	for i := range pieces {
		pieces[i] = &Piece{partial: &Partial{space: p.space, pool: p.pool}}
	}
	for _, s := range p.states {
		hands, ranks := make([][]int32, n), make([][]int64, n)
		var key []point.Point
		var spelling []byte
		for id := range s.groups.Len() {
			key = s.key(key[:0], id)
			spelling = appendSpelling(spelling[:0], key)
			i := crc32.ChecksumIEEE(spelling) % uint32(n)
			hands[i], ranks[i] = append(hands[i], int32(id)), append(ranks[i], int64(part)<<32|int64(id))
		}
		for i, hand := range s.deal(hands) {
			pieces[i].partial.states, pieces[i].ranks = append(pieces[i].partial.states, hand), append(pieces[i].ranks, ranks[i])
		}
	}
	return pieces
}

// appendSpelling appends bytes that are the same for equal keys in every run. Rare kinds of point add none.
func appendSpelling(b []byte, key []point.Point) []byte {
	for _, p := range key {
		p = p.Content()
		switch {
		case !p.IsSingle():
		case p.Rep() == point.RepInt || p.Rep() == point.RepReal:
			b = binary.AppendVarint(b, p.Int())
		case p.IsName():
			b = append(b, strings.ToLower(strings.ToUpper(p.Name()))...)
		case p.IsText():
			b = append(b, p.Text()...)
		}
	}
	return b
}

// deal returns a state for each hand, with the keys of that hand in its order. Each key is in one hand.
func (s *state) deal(hands [][]int32) []*state {
	states := make([]*state, len(hands))
	homes, numbers := make([]*state, s.groups.Len()), make([]int32, s.groups.Len())
	for i, hand := range hands {
		states[i] = s.subset(hand)
		for number, id := range hand {
			homes[id], numbers[id] = states[i], int32(number)
		}
	}
	owners, values := s.values.Entries()
	for i, id := range owners {
		homes[id].values.Add(numbers[id:id+1], values.Slice(i, i+1))
	}
	return states
}

// subset returns a state with some of the keys, and all that they have but their collections.
func (s *state) subset(ids []int32) *state {
	to := newState(s.layout, s.pool, len(ids))
	to.groups.Assign(pickCells(s.groups.Keys, ids), make([]int32, len(ids)))
	to.rows = pickEach(s.rows, ids)
	to.firsts = pickCells(s.firsts, ids)
	to.withs = pickCells(s.withs, ids)
	for i := range s.best {
		to.best[i].Best = pickCells([]accum.Values{s.best[i].Best}, ids)[0]
	}
	for i, from := range s.sums {
		sums := &to.sums[i]
		sums.Reals, sums.Squares = pickEach(from.Reals, ids), pickEach(from.Squares, ids)
		for _, exact := range from.Exacts {
			wraps := map[int32]int64{}
			for number, id := range ids {
				if n := exact.Wraps[id]; n != 0 {
					wraps[int32(number)] = n
				}
			}
			sums.Exacts = append(sums.Exacts, &accum.Scaled{Decimals: exact.Decimals, Units: pickEach(exact.Units, ids), Wraps: wraps})
		}
	}
	to.grow(to.groups.Len())
	return to
}

// pickEach returns the elements at those positions, or nil if there are no elements.
func pickEach[T any](from []T, ids []int32) (picked []T) {
	for i := 0; i < len(ids) && len(from) > 0; i++ {
		picked = append(picked, from[ids[i]])
	}
	return picked
}

// pickCells is pickEach for each of some series. Past its end, a series has the cell of no point.
func pickCells(series []accum.Values, ids []int32) []accum.Values {
	picked := make([]accum.Values, len(series))
	for k, from := range series {
		for i := 0; i < len(ids) && from.Len() > 0; i++ {
			var c accum.Cell
			if int(ids[i]) < from.Len() {
				c = from.At(int(ids[i]))
			}
			picked[k].Append(c)
		}
	}
	return picked
}

// Bytes returns the ranks, and then the stored form of the totals.
func (p *Piece) Bytes() ([]byte, error) {
	e := new(point.Encoder)
	e.Count(len(p.ranks))
	for _, ranks := range p.ranks {
		e.Count(len(ranks))
		var last int64
		for _, rank := range ranks {
			e.Int(rank - last)
			last = rank
		}
	}
	totals, err := p.partial.Bytes()
	return append(e.Bytes, totals...), err
}

// Merge takes in the Bytes of a piece that has later parts of the source, or other keys.
func (p *Piece) Merge(data []byte) error {
	d := &point.Decoder{Bytes: data}
	ranks := make([][]int64, d.Count())
	for g := range ranks {
		ranks[g] = decodeInts(d)
		for i := 1; i < len(ranks[g]); i++ {
			ranks[g][i] += ranks[g][i-1]
		}
	}
	states, err := p.partial.decode(d.Bytes)
	if err = cmp.Or(d.Err, err); err != nil {
		return err
	}
	if !slices.EqualFunc(states, ranks, func(s *state, ranks []int64) bool { return s.groups.Len() == len(ranks) }) {
		return point.ErrMalformed
	}
	ids, err := p.partial.absorb(states)
	if p.ranks == nil {
		p.ranks = ranks
	}
	for g := range ids {
		for i, id := range ids[g] {
			if int(id) == len(p.ranks[g]) {
				p.ranks[g] = append(p.ranks[g], ranks[g][i])
			}
		}
	}
	return err
}

// Whole returns the totals of a piece that has all keys and all parts, with the keys in order of first appearance.
func (p *Piece) Whole() *Partial {
	whole := &Partial{space: p.partial.space, pool: p.partial.pool}
	for g, ranks := range p.ranks {
		ids := make([]int32, len(ranks))
		for id := range ids {
			ids[id] = int32(id)
		}
		slices.SortFunc(ids, func(a, b int32) int { return cmp.Compare(ranks[a], ranks[b]) })
		whole.states = append(whole.states, p.partial.states[g].deal([][]int32{ids})...)
	}
	return whole
}
