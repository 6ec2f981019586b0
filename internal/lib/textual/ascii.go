package textual

import (
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// asciiFor lists characters, each group followed by its plain form.
var asciiFor = [...][2]string{
	{"‘’‚‛", "'"}, {"“”„‟", `"`}, {"‐‑‒–—―−", "-"}, {"\u00a0\u202f", " "},
	{"Æ", "AE"}, {"æ", "ae"}, {"Œ", "OE"}, {"œ", "oe"}, {"ß", "ss"},
	{"™", "(tm)"}, {"©", "(c)"}, {"®", "(R)"}, {"«", "<<"}, {"»", ">>"},
	{"¼", "1/4"}, {"½", "1/2"}, {"¾", "3/4"}, {"±", "+/-"}, {"×", "x"}, {"÷", "/"}, {"•", "*"},
	// Unicode does not take these letters apart.
	{"Ø", "O"}, {"ø", "o"}, {"ĐÐ", "D"}, {"đ", "d"}, {"Ł", "L"}, {"ł", "l"}, {"Ħ", "H"}, {"ħ", "h"}, {"Ŧ", "T"}, {"ŧ", "t"}, {"ı", "i"},
}

// ASCII drops the accents of Latin letters and spells out common signs. Any other character above 127 becomes a full stop.
func ASCII(s string) string {
	return escape(norm.NFC.String(s), func(c rune) string {
		if c <= unicode.MaxASCII {
			return ""
		}
		for _, pair := range asciiFor {
			if strings.ContainsRune(pair[0], c) {
				return pair[1]
			}
		}
		if base := norm.NFD.String(string(c))[0]; base <= unicode.MaxASCII && unicode.IsLetter(c) {
			return string(rune(base))
		}
		return "."
	})
}
