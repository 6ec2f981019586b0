package audit

import (
	"cmp"
	"slices"
	"sort"
)

// An index finds the rules whose boxes meet a box, without looking at most of the others.
type index struct{ families []*family }

// A family is the rules that have conditions on the same sides, and single values on the same.
type family struct {
	pattern
	rules   []*Rule
	weights []int
	lookups map[pattern]*lookup // by the sides that a question has
}

// A pattern has a bit for each side of a box, up to mostSides.
type pattern struct{ bound, single uint64 }

const mostSides = 64

func patternOf(b box) (p pattern) {
	for i, s := range b {
		if !s.isFree() {
			p.bound |= 1 << i
		}
		if s.isSingle() {
			p.single |= 1 << i
		}
	}
	return p
}

// A lookup has a family's rules by their values on some sides, and then in order along another.
type lookup struct {
	keyed   uint64
	along   int // -1 if there is no other
	buckets map[uint64]*bucket
}

type bucket struct {
	rules []*Rule
	reach []int32 // the greatest end among the rules up to each
}

func newIndex(rules []*Rule) *index {
	ix := new(index)
	byPattern := map[pattern]*family{}
	for _, rule := range rules {
		p := patternOf(rule.box)
		if byPattern[p] == nil {
			byPattern[p] = &family{pattern: p, lookups: map[pattern]*lookup{}}
			ix.families = append(ix.families, byPattern[p])
		}
		f := byPattern[p]
		f.rules = append(f.rules, rule)
		if !slices.Contains(f.weights, rule.Weight) {
			f.weights = append(f.weights, rule.Weight)
		}
	}
	return ix
}

func keyOf(b box, sides uint64) (key uint64) {
	for i, s := range b {
		if sides&(1<<i) != 0 {
			key = key*0x9E3779B97F4A7C15 + uint64(s[0].lo)
		}
	}
	return key
}

func (f *family) lookupFor(asked pattern) *lookup {
	asked = pattern{asked.bound & f.bound, asked.single & f.single}
	if l := f.lookups[asked]; l != nil {
		return l
	}
	l := &lookup{keyed: asked.single, along: -1, buckets: map[uint64]*bucket{}}
	f.lookups[asked] = l
	for i := range f.rules[0].box {
		if (asked.bound&^asked.single)&(1<<i) != 0 {
			l.along = i
		}
	}
	for _, rule := range f.rules {
		key := keyOf(rule.box, l.keyed)
		if l.buckets[key] == nil {
			l.buckets[key] = new(bucket)
		}
		l.buckets[key].rules = append(l.buckets[key].rules, rule)
	}
	for _, b := range l.buckets {
		if l.along >= 0 {
			b.order(l.along)
		}
	}
	return l
}

func (b *bucket) order(along int) {
	slices.SortStableFunc(b.rules, func(x, y *Rule) int { return cmp.Compare(x.box[along][0].lo, y.box[along][0].lo) })
	reach := int32(absent)
	for _, rule := range b.rules {
		s := rule.box[along]
		reach = max(reach, s[len(s)-1].hi)
		b.reach = append(b.reach, reach)
	}
}

// near returns the family's rules that may meet a box.
func (f *family) near(b box, p pattern) []*Rule {
	l := f.lookupFor(p)
	found := l.buckets[keyOf(b, l.keyed)]
	if found == nil {
		return nil
	} else if l.along < 0 {
		return found.rules
	}
	s := b[l.along]
	start, _ := slices.BinarySearch(found.reach, s[0].lo)
	end := sort.Search(len(found.rules), func(i int) bool { return found.rules[i].box[l.along][0].lo > s[len(s)-1].hi })
	return found.rules[start:max(start, end)]
}

// around lists the rules that meet a box and pass a test, and have no condition on a side where the box is free.
// Only those can help to cover it, as a field may fail.
func (ix *index) around(b box, e *effort, passes func(*Rule) bool) (rules []*Rule) {
	p := patternOf(b)
	for _, f := range ix.families {
		if f.bound&^p.bound != 0 {
			continue
		}
		for _, rule := range f.near(b, p) {
			if !e.spend(1) {
				return nil
			}
			if b.meets(rule.box) && passes(rule) {
				rules = append(rules, rule)
			}
		}
	}
	return rules
}
