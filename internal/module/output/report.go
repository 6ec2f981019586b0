// Package output holds the modules that write: the Echo family, Output, Rpt and SSDim.
// Where their text goes is the business of package stream, and how a report is laid
// out that of internal/report.
//
//	echo.go            Echo and EchoP; EchoD; the messages
//	echot.go           EchoT and EchoN, and the walk over a row that EchoS shares
//	echos.go           EchoS
//	output.go          Output
//	rpt*.go            Rpt: the call, its tags and settings, its columns, its cells and their formats
//	format.go          the format tags, and SSDim
//	totals.go          what a row has to do with the Enum around it
//	value.go           from a point to a cell
package output

import (
	"slices"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/module/stream"
	"github.com/v4lang/v4lang/internal/module/subtotal"
	"github.com/v4lang/v4lang/internal/store/point"
)

// Family is the output modules.
var Family = eval.Family{
	Name:    "Output and reports",
	Modules: slices.Concat(echoing, tabulating, routing, []*eval.Module{rptModule}, formatting),
	Setup: func(c *eval.Ctx) {
		stream.Of(c)
		subtotal.NameColumns(c, func(id point.Point) (int, int, error) { return columnPosition(c, id) })
	},
}

// display returns a point's display text: its name from V4(Name::), or its plain form.
func display(c *eval.Ctx, p point.Point) string {
	if len(c.Labels) > 0 {
		if name, ok := c.LabelOf(p); ok {
			return name
		}
	}
	if p.Kind() == point.Quoted && p.Inner().IsNone() {
		p = p.Inner()
	}
	return p.Plain()
}

// result returns p, or the failure if there is one.
func result(p point.Point, err error) (point.Point, error) {
	if err != nil {
		return point.Point{}, err
	}
	return p, nil
}
