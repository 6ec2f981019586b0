package output

import (
	"fmt"
	"os"
	"path"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/module/stream"
	"github.com/v4lang/v4lang/internal/report"
	"github.com/v4lang/v4lang/internal/store/point"
)

var rptModule = &eval.Module{
	Name:  "Rpt",
	Usage: "Rpt([Type::type] [Columns::(id…)] [Title::text] [tag…])\nRpt(Heading::cells)\nRpt((column value)… [tag…])\nRpt(Close?)",
	Help: "Writes a report, a row with each call, until Close?. Rows are details, or subtotals and totals in an Enum's break " +
		"actions, where RCV(column) gives the total, and RCV(group) that of each of its columns. Formats come from SSDim and " +
		"from bindings of [UV4:ColFormat], [UV4:RowFormat] and [UV4:CellFormat]. Tags act where they stand, and one whose value " +
		"is UV4:none is passed over. docs/reports.md is the guide.",
	Examples: []eval.Example{{
		Source: "Eval Rpt(Type::Text Heading::((n \"Side\") (area \"Area\")))\n" +
			"Eval Enum(Int:2..3 @Rpt((n Int*) (area {Int* * Int*})) End::(1 Rpt((n \"Sum\") (area RCV(area)))))\nEval Rpt(Close?)",
		Output: "Side  Area\n----  ----\n   2     4\n   3     9\n----  ----\nSum     13",
	}},
	Max: eval.Many, Raw: eval.RawAll, QuotesSpliced: true, Run: rpt,
	Params: rptTags,
}

// openReports holds the reports of a run, oldest first.
type openReports struct {
	list    []*openReport
	current *openReport // that of the latest call
}

// An openReport is a report and what Rpt keeps between its calls.
type openReport struct {
	*report.Report
	id       stream.ID
	to       *stream.Destination
	attached *stream.Destination
	typed    bool // Type:: has been given
	warned   bool // that it is V4R
	details  int64
	layout   sheetLayout
	pending  pending
	embeds   []string
	row      report.Row // used again for each row
	spare    []entry    // likewise
}

// pending is what tags have set for the next cell and the next row.
type pending struct {
	cell      report.Extra
	row       report.RowOptions
	noSegment bool // Segment::""
}

func (all *openReports) find(id stream.ID) *openReport {
	all.list = slices.DeleteFunc(all.list, func(r *openReport) bool { return r.Closed() })
	for _, r := range slices.Backward(all.list) {
		if id == "" || r.id == id {
			return r
		}
	}
	return nil
}

// An rptCall is one call of Rpt.
type rptCall struct {
	*openReport
	c       *eval.Ctx
	next    pending
	totals  totals
	entries []entry       // the row's cells, in the order written
	later   []point.Point // the arguments after the one being read
	hasRow  bool
	kind    report.RowKind
	hidden  bool
	cursor  int  // the column for a plain value
	naming  bool // a first heading is declaring columns
	bases   int
	charts  []chartChoice // these wait for the call's columns
	closing bool
	answer  point.Point
}

func rpt(c *eval.Ctx, args []point.Point) (point.Point, error) {
	if err := stream.Of(c).Charge(nil); err != nil {
		return point.Point{}, err
	}
	id, name, err := reportID(c, args)
	if err != nil {
		return point.Point{}, err
	}
	all := point.State[openReports](c.Space)
	r := all.find(id)
	fresh := r == nil
	if fresh && onlyCloses(args) {
		return c.True, nil
	}
	if fresh {
		r = newReport(c, id, name)
		all.list = append(all.list, r)
	}
	call := rptCall{openReport: r, c: c, next: r.pending, totals: totalsOf(c), entries: r.spare[:0], answer: c.True}
	r.spare, all.current = nil, r
	if err := call.run(args); err != nil {
		r.layout.undo()
		if fresh && !r.Started() {
			r.Abort()
			r.to.Detach(r.Report)
		}
		return point.Point{}, err
	}
	r.layout.keep()
	r.pending, r.spare = call.next, call.entries
	return call.answer, nil
}

