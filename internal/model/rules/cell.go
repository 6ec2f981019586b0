package rules

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/v4lang/v4lang/internal/data/source"
	"github.com/v4lang/v4lang/internal/module/load"
	"github.com/v4lang/v4lang/internal/store/point"
)

// A cell is the form of a condition. Its values are read as pieces of the column, as Load reads a field.
type cell struct {
	text   string // as it was written; "" for no condition
	rel    point.Rel
	ranges []bool   // for each alternative, whether it has two ends
	values []string // in order
}

// operators are the ways to write a relation, longest first. Rel 0 is equality.
var operators = []struct {
	text string
	rel  point.Rel
}{
	{">=", point.GE}, {"<=", point.LE}, {"<>", point.NE}, {"!=", point.NE}, {"=>", point.GE}, {"=<", point.LE},
	{"≥", point.GE}, {"≤", point.LE}, {"≠", point.NE}, {">", point.GT}, {"<", point.LT}, {"=", 0},
}

func plainCell(text string) cell {
	return cell{text: text, ranges: []bool{false}, values: []string{text}}
}

func parseCondition(text string) (cell, error) {
	c := cell{text: text}
	for _, op := range operators {
		if rest, found := strings.CutPrefix(text, op.text); found {
			c.rel, text = op.rel, rest
			break
		}
	}
	for alternative := range strings.SplitSeq(text, "|") {
		ends := strings.Split(alternative, "..")
		for _, end := range ends {
			end = strings.TrimSpace(end)
			if end == "" || end == "*" || len(ends) > 2 || len(ends) == 2 && end[0] == '.' {
				return c, errors.New("is no condition; write a value, or as in >=100, 100..199 or East|West")
			}
			c.values = append(c.values, end)
		}
		c.ranges = append(c.ranges, len(ends) == 2)
	}
	if c.rel != 0 && len(c.values) > 1 || strings.ContainsAny(c.values[0][:1], "<>") {
		return c, errors.New("has more than one value after its relation; give each a row of its own")
	}
	return c, nil
}

// parse reads the form of one of the column's cells.
func (col *column) parse(text string) (cell, error) {
	switch {
	case source.IsErrorValue(text):
		return cell{}, fmt.Errorf("%s is the error of a formula; mend that, or leave the cell empty", source.Quote(text))
	case col.role < condition:
		return plainCell(text), nil
	case text == "*":
		return cell{}, nil
	case col.isValue(text):
		return plainCell(text), nil
	}
	c, err := parseCondition(text)
	if err == nil && col.role != condition && (len(c.values) > 1 || c.rel != 0) {
		err = errors.New("is more than a bound; under this heading, write one value or nothing")
	}
	if err != nil {
		return c, fmt.Errorf("%s %w", source.Quote(text), err)
	}
	return c, nil
}

// isValue reports whether some record has just that text, as one may have the age group <25.
func (col *column) isValue(text string) bool {
	if !col.dim.Type.IsName() {
		return false
	}
	_, known := col.dim.Dict.Find(text)
	return known
}

// readCells finds each cell's form, and reads its values.
func (t *table) readCells() (err error) {
	t.placeRows()
	bySource := map[*source.Column]*column{}
	for _, col := range t.columns {
		bySource[col.Column] = col
		col.cells = make([]cell, len(t.lines))
	}
	t.starts, err = t.data.Split(func(own *source.Column, row int, text string) (_ []string, err error) {
		col := bySource[own]
		if col.role != ignored {
			col.cells[row], err = col.parse(text)
		}
		return col.cells[row].values, err
	})
	if err != nil {
		return err
	}
	dims := map[*source.Column]*point.Dim{}
	for _, col := range t.columns {
		if col.role != ignored {
			dims[col.Column] = t.readingDim(col)
		}
	}
	pieces, err := load.Points(t.c, t.data, dims)
	for _, col := range t.columns {
		col.pieces = pieces[col.Column]
	}
	if err == nil {
		t.warnOfMissingPercents()
	}
	return err
}

