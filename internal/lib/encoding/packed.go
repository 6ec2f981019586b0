package encoding

import "math"

// Half-bytes that stand for a sign. A, E and F are also read as plus, and B as minus.
const (
	signPlus  = 0xC
	signMinus = 0xD
	padNibble = 0xF
)

func decodeSign(nibble byte) (neg, ok bool) {
	return nibble == signMinus || nibble == 0xB, nibble > 9
}

func encodeSign(neg bool) byte {
	if neg {
		return signMinus
	}
	return signPlus
}

// nibble returns half-byte i of b, counting from the left.
func nibble(b []byte, i int) byte {
	if i%2 == 0 {
		return b[i/2] >> 4
	}
	return b[i/2] & 0xF
}

// packDigits fills dst with ASCII digits, two a byte, and then with the half-byte rest.
func packDigits(dst []byte, digits string, rest byte) {
	at := func(i int) byte {
		if i < len(digits) {
			return digits[i] - '0'
		}
		return rest
	}
	for i := range dst {
		dst[i] = at(2*i)<<4 | at(2*i+1)
	}
}

// DecodePacked reads packed decimal (COBOL's COMP-3): 2×len(b)-1 digits and a sign.
func DecodePacked(b []byte) (Decimal, error) {
	if len(b) == 0 {
		return Decimal{}, ErrInvalid
	}
	var buf [40]byte
	digits := buf[:0]
	for i := range 2*len(b) - 1 {
		n := nibble(b, i)
		if n > 9 {
			return Decimal{}, ErrInvalid
		}
		digits = append(digits, '0'+n)
	}
	neg, ok := decodeSign(b[len(b)-1] & 0xF)
	if !ok {
		return Decimal{}, ErrInvalid
	}
	return fromDigits(neg, digits), nil
}

// EncodePacked writes d as packed decimal, with the sign C or D.
func EncodePacked(dst []byte, d Decimal) error {
	digits, neg, err := d.fixedDigits(2*len(dst) - 1)
	if err != nil {
		return err
	}
	packDigits(dst, digits, encodeSign(neg))
	return nil
}

// DecodePackedFloat reads a signed byte e and a packed decimal m as m × 10^e.
func DecodePackedFloat(b []byte) (Decimal, error) {
	if len(b) < 2 {
		return Decimal{}, ErrInvalid
	}
	m, err := DecodePacked(b[1:])
	return m.Shift(int(int8(b[0]))), err
}

// EncodePackedFloat writes d for [DecodePackedFloat], rounded to the digits that
// dst has room for, and with no trailing zeros in m unless e is at its largest.
func EncodePackedFloat(dst []byte, d Decimal) error {
	if len(dst) < 2 {
		return ErrOverflow
	}
	room := 2*len(dst) - 3
	places := min(room-len(d.coefficient())-d.exp, -math.MinInt8)
	d = d.Round(places).Reduce()
	e := min(d.exp, math.MaxInt8)
	if err := EncodePacked(dst[1:], d.Shift(-e)); err != nil {
		return err
	}
	dst[0] = byte(e)
	return nil
}

// DecodePackedText reads digits stored two a byte from the left and padded with F
// half-bytes, as for a postal code whose leading zeros matter.
func DecodePackedText(b []byte) (string, error) {
	digits := make([]byte, 0, 2*len(b))
	for i := range 2 * len(b) {
		switch n := nibble(b, i); {
		case n <= 9 && len(digits) == i:
			digits = append(digits, '0'+n)
		case n != padNibble:
			return "", ErrInvalid
		}
	}
	return string(digits), nil
}

// EncodePackedText writes digits for [DecodePackedText]. Other text is ErrInvalid.
func EncodePackedText(dst []byte, digits string) error {
	for i := range len(digits) {
		if !isDigit(digits[i]) {
			return ErrInvalid
		}
	}
	if len(digits) > 2*len(dst) {
		return ErrOverflow
	}
	packDigits(dst, digits, padNibble)
	return nil
}
