package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// A ChartKind is a way to draw numbers.
type ChartKind uint8

// The kinds of chart.
const (
	Bar ChartKind = iota
	Line
	Pie
)

var chartNames = []string{"Bar", "Line", "Pie"}

// ParseChartKind returns the kind that a word names, in any case.
func ParseChartKind(word string) (ChartKind, bool) {
	i := wordIndex(chartNames, word)
	return ChartKind(i), i >= 0
}

// A Chart draws rows of its sheet. Columns count from 0.
type Chart struct {
	Kind   ChartKind
	Title  string
	Rows   RowKind // Detail or Recap
	Labels int     // the column that names each row
	Series []int   // the columns to draw; nil for all that hold numbers. A pie draws the first
	// Names has one for each of Series, where their headings do not tell them apart. A results file does not keep them.
	Names []string
}

// record is the text of the chart's CH record.
func (c *Chart) record() string {
	series := make([]string, len(c.Series))
	for i, column := range c.Series {
		series[i] = strconv.Itoa(column + 1)
	}
	return strings.Join([]string{chartNames[c.Kind], c.Rows.String(), strconv.Itoa(c.Labels + 1), strings.Join(series, ","), c.Title}, "\t")
}

func parseChartRecord(text string) (Chart, bool) {
	parts := append(strings.SplitN(text, "\t", 5), "", "", "", "")
	kind, ok := ParseChartKind(parts[0])
	c := Chart{Kind: kind, Labels: whole(parts[2], 1, maxColumns) - 1, Title: parts[4]}
	if strings.EqualFold(parts[1], Recap.String()) {
		c.Rows = Recap
	}
	for _, column := range strings.FieldsFunc(parts[3], func(c rune) bool { return c == ',' }) {
		c.Series = append(c.Series, whole(column, 1, maxColumns)-1)
	}
	return c, ok
}

// maxChartRows bounds a chart, which beyond this shows nothing that the eye can use.
const maxChartRows = 5000

// chartColors are told apart with the common forms of colour blindness, on light and dark pages.
var chartColors = [...]Color{0x12f6fde, 0x1f0973b, 0x11fa595, 0x1d9527a, 0x18a6bd8, 0x18fb339, 0x15bb8e8, 0x1a9714b, 0x1e3c440, 0x18591a3}

func chartColor(i int) Color { return chartColors[i%len(chartColors)] }

// A plot is the data of a chart.
type plot struct {
	Chart
	labels  []string
	rows    []int // where each label's row stands among the sheet's, from 0
	series  []series
	omitted int // rows beyond maxChartRows
}

type series struct {
	name   string
	column int
	values []float64 // NaN where a row has no number
	texts  []string
	style  *Style
}

// plots gathers the data of the sheet's charts. One with nothing to draw is left out.
func (d *document) plots(s *Sheet, v *survey) []*plot {
	var plots []*plot
	for _, chart := range s.Charts {
		p := &plot{Chart: chart}
		for i, column := range chartColumns(&chart, v) {
			name := cmp.Or(v.columns[column].heading, "Column "+strconv.Itoa(column+1))
			if i < len(chart.Names) {
				name = chart.Names[i]
			}
			p.series = append(p.series, series{name: oneLine(name), column: column})
		}
		position := 0
		for row := range d.rows(s) {
			if row.Kind == chart.Rows {
				p.add(row, position)
			}
			position++
		}
		if len(p.labels) > 0 && len(p.series) > 0 {
			plots = append(plots, p)
		} else if d.Warn != nil && v.rows > v.headings {
			d.Warn(fmt.Sprintf("the %s chart of %s is left out, as no %s row has a number to draw beside its label", chartNames[chart.Kind], s.label(), chart.Rows))
		}
	}
	return plots
}

func chartColumns(c *Chart, v *survey) []int {
	var columns []int
	for _, i := range c.Series {
		if i < len(v.columns) {
			columns = append(columns, i)
		}
	}
	for i, column := range v.columns {
		if c.Series == nil && i != c.Labels && column.numbers > 0 && column.numbers >= column.texts {
			columns = append(columns, i)
		}
	}
	if c.Kind == Pie && len(columns) > 1 {
		return columns[:1]
	}
	return columns
}

// at returns the cell that covers a column, and whether it starts there.
func (r *Row) at(column int) (*Cell, bool) {
	for first, c := range r.placed {
		if column < first+c.width() {
			return c, column == first
		}
	}
	return new(Cell), false
}

