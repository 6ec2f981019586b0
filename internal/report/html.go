package report

import (
	"bufio"
	"cmp"
	_ "embed"
	"fmt"
	"html"
	"math"
	"strconv"
	"strings"
)

var (
	//go:embed page.css
	pageCSS string
	//go:embed page.js
	pageScript string
	//go:embed views.js
	viewsScript string
)

// writePage writes a whole HTML page.
func writePage(d *document, w *bufio.Writer) error {
	if d.ChartsOnly {
		writeCharts(d, w)
		return nil
	}
	w.WriteString("<!DOCTYPE html>\n<html>\n<head>\n<meta charset=\"utf-8\">\n")
	w.WriteString(`<meta name="viewport" content="width=device-width, initial-scale=1">` + "\n")
	w.WriteString("<title>" + html.EscapeString(d.title()) + "</title>\n<style>\n" + pageCSS)
	if m := d.Message; m != nil {
		w.WriteString("</style>\n</head>\n<body>\n")
		writeMessage(w, m)
		w.WriteString("</body>\n</html>\n")
		return nil
	}
	for _, s := range d.styles {
		writeStyleRules(w, "f"+strconv.Itoa(s.index), &s.Format)
	}
	w.WriteString("</style>\n")
	writeCookies(d, w)
	writeAdditions(d, w)
	w.WriteString("</head>\n<body>\n")
	writeLines(w, d.Begin)
	w.WriteString("<main>\n")
	if len(d.all) > 1 && !d.ForPrint {
		w.WriteString(`<nav class="sheets" aria-label="Sheets">`)
		for _, s := range d.all {
			fmt.Fprintf(w, `<a href="#sheet-%d">%s</a>`, s.number, html.EscapeString(s.label()))
		}
		w.WriteString("</nav>\n")
	}
	for _, s := range d.all {
		writeSection(d, w, s)
	}
	writeColophon(d, w)
	w.WriteString("</main>\n")
	if !d.ForPrint {
		w.WriteString("<script>\n" + pageScript + "</script>\n")
		if d.view() != 0 {
			w.WriteString("<script>\n" + viewsScript + "</script>\n")
		}
	}
	for _, name := range d.every(SetInclude) {
		text, err := d.ReadFile(name)
		if err != nil {
			return fmt.Errorf("cannot include a file in the page: %w", err)
		}
		w.Write(text)
	}
	w.WriteString("</body>\n</html>\n")
	return nil
}

// writeCharts writes the figures of all sheets, for another page to hold.
func writeCharts(d *document, w *bufio.Writer) {
	for _, s := range d.all {
		for _, p := range d.plots(s, newHTMLTable(d, w, s).survey) {
			writeChart(w, p)
		}
	}
}

// view is how many rows a page shows at first: 0 is all, and -1 all with searching and sorting.
func (d *document) view() int { return whole(d.setting(SetDefault), -1, math.MaxInt32) }

// title names the whole report.
func (d *document) title() string {
	for _, s := range d.all {
		if len(s.Titles) > 0 && d.Message == nil {
			return s.Titles[0]
		}
	}
	return cmp.Or(d.setting(SetName), "Report")
}

func writeLines(w *bufio.Writer, lines []string) {
	for _, line := range lines {
		w.WriteString(line + "\n")
	}
}

func writeMessage(w *bufio.Writer, m *Message) {
	heading := map[string]string{"error": "The report could not be made", "warn": "Warning", "alert": "Notice"}[m.Severity]
	fmt.Fprintf(w, `<main><section class="message %s" role="alert"><h1>%s</h1><p>%s</p>`, m.Severity, heading, htmlText(m.Text))
	if url := safeURL(m.URL); url != "" {
		w.WriteString(`<p><a href="` + html.EscapeString(url) + `">Continue</a></p>`)
	}
	w.WriteString("</section></main>\n")
}

// writeStyleRules gives a format a class, and keeps its text readable on a light or dark page.
func writeStyleRules(w *bufio.Writer, class string, f *Format) {
	rule := f.ownCSS()
	if f.CellColor != 0 && f.TextColor == 0 {
		rule += "; color:" + f.CellColor.ink().String()
	}
	if rule != "" {
		fmt.Fprintf(w, ".%s{%s}\n", class, rule)
	}
	if f.TextColor != 0 && f.CellColor == 0 {
		fmt.Fprintf(w, "@media screen and (prefers-color-scheme:dark){.%s{color:%s}}\n", class, f.TextColor.onDark())
	}
}

// writeCookies makes the page set the report's cookies, each "name=value", with semicolons between.
func writeCookies(d *document, w *bufio.Writer) {
	for _, cookies := range d.every(SetCookie) {
		w.WriteString("<script>")
		for cookie := range strings.SplitSeq(cookies, ";") {
			if cookie = strings.TrimSpace(cookie); cookie != "" {
				w.WriteString("document.cookie=" + strings.ReplaceAll(jsonString(cookie), "<", `\u003c`) + ";")
			}
		}
		w.WriteString("</script>\n")
	}
}

