package encoding

import "golang.org/x/text/encoding/charmap"

// EBCDICBlank is the space character of EBCDIC.
const EBCDICBlank = 0x40

// EBCDICText returns src, which is in code page 037, as UTF-8.
func EBCDICText(src []byte) string {
	runes := make([]rune, len(src))
	for i, c := range src {
		runes[i] = charmap.CodePage037.DecodeByte(c)
	}
	return string(runes)
}
