package command

import (
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lang/syntax"
	"github.com/v4lang/v4lang/internal/module/layout"
	"github.com/v4lang/v4lang/internal/store/point"
)

// column gives what name* stands for while a file is being read, or the zero Point.
func (in *Interp) column(name string) (point.Point, error) {
	row, i := layout.Present(in.Ctx).Column(name)
	if row == nil {
		return point.Point{}, nil
	}
	return row.Value(i)
}

// readRowValues returns the points that #Name# stands for in an aggregate.
func (in *Interp) readRowValues(p *syntax.Parser, name string, group int) []point.Point {
	row, err := layout.Present(in.Ctx).Of(name)
	var values []point.Point
	if err == nil {
		values, err = row.ValuesOf(row.Table.Stored(group))
	}
	p.ErrorAt(p.Pos(), err)
	return values
}

// includeData reads a file through a table, or as XML.
func (in *Interp) includeData(name string, r io.Reader, inc *include) error {
	input := layout.Input{Name: name, Reader: r, Continued: inc.continued, Filter: inc.filter}
	if f, ok := r.(*os.File); ok {
		if info, err := f.Stat(); err == nil {
			input.Size = info.Size()
		}
	}
	if inc.xml {
		return layout.ReadXML(in.Ctx, input, func(macro string) error {
			m, err := in.Macro(macro)
			if err != nil {
				return err
			}
			return in.forRow(func() error { return m.call().Run(in) })
		})
	}
	t, err := layout.Find(in.Ctx, inc.table)
	if err != nil {
		return err
	}
	t = t.Clone()
	for _, override := range inc.overrides {
		override(t)
	}
	if plan, ok := in.storePlan(t); ok && layout.CanStore(in.Ctx, t, input, plan.Plan) {
		in.Trace("optimize", "the rows of the table %s go straight into records", t.Name)
		return plan.run(in, t, input)
	}
	in.Trace("optimize", "the table %s calls its macro for each row", t.Name)
	macros := map[*layout.Table]*rowMacro{}
	return layout.Read(in.Ctx, t, input, func(row *layout.Row, bad error) error {
		if bad == nil && row.Table.Macro == "" {
			bad = fmt.Errorf("%s, line %d: the table %s has no macro to call, so the row is left out; give it one with Macro", row.File, row.Line, row.Table.Name)
		}
		if bad != nil {
			in.Report(bad)
			return nil
		}
		m := macros[row.Table]
		if m == nil {
			m = new(rowMacro)
			macros[row.Table] = m
		}
		return in.forRow(func() error { return m.run(in, row) })
	})
}

// forRow runs a row's macro, and follows any error that it reports with the place of the row.
func (in *Interp) forRow(run func() error) error {
	before := in.Errors
	err := run()
	row := layout.Present(in.Ctx)
	if in.Errors > before && !errors.Is(err, eval.ErrInterrupted) {
		fmt.Fprintf(in.Streams.Writer(eval.Error), "  while reading %s, line %d\n", row.File, row.Line)
	}
	return err
}

// storing is a row macro whose whole effect is known.
type storing struct {
	layout.Plan
	macro      *Macro
	setContext bool
}

// storePlan recognises a macro that makes one new point and stores under it only columns and
// constants: Context Add D:{new} and then Aggregate< D* … >, or Aggregate< D:{new} … > alone.
// D+ does as well as D:{new}.
func (in *Interp) storePlan(t *layout.Table) (plan storing, ok bool) {
	m, err := in.Macro(t.Macro)
	if t.Macro == "" || err != nil || in.Watched() || in.Tracing("macro") || in.Tracing("addcontext") || in.Tracing("point") {
		return plan, false
	}
	// Nothing runs between the rows, so parameters cannot change.
	c := in.compile(m, t, "Context", "C", "Aggregate")
	if c == nil || len(c.steps) == 0 || len(c.steps) > 2 {
		return plan, false
	}
	record, isRecord := c.steps[len(c.steps)-1].statement.(*aggregate)
	if !isRecord || record.out != nil {
		return plan, false
	}
	key := record.points[0]
	if len(c.steps) == 2 {
		add, isAdd := c.steps[0].statement.(*contextAdd)
		plan.setContext = true
		if !isAdd || key.Kind() != point.Current || c.origin(add.point).Dim() != key.Dim() || in.Held(key.Dim()) {
			return plan, false
		}
		key = add.point
	}
	if key = c.origin(key); key.Kind() != point.New || plan.setContext && !in.CanSetGlobal(key.Dim()) {
		return plan, false
	}
	plan.macro, plan.Key = m, key.Dim()
	for _, p := range record.points[1:] {
		field := layout.PlanField{Constant: p}
		if s := c.slotOf(p); s != nil && !s.newPoint.Valid() {
			field = layout.PlanField{Column: t.Columns[s.column]}
		} else if point.Contains(p, point.Point.IsLive) {
			return plan, false
		}
		plan.Fields = append(plan.Fields, field)
	}
	return plan, true
}

func (s storing) run(in *Interp, t *layout.Table, input layout.Input) error {
	records, last, err := layout.Store(in.Ctx, t, input, s.Plan)
	s.macro.Uses += records
	if records > 0 && s.setContext {
		err = errors.Join(err, in.SetGlobal(last))
	}
	return err
}
