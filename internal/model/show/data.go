package show

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/v4lang/v4lang/internal/data/export"
	"github.com/v4lang/v4lang/internal/lib/calendar"
	"github.com/v4lang/v4lang/internal/lib/csvtext"
	"github.com/v4lang/v4lang/internal/report"
	"github.com/v4lang/v4lang/internal/store/point"
)

// The words that stand in the place of a key.
const (
	noneText   = "(none)"
	othersText = "(others)"
	totalText  = "Total"
)

// KeyText is how a point of an axis shows in a report.
func KeyText(p point.Point) string {
	if p.Kind() == point.Missing || !p.Valid() {
		return noneText
	}
	return string(AppendData(nil, p))
}

// AppendData appends a value as typed data has it: dates in ISO form, and numbers plain.
func AppendData(b []byte, p point.Point) []byte {
	switch {
	case !p.Valid() || p.Kind() == point.Missing:
		return b
	case p.IsName():
		return append(b, p.Name()...)
	case p.Is(point.Logical):
		return strconv.AppendBool(b, p.Bool())
	case p.Is(point.Integer) || p.Is(point.Delta):
		return strconv.AppendInt(b, p.Int(), 10)
	case p.Is(point.Real):
		return appendReal(b, p.Real())
	case p.Is(point.Fixed):
		n, _ := p.Number()
		return append(b, n.Rat().FloatString(n.Decimals)...)
	case p.IsSingle() && p.Type().IsDate():
		return appendDate(b, p)
	}
	return append(b, p.Bare()...)
}

// appendReal appends up to 15 digits, with no exponent and no trailing zeros.
func appendReal(b []byte, x float64) []byte {
	start := len(b)
	if b = strconv.AppendFloat(b, x, 'f', -1, 64); len(b)-start <= 15 {
		return b
	}
	rounded, err := strconv.ParseFloat(strconv.FormatFloat(x, 'e', 14, 64), 64)
	if err != nil {
		return b
	}
	return strconv.AppendFloat(b[:start], rounded, 'f', -1, 64)
}

func appendDate(b []byte, p point.Point) []byte {
	date, _ := p.Date()
	if date.IsNone() {
		return b
	} else if !date.InRange() {
		return append(b, p.Bare()...)
	}
	switch p.Type() {
	case point.UDate, point.DateTime, point.Calendar:
		civil := date.Civil()
		if p.Is(point.UDate) || p.Is(point.Calendar) && civil.Seconds == 0 {
			return civil.Day.Time().AppendFormat(b, "2006-01-02")
		}
		return civil.Day.Time().Add(secondsOf(civil.Seconds)).AppendFormat(b, "2006-01-02T15:04:05")
	case point.UTime:
		return append(b, p.Bare()...)
	}
	year, part := date.YearPart()
	switch p.Type() {
	case point.UYear:
		return strconv.AppendInt(b, int64(year), 10)
	case point.UMonth:
		return fmt.Appendf(b, "%d-%02d", year, part)
	case point.UQuarter:
		return fmt.Appendf(b, "%dQ%d", year, part)
	case point.UWeek:
		return fmt.Appendf(b, "%dW%02d", year, part)
	}
	return append(b, p.Bare()...)
}

func secondsOf(seconds float64) time.Duration {
	return time.Duration(math.Round(seconds)) * time.Second
}

// Headings lists the names of the axes and columns as data has them.
func (t *Table) Headings() []string {
	names := slices.Clone(t.Names)
	several := slices.ContainsFunc(t.Columns, func(h Heading) bool { return h.Column > 0 })
	for _, h := range t.Columns {
		switch {
		case h.Across == "" && !h.Point.Valid():
			names = append(names, h.Name)
		case several:
			names = append(names, h.Name+" "+h.Across)
		default:
			names = append(names, h.Across)
		}
	}
	return names
}

// At returns the value under heading i of a row, as data has it: a total has a word on the first axis that it sums over.
func (t *Table) At(row *Row, i int) point.Point {
	if i >= len(t.Names) {
		return row.Cells[i-len(t.Names)]
	}
	switch text := t.Axes[i].Space.Alpha.Text; {
	case i == len(row.Keys):
		return text(totalText)
	case i > len(row.Keys):
		return point.Point{}
	case row.Kind == Others && i == len(row.Keys)-1:
		return text(othersText)
	case row.Keys[i].Kind() == point.Missing:
		return point.Point{}
	}
	return row.Keys[i]
}

func (t *Table) writeDelimited(out io.Writer, separator string) error {
	w := bufio.NewWriterSize(out, 64<<10)
	headings := t.Headings()
	var line, field []byte
	for i, name := range headings {
		if i > 0 {
			line = append(line, separator...)
		}
		line = csvtext.Append(line, guarded([]byte(name)), separator)
	}
	w.Write(append(line, '\n'))
	for r := range t.Rows {
		line = line[:0]
		for i := range headings {
			if i > 0 {
				line = append(line, separator...)
			}
			p := t.At(&t.Rows[r], i)
			if p.IsSingle() && p.Type().IsNumber() {
				line = AppendData(line, p)
				continue
			}
			field = AppendData(field[:0], p)
			line = csvtext.Append(line, guarded(field), separator)
		}
		w.Write(append(line, '\n'))
	}
	return w.Flush()
}

