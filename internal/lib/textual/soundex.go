package textual

import "strings"

// soundexDigits holds the code of each letter from A to Z; 0 is none.
const soundexDigits = "01230120022455012623010202"

// Soundex returns the American Soundex code of s, such as R163, or "" if s has
// none of the letters A to Z. All other characters are passed over.
func Soundex(s string) string {
	code := soundex(s, func(c byte) bool { return c != 'H' && c != 'W' })
	return code[:min(len(code), 4)]
}

// SoundexMySQL is like [Soundex], but a vowel does not separate equal digits,
// and the code may be longer than four characters.
func SoundexMySQL(s string) string { return soundex(s, func(byte) bool { return false }) }

// soundex codes all of s. separates tells which of the letters without a digit keep equal digits apart.
func soundex(s string, separates func(letter byte) bool) string {
	var code []byte
	var last byte
	for i := range len(s) {
		c := s[i] &^ 0x20 // upper case
		if c < 'A' || c > 'Z' {
			continue
		}
		digit := soundexDigits[c-'A']
		switch {
		case code == nil:
			code = append(code, c)
		case digit == '0' && !separates(c):
			continue
		case digit != '0' && digit != last:
			code = append(code, digit)
		}
		last = digit
	}
	if code == nil {
		return ""
	}
	return string(code) + strings.Repeat("0", max(0, 4-len(code)))
}

// ExpandSaint writes a leading "St." or "St " in full, so that both spellings of a name sound alike.
func ExpandSaint(s string) string {
	if len(s) >= 3 && strings.EqualFold(s[:2], "st") && (s[2] == '.' || s[2] == ' ') {
		return "Saint" + s[2:]
	}
	return s
}
