package table

import (
	"slices"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/module/layout"
	"github.com/v4lang/v4lang/internal/store/point"
)

func (s *call) query(arg point.Point) (point.Point, error) {
	t := arg.Tag()
	switch {
	case s.table == nil && t.Form() == "ListOf?":
		return s.names(s.UTable, layout.Names(s.Ctx))
	case s.table == nil:
		return point.Point{}, eval.Failf("%s needs a table; name one first", t.Form())
	case t.Name == "ListOf":
		return s.list(arg)
	}
	p, known := s.tableQuery(t.Name)
	owner := "the table " + s.table.Name
	if !known {
		if s.column == nil {
			return p, eval.Failf("%s needs a column; pick one with Column::", t.Form())
		}
		var err error
		if p, err = s.columnQuery(arg); err != nil {
			return p, err
		}
		owner = "the column " + s.column.Name
	}
	if !p.Valid() {
		return p, eval.Failf("%s has no %s", owner, t.Name)
	}
	return p, nil
}

// get returns the zero Point for an option that is not set.
func (s *call) get(o options, name string) (p point.Point, known bool) {
	switch {
	case o.texts[name] != nil:
		return s.text(s.Alpha.Text, *o.texts[name]), true
	case o.points[name] != nil:
		return *o.points[name], true
	case o.counts[name] != nil && *o.counts[name] != 0:
		return s.Int.Int(int64(*o.counts[name])), true
	case o.flags[name] != nil && *o.flags[name]:
		return s.True, true
	}
	return p, o.counts[name] != nil || o.flags[name] != nil
}

func (s *call) text(as func(string) point.Point, text string) point.Point {
	if text == "" {
		return point.Point{}
	}
	return as(text)
}

func (s *call) tableQuery(name string) (p point.Point, known bool) {
	t := s.table
	switch {
	case name == "Delimiter" && t.IsFixed():
		return p, true
	case name == "Delimiter":
		return s.text(s.Alpha.Text, t.Separator), true
	case name == "Name" && s.column == nil:
		return s.Alpha.Text(t.Name), true
	case name == "Dim" && s.column == nil:
		var spans []point.Span
		for _, d := range t.Dims {
			spans = append(spans, point.SpanOf(d.Point()))
		}
		if len(spans) > 0 {
			p = s.Dim.Compound(spans)
		}
		return p, true
	}
	return s.get(s.tableOptions(), name)
}

func (s *call) columnQuery(arg point.Point) (p point.Point, err error) {
	col := s.column
	switch name := arg.Tag().Name; name {
	case "Name":
		p = s.Alpha.Text(col.Name)
	case "Dim":
		p = col.Dim.Point()
	case "Format":
		p = s.text(s.UV4.Named, col.Format)
	case "Link":
		p = s.text(s.UV4.Named, string(col.Link))
	case "Type":
		p = s.UV4.Named(role(col))
	case "Scale":
		scale, _ := col.Scale.Number()
		p = s.Num.Real(scale.Float())
	case "Mask":
		var groups []point.Point
		for group := range int64(layout.MaxGroup) {
			if col.Mask>>group&1 != 0 {
				groups = append(groups, s.Int.Int(group+1))
			}
		}
		if groups != nil {
			p = s.MakeList(groups...)
		}
	case "Index":
		return s.index(arg)
	case "Start", "End", "Ending", "Width":
		spans, err := s.table.Spans()
		if err != nil {
			return p, err
		}
		span := spans[slices.Index(s.table.Columns, col)]
		p = s.Int.Int(int64(map[string]int{"Start": span.Start + 1, "End": span.End, "Ending": span.End, "Width": span.End - span.Start}[name]))
	default:
		p, _ = s.get(s.columnOptions(), name)
	}
	return p, nil
}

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
