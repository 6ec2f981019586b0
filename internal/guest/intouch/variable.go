package intouch

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/v4lang/v4lang/internal/guest/intouch/builtin"
	"github.com/v4lang/v4lang/internal/guest/intouch/datum"
	"github.com/v4lang/v4lang/internal/sys/memory"
)

// maxElements is the size past which an array is refused rather than left to exhaust memory.
const maxElements = 1 << 26

// A variable is what a name holds: a value and, apart from it, perhaps an array.
type variable struct {
	name  string
	kind  datum.Kind
	value datum.Value

	bounds   []builtin.Bounds
	elements []datum.Value // the last subscript varies fastest; the zero Value is an unset element
	dim      func() error  // the first DIM, for an array that is used before it runs
}

// A scope is a routine's PRIVATE variables.
type scope struct{ private map[string]*variable }

func newVariable(name string) *variable {
	kind := datum.Real
	switch name[len(name)-1] {
	case '$':
		kind = datum.String
	case '%', '?':
		kind = datum.Integer
	}
	return &variable{name: name, kind: kind, value: datum.Zero(kind)}
}

func (p *parser) variable(name token) *variable {
	if s := p.place.scope; s != nil && s.private[name.text] != nil {
		return s.private[name.text]
	}
	if p.m.variables[name.text] == nil {
		p.m.variables[name.text] = newVariable(name.text)
	}
	return p.m.variables[name.text]
}

// A storage is somewhere to keep a value: a variable, an element, a field or a substring.
type storage struct {
	get  expr
	set  func(datum.Value) error
	kind func() datum.Kind // what text from INPUT or DATA should be read as
}

// store puts the value of e in the storage.
func (s storage) store(e expr) error {
	v, err := e()
	if err != nil {
		return err
	}
	return s.set(v)
}

// storage reads a name for which isStorage holds, with its subscripts or field.
func (p *parser) storage() storage {
	name := p.next()
	if p.peek().is("(") && p.m.tables[name.text] != nil {
		return p.field(name).storage()
	}
	v := p.variable(name)
	get := func() (datum.Value, error) { return v.value, nil }
	slot := func() (*datum.Value, error) { return &v.value, nil }
	if p.accept("(") {
		slot = v.element(list(p, p.expr))
		p.expect(")")
		get = func() (datum.Value, error) {
			element, err := slot()
			if err != nil || element.Kind() == datum.Dynamic {
				return datum.Zero(v.kind), err
			}
			return *element, nil
		}
	}
	set := func(x datum.Value) error {
		to, err := slot()
		if err != nil {
			return err
		}
		if x, err = x.To(v.kind); err == nil {
			*to = x
		}
		return err
	}
	return storage{get, set, func() datum.Kind { return v.kind }}
}

// assignable reads what a statement will store a value in.
func (p *parser) assignable() storage {
	name := p.peek()
	switch {
	case name.kind != nameToken || reserved(name):
		p.want("a variable")
	case !p.isStorage() && p.after().is("("):
		fail(name.position, "no DIM or OPEN STRUCTURE has the name %s", name)
	case !p.isStorage():
		fail(name.position, "%s is built in, so it cannot be a variable; choose another name", name)
	}
	whole := p.storage()
	if !p.peek().is("[") {
		return whole
	}
	part := p.substring()
	set := func(x datum.Value) error {
		text, start, end, err := part.locate(whole.get)
		if err != nil {
			return err
		}
		if x, err = datum.Add(datum.Str(text[:start]), x); err != nil {
			return err
		}
		return whole.store(func() (datum.Value, error) { return datum.Add(x, datum.Str(text[end:])) })
	}
	return storage{part.of(whole.get), set, func() datum.Kind { return datum.String }}
}

func (p *parser) assignment() {
	to := p.assignable()
	p.expect("=")
	e := p.expr()
	p.emit(func() error { return to.store(e) })
}

