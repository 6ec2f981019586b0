package structure

import (
	"slices"

	"github.com/v4lang/v4lang/internal/lib/encoding"
)

// zoned returns a type with one digit a byte. The codec has the sign last, so a leading one is moved.
func zoned(code, name string, z encoding.Zoned) DataType {
	t := DataType{Code: code, Name: name, printable: true, ebcdic: z == encoding.ZonedEBCDIC, zoned: true}
	switch z {
	case encoding.ZonedEBCDIC:
		t.digits = ebcdicDigits
	case encoding.SignSeparate:
	default:
		t.digits = asciiDigits
	}
	t.decode = func(f *Field, b []byte) (Value, error) {
		if z == encoding.SignSeparate && f.separateInEBCDIC(b) {
			b = translate(nil, b, &f.structure.page.latin1)
		}
		if f.leadingSign {
			b = slices.Clone(b)
			z.MoveSignToEnd(b)
		}
		return f.scaled(z.Decode(b))
	}
	t.encode = func(f *Field, b []byte, v Value) error {
		inEBCDIC := z == encoding.SignSeparate && f.separateInEBCDIC(b)
		if err := z.Encode(b, v.Decimal().Shift(f.Scale)); err != nil {
			return err
		}
		if f.leadingSign {
			z.MoveSignToStart(b)
		}
		if inEBCDIC {
			translate(b[:0], b, &f.structure.page.own)
		}
		return nil
	}
	return t
}

// separateInEBCDIC reports whether a number with a separate sign is in EBCDIC. Its digits show
// that, and where it has none the structure does.
func (f *Field) separateInEBCDIC(b []byte) bool {
	for _, c := range b {
		if c >= 0xF0 || '0' <= c && c <= '9' {
			return c >= 0xF0
		}
	}
	return f.structure.ebcdic && (f.structure.namesPage || !allAre(b, ' '))
}
