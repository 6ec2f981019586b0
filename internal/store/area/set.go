package area

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/v4lang/v4lang/internal/store/bind"
	"github.com/v4lang/v4lang/internal/store/point"
)

// Kind says what an area holds. Area files store these numbers.
type Kind uint8

// The kinds of area.
const (
	Ordinary  Kind = iota // definitions, and records while no aggregate area is open for writing
	Aggregate             // records
	External              // the names of External dimensions
)

func (k Kind) String() string {
	return [...]string{"an ordinary area", "an aggregate area", "an external dictionary"}[k]
}

// An Area is the work area, an area file, or the temporary aggregate area.
type Area struct {
	Name       string // as the program gave it, with its extension
	Path       string // "" if the area is not a file
	Kind       Kind
	Level      int         // of an ordinary area
	ID         point.Point // from the Id option
	Handle     int         // the Area module's id: above 0 for a file
	Number     int         // of an area that makes records: the first part of its AggRef points
	Writable   bool
	Created    bool // the file did not exist before, or is being replaced
	NoBindings bool // it takes no bindings or records
	NoDims     bool
	Bindings   *bind.Layer
	Texts      []*Text

	set       *Set
	dims      []*point.Dim // declared here
	borrowed  []*point.Dim
	tables    []*Table
	constants []point.Point
	*storage  // nil if the area is not a file
}

// A Text is a definition that is kept as source or in its owner's own encoding: a macro, or a table's description.
type Text struct {
	Kind  string // such as "macro"
	Name  string
	Parts []string
	Pos   point.Pos
	Uses  int // in this run
	stamp int
}

// Set is the areas of one run.
type Set struct {
	Work  *Area
	Index *bind.Index
	// Chosen is the aggregate area that Set Aggregate picked, or nil.
	Chosen *Area
	// Interrupted is asked during long work, which its error stops.
	Interrupted func() error

	// HasLoaded says that there are, or have been, fields that Load made.
	HasLoaded bool

	space      *point.Space
	open       []*Area // in opening order, without Work
	aggregates []*Area // by Number, from 1; nil once closed
	handles    int
	stamps     int
	nameless   map[string]*point.Dim // dimensions of closed areas, and those that an area uses before they are declared
	saved      map[*point.Dim]point.Attrs
	passing    map[*point.Dim]*passing
	held       heldValues
	changes    uint64 // counts the changes to records
}

// NewSet makes a set that has only the work area.
func NewSet(space *point.Space) *Set {
	s := &Set{space: space, Index: bind.NewIndex(space), aggregates: []*Area{nil}, nameless: map[string]*point.Dim{}}
	s.Interrupted = func() error { return nil }
	s.Work = &Area{set: s, Writable: true, Bindings: s.Index.NewLayer("")}
	return s
}

// Areas lists the open areas in opening order, without the work area.
func (s *Set) Areas() []*Area { return slices.Clip(s.open) }

func (s *Set) highestLevel(takes func(*Area) bool) *Area {
	best := s.Work
	for _, a := range s.open {
		if a.Kind == Ordinary && a.Writable && a.Level > best.Level && takes(a) {
			best = a
		}
	}
	return best
}

// ForBindings is the area that takes new bindings, macros and tables.
func (s *Set) ForBindings() *Area { return s.highestLevel(func(a *Area) bool { return !a.NoBindings }) }

// ByID finds the open area that was given the id, a name or an integer.
func (s *Set) ByID(id point.Point) (*Area, error) {
	for _, a := range s.open {
		if a.ID.Valid() && (a.ID.IsName() == id.IsName() && a.ID.Int() == id.Int() && id.Class().Inline) {
			return a, nil
		}
	}
	return nil, fmt.Errorf("no open area has the Id %s", id.Bare())
}

// Out finds the area with the id, which must be open for writing.
func (s *Set) Out(id point.Point) (*Area, error) {
	a, err := s.ByID(id)
	if err == nil && !a.Writable {
		return nil, fmt.Errorf("the area %s is open only for reading", a.Name)
	}
	return a, err
}

// ForRecords is the area that takes a record with this key when the program names none.
// key may be the zero Point.
func (s *Set) ForRecords(key point.Point) *Area {
	if s.Chosen != nil {
		return s.Chosen
	}
	if a := s.Home(key); a != nil && a.Writable {
		return a
	}
	if a := s.firstWritable(); a != nil {
		return a
	}
	return s.ForBindings()
}

func (s *Set) firstWritable() *Area {
	for _, a := range s.aggregates {
		if a != nil && a.Kind == Aggregate && a.Writable && a.Path != "" {
			return a
		}
	}
	return nil
}

// Home is the area that an AggRef point belongs to.
func (s *Set) Home(key point.Point) *Area {
	if number, _ := key.Record(); key.Is(point.AggRef) && number < len(s.aggregates) {
		return s.aggregates[number]
	}
	return nil
}

// ForNewPoints is the aggregate area in which AggRef points are created. If no file is open for
// that, it is a temporary area.
func (s *Set) ForNewPoints() *Area {
	if s.Chosen != nil && s.Chosen.Kind == Aggregate {
		return s.Chosen
	}
	if a := s.firstWritable(); a != nil {
		return a
	}
	for _, a := range s.aggregates {
		if a != nil && a.Path == "" {
			return a
		}
	}
	a := &Area{set: s, Name: "the temporary aggregate area", Kind: Aggregate, Writable: true, Number: len(s.aggregates)}
	s.aggregates = append(s.aggregates, a)
	return a
}

