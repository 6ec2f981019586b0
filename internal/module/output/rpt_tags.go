package output

import (
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/report"
	"github.com/v4lang/v4lang/internal/store/point"
)

// An rptTag is what a tag of Rpt does: a step of the call, or else a change to the open report.
// The steps are no functions, because to pass the call to one would put it on the heap for every row.
type rptTag struct {
	step   rptStep
	change func(s setting) error
}

type rptStep uint8

const (
	changeReport rptStep = iota
	closeReport
	tellType
	startHeading
	startFooter
	linkCell
	noteCell
	imageCell
	embedInCell
	showRowIf
	breakPage
	keyRow
	nameSegment
	levelRow
	startSheet
	closeSheet
	declareColumns
	nameColumns
	disableColumns
	chooseLabels
	chooseSeries
	setBases
)

var rptTags = eval.Cases[rptTag](
	eval.InOrder("cell…", "(column value), (first last value), (group value…), or just a value for the next column"),
	eval.Case("Heading::cells", rptTag{step: startHeading}, "makes the row a heading; the first one declares the columns that it names"),
	eval.Case("Footer::cells", rptTag{step: startFooter}, "makes the row a footer"),
	eval.Case("Close?", rptTag{step: closeReport}, "completes the report, and counts its detail rows"),

	eval.Case("Type::type", changing(setting.setType), "V4R (a results file for v4 rpp), HTML, XLSX, Text, JSON, CSV, Tab or XML"),
	eval.Case("Type?", rptTag{step: tellType}, "gives the report's type"),
	eval.Case("Out::id", changing(setting.setDestination), "names the destination"),
	eval.InOrder("Id::id", "names the report, so that several can be open"),

	eval.Case("Sheet::name", rptTag{step: startSheet}, "starts a sheet, with no columns or titles"),
	eval.Case("Close::Sheet", rptTag{step: closeSheet}, "ends the sheet; Close::Table does so too, and does not fail if there is none"),
	eval.Case("Columns::(id…)", rptTag{step: declareColumns}, "declares columns, groups as (id count), and spans as (id first last)"),
	eval.Case("ColumnId::((column name)…)", rptTag{step: nameColumns}, "names columns for XML and JSON"),
	eval.Case("Disable::(id…)", rptTag{step: disableColumns}, "hides columns, which still take values"),
	eval.Case("Title::text", changing(setting.addTitles), "a line of the sheet's title, or a list of them"),
	eval.Case("Top::html", changing(setting.addTop), "HTML above the sheet's table"),
	eval.Case("Bottom::html", changing(setting.addBottom), "HTML below the sheet's table"),
	eval.Case("Select::function", changing(setting.setSelect), "a script function that gets a clicked row's key"),
	eval.Case("Scale::percent", changing(setting.setScale), "a workbook's print scale, or Fit"),
	eval.Case("Grid::logical", changing(setting.setGrid), "a workbook's grid lines"),
	eval.Case("InitialLevel::n", changing(setting.setInitialLevel), "the deepest outline level that is shown at first"),

	eval.Case("Chart::kind", changing(setting.addChart), "draws the sheet's rows as Bar, Line or Pie"),
	eval.Case("ChartTitle::text", changing(setting.setChartTitle), "the chart's title"),
	eval.Case("ChartLabels::column", rptTag{step: chooseLabels}, "the column that labels the chart"),
	eval.Case("ChartSeries::columns", rptTag{step: chooseSeries}, "the columns that the chart draws"),
	eval.Case("ChartRows::kind", changing(setting.setChartRows), "the rows that the chart draws: Detail or Recap"),

	eval.Case("If::test", rptTag{step: showRowIf}, "if false, the row is totalled but not written; a text is a condition on the report's tags"),
	eval.Case("Level::n", rptTag{step: levelRow}, "the row's outline level, 0 to 31"),
	eval.Case("Page::where", rptTag{step: breakPage}, "breaks the page Before or After the row"),
	eval.Case("Row::key", rptTag{step: keyRow}, "the row's key, for scripts"),
	eval.Case("Segment::name", rptTag{step: nameSegment}, "the row's element in XML; \"\" leaves the row out"),

	eval.Case("URL::link", rptTag{step: linkCell}, "a link for the next cell; \"+rest\" is appended to the first URLBase::, and \"+2,rest\" to the second"),
	eval.InOrder("Target::window", "names a link's window, as in URL::(link Target::window)"),
	eval.Case("Note::text", rptTag{step: noteCell}, "a tooltip for the next cell, or a note in a workbook"),
	eval.Case("Image::where", rptTag{step: imageCell}, "an image for the next cell: a URL, a file, or a list of both and then the rows and columns to cover"),
	eval.Case("Embed::html", rptTag{step: embedInCell}, "HTML that takes the place of \\$ in the next cell's text"),

	eval.Case("URLBase::urls", rptTag{step: setBases}, "the starts of links that begin with +"),
	eval.Case("Link::which", changing(setting.setLinks), "the links that a workbook keeps: None, External (the default), or all for User, UserKey and Secure"),
	eval.Case("CSS::rule", changing(setting.addCSS), "a style rule for the page"),
	eval.Case("Library::url", changing(setting.linkLibrary), "a .js or .css file for the page to link to"),
	eval.Case("Source::file", changing(setting.embedLibrary), "a .js or .css file to put in the page"),
	eval.Case("Begin::file", changing(setting.addBeginning), "HTML to start the page with"),
	eval.Case("HTML::element", changing(setting.addHTMLElements), "writes only the rows, inside this element, in place of a whole page"),
	eval.Case("XML::element", changing(setting.addXMLElements), "an element around an XML report"),
	eval.Case("Default::n", changing(setting.setDefault), "how many rows a page shows at first; 0 is all, and -1 adds searching and sorting"),
	eval.Case("Cookie::text", stating(report.SetCookie), "the cookies that the page sets, as \"name=value;…\""),
	eval.Case("Name::text", stating(report.SetName), "the report's name, for the foot of the page"),
	eval.Case("Version::text", stating(report.SetVersion), "its version, for the foot of the page"),
	eval.Case("User::text", stating(report.SetUser), "its user, for the foot of the page"),
	eval.Case("Memo::text", stating(report.SetMemo), "a remark for the foot of the page"),
	eval.Case("Tag::\"name=value\"", stating(report.SetTag), "a tag of the report, for conditions and for JSON's meta"),
	eval.Case("Job::text", stating(report.SetJob), "the report's tag jobNumber"),
	eval.Case("Server::text", stating(report.SetServer), "the report's tag serverURL"),
	eval.Case("Setup::text", stating(report.SetSetup), "the report's tag jobSetup"),
	eval.Case("Privileges::text", stating(report.SetPrivileges), "the report's tag privileges"),
	eval.Case("Section::text", stating(report.SetSection), "the report's tag section"),

	eval.Ignored("Recap::x", "the Enum's action decides the kind of a row"),
	eval.Ignored("Width::n", "widths come from SSDim and the format bindings"),
)

