package point

import (
	"fmt"
	"slices"
)

// Flag is a yes-or-no attribute of a dimension. Area files store these bits, so new flags go at the end.
type Flag uint64

// The flags, named as the Dim command names them.
const (
	Multiple Flag = 1 << iota
	Range
	Set
	NoCreate
	BindEval
	Acceptor
	Displayer
	DisplayerTrace
	DotDotToList
	FileName
	JSONText
	XMLText
	AsIs
	Normalize
	CaseSensitive
	Structure
	DotIndex
	RDBNumeric
	DotList
	Hexadecimal
	NoPrefix
	HoldsExpressions // the Intersection attribute
	ValueList
	ValueTree
	MMDDYY
	MMYY
	History
	HasIsA
	CreateNew   // PointCreate New
	CreatePoint // PointCreate Point
	HasNone     // Attrs.NoneValue is set
	HasTimeZone // Attrs.TimeZone is set
	HasDecimals // Attrs.Decimals was given
	Loaded      // made by Load: D.. lists the values that records hold
)

// Attrs are the attributes of a dimension.
type Attrs struct {
	Flags       Flag
	Binding     int64 // the binding potential
	AllValue    int64
	Decimals    int
	OutFormat   string
	NoneValue   float64
	Description string
	Attributes  string   // the standing header of text blocks
	YMDOrder    []string // such as "DMY", in upper case
	Periods     int      // 0 if not given
	BaseDate    int64    // a UDate's number; 0 if not given
	Calendar    string   // "Gregorian", "Julian", "Islamic", "ISO" or "Hebrew"; "" if not given
	TimeZone    int      // hours east
	UOMId       int64
	Overload    int64
	Hierarchy   int
	Entries     *Dim
	IsA         *Dim
	ADPoint     Point
}

// Dim is a dimension: a named set of values of one type.
type Dim struct {
	Name  string
	Type  Type
	ID    int // from 1, in order of creation
	Space *Space
	Dict  *Dict // the names of a RepName dimension
	Attrs
	Hidden  bool
	Builtin bool

	// Created counts the points given out under PointCreate New.
	Created int64

	declared   []Point // under PointCreate Point, in order
	isDeclared map[Key]struct{}
	displaying bool
	named      bool // a point has been read from a name
	classes    [numKinds]Class
}

// Has reports whether the dimension has any of the flags.
func (d *Dim) Has(f Flag) bool { return d.Flags&f != 0 }

// SetFlag sets or clears flags. CaseSensitive gives the dimension names of its own,
// so it is set before the dimension has any points.
func (d *Dim) SetFlag(f Flag, on bool) {
	if on {
		d.Flags |= f
	} else {
		d.Flags &^= f
	}
	if f&CaseSensitive != 0 && d.Type.IsName() && !d.Builtin && d.Dict.fold == on {
		d.Dict = d.Space.dictFor(d)
	}
}

// Point returns the point Dim:d.
func (d *Dim) Point() Point { return d.Space.Dim.Int(int64(d.ID)) }

// Declare adds p to the points that D.. lists, and reports whether it is new.
func (d *Dim) Declare(p Point) bool {
	key := p.Key()
	if _, ok := d.isDeclared[key]; ok {
		return false
	}
	if d.isDeclared == nil {
		d.isDeclared = map[Key]struct{}{}
	}
	d.isDeclared[key] = struct{}{}
	d.declared = append(d.declared, p)
	return true
}

// Declared lists the declared points in order. The caller must not change them.
func (d *Dim) Declared() []Point { return slices.Clip(d.declared) }

// Forget drops the dimension's created and declared points, and returns how many there were.
func (d *Dim) Forget() int64 {
	n := d.Created + int64(len(d.declared))
	d.Created = 0
	d.declared = nil
	d.isDeclared = nil
	return n
}

// Handler is the dimension whose acceptor and displayer d uses: itself, or the one it IsA.
func (d *Dim) Handler() *Dim {
	for range len(d.Space.dims) {
		if d.IsA == nil {
			break
		}
		d = d.IsA
	}
	return d
}

// An AggRef point holds its aggregate area's number above its record number.
const recordBits = 40

// Record makes the AggRef point D:area:number.
func (d *Dim) Record(area int, number int64) Point { return d.Int(int64(area)<<recordBits | number) }

// Record splits an AggRef point.
func (p Point) Record() (area int, number int64) {
	return int(p.bits >> recordBits), p.bits & (1<<recordBits - 1)
}

// A Pair is the value of an Int2 point.
type Pair struct{ A, B int64 }

// Key implements Object.
func (p Pair) Key() string { return fmt.Sprintf("<%d %d>", p.A, p.B) }

// Encode implements Storable.
func (p Pair) Encode() []byte { return []byte(p.Key()) }

// Pair makes a point on an Int2 dimension.
func (d *Dim) Pair(a, b int64) Point {
	if d.Has(Normalize) && a > b {
		a, b = b, a
	}
	return d.Object(Pair{a, b})
}

// Pair reads an Int2 point.
func (p Point) Pair() (a, b int64) {
	pair, _ := p.Object().(Pair)
	return pair.A, pair.B
}

type complexValue complex128

func (c complexValue) Key() string    { return fmt.Sprintf("(%v %v)", real(c), imag(c)) }
func (c complexValue) Encode() []byte { return []byte(c.Key()) }

// Complex makes a point on a Complex dimension.
func (d *Dim) Complex(c complex128) Point {
	return d.Object(complexValue(complex(real(c)+0, imag(c)+0)))
}

// Complex reads a Complex point.
func (p Point) Complex() complex128 {
	c, _ := p.Object().(complexValue)
	return complex128(c)
}

// A Cell is the value of a PointReference point. Copies of the point share it.
type Cell struct {
	Number int64
	Value  Point
}

// Key implements Object.
func (c *Cell) Key() string { return fmt.Sprint(c.Number) }

// NewCell makes a point on a PointReference dimension that holds p.
func (d *Dim) NewCell(p Point) Point {
	d.Space.cells++
	return d.Object(&Cell{d.Space.cells, p.Content()})
}

// Content opens shells and PointReference cells.
func (p Point) Content() Point {
	p = p.Open()
	if cell, ok := p.Object().(*Cell); ok {
		return cell.Value
	}
	return p
}
