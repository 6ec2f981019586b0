package point

import (
	"errors"
	"fmt"
	"io"
	"reflect"
	"slices"
	"strings"
)

// Host is what points need from the evaluator above them.
type Host interface {
	// Ask evaluates the intersection of the points, as for [UV4:Displayer p].
	Ask(points ...Point) (Point, error)
	// Current is d's point in the context, or the zero Point.
	Current(d *Dim) Point
	// Warn reports a warning.
	Warn(format string, args ...any)
	// DimAdded is told of each new dimension.
	DimAdded(d *Dim)
}

// Builtins are the dimensions that are always there.
type Builtins struct {
	UV4, NId, Dim                                                    *Dim
	Int, Num, Alpha, Logical, UDelta, UFix, Int2, Unicode            *Dim
	UDate, UMonth, UYear, UTime, UWeek, UQuarter, UPeriod, UDT, UCal *Dim
	List, UDBArgs, UDim, Value, UQuote, Isct, IntMod, Tag            *Dim
	URptR, URptT, URptS, URptL, URptSG, URptV                        *Dim
	UTable, UMacro, StrBigText, UBLOB, UArray, UTree, UDB, UDBSpec   *Dim
	UCountry, UColor, UGeo, UTele                                    *Dim
}

// Space holds the dimensions and names of one run. One goroutine at a time may change it.
type Space struct {
	Builtins
	Host  Host  // nil while there is no evaluator
	Names *Dict // shared by all Dictionary dimensions that are not CaseSensitive

	True, False Point
	None        Point // UV4:none

	Masks  map[Type]string // the printed form of a whole type, from V4(Mask::)
	Labels []Label         // names given to values by V4(Name::), oldest first

	Locale Locale

	// ExternalOpen is true while an external dictionary is open.
	ExternalOpen bool

	// Epsilon holds the tolerances of V4(Epsilon::): for comparisons, and for results near zero.
	Epsilon [2]float64

	dims    []*Dim // by ID
	visible map[string]*Dim
	cells   int64
	states  map[reflect.Type]any
	closers []io.Closer
}

const noneCode = 1

// NewSpace makes a space that holds the built-in dimensions.
func NewSpace() *Space {
	s := &Space{Names: newDict(true), dims: []*Dim{nil}, visible: map[string]*Dim{}, Masks: map[Type]string{}}
	s.Names.Intern("None")
	s.Names.freezer = new(freezer)
	s.Locale = newLocale()
	const mr = Multiple | Range
	for _, b := range []struct {
		dim       **Dim
		name      string
		typ       Type
		flags     Flag
		potential int64
	}{
		{&s.Dim, "Dim", Dictionary, Multiple, 5}, {&s.UV4, "UV4", Dictionary, Multiple, 20},
		{&s.NId, "NId", Dictionary, Multiple, 10},
		{&s.Int, "Int", Integer, mr, 1}, {&s.Num, "Num", Real, mr, 1}, {&s.Alpha, "Alpha", Alpha, mr, 1},
		{&s.UDate, "UDate", UDate, mr, 1}, {&s.UMonth, "UMonth", UMonth, mr, 1}, {&s.UYear, "UYear", UYear, mr, 1},
		{&s.Logical, "Logical", Logical, 0, 1},
		{&s.URptR, "URptR", Dictionary, 0, 3}, {&s.URptT, "URptT", Dictionary, 0, 3}, {&s.URptS, "URptS", Dictionary, 0, 3},
		{&s.URptL, "URptL", Integer, mr, 3}, {&s.URptSG, "URptSG", Integer, mr, 3}, {&s.URptV, "URptV", Shell, 0, 0},
		{&s.UTime, "UTime", UTime, mr, 0}, {&s.UWeek, "UWeek", UWeek, mr, 0}, {&s.UQuarter, "UQuarter", UQuarter, mr, 0},
		{&s.UPeriod, "UPeriod", UPeriod, mr, 0}, {&s.UDT, "UDT", DateTime, mr, 0}, {&s.UCal, "UCal", Calendar, mr, 0},
		{&s.UDelta, "UDelta", Delta, 0, 0}, {&s.Int2, "Int2", Int2, 0, 0}, {&s.Unicode, "Unicode", Unicode, 0, 0},
		{&s.UFix, "UFix", Fixed, HasDecimals, 0},
		{&s.List, "List", ListType, HoldsExpressions, 0}, {&s.UDBArgs, "UDBArgs", ListType, 0, 0},
		{&s.UDim, "UDim", Shell, 0, 0}, {&s.Value, "Value", Shell, 0, 0}, {&s.UQuote, "UQuote", Shell, 0, 0},
		{&s.Isct, "Isct", Intersection, 0, 0}, {&s.IntMod, "IntMod", IntMod, 0, 0}, {&s.Tag, "Tag", TagType, 0, 0},
		{&s.UTable, "UTable", Dictionary, 0, 0}, {&s.UMacro, "UMacro", Dictionary, 0, 0},
		{&s.StrBigText, "StrBigText", BigText, CreateNew, 0},
		{&s.UBLOB, "UBLOB", Binary, 0, 0}, {&s.UArray, "UArray", MemPtr, 0, 0}, {&s.UTree, "UTree", Tree, 0, 0},
		{&s.UDB, "UDB", XDB, 0, 0}, {&s.UDBSpec, "UDBSpec", Alpha, 0, 0},
		{&s.UCountry, "UCountry", Country, 0, 0}, {&s.UColor, "UColor", Color, 0, 0},
		{&s.UGeo, "UGeo", Geo, 0, 0}, {&s.UTele, "UTele", Telephone, 0, 0},
	} {
		d := s.add(b.name, b.typ)
		d.Flags = b.flags
		d.Binding = b.potential
		d.Builtin = true
		*b.dim = d
	}
	s.UFix.Decimals = 2
	s.initHandles()
	s.True = s.Logical.Int(1)
	s.False = s.Logical.Int(0)
	s.None = s.UV4.Int(noneCode)
	return s
}

