package output

import (
	"errors"
	"io/fs"
	"strconv"
	"strings"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/module/stream"
	"github.com/v4lang/v4lang/internal/report"
	"github.com/v4lang/v4lang/internal/store/point"
)

// tag acts on one of Rpt's tags.
func (k *rptCall) tag(arg point.Point) error {
	t := arg.Tag()
	switch t.Form() {
	case "Id::", "Recap::", "Width::":
		return nil
	case "Close?":
		k.closing = true
		return nil
	case "Type?":
		err := k.settle()
		k.answer = k.c.UV4.Named(k.Type.String())
		return err
	}
	tag, p, err := evaluated(k.c, arg)
	if err != nil || p.IsNone() {
		return err
	}
	switch t.Name {
	case "Heading", "Footer":
		if k.hasRow, k.kind = true, report.Footer; t.Name == "Heading" {
			k.kind, k.naming = report.Heading, len(k.layout.columns) == 0
		}
		return k.cellList(p, t.Value)
	case "URL", "Note", "Image", "Embed":
		return k.cellTag(t.Name, p)
	case "If", "Page", "Row", "Segment", "Level":
		return k.rowTag(tag, p)
	case "Sheet", "Close":
		return k.changeSheet(tag, p)
	case "Columns", "ColumnId", "Disable":
		return k.columnTag(t.Name, p)
	case "Title", "Select", "Scale", "Grid", "Top", "Bottom", "InitialLevel":
		return k.sheetTag(tag, p)
	case "Chart", "ChartTitle", "ChartLabels", "ChartSeries", "ChartRows":
		return k.chartTag(tag, p)
	case "Type", "Out":
		return k.route(tag, p)
	case "URLBase", "CSS", "HTML", "XML", "Begin", "Library", "Source":
		return k.pageTag(tag, p)
	}
	return k.setting(tag, p)
}

func (k *rptCall) cellTag(name string, p point.Point) (err error) {
	switch next := &k.next.cell; name {
	case "URL":
		next.Link, err = linkOf(k.c, p, firstBase)
	case "Note":
		next.Note = display(k.c, p)
	case "Embed":
		next.Embeds = append(next.Embeds, p.Plain())
	case "Image":
		if next.Image, err = imageOf(k.c, p); err == nil && k.Type == report.XLSX && next.Image.File != "" {
			_, err = findFile(k.c, next.Image.File) // better now than when the report closes
		}
	}
	return err
}

