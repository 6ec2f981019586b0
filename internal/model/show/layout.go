package show

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/module/output"
	"github.com/v4lang/v4lang/internal/report"
	"github.com/v4lang/v4lang/internal/store/point"
)

// A sheet is a Table as the rows of a report.
type sheet struct {
	name   string
	titles []string
	notes  []string
	charts []report.Chart
	keys   int // the number of columns that name the rows
	rows   []report.Row
	styles map[report.Format]*report.Style // which belong to no report yet
}

func (s *sheet) style(f report.Format) *report.Style {
	if s.styles[f] == nil {
		s.styles[f] = report.NewStyle(f)
	}
	return s.styles[f]
}

func (s *sheet) text(text string, align report.Align) report.Cell {
	return report.Cell{Value: report.TextValue(text), Style: s.style(report.Format{Align: align})}
}

// A layout turns a Table into a sheet.
type layout struct {
	*sheet
	*Table
	kind   report.Type
	styler *output.Styler
	masks  []string // for the numbers of each of the request's columns
	aligns []report.Align
	// reals has the dimension of a column's real numbers. Its plain integers, such as the sum of no records, take their format.
	reals map[int]*point.Dim
}

func (d *Destination) layOut(t *Table, kind report.Type) (*sheet, error) {
	l := &layout{Table: t, kind: kind, styler: output.NewStyler(d.c), reals: map[int]*point.Dim{}}
	l.sheet = &sheet{name: cmp.Or(d.title, t.Caption), keys: len(t.Names), notes: t.Notes, styles: map[report.Format]*report.Style{}}
	if d.title != "" || kind != report.Text {
		l.titles = []string{l.name}
		if t.Where != "" {
			l.titles = append(l.titles, "Where "+t.Where)
		}
	}
	l.judgeColumns()
	l.addHeadings()
	for i := range t.Rows {
		if err := cmp.Or(l.addRow(i), d.c.Step(i)); err != nil {
			return nil, err
		}
	}
	if chart, ok := report.ParseChartKind(d.Chart); ok && kind != report.Text {
		l.addChart(chart)
	}
	return l.sheet, nil
}

// judgeColumns gives each column its mask, by whether all its numbers are whole, and its alignment.
func (l *layout) judgeColumns() {
	for j, h := range l.Columns {
		for h.Column >= len(l.masks) {
			l.masks, l.aligns = append(l.masks, "#,##0"), append(l.aligns, report.Right)
		}
		for _, row := range l.Rows {
			p := row.Cells[j]
			if n, ok := p.Number(); ok && p.Type().IsNumber() && !isWhole(n.Float(), h.IsExact) {
				l.masks[h.Column] = max(l.masks[h.Column], fractionMask(p, h.IsExact))
			}
			if p.Valid() && !isFigure(p) && row.Kind != Total {
				l.aligns[h.Column] = report.Left
			} else if p.Is(point.Real) && l.reals[h.Column] == nil {
				l.reals[h.Column] = p.Dim()
			}
		}
	}
}

// isWhole overlooks what binary arithmetic leaves in a sum of reals, unless the number must be exact.
func isWhole(x float64, exact bool) bool {
	const noise = 1e-7
	return x == math.Round(x) || !exact && math.Abs(x-math.Round(x)) < noise
}

// fractionMask has two decimals, or if exact all that the number has.
func fractionMask(p point.Point, exact bool) string {
	places := 2
	_, fraction, _ := strings.Cut(KeyText(p), ".")
	if exact {
		places = max(places, len(fraction))
	}
	return "#,##0." + strings.Repeat("0", places)
}

func isFigure(p point.Point) bool { return p.Type().IsNumber() && !p.Is(point.Logical) || p.HasUnit() }

