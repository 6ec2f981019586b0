package load

import (
	"fmt"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/data/source"
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/column"
	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/store/records"
)

// A Table is rows of points that are to become records.
type Table struct {
	Columns []Column
	Origins []records.Origin // of each row, or nil
}

// A Column is a field and its values, which are on its dimension or missing.
type Column struct {
	Name   string
	Dim    *point.Dim
	Values []point.Point
}

// DimFor returns the dimension that Load would give a field of the named records, or else the name under which it would declare one.
func DimFor(c *eval.Ctx, name, fieldName string) (d *point.Dim, dimName string) {
	f := field{Column: &source.Column{Name: fieldName}}
	f.findDim(c, name)
	return f.dim, f.dimName
}

// Store adds the rows to the records of the named dimension.
func (t *Table) Store(c *eval.Ctx, name string, pos point.Pos) error {
	dim, err := recordsNamed(c, name)
	if err != nil {
		return err
	}
	bound, width := boundFields(c, dim)
	var fields []*field
	for _, col := range t.Columns {
		f, known := bound[strings.ToUpper(col.Name)]
		if known && f.dim != col.Dim {
			return fmt.Errorf("the field %s of %s is on the dimension %s, not %s", col.Name, dim.Name, f.dim.Name, col.Dim.Name)
		} else if !known {
			f = field{index: width, dim: col.Dim}
			width++
		}
		f.Column = &source.Column{Name: col.Name}
		fields = append(fields, &f)
	}
	l := &placement{dim, fields, width}
	if err := l.bind(c, pos); err != nil {
		return err
	}
	table := c.Areas.ForLoad(c.ReadSettings.Strict).TableFor(dim)
	first, rows := int(table.Count), len(t.Columns[0].Values)
	err = table.AppendRecords(rows, width, func(columns []*column.Column) {
		for i, f := range fields {
			for _, p := range t.Columns[i].Values {
				columns[f.index].Append(p)
			}
		}
		for _, col := range columns {
			col.Extend(first + rows)
		}
	})
	for row := 0; row < len(t.Origins) && err == nil; row++ {
		file := t.Origins[row]
		file.Line = 0
		err = table.Origins.Add(c.Space, file, first+row, []int64{int64(t.Origins[row].Line)})
	}
	return err
}

func recordsNamed(c *eval.Ctx, name string) (*point.Dim, error) {
	if d := c.Lookup(name); d != nil {
		return d, CheckName(c, name)
	}
	return c.Areas.Declare(name, point.AggRef, point.Attrs{Flags: point.CreateNew})
}

func originOf(data *source.Data, part int) records.Origin {
	file, unit := data.PartOrigin(part)
	return records.Origin{File: file.Name, Sheet: file.Sheet, Unit: unit}
}

// warnOfOtherColumns tells where an append's columns differ from those of the earlier records, whose totals would then miss values.
func (l *placement) warnOfOtherColumns(c *eval.Ctx) {
	earlier := c.Areas.Schema(l.records)
	if len(earlier) == 0 || c.Areas.Records(l.records).Len() == 0 {
		return
	}
	var added, lacking, parts []string
	for _, f := range l.fields {
		if !f.bound {
			added = append(added, f.Name)
		}
	}
	for _, old := range earlier {
		if !slices.ContainsFunc(l.fields, func(f *field) bool { return f.index == old.Index }) {
			lacking = append(lacking, old.Name)
		}
	}
	if added != nil {
		parts = append(parts, "add "+strings.Join(added, ", "))
	}
	if lacking != nil {
		parts = append(parts, "lack "+strings.Join(lacking, ", "))
	}
	if parts != nil {
		c.Warn("the new records of %s %s, so those fields are empty in some records; if a column has only another name, give it the earlier one with Rename",
			l.records.Name, strings.Join(parts, " and "))
	}
}

// warnOfHalfKept tells where an area would keep the fields without their records, or the records without their fields.
func warnOfHalfKept(c *eval.Ctx, name string, newFields bool) {
	fields, rows := c.Areas.ForBindings(), c.Areas.ForLoad(c.ReadSettings.Strict)
	switch {
	case fields.Path != "" && rows.Path == "":
		c.Warn("%s keeps the fields of %s but not its records; for it to keep both, %s, or open an aggregate area for the records",
			fields.Name, name, eval.StrictCure)
	case fields.Path == "" && rows.Path != "" && newFields:
		c.Warn("%s keeps the records of %s but not their fields; open an ordinary area for those too, or %s and use only an ordinary one",
			rows.Name, name, eval.StrictCure)
	}
}