// writeAdditions writes the program's own style sheets and scripts, as given.
func writeAdditions(d *document, w *bufio.Writer) {
	link := func(url string) {
		if strings.Contains(strings.ToLower(url), ".js") {
			w.WriteString(`<script src="` + html.EscapeString(url) + "\"></script>\n")
		} else {
			w.WriteString(`<link rel="stylesheet" href="` + html.EscapeString(url) + "\">\n")
		}
	}
	for _, url := range d.every(SetLibrary) {
		link(url)
	}
	for _, s := range d.Sources {
		element := "style"
		if strings.Contains(strings.ToLower(s.Name), ".js") {
			element = "script"
		}
		fmt.Fprintf(w, "<%s data-source=\"%s\">\n%s</%[1]s>\n", element, html.EscapeString(s.Name), s.Text)
	}
	var rules []string
	depth := 0 // of braces: a rule may take several lines
	for _, line := range d.CSS {
		if depth <= 0 && !strings.ContainsAny(line, "{}") && !strings.HasPrefix(line, "@") {
			link(line)
			continue
		}
		depth += strings.Count(line, "{") - strings.Count(line, "}")
		rules = append(rules, line)
	}
	if rules != nil {
		w.WriteString("<style>\n" + strings.Join(rules, "\n") + "\n</style>\n")
	}
}

func writeSection(d *document, w *bufio.Writer, s *Sheet) {
	t := newHTMLTable(d, w, s)
	class, style := printLayout(s, t.survey)
	fmt.Fprintf(w, `<section class="%s" id="sheet-%d"%s>`+"\n", class, s.number, attribute("style", style))
	writeLines(w, s.Top)
	titles := s.Titles
	if titles == nil && (s.Name != "" || len(d.all) > 1) {
		titles = []string{s.label()}
	}
	if titles != nil {
		w.WriteString("<header>")
		for i, title := range titles {
			element := [...]string{"h1", "p"}[min(i, 1)]
			fmt.Fprintf(w, "<%s%s>%s</%[1]s>", element, attribute("style", s.TitleFormat.Declarations()), html.EscapeString(title))
		}
		w.WriteString("</header>\n")
	}
	if plots := d.plots(s, t.survey); plots != nil {
		w.WriteString(`<div class="charts">` + "\n")
		for _, p := range plots {
			writeChart(w, p)
		}
		w.WriteString("</div>\n")
	}
	if t.survey.rows > 0 {
		w.WriteString(`<div class="frame" tabindex="0"><table`)
		w.WriteString(attribute("class", s.TableFormat.Class) + attribute("id", s.TableFormat.ID) + attribute("style", s.tableCSS()))
		if s.HasInitialLevel {
			w.WriteString(attribute("data-level", strconv.Itoa(s.InitialLevel)))
		}
		if t.view != 0 {
			w.WriteString(attribute("data-view", strconv.Itoa(t.view)))
		}
		w.WriteString(">\n")
		t.writeRows()
		w.WriteString("</table></div>\n")
	}
	writeLines(w, s.Bottom)
	w.WriteString("</section>\n")
}

// printLayout returns a sheet's class and style. Paper would cut off a wide table,
// so that is printed sideways, and smaller if it must be.
func printLayout(s *Sheet, v *survey) (class, style string) {
	const upright, sideways, padding = 110, 155, 2 // characters
	width, room := 0, upright
	for _, c := range v.columns {
		width += min(max(c.width, c.headingWidth/2), longText) + padding
	}
	class = "sheet"
	if s.Orientation == "L" || s.Orientation == "" && width > upright {
		class, room = "sheet landscape", sideways
	}
	if width > room {
		style = fmt.Sprintf("--shrink:%.2f", float64(room)/float64(width))
	}
	return class, style
}

// writeColophon says in small type what the report is and whom it is for.
func writeColophon(d *document, w *bufio.Writer) {
	var parts []string
	for _, code := range []string{SetName, SetVersion, SetUser, SetMemo} {
		if text := d.setting(code); text != "" {
			parts = append(parts, html.EscapeString(text))
		}
	}
	if parts != nil {
		w.WriteString("<footer>" + strings.Join(parts, " · ") + "</footer>\n")
	}
}

// writeFragment writes one sheet inside the program's own tags, for a page that the program writes.
func writeFragment(d *document, w *bufio.Writer, s *Sheet) error {
	t := newHTMLTable(d, w, s)
	t.inline = true
	if s.number == 1 {
		writeLines(w, d.Begin)
	}
	writeLines(w, s.Top)
	tags := d.HTMLTags
	if !strings.EqualFold(ElementName(tags[len(tags)-1]), "table") {
		tags = append(tags[:len(tags):len(tags)], "table")
	}
	for _, tag := range tags {
		w.WriteString("<" + tag + ">\n")
	}
	writeAdditions(d, w)
	if plots := d.plots(s, t.survey); s.Titles != nil || plots != nil {
		w.WriteString("<caption" + attribute("style", s.TitleFormat.Declarations()) + ">" + htmlText(strings.Join(s.Titles, "\n")))
		if plots != nil {
			w.WriteString("<style>.chart svg{overflow:visible}.chart line{stroke:#8886}.chart i{display:inline-block;width:1em;height:1em}</style>")
		}
		for _, p := range plots {
			writeChart(w, p)
		}
		w.WriteString("</caption>\n")
	}
	t.writeRows()
	for i := range tags {
		w.WriteString("</" + ElementName(tags[len(tags)-1-i]) + ">\n")
	}
	writeLines(w, s.Bottom)
	return nil
}

// attribute returns ` name="value"`, or nothing for an empty value.
func attribute(name, value string) string {
	if value == "" {
		return ""
	}
	return " " + name + `="` + html.EscapeString(value) + `"`
}

// htmlText escapes text and keeps its line breaks.
func htmlText(s string) string { return strings.ReplaceAll(html.EscapeString(s), "\n", "<br>") }
