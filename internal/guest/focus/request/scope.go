package request

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/v4lang/v4lang/internal/guest/focus/data"
	"github.com/v4lang/v4lang/internal/guest/focus/expr"
	"github.com/v4lang/v4lang/internal/guest/focus/parse"
	"github.com/v4lang/v4lang/internal/guest/focus/value"
)

// computed returns the last computed field with a name, or nil.
func (p *plan) computed(name string) *compute {
	for _, r := range slices.Backward(p.recaps) {
		if r.name == name {
			return r.compute
		}
	}
	for _, c := range slices.Backward(p.computes) {
		if c.name == name {
			return c
		}
	}
	return nil
}

// A rowScope finds the values of a row: computed fields, sort fields and measures.
type rowScope struct {
	*plan
	self  *compute    // the field being computed
	item  *parse.Item // that computes it, if it is a column
	grain *grain      // of the measures
	group *grain      // if set, the expression speaks for a group of rows
}

// compile gives the field being computed its slot and its code.
func (s *rowScope) compile(a *parse.Assignment) error {
	var earlier *value.Format
	if a.Format == "" && s.exists(a.Name) {
		slot, err := s.Field(a.Name)
		if err != nil {
			return err
		}
		earlier = &slot.Format
	}
	format, err := expr.FormatOf(a, earlier)
	if err != nil {
		return err
	}
	s.self.Slot = s.newSlotFor(s.grain, format)
	code, err := (&expr.Compiler{Run: s.run, Scope: s}).Assignment(a, format)
	s.self.eval = code.Eval
	return err
}

func (s *rowScope) exists(name string) bool { return s.computed(name) != nil || s.view.Has(name) }

func (s *rowScope) Field(name string) (expr.Slot, error) {
	if c := s.computed(name); c != nil {
		return s.slotOf(c), nil
	}
	if s.self != nil && name == s.self.name && !s.exists(name) {
		return expr.Slot{Index: s.self.Index, Format: s.self.Format, Previous: true}, nil
	}
	if slot, ok, err := s.ofGroup(name); ok {
		return slot, err
	}
	if n, err := strconv.Atoi(strings.TrimPrefix(name, "C")); err == nil && n > 0 && name[0] == 'C' && !s.exists(name) {
		return s.numbered(n), nil
	}
	field, _ := s.view.Use(name)
	summed := field != nil && field.Format.Summable() &&
		slices.ContainsFunc(s.measures, func(m *measure) bool { return m.shown && m.field == field && m.prefix == "" })
	for _, k := range slices.Concat(s.keys, s.across) {
		if field != nil && k.field == field && !summed && k.shown == k.Slot && k.Step == nil {
			return k.Slot, nil
		}
		if name == "RANK" && field == nil && k.Rank != nil {
			return k.rank, nil
		}
	}
	return s.measured(name)
}

// slotOf returns the slot of an earlier computed field. After ACROSS, one that each value has is added up over the row.
func (s *rowScope) slotOf(c *compute) expr.Slot {
	if s.self == nil || !s.self.side || s.grain == nil || s.grains[c.Index] != nil || !c.Format.Summable() {
		return c.Slot
	}
	slot := s.newSlotFor(s.grain, c.Format)
	s.self.prepare = append(s.self.prepare, func(cells []cell) {
		for row := range s.rows(cells) {
			setAll(row, slot.Index, s.sumOf(row, c.Index))
		}
	})
	return slot
}

// numbered returns the slot for Cn. Sort fields have no numbers, and a column past the last is 0.
func (s *rowScope) numbered(n int) expr.Slot {
	counted := slices.DeleteFunc(slices.Clone(s.items), func(i *item) bool { return !s.options.Notation.has(i.visibility) })
	if s.self == nil || !s.self.side {
		if n > len(counted) {
			return s.newSlot(value.Format{})
		}
		return counted[n-1].Slot
	}
	before := placed(counted, leading)
	spread := placed(counted, repeated)
	after := placed(counted, side)
	if n <= len(before) {
		return before[n-1].Slot
	}
	n -= len(before) + 1
	var format value.Format
	if len(spread) > 0 && !spread[n%len(spread)].Format.IsNumber() {
		format = spread[n%len(spread)].Format
	}
	slot := s.newSlotFor(s.grain, format)
	s.self.prepare = append(s.self.prepare, func(cells []cell) {
		values := s.spreadOf(cells)
		beyond := n - len(values.leaves)*len(spread)
		for row := range s.rows(cells) {
			v := value.Missing()
			for _, c := range row {
				if beyond < 0 && values.leaf(c) == n/len(spread) {
					v = c[spread[n%len(spread)].Index]
				}
			}
			if 0 <= beyond && beyond < len(after) {
				v = row[0][after[beyond].Index]
			}
			setAll(row, slot.Index, v)
		}
	})
	return slot
}

