package workbench

import (
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/model"
	"github.com/v4lang/v4lang/internal/model/audit"
	"github.com/v4lang/v4lang/internal/store/bind"
	"github.com/v4lang/v4lang/internal/store/point"
)

type ruleText struct {
	ID         string `json:"id"`
	Place      string `json:"place"`
	Conditions string `json:"conditions"`
	Result     value  `json:"result"`
}

func (s *session) textOf(b *bind.Binding) ruleText {
	text := ruleText{Place: b.Place(), Conditions: model.Conditions(b)}
	if r := s.ruleOf[b]; r != nil {
		text.ID = r.id
	}
	if result := exactValue(b.Value); result != nil {
		text.Result = *result
	}
	return text
}

func fullName(f *model.Field) string { return f.Owner.Name + "." + f.Name.Name() }

type auditRequest struct {
	common
	paged
	Field  string `json:"field"`
	Search string `json:"search"`
}

type auditAnswer struct {
	versioned
	Total    int           `json:"total"`
	Offset   int           `json:"offset"`
	Rules    []auditedRule `json:"rules"`
	NoRule   int64         `json:"noRule"`
	Tied     int64         `json:"tied"`
	Findings []string      `json:"findings"`
}

type auditedRule struct {
	ruleText
	Won  int64  `json:"won"`
	Lost int64  `json:"lost"`
	Base *value `json:"base,omitempty"`
}

func answerAudit(q *query, r auditRequest) (auditAnswer, error) {
	answer, err := q.model.audits.get(fmt.Sprintf("%q %s", q.whatIf, r.Field), func() (whole auditAnswer, err error) {
		err = q.model.borrow(q.ctx, "", func(s *session) error {
			s.listRules()
			return s.supposing(q.whatIf, func() error { return whole.fill(s, r.Field) })
		})
		return whole, err
	})
	search := strings.ToLower(r.Search)
	found := []auditedRule{}
	for _, rule := range answer.Rules {
		if strings.Contains(strings.ToLower(rule.Place+"\n"+rule.Conditions), search) {
			found = append(found, rule)
		}
	}
	answer.versioned = q.versioned
	answer.Total, answer.Offset = len(found), r.Offset
	answer.Rules = pageOf(found, r.paged)
	return answer, err
}

func (a *auditAnswer) fill(s *session, field string) error {
	fields := s.ruledFields()
	i := slices.IndexFunc(fields, func(f *model.Field) bool { return strings.EqualFold(fullName(f), field) })
	if i < 0 {
		return fmt.Errorf("rules give no field named %q; api/model lists those that they do", field)
	}
	result, err := audit.Compute(s.c, fields[i].Owner, fields[i].Name)
	if err != nil {
		return err
	}
	a.NoRule, a.Tied = result.NoRule, result.Tied
	a.Findings = orEmpty(result.Notes())
	for _, each := range result.Rules {
		rule := auditedRule{ruleText: s.textOf(each.Binding), Won: each.Won, Lost: each.Lost}
		if own := s.ruleOf[each.Binding]; own != nil && !point.Identical(own.base, each.Value) {
			rule.Base = exactValue(own.base)
		}
		a.Rules = append(a.Rules, rule)
	}
	return nil
}

// keptAudits holds the latest audits, for their further pages.
type keptAudits struct {
	mu    sync.Mutex
	byKey map[string]auditAnswer
}

const mostAudits = 8

func (k *keptAudits) get(key string, compute func() (auditAnswer, error)) (auditAnswer, error) {
	k.mu.Lock()
	answer, ok := k.byKey[key]
	k.mu.Unlock()
	if ok {
		return answer, nil
	}
	answer, err := compute()
	if err != nil {
		return answer, err
	}
	k.mu.Lock()
	defer k.mu.Unlock()
	if k.byKey == nil || len(k.byKey) == mostAudits {
		k.byKey = map[string]auditAnswer{}
	}
	k.byKey[key] = answer
	return answer, nil
}

type recordRequest struct {
	common
	cell
	Records string `json:"records"`
	Number  int    `json:"number"`
}

type recordAnswer struct {
	versioned
	Record *record      `json:"record"`
	Fields []fieldValue `json:"fields"`
	Rules  []contest    `json:"rules"`
}

