package load

import (
	"fmt"
	"math"
	"runtime"
	"slices"
	"time"

	"github.com/v4lang/v4lang/internal/data/source"
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lib/calendar"
	"github.com/v4lang/v4lang/internal/lib/chrono"
	"github.com/v4lang/v4lang/internal/module/layout"
	"github.com/v4lang/v4lang/internal/store/column"
	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/store/records"
	"github.com/v4lang/v4lang/internal/sys/parallel"
)

// manyRows is where a column's memory is worth a collection of garbage.
const manyRows = 1 << 20

// CheckName fails if name cannot be that of a dimension of records. Store checks too; this is to
// fail before a long read.
func CheckName(c *eval.Ctx, name string) error {
	if d := c.Lookup(name); d != nil && d.Type != point.AggRef {
		return fmt.Errorf("%s is already a dimension of type %s, so it cannot stand for the records; choose another name after As", d.Name, d.Type)
	}
	return nil
}

// Store judges the data and adds its rows to the records of the named dimension. If it fails, it
// has added nothing. The data is used up. pos is the place of the command, for the bindings.
func Store(c *eval.Ctx, data *source.Data, name string, pos point.Pos) error {
	l, err := declare(c, data, name, pos)
	if err != nil {
		return err
	}
	return l.append(c, data)
}

// A placement is where the columns of some data go.
type placement struct {
	records *point.Dim
	fields  []*field
	width   int
}

func (l *placement) append(c *eval.Ctx, data *source.Data) error {
	table := c.Areas.ForLoad(c.ReadSettings.Strict).TableFor(l.records)
	first := int(table.Count)
	// Many columns of a large file are never used, unless an area is to keep them.
	canWait := table.Rows() == 0 && table.Area.Path == "" && data.Rows() > manyRows/4
	err := table.AppendRecords(data.Rows(), l.width, func(columns []*column.Column) { fill(c, data, l.fields, columns, canWait) })
	if err != nil {
		return err
	}
	return addOrigins(c.Space, &table.Origins, data, first)
}

// addOrigins notes where the data's rows came from. They are the table's from first on.
func addOrigins(s *point.Space, origins *records.Origins, data *source.Data, first int) (err error) {
	var lines []int64
	for part := 0; part < data.Parts() && err == nil; {
		origin := originOf(data, part)
		line, rows, next := data.Run(part)
		if next > part {
			origin.Line = line
			err = origins.AddRun(s, origin, first, rows)
		} else {
			lines = data.PartLines(lines[:0], part)
			rows, next = len(lines), part+1
			err = origins.Add(s, origin, first, lines)
		}
		first += rows
		part = next
	}
	return err
}

// declare judges the data, and makes the dimensions and bindings that its records need.
func declare(c *eval.Ctx, data *source.Data, name string, pos point.Pos) (*placement, error) {
	if err := CheckName(c, name); err != nil {
		return nil, err
	}
	fields, width, err := planFields(c, data, name, c.Lookup(name))
	if err != nil {
		return nil, err
	}
	for _, f := range fields {
		f.leaveInPlace()
	}
	if err := data.Judge(); err != nil {
		return nil, err
	}
	if err := prepare(c, data, fields); err != nil {
		return nil, err
	}
	records, err := recordsNamed(c, name)
	if err != nil {
		return nil, err
	}
	for _, f := range fields {
		if err := f.needDim(c, data); err != nil {
			return nil, err
		}
	}
	l := &placement{records, fields, width}
	return l, l.bind(c, pos)
}

// prepare reads the judged values that could fail to be points of their dimensions, and then gives the data's warnings.
func prepare(c *eval.Ctx, data *source.Data, fields []*field) error {
	for _, f := range fields {
		if f.onEmptyDim() {
			f.WarnIfTyped(fmt.Sprintf("as the dimension %s was made for a column with no values; declare it before it is first loaded, or load the files with one pattern", f.dim.Name))
		}
		if f.dim != nil && !f.isPlain() {
			if err := f.readPoints(c, data); err != nil {
				return err
			}
		}
	}
	for _, warning := range data.Warnings {
		c.Warn("%v", warning)
	}
	return nil
}

// needDim declares the field's dimension, unless it has one.
func (f *field) needDim(c *eval.Ctx, data *source.Data) error {
	if f.dim != nil {
		return nil
	}
	if err := f.makeDim(c); err != nil || f.dim.Type != point.Calendar {
		return err
	}
	return f.readPoints(c, data)
}

// bind adds the new fields to the schema.
func (l *placement) bind(c *eval.Ctx, pos point.Pos) error {
	l.warnOfOtherColumns(c)
	warnOfHalfKept(c, l.records.Name, slices.ContainsFunc(l.fields, func(f *field) bool { return !f.bound }))
	for _, f := range l.fields {
		if f.bound {
			continue
		}
		if err := f.bind(c, l.records, pos); err != nil {
			return err
		}
	}
	return nil
}

// isPlain reports whether the column's values are points of its dimension as they stand.
func (f *field) isPlain() bool {
	switch d := f.dim; {
	case d.Has(point.Acceptor | point.NoCreate | point.Normalize | point.History):
		return false
	case d.Type == point.UDate || d.Type == point.DateTime:
		return f.fitsType()
	default:
		return d.Type.IsName() || f.Type == source.Integer || f.Type == source.Real || f.Type == source.Logical
	}
}

