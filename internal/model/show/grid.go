package show

import (
	"slices"

	"github.com/v4lang/v4lang/internal/model"
	"github.com/v4lang/v4lang/internal/store/point"
)

// pivot computes a Show that has a row for each combination of its axes.
func (s *run) pivot() error {
	uses, err := s.prepare()
	if err != nil {
		return err
	}
	rows, err := s.findRows(uses)
	if err != nil {
		return err
	}
	if err := s.addHeadings(); err != nil {
		return err
	}
	g := &grid{run: s}
	if s.If.Valid() {
		g.test = &column{Column: Column{Heading: "after If", Pos: s.Pos}}
	}
	if len(s.by) == 0 {
		if err := g.addRow(Detail, false); err != nil {
			return err
		}
		s.noteBlankLabels()
		return nil
	}
	if err := g.addLevel(0, rows); err != nil {
		return err
	}
	if g.test != nil {
		s.columns = append(s.columns, g.test) // so that a test which always fails is told of
	}
	if s.totals {
		return g.addRow(Total, false)
	}
	return nil
}

// prepare resolves the columns and axes, and returns the Totals whose records give the rows.
func (s *run) prepare() (uses []model.Use, err error) {
	written := s.Columns
	if len(written) == 0 && len(s.By) > 0 {
		if owners := s.owners(s.By[0].Name); len(owners) > 0 {
			written = []Column{{Name: owners[0].Dim.Name, Pos: s.Pos}}
		}
	}
	if len(written) == 0 {
		return nil, faultAt(s.Pos, "want something to show: the name of some records, a field or a measure, as in Show Sale Qty By Region")
	}
	var labels []model.Use
	for _, each := range written {
		col, err := s.resolve(each)
		if err != nil {
			return nil, err
		}
		s.columns = append(s.columns, col)
		if col.isLabel {
			labels = append(labels, col.uses...)
		} else {
			uses = append(uses, col.uses...)
		}
	}
	if uses == nil {
		uses = labels
	}
	var kinds []*model.Kind
	for _, u := range uses {
		if !slices.Contains(kinds, u.Kind) {
			kinds = append(kinds, u.Kind)
		}
	}
	for _, each := range s.By {
		a, err := s.resolveAxis(each, kinds)
		if err != nil {
			return nil, err
		}
		s.by = append(s.by, a)
	}
	if s.Across != nil {
		if s.across, err = s.resolveAxis(*s.Across, kinds); err != nil {
			return nil, err
		}
	}
	if len(s.by) == 0 && (s.If.Valid() || s.Top > 0 || s.Sort != nil) {
		return nil, faultAt(s.Pos, "If, Sort and Top choose among rows, and without By there is only one; to choose among records, use Where")
	}
	s.warnOfRepeats()
	if err := s.resolveOrders(s.resolve); err != nil {
		return nil, err
	}
	if err := s.askAhead(uses, s.allAxes()); err != nil {
		return nil, err
	}
	return uses, s.warnOfUnknownValues(kinds)
}

func (s *run) addHeadings() error {
	t := s.table
	t.Caption = s.caption()
	for _, a := range s.by {
		t.Axes, t.Names = append(t.Axes, a.dim), append(t.Names, a.name)
	}
	add := func(under Heading) {
		for i, col := range s.columns {
			under.Name, under.Column = col.Heading, i
			under.IsLabel, under.Expr = col.isLabel, col.expr
			t.Columns = append(t.Columns, under)
		}
	}
	if s.across == nil {
		add(Heading{})
		return nil
	}
	for _, p := range s.across.values {
		shown, err := s.shown(p)
		if err != nil {
			return err
		}
		add(Heading{Across: KeyText(shown), Point: p})
	}
	if s.totals {
		add(Heading{Across: "Total", IsTotal: true})
	}
	return nil
}

// A grid adds the rows of a pivot, with the points of the levels that it is in written to the context.
type grid struct {
	*run
	test *column // stands for If

	keys, points []point.Point
	indents      []int
}

// A group is one point of an axis, and the combinations that have it.
type group struct {
	point    point.Point
	rows     []combination
	children []*group // in a hierarchy
}

func (g *grid) groupsOf(a *axis, rows []combination) (groups []*group) {
	if a.fixed {
		for _, p := range a.values {
			groups = append(groups, &group{point: p, rows: rows})
		}
		return groups
	}
	all := make([]group, 0, min(len(rows), len(a.values)))
	for start := 0; start < len(rows); {
		end := start + 1
		for end < len(rows) && rows[end][a.index] == rows[start][a.index] {
			end++
		}
		all = append(all, group{point: a.values[rows[start][a.index]], rows: rows[start:end]})
		groups = append(groups, &all[len(all)-1])
		start = end
	}
	if a.tree == nil {
		return groups
	}
	byNode := map[*model.Node]*group{}
	return slices.DeleteFunc(groups, func(own *group) bool {
		node := a.tree.Find(own.point)
		if node == nil {
			return false
		}
		byNode[node] = own
		parent := byNode[node.Parent]
		if parent != nil {
			parent.children = append(parent.children, own)
		}
		return parent != nil
	})
}

func (g *grid) addLevel(level int, rows []combination) error {
	return g.addGroups(level, g.groupsOf(g.by[level], rows), 0)
}

