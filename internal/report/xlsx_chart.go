package report

import (
	"bytes"
	"cmp"
	"fmt"
	"image"
	"math"
	"strings"

	"github.com/xuri/excelize/v2"
)

// Sizes in pixels.
const (
	chartWidth     = 640
	chartHeight    = 320
	characterWidth = 7
	rowHeight      = 20
)

// addCharts puts the charts under a short table, and beside a long one.
func (ws *worksheet) addCharts() {
	const shortTable = 20 // rows
	column, row := len(ws.widths)+1, len(ws.Titles)+ws.survey.headings+1
	if ws.survey.rows <= shortTable {
		column, row = 0, len(ws.Titles)+ws.survey.rows+2
	}
	for _, p := range ws.book.plots(ws.Sheet, ws.survey) {
		if p.Kind == Pie {
			p.keepSlices()
		}
		if len(p.labels) == 0 {
			continue
		}
		ws.book.check(ws.book.file.AddChart(ws.name, cellName(column, row), ws.chart(p)))
		row += chartHeight/rowHeight + 2
	}
}

// keepSlices gives a pie the parts that it has on a page. A spreadsheet would draw
// a negative value as if it were positive, and so get every share wrong.
func (p *plot) keepSlices() {
	parts, negative := p.slices()
	if len(parts) == len(p.labels) {
		return
	}
	title := p.caption()
	if negative > 0 {
		title += fmt.Sprintf(" (rows left out because they are negative: %d)", negative)
	}
	s := &p.series[0]
	p.Title = title
	p.omitted = 0
	p.rows = nil
	p.labels = nil
	s.values = nil
	for _, part := range parts {
		p.labels, s.values = append(p.labels, part.label), append(s.values, part.value)
	}
}

func (ws *worksheet) chart(p *plot) *excelize.Chart {
	soft := excelize.Font{Color: softColor}
	chart := &excelize.Chart{
		Type:         [...]excelize.ChartType{Bar: excelize.Col, Line: excelize.Line, Pie: excelize.Pie}[p.Kind],
		Dimension:    excelize.ChartDimension{Width: p.workbookWidth(), Height: chartHeight},
		Format:       excelize.GraphicOptions{Positioning: "absolute", AltText: p.caption()},
		Legend:       excelize.ChartLegend{Position: "bottom"},
		VaryColors:   new(p.Kind == Pie),
		XAxis:        excelize.ChartAxis{Font: soft, TickLabelPosition: excelize.ChartTickLabelLow},
		YAxis:        excelize.ChartAxis{Font: soft, MajorGridLines: true, NumFmt: excelize.ChartNumFmt{CustomNumFmt: axisFormat(p)}},
		PlotArea:     excelize.ChartPlotArea{ShowPercent: p.Kind == Pie},
		ShowBlanksAs: "gap",
		GapWidth:     new(uint(60)),
	}
	if caption := p.caption(); caption != "" {
		chart.Title.Paragraph = []excelize.RichTextRun{{Text: caption, Font: &excelize.Font{Bold: true, Size: 12, Color: inkColor}}}
	}
	source := ws.source(p)
	for i, s := range p.series {
		fill := solid(hex(chartColor(i)))
		series := excelize.ChartSeries{Name: source.names[i], Categories: source.cells(0), Values: source.cells(i + 1)}
		switch p.Kind {
		case Bar:
			series.Fill = fill
		case Line:
			series.Fill, series.Line = fill, excelize.LineOptions{Width: 2, Fill: fill}
			series.Marker = excelize.ChartMarker{Symbol: "circle", Size: 5, Fill: fill}
			if len(s.values) > maxBarsAcross {
				series.Marker.Symbol = "none"
			}
		case Pie:
			series.DataLabelPosition = excelize.ChartDataLabelsPositionOutsideEnd
			for k := range min(len(s.values), maxSlices) {
				series.DataPoint = append(series.DataPoint, excelize.ChartDataPoint{Index: k, Fill: solid(hex(chartColor(k)))})
			}
		}
		chart.Series = append(chart.Series, series)
	}
	return chart
}

