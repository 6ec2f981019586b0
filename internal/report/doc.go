// Package report holds the model of a report and a writer for each format. It
// knows nothing of V4's points: callers hand it rows of typed cells.
//
//	r := report.New(report.HTML, w)
//	r.Sheet().Titles = []string{"Sales"}
//	money := r.Style(report.Format{Mask: "#,##0.00"})
//	err := r.Add(&report.Row{Kind: report.Detail, Cells: []report.Cell{
//		{Value: report.TextValue("East")},
//		{Value: report.RealValue(1234.5), Style: money},
//	}})
//	err = r.Close()
//
// V4R, CSV, Tab and XML reports are written a row at a time (v4r_write.go,
// delimited.go, xml.go). The other types put headings first and footers last and
// need to know every row before they write one, so their rows wait in a spool
// (spool.go), which moves to a temporary file as it grows. Memory stays flat
// either way.
//
// model.go, value.go and format.go are the model, and report.go leads a report
// through its sheets. v4r_read.go feeds a report from a results file. text.go,
// json.go, html*.go and xlsx*.go write the spooled types; chart.go picks the data
// of a chart, which svg.go and xlsx_chart.go draw.
package report
