// Package point holds V4's values. Every value is a [Point] on a dimension
// ([Dim]), and the dimensions of one run live in a [Space].
//
// A Point is three words and is passed by value. The zero Point stands for
// "nothing". Points are made by their dimension and read by their accessors:
//
//	p := space.Int.Int(5)           // Int:5; also Real, Text, Name, Bool, List, Wrap, Object
//	if p.Is(point.Integer) { n := p.Int() }
//	q, err := space.Num.Convert(p)  // Num:5, by the rules of Coerce
//	r, err := space.UDate.Read("2020-03-15")
//	fmt.Println(q.Full(), r.Plain())
//
// An accessor such as [Point.Int] trusts its caller to have checked the type
// with [Point.Is] or [Point.Rep]; given another point it returns a meaningless
// value, but it never panics. Compare points with [Equal], and use [Point.Key]
// as a map key.
//
// An unevaluated expression is a point too ([Expr]), so the syntax tree is made
// of points.
//
// What differs from type to type (reading a literal, printing, converting,
// building from parts) is in one table of [Behavior]. The file of each richer
// type fills in its own entry:
//
//	func init() { behaviors[Color] = Behavior{Read: readColor, Print: printColor} }
//
// A name is held as its code in a [Dict], and codes are given in order of creation.
// Dictionaries have no lock. Goroutines that share them work inside [Space.Frozen],
// where an attempt to create a name gives the empty name and is reported afterwards.
// The caller must then throw the results away.
//
// The map of the package:
//
//	point.go, type.go     the value, its kinds and its types
//	dim.go, space.go      dimensions, and the built-in ones
//	attrs.go, label.go    the attributes of dimensions; names for single values
//	dict.go, names.go     dictionaries of names
//	compound.go, list.go  ranges, multiples, relations; lists, and in distinct.go sets
//	collapse.go           opening nested lists
//	repeats.go            finding two points on one dimension
//	expr.go, tag.go       expressions, quotes and tags
//	compare.go            equality, order, and whether a point fits a binding's
//	byvalue.go            comparison after Set Strict
//	spelling.go           the order of names by their spelling, and conditions as intervals
//	number.go, round.go   numbers of any type, and rounding
//	total.go              adding them up
//	read.go, print.go     text to point, and point to text
//	convert.go            the built-in conversions
//	codec.go              the binary form, for area files and partial tallies
//	copy.go               carrying points to a new space
//	pending.go            reading a file when it is first needed
//	handle.go, outside.go points for objects of the run, and for things outside it
//	date.go, locale.go    the date and time types, whose rules are in package chrono; the run's locale
//	place.go, code.go     coordinates and telephone numbers; colours, countries, coded ranges and bytes
//	unit*.go, rate.go     units of measure: tables, quantities, arithmetic and rates
package point
