package point

import (
	"math"
	"math/big"
	"strconv"
)

// nearestWhole rounds the result of scaling a real, with halves away from zero. A value
// that misses a half only by the error of binary arithmetic, as 1.005 × 100 does, counts as one.
func nearestWhole(x float64) float64 {
	if math.Abs(x) < 1e14 {
		x += x * 5e-16
	}
	return math.Round(x)
}

// RoundReal rounds x to so many decimals, with halves away from zero. A negative count rounds to tens, hundreds and so on.
func RoundReal(x float64, places int) float64 {
	if places < 0 {
		unit := math.Pow10(-max(places, -308))
		return nearestWhole(x/unit) * unit
	}
	scale := math.Pow10(places)
	if !(math.Abs(x*scale) < 1<<53) {
		return x
	}
	return nearestWhole(x*scale) / scale
}

// Printed returns x as it prints, with 15 significant digits. That removes the error that arithmetic leaves in the last bits.
func Printed(x float64) float64 {
	if x == math.Trunc(x) {
		return x
	}
	y, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'g', 15, 64), 64)
	return y
}

// RoundPlaces rounds n to so many decimals, from 0 up, with halves away from zero.
func (n Number) RoundPlaces(places int) Number {
	switch {
	case n.IsReal:
		return RealNumber(RoundReal(n.Real, places))
	case places >= n.Decimals:
		return n
	}
	units, _ := n.Scaled(places) // fewer digits always fit
	return Number{Units: units, Decimals: places}
}

// RoundTo returns the multiple of m, which must be above 0, that is nearest to n. Halves go away from zero.
func (n Number) RoundTo(m Number) (Number, error) {
	if n.IsReal || m.IsReal {
		times := n.Float() / m.Float()
		if !(math.Abs(times) < 1<<53) {
			return n, nil
		}
		return RealNumber(Printed(nearestWhole(times) * m.Float())), nil
	}
	times, err := RoundRat(new(big.Rat).Quo(n.Rat(), m.Rat()), 0)
	units := new(big.Int).Mul(big.NewInt(times), big.NewInt(m.Units))
	if err != nil || !units.IsInt64() {
		return n, ErrOverflow
	}
	return Number{Units: units.Int64(), Decimals: m.Decimals}, nil
}

// WithNumber returns n on the dimension of p, and in its unit. It is on Num if p is text or complex.
func (p Point) WithNumber(n Number) (Point, error) {
	switch d := p.Dim(); {
	case p.Rep() == RepMeasure:
		_, err := d.Space.Num.FromNumber(n)
		return d.Measure(n.Float(), p.Object()), err
	case d.Type.IsText() || d.Type == Complex:
		return d.Space.Num.FromNumber(n)
	default:
		return d.FromNumber(n)
	}
}
