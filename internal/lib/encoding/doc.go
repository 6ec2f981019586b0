// Package encoding reads and writes the field formats of mainframe and VMS
// record files. It knows nothing of records or of any language: each codec turns
// the bytes of one field into a plain Go value, or fills them from one.
//
//	d, err := encoding.DecodePacked([]byte{0x01, 0x23, 0x4D}) // -1234
//	d.Shift(-2).String()                                      // "-12.34"
//	err = encoding.EncodePacked(field, price.Shift(2))
//
// The integer formats trade in [Decimal], which is exact at any length. They
// store whole numbers: an implied decimal point is the caller's [Decimal.Shift],
// and an encoder rounds what fraction is left, halves away from zero.
//
// A decoder never guesses: bytes outside its format give [ErrInvalid]. An encoder
// fills the whole of its destination, or returns [ErrOverflow] and leaves it alone.
//
// packed.go holds the formats with two digits a byte, zoned.go those with one,
// binary.go integers and IEEE floats, vax.go VAX floats and VMS times,
// ebcdic.go code page 037, and text.go helpers for text that is just bytes.
package encoding

import "errors"

var (
	// ErrInvalid reports bytes or text that the format does not allow.
	ErrInvalid = errors.New("not valid for the data type")
	// ErrOverflow reports a value that the field cannot hold.
	ErrOverflow = errors.New("does not fit the field")
)
