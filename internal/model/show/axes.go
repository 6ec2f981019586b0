package show

import (
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lib/spell"
	"github.com/v4lang/v4lang/internal/model"
	"github.com/v4lang/v4lang/internal/module/load"
	"github.com/v4lang/v4lang/internal/store/point"
)

// A where is a point that Where has put in the context.
type where struct {
	Condition
	point  point.Point
	isTest bool
}

// inWords describes the condition below a title. A point shows its value, which the source may have computed.
func (w where) inWords() string {
	switch {
	case w.isTest:
		return w.Text
	case w.point.IsSingle():
		return plainName(w.point.Dim().Name) + " is " + KeyText(w.point)
	}
	return w.point.Brief()
}

// enterWhere writes Where to the top frame. leave takes its tests away again.
func (s *run) enterWhere() (leave func(), err error) {
	var removers []func()
	leave = func() {
		for _, remove := range removers {
			remove()
		}
	}
	var texts []string
	for _, condition := range s.Where {
		w := where{Condition: condition}
		if records := model.RecordsNamedBy(condition.Point); records != nil && condition.Point.Expr() != nil {
			d, remove := s.m.AddAxis(records, condition.Point, true)
			removers = append(removers, remove)
			w.point, w.isTest = d.Bool(true), true
		} else if w.point, err = s.wherePoint(condition); err != nil {
			return leave, err
		}
		s.warnOfMidnight(w)
		s.wheres = append(s.wheres, w)
		texts = append(texts, w.inWords())
	}
	for _, w := range s.wheres {
		s.c.Set(w.point)
		if w.isTest {
			w.point = point.Point{}
		}
		s.table.Filters = append(s.table.Filters, w.point)
	}
	s.table.Where = strings.Join(texts, ", ")
	return leave, nil
}

// warnOfMidnight warns of a condition on times that ends with a bare day, and so leaves out nearly all of that day.
func (s *run) warnOfMidnight(w where) {
	p := w.point
	if p.Type() != point.DateTime || strings.Count(w.Text, ":") != 1 || w.Point.IsLive() {
		return
	}
	last := p
	if spans := p.Spans(); spans != nil {
		last = spans[len(spans)-1].Hi
	} else if p.Kind() == point.Relation && p.Rel() != point.GE && p.Rel() != point.LT {
		last = p.Inner()
	}
	if date, _ := last.Date(); last.IsSingle() && date.Civil().Seconds == 0 {
		s.c.WarnOnce(w.Pos, "%s has times of day, and a day on it is only the midnight that starts it; for whole days, put the point on UDate", p.Dim().Name)
	}
}

func (s *run) wherePoint(condition Condition) (point.Point, error) {
	p, err := s.c.Eval(condition.Point)
	if err != nil {
		return p, err
	}
	p = p.Open()
	switch {
	case p.Dim() == s.c.Logical:
		return p, faultAt(condition.Pos, "this test names no records, so it selects none; write its fields in full, as in {Sale.Qty > 5}, or to test a row's figures use If")
	case s.c.IsPlainLiteral(p) || p.IsList():
		return p, faultAt(condition.Pos, "got %s, want a point such as Region:East or Qty:>=100, or a test in braces", p.Brief())
	case slices.ContainsFunc(s.wheres, func(w where) bool { return w.point.Dim() == p.Dim() }):
		return p, faultAt(condition.Pos, "Where has two points on %s; write one range or multiple, such as %[1]s:a..b or %[1]s:a,b, or a test in braces", p.Dim().Name)
	}
	return p, nil
}

// An axis is an Axis whose meaning is known.
type axis struct {
	name    string
	dim     *point.Dim
	pos     point.Pos
	isField bool          // of some records that the columns total
	fixed   bool          // its points are given, and do not come from the records
	values  []point.Point // in order
	tree    *model.Hierarchy
	index   int // its place in a combination, unless it is fixed
}

func (s *run) allAxes() []*axis {
	if s.across == nil {
		return s.by
	}
	return append(slices.Clip(s.by), s.across)
}