// workbookWidth is a chart's width, which grows so that its labels need not break.
func (p *plot) workbookWidth() uint {
	const widest, margins = 1000, 100
	if p.Kind == Pie {
		return chartWidth
	}
	return uint(min(max(chartWidth, len(p.labels)*p.labelWidth()+margins), widest))
}

// axisFormat is the number format of the first series, unless that would round the axis's marks.
func axisFormat(p *plot) string {
	if p.axis().step < 10 {
		if p.percentages() {
			return `General"%"`
		}
		return ""
	}
	code, _ := (&cellStyle{style: p.series[0].style, kind: Real}).numberFormat()
	return cmp.Or(code, "#,##0")
}

// A chartSource is the cells that a chart reads.
type chartSource struct {
	sheet   string
	columns []int    // the labels', then each series'
	runs    [][2]int // first and last rows
	names   []string // for each series, the cell with its name
}

func (s *chartSource) cells(i int) string {
	letters, _ := excelize.ColumnNumberToName(s.columns[i] + 1)
	areas := make([]string, len(s.runs))
	for k, run := range s.runs {
		areas[k] = fmt.Sprintf("%s!$%s$%d:$%[2]s$%[4]d", quoteSheet(s.sheet), letters, run[0], run[1])
	}
	if len(areas) == 1 {
		return areas[0]
	}
	return "(" + strings.Join(areas, ",") + ")"
}

// source returns the table's own cells, so that the chart follows edits. Where
// subtotals cut them into more runs than a chart can name, or the plot is not of
// the table's rows, it copies the values to a hidden sheet.
func (ws *worksheet) source(p *plot) *chartSource {
	const mostRuns = 12
	s := &chartSource{sheet: ws.name, columns: []int{p.Labels}}
	for _, position := range p.rows {
		row := len(ws.Titles) + position + 1
		if last := len(s.runs) - 1; last >= 0 && s.runs[last][1] == row-1 {
			s.runs[last][1] = row
		} else {
			s.runs = append(s.runs, [2]int{row, row})
		}
	}
	for _, series := range p.series {
		heading := ws.survey.columns[series.column].headingRow
		if heading == 0 || p.Names != nil || s.runs == nil || len(s.runs) > mostRuns {
			return ws.book.hiddenSource(p)
		}
		s.columns = append(s.columns, series.column)
		s.names = append(s.names, fixedCell(ws.name, series.column, len(ws.Titles)+heading))
	}
	return s
}

func fixedCell(sheet string, column, row int) string {
	name, _ := excelize.CoordinatesToCellName(column+1, row, true)
	return quoteSheet(sheet) + "!" + name
}

func (b *workbook) hiddenSource(p *plot) *chartSource {
	s := &chartSource{sheet: b.sheetName("Chart data"), columns: []int{0}, runs: [][2]int{{2, len(p.labels) + 1}}}
	_, err := b.file.NewSheet(s.sheet)
	b.check(err)
	b.check(b.file.SetSheetVisible(s.sheet, false))
	b.check(b.file.SetSheetCol(s.sheet, "A2", &p.labels))
	for i, series := range p.series {
		s.columns, s.names = append(s.columns, i+1), append(s.names, fixedCell(s.sheet, i+1, 1))
		b.check(b.file.SetCellStr(s.sheet, cellName(i+1, 1), series.name))
		for k, value := range series.values {
			if !math.IsNaN(value) {
				b.check(b.file.SetCellFloat(s.sheet, cellName(i+1, k+2), value, -1, 64))
			}
		}
	}
	return s
}

// imageScale returns the factors that make a picture cover the cells that it asks for.
func (ws *worksheet) imageScale(data []byte, column int, wanted Image) (x, y float64) {
	size, _, err := image.DecodeConfig(bytes.NewReader(data))
	if err != nil || size.Width == 0 || size.Height == 0 {
		return 1, 1
	}
	return ws.widthOf(column, max(wanted.Columns, 1)) * characterWidth / float64(size.Width), float64(wanted.Rows*rowHeight) / float64(size.Height)
}
