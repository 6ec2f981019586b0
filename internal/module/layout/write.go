package layout

import (
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lib/csvtext"
	"github.com/v4lang/v4lang/internal/store/point"
)

// Line returns one record of the table, without a line end, for Echo(Table::t owners…). Each
// column's value is [Name owners…]; with bare set, the name is without the table's prefix and suffix.
func (t *Table) Line(c *eval.Ctx, owners []point.Point, bare bool) (string, error) {
	format, _, err := t.layout()
	if err != nil {
		return "", err
	}
	var fields []string
	var fixed []rune
	for i, col := range t.Columns {
		if col.Computed() {
			continue
		}
		name := col.Name
		if bare {
			name = t.BareName(col)
		}
		p, err := col.valueOf(c, name, owners)
		if err != nil {
			return "", err
		}
		text := col.print(p)
		if format.Spans == nil {
			for range max(1, col.Skip) {
				fields = append(fields, quoteField(text, t.Separator))
			}
			continue
		}
		span := format.Spans[i]
		if text, err = col.fit(text, p, span.End-span.Start); err != nil {
			return "", err
		}
		for len(fixed) < span.End {
			fixed = append(fixed, ' ')
		}
		copy(fixed[span.Start:], []rune(text))
	}
	return string(fixed) + strings.Join(fields, t.Separator), nil
}

func quoteField(text, separator string) string {
	// Only a leading quote means anything to a reader, but CSV doubles them all.
	if separator == "" || separator != "," && !strings.HasPrefix(text, `"`) && !strings.ContainsAny(text, separator+"\r\n") {
		return text
	}
	return string(csvtext.Append(nil, []byte(text), separator))
}

func (col *Column) valueOf(c *eval.Ctx, name string, owners []point.Point) (point.Point, error) {
	switch {
	case col.Dropped() && col.Default.Valid():
		return c.Eval(col.Default)
	case col.Dropped() && isNumber(col.Dim.Type):
		return col.Dim.FromNumber(point.IntNumber(0))
	case col.Dropped():
		return c.Alpha.Text(""), nil
	}
	value := c.MakeIsct(append([]point.Point{c.NId.Named(name)}, owners...)...)
	if col.Default.Valid() {
		value = point.WithFallback(value, col.Default)
	}
	p, err := c.Eval(value)
	return p.Open(), err
}

func (col *Column) print(p point.Point) string {
	if v, ok := p.Date(); ok && col.Format == "Internal" {
		return strconv.FormatFloat(v.N, 'f', -1, 64)
	} else if ok && v.Kind.IsDay() {
		if v.IsNone() {
			return "none"
		}
		mask, ok := map[string]string{"YYMMDD": "yyyy0m0d", "MMDDYY": "0m0dyy", "DDMMYY": "0d0myy", "DDMMMYY": "0d-mmm-yy"}[col.Format]
		if !ok {
			mask = "0m/0d/yy"
		}
		if p.Type() == point.DateTime || p.Type() == point.Calendar && v.Civil().Timed {
			mask += ":0h:0n:0s"
		}
		return v.Civil().Format(mask)
	}
	if n, ok := p.Number(); ok && col.HasDecimals && col.Dim.Type == point.Real && isNumber(p.Type()) {
		return decimal(n).FloatString(col.Decimals)
	}
	if p.IsNone() {
		return ""
	}
	return p.Plain()
}

// fit pads or cuts a field to its width. A number is never cut, as that would change it.
func (col *Column) fit(text string, p point.Point, width int) (string, error) {
	room := width - utf8.RuneCountInString(text)
	switch {
	case !p.IsSingle() || !isNumber(p.Type()) || !isNumber(col.Dim.Type):
		return firstRunes(text, width), nil
	case room < 0:
		return "", eval.Failf("%s does not fit the %d characters of the column %s", text, width, col.Name)
	}
	digits := strings.TrimLeft(text, "+-")
	return text[:len(text)-len(digits)] + strings.Repeat("0", room) + digits, nil
}
