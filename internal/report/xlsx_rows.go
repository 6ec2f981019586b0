package report

import (
	"archive/zip"
	"bufio"
	"encoding/xml"
	"fmt"
	"io/fs"
	"path"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/xuri/excelize/v2"
)

const relationships = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"

// fill writes the sheet's part of the archive, and the part that holds its links.
func (ws *worksheet) fill(in *zip.Reader, out *zip.Writer, name string) error {
	frame, err := fs.ReadFile(in, name)
	if err != nil {
		return err
	}
	// Notes and images make excelize add empty rows, and a range of cells to match.
	const mark = "<sheetData/>"
	text := replaceElement(string(frame), "<sheetData", "</sheetData>", mark)
	last := cellName(max(len(ws.widths), 1)-1, max(len(ws.Titles)+ws.survey.rows, 1))
	text = replaceElement(text, "<dimension", "</dimension>", `<dimension ref="A1:`+last+`"/>`)
	if ws.survey.deepest > 0 {
		text = strings.Replace(text, "<sheetFormatPr ", fmt.Sprintf(`<sheetFormatPr outlineLevelRow="%d" `, min(ws.survey.deepest, maxOutline)), 1)
	}
	err = splice(out, name, text, mark, func(w *bufio.Writer) {
		ws.writeRows(w)
		ws.writeMerges(w)
		if ws.links > 0 {
			w.WriteString(`<hyperlinks xmlns:r="` + relationships + `">`)
			ws.eachLink(func(cell, _ string) { fmt.Fprintf(w, `<hyperlink ref="%s" r:id="link%[1]s"/>`, cell) })
			w.WriteString("</hyperlinks>")
		}
	})
	if err != nil || ws.links == 0 {
		return err
	}
	name = "xl/worksheets/_rels/" + path.Base(name) + ".rels"
	if frame, err = fs.ReadFile(in, name); err != nil {
		frame = []byte(xml.Header + `<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships"></Relationships>`)
	}
	return splice(out, name, string(frame), "</Relationships>", func(w *bufio.Writer) {
		ws.eachLink(func(cell, url string) {
			fmt.Fprintf(w, `<Relationship Id="link%s" Type="%s/hyperlink" TargetMode="External" Target="`, cell, relationships)
			_ = xml.EscapeText(w, []byte(url))
			w.WriteString(`"/>`)
		})
		w.WriteString("</Relationships>")
	})
}

func replaceElement(text, open, end, with string) string {
	before, rest, _ := strings.Cut(text, open)
	if _, after, found := strings.Cut(rest, end); found {
		return before + with + after
	}
	return text
}

func (ws *worksheet) eachLink(visit func(cell, url string)) {
	for n, row := range ws.rows() {
		for at, c := range row.placed {
			if url := ws.link(c); url != "" {
				visit(cellName(at, n), url)
			}
		}
	}
}

func (ws *worksheet) writeMerges(w *bufio.Writer) {
	if ws.merges == 0 {
		return
	}
	fmt.Fprintf(w, `<mergeCells count="%d">`, ws.merges)
	for n, row := range ws.rows() {
		for at, c := range row.placed {
			if c.Span > 1 {
				fmt.Fprintf(w, `<mergeCell ref="%s:%s"/>`, cellName(at, n), cellName(at+c.Span-1, n))
			}
		}
	}
	w.WriteString("</mergeCells>")
}

