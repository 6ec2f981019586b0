package request

import (
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/guest/focus/parse"
	"github.com/v4lang/v4lang/internal/report"
)

// asChart returns a GRAPH request as the table to draw: its first sort field gives the rows, and any others the series.
// One that is held as data stays as it is written.
func asChart(r *parse.Request) *parse.Request {
	if !r.Graph || r.Output != nil && !r.Output.IsDisplay() && r.Output.Verb != "PCHOLD" {
		return r
	}
	sorts := slices.Concat(r.Sorts, r.Across)
	slices.SortStableFunc(sorts, func(a, b parse.Sort) int {
		if a.File != b.File {
			return 0
		}
		return slices.Compare([]int{a.Number, a.Pos.Column}, []int{b.Number, b.Pos.Column})
	})
	axis := slices.IndexFunc(sorts, func(s parse.Sort) bool { return !s.NoPrint && !s.Total })
	needsRows := func(s parse.Sort) bool { return s.Total || s.Limit >= 0 || s.Rank != nil }
	if axis < 0 || slices.ContainsFunc(sorts[axis+1:], needsRows) || slices.ContainsFunc(r.Items, dependsOnSorts) {
		return r
	}
	chart := *r
	chart.Sorts, chart.Across = sorts[:axis+1], sorts[axis+1:]
	chart.Across = slices.DeleteFunc(slices.Clone(chart.Across), func(s parse.Sort) bool { // one that only colours the axis
		return s.Field == sorts[axis].Field && s.Format == sorts[axis].Format
	})
	if r.Verb == "PRINT" || len(r.Breaks) > 0 || len(r.Items) == 0 {
		chart.Sorts, chart.Across = sorts, nil
	}
	return &chart
}

// dependsOnSorts reports whether an item's value could change if a BY became an ACROSS.
func dependsOnSorts(i parse.Item) bool {
	return i.Outer || i.Side || i.Within != nil || strings.HasPrefix(i.Field, "RPCT.") || i.Compute != nil && readsOtherRows(i.Compute.Value)
}

func readsOtherRows(e *parse.Expr) bool {
	if e == nil {
		return false
	}
	_, known := reportArguments[e.Text]
	return known || readsOtherRows(e.Else) || slices.ContainsFunc(e.Args, readsOtherRows)
}

// chartKind returns the nearest of our charts to one that LOOKGRAPH names, and whether it is of that kind.
func chartKind(look string) (kind report.ChartKind, exact bool) {
	switch {
	case strings.Contains(look, "PIE"):
		return report.Pie, true
	case strings.Contains(look, "LINE") || look == "CONNECTED":
		return report.Line, !strings.Contains(look, "STK")
	case strings.Contains(look, "AREA") || strings.Contains(look, "SCATTER") || strings.Contains(look, "RADAR"):
		return report.Line, false
	}
	return report.Bar, look == "" || strings.HasSuffix(look, "BAR")
}

// chart returns the chart of a GRAPH request, or false if it has no numbers to draw.
func (e *exporter) chart() (report.Chart, bool) {
	kind, exact := chartKind(e.options.Chart)
	chart := report.Chart{Kind: kind, Rows: report.Detail, Labels: max(0, e.lead-1)}
	for i, c := range e.Columns {
		if c.item != nil && c.Format.Summable() && !c.rowTotal {
			chart.Series = append(chart.Series, i)
		}
	}
	switch {
	case chart.Series == nil:
		e.warn(e.Pos, "the graph has no numbers to draw, so it is only a table")
	case !exact:
		e.warn(e.Pos, "the graph "+e.options.Chart+" is drawn as "+[...]string{report.Bar: "bars side by side", report.Line: "plain lines"}[kind])
	}
	return chart, chart.Series != nil
}
