package core

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lang/syntax"
	"github.com/v4lang/v4lang/internal/store/point"
)

const dimAttributes = "Acceptor ADPoint All AsIs Attributes BaseDate BindEval Binding Calendar Create Decimals Description Displayer " +
	"DisplayerTrace DotDotToList DotIndex DotList Duplicate Entries FileName Format HasIsA Hidden Hierarchy History IC Intersection IsA JSON " +
	"MMDDYY MMYY Multiple None NoPrefix Normalize Overload Periods Point Range RDB References Structure TimeZone Type UOMId Value XML YMDOrder "

var dimensions = []*eval.Module{{
	Name: "Dim", Usage: "Dim(p)\nDim(Dim:D Attribute::value…)\nDim(Dim:D Attribute?)\nDim(name Type::type Attribute::value…)",
	Help: "Gives a point's dimension, sets or reads the attributes of the Dim command, or makes a dimension. Create, Duplicate and IC are the opposites of " +
		"NoCreate, Set and CaseSensitive; Format is OutFormat; Hidden makes the name unknown; ListOf? lists the flags that are set. " +
		"References lists the uses of the dimension while Set Trace Dimensions was on, as numbers for V4(SourceFile::).",
	Examples: []eval.Example{{Source: "= Dim(Price Type::Real Decimals::2)\n= Dim(Price:1 Decimals?)", Output: "Dim:Price\nInt:2"}},
	Min:      1, Max: 1, KeepsAll: true, Run: dim,
	Unsettles: func(args []point.Point) bool { return len(args) > 1 },
	Tags:      strings.ReplaceAll(dimAttributes, " ", ":: ") + strings.ReplaceAll(dimAttributes, " ", "? ") + "ListOf?",
}}

// flagOf returns the flag that a tag stands for, and whether the tag means its opposite.
func flagOf(name string) (f point.Flag, opposite bool) {
	if f := map[string]point.Flag{"Create": point.NoCreate, "Duplicate": point.Set, "IC": point.CaseSensitive}[name]; f != 0 {
		return f, true
	}
	return point.FlagNamed(name) &^ point.RDBNumeric, false
}

func dim(c *eval.Ctx, args []point.Point) (point.Point, error) {
	if len(args) == 1 {
		return args[0].Dim().Point(), nil
	}
	d := args[0].AsDim()
	if t := args[1].Tag(); t == nil {
		return args[1], eval.Failf("want the dimension before its tags")
	} else if d == nil && !t.Asks() {
		return newDim(c, args[0], args[1:])
	} else if d == nil {
		d = args[0].Dim()
	}
	for _, arg := range args[1:] {
		var err error
		switch t, attrs := arg.Tag(), d.Attrs; {
		case t.Name == "References":
			return references(c, d, arg)
		case t.Asks():
			return attribute(c, d, t.Name)
		case t.Name == "Hidden":
			d.Hidden, err = c.AsBool(arg)
		case t.Name == "Type":
			err = eval.Failf("the dimension %s exists, so its type cannot be set", d.Name)
		default:
			if err = setAttribute(c, &attrs, arg); err == nil {
				err = d.Alter(attrs)
			}
		}
		if err != nil {
			return arg, err
		}
	}
	return d.Point(), nil
}

func newDim(c *eval.Ctx, name point.Point, tags []point.Point) (point.Point, error) {
	if !name.IsName() && !name.IsText() || !syntax.IsName(name.Bare()) {
		return name, eval.Want(name, "a dimension, or a name for a new one")
	}
	var question *point.Tag
	if i := slices.IndexFunc(tags, func(p point.Point) bool { return p.Tag().Asks() }); i >= 0 {
		tags, question = tags[:i], tags[i].Tag()
	}
	var attrs point.Attrs
	typeName, hidden := "", false
	err := c.Unpack(tags, eval.Tags{"Type::": &typeName, "Hidden::": &hidden})
	for i := 0; i < len(tags) && err == nil; i++ {
		err = setAttribute(c, &attrs, tags[i])
	}
	t, known := point.TypeNamed(typeName)
	if err == nil && !known {
		err = eval.Failf("a new dimension needs Type:: and the name of a type, not %q", typeName)
	}
	if err != nil {
		return name, err
	}
	d, err := c.Areas.Declare(name.Bare(), t, attrs)
	if err != nil {
		return name, err
	}
	if d.Hidden = hidden; question != nil {
		return attribute(c, d, question.Name)
	}
	return d.Point(), nil
}