func (s *Space) add(name string, t Type) *Dim {
	d := &Dim{Name: name, Type: t, ID: len(s.dims), Space: s}
	for k := range numKinds {
		c := Class{Dim: d, ID: uint32(d.ID)*uint32(numKinds) + uint32(k), Slot: int32(d.ID), Kind: k, Type: t}
		if k == Single {
			c.Rep = t.Rep()
		}
		c.Inline = c.Rep == RepInt || c.Rep == RepReal || c.Rep == RepName || k.isSpecial()
		d.classes[k] = c
	}
	s.dims = append(s.dims, d)
	if d.ID == 1 {
		d.Dict = newDict(true) // the points of Dim: a dimension's code is its ID
	} else if t.Rep() == RepName {
		d.Dict = s.dictFor(d)
	}
	s.dims[1].Dict.add(name)
	s.visible[strings.ToLower(name)] = d
	if s.Host != nil {
		s.Host.DimAdded(d)
	}
	return d
}

func (s *Space) dictFor(d *Dim) *Dict {
	if d.Type == Dictionary && !d.Has(CaseSensitive) {
		return s.Names
	}
	own := newDict(!d.Has(CaseSensitive))
	own.freezer = s.Names.freezer
	return own
}

// NewDim declares a dimension. It fails if the name is taken.
func (s *Space) NewDim(name string, t Type) (*Dim, error) {
	if old := s.visible[strings.ToLower(name)]; old != nil {
		if old.Builtin {
			return nil, fmt.Errorf("%s is a built-in dimension; choose another name", old.Name)
		}
		return nil, fmt.Errorf("the dimension %s is already declared", old.Name)
	}
	return s.add(name, t), nil
}

// Lookup finds a dimension by name, in any case. It returns nil if there is none.
func (s *Space) Lookup(name string) *Dim {
	if d := s.visible[strings.ToLower(name)]; d != nil && !d.Hidden {
		return d
	}
	return nil
}

// Alias makes name mean d, or nothing if d is nil, and returns what it meant before.
// The points of a dimension that has lost its name stay good.
func (s *Space) Alias(name string, d *Dim) (before *Dim) {
	key := strings.ToLower(name)
	before = s.visible[key]
	if d == nil {
		delete(s.visible, key)
	} else {
		s.visible[key] = d
	}
	return before
}

// Dims lists the dimensions that Lookup can find, in order of creation.
func (s *Space) Dims() []*Dim {
	return slices.DeleteFunc(slices.Clone(s.dims[1:]), func(d *Dim) bool { return s.Lookup(d.Name) != d })
}

// NumDims is one more than the highest ID of a dimension.
func (s *Space) NumDims() int { return len(s.dims) }

// DimByID returns the dimension that has the ID.
func (s *Space) DimByID(id int) *Dim { return s.dims[id] }

// Class returns the class that has the ID.
func (s *Space) Class(id uint32) *Class {
	return &s.dims[id/uint32(numKinds)].classes[id%uint32(numKinds)]
}

// Bool returns Logical:Yes or Logical:No.
func (s *Space) Bool(b bool) Point {
	if b {
		return s.True
	}
	return s.False
}

// MakeList returns the points as a list on List. The slice must not be changed afterwards.
func (s *Space) MakeList(points ...Point) Point { return s.List.List(ListOf(points)) }

// State returns the run's one value of type T, which starts as T's zero value. It is where a
// module or type keeps what must outlast a call. If *T is an io.Closer, Close closes it.
func State[T any](s *Space) *T {
	key := reflect.TypeFor[T]()
	if v, ok := s.states[key]; ok {
		return v.(*T)
	}
	v := new(T)
	if s.states == nil {
		s.states = map[reflect.Type]any{}
	}
	s.states[key] = v
	if c, ok := any(v).(io.Closer); ok {
		s.closers = append(s.closers, c)
	}
	return v
}

// Close closes the run's states, newest first.
func (s *Space) Close() error {
	var errs []error
	for len(s.closers) > 0 {
		last := s.closers[len(s.closers)-1]
		s.closers = s.closers[:len(s.closers)-1]
		errs = append(errs, last.Close())
	}
	return errors.Join(errs...)
}
