package layout

import (
	"fmt"
	"strings"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
)

// Row is the values of a table's columns for one line or XML element.
type Row struct {
	Table *Table
	// Values has a point for each column: the zero Point if it has none, and perhaps an expression.
	Values []point.Point
	File   string
	Line   int
	// Outer is the row that was present before this one: that of an enclosing element or Include.
	Outer *Row
}

// Present returns the row whose macro is running, or nil.
func Present(c *eval.Ctx) *Row { return stateOf(c).present }

// Within runs f with the row as the present one.
func (r *Row) Within(c *eval.Ctx, f func() error) error {
	s := stateOf(c)
	before := s.present
	s.present = r
	defer func() { s.present = before }()
	return f()
}

// Column finds the column that name* stands for, in this row or an outer one. The row may be nil.
func (r *Row) Column(name string) (row *Row, index int) {
	for ; r != nil; r = r.Outer {
		if i := r.Table.index(name); i >= 0 && !r.Table.Columns[i].Dropped() {
			return r, i
		}
	}
	return nil, -1
}

// Value returns what stands for a column in source.
func (r *Row) Value(index int) (point.Point, error) {
	if p := r.Values[index]; p.Valid() {
		return p, nil
	}
	return point.Point{}, fmt.Errorf("the column %s has no value in %s, line %d; give it a Default", r.Table.Columns[index].Name, r.File, r.Line)
}

// Of returns this row or the nearest outer one that is of the named table. The row may be nil.
func (r *Row) Of(name string) (*Row, error) {
	for ; r != nil; r = r.Outer {
		if strings.EqualFold(r.Table.Name, name) {
			return r, nil
		}
	}
	return nil, fmt.Errorf("no row of the table %s is being read; its columns have values only in its row macro", name)
}

// ValuesOf returns what stands for some of the row's columns, which are in their table's order.
func (r *Row) ValuesOf(columns []*Column) ([]point.Point, error) {
	values := make([]point.Point, 0, len(columns))
	for i, col := range r.Table.Columns {
		if len(values) == len(columns) || col != columns[len(values)] {
			continue
		}
		p, err := r.Value(i)
		if err != nil {
			return nil, err
		}
		values = append(values, p)
	}
	return values, nil
}

// evaluated is ValuesOf, with the expressions among them evaluated.
func (r *Row) evaluated(c *eval.Ctx, columns []*Column) ([]point.Point, error) {
	values, err := r.ValuesOf(columns)
	for i := 0; i < len(values) && err == nil; i++ {
		values[i], err = c.Eval(values[i])
	}
	return values, err
}

// PresentValues returns the values that Table::name stands for in AggPut.
func PresentValues(c *eval.Ctx, name string) ([]point.Point, error) {
	row, err := Present(c).Of(name)
	if err != nil {
		return nil, err
	}
	return row.evaluated(c, row.Table.Stored(0))
}

// compute gives the Point and Expression columns their values, once the others have theirs. It
// returns the index of the one that fails.
func (r *Row) compute(c *eval.Ctx) (failed int, err error) {
	for i, col := range r.Table.Columns {
		switch {
		case col.Dropped():
		case col.Expression.Valid():
			r.Values[i], err = col.own(col.Expression.Unquote())
		case col.Point.Valid():
			r.Values[i], err = r.pointOf(c, col)
		}
		if err != nil {
			return i, err
		}
	}
	return -1, nil
}

func (r *Row) pointOf(c *eval.Ctx, col *Column) (point.Point, error) {
	p := col.Point.Unquote()
	var cause error
	_, _, err := c.Try(func() (point.Point, error) {
		cause = r.Within(c, func() (err error) {
			if p.IsText() {
				if p, err = c.ParsePoint(p.Text()); err != nil {
					return err
				}
			}
			p, err = c.Eval(p)
			return err
		})
		return p, cause
	})
	switch {
	case cause == nil:
		return col.own(p)
	case err == nil && col.Error.Valid():
		return col.own(col.Error)
	}
	return p, cause
}
