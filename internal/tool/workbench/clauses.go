package workbench

import (
	"math"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/model/show"
	"github.com/v4lang/v4lang/internal/store/point"
)

// A filter is a condition of Where, for a person to read and to change.
type filter struct {
	Source string `json:"source"`
	Text   string `json:"text"`
	Axis   string `json:"axis,omitempty"`
	Values []key  `json:"values,omitempty"`
}

func filtersOf(t *table) []filter {
	filters := []filter{}
	for i, p := range t.Filters {
		f := filter{Source: t.showing.Wording.Where[i], Text: t.showing.Wording.Where[i]}
		if p.Valid() {
			f.Axis = p.Dim().Name
			f.Text, f.Values = inWords(p)
		}
		filters = append(filters, f)
	}
	return filters
}

func textsOf(filters []filter) (texts []string) {
	for _, f := range filters {
		texts = append(texts, f.Text)
	}
	return texts
}

// inWords describes a point, as in "Month is 2025-01 to 2025-03". If it is just some values, it returns those too.
func inWords(p point.Point) (text string, values []key) {
	spans := []point.Span{{Lo: p}}
	if p.Kind() == point.Compound {
		spans = p.Spans()
	}
	var parts []string
	for _, span := range spans {
		part := show.KeyText(span.Lo)
		switch {
		case span.IsRange:
			part += " to " + show.KeyText(span.Hi)
		case span.Lo.IsSingle() || span.Lo.Kind() == point.Missing:
			values = append(values, keyOf(part, span.Lo))
		default:
			return p.Brief(), nil
		}
		parts = append(parts, part)
	}
	if len(values) < len(spans) {
		values = nil
	}
	return show.Label(p.Dim().Name) + " is " + strings.Join(parts, " or "), values
}

// sortSource returns what follows Sort to order the rows by a column, which has that expression. It is "" if nothing can.
func (t *table) sortSource(col column, expr point.Point) string {
	written := t.showing.Wording.Columns
	if col.Column >= len(written) { // a list that names no fields
		return bareOr(col.Name, written[0]+"."+col.Name)
	}
	source := written[col.Column]
	if col.Across == nil {
		isNamesake := func(h show.Heading) bool { return strings.EqualFold(h.Name, col.Name) }
		isFirst := t.IsListing || t.Columns[slices.IndexFunc(t.Columns, isNamesake)].Column == col.Column
		if isFirst && isPlainWord(col.Name) && strings.HasPrefix(source, col.Name+"=") {
			return bareOr(col.Name, source)
		}
		return source
	}
	if col.IsLabel {
		return ""
	}
	if expr.IsOp(point.OpIsct) && t.showing.Columns[col.Column].Name != "" {
		return "[" + t.showing.Columns[col.Column].Name + " | " + col.Across.Source + "]"
	}
	return "Do(Context::" + col.Across.Source + " " + expr.Cut(math.MaxInt32) + ")"
}
