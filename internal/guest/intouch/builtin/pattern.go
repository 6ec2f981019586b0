package builtin

import (
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/guest/intouch/datum"
)

// A pattern is a sequence of items, each perhaps repeated.
type pattern []patternItem

type patternItem struct {
	set      [256]bool // the single bytes that match
	texts    []string  // or, for {<one|two>}, the texts that do
	repeated bool
}

func parsePattern(source string) (pattern, error) {
	var p pattern
	for s := source; s != ""; {
		var item patternItem
		choices := ""
		afterChoices := ""
		hasChoices := false
		if strings.HasPrefix(s, "{<") {
			choices, afterChoices, hasChoices = strings.Cut(s[2:], ">}")
		}
		switch {
		case s[0] == '*' && len(p) > 0:
			p[len(p)-1].repeated, s = true, s[1:]
			continue
		case hasChoices:
			item.texts, s = strings.Split(choices, "|"), afterChoices
		case s[0] == '{':
			var closed bool
			if s, closed = item.readSet(s[1:]); !closed {
				return nil, illegal("the pattern %.60q has a { with no }; write ~{ for the character", source)
			}
		case s[0] == '?':
			item.negate()
			s = s[1:]
		default:
			var c byte
			c, s = literalByte(s)
			item.set[c] = true
		}
		p = append(p, item)
	}
	return p, nil
}

// literalByte takes the first byte of s, or the one after a ~.
func literalByte(s string) (c byte, rest string) {
	if s[0] == '~' && len(s) > 1 {
		s = s[1:]
	}
	return s[0], s[1:]
}

// readSet reads what follows a {, up to its }.
func (item *patternItem) readSet(s string) (rest string, closed bool) {
	s, negated := strings.CutPrefix(s, "^")
	for s != "" && s[0] != '}' {
		var low, high byte
		low, s = literalByte(s)
		high = low
		if len(s) > 1 && s[0] == '-' && s[1] != '}' {
			high, s = literalByte(s[1:])
		}
		for c := int(low); c <= int(high); c++ {
			item.set[c] = true
		}
	}
	if negated {
		item.negate()
	}
	return strings.CutPrefix(s, "}")
}

func (item *patternItem) negate() {
	for c, in := range item.set {
		item.set[c] = !in
	}
}

// ends returns, for each offset in s and for its end, where the longest match that
// starts there ends, or -1. It works from the last item back, so its time is the
// product of the two lengths whatever the pattern.
func (p pattern) ends(s string) []int {
	after, here := make([]int, len(s)+1), make([]int, len(s)+1)
	for i := range after {
		after[i] = i
	}
	for n := len(p) - 1; n >= 0; n-- {
		item, then := &p[n], after
		if item.repeated {
			then = here
		}
		for i := len(s); i >= 0; i-- {
			here[i] = -1
			if item.repeated {
				here[i] = after[i]
			}
			if i < len(s) && item.set[s[i]] {
				here[i] = max(here[i], then[i+1])
			}
			for _, text := range item.texts {
				if strings.HasPrefix(s[i:], text) {
					here[i] = max(here[i], then[i+len(text)])
				}
			}
		}
		after, here = here, after
	}
	return after
}

// find returns the position of the leftmost match, from 1, or 0.
func (p pattern) find(s string) int {
	if len(p) == 0 {
		return 0
	}
	return 1 + slices.IndexFunc(p.ends(s), func(end int) bool { return end >= 0 })
}

func (p pattern) replaceAll(s, with string) (string, error) {
	var out strings.Builder
	ends := p.ends(s)
	for i := 0; i < len(s); {
		if ends[i] <= i {
			out.WriteByte(s[i])
			i++
			continue
		}
		if err := datum.CheckLength(float64(out.Len()) + float64(len(with))); err != nil {
			return "", err
		}
		out.WriteString(with)
		i = ends[i]
	}
	return out.String(), nil
}

func findPattern(a args) (int, error) {
	p, err := parsePattern(a.str(1))
	return p.find(a.str(0)), err
}

func replace(a args) (string, error) {
	between, err := a.separator(2, ",")
	if err != nil {
		return "", err
	}
	within, err := a.separator(3, "=")
	if err != nil {
		return "", err
	}
	s := a.str(0)
	for pair := range strings.SplitSeq(a.str(1), between) {
		old, with, found := strings.Cut(pair, within)
		if !found && pair != "" {
			return "", illegal("got %.60q, want old%snew", pair, within)
		}
		p, err := parsePattern(old)
		if err != nil {
			return "", err
		}
		if s, err = p.replaceAll(s, with); err != nil {
			return "", err
		}
	}
	return s, nil
}
