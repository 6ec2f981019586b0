package textual

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// Offset returns the number of bytes in the first n characters of s, or in all of s if it is shorter.
func Offset(s string, n int) int {
	for i := range s {
		if n <= 0 {
			return i
		}
		n--
	}
	return len(s)
}

// Head returns at most the first n characters of s.
func Head(s string, n int) string { return s[:Offset(s, n)] }

// Position returns the position, from 1, of the character at a byte offset.
func Position(s string, offset int) int { return utf8.RuneCountInString(s[:offset]) + 1 }

// IsBlank reports whether c is white space or a control character.
func IsBlank(c rune) bool { return unicode.IsSpace(c) || unicode.IsControl(c) }

func isAlphanumeric(c rune) bool {
	return unicode.IsLetter(c) || unicode.IsDigit(c) || unicode.IsMark(c)
}
func isPunctuation(c rune) bool { return unicode.IsPunct(c) || unicode.IsSymbol(c) }
func isDigit(c rune) bool       { return c >= '0' && c <= '9' }

// Capitalize starts each run of letters and digits in upper case, and puts the
// rest of it in lower case. An apostrophe does not end a run.
func Capitalize(s string) string {
	inWord := false
	return strings.Map(func(c rune) rune {
		first := !inWord
		inWord = isAlphanumeric(c) || inWord && (c == '\'' || c == '’')
		if first {
			return unicode.ToTitle(c)
		}
		return unicode.ToLower(c)
	}, s)
}

// ClassNames lists the classes of characters that [CountClass] knows.
const ClassNames = "Alpha Digit Hex Octal Lowercase Uppercase WhiteSpace Punctuation Print Id"

// CountClass counts the characters of s that are in a class, named as in [ClassNames].
func CountClass(s, class string) int {
	n := 0
	for i, c := range s {
		if inClass(c, class, i == 0) {
			n++
		}
	}
	return n
}

func inClass(c rune, class string, first bool) bool {
	switch class {
	case "Alpha":
		return unicode.IsLetter(c)
	case "Digit":
		return isDigit(c)
	case "Hex":
		return unicode.Is(unicode.ASCII_Hex_Digit, c)
	case "Octal":
		return c >= '0' && c <= '7'
	case "Lowercase":
		return unicode.IsLower(c)
	case "Uppercase":
		return unicode.IsUpper(c)
	case "WhiteSpace":
		return unicode.IsSpace(c)
	case "Punctuation":
		return isPunctuation(c)
	case "Print":
		return !unicode.IsControl(c)
	case "Id":
		return unicode.IsLetter(c) || c == '_' || isDigit(c) && !first
	}
	return false
}

// Substitute replaces the letters A to Z, in either case, by the key's
// characters 1 to 26, and the digits by its characters 27 to 36.
func Substitute(s, key string) string {
	table := []rune(key)
	return strings.Map(func(c rune) rune {
		switch n := rune(len(table)); {
		case c >= 'a' && c <= 'z' && c-'a' < n:
			return unicode.ToLower(table[c-'a'])
		case c >= 'A' && c <= 'Z' && c-'A' < n:
			return unicode.ToUpper(table[c-'A'])
		case isDigit(c) && c-'0'+26 < n:
			return table[c-'0'+26]
		}
		return c
	}, s)
}

// Fill returns n characters of the pattern, repeated as needed. An empty pattern is a space.
func Fill(pattern string, n int) string {
	if pattern == "" {
		pattern = " "
	}
	return Head(strings.Repeat(pattern, max(n, 0)/utf8.RuneCountInString(pattern)+1), n)
}