// readPoints makes each cell a point, in the way that a table's column would.
func (f *field) readPoints(c *eval.Ctx, data *source.Data) error {
	f.points = new(column.Column)
	reader := layout.NewField(c, &layout.Column{Name: f.Name, Dim: f.dim})
	var values source.Values
	var memo source.Memo[point.Point]
	for part := range data.Parts() {
		f.Values(part, &values)
		known := memo.For(values.Words)
		for row := range values.Ints {
			p, err := f.point(reader, &values, row, known)
			if err == nil && p.Valid() && !p.Class().Inline && !point.CanStore(p) {
				err = fmt.Errorf("%s cannot be stored in a record", p.Brief())
			}
			if err != nil {
				return f.ErrorAt(part, row, err)
			}
			f.points.Append(p)
		}
		if err := c.Poll(); err != nil {
			return err
		}
	}
	return nil
}

func (f *field) point(reader *layout.Field, values *source.Values, row int, known []point.Point) (p point.Point, err error) {
	switch value := values.Ints[row]; {
	case values.IsMissing(row):
		return p, nil
	case f.Type == source.Real:
		return f.dim.Real(values.Reals[row]), nil
	case f.Type == source.Integer || f.Type == source.Logical:
		return f.dim.Int(value), nil
	case f.Type == source.Date:
		return f.date(value * secondsPerDay)
	case f.Type == source.DateTime:
		return f.date(value)
	case known[value].Valid():
		return known[value], nil
	default:
		known[value], err = f.read(reader, string(values.Words.At(value)))
		return known[value], err
	}
}

func (f *field) read(reader *layout.Field, text string) (point.Point, error) {
	if f.Type == source.Decimal {
		return f.dim.Read(text) // which takes an exponent
	}
	p, err := reader.Read(text)
	if err != nil && f.dim.Type.IsDate() && f.dim.Type != point.UTime && !f.dim.Has(point.Acceptor) {
		// A workbook keeps the month Jan-24 as a day in it.
		if day, notDay := time.Parse(time.DateOnly, text); notDay == nil {
			return f.date(day.Unix())
		}
	}
	return p, err
}

// date returns the point for a time on the clock, in seconds since 1970.
func (f *field) date(seconds int64) (point.Point, error) {
	clock := (seconds%secondsPerDay + secondsPerDay) % secondsPerDay
	civil := chrono.Civil{Day: calendar.UnixEpoch + calendar.Day((seconds-clock)/secondsPerDay), Seconds: float64(clock), Timed: clock != 0}
	v, err := f.dim.DateType().At(civil)
	if err != nil || v.IsNone() {
		return point.Point{}, fmt.Errorf("%s is outside the range of %s, of type %s; declare it as Calendar before it is first loaded",
			civil.Format("yyyy-0m-0d"), f.dim.Name, f.dim.Type)
	}
	return f.dim.Date(v), nil
}

// fill appends the rows to the columns, on every core. The fields that share a dictionary take turns.
// With canWait, a column is only made when it is first used.
func fill(c *eval.Ctx, data *source.Data, fields []*field, columns []*column.Column, canWait bool) {
	if len(columns) == 0 {
		return
	}
	rows := columns[0].Len() + data.Rows()
	var groups [][]*field
	byDict := map[*point.Dict]int{}
	for _, f := range fields {
		if i, shared := byDict[f.dim.Dict]; shared && f.dim.Dict != nil {
			groups[i] = append(groups[i], f)
		} else {
			byDict[f.dim.Dict], groups = len(groups), append(groups, []*field{f})
		}
	}
	var wg parallel.Group
	cores := make(chan struct{}, runtime.GOMAXPROCS(0))
	for _, group := range groups {
		cores <- struct{}{}
		wg.Go(func() {
			defer func() { <-cores }()
			for _, f := range group {
				if f.deferred || canWait && f.points == nil {
					f.readLater(c.Runtime, data.Rows(), columns[f.index])
				} else {
					f.appendTo(data, columns[f.index])
				}
			}
		})
	}
	wg.Wait()
	for _, out := range columns {
		out.Extend(rows)
	}
}

func (f *field) appendTo(data *source.Data, out *column.Column) {
	if f.points != nil {
		for _, chunk := range f.points.Chunks() {
			for row := range chunk.Rows {
				out.Append(chunk.At(row))
			}
		}
		return
	}
	var values source.Values
	var memo source.Memo[int64]
	for part := range data.Parts() {
		f.Values(part, &values)
		f.appendValues(out, &values, &memo, f.dim.Dict.Intern)
		f.Release(part)
	}
	if data.Rows() > manyRows {
		runtime.GC() // so that the next column fills the memory that this one has left
	}
}

func (f *field) appendValues(out *column.Column, values *source.Values, memo *source.Memo[int64], intern func(string) int64) {
	f.toBits(values, memo, intern)
	missing := values.Missing
	if len(missing) == 0 {
		missing = nil
	}
	out.AppendBits(f.dim.Class(point.Single), values.Ints, missing)
}

// toBits turns values.Ints into the bits of the points.
func (f *field) toBits(values *source.Values, memo *source.Memo[int64], intern func(string) int64) {
	bits := values.Ints
	switch f.Type {
	case source.Real:
		for row, x := range values.Reals {
			bits[row] = int64(math.Float64bits(x))
		}
	case source.Date:
		for row := range bits {
			bits[row] -= firstDate - 1
		}
	case source.DateTime:
		for row := range bits {
			bits[row] -= firstTime - 1
		}
	case source.Text:
		codes := memo.For(values.Words) // 0 is the empty name, which no word is
		for row, word := range bits {
			if values.IsMissing(row) {
				continue
			}
			if codes[word] == 0 {
				codes[word] = intern(string(values.Words.At(word)))
			}
			bits[row] = codes[word]
		}
	}
}
