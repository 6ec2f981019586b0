package workbench

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/v4lang/v4lang/internal/lib/spell"
	"github.com/v4lang/v4lang/internal/model/show"
	"github.com/v4lang/v4lang/internal/store/point"
)

// A value is what a cell holds. A blank one is nil.
type value struct {
	Text   string   `json:"text"`
	Data   string   `json:"data"`
	Number *float64 `json:"number,omitempty"`
}

func isFigure(p point.Point) bool { return p.IsSingle() && p.Type().IsNumber() && !p.Is(point.Logical) }

// exactValue shows a value with all its digits.
func exactValue(p point.Point) *value {
	if p = p.Content(); !p.Valid() || p.IsNone() {
		return nil
	}
	v := new(value)
	if p.IsList() || p.Expr() != nil {
		v.Data = p.Cut(1000)
	} else {
		v.Data = string(show.AppendData(nil, p))
	}
	v.Text = v.Data
	if n, ok := p.Number(); ok && isFigure(p) {
		v.Number = new(n.Float())
	}
	return v
}

// printedValue shows a value as a column of a report does.
func printedValue(printer *show.Printer, kind show.RowKind, column int, p point.Point) (v *value, err error) {
	if v = exactValue(p); v != nil && !p.IsList() {
		v.Text, err = printer.Text(kind, column, p)
	}
	return v, err
}

// loneValue shows a value as a Show of just that cell would.
func (s *session) loneValue(name string, p point.Point) (*value, error) {
	t := &show.Table{Columns: []show.Heading{{Name: name}}}
	return printedValue(show.NewPrinter(s.c, t), show.Detail, 0, p.Content())
}

// A key is a point on an axis.
type key struct {
	Text    string `json:"text"`
	Source  string `json:"source"`
	Literal string `json:"literal"`
	Indent  int    `json:"indent,omitempty"`
}

func keyOf(text string, p point.Point) key {
	literal := literalOf(p)
	return key{Text: text, Source: p.Dim().Name + ":" + literal, Literal: literal}
}

// literalOf returns the source that follows a dimension's colon, and reads back as the point.
func literalOf(p point.Point) string {
	data := string(show.AppendData(nil, p))
	switch {
	case p.Kind() == point.Missing:
		return "{missing}"
	case p.Kind() == point.Compound:
		var parts []string
		for _, span := range p.Spans() {
			part := literalOf(span.Lo)
			if span.IsRange {
				part += ".." + literalOf(span.Hi)
			}
			parts = append(parts, part)
		}
		return strings.Join(parts, ",")
	case p.Kind() == point.Relation:
		return p.Rel().String() + literalOf(p.Inner())
	case p.IsName() && isPlainWord(data):
		return data
	case p.Is(point.Real):
		return strconv.FormatFloat(p.Real(), 'f', -1, 64)
	case p.Is(point.UDate) || p.Is(point.UMonth):
		return strings.ReplaceAll(data, "-", "")
	case p.Is(point.UYear) || p.Is(point.UQuarter) || p.Is(point.AggRef) || p.Type().IsNumber() || !p.IsSingle():
		return data
	}
	return point.QuoteText(data)
}

func isPlainWord(text string) bool {
	const letters = "abcdefghijklmnopqrstuvwxyz"
	text = strings.ToLower(text)
	return strings.IndexAny(text, letters) == 0 && strings.Trim(text, letters+"0123456789") == "" && text != "none"
}

type valuesRequest struct {
	common
	paged
	Axis   string `json:"axis"`
	Search string `json:"search"`
}

type valuesAnswer struct {
	versioned
	Total  int   `json:"total"`
	Values []key `json:"values"`
}

func answerValues(q *query, r valuesRequest) (answer valuesAnswer, err error) {
	i := slices.IndexFunc(q.model.description.Axes, func(a axis) bool { return strings.EqualFold(a.Name, r.Axis) })
	if i < 0 {
		return answer, fmt.Errorf("the model has no axis named %q; api/model lists them", r.Axis)
	}
	answer = valuesAnswer{versioned: q.versioned, Values: []key{}}
	search := strings.ToLower(r.Search)
	err = q.withTable(q.model.description.Axes[i].census(), q.whatIf, asReport, func(_ *session, t *table) error {
		var found []*show.Row
		for i := range t.Rows {
			if search == "" || strings.Contains(strings.ToLower(show.KeyText(t.Rows[i].Keys[0])), search) {
				found = append(found, &t.Rows[i])
			}
		}
		answer.Total = len(found)
		for _, row := range pageOf(found, r.paged) {
			answer.Values = append(answer.Values, keysOf(row)[0])
		}
		return nil
	})
	return answer, err
}