func (l *layout) addHeadings() {
	var upper, lower []report.Cell
	for _, name := range l.Names {
		upper = append(upper, report.Cell{})
		lower = append(lower, l.text(plainName(name), report.Left))
	}
	across := slices.ContainsFunc(l.Columns, func(h Heading) bool { return h.Across != "" })
	for _, h := range l.Columns {
		if !across || len(l.masks) > 1 {
			lower = append(lower, l.text(h.Name, l.aligns[h.Column]))
		} else {
			lower = append(lower, l.text(h.Across, l.aligns[0]))
		}
		if h.Column == 0 {
			cell := l.text(h.Across, report.Center)
			cell.Span = len(l.masks)
			upper = append(upper, cell)
		}
	}
	if across && len(l.masks) > 1 {
		l.rows = append(l.rows, report.Row{Kind: report.Heading, Cells: upper})
	}
	l.rows = append(l.rows, report.Row{Kind: report.Heading, Cells: lower})
}

var reportKinds = map[RowKind]report.RowKind{Subtotal: report.Recap, Total: report.Footer}

// closesGroup is the report.Level Action of a row that follows the rows which fold into it.
const closesGroup = 4

func (l *layout) addRow(i int) error {
	row := &l.Rows[i]
	out := report.Row{Kind: reportKinds[row.Kind], Cells: make([]report.Cell, 0, l.keys+len(row.Cells))}
	if row.HasBelow && row.Kind == Detail {
		out.Kind = report.Recap // which keeps it out of a chart of its parts
	}
	for k := range l.keys {
		cell, err := l.keyCell(i, k)
		if err != nil {
			return err
		}
		out.Cells = append(out.Cells, cell)
	}
	for j, h := range l.Columns {
		cell, err := l.valueCell(h, out.Kind, row.Cells[j], l.masks[h.Column], row.HasBelow || h.IsTotal)
		if err != nil {
			return err
		}
		out.Cells = append(out.Cells, cell)
	}
	if row.Kind != Total && l.keys > 0 && (l.keys > 1 || row.HasBelow || row.Indents != nil) {
		out.Level = report.Level{Set: true, Depth: len(row.Keys) - 1}
		if last := len(row.Indents) - 1; last == l.keys-1 {
			out.Level.Depth = min(out.Level.Depth+row.Indents[last], report.MaxLevel)
		}
		if row.Kind == Subtotal {
			out.Level.Action = closesGroup
		}
	}
	l.rows = append(l.rows, out)
	if l.kind == report.Text && row.Kind == Subtotal && i+1 < len(l.Rows) && l.Rows[i+1].Kind < Subtotal {
		l.rows = append(l.rows, report.Row{})
	}
	return nil
}

// valueCell makes the cell of a value under a heading.
func (l *layout) valueCell(h Heading, kind report.RowKind, p point.Point, mask string, bold bool) (report.Cell, error) {
	if d := l.reals[h.Column]; d != nil && p.Is(point.Integer) && p.Dim() == d.Space.Int {
		p = d.Real(float64(p.Int()))
	}
	if h.IsExact && p.Is(point.Real) {
		value, format := l.styler.Masked(p, mask)
		format.Align = l.aligns[h.Column]
		return report.Cell{Value: value, Style: l.style(format)}, nil
	}
	return l.cell(h.Name, kind, p, mask, l.aligns[h.Column], bold)
}

func (l *layout) keyCell(i, k int) (report.Cell, error) {
	row := &l.Rows[i]
	last := len(row.Keys) - 1
	indent := ""
	if k < len(row.Indents) {
		indent = strings.Repeat("  ", row.Indents[k])
		if l.kind == report.HTML {
			indent = strings.Repeat("\u2003", row.Indents[k]) // a page would drop plain spaces
		}
	}
	switch {
	case row.Kind == Total && k == 0:
		return l.text(totalText, report.Left), nil
	case row.Kind == Subtotal && k == last && l.kind == report.Text:
		return l.text(indent+KeyText(row.Keys[k])+" total", report.Left), nil
	case row.Kind == Subtotal && k == last+1 && l.kind != report.Text:
		return l.text(totalText, report.Left), nil
	case k > last:
		return report.Cell{}, nil
	case row.Kind == Subtotal && k == last: // a chart takes this cell as its label, so the word Total has the next
		return l.text(indent+KeyText(row.Keys[k]), report.Left), nil
	case row.Kind == Others && k == last:
		return l.text(indent+othersText, report.Left), nil
	case k < last && l.kind != report.XLSX && i > 0 && l.repeats(row, &l.Rows[i-1], k): // a workbook repeats it, for its filters
		return report.Cell{}, nil
	case indent != "" || row.HasBelow || !row.Keys[k].IsSingle():
		cell := l.text(indent+KeyText(row.Keys[k]), report.Left)
		if row.HasBelow {
			cell.Style = l.style(report.Format{Align: report.Left, Face: report.Bold})
		}
		return cell, nil
	}
	return l.cell(l.Names[k], report.Detail, row.Keys[k], "", report.Left, false)
}

