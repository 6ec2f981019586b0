package intouch

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/v4lang/v4lang/internal/guest/intouch/builtin"
	"github.com/v4lang/v4lang/internal/lib/encoding"
)

type tokenKind uint8

const (
	endToken    tokenKind = iota // of the statement
	nameToken                    // in upper case, with its suffix
	numberToken                  // as written
	stringToken                  // without its quotes
	datumToken                   // an unquoted constant of DATA
	symbolToken
)

// A sourceText is a file of the program, or the text of an EVAL or EXECUTE. Its lines end in LF.
type sourceText struct{ name, text string }

type position struct {
	in                   *sourceText
	offset, line, column int
}

type token struct {
	position
	kind tokenKind
	text string
	end  int // the offset after it
}

// is reports whether the token is this keyword or symbol.
func (t token) is(text string) bool {
	return t.text == text && (t.kind == nameToken || t.kind == symbolToken)
}

func (t token) String() string {
	switch t.kind {
	case endToken:
		return "the end of the statement"
	case stringToken:
		return fmt.Sprintf("the string %.40q", t.text)
	case symbolToken:
		return fmt.Sprintf("%q", t.text)
	}
	return t.text
}

// A statement is its tokens, the last an endToken, and the line number and label before them.
type statement struct {
	targets []token
	tokens  []token
}

// A syntaxError is the panic by which the scanner and the parser give up.
type syntaxError struct {
	at   position
	text string
}

func fail(at position, format string, args ...any) {
	panic(&syntaxError{at, fmt.Sprintf(format, args...)})
}

// attempt runs a scan or a parse, and returns the syntax error that ended it, or nil.
func attempt(work func()) (failure *syntaxError) {
	defer func() {
		switch r := recover().(type) {
		case nil:
		case *syntaxError:
			failure = r
		default:
			panic(r)
		}
	}()
	work()
	return nil
}

// A scanner reads source whose lines end in LF.
type scanner struct {
	in                      *sourceText
	source                  string
	offset, line, lineStart int
}

func newScanner(in *sourceText) *scanner { return &scanner{in: in, source: in.text, line: 1} }

func (s *scanner) rest() string { return s.source[s.offset:] }