// census is a Show that has a row for each of the axis's values.
func (a axis) census() string {
	if a.FilterOnly {
		return "Show 1 By " + a.Name + ":" + strings.Join(a.literals, ",") + " NoTotals"
	}
	columns := []string{"1"}
	for _, records := range a.Records {
		columns = append(columns, "Total("+records+"..)")
	}
	return "Show " + strings.Join(columns, " ") + " By " + a.Name + " NoTotals"
}

type valueRequest struct {
	common
	Name   string                     `json:"name"`
	Points map[string]json.RawMessage `json:"points"`
}

type valueAnswer struct {
	versioned
	Value *value `json:"value"`
}

func answerValue(q *query, r valueRequest) (valueAnswer, error) {
	answer := valueAnswer{versioned: q.versioned}
	err := q.model.borrow(q.ctx, "", func(s *session) error {
		return s.supposing(q.whatIf, func() error {
			p, err := s.valueFor(r.Name, r.Points)
			if err == nil {
				answer.Value, err = s.loneValue(r.Name, p)
			}
			return err
		})
	})
	return answer, err
}

func (s *session) valueFor(name string, points map[string]json.RawMessage) (point.Point, error) {
	c := s.c
	question, err := s.question(name)
	if err != nil {
		return question, err
	}
	defer c.Pop(c.Push())
	var given []*point.Dim
	for _, dim := range slices.Sorted(maps.Keys(points)) { // the order can settle a tie between bindings
		p, err := s.pointOn(dim, points[dim])
		if err != nil {
			return p, fmt.Errorf("the point on %s: %w", dim, err)
		}
		if slices.Contains(given, p.Dim()) {
			return p, fmt.Errorf("there are two points on %s", p.Dim().Name)
		}
		given = append(given, p.Dim())
		c.Set(p)
	}
	return c.Eval(question)
}

// question returns [name], which is compiled once.
func (s *session) question(name string) (point.Point, error) {
	lower := strings.ToLower(name)
	if p, ok := s.questions[lower]; ok {
		return p, nil
	}
	code, known := s.c.Names.Find(name)
	if !known || len(s.c.Areas.Index.Named(s.c.NId.Int(code))) == 0 {
		return point.Point{}, fmt.Errorf("no binding is named %q%s", name, spell.Hint(name, s.boundNames()))
	}
	s.questions[lower] = s.c.MakeIsct(s.c.NId.Int(code))
	return s.questions[lower], nil
}

func (s *session) pointOn(name string, given json.RawMessage) (p point.Point, err error) {
	d := s.c.Lookup(name)
	if d == nil {
		if d, err = s.m.DeclareAxis(name); err != nil {
			return p, err
		}
	}
	if d == nil || d == s.c.NId {
		var names []string
		for _, d := range s.c.Dims() {
			names = append(names, d.Name)
		}
		return p, errors.New("there is no such dimension" + spell.Hint(name, names))
	}
	text := string(given)
	switch given[0] {
	case 'n':
		return d.Special(point.Missing), nil
	case '[', '{':
		return p, errors.New("want a string, a number, true, false or null")
	case '"':
		if err := json.Unmarshal(given, &text); err != nil {
			return p, err
		}
	}
	return s.readPoint(d, text)
}

// readPoint reads a text as data. It refuses the types whose text is source, and a number that would be rounded.
func (s *session) readPoint(d *point.Dim, text string) (point.Point, error) {
	switch d.Type.Rep() {
	case point.RepList, point.RepExpr, point.RepShell, point.RepTag:
		return point.Point{}, fmt.Errorf("a point of type %s cannot be given as data", d.Type)
	}
	p, err := s.c.Coerce(d, s.c.Alpha.Text(text))
	if err != nil || !isFigure(p) || p.Is(point.Real) || d.Has(point.Acceptor|point.Hexadecimal) {
		return p, err
	}
	held, _ := p.Number()
	if n, ok := readNumber(text); ok && point.Printed(n) != point.Printed(held.Float()) {
		return p, fmt.Errorf("%s would be rounded to %s", text, p.Bare())
	}
	return p, nil
}