func setAttribute(c *eval.Ctx, a *point.Attrs, arg point.Point) error {
	name := arg.Tag().Name
	if arg.Tag().Asks() {
		return eval.Failf("%s? asks about a dimension that exists; to set the attribute, write %s::value", name, name)
	}
	setFlags := func(all, on point.Flag) { a.Flags = a.Flags&^all | on }
	if f, opposite := flagOf(name); f != 0 {
		on, err := c.AsBool(arg)
		if setFlags(f, 0); on != opposite {
			setFlags(f, f)
		}
		return err
	}
	mode := func(all point.Flag, words []string, flags ...point.Flag) error {
		word, err := c.AsWord(arg, words...)
		setFlags(all, flags[max(slices.Index(words, word), 0)])
		return err
	}
	var err error
	switch name {
	case "Point":
		return mode(point.CreateNew|point.CreatePoint, []string{"New", "Point"}, point.CreateNew, point.CreatePoint)
	case "RDB":
		return mode(point.RDBNumeric, []string{"Normal", "Raw"}, 0, point.RDBNumeric)
	case "Value":
		return mode(point.ValueList|point.ValueTree, []string{"None", "List", "Tree"}, 0, point.ValueList, point.ValueTree)
	case "Calendar":
		a.Calendar, err = c.AsWord(arg, point.Calendars()...)
		return err
	case "YMDOrder":
		orders, err := c.AsPoints(arg)
		a.YMDOrder = make([]string, len(orders))
		for i := 0; i < len(orders) && err == nil; i++ {
			a.YMDOrder[i], err = c.AsWord(orders[i], point.DateOrders()...)
		}
		return err
	}
	err = c.Unpack([]point.Point{arg}, eval.Tags{
		"ADPoint::": &a.ADPoint, "All::": &a.AllValue, "Attributes::": &a.Attributes, "BaseDate::": &a.BaseDate, "Binding::": &a.Binding,
		"Decimals::": &a.Decimals, "Description::": &a.Description, "Entries::": &a.Entries, "Format::": &a.OutFormat, "Hierarchy::": &a.Hierarchy,
		"IsA::": &a.IsA, "None::": &a.NoneValue, "Overload::": &a.Overload, "Periods::": &a.Periods, "TimeZone::": &a.TimeZone, "UOMId::": &a.UOMId,
	})
	a.Flags |= map[string]point.Flag{"Decimals": point.HasDecimals, "None": point.HasNone, "TimeZone": point.HasTimeZone}[name]
	if name == "Decimals" && a.OutFormat == "" {
		a.OutFormat = fmt.Sprintf("%%#.%df", a.Decimals)
	} else if name == "IsA" && err == nil {
		a.Inherit(a.IsA)
	}
	return err
}

func attribute(c *eval.Ctx, d *point.Dim, name string) (point.Point, error) {
	days := d.Type == point.UDate || d.Type == point.DateTime || d.Type == point.Calendar
	f, opposite := flagOf(name)
	if f != 0 && (f != point.MMDDYY || days) && (f != point.MMYY || d.Type == point.UMonth) {
		return c.Bool(d.Has(f) != opposite), nil
	}
	if p := valueOfAttribute(c, d, name); p.Valid() {
		return p, nil
	}
	return point.Point{}, eval.Failf("the dimension %s has no %s", d.Name, name)
}

