package report

import (
	"bufio"
	"cmp"
	"strconv"
	"strings"
)

// An htmlTable writes the rows of one sheet.
type htmlTable struct {
	doc    *document
	w      *bufio.Writer
	sheet  *Sheet
	survey *survey
	inline bool // the page has none of our style sheet
	view   int  // the document's
}

func newHTMLTable(d *document, w *bufio.Writer, s *Sheet) *htmlTable {
	return &htmlTable{doc: d, w: w, sheet: s, survey: d.survey(s), view: d.view()}
}

func (t *htmlTable) writeRows() {
	open := ""
	for row := range t.doc.rows(t.sheet) {
		if group := [...]string{"thead", "tbody", "tfoot"}[row.Kind.part()]; group != open {
			if open != "" {
				t.w.WriteString("</" + open + ">\n")
			}
			t.w.WriteString("<" + group + ">\n")
			open = group
		}
		t.writeRow(row)
	}
	if open != "" {
		t.w.WriteString("</" + open + ">\n")
	}
}

func (t *htmlTable) writeRow(row *Row) {
	w := t.w
	class := ""
	style := ""
	if row.Kind == Recap {
		class = "recap"
	}
	if row.BreakBefore {
		style = "break-before:page"
	}
	if row.BreakAfter {
		style = joinCSS(style, "break-after:page")
	}
	w.WriteString("<tr")
	t.writeAttrs(class, style, "", row.Attrs)
	w.WriteString(attribute("data-key", row.Key))
	if row.Level.Set {
		w.WriteString(attribute("data-level", strconv.Itoa(row.Level.Depth)))
		if row.Level.follows() {
			w.WriteString(" data-follows")
		}
	}
	if t.sheet.Select != "" && row.Kind == Detail && !t.doc.ForPrint {
		w.WriteString(attribute("onclick", t.sheet.Select+"(this.dataset.key,this)"))
	}
	w.WriteByte('>')
	end := 0
	for at, c := range row.placed {
		t.writeCell(row, at, c)
		end = at + c.width()
	}
	for ; end < len(t.survey.columns); end++ {
		t.writeCell(row, end, &Cell{})
	}
	w.WriteString("</tr>\n")
}

// writeAttrs writes our class, style and id together with the program's.
func (t *htmlTable) writeAttrs(class, style, id string, a Attrs) {
	t.w.WriteString(attribute("class", strings.TrimSpace(class+" "+a.Class)))
	t.w.WriteString(attribute("style", joinCSS(style, a.CSS)))
	t.w.WriteString(attribute("id", cmp.Or(a.ID, id)))
	if a.Event != "" {
		t.w.WriteString(" " + a.Event)
	}
}

// longText is the width of a column whose text may wrap.
const longText = 28

func (t *htmlTable) writeCell(row *Row, at int, c *Cell) {
	w, element := t.w, "td"
	if row.Kind == Heading {
		element = "th"
	}
	var extra Extra
	if c.Extra != nil {
		extra = *c.Extra
	}
	var class, style, id string
	switch align := t.survey.align(row, at, c); {
	case align == Right && t.inline:
		style = "text-align:right"
	case align == Center && t.inline:
		style = "text-align:center"
	case align == Right:
		class = "r"
	case align == Center:
		class = "c"
	case t.survey.columns[at].width > longText && !t.inline:
		class = "long"
	}
	if at < t.sheet.CaptionColumns {
		class += " caption"
	}
	if s := c.Style; s != nil {
		id = s.ID
		if t.inline {
			style = joinCSS(style, s.ownCSS())
		} else {
			class += " f" + strconv.Itoa(s.index)
		}
		class, style = class+" "+s.Class, joinCSS(style, s.CSS)
	}
	if color := c.maskColor(); color != 0 {
		style = joinCSS(style, "color:"+color.String())
		if c.Style.CellColor == 0 && !t.inline {
			style += "; color:light-dark(" + color.String() + "," + color.onDark().String() + ")"
		}
	}
	w.WriteString("<" + element)
	if c.Span > 1 {
		w.WriteString(attribute("colspan", strconv.Itoa(c.Span)))
	}
	t.writeAttrs(strings.TrimSpace(class), style, id, extra.Attrs)
	w.WriteString(attribute("title", extra.Note))
	if t.view < 0 && row.Kind == Detail && c.Kind.figure() {
		w.WriteString(attribute("data-value", sortValue(&c.Value)))
	}
	w.WriteByte('>')
	t.writeContent(c, &extra)
	w.WriteString("</" + element + ">")
}

// sortValue is the number by which the page sorts a figure, whatever its mask shows.
func sortValue(v *Value) string {
	if v.Kind == Date || v.Kind == DateTime {
		return realText(v.Real)
	}
	return v.digits()
}

func (t *htmlTable) writeContent(c *Cell, extra *Extra) {
	w := t.w
	if url := t.doc.address(c); url != "" && !t.doc.ForPrint {
		w.WriteString("<a" + attribute("href", url) + attribute("target", extra.Link.Target) + ">")
		defer w.WriteString("</a>")
	}
	if url := safeURL(extra.Image.URL); url != "" {
		w.WriteString("<img" + attribute("src", url) + ` alt="">`)
	}
	text, embeds := c.Shown(), extra.Embeds
	if c.Kind.number() && strings.HasSuffix(text, " ") {
		text = text[:len(text)-1] + "\u00a0" // the room that a mask leaves for a closing parenthesis
	}
	for {
		before, after, found := strings.Cut(text, EmbedMark)
		w.WriteString(htmlText(before))
		text = after
		if !found {
			return
		}
		if len(embeds) > 0 {
			w.WriteString(embeds[0])
			embeds = embeds[1:]
		}
	}
}
