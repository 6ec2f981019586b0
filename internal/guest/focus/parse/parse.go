// Package parse reads the text of WebFOCUS procedures into syntax trees. It
// knows nothing of fields, formats or functions.
//
// What a run of characters means depends on where it stands: SUB-TOTAL is one
// word in a request and a subtraction in an expression, and a slash may divide
// or start a format. So there is no separate scanner. This file holds the
// cursor that every grammar moves; expr.go has expressions, command.go and
// session.go the stacked commands, request.go, items.go, breaks.go, fml.go and style.go the phrases of a request,
// dialogue.go and variable.go Dialogue
// Manager, template.go the quoted lines of headings, and master.go Master Files.
package parse

import (
	"errors"
	"fmt"
	"sort"
	"strings"

	"github.com/v4lang/v4lang/internal/lib/charset"
)

// A Line is one line of source, with the place it came from.
type Line struct {
	File   string
	Number int
	Text   string
}

// Lines cuts the text of a file into lines.
func Lines(file, text string) []Line {
	var lines []Line
	for s := range strings.Lines(charset.String(text)) {
		lines = append(lines, Line{file, len(lines) + 1, strings.TrimRight(s, "\r\n")})
	}
	return lines
}

// A Pos is a place in the source. Column counts bytes from 0.
type Pos struct {
	Line
	Column int
}

// An Error is a fault in a procedure, with its place.
type Error struct {
	Pos Pos
	Err error
}

func (e *Error) Error() string {
	message := fmt.Sprintf("%s:%d: %v", e.Pos.File, e.Pos.Number, e.Err)
	if strings.Contains(e.Pos.Text, "\u00a0") {
		message += " (the line has a no-break space, U+00A0, which does not separate words)"
	}
	if text := strings.TrimSpace(e.Pos.Text); text != "" {
		message += fmt.Sprintf("\n    %.200s", text)
	}
	return message
}

func (e *Error) Unwrap() error { return e.Err }

// Errorf returns an error at p.
func (p Pos) Errorf(format string, args ...any) error {
	return &Error{p, fmt.Errorf(format, args...)}
}

// Wrap places err at p, unless it is nil or already has a place.
func (p Pos) Wrap(err error) error {
	if _, placed := errors.AsType[*Error](err); err == nil || placed {
		return err
	}
	return &Error{p, err}
}

// A Dialect is one of the languages that expressions stand in.
type Dialect uint8

const (
	Reporting Dialect = iota // DEFINE, COMPUTE, WHERE and WHEN
	Dialogue                 // -SET, -IF and -REPEAT
	Maintain
)

// A parser is a cursor in the joined text of some lines. Its methods report a
// syntax error by panicking with an *Error, which catch turns into a result.
type parser struct {
	lines    []Line
	starts   []int // offset of each line in src
	src      string
	at       int
	depth    int
	operands int // in the outermost expression so far
	dialect  Dialect
	survey   *Survey // if set, it is told of each call and format
}

func newParser(lines []Line, dialect Dialect) *parser {
	p := &parser{lines: lines, dialect: dialect}
	var b strings.Builder
	for _, line := range lines {
		p.starts = append(p.starts, b.Len())
		b.WriteString(line.Text)
		b.WriteByte('\n')
	}
	p.src = b.String()
	return p
}

func catch(err *error) {
	switch r := recover().(type) {
	case nil:
	case *Error:
		*err = r
	default:
		panic(r)
	}
}

// here returns the place of the cursor.
func (p *parser) here() Pos {
	if len(p.lines) == 0 {
		return Pos{}
	}
	i := sort.SearchInts(p.starts, p.at+1) - 1
	return Pos{p.lines[i], p.at - p.starts[i]}
}

// pos returns the place of the next token.
func (p *parser) pos() Pos {
	p.skip()
	return p.here()
}

func (p *parser) failAt(pos Pos, format string, args ...any) {
	panic(&Error{pos, fmt.Errorf(format, args...)})
}

// want fails, saying what stands at the cursor and what should.
func (p *parser) want(what string) {
	pos, got := p.pos(), "the end"
	if !p.done() {
		got = fmt.Sprintf("%.40q", p.src[p.at:p.at+max(1, strings.IndexAny(p.src[p.at:], " \t\n"))])
	}
	p.failAt(pos, "got %s, want %s", got, what)
}

func isBlank(c byte) bool  { return c == ' ' || c == '\t' || c == '\r' || c == '\f' }
func isDigit(c byte) bool  { return '0' <= c && c <= '9' }
func isLetter(c byte) bool { return 'a' <= c|0x20 && c|0x20 <= 'z' }
func isWord(c byte) bool   { return isLetter(c) || isDigit(c) || c == '_' }
func isName(c byte) bool   { return isWord(c) || c == '.' || c == '#' || c == '@' || c >= 0x80 }