// justify compiles LSET, CSET or RSET, which put so many halves of the spare room before the text.
func (p *parser) justify(halves int) {
	fill := constant(datum.Str(" "))
	if p.peek().is("FILL") && p.hasColon() {
		p.next()
		fill = p.expr()
		p.expect(":")
	}
	to := p.assignable()
	p.expect("=")
	e := p.expr()
	p.emit(func() error {
		old, oldErr := to.get.text()
		text, textErr := e.text()
		pad, padErr := fill.text()
		if err := cmp.Or(oldErr, textErr, padErr); err != nil {
			return err
		}
		text, pad = text[:min(len(text), len(old))], (pad + " ")[:1]
		spare := len(old) - len(text)
		before := spare * halves / 2
		return to.set(datum.Str(strings.Repeat(pad, before) + text + strings.Repeat(pad, spare-before)))
	})
}

func (p *parser) declare() {
	kind := map[string]datum.Kind{
		"STRING": datum.String, "INTEGER": datum.Integer, "REAL": datum.Real, "BOOLEAN": datum.Integer, "DYNAMIC": datum.Dynamic,
	}[p.expect("STRING", "INTEGER", "REAL", "BOOLEAN", "DYNAMIC")]
	for _, name := range list(p, func() token { return p.name("a variable") }) {
		v := p.variable(name)
		if !inName(name.text[len(name.text)-1]) && v.kind != kind {
			fail(name.position, "the suffix of %s gives it another type", name)
		}
		v.kind, v.value = kind, datum.Zero(kind)
	}
}

func (p *parser) option() {
	p.expect("BASE")
	if t := p.peek(); t.kind != numberToken || t.text != "0" && t.text != "1" {
		p.want("0 or 1")
	}
	p.base = int64(p.next().text[0] - '0')
}

// dim compiles DIM, or with keep, REDIM.
func (p *parser) dim(keep bool) {
	actions := list(p, func() func() error {
		v := p.variable(p.name("the name of an array"))
		p.expect("(")
		limits := list(p, func() [2]expr {
			low, high := constant(datum.Int(p.base)), p.expr()
			if p.accept("TO") {
				low, high = high, p.expr()
			}
			return [2]expr{low, high}
		})
		p.expect(")")
		action := func() error { return v.resize(limits, keep) }
		if v.dim == nil && !keep {
			v.dim = action
		}
		return action
	})
	p.emit(all(actions))
}

// all returns the action that does each of some others, up to the first that fails.
func all(actions []func() error) func() error {
	return func() error {
		for _, action := range actions {
			if err := action(); err != nil {
				return err
			}
		}
		return nil
	}
}

func (v *variable) resize(limits [][2]expr, keep bool) (err error) {
	bounds, size := make([]builtin.Bounds, len(limits)), 1.0
	for i, limit := range limits {
		b := &bounds[i]
		if b.Low, err = limit[0].integer(); err != nil {
			return err
		}
		if b.High, err = limit[1].integer(); err != nil {
			return err
		}
		// One below the lower bound makes an empty array, as DIM a(n) does when n is 0.
		if b.High < b.Low && b.High+1 != b.Low {
			return datum.Raise(datum.BadSubscript, "%s cannot run from %d to %d", v.name, b.Low, b.High)
		}
		size *= float64(uint64(b.Size()))
		if size > maxElements || b.Low == math.MinInt64 {
			return datum.Raise(datum.BadSubscript, "%s would have more than %d elements", v.name, maxElements)
		}
	}
	if !keep || int(size) > cap(v.elements) {
		if err := memory.Reserve[datum.Value](int(size)); err != nil {
			return err
		}
	}
	old := *v
	v.bounds = bounds
	switch {
	case !keep || len(old.bounds) != len(bounds):
		v.elements = make([]datum.Value, int(size))
	case old.bounds[0].Low == bounds[0].Low && slices.Equal(old.bounds[1:], bounds[1:]):
		// The elements stay where they are, so growing by one at a time is cheap.
		kept := min(len(old.elements), int(size))
		v.elements = append(old.elements[:kept], make([]datum.Value, int(size)-kept)...)
	default:
		v.elements = make([]datum.Value, int(size))
		v.copyElements(&old)
	}
	return nil
}