func (l *layout) repeats(row, before *Row, k int) bool {
	return k < len(before.Points) && slices.EqualFunc(row.Points[:k+1], before.Points[:k+1], point.Identical)
}

// cell makes a cell. mask is for a number that has none of its own.
func (l *layout) cell(name string, kind report.RowKind, p point.Point, mask string, align report.Align, bold bool) (report.Cell, error) {
	if !p.Valid() {
		return report.Cell{}, nil
	}
	data := string(AppendData(nil, p))
	switch isDay := p.Is(point.UDate) || p.Is(point.Calendar) || p.Is(point.DateTime); {
	case isDay && strings.Contains(data, "T"):
		mask = "yyyy-0m-0d 0h:0n:0s"
	case isDay:
		mask = "yyyy-0m-0d"
	case !isFigure(p):
		mask = ""
	}
	value, format, err := l.styler.Cell(name, kind, p, mask)
	if format.Mask == "" && p.Type().IsDate() && value.Text == p.Bare() {
		value.Text = data
	}
	if format.Align == report.Natural || p.Type().IsDate() {
		format.Align = align
	}
	if bold {
		format.Face |= report.Bold
	}
	return report.Cell{Value: value, Style: l.style(format)}, err
}

func writeReport(c *eval.Ctx, kind report.Type, out io.Writer, sheets []*sheet) error {
	if kind == report.Text && len(sheets) > 1 { // a text has its titles, and needs no names of sheets
		for i := range sheets {
			if i > 0 {
				fmt.Fprintln(out)
			}
			if err := writeReport(c, kind, out, sheets[i:i+1]); err != nil {
				return err
			}
		}
		return nil
	}
	r := report.New(kind, out)
	defer r.Abort()
	r.Warn = func(message string) { c.Warn("%s", message) }
	for _, s := range sheets {
		if err := s.addTo(r); err != nil {
			return err
		}
	}
	if err := r.Close(); err != nil || kind != report.Text || sheets[0].notes == nil {
		return err
	}
	_, err := fmt.Fprintf(out, "\n%s\n", strings.Join(sheets[0].notes, "\n"))
	return err
}

func (s *sheet) addTo(r *report.Report) error {
	if err := r.StartSheet(s.name); err != nil {
		return err
	}
	out := r.Sheet()
	out.Titles, out.Charts = s.titles, s.charts
	out.CaptionColumns = s.keys
	width := 1
	var row report.Row
	for _, own := range s.rows {
		row = report.Row{Kind: own.Kind, RowOptions: own.RowOptions, Cells: append(row.Cells[:0], own.Cells...)}
		for i := range row.Cells {
			if style := row.Cells[i].Style; style != nil {
				row.Cells[i].Style = r.Style(style.Format)
			}
		}
		if r.Type == report.Text && row.Kind == report.Heading && slices.ContainsFunc(row.Cells, isSpan) {
			s.markSpans(row.Cells)
		}
		width = max(width, len(row.Cells))
		if err := r.Add(&row); err != nil {
			return err
		}
	}
	for i := 0; i < len(s.notes) && r.Type != report.Text; i++ {
		note := report.Cell{Value: report.TextValue(s.notes[i]), Span: width, Style: r.Style(report.Format{Align: report.Left})}
		if err := r.Add(&report.Row{Kind: report.Footer, Cells: []report.Cell{note}}); err != nil {
			return err
		}
	}
	return nil
}
