package show

import (
	"fmt"
	"slices"

	"github.com/v4lang/v4lang/internal/data/source"
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/model"
	"github.com/v4lang/v4lang/internal/module/load"
	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/store/records"
)

// store makes the rows the records of a new dimension.
func (t *Table) store(c *eval.Ctx, name string, pos point.Pos) error {
	if err := load.CheckName(c, name); err != nil {
		return err
	}
	if d := c.Lookup(name); d != nil && c.Areas.Records(d).Len() > 0 {
		return fmt.Errorf("%s has records already, and these rows would be counted beside them; choose another name after As", d.Name)
	}
	if slices.ContainsFunc(t.Rows, func(row Row) bool { return row.Indents != nil }) {
		c.WarnOnce(pos, "a row of a hierarchy includes those below it, so a sum over %s counts some figures more than once; for each point's own figure, go By the records that have the hierarchy", name)
	}
	table := new(load.Table)
	for i, heading := range t.Headings() {
		col := load.Column{Name: source.FieldName(heading), Values: make([]point.Point, len(t.Rows))}
		if slices.ContainsFunc(table.Columns, func(other load.Column) bool { return source.SameName(other.Name, col.Name) }) {
			return fmt.Errorf("two columns would both be the field %s; give one another name, as in Other=…", col.Name)
		}
		for r := range t.Rows {
			col.Values[r] = t.At(&t.Rows[r], i)
		}
		if i < len(t.Axes) && t.Axes[i].Type != point.AggRef {
			col.Dim = t.Axes[i]
		}
		if err := place(c, name, &col); err != nil {
			return err
		}
		table.Columns = append(table.Columns, col)
	}
	for r := range t.Rows {
		table.Origins = append(table.Origins, records.Origin{File: fmt.Sprintf("the Show at %s:%d", pos.Line.File, pos.Line.Number), Unit: "row", Line: r + 1})
	}
	return table.Store(c, name, pos)
}

// place gives a column the dimension of its name, which it declares if need be, and puts its values on that.
func place(c *eval.Ctx, recordsName string, col *load.Column) (err error) {
	dimName := col.Name
	if d := c.Lookup(col.Name); col.Dim == nil && d != nil && model.Of(c).IsDateAxis(d) {
		col.Dim = d
	}
	if col.Dim == nil {
		col.Dim, dimName = load.DimFor(c, recordsName, col.Name)
	}
	// An average of a column of whole numbers may be named after it.
	if col.Dim != nil && convert(col.Dim, slices.Clone(col.Values)) != nil {
		col.Dim, dimName = load.DimFor(c, recordsName, recordsName+col.Name)
	}
	if col.Dim == nil {
		t, attrs := typeFor(col.Values)
		if col.Dim, err = c.Areas.Declare(dimName, t, attrs); err != nil {
			return err
		}
	}
	return convert(col.Dim, col.Values)
}

func convert(d *point.Dim, values []point.Point) (err error) {
	for i, p := range values {
		if !p.Valid() {
			continue
		}
		if !p.IsSingle() && !d.Type.IsName() {
			return fmt.Errorf("%s is no single value, so it cannot be stored in a record", p.Brief())
		}
		if values[i], err = model.OnAxis(d, p); err != nil {
			return err
		}
	}
	return nil
}

// typeFor returns the type and attributes of a dimension that holds all the values.
func typeFor(values []point.Point) (point.Type, point.Attrs) {
	attrs := point.Attrs{Flags: point.Multiple | point.Range | point.Loaded}
	t := point.Invalid
	for _, p := range values {
		own := p.Type()
		switch {
		case !p.Valid():
			continue
		case !p.IsSingle() || !own.IsNumber() && !own.IsDate():
			own = point.Dictionary
		case own == point.Fixed:
			attrs.Decimals = max(attrs.Decimals, p.Dim().Decimals)
		case own.IsNumber() && own != point.Logical && own != point.Real:
			own = point.Integer
		}
		switch {
		case t == point.Invalid || t == own || t == point.Integer && own.IsNumber():
			t = own
		case t.IsNumber() && own == point.Integer:
		case t.IsNumber() && own.IsNumber():
			t = point.Real
		default:
			t = point.Dictionary
		}
	}
	if t == point.Fixed {
		attrs.Flags |= point.HasDecimals
		return t, attrs
	}
	attrs.Decimals = 0
	if t == point.Invalid || t == point.Dictionary {
		attrs.Flags |= point.CaseSensitive
		return point.Dictionary, attrs
	}
	return t, attrs
}
