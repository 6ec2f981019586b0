package parse

import "strings"

// A Prompt is what may follow a variable for the sake of whoever is asked for its value.
type Prompt struct {
	List string // what stands between the parentheses of .(a,b).
	Text string
}

// scanPrompt reads .text. or .(list). or .(list).text. at the start of s, and returns its length, or 0.
func scanPrompt(s string) (prompt Prompt, length int) {
	s, _, _ = strings.Cut(s, "\n")
	if strings.HasPrefix(s, ".(") {
		n := parenthesized(s[1:])
		if n == 0 {
			return prompt, 0
		}
		prompt.List = s[2:n]
		length = 1 + n
	} else if n := formatLength(s); n > 0 && promptTextLength(s[n:], false) > 0 {
		length = n
	}
	if n := promptTextLength(s[length:], length > 0); n > 0 {
		prompt.Text = s[length+1 : length+n-1]
		return prompt, length + n
	}
	if length > 0 && strings.HasPrefix(s[length:], ".") {
		length++
	}
	return prompt, length
}

// parenthesized returns the length of the (...) that starts s, or 0 if it is not closed.
func parenthesized(s string) int {
	depth := 0
	for i := range len(s) {
		switch s[i] {
		case '(':
			depth++
		case ')':
			depth--
		}
		if depth == 0 {
			return i + 1
		}
	}
	return 0
}

// formatLength returns the length of a format such as .A10 at the start of s, or 0.
func formatLength(s string) int {
	if len(s) < 3 || s[0] != '.' || !isLetter(s[1]) || !isDigit(s[2]) {
		return 0
	}
	return 2 + span(s[2:], isDigit)
}

// promptTextLength returns the length of the .text. that starts s, or 0. With no list before it, the text
// could as well be the rest of a file's name or the next sentence, and so must look more like a prompt.
func promptTextLength(s string, listed bool) int {
	rest, dotted := strings.CutPrefix(s, ".")
	text, after, closed := strings.Cut(rest, ".")
	switch {
	case !dotted || !closed || text == "" || suffixOf(rest) != "":
		return 0
	case after != "" && isWord(after[0]) && suffixOf(after) == "":
		return 0
	case listed && (strings.ContainsAny(text[:1], `'";)`) || strings.Contains(text, "&")):
		return 0
	case !listed && (isBlank(text[0]) || strings.ContainsAny(text, `'"&;`)):
		return 0
	}
	return len(text) + 2
}

// Choices returns the values that the list offers, or nil if it is not a plain list of them.
func (p Prompt) Choices() (values []string) {
	list, _, _ := strings.Cut(p.List, "|")
	for _, word := range []string{"FIND", "FROM", "OR", "AND", "BY"} {
		if hasKeyword(list, word, isWord) {
			return nil
		}
	}
	for list = strings.Trim(list, " ,"); list != ""; list = strings.TrimLeft(list, " ,") {
		item, rest, _ := strings.Cut(list, ",")
		if strings.HasPrefix(list, "<") {
			item, rest, _ = strings.Cut(list[1:], ">")
			item = item[strings.LastIndexByte(item, ',')+1:]
		}
		values = append(values, strings.Trim(item, " '"))
		list = rest
	}
	return values
}