// reportID reads the call's Id:: tag, which decides whose the other arguments are.
func reportID(c *eval.Ctx, args []point.Point) (id stream.ID, name string, err error) {
	for _, arg := range args {
		if t := arg.Tag(); t != nil && t.Name == "Id" {
			p, err := c.Get(arg)
			if err != nil || p.IsNone() {
				return "", "", err
			}
			id, err = stream.IDOf(p)
			return id, p.Bare(), err
		}
	}
	return "", "", nil
}

func onlyCloses(args []point.Point) bool {
	closes := false
	for _, arg := range args {
		t := arg.Tag()
		if t == nil || t.Name != "Id" && t.Form() != "Close?" {
			return false
		}
		closes = closes || t.Asks()
	}
	return closes
}

func newReport(c *eval.Ctx, id stream.ID, name string) *openReport {
	r := &openReport{Report: report.New(report.V4R, nil), id: id, to: stream.Of(c).Destination(eval.Data)}
	if id != "" {
		r.Set(report.SetID, name)
	}
	r.Warn = func(message string) { c.Warn("%s", message) }
	r.ReadFile = func(name string) ([]byte, error) {
		path, err := findFile(c, name)
		if err != nil {
			return nil, err
		}
		return os.ReadFile(path)
	}
	return r
}

func (k *rptCall) run(args []point.Point) error {
	k.hasRow = len(args) == 0
	for i, arg := range args {
		k.later = args[i+1:]
		if err := k.argument(arg); err != nil || k.answer.IsLeave() {
			return err
		}
	}
	if err := k.flush(); err != nil {
		return err
	}
	if k.closing {
		k.warnIfUntyped()
		k.answer = k.c.Int.Int(k.details)
		return k.to.Complete(k.Report)
	}
	if k.Type == report.XML && k.InSheet() {
		return k.BeginSheet() // what the program writes next belongs inside the sheet
	}
	return nil
}

func (k *rptCall) argument(arg point.Point) error {
	if arg.Tag() != nil {
		return k.tag(arg)
	}
	p, err := k.c.Arg(arg)
	switch {
	case err != nil || p.IsNone():
		return err
	case p.IsLeave():
		k.answer = p
		return nil
	case p.Tag() != nil:
		return k.tag(p)
	}
	if !k.hasRow {
		k.hasRow, k.kind = true, k.totals.rowKind()
	}
	return k.cells(p.Open(), arg)
}

// flush writes the row, if there is one, and brings the sheet up to date.
func (k *rptCall) flush() error {
	if err := k.settle(); err != nil {
		return err
	}
	for _, choice := range k.charts {
		if err := k.chartColumns(choice); err != nil {
			return err
		}
	}
	k.charts = nil
	if !k.hasRow && !k.layout.ended {
		k.describeSheet()
	}
	if !k.hasRow {
		return nil
	}
	k.warnIfUntyped()
	err := k.writeRow()
	k.hasRow = false
	k.entries = k.entries[:0]
	k.cursor = 0
	k.next = pending{cell: k.next.cell} // tags for a cell wait until one comes
	return err
}

// settle fixes the report's type and puts it on its destination. Both may change until it starts.
func (r *openReport) settle() error {
	if r.Started() {
		return nil
	}
	if r.attached != nil {
		r.attached.Detach(r.Report)
	}
	if !r.typed {
		r.Type = report.V4R
		if r.to.IsFile() && strings.EqualFold(path.Ext(r.to.Name), ".xlsx") {
			r.Type = report.XLSX
		}
	}
	r.XMLRoot = ""
	if r.to.IsFile() {
		r.XMLRoot = "Report"
	}
	r.attached = r.to
	return r.to.Attach(r.Report)
}

// warnIfUntyped warns, once, of a report that is V4R only by default while its file's name promises another type.
func (r *openReport) warnIfUntyped() {
	if r.typed || r.warned || r.Type != report.V4R || !r.to.IsFile() {
		return
	}
	r.warned = true
	promised := map[string]report.Type{
		".csv": report.CSV, ".tsv": report.Tab, ".tab": report.Tab, ".html": report.HTML, ".htm": report.HTML,
		".xml": report.XML, ".json": report.JSON, ".txt": report.Text,
	}
	if t, ok := promised[strings.ToLower(path.Ext(r.to.Name))]; ok {
		r.Warn(fmt.Sprintf("the report in %s is V4R, as it has no Type::; for %s, start it with Rpt(Type::%[2]s)", r.to.Name, t))
	}
}
