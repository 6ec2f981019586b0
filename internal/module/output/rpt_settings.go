package output

import (
	"errors"
	"io/fs"
	"slices"
	"strconv"
	"strings"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/module/stream"
	"github.com/v4lang/v4lang/internal/report"
	"github.com/v4lang/v4lang/internal/store/point"
)

// A setting is a tag of Rpt that has been evaluated, and the report whose sheet or page it changes.
type setting struct {
	*openReport
	c          *eval.Ctx
	tag, value point.Point
}

func changing(change func(setting) error) rptTag { return rptTag{step: changeReport, change: change} }

// stating makes the meaning of a tag that states a fact about the report.
func stating(code string) rptTag {
	return changing(func(s setting) error {
		s.Set(code, display(s.c, s.value))
		return nil
	})
}

func (s setting) wrong(want string) error { return eval.Wrong(s.tag, s.value, want) }

func (s setting) setType() error {
	kind, ok := report.ParseType(s.value.Bare())
	if !ok {
		return s.wrong("one of V4R, HTML, XLSX, Text, JSON, CSV, Tab, XML")
	}
	s.typed = true
	return s.route(kind, s.to)
}

func (s setting) setDestination() error {
	to, err := stream.Of(s.c).Find(s.tag)
	if err != nil {
		return err
	}
	return s.route(s.Type, to)
}

func (s setting) route(kind report.Type, to *stream.Destination) error {
	if kind == s.Type && to == s.to {
		return nil
	}
	if s.Started() {
		return eval.Failf("%s comes too late, as the open %s report has rows; end that with Rpt(Close?), or start another with Id::", s.tag.Tag().Form(), s.Type)
	}
	s.to.Detach(s.Report)
	s.Type, s.to = kind, to
	return nil
}

func (s setting) addTitles() error { return s.addLines(&s.Sheet().Titles) }
func (s setting) addTop() error    { return s.addLines(&s.Sheet().Top) }
func (s setting) addBottom() error { return s.addLines(&s.Sheet().Bottom) }

func (s setting) addLines(into *[]string) error {
	lines, err := linesOf(s.c, s.value)
	*into = append(*into, lines...)
	return err
}

func (s setting) setSelect() error {
	s.Sheet().Select = s.value.Plain()
	return nil
}

func (s setting) setScale() (err error) {
	s.Sheet().Scale, err = scaleOf(s.c, s.tag)
	return err
}

func (s setting) setGrid() (err error) {
	s.Sheet().Grid, err = s.c.AsBool(s.tag)
	return err
}

func (s setting) setInitialLevel() (err error) {
	sheet := s.Sheet()
	sheet.InitialLevel, err = levelOf(s.c, s.tag, s.value)
	sheet.HasInitialLevel = err == nil
	return err
}

func (s setting) addChart() error {
	kind, ok := report.ParseChartKind(s.value.Bare())
	if !ok {
		return s.wrong("Bar, Line or Pie")
	}
	s.layout.charts = append(s.layout.charts, report.Chart{Kind: kind, Labels: -1})
	s.layout.changed = true
	return nil
}

func (s setting) setChartTitle() error {
	chart, err := s.layout.latestChart(s.tag)
	if err != nil {
		return err
	}
	chart.Title = display(s.c, s.value)
	s.layout.changed = true
	return nil
}

func (s setting) setChartRows() error {
	chart, err := s.layout.latestChart(s.tag)
	if err != nil {
		return err
	}
	rows, err := s.c.AsWord(s.tag, "Detail", "Recap")
	chart.Rows = report.Detail
	if rows == "Recap" {
		chart.Rows = report.Recap
	}
	s.layout.changed = true
	return err
}

func (s setting) addCSS() error {
	rules, err := linesOf(s.c, s.value)
	if err == nil {
		s.CSS = append(s.CSS, rules...)
	}
	return err
}

func (s setting) addHTMLElements() error { return s.addElements(&s.HTMLTags) }
func (s setting) addXMLElements() error  { return s.addElements(&s.XMLTags) }

func (s setting) addElements(into *[]string) error {
	lines, err := linesOf(s.c, s.value)
	if err == nil {
		*into = append(*into, slices.DeleteFunc(lines, func(line string) bool { return line == "" })...)
	}
	return err
}

// addBeginning takes a file's name if the report may be HTML, and otherwise the lines themselves.
func (s setting) addBeginning() (err error) {
	var lines []string
	if !s.value.IsList() && (s.Type == report.HTML || !s.typed) {
		lines, err = readLines(s.c, s.value.Plain())
	} else {
		lines, err = linesOf(s.c, s.value)
	}
	if err == nil {
		s.Begin = append(s.Begin, lines...)
	}
	return err
}

func (s setting) linkLibrary() error  { return s.addLibrary(false) }
func (s setting) embedLibrary() error { return s.addLibrary(true) }

// addLibrary links the page to a script or style sheet. If inline, a file of that name goes into the page itself.
func (s setting) addLibrary(inline bool) error {
	name := s.value.Plain()
	if lower := strings.ToLower(name); !strings.Contains(lower, ".js") && !strings.Contains(lower, ".css") {
		return s.wrong("the name of a .js or .css file")
	}
	if inline {
		lines, err := readLines(s.c, name)
		if err == nil {
			s.Sources = append(s.Sources, report.Source{Name: name, Text: strings.Join(lines, "\n") + "\n"})
			return nil
		}
		if !errors.Is(err, fs.ErrNotExist) && !strings.Contains(name, "://") {
			return err
		}
	}
	s.Set(report.SetLibrary, name)
	return nil
}

func (s setting) setLinks() error {
	word, err := s.c.AsWord(s.tag, "External", "None", "Secure", "User", "UserKey")
	if err != nil {
		return err
	}
	policies := map[string]report.LinkPolicy{
		"None": report.LinksNone, "External": report.LinksExternal, "User": report.LinksUser, "UserKey": report.LinksUser, "Secure": report.LinksSecure,
	}
	s.Set(report.SetLinks, strconv.Itoa(int(policies[word])))
	return nil
}

func (s setting) setDefault() error {
	if n, err := s.c.AsInt(s.tag); err != nil || n < -1 {
		return s.wrong("how many rows a page shows at first, 0 for all, or -1 for searching and sorting")
	}
	s.Set(report.SetDefault, display(s.c, s.value))
	return nil
}
