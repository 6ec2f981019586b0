package encoding

import "math"

// A ByteOrder says which end of a binary number comes first.
type ByteOrder int

const (
	// LittleEndian is the order of VAX, Alpha and x86 machines.
	LittleEndian ByteOrder = iota
	// BigEndian is the order of mainframes.
	BigEndian
)

// index returns where, among n bytes, the one of the given significance is.
func (o ByteOrder) index(significance, n int) int {
	if o == BigEndian {
		return n - 1 - significance
	}
	return significance
}

// Load returns the bits of up to 8 bytes.
func (o ByteOrder) Load(b []byte) (bits uint64) {
	if o == BigEndian {
		for _, c := range b {
			bits = bits<<8 | uint64(c)
		}
		return bits
	}
	for i, c := range b {
		bits |= uint64(c) << (8 * i)
	}
	return bits
}

func (o ByteOrder) store(dst []byte, bits uint64) {
	for i := range dst {
		dst[o.index(i, len(dst))] = byte(bits >> (8 * i))
	}
}

// spareBits returns how many of 64 bits a field leaves unused, if it has 1 to 8 bytes.
func spareBits(b []byte) (n int, ok bool) { return 64 - 8*len(b), 1 <= len(b) && len(b) <= 8 }

// DecodeInt reads a two's complement integer of 1 to 8 bytes.
func (o ByteOrder) DecodeInt(b []byte) (Decimal, error) {
	spare, ok := spareBits(b)
	if !ok {
		return Decimal{}, ErrInvalid
	}
	return FromInt(int64(o.Load(b)) << spare >> spare), nil
}

// EncodeInt writes d as a two's complement integer of 1 to 8 bytes.
func (o ByteOrder) EncodeInt(dst []byte, d Decimal) error {
	spare, ok := spareBits(dst)
	n, fits := d.Round(0).Int64()
	if !ok || !fits || n<<spare>>spare != n {
		return ErrOverflow
	}
	o.store(dst, uint64(n))
	return nil
}

// DecodeUint reads an unsigned integer of 1 to 8 bytes.
func (o ByteOrder) DecodeUint(b []byte) (Decimal, error) {
	if _, ok := spareBits(b); !ok {
		return Decimal{}, ErrInvalid
	}
	return Decimal{small: o.Load(b)}, nil
}

// EncodeUint writes d as an unsigned integer of 1 to 8 bytes.
func (o ByteOrder) EncodeUint(dst []byte, d Decimal) error {
	spare, ok := spareBits(dst)
	d = d.Round(0)
	n, fits := d.magnitude()
	if !ok || !fits || d.neg || n<<spare>>spare != n {
		return ErrOverflow
	}
	o.store(dst, n)
	return nil
}

func finite(f float64) bool { return !math.IsNaN(f) && !math.IsInf(f, 0) }

// DecodeFloat reads an IEEE 754 number of 4 or 8 bytes. An infinity or a NaN is ErrInvalid.
func (o ByteOrder) DecodeFloat(b []byte) (float64, error) {
	f := math.NaN()
	switch len(b) {
	case 4:
		f = float64(math.Float32frombits(uint32(o.Load(b))))
	case 8:
		f = math.Float64frombits(o.Load(b))
	}
	if !finite(f) {
		return 0, ErrInvalid
	}
	return f, nil
}

// EncodeFloat writes f as an IEEE 754 number of 4 or 8 bytes.
func (o ByteOrder) EncodeFloat(dst []byte, f float64) error {
	switch {
	case len(dst) == 4 && finite(float64(float32(f))):
		o.store(dst, uint64(math.Float32bits(float32(f))))
	case len(dst) == 8 && finite(f):
		o.store(dst, math.Float64bits(f))
	default:
		return ErrOverflow
	}
	return nil
}
