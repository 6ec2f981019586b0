package point

import "strings"

// Type is the type of a dimension. Files store types by name, so the order here is free.
type Type uint8

// The types of dimensions.
const (
	Invalid Type = iota
	Integer
	Real
	Fixed
	Int2
	Delta
	Complex
	Logical
	CodedRange
	UOM
	UOMPer
	UOMPerUOM
	Alpha
	Unicode
	BigText
	Binary
	RegExp
	JSON
	URL
	Dictionary
	External
	Color
	Country
	UDate
	DateTime
	UTime
	UWeek
	UMonth
	UQuarter
	UPeriod
	UYear
	Calendar
	Time
	ListType
	Tree
	Shell
	Intersection
	AggRef
	Geo
	Telephone
	XDB
	V4IS
	IntMod
	TagType
	MemPtr
	OSHandle
	PointRef
	SSVal
	IMArg
	SpecialType
	StructEl
	numTypes
)

// Rep says how a point holds its value, and so which accessor reads it.
type Rep uint8

// The representations. All but single values are RepOther.
const (
	RepOther   Rep = iota
	RepInt         // Point.Int: integers, logicals, most dates, Fixed in its smallest unit
	RepReal        // Point.Real: reals, UTime, Calendar
	RepName        // Point.Name, with Point.Int as the code in the dimension's Dict
	RepText        // Point.Text
	RepList        // Point.List
	RepShell       // Point.Inner
	RepExpr        // Point.Expr
	RepTag         // Point.Tag
	RepObject      // Point.Object
	RepMeasure     // Point.Real is the quantity, and Point.Object its unit
)

type typeInfo struct {
	name    string
	aliases string
	rep     Rep
	ordered bool // ranges and relations make sense
}

var types = [numTypes]typeInfo{
	Invalid:      {name: "nothing"},
	Integer:      {"Integer", "Int", RepInt, true},
	Real:         {"Real", "", RepReal, true},
	Fixed:        {"Fixed", "", RepInt, true},
	Int2:         {"Int2", "", RepObject, false},
	Delta:        {"Delta", "", RepInt, true},
	Complex:      {"Complex", "", RepObject, false},
	Logical:      {"Logical", "", RepInt, true},
	CodedRange:   {"CodedRange", "", RepInt, true},
	UOM:          {"UOM", "", RepMeasure, true},
	UOMPer:       {"UOMPer", "", RepObject, false},
	UOMPerUOM:    {"UOMperUOM", "", RepObject, false},
	Alpha:        {"Alpha", "", RepText, true},
	Unicode:      {"Unicode", "", RepText, true},
	BigText:      {"BigText", "", RepText, false},
	Binary:       {"Binary", "", RepText, false},
	RegExp:       {"RegularExpression", "", RepText, false},
	JSON:         {"JSON", "", RepText, false},
	URL:          {"URL", "", RepText, false},
	Dictionary:   {"Dictionary", "Dict", RepName, true},
	External:     {"External", "", RepName, true},
	Color:        {"Color", "", RepInt, false},
	Country:      {"Country", "", RepInt, false},
	UDate:        {"UDate", "", RepInt, true},
	DateTime:     {"DateTime", "UDT", RepInt, true},
	UTime:        {"UTime", "", RepReal, true},
	UWeek:        {"UWeek", "", RepInt, true},
	UMonth:       {"UMonth", "", RepInt, true},
	UQuarter:     {"UQuarter", "", RepInt, true},
	UPeriod:      {"UPeriod", "", RepInt, true},
	UYear:        {"UYear", "", RepInt, true},
	Calendar:     {"Calendar", "", RepReal, true},
	Time:         {"Time", "", RepInt, true},
	ListType:     {"List", "", RepList, false},
	Tree:         {"Tree", "", RepInt, false},
	Shell:        {"Shell", "", RepShell, false},
	Intersection: {"Intersection", "", RepExpr, false},
	AggRef:       {"AggRef", "", RepInt, false},
	Geo:          {"GeoCoordinate", "", RepObject, false},
	Telephone:    {"TelephoneNumber", "Telephone", RepObject, false},
	XDB:          {"XDB", "ODBC", RepObject, false},
	V4IS:         {"V4IS", "", RepObject, false},
	IntMod:       {"IntMod", "", RepName, false},
	TagType:      {"TagVal", "Tag", RepTag, false},
	MemPtr:       {"MemPtr", "", RepObject, false},
	OSHandle:     {"OSHandle", "", RepObject, false},
	PointRef:     {"PointReference", "", RepObject, false},
	SSVal:        {"SSVal", "", RepObject, false},
	IMArg:        {"IMArg", "", RepInt, false},
	SpecialType:  {"Special", "", RepInt, false},
	StructEl:     {"StructEl", "", RepInt, false},
}

