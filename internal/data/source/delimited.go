package source

import (
	"bytes"
	"errors"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/v4lang/v4lang/internal/lib/limits"
)

const separators = "\t;|," // in order of preference, as the first are rare inside text

var errNoData = errors.New("there is no data in it")

// sampler looks at the first records of a delimited file.
type sampler struct {
	*window
	skip      int // lines
	backslash bool
}

func (w sampler) format(separator string) Format {
	return Format{Separator: separator, Trim: true, Backslash: w.backslash, suggestEscape: !w.backslash,
		looseQuotes: separator == "\t" || separator == "|"}
}

// sample calls visit for the first records that are not empty or skipped.
func (w sampler) sample(separator string, visit func(*Record)) {
	split, text := newSplitter(w.format(separator)), w.rest()
	var rec Record
	for line, count := 0, 0; count < sampleRows; line += rec.lines {
		size := split.next(text, w.final(), &rec)
		if size == 0 {
			return
		}
		text, rec.Line = text[size:], line+1
		if line >= w.skip && (rec.Fault != nil || !allEmpty(rec.Fields) && !isDecoration(&rec)) {
			count++
			visit(&rec)
		}
	}
}

func allEmpty(fields [][]byte) bool {
	for _, field := range fields {
		if isTrim(field) || len(bytes.TrimSpace(trimCell(field))) > 0 {
			return false
		}
	}
	return true
}

// declaredSeparator reads the line "sep=;" that tells Excel a file's separator.
func declaredSeparator(text []byte) string {
	line := strings.Trim(string(text[:lineEnd(text[:min(len(text), 16)], 0)]), `"`)
	if len(line) > 4 && strings.EqualFold(line[:4], "sep=") && utf8.RuneCountInString(line) == 5 {
		return line[4:]
	}
	return ""
}

// findSeparator returns the separator that makes the most regular table of the sample.
func (w sampler) findSeparator(ext string) string {
	best, bestScore := ",", 0.0
	if ext == ".tsv" || ext == ".tab" {
		best = "\t"
	}
	expected := best
	for _, r := range separators {
		score := w.scoreSeparator(string(r))
		if string(r) == expected && r == '\t' {
			score *= 1.5
		}
		if score > bestScore {
			best, bestScore = string(r), score
		}
	}
	if best == "," && w.isColumnOfDecimals() {
		return ";"
	}
	return best
}

func (w sampler) scoreSeparator(separator string) float64 {
	var widths []int
	cells, odd := 0, 0
	w.sample(separator, func(rec *Record) {
		if rec.Fault != nil || len(rec.Fields) == 1 {
			widths = append(widths, 1)
			return
		}
		widths = append(widths, len(rec.Fields))
		for _, field := range rec.Fields {
			cells++
			if holdsSeparator(field, separator) {
				odd++
			}
		}
	})
	divided := slices.DeleteFunc(slices.Clone(widths), func(n int) bool { return n == 1 })
	if len(divided) == 0 {
		return 0
	}
	width, count := commonest(divided)
	endsInTable := count > 1 && slices.Equal(widths[len(widths)-len(divided):], divided)
	if widths[0] == 1 && 2*len(divided) < len(widths) && !endsInTable {
		return 0 // one column, some of whose values hold this character
	}
	score := float64(count+len(divided)) / float64(2*len(widths)) * (1 - float64(odd)/float64(cells)/2)
	if widths[0] == width {
		score *= 1.1
	}
	return score
}

// holdsSeparator reports whether a field looks like several that were not split.
func holdsSeparator(field []byte, own string) bool {
	i := bytes.IndexAny(field, strings.Replace(separators, own, "", 1))
	if i < 0 || bytes.HasPrefix(field[i+1:], []byte(" ")) && field[i] == ',' {
		return false
	}
	return numberTraits(string(field)) == 0
}

