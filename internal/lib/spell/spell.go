// Package spell finds the word that a misspelt one was meant to be.
package spell

import "strings"

// Nearest returns the choice closest to word, ignoring case, or "" if none is close enough to suggest.
func Nearest(word string, choices []string) string {
	typed := []rune(strings.ToLower(word))
	best, least := "", min((len(typed)+2)/3, 3)+1
	for _, choice := range choices {
		if abs(len(choice)-len(word)) > 8 {
			continue
		}
		d := distance(typed, []rune(strings.ToLower(choice)))
		if d < len(typed) && (d < least || d == least && best != "" && choice < best) {
			best, least = choice, d
		}
	}
	return best
}

// Hint is "; did you mean X?" for the nearest choice, to end a message with, or "".
func Hint(word string, choices []string) string {
	if near := Nearest(word, choices); near != "" && !strings.EqualFold(near, word) {
		return "; did you mean " + near + "?"
	}
	return ""
}

// IsSlip reports whether word is other but for its case or one slip of the hand. It is stricter than
// Nearest, for names that may well be right: short ones and codes with digits must differ only in case.
func IsSlip(word, other string) bool {
	if strings.EqualFold(word, other) {
		return true
	}
	return min(len(word), len(other)) > 3 && abs(len(word)-len(other)) <= 1 && !strings.ContainsAny(word, "0123456789") &&
		distance([]rune(strings.ToLower(word)), []rune(strings.ToLower(other))) == 1
}

func abs(n int) int { return max(n, -n) }

// distance counts the insertions, deletions, changes and swaps of neighbours that turn a into b.
func distance(a, b []rune) int {
	older := make([]int, len(b)+1)
	old := make([]int, len(b)+1)
	row := make([]int, len(b)+1)
	for j := range old {
		old[j] = j
	}
	for i, x := range a {
		row[0] = i + 1
		for j, y := range b {
			change := old[j]
			if x != y {
				change++
			}
			row[j+1] = min(change, old[j+1]+1, row[j]+1)
			if i > 0 && j > 0 && x == b[j-1] && y == a[i-1] {
				row[j+1] = min(row[j+1], older[j-1]+1)
			}
		}
		older, row = row, older
		older, old = old, older
	}
	return old[len(b)]
}
