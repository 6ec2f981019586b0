package model

import (
	"math"
	"math/bits"
	"slices"

	"github.com/v4lang/v4lang/internal/engine/vector"
	"github.com/v4lang/v4lang/internal/lib/calendar"
	"github.com/v4lang/v4lang/internal/store/point"
)

// A filter is what the context asks of one axis.
type filter struct {
	axis    *axis
	point   point.Point // a value, range, multiple or relation; not used on the date axis
	days    days
	missing bool       // the records whose field fails are selected
	tree    *Hierarchy // if a point stands for all below it too

	members map[point.Key]bool // of a long multiple
}

// selects reports whether a point of the context is a filter where it is on an axis.
func selects(p point.Point) bool {
	switch p.Kind() {
	case point.Single, point.Compound, point.Relation, point.Missing, point.None:
		return true
	}
	return false
}

// filtersOf lists the context's filters on some records. With exactly, a point of a hierarchy stands only for itself.
func (m *Model) filtersOf(k *Kind, exactly bool) (filters []filter, err error) {
	c := m.c
	for _, a := range m.axesOf(k) {
		if a.dates != nil {
			if f, found := m.dateFilter(a); found {
				filters = append(filters, f)
			}
			continue
		}
		p := c.Current(a.dim)
		if !selects(p) || !c.Selects(a.dim) {
			continue
		}
		f := newFilter(a, p)
		if a.hierarchy != nil && !exactly {
			if err := a.hierarchy.ensure(); err != nil {
				return nil, err
			}
			f.tree = a.hierarchy.tree
		}
		filters = append(filters, f)
	}
	return filters, nil
}

// longMultiple is the number of values above which a multiple is searched as a set.
const longMultiple = 16

func newFilter(a *axis, p point.Point) filter {
	f := filter{axis: a, point: p, missing: p.Kind() == point.Missing}
	if p.Kind() != point.Compound {
		return f
	}
	spans := p.Spans()
	f.missing = spans[len(spans)-1].Lo.Kind() == point.Missing // Show puts it last among its (others)
	if f.missing {
		spans = spans[:len(spans)-1]
		f.point = a.dim.Compound(spans)
	}
	if len(spans) > longMultiple && !slices.ContainsFunc(spans, func(s point.Span) bool { return s.IsRange }) {
		f.members = make(map[point.Key]bool, len(spans))
		for _, s := range spans {
			f.members[s.Lo.Key()] = true
		}
	}
	return f
}

func (m *Model) dateFilter(a *axis) (f filter, found bool) {
	f = filter{axis: a, days: allDays, missing: true}
	for _, d := range a.dates {
		if p := m.c.Current(d); selects(p) && m.c.Selects(d) {
			set, missing := daysOf(p)
			f.days, f.missing = f.days.intersect(set), f.missing && missing
			found = true
		}
	}
	return f, found
}

// accepts reports whether the filter selects a record with that value, which is the zero Point if its field fails.
func (f *filter) accepts(value point.Point) bool {
	switch {
	case !value.Valid():
		return f.missing
	case f.axis.dates != nil:
		return f.days.holds(calendar.Day(value.Int()))
	case f.tree == nil:
		return f.fits(value)
	}
	// <>X leaves out X and all below it. Any other point takes in all that is below what it fits.
	excludes := f.point.Kind() == point.Relation && f.point.Rel() == point.NE
	if f.fits(value) != excludes {
		return !excludes
	}
	for node := f.tree.Find(value); node != nil; node = node.Parent {
		if f.fits(node.Point) != excludes {
			return !excludes
		}
	}
	return excludes
}

func (f *filter) fits(value point.Point) bool {
	if f.members != nil {
		return f.members[value.Key()]
	}
	return point.FitsBySpelling(f.point, value)
}

func (f *filter) equal(other *filter) bool {
	if f.missing != other.missing || f.tree != other.tree {
		return false
	} else if f.axis.dates != nil {
		return slices.Equal(f.days, other.days)
	}
	return f.point.Class() == other.point.Class() && point.Equal(f.point, other.point)
}

// covers reports whether f is sure to select all that other does.
func (f *filter) covers(other *filter) bool {
	switch {
	case other.missing && !f.missing || f.tree != other.tree && f.tree == nil:
		return false
	case f.axis.dates != nil:
		return f.days.covers(other.days)
	case other.point.Kind() == point.Missing || f.equal(other):
		return true
	case other.point.Kind() == point.Relation || other.tree != nil && f.point.Kind() == point.Relation:
		return false
	}
	spans := other.point.Spans()
	return spans != nil && !slices.ContainsFunc(spans, func(s point.Span) bool { return s.IsRange || !f.accepts(s.Lo) })
}