func (s *run) resolveAxis(written Axis, kinds []*model.Kind) (a *axis, err error) {
	a = &axis{name: written.Name, pos: written.Pos}
	var given point.Point
	if written.Name != "" {
		a.dim, err = s.axisDim(written, kinds)
	} else if f, _ := s.m.FieldNamedBy(written.Points); f != nil && (written.Points.Expr().Args[0].Kind() == point.Current || f.Owner != nil && s.inherits(kinds, f)) {
		a.name = f.Name.Name()
		a.dim, err = s.m.DimOf(f)
	} else if model.RecordsNamedBy(written.Points) != nil {
		records := model.RecordsNamedBy(written.Points).Name
		err = faultAt(written.Pos, "an axis is a name; make this a field first, as in [%s.. Band] …, and then write By Band", records)
	} else if given, err = s.c.Eval(written.Points); err == nil {
		err = a.take(given.Open())
	}
	if err != nil {
		return nil, eval.At(written.Pos, err)
	}
	if slices.ContainsFunc(s.by, func(other *axis) bool { return other.dim == a.dim }) {
		return nil, faultAt(written.Pos, "%s is an axis twice", a.dim.Name)
	}
	a.isField = slices.ContainsFunc(kinds, func(k *model.Kind) bool { return s.m.HasAxis(k, a.dim) })
	if given.Valid() {
		return a, s.limit(a, given.Open())
	}
	if !a.isField {
		return a, s.takeAll(a)
	}
	gives := func(k *model.Kind) bool {
		_, ok := s.m.TermOn(k, a.dim)
		return ok
	}
	if s.m.IsDateAxis(a.dim) && !slices.ContainsFunc(kinds, gives) {
		return nil, faultAt(written.Pos, "the dates of the records that the columns total are too coarse to give a %s", a.dim.Name)
	}
	a.tree, err = s.m.HierarchyOf(a.dim)
	return a, err
}

// inherits reports whether a field that was reached by naming a link is what its bare name means too.
func (s *run) inherits(kinds []*model.Kind, f *model.Field) bool {
	return slices.ContainsFunc(kinds, func(k *model.Kind) bool {
		own := k.Find(f.Name.Name())
		return own != nil && own.Owner == f.Owner && own.Inherited()
	})
}

// axisDim returns the dimension that a name means as an axis.
func (s *run) axisDim(written Axis, kinds []*model.Kind) (*point.Dim, error) {
	d := s.c.Lookup(written.Name)
	if d != nil && slices.ContainsFunc(kinds, func(k *model.Kind) bool { return s.m.HasAxis(k, d) }) {
		return d, nil
	}
	for _, k := range slices.Concat(kinds, s.m.Kinds()) {
		if f := k.Find(written.Name); f != nil && (d == nil || slices.Contains(kinds, k)) {
			return s.m.DimOf(f)
		}
	}
	if d != nil {
		return d, nil
	}
	for name, plain := range plainNames {
		if strings.EqualFold(plain, written.Name) {
			return nil, faultAt(written.Pos, "there is no field or dimension named %s; for that of the records' date, write %s", written.Name, name)
		}
	}
	var names []string
	for _, k := range kinds {
		names = append(names, k.Names()...)
	}
	if names == nil {
		names = s.columnNames()
	}
	return nil, faultAt(written.Pos, "there is no field or dimension named %s%s", written.Name, advice(written.Name, names))
}

// mostGiven bounds the points that an axis may be given.
const mostGiven = 1 << 24

// take lists the points that an axis is given. A relation, or a range of names or reals, only limits those of the records.
func (a *axis) take(given point.Point) error {
	a.dim = given.Dim()
	isRange := func(s point.Span) bool { return s.IsRange }
	listable := given.IsList() || given.Kind() == point.Missing ||
		given.Spans() != nil && (a.dim.Type.Rep() == point.RepInt && a.dim.Type != point.Fixed || !slices.ContainsFunc(given.Spans(), isRange))
	if listable {
		list, err := point.Elements(given)
		if size, _ := list.Len(); err == nil && size > mostGiven {
			err = eval.Failf("%s has too many points for an axis; put it after Where, and write By %s", given, a.dim.Name)
		}
		if err == nil {
			a.values, err = list.Points()
		}
		if err != nil {
			return err
		}
		if len(a.values) == 0 || slices.ContainsFunc(a.values, func(p point.Point) bool { return p.Dim() != a.values[0].Dim() }) {
			return eval.Want(given, "one or more points of one dimension")
		}
		a.dim, a.fixed = a.values[0].Dim(), true
	}
	a.name = a.dim.Name
	return nil
}

