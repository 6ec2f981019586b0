package date

import (
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
)

var uomModule = &eval.Module{
	Name:      "UOM",
	Unsettles: eval.Always,
	Usage:     "UOM(Id::table [setting…] [Index::n Label::text Factor::f]…)\nUOM(Id::table [Index::n] question?)\nUOM(quantity question?)",
	Help: "Defines tables of units and asks about them, from left to right; it gives true, or the first answer. Id selects or " +
		"creates a table, and Index a unit in it, which has a Label (a leading + makes it a prefix) and a Factor to the base " +
		"unit, or (factor before after) with offsets; factor 0 means the table's Count. Name, Description and Type are notes. " +
		"Acceptor is the unit of bare numbers, Displayer the unit for printing, and Round its decimals; Format::0 hides labels, " +
		"Partial::0 refuses fractions, CoMingle does nothing, and Reset? forgets the table, or all. Of a quantity, Num? is its " +
		"size in base units and Num::x another amount of its unit. Of a rate, Head and Tail are the parts around the slash.",
	Examples: []eval.Example{{
		Source: "Dim Mass UOM UOMId 1\nEval UOM(Id::1 Index::1 Label::\"g\" Factor::1 Index::2 Label::\"kg\" Factor::1000)\n" +
			"= {Mass:2kg + Mass:250g}\n= UOM(Mass:2kg Num?)",
		Output: "Mass:2.25 kg\nNum:2000",
	}},
	Max: eval.Many, Pure: true, Run: uom, ImpureTags: "Id:: Reset? " + tableSettings + " Label:: Factor::",
	Tags: "Id:: Id? Reset? " + tableSettings + " Name? Description? Type? Round? Format? Index? Label:: Label? Factor:: Factor? " +
		"Num? Num:: Head? Head:: Tail?",
}

const tableSettings = "Name:: Description:: Type:: Index:: Count:: Acceptor:: Displayer:: Round:: Format:: Partial:: CoMingle::"

// A selection is what the arguments of UOM have picked so far.
type selection struct {
	c        *eval.Ctx
	all      *point.UnitTables
	table    *point.UnitTable
	unit     *point.Unit
	subject  point.Point     // a quantity or rate; not valid for the tail of a UOMPer, which has no dimension
	quantity *point.Quantity // the subject, or the quantity of a UOMPer
}

func uom(c *eval.Ctx, args []point.Point) (point.Point, error) {
	s := selection{c: c, all: point.State[point.UnitTables](c.Space)}
	for i, arg := range args {
		var err error
		switch t := arg.Tag(); {
		case t == nil:
			err = s.pick(arg.Content())
		case t.Name == "Tail":
			if err = s.pickTail(); err == nil && i == len(args)-1 {
				return s.asPoint(*s.quantity)
			}
		case t.Name == "Reset":
			s.all.Forget(s.table)
			s.table, s.unit = nil, nil
		case t.Name == "Num" || t.Name == "Head":
			return s.amount(arg)
		case t.Asks():
			return s.answer(t)
		case t.Name == "Id":
			err = s.pickTable(arg)
		case t.Name == "Label" || t.Name == "Factor":
			err = s.setUnit(arg)
		default:
			err = s.setTable(arg)
		}
		if err != nil {
			return arg, err
		}
	}
	return c.True, nil
}

func (s *selection) pick(p point.Point) error {
	if !p.HasUnit() || !p.IsSingle() {
		return eval.Want(p, "a UOM, UOMPer or UOMperUOM value")
	}
	q := p.Quantity()
	if p.Is(point.UOMPer) {
		q = p.Per().Quantity
	} else if p.Is(point.UOMPerUOM) {
		q = p.Rate().Head.Quantity()
	}
	s.subject, s.quantity, s.table, s.unit = p, &q, s.c.UnitTable(q.Table), nil
	return nil
}

func (s *selection) pickTail() error {
	switch {
	case s.subject.Is(point.UOMPerUOM):
		return s.pick(s.subject.Rate().Tail)
	case !s.subject.Is(point.UOMPer):
		return eval.Failf("Tail? needs a UOMPer or UOMperUOM value before it")
	}
	s.subject = point.Point{}
	return nil
}