// copyElements takes from old the elements whose subscripts are still valid.
func (v *variable) copyElements(old *variable) {
	subscripts := make([]int64, len(old.bounds))
	for i, element := range old.elements {
		rest := int64(i)
		for d, b := range slices.Backward(old.bounds) {
			subscripts[d], rest = b.Low+rest%b.Size(), rest/b.Size()
		}
		if at, outside := v.offset(subscripts); outside < 0 {
			v.elements[at] = element
		}
	}
}

// offset returns where an element is, or which subscript is out of bounds; that is -1 if none.
func (v *variable) offset(subscripts []int64) (at int64, outside int) {
	for d, b := range v.bounds {
		if subscripts[d] < b.Low || subscripts[d] > b.High {
			return 0, d
		}
		at = at*b.Size() + subscripts[d] - b.Low
	}
	return at, -1
}

// ready makes sure that the array has its bounds.
func (v *variable) ready() error {
	if v.bounds != nil {
		return nil
	}
	dim := v.dim
	if dim == nil {
		return datum.Raise(datum.BadSubscript, "%s has no bounds until its DIM runs", v.name)
	}
	v.dim = nil // its bounds may name the array itself
	defer func() { v.dim = dim }()
	return dim()
}

// element returns the function that finds an element of the array.
func (v *variable) element(exprs []expr) func() (*datum.Value, error) {
	subscripts := make([]int64, len(exprs))
	return func() (_ *datum.Value, err error) {
		if err := v.ready(); err != nil {
			return nil, err
		}
		for d, e := range exprs {
			if subscripts[d], err = e.integer(); err != nil {
				return nil, err
			}
		}
		if len(subscripts) != len(v.bounds) {
			return nil, datum.Raise(datum.BadSubscript, "got %d subscripts, but %s has %d", len(subscripts), v.name, len(v.bounds))
		}
		at, d := v.offset(subscripts)
		if d >= 0 {
			return nil, datum.Raise(datum.BadSubscript, "got %d, but %s runs from %d to %d", subscripts[d], v.name, v.bounds[d].Low, v.bounds[d].High)
		}
		return &v.elements[at], nil
	}
}

func (p *parser) data() {
	for p.peek().kind == datumToken || p.peek().kind == stringToken {
		p.m.data = append(p.m.data, p.next())
	}
}

func (p *parser) restore() {
	m := p.m
	p.emit(func() error { m.nextDatum = 0; return nil })
}

func (p *parser) read() {
	m := p.m
	p.emit(all(list(p, func() func() error {
		to := p.assignable()
		return func() error {
			if m.nextDatum == len(m.data) {
				return datum.Raise(datum.OutOfData, "")
			}
			m.nextDatum++
			return to.store(dataConstant(m.data[m.nextDatum-1], to.kind()))
		}
	})))
}

// dataConstant returns a constant of DATA as a value of a type. For a dynamic variable it
// is a number if it is unquoted and looks like one.
func dataConstant(t token, kind datum.Kind) expr {
	if _, numeric := datum.ParseNumber(t.text); kind == datum.Dynamic && numeric && t.kind == datumToken {
		kind = datum.Real
		if _, err := strconv.ParseInt(t.text, 10, 64); err == nil {
			kind = datum.Integer
		}
	}
	return func() (datum.Value, error) { return fromText(t.text, kind, datum.IllegalNumber) }
}

// fromText reads text for storage of a type; if that needs a number and it is none, the exception is code.
func fromText(text string, kind datum.Kind, code datum.Code) (datum.Value, error) {
	if kind == datum.String || kind == datum.Dynamic {
		return datum.Str(text), nil
	}
	return datum.Val(text, kind, code)
}
