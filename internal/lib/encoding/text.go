package encoding

import (
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// Unmark returns text without its byte-order mark, and in UTF-8 if the mark said
// UTF-16. Text with no mark is returned as it is, whatever its encoding.
func Unmark(text []byte) []byte {
	plain, _, err := transform.Bytes(unicode.BOMOverride(transform.Nop), text)
	if err != nil {
		return text
	}
	return plain
}

// UpperASCII returns s with a to z in upper case and every other byte unchanged.
func UpperASCII(s string) string { return flipCase(s, 'a') }

// LowerASCII returns s with A to Z in lower case and every other byte unchanged.
func LowerASCII(s string) string { return flipCase(s, 'A') }

func flipCase(s string, first byte) string {
	b := []byte(s)
	for i, c := range b {
		if c-first < 26 {
			b[i] = c ^ ('a' - 'A')
		}
	}
	return string(b)
}

// FromLatin1 returns Latin-1 text as UTF-8.
func FromLatin1(s string) string {
	if !strings.ContainsFunc(s, func(r rune) bool { return r >= utf8.RuneSelf }) {
		return s
	}
	text, _ := charmap.ISO8859_1.NewDecoder().String(s) // every byte is a character
	return text
}

// AsUTF8 returns s if it is UTF-8, and otherwise takes it for Latin-1.
func AsUTF8(s string) string {
	if utf8.ValidString(s) {
		return s
	}
	return FromLatin1(s)
}
