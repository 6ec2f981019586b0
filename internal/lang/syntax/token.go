package syntax

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/v4lang/v4lang/internal/lib/spell"
	"github.com/v4lang/v4lang/internal/store/point"
)

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func isNameByte(c byte) bool {
	return 'a' <= c|0x20 && c|0x20 <= 'z' || isDigit(c) || c == '_' || c >= utf8.RuneSelf
}

// IsName reports whether text is one name or run of digits.
func IsName(text string) bool { return text != "" && nameEnd(text, 0) == len(text) }

func nameEnd(text string, i int) int {
	for i < len(text) && isNameByte(text[i]) {
		i++
	}
	return i
}

// name passes over the name at the cursor.
func (s *Scanner) name() string {
	start := s.pos
	s.pos = nameEnd(s.buf, start)
	return s.buf[start:s.pos]
}

// RawWord reads the next name on the line, replacing nothing. It is "" if no name comes next.
func (s *Scanner) RawWord() string {
	s.Blank()
	return s.name()
}

// Word reads the next name on the line. It is "" if no name comes next.
func (s *Scanner) Word() string {
	s.Peek()
	return s.name()
}

// PeekWord is Word, but leaves the cursor before the name.
func (s *Scanner) PeekWord() string {
	s.Peek()
	return s.buf[s.pos:nameEnd(s.buf, s.pos)]
}

// NeedWord reads a name, from a later line if need be; what describes it for an error.
func (s *Scanner) NeedWord(what string) string {
	if !isNameByte(s.More()) {
		s.Want(what)
	}
	return s.name()
}

// Keyword passes over the next word if it is one of the choices, in any case, and returns that choice or "".
func (s *Scanner) Keyword(choices ...string) string {
	word := s.PeekWord()
	for _, choice := range choices {
		if strings.EqualFold(word, choice) {
			s.Skip(len(word))
			return choice
		}
	}
	return ""
}

// NeedKeyword is Keyword, but any other word is an error; what describes the choices.
func (s *Scanner) NeedKeyword(what string, choices ...string) string {
	s.More()
	choice := s.Keyword(choices...)
	hint := ""
	if choice == "" {
		if hint = spell.Hint(s.PeekWord(), choices); hint == "" && len(choices) <= 16 {
			hint = ": " + strings.Join(choices, ", ")
		}
		s.Want(what + hint)
	}
	return choice
}

// Run reads name characters and those in extra, up to "..", "->", ":=" or a comment. If extra has "(",
// a balanced pair of parentheses is taken with all that it holds.
func (s *Scanner) Run(extra string) string {
	s.Peek()
	start := s.pos
	for depth := 0; s.pos < len(s.buf); {
		if s.pos > start && !isNameByte(s.buf[s.pos-1]) && s.expand() {
			continue
		}
		c, rest := s.at(0), s.Rest()
		stop := len(rest) > 1 && strings.Contains(".. -> := /*", rest[:2]) && rest[0] != ' ' && rest[1] != ' '
		if depth == 0 && (stop || !isNameByte(c) && strings.IndexByte(extra, c) < 0) {
			break
		}
		s.Skip(1)
		switch c {
		case '(':
			depth++
		case ')':
			depth--
		}
	}
	if s.err != nil {
		return ""
	}
	return s.buf[start:s.pos]
}

// number reads a sign and what looks like a number, which may turn out to be a name such as 12abc.
// Without dots, it stops at a full stop.
func (s *Scanner) number(dots bool) string {
	s.Peek()
	start := s.pos
	if s.Touch("-") || s.Touch("+") || s.Touch("^") {
		s.expand()
	}
	for s.err == nil {
		s.name()
		text := strings.TrimLeft(s.buf[start:s.pos], "+-")
		mantissa := strings.TrimRight(text, "eE")
		exponent := (s.at(0) == '-' || s.at(0) == '+') && isDigit(s.at(1)) && len(mantissa) == len(text)-1 &&
			mantissa != "" && strings.Trim(mantissa, "0123456789._") == ""
		if !exponent && (!dots || s.at(0) != '.' || s.at(1) == '.') {
			return s.buf[start:s.pos]
		}
		s.Skip(1)
		s.expand()
	}
	return ""
}

// NeedNumber reads a decimal number with an optional sign; what describes it for an error.
func (s *Scanner) NeedNumber(what string) point.Number {
	s.More()
	pos, found := s.Pos(), s.Found()
	n, ok := point.ParseNumber(strings.ReplaceAll(s.number(true), "_", ""))
	if !ok {
		s.ErrorAt(pos, fmt.Errorf("got %s, want %s", found, what))
	}
	return n
}

