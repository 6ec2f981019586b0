package request

import (
	"cmp"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/guest/focus/parse"
	"github.com/v4lang/v4lang/internal/guest/focus/value"
	"github.com/v4lang/v4lang/internal/report"
)

// An exporter turns the lines of a result into rows of the report model.
type exporter struct {
	*Result
	to    *report.Report
	warn  func(pos parse.Pos, message string)
	masks []string        // for each column
	above []*report.Style // the latest of each column
	err   error

	rules              []*rule
	title, orientation string
	grid               bool
	blank              cell

	titled   bool // the titles have been added, so that a heading is a row
	newPage  bool // the next row starts a page
	finished bool // the rows that are left stand at the foot of the sheet
	details  int
}

// A Sheet says how a result is to stand in a report.
type Sheet struct {
	Name   func(title string) string // returns the sheet's name, given any title that the styles have
	Styles []parse.StyleRule
	Warn   func(pos parse.Pos, message string)
}

// Export adds the result to a report as a sheet. Its cells keep their types, so a workbook can calculate with them.
func (r *Result) Export(to *report.Report, how Sheet) error {
	if !r.Shows() {
		return nil
	}
	e := &exporter{Result: r, to: to, warn: how.Warn, above: make([]*report.Style, len(r.Columns))}
	e.compileStyles(how.Styles)
	if err := to.StartSheet(how.Name(e.title)); err != nil {
		return err
	}
	sheet := to.Sheet()
	sheet.Grid, sheet.Orientation = e.grid, e.orientation
	for _, c := range r.Columns {
		e.masks = append(e.masks, maskOf(c.Format))
		sheet.Columns = append(sheet.Columns, report.Column{ID: joinWords(c.Name, c.Across), Name: c.flatTitle()})
	}
	if r.Graph && r.Rows > 0 {
		if chart, ok := e.chart(); ok {
			sheet.Charts = append(sheet.Charts, chart)
		}
	}
	r.walk(e.line)
	return cmp.Or(r.run.Err, e.err, to.EndSheet())
}

func (e *exporter) add(kind report.RowKind, cells []report.Cell) {
	if e.err == nil && len(cells) > 0 {
		e.err = e.to.Add(&report.Row{Kind: kind, Cells: cells, RowOptions: report.RowOptions{BreakBefore: e.newPage}})
		e.newPage = false
	}
}

// textFormat returns the format of a line's text.
func (e *exporter) textFormat(l line, f report.Format) report.Format {
	if l.center {
		f.Align = report.Center
	}
	return e.styled(f, l, -1)
}

// spanning returns a cell with the text of a line, over so many columns.
func (e *exporter) spanning(l line, span int, face report.Face) report.Cell {
	return report.Cell{Value: textOf(l.text), Span: span, Style: e.to.Style(e.textFormat(l, report.Format{Align: report.Left, Face: face}))}
}

func (e *exporter) line(l line) {
	switch l.kind {
	case gapLine, ruleLine, barLine:
	case pageLine:
		e.newPage = e.titled
	case titlesLine:
		e.titles(l)
	case detailLine:
		e.add(report.Detail, e.cellsOf(l))
		e.details++
		e.finished = e.details == e.Rows
	case subtotalLine:
		e.total(report.Recap, l)
	case totalLine:
		e.total(report.Footer, l)
	default:
		e.text(l)
	}
}

func (e *exporter) text(l line) {
	sheet, kind := e.to.Sheet(), report.Recap
	if !e.titled {
		if sheet.Titles == nil {
			sheet.TitleFormat = e.textFormat(l, report.Format{})
		}
		sheet.Titles = append(sheet.Titles, textOf(l.text).Text)
		return
	}
	if e.finished && (l.kind == footingLine || l.kind == tableFootLine) {
		kind = report.Footer
	}
	e.add(kind, []report.Cell{e.spanning(l, len(e.Columns), 0)})
}

func (e *exporter) titles(l line) {
	if e.titled {
		return
	}
	e.titled = true
	var cells []report.Cell
	for i, c := range e.Columns {
		title := c.flatTitle()
		if e.Graph && e.groupSize == 1 && c.Across != "" {
			title = c.Across
		}
		cells = append(cells, report.Cell{Value: textOf(title), Style: e.to.Style(e.styled(report.Format{}, l, i))})
	}
	e.add(report.Heading, cells)
}

// cellsOf returns the cells for a line of values. Sort values are on every row, so that a reader can filter by them;
// the sums of an earlier verb are not, so that a column adds up.
func (e *exporter) cellsOf(l line) (cells []report.Cell) {
	for i, c := range e.Columns {
		format, own := report.Format{Mask: e.masks[i]}, e.formatOf(l, c)
		if own != c.Format {
			format.Mask = maskOf(own)
		}
		var cell report.Cell
		if l.kind != detailLine {
			format.Face = report.Bold
		}
		if l.kind == detailLine && (c.item == nil || c.depth >= l.changed) || l.kind != detailLine && l.totaled[i] {
			cell.Value = e.value(l.values[i], own)
		}
		cell.Style = e.styleOf(i, e.styled(format, l, i))
		cells = append(cells, cell)
	}
	return cells
}

// styleOf returns the style for a format in a column. It is nearly always that of the cell above.
func (e *exporter) styleOf(column int, f report.Format) *report.Style {
	if above := e.above[column]; above == nil || above.Format != f {
		e.above[column] = e.to.Style(f)
	}
	return e.above[column]
}

func (e *exporter) total(kind report.RowKind, l line) {
	cells := e.cellsOf(l)
	first := slices.Index(append(l.totaled, true), true)
	if first == 0 {
		e.add(kind, []report.Cell{e.spanning(l, len(e.Columns), 0)})
	} else {
		cells = slices.Replace(cells, 0, first, e.spanning(l, first, report.Bold))
	}
	e.add(kind, cells)
}

func textOf(s string) report.Value {
	return report.TextValue(strings.ToValidUTF8(strings.TrimRight(s, " "), "\ufffd"))
}

// value returns a typed value that shows as the format would, but never as asterisks.
func (e *exporter) value(v value.Value, f value.Format) (typed report.Value) {
	if v.IsMissing() && e.run.NoData != nil {
		return textOf(*e.run.NoData)
	}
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
		if f.Has("p") { // a mask's % does not multiply
			v, _ = f.Scaled(v)
		}
		typed = report.RealValue(v.Float())
		if units, ok := v.Decimal().Shift(f.Decimals).Int64(); ok && !v.IsReal() && f.Decimals <= 18 {
			typed = report.FixedValue(units, f.Decimals)
		}
	case shown == "":
	case f.IsFullDate() && !f.ShowsPeriod():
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
	if f.Has("%p") {
		mask += "%"
	}
	if f.Has("MN") {
		mask = f.Currency() + mask
	}
	if f.Has("B") {
		mask += ";(" + mask + ")"
	}
	return mask
}