// asPoint puts q on the subject's dimension or, for the tail of a UOMPer, on the first one for its table.
func (s *selection) asPoint(q point.Quantity) (point.Point, error) {
	if s.subject.Valid() {
		return s.subject.Dim().Quantity(q)
	}
	for _, d := range s.c.Dims() {
		if d.Type == point.UOM && d.UOMId == q.Table {
			return d.Quantity(q)
		}
	}
	return point.Point{}, eval.Failf("there is no dimension for the quantity; declare one as UOM UOMId %d", q.Table)
}

// initialize lets the bindings of UV4:UOMInitialize define their tables first. With none
// bound yet, it leaves them their chance at the first use of a unit.
func (s *selection) initialize(id int64) {
	name := s.c.UV4.Named("UOMInitialize")
	if s.c.Bound(name) || s.c.Bound(name, s.c.Int.Int(id)) {
		s.c.UnitTable(id)
	}
}

func (s *selection) pickTable(arg point.Point) error {
	p, err := s.c.Get(arg)
	if err != nil {
		return err
	}
	*s = selection{c: s.c, all: s.all}
	if p.IsSingle() && p.Type().IsInteger() {
		if s.initialize(p.Int()); s.all.Find(p.Int()) == nil {
			s.all.Tables = append(s.all.Tables, &point.UnitTable{ID: p.Int(), Round: point.NoRounding})
		}
		s.table = s.all.Find(p.Int())
		return nil
	}
	s.initialize(0)
	i := slices.IndexFunc(s.all.Tables, func(t *point.UnitTable) bool { return t.Name != "" && strings.EqualFold(t.Name, p.Bare()) })
	if i < 0 {
		return eval.Wrong(arg, p, "a table's number, or the Name:: of one")
	}
	s.table = s.all.Tables[i]
	return nil
}

func (s *selection) setTable(arg point.Point) (err error) {
	c, t := s.c, s.table
	if t == nil {
		return eval.Failf("%s needs Id:: before it", arg.Tag().Form())
	}
	var on bool
	switch arg.Tag().Name {
	case "Name":
		t.Name, err = c.AsText(arg)
	case "Description":
		t.Description, err = c.AsText(arg)
	case "Type":
		t.Type, err = c.Get(arg)
	case "Count":
		t.Count, err = c.AsReal(arg)
	case "Index":
		err = s.pickUnit(arg)
	case "Acceptor":
		err = s.nameUnit(arg, &t.Acceptor)
	case "Displayer":
		err = s.nameUnit(arg, &t.Displayer)
	case "Round":
		err = s.setRound(arg)
	case "Format":
		if on, err = c.AsBool(arg); err == nil {
			t.NoLabels = !on
		}
	case "Partial":
		if on, err = c.AsBool(arg); err == nil {
			t.WholeOnly = !on
		}
	}
	return err
}

func (s *selection) setRound(arg point.Point) error {
	places, err := s.c.AsInt(arg)
	if err == nil && (places < 0 || places > point.NoRounding) {
		err = eval.Wrong(arg, s.c.Int.Int(places), "a count of decimals, or 9999 for no rounding")
	}
	if err == nil {
		s.table.Round = int(places)
	}
	return err
}

func (s *selection) pickUnit(arg point.Point) error {
	index, err := s.c.AsInt(arg)
	if s.unit = s.table.Unit(index); s.unit == nil && err == nil {
		s.unit = &point.Unit{Index: index, Factor: 1}
		s.table.Units = append(s.table.Units, s.unit)
	}
	return err
}

// nameUnit sets the table's Acceptor or Displayer to the unit with a label, or to none for ASIS.
func (s *selection) nameUnit(arg point.Point, role **point.Unit) error {
	label, err := s.c.AsText(arg)
	if err != nil {
		return err
	}
	unit, err := s.table.Labelled(label)
	if err != nil && !strings.EqualFold(label, "ASIS") {
		return err
	}
	*role = unit
	return nil
}