func (t *table) placeRows() {
	namesSheet := slices.ContainsFunc(t.Gives, t.sharesFile)
	for part := range t.data.Parts() {
		file, _ := t.data.PartOrigin(part)
		name := file.Name
		if namesSheet {
			name += "[" + file.Sheet + "]"
		}
		for _, line := range t.data.PartLines(nil, part) {
			t.lines = append(t.lines, point.Line{File: name, Number: int(line)})
		}
	}
}

// readingDim returns the dimension on which to read a column's values, or nil to let them decide.
func (t *table) readingDim(col *column) *point.Dim {
	switch col.role {
	case priority:
		col.Why = ", as a priority must be"
		return t.c.Num
	case result:
		return t.resultDim(col)
	}
	col.Why = fmt.Sprintf(", as %s is; a condition is a value, or written as in >=100, 100..199 or 1|2, and an empty cell or * is none", col.dim.Name)
	hasFraction := func(c cell) bool {
		return slices.ContainsFunc(c.values, func(value string) bool { return strings.ContainsAny(value, ".,%") })
	}
	if col.dim.Type == point.Integer && slices.ContainsFunc(col.cells, hasFraction) {
		return t.c.Num // a bound of whole numbers need not be one
	}
	return col.dim
}

// resultDim keeps one mistyped cell from making a column of numbers text.
func (t *table) resultDim(col *column) *point.Dim {
	if d := t.c.Lookup(col.Name); d != nil && !d.Builtin && !d.Has(point.Loaded) && d.Type != point.AggRef {
		col.Why = ", as the dimension " + d.Name + " needs"
		return d
	}
	filled, numbers := 0, 0
	hasPercent := false
	for _, c := range col.cells {
		if c.text == "" {
			continue
		}
		filled++
		digits, isPercent := strings.CutSuffix(c.text, "%")
		if _, ok := parseNumber(digits); ok {
			numbers++
			hasPercent = hasPercent || isPercent
		}
	}
	if numbers > 0 && 2*numbers >= filled && (hasPercent || numbers < filled) {
		col.Why = " like the other results; if they are all text, first write Dim " + col.Name + " Alpha"
		return t.c.Num
	}
	return nil
}

// parseNumber tells roughly what a text is as a number, with either decimal mark.
func parseNumber(text string) (float64, bool) {
	x, err := strconv.ParseFloat(strings.Replace(strings.TrimSpace(text), ",", ".", 1), 64)
	return x, err == nil && !math.IsNaN(x) && !math.IsInf(x, 0)
}

// warnOfMissingPercents warns of a 5 among cells such as 4% and 6%.
func (t *table) warnOfMissingPercents() {
	isPercent := func(c cell) bool { return strings.HasSuffix(c.text, "%") }
	for _, col := range t.columnsOf(result) {
		if col.Type != source.Real && col.Type != source.Decimal || !slices.ContainsFunc(col.cells, isPercent) {
			continue
		}
		for row, c := range col.cells {
			if x, ok := parseNumber(c.text); ok && math.Abs(x) >= 1 {
				t.c.Warn("%v", t.errorAt(col, row, "has no %% like the others, and so is %g%%", 100*x))
				break
			}
		}
	}
}

// piece returns the value at a place among the column's pieces, or the zero Point.
func (col *column) piece(at int) point.Point {
	p, _ := col.pieces.Get(at) // only a file's column can fail
	return p
}

// errorAt returns an error that starts with a cell's place and text.
func (t *table) errorAt(col *column, row int, format string, args ...any) error {
	line := t.lines[row]
	err := fmt.Errorf("%s %s", source.Quote(col.cells[row].text), fmt.Sprintf(format, args...))
	return &source.Error{File: line.File, Line: line.Number, Column: col.number, Heading: col.Heading, Err: err}
}
