package point

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
)

func init() {
	behaviors[UOM] = Behavior{
		Read: readQuantity, Convert: convertQuantity, Build: buildQuantity,
		Print: func(p Point) string { return p.Quantity().text(p.Dim().Space, " ") },
		Decode: func(d *Dim, data []byte) (Object, error) {
			in := Decoder{Space: d.Space, Bytes: data}
			ref := decodeUnitRef(&in)
			return ref, in.Err
		},
	}
}

// A UnitRef names the unit that a quantity was written in.
type UnitRef struct {
	Table, Index int64
	Listed       bool    // Index is a unit of Table; otherwise the factor is 1
	Label        string  // of a unit that is not listed; empty for a bare number
	Count        float64 // if not 0, stands in for the unit's factor
}

// Key implements Object.
func (r UnitRef) Key() string { return string(r.Encode()) }

// Encode implements Storable.
func (r UnitRef) Encode() []byte {
	var out Encoder
	out.Int(r.Table)
	out.Int(r.Index)
	out.Count(int(flagBits(r.Listed)))
	out.Text(r.Label)
	out.real(r.Count)
	return out.Bytes
}

func decodeUnitRef(in *Decoder) UnitRef {
	return UnitRef{Table: in.Int(), Index: in.Int(), Listed: in.Int() != 0, Label: in.Text(), Count: in.real()}
}

func (e *Encoder) real(f float64) { e.Int(int64(math.Float64bits(f))) }
func (d *Decoder) real() float64  { return math.Float64frombits(uint64(d.Int())) }

// A Quantity is the value of a UOM point.
type Quantity struct {
	Base float64 // in the table's base unit
	UnitRef
}

// Quantity reads a UOM point.
func (p Point) Quantity() Quantity {
	ref, ok := p.Object().(UnitRef)
	if !ok && p.Valid() {
		ref.Table = p.Dim().UOMId
	}
	return Quantity{p.Real(), ref}
}

// Quantity makes a point on a UOM dimension.
func (d *Dim) Quantity(q Quantity) (Point, error) {
	if math.IsInf(q.Base, 0) || math.IsNaN(q.Base) {
		return Point{}, ErrOverflow
	}
	return d.Measure(q.Base, q.UnitRef), nil
}

// Shown is the unit that q prints in, with its true factor: the table's Displayer, or else q's own.
func (q Quantity) Shown(s *Space) Unit { return q.shownIn(s.tableOrEmpty(q.Table)) }

func (q Quantity) shownIn(t *UnitTable) Unit {
	u, count := t.Displayer, 0.0
	if q.Listed && (u == nil || u.Index == q.Index) {
		u, count = t.Unit(q.Index), q.Count
	}
	if u != nil {
		if scale, err := t.Scale(u, count); err == nil {
			return scale
		}
	}
	return Unit{Label: q.Label, Factor: 1}
}

// ToBase gives an amount of u in base units.
func (u Unit) ToBase(amount float64) float64 { return float64((amount+u.Pre)*u.Factor) + u.Post }

// text prints q, with gap before a label that follows the amount.
func (q Quantity) text(s *Space, gap string) string {
	t := s.tableOrEmpty(q.Table)
	u := q.shownIn(t)
	amount := (q.Base-u.Post)/u.Factor - u.Pre
	// Taking off an offset leaves its rounding error behind, so keep only the digits that are true.
	places := t.Round
	if offset := max(math.Abs(u.Post/u.Factor), math.Abs(u.Pre)); offset > 0 {
		places = min(places, 13-int(math.Log10(offset)))
	}
	if places >= 0 && places <= MaxDecimals {
		if units, err := RealNumber(amount).Scaled(places); err == nil {
			amount = Number{Units: units, Decimals: places}.Float()
		}
	}
	switch text := FormatReal(amount + 0); {
	case t.NoLabels || u.Label == "":
		return text
	case u.Prefix:
		return u.Label + text
	default:
		return text + gap + u.Label
	}
}

// amountOf is so many of a table's unit; count, if not 0, stands in for the unit's factor.
func (t *UnitTable) amountOf(amount float64, u *Unit, count float64) (Quantity, error) {
	scale, err := t.Scale(u, count)
	if u.Factor == 0 { // the amount must not change if the table's Count does
		count = scale.Factor
	}
	return Quantity{scale.ToBase(amount), UnitRef{Table: t.ID, Index: u.Index, Listed: true, Count: count}}, err
}

