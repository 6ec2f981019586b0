package point

import (
	"encoding/binary"
	"errors"
	"fmt"
	"strings"
)

// An Encoder writes points in the binary form of docs/area-format.md. Dimensions and names are
// written by their spelling, so that another run can read them.
type Encoder struct {
	Bytes []byte
	Err   error // the first point that could not be written
	// Named, if set, is told of each point that is written by its name.
	Named func(p Point)

	dims    map[*Dim]int
	symbols map[*Symbol]int
	lines   map[*Line]int
}

// Int writes an integer.
func (e *Encoder) Int(n int64) { e.Bytes = binary.AppendVarint(e.Bytes, n) }

// Count writes a length or position.
func (e *Encoder) Count(n int) { e.Int(int64(n)) }

// Text writes a string.
func (e *Encoder) Text(s string) {
	e.Count(len(s))
	e.Bytes = append(e.Bytes, s...)
}

// share writes v's number, from 1, or 0 for nil. It reports whether v is new, and so must follow.
func share[T any](e *Encoder, seen *map[*T]int, v *T) bool {
	n, old := (*seen)[v]
	if v != nil && !old {
		if *seen == nil {
			*seen = map[*T]int{}
		}
		n = len(*seen) + 1
		(*seen)[v] = n
	}
	e.Count(n)
	return v != nil && !old
}

// Dim writes a reference to a dimension, which may be nil.
func (e *Encoder) Dim(d *Dim) {
	if share(e, &e.dims, d) {
		e.Text(d.Name)
		e.Text(d.Type.String())
		e.Count(d.Decimals)
		e.Count(int(flagBits(d.Has(CaseSensitive))))
	}
}

// Dims lists the dimensions written so far, in order of their first use.
func (e *Encoder) Dims() []*Dim {
	dims := make([]*Dim, len(e.dims))
	for d, number := range e.dims {
		dims[number-1] = d
	}
	return dims
}

// Pos writes a place in source.
func (e *Encoder) Pos(pos Pos) {
	if share(e, &e.lines, pos.Line) {
		e.Text(pos.Line.File)
		e.Count(pos.Line.Number)
		e.Text(pos.Line.Text)
	}
	e.Count(pos.Column)
}

// Points writes a series of points.
func (e *Encoder) Points(points []Point) {
	e.Count(len(points))
	for _, p := range points {
		e.Point(p)
	}
}

// Point writes a point, which may be the zero Point.
func (e *Encoder) Point(p Point) {
	e.Dim(p.Dim())
	if !p.Valid() {
		return
	}
	e.Count(int(p.Kind()))
	switch p.Kind() {
	case Single:
		e.single(p)
	case Compound:
		e.Count(len(p.Spans()))
		for _, s := range p.Spans() {
			e.Count(int(flagBits(s.IsRange)))
			e.Point(s.Lo)
			if s.IsRange {
				e.Point(s.Hi)
			}
		}
	case Relation, Quoted:
		e.Int(p.bits)
		e.Point(p.Inner())
	}
}

func (e *Encoder) single(p Point) {
	if pack := behaviors[p.Type()].Pack; pack != nil {
		pack(e, p)
		return
	}
	switch p.Rep() {
	case RepInt, RepReal:
		e.Int(p.bits)
	case RepName:
		if d := p.AsDim(); d != nil {
			e.Dim(d)
		} else {
			e.Text(p.Name())
			if e.Named != nil {
				e.Named(p)
			}
		}
	case RepText:
		e.Text(p.Text())
	case RepShell:
		e.Point(p.Inner())
	case RepList:
		points, err := p.List().Points()
		e.fail(err)
		e.Points(points)
	case RepTag:
		t := p.anyTag()
		e.Text(t.Name)
		e.Count(int(flagBits(t.Marked, t.Bare)))
		e.Point(t.Value)
	case RepExpr:
		e.expr(p.Expr())
	default:
		o, ok := p.Object().(Storable)
		if !ok {
			e.fail(fmt.Errorf("%s lasts only for the run and cannot be stored", p.Brief()))
			return
		}
		e.Int(p.bits)
		e.Text(string(o.Encode()))
	}
}

func (e *Encoder) fail(err error) {
	if e.Err == nil {
		e.Err = err
	}
}

