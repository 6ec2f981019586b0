package load

import (
	"fmt"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/data/source"
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lib/calendar"
	"github.com/v4lang/v4lang/internal/store/column"
	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/store/records"
)

// field is a column on its way to being a field of the records.
type field struct {
	*source.Column
	index   int    // in the record, from 0
	bound   bool   // an earlier Load, or the program, has made its binding
	dimName string // of the dimension to be made, while dim is nil
	dim     *point.Dim
	// points holds the values if reading them could fail, so that they are known to be good before anything is added.
	points *column.Column
	// deferred says that the values stay in their files until they are first used; see inplace.go.
	deferred bool
}

// boundFields returns the fields that the records have already, by name in upper case, and how
// many places in a record are taken.
func boundFields(c *eval.Ctx, records *point.Dim) (fields map[string]field, width int) {
	fields = map[string]field{}
	if records == nil {
		return fields, 0
	}
	for _, t := range c.Areas.Tables(records) {
		width = max(width, len(t.Fields))
	}
	for _, f := range c.Areas.Schema(records) {
		fields[strings.ToUpper(f.Name)] = field{index: f.Index, bound: true, dim: f.Dim}
		width = max(width, f.Index+1)
	}
	return fields, width
}

// planFields finds each column's place and dimension, and asks for the type of a dimension that exists.
func planFields(c *eval.Ctx, data *source.Data, name string, records *point.Dim) (fields []*field, width int, err error) {
	bound, width := boundFields(c, records)
	taken := map[string]string{} // the dimensions to be made, and their fields
	for _, col := range data.Columns {
		f, known := bound[strings.ToUpper(col.Name)]
		f.Column = col
		if !known {
			f.index, width = width, width+1
			f.findDim(c, name)
		}
		if i := slices.IndexFunc(fields, func(other *field) bool { return other.index == f.index }); known && i >= 0 {
			return nil, 0, fmt.Errorf("the columns %s and %s are the same field of %s", fields[i].Name, f.Name, name)
		}
		key := strings.ToUpper(f.dimName)
		if f.dim != nil {
			f.want(data.Dates != "")
		} else if other, clash := taken[key]; clash {
			return nil, 0, fmt.Errorf("the fields %s and %s would both be on the dimension %s; declare it first, or choose another name than %s",
				other, f.Name, f.dimName, name)
		} else {
			taken[key] = f.Name
		}
		fields = append(fields, &f)
	}
	return fields, width, nil
}

// findDim passes over a dimension of records too: a column Customer holds names or ids, and to
// read 17 as the 17th record loaded As Customer would join the wrong rows.
func (f *field) findDim(c *eval.Ctx, records string) {
	f.dimName, f.dim = f.Name, c.Lookup(f.Name)
	for strings.EqualFold(f.dimName, records) || f.dim != nil && (f.dim.Builtin || f.dim.Type == point.AggRef) {
		f.dimName = records + f.dimName
		f.dim = c.Lookup(f.dimName)
	}
}

// want asks for the column in the form that suits its dimension. The option Dates outranks the dimension's order.
func (f *field) want(orderGiven bool) {
	d := f.dim
	f.Why = fmt.Sprintf(", as the dimension %s, of type %s, needs; mend it, or declare %[1]s with another type before it is first loaded", d.Name, d.Type)
	if len(d.YMDOrder) == 1 {
		f.Dates = d.YMDOrder[0]
	} else if d.Has(point.MMDDYY) {
		f.Dates = string(calendar.MDY)
	}
	if d.Has(point.History) {
		f.Latest = d.Space.Locale.Clock()
	}
	ownOrder := d.Type.IsDate() && len(d.YMDOrder) > 0 && !orderGiven && !source.IsDateOrder(f.Dates)
	switch t := d.Type; {
	case d.Has(point.Acceptor) || t.IsText() || t.IsName():
		f.Want = source.Text
	case d.Has(point.Hexadecimal) || d.DateType().System != calendar.Gregorian || ownOrder:
		f.Want = source.Spelled
	case t.IsInteger() || t == point.Delta:
		f.Want = source.Integer
	case t == point.Real:
		f.Want = source.Real
	case t == point.Fixed:
		f.Want = source.Decimal
	case t == point.Logical:
		f.Want = source.Logical
	case t == point.UDate:
		f.Want = source.Date
	case t == point.DateTime || t == point.Calendar:
		f.Want = source.DateTime
	default:
		f.Want = source.Spelled
	}
}

// onEmptyDim reports whether the field's dimension is for text only because an earlier Load had no cell to judge it by.
func (f *field) onEmptyDim() bool {
	return f.dim != nil && f.dim.Has(point.Loaded) && f.dim.Type == point.Dictionary && f.dim.Dict.Len() == 1
}

const secondsPerDay = 24 * 60 * 60

// The first values of UDate and DateTime, in the units of source.Date and source.DateTime. The
// number before each is its type's none.
const (
	firstDate = int64(calendar.UDateZero-calendar.UnixEpoch) + 1
	firstTime = int64(calendar.UDTEpoch-calendar.UnixEpoch)*secondsPerDay + 1
)

// fitsType reports whether a column of dates or times is late enough for UDate or DateTime.
func (f *field) fitsType() bool {
	least, ok := f.Least()
	return !ok || f.Type == source.Date && least >= firstDate || f.Type == source.DateTime && least >= firstTime
}

// makeDim declares the field's dimension. Dates too early for their usual type are on a Calendar,
// whose zone is fixed so that a time stays as the file has it.
func (f *field) makeDim(c *eval.Ctx) (err error) {
	t := map[source.Type]point.Type{source.Text: point.Dictionary, source.Integer: point.Integer, source.Real: point.Real,
		source.Date: point.UDate, source.DateTime: point.DateTime, source.Logical: point.Logical}[f.Type]
	flags := point.Multiple | point.Range | point.Loaded
	switch {
	case t == point.Dictionary:
		flags |= point.CaseSensitive
	case t.IsDate() && !f.fitsType():
		t, flags = point.Calendar, flags|point.HasTimeZone
	}
	f.dim, err = c.Areas.Declare(f.dimName, t, point.Attrs{Flags: flags})
	return err
}

// bind adds the field to the schema, by the binding that reads it.
func (f *field) bind(c *eval.Ctx, dim *point.Dim, pos point.Pos) error {
	c.Areas.HasLoaded = true
	value := records.Field{Records: dim, Name: f.Name, Dim: f.dim, Index: f.index}.Reader(pos)
	options := eval.BindOptions{Pos: pos, Warn: true, Strict: c.ReadSettings.Strict}
	return c.BindPoints([]point.Point{c.NId.Named(f.Name), dim.Special(point.All)}, value, options)
}
