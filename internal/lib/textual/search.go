package textual

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// A Search says how text is looked for and compared. Its methods return byte offsets, or -1.
type Search struct {
	IgnoreCase bool
	Last       bool // Index and Word find the last occurrence
}

// key returns s as it is compared. Each character keeps its size in bytes, so
// that an offset in the result is also one in s.
func (o Search) key(s string) string {
	if !o.IgnoreCase {
		return s
	}
	b := []byte(s)
	for i, c := range s {
		if folded := unicode.ToLower(unicode.ToUpper(c)); folded != c && utf8.RuneLen(folded) == utf8.RuneLen(c) {
			utf8.EncodeRune(b[i:], folded)
		}
	}
	return string(b)
}

// Index finds t in s.
func (o Search) Index(s, t string) int {
	if o.Last {
		return strings.LastIndex(o.key(s), o.key(t))
	}
	return strings.Index(o.key(s), o.key(t))
}

// Equal reports whether s is t.
func (o Search) Equal(s, t string) bool { return len(s) == len(t) && o.key(s) == o.key(t) }

// HasPrefix reports whether s starts with t.
func (o Search) HasPrefix(s, t string) bool { return len(s) >= len(t) && o.Equal(s[:len(t)], t) }

// HasSuffix reports whether s ends with t.
func (o Search) HasSuffix(s, t string) bool { return len(s) >= len(t) && o.Equal(s[len(s)-len(t):], t) }

// Common counts the characters at the start that are the same in s and t.
func (o Search) Common(s, t string) int {
	t = o.key(t)
	n := 0
	for _, c := range o.key(s) {
		other, size := utf8.DecodeRuneInString(t)
		if size == 0 || other != c {
			break
		}
		t, n = t[size:], n+1
	}
	return n
}

// Word finds t with white space, punctuation or an end of s on both sides.
// A * at the start or end of t lifts the condition on that side.
func (o Search) Word(s, t string) int {
	t, anyBefore := strings.CutPrefix(o.key(t), "*")
	t, anyAfter := strings.CutSuffix(t, "*")
	s = o.key(s)
	isEdge := func(c rune, size int) bool { return size == 0 || IsBlank(c) || isPunctuation(c) }
	found := -1
	for at := 0; t != ""; at++ {
		i := strings.Index(s[at:], t)
		if i < 0 {
			break
		}
		at += i
		if (anyBefore || isEdge(utf8.DecodeLastRuneInString(s[:at]))) && (anyAfter || isEdge(utf8.DecodeRuneInString(s[at+len(t):]))) {
			found = at
			if !o.Last {
				break
			}
		}
	}
	return found
}

// Cut cuts s around the first n occurrences of t, which must not be empty; or around all of them, if n is negative.
func (o Search) Cut(s, t string, n int) []string {
	if n >= 0 {
		n = min(n, len(s)) + 1
	}
	pieces := strings.SplitN(o.key(s), o.key(t), n)
	at := 0
	for i, piece := range pieces {
		pieces[i] = s[at : at+len(piece)]
		at += len(piece) + len(t)
	}
	return pieces
}