// limit keeps an axis to its given points. On a field they limit the totals too, so that the rows add up to them.
func (s *run) limit(a *axis, given point.Point) error {
	outer := s.c.Current(a.dim)
	if given.Kind() == point.All && !a.isField {
		return s.takeAll(a)
	} else if given.Kind() == point.All {
		return nil
	}
	if !a.fixed {
		if outer.Valid() || !a.isField {
			return faultAt(a.pos, "the points of %s cannot be listed; put it after Where, and write By %s", given.Brief(), a.name)
		}
		s.c.Set(given)
		return nil
	}
	s.wheres = append(s.wheres, where{Condition: Condition{Pos: a.pos}, point: given})
	if err := s.keepWithinWhere(a); err != nil || !a.isField {
		return err
	}
	var spans, missing []point.Span
	for _, p := range a.values {
		if p.Kind() == point.Missing {
			missing = []point.Span{point.SpanOf(p)}
		} else if p.Spans() == nil {
			return nil // bands such as Qty:<10 and Qty:>=10 are taken to cover all
		}
		spans = append(spans, p.Spans()...)
	}
	if given.Kind() == point.Compound && !outer.Valid() {
		spans = given.Spans()
	}
	if spans = append(slices.Clip(spans), missing...); len(spans) > 0 {
		s.c.Set(a.dim.Compound(spans))
	} else {
		s.c.Set(a.dim.Special(point.None)) // all its points lie outside Where, so the total has no records either
	}
	return nil
}

func (s *run) keepWithinWhere(a *axis) error {
	within, err := s.m.Within(s.c.Current(a.dim))
	var seen point.Distinct
	a.values = slices.DeleteFunc(slices.Clone(a.values), func(p point.Point) bool {
		if p.IsSingle() || p.Kind() == point.Missing {
			return !within(p) || !seen.Add(p)
		}
		outer := s.c.Current(a.dim)
		return outer.Valid() && !point.Inside(p, outer)
	})
	return err
}

// takeAll gives an axis that is no field all the points of its dimension, or those that Where lists.
func (s *run) takeAll(a *axis) error {
	all, err := s.c.DimPoints(a.dim)
	if outer := s.c.Current(a.dim); err != nil && outer.Spans() != nil {
		all, err = point.Elements(outer)
	}
	if err == nil {
		a.values, err = all.Points()
	} else if nested := s.nestedUsesWith(a.dim); eval.Failed(err) && nested != nil {
		a.values, err = s.pointsOf(nested, a.dim)
	}
	if err != nil && eval.Failed(err) {
		if err := s.checkSomeColumnTotals(); err != nil {
			return err
		}
		why := "is no field of the records that the columns total"
		if !s.totalsRecords() {
			why = "has no records to go by, as no column is a field or comes to a Total"
		} else if s.m.IsDateAxis(a.dim) {
			why = "is no axis of the records that the columns total, as they have no date"
		}
		return faultAt(a.pos, "%s %s, and its points cannot be listed; give them, as in By %[1]s:a,b, or Link the records to those that have it", a.name, why)
	} else if err != nil {
		return err
	}
	a.fixed = true
	if a.dim.Has(point.Loaded) {
		a.values = sorted(a.values)
	}
	return s.keepWithinWhere(a)
}

// nestedUsesWith lists the Totals inside those of the columns whose records have the axis d, as the sales do in a count of the customers who bought.
func (s *run) nestedUsesWith(d *point.Dim) (uses []model.Use) {
	for _, col := range s.columns {
		for _, u := range s.m.Nested(col.uses) {
			if s.m.HasAxis(u.Kind, d) {
				uses = append(uses, u)
			}
		}
	}
	return uses
}

// pointsOf lists the points on d that occur in the records of some Totals, in order.
func (s *run) pointsOf(uses []model.Use, d *point.Dim) ([]point.Point, error) {
	occurrences, err := s.m.Survey(uses, []*point.Dim{d})
	found := numbering{numbers: map[point.Key]int32{}}
	for _, o := range occurrences {
		for _, p := range o.Points[0] {
			found.of(p)
		}
	}
	return sorted(found.points), err
}