// NewPoint creates the next point of an AggRef dimension.
func (s *Set) NewPoint(d *point.Dim) point.Point {
	a := s.ForNewPoints()
	t := a.TableFor(d)
	t.Count++
	s.changes++
	return d.Record(a.Number, t.Count)
}

func (s *Set) highest(d *point.Dim) (n int64) {
	for _, t := range s.Tables(d) {
		n = max(n, t.Count)
	}
	return n
}

// Points lists the points of an AggRef dimension, as ranges.
func (s *Set) Points(d *point.Dim) (spans []point.Span) {
	for _, t := range s.Tables(d) {
		if n := t.Area.Number; t.Count > 0 && n > 0 {
			spans = append(spans, point.Span{Lo: d.Record(n, 1), Hi: d.Record(n, t.Count), IsRange: true})
		}
	}
	return spans
}

// Tables lists the tables keyed on d, in the order in which a key is looked for.
func (s *Set) Tables(d *point.Dim) (tables []*Table) {
	s.eachTable(d, func(t *Table) bool { tables = append(tables, t); return true })
	return tables
}

func (s *Set) eachTable(d *point.Dim, visit func(*Table) bool) {
	try := func(a *Area) bool {
		t := a.Table(d)
		return t == nil || visit(t)
	}
	for _, a := range s.aggregates {
		if a != nil && !try(a) {
			return
		}
	}
	for _, a := range s.open {
		if a.Kind == Ordinary && a.Number == 0 && !try(a) {
			return
		}
	}
	try(s.Work)
}

// Find returns the table and row of a key's record. The table is nil if there is none.
// It is safe for concurrent use.
func (s *Set) Find(key point.Point) (found *Table, row int, err error) {
	if t := s.passed(key); t != nil {
		return t, 0, nil
	}
	has := func(t *Table) bool {
		var width int
		if row, err = t.Row(key); err == nil {
			if width, err = t.Width(row); width >= 0 {
				found = t
			}
		}
		return found != nil || err != nil
	}
	home := s.Home(key)
	if home != nil && home.Table(key.Dim()) != nil && has(home.Table(key.Dim())) {
		return found, row, err
	}
	// With Out, a record can lie in an area that did not create its AggRef point.
	s.eachTable(key.Dim(), func(t *Table) bool {
		return key.Type() == point.AggRef && (home == nil || t.Count > 0) || !has(t)
	})
	return found, row, err
}

// Table returns the area's table for keys on d, or nil.
func (a *Area) Table(d *point.Dim) *Table {
	for _, t := range a.tables {
		if t.Dim == d {
			return t
		}
	}
	return nil
}

// TableFor is Table, but makes the table if there is none.
func (a *Area) TableFor(d *point.Dim) *Table {
	t := a.Table(d)
	if t == nil {
		t = newTable(a, d)
		a.tables = append(a.tables, t)
	}
	return t
}

// Adopt completes a stored field: an AggRef is kept without its area.
func (a *Area) Adopt(p point.Point) point.Point {
	if p.Is(point.AggRef) {
		return p.Dim().Record(a.referredArea(p.Dim()), p.Int())
	}
	return p
}

// referredArea is the number of the area that a's stored references on d lead to. That is a itself, unless
// it has no records on d and exactly one open area has.
func (a *Area) referredArea(d *point.Dim) int {
	own := max(a.Number, 1)
	if t := a.Table(d); t != nil && (t.Count > 0 || t.Rows() > 0) {
		return own
	}
	holder := 0
	for _, other := range a.set.aggregates {
		if other == nil || other.Table(d) == nil || other.Table(d).Count == 0 {
			continue
		}
		if holder != 0 {
			return own
		}
		holder = other.Number
	}
	return cmp.Or(holder, own)
}

// Misleads reports whether p is a reference that, once stored in a, would not lead back to its record.
func (a *Area) Misleads(p point.Point) bool {
	home := a.set.Home(p)
	if home == nil || a.referredArea(p.Dim()) == home.Number {
		return false
	}
	// Records that Out sent here keep the numbers of the area that made their keys.
	t := a.Table(p.Dim())
	return t == nil || t.Count > 0
}

// Put stores a record in a, or where records go by default if a is nil, and returns the area.
func (s *Set) Put(a *Area, key point.Point, values []point.Point, replace bool) (*Area, error) {
	if a == nil {
		a = s.ForRecords(key)
	}
	if !key.IsSingle() {
		return a, fmt.Errorf("the key of a record must be a single point, not %s", key.Brief())
	}
	if a.Kind == External {
		return a, errors.New("an external dictionary holds no records")
	}
	return a, a.TableFor(key.Dim()).Put(key, values, replace)
}

// SetConstant stores p as the area's constant on its dimension.
func (a *Area) SetConstant(p point.Point) {
	a.constants = append(slices.DeleteFunc(a.constants, func(q point.Point) bool { return q.Dim() == p.Dim() }), p)
}

// Constant returns the area's constant on d, or the zero Point.
func (a *Area) Constant(d *point.Dim) point.Point {
	for _, p := range a.constants {
		if p.Dim() == d {
			return p
		}
	}
	return point.Point{}
}

// Define keeps a text in the area, in place of any of that kind and name.
func (a *Area) Define(t *Text) {
	a.Texts = append(slices.DeleteFunc(a.Texts, func(old *Text) bool { return old.is(t.Kind, t.Name) }), t)
}