func placed(items []*item, where placement) []*item {
	return slices.DeleteFunc(slices.Clone(items), func(i *item) bool { return i.placement != where })
}

func setAll(cells []cell, index int, v value.Value) {
	for _, c := range cells {
		c[index] = v
	}
}

// ofGroup finds the names that only a heading, a footing or RECAP has.
func (s *rowScope) ofGroup(name string) (slot expr.Slot, ok bool, err error) {
	if s.group == nil {
		return slot, false, nil
	}
	if format, known := noteFormats[name]; known && !s.exists(name) {
		if _, used := s.notes[name]; !used {
			s.notes[name] = s.newSlot(value.MustFormat(format))
		}
		return s.notes[name], true, nil
	}
	prefix, summed, _ := strings.Cut(name, ".")
	if prefix != "ST" && prefix != "CT" {
		return slot, false, nil
	}
	source, err := s.measured(summed)
	if err == nil && !source.Format.Summable() {
		err = fmt.Errorf("%s. needs a number, but %s is %s", prefix, summed, source.Format.Noun())
	}
	if s.self != nil { // a RECAP reads the totals of its group in any case
		return source, true, err
	}
	slot = s.newSlot(source.Format)
	s.sums = append(s.sums, groupSum{slot.Index, source.Index, prefix == "CT"})
	return slot, true, err
}

func (s *rowScope) measured(name string) (expr.Slot, error) {
	if c := s.computed(name); c != nil {
		return s.slotOf(c), nil
	}
	m, err := s.operand(s.Pos, name)
	if err == nil {
		s.imply(m)
		return m.Slot, nil
	}
	fits := slices.DeleteFunc(slices.Clone(s.computes), func(c *compute) bool { return !strings.HasPrefix(c.name, name) })
	if len(fits) == 1 && !errors.Is(err, data.ErrAmbiguous) {
		return s.slotOf(fits[0]), nil
	}
	return expr.Slot{}, err
}

// operand returns the measure, in its natural format, for a field that may have a prefix.
func (s *rowScope) operand(pos parse.Pos, name string) (*measure, error) {
	prefix, name := cutPrefix(name)
	field, err := s.view.Use(name)
	if err != nil {
		return nil, err
	}
	g := s.grain
	ofRows := prefix == "" || prefix == "TOT" || prefix == "PCT"
	if s.group != nil && !ofRows && (s.Verb == "PRINT" || s.self != nil) {
		g = s.group
	}
	for _, m := range s.measures {
		if !m.shown && m.field == field && m.prefix == prefix && m.grain.equal(g) {
			return m, nil
		}
	}
	return s.newMeasure(pos, prefix, field, g, nil)
}

// imply gives a hidden column to a field that a COMPUTE refers to, unless the request has a column for it.
func (s *rowScope) imply(m *measure) {
	if s.item == nil || s.item.Side || slices.ContainsFunc(s.items, func(i *item) bool { return i.Index == m.Index }) {
		return
	}
	for _, i := range s.Items {
		if i.Compute != nil || i.Number || i.Outer != s.item.Outer || i.Level != s.item.Level {
			continue
		}
		if prefix, fields, _ := s.fieldsOf(i); prefix == m.prefix && slices.Contains(fields, m.field) {
			return
		}
	}
	hidden := s.addItem(parse.Item{Outer: s.item.Outer, Level: s.item.Level}, m.Slot, m.field.Name, titleOf(m.prefix, m.field))
	hidden.visibility = implied
	hidden.field, hidden.prefix = m.field, m.prefix
}

func (s *rowScope) AddSeries(eval expr.Series) (expr.Slot, error) {
	if s.item == nil {
		return expr.Slot{}, errors.New("MIRR and XIRR can stand only in a COMPUTE")
	}
	slot := s.newSlot(value.Format{})
	s.self.series = append(s.self.series, series{slot.Index, eval})
	return slot, nil
}
