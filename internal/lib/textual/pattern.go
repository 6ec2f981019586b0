package textual

import (
	"errors"
	"fmt"
	"regexp"
	"regexp/syntax"
	"strings"
	"unicode/utf8"
)

// Compile reads a POSIX extended regular expression, in which \w, \s, \d and \b
// may also stand. It finds the leftmost match, and of those the longest.
func Compile(pattern string, ignoreCase bool) (*regexp.Regexp, error) {
	flags := "(?s)"
	if ignoreCase {
		flags = "(?is)"
	}
	re, err := regexp.Compile(flags + pattern)
	if err != nil {
		if bad, ok := errors.AsType[*syntax.Error](err); ok {
			err = fmt.Errorf("%s: %s", bad.Code, strings.TrimPrefix(bad.Expr, flags))
		}
		return nil, fmt.Errorf("got %q, want a regular expression (%w)", pattern, err)
	}
	re.Longest()
	return re, nil
}

// A Match is one match of a pattern: its text, and the byte offsets at which each group starts and ends.
type Match struct {
	text  string
	spans []int
}

// Matches returns the first n matches of re in s, or all of them if n is negative.
func Matches(re *regexp.Regexp, s string, n int) []Match {
	all := re.FindAllStringSubmatchIndex(s, n)
	matches := make([]Match, len(all))
	for i, spans := range all {
		matches[i] = Match{s, spans}
	}
	return matches
}

// Span returns the byte offsets of group n, or false if there is no such group or it took no part. Group 0 is the whole match.
func (m Match) Span(n int) (start, end int, ok bool) {
	if n < 0 || n >= len(m.spans)/2 || m.spans[2*n] < 0 {
		return 0, 0, false
	}
	return m.spans[2*n], m.spans[2*n+1], true
}

// Group returns the text of group n, as for [Match.Span].
func (m Match) Group(n int) (string, bool) {
	start, end, ok := m.Span(n)
	return m.text[start:end], ok
}

// Expand fills in a template, in which the escape character stands before the
// digit of a group, or before itself. Before any other character it is dropped,
// unless keep is set.
func (m Match) Expand(template string, escape rune, keep bool) (string, error) {
	var b strings.Builder
	for {
		front, rest, found := strings.Cut(template, string(escape))
		b.WriteString(front)
		if !found {
			return b.String(), nil
		}
		c, size := utf8.DecodeRuneInString(rest)
		template = rest[size:]
		switch {
		case isDigit(c):
			if groups := len(m.spans)/2 - 1; int(c-'0') > groups {
				return "", fmt.Errorf("got group %c, want 0 to %d", c, groups)
			}
			group, _ := m.Group(int(c - '0'))
			b.WriteString(group)
		case size == 0 || keep && c != escape:
			b.WriteString(string(escape) + rest[:size])
		default:
			b.WriteString(rest[:size])
		}
	}
}

// ReplaceMatches replaces the given group of each match in s. A match in which the group took no part stays.
func ReplaceMatches(s string, matches []Match, group int, with func(Match) (string, error)) (string, error) {
	var b strings.Builder
	at := 0
	for _, m := range matches {
		start, end, ok := m.Span(group)
		if !ok {
			continue
		}
		text, err := with(m)
		if err != nil {
			return "", err
		}
		b.WriteString(s[at:start])
		b.WriteString(text)
		at = end
	}
	return b.String() + s[at:], nil
}
