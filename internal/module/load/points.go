package load

import (
	"github.com/v4lang/v4lang/internal/data/source"
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/column"
	"github.com/v4lang/v4lang/internal/store/point"
)

// Points judges the data, and reads some of its columns as Load would, but stores nothing.
// Each is read on its dimension in dims, or if that is nil on the built-in one of its type.
func Points(c *eval.Ctx, data *source.Data, dims map[*source.Column]*point.Dim) (map[*source.Column]*column.Column, error) {
	var fields []*field
	for _, col := range data.Columns {
		d, wanted := dims[col]
		if !wanted {
			col.Want = source.Text
			continue
		}
		f := &field{Column: col, dim: d}
		why := col.Why
		if d != nil {
			f.want(data.Dates != "")
			col.Why = why
		}
		fields = append(fields, f)
	}
	if err := data.Judge(); err != nil {
		return nil, err
	}
	plain := map[source.Type]*point.Dim{source.Text: c.Alpha, source.Integer: c.Int, source.Real: c.Num,
		source.Date: c.UDate, source.DateTime: c.UDT, source.Logical: c.Logical}
	points := map[*source.Column]*column.Column{}
	for _, f := range fields {
		if f.dim == nil {
			f.dim = plain[f.Type]
		}
		if err := f.readPoints(c, data); err != nil {
			return nil, err
		}
		points[f.Column] = f.points
	}
	for _, warning := range data.Warnings {
		c.Warn("%v", warning)
	}
	return points, nil
}
