package request

import (
	"cmp"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/guest/focus/value"
	"github.com/v4lang/v4lang/internal/report"
)

// An exporter turns the lines of a result into rows of the report model.
type exporter struct {
	*Result
	to           *report.Report
	plain, heavy []*report.Style // for each column, in rows and in totals
	err          error
}

// Export adds the result to a report as a sheet with a name. Its cells keep their types, so a workbook can calculate with them.
func (r *Result) Export(to *report.Report, name string) error {
	if r.Rows == 0 || len(r.Columns) == 0 {
		return nil
	}
	if err := to.StartSheet(name); err != nil {
		return err
	}
	e := &exporter{Result: r, to: to}
	sheet, titles := to.Sheet(), &report.Row{Kind: report.Heading}
	for _, l := range r.blockLines(r.heading, false) {
		sheet.Titles = append(sheet.Titles, textOf(l.text).Text)
	}
	for _, c := range r.Columns {
		format := report.Format{Mask: maskOf(c.Format)}
		e.plain = append(e.plain, to.Style(format))
		format.Face = report.Bold
		e.heavy = append(e.heavy, to.Style(format))
		sheet.Columns = append(sheet.Columns, report.Column{ID: joinWords(c.Name, c.Across), Name: c.flatTitle()})
		titles.Cells = append(titles.Cells, report.Cell{Value: textOf(c.flatTitle())})
	}
	e.err = to.Add(titles)
	r.walk(e.line)
	for _, l := range r.blockLines(r.footing, true) {
		e.add(&report.Row{Kind: report.Footer, Cells: e.spanning(l.text)})
	}
	return cmp.Or(r.run.Err, e.err, to.EndSheet())
}

func (e *exporter) add(row *report.Row) {
	if e.err == nil {
		e.err = e.to.Add(row)
	}
}

func (e *exporter) spanning(text string) []report.Cell {
	return []report.Cell{{Value: textOf(text), Span: len(e.Columns), Style: e.to.Style(report.Format{Align: report.Left})}}
}

func (e *exporter) line(l line) {
	row, styles := &report.Row{Kind: report.Recap}, e.heavy
	switch l.kind {
	case gapLine:
		return
	case textLine:
		row.Cells = e.spanning(l.text)
		e.add(row)
		return
	case detailLine:
		row.Kind, styles = report.Detail, e.plain
	case totalLine:
		row.Kind = report.Footer
	}
	for i, c := range e.Columns {
		cell := report.Cell{Style: styles[i]}
		if l.kind == detailLine || e.totaled[i] {
			cell.Value = e.value(l.values[i], c.Format)
		}
		row.Cells = append(row.Cells, cell)
	}
	if l.kind != detailLine && e.totaled[0] {
		e.add(&report.Row{Kind: row.Kind, Cells: e.spanning(l.text)})
	} else if l.kind != detailLine {
		first := slices.Index(append(slices.Clone(e.totaled), true), true)
		row.Cells = slices.Replace(row.Cells, 0, first, report.Cell{Value: textOf(l.text), Span: first, Style: e.to.Style(report.Format{Face: report.Bold, Align: report.Left})})
	}
	e.add(row)
}

func textOf(s string) report.Value {
	return report.TextValue(strings.ToValidUTF8(strings.TrimRight(s, " "), "\ufffd"))
}

// value returns a typed value that shows as the format would, but never as asterisks.
func (e *exporter) value(v value.Value, f value.Format) (typed report.Value) {
	if v.IsMissing() {
		return typed
	}
	if f.IsText() && !f.IsLegacy() {
		return textOf(v.Trimmed())
	}
	shown := e.trimmed(v, f)
	if strings.HasPrefix(shown, "*") {
		shown = e.run.Plain(v, f)
	}
	switch moment := value.Moment(v.Int()); {
	case f.Summable():
		typed = report.RealValue(v.Float())
		if units, ok := v.Decimal().Shift(f.Decimals).Int64(); ok && !v.IsReal() && f.Decimals <= 18 {
			typed = report.FixedValue(units, f.Decimals)
		}
	case shown == "":
	case f.IsFullDate():
		date, _ := e.run.Civil(v, f)
		day, _ := date.Start()
		typed = report.DateValue(day)
	case f.Kind == value.DateTime && f.ShowsTime():
		typed = report.DateTimeValue(moment.Day(), float64(moment%value.Day)/float64(value.Second))
	case f.Kind == value.DateTime:
		typed = report.DateValue(moment.Day())
	default:
		return textOf(shown)
	}
	typed.Text = shown
	return typed
}

// maskOf returns the mask for a workbook's cells: for numbers, the nearest to their format.
func maskOf(f value.Format) string {
	switch {
	case f.Kind == value.DateTime && f.ShowsTime():
		return "yyyy-0m-0d 0h:0n:0s"
	case f.Kind == value.DateTime || f.IsFullDate():
		return "yyyy-0m-0d"
	case !f.Summable():
		return ""
	}
	mask := "0"
	switch {
	case f.Commas():
		mask = "#,##0"
	case f.Has("L"):
		mask = strings.Repeat("0", max(1, f.Width-f.Decimals-min(1, f.Decimals)))
	}
	if f.Decimals > 0 {
		mask += "." + strings.Repeat("0", f.Decimals)
	}
	if f.Has("%") {
		mask += "%"
	}
	if f.Has("MN") {
		mask = "$" + mask
	}
	if f.Has("B") {
		mask += ";(" + mask + ")"
	}
	return mask
}