// tag acts on one of Rpt's tags.
func (k *rptCall) tag(arg point.Point) error {
	t := arg.Tag()
	meaning, acts := rptTags.Of(t)
	switch {
	case !acts && (t.Name == "Target" || !rptTags.Takes(t)):
		return refuseTag(k.c, arg, "it does not take the tag %s here")
	case !acts: // it is ignored, or is the Id:: that reportID has read
		return nil
	case meaning.step == closeReport:
		k.closing = true
		return nil
	case meaning.step == tellType:
		err := k.settle()
		k.answer = k.c.UV4.Named(k.Type.String())
		return err
	}
	tag, p, err := evaluated(k.c, arg)
	if err != nil || p.IsNone() {
		return err
	}
	switch step := meaning.step; step {
	case startHeading:
		k.hasRow, k.kind = true, report.Heading
		k.naming = len(k.layout.columns) == 0
		return k.cellList(p, t.Value)
	case startFooter:
		k.hasRow, k.kind = true, report.Footer
		return k.cellList(p, t.Value)
	case linkCell, noteCell, imageCell, embedInCell:
		return k.cellTag(step, p)
	case showRowIf, breakPage, keyRow, nameSegment, levelRow:
		return k.rowTag(step, tag, p)
	case startSheet:
		return k.startSheet(tag, p)
	case closeSheet:
		return k.closeSheet(tag)
	case declareColumns, nameColumns, disableColumns:
		return k.columnTag(step, p)
	case chooseLabels, chooseSeries:
		return k.chooseForChart(chartChoice{series: step == chooseSeries, tag: tag, value: p})
	case setBases:
		return k.addBases(p)
	}
	return meaning.change(setting{k.openReport, k.c, tag, p})
}

func (k *rptCall) cellTag(step rptStep, p point.Point) (err error) {
	switch next := &k.next.cell; step {
	case linkCell:
		next.Link, err = linkOf(k.c, p, firstBase)
	case noteCell:
		next.Note = display(k.c, p)
	case embedInCell:
		next.Embeds = append(next.Embeds, p.Plain())
	case imageCell:
		if next.Image, err = imageOf(k.c, p); err == nil && k.Type == report.XLSX && next.Image.File != "" {
			_, err = findFile(k.c, next.Image.File) // better now than when the report closes
		}
	}
	return err
}

