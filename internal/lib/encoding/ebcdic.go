package encoding

import "golang.org/x/text/encoding/charmap"

// EBCDICBlank is the space character of EBCDIC.
const EBCDICBlank = 0x40

// AppendFromEBCDIC appends to dst the Latin-1 for src, which is in code page 037.
// The two have the same 256 characters, so nothing is lost.
func AppendFromEBCDIC(dst, src []byte) []byte {
	for _, c := range src {
		dst = append(dst, byte(charmap.CodePage037.DecodeByte(c)))
	}
	return dst
}

// AppendToEBCDIC appends to dst the code page 037 for src, which is in Latin-1.
func AppendToEBCDIC(dst, src []byte) []byte {
	for _, c := range src {
		e, _ := charmap.CodePage037.EncodeRune(rune(c))
		dst = append(dst, e)
	}
	return dst
}

// EBCDICText returns src, which is in code page 037, as UTF-8.
func EBCDICText(src []byte) string {
	runes := make([]rune, len(src))
	for i, c := range src {
		runes[i] = charmap.CodePage037.DecodeByte(c)
	}
	return string(runes)
}