func (e *Encoder) expr(x *Expr) {
	e.Count(int(x.Op))
	e.Count(int(flagBits(x.Optional, x.Trace, x.Strict, x.Infix)))
	e.Text(x.Module)
	e.Points(x.Args)
	e.Count(x.Bar)
	e.Count(len(x.Remove))
	for _, i := range x.Remove {
		e.Count(i)
	}
	if share(e, &e.symbols, x.Symbol) {
		e.Text(x.Symbol.Name)
	}
	e.Point(x.Fallback)
	e.Pos(x.Pos)
}

// CanStore reports whether an Encoder can write p.
func CanStore(p Point) bool {
	return !Contains(p, func(q Point) bool {
		_, ok := q.Object().(Storable)
		return q.Object() != nil && !ok
	})
}

// ErrMalformed says that encoded data is cut short or damaged.
var ErrMalformed = errors.New("the data is malformed")

// A Decoder reads what an Encoder wrote. After an error it returns zero values.
type Decoder struct {
	Space *Space
	Bytes []byte
	Err   error
	// Missing, if set, supplies a dimension that is not declared. The attributes are those that its values depend on.
	Missing func(name string, t Type, attrs Attrs) *Dim
	// Known, if set, has the dimensions in order of their first use, so that they need not be looked up.
	Known []*Dim

	dims    []*Dim
	symbols []*Symbol
	lines   []*Line
}

// Fail records an error, unless there is one already.
func (d *Decoder) Fail(err error) {
	if d.Err == nil && err != nil {
		d.Err, d.Bytes = err, nil
	}
}

// Int reads an integer.
func (d *Decoder) Int() int64 {
	if len(d.Bytes) > 0 && d.Bytes[0] < 0x80 { // most take one byte
		zigzag := int64(d.Bytes[0])
		d.Bytes = d.Bytes[1:]
		return zigzag>>1 ^ -(zigzag & 1)
	}
	n, size := binary.Varint(d.Bytes)
	if size <= 0 {
		d.Fail(ErrMalformed)
		return 0
	}
	d.Bytes = d.Bytes[size:]
	return n
}

// Below reads a number from 0 up to, but not including, limit.
func (d *Decoder) Below(limit int) int {
	n := d.Int()
	if n < 0 || n >= int64(limit) {
		d.Fail(ErrMalformed)
		return 0
	}
	return int(n)
}

// Count reads the length of a series whose members each take a byte or more.
func (d *Decoder) Count() int { return d.Below(len(d.Bytes)) }

// Text reads a string.
func (d *Decoder) Text() string {
	n := d.Count()
	if n > len(d.Bytes) {
		d.Fail(ErrMalformed)
		return ""
	}
	s := string(d.Bytes[:n])
	d.Bytes = d.Bytes[n:]
	return s
}

func shared[T any](d *Decoder, seen *[]*T, read func() *T) *T {
	n := d.Below(len(*seen) + 2)
	if n == 0 {
		return nil
	}
	if n > len(*seen) {
		*seen = append(*seen, read())
	}
	return (*seen)[n-1]
}

// Dim reads a reference to a dimension.
func (d *Decoder) Dim() *Dim {
	return shared(d, &d.dims, func() *Dim {
		name := d.Text()
		t, _ := TypeNamed(d.Text())
		attrs := Attrs{Decimals: d.Below(256), Flags: CaseSensitive * Flag(d.Below(2))}
		dim := d.Space.visible[strings.ToLower(name)]
		if len(d.dims) < len(d.Known) {
			dim = d.Known[len(d.dims)]
		}
		if dim == nil && d.Missing != nil && d.Err == nil {
			dim = d.Missing(name, t, attrs)
		}
		switch {
		case dim == nil:
			d.Fail(fmt.Errorf("it uses the dimension %s, which is not declared", name))
		case dim.Type != t:
			d.Fail(fmt.Errorf("it holds %s as %s, but that dimension is now %s", name, t, dim.Type))
		case t == Fixed && dim.Decimals != attrs.Decimals:
			d.Fail(fmt.Errorf("it holds %s with %d decimals, but that dimension now has %d", name, attrs.Decimals, dim.Decimals))
		case t.IsName() && dim.Flags&CaseSensitive != attrs.Flags:
			d.Fail(fmt.Errorf("it and this run differ on whether %s is CaseSensitive", name))
		default:
			return dim
		}
		return nil
	})
}

