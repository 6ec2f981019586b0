package show

import (
	"cmp"
	"slices"

	"github.com/v4lang/v4lang/internal/model"
	"github.com/v4lang/v4lang/internal/store/point"
)

// A combination has, for each By axis whose points come from the records, a position among its values.
type combination []int32

// A numbering gives each distinct point of an axis a number.
type numbering struct {
	numbers map[point.Key]int32
	points  []point.Point
}

func (n *numbering) of(p point.Point) int32 {
	number, known := n.numbers[p.Key()]
	if !known {
		number = int32(len(n.points))
		n.numbers[p.Key()] = number
		n.points = append(n.points, p)
	}
	return number
}

// findRows lists the combinations that occur in the records, in order, and gives each axis its values.
func (s *run) findRows(uses []model.Use) ([]combination, error) {
	axes := s.allAxes()
	dims := make([]*point.Dim, len(axes))
	numberings := make([]numbering, len(axes))
	var found []int // the By axes that are not fixed
	for i, a := range axes {
		dims[i] = a.dim
		numberings[i].numbers = map[point.Key]int32{}
		if !a.fixed && a != s.across {
			a.index, found = len(found), append(found, i)
		}
	}
	occurrences, err := s.survey(uses, dims)
	if err != nil {
		return nil, err
	}
	// Records that have all the axes come first, as those that lack one add a row only where no other stands for them.
	slices.SortStableFunc(occurrences, func(a, b *model.Occurrence) int { return cmp.Compare(lacks(a, found), lacks(b, found)) })
	var rows []combination
	for _, o := range occurrences {
		rows = addRows(rows, o, found, axes, numberings)
		last := len(axes) - 1
		if s.across != nil && !s.across.fixed {
			for _, p := range o.Points[last] {
				numberings[last].of(p)
			}
		}
	}
	for i, a := range axes {
		if a.fixed {
			continue
		}
		if rows, err = s.arrange(a, &numberings[i], rows); err != nil {
			return nil, err
		}
	}
	slices.SortFunc(rows, slices.Compare)
	return slices.CompactFunc(rows, slices.Equal), nil
}

// survey finds what occurs in the records. Where a field depends on an axis with given points, as the winning rule does
// on a scenario, it looks under each of those.
func (s *run) survey(uses []model.Use, dims []*point.Dim) (all []*model.Occurrence, err error) {
	swaying := s.m.Swaying(uses, dims)
	var under func(axes []*axis) error
	under = func(axes []*axis) error {
		i := slices.IndexFunc(axes, func(a *axis) bool { return a.fixed && slices.Contains(swaying, a.dim) })
		if i < 0 {
			found, err := s.m.Survey(uses, dims)
			all = append(all, found...)
			return err
		}
		if s.totals && axes[i] == s.across { // the last column has no point on it
			if err := under(nil); err != nil {
				return err
			}
		}
		defer s.c.Pop(s.c.Push())
		for _, p := range axes[i].values {
			s.c.Set(p)
			if err := under(axes[i+1:]); err != nil {
				return err
			}
		}
		return nil
	}
	err = under(s.allAxes())
	return all, err
}

func lacks(o *model.Occurrence, found []int) (count int) {
	for _, i := range found {
		if !o.Has[i] {
			count++
		}
	}
	return count
}

func addRows(rows []combination, o *model.Occurrence, found []int, axes []*axis, numberings []numbering) []combination {
	lacking := lacks(o, found)
	if lacking == len(found) {
		return rows
	}
	part := func(row combination) string {
		var key []byte
		for k, i := range found {
			if o.Has[i] {
				key = append(key, byte(row[k]), byte(row[k]>>8), byte(row[k]>>16), byte(row[k]>>24))
			}
		}
		return string(key)
	}
	covered := map[string]bool{}
	for i := 0; lacking > 0 && i < len(rows); i++ {
		covered[part(rows[i])] = true
	}
	cells := make([]int32, o.Len*len(found))
	for n := range o.Len {
		row := combination(cells[n*len(found) : (n+1)*len(found)])
		for k, i := range found {
			if o.Has[i] {
				row[k] = numberings[i].of(o.Points[i][n])
			}
		}
		if lacking > 0 && covered[part(row)] {
			continue
		}
		for k, i := range found {
			if !o.Has[i] {
				row[k] = numberings[i].of(axes[i].dim.Special(point.Missing))
			}
		}
		rows = append(rows, row)
	}
	return rows
}

