package output

// A loop that only writes rows of plain values to a CSV or Tab report has them evaluated and formatted on all cores.

import (
	"slices"
	"strconv"

	"github.com/v4lang/v4lang/internal/engine/accum"
	"github.com/v4lang/v4lang/internal/engine/sweep"
	"github.com/v4lang/v4lang/internal/engine/vector"
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/module/stream"
	"github.com/v4lang/v4lang/internal/report"
	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/sys/parallel"
)

// RowTerms returns the arguments of an action if it is a call of Rpt whose arguments are all computed, and otherwise nil.
func RowTerms(c *eval.Ctx, action point.Point) []point.Point {
	if !action.IsOp(point.OpCall) {
		return nil
	}
	call := action.Expr()
	m := c.Modules.Called(call)
	if m == nil || m.Module != rptModule || call.Fallback.Valid() || call.Trace || slices.ContainsFunc(call.Args, isWritten) {
		return nil
	}
	return call.Args
}

// isWritten reports whether the program has written an argument out, or the start of its text, which may hold marks.
func isWritten(arg point.Point) bool {
	if e := arg.Expr(); e != nil {
		return e.Module == "Str" && len(e.Args) > 0 && e.Args[0].IsText()
	}
	return arg.Kind() != point.Current
}

// WriteRows does what calling Rpt with the loop's terms would do for each of its rows, after such a call has succeeded.
// If ok is false, it has written nothing.
func WriteRows(c *eval.Ctx, loop sweep.Loop) (rows int, ok bool, err error) {
	r := point.State[openReports](c.Space).find("")
	if r == nil || !r.takesBareRows(c, len(loop.Terms)) {
		return 0, false, nil
	}
	stretches, ok := sweep.Collect(c, loop)
	w := &rowWriter{call: rptCall{openReport: r, c: c}, pool: loop.Pool, separator: ',', fields: map[accum.Cell]string{}}
	if r.Type == report.Tab {
		w.separator = '\t'
	}
	stretches = slices.DeleteFunc(stretches, func(columns *[]accum.Values) bool { return *columns == nil })
	for _, columns := range stretches {
		ok = ok && w.prepare(*columns)
		rows += (*columns)[0].Len()
	}
	if !ok {
		return 0, false, nil
	}
	texts := make([][]byte, len(stretches))
	var formatting parallel.Group
	for i, columns := range stretches {
		formatting.Go(func() { texts[i] = w.lines(*columns) })
	}
	formatting.Wait()
	for _, text := range texts {
		if err := r.AddLines(text); err != nil {
			return 0, false, err
		}
	}
	r.details += int64(rows)
	return rows, true, nil
}

// takesBareRows reports whether a row of so many values is just those values, with separators.
func (r *openReport) takesBareRows(c *eval.Ctx, width int) bool {
	formats := newFormatter(c)
	isDisabled := func(col column) bool { return col.disabled }
	switch {
	case r.Type != report.CSV && r.Type != report.Tab, !r.Started():
	case len(r.layout.columns) != width, slices.ContainsFunc(r.layout.columns, isDisabled):
	case !formats.idle(), len(c.Labels) > 0, totalsOf(c).enum != nil, stream.Of(c).HasQuota:
	default:
		return true
	}
	return false
}

type rowWriter struct {
	call      rptCall
	pool      *vector.Pool
	separator byte
	fields    map[accum.Cell]string // of the values that only the evaluator's goroutine can format
}

// prepare formats the distinct values that are neither bare numbers nor names. It reports false if some are no plain cells.
func (w *rowWriter) prepare(columns []accum.Values) bool {
	for _, values := range columns {
		for _, tag := range values.Kinds(nil) {
			class := w.pool.Class(tag)
			if !isPlainCell(class) {
				return false
			}
			for row := 0; !class.PrintsBare() && row < values.Len(); row++ {
				w.prepareCell(values.At(row), tag)
			}
		}
	}
	return true
}

func (w *rowWriter) prepareCell(cell accum.Cell, tag uint32) {
	if _, known := w.fields[cell]; known || cell.Tag != tag {
		return
	}
	e := entry{value: w.pool.Point(cell)}
	if e.value.IsText() {
		e.marks.text = display(w.call.c, e.value)
	}
	w.call.makeCell(&e, new(look))
	w.fields[cell] = w.call.Field(&e.cell)
}

func isPlainCell(class *point.Class) bool {
	d := class.Dim
	isValue := vector.IsNumber(class) || class.Rep == point.RepName || class.Rep == point.RepText
	return isValue && class.Kind == point.Single && d != d.Space.UV4 && !d.Has(point.Displayer)
}

// lines formats some rows. It is safe for concurrent use.
func (w *rowWriter) lines(columns []accum.Values) []byte {
	const sample = 256
	var text []byte
	rows := columns[0].Len()
	for row := range rows {
		if row == sample {
			text = slices.Grow(text, len(text)*9/8*(rows/sample))
		}
		for i := range columns {
			text = append(w.appendField(text, columns[i].At(row)), w.separator)
		}
		text[len(text)-1] = '\n'
	}
	return text
}

func (w *rowWriter) appendField(text []byte, cell accum.Cell) []byte {
	switch class := w.pool.Class(cell.Tag); {
	case !class.PrintsBare():
		return append(text, w.fields[cell]...)
	case class.Rep == point.RepName:
		return w.call.AppendText(text, class.Dim.Dict.View(cell.Bits))
	case class.Rep == point.RepReal:
		return point.AppendReal(text, class.Point(cell.Bits).Real())
	}
	return strconv.AppendInt(text, cell.Bits, 10)
}