// warnOfRepeats warns where a column's records lack an axis or a dimension of Where, since its figure then repeats.
func (s *run) warnOfRepeats() {
	type subject struct {
		dim  *point.Dim
		name string
		pos  point.Pos
	}
	var subjects []subject
	for _, a := range s.allAxes() {
		subjects = append(subjects, subject{a.dim, a.name, a.pos})
	}
	for _, w := range s.wheres {
		if w.isTest {
			subjects = append(subjects, subject{w.point.Dim(), "the test " + w.Text, w.Pos})
		} else if w.Text != "" && w.point.Kind() != point.Undefined && w.point.Kind() != point.All {
			subjects = append(subjects, subject{w.point.Dim(), w.point.Dim().Name, w.Pos})
		}
	}
	for _, subject := range subjects {
		d := subject.dim
		isField := slices.ContainsFunc(s.m.Kinds(), func(k *model.Kind) bool { return s.m.HasAxis(k, d) })
		var lacking []string
		records := ""
		for _, col := range s.columns {
			if col.isLabel || col.records == d || !isField && slices.Contains(s.c.ReadsOf(col.expr).Dims, d) {
				continue
			}
			i := slices.IndexFunc(col.uses, func(u model.Use) bool {
				return !s.m.HasAxis(u.Kind, d) && !u.Sets(d) && !slices.Contains(s.c.ReadsOf(u.Expressions()...).Dims, d)
			})
			if i >= 0 && (records == "" || records == col.uses[i].Kind.Dim.Name) {
				lacking, records = append(lacking, col.Heading), col.uses[i].Kind.Dim.Name
			}
		}
		if lacking != nil {
			s.c.WarnOnce(subject.pos, "%s does not select among the records of %s, so their figure in %s is the same whatever it is; to divide it, Link %[2]s to the records that have it",
				subject.name, records, inWords(lacking))
		}
	}
}

// values lists the single values of the condition that some record should have.
func (w where) values() (values []point.Point) {
	p := w.point
	if p.Kind() == point.Relation && p.Rel() == point.NE {
		p = p.Inner()
	}
	if w.isTest || p.IsList() || p.Type().IsDate() || w.Text == "" && !p.Type().IsName() {
		return nil
	}
	return model.ValuesNamedBy(p)
}

// askAhead tells the model all that the table is going to ask of it. rows are the Totals whose records give the rows.
func (s *run) askAhead(rows []model.Use, axes []*axis) error {
	o := &model.Outline{Rows: rows, Given: map[*point.Dim][]point.Point{}}
	for _, col := range s.columns {
		o.Cells = append(o.Cells, col.expr)
	}
	for _, order := range s.orders {
		if order.column != nil {
			o.Cells = append(o.Cells, order.column.expr)
		}
	}
	if s.If.Valid() {
		o.Cells = append(o.Cells, s.If.Unquote())
	}
	for _, a := range axes {
		o.Axes = append(o.Axes, a.dim)
		if a.isField {
			continue
		}
		o.Given[a.dim] = a.values
		if s.totals || s.orders != nil || s.Top > 0 || s.If.Valid() { // these evaluate a column without some of the axes
			o.Given[a.dim] = append(slices.Clip(a.values), point.Point{})
		}
	}
	for _, w := range s.wheres {
		if values := w.values(); values != nil && rows != nil {
			o.Sought = append(o.Sought, values)
		}
	}
	return s.m.AskAhead(o)
}

// warnOfUnknownValues warns of a name in Where that no record has.
func (s *run) warnOfUnknownValues(kinds []*model.Kind) error {
	for _, w := range s.wheres {
		values := w.values()
		if values == nil {
			continue
		}
		unknown, known, err := s.m.Unknown(kinds, w.point.Dim(), values)
		if err != nil {
			return err
		}
		if len(unknown) > 0 {
			s.c.WarnOnce(w.Pos, "no record has %s%s", unknown[0].Brief(), NearestValue(unknown[0], known))
		}
	}
	return nil
}

// NearestValue ends a message about a name that no record has, with the likeliest of those that some have.
func NearestValue(value point.Point, known []point.Point) string {
	if !value.IsName() && !value.IsText() {
		return ""
	}
	var names []string
	for _, p := range known {
		if strings.EqualFold(p.Bare(), value.Bare()) {
			return "; did you mean " + p.Bare() + "?"
		}
		names = append(names, p.Bare())
	}
	if len(names) > 8 {
		return spell.Hint(value.Bare(), names)
	}
	slices.Sort(names)
	return load.OneOf(value.Bare(), names)
}
