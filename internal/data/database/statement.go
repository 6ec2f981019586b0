package database

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// A statement is SQL that is ready for the driver.
type statement struct {
	text  string
	args  []any
	words []string // those outside parentheses, in lower case; from the verb on, so without a WITH clause
	// target is the table that follows INTO, as it is written.
	target string
}

func (s *statement) verb() string { return s.words[0] }

func (s *statement) is(verbs ...string) bool { return slices.Contains(verbs, s.verb()) }

func (s *statement) has(word string) bool { return slices.Contains(s.words, word) }

func (s *statement) commits() bool { return s.is("commit", "end") }

// rollsBack reports whether the statement undoes a whole transaction, and not the part since a savepoint.
func (s *statement) rollsBack() bool { return s.is("rollback") && !s.has("to") }

// changes reports whether the statement inserts, updates or deletes rows.
func (s *statement) changes() bool {
	return s.is("insert", "update", "delete", "replace", "merge", "copy", "load")
}

// reads reports whether the statement is of a kind that gives rows. What it calls may still change some.
func (s *statement) reads() bool {
	return s.is("select", "values", "table", "call", "exec", "execute", "show", "describe", "explain", "pragma")
}

func skipWithClause(words []string) []string {
	isVerb := func(word string) bool {
		return slices.Contains([]string{"select", "values", "insert", "update", "delete", "replace", "merge"}, word)
	}
	if i := slices.IndexFunc(words, isVerb); words[0] == "with" && i > 0 {
		return words[i:]
	}
	return words
}

// newStatement checks that text is one statement with a ? for each value, and writes those as the system wants them.
func newStatement(system System, text string, values []Value) (*statement, error) {
	s, placeholder := new(statement), dialectOf(system).placeholder
	var out strings.Builder
	var marks, depth int
	var ended, routine, body bool // after the final ";"; it creates a trigger or the like; inside its BEGIN … END
	var previous string
	var naming bool // within the target's name
	for rest := text; rest != ""; {
		n, blank := tokenLength(system, rest)
		token, word := rest[:n], strings.ToLower(rest[:n])
		rest = rest[n:]
		switch {
		case token == ";" && !body:
			ended = true
		case blank:
		case ended:
			return nil, errors.New("got more than one SQL statement; send each in a call of its own")
		case token == "(":
			depth++
		case token == ")":
			depth--
		case s.words == nil:
		case token == "?" && (system != Postgres || len(values) > 0):
			marks++
			if placeholder != nil && marks <= len(values) {
				token = placeholder(marks, values[marks-1])
			}
		case s.is("create") && slices.Contains([]string{"trigger", "procedure", "function", "event"}, word):
			routine = true
		case routine && word == "begin" && previous != ".":
			body = true
		case word == "end" && previous == ";" && (system == SQLite || system == Postgres):
			body, routine = false, false // on the others blocks nest, and the server takes the whole text as the routine
		}
		if !blank && !ended && token != "(" && (depth == 0 || s.words == nil) {
			s.words = append(s.words, word)
			naming = s.target == "" && previous == "into" || naming && (previous == "." || word == ".")
			if naming {
				s.target += token
			}
		}
		if !blank {
			previous = word
		}
		if !ended {
			out.WriteString(token)
		}
	}
	switch {
	case s.words == nil:
		return nil, errors.New("the SQL text has no statement")
	case marks != len(values):
		return nil, fmt.Errorf("the statement has %d ? marks, but %d values are given", marks, len(values))
	}
	s.text, s.words = out.String(), skipWithClause(s.words)
	for _, v := range values {
		s.args = append(s.args, v.forDriver(system))
	}
	return s, nil
}

// tokenLength measures the word, quoted text, comment or sign at the start of text. blank is for space and comments.
func tokenLength(system System, text string) (n int, blank bool) {
	through := func(from int, end string) int {
		if i := strings.Index(text[from:], end); i >= 0 {
			return from + i + len(end)
		}
		return len(text)
	}
	switch c := text[0]; {
	case c <= ' ':
		return 1, true
	case strings.HasPrefix(text, "--") && (system != MySQL || len(text) == 2 || text[2] <= ' '), c == '#' && system == MySQL:
		if end := strings.IndexByte(text, '\r'); system == Postgres && end >= 0 {
			return min(end, through(1, "\n")), true
		}
		return through(1, "\n"), true
	case strings.HasPrefix(text, "/*") && (system == Postgres || system == SQLServer):
		return nestedComment(text), true
	case strings.HasPrefix(text, "/*"):
		return through(2, "*/"), true
	case c == '\'' || c == '"':
		return quoted(text, c, system == MySQL), false
	case c == '`' && (system == MySQL || system == SQLite):
		return quoted(text, c, false), false
	case c == '[' && system == SQLServer:
		return quoted(text, ']', false), false
	case c == '[' && system == SQLite:
		return through(1, "]"), false
	case system == Postgres && (strings.HasPrefix(text, "E'") || strings.HasPrefix(text, "e'")):
		return 1 + quoted(text[1:], '\'', true), false
	case system == Postgres && c == '$':
		end := 1 + wordLength(text[1:], false)
		if strings.HasPrefix(text[end:], "$") && (text[1] < '0' || text[1] > '9') {
			return through(end+1, text[:end+1]), false
		}
		return 1, false
	}
	return max(wordLength(text, true), 1), false
}

func wordLength(text string, dollars bool) int {
	for i := range len(text) {
		if c := text[i]; c < 0x80 && c != '_' && (c|0x20 < 'a' || c|0x20 > 'z') && (c < '0' || c > '9') && (c != '$' || !dollars) {
			return i
		}
	}
	return len(text)
}

// quoted measures text up to its closing mark, which stands for itself when doubled.
func quoted(text string, closer byte, backslashes bool) int {
	for i := 1; i < len(text); i++ {
		switch {
		case backslashes && text[i] == '\\', text[i] == closer && i+1 < len(text) && text[i+1] == closer:
			i++
		case text[i] == closer:
			return i + 1
		}
	}
	return len(text)
}

func nestedComment(text string) int {
	depth := 0
	for i := 0; i+1 < len(text); i++ {
		switch text[i : i+2] {
		case "/*":
			depth, i = depth+1, i+1
		case "*/":
			depth, i = depth-1, i+1
			if depth == 0 {
				return i + 1
			}
		}
	}
	return len(text)
}
