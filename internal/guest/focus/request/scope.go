package request

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/guest/focus/data"
	"github.com/v4lang/v4lang/internal/guest/focus/expr"
	"github.com/v4lang/v4lang/internal/guest/focus/parse"
	"github.com/v4lang/v4lang/internal/guest/focus/value"
)

// level returns the place among the sort fields of the one with a name.
func (p *plan) level(name string) (int, error) {
	field, _ := p.view.Use(name)
	for _, total := range []bool{false, true} {
		if i := slices.IndexFunc(p.keys, func(k *key) bool {
			return k.Total == total && (k.Field == name || field != nil && k.field == field)
		}); i >= 0 {
			return i, nil
		}
	}
	return 0, fmt.Errorf("%s is not a BY field of the request", name)
}

// computed returns the last computed field with a name, or nil.
func (p *plan) computed(name string) *compute {
	for _, c := range slices.Backward(p.computes) {
		if c.name == name {
			return c
		}
	}
	return nil
}

// operand returns the measure, in its natural format, for a field that may have a prefix.
func (p *plan) operand(pos parse.Pos, name string) (*measure, error) {
	prefix, name := cutPrefix(name)
	field, err := p.view.Use(name)
	if err != nil {
		return nil, err
	}
	for _, m := range p.measures {
		if !m.shown && m.field == field && m.prefix == prefix {
			return m, nil
		}
	}
	format, err := p.naturalFormat(prefix, field)
	m := &measure{Slot: p.newSlot(format), pos: pos, prefix: prefix, field: field}
	p.measures = append(p.measures, m)
	return m, err
}

// A rowScope finds the values of a row: computed fields, sort fields and measures.
type rowScope struct {
	*plan
	self    *compute // the field being computed
	grouped bool     // the expression speaks for a group of rows
}

func (s *rowScope) exists(name string) bool { return s.computed(name) != nil || s.view.Has(name) }

func (s *rowScope) Field(name string) (expr.Slot, error) {
	if c := s.computed(name); c != nil {
		return c.Slot, nil
	}
	if s.self != nil && name == s.self.name && !s.exists(name) {
		return expr.Slot{Index: s.self.Index, Format: s.self.Format, Previous: true}, nil
	}
	if summed, ok := strings.CutPrefix(name, "ST."); ok && s.grouped {
		source, err := s.measured(summed)
		if err == nil && !source.Format.Summable() {
			err = fmt.Errorf("ST. needs a number, but %s is %s", summed, source.Format.Noun())
		}
		slot := s.newSlot(source.Format)
		s.sums = append(s.sums, groupSum{slot.Index, source.Index})
		return slot, err
	}
	field, _ := s.view.Use(name)
	summed := field != nil && field.Format.Summable() &&
		slices.ContainsFunc(s.measures, func(m *measure) bool { return m.shown && m.field == field && m.prefix == "" })
	for _, k := range append(slices.Clone(s.keys), s.across) {
		if k != nil && field != nil && k.field == field && !summed {
			return k.Slot, nil
		}
	}
	return s.measured(name)
}

func (s *rowScope) measured(name string) (expr.Slot, error) {
	if c := s.computed(name); c != nil {
		return c.Slot, nil
	}
	m, err := s.operand(s.Pos, name)
	if err == nil {
		return m.Slot, nil
	}
	fits := slices.DeleteFunc(slices.Clone(s.computes), func(c *compute) bool { return !strings.HasPrefix(c.name, name) })
	if len(fits) == 1 && !errors.Is(err, data.ErrAmbiguous) {
		return fits[0].Slot, nil
	}
	return expr.Slot{}, err
}

func (s *rowScope) AddSeries(eval expr.Series) (expr.Slot, error) {
	if s.self == nil {
		return expr.Slot{}, errors.New("MIRR and XIRR can stand only in a COMPUTE")
	}
	slot := s.newSlot(value.Format{})
	s.self.series = append(s.self.series, series{slot.Index, eval})
	return slot, nil
}