func (p *plot) add(row *Row, position int) {
	amount := func(s *series) *Cell {
		if c, starts := row.at(s.column); starts && c.Kind.number() && c.finite() {
			return c
		}
		return nil
	}
	drawn := false
	for i := range p.series {
		drawn = drawn || amount(&p.series[i]) != nil
	}
	label, _ := row.at(p.Labels)
	if !drawn && (p.Kind != Line || label.Kind == Empty || label.Span > 1) {
		return // a spacer or a section's caption; on a line, a labelled row is a gap
	}
	if len(p.labels) == maxChartRows {
		p.omitted++
		return
	}
	p.labels, p.rows = append(p.labels, oneLine(label.plain())), append(p.rows, position)
	for i := range p.series {
		s := &p.series[i]
		value := math.NaN()
		text := ""
		if c := amount(s); c != nil {
			value = c.float()
			text = strings.TrimSpace(c.plain())
			s.style = c.Style
		}
		s.values, s.texts = append(s.values, value), append(s.texts, text)
	}
}

// caption is the chart's title, with a word on any rows that it leaves out.
func (p *plot) caption() string {
	title := p.Title
	if title == "" && len(p.series) == 1 {
		title = p.series[0].name
	}
	if p.omitted > 0 {
		title = strings.TrimSpace(fmt.Sprintf("%s (the first %d of %d rows)", title, len(p.labels), len(p.labels)+p.omitted))
	}
	return title
}

type slice struct {
	label, text string
	value       float64
}

// slices returns a pie's parts, the smallest joined if they are many, and how many rows are negative.
func (p *plot) slices() (parts []slice, negative int) {
	s := &p.series[0]
	for i, value := range s.values {
		if value >= 0 {
			parts = append(parts, slice{p.labels[i], s.texts[i], value})
		} else if value < 0 {
			negative++
		}
	}
	if len(parts) > maxSlices {
		slices.SortStableFunc(parts, func(a, b slice) int { return cmp.Compare(b.value, a.value) })
		rest := Cell{Value: RealValue(0), Style: s.style}
		for _, part := range parts[maxSlices-1:] {
			rest.Real += part.value
		}
		parts = append(parts[:maxSlices-1], slice{fmt.Sprintf("%d others", len(parts)-maxSlices+1), rest.plain(), rest.Real})
	}
	return parts, negative
}

// An axis runs over round numbers, from low by steps.
type axis struct {
	low, step float64
	steps     int
	percent   bool // its marks have a percent sign
}

// axis covers every value. Bars always grow from zero; a line does if zero is near.
func (p *plot) axis() axis {
	low, high := math.Inf(1), math.Inf(-1)
	for _, s := range p.series {
		for _, value := range s.values {
			if !math.IsNaN(value) {
				low, high = min(low, value), max(high, value)
			}
		}
	}
	if p.Kind == Bar || low >= high || low < high/2 && low > 0 {
		low, high = min(low, 0), max(high, 0)
	}
	rough := high/5 - low/5
	if rough < 1e-300 {
		return axis{step: 1, steps: 1}
	}
	step := math.Pow10(int(math.Floor(math.Log10(rough))))
	for _, factor := range [...]float64{1, 2, 2.5, 5, 10} {
		if step*factor >= rough {
			step *= factor
			break
		}
	}
	first := math.Floor(low / step)
	return axis{first * step, step, max(1, int(math.Ceil(high/step)-first)), p.percentages()}
}

// percentages reports whether every series has a mask with a percent sign, which does not scale the value.
func (p *plot) percentages() bool {
	return !slices.ContainsFunc(p.series, func(s series) bool {
		sample := Cell{Value: RealValue(1), Style: s.style}
		return !strings.Contains(sample.Shown(), "%")
	})
}

// share is how far along the axis a value lies, from 0 to 1.
func (a axis) share(value float64) float64 { return (value/a.step - a.low/a.step) / float64(a.steps) }

// mark is how many steps the axis's ith mark lies from zero.
func (a axis) mark(i int) float64 { return math.Round(a.low/a.step) + float64(i) }

// label is the short text of the axis's ith mark, such as 1.5M.
func (a axis) label(i int) string {
	value := a.mark(i) * a.step
	digits := func(f float64) string { return strconv.FormatFloat(f+0, 'g', 12, 64) }
	if a.percent {
		return digits(value) + "%"
	}
	units := [...]string{"", "k", "M", "B", "T"}
	for power := len(units) - 1; power > 0 && a.step >= 1000; power-- {
		if unit := math.Pow10(3 * power); math.Abs(value) >= unit && a.step >= unit/100 {
			return digits(value/unit) + units[power]
		}
	}
	return digits(value)
}
