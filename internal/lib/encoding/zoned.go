package encoding

import "strings"

// A Zoned is a way to store a whole number with one digit a byte. They differ in
// where the sign goes. Each is written filled with zeros; in reading, blanks may
// stand for leading zeros, and a field of blanks is 0.
type Zoned int

const (
	// Dibol has ASCII digits; the last of a negative number is p to y.
	Dibol Zoned = iota
	// Overpunch has ASCII digits; the last is one of {ABCDEFGHI for plus and
	// }JKLMNOPQR for minus. A plain digit is read as plus.
	Overpunch
	// AnyASCII reads both Dibol and Overpunch, and writes Overpunch.
	AnyASCII
	// SignSeparate has ASCII digits and then + or -. A blank is read as plus.
	SignSeparate
	// ZonedEBCDIC has the digits F0 to F9; the upper half of the last byte is the
	// sign, as in packed decimal.
	ZonedEBCDIC
)

// EBCDICBlank is the space character of EBCDIC.
const EBCDICBlank = 0x40

// The last digit, 0 to 9, together with a sign.
const (
	punchedPlus  = "{ABCDEFGHI"
	punchedMinus = "}JKLMNOPQR"
	dibolMinus   = "pqrstuvwxy"
)

// Decode reads the number in b.
func (z Zoned) Decode(b []byte) (Decimal, error) {
	blank, zero := byte(' '), byte('0')
	if z == ZonedEBCDIC {
		blank, zero = EBCDICBlank, 0xF0
	}
	for len(b) > 0 && b[0] == blank {
		b = b[1:]
	}
	if len(b) == 0 {
		return Decimal{}, nil
	}
	var buf [40]byte
	digits := buf[:0]
	for _, c := range b[:len(b)-1] {
		if c-zero > 9 {
			return Decimal{}, ErrInvalid
		}
		digits = append(digits, c-zero+'0')
	}
	last := b[len(b)-1]
	if z == SignSeparate {
		if len(digits) == 0 || last != '+' && last != '-' && last != ' ' {
			return Decimal{}, ErrInvalid
		}
		return fromDigits(last == '-', digits), nil
	}
	digit, neg, ok := z.signedDigit(last)
	if !ok {
		return Decimal{}, ErrInvalid
	}
	return fromDigits(neg, append(digits, '0'+digit)), nil
}

// signedDigit splits a last byte into its digit, from 0 to 9, and its sign.
func (z Zoned) signedDigit(c byte) (digit byte, neg, ok bool) {
	if z == ZonedEBCDIC {
		neg, ok = decodeSign(c >> 4)
		return c & 0xF, neg, ok && c&0xF <= 9
	}
	if isDigit(c) {
		return c - '0', false, true
	}
	if i := strings.IndexByte(dibolMinus, c); i >= 0 {
		return byte(i), true, z != Overpunch
	}
	if i := strings.IndexByte(punchedPlus+punchedMinus, c); i >= 0 {
		return byte(i % 10), i >= 10, z != Dibol
	}
	return 0, false, false
}

// Encode writes d to dst.
func (z Zoned) Encode(dst []byte, d Decimal) error {
	n := len(dst)
	if z == SignSeparate {
		n--
	}
	digits, neg, err := d.fixedDigits(n)
	if err != nil {
		return err
	}
	copy(dst, digits)
	last, digit := &dst[len(dst)-1], digits[n-1]-'0'
	if z == ZonedEBCDIC {
		for i := range dst {
			dst[i] |= 0xF0
		}
	}
	switch {
	case z != SignSeparate:
		*last = z.withSign(digit, neg)
	case neg:
		*last = '-'
	default:
		*last = '+'
	}
	return nil
}

// MoveSignToEnd turns a number whose sign leads into one that Decode reads. Bytes that are no such
// number stay bytes that are none.
func (z Zoned) MoveSignToEnd(b []byte) {
	if z == SignSeparate {
		sign := b[0]
		copy(b, b[1:])
		b[len(b)-1] = sign
		return
	}
	z.moveSign(&b[0], &b[len(b)-1])
}

// MoveSignToStart turns what Encode has written into a number whose sign leads.
func (z Zoned) MoveSignToStart(b []byte) {
	if z == SignSeparate {
		sign := b[len(b)-1]
		copy(b[1:], b)
		b[0] = sign
		return
	}
	z.moveSign(&b[len(b)-1], &b[0])
}

func (z Zoned) moveSign(from, to *byte) {
	zero := byte('0')
	if z == ZonedEBCDIC {
		zero = 0xF0
	}
	digit, neg, ok := z.signedDigit(*from)
	if !ok || from == to {
		return
	}
	if *to-zero > 9 {
		*to = 0 // a sign at the wrong end
		return
	}
	*from = zero + digit
	*to = z.withSign(*to-zero, neg)
}

// withSign returns the byte for a digit, from 0 to 9, together with a sign.
func (z Zoned) withSign(digit byte, neg bool) byte {
	switch {
	case z == ZonedEBCDIC:
		return encodeSign(neg)<<4 | digit
	case z == Dibol && neg:
		return dibolMinus[digit]
	case z == Dibol:
		return '0' + digit
	case neg:
		return punchedMinus[digit]
	}
	return punchedPlus[digit]
}
