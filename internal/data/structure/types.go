package structure

import (
	"math"
	"strings"
	"time"

	"github.com/v4lang/v4lang/internal/lib/encoding"
)

// TimeLayout is how a DS field reads and is written, as a layout for package time.
const TimeLayout = "20060102 150405"

// A DataType is a way to store a value in bytes. One that always holds a number
// has decode and encode; the others have read and write.
type DataType struct {
	Code, Name    string
	DefaultLength int // 0 if a length must be given

	decode func(f *Field, b []byte) (Value, error)
	encode func(f *Field, b []byte, v Value) error
	digits func(f *Field, b []byte) (int64, bool) // see Field.Digits
	read   func(f *Field, b []byte) (string, error)
	write  func(f *Field, b []byte, text string) error

	padded       bool // characters, padded as the semantics say
	printable    bool // the bytes are always characters
	ebcdic       bool
	zoned        bool // one digit a byte, and a sign
	float        bool // the value carries its own scale
	undocumented bool // the layout is our own
}

// DataTypes returns all the data types, in the order of their codes.
func DataTypes() []DataType {
	return []DataType{
		{Code: "AC", Name: "counted text", read: readCounted, write: writeCounted},
		integer("AP", "address, read as unsigned", 4, false),
		decimal(DataType{Code: "C3", Name: "packed decimal", digits: packedDigits}, encoding.DecodePacked, encoding.EncodePacked),
		{Code: "CH", Name: "characters", digits: asciiDigits, read: readPadded, write: writePadded, padded: true, printable: true},
		{Code: "DS", Name: "VMS date and time", DefaultLength: 8, read: readTime, write: writeTime},
		{Code: "EB", Name: "EBCDIC characters", read: readPadded, write: writePadded, padded: true, printable: true, ebcdic: true},
		{Code: "FL", Name: "floating point, VAX F or D", decode: decodeFloat, encode: encodeFloat, float: true},
		{Code: "GF", Name: "floating point, VAX G", DefaultLength: 8, decode: decodeFloat, encode: encodeFloat, float: true},
		integer("IN", "signed integer", 0, true),
		integer("IU", "unsigned integer", 0, false),
		decimal(DataType{Code: "PF", Name: "packed floating", float: true, undocumented: true}, encoding.DecodePackedFloat, encoding.EncodePackedFloat),
		{Code: "PZ", Name: "packed postal code", read: readPostal, write: writePostal, undocumented: true},
		integer("QS", "signed quadword", 8, true),
		zoned("RO", "right overpunch", encoding.Overpunch),
		zoned("RS", "right sign separate", encoding.SignSeparate),
		{Code: "UN", Name: "raw bytes", read: readRaw, write: writeRaw},
		zoned("ZA", "zoned ASCII, signed as RO or ZN", encoding.AnyASCII),
		zoned("ZE", "zoned EBCDIC", encoding.ZonedEBCDIC),
		zoned("ZN", "zoned, as in DIBOL", encoding.Dibol),
	}
}

// LookupType returns the data type with this code, in any case, or nil.
func LookupType(code string) *DataType {
	for _, t := range DataTypes() {
		if strings.EqualFold(t.Code, code) {
			return &t
		}
	}
	return nil
}

func typeCodes() string {
	var codes []string
	for _, t := range DataTypes() {
		codes = append(codes, t.Code)
	}
	return strings.Join(codes, " ")
}

// lengthRule says what the length should be, or is empty if the type allows n.
func (t *DataType) lengthRule(n int) string {
	switch {
	case among("DS GF QS", t.Code) && n != 8:
		return "8"
	case among("AP IN IU", t.Code) && n > 8:
		return "1 to 8"
	case among("PF RS", t.Code) && n < 2:
		return "2 or more"
	case t.Code == "FL" && n != 4 && n != 8:
		return "4 or 8"
	}
	return ""
}

func decimal(t DataType, decode func([]byte) (encoding.Decimal, error), encode func([]byte, encoding.Decimal) error) DataType {
	t.decode = func(f *Field, b []byte) (Value, error) { return f.scaled(decode(b)) }
	t.encode = func(f *Field, b []byte, v Value) error { return encode(b, v.Decimal().Shift(f.Scale)) }
	return t
}

