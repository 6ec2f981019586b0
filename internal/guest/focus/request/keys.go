package request

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/guest/focus/data"
	"github.com/v4lang/v4lang/internal/guest/focus/expr"
	"github.com/v4lang/v4lang/internal/guest/focus/parse"
	"github.com/v4lang/v4lang/internal/guest/focus/value"
)

// A key is a sort field.
type key struct {
	expr.Slot
	parse.Sort
	field   *data.Field                   // nil for BY TOTAL
	convert func(value.Value) value.Value // from a value of the field to one of the key
	source  expr.Slot                     // of BY TOTAL
	shown   expr.Slot                     // what its column has: the key itself, but for the label of an FML row
	column  Column
	listed  []value.Value // the values of COLUMNS, in their order

	rank        expr.Slot // if it is RANKED
	breaks      []*sortBreak
	acrossTotal *totals
}

// withDistinct returns the request with a last, hidden sort on the field of any DST. item, which so gets a row for each value.
func withDistinct(r *parse.Request) *parse.Request {
	at := slices.IndexFunc(r.Items, func(i parse.Item) bool { return strings.HasPrefix(i.Field, "DST.") })
	if at < 0 {
		return r
	}
	changed := *r
	column := parse.Column{Pos: r.Items[at].Pos, Field: strings.TrimPrefix(r.Items[at].Field, "DST."), NoPrint: true}
	changed.Sorts = append(slices.Clone(r.Sorts), parse.Sort{Column: column, Limit: -1})
	if r.Verb == "PRINT" {
		changed.Verb = "SUM"
	}
	return &changed
}

func (p *plan) compileKeys() error {
	for i, s := range slices.Concat(p.Sorts, p.Across) {
		k, err := p.newKey(s)
		if err != nil {
			return s.Wrap(err)
		}
		if i < len(p.Sorts) {
			p.keys = append(p.keys, k)
		} else {
			p.across = append(p.across, k)
		}
	}
	return nil
}

func (p *plan) newKey(s parse.Sort) (k *key, err error) {
	k = &key{Sort: s, Slot: p.newSlot(value.Format{})}
	if s.Rank != nil {
		k.rank = p.newSlot(value.MustFormat("I7"))
	}
	if s.Total {
		return k, nil
	}
	if k.field, err = p.view.Use(s.Field); err != nil {
		if slices.ContainsFunc(p.Items, func(i parse.Item) bool { return i.Compute != nil && i.Field == s.Field }) {
			return nil, fmt.Errorf("%s is computed after sorting; write BY TOTAL %[1]s", s.Field)
		}
		return nil, err
	}
	if k.Format, err = p.reformat(s.Column, k.field.Format); err != nil {
		return nil, err
	}
	k.shown = k.Slot
	k.convert = p.converter(k.Pos, k.field.Format, k.Format)
	k.column = newColumn(s.Column, k.field.Name, titleOf("", k.field), k.Format)
	for _, e := range s.Listed {
		v, err := p.constant(e, k.Format)
		if err != nil {
			return nil, err
		}
		k.listed = append(k.listed, v)
	}
	if s.Step != nil {
		err = p.inGroups(k)
	}
	return k, err
}

// inGroups makes a key the lower end of its value's group, and selects the records up to any TOP.
func (p *plan) inGroups(k *key) error {
	step, err := p.constant(k.Step, value.Format{})
	switch {
	case err != nil:
		return err
	case !k.field.Format.IsNumber() && k.field.Format.Kind != value.Date:
		return fmt.Errorf("groups need a number or a date, but %s is %s", k.field.Name, k.field.Format.Noun())
	case step.Float() <= 0:
		return errors.New("the size of a group must be above 0")
	}
	top := math.Inf(1)
	if k.Top != nil {
		limit, err := p.constant(k.Top, value.Format{})
		if err != nil {
			return err
		}
		top = limit.Float()
	}
	convert := k.convert
	k.convert = func(v value.Value) value.Value {
		if v.IsMissing() {
			return v
		}
		const places = 9 // so that 0.3 / 0.1 is 3
		groups := math.Floor(value.Real(min(v.Float(), top) / step.Float()).Decimal().Round(places).Float64())
		lower := value.Exact(value.Real(groups * step.Float()).Decimal().Round(places).Reduce())
		return convert(p.fit(k.Pos, lower, value.Format{}, k.field.Format))
	}
	return nil
}

// compileTotalKeys finds what each BY TOTAL sorts on. One among the sort fields of an earlier verb has that verb's sums.
func (p *plan) compileTotalKeys() error {
	for level, k := range p.keys {
		if !k.Total {
			continue
		}
		name, title := k.Field, k.Field
		if c := p.computed(k.Field); c != nil {
			k.source, p.early = c.Slot, max(p.early, slices.Index(p.computes, c)+1)
		} else {
			s := &rowScope{plan: p}
			verb := p.Verb
			if at := slices.IndexFunc(p.Items, func(i parse.Item) bool { return i.Outer && i.Level > level }); at >= 0 {
				s.grain, verb = grainOf(p.keys[:p.Items[at].Level]), p.Items[at].Verb
			}
			if prefix, _ := cutPrefix(name); prefix == "" && verb == "COUNT" {
				name = "CNT." + name
			}
			m, err := s.operand(k.Pos, name)
			if err != nil {
				return k.Wrap(err)
			}
			k.source = m.Slot
			name = m.field.Name
			title = titleOf(m.prefix, m.field)
		}
		var err error
		if k.Format, err = p.reformat(k.Column, k.source.Format); err != nil {
			return k.Wrap(err)
		}
		k.shown = k.Slot
		k.column = newColumn(k.Column, name, title, k.Format)
	}
	return nil
}

// place returns the place among some sort fields of the one with a name, or -1.
func (p *plan) place(keys []*key, name string) int {
	field, _ := p.view.Use(name)
	for _, total := range []bool{false, true} {
		i := slices.IndexFunc(keys, func(k *key) bool {
			return k.Total == total && (k.Field == name || field != nil && k.field == field)
		})
		if i >= 0 {
			return i
		}
	}
	return -1
}

// level returns the place among the BY fields of the one with a name.
func (p *plan) level(name string) (int, error) {
	if i := p.place(p.keys, name); i >= 0 {
		return i, nil
	}
	return 0, fmt.Errorf("%s is not a BY field of the request", name)
}

// within returns the grain that WITHIN names: each field, with the sort fields above it.
func (p *plan) within(names []string) (*grain, error) {
	var down, across []*key
	for _, name := range names {
		if i := p.place(p.across, name); i >= 0 {
			across = p.across[:i+1]
		} else if name != "TABLE" {
			level, err := p.level(name)
			if err != nil {
				return nil, err
			}
			down = p.keys[:level+1]
		}
	}
	return grainOf(slices.Concat(down, across)), nil
}

func (k *key) compare(a, b value.Value) int {
	if k.listed != nil {
		place := func(v value.Value) int {
			return slices.IndexFunc(k.listed, func(w value.Value) bool { return value.Compare(v, w) == 0 })
		}
		return cmp.Compare(place(a), place(b))
	}
	if k.Highest {
		return value.Compare(b, a)
	}
	return value.Compare(a, b)
}

func compareCells(keys []*key, a, b cell) int {
	for _, k := range keys {
		if order := k.compare(a[k.Index], b[k.Index]); order != 0 {
			return order
		}
	}
	return 0
}