func (ws *worksheet) writeRows(w *bufio.Writer) {
	w.WriteString("<sheetData>")
	for i, title := range ws.Titles {
		height := max(bodySize+5*truth(i == 0), int(ws.TitleFormat.FontSize))*3/2 + 8*truth(i == len(ws.Titles)-1)
		fmt.Fprintf(w, `<row r="%d" ht="%d" customHeight="1"><c r="A%[1]d" s="%[3]d"%s</c></row>`, i+1, min(height, excelize.MaxRowHeight), ws.titleStyle(i), appendInline(nil, title))
	}
	letters := make([]string, len(ws.widths))
	for i := range letters {
		letters[i], _ = excelize.ColumnNumberToName(i + 1)
	}
	var b []byte
	for n, row := range ws.rows() {
		number := strconv.Itoa(n)
		b = append(append(b[:0], `<row r="`...), number...)
		if depth := row.Level.Depth; depth > 0 {
			b = strconv.AppendInt(append(b, `" outlineLevel="`...), int64(min(depth, maxOutline)), 10)
			if ws.HasInitialLevel && depth > ws.InitialLevel {
				b = append(b, `" hidden="1`...)
			}
		}
		b = append(b, `">`...)
		for at, c := range ws.cells(row) {
			style := ws.style(row, at, c)
			for i := range c.width() {
				b = append(append(append(b, `<c r="`...), letters[at+i]...), number...)
				b = append(strconv.AppendInt(append(b, `" s="`...), int64(style.id), 10), '"')
				if i == 0 {
					b = append(appendContent(b, c, style.asText), "</c>"...)
				} else {
					b = append(b, "/>"...) // a covered cell carries the span's border
				}
			}
		}
		w.Write(append(b, "</row>"...))
	}
	w.WriteString("</sheetData>")
}

// appendContent ends a cell's opening tag and appends what it holds.
func appendContent(b []byte, c *Cell, asText bool) []byte {
	kind, value := workbookValue(c, asText)
	formula := c.Extra != nil && c.Extra.Formula != ""
	if kind == "str" && !formula {
		return appendInline(b, value)
	}
	if _, isNumber := parseReal(value); kind != "" && (kind != "str" || !isNumber) {
		b = append(append(append(b, ` t="`...), kind...), '"')
	}
	b = append(b, '>')
	if formula {
		b = append(appendEscaped(append(b, "<f>"...), storedFormula(c.Extra.Formula)), "</f>"...)
	}
	if value != "" {
		b = append(appendEscaped(append(b, "<v>"...), value), "</v>"...)
	}
	return b
}

// workbookValue returns a cell's type ("" for a number) and value. What a
// workbook would change, such as a number of more than 15 digits, is text.
func workbookValue(c *Cell, asText bool) (kind, value string) {
	switch {
	case asText:
	case c.Kind == Logical:
		return "b", strconv.FormatInt(c.Int, 10)
	case c.Kind == Error:
		return "e", c.Display()
	case c.Kind == Real && !c.finite():
		return "e", "#NUM!"
	case c.Kind == Real:
		return "", strconv.FormatFloat(c.Real, 'g', -1, 64)
	case c.Kind == Date || c.Kind == DateTime:
		if day, ok := serial(&c.Value); ok {
			return "", strconv.FormatFloat(day, 'f', -1, 64)
		}
	case c.Kind.figure():
		units := c.Int
		for units != 0 && units%10 == 0 {
			units /= 10
		}
		if -1e15 < units && units < 1e15 {
			return "", c.digits()
		}
	}
	if value = c.plain(); value == "" {
		return "", ""
	}
	return "str", value
}

func appendInline(b []byte, text string) []byte {
	b = append(b, ` t="inlineStr"><is><t`...)
	if len(strings.TrimSpace(text)) != len(text) {
		b = append(b, ` xml:space="preserve"`...)
	}
	return append(appendEscaped(append(b, '>'), text), "</t></is>"...)
}

// appendEscaped appends text as XML, in which a workbook writes _x001B_ for a character that XML forbids.
func appendEscaped(b []byte, text string) []byte {
	for i, c := range text {
		switch {
		case c == '&':
			b = append(b, "&amp;"...)
		case c == '<':
			b = append(b, "&lt;"...)
		case c == '>':
			b = append(b, "&gt;"...)
		case c < ' ' && c != '\n' && c != '\t', c == 0xfffe, c == 0xffff,
			c == '_' && len(text) > i+6 && text[i+1] == 'x' && text[i+6] == '_':
			b = fmt.Appendf(b, "_x%04X_", c)
		default:
			b = utf8.AppendRune(b, c)
		}
	}
	return b
}