type fieldValue struct {
	Name  string `json:"name"`
	Value *value `json:"value"`
}

// A contest is the rules of one field that fit a record.
type contest struct {
	Field  string     `json:"field"`
	Winner *ruleText  `json:"winner"`
	Tie    bool       `json:"tie,omitempty"`
	Losers []ruleText `json:"losers"`
}

func answerRecord(q *query, r recordRequest) (recordAnswer, error) {
	answer := recordAnswer{versioned: q.versioned, Fields: []fieldValue{}, Rules: []contest{}}
	var err error
	if r.Command != "" {
		err = q.inCell(r.cell, func(s *session, _ place) error { return answer.fill(s, r) })
	} else {
		err = q.model.borrow(q.ctx, "", func(s *session) error {
			s.commands++
			return s.supposing(q.whatIf, func() error { return answer.fill(s, r) })
		})
	}
	return answer, err
}

func (a *recordAnswer) fill(s *session, r recordRequest) error {
	d := s.c.Lookup(r.Records)
	if d == nil || d.Type != point.AggRef {
		return fmt.Errorf("there are no records named %q; api/model lists them", r.Records)
	}
	set := s.c.Areas.Records(d)
	if r.Number < 1 || r.Number > set.Len() {
		return fmt.Errorf("there is no %s with the number %d; they go from 1 to %d", d.Name, r.Number, set.Len())
	}
	record, k := set.At(r.Number-1), s.m.KindOf(d)
	a.Record = s.recordOf(record)
	fields := s.shownFields(k)
	values, err := s.valuesOf(record, fields)
	if err != nil {
		return err
	}
	for i, name := range fields.names {
		a.Fields = append(a.Fields, fieldValue{name, values[i]})
	}
	s.listRules()
	return s.m.ForRecord(record, func() error {
		for _, f := range k.Fields {
			if !f.Ruled() || f.IsRule || f.Owner == nil {
				continue
			}
			if err := a.addContest(s, k, f); err != nil {
				return err
			}
		}
		return nil
	})
}

// addContest adds the rules of a field for the context's record, or for the record from which that inherits it.
func (a *recordAnswer) addContest(s *session, k *model.Kind, f *model.Field) error {
	c := s.c
	owner := c.Current(k.Dim)
	if f.Inherited() {
		term, linked := s.m.TermOn(k, f.Owner)
		if !linked || f.Owner == k.Dim {
			return nil
		}
		var err error
		if owner, linked, err = c.TryEval(term); !linked {
			return err
		}
	}
	return s.m.ForRecord(owner, func() error {
		matches, slots, err := s.fittingRules(f)
		if err != nil {
			return err
		}
		own := contest{Field: fullName(f), Losers: []ruleText{}}
		var winner *bind.Binding
		if len(matches) > 0 {
			winner, _ = bind.Settle(slices.Clone(matches), slots)
			own.Tie = winner == nil
		}
		slices.SortFunc(matches, bind.ByMaking)
		for _, b := range matches {
			if b == winner {
				own.Winner = new(s.textOf(b))
			} else {
				own.Losers = append(own.Losers, s.textOf(b))
			}
		}
		a.Rules = append(a.Rules, own)
		return nil
	})
}

// fittingRules lists the rules of a field that fit the context's record, and returns the context of their question.
func (s *session) fittingRules(f *model.Field) (matches []*bind.Binding, slots bind.Context, err error) {
	dims, terms := s.m.RuleTerms(s.m.KindOf(f.Owner), f.Name)
	points := make([]point.Point, len(terms))
	for i, term := range terms {
		p, ok, err := s.c.TryEval(term)
		if err != nil && !eval.IsFault(err) {
			return nil, nil, err
		}
		if ok {
			points[i] = p
		}
	}
	slots = slices.Clone(s.c.Slots())
	slots[s.c.NId.ID].Point = f.Name
	for i, d := range dims {
		slots[d.ID].Point = points[i]
	}
	for _, shape := range s.m.RuleShapes(f.Name) {
		matches = shape.AppendMatches(matches, slots)
	}
	return matches, slots, nil
}
