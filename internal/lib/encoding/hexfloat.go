package encoding

import (
	"math"
	"strconv"
)

// IBM's hexadecimal float has a sign bit, a power of 16 in excess of 64, and a fraction below 1 in
// the other 3 or 7 bytes.
const hexFloatBias = 64

// DecodeHexFloat reads COBOL's COMP-1, of 4 bytes, or COMP-2, of 8. Four bytes that are the nearest to a
// decimal of 6 digits give that decimal, so 0.1 is not read as 0.10000002384.
func DecodeHexFloat(b []byte) (float64, error) {
	if len(b) != 4 && len(b) != 8 {
		return 0, ErrInvalid
	}
	exponent := 4*(int(b[0]&0x7F)-hexFloatBias) - 8*(len(b)-1)
	x := math.Ldexp(float64(BigEndian.Load(b[1:])), exponent)
	if b[0]&0x80 != 0 && x != 0 {
		x = -x
	}
	if len(b) == 8 {
		return x, nil
	}
	short, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'e', 5, 64), 64)
	if math.Abs(short-x) <= math.Ldexp(0.5, exponent) {
		return short, nil
	}
	return x, nil
}

// EncodeHexFloat writes x for [DecodeHexFloat].
func EncodeHexFloat(dst []byte, x float64) error {
	if len(dst) != 4 && len(dst) != 8 || !finite(x) {
		return ErrOverflow
	}
	bits := 8 * (len(dst) - 1)
	_, twos := math.Frexp(x)
	power := (twos + 3) >> 2
	fraction := uint64(math.Round(math.Ldexp(math.Abs(x), bits-4*power)))
	if fraction>>bits != 0 {
		fraction >>= 4
		power++
	}
	switch {
	case power >= hexFloatBias:
		return ErrOverflow
	case x == 0 || power < -hexFloatBias:
		clear(dst)
		return nil
	}
	dst[0] = byte(power + hexFloatBias)
	if x < 0 {
		dst[0] |= 0x80
	}
	BigEndian.store(dst[1:], fraction)
	return nil
}