func integer(code, name string, length int, signed bool) DataType {
	decode, encode := encoding.ByteOrder.DecodeUint, encoding.ByteOrder.EncodeUint
	if signed {
		decode, encode = encoding.ByteOrder.DecodeInt, encoding.ByteOrder.EncodeInt
	}
	return DataType{
		Code: code, Name: name, DefaultLength: length,
		digits: func(f *Field, b []byte) (int64, bool) { return binaryDigits(f, b, signed) },
		decode: func(f *Field, b []byte) (Value, error) { return f.scaled(decode(f.structure.order, b)) },
		encode: func(f *Field, b []byte, v Value) error {
			return encode(f.structure.order, b, v.Decimal().Shift(f.Scale))
		},
	}
}

// scaled puts the implied point in a stored whole number.
func (f *Field) scaled(stored encoding.Decimal, err error) (Value, error) {
	return Value{Kind: Exact, Exact: stored.Shift(-f.Scale)}, err
}

func (f *Field) vaxFormat() encoding.VAXFloat {
	switch {
	case f.Type == "GF":
		return encoding.VAXG
	case f.Length == 8:
		return encoding.VAXD
	}
	return encoding.VAXF
}

func decodeFloat(f *Field, b []byte) (v Value, err error) {
	v.Kind = Float
	switch f.structure.float {
	case "ieee":
		v.Float, err = f.structure.order.DecodeFloat(b)
	case "ibm":
		v.Float, err = encoding.DecodeHexFloat(b)
	default:
		v.Float, err = f.vaxFormat().Decode(b)
	}
	return v, err
}

func encodeFloat(f *Field, b []byte, v Value) error {
	switch f.structure.float {
	case "ieee":
		return f.structure.order.EncodeFloat(b, v.Float64())
	case "ibm":
		return encoding.EncodeHexFloat(b, v.Float64())
	}
	return f.vaxFormat().Encode(b, v.Float64())
}

func readPadded(f *Field, b []byte) (string, error) {
	if f.kind.ebcdic {
		var buf [128]byte
		b = translate(buf[:0], b, &f.structure.page.latin1)
	}
	for len(b) > 0 && b[len(b)-1] == ' ' {
		b = b[:len(b)-1]
	}
	for f.rightJustify && len(b) > 0 && b[0] == ' ' {
		b = b[1:]
	}
	return string(b), nil
}

func writePadded(f *Field, b []byte, text string) error {
	text = strings.TrimRight(text, " ")
	if f.rightJustify {
		text = strings.TrimLeft(text, " ")
	}
	if len(text) > len(b) {
		return encoding.ErrOverflow
	}
	switch {
	case f.zeroSuppress && text == "0":
		fill(b, ' ')
	case f.zeroFill:
		fill(b, '0')
		if f.Numeric && text[0] == '-' {
			b[0], text = '-', text[1:]
		}
		copy(b[len(b)-len(text):], text)
	case f.rightJustify:
		fill(b, ' ')
		copy(b[len(b)-len(text):], text)
	default:
		fill(b[copy(b, text):], ' ')
	}
	if f.kind.ebcdic {
		translate(b[:0], b, &f.structure.page.own)
	}
	return nil
}

func readRaw(_ *Field, b []byte) (string, error) { return string(b), nil }

func writeRaw(_ *Field, b []byte, text string) error {
	if len(text) > len(b) {
		return encoding.ErrOverflow
	}
	clear(b[copy(b, text):])
	return nil
}

func readCounted(_ *Field, b []byte) (string, error) {
	n := int(b[0])
	if n >= len(b) {
		return "", encoding.ErrInvalid
	}
	return string(b[1 : 1+n]), nil
}

func writeCounted(_ *Field, b []byte, text string) error {
	if len(text) >= len(b) || len(text) > math.MaxUint8 {
		return encoding.ErrOverflow
	}
	b[0] = byte(len(text))
	fill(b[1+copy(b[1:], text):], ' ')
	return nil
}

func readPostal(_ *Field, b []byte) (string, error) { return encoding.DecodePackedText(b) }

func writePostal(_ *Field, b []byte, text string) error { return encoding.EncodePackedText(b, text) }

func readTime(_ *Field, b []byte) (string, error) {
	t, err := encoding.DecodeVMSTime(b)
	if err != nil || t.IsZero() {
		return "", err
	}
	return t.Format(TimeLayout), nil
}

// writeTime takes a date and time, a date alone, or empty text for no time.
func writeTime(_ *Field, b []byte, text string) error {
	var t time.Time
	if text = strings.TrimSpace(text); text != "" {
		if len(text) == len("CCYYMMDD") {
			text += " 000000"
		}
		var err error
		if t, err = time.Parse(TimeLayout, text); err != nil || len(text) != len(TimeLayout) {
			return encoding.ErrInvalid
		}
		if t.IsZero() {
			return encoding.ErrOverflow
		}
	}
	return encoding.EncodeVMSTime(b, t)
}
