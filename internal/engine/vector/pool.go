package vector

import (
	"sync"

	"github.com/v4lang/v4lang/internal/engine/accum"
	"github.com/v4lang/v4lang/internal/store/point"
)

// A Pool turns points into cells and back. A cell's tag is its class's ID, or 0 for no point.
// Its bits are those of an Inline point, and otherwise a position in the pool. It is safe for concurrent use.
type Pool struct {
	space  *point.Space
	mu     sync.RWMutex
	points []point.Point
	known  map[point.Key]int64
}

// NewPool makes an empty pool.
func NewPool(s *point.Space) *Pool { return &Pool{space: s, known: map[point.Key]int64{}} }

// Class is the class of a tag, or nil for 0.
func (p *Pool) Class(tag uint32) *point.Class {
	if tag == failed {
		return nil
	}
	return p.space.Class(tag)
}

// Cell returns a point's cell. With identity, equal points get the same cell; equal texts always do.
func (p *Pool) Cell(q point.Point, identity bool) accum.Cell {
	if !q.Valid() {
		return accum.Cell{}
	} else if q.Class().Inline {
		return accum.Cell{Bits: q.Int(), Tag: q.Class().ID}
	}
	var key point.Key
	if identity = identity || q.Rep() == point.RepText; identity {
		key = q.Key()
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	at, ok := p.known[key]
	if !ok {
		at, p.points = int64(len(p.points)), append(p.points, q)
		if identity {
			p.known[key] = at
		}
	}
	return accum.Cell{Bits: at, Tag: q.Class().ID}
}

// Find returns the cell that Cell has given, with identity, to a point equal to q.
func (p *Pool) Find(q point.Point) (accum.Cell, bool) {
	if !q.Valid() || q.Class().Inline {
		return p.Cell(q, true), q.Valid()
	}
	key := q.Key()
	p.mu.RLock()
	defer p.mu.RUnlock()
	at, ok := p.known[key]
	return accum.Cell{Bits: at, Tag: q.Class().ID}, ok
}

// Point returns a cell's point.
func (p *Pool) Point(c accum.Cell) point.Point {
	class := p.Class(c.Tag)
	if class == nil {
		return point.Point{}
	} else if class.Inline {
		return class.Point(c.Bits)
	}
	p.mu.RLock()
	defer p.mu.RUnlock()
	return p.points[c.Bits]
}

// IsNumber reports whether the bits of a class's points are a number: an integer, a real, a Fixed, or a date or time.
func IsNumber(class *point.Class) bool {
	return class != nil && (class.Rep == point.RepInt || class.Rep == point.RepReal) && (class.Type.IsNumber() || class.Type.IsDate())
}

// longList is the length from which a list is kept as cells, and is not read whole just to be compared.
const longList = 256

// isLong reports whether a point is such a list. Equal long lists may have different cells.
func isLong(p point.Point) bool {
	return p.IsList() && p.List().Sequence() != nil && p.List().Sequence().Len() >= longList
}

// List makes a list of the points of some cells, which must not change afterwards.
func (p *Pool) List(cells accum.Values) *point.List {
	if cells.Len() >= longList {
		return point.Computed(&cellList{p, cells})
	}
	points := make([]point.Point, cells.Len())
	for i := range points {
		points[i] = p.Point(cells.At(i))
	}
	return point.ListOf(points)
}

type cellList struct {
	pool  *Pool
	cells accum.Values
}

func (l *cellList) Len() int { return l.cells.Len() }

func (l *cellList) At(i int) point.Point { return l.pool.Point(l.cells.At(i)) }

// Bits implements point.BitSequence.
func (l *cellList) Bits() (*point.Class, []int64) {
	class := l.pool.Class(l.cells.Tag)
	if l.cells.Tags != nil || !class.Inline || class.Kind != point.Single {
		return nil, nil
	}
	return class, l.cells.Bits
}
