package request

import (
	"bufio"
	"fmt"
	"io"
	"iter"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/guest/focus/data"
	"github.com/v4lang/v4lang/internal/guest/focus/value"
)

// Flat is rows of data with nothing around them.
type Flat struct {
	Columns  []Column
	Rows     iter.Seq[[]value.Value]
	Settings *value.Settings
}

// Flat returns the rows of the report, with every sort value and no totals.
func (r *Result) Flat() Flat { return Flat{r.Columns, r.Values(), &r.run.Settings.Settings} }

// FlatOf returns the rows of a held table.
func FlatOf(t *data.Table, s *value.Settings) Flat {
	flat := Flat{Rows: slices.Values(t.Rows), Settings: s}
	for _, f := range t.Fields {
		flat.Columns = append(flat.Columns, Column{Name: f.Name, Title: []string{f.Name}, Format: f.Format})
	}
	return flat
}

// Widths returns the width of each column in a fixed-width line: that of its format.
// A value that is wider is an error unless widen is set, as it would be misread.
func (f Flat) Widths(widen bool) ([]int, error) {
	var widths []int
	for _, c := range f.Columns {
		widths = append(widths, max(1, c.Format.PlainWidth()))
	}
	for values := range f.Rows {
		for i, c := range f.Columns {
			text := f.Settings.Plain(values[i], c.Format)
			if len(text) > widths[i] && !widen && c.Format.Width > 0 {
				return nil, fmt.Errorf("%s does not fit the format %s of %s in a fixed-width line; give the column a wider format", text, c.Format, c.Name)
			}
			widths[i] = max(widths[i], len(text))
		}
	}
	return widths, nil
}

// Write writes the rows in a layout. widths are those of a fixed-width one.
func (f Flat) Write(w io.Writer, layout data.Layout, widths []int) error {
	out := bufio.NewWriter(w)
	texts := make([]string, len(f.Columns))
	writeLine := func() {
		line := strings.Join(texts, layout.Separator)
		_, _ = out.WriteString(line + "\n") // Flush reports the error
	}
	if layout.Titled {
		for i, c := range f.Columns {
			texts[i] = layout.Quote(c.flatTitle())
		}
		writeLine()
	}
	for values := range f.Rows {
		for i, c := range f.Columns {
			texts[i] = f.Settings.Plain(values[i], c.Format)
			if layout.Separator == "" {
				texts[i] = value.Justify(texts[i], widths[i], c.Format.IsNumber())
			} else if values[i].IsText() {
				if err := layout.Check(texts[i]); err != nil {
					return err
				}
				texts[i] = layout.Quote(texts[i])
			}
		}
		writeLine()
	}
	return out.Flush()
}
