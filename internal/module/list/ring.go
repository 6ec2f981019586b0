package list

import (
	"fmt"

	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/sys/memory"
)

// A drawer is a ring of points that grows at either end. A point that is removed by value leaves
// its slots behind as holes, until they come to an end or outnumber the rest.
type drawer struct {
	number  int
	deleted bool

	ring        []slot
	first, span int // the slots in use, with the holes; neither end is a hole
	size        int // the points
	puts        int // counts the points ever put

	copies map[point.Key]copies // made when it is first needed
	index  *index               // for In, likewise; it may hold points that have left
}

type slot struct {
	point point.Point
	put   int // drawer.puts when the point came
}

// copies counts the slots that hold one point. Those filled before since are holes.
type copies struct{ count, since int }

// Key implements point.Object.
func (d *drawer) Key() string { return d.String() }

func (d *drawer) String() string { return fmt.Sprintf("(drawer %d)", d.number) }

// Elements implements point.Lister.
func (d *drawer) Elements() (*point.List, error) {
	if d.deleted {
		return nil, errDeleted
	}
	return point.ListOf(d.points()), nil
}

func (d *drawer) slot(i int) *slot { return &d.ring[(d.first+i)%len(d.ring)] }

func (d *drawer) isHole(s *slot) bool {
	if d.span == d.size {
		return false
	}
	held, ok := d.copies[s.point.Key()]
	return !ok || s.put < held.since
}

func (d *drawer) points() []point.Point {
	points := make([]point.Point, 0, d.size)
	for i := range d.span {
		if s := d.slot(i); !d.isHole(s) {
			points = append(points, s.point)
		}
	}
	return points
}

func (d *drawer) reset(points []point.Point) {
	*d = drawer{number: d.number, ring: make([]slot, len(points)), span: len(points), size: len(points)}
	for i, p := range points {
		d.ring[i].point = p
	}
}

func (d *drawer) has(p point.Point) bool {
	if d.copies == nil {
		d.copies = make(map[point.Key]copies, d.size)
		for i := range d.span {
			d.count(d.slot(i).point, 0)
		}
	}
	return d.copies[p.Key()].count > 0
}

// count notes one more copy of p. If it is the only one, slots filled before since do not hold it.
func (d *drawer) count(p point.Point, since int) {
	key := p.Key()
	held, ok := d.copies[key]
	if !ok {
		held.since = since
	}
	held.count++
	d.copies[key] = held
}

func (d *drawer) put(p point.Point, atHead bool) {
	if d.span == len(d.ring) {
		d.grow()
	}
	d.puts++
	d.span++
	d.size++
	at := d.span - 1
	if atHead {
		d.first = (d.first + len(d.ring) - 1) % len(d.ring)
		at = 0
	}
	*d.slot(at) = slot{p, d.puts}
	if d.copies != nil {
		d.count(p, d.puts)
	}
	if d.index != nil && len(d.index.patterns) > 2*d.size {
		d.index = nil
	}
	if d.index != nil {
		d.index.add(p)
	}
}

func (d *drawer) grow() {
	size := 2*d.span + 4
	memory.Need[slot](size)
	larger := make([]slot, size)
	n := copy(larger, d.ring[d.first:])
	copy(larger[n:], d.ring[:d.first])
	d.ring, d.first = larger, 0
}

// end gives the point at the head or the tail, and may take it out.
func (d *drawer) end(head, take bool) (point.Point, error) {
	if d.size == 0 {
		return point.Point{}, errEmpty
	}
	p := d.endSlot(head).point
	if !take {
		return p, nil
	}
	d.dropEnd(head)
	d.size--
	if d.copies != nil {
		key := p.Key()
		held := d.copies[key]
		held.count--
		d.copies[key] = held
		if held.count == 0 {
			delete(d.copies, key)
		}
		d.dropHoles()
	}
	return p, nil
}

func (d *drawer) endSlot(head bool) *slot {
	if head {
		return d.slot(0)
	}
	return d.slot(d.span - 1)
}

func (d *drawer) dropEnd(head bool) {
	*d.endSlot(head) = slot{}
	d.span--
	if head {
		d.first = (d.first + 1) % len(d.ring)
	}
}

// remove takes out every copy of p, and reports whether there was one.
func (d *drawer) remove(p point.Point) bool {
	if !d.has(p) {
		return false
	}
	key := p.Key()
	d.size -= d.copies[key].count
	delete(d.copies, key)
	d.dropHoles()
	return true
}

func (d *drawer) dropHoles() {
	for _, head := range [...]bool{true, false} {
		for d.span > 0 && d.isHole(d.endSlot(head)) {
			d.dropEnd(head)
		}
	}
	if d.span > 2*d.size {
		d.reset(d.points())
	}
}

// indexed returns an index that has all the drawer's points.
func (d *drawer) indexed() *index {
	if d.index == nil {
		d.index = new(index)
		for _, p := range d.points() {
			d.index.add(p)
		}
	}
	return d.index
}
