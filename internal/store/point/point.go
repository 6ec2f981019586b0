package point

import (
	"math"
	"unsafe"
)

// Kind says what a point stands for on its dimension.
type Kind uint8

// The kinds of point. Area files store these numbers, so new kinds go at the end.
const (
	Single       Kind = iota // one value; lists, shells, tags and expressions are single too
	Compound                 // ranges and multiples: A:1..3,7
	Relation                 // A:>5
	All                      // A..
	AllConfirmed             // A...
	Current                  // A*
	Previous                 // A**
	New                      // A+
	Undefined                // A~
	Sample                   // A:{sample}
	None                     // A:none
	Now                      // UDate:{now}
	Quoted                   // @p
	Missing                  // A:{missing}
	numKinds
)

func (k Kind) isSpecial() bool { return k >= All && k <= Now || k == Missing }

// A Class is a dimension and a kind. Each dimension owns one of each kind, so classes compare by address.
type Class struct {
	Dim    *Dim
	ID     uint32 // unique in the space and never 0; see Space.Class
	Slot   int32  // the dimension's ID
	Kind   Kind
	Type   Type
	Rep    Rep
	Inline bool // the 64 bits are the whole value
}

// Point makes the point of an Inline class that has the given bits.
func (c *Class) Point(bits int64) Point { return Point{class: c, bits: bits} }

// Point is a V4 value.
type Point struct {
	_     [0]func() // == would compare addresses; use Equal
	class *Class
	bits  int64
	ptr   unsafe.Pointer // what it points at is fixed by class.Kind and class.Rep
}

// Object is the value of a type that needs more than 64 bits.
type Object interface {
	// Key is the same for two objects exactly when they are equal.
	Key() string
}

// Storable is an Object that can be kept in an area file; see Behavior.Decode.
type Storable interface {
	Object
	Encode() []byte
}

// Valid reports whether p is a point at all, and not the zero Point.
func (p Point) Valid() bool { return p.class != nil }

// Class is nil for the zero Point.
func (p Point) Class() *Class { return p.class }

// Dim is the point's dimension, or nil for the zero Point.
func (p Point) Dim() *Dim {
	if p.class == nil {
		return nil
	}
	return p.class.Dim
}

// Kind is Undefined for the zero Point.
func (p Point) Kind() Kind {
	if p.class == nil {
		return Undefined
	}
	return p.class.Kind
}

// Type is the type of the point's dimension, whatever the point's kind.
func (p Point) Type() Type {
	if p.class == nil {
		return Invalid
	}
	return p.class.Type
}

// Rep is RepOther unless p is a single value.
func (p Point) Rep() Rep {
	if p.class == nil {
		return RepOther
	}
	return p.class.Rep
}

// Is reports whether p is a single value of type t.
func (p Point) Is(t Type) bool { return p.class != nil && p.class.Type == t && p.class.Kind == Single }

// IsSingle reports whether p is one value, and not a compound or special point.
func (p Point) IsSingle() bool { return p.class != nil && p.class.Kind == Single }

// IsSpecial reports whether p is a special point such as A.. or A:none.
func (p Point) IsSpecial() bool { return p.class != nil && p.class.Kind.isSpecial() }

// IsText reports whether p is a single text.
func (p Point) IsText() bool { return p.Rep() == RepText && p.class.Type != Binary }

// IsName reports whether p is a single dictionary entry.
func (p Point) IsName() bool { return p.Rep() == RepName && p.class.Type != IntMod }

// IsList reports whether p is a list.
func (p Point) IsList() bool { return p.Rep() == RepList }

// IsNone reports whether p is UV4:none, the ordinary "no result".
func (p Point) IsNone() bool {
	return p.bits == noneCode && p.Rep() == RepName && p.class.Dim == p.class.Dim.Space.UV4
}

// Int reads a RepInt point, or the code of a name. For any Inline point it gives the 64 bits.
func (p Point) Int() int64 { return p.bits }

// Real reads a RepReal or RepMeasure point.
func (p Point) Real() float64 { return math.Float64frombits(uint64(p.bits)) }

