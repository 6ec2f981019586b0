package encoding

import (
	"encoding/binary"
	"math"
	"time"
)

// A VAXFloat is one of the VAX's floating-point formats: 16-bit little-endian
// words, the most significant first, that hold a sign, an exponent e and a
// fraction f. The value is binary 0.1f × 2^(e-bias), and 0 if e is 0.
type VAXFloat int

const (
	// VAXF has 4 bytes and an exponent of 8 bits.
	VAXF VAXFloat = iota
	// VAXD has 8 bytes and an exponent of 8 bits. Its fraction is 3 bits longer
	// than a float64's, so reading rounds it.
	VAXD
	// VAXG has 8 bytes and an exponent of 11 bits.
	VAXG
)

func (v VAXFloat) layout() (size, fractionBits, bias int) {
	switch v {
	case VAXF:
		return 4, 23, 128
	case VAXD:
		return 8, 55, 128
	}
	return 8, 52, 1024
}

// Decode reads the number in b.
func (v VAXFloat) Decode(b []byte) (float64, error) {
	size, fractionBits, bias := v.layout()
	if len(b) != size {
		return 0, ErrInvalid
	}
	var bits uint64
	for i := 0; i < size; i += 2 {
		bits = bits<<16 | uint64(binary.LittleEndian.Uint16(b[i:]))
	}
	e := int(bits>>fractionBits) & (2*bias - 1)
	if e == 0 {
		return 0, nil
	}
	hidden := uint64(1) << fractionBits
	f := math.Ldexp(float64(hidden|bits&(hidden-1)), e-bias-fractionBits-1)
	if bits>>(8*size-1) == 1 {
		return -f, nil
	}
	return f, nil
}

// Encode writes f to dst, rounded to the format. As on a VAX, a number too close
// to zero for the exponent becomes 0.
func (v VAXFloat) Encode(dst []byte, f float64) error {
	size, fractionBits, bias := v.layout()
	if len(dst) != size || !finite(f) {
		return ErrOverflow
	}
	hidden := uint64(1) << fractionBits
	fraction, e := math.Frexp(math.Abs(f))
	m := uint64(math.Round(math.Ldexp(fraction, fractionBits+1)))
	if m == 2*hidden { // rounding carried
		m, e = hidden, e+1
	}
	var bits uint64
	e += bias
	switch {
	case e >= 2*bias:
		return ErrOverflow
	case e > 0 && f != 0:
		bits = uint64(e)<<fractionBits | (m - hidden)
		if f < 0 {
			bits |= 1 << (8*size - 1)
		}
	}
	for i := size - 2; i >= 0; i -= 2 {
		binary.LittleEndian.PutUint16(dst[i:], uint16(bits))
		bits >>= 16
	}
	return nil
}

// A VMS time counts ticks of 100 ns from 1858-11-17.
const (
	vmsEpoch       = -3506716800 // in Unix seconds
	tickNanos      = 100
	ticksPerSecond = 1_000_000_000 / tickNanos
	lastYear       = 9999
)

// DecodeVMSTime reads an 8-byte VMS time. It has no zone, and is returned as UTC;
// a count of zero, which means no time, is the zero Time. A negative count (to
// VMS, an interval) or one past the year 9999 is ErrInvalid.
func DecodeVMSTime(b []byte) (time.Time, error) {
	if len(b) != 8 {
		return time.Time{}, ErrInvalid
	}
	ticks := int64(binary.LittleEndian.Uint64(b))
	if ticks == 0 {
		return time.Time{}, nil
	}
	t := time.Unix(vmsEpoch+ticks/ticksPerSecond, ticks%ticksPerSecond*tickNanos).UTC()
	if ticks < 0 || t.Year() > lastYear {
		return time.Time{}, ErrInvalid
	}
	return t, nil
}

// EncodeVMSTime writes t for [DecodeVMSTime].
func EncodeVMSTime(dst []byte, t time.Time) error {
	var ticks int64
	if !t.IsZero() {
		if t.Unix() < vmsEpoch || t.UTC().Year() > lastYear {
			return ErrOverflow
		}
		ticks = (t.Unix()-vmsEpoch)*ticksPerSecond + int64(t.Nanosecond()/tickNanos)
	}
	if len(dst) != 8 {
		return ErrOverflow
	}
	binary.LittleEndian.PutUint64(dst, uint64(ticks))
	return nil
}