func (k *rptCall) rowTag(tag, p point.Point) (err error) {
	switch c, row := k.c, &k.next.row; tag.Tag().Name {
	case "If":
		if _, isTruth := p.Truth(); p.IsText() && !isTruth {
			row.Condition = p.Text()
			return report.CheckCondition(row.Condition)
		}
		shown, err := c.AsBool(tag)
		k.hidden = !shown
		return err
	case "Page":
		when, err := c.AsWord(tag, "Before", "After")
		row.BreakBefore, row.BreakAfter = row.BreakBefore || when == "Before", row.BreakAfter || when == "After"
		return err
	case "Row":
		row.Key = display(c, p)
	case "Segment":
		row.Segment = p.Plain()
		k.next.noSegment = row.Segment == ""
	case "Level":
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

func (k *rptCall) changeSheet(tag, p point.Point) error {
	if err := k.flush(); err != nil {
		return err
	}
	if tag.Tag().Name == "Close" {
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

func (k *rptCall) sheetTag(tag, p point.Point) (err error) {
	c, s, name := k.c, k.Sheet(), tag.Tag().Name
	switch name {
	case "Select":
		s.Select = p.Plain()
	case "Scale":
		s.Scale, err = scaleOf(c, tag)
	case "Grid":
		s.Grid, err = c.AsBool(tag)
	case "InitialLevel":
		s.InitialLevel, err = levelOf(c, tag, p)
		s.HasInitialLevel = err == nil
	default:
		into := map[string]*[]string{"Title": &s.Titles, "Top": &s.Top, "Bottom": &s.Bottom}[name]
		var lines []string
		lines, err = linesOf(c, p)
		*into = append(*into, lines...)
	}
	return err
}

func (k *rptCall) chartTag(tag, p point.Point) error {
	l, name := &k.layout, tag.Tag().Name
	if name == "Chart" {
		kind, ok := report.ParseChartKind(p.Bare())
		if !ok {
			return eval.Wrong(tag, p, "Bar, Line or Pie")
		}
		l.charts, l.changed = append(l.charts, report.Chart{Kind: kind, Labels: -1}), true
		return nil
	}
	if len(l.charts) == 0 {
		return eval.Failf("%s:: needs Chart:: before it", name)
	}
	switch chart := &l.charts[len(l.charts)-1]; name {
	case "ChartTitle":
		chart.Title, l.changed = display(k.c, p), true
	case "ChartRows":
		rows, err := k.c.AsWord(tag, "Detail", "Recap")
		if chart.Rows, l.changed = report.Detail, true; rows == "Recap" {
			chart.Rows = report.Recap
		}
		return err
	default:
		k.charts = append(k.charts, chartChoice{len(l.charts) - 1, tag, p})
	}
	return nil
}

// A chartChoice is a ChartLabels:: or ChartSeries:: tag.
type chartChoice struct {
	chart      int
	tag, value point.Point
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
	case choice.tag.Tag().Name == "ChartSeries" && len(columns) > 0:
		chart.Series = columns
	case len(columns) == 1:
		chart.Labels = columns[0]
	default:
		return eval.Wrong(choice.tag, choice.value, "a column")
	}
	l.changed = true
	return nil
}

// route acts on Type:: and Out::.
func (k *rptCall) route(tag, p point.Point) (err error) {
	kind, to := k.Type, k.to
	if tag.Tag().Name == "Out" {
		if to, err = stream.Of(k.c).Find(tag); err != nil {
			return err
		}
	} else if named, ok := report.ParseType(p.Bare()); ok {
		kind, k.typed = named, true
	} else {
		return eval.Wrong(tag, p, "one of V4R, HTML, XLSX, Text, JSON, CSV, Tab, XML")
	}
	if kind == k.Type && to == k.to {
		return nil
	}
	if k.Started() {
		return eval.Failf("%s comes too late, as the open %s report has rows; end that with Rpt(Close?), or start another with Id::", tag.Tag().Form(), k.Type)
	}
	k.to.Detach(k.Report)
	k.Type, k.to = kind, to
	return nil
}

// pageTag acts on the tags that add the program's own markup.
func (k *rptCall) pageTag(tag, p point.Point) error {
	name := tag.Tag().Name
	lines, err := linesOf(k.c, p)
	if err != nil {
		return err
	}
	switch text := p.Plain(); name {
	case "URLBase":
		for _, base := range lines {
			if k.bases++; k.bases > maxBases {
				return eval.Failf("a report has at most %d URL bases", maxBases)
			}
			k.URLBases[k.bases] = base
		}
	case "CSS":
		k.CSS = append(k.CSS, lines...)
	case "HTML", "XML":
		into := map[string]*[]string{"HTML": &k.HTMLTags, "XML": &k.XMLTags}[name]
		for _, line := range lines {
			if line != "" {
				*into = append(*into, line)
			}
		}
	case "Begin":
		if !p.IsList() && (k.Type == report.HTML || !k.typed) {
			lines, err = readLines(k.c, text)
		}
		k.Begin = append(k.Begin, lines...)
	default:
		if lower := strings.ToLower(text); !strings.Contains(lower, ".js") && !strings.Contains(lower, ".css") {
			return eval.Wrong(tag, p, "the name of a .js or .css file")
		}
		return k.addLibrary(text, name == "Source")
	}
	return err
}

// addLibrary links the page to a script or style sheet. If inline, a file of that name goes into the page itself.
func (k *rptCall) addLibrary(name string, inline bool) error {
	if inline {
		lines, err := readLines(k.c, name)
		if err == nil {
			k.Sources = append(k.Sources, report.Source{Name: name, Text: strings.Join(lines, "\n") + "\n"})
			return nil
		}
		if !errors.Is(err, fs.ErrNotExist) && !strings.Contains(name, "://") {
			return err
		}
	}
	k.Set(report.SetLibrary, name)
	return nil
}

// setting acts on the tags that state a fact about the report.
func (k *rptCall) setting(tag, p point.Point) error {
	code, text := "", display(k.c, p)
	switch t := tag.Tag(); t.Name {
	case "Link":
		word, err := k.c.AsWord(tag, "External", "None", "Secure", "User", "UserKey")
		if err != nil {
			return err
		}
		code, text = report.SetLinks, strconv.Itoa(int(map[string]report.LinkPolicy{
			"None": report.LinksNone, "External": report.LinksExternal, "User": report.LinksUser, "UserKey": report.LinksUser, "Secure": report.LinksSecure,
		}[word]))
	case "Default":
		if n, err := k.c.AsInt(tag); err != nil || n < -1 {
			return eval.Wrong(tag, p, "how many rows a page shows at first, 0 for all, or -1 for searching and sorting")
		}
		code = report.SetDefault
	default:
		code = map[string]string{
			"Cookie": report.SetCookie, "Tag": report.SetTag, "Section": report.SetSection,
			"Job": report.SetJob, "Memo": report.SetMemo, "Name": report.SetName, "Privileges": report.SetPrivileges,
			"Server": report.SetServer, "Setup": report.SetSetup, "User": report.SetUser, "Version": report.SetVersion,
		}[t.Name]
		if code == "" || t.Asks() {
			return eval.Failf("it does not take the tag %s here", t.Form())
		}
	}
	k.Set(code, text)
	return nil
}
