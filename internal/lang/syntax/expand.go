package syntax

import (
	"errors"
	"fmt"
	"strings"

	"github.com/v4lang/v4lang/internal/lib/limits"
	"github.com/v4lang/v4lang/internal/store/point"
)

// An Expander supplies the texts that replace parameters and macro arguments.
type Expander interface {
	// Parameter is the text of #x#, or of #1# to #0# for a digit. With step, it is #x+#.
	Parameter(name byte, step bool) (string, error)
	// Argument looks up a word among the arguments of the running macro.
	Argument(name string) (text string, given, known bool)
}

// parameterAt returns the length of the #x# or #x+# that text starts with, or 0.
func parameterAt(text string) int {
	if len(text) < 3 || text[0] != '#' || !isNameByte(text[1]) || text[1] == '_' || text[1] >= 0x80 {
		return 0
	}
	if text[2] == '#' {
		return 3
	}
	if strings.HasPrefix(text[2:], "+#") {
		return 4
	}
	return 0
}

// ExpandParameters replaces each #x# in text.
func ExpandParameters(text string, e Expander) (string, error) {
	var out strings.Builder
	for i := 0; i < len(text); i++ {
		n := parameterAt(text[i:])
		if n == 0 || e == nil {
			out.WriteByte(text[i])
			continue
		}
		value, err := e.Parameter(text[i+1], n == 4)
		if err != nil {
			return "", err
		}
		out.WriteString(value)
		i += n - 1
	}
	return out.String(), nil
}

// ExpandAll replaces the parameters and arguments in text, outside its strings.
func ExpandAll(text string, e Expander) (string, error) {
	s := NewScanner("", 1, nil)
	s.buf = text
	s.Expander = e
	s.ended = true
	for s.pos < len(s.buf) {
		if s.expand() {
			continue
		}
		if c := s.at(0); c == '"' || c == '\'' {
			s.pos = StringEnd(s.buf, s.pos)
		} else if s.name() == "" {
			s.pos++
		}
	}
	return s.buf, errors.Unwrap(s.err)
}

// replace puts text in place of the bytes from one position to another, at or after the cursor.
func (s *Scanner) replace(from, to int, text string) {
	if len(s.buf)+len(text) > limits.Line {
		s.Errorf("the line grows past the limit of " + limits.LineSize + " as its parameters are replaced")
		return
	}
	s.origin, s.tail = s.written(), min(s.tail, len(s.buf)-to)
	s.buf = s.buf[:from] + text + s.buf[to:]
	if s.clean > from {
		s.clean = max(s.clean+len(text)-(to-from), from+len(text))
	}
}

// expand makes the replacements in the word at the cursor, and reports whether there were any.
func (s *Scanner) expand() (changed bool) {
	if s.Expander == nil {
		return false
	}
	for count := 0; s.err == nil; count++ {
		end := nameEnd(s.buf, s.pos)
		n := parameterAt(s.buf[end:])
		if n == 0 {
			return s.expandArgument(end) || changed
		}
		text, err := s.Expander.Parameter(s.buf[end+1], n == 4)
		if count == limits.Nesting {
			err = fmt.Errorf("%s is replaced by text that holds itself", s.buf[end:end+n])
		}
		s.ErrorAt(s.Pos(), err)
		if err == nil {
			s.replace(end, end+n, text)
		}
		changed, s.Volatile = true, true
	}
	return false
}

func (s *Scanner) expandArgument(end int) bool {
	if end == s.pos || s.pos < s.clean {
		return false
	}
	word := s.buf[s.pos:end]
	text, given, known := s.Expander.Argument(word)
	switch {
	case !known:
		return false
	case !given:
		s.Errorf("the argument %s was not given; test it with If Defined, or give it a default with Set Argument", word)
		return false
	case strings.HasPrefix(s.buf[end:], "$$"):
		end += 2
		if !IsName(text) && !isStringLiteral(text) || strings.Contains(text, "_") && !isStringLiteral(text) {
			text = "<" + text + ">"
		}
		text = point.QuoteText(text)
	case strings.HasPrefix(s.buf[end:], "$"):
		end, text = end+1, point.QuoteText(text)
	}
	s.replace(s.pos, end, text)
	s.clean = s.pos + len(text)
	return true
}

func isStringLiteral(text string) bool {
	return len(text) > 1 && (text[0] == '"' || text[0] == '\'') && text[len(text)-1] == text[0]
}