func commonest(values []int) (value, count int) {
	counts := map[int]int{}
	for _, v := range values {
		counts[v]++
		if counts[v] > count {
			value, count = v, counts[v]
		}
	}
	return value, count
}

// isColumnOfDecimals reports whether the text is one heading over numbers with decimal commas.
func (w sampler) isColumnOfDecimals() bool {
	rows := 0
	commas := false
	fits := true
	w.sample(",", func(rec *Record) {
		rows++
		if rows == 1 {
			fits = len(rec.Fields) == 1
			return
		} else if !fits {
			return
		}
		t := wordTraits(string(bytes.TrimSpace(rec.Text)))
		fits, commas = fits && t&fitsComma != 0, commas || len(rec.Fields) > 1
	})
	return fits && commas
}

func (d *Data) readDelimited(f *File, w window) error {
	f.Kind = "delimited text"
	if err := d.allowOnly(f.Kind, "Delimiter", "Encoding", "Skip", "NoHeader", "Escape"); err != nil {
		return err
	}
	skip := d.Skip
	if f.Separator = declaredSeparator(w.rest()); f.Separator != "" {
		skip = max(skip, 1)
	}
	fenced := bytes.HasPrefix(w.rest(), []byte(codeFence))
	if fenced {
		skip = max(skip, 1)
	}
	if d.Delimiter != "" {
		f.Separator = d.Delimiter
	}
	start := sampler{window: &w, skip: skip, backslash: d.Escape != ""}
	rows, err := f.sampleText(start)
	if err != nil {
		return err
	}
	f.Skipped = skip
	heading, first := d.readHeading(f, rows)
	if heading >= 0 && rows[heading].fault != nil {
		return &Error{Line: rows[heading].line, Column: rows[heading].fault.Column, Err: rows[heading].fault.Err}
	}
	shape := newShape(rows, heading, first)
	shape.fenced, shape.separator = fenced, []byte(f.Separator)
	shape.backslash = start.backslash
	d.warnIfUnsplit(f, rows)
	if first > 0 {
		skip = rows[first-1].lastLine
	}
	modes := make([]Mode, shape.width)
	for i := range modes {
		modes[i] = asSpelled
		d.column(f, i, "")
	}
	format := start.format(f.Separator)
	format.Skip = skip
	r := &Reader{window: w, split: newSplitter(format)}
	noted := map[error]bool{}
	err = r.batches(modes, shape.screen, blockSize, func(b *Batch) error {
		if len(b.Faults) > 0 {
			return f.errorAt(b.Faults[0].Line, b.Faults[0].Column, b.Faults[0].Err)
		}
		for _, note := range b.notes {
			if !noted[note.Err] {
				noted[note.Err] = true
				d.Warnings = append(d.Warnings, f.errorAt(note.Line, note.Column, note.Err))
			}
		}
		d.addPart(f, b.Columns, b.before, b.lines)
		return nil
	})
	if err == nil {
		d.screenEnds(f)
	}
	return err
}

// sampleText returns the first rows, and finds the separator if the file has none yet.
func (f *File) sampleText(w sampler) ([]sampleRow, error) {
	given := f.Separator
	for {
		if given == "" {
			f.Separator = w.findSeparator(f.extension)
		}
		var rows []sampleRow
		w.sample(f.Separator, func(rec *Record) {
			cells := make([]Cell, len(rec.Fields))
			for i, field := range rec.Fields {
				cells[i] = TextCell(string(field))
			}
			if allEmpty(rec.Fields) {
				cells = []Cell{TextCell(clip(string(rec.Text)))}
			}
			row := newSampleRow(rec.Line, rec.Line+rec.lines-1, cells)
			row.fault = rec.Fault
			rows = append(rows, row)
		})
		switch {
		case len(rows) > 0 && (len(rows) > 2 || w.final() || len(w.rest()) > limits.Line):
			return rows, nil
		case w.final():
			return nil, errNoData
		}
		if err := w.more(); err != nil {
			return nil, atLine(w.skip+1, err)
		}
	}
}
