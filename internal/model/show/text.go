package show

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/term"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/report"
)

// columnGap is the number of blanks between the columns of a text.
const columnGap = 2

// widths gives the number of characters in the widest cell of each column.
func (s *sheet) widths() (widths []int) {
	for _, row := range s.rows {
		if slices.ContainsFunc(row.Cells, isSpan) {
			continue
		}
		widths = append(widths, make([]int, max(len(row.Cells)-len(widths), 0))...)
		for i := range row.Cells {
			widths[i] = max(widths[i], utf8.RuneCountInString(row.Cells[i].Shown()))
		}
	}
	return widths
}

func isSpan(cell report.Cell) bool { return cell.Span > 1 }

// markSpans puts dashes on both sides of each heading that stands over several columns, to show how far it reaches.
func (s *sheet) markSpans(headings []report.Cell) {
	widths := s.widths()
	for i := range headings {
		cell := &headings[i]
		under := widths[:max(cell.Span, 1)]
		widths = widths[len(under):]
		spare := columnGap*(len(under)-1) - utf8.RuneCountInString(" "+cell.Text+" ")
		for _, width := range under {
			spare += width
		}
		if isSpan(*cell) && spare >= 2 {
			cell.Value = report.TextValue(strings.Repeat("-", spare/2) + " " + cell.Text + " " + strings.Repeat("-", spare-spare/2))
		}
	}
}

// terminalSize returns the columns and lines of the terminal that takes the Data stream, or zeros.
func terminalSize(c *eval.Ctx) (width, height int) {
	if out, isFile := c.Given.Stdout.(*os.File); isFile && term.IsTerminal(int(out.Fd())) {
		width, height, _ = term.GetSize(int(out.Fd())) // which gives zeros if it cannot tell
	}
	return width, height
}

// fit cuts a sheet down to a terminal of that size, and says so below it.
func (s *sheet) fit(width, height int) {
	if width == 0 {
		return
	}
	const cure = `; To "file.txt" or To CSV writes all`
	if room := max(height-8, 20); len(s.rows) > room+2 {
		body := slices.DeleteFunc(slices.Clone(s.rows[room:]), func(row report.Row) bool { return row.Cells == nil })
		s.rows = append(s.rows[:room], report.Row{Cells: []report.Cell{s.text("…", report.Left)}})
		if last := body[len(body)-1]; last.Kind == report.Footer {
			s.rows, body = append(s.rows, last), body[:len(body)-1]
		}
		s.notes = append(s.notes, fmt.Sprintf("%d more rows are not shown%s", len(body), cure))
	}
	widths := s.widths()
	fitting, used := 0, -columnGap
	for fitting < len(widths) && (used+widths[fitting]+columnGap <= width || fitting <= s.keys) {
		used += widths[fitting] + columnGap
		fitting++
	}
	if fitting == len(widths) {
		return
	}
	if at := slices.IndexFunc(s.rows[0].Cells, isSpan); at >= 0 { // an Across point keeps all its columns, or none
		if span := s.rows[0].Cells[at].Span; fitting-s.keys > span {
			fitting -= (fitting - s.keys) % span
		}
	}
	for i := range s.rows {
		s.rows[i].Cells = firstCells(s.rows[i].Cells, fitting)
	}
	s.notes = append(s.notes, fmt.Sprintf("%d more columns are not shown%s", len(widths)-fitting, cure))
}

func firstCells(cells []report.Cell, columns int) []report.Cell {
	for i := range cells {
		if columns <= 0 {
			return cells[:i]
		}
		cells[i].Span = min(cells[i].Span, columns)
		columns -= max(cells[i].Span, 1)
	}
	return cells
}