func (k *rptCall) rowTag(step rptStep, tag, p point.Point) (err error) {
	c, row := k.c, &k.next.row
	switch step {
	case showRowIf:
		if _, isTruth := p.Truth(); p.IsText() && !isTruth {
			row.Condition = p.Text()
			return report.CheckCondition(row.Condition)
		}
		shown, err := c.AsBool(tag)
		k.hidden = !shown
		return err
	case breakPage:
		when, err := c.AsWord(tag, "Before", "After")
		row.BreakBefore = row.BreakBefore || when == "Before"
		row.BreakAfter = row.BreakAfter || when == "After"
		return err
	case keyRow:
		row.Key = display(c, p)
	case nameSegment:
		row.Segment = p.Plain()
		k.next.noSegment = row.Segment == ""
	case levelRow:
		row.Level = report.Level{Set: true, Action: k.totals.action()}
		row.Level.Depth, err = levelOf(c, tag, p)
	}
	return err
}

func levelOf(c *eval.Ctx, tag, p point.Point) (int, error) {
	n, err := c.AsInt(tag)
	if err != nil || n < 0 || n > report.MaxLevel {
		return 0, eval.Wrong(tag, p, "a level from 0 to 31")
	}
	return int(n), nil
}

func (k *rptCall) startSheet(tag, p point.Point) error {
	if err := k.flush(); err != nil {
		return err
	}
	names, err := elements(k.c, p)
	if err != nil {
		return err
	}
	if len(names) < 1 || len(names) > 2 {
		return eval.Wrong(tag, p, "a name, or a list of a name and an XML element")
	}
	k.layout = sheetLayout{}
	err = k.StartSheet(display(k.c, names[0]))
	if len(names) == 2 {
		k.Sheet().Element = names[1].Plain()
	}
	return err
}

func (k *rptCall) closeSheet(tag point.Point) error {
	if err := k.flush(); err != nil {
		return err
	}
	part, err := k.c.AsWord(tag, "Sheet", "Table")
	switch {
	case err != nil:
		return err
	case part == "Sheet" && !k.InSheet():
		return eval.Failf("there is no sheet to close; Sheet::name starts one")
	case !k.InSheet() && !k.Started():
		return nil
	}
	k.layout.endSheet()
	return k.EndSheet()
}

// addBases numbers the bases from 1 in each call, so that a later call replaces them.
func (k *rptCall) addBases(p point.Point) error {
	bases, err := linesOf(k.c, p)
	if err != nil {
		return err
	}
	for _, base := range bases {
		k.bases++
		if k.bases > maxBases {
			return eval.Failf("a report has at most %d URL bases", maxBases)
		}
		k.URLBases[k.bases] = base
	}
	return nil
}

// A chartChoice is a ChartLabels:: or ChartSeries:: tag.
type chartChoice struct {
	chart      int
	series     bool
	tag, value point.Point
}

func (k *rptCall) chooseForChart(choice chartChoice) error {
	if _, err := k.layout.latestChart(choice.tag); err != nil {
		return err
	}
	choice.chart = len(k.layout.charts) - 1
	k.charts = append(k.charts, choice)
	return nil
}

// latestChart is the chart that a tag after Chart:: is about.
func (l *sheetLayout) latestChart(tag point.Point) (*report.Chart, error) {
	if len(l.charts) == 0 {
		return nil, eval.Failf("%s needs Chart:: before it", tag.Tag().Form())
	}
	return &l.charts[len(l.charts)-1], nil
}

// chartColumns acts on a choice, once the call has declared its columns.
func (k *rptCall) chartColumns(choice chartChoice) error {
	l := &k.layout
	ids, err := elements(k.c, choice.value)
	if err != nil {
		return err
	}
	var columns []int
	for _, id := range ids {
		s, err := l.find(k.c, id)
		if err != nil && id.Is(point.Integer) && id.Int() >= 1 && id.Int() <= int64(len(l.columns)) {
			s, err = span{first: int(id.Int()) - 1, count: 1}, nil
		}
		if err != nil {
			return err
		}
		for i := range s.count {
			columns = append(columns, s.first+i)
		}
	}
	switch chart := &l.charts[choice.chart]; {
	case choice.series && len(columns) > 0:
		chart.Series = columns
	case len(columns) == 1:
		chart.Labels = columns[0]
	default:
		return eval.Wrong(choice.tag, choice.value, "a column")
	}
	l.changed = true
	return nil
}
