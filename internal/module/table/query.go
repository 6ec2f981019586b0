package table

import (
	"slices"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/module/layout"
	"github.com/v4lang/v4lang/internal/store/point"
)

func (s *call) query(m meaning, tag point.Point) (point.Point, error) {
	t := tag.Tag()
	switch {
	case s.table == nil && t.Form() == "ListOf?":
		return s.names(s.UTable, layout.Names(s.Ctx))
	case s.table == nil:
		return point.Point{}, needsTable(tag)
	case m.about == aboutColumn && s.column == nil:
		return point.Point{}, eval.Failf("%s needs a column; pick one with Column::", t.Form())
	}
	p, err := m.get(s, tag)
	switch {
	case err != nil || p.Valid():
		return p, err
	case m.about == aboutTable || s.column == nil:
		return p, eval.Failf("the table %s has no %s", s.table.Name, t.Name)
	}
	return p, eval.Failf("the column %s has no %s", s.column.Name, t.Name)
}

func (s *call) name(point.Point) (point.Point, error) {
	if s.column == nil {
		return s.Alpha.Text(s.table.Name), nil
	}
	return s.Alpha.Text(s.column.Name), nil
}

func (s *call) dims(point.Point) (p point.Point, _ error) {
	if s.column != nil {
		return s.column.Dim.Point(), nil
	}
	var spans []point.Span
	for _, d := range s.table.Dims {
		spans = append(spans, point.SpanOf(d.Point()))
	}
	if len(spans) > 0 {
		p = s.Dim.Compound(spans)
	}
	return p, nil
}

func (s *call) columnRole(point.Point) (point.Point, error) { return s.UV4.Named(role(s.column)), nil }

func role(col *layout.Column) string {
	switch {
	case col.Dropped():
		return "Ignore"
	case col.AggKey:
		return "AggKey"
	case col.Point.Valid():
		return "Point"
	case col.Expression.Valid():
		return "Expression"
	case col.Link != "":
		return string(col.Link)
	}
	return "Normal"
}

func (s *call) index(arg point.Point) (p point.Point, err error) {
	var group int64
	if !arg.Tag().Asks() {
		if group, err = s.AsInt(arg); err != nil {
			return p, err
		}
		if err := new(layout.Column).AddGroup(group); err != nil {
			return p, err
		}
	}
	if i := slices.Index(s.table.Fields(int(group)), s.column); i >= 0 {
		p = s.Int.Int(int64(i + 1))
	}
	return p, nil
}

// names lists names on the dimension that the call gave, or else on usual.
func (s *call) names(usual *point.Dim, names []string) (list point.Point, err error) {
	if s.dim != nil {
		usual = s.dim
	}
	points := make([]point.Point, len(names))
	for i, name := range names {
		if points[i], err = usual.Read(name); err != nil {
			return list, err
		}
	}
	return s.MakeList(points...), nil
}

func (s *call) list(arg point.Point) (list point.Point, err error) {
	what := "Name"
	if !arg.Tag().Asks() {
		if what, err = s.AsWord(arg, "Name", "All", "Dim", "Width", "Position"); err != nil {
			return list, err
		}
	}
	spans, notFixed := s.table.Spans()
	if notFixed != nil && (what == "Width" || what == "Position") {
		return list, notFixed
	}
	var names []string
	var points []point.Point
	for i, col := range s.table.Columns {
		switch {
		case col.Dropped() && what != "All":
		case what == "Dim":
			points = append(points, col.Dim.Point())
		case what == "Width":
			points = append(points, s.Int.Int(int64(spans[i].End-spans[i].Start)))
		case what == "Position":
			points = append(points, s.Int2.Pair(int64(spans[i].Start), int64(spans[i].End-1)))
		default:
			names = append(names, col.Name)
		}
	}
	if names != nil {
		return s.names(s.NId, names)
	}
	return s.MakeList(points...), nil
}
