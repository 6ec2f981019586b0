package point

import (
	"math/bits"
	"slices"

	"github.com/v4lang/v4lang/internal/sys/memory"
)

// Distinct numbers distinct points in order of arrival. It is a hash table with open addressing. The zero Distinct is empty.
type Distinct struct {
	Points []Point
	slots  []slot
	shift  int // a hash's top bits choose its slot
}

type slot struct {
	hash   uint32
	number int32 // from 1; 0 marks a free slot
}

// Expect makes room for the elements of a list, if their number is known and not huge.
func (s *Distinct) Expect(l *List) { s.reserve(len(s.Points) + min(l.size(), 1<<21)) }

// Grow makes room for n more points.
func (s *Distinct) Grow(n int) { s.reserve(len(s.Points) + n) }

// Add reports whether p is new.
func (s *Distinct) Add(p Point) bool {
	known := len(s.Points)
	s.needRoom(1)
	return s.find(p, slotHash(p), true) == known
}

// Find returns the number of p, from 0. It adds a point that is new, or without add gives -1 for it.
func (s *Distinct) Find(p Point, add bool) int {
	s.needRoom(1)
	return s.find(p, slotHash(p), add)
}

func slotHash(p Point) uint32 {
	const spread = 0x9E3779B97F4A7C15
	hash := p.Hash() + uint64(p.Class().ID)<<40
	return uint32((hash ^ hash>>29) * spread >> 32)
}

func (s *Distinct) needRoom(more int) {
	if n := len(s.Points) + more; 2*n > len(s.slots) {
		s.reserve(2 * n)
	}
}

// DistinctBlock is how many points are best given to Number at a time.
const DistinctBlock = 64

// Number appends each point's number, from 0. It adds a point that is new, or without add gives -1 for it.
func (s *Distinct) Number(numbers []int, points []Point, add bool) []int {
	s.needRoom(len(points))
	for block := range slices.Chunk(points, DistinctBlock) {
		// Loops that only load let the cache misses of a large table overlap.
		var hashes [DistinctBlock]uint32
		var homes [DistinctBlock]slot
		for i, p := range block {
			hashes[i] = slotHash(p)
		}
		for i := range block {
			homes[i] = s.slots[hashes[i]>>s.shift]
		}
		var likely [DistinctBlock]Point
		for i := 0; i < len(block) && len(s.Points) > 0; i++ {
			likely[i] = s.Points[max(homes[i].number-1, 0)]
		}
		for i, p := range block {
			if homes[i].number > 0 && homes[i].hash == hashes[i] && Equal(likely[i], p) {
				numbers = append(numbers, int(homes[i].number)-1)
			} else {
				numbers = append(numbers, s.find(p, hashes[i], add))
			}
		}
	}
	return numbers
}

func (s *Distinct) find(p Point, top uint32, add bool) int {
	for i := int(top >> s.shift); ; i = (i + 1) & (len(s.slots) - 1) {
		switch at := &s.slots[i]; {
		case at.number == 0 && !add:
			return -1
		case at.number == 0:
			s.Points = append(s.Points, p)
			*at = slot{top, int32(len(s.Points))}
			return len(s.Points) - 1
		case at.hash == top && Equal(s.Points[at.number-1], p):
			return int(at.number) - 1
		}
	}
}

// reserve makes room for n points in all.
func (s *Distinct) reserve(n int) {
	if n > cap(s.Points) {
		memory.Need[Point](2 * n) // with the slots
	}
	s.Points = slices.Grow(s.Points, n-len(s.Points))
	old, width := s.slots, bits.Len(uint(2*max(n, 8)-1))
	if 1<<width <= len(old) {
		return
	}
	s.slots, s.shift = make([]slot, 1<<width), 32-width
	for _, entry := range old {
		if entry.number == 0 {
			continue
		}
		i := int(entry.hash >> s.shift)
		for s.slots[i].number != 0 {
			i = (i + 1) & (len(s.slots) - 1)
		}
		s.slots[i] = entry
	}
}