// Bool reads a Logical.
func (p Point) Bool() bool { return p.bits > 0 }

// Text reads a RepText point. For the text of any point, see Plain.
func (p Point) Text() string {
	if p.Rep() != RepText {
		return ""
	}
	return unsafe.String((*byte)(p.ptr), p.bits)
}

// Name is the spelling of a RepName point.
func (p Point) Name() string {
	if p.Rep() != RepName {
		return ""
	}
	return p.class.Dim.Dict.Name(p.bits)
}

// AsDim returns the dimension that a point such as Dim:A names, or nil.
func (p Point) AsDim() *Dim {
	if p.Rep() != RepName || p.class.Dim != p.class.Dim.Space.Dim {
		return nil
	}
	return p.class.Dim.Space.dims[p.bits]
}

// Object reads a RepObject or RepMeasure point; it is nil for any other.
func (p Point) Object() Object {
	if rep := p.Rep(); p.ptr == nil || rep != RepObject && rep != RepMeasure {
		return nil
	}
	return *(*Object)(p.ptr)
}

// Inner is the content of a shell or of a quoted point, or the value of a relation.
func (p Point) Inner() Point {
	if p.ptr == nil || p.class.Rep != RepShell && p.class.Kind != Quoted && p.class.Kind != Relation {
		return Point{}
	}
	return *(*Point)(p.ptr)
}

// Open returns the content of a shell, however deeply wrapped, and any other point as it is.
func (p Point) Open() Point {
	for p.Rep() == RepShell {
		p = p.Inner()
	}
	return p
}

// Int makes a point on a RepInt dimension.
func (d *Dim) Int(n int64) Point { return Point{class: &d.classes[Single], bits: n} }

// Real makes a point on a RepReal dimension. Negative zero becomes zero.
func (d *Dim) Real(f float64) Point {
	return Point{class: &d.classes[Single], bits: int64(math.Float64bits(f + 0))}
}

// Bool makes a point on a Logical dimension.
func (d *Dim) Bool(b bool) Point {
	if b {
		return d.Int(1)
	}
	return d.Int(0)
}

// Text makes a point on a RepText dimension.
func (d *Dim) Text(s string) Point {
	return d.pointing(RepText, int64(len(s)), unsafe.Pointer(unsafe.StringData(s)))
}

// Named makes a point on a RepName dimension, creating the name if it is new. See also Read.
func (d *Dim) Named(name string) Point { return d.Int(d.Dict.Intern(name)) }

// Wrap puts p in a shell on d.
func (d *Dim) Wrap(p Point) Point { return d.pointing(RepShell, 0, unsafe.Pointer(&p)) }

// Object makes a point on a RepObject dimension.
func (d *Dim) Object(o Object) Point { return d.pointing(RepObject, 0, unsafe.Pointer(&o)) }

// Measure makes a point on a RepMeasure dimension: a quantity in base units, and its unit.
func (d *Dim) Measure(quantity float64, unit Object) Point {
	return d.pointing(RepMeasure, int64(math.Float64bits(quantity+0)), unsafe.Pointer(&unit))
}

// Special makes a point such as D.. (All), D* (Current) or D:none (None).
func (d *Dim) Special(k Kind) Point { return Point{class: &d.classes[k]} }

// Class returns the class of the dimension's points of kind k.
func (d *Dim) Class(k Kind) *Class { return &d.classes[k] }

// pointing is the only way to a single value with a pointer, and so keeps the accessors' casts sound.
func (d *Dim) pointing(rep Rep, bits int64, ptr unsafe.Pointer) Point {
	if d.Type.Rep() != rep {
		panic("point: dimension " + d.Name + " of type " + d.Type.String() + " cannot hold this value")
	}
	return Point{class: &d.classes[Single], bits: bits, ptr: ptr}
}

// Quote returns @p.
func Quote(p Point) Point {
	return Point{class: p.Dim().Space.UQuote.Class(Quoted), ptr: unsafe.Pointer(&p)}
}

// Unquote removes one quote, if there is one.
func (p Point) Unquote() Point {
	if p.Kind() == Quoted {
		return p.Inner()
	}
	return p
}
