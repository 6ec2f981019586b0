package point

import (
	"errors"
	"fmt"
	"math"
	"strings"
)

func init() {
	behaviors[UOMPer] = Behavior{
		Read: readPer, Print: printPer, Convert: convertPer, Build: buildPer, Decode: decodePer,
		Number: func(p Point) (Number, bool) { return RealNumber(p.Per().Amount), true },
	}
	behaviors[UOMPerUOM] = Behavior{
		Read: readRate, Build: buildRate, Decode: decodeRate,
		Print: func(p Point) string { return "(" + p.Rate().Head.Bare() + "/" + p.Rate().Tail.Bare() + ")" },
	}
}

// A Per is the value of a UOMPer point: a plain amount for each quantity.
type Per struct {
	Amount   float64
	Quantity Quantity // 0 only in the UOMPer written 0
}

// Key implements Object.
func (r Per) Key() string { return fmt.Sprint(r.Amount, r.Quantity.Base) }

// Encode implements Storable.
func (r Per) Encode() []byte {
	var out Encoder
	out.real(r.Amount)
	out.real(r.Quantity.Base)
	return append(out.Bytes, r.Quantity.Encode()...)
}

func decodePer(d *Dim, data []byte) (Object, error) {
	in := Decoder{Space: d.Space, Bytes: data}
	r := Per{in.real(), Quantity{in.real(), decodeUnitRef(&in)}}
	return r, in.Err
}

// Per reads a UOMPer point.
func (p Point) Per() Per {
	r, _ := p.Object().(Per)
	return r
}

// Per makes a point on a UOMPer dimension.
func (d *Dim) Per(r Per) (Point, error) {
	if size := math.Abs(r.Amount) + math.Abs(r.Quantity.Base); math.IsInf(size, 0) || math.IsNaN(size) {
		return Point{}, ErrOverflow
	}
	if r.Amount != 0 && r.Quantity.Base == 0 {
		return Point{}, errors.New("want a quantity other than 0 after the amount, as in 5/2ft")
	}
	return d.Object(Per{r.Amount + 0, r.Quantity}), nil
}

func readPer(d *Dim, text string) (Point, error) {
	if saysNone(text) {
		return d.Special(None), nil
	}
	head, tail, hasTail := strings.Cut(text, "/")
	amount, ok := ParseNumber(head)
	if !ok || !hasTail && amount.Float() != 0 {
		return Point{}, d.unreadable(text, "an amount and a quantity, such as 5/2ft")
	}
	r := Per{amount.Float(), Quantity{0, UnitRef{Table: d.UOMId}}}
	if hasTail {
		var err error
		if r.Quantity, err = d.Space.tableOrEmpty(d.UOMId).parse(tail); err != nil {
			return Point{}, d.badText(text, err)
		}
	}
	return d.Per(r)
}

func printPer(p Point) string {
	r := p.Per()
	if r.Quantity.Base == 0 {
		return FormatReal(r.Amount)
	}
	return FormatReal(r.Amount) + "/" + r.Quantity.text(p.Dim().Space, "")
}

func convertPer(d *Dim, p Point) (Point, error) {
	switch {
	case p.Kind() == None:
		return d.Special(None), nil
	case isPlainZero(p):
		return readPer(d, "0")
	}
	return Point{}, d.inconvertible(p)
}

func buildPer(d *Dim, parts []Point) (Point, error) {
	if len(parts) == 1 {
		return d.Convert(parts[0])
	}
	if len(parts) == 2 && parts[1].Content().Is(UOM) {
		if amount, ok := parts[0].Number(); ok {
			return d.Per(Per{amount.Float(), parts[1].Content().Quantity()})
		}
	}
	return Point{}, fmt.Errorf("a point of %s is made from a number and a UOM point", d.Name)
}

// A Rate is the value of a UOMperUOM point: one UOM point for each of another.
type Rate struct{ Head, Tail Point }

// Key implements Object.
func (r Rate) Key() string { return string(appendKey(appendKey(nil, r.Head), r.Tail)) }

// Encode implements Storable.
func (r Rate) Encode() []byte {
	var out Encoder
	out.Point(r.Head)
	out.Point(r.Tail)
	return out.Bytes
}

func decodeRate(d *Dim, data []byte) (Object, error) {
	in := Decoder{Space: d.Space, Bytes: data}
	r := Rate{in.Point(), in.Point()}
	if !r.Head.Is(UOM) || !r.Tail.Is(UOM) {
		in.Fail(ErrMalformed)
	}
	return r, in.Err
}

// Rate reads a UOMperUOM point.
func (p Point) Rate() Rate {
	r, _ := p.Object().(Rate)
	return r
}

func readRate(d *Dim, text string) (Point, error) {
	if saysNone(text) {
		return d.Special(None), nil
	}
	return Point{}, d.unreadable(text, "none; any other is made by MakeP from two UOM points")
}

func buildRate(d *Dim, parts []Point) (Point, error) {
	if len(parts) == 1 {
		return d.Convert(parts[0])
	}
	if len(parts) != 2 || !parts[0].Content().Is(UOM) || !parts[1].Content().Is(UOM) {
		return Point{}, fmt.Errorf("a point of %s is made from two UOM points", d.Name)
	}
	return d.Object(Rate{parts[0].Content(), parts[1].Content()}), nil
}
