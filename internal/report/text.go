package report

import (
	"bufio"
	"bytes"
	"cmp"
	"maps"
	"slices"
	"strings"
)

// textGap stands between the columns of a Text report.
const textGap = "  "

func writeText(d *document, w *bufio.Writer) {
	for i, s := range d.all {
		if i > 0 {
			w.WriteByte('\n')
		}
		if len(d.all) > 1 {
			w.WriteString("[" + oneLine(s.label()) + "]\n")
		}
		for _, title := range s.Titles {
			w.WriteString(strings.TrimRight(oneLine(title), " ") + "\n")
		}
		if len(s.Titles) > 0 {
			w.WriteByte('\n')
		}
		writeTextTable(d, w, s)
	}
}

func writeTextTable(d *document, w *bufio.Writer, s *Sheet) {
	widths := textWidths(d, s)
	dashes := make([]string, len(widths))
	for i, width := range widths {
		dashes[i] = strings.Repeat("-", width)
	}
	rule := strings.TrimRight(strings.Join(dashes, textGap), " ") + "\n"
	previous := Detail
	var line []byte
	for row := range d.rows(s) {
		if row.Kind != previous && (previous == Heading || row.Kind == Footer) {
			w.WriteString(rule)
		}
		previous, line = row.Kind, line[:0]
		for at, c := range row.placed {
			text := oneLine(c.plain())
			spare := spanWidth(widths[at:at+c.width()]) - textWidth(text)
			before := 0
			switch c.align() {
			case Right:
				before = spare
			case Center:
				before = spare / 2
			}
			line = appendSpaces(append(appendSpaces(line, before), text...), spare-before+len(textGap))
		}
		w.Write(append(bytes.TrimRight(line, " "), '\n'))
	}
	if previous == Heading {
		w.WriteString(rule)
	}
}

func appendSpaces(b []byte, n int) []byte {
	for range n {
		b = append(b, ' ')
	}
	return b
}

// textWidths gives each column the width of its widest unspanned text, and then
// widens the last column of each span that does not fit.
func textWidths(d *document, s *Sheet) []int {
	type span struct{ first, end int }
	var widths []int
	spans := map[span]int{}
	for row := range d.rows(s) {
		for at, c := range row.placed {
			end := at + c.width()
			widths = append(widths, make([]int, max(0, end-len(widths)))...)
			width := textWidth(oneLine(c.plain()))
			if c.Span > 1 {
				spans[span{at, end}] = max(spans[span{at, end}], width)
			} else {
				widths[at] = max(widths[at], width)
			}
		}
	}
	leftFirst := func(a, b span) int { return cmp.Or(a.end-b.end, b.first-a.first) }
	for _, s := range slices.SortedFunc(maps.Keys(spans), leftFirst) {
		widths[s.end-1] += max(0, spans[s]-spanWidth(widths[s.first:s.end]))
	}
	return widths
}

func spanWidth(widths []int) int {
	total := len(textGap) * (len(widths) - 1)
	for _, width := range widths {
		total += width
	}
	return total
}
