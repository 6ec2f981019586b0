package list

import (
	"hash/maphash"
	"math"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/store/point"
)

// An index finds the few of many patterns that a point may fit. It only narrows the search:
// matcher.fits decides. Patterns are added, and never taken out.
type index struct {
	patterns []point.Point
	groups   []group
	latest   map[indexKey]int32 // the last pattern with a key, from 1
	earlier  []int32            // for each pattern, the one before it with its key, or 0
	others   []int32            // the patterns that have no key: ranges, relations, lists and so on
}

// A group is the patterns of one class.
type group struct {
	class   *point.Class
	members []int32
}

type indexKey struct {
	class uint32
	value uint64
}

var textSeed = maphash.MakeSeed()

// keyOf gives a value that is the same for patterns of one class that the same points fit.
func keyOf(pattern point.Point) (value uint64, ok bool) {
	switch t := pattern.Type(); {
	case !pattern.IsSingle() || t == point.RegExp || t == point.CodedRange || t == point.Logical:
		return 0, false
	case t.IsText():
		return maphash.String(textSeed, pattern.Text()), true
	case t.Rep() == point.RepName:
		return uint64(pattern.Int()), true
	case t.IsNumber():
		n, ok := pattern.Number()
		return cellOf(n.Float()), ok
	}
	return uint64(pattern.Int()), pattern.Rep() == point.RepInt && (pattern.Type().IsDate() || pattern.Is(point.AggRef))
}

// cellsPerUnit divides the numbers into cells, since one fits another that is within a tolerance of it.
const cellsPerUnit = 1 << 20

// cellOf names the cell of x. Among huge numbers, a cell is eight neighbouring reals.
func cellOf(x float64) uint64 { return math.Float64bits(math.Round(x*cellsPerUnit)+0) >> 3 }

// keysIn gives the keys of the patterns of a class that the point may fit, some perhaps twice.
// ok is false if only trying them all will tell.
func (m *matcher) keysIn(class *point.Class) (keys [3]uint64, ok bool) {
	p, t := m.p, class.Type
	only := func(key uint64) [3]uint64 { return [3]uint64{key, key, key} }
	switch {
	case t.IsText():
		return only(maphash.String(textSeed, p.Plain())), true
	case t.Rep() == point.RepName:
		code, _ := codeIn(class.Dim, p)
		return only(uint64(code)), true
	case t.IsNumber():
		n, _ := comparedNumber(p)
		x, tolerance := n.Float(), m.c.Epsilon[0]
		reach := tolerance + math.Abs(x)*0x1p-51 // a fixed number may round to the next real
		return [3]uint64{cellOf(x), cellOf(x - reach), cellOf(x + reach)}, tolerance < 0.25/cellsPerUnit
	}
	return only(uint64(p.Int())), p.Class() == class || p.IsSingle() && t.IsDate() && sameCalendar(p.Dim(), class.Dim)
}

// sameCalendar reports whether the same bits are the same day or month on both dimensions.
func sameCalendar(a, b *point.Dim) bool {
	return a.Type == b.Type && (a.Type == point.UDate || a.Type == point.UMonth)
}

// codeIn is the code of the name on d that p spells.
func codeIn(d *point.Dim, p point.Point) (code int64, known bool) {
	if p.Rep() == point.RepName && p.Dim().Dict == d.Dict {
		return p.Int(), true
	}
	return d.Dict.Find(strings.TrimSpace(p.Bare()))
}

func (x *index) add(element point.Point) {
	at := int32(len(x.patterns))
	x.patterns = append(x.patterns, element)
	pattern := element.Open()
	value, ok := keyOf(pattern)
	if !ok {
		x.others = append(x.others, at)
		x.earlier = append(x.earlier, 0)
		return
	}
	if x.latest == nil {
		x.latest = map[indexKey]int32{}
	}
	key := indexKey{pattern.Class().ID, value}
	x.earlier = append(x.earlier, x.latest[key])
	x.latest[key] = at + 1
	g := x.groupOf(pattern.Class())
	g.members = append(g.members, at)
}

func (x *index) groupOf(class *point.Class) *group {
	for i := range x.groups {
		if x.groups[i].class == class {
			return &x.groups[i]
		}
	}
	x.groups = append(x.groups, group{class: class})
	return &x.groups[len(x.groups)-1]
}

// fitsIndexed reports whether the point fits one of the patterns of which present is true.
func (m *matcher) fitsIndexed(x *index, present func(at int32) bool) bool {
	settles := func(at int32) bool {
		if !present(at) {
			return false
		}
		fits, _ := m.fits(x.patterns[at].Open())
		return fits || m.err != nil
	}
	for _, g := range x.groups {
		keys, narrowed := m.keysIn(g.class)
		if !narrowed && slices.ContainsFunc(g.members, settles) {
			return m.err == nil
		}
		for i, key := range keys {
			if !narrowed || i > 0 && key == keys[0] {
				continue
			}
			for next := x.latest[indexKey{g.class.ID, key}]; next > 0; next = x.earlier[next-1] {
				if settles(next - 1) {
					return m.err == nil
				}
			}
		}
	}
	return slices.ContainsFunc(x.others, settles) && m.err == nil
}

// The lengths of list that are worth an index. A range can be far longer than memory.
const (
	leastIndexed = 16
	mostComputed = 1 << 24
)

// searchedLists remembers the last few long lists that In has searched.
type searchedLists struct{ recent [8]searchedList }

// A searchedList is known by the address of its elements, so that it is still known after it has
// grown in place, or else by its own.
type searchedList struct {
	first    *point.Point
	computed *point.List
	searches int
	index    *index
}

// indexOfList returns an index that starts with the elements of l, or nil if l should just be read.
func (m *matcher) indexOfList(l *point.List) *index {
	if l.IsLazy() {
		return nil
	}
	length, _ := l.Len()
	if length < leastIndexed {
		return nil
	}
	var wanted searchedList
	switch l.Sequence().(type) {
	case nil:
		points, _ := l.Points()
		wanted.first = &points[0]
	case point.Changing:
		return nil
	default:
		if length > mostComputed {
			return nil
		}
		wanted.computed = l
	}
	known := point.State[searchedLists](m.c.Space).find(wanted)
	// An index costs as much as several searches, so a list that is asked little does without.
	known.searches++
	if known.searches <= 4 {
		return nil
	}
	if known.index == nil {
		known.index = new(index)
	}
	for i := len(known.index.patterns); i < length; i++ {
		known.index.add(l.At(i))
	}
	return known.index
}

// find returns the entry of a list. A new one takes the place of the one that has been used least lately.
func (s *searchedLists) find(wanted searchedList) *searchedList {
	at := slices.IndexFunc(s.recent[:], func(known searchedList) bool {
		return known.first == wanted.first && known.computed == wanted.computed
	})
	if at >= 0 {
		wanted = s.recent[at]
	} else {
		at = len(s.recent) - 1
	}
	copy(s.recent[1:at+1], s.recent[:at])
	s.recent[0] = wanted
	return &s.recent[0]
}
