package core

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
)

// A dimDraft is what the tags of the Dim module have set, before a dimension takes it.
type dimDraft struct {
	point.Attrs
	typeName eval.Optional[string]
	hidden   eval.Optional[bool]
}

// An attribute is what a tag of the Dim module stands for.
type attribute struct {
	set    setter                                                        // for Name::value
	get    getter                                                        // for Name?
	answer func(*eval.Ctx, *point.Dim, point.Point) (point.Point, error) // for both, in a tag that only asks
}

type setter func(c *eval.Ctx, draft *dimDraft, tag point.Point) error

// A getter gives the zero Point for an attribute that is not set.
type getter func(c *eval.Ctx, d *point.Dim) point.Point

var dimTags = eval.Cases[attribute](
	eval.InOrder("p", "a dimension, a point on one, or the name of a new one"),
	eval.Case("Type::type, Type?", attribute{set: setType, get: getType}, "the type, which only a new dimension can be given"),
	eval.Case("Hidden::test, Hidden?", attribute{set: setHidden, get: getHidden}, "makes the dimension's name unknown"),
	eval.Case("ListOf?", attribute{get: getFlags}, "lists the flags that are set"),
	eval.Case("References?, References::kind", attribute{answer: references},
		"lists the uses of the dimension while Set Trace Dimensions was on, as numbers for V4(SourceFile::); "+
			"the kinds are Defined, Dim, Lexical, Point, Used and Value"),

	flag("Acceptor", point.Acceptor, "text is read through the handler UV4:Acceptor"),
	eval.Case("ADPoint::p, ADPoint?", attribute{set: setADPoint, get: getADPoint}, "a point that the dimension's handlers also get"),
	eval.Case("All::n, All?", attribute{set: setAllValue, get: getAllValue}, "with n not 0, D.. can be a binding's key"),
	flag("AsIs", point.AsIs, "a backslash in a BigText is no escape"),
	eval.Case("Attributes::text, Attributes?", attribute{set: setHeader, get: getHeader}, "a standing header for a BigText's text blocks"),
	eval.Case("BaseDate::date, BaseDate?", attribute{set: setBaseDate, get: getBaseDate}, "the date from which a UWeek counts its weeks"),
	flag("BindEval", point.BindEval, "a binding with a key on the dimension is first offered to a handler"),
	eval.Case("Binding::n, Binding?", attribute{set: setBinding, get: getBinding}, "the binding potential"),
	eval.Case("Calendar::name, Calendar?", attribute{set: setCalendar, get: getCalendar}, "Gregorian, Julian, Islamic, ISO or Hebrew"),
	oppositeFlag("Create", point.NoCreate, "reading a new name adds it; the opposite of NoCreate"),
	eval.Case("Decimals::n, Decimals?", attribute{set: setDecimals, get: getDecimals}, "the places that a Fixed keeps, or that a Real prints with"),
	eval.Case("Description::text, Description?", attribute{set: setDescription, get: getDescription}, "any text about the dimension"),
	flag("Displayer", point.Displayer, "points are printed through the handler UV4:Displayer"),
	flag("DisplayerTrace", point.DisplayerTrace, "the full form is printed through the handler UV4:DisplayerTrace"),
	flag("DotDotToList", point.DotDotToList, "D.. lists the value of [UV4:DotDotToList Dim:D]"),
	flag("DotIndex", point.DotIndex, "on a List dimension, D.n stands for the nth element of D*"),
	flag("DotList", point.DotList, "on a List dimension, D.a.b stands for [UV4:Eval D:(a b)]"),
	oppositeFlag("Duplicate", point.Set, "a list keeps equal points; the opposite of Set"),
	eval.Case("Entries::Dim:E, Entries?", attribute{set: setEntries, get: getEntries}, "a list on the dimension is a set of points of E"),
	flag("FileName", point.FileName, "an Alpha value may be a path without quotes"),
	eval.Case("Format::text, Format?", attribute{set: setFormat, get: getFormat}, "OutFormat: a printf format for printing numbers"),
	flag("HasIsA", point.HasIsA, "only recorded"),
	eval.Case("Hierarchy::n, Hierarchy?", attribute{set: setHierarchy, get: getHierarchy}, "the level of the area that stores the dimension"),
	flag("History", point.History, "a future date cannot be read, and a two-digit year is in the past"),
	oppositeFlag("IC", point.CaseSensitive, "case does not matter; the opposite of CaseSensitive"),
	flag("Intersection", point.HoldsExpressions, "a list may hold expressions without quotes"),
	eval.Case("IsA::Dim:E, IsA?", attribute{set: setIsA, get: getIsA}, "takes the flags and handlers of E"),
	flag("JSON", point.JSONText, "a BigText is read as JSON"),
	flag("MMDDYY", point.MMDDYY, "the plain digits of a date are month, day and year", point.UDate, point.DateTime, point.Calendar),
	flag("MMYY", point.MMYY, "the plain digits of a UMonth are month and year", point.UMonth),
	flag("Multiple", point.Multiple, "allows D:1,3"),
	eval.Case("None::n, None?", attribute{set: setNone, get: getNone}, "what D:none counts as"),
	flag("NoPrefix", point.NoPrefix, "the full form leaves out D:"),
	flag("Normalize", point.Normalize, "an Int2 has its smaller number first, an Alpha is read in upper case, and a name of digits is its number"),
	eval.Case("Overload::n, Overload?", attribute{set: setOverload, get: getOverload}, "only recorded"),
	eval.Case("Periods::n, Periods?", attribute{set: setPeriods, get: getPeriods}, "how many periods a UPeriod has in a year"),
	eval.Case("Point::how, Point?", pointCreate.attribute(), "PointCreate: New or Point"),
	flag("Range", point.Range, "only recorded, as D:1..3 is read with or without it"),
	eval.Case("RDB::how, RDB?", rdbForm.attribute(), "Normal, or Raw for RDBNumeric, which Format(RDB::) reads"),
	flag("Structure", point.Structure, "a flag that the XML module reads"),
	eval.Case("TimeZone::hours, TimeZone?", attribute{set: setTimeZone, get: getTimeZone}, "hours east, from -12 to 12"),
	eval.Case("UOMId::n, UOMId?", attribute{set: setUOMId, get: getUOMId}, "the table of units of measure"),
	eval.Case("Value::how, Value?", valueSyntax.attribute(), "None, or List or Tree for the syntax D:[…]"),
	flag("XML", point.XMLText, "text keeps its < when it is read"),
	eval.Case("YMDOrder::orders, YMDOrder?", attribute{set: setYMDOrder, get: getYMDOrder}, "the order of a date's parts, such as DMY, or a list of orders"),
)

