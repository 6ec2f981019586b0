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

	// These are made when they are first needed, and may hold points that have left.
	distinct *point.Distinct
	copies   []copies // for each distinct point
	index    *index   // for In
}

type slot struct {
	point  point.Point
	put    int // drawer.puts when the point came
	number int // in drawer.distinct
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
	return d.span > d.size && s.put < d.copies[s.number].since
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

func (d *drawer) has(p point.Point) bool { return d.copiesOf(p) != nil }

// copiesOf is nil if p is not in the drawer.
func (d *drawer) copiesOf(p point.Point) *copies {
	if d.distinct == nil {
		d.distinct = new(point.Distinct)
		d.distinct.Grow(d.size + 1)
		d.copies = make([]copies, 0, d.size)
		for i := range d.span {
			d.count(d.slot(i))
		}
	}
	number := d.distinct.Find(p, false)
	if number < 0 || d.copies[number].count == 0 {
		return nil
	}
	return &d.copies[number]
}

// count notes a slot that has been filled.
func (d *drawer) count(s *slot) {
	s.number = d.distinct.Find(s.point, true)
	if s.number == len(d.copies) {
		d.copies = append(d.copies, copies{})
	}
	d.copies[s.number].count++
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
	*d.slot(at) = slot{point: p, put: d.puts}
	if d.distinct != nil {
		d.count(d.slot(at))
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
	s := *d.endSlot(head)
	if !take {
		return s.point, nil
	}
	d.dropEnd(head)
	d.size--
	if d.distinct != nil {
		d.copies[s.number].count--
		d.tidy()
	}
	return s.point, nil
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
	held := d.copiesOf(p)
	if held == nil {
		return false
	}
	d.size -= held.count
	*held = copies{since: d.puts + 1}
	d.tidy()
	return true
}

// tidy drops the holes at the ends, and starts afresh once most of what the drawer keeps has left it.
func (d *drawer) tidy() {
	for _, head := range [...]bool{true, false} {
		for d.span > 0 && d.isHole(d.endSlot(head)) {
			d.dropEnd(head)
		}
	}
	if max(d.span, len(d.copies)) > 2*d.size+8 {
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
