package show

import (
	"cmp"
	"math"
	"slices"

	"github.com/v4lang/v4lang/internal/report"
)

// addChart draws the first column of figures, under each Across point or else beside the columns that follow it and are of its size.
// Its rows are the subtotals of a table with two axes, and otherwise the details.
func (l *layout) addChart(kind report.ChartKind) {
	chart := report.Chart{Kind: kind, Labels: max(l.keys-1, 0)}
	hasSubtotals := slices.ContainsFunc(l.Rows, func(row Row) bool { return row.Kind == Subtotal })
	isOutline := slices.ContainsFunc(l.Rows, func(row Row) bool { return row.HasBelow })
	if l.keys == 2 && hasSubtotals && !isOutline {
		chart.Rows, chart.Labels = report.Recap, 0
	}
	var drawn []string
	for _, j := range l.chartColumns(kind) {
		h := l.Columns[j]
		chart.Series, drawn = append(chart.Series, l.keys+j), append(drawn, h.Name)
		if h.Across != "" && len(l.masks) > 1 {
			chart.Names = append(chart.Names, h.Across)
		}
		if h.Across != "" && !h.IsTotal && kind == report.Pie {
			drawn[0] += " " + h.Across
		}
	}
	chart.Title = inWords(slices.Compact(drawn))
	if l.keys > 0 {
		chart.Title += " by " + plainName(l.Names[chart.Labels])
		// A label such as an account's name says more than its code.
		if chart.Rows == report.Detail && len(l.Columns) > 0 && l.Columns[0].IsLabel && l.isFilled(0) {
			chart.Labels = l.keys
		}
	}
	l.charts = []report.Chart{chart}
}

// chartColumns picks the columns to draw. A pie has one, which under Across is the total if there is one.
func (l *layout) chartColumns(kind report.ChartKind) (columns []int) {
	first := slices.Index(l.aligns, report.Right)
	scale := 0.0
	for j, h := range l.Columns {
		if l.aligns[h.Column] != report.Right || h.Across != "" && h.Column != first {
			continue
		}
		size := l.largest(j)
		scale = cmp.Or(scale, size)
		switch {
		case kind == report.Pie && (h.IsTotal || columns == nil):
			columns = []int{j}
		case kind == report.Pie || h.IsTotal:
		case h.Across != "" || size >= scale/10 && size <= scale*10:
			columns = append(columns, j)
		}
	}
	return columns
}

func (l *layout) largest(column int) (size float64) {
	for _, row := range l.Rows {
		if n, ok := row.Cells[column].Number(); ok && row.Kind == Detail {
			size = max(size, math.Abs(n.Float()))
		}
	}
	return size
}

// isFilled reports whether every detail row has a value in a column.
func (l *layout) isFilled(column int) bool {
	return !slices.ContainsFunc(l.Rows, func(row Row) bool { return row.Kind <= Others && !row.Cells[column].Valid() })
}

// plainName is the name of an axis as a report has it: Month for UMonth.
func plainName(axis string) string { return cmp.Or(plainNames[axis], axis) }