// labelled is an amount with a label, which may be empty.
func (t *UnitTable) labelled(amount float64, label string, count float64) (Quantity, error) {
	switch {
	case label == "" && t.Acceptor != nil:
		return t.amountOf(amount, t.Acceptor, count)
	case label == "" || t.ID == 0 && len(t.Units) == 0:
		return Quantity{amount, UnitRef{Table: t.ID, Label: label}}, nil
	}
	u, err := t.Labelled(label)
	if err != nil {
		return Quantity{}, err
	}
	return t.amountOf(amount, u, count)
}

// parse reads a number with a label before or after it.
func (t *UnitTable) parse(text string) (Quantity, error) {
	text = strings.TrimSpace(text)
	amount, label, ok := cutAmount(text)
	if !ok {
		unsigned := strings.TrimPrefix(text, "-") // -$5 is $-5
		start := max(strings.IndexAny(unsigned, "+-.0123456789"), 0)
		for _, u := range t.Units {
			if len(u.Label) > start && len(u.Label) < len(unsigned) && strings.HasPrefix(unsigned, u.Label) {
				start = len(u.Label)
			}
		}
		amount, label, ok = cutAmount(text[:len(text)-len(unsigned)] + strings.TrimSpace(unsigned[start:]))
		ok, label = ok && label == "", unsigned[:start]
	}
	switch {
	case !ok:
		return Quantity{}, errors.New("want a number and its unit, such as 2.5ft")
	case t.WholeOnly && amount != math.Trunc(amount):
		return Quantity{}, fmt.Errorf("want a whole number, as table %d has Partial::0", t.ID)
	}
	return t.labelled(amount, strings.TrimSpace(label), 0)
}

// cutAmount takes a number from the front of text.
func cutAmount(text string) (amount float64, rest string, ok bool) {
	unsigned := func(s string) string { return strings.TrimPrefix(strings.TrimPrefix(s, "+"), "-") }
	rest = strings.TrimLeft(unsigned(text), "0123456789.")
	if rest != "" && rest[0]|0x20 == 'e' {
		exponent := unsigned(rest[1:])
		if after := strings.TrimLeft(exponent, "0123456789"); after != exponent {
			rest = after
		}
	}
	amount, err := strconv.ParseFloat(text[:len(text)-len(rest)], 64)
	return amount, rest, err == nil
}

func readQuantity(d *Dim, text string) (Point, error) {
	if saysNone(text) {
		return d.Special(None), nil
	}
	q, err := d.Space.tableOrEmpty(d.UOMId).parse(text)
	if err != nil {
		return Point{}, d.badText(text, err)
	}
	return d.Quantity(q)
}

func isPlainZero(p Point) bool {
	n, ok := p.Number()
	return ok && p.Type().IsNumber() && n.Float() == 0
}

func convertQuantity(d *Dim, p Point) (Point, error) {
	switch {
	case p.Kind() == None:
		return d.Special(None), nil
	case p.Is(UOMPer):
		return d.Quantity(p.Per().Quantity)
	case isPlainZero(p):
		return d.Quantity(Quantity{0, UnitRef{Table: d.UOMId}})
	case p.IsSingle() && p.Type().IsNumber():
		return Point{}, fmt.Errorf("%s has no unit; write MakeP(Dim:%s amount 0 \"unit\")", p.Brief(), d.Name)
	}
	return Point{}, d.inconvertible(p)
}

// buildQuantity is MakeP(Dim:d amount id unit [count]).
func buildQuantity(d *Dim, parts []Point) (Point, error) {
	if len(parts) == 1 {
		return d.Convert(parts[0])
	}
	if len(parts) != 3 && len(parts) != 4 {
		return Point{}, fmt.Errorf("got %d parts for %s, want an amount, a table's id, a unit and perhaps a count", len(parts), d.Name)
	}
	n, err := floats(append([]Point{parts[0], parts[1]}, parts[3:]...))
	if err != nil {
		return Point{}, err
	}
	n = append(n, 0)
	id := int64(n[1])
	if id == 0 {
		id = d.UOMId
	}
	var q Quantity
	t, unit := d.Space.tableOrEmpty(id), parts[2].Content()
	if unit.IsText() || unit.IsName() {
		q, err = t.labelled(n[0], unit.Bare(), n[2])
	} else if u := t.Unit(unit.bits); u != nil && unit.IsSingle() && unit.Type().IsInteger() {
		q, err = t.amountOf(n[0], u, n[2])
	} else {
		err = fmt.Errorf("got %s, want the index or label of a unit of table %d", unit.Brief(), id)
	}
	if err != nil {
		return Point{}, err
	}
	return d.Quantity(q)
}
