package builtin

import (
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/guest/intouch/datum"
	"github.com/v4lang/v4lang/internal/lib/encoding"
)

func listFunctions() []*Function {
	return []*Function{
		define("ELEMENTS", "list$ [, separator$]", "The number of elements in a list. The separator, a comma by default, does not count inside quotes.",
			`ELEMENTS('ash,"elm, wych",oak') → 3`, counter(Elements, ",")),
		define("ELEMENT$", "list$, n% [, separator$]", "Element n of a list, trimmed of spaces, or empty text if there is none.", "ELEMENT$('ash; elm', 2, ';') → elm", picker(Elements, ",")),
		define("PIECES", "list$ [, separator$]", "The number of pieces between separators, CR LF by default. Quotes mean nothing.", "PIECES('a/b/', '/') → 3", counter(pieces, "\r\n")),
		define("PIECE$", "list$, n% [, separator$]", "Piece n, untrimmed, or empty text if there is none.", "PIECE$('a/b/c', 3, '/') → c", picker(pieces, "\r\n")),
		define("MATCH", "list$, text$", "The number of the first element that equals the text in any case, or 0.", "MATCH('ASH,ELM', 'elm') → 2", integer(match)),
		define("ITEM", "list$, start$", "The number of the first element with this start in any case, negated if there are several, or 0.", "ITEM('ash,elder,elm', 'EL') → -2", integer(item)),
		define("SORT$", "list$ [, separator$]", "The list with its elements in the order of their bytes.", "SORT$('oak,ash,elm') → ash,elm,oak", textOrError(sortList)),
	}
}

// Elements splits a list at a separator, which must not be empty, and trims each
// part of spaces. A quote at the start of a part hides separators up to its partner.
func Elements(list, separator string) []string {
	if list == "" {
		return nil
	}
	var parts []string
	for {
		start := 0
		for start < len(list) && list[start] == ' ' && !strings.HasPrefix(list[start:], separator) {
			start++
		}
		start += QuotedLength(list[start:])
		end := strings.Index(list[start:], separator)
		if end < 0 {
			return append(parts, strings.Trim(list, " "))
		}
		parts = append(parts, strings.Trim(list[:start+end], " "))
		list = list[start+end+len(separator):]
	}
}

func pieces(list, separator string) []string {
	if list == "" {
		return nil
	}
	return strings.Split(list, separator)
}

// separator returns an optional argument that separates things.
func (a args) separator(i int, otherwise string) (string, error) {
	if s := a.strOr(i, otherwise); s != "" {
		return s, nil
	}
	return otherwise, illegal("the separator is empty")
}

func counter(split func(list, separator string) []string, usual string) func(*Env, args) (datum.Value, error) {
	return integerOrError(func(a args) (int, error) {
		separator, err := a.separator(1, usual)
		return len(split(a.str(0), separator)), err
	})
}

func picker(split func(list, separator string) []string, usual string) func(*Env, args) (datum.Value, error) {
	return textOrError(func(a args) (string, error) {
		separator, err := a.separator(2, usual)
		if parts, n := split(a.str(0), separator), a.int(1); 1 <= n && n <= len(parts) {
			return parts[n-1], err
		}
		return "", err
	})
}

func match(a args) int {
	return 1 + slices.Index(Elements(encoding.UpperASCII(a.str(0)), ","), encoding.UpperASCII(trim(a.str(1))))
}

func item(a args) int {
	start, found := encoding.UpperASCII(a.str(1)), 0
	for i, element := range Elements(encoding.UpperASCII(a.str(0)), ",") {
		if start != "" && strings.HasPrefix(element, start) {
			if found > 0 {
				return -found
			}
			found = i + 1
		}
	}
	return found
}

func sortList(a args) (string, error) {
	separator, err := a.separator(1, ",")
	parts := Elements(a.str(0), separator)
	slices.Sort(parts)
	return strings.Join(parts, separator), err
}
