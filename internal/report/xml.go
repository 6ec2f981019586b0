package report

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// An xmlWriter writes XML reports.
type xmlWriter struct {
	report    *Report
	tags      []string // the enclosing elements that are open
	begun     bool
	outermost int // how many elements stand in no other
	buf       []byte
}

func (w *xmlWriter) line(indent int, parts ...string) {
	for range indent {
		w.buf = append(w.buf, ' ')
	}
	for _, part := range parts {
		w.buf = append(w.buf, part...)
	}
	w.buf = append(w.buf, '\n')
}

func (w *xmlWriter) flush() error {
	_, err := w.report.Out.Write(w.buf)
	w.buf = w.buf[:0]
	return err
}

func (w *xmlWriter) beginSheet(s *Sheet) error {
	if !w.begun {
		w.begun, w.tags = true, slices.Clone(w.report.XMLTags)
		if len(w.tags) == 0 && !s.declared && w.report.XMLRoot != "" {
			w.tags = []string{w.report.XMLRoot}
		}
		w.line(0, "<?xml version='1.0' encoding='ISO-8859-1'?>")
		for i, tag := range w.tags {
			w.line(i, "<", tag, ">")
		}
	}
	if s.declared {
		w.countOutermost()
		w.line(len(w.tags)+1, "<", sheetElement(s), ">")
	}
	return w.flush()
}

// countOutermost notes a sheet, or a row outside one. A document may have only one element that is in no other.
func (w *xmlWriter) countOutermost() {
	if len(w.tags) > 0 {
		return
	}
	w.outermost++
	if w.outermost == 2 && w.report.Warn != nil {
		w.report.Warn(`the XML report has no root element, so a parser will refuse it; give it one with Rpt(XML::"name")`)
	}
}

// sheetElement is the sheet's opening tag. One that the program gave may have attributes.
func sheetElement(s *Sheet) string { return cmp.Or(s.Element, xmlName(s.label())) }

func (w *xmlWriter) row(s *Sheet, row *Row) error {
	indent := len(w.tags) + 1
	if s.declared {
		indent++
	} else {
		w.countOutermost()
	}
	element := xmlName(cmp.Or(row.Segment, row.Kind.String()))
	w.line(indent, "<", element, ">")
	for at, c := range row.placed {
		text := xmlText(oneLine(c.Display()))
		for i := at; i < at+c.width(); i++ {
			var column Column
			if i < len(s.Columns) {
				column = s.Columns[i]
			}
			name := xmlName(cmp.Or(column.Name, column.ID, strconv.Itoa(i+1)))
			w.line(indent+1, "<", name, ">", text, "</", name, ">")
			text = ""
		}
	}
	w.line(indent, "</", element, ">")
	return w.flush()
}

func (w *xmlWriter) endSheet(s *Sheet) error {
	if s.declared {
		w.line(len(w.tags)+1, "</", ElementName(sheetElement(s)), ">")
	}
	return w.flush()
}

func (w *xmlWriter) finish() error {
	for i, tag := range slices.Backward(w.tags) {
		w.line(i, "</", ElementName(tag), ">")
	}
	return w.flush()
}

// ElementName returns the name in an opening tag such as "td class='a'".
func ElementName(tag string) string {
	name, _, _ := strings.Cut(tag, " ")
	return name
}

// xmlName makes s a legal element name in ASCII.
func xmlName(s string) string {
	s = strings.Map(func(c rune) rune {
		if c < 0x80 && (unicode.IsLetter(c) || unicode.IsDigit(c) || strings.ContainsRune("-.:", c)) {
			return c
		}
		return '_'
	}, s)
	if s[0] != '_' && !unicode.IsLetter(rune(s[0])) {
		return "_" + s
	}
	return s
}

// xmlText escapes s as ASCII element content.
func xmlText(s string) string {
	if !strings.ContainsFunc(s, func(c rune) bool { return c == '&' || c == '<' || c == '>' || c >= 0x80 }) {
		return s
	}
	var b strings.Builder
	for _, c := range s {
		switch {
		case c == '&':
			b.WriteString("&amp;")
		case c == '<':
			b.WriteString("&lt;")
		case c == '>':
			b.WriteString("&gt;")
		case c == 0xfffe || c == 0xffff: // not allowed in XML
			b.WriteString("&#65533;")
		case c >= 0x80:
			fmt.Fprintf(&b, "&#%d;", c)
		default:
			b.WriteRune(c)
		}
	}
	return b.String()
}
