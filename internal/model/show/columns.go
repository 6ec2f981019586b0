package show

import (
	"fmt"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/model"
	"github.com/v4lang/v4lang/internal/module/load"
	"github.com/v4lang/v4lang/internal/store/bind"
	"github.com/v4lang/v4lang/internal/store/point"
)

// A column is a Column whose meaning is known.
type column struct {
	Column
	expr    point.Point
	isLabel bool
	field   point.Point // if it is a field, the expression for one record's
	records *point.Dim  // whose field that is
	uses    []model.Use

	succeeded bool
	failure   error // of the first cell that failed
}

func faultAt(pos point.Pos, format string, args ...any) error {
	return eval.At(pos, fmt.Errorf(format, args...))
}

func (s *run) isMeasure(name string) bool {
	code, known := s.c.Names.Find(name)
	return known && slices.ContainsFunc(s.c.Areas.Index.Named(s.c.NId.Int(code)), func(shape *bind.Shape) bool { return !shape.HasRecord() })
}

func (s *run) recordsNamed(name string) *point.Dim {
	if d := s.c.Lookup(name); d != nil && d.Type == point.AggRef {
		return d
	}
	return nil
}

func (s *run) isct(pos point.Pos, points ...point.Point) point.Point {
	return s.c.MakeExpr(&point.Expr{Args: points, Pos: pos})
}

func (s *run) total(pos point.Pos, args ...point.Point) point.Point {
	return s.c.MakeExpr(&point.Expr{Op: point.OpCall, Module: "Total", Args: args, Pos: pos})
}

// resolve finds what a column of a pivot means.
func (s *run) resolve(written Column) (*column, error) {
	col := &column{Column: written, expr: written.Expr}
	var err error
	switch name := written.Name; {
	case name == "":
		if f, k := s.m.FieldNamedBy(written.Expr); f != nil {
			err = s.summarize(col, k.Dim, f, written.Expr)
		} else if k != nil {
			err = s.unknownField(k, written)
		}
	case s.isMeasure(name):
		col.expr = s.isct(written.Pos, s.c.NId.Named(name))
	case s.recordsNamed(name) != nil:
		col.expr = s.total(written.Pos, s.recordsNamed(name).Special(point.All))
	default:
		err = s.bareField(col)
	}
	if err != nil {
		return nil, err
	}
	if col.Heading == "" {
		col.Heading = headingOf(written)
	}
	col.uses = s.m.UsesOf(col.expr)
	return col, nil
}

// headingOf gives a column without a heading its name, or that of the field or measure that it asks for.
func headingOf(col Column) string {
	if col.Name != "" {
		return col.Name
	}
	if e := col.Expr.Expr(); col.Expr.IsOp(point.OpIsct) && e.Bar == 0 && len(e.Args) > 0 && len(e.Args) <= 2 {
		if last := e.Args[len(e.Args)-1]; last.IsName() && last.Dim() == last.Dim().Space.NId {
			return last.Name()
		}
	}
	return col.Expr.Cut(40)
}

func (s *run) unknownField(k *model.Kind, col Column) error {
	e := col.Expr.Expr()
	if name := e.Args[1].Name(); e.Args[0].Kind() == point.Current && !s.isDateField(k, name) {
		return faultAt(col.Pos, "%s has no field %s%s", k.Dim.Name, name, load.OneOf(name, k.Names()))
	}
	return nil
}

func (s *run) isDateField(k *model.Kind, name string) bool {
	d := s.c.Lookup(name)
	return d != nil && s.m.IsDateAxis(d) && s.m.HasAxis(k, d)
}

// owners lists the records that store or define a field.
func (s *run) owners(name string) (kinds []*model.Kind) {
	for _, k := range s.m.Kinds() {
		if f := k.Find(name); f != nil && f.Owner == k.Dim && !f.Inherited() {
			kinds = append(kinds, k)
		}
	}
	return kinds
}

func (s *run) bareField(col *column) error {
	kinds := s.owners(col.Name)
	switch len(kinds) {
	case 0:
		return faultAt(col.Pos, "there is no measure, field or records named %s%s", col.Name, advice(col.Name, s.columnNames()))
	case 1:
		f := kinds[0].Find(col.Name)
		return s.summarize(col, kinds[0].Dim, f, s.isct(col.Pos, kinds[0].Dim.Special(point.Current), f.Name))
	}
	return faultAt(col.Pos, "%s and %s both have a field %s; say which, as in %[1]s.%[3]s", kinds[0].Dim.Name, kinds[1].Dim.Name, col.Name)
}