// Pos reads a place in source.
func (d *Decoder) Pos() Pos {
	line := shared(d, &d.lines, func() *Line { return &Line{File: d.Text(), Number: int(d.Int()), Text: d.Text()} })
	return Pos{line, int(d.Int())}
}

// Points reads a series of points.
func (d *Decoder) Points() []Point {
	points := make([]Point, d.Count())
	for i := range points {
		points[i] = d.needPoint()
	}
	return points
}

func (d *Decoder) needPoint() Point {
	p := d.Point()
	if !p.Valid() {
		d.Fail(ErrMalformed)
		return d.Space.None
	}
	return p
}

// Point reads a point.
func (d *Decoder) Point() Point {
	dim := d.Dim()
	if dim == nil {
		return Point{}
	}
	switch kind := Kind(d.Below(int(numKinds))); kind {
	case Single:
		return d.single(dim)
	case Compound:
		spans := make([]Span, d.Count())
		for i := range spans {
			isRange := d.Int() != 0
			spans[i] = SpanOf(d.needPoint())
			if isRange {
				spans[i].Hi, spans[i].IsRange = d.needPoint(), true
			}
		}
		return dim.Compound(spans)
	case Relation:
		return Relate(Rel(d.Below(int(NE)+1)), d.needPoint())
	case Quoted:
		d.Int()
		return Quote(d.needPoint())
	default:
		return dim.Special(kind)
	}
}

func (d *Decoder) single(dim *Dim) Point {
	if unpack := behaviors[dim.Type].Unpack; unpack != nil {
		return unpack(d, dim)
	}
	switch dim.Type.Rep() {
	case RepInt, RepReal:
		return dim.Int(d.Int())
	case RepName:
		if dim != d.Space.Dim {
			return dim.Named(d.Text())
		}
		if named := d.Dim(); named != nil {
			return named.Point()
		}
	case RepText:
		return dim.Text(d.Text())
	case RepShell:
		return dim.Wrap(d.needPoint())
	case RepList:
		return dim.List(ListOf(d.Points()))
	case RepTag:
		name, flags := d.Text(), d.Int()
		return d.Space.MakeTag(Tag{Name: name, Marked: flags&1 != 0, Bare: flags&2 != 0, Value: d.Point()})
	case RepExpr:
		return d.Space.MakeExpr(d.expr())
	default:
		quantity, data := Point{bits: d.Int()}.Real(), d.Text()
		if decode := behaviors[dim.Type].Decode; decode != nil && d.Err == nil {
			o, err := decode(dim, []byte(data))
			d.Fail(err)
			if dim.Type.Rep() == RepMeasure {
				return dim.Measure(quantity, o)
			}
			return dim.Object(o)
		}
	}
	d.Fail(ErrMalformed)
	return Point{}
}

func (d *Decoder) expr() *Expr {
	e := &Expr{Op: Op(d.Below(int(OpField) + 1))}
	flags := d.Int()
	e.Optional = flags&1 != 0
	e.Trace = flags&2 != 0
	e.Strict = flags&4 != 0
	e.Infix = flags&8 != 0
	e.Module = d.Text()
	e.Args = d.Points()
	e.Bar = d.Below(len(e.Args) + 1)
	for range d.Count() {
		e.Remove = append(e.Remove, d.Below(len(e.Args)))
	}
	e.Symbol = shared(d, &d.symbols, func() *Symbol { return &Symbol{Name: d.Text()} })
	e.Fallback, e.Pos = d.Point(), d.Pos()
	if !e.wellFormed() {
		d.Fail(ErrMalformed)
		return &Expr{}
	}
	return e
}

func (e *Expr) wellFormed() bool {
	switch e.Op {
	case OpIsct, OpCall:
		return true
	case OpValue, OpForce:
		return len(e.Args) == 1
	case OpSymbol:
		return e.Symbol != nil
	case OpField:
		return len(e.Args) == 3 && e.Args[1].AsDim() != nil
	}
	return e.Symbol != nil && len(e.Args) == 1
}