// addGroups adds the rows of groups that stand side by side.
func (g *grid) addGroups(level int, groups []*group, indent int) error {
	last := level == len(g.by)-1
	kept, dropped, err := g.choose(level, groups)
	if err != nil {
		return err
	}
	for _, own := range kept {
		err := g.with(own.point, indent, func() error {
			if last {
				return g.addRow(Detail, own.children != nil)
			}
			if err := g.addLevel(level+1, own.rows); err != nil || !g.totals {
				return err
			}
			return g.addRow(Subtotal, false)
		})
		if err == nil && own.children != nil {
			err = g.addGroups(level, own.children, indent+1)
		}
		if err != nil {
			return err
		}
	}
	if a := g.by[level]; g.totals && len(dropped) > 0 && a.isField {
		return g.with(together(a.dim, dropped), indent, func() error { return g.addRow(Others, false) })
	}
	return nil
}

// together returns the multiple of some groups' points.
func together(d *point.Dim, groups []*group) point.Point {
	var spans, missing []point.Span
	for _, own := range groups {
		if own.point.Kind() == point.Missing {
			missing = []point.Span{point.SpanOf(own.point)}
		}
		spans = append(spans, own.point.Spans()...)
	}
	return d.Compound(append(spans, missing...))
}

// with runs f inside one more level.
func (g *grid) with(p point.Point, indent int, f func() error) error {
	shown, err := g.shown(p)
	if err != nil {
		return err
	}
	defer g.c.Pop(g.c.Push())
	g.c.Set(p)
	depth := len(g.keys)
	g.keys, g.points = append(g.keys, shown), append(g.points, p)
	g.indents = append(g.indents, indent)
	err = f()
	g.keys, g.points = g.keys[:depth], g.points[:depth]
	g.indents = g.indents[:depth]
	return err
}

// choose applies If, Sort and Top to the groups of one level.
func (g *grid) choose(level int, groups []*group) (kept, dropped []*group, err error) {
	last := level == len(g.by)-1
	orders, limit := g.orders, 0
	if last && g.Top > 0 {
		limit = g.Top
		if orders == nil {
			orders = []order{{column: g.columns[0]}}
		}
	}
	if orders == nil && (!last || g.test == nil) {
		return groups, nil, nil
	}
	frame := g.c.Push()
	defer g.c.Pop(frame)
	var keys []sortKey
	for _, own := range groups {
		g.c.Set(own.point)
		passes := true
		if last && g.test != nil {
			if passes, err = g.passes(g.test); err != nil {
				return nil, nil, err
			}
		}
		if !passes {
			dropped = append(dropped, own)
			continue
		}
		kept = append(kept, own)
		for _, o := range orders {
			var value point.Point
			if o.column != nil {
				value, err = g.cell(o.column)
			} else if o.axis == g.by[level] {
				value, err = g.shown(own.point)
			}
			if err != nil {
				return nil, nil, err
			}
			keys = append(keys, keyOf(value))
		}
	}
	unordered := kept
	kept = nil
	for rank, i := range best(keys, directions(orders), len(unordered), limit) {
		if limit > 0 && rank >= limit {
			dropped = append(dropped, unordered[i])
		} else {
			kept = append(kept, unordered[i])
		}
	}
	return kept, dropped, nil
}

func directions(orders []order) (ascending []bool) {
	for _, o := range orders {
		ascending = append(ascending, o.ascending)
	}
	return ascending
}

// passes evaluates If. A row for which it fails is not kept.
func (s *run) passes(test *column) (bool, error) {
	p, err := s.evaluate(test, s.If.Unquote())
	if err != nil || !p.Valid() {
		return false, err
	}
	truth, ok := p.Truth()
	if !ok {
		return false, faultAt(s.Pos, "If got %s, want true or false", p.Brief())
	}
	return truth, nil
}

// cell evaluates a column. A field of the record that is the row's own point is just that record's.
func (g *grid) cell(col *column) (point.Point, error) {
	if g.isByOwnRecords(col) {
		if own := g.c.Current(col.records); own.IsSingle() {
			return g.evaluate(col, col.field)
		} else if own.Valid() {
			return point.Point{}, nil
		}
	}
	return g.evaluate(col, col.expr)
}

// isByOwnRecords reports whether a column is a field of records that are an axis.
func (s *run) isByOwnRecords(col *column) bool {
	return col.records != nil && slices.ContainsFunc(s.by, func(a *axis) bool { return a.dim == col.records })
}

func (g *grid) addRow(kind RowKind, hasBelow bool) error {
	if err := g.checkSize(len(g.table.Rows) + 1); err != nil {
		return err
	}
	row := Row{Kind: kind, HasBelow: hasBelow, Keys: slices.Clone(g.keys), Cells: make([]point.Point, len(g.table.Columns))}
	row.Points = row.Keys
	if !slices.EqualFunc(g.keys, g.points, point.Identical) {
		row.Points = slices.Clone(g.points)
	}
	if slices.ContainsFunc(g.indents, func(n int) bool { return n > 0 }) {
		row.Indents = slices.Clone(g.indents)
	}
	frame := g.c.Push()
	defer g.c.Pop(frame)
	for i, heading := range g.table.Columns {
		g.c.Clear(frame)
		if heading.Point.Valid() {
			g.c.Set(heading.Point)
		}
		var err error
		if row.Cells[i], err = g.cell(g.columns[heading.Column]); err != nil {
			return err
		}
	}
	g.table.Rows = append(g.table.Rows, row)
	return nil
}