// ask answers a tag that is a question about d.
func (a attribute) ask(c *eval.Ctx, d *point.Dim, tag point.Point) (point.Point, error) {
	if a.answer != nil {
		return a.answer(c, d, tag)
	}
	if p := a.get(c, d); p.Valid() {
		return p, nil
	}
	return point.Point{}, eval.Failf("the dimension %s has no %s", d.Name, tag.Tag().Name)
}

// change sets the attribute of a dimension that exists.
func (a attribute) change(c *eval.Ctx, d *point.Dim, tag point.Point) error {
	draft := dimDraft{Attrs: d.Attrs}
	err := a.set(c, &draft, tag)
	switch {
	case draft.typeName.Given:
		return eval.Failf("the dimension %s exists, so its type cannot be set", d.Name)
	case err != nil:
		return err
	case draft.hidden.Given:
		d.Hidden = draft.hidden.Value
		return nil
	}
	return d.Alter(draft.Attrs)
}

// flag declares an attribute that is on or off. If types are given, only those can be asked for it.
func flag(name string, f point.Flag, help string, types ...point.Type) eval.Param {
	return eval.Case(name+"::test, "+name+"?", flagAttribute(f, true, types), help)
}

// oppositeFlag declares a tag that is true while the flag is off.
func oppositeFlag(name string, f point.Flag, help string) eval.Param {
	return eval.Case(name+"::test, "+name+"?", flagAttribute(f, false, nil), help)
}

func flagAttribute(f point.Flag, whenOn bool, types []point.Type) attribute {
	return attribute{
		set: func(c *eval.Ctx, draft *dimDraft, tag point.Point) error {
			truth, err := c.AsBool(tag)
			draft.Flags &^= f
			if truth == whenOn {
				draft.Flags |= f
			}
			return err
		},
		get: func(c *eval.Ctx, d *point.Dim) point.Point {
			return provided(types == nil || slices.Contains(types, d.Type), c.Bool(d.Has(f) == whenOn))
		},
	}
}