func (s *selection) setUnit(arg point.Point) error {
	if s.unit == nil {
		return eval.Failf("%s needs Id:: and Index:: before it", arg.Tag().Form())
	}
	p, err := s.c.Get(arg)
	if err != nil {
		return err
	}
	if arg.Tag().Name == "Label" {
		s.unit.Label, s.unit.Prefix = strings.CutPrefix(p.Plain(), "+")
		return nil
	}
	parts, err := s.c.AsPoints(p)
	if err != nil || len(parts) != 1 && len(parts) != 3 {
		return eval.Wrong(arg, p, "a number, or a list of the factor and the offsets before and after it")
	}
	var numbers [3]float64
	for i, part := range parts {
		if part, err = s.c.Arg(part); err == nil {
			numbers[i], err = s.c.AsReal(part)
		}
		if err != nil {
			return err
		}
	}
	s.unit.Factor, s.unit.Pre, s.unit.Post = numbers[0], numbers[1], numbers[2]
	return nil
}

// amount is Num and Head, which read or replace the number in the subject.
func (s *selection) amount(arg point.Point) (point.Point, error) {
	t, p := arg.Tag(), s.subject
	x, err := 0.0, error(nil)
	if !t.Asks() {
		if x, err = s.c.AsReal(arg); err != nil {
			return arg, err
		}
	}
	switch {
	case p.Is(point.UOMPer) && t.Asks():
		return s.c.Num.Real(p.Per().Amount), nil
	case p.Is(point.UOMPer) && t.Name == "Head":
		return p.Dim().Per(point.Per{Amount: x, Quantity: *s.quantity})
	case p.Is(point.UOMPerUOM) && t.Form() == "Head?":
		return p.Rate().Head, nil
	case t.Name == "Head":
		return arg, eval.Failf("%s needs a UOMPer value before it", t.Form())
	case s.quantity == nil || p.Valid() && !p.Is(point.UOM):
		return arg, eval.Failf("%s needs a UOM value before it", t.Form())
	case t.Asks():
		return s.c.Num.Real(s.quantity.Base), nil
	}
	return s.asPoint(point.Quantity{Base: s.quantity.Shown(s.c.Space).ToBase(x), UnitRef: s.quantity.UnitRef})
}

func (s *selection) answer(t *point.Tag) (point.Point, error) {
	c := s.c
	switch {
	case t.Name == "Id":
		return s.id(), nil
	case t.Name == "Label" || t.Name == "Factor" || t.Name == "Index":
		return s.aboutUnit(t)
	case s.table == nil:
		return point.Point{}, eval.Failf("%s needs Id:: before it", t.Form())
	case t.Name == "Name":
		return c.Alpha.Text(s.table.Name), nil
	case t.Name == "Description":
		return c.Alpha.Text(s.table.Description), nil
	case t.Name == "Round":
		return c.Int.Int(int64(s.table.Round)), nil
	case t.Name == "Format":
		return c.Bool(!s.table.NoLabels), nil
	case !s.table.Type.Valid():
		return point.Point{}, eval.Failf("table %d has no Type::", s.table.ID)
	}
	return s.table.Type, nil
}

func (s *selection) id() point.Point {
	switch {
	case s.table != nil:
		return s.c.Int.Int(s.table.ID)
	case s.quantity != nil:
		return s.c.Int.Int(s.quantity.Table)
	}
	s.initialize(0)
	var ids []point.Point
	for _, t := range s.all.Tables {
		ids = append(ids, s.c.Int.Int(t.ID))
	}
	return s.c.MakeList(ids...)
}

// aboutUnit answers for the selected unit, or else for the one that the subject prints in.
func (s *selection) aboutUnit(t *point.Tag) (point.Point, error) {
	var u point.Unit
	switch {
	case s.unit != nil:
		u, _ = s.table.Scale(s.unit, 0) // with no Count, the factor is 0 as it was given
	case s.quantity != nil:
		u = s.quantity.Shown(s.c.Space)
		u.Index = s.quantity.Index
	default:
		return point.Point{}, eval.Failf("%s needs Index:: or a quantity before it", t.Form())
	}
	num := s.c.Num.Real
	switch {
	case t.Name == "Label":
		return s.c.Alpha.Text(u.Label), nil
	case t.Name == "Index":
		return s.c.Int.Int(u.Index), nil
	case u.Pre != 0 || u.Post != 0:
		return s.c.MakeList(num(u.Factor), num(u.Pre), num(u.Post)), nil
	}
	return num(u.Factor), nil
}