// guarded wraps a text that a spreadsheet would run as ="text", which a spreadsheet and Load both read as the text.
func guarded(text []byte) []byte {
	if len(text) == 0 || !strings.ContainsRune("=+-@\t\r\n", rune(text[0])) || !report.ReadsAsFormula(string(text)) {
		return text
	}
	return []byte("=" + csvtext.Quote(string(text)))
}

func (t *Table) writeJSON(out io.Writer) error {
	w := bufio.NewWriterSize(out, 64<<10)
	var keys [][]byte
	for _, name := range t.Headings() {
		keys = append(keys, append(jsonText(name), ": "...))
	}
	w.WriteString("[")
	for r := range t.Rows {
		line := append(w.AvailableBuffer(), ",\n  {"[1-min(r, 1):]...)
		for i, key := range keys {
			if i > 0 {
				line = append(line, ", "...)
			}
			line = appendJSON(append(line, key...), t.At(&t.Rows[r], i))
		}
		w.Write(append(line, '}'))
	}
	w.WriteString("\n]\n")
	return w.Flush()
}

func jsonText(text string) []byte {
	quoted, _ := json.Marshal(text) // any text can be
	return quoted
}

func appendJSON(b []byte, p point.Point) []byte {
	switch {
	case !p.Valid():
		return append(b, "null"...)
	case p.Is(point.Real):
		return strconv.AppendFloat(b, p.Real(), 'g', -1, 64)
	case p.IsSingle() && (p.Type().IsNumber() || p.Type() == point.UYear):
		return AppendData(b, p)
	}
	return append(b, jsonText(string(AppendData(nil, p)))...)
}

// exportColumn gives the type that holds one value.
func exportColumn(p point.Point) export.Column {
	switch {
	case p.Is(point.Logical):
		return export.Column{Kind: export.Logical}
	case p.Is(point.Integer) || p.Is(point.Delta) || p.Is(point.UYear):
		return export.Column{Kind: export.Integer}
	case p.Is(point.Real):
		return export.Column{Kind: export.Real}
	case p.Is(point.Fixed):
		return export.Column{Kind: export.Decimal, Places: p.Dim().Decimals}
	case p.Is(point.UDate):
		return export.Column{Kind: export.Date}
	case p.Is(point.DateTime):
		return export.Column{Kind: export.DateTime}
	case p.Is(point.Calendar):
		if date, _ := p.Date(); date.Civil().Seconds != 0 {
			return export.Column{Kind: export.DateTime}
		}
		return export.Column{Kind: export.Date}
	}
	return export.Column{Kind: export.Text}
}

// wider gives a type that holds the values of two.
func wider(a, b export.Column) export.Column {
	if a.Kind > b.Kind {
		a, b = b, a
	}
	switch {
	case a == b:
		return a
	case a.Kind == export.Integer && b.Kind == export.Decimal, a.Kind == export.Date && b.Kind == export.DateTime:
		return b
	case a.Kind >= export.Integer && b.Kind <= export.Decimal:
		return export.Column{Kind: export.Real}
	}
	return export.Column{Kind: export.Text}
}

// typed returns the table with one type for each column.
func (t *Table) typed() export.Table {
	table := export.Table{Rows: len(t.Rows)}
	for i, name := range t.Headings() {
		var col export.Column
		seen := false
		for r := range t.Rows {
			if p := t.At(&t.Rows[r], i); p.Valid() && seen {
				col = wider(col, exportColumn(p))
			} else if p.Valid() {
				col, seen = exportColumn(p), true
			}
		}
		col.Name = name
		table.Columns = append(table.Columns, col)
	}
	table.Row = func(r int, cells []export.Cell) {
		for i, col := range table.Columns {
			cells[i] = exportCell(t.At(&t.Rows[r], i), col)
		}
	}
	return table
}

func exportCell(p point.Point, col export.Column) export.Cell {
	date, isDate := p.Date()
	if !p.Valid() || isDate && date.IsNone() {
		return export.Cell{Null: true}
	}
	n, _ := p.Number()
	switch col.Kind {
	case export.Text:
		return export.Cell{Text: string(AppendData(nil, p))}
	case export.Real:
		return export.Cell{Real: n.Float()}
	case export.Date:
		return export.Cell{Int: int64(date.Civil().Day - calendar.UnixEpoch)}
	case export.DateTime:
		civil := date.Civil()
		return export.Cell{Int: int64(civil.Day-calendar.UnixEpoch)*calendar.SecondsPerDay + int64(math.Round(civil.Seconds))}
	}
	return export.Cell{Int: n.Units * point.Pow10(col.Places-n.Decimals)}
}
