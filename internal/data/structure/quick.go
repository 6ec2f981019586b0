package structure

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/v4lang/v4lang/internal/lib/encoding"
)

// The methods here read the usual content of a field without making a Value, for those who read
// millions. Whatever they turn down, Field.Get reads or refuses.

// mostDigits always fit in an int64.
const mostDigits = 18

// everyByte times a byte is eight of it.
const everyByte = 0x0101010101010101

// Digits returns the whole number that the stored bytes of a numeric field hold, without its Scale.
func (f *Field) Digits(b []byte) (n int64, ok bool) {
	if f.kind.digits == nil || f.leadingSign || len(b) == 0 {
		return 0, false
	}
	return f.kind.digits(f, b)
}

func packedDigits(_ *Field, b []byte) (n int64, ok bool) {
	if 2*len(b)-1 > mostDigits {
		return 0, false
	}
	for _, c := range b[:len(b)-1] {
		if c>>4 > 9 || c&0xF > 9 {
			return 0, false
		}
		n = n*100 + int64(c>>4*10+c&0xF)
	}
	last := b[len(b)-1]
	return withSign(n, last>>4, last&0xF)
}

// withSign adds the last digit, and the sign of a half-byte.
func withSign(n int64, digit, sign byte) (int64, bool) {
	n = n*10 + int64(digit)
	switch {
	case digit > 9:
	case sign == 0xC || sign == 0xF:
		return n, true
	case sign == 0xD:
		return -n, true
	}
	return 0, false
}

func plainDigits(b []byte, zero byte) (n int64, ok bool) {
	if len(b) > mostDigits {
		return 0, false
	}
	for _, c := range b {
		if c-zero > 9 {
			return 0, false
		}
		n = n*10 + int64(c-zero)
	}
	return n, true
}

func ebcdicDigits(_ *Field, b []byte) (int64, bool) {
	n, ok := plainDigits(b[:len(b)-1], 0xF0)
	if !ok || len(b) > mostDigits {
		return 0, false
	}
	last := b[len(b)-1]
	return withSign(n, last&0xF, last>>4)
}

func asciiDigits(_ *Field, b []byte) (int64, bool) { return plainDigits(b, '0') }

func binaryDigits(f *Field, b []byte, signed bool) (int64, bool) {
	bits, spare := f.structure.order.Load(b), 64-8*len(b)
	if f.blankIsEmpty && bits == everyByte*uint64(f.structure.space)>>spare {
		return 0, false
	}
	if !signed {
		return int64(bits), bits <= math.MaxInt64
	}
	return int64(bits) << spare >> spare, true
}

// IsUnfilled reports whether the stored bytes of a numeric field are blanks or low values that
// stand for no number. Without the semantic BLANK, those that the type reads as a number are one.
func (f *Field) IsUnfilled(b []byte) bool {
	if !allAre(b, ' ') && !allAre(b, encoding.EBCDICBlank) && !allAre(b, 0) {
		return false
	}
	if f.blankIsEmpty && allAre(b, f.structure.space) {
		return true
	}
	_, err := f.decode(b)
	return err != nil
}

// AppendPlain appends the text of the stored bytes of a CH or EB field, without blanks and low values
// around it. It reports false unless that is all printable ASCII.
func (f *Field) AppendPlain(dst, b []byte) ([]byte, bool) {
	if !f.kind.padded {
		return dst, false
	}
	latin1, blank := &sameBytes, byte(' ')
	if f.kind.ebcdic {
		latin1, blank = &f.structure.page.latin1, encoding.EBCDICBlank
	}
	blanks := everyByte * uint64(blank)
	for len(b) >= 8 && binary.LittleEndian.Uint64(b[len(b)-8:]) == blanks {
		b = b[:len(b)-8]
	}
	for len(b) > 0 && (b[len(b)-1] == blank || b[len(b)-1] == 0) {
		b = b[:len(b)-1]
	}
	for len(b) > 0 && b[0] == blank {
		b = b[1:]
	}
	start := len(dst)
	dst = slices.Grow(dst, len(b))[:start+len(b)]
	text := dst[start:][:len(b)]
	var odd byte // its high bit is set by a character below the blank or above ~
	for i, c := range b {
		c = latin1[c]
		text[i] = c
		odd |= c | (c - ' ') | (c + 1)
	}
	if odd >= 0x80 {
		return dst[:start], false
	}
	return dst, true
}

var sameBytes = func() (table [256]byte) {
	for i := range table {
		table[i] = byte(i)
	}
	return table
}()
