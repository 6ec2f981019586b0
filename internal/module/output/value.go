package output

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lib/calendar"
	"github.com/v4lang/v4lang/internal/lib/chrono"
	"github.com/v4lang/v4lang/internal/lib/mask"
	"github.com/v4lang/v4lang/internal/module/layout"
	"github.com/v4lang/v4lang/internal/report"
	"github.com/v4lang/v4lang/internal/store/point"
)

// typed returns p as a value that keeps its type, if reports have that type.
func typed(p point.Point) (v report.Value, ok bool) {
	t := p.Type()
	if date, isDate := p.Date(); isDate {
		return typedDate(t, date)
	}
	if !t.IsNumber() {
		return v, false
	}
	number, ok := p.Number()
	switch {
	case !ok:
		return v, false
	case t == point.Logical:
		return report.LogicalValue(p.Bool()), true
	case number.IsReal:
		return report.RealValue(number.Real), true
	case t == point.Fixed:
		return report.FixedValue(number.Units, number.Decimals), true
	case t == point.Delta:
		return report.Value{Kind: report.Delta, Int: number.Units}, true
	}
	return report.IntValue(number.Units), true
}

func typedDate(t point.Type, date chrono.Value) (v report.Value, ok bool) {
	switch {
	case t == point.UYear:
		return report.Value{Kind: report.Year, Int: int64(date.N)}, !date.IsNone() && date.InRange()
	case !date.Kind.IsDay():
		return v, false
	case date.IsNone():
		return report.DateValue(0), true
	case !date.InRange() || t == point.UDate && date.N < 0:
		return v, false
	}
	civil := date.Civil()
	if t == point.DateTime || civil.Timed {
		return report.DateTimeValue(civil.Day, civil.Seconds), civil.Day >= 1
	}
	return report.DateValue(civil.Day), civil.Day >= 1
}

// ownMask returns the mask that p's dimension or type is printed with, or "".
func ownMask(c *eval.Ctx, p point.Point) string {
	if p.Dim().OutFormat != "" && p.Type().IsNumber() {
		return p.Dim().OutFormat
	}
	return c.Masks[p.Type()]
}

// named reports whether the program has given p a text of its own.
func named(c *eval.Ctx, p point.Point) bool {
	if len(c.Labels) > 0 {
		if _, ok := c.LabelOf(p); ok {
			return true
		}
	}
	return p.Dim().Has(point.Displayer | point.Hexadecimal)
}

// valueOf returns p as the value of a cell, and completes f with what the cell
// needs in order to show as p does. A point that no typed value would show rightly becomes text.
func valueOf(c *eval.Ctx, p point.Point, f *report.Format) report.Value {
	d := p.Dim()
	v, ok := typed(p)
	if d.Hidden || f.Mask == "" && named(c, p) {
		return report.TextValue(display(c, p))
	}
	if f.Mask == "" {
		if f.Mask = ownMask(c, p); f.Mask == "" && v.Kind == report.Real && d.Has(point.HasDecimals) {
			f.Mask = "%." + strconv.Itoa(d.Decimals) + "f"
		}
	}
	if ok && (!p.Type().IsDate() || gregorian(c, p)) {
		if f.Mask != "" && c.Locale.Separators != (mask.Separators{}) {
			f.Country = int(c.Locale.Country)
		}
		return v
	}
	if f.Align == report.Natural && (p.Type().IsDate() || p.HasUnit()) {
		f.Align = report.Right
	}
	if f.Mask != "" {
		if text, ok := p.Masked(f.Mask); ok {
			return report.TextValue(text)
		}
	}
	return report.TextValue(display(c, p))
}

// gregorian reports whether a date prints in the calendar that reports know.
func gregorian(c *eval.Ctx, p point.Point) bool {
	if p.Type() == point.Calendar {
		return p.Dim().DateType().System == calendar.Gregorian
	}
	return c.Locale.System == calendar.Gregorian
}

// literalStart returns the start of text that the program wrote itself: all of
// it if source is a string, and the first argument of a Str.
func literalStart(c *eval.Ctx, source point.Point, text string) string {
	if e := source.Expr(); e != nil && e.Op == point.OpCall && e.Module == "Str" && len(e.Args) > 0 {
		source = e.Args[0]
	}
	if !source.IsText() || !strings.HasPrefix(text, source.Text()) {
		return ""
	}
	// In a row macro, a field's value is put in the source as if it were a string there.
	for row := layout.Present(c); row != nil; row = row.Outer {
		if slices.ContainsFunc(row.Values, func(p point.Point) bool { return p.IsText() && p.Text() == source.Text() }) {
			return ""
		}
	}
	return source.Text()
}

