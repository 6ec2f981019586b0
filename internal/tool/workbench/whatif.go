package workbench

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/v4lang/v4lang/internal/model"
	"github.com/v4lang/v4lang/internal/store/bind"
	"github.com/v4lang/v4lang/internal/store/point"
)

// A change gives a rule another result.
type change struct {
	Rule  string `json:"rule"`
	Value string `json:"value"`
	// Conditions, if given, are those that the rule had. A row put into its file would else pass the change to another rule.
	Conditions string `json:"conditions,omitempty"`
}

// A rule is a binding of a name that gives some records a field.
type rule struct {
	*bind.Binding
	shape *bind.Shape
	id    string
	base  point.Point // its result in the model
}

// ruledFields lists the fields that rules give, of the records that own them.
func (s *session) ruledFields() (fields []*model.Field) {
	for _, k := range s.m.Kinds() {
		for _, f := range k.Fields {
			if f.Ruled() && !f.IsRule && !f.Inherited() {
				fields = append(fields, f)
			}
		}
	}
	return fields
}

// rulesOf lists the rules of a name in the order of their making. An id is the name and the place, so it is the same in each session.
func (s *session) rulesOf(name point.Point) (rules []*rule) {
	for _, shape := range s.m.RuleShapes(name) {
		for _, b := range shape.Bindings() {
			rules = append(rules, &rule{Binding: b, shape: shape, base: b.Value})
		}
	}
	slices.SortFunc(rules, func(a, b *rule) int { return bind.ByMaking(a.Binding, b.Binding) })
	counts := map[string]int{}
	for _, r := range rules {
		place := r.Place()
		r.id = name.Name() + " " + place
		counts[place]++
		if counts[place] > 1 {
			r.id += fmt.Sprintf(" (%d)", counts[place])
		}
	}
	return rules
}

// listRules gives the rules their ids. It comes before any is changed.
func (s *session) listRules() {
	if s.rules != nil {
		return
	}
	s.rules, s.ruleOf = map[string]*rule{}, map[*bind.Binding]*rule{}
	for _, f := range s.ruledFields() {
		for _, r := range s.rulesOf(f.Name) {
			s.rules[r.id], s.ruleOf[r.Binding] = r, r
		}
	}
}

// supposing runs f while some of the session's rules have other results.
// A rule keeps its place, so it wins just the records that it would if its file were changed.
func (s *session) supposing(changes []change, f func() error) error {
	if len(changes) == 0 {
		return f()
	}
	s.listRules()
	values := map[*rule]point.Point{}
	for _, change := range changes {
		r := s.rules[change.Rule]
		if r == nil {
			return fmt.Errorf("the what-if changes the rule %q, which the model does not have", change.Rule)
		}
		if change.Conditions != "" && change.Conditions != model.Conditions(r.Binding) {
			return fmt.Errorf("the what-if was for the rule %q, but the rule at %s is now %q; take that change out, and make it again",
				change.Conditions, r.Place(), model.Conditions(r.Binding))
		}
		if _, twice := values[r]; twice {
			return fmt.Errorf("the what-if changes the rule at %s twice", r.Place())
		}
		value, err := s.readResult(r.base, strings.TrimSpace(change.Value))
		if err != nil {
			return fmt.Errorf("the what-if for the rule at %s: %w", r.Place(), err)
		}
		values[r] = value
	}
	revalue := func(value func(*rule) point.Point) {
		s.noteBindings()
		for r := range values {
			r.shape.Revalue(r.Binding, value(r))
		}
		s.bindings = s.c.Areas.Index.Changes()
	}
	revalue(func(r *rule) point.Point { return values[r] })
	defer revalue(func(r *rule) point.Point { return r.base })
	return f()
}

// readResult reads a new result as data of the old one's kind. A number is never rounded to that.
func (s *session) readResult(old point.Point, text string) (point.Point, error) {
	if text == "" {
		return old, fmt.Errorf("want a result in place of %s", old.Bare())
	}
	n, isNumber := readNumber(text)
	switch {
	case old.Expr() != nil && isNumber:
		return s.c.Num.Real(n), nil
	case old.Expr() != nil:
		return s.c.Alpha.Text(text), nil
	case !isFigure(old):
		return s.readPoint(old.Dim(), text)
	case !isNumber:
		return old, fmt.Errorf("got %q, want a number such as 0.05 or 5%%", text)
	}
	if p, err := old.Dim().FromNumber(point.RealNumber(n)); err == nil {
		if held, _ := p.Number(); held.Float() == n {
			return p, nil
		}
	}
	return s.c.Num.Real(n), nil
}

func readNumber(text string) (float64, bool) {
	if digits, isPercent := strings.CutSuffix(text, "%"); isPercent {
		text = strings.TrimSpace(digits) + "e-2"
	}
	n, err := strconv.ParseFloat(text, 64)
	return n, err == nil && !math.IsNaN(n) && !math.IsInf(n, 0)
}