// columnNames lists what a column can be called.
func (s *run) columnNames() []string {
	names := s.c.BoundNames(func(shape *bind.Shape) bool { return !shape.HasRecord() })
	for _, k := range s.m.Kinds() {
		names = append(append(names, k.Dim.Name), k.Names()...)
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// summarize makes a field a column of a pivot: its sum if it is a number, and otherwise a label.
func (s *run) summarize(col *column, records *point.Dim, f *model.Field, field point.Point) error {
	col.field, col.records = field, records
	t := point.Invalid
	if f.Stored != nil {
		t = f.Stored.Dim.Type
	} else if f.Owner != nil {
		sample, err := s.m.Sample(s.m.KindOf(f.Owner), f)
		if err != nil {
			return err
		}
		t = sample.Type()
	}
	// A field that fails everywhere is summed too, so that its failure is told.
	isSummed := t.IsNumber() && t != point.Logical || t == point.UOM || t == point.Invalid
	col.isLabel = !isSummed
	if col.isLabel {
		field = s.c.MakeTag(point.Tag{Name: "Only", Value: field})
	}
	col.expr = s.total(col.Pos, field)
	return nil
}

// evaluate gives a column's cell in the context, which is the zero Point if it fails.
func (s *run) evaluate(col *column, expr point.Point) (point.Point, error) {
	c := s.c
	s.cells++
	if err := c.Step(s.cells); err != nil {
		return point.Point{}, err
	}
	p, ok, err := c.TryEval(expr)
	switch {
	case err != nil:
		return p, err
	case !ok && col.failure == nil && !col.succeeded && !col.isLabel:
		_, col.failure = c.Eval(expr) // once more, for the whole message
		return point.Point{}, nil
	case !ok:
		return point.Point{}, nil
	}
	col.succeeded = true
	if p = p.Content(); p.IsNone() {
		return point.Point{}, nil
	}
	return p, nil
}

// checkColumns fails if a column has failed in every cell.
func (s *run) checkColumns() error {
	for _, col := range s.columns {
		if col.succeeded || col.failure == nil {
			continue
		}
		f := eval.AsFailure(eval.At(col.Pos, col.failure))
		f.Notes = append(f.Notes, "the column "+col.Heading+" fails in every cell, and this is why for the first")
		if records := model.RecordsNamedBy(col.expr); records != nil && len(col.uses) == 0 && s.listed() == nil {
			f.Notes = append(f.Notes, fmt.Sprintf("a cell has many records of %s; to add them up, put the expression in Total(…), or for another operation in Total(Average::…)", records.Name))
		}
		return f
	}
	return nil
}

// An order is an Order whose meaning is known: a column, or else an axis.
type order struct {
	column    *column
	axis      *axis
	ascending bool
}

// resolveOrders finds what Sort means. resolve makes a column that the table does not show.
func (s *run) resolveOrders(resolve func(Column) (*column, error)) error {
	for _, written := range s.Sort {
		o := order{ascending: written.Ascending}
		named := func(name string) bool { return written.Name != "" && strings.EqualFold(name, written.Name) }
		if i := slices.IndexFunc(s.columns, func(col *column) bool { return named(col.Heading) }); i >= 0 {
			o.column = s.columns[i]
		} else if i := slices.IndexFunc(s.by, func(a *axis) bool { return named(a.name) }); i >= 0 {
			o.axis = s.by[i]
		} else {
			var err error
			if o.column, err = resolve(written.Column); err != nil {
				return err
			}
		}
		s.orders = append(s.orders, o)
	}
	return nil
}

// caption says in words what the table is of.
func (s *run) caption() string {
	var columns, axes []string
	hasFigures := slices.ContainsFunc(s.columns, func(col *column) bool { return !col.isLabel })
	for _, col := range s.columns {
		if !col.isLabel || !hasFigures {
			columns = append(columns, col.Heading)
		}
	}
	for _, a := range s.allAxes() {
		axes = append(axes, plainName(a.name))
	}
	if axes == nil {
		return inWords(columns)
	}
	return inWords(columns) + " by " + inWords(axes)
}

var plainNames = map[string]string{"UDate": "Date", "UWeek": "Week", "UMonth": "Month", "UQuarter": "Quarter", "UYear": "Year"}

func inWords(names []string) string {
	last := len(names) - 1
	if last < 1 {
		return strings.Join(names, "")
	}
	return strings.Join(names[:last], ", ") + " and " + names[last]
}
