package report

import (
	"bufio"
	"fmt"
	"strconv"
	"strings"
)

func writeJSON(d *document, w *bufio.Writer) {
	if m := d.Message; m != nil {
		fmt.Fprintf(w, `{"status":%s,"message":%s}`+"\n", jsonString(m.Severity), jsonString(m.Text))
		return
	}
	w.WriteString(`{"status":"ok","meta":{`)
	for i, t := range d.tags().sorted() {
		w.WriteString(comma(i) + jsonString(t.name) + ":" + jsonString(t.text))
	}
	w.WriteString(`},"sheets":[`)
	for i, s := range d.all {
		fmt.Fprintf(w, `%s{"name":%s,"titles":%s,"columns":%s,"rows":[`,
			comma(i), jsonString(s.label()), jsonStrings(s.Titles), jsonStrings(s.columnNames()))
		n := 0
		for row := range d.rows(s) {
			w.WriteString(comma(n))
			writeJSONRow(d, w, row)
			n++
		}
		w.WriteString("]}")
	}
	w.WriteString("]}\n")
}

func comma(index int) string { return ","[:min(index, 1)] }

func writeJSONRow(d *document, w *bufio.Writer, row *Row) {
	optional := func(name, text string) {
		if text != "" {
			w.WriteString(`,"` + name + `":` + jsonString(text))
		}
	}
	w.WriteString(`{"kind":"` + strings.ToLower(row.Kind.String()) + `"`)
	optional("key", row.Key)
	if row.Level.Set {
		w.WriteString(`,"level":` + strconv.Itoa(row.Level.Depth))
	}
	w.WriteString(`,"cells":[`)
	for i := range row.Cells {
		c := &row.Cells[i]
		w.WriteString(comma(i) + `{"value":` + jsonValue(c) + `,"text":` + jsonString(c.plain()))
		if c.Span > 1 {
			w.WriteString(`,"span":` + strconv.Itoa(c.Span))
		}
		if c.Extra != nil {
			optional("url", d.address(c))
			optional("note", c.Extra.Note)
			optional("formula", c.Extra.Formula)
		}
		if c.Style != nil {
			optional("style", c.Style.Declarations())
		}
		w.WriteByte('}')
	}
	w.WriteString("]}")
}

func jsonValue(c *Cell) string {
	switch {
	case c.Kind == String:
		return jsonString(c.plain())
	case c.Kind == Logical:
		return strconv.FormatBool(c.Int != 0)
	case c.Kind == Date && c.Real != 0:
		return c.time().Format(`"2006-01-02"`)
	case c.Kind == DateTime && c.Real != 0:
		return c.time().Format(`"2006-01-02T15:04:05"`)
	case c.Kind == Year || c.Kind.number() && c.finite():
		return c.digits()
	}
	return "null"
}

func jsonStrings(list []string) string {
	quoted := make([]string, len(list))
	for i, s := range list {
		quoted[i] = jsonString(s)
	}
	return "[" + strings.Join(quoted, ",") + "]"
}

func jsonString(s string) string { return `"` + EscapeJSON(s) + `"` }

// EscapeJSON returns s as it stands between the quotes of a JSON string.
func EscapeJSON(s string) string {
	var b strings.Builder
	b.Grow(len(s))
	for _, c := range s {
		switch i := strings.IndexRune("\"\\\n\r\t", c); {
		case i >= 0:
			b.WriteByte('\\')
			b.WriteByte(`"\nrt`[i])
		case c < ' ':
			fmt.Fprintf(&b, `\u%04x`, c)
		default:
			b.WriteRune(c)
		}
	}
	return b.String()
}
