package point

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"
)

// A Number is the numeric value of a point: a real, or exactly Units / 10^Decimals.
type Number struct {
	IsReal   bool
	Real     float64
	Units    int64
	Decimals int
}

// MaxDecimals is the most places that a Fixed dimension can keep.
const MaxDecimals = 18

// ErrOverflow says that a result cannot be held.
var ErrOverflow = errors.New("the number is too large to hold")

// IntNumber returns n as a Number.
func IntNumber(n int64) Number { return Number{Units: n} }

// RealNumber returns f as a Number.
func RealNumber(f float64) Number { return Number{IsReal: true, Real: f} }

// Pow10 is 10^n, for n from 0 to MaxDecimals.
func Pow10(n int) int64 {
	p := int64(1)
	for range n {
		p *= 10
	}
	return p
}

// Float is the nearest real.
func (n Number) Float() float64 {
	switch {
	case n.IsReal:
		return n.Real
	case n.Decimals == 0:
		return float64(n.Units)
	}
	return float64(n.Units) / float64(Pow10(n.Decimals))
}

// Rat is the exact value. A real must be finite.
func (n Number) Rat() *big.Rat {
	if n.IsReal {
		return new(big.Rat).SetFloat64(n.Real)
	}
	return big.NewRat(n.Units, Pow10(n.Decimals))
}

// Compare orders two numbers, exactly unless one is real.
func (n Number) Compare(m Number) int {
	switch {
	case n.IsReal || m.IsReal:
		return cmp.Compare(n.Float(), m.Float())
	case n.Decimals == m.Decimals:
		return cmp.Compare(n.Units, m.Units)
	}
	return n.Rat().Cmp(m.Rat())
}

// Scaled returns the number times 10^decimals, rounded with halves away from zero.
// A real is taken as its shortest decimal form, so 1.005 to two places is 101.
func (n Number) Scaled(decimals int) (int64, error) {
	switch {
	case !n.IsReal && n.Decimals == decimals:
		return n.Units, nil
	case !n.IsReal:
		return RoundRat(n.Rat(), decimals)
	case !(math.Abs(n.Real) < 1<<63):
		return 0, ErrOverflow
	case decimals == 0:
		return int64(math.Round(n.Real)), nil
	}
	r, _ := new(big.Rat).SetString(strconv.FormatFloat(n.Real, 'g', -1, 64))
	return RoundRat(r, decimals)
}

// RoundRat returns r times 10^decimals, rounded with halves away from zero.
func RoundRat(r *big.Rat, decimals int) (int64, error) {
	twice := new(big.Int).Mul(r.Num(), big.NewInt(2*Pow10(decimals)))
	twice.Quo(twice, r.Denom())
	twice.Quo(twice.Add(twice, big.NewInt(int64(twice.Sign()))), big.NewInt(2))
	if !twice.IsInt64() {
		return 0, ErrOverflow
	}
	return twice.Int64(), nil
}

// ParseNumber reads text that is wholly a decimal number, apart from blanks around it.
// An integer too long for 64 bits is read as a real.
func ParseNumber(text string) (Number, bool) {
	text = strings.TrimSpace(text)
	if n, err := strconv.ParseInt(text, 10, 64); err == nil {
		return IntNumber(n), true
	}
	if strings.Trim(text, "0123456789+-.eE") != "" || strings.ContainsAny(text, "xX_") {
		return Number{}, false
	}
	f, err := strconv.ParseFloat(text, 64)
	return RealNumber(f), err == nil
}

// Number reads p as a number: any number, a date or time (its internal number), a unit amount,
// text that is wholly a number, D:none where D has a None value, or a shell or cell that holds one.
func (p Point) Number() (Number, bool) {
	switch p.Rep() {
	case RepInt:
		if t := p.Type(); t == Fixed {
			return Number{Units: p.bits, Decimals: p.Dim().Decimals}, true
		} else if t == Color {
			return IntNumber(int64(p.Color().RGB())), true
		}
		return IntNumber(p.bits), p.Type() != AggRef
	case RepReal, RepMeasure:
		return RealNumber(p.Real()), true
	case RepText:
		n, ok := ParseNumber(p.Text())
		return n, ok && p.Type() != Binary
	case RepShell:
		return p.Open().Number()
	case RepObject:
		if number := behaviors[p.Type()].Number; number != nil {
			return number(p)
		}
	}
	if p.Kind() == None && p.Valid() && p.Dim().Has(HasNone) {
		if p.Type() == Real {
			return RealNumber(p.Dim().NoneValue), true
		}
		return IntNumber(int64(p.Dim().NoneValue)), true
	}
	return Number{}, false
}

// FromNumber stores n on d, whose type is a number, date or time, rounding it once.
func (d *Dim) FromNumber(n Number) (Point, error) {
	switch t := d.Type; {
	case t == Logical:
		units, err := n.Scaled(0)
		return d.Bool(units > 0), err
	case t == Fixed:
		units, err := n.Scaled(d.Decimals)
		return d.Int(units), err
	case t.Rep() == RepInt && (t.IsIntegral() || t.IsDate()):
		units, err := n.Scaled(0)
		return d.Int(units), err
	case t.Rep() == RepReal:
		f := n.Float()
		if math.IsInf(f, 0) || math.IsNaN(f) {
			return Point{}, errors.New("the result is not a finite number")
		}
		return d.Real(f), nil
	}
	return Point{}, fmt.Errorf("the dimension %s, of type %s, does not hold numbers", d.Name, d.Type)
}

// FromRat stores an exact result on d, as FromNumber does.
func (d *Dim) FromRat(r *big.Rat) (Point, error) {
	if d.Type.Rep() == RepReal {
		f, _ := r.Float64()
		return d.FromNumber(RealNumber(f))
	}
	decimals := 0
	if d.Type == Fixed {
		decimals = d.Decimals
	}
	units, err := RoundRat(r, decimals)
	if err != nil {
		return Point{}, err
	}
	return d.FromNumber(Number{Units: units, Decimals: decimals})
}

// Truth reads p as a logical: a Logical, a number (true above 0), text that reads as a Logical,
// empty text (false), or one of the names Yes, True, No and False.
func (p Point) Truth() (truth, ok bool) {
	p = p.Content()
	switch {
	case p.Rep() == RepInt && p.Type().IsNumber():
		return p.bits > 0, true
	case p.Is(Real):
		return p.Real() > 0, true
	case p.IsText() && strings.TrimSpace(p.Text()) == "":
		return false, true
	case p.IsText():
		return parseLogical(p.Text())
	case p.IsName():
		name := strings.ToLower(p.Name())
		return name == "yes" || name == "true", name == "yes" || name == "true" || name == "no" || name == "false"
	}
	return false, false
}

func parseLogical(text string) (truth, ok bool) {
	text = strings.ToLower(strings.TrimSpace(text))
	if n, err := strconv.ParseInt(text, 10, 64); err == nil {
		return n > 0, true
	}
	truth = strings.HasPrefix("yes", text) || strings.HasPrefix("true", text)
	ok = truth || strings.HasPrefix("no", text) || strings.HasPrefix("false", text)
	return truth && text != "", ok && text != ""
}

// ExactUnits returns x as a count of 10^-decimals, if it is the real that is nearest to such a count.
func ExactUnits(x float64, decimals int) (units int64, ok bool) {
	if decimals == 0 {
		return int64(x), x == math.Trunc(x) && math.Abs(x) < 1<<63
	}
	scale := math.Pow10(decimals)
	whole := math.Round(x * scale)
	return int64(whole), math.Abs(whole) < 1<<53 && whole/scale == x
}