// TypeNamed finds a type by its name or alias, in any case.
func TypeNamed(name string) (Type, bool) {
	for t := Integer; t < numTypes && name != ""; t++ {
		if strings.EqualFold(name, types[t].name) || strings.EqualFold(name, types[t].aliases) {
			return t, true
		}
	}
	return Invalid, false
}

// TypeNames lists the names of all types.
func TypeNames() []string {
	names := make([]string, 0, numTypes)
	for _, info := range types[Integer:] {
		names = append(names, info.name)
	}
	return names
}

func (t Type) String() string { return types[t].name }

// Rep is how single values of the type are held.
func (t Type) Rep() Rep { return types[t].rep }

// Ordered reports whether the type has ranges and relations.
func (t Type) Ordered() bool { return types[t].ordered }

// IsInteger reports whether t is Integer or acts as it.
func (t Type) IsInteger() bool { return t == Integer || t == CodedRange || t == Time }

// IsIntegral reports whether t holds whole numbers: integers, deltas and logicals.
func (t Type) IsIntegral() bool { return t.IsInteger() || t == Delta || t == Logical }

// IsNumber reports whether t is integral, Real or Fixed.
func (t Type) IsNumber() bool { return t.IsIntegral() || t == Real || t == Fixed }

// IsDate reports whether t is one of the types of dates, periods and times of day.
func (t Type) IsDate() bool { return t >= UDate && t <= Calendar }

// IsText reports whether t holds text. Binary does not, though its bytes are read with Point.Text.
func (t Type) IsText() bool { return t.Rep() == RepText && t != Binary }

// IsName reports whether t is Dictionary or External.
func (t Type) IsName() bool { return t == Dictionary || t == External }

// Behavior is what a type does in its own way. A nil entry leaves the job to the general rules.
type Behavior struct {
	// Read reads one literal, without its quotes. In source, the literal is a string, or a run of
	// letters, digits, ". - + / : # _ $" and balanced parentheses, which may hold anything.
	// A Binary literal, "^4…", runs to the next blank. The result may be a range.
	Read func(d *Dim, text string) (Point, error)
	// Print gives the plain form of a single value.
	Print func(p Point) string
	// Convert brings p, which is of another type, onto d. Shells are already opened,
	// and text has gone to Read. It may be handed compound and special points.
	Convert func(d *Dim, p Point) (Point, error)
	// Relabel moves a single value to another dimension of its own type, where its number must change.
	Relabel func(d *Dim, p Point) (Point, error)
	// Build is MakeP from components.
	Build func(d *Dim, parts []Point) (Point, error)
	// Parts is List:=p of a single value.
	Parts func(p Point) ([]Point, error)
	// Now is the present, for D:{now}.
	Now func(d *Dim) Point
	// Number is the number of a RepObject value, if it has one.
	Number func(p Point) (Number, bool)
	// Decode rebuilds the Object that Storable.Encode wrote.
	Decode func(d *Dim, data []byte) (Object, error)
	// Pack and Unpack store a single value that refers to something kept elsewhere in the run.
	Pack   func(e *Encoder, p Point)
	Unpack func(in *Decoder, d *Dim) Point
}

// behaviors is filled while the package is initialised, and only read afterwards.
var behaviors [numTypes]Behavior

// Behavior returns the type's entry in the table.
func (t Type) Behavior() *Behavior { return &behaviors[t] }