// maxSpan is the most columns that {n} may ask for.
const maxSpan = 16384

// marks are what the start of a text asks of its cell.
type marks struct {
	literal bool // the program wrote its start
	span    int
	formula string
	text    string // without the marks
}

// readMarks reads "{n}" and "=formula\tvalue" from a text, where the program wrote them. Data stays text.
func readMarks(c *eval.Ctx, source point.Point, text string) marks {
	own := len(literalStart(c, source, text))
	m := marks{text: text, literal: own > 0}
	if own > 0 && text[0] == '{' {
		count, rest, found := strings.Cut(text[1:], "}")
		if n, err := strconv.ParseUint(count, 10, 16); found && err == nil && n >= 1 && n <= maxSpan {
			m.span = int(n)
			m.text = rest
			own = own - len(count) - 2
		}
	}
	if own > 0 && len(m.text) > 1 && m.text[0] == '=' {
		m.formula, m.text, _ = strings.Cut(m.text[1:], "\t")
	}
	return m
}

// apply puts the marked text and its formula in the cell.
func (m *marks) apply(cell *report.Cell, masked bool) {
	cell.Value = report.TextValue(m.text)
	if m.formula == "" {
		return
	}
	cell.More().Formula = m.formula
	if n, ok := point.ParseNumber(m.text); ok && masked {
		cell.Value = report.RealValue(n.Float()) // so that the mask applies where the formula cannot run
	}
}

// elements returns a list's elements, each evaluated, or else p alone. UV4:None is left out.
func elements(c *eval.Ctx, p point.Point) ([]point.Point, error) {
	if !p.IsList() {
		return []point.Point{p}, nil
	}
	var points []point.Point
	err := p.List().Each(func(element point.Point) error {
		q, err := c.Arg(element)
		if q = q.Open(); err == nil && !q.IsNone() {
			points = append(points, q)
		}
		return err
	})
	return points, err
}

// linesOf returns the lines of a text, or of each text in a list.
func linesOf(c *eval.Ctx, p point.Point) ([]string, error) {
	points, err := elements(c, p)
	var lines []string
	for _, q := range points {
		lines = append(lines, strings.Split(strings.TrimSuffix(display(c, q), "\n"), "\n")...)
	}
	return lines, err
}

// linkOf reads a link: a text, or a list of one and Target::window. After a "+"
// it is appended to a base: the given one, or that of a digit and a comma.
func linkOf(c *eval.Ctx, p point.Point, base int) (report.Link, error) {
	var link report.Link
	parts, err := elements(c, p)
	for i, part := range parts {
		switch t := part.Tag(); {
		case err != nil:
		case t != nil && t.Form() == "Target::":
			link.Target, err = c.AsText(part)
		case t == nil && i == 0:
			link.URL = part.Plain()
		default:
			err = eval.Want(p, "a link, or a list of one and Target::window")
		}
	}
	if link.URL, link.Based = strings.CutPrefix(link.URL, "+"); !link.Based {
		return link, err
	}
	if url := link.URL; base == firstBase && len(url) > 1 && url[1] == ',' && '0' <= url[0] && url[0] <= '9' {
		base, link.URL = cmp.Or(int(url[0]-'0'), maxBases), url[2:]
	}
	link.Base = base
	return link, err
}

// Rpt numbers its URL bases from firstBase to maxBases.
const firstBase, maxBases = 1, 10

// imageOf reads a URL, a file, or a list of both that may end with the rows and columns to cover.
func imageOf(c *eval.Ctx, p point.Point) (report.Image, error) {
	var image report.Image
	var size []int
	parts, err := elements(c, p)
	for _, part := range parts {
		switch text := part.Plain(); {
		case part.Is(point.Integer) && part.Int() > 0 && part.Int() <= 1000 && len(size) < 2:
			size = append(size, int(part.Int()))
		case !part.IsText() && !part.IsName():
			return image, eval.Want(p, "a URL, a file, or a list of both and then the rows and columns to cover")
		case strings.HasPrefix(strings.ToLower(text), "http://") || strings.HasPrefix(strings.ToLower(text), "https://"):
			image.URL = text
		case image.File == "":
			image.File = text
		default:
			image.URL = text
		}
	}
	if size != nil {
		image.Rows, image.Columns = size[0], append(size, 1)[1]
	}
	return image, err
}
