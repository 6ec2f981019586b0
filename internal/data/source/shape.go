package source

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// codeFence stands above and below a table that was copied from Markdown.
const codeFence = "```"

// shape is what the rows of a delimited file should look like.
type shape struct {
	width     int // the columns
	least     int // fields, without the empty headings at the end
	most      int // fields, with the empty ones that every row ends in
	heading   []string
	separator []byte
	fenced    bool
	backslash bool
}

func newShape(rows []sampleRow, index, first int) *shape {
	var widths []int
	for _, row := range rows[first:] {
		widths = append(widths, len(row.texts))
	}
	usual, count := commonest(widths)
	if first == 0 {
		return &shape{width: usual, least: usual, most: usual}
	}
	heading := rows[index]
	s := &shape{width: len(heading.texts), least: heading.extent, most: len(heading.texts)}
	if heading.isDistinctive() {
		s.heading = heading.texts
	}
	if count == len(widths) {
		s.most = max(s.most, usual)
	}
	return s
}

var (
	errShortRow     = errors.New("the row ends before this column; the cells that it lacks, and any in rows like it, are empty")
	errLongRow      = errors.New("the row has more fields than the heading, but the extra ones are empty; check that no value holds the separator")
	errHeadingAgain = errors.New("this row repeats the heading; it and any others like it are left out")
	errSwallowed    = errors.New("quotes join this line and the next into one row, though each looks like a row of its own; check for a stray quote")
)

// screen reports whether a record is a row of the table, and notes what is odd about it.
func (s *shape) screen(rec *Record, b *Batch) bool {
	fields := rec.Fields
	if allEmpty(fields) || isDecoration(rec) || s.fenced && string(rec.Text) == codeFence {
		return false
	}
	switch {
	case s.isHeading(fields):
		b.note(rec, 0, errHeadingAgain)
		return false
	case len(fields) < s.least:
		b.note(rec, len(fields)+1, errShortRow)
	case len(fields) > s.width && !allEmpty(fields[s.width:]):
		if len(b.Faults) == 0 && !s.backslash && bytes.Contains(rec.Text, []byte(`\"`)) {
			b.Faults = append(b.Faults, &Error{Line: rec.Line, Column: s.width + 1, Err: errBackslash})
		} else if len(b.Faults) == 0 {
			b.Faults = append(b.Faults, &Error{Line: rec.Line, Column: s.width + 1, Err: fmt.Errorf(
				"the row has %d fields, but the table has %d; put quotes around a value that holds the separator, "+
					"or add the option Delimiter if the separator is another, or Skip if the heading is further down", len(fields), s.width)})
		}
		return false
	case len(fields) > s.most:
		b.note(rec, s.width+1, errLongRow)
	case rec.lines > 1 && s.linesAreRows(rec.Text):
		b.note(rec, 0, errSwallowed)
	}
	return true
}

// note keeps the first of each kind of remark on a batch.
func (b *Batch) note(rec *Record, column int, err error) {
	if !slices.ContainsFunc(b.notes, func(e *Error) bool { return e.Err == err }) {
		b.notes = append(b.notes, &Error{Line: rec.Line, Column: column, Err: err})
	}
}

// isHeading finds the heading again, as in files that were joined end to end or printed in pages.
func (s *shape) isHeading(fields [][]byte) bool {
	if len(fields) != len(s.heading) {
		return false
	}
	for i := len(fields) - 1; i > 0; i-- {
		if string(trimCell(fields[i])) != s.heading[i] {
			return false
		}
	}
	return string(bytes.Trim(trimCell(fields[0]), `"`)) == s.heading[0] // after a byte-order mark, quotes are not special
}

// linesAreRows reports whether each line of a record has as many separators as a whole row.
func (s *shape) linesAreRows(text []byte) bool {
	for line := range bytes.Lines(text) {
		if bytes.Count(line, s.separator) != s.width-1 {
			return false
		}
	}
	return s.width > 1
}

// isDecoration reports whether a record is one of the lines that Markdown and the prompts of
// databases put around a table: a rule, or a count of the rows.
func isDecoration(rec *Record) bool {
	text := rec.Text
	if len(text) == 0 {
		return false
	}
	switch text[0] {
	case '-', '=', '+', ':', '|', ' ':
		return len(bytes.TrimLeft(text, "-=+:|,; \t")) == 0 && (bytes.Contains(text, []byte("---")) || bytes.Contains(text, []byte("===")))
	}
	return len(rec.Fields) == 1 && isRowCount(text)
}

// isRowCount knows "(2 rows)", "(2 rows affected)", "2 rows selected." and "2 rows in set (0.01 sec)".
func isRowCount(text []byte) bool {
	count, rest, found := bytes.Cut(text, []byte(" row"))
	if !found {
		return false
	}
	number, bracketed := strings.CutPrefix(string(count), "(")
	if digits, after := leadingDigits(number); digits == "" || after != "" {
		return false
	}
	ending := strings.TrimPrefix(string(rest), "s")
	if bracketed {
		return ending == ")" || ending == " affected)"
	}
	return ending == " selected." || strings.HasPrefix(ending, " in set")
}

// warnIfUnsplit is for a table of one column whose every line holds the same would-be separators.
func (d *Data) warnIfUnsplit(f *File, rows []sampleRow) {
	if len(rows) < 2 || d.Delimiter != "" || slices.ContainsFunc(rows, func(r sampleRow) bool { return len(r.texts) != 1 }) {
		return
	}
	always := func(count func(text string) int) bool {
		first := count(rows[0].texts[0])
		return first > 0 && !slices.ContainsFunc(rows, func(r sampleRow) bool { return count(r.texts[0]) != first })
	}
	const prefix = "the file is read as one column, but every line "
	for _, r := range separators + "^~:¦\x01\x1f" {
		switch {
		case !always(func(text string) int { return strings.Count(text, string(r)) }):
		case strings.ContainsRune(separators, r):
			d.warn(f, rows[0].line, 0, prefix+"holds %q inside quotes; if that is the separator, save the file without the quotes around each line", string(r))
			return
		default:
			d.warn(f, rows[0].line, 0, prefix+"holds %q; if that is the separator, add the option Delimiter", string(r))
			return
		}
	}
	isNumber := func(word string) bool { return numberTraits(word) != 0 }
	if always(func(text string) int { return len(strings.Fields(text)) - 1 }) && slices.ContainsFunc(strings.Fields(rows[1].texts[0]), isNumber) {
		d.warn(f, rows[0].line, 0, prefix+`has as many words; add the option Delimiter " " if one blank divides them, or describe aligned columns with Table`)
	}
}