func names(d *point.Dim, words []string) point.Point {
	points := make([]point.Point, len(words))
	for i, word := range words {
		points[i] = d.Named(word)
	}
	return d.Space.MakeList(points...)
}

// valueOfAttribute is the zero Point for an attribute that is not set.
func valueOfAttribute(c *eval.Ctx, d *point.Dim, name string) point.Point {
	word := func(words map[point.Flag]string, otherwise string) point.Point {
		for f, word := range words {
			if d.Has(f) {
				return c.UV4.Named(word)
			}
		}
		return c.UV4.Named(otherwise)
	}
	switch {
	case name == "ADPoint":
		return d.ADPoint
	case name == "All" && d.AllValue != 0:
		return c.Int.Int(d.AllValue)
	case name == "Attributes" && d.Attributes != "":
		return c.Alpha.Text(d.Attributes)
	case name == "BaseDate" && d.Type == point.UWeek:
		return c.UDate.Int(d.BaseDate)
	case name == "Binding":
		return c.Int.Int(d.Binding)
	case name == "Calendar" && d.Type == point.Calendar:
		return c.UV4.Named(cmp.Or(d.Calendar, "Gregorian"))
	case name == "Decimals":
		return c.Int.Int(int64(d.Decimals))
	case name == "Description":
		return c.Alpha.Text(d.Description)
	case name == "Entries" && d.Entries != nil:
		return d.Entries.Point()
	case name == "Format" && d.OutFormat != "":
		return c.Alpha.Text(d.OutFormat)
	case name == "Hidden":
		return c.Bool(d.Hidden)
	case name == "Hierarchy":
		return c.Int.Int(int64(d.Hierarchy))
	case name == "IsA" && d.IsA != nil:
		return d.IsA.Point()
	case name == "ListOf":
		return names(c.NId, (d.Flags & (point.Hexadecimal - 1)).Names())
	case name == "None" && d.Has(point.HasNone) && d.Type == point.Real:
		return c.Num.Real(d.NoneValue)
	case name == "None" && d.Has(point.HasNone):
		return c.Int.Int(int64(d.NoneValue))
	case name == "Overload":
		return c.Int.Int(d.Overload)
	case name == "Periods" && d.Type == point.UPeriod:
		return c.Int.Int(int64(cmp.Or(d.Periods, 13)))
	case name == "Point" && d.Has(point.CreateNew|point.CreatePoint):
		return word(map[point.Flag]string{point.CreateNew: "New"}, "Point")
	case name == "RDB":
		return word(map[point.Flag]string{point.RDBNumeric: "Raw"}, "Normal")
	case name == "TimeZone" && d.Has(point.HasTimeZone):
		return c.Int.Int(int64(d.TimeZone))
	case name == "Type":
		return c.UV4.Named(d.Type.String())
	case name == "UOMId" && d.UOMId != 0:
		return c.Int.Int(d.UOMId)
	case name == "Value":
		return word(map[point.Flag]string{point.ValueList: "List", point.ValueTree: "Tree"}, "None")
	case name == "YMDOrder" && d.YMDOrder != nil:
		return names(c.UV4, d.YMDOrder)
	}
	return point.Point{}
}

// references lists the numbers of the places that mention a dimension.
func references(c *eval.Ctx, d *point.Dim, arg point.Point) (point.Point, error) {
	kind, err := "", error(nil)
	if !arg.Tag().Asks() {
		kind, err = c.AsWord(arg, "Defined", "Dim", "Lexical", "Point", "Used", "Value")
	}
	if err == nil && c.ReadSettings.References == nil {
		err = eval.Failf("references are kept only after Set Trace Dimensions")
	}
	var numbers []point.Point
	for _, r := range c.ReadSettings.References[d] {
		if kind == "" || kind == r.Kind || kind == "Used" && r.Kind != "Defined" {
			numbers = append(numbers, c.Int.Int(r.Number))
		}
	}
	return c.MakeList(numbers...), err
}
