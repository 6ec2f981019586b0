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
	Help:      "Defines tables of units and asks about them, from left to right. It gives true, or the first answer.",
	Examples: []eval.Example{{
		Source: "Dim Mass UOM UOMId 1\nEval UOM(Id::1 Index::1 Label::\"g\" Factor::1 Index::2 Label::\"kg\" Factor::1000)\n" +
			"= {Mass:2kg + Mass:250g}\n= UOM(Mass:2kg Num?)",
		Output: "Mass:2.25 kg\nNum:2000",
	}},
	Max: eval.Many, Params: uomTags, Pure: true, Run: uom,
}

// A uomTag is what one of UOM's tags does. One that has both functions answers only as the last argument.
type uomTag struct {
	change func(s *selection, arg point.Point) error
	answer func(s *selection, arg point.Point) (point.Point, error)
}

var uomTags = eval.Cases[uomTag](slices.Concat(
	[]eval.Param{
		eval.InOrder("quantity", "a UOM, UOMPer or UOMperUOM value to ask about; it selects its table"),
	},
	eval.Under("Settings",
		eval.Case("Id::table", uomTag{change: (*selection).pickTable}, "selects a table by its name or number; a new number creates one").Impure(),
		eval.Case("Name::text", setsTable((*selection).setName), "the table's name").Impure(),
		eval.Case("Description::text", setsTable((*selection).setDescription), "a note on the table").Impure(),
		eval.Case("Type::p", setsTable((*selection).setType), "another note, which may be any point").Impure(),
		eval.Case("Count::n", setsTable((*selection).setCount), "the factor of the units whose own is 0").Impure(),
		eval.Case("Acceptor::label", setsTable((*selection).setAcceptor), "the unit of bare numbers; ASIS for none").Impure(),
		eval.Case("Displayer::label", setsTable((*selection).setDisplayer), "the unit for printing; ASIS for none").Impure(),
		eval.Case("Round::n", setsTable((*selection).setRound), "the decimals for printing; 9999 for no rounding").Impure(),
		eval.Case("Format::b", setsTable((*selection).showLabels), "0 hides the labels").Impure(),
		eval.Case("Partial::b", setsTable((*selection).allowFractions), "0 refuses fractions").Impure(),
		eval.Ignored("CoMingle::n", "it is there for old programs, and has no effect on a table"),
		eval.Case("Index::n", setsTable((*selection).pickUnit), "selects or creates a unit in the table").Impure(),
		eval.Case("Label::text", setsUnit((*selection).setLabel), "the unit's label; a leading + makes it a prefix").Impure(),
		eval.Case("Factor::f", setsUnit((*selection).setFactor), "the unit's size in the base unit, or (factor before after) with offsets").Impure(),
		eval.Case("Reset?", uomTag{change: (*selection).reset}, "forgets the table, or all if none is selected").Impure(),
	),
	eval.Under("Questions",
		eval.Case("Id?", uomTag{answer: (*selection).id}, "gives the table's number, or lists them all if none is selected"),
		eval.Case("Name?", asksTable((*selection).name), "gives the table's name"),
		eval.Case("Description?", asksTable((*selection).description), "gives its description"),
		eval.Case("Type?", asksTable((*selection).tableType), "gives its type"),
		eval.Case("Round?", asksTable((*selection).decimals), "gives its decimals"),
		eval.Case("Format?", asksTable((*selection).showsLabels), "tells whether it shows labels"),
		eval.Case("Index?", asksUnit(unitIndex), "gives the number of the selected unit, or of the quantity's"),
		eval.Case("Label?", asksUnit(unitLabel), "gives the label of the selected unit, or of the one that the quantity prints in"),
		eval.Case("Factor?", asksUnit(unitFactor), "gives that unit's factor"),
		eval.Case("Num?", uomTag{answer: (*selection).size}, "gives a quantity's size in base units, or the number in a UOMPer"),
		eval.Case("Num::x", uomTag{answer: (*selection).resize}, "gives another amount of the quantity's unit"),
		eval.Case("Head?", uomTag{answer: (*selection).head}, "gives the part of a rate before the slash"),
		eval.Case("Head::x", uomTag{answer: (*selection).replaceHead}, "gives a UOMPer with x in that place"),
		eval.Case("Tail?", uomTag{change: (*selection).pickTail, answer: (*selection).tail}, "gives the part after the slash, or selects it for further tags"),
	),
)...)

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
	call := c.Calling()
	s := &selection{c: c, all: point.State[point.UnitTables](c.Space)}
	for i, arg := range args {
		meaning := uomTag{change: (*selection).pick}
		if t := arg.Tag(); t != nil {
			meaning, _ = uomTags.Of(t)
		}
		if meaning.change != nil {
			if err := meaning.change(s, arg); err != nil {
				return arg, err
			}
		}
		if meaning.answer != nil && (meaning.change == nil || i == len(args)-1) {
			c.DroppedAfter(call, arg, args[i+1:])
			return meaning.answer(s, arg)
		}
	}
	return c.True, nil
}

