package source

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"strconv"
	"text/tabwriter"

	"github.com/v4lang/v4lang/internal/lib/csvtext"
)

// WriteCSV writes the judged data as CSV: the names of the columns, and then the rows.
func (d *Data) WriteCSV(w io.Writer) error {
	out := bufio.NewWriter(w)
	var line, text []byte
	endLine := func() error {
		if len(line) == 1 {
			line = append(line[:0], `"",`...) // an empty line would be no row
		}
		line[len(line)-1] = '\n'
		_, err := out.Write(line)
		line = line[:0]
		return err
	}
	if len(d.Columns) == 0 {
		return nil
	}
	for _, c := range d.Columns {
		line = append(append(line, c.Name...), ',')
	}
	if err := endLine(); err != nil {
		return err
	}
	values := make([]Values, len(d.Columns))
	for part, p := range d.parts {
		for i, c := range d.Columns {
			c.Values(part, &values[i])
		}
		for row := range p.rows {
			for i, c := range d.Columns {
				text = c.Append(text[:0], &values[i], row)
				line = append(csvtext.Append(line, text, ","), ',')
			}
			if err := endLine(); err != nil {
				return err
			}
		}
	}
	return out.Flush()
}

// WriteSummary writes how each file was read, and each column's name, type and count of empty cells.
func (d *Data) WriteSummary(w io.Writer) error {
	return d.writeSummary(w, "Empty", func(c *Column) string { return strconv.Itoa(c.Empty()) })
}

// WriteStats is WriteSummary with each column's count of distinct values, and its least, greatest and commonest.
func (d *Data) WriteStats(w io.Writer) error {
	const heading = "Empty\tDistinct\tLeast\tGreatest\tCommonest"
	return d.writeSummary(w, heading, func(c *Column) string { return fmt.Sprintf("%d\t%v", c.Empty(), c.stats()) })
}

func (d *Data) writeSummary(w io.Writer, heading string, facts func(*Column) string) error {
	var text bytes.Buffer
	out := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	for _, f := range d.Files {
		skipped := ""
		if f.Skipped > 0 {
			skipped = fmt.Sprint(f.Skipped, " above the table")
		}
		for _, fact := range [][2]string{{"File", f.Name}, {"Holding", f.Member}, {"Format", f.Kind}, {"Sheet", f.Sheet}, {"Encoding", f.Encoding},
			{"Separator", separatorName(f.Separator)}, {"Skipped", skipped}, {"Rows", fmt.Sprint(f.Rows)}} {
			if fact[1] != "" {
				fmt.Fprintf(out, "%s:\t%s\n", fact[0], fact[1])
			}
		}
		fmt.Fprintln(out)
	}
	if len(d.Files) > 1 {
		fmt.Fprintf(out, "Rows in all: %d\n\n", d.Rows())
	}
	fmt.Fprintln(out, "Field\tType\t"+heading)
	for _, c := range d.Columns {
		fmt.Fprintf(out, "%s\t%s\t%s\n", c.Name, c.Type, facts(c))
	}
	if err := out.Flush(); err != nil {
		return err
	}
	_, err := text.WriteTo(w)
	return err
}

func separatorName(separator string) string {
	if separator == "" {
		return ""
	}
	if name, ok := map[string]string{",": "comma", ";": "semicolon", "\t": "tab", "|": "bar"}[separator]; ok {
		return name
	}
	return Quote(separator)
}