// NeedInt reads an integer from lo to hi; what describes it for an error.
func (s *Scanner) NeedInt(what string, lo, hi int64) int64 {
	s.More()
	pos := s.Pos()
	n := s.NeedNumber(what)
	if n.IsReal {
		s.ErrorAt(pos, fmt.Errorf("got %v, want %s as a whole number", n.Real, what))
	} else if n.Units < lo || n.Units > hi {
		s.ErrorAt(pos, fmt.Errorf("got %d, want %s from %d to %d", n.Units, what, lo, hi))
	}
	return n.Units
}

// AtString reports whether a string comes next on the line.
func (s *Scanner) AtString() bool {
	c := s.Peek()
	return c == '"' || c == '\''
}

// NeedString reads a string; what describes it for an error.
func (s *Scanner) NeedString(what string) string {
	s.More()
	if !s.AtString() {
		s.Want(what + " in quotes")
		return ""
	}
	return s.quoted(true)
}

// NeedVerbatim reads a string in which a backslash is an ordinary character.
func (s *Scanner) NeedVerbatim(what string) string {
	s.More()
	if !s.AtString() {
		s.Want(what + " in quotes")
		return ""
	}
	return s.quoted(false)
}

func (s *Scanner) quoted(escapes bool) string {
	start, quote := s.Pos(), s.at(0)
	var text []byte
	for s.Skip(1); s.err == nil; {
		switch c, last := s.at(0), s.pos == len(s.buf)-1; {
		case s.pos == len(s.buf):
			s.ErrorAt(start, fmt.Errorf("this string has no closing %c; to go on over a line end, end the line with &", quote))
		case last && (c == '&' || c == '\\'):
			if _, ok := s.RawLine(); !ok {
				s.pos = len(s.buf)
			}
		case c == quote && s.at(1) != quote:
			s.Skip(1)
			return string(text)
		case c == '\\' && escapes:
			text = s.escape(text)
		default:
			text, s.pos = append(text, c), s.pos+1
			if c == quote {
				s.Skip(1)
			}
		}
	}
	return ""
}

func (s *Scanner) escape(text []byte) []byte {
	start, c := s.Pos(), s.at(1)
	s.Skip(2)
	code := func(digits, base int) []byte {
		end := min(s.pos+digits, len(s.buf))
		n, err := strconv.ParseUint(s.buf[s.pos:end], base, 31)
		if err != nil || end-s.pos < digits || n > utf8.MaxRune {
			s.ErrorAt(start, fmt.Errorf("the escape \\%c wants a character code of %d digits in base %d", c, digits, base))
			return nil
		}
		s.pos = end
		return utf8.AppendRune(text, rune(n))
	}
	if i := strings.IndexByte(`nlrtfb<$\"'/!`, c); i >= 0 {
		return append(text, "\n\n\r\t\f\a\b\x1b\\\"'/!"[i])
	}
	switch {
	case 'A' <= c && c <= 'Z':
		return append(text, c-'A'+1)
	case c == 'x':
		return code(2, 16)
	case c == 'u' || c == '+':
		return code(4, 16)
	case c == '0':
		return code(2, 8)
	case isDigit(c):
		s.pos--
		return code(len(s.Rest())-len(strings.TrimLeft(s.Rest(), "0123456789")), 10)
	}
	s.ErrorAt(start, fmt.Errorf(`unknown escape \%c in a string; write \\ for a backslash`, c))
	return nil
}

// FileName reads a file's name, with or without double quotes, replacing #x# in it.
func (s *Scanner) FileName() string { return s.path(fileNameEnd) }

const fileNameEnd = " \t\n,;()"

// path reads a file's name, which without quotes ends before any of the given characters.
func (s *Scanner) path(ends string) string {
	if s.More() == '"' {
		pos := s.Pos()
		name, err := ExpandParameters(s.quoted(false), s.Expander)
		s.ErrorAt(pos, err)
		return name
	}
	start := s.pos
	for s.pos < len(s.buf) && strings.IndexByte(ends, s.at(0)) < 0 {
		if s.pos == start || isNameByte(s.buf[s.pos-1]) || !s.expand() {
			s.Skip(1)
		}
	}
	if s.pos == start || s.err != nil {
		s.ErrorAt(s.Pos(), errors.New("got "+s.Found()+", want the name of a file"))
		return ""
	}
	return s.buf[start:s.pos]
}
