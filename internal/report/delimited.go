package report

import (
	"bufio"
	"strconv"
	"strings"

	"github.com/v4lang/v4lang/internal/lib/csvtext"
)

// A delimitedWriter writes CSV and Tab reports.
type delimitedWriter struct {
	report *Report
	line   []byte
}

func (*delimitedWriter) beginSheet(*Sheet) error { return nil }
func (*delimitedWriter) endSheet(*Sheet) error   { return nil }
func (*delimitedWriter) finish() error           { return nil }

func (w *delimitedWriter) row(_ *Sheet, row *Row) error {
	w.line = appendFields(w.line[:0], row, w.report.Type)
	_, err := w.report.Out.Write(w.line)
	return err
}

// writeMasked writes MaskedCSV and MaskedTab reports.
func writeMasked(d *document, w *bufio.Writer) {
	for _, s := range d.all {
		for row := range d.rows(s) {
			w.Write(appendFields(w.AvailableBuffer(), row, d.Type))
		}
	}
}

// appendFields appends a row as one line of a delimited type.
func appendFields(line []byte, row *Row, t Type) []byte {
	separator := byte(',')
	if t == Tab || t == MaskedTab {
		separator = '\t'
	}
	for at, c := range row.placed {
		if at > 0 {
			line = append(line, separator)
		}
		line = append(line, field(c, t)...)
		for range c.Span - 1 {
			line = append(line, separator)
		}
	}
	return append(line, '\n')
}

func field(c *Cell, t Type) string {
	var text string
	if t.Plain() {
		text = c.Display()
	} else {
		text = c.plain()
	}
	if c.Kind == String && !c.Literal && readsAsFormula(text) {
		text = "'" + text
	}
	if t != MaskedCSV {
		text = oneLine(text)
	}
	switch t {
	case CSV:
		return csvtext.Word(text)
	case MaskedCSV:
		return csvtext.Field(text)
	}
	return text
}

// readsAsFormula reports whether a spreadsheet that opens text might run it.
func readsAsFormula(text string) bool {
	text = strings.TrimLeft(text, "\t\r\n")
	if text == "" || !strings.Contains("=+-@", text[:1]) || strings.Trim(text, "-") == "" {
		return false
	}
	if strings.Trim(text, "0123456789+-.,eE") != "" {
		return true
	}
	_, err := strconv.ParseFloat(strings.ReplaceAll(text, ",", ""), 64)
	return err != nil
}