// only returns the one value that the filter selects, if it is that simple. The value is the zero Point for D:{missing}.
// g is the grain in which days are counted.
func (f *filter) only(g grain) (value point.Point, ok bool) {
	if f.axis.dates == nil {
		if f.point.Kind() == point.Missing {
			return point.Point{}, true
		}
		return f.point, f.point.IsSingle() && !f.missing && f.tree == nil
	}
	if len(f.days) != 1 || f.missing {
		return point.Point{}, len(f.days) == 0 && f.missing
	}
	s := f.days[0]
	return f.axis.dim.Space.Int.Int(int64(s.first)), s.first != dawn && g.end(s.first) == s.last
}

// listed returns the values that the filter selects, if they can be listed and are at most so many.
func (f *filter) listed(most int) (values []point.Point, ok bool) {
	spans := f.point.Spans()
	if f.axis.dates != nil || spans == nil || len(spans) > most || f.tree != nil && len(spans) > 1 {
		return nil, false
	}
	seen := map[point.Key]bool{}
	for _, s := range spans {
		switch {
		case s.IsRange:
			return nil, false
		case f.tree != nil && f.tree.Find(s.Lo) != nil:
			values = f.tree.Find(s.Lo).appendBelow(values)
		case !seen[s.Lo.Key()]:
			seen[s.Lo.Key()] = true
			values = append(values, s.Lo)
		}
	}
	if f.missing {
		values = append(values, point.Point{})
	}
	return values, true
}

// test returns the expression that tells whether the filter selects a record.
func (m *Model) test(f *filter) point.Point {
	if f.axis.isTest {
		return f.axis.term
	}
	return point.WithFallback(m.native("", f, f.axis.term), m.c.Bool(f.missing))
}

// Apply makes a filter the point.Native that tests a value.
func (f *filter) Apply(value point.Point) (point.Point, error) {
	return value.Dim().Space.Bool(f.accepts(value)), nil
}

// fewRanges is how many ranges are tested one after another.
const fewRanges = 8

// Kernel implements vector.Vectored, for a few ranges of numbers or values of names.
func (f *filter) Kernel(class *point.Class) (*vector.Kernel, error) {
	ranges, ok := f.ranges(class)
	if !ok || len(ranges) > fewRanges {
		return nil, nil
	}
	// A negative real's other bits are flipped, so that the bits are in the order of the reals.
	var flip int64
	if class.Rep == point.RepReal {
		flip = math.MaxInt64
	}
	run := func(in, out *[vector.Batch]int64, rows []uint16) bool {
		for i, r := range ranges {
			low, width := r[0], uint64(r[1]-r[0])
			earlier := int64(min(i, 1))
			for _, row := range rows {
				x := in[row%vector.Batch]
				var inside int64
				if uint64((x^(x>>63&flip))-low) <= width {
					inside = 1
				}
				out[row%vector.Batch] = out[row%vector.Batch]&earlier | inside
			}
		}
		return false
	}
	if len(ranges) == 1 && flip == 0 {
		run = within(ranges[0][0], ranges[0][1])
	}
	return &vector.Kernel{Result: class.Dim.Space.True.Class(), Run: run}, nil
}

// within is the kernel of the commonest filter: one value, or one range of whole numbers.
func within(low, high int64) func(in, out *[vector.Batch]int64, rows []uint16) bool {
	return func(in, out *[vector.Batch]int64, rows []uint16) bool {
		low, width := low, uint64(high-low) // in registers
		for _, row := range rows {
			_, beyond := bits.Sub64(width, uint64(in[row%vector.Batch]-low), 0)
			out[row%vector.Batch] = int64(beyond ^ 1)
		}
		return false
	}
}

// ranges returns the filter as one or more closed ranges of the bits of a class, if it can be that.
func (f *filter) ranges(class *point.Class) (ranges [][2]int64, ok bool) {
	for _, s := range f.days {
		ranges = append(ranges, [2]int64{int64(s.first), int64(s.last)})
	}
	if f.axis.dates != nil || f.tree != nil || !class.Inline || f.point.IsSpecial() || f.members != nil {
		return ranges, ranges != nil
	}
	if class.Rep == point.RepName {
		for _, s := range f.point.Spans() {
			if s.IsRange {
				return nil, false
			}
			ranges = append(ranges, [2]int64{s.Lo.Int(), s.Lo.Int()})
		}
		return ranges, ranges != nil
	}
	end := func(p point.Point, open bool, inward, otherwise int64) int64 {
		bits := p.Int()
		switch {
		case !p.Valid():
			return otherwise
		case class.Rep == point.RepReal && bits < 0:
			bits ^= math.MaxInt64
		}
		if open {
			bits += inward
		}
		return bits
	}
	for _, v := range point.Intervals(f.point) {
		low, high := end(v.Lo, v.LoOpen, 1, math.MinInt64), end(v.Hi, v.HiOpen, -1, math.MaxInt64)
		if low > high || class.Rep == point.RepInt && (v.LoOpen || v.HiOpen) {
			return nil, false
		}
		ranges = append(ranges, [2]int64{low, high})
	}
	return ranges, ranges != nil
}