func (s *selection) pick(arg point.Point) error {
	p := arg.Content()
	if !p.HasUnit() || !p.IsSingle() {
		return eval.Want(p, "a UOM, UOMPer or UOMperUOM value")
	}
	q := p.Quantity()
	if p.Is(point.UOMPer) {
		q = p.Per().Quantity
	} else if p.Is(point.UOMPerUOM) {
		q = p.Rate().Head.Quantity()
	}
	s.subject, s.quantity = p, &q
	s.table, s.unit = s.c.UnitTable(q.Table), nil
	return nil
}

func (s *selection) pickTail(point.Point) error {
	switch {
	case s.subject.Is(point.UOMPerUOM):
		return s.pick(s.subject.Rate().Tail)
	case !s.subject.Is(point.UOMPer):
		return eval.Failf("Tail? needs a UOMPer or UOMperUOM value before it")
	}
	s.subject = point.Point{}
	return nil
}

func (s *selection) tail(point.Point) (point.Point, error) { return s.asPoint(*s.quantity) }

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
		s.initialize(p.Int())
		if s.all.Find(p.Int()) == nil {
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

func (s *selection) reset(point.Point) error {
	s.all.Forget(s.table)
	s.table, s.unit = nil, nil
	return nil
}

func (s *selection) needTable(arg point.Point) error {
	if s.table == nil {
		return eval.Failf("%s needs Id:: before it", arg.Tag().Form())
	}
	return nil
}

// setsTable makes a tag that changes the selected table.
func setsTable(set func(s *selection, arg point.Point) error) uomTag {
	return uomTag{change: func(s *selection, arg point.Point) error {
		if err := s.needTable(arg); err != nil {
			return err
		}
		return set(s, arg)
	}}
}

func (s *selection) setName(arg point.Point) (err error) {
	s.table.Name, err = s.c.AsText(arg)
	return err
}

func (s *selection) setDescription(arg point.Point) (err error) {
	s.table.Description, err = s.c.AsText(arg)
	return err
}

func (s *selection) setType(arg point.Point) (err error) {
	s.table.Type, err = s.c.Get(arg)
	return err
}

func (s *selection) setCount(arg point.Point) (err error) {
	s.table.Count, err = s.c.AsReal(arg)
	return err
}

func (s *selection) showLabels(arg point.Point) error {
	show, err := s.c.AsBool(arg)
	if err == nil {
		s.table.NoLabels = !show
	}
	return err
}

func (s *selection) allowFractions(arg point.Point) error {
	allow, err := s.c.AsBool(arg)
	if err == nil {
		s.table.WholeOnly = !allow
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
	if err != nil {
		return err
	}
	s.unit = s.table.Unit(index)
	if s.unit == nil {
		s.unit = &point.Unit{Index: index, Factor: 1}
		s.table.Units = append(s.table.Units, s.unit)
	}
	return nil
}

func (s *selection) setAcceptor(arg point.Point) error  { return s.nameUnit(arg, &s.table.Acceptor) }
func (s *selection) setDisplayer(arg point.Point) error { return s.nameUnit(arg, &s.table.Displayer) }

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

// setsUnit makes a tag that changes the selected unit. set gets the tag and its value.
func setsUnit(set func(s *selection, arg, p point.Point) error) uomTag {
	return uomTag{change: func(s *selection, arg point.Point) error {
		if s.unit == nil {
			return eval.Failf("%s needs Id:: and Index:: before it", arg.Tag().Form())
		}
		p, err := s.c.Get(arg)
		if err != nil {
			return err
		}
		return set(s, arg, p)
	}}
}

func (s *selection) setLabel(_, p point.Point) error {
	s.unit.Label, s.unit.Prefix = strings.CutPrefix(p.Plain(), "+")
	return nil
}

func (s *selection) setFactor(arg, p point.Point) error {
	parts, err := s.c.AsPoints(p)
	if err != nil || len(parts) != 1 && len(parts) != 3 {
		return eval.Wrong(arg, p, "a number, or a list of the factor and the offsets before and after it")
	}
	var numbers [3]float64
	for i, part := range parts {
		if part, err = s.c.Arg(part); err != nil {
			return err
		}
		if numbers[i], err = s.c.AsReal(part); err != nil {
			return err
		}
	}
	s.unit.Factor = numbers[0]
	s.unit.Pre, s.unit.Post = numbers[1], numbers[2]
	return nil
}