// A mode is an attribute that is one of some words, each of which stands for a flag or for none of them.
type mode struct {
	words []string
	flags []point.Flag
}

var (
	pointCreate = mode{[]string{"New", "Point"}, []point.Flag{point.CreateNew, point.CreatePoint}}
	rdbForm     = mode{[]string{"Normal", "Raw"}, []point.Flag{0, point.RDBNumeric}}
	valueSyntax = mode{[]string{"None", "List", "Tree"}, []point.Flag{0, point.ValueList, point.ValueTree}}
)

func (m mode) attribute() attribute { return attribute{set: m.set, get: m.get} }

func (m mode) set(c *eval.Ctx, draft *dimDraft, tag point.Point) error {
	word, err := c.AsWord(tag, m.words...)
	if err != nil {
		return err
	}
	for _, f := range m.flags {
		draft.Flags &^= f
	}
	draft.Flags |= m.flags[slices.Index(m.words, word)]
	return nil
}

func (m mode) get(c *eval.Ctx, d *point.Dim) point.Point {
	i := slices.IndexFunc(m.flags, d.Has)
	if i < 0 {
		i = slices.Index(m.flags, 0)
	}
	if i < 0 {
		return point.Point{}
	}
	return c.UV4.Named(m.words[i])
}

// provided is p if the attribute is set, and otherwise the zero Point.
func provided(isSet bool, p point.Point) point.Point {
	if !isSet {
		return point.Point{}
	}
	return p
}

func names(d *point.Dim, words []string) point.Point {
	points := make([]point.Point, len(words))
	for i, word := range words {
		points[i] = d.Named(word)
	}
	return d.Space.MakeList(points...)
}

func pointOf(d *point.Dim) point.Point {
	if d == nil {
		return point.Point{}
	}
	return d.Point()
}

func setType(c *eval.Ctx, draft *dimDraft, tag point.Point) error {
	return c.Read(tag, &draft.typeName)
}

func getType(c *eval.Ctx, d *point.Dim) point.Point {
	return c.UV4.Named(d.Type.String())
}

func setHidden(c *eval.Ctx, draft *dimDraft, tag point.Point) error {
	return c.Read(tag, &draft.hidden)
}

func getHidden(c *eval.Ctx, d *point.Dim) point.Point {
	return c.Bool(d.Hidden)
}

func setADPoint(c *eval.Ctx, draft *dimDraft, tag point.Point) error {
	return c.Read(tag, &draft.ADPoint)
}

func getADPoint(_ *eval.Ctx, d *point.Dim) point.Point {
	return d.ADPoint
}

func setAllValue(c *eval.Ctx, draft *dimDraft, tag point.Point) error {
	return c.Read(tag, &draft.AllValue)
}

func getAllValue(c *eval.Ctx, d *point.Dim) point.Point {
	return provided(d.AllValue != 0, c.Int.Int(d.AllValue))
}

func setHeader(c *eval.Ctx, draft *dimDraft, tag point.Point) error {
	return c.Read(tag, &draft.Attributes)
}

func getHeader(c *eval.Ctx, d *point.Dim) point.Point {
	return provided(d.Attributes != "", c.Alpha.Text(d.Attributes))
}

func setBaseDate(c *eval.Ctx, draft *dimDraft, tag point.Point) error {
	return c.Read(tag, &draft.BaseDate)
}

func getBaseDate(c *eval.Ctx, d *point.Dim) point.Point {
	return provided(d.Type == point.UWeek, c.UDate.Int(d.BaseDate))
}

func setBinding(c *eval.Ctx, draft *dimDraft, tag point.Point) error {
	return c.Read(tag, &draft.Binding)
}

func getBinding(c *eval.Ctx, d *point.Dim) point.Point {
	return c.Int.Int(d.Binding)
}

func setCalendar(c *eval.Ctx, draft *dimDraft, tag point.Point) error {
	calendar, err := c.AsWord(tag, point.Calendars()...)
	draft.Calendar = calendar
	return err
}

func getCalendar(c *eval.Ctx, d *point.Dim) point.Point {
	if d.Type != point.Calendar {
		return point.Point{}
	}
	return c.UV4.Named(cmp.Or(d.Calendar, "Gregorian"))
}

