package request

import (
	"cmp"
	"slices"

	"github.com/v4lang/v4lang/internal/guest/focus/expr"
)

// A spread is the groups of columns that ACROSS makes. Without ACROSS there is one.
type spread struct {
	keys   []*key
	leaves []cell  // a cell for each set of ACROSS values, in order
	groups []group // from left to right
	places [][]int // for each leaf, its own group and then those that total it
}

// A group is the columns under one set of ACROSS values, or under a total of some.
type group struct {
	labels []string // for each ACROSS field
	totals *totals  // nil for a leaf
}

func (p *plan) spreadOf(cells []cell) *spread {
	s := &spread{keys: p.across}
	if p.across == nil {
		s.groups, s.places = []group{{}}, [][]int{{0}}
		return s
	}
	sorted := slices.Clone(cells)
	k := p.across[0]
	if len(p.across) == 1 {
		for _, v := range k.listed { // a value of COLUMNS has its columns even with no records
			c := expr.Blank(p.size)
			c[k.Index] = v
			sorted = append(sorted, c)
		}
	}
	slices.SortFunc(sorted, func(a, b cell) int { return compareCells(p.across, a, b) })
	s.leaves = heads(sorted, &grain{p.across})
	p.addGroups(s, s.leaves, nil)
	if p.rowTotal != nil {
		s.addTotal(p.rowTotal, 0, nil)
	}
	return s
}

// addGroups adds the groups for leaves that have the same values of the ACROSS fields with labels so far.
func (p *plan) addGroups(s *spread, leaves []cell, labels []string) {
	level, first := len(labels), len(s.places)
	if level == len(s.keys) {
		s.places = append(s.places, []int{len(s.groups)})
		s.groups = append(s.groups, group{labels: labels})
		return
	}
	k := s.keys[level]
	for equal := range runs(leaves, s.keys[level:level+1]) {
		p.addGroups(s, equal, append(slices.Clone(labels), p.trimmed(equal[0][k.Index], k.Format)))
	}
	if k.acrossTotal != nil {
		s.addTotal(k.acrossTotal, first, labels)
	}
}

// addTotal adds a group that totals the leaves from first to the latest.
func (s *spread) addTotal(t *totals, first int, labels []string) {
	for leaf := first; leaf < len(s.places); leaf++ {
		s.places[leaf] = append(s.places[leaf], len(s.groups))
	}
	all := make([]string, len(s.keys))
	all[copy(all, labels)] = *cmp.Or(t.Label, new("TOTAL"))
	s.groups = append(s.groups, group{all, t})
}

// leaf returns which set of ACROSS values a cell has.
func (s *spread) leaf(c cell) int {
	i, _ := slices.BinarySearchFunc(s.leaves, c, func(a, b cell) int { return compareCells(s.keys, a, b) })
	return i
}

// deal sets byGroup, which has a place for each group, from the cells of a row. A group with no cell gets nil.
func (p *plan) deal(s *spread, byGroup []cell, row []cell) {
	clear(byGroup)
	if p.across == nil {
		byGroup[0] = row[0]
		return
	}
	parts := map[int][]cell{}
	for _, c := range row {
		places := s.places[s.leaf(c)]
		byGroup[places[0]] = c
		for _, total := range places[1:] {
			parts[total] = append(parts[total], c)
		}
	}
	for place, cells := range parts {
		byGroup[place] = p.total(cells, s.groups[place].totals)
	}
}