// arrange puts an axis's points in order, and renumbers the rows to suit. It drops the points that lie outside Where.
func (s *run) arrange(a *axis, n *numbering, rows []combination) ([]combination, error) {
	within, err := s.m.Within(s.c.Current(a.dim))
	if err != nil {
		return nil, err
	}
	var order []int32
	if a.tree != nil {
		rows = s.addAncestors(a, n, rows)
		order = outline(a.tree, n)
	} else if order, err = s.rankAxis(a, n.points); err != nil {
		return nil, err
	}
	ranks := make([]int32, len(order))
	for _, number := range order {
		ranks[number] = -1
		if p := n.points[number]; within(p) {
			ranks[number] = int32(len(a.values))
			a.values = append(a.values, p)
		}
	}
	if a == s.across {
		return rows, nil
	}
	return slices.DeleteFunc(rows, func(row combination) bool {
		row[a.index] = ranks[row[a.index]]
		return row[a.index] < 0
	}), nil
}

func (s *run) rankAxis(a *axis, points []point.Point) ([]int32, error) {
	if a.dim.Type != point.AggRef {
		return ranking(points), nil
	}
	shown := make([]point.Point, len(points))
	for i, p := range points {
		var err error
		if shown[i], err = s.shown(p); err != nil {
			return nil, err
		}
	}
	return ranking(shown), nil
}

// shown returns what stands for a point in the table: for a record, the key by which it is linked.
func (s *run) shown(p point.Point) (point.Point, error) {
	if !p.Is(point.AggRef) {
		return p, nil
	}
	key := s.m.KeyOf(p.Dim())
	if len(key) != 1 {
		_, number := p.Record()
		return s.c.Int.Int(number), nil
	}
	defer s.c.Pop(s.c.Push())
	s.c.Set(p)
	value, _, err := s.c.TryEval(key[0])
	return value, err
}

// addAncestors gives each row a row for every point above its own in the hierarchy.
func (s *run) addAncestors(a *axis, n *numbering, rows []combination) []combination {
	parents := []int32{}
	for i := 0; i < len(n.points); i++ {
		parents = append(parents, -1)
		if node := a.tree.Find(n.points[i]); node != nil && node.Parent != nil {
			parents[i] = n.of(node.Parent.Point)
		}
	}
	if a == s.across {
		return rows
	}
	for _, row := range rows {
		for above := parents[row[a.index]]; above >= 0; above = parents[above] {
			rows = append(rows, slices.Clone(row))
			rows[len(rows)-1][a.index] = above
		}
	}
	return rows
}

// outline orders the points of a hierarchy as its file does, each before those below it. Points that are not in it come last.
func outline(tree *model.Hierarchy, n *numbering) (order []int32) {
	var roots []*model.Node
	var strays []point.Point
	for _, p := range n.points {
		if node := tree.Find(p); node == nil {
			strays = append(strays, p)
		} else if node.Parent == nil {
			roots = append(roots, node)
		}
	}
	slices.SortFunc(roots, func(a, b *model.Node) int { return a.Order - b.Order })
	var visit func(nodes []*model.Node)
	visit = func(nodes []*model.Node) {
		for _, node := range nodes {
			if number, occurs := n.numbers[node.Point.Key()]; occurs {
				order = append(order, number)
				visit(node.Children)
			}
		}
	}
	visit(roots)
	for _, p := range sorted(strays) {
		order = append(order, n.of(p))
	}
	return order
}
