package v4is

import (
	"errors"
	"fmt"
	"math/big"
	"math/bits"
	"strings"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/module/keyed"
	"github.com/v4lang/v4lang/internal/store/point"
)

var valModule = &eval.Module{
	Name:  "V4ISVal",
	Usage: "V4ISVal(v Dim:d index [occurrence])",
	Help: "Gives a field of a record. On a date or time dimension, a number is the type's own number. On a List dimension with " +
		"Entries, a whole number gives the points that number its 1 bits.",
	Examples: []eval.Example{{
		Source: exampleSetup + "Eval V4ISOp(Stock* Put::Write Field::1 Value::\"M8\" Field::2 Value::40)\n= V4ISVal(Stock* Dim:Int 2)",
		Output: "Int:40",
	}},
	Min: 3, Max: 4, Params: valParams, Run: val,
}

var valParams = eval.Listed(
	eval.InOrder("v", "a record, or a connection for its current record"),
	eval.InOrder("Dim:d", "the dimension to convert the field to"),
	eval.InOrder("index", "the field's number"),
	eval.InOrder("occurrence", "is needed for a field of a repeating group, unless v carries one"),
)

// within gives a repeating field the handle's own occurrence, if the place has none.
func (h handle) within(place keyed.Place) keyed.Place {
	if place.Occurrence == 0 && h.Layout.Fields[place.Field].Group > 1 {
		place.Occurrence = h.occurrence
	}
	return place
}

func val(c *eval.Ctx, args []point.Point) (point.Point, error) {
	h, err := handleOf(args[0])
	if err != nil {
		return nothing, err
	}
	var d *point.Dim
	var place keyed.Place
	if err := errors.Join(h.mayRead(), c.Unpack(args[1:], &d, &place.Field, &place.Occurrence)); err != nil {
		return nothing, err
	}
	if len(args) == 3 {
		place = h.within(place)
	}
	field, err := h.Layout.At(place)
	if err != nil {
		return nothing, err
	}
	id, err := h.record()
	if err != nil {
		return nothing, err
	}
	r, err := h.ByID(id)
	if errors.Is(err, keyed.ErrNotFound) {
		return nothing, eval.Failf("record %d of %s has been deleted", id, h.file)
	} else if err != nil {
		return nothing, err
	}
	return fieldPoint(c, d, field, r.Values[place])
}

func numberOf(f keyed.Field, v keyed.Value) point.Number {
	if f.IsReal() {
		return point.RealNumber(v.Real)
	}
	return point.Number{Units: v.Units, Decimals: int(f.Decimals)}
}

func fieldPoint(c *eval.Ctx, d *point.Dim, f keyed.Field, v keyed.Value) (point.Point, error) {
	switch n := numberOf(f, v); {
	case d.Type == point.ListType && d.Entries != nil:
		if f.IsText() || !n.Rat().IsInt() || !n.Rat().Num().IsInt64() {
			return nothing, eval.Failf("the field %s is not a whole number, which a bitmap needs", f.Name)
		}
		return bitmap(c, d, f.Bits(n.Rat().Num().Int64()))
	case f.IsText():
		return c.Project(d, c.Alpha.Text(v.Text))
	case d.Type.IsDate():
		return d.FromNumber(n)
	case !n.IsReal && n.Decimals == 0:
		return c.Project(d, c.Int.Int(n.Units))
	case !n.IsReal && d.Type.IsNumber() && c.Projection(d, c.Num) == nil:
		return d.FromRat(n.Rat())
	case !n.IsReal && d.Type.IsText(): // a real would lose digits
		return d.Text(strings.TrimSuffix(strings.TrimRight(n.Rat().FloatString(n.Decimals), "0"), ".")), nil
	default:
		return c.Project(d, c.Num.Real(n.Float()))
	}
}

func bitmap(c *eval.Ctx, d *point.Dim, set uint64) (point.Point, error) {
	var points []point.Point
	for ; set != 0; set &= set - 1 {
		p, err := d.Entries.Convert(c.Int.Int(int64(bits.TrailingZeros64(set) + 1)))
		if err != nil {
			return nothing, err
		}
		points = append(points, p)
	}
	return d.List(point.ListOf(points)), nil
}

// fieldValue is p as a field holds it.
func fieldValue(f keyed.Field, p point.Point) (v keyed.Value, err error) {
	n, isNumber := p.Number()
	switch {
	case f.IsText() && p.IsSingle() && p.Type().IsInteger():
		digits := fmt.Sprint(p.Int())
		unsigned := strings.TrimPrefix(digits, "-")
		v.Text = digits[:len(digits)-len(unsigned)] + strings.Repeat("0", max(int(f.Bytes)-len(digits), 0)) + unsigned
	case f.IsText():
		v.Text = p.Plain()
	case !isNumber:
		return v, eval.Failf("got %s for the field %s, want a number", p, f.Name)
	case f.IsReal():
		v.Real = n.Float()
	default:
		if exact, ok := new(big.Rat).SetString(strings.TrimSpace(p.Text())); p.IsText() && !strings.ContainsAny(p.Text(), "eE") && ok {
			v.Units, err = point.RoundRat(exact, int(f.Decimals))
		} else {
			v.Units, err = n.Scaled(int(f.Decimals))
		}
		if err != nil {
			return v, eval.Failf("%s is too large for the field %s", p, f.Name)
		}
	}
	return f.Fit(v)
}