func setDecimals(c *eval.Ctx, draft *dimDraft, tag point.Point) error {
	err := c.Read(tag, &draft.Decimals)
	draft.Flags |= point.HasDecimals
	if draft.OutFormat == "" {
		draft.OutFormat = fmt.Sprintf("%%#.%df", draft.Decimals)
	}
	return err
}

func getDecimals(c *eval.Ctx, d *point.Dim) point.Point {
	return c.Int.Int(int64(d.Decimals))
}

func setDescription(c *eval.Ctx, draft *dimDraft, tag point.Point) error {
	return c.Read(tag, &draft.Description)
}

func getDescription(c *eval.Ctx, d *point.Dim) point.Point {
	return c.Alpha.Text(d.Description)
}

func setEntries(c *eval.Ctx, draft *dimDraft, tag point.Point) error {
	return c.Read(tag, &draft.Entries)
}

func getEntries(_ *eval.Ctx, d *point.Dim) point.Point {
	return pointOf(d.Entries)
}

func setFormat(c *eval.Ctx, draft *dimDraft, tag point.Point) error {
	return c.Read(tag, &draft.OutFormat)
}

func getFormat(c *eval.Ctx, d *point.Dim) point.Point {
	return provided(d.OutFormat != "", c.Alpha.Text(d.OutFormat))
}

func setHierarchy(c *eval.Ctx, draft *dimDraft, tag point.Point) error {
	return c.Read(tag, &draft.Hierarchy)
}

func getHierarchy(c *eval.Ctx, d *point.Dim) point.Point {
	return c.Int.Int(int64(d.Hierarchy))
}

func setIsA(c *eval.Ctx, draft *dimDraft, tag point.Point) error {
	if err := c.Read(tag, &draft.IsA); err != nil {
		return err
	}
	draft.Inherit(draft.IsA)
	return nil
}

func getIsA(_ *eval.Ctx, d *point.Dim) point.Point {
	return pointOf(d.IsA)
}

func setNone(c *eval.Ctx, draft *dimDraft, tag point.Point) error {
	draft.Flags |= point.HasNone
	return c.Read(tag, &draft.NoneValue)
}

func getNone(c *eval.Ctx, d *point.Dim) point.Point {
	if d.Type == point.Real {
		return provided(d.Has(point.HasNone), c.Num.Real(d.NoneValue))
	}
	return provided(d.Has(point.HasNone), c.Int.Int(int64(d.NoneValue)))
}

func setOverload(c *eval.Ctx, draft *dimDraft, tag point.Point) error {
	return c.Read(tag, &draft.Overload)
}

func getOverload(c *eval.Ctx, d *point.Dim) point.Point {
	return c.Int.Int(d.Overload)
}

func setPeriods(c *eval.Ctx, draft *dimDraft, tag point.Point) error {
	return c.Read(tag, &draft.Periods)
}

func getPeriods(c *eval.Ctx, d *point.Dim) point.Point {
	return provided(d.Type == point.UPeriod, c.Int.Int(int64(cmp.Or(d.Periods, 13))))
}

func setTimeZone(c *eval.Ctx, draft *dimDraft, tag point.Point) error {
	draft.Flags |= point.HasTimeZone
	return c.Read(tag, &draft.TimeZone)
}

func getTimeZone(c *eval.Ctx, d *point.Dim) point.Point {
	return provided(d.Has(point.HasTimeZone), c.Int.Int(int64(d.TimeZone)))
}

func setUOMId(c *eval.Ctx, draft *dimDraft, tag point.Point) error {
	return c.Read(tag, &draft.UOMId)
}

func getUOMId(c *eval.Ctx, d *point.Dim) point.Point {
	return provided(d.UOMId != 0, c.Int.Int(d.UOMId))
}

func setYMDOrder(c *eval.Ctx, draft *dimDraft, tag point.Point) error {
	orders, err := c.AsPoints(tag)
	draft.YMDOrder = make([]string, len(orders))
	for i := 0; i < len(orders) && err == nil; i++ {
		draft.YMDOrder[i], err = c.AsWord(orders[i], point.DateOrders()...)
	}
	return err
}

func getYMDOrder(c *eval.Ctx, d *point.Dim) point.Point {
	return provided(d.YMDOrder != nil, names(c.UV4, d.YMDOrder))
}

func getFlags(c *eval.Ctx, d *point.Dim) point.Point {
	return names(c.NId, (d.Flags & (point.Hexadecimal - 1)).Names())
}