// span returns the length of the run of bytes at the start of s that fit.
func span(s string, fits func(byte) bool) int {
	n := 0
	for n < len(s) && fits(s[n]) {
		n++
	}
	return n
}

// hasKeyword reports whether s starts with the whole word, in any case.
func hasKeyword(s, word string, partOfWord func(byte) bool) bool {
	n := len(word)
	return len(s) >= n && strings.EqualFold(s[:n], word) && (len(s) == n || !partOfWord(s[n]))
}

func (p *parser) take(fits func(byte) bool) string {
	start := p.at
	p.at += span(p.src[start:], fits)
	return p.src[start:p.at]
}

// skip moves over blanks, line ends and Maintain's $$ comments.
func (p *parser) skip() {
	for {
		p.take(func(c byte) bool { return c == '\n' || isBlank(c) })
		if p.dialect != Maintain || !strings.HasPrefix(p.src[p.at:], "$$") {
			return
		}
		p.restOfLine()
	}
}

func (p *parser) done() bool {
	p.skip()
	return p.at == len(p.src)
}

// peek returns the first byte of the next token, or 0.
func (p *parser) peek() byte {
	if p.done() {
		return 0
	}
	return p.src[p.at]
}

// restOfLine takes all up to the end of the cursor's line.
func (p *parser) restOfLine() string {
	return p.take(func(c byte) bool { return c != '\n' })
}

// atLineEnd reports whether only blanks are left on the cursor's line.
func (p *parser) atLineEnd() bool {
	p.take(isBlank)
	return p.at == len(p.src) || p.src[p.at] == '\n'
}

// sees reports whether one of the keywords or marks is next.
func (p *parser) sees(tokens ...string) bool {
	start := p.at
	found := p.oneOf(tokens...) != ""
	p.at = start
	return found
}

// oneOf takes the first of the keywords or marks that is next, and returns it.
// If there is none it returns "" and leaves the cursor on its line.
func (p *parser) oneOf(tokens ...string) string {
	start := p.at
	p.skip()
	rest := p.src[p.at:]
	for _, token := range tokens {
		if isLetter(token[0]) && hasKeyword(rest, token, isName) || !isLetter(token[0]) && strings.HasPrefix(rest, token) {
			p.at += len(token)
			return token
		}
	}
	p.at = start
	return ""
}

func (p *parser) accept(tokens ...string) bool { return p.oneOf(tokens...) != "" }

// acceptAll takes the tokens if they all follow in order, and else none.
func (p *parser) acceptAll(tokens ...string) bool {
	start := p.at
	for _, token := range tokens {
		if !p.accept(token) {
			p.at = start
			return false
		}
	}
	return true
}

func (p *parser) expect(token string) {
	if !p.accept(token) {
		p.want(token)
	}
}

// name takes a name, perhaps qualified by dots, and returns it in upper case.
func (p *parser) name(what string) string {
	if c := p.peek(); !isName(c) || c == '.' {
		p.want(what)
	}
	return Upper(p.take(isName))
}

// raw takes the bytes up to white space or one of stops, as they are written.
func (p *parser) raw(what, stops string) string {
	p.skip()
	text := p.take(func(c byte) bool { return c != '\n' && !isBlank(c) && strings.IndexByte(stops, c) < 0 })
	if text == "" {
		p.want(what)
	}
	return text
}

// atQuote reports whether a text constant is next.
func (p *parser) atQuote() bool {
	c := p.peek()
	return c == '\'' || c == '"' && p.dialect == Maintain
}

// quoted takes text in quotes, in which a doubled quote stands for one.
func (p *parser) quoted() string {
	pos := p.pos()
	quote := p.src[p.at]
	text := ""
	for {
		p.at++
		text += p.take(func(c byte) bool { return c != quote && c != '\n' })
		if p.src[p.at] != quote {
			p.failAt(pos, "the text has no closing %c on its line", quote)
		}
		p.at++
		if p.src[p.at] != quote {
			return text
		}
		text += string(quote)
	}
}

// value takes quoted text, or else a raw word.
func (p *parser) value(what, stops string) string {
	if p.atQuote() {
		return p.quoted()
	}
	return p.raw(what, stops)
}

// Upper returns s with a to z in upper case. No other bytes have a case.
func Upper(s string) string {
	b := []byte(s)
	for i, c := range b {
		if 'a' <= c && c <= 'z' {
			b[i] = c - 'a' + 'A'
		}
	}
	return string(b)
}
