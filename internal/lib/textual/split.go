package textual

import (
	"errors"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// DropEmptyLast returns the pieces without the last, if that is empty.
func DropEmptyLast(pieces []string) []string {
	if n := len(pieces); n > 0 && pieces[n-1] == "" {
		return pieces[:n-1]
	}
	return pieces
}

// CutAny cuts s around the first of any of the characters, which it returns as the mark.
func CutAny(s, chars string) (before, mark, after string) {
	i := strings.IndexAny(s, chars)
	if i < 0 {
		return s, "", ""
	}
	_, size := utf8.DecodeRuneInString(s[i:])
	return s[:i], s[i : i+size], s[i+size:]
}

// Pieces cuts s after each of any of the characters, which the pieces keep unless trim is set.
func Pieces(s, chars string, trim bool) []string {
	var pieces []string
	for s != "" {
		piece, _, rest := CutAny(s, chars)
		if !trim {
			piece = s[:len(s)-len(rest)]
		}
		pieces, s = append(pieces, piece), rest
	}
	return pieces
}

// CutAt cuts s after so many characters, for each of the counts. They must not fall, or pass the length of s.
func CutAt(s string, counts []int) []string {
	pieces := make([]string, 0, len(counts)+1)
	done := 0
	for _, n := range counts {
		at := Offset(s, n-done)
		pieces = append(pieces, s[:at])
		s = s[at:]
		done = n
	}
	return append(pieces, s)
}

// CSVFields cuts a line at its commas. Quotes are removed, and so are the spaces
// around a field. Nothing but spaces after the last comma makes no field.
func CSVFields(s string) ([]string, error) {
	var fields []string
	for {
		if s = strings.TrimLeft(s, " "); s == "" {
			return fields, nil
		}
		var quoted strings.Builder
		for strings.HasPrefix(s, `"`) {
			inside, rest, closed := strings.Cut(s[1:], `"`)
			if !closed {
				return nil, errors.New("a quoted field is not closed")
			}
			quoted.WriteString(inside)
			if s = rest; strings.HasPrefix(s, `"`) {
				quoted.WriteByte('"')
			}
		}
		var bare string
		bare, s, _ = strings.Cut(s, ",")
		fields = append(fields, quoted.String()+strings.TrimRight(bare, " "))
	}
}

// NGrams lists the distinct runs of n characters in the words of s, in upper
// case. A word is a run of letters, with the delimiter at each end.
func NGrams(s string, n int, delimiter rune) []string {
	var grams []string
	seen := map[string]bool{}
	for word := range strings.FieldsFuncSeq(strings.ToUpper(s), func(c rune) bool { return !unicode.IsLetter(c) }) {
		chars := slices.Concat([]rune{delimiter}, []rune(word), []rune{delimiter})
		for i := 0; i+n <= len(chars); i++ {
			if gram := string(chars[i : i+n]); !seen[gram] {
				seen[gram] = true
				grams = append(grams, gram)
			}
		}
	}
	return grams
}
