package workbench

import (
	"cmp"
	"fmt"
	"net/http"
	"strings"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/model"
	"github.com/v4lang/v4lang/internal/model/why"
	"github.com/v4lang/v4lang/internal/store/point"
)

type whyRequest struct {
	common
	cell
	Depth int `json:"depth"`
	Rows  int `json:"rows"`
}

func (r whyRequest) trace(s *session, at place, atTotal func(int, *model.Measure) error) (*why.Node, error) {
	if r.Depth < 0 || r.Rows < 0 {
		return nil, refusal(http.StatusBadRequest, "depth and rows cannot be negative")
	}
	if r.Depth > mostWhyDepth || r.Rows > mostWhyRows {
		return nil, refusal(http.StatusRequestEntityTooLarge, "depth is at most %d, and rows at most %d", mostWhyDepth, mostWhyRows)
	}
	return why.Trace(s.c, why.Request{Column: at.column, Depth: cmp.Or(r.Depth, why.DefaultDepth), Rows: cmp.Or(r.Rows, why.DefaultRows), AtTotal: atTotal})
}

type whyAnswer struct {
	versioned
	Heading string   `json:"heading"`
	Value   *value   `json:"value"`
	Points  []string `json:"points"`
	About   []string `json:"about"`
	Tree    node     `json:"tree"`
}

type node struct {
	Label    string  `json:"label"`
	Value    *value  `json:"value"`
	Failure  string  `json:"failure,omitempty"`
	Note     string  `json:"note,omitempty"`
	Part     string  `json:"part,omitempty"`
	Total    int     `json:"total,omitempty"`
	Record   *record `json:"record,omitempty"`
	Field    string  `json:"field,omitempty"`
	Omitted  bool    `json:"omitted,omitempty"`
	Children []node  `json:"children"`
}

var partNames = map[why.Part]string{why.Records: "record", why.Rules: "rule"}

func answerWhy(q *query, r whyRequest) (whyAnswer, error) {
	answer := whyAnswer{versioned: q.versioned}
	err := q.inCell(r.cell, func(s *session, at place) error {
		root, err := r.trace(s, at, nil)
		if err == nil {
			answer.Heading, answer.Value = at.column.Heading, at.value
			answer.Points, answer.About = at.sources, at.about
			answer.Tree = s.nodeOf(root)
		}
		return err
	})
	return answer, err
}

// amountOf shows a value as Why prints it: with all its digits, and thousands marks.
func amountOf(p point.Point) *value {
	v := exactValue(p)
	if p = p.Content(); v != nil && v.Number != nil && (p.Is(point.Integer) || p.Is(point.Real) || p.Is(point.Fixed)) {
		whole, _, _ := strings.Cut(v.Text, ".")
		v.Text = why.WithMarks(whole) + v.Text[len(whole):]
	}
	return v
}

func (s *session) nodeOf(n *why.Node) node {
	own := node{
		Label: eval.Conceal(n.Label), Value: amountOf(n.Value), Note: eval.Conceal(n.Note), Part: partNames[n.Part],
		Total: n.Total, Record: s.recordOf(n.Record), Omitted: n.Omitted(), Children: []node{},
	}
	if own.Value != nil {
		own.Value.Text, own.Value.Data = eval.Conceal(own.Value.Text), eval.Conceal(own.Value.Data)
	}
	if n.Ruled != nil {
		own.Field = fullName(n.Ruled)
	}
	if n.Failure != nil {
		own.Failure = eval.Conceal(n.Failure.Error())
	}
	for _, child := range n.Children {
		own.Children = append(own.Children, s.nodeOf(child))
	}
	return own
}

type recordsRequest struct {
	whyRequest
	paged
	Total int `json:"total"`
}

type recordsAnswer struct {
	versioned
	Total  int         `json:"total"`
	Offset int         `json:"offset"`
	Term   string      `json:"term"`
	Fields []string    `json:"fields"`
	Rows   []recordRow `json:"rows"`
}

type recordRow struct {
	Record *record  `json:"record"`
	Amount *value   `json:"amount"`
	Cells  []*value `json:"cells"`
}

func answerRecords(q *query, r recordsRequest) (recordsAnswer, error) {
	answer := recordsAnswer{versioned: q.versioned, Offset: r.Offset}
	err := q.inCell(r.cell, func(s *session, at place) error {
		_, err := r.trace(s, at, func(number int, x *model.Measure) error {
			if number != r.Total {
				return nil
			}
			return answer.list(s, x, r.paged)
		})
		if err == nil && answer.Rows == nil {
			return fmt.Errorf("the cell's Why has no Total with the number %d; give the depth and rows that its tree had", r.Total)
		}
		return err
	})
	return answer, err
}

// list adds a page of the records that a Total gathers in the context.
func (a *recordsAnswer) list(s *session, x *model.Measure, page paged) error {
	found, err := s.m.Scan(x.Kind, x.Terms)
	if err != nil {
		return err
	}
	var rows []int
	for row := range found.Len() {
		isEmpty := len(x.Terms) > 0 && !found.At(0, row).Valid() || len(x.Terms) > 1 && !found.At(1, row).Valid()
		if !isEmpty {
			rows = append(rows, row)
		}
	}
	a.Total = len(rows)
	if len(x.Terms) > 0 {
		a.Term = x.Terms[0].Cut(60)
		if f, _ := s.m.FieldNamedBy(x.Terms[0]); f != nil {
			a.Term = f.Name.Name()
		}
	}
	fields := s.shownFields(x.Kind)
	a.Fields, a.Rows = orEmpty(fields.names), []recordRow{}
	for _, row := range pageOf(rows, page) {
		own := recordRow{Record: s.recordOf(found.Record(row))}
		if len(x.Terms) > 0 {
			own.Amount = amountOf(found.At(0, row))
		}
		if own.Cells, err = s.valuesOf(found.Record(row), fields); err != nil {
			return err
		}
		a.Rows = append(a.Rows, own)
	}
	return nil
}

// A fieldList is the fields that show of a record.
type fieldList struct {
	names []string
	terms []point.Point
}

// shownFields lists the fields that some records store or define, other than their links.
func (s *session) shownFields(k *model.Kind) (fields fieldList) {
	for _, f := range k.Fields {
		if f.Owner == k.Dim && !f.Inherited() && f.Leads == nil {
			fields.names = append(fields.names, f.Name.Name())
			fields.terms = append(fields.terms, s.m.Field(k.Dim, f.Name))
		}
	}
	return fields
}

// valuesOf evaluates a record's fields. One that fails, or meets a tie, is blank.
func (s *session) valuesOf(record point.Point, fields fieldList) ([]*value, error) {
	values := make([]*value, len(fields.terms))
	return values, s.m.ForRecord(record, func() error {
		for i, term := range fields.terms {
			p, ok, err := s.c.TryEval(term)
			if err != nil && !eval.IsFault(err) {
				return err
			}
			if ok {
				values[i] = exactValue(p)
			}
		}
		return nil
	})
}
