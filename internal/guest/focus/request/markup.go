package request

import (
	"bufio"
	"encoding/json"
	"encoding/xml"
	"fmt"
	"io"
	"strings"

	"github.com/v4lang/v4lang/internal/guest/focus/value"
)

// WriteJSON writes the rows as an object whose member "records" has an object for each. names are those of the columns.
func (f Flat) WriteJSON(w io.Writer, names []string) error {
	out := bufio.NewWriter(w)
	numbers := value.Settings{CentZero: true}
	quote := func(text string) string {
		quoted, _ := json.Marshal(text) // text always has a form
		return string(quoted)
	}
	members, before := make([]string, len(f.Columns)), "\n"
	fmt.Fprint(out, `{"records":[`)
	for values := range f.Rows {
		for i, c := range f.Columns {
			text := "null"
			if c.Format.Summable() && !values[i].IsMissing() {
				text = numbers.Plain(values[i], c.Format)
			} else if !values[i].IsMissing() {
				text = quote(f.shown(values[i], c.Format))
			}
			members[i] = quote(names[i]) + ":" + text
		}
		fmt.Fprint(out, before, "{", strings.Join(members, ","), "}")
		before = ",\n"
	}
	fmt.Fprintln(out, "\n]}")
	return out.Flush()
}

// shown returns a value as its format displays it, without the padding on the right.
func (f Flat) shown(v value.Value, format value.Format) string {
	if format.Summable() || v.IsMissing() {
		return f.Settings.Plain(v, format)
	}
	return strings.TrimRight(f.Settings.Display(v, format), " ")
}

// WriteXML writes a description of the columns and then the rows, in the elements that WebFOCUS has for them.
func (f Flat) WriteXML(w io.Writer, names []string) error {
	out := bufio.NewWriter(w)
	escape := func(text string) string {
		var escaped strings.Builder
		_ = xml.EscapeText(&escaped, []byte(text)) // a Builder does not fail
		return escaped.String()
	}
	fmt.Fprint(out, xml.Header, "<fxf version=\"1.0\" data=\"hold\">\n<report>\n<column_desc>\n")
	for i, c := range f.Columns {
		fmt.Fprintf(out, "<col colnum=\"c%d\" fieldname=\"%s\" focus_format=\"%s\" title=\"%s\"/>\n",
			i, escape(names[i]), escape(c.Format.String()), escape(c.flatTitle()))
	}
	fmt.Fprint(out, "</column_desc>\n<table>\n")
	number := 0
	for values := range f.Rows {
		number++
		fmt.Fprintf(out, "<tr linetype=\"data\" linenum=\"%d\">", number)
		for i, c := range f.Columns {
			fmt.Fprintf(out, "<td colnum=\"c%d\">%s</td>", i, escape(f.shown(values[i], c.Format)))
		}
		fmt.Fprint(out, "</tr>\n")
	}
	fmt.Fprint(out, "</table>\n</report>\n</fxf>\n")
	return out.Flush()
}

// Names returns a name for each column, as HOLD would give it. One that an earlier column has gets its alias after it.
func (r *Result) Names(asNames bool) (names []string) {
	taken := map[string]bool{}
	for _, f := range r.fields(asNames) {
		if taken[f.Name] {
			f.Name += "_" + f.Alias
		}
		taken[f.Name] = true
		names = append(names, f.Name)
	}
	return names
}
