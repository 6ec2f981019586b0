package report

import (
	"bufio"
	"fmt"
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
	w.line = w.report.appendFields(w.line[:0], row)
	_, err := w.report.Out.Write(w.line)
	return err
}

// writeMasked writes MaskedCSV and MaskedTab reports.
func writeMasked(d *document, w *bufio.Writer) {
	for _, s := range d.all {
		for row := range d.rows(s) {
			w.Write(d.appendFields(w.AvailableBuffer(), row))
		}
	}
}

// appendFields appends a row as one line of a delimited type.
func (r *Report) appendFields(line []byte, row *Row) []byte {
	separator := byte(',')
	if r.Type == Tab || r.Type == MaskedTab {
		separator = '\t'
	}
	for at, c := range row.placed {
		if at > 0 {
			line = append(line, separator)
		}
		line = append(line, r.Field(c)...)
		for range c.Span - 1 {
			line = append(line, separator)
		}
	}
	return append(line, '\n')
}

// Field returns a cell as it stands in a line of a delimited type.
func (r *Report) Field(c *Cell) string {
	text := field(c, r.Type)
	if (c.Kind == Date || c.Kind == DateTime) && c.Real > 0 && (r.Type.Plain() || !hidesYear(c)) {
		r.CheckYear(text, c.time().Year())
	}
	return text
}

// AppendText appends the Field of a text that came from data. It is safe for concurrent use.
func (r *Report) AppendText(line []byte, text string) []byte {
	if isBareWord(text) {
		return append(line, text...)
	}
	return append(line, field(&Cell{Value: TextValue(text)}, r.Type)...)
}

// isBareWord reports whether a text is sure to need no quotes and no guard.
func isBareWord(text string) bool {
	for i := range len(text) {
		if c := text[i]; c < '.' || c > '~' {
			return false
		}
	}
	return text != "" && text[0] != '=' && text[0] != '@'
}

// AddLines is Add for rows of a CSV or Tab report that have been made lines of Fields.
func (r *Report) AddLines(lines []byte) error {
	if r.BeginSheet() == nil {
		_, r.err = r.Out.Write(lines)
	}
	return r.err
}

// hidesYear reports whether a date's mask leaves the year out.
func hidesYear(c *Cell) bool {
	return c.Style != nil && c.Style.Mask != "" && !strings.ContainsAny(c.Style.Mask, "yY")
}

// CheckYear warns, once, if the text of a date in delimited output has lost a century that a reader may not guess.
// V4 source, Load and spreadsheets all agree only on 2000 to 2029.
func (r *Report) CheckYear(text string, year int) {
	if year >= 2000 && year <= 2029 || r.shortYears || r.Warn == nil {
		return
	}
	if strings.Contains(text, strconv.Itoa(year)) || !strings.Contains(text, fmt.Sprintf("%02d", year%100)) {
		return
	}
	r.shortYears = true
	r.Warn(fmt.Sprintf(`the date %s is in %d, but is written without its century and may be read back wrong; write dates with a mask such as "yyyy-0m-0d", as V4(Dim:UDate Mask::) sets for all`, text, year))
}

func field(c *Cell, t Type) string {
	var text string
	if t.Plain() {
		text = c.Display()
	} else {
		text = c.plain()
	}
	if isBareWord(text) {
		return text
	}
	if c.Kind == String && !c.Literal && ReadsAsFormula(text) {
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

// ReadsAsFormula reports whether a spreadsheet that opens text might run it.
func ReadsAsFormula(text string) bool {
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
