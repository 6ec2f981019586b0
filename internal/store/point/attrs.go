package point

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
)

// flagNames are the attributes that are just a flag. The first name of each is the standard one.
var flagNames = []struct {
	flag  Flag
	names string
}{
	{Range, "Range"}, {Multiple, "Multiple"}, {Set, "Set NoDuplicate"}, {NoCreate, "NoAutoCreate NoCreate"},
	{BindEval, "BindEval"}, {Acceptor, "Acceptor"}, {Displayer, "Displayer"}, {DisplayerTrace, "DisplayerTrace"},
	{DotDotToList, "DotDotToList"}, {FileName, "FileName"}, {JSONText, "JSON"}, {XMLText, "XML"}, {AsIs, "AsIs"},
	{Normalize, "Normalize"}, {CaseSensitive, "CaseSensitive NoIC"}, {Structure, "Structure"}, {DotIndex, "DotIndex"},
	{RDBNumeric, "RDBNumeric RDB"}, {DotList, "DotList"}, {Hexadecimal, "Hexadecimal Hex"}, {NoPrefix, "NoPrefix"},
	{HoldsExpressions, "Intersection"}, {MMDDYY, "MMDDYY"}, {MMYY, "MMYY"}, {History, "History"}, {HasIsA, "HasIsA"},
}

// FlagNamed returns the flag of an attribute such as Multiple, or 0.
func FlagNamed(name string) Flag {
	for _, f := range flagNames {
		for known := range strings.FieldsSeq(f.names) {
			if strings.EqualFold(name, known) {
				return f.flag
			}
		}
	}
	return 0
}

// Names lists the standard names of the flags in the set.
func (f Flag) Names() (names []string) {
	for _, each := range flagNames {
		if f&each.flag != 0 {
			names = append(names, strings.Fields(each.names)[0])
		}
	}
	return names
}

// DateOrders lists the values of the YMDOrder attribute.
func DateOrders() []string { return []string{"YMD", "YDM", "MDY", "MYD", "DMY", "DYM"} }

// Calendars lists the values of the Calendar attribute.
func Calendars() []string { return []string{"Gregorian", "Julian", "Islamic", "ISO", "Hebrew"} }

// Inherit is the IsA attribute: the dimension takes parent's flags and handlers.
func (a *Attrs) Inherit(parent *Dim) {
	const own = CreateNew | CreatePoint | HasNone | HasTimeZone | HasDecimals | Loaded
	a.IsA, a.Flags = parent, a.Flags|parent.Flags&^own
}

// Check reports an attribute that does not suit the type.
func (a *Attrs) Check(t Type) error {
	in := func(types ...Type) bool { return slices.Contains(types, t) }
	days := in(UDate, DateTime, Calendar)
	for _, rule := range []struct {
		name         string
		given, suits bool
	}{
		{"Multiple", a.Flags&Multiple != 0, t.Ordered() || in(Color, Country)},
		{"Range", a.Flags&Range != 0, t.Ordered()},
		{"PointCreate New", a.Flags&CreateNew != 0, t.IsInteger() || in(BigText, AggRef)},
		{"PointCreate Point", a.Flags&CreatePoint != 0, t.IsInteger() || t.IsName() || t == Real},
		{"None", a.Flags&HasNone != 0, t.IsInteger() || t == Real},
		{"AsIs", a.Flags&AsIs != 0, t == BigText},
		{"Attributes", a.Attributes != "", t == BigText},
		{"MMDDYY", a.Flags&MMDDYY != 0, days},
		{"MMYY", a.Flags&MMYY != 0, t == UMonth},
		{"YMDOrder", a.YMDOrder != nil, days || t == Geo},
		{"Periods", a.Periods != 0, t == UPeriod},
		{"BaseDate", a.BaseDate != 0, t == UWeek},
		{"Calendar", a.Calendar != "", t == Calendar},
		{"TimeZone", a.Flags&HasTimeZone != 0, in(Calendar, Geo)},
		{"Entries", a.Entries != nil, t == ListType},
	} {
		if rule.given && !rule.suits {
			return fmt.Errorf("the attribute %s does not apply to a dimension of type %s", rule.name, t)
		}
	}
	switch {
	case a.IsA != nil && a.IsA.Type != t:
		return fmt.Errorf("IsA needs a dimension of the same type, but %s is %s", a.IsA.Name, a.IsA.Type)
	case a.Decimals < 0 || a.Decimals > MaxDecimals:
		return fmt.Errorf("the number of Decimals must be from 0 to %d", MaxDecimals)
	case a.Periods != 0 && (a.Periods < 2 || a.Periods > 100):
		return errors.New("the number of Periods must be from 2 to 100")
	case a.TimeZone < -12 || a.TimeZone > 12:
		return errors.New("a TimeZone must be from -12 to 12")
	}
	return nil
}

// SetAttrs replaces all the dimension's attributes.
func (d *Dim) SetAttrs(a Attrs) {
	d.Attrs = a
	if d.Type == AggRef {
		d.Flags |= CreateNew
	}
	d.SetFlag(CaseSensitive, d.Has(CaseSensitive))
}

// Attrs writes a dimension's attributes.
func (e *Encoder) Attrs(a *Attrs) {
	for _, n := range []int64{int64(a.Flags), a.Binding, a.AllValue, int64(a.Decimals), int64(a.Periods), a.BaseDate,
		int64(a.TimeZone), a.UOMId, a.Overload, int64(a.Hierarchy), int64(math.Float64bits(a.NoneValue))} {
		e.Int(n)
	}
	for _, s := range []string{a.OutFormat, a.Description, a.Attributes, a.Calendar, strings.Join(a.YMDOrder, " ")} {
		e.Text(s)
	}
	e.Dim(a.Entries)
	e.Dim(a.IsA)
	e.Point(a.ADPoint)
}

// Attrs reads a dimension's attributes.
func (d *Decoder) Attrs() Attrs {
	a := Attrs{
		Flags: Flag(d.Int()), Binding: d.Int(), AllValue: d.Int(), Decimals: int(d.Int()), Periods: int(d.Int()), BaseDate: d.Int(),
		TimeZone: int(d.Int()), UOMId: d.Int(), Overload: d.Int(), Hierarchy: int(d.Int()), NoneValue: math.Float64frombits(uint64(d.Int())),
		OutFormat: d.Text(), Description: d.Text(), Attributes: d.Text(), Calendar: d.Text(),
	}
	if orders := d.Text(); orders != "" {
		a.YMDOrder = strings.Fields(orders)
	}
	a.Entries = d.Dim()
	a.IsA = d.Dim()
	a.ADPoint = d.Point()
	return a
}

// Alter is SetAttrs for a dimension that may have points already.
func (d *Dim) Alter(a Attrs) error {
	if err := a.Check(d.Type); err != nil {
		return err
	}
	if d.Type == Fixed && a.Decimals != d.Decimals {
		return fmt.Errorf("the Decimals of the Fixed dimension %s cannot change, as that would change its values; declare another", d.Name)
	}
	if (a.Flags^d.Flags)&CaseSensitive != 0 && d.Type.IsName() && (d.Builtin || d.named) {
		return fmt.Errorf("%s has points already, so it is too late to change whether it is CaseSensitive", d.Name)
	}
	d.SetAttrs(a)
	return nil
}