func (s *scanner) here() position {
	return position{s.in, s.offset, s.line, s.offset - s.lineStart + 1}
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func inName(c byte) bool { return c == '_' || isDigit(c) || 'a' <= c|0x20 && c|0x20 <= 'z' }

// run returns the length of the run of bytes at the start of s that pass the test.
func run(s string, test func(byte) bool) int {
	n := 0
	for n < len(s) && test(s[n]) {
		n++
	}
	return n
}

// nameLength returns the length of the name that starts s, without its suffix. A $ that more of it follows is no suffix.
func nameLength(s string) int {
	n := run(s, inName)
	for n > 0 {
		dollars := run(s[n:], func(c byte) bool { return c == '$' })
		more := run(s[n+dollars:], inName)
		if more == 0 || isKeywordAfterString(s[n+dollars:n+dollars+more]) {
			break
		}
		n += dollars + more
	}
	return n
}

// isKeywordAfterString reports whether a word after a $ is one that may follow a string with no blank, as in IF a$=b$THEN.
func isKeywordAfterString(word string) bool {
	word = encoding.UpperASCII(word)
	return word == "THEN" || word == "ELSE" || word == "AND" || word == "OR"
}

// blank covers the form feeds between pages and the Ctrl-Z that ends some files.
func blank(c byte) bool { return c == ' ' || c == '\t' || c == '\f' || c == 0x1A }

func inLine(c byte) bool { return c != '\n' }

func startsComment(s string) bool { return strings.HasPrefix(s, "!") || strings.HasPrefix(s, "//") }

// continues reports whether s is an & with nothing but a comment after it on the line.
func continues(s string) bool {
	s, found := strings.CutPrefix(s, "&")
	s = s[run(s, blank):]
	return found && (s == "" || s[0] == '\n' || startsComment(s))
}

// skip passes over blanks, a comment and continuations, and reports whether the statement goes on.
func (s *scanner) skip() bool {
	for {
		s.offset += run(s.rest(), blank)
		switch rest := s.rest(); {
		case startsComment(rest):
			s.offset += run(rest, inLine)
		case continues(rest):
			s.offset += run(rest, inLine)
			s.endStatement()
		default:
			return rest != "" && rest[0] != '\n' && rest[0] != '\\'
		}
	}
}

// endStatement passes the newline or backslash that skip stopped at, and reports whether a line starts.
func (s *scanner) endStatement() bool {
	if s.rest() == "" {
		return false
	}
	s.offset++
	if s.source[s.offset-1] != '\n' {
		return false
	}
	s.line, s.lineStart = s.line+1, s.offset
	return true
}

func (s *scanner) statements() []statement {
	var all []statement
	for startsLine := true; s.rest() != ""; startsLine = s.endStatement() {
		var st statement
		if startsLine {
			st.targets = s.targets()
		}
		if st.tokens = s.statement(); len(st.targets) > 0 || len(st.tokens) > 1 {
			all = append(all, st)
		}
	}
	return all
}

// targets reads the line number and the label that a line may start with.
func (s *scanner) targets() (found []token) {
	if s.skip() && isDigit(s.rest()[0]) {
		found = append(found, s.take(numberToken, run(s.rest(), isDigit)))
	}
	s.skip()
	if n := nameLength(s.rest()); n > 0 && !isDigit(s.rest()[0]) {
		name, after := encoding.UpperASCII(s.rest()[:n]), s.rest()[n:]
		after = after[run(after, blank):]
		if strings.HasPrefix(after, ":") && name != "PRINT" && name != "INPUT" && name != "MESSAGE" && name != "REM" {
			found = append(found, s.take(nameToken, n))
			s.offset = len(s.source) - len(after) + 1
		}
	}
	return found
}

func (s *scanner) statement() (tokens []token) {
	for s.skip() {
		t := s.token()
		first := len(tokens) == 0
		switch {
		case t.is("REM") && (first || tokens[len(tokens)-1].is("THEN") || tokens[len(tokens)-1].is("ELSE")):
			s.offset += run(s.rest(), inLine)
			tokens = append(tokens, t)
		case t.is("DATA") && first && !strings.HasPrefix(s.rest(), "(") && !strings.HasPrefix(s.rest()[run(s.rest(), blank):], "="):
			tokens = s.data([]token{t})
		default:
			tokens = append(tokens, t)
		}
	}
	return append(tokens, s.take(endToken, 0))
}

func (s *scanner) take(kind tokenKind, n int) token {
	t := token{s.here(), kind, s.rest()[:n], s.offset + n}
	s.offset += n
	if kind == nameToken {
		t.text = encoding.UpperASCII(t.text)
	}
	return t
}

func (s *scanner) token() token {
	switch rest := s.rest(); {
	case rest[0] == '"' || rest[0] == '\'':
		n := builtin.QuotedLength(rest)
		if n == 0 || strings.Contains(rest[:n], "\n") {
			fail(s.here(), "the string has no closing quote on its line")
		}
		t := s.take(stringToken, n)
		t.text, _ = builtin.Constant(t.text)
		return t
	case isDigit(rest[0]) || rest[0] == '.' && run(rest[1:], isDigit) > 0:
		t := s.take(numberToken, numberLength(rest))
		if run(t.text, isDigit) == len(t.text) && strings.HasPrefix(s.rest(), "%") { // an integer, as it would be anyway
			s.offset++
			t.end++
		}
		return t
	case inName(rest[0]):
		n := nameLength(rest)
		if n < len(rest) && strings.IndexByte("$%?", rest[n]) >= 0 {
			n++
		}
		return s.take(nameToken, n)
	case strings.HasPrefix(rest, "<="), strings.HasPrefix(rest, ">="), strings.HasPrefix(rest, "<>"):
		return s.take(symbolToken, 2)
	default:
		_, n := utf8.DecodeRuneInString(rest)
		return s.take(symbolToken, n)
	}
}

func numberLength(s string) int {
	n := run(s, isDigit)
	if n < len(s) && s[n] == '.' {
		n += 1 + run(s[n+1:], isDigit)
	}
	if n+1 < len(s) && s[n]|0x20 == 'e' {
		start := n + 1
		if s[start] == '+' || s[start] == '-' {
			start++
		}
		if digits := run(s[start:], isDigit); digits > 0 {
			return start + digits
		}
	}
	return n
}

// data reads the constants of a DATA statement, leaving out the commas.
func (s *scanner) data(tokens []token) []token {
	for {
		if s.skip() && (s.rest()[0] == '"' || s.rest()[0] == '\'') {
			tokens = append(tokens, s.token())
		} else {
			rest, n := s.rest(), 0
			for n < len(rest) && strings.IndexByte(",\\\n", rest[n]) < 0 && !startsComment(rest[n:]) && (rest[n] != '&' || !continues(rest[n:])) {
				n++
			}
			tokens = append(tokens, s.take(datumToken, len(strings.TrimRight(rest[:n], " \t"))))
		}
		if !s.skip() {
			return tokens
		}
		if s.rest()[0] != ',' {
			fail(s.here(), "want a comma after the constant")
		}
		s.offset++
	}
}
