package syntax

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"github.com/v4lang/v4lang/internal/lib/charset"
	"github.com/v4lang/v4lang/internal/lib/limits"
	"github.com/v4lang/v4lang/internal/store/point"
)

// An Error is a mistake in the source.
type Error struct {
	Pos point.Pos
	Err error
}

func (e *Error) Error() string { return e.Err.Error() }
func (e *Error) Unwrap() error { return e.Err }

// Position is where the mistake is.
func (e *Error) Position() point.Pos { return e.Pos }

// Lines gives a source's lines in turn, without their ends, and then io.EOF.
type Lines func() (string, error)

// ErrCancelled, from Lines, drops the command that is being read without ending the source.
var ErrCancelled = errors.New("cancelled")

// TextLines gives the lines of a text.
func TextLines(text string) Lines {
	return func() (line string, err error) {
		if text == "" {
			return "", io.EOF
		}
		line, text, _ = strings.Cut(text, "\n")
		return strings.TrimSuffix(line, "\r"), nil
	}
}

// ReaderLines gives the lines of a stream, without a byte-order mark. It reads no further than it must.
func ReaderLines(r *bufio.Reader) Lines {
	return func() (string, error) {
		var line []byte
		for more := true; more; {
			part, isPrefix, err := r.ReadLine()
			if err != nil && line == nil {
				return "", err
			}
			line, more = append(line, part...), isPrefix
			if len(line) > limits.Line {
				return "", errors.New("the line is longer than the limit of " + limits.LineSize)
			}
		}
		return charset.String(string(line)), nil
	}
}

// A Scanner is a cursor on source text.
type Scanner struct {
	unindented bool // the error is that this line is not indented, so it starts the next command

	Expander Expander          // nil where nothing is replaced
	OnLine   func(*point.Line) // if set, sees each line as it is read
	// Continuing is true while the line being read goes on with a command, as a prompt needs to know.
	Continuing bool
	// Prompted lets such a line go without indentation, as the prompt has shown that a bracket is open.
	Prompted bool
	// Volatile is set when the meaning of what was read depended on a parameter or on an evaluation.
	Volatile bool

	lines Lines
	line  *point.Line
	buf   string // the current line, as far as it has been expanded
	pos   int
	clean int // text before this position came from an argument, and is not searched for arguments
	ended bool
	ahead bool // GoesOn has moved to the line of the next command
	err   error

	column struct{ pos, runes int } // the last position in the line as written whose column was counted
	// The last tail bytes of buf are as they were written. What comes before them is placed at origin.
	tail, origin int
}

// NewScanner starts before the first line, which has the given number.
func NewScanner(file string, firstLine int, lines Lines) *Scanner {
	return &Scanner{lines: lines, line: &point.Line{File: file, Number: firstLine - 1}}
}

// Err is the first error, or nil.
func (s *Scanner) Err() error { return s.err }

// Errorf records an error at the cursor.
func (s *Scanner) Errorf(format string, args ...any) { s.ErrorAt(s.Pos(), fmt.Errorf(format, args...)) }

// ErrorAt records err, unless it is nil or there is an error already.
func (s *Scanner) ErrorAt(pos point.Pos, err error) {
	if s.err == nil && err != nil {
		s.err, s.pos = &Error{pos, err}, len(s.buf)
	}
}

// Recover forgets the error, and moves to the next line that is not indented.
func (s *Scanner) Recover() {
	if s.unindented {
		s.err = nil
		s.unindented = false
		s.pos = 0
		return
	}
	s.Forget()
	for s.NextLine() && (s.buf == "" || s.buf[0] == ' ' || s.buf[0] == '\t') {
	}
}

// Forget drops the error and the rest of the line.
func (s *Scanner) Forget() {
	s.err = nil
	s.unindented = false
	s.pos = len(s.buf)
}

// Pos is the place of the cursor.
func (s *Scanner) Pos() point.Pos {
	at := s.written()
	if at < s.column.pos {
		s.column.runes -= utf8.RuneCountInString(s.line.Text[at:s.column.pos])
	} else {
		s.column.runes += utf8.RuneCountInString(s.line.Text[s.column.pos:at])
	}
	s.column.pos = at
	return point.Pos{Line: s.line, Column: max(s.column.runes, 0) + 1}
}

// written is the cursor's position in the line as it was before any replacing.
func (s *Scanner) written() int {
	if left := len(s.buf) - s.pos; left <= s.tail {
		return len(s.line.Text) - left
	}
	return s.origin
}

// RawLine moves to the start of the next line, whatever it holds, and returns it.
func (s *Scanner) RawLine() (string, bool) {
	if s.ended || s.err != nil {
		return "", false
	}
	text, err := s.lines()
	if err != nil {
		s.ended, s.pos = !errors.Is(err, ErrCancelled), len(s.buf)
		if !errors.Is(err, io.EOF) {
			s.ErrorAt(point.Pos{Line: &point.Line{File: s.line.File, Number: s.line.Number + 1}, Column: 1}, err)
		}
		return "", false
	}
	s.line = &point.Line{File: s.line.File, Number: s.line.Number + 1, Text: text}
	s.buf = text
	s.pos = 0
	s.clean = 0
	s.column.pos = 0
	s.column.runes = 0
	s.tail, s.origin = len(text), 0
	if s.OnLine != nil {
		s.OnLine(s.line)
	}
	return text, true
}

// NextLine moves to the next line that is no comment.
func (s *Scanner) NextLine() bool {
	for {
		text, ok := s.RawLine()
		if !ok || !strings.HasPrefix(text, "!") {
			return ok
		}
		if strings.HasPrefix(text, "!{") || strings.HasPrefix(text, "!}") {
			s.pos = 1
			return true
		}
	}
}

// End drops the rest of the source.
func (s *Scanner) End() { s.ended, s.pos = true, len(s.buf) }

// Rest is the rest of the line, as it stands.
func (s *Scanner) Rest() string { return s.buf[s.pos:] }

// Skip moves the cursor n bytes on.
func (s *Scanner) Skip(n int) { s.pos = min(s.pos+n, len(s.buf)) }

// at is the byte i places after the cursor, or 0 past the line's end.
func (s *Scanner) at(i int) byte {
	if s.pos+i < len(s.buf) {
		return s.buf[s.pos+i]
	}
	return 0
}

// Touch passes over text if it is right at the cursor.
func (s *Scanner) Touch(text string) bool {
	ok := strings.HasPrefix(s.Rest(), text)
	if ok {
		s.pos += len(text)
	}
	return ok
}

// Blank passes over blanks and comments, up to the line's end.
func (s *Scanner) Blank() {
	for {
		if c := s.at(0); c == ' ' || c == '\t' || c == '\r' || c == '\f' {
			s.pos++
		} else if c == '/' && s.at(1) == '*' {
			s.comment()
		} else {
			return
		}
	}
}

func (s *Scanner) comment() {
	start := s.Pos()
	for s.pos += 2; !s.Touch("*/"); {
		if s.pos == len(s.buf) {
			if _, ok := s.RawLine(); !ok {
				s.ErrorAt(start, errors.New("this comment has no closing */"))
				return
			}
		} else if strings.HasPrefix(s.Rest(), "/*") {
			s.Errorf("/* inside the comment that starts on line %d: comments do not nest", start.Line.Number)
			return
		} else {
			s.pos++
		}
	}
}

// Punct passes over text if it comes next on the line. It replaces nothing.
func (s *Scanner) Punct(text string) bool {
	line, pos := s.line, s.pos
	s.Blank()
	if s.Touch(text) {
		return true
	}
	if s.line == line && s.err == nil {
		s.pos = pos
	}
	return false
}

// Peek moves to the next token on the line, replacing what must be, and returns its first byte: 0 at the line's end.
func (s *Scanner) Peek() byte {
	for s.Blank(); s.expand(); s.Blank() {
	}
	if s.pos < len(s.buf) && s.at(0) == 0 {
		s.Errorf("the source holds a NUL character; save it as UTF-8 text")
	}
	return s.at(0)
}

// More is Peek, going on to later lines; 0 means the end of the source.
func (s *Scanner) More() byte {
	for {
		c := s.Peek()
		if c == '\n' {
			s.pos++
		} else if c != 0 || !s.NextLine() {
			return c
		}
	}
}

// Accept passes over text if it is the next token on the line.
func (s *Scanner) Accept(text string) bool { return s.Peek() != 0 && s.Touch(text) }

// Expect passes over text, which may be on a later line, or records an error.
func (s *Scanner) Expect(text string) {
	s.More()
	if !s.Touch(text) {
		s.Want(text)
	}
}

// Want records that something else was wanted at the cursor.
func (s *Scanner) Want(what string) { s.Errorf("got %s, want %s", s.Found(), what) }

// Found describes the text at the cursor, for a message.
func (s *Scanner) Found() string {
	switch rest := s.Rest(); {
	case s.ended:
		return "the end of the source"
	case rest == "":
		return "the end of the line"
	case isNameByte(rest[0]):
		return fmt.Sprintf("%.40q", rest[:nameEnd(rest, 0)])
	default:
		return fmt.Sprintf("%q", rest[:1])
	}
}

// AtEnd reports whether the command ends here.
func (s *Scanner) AtEnd() bool {
	if s.ahead {
		return true
	}
	c := s.Peek()
	return c == 0 || c == ';' || c == '\n'
}

// Indent is the width of the blanks that start the line.
func (s *Scanner) Indent() (width int) {
	for _, c := range []byte(s.buf) {
		switch c {
		case ' ':
			width++
		case '\t':
			width += 8 - width%8
		default:
			return width
		}
	}
	return width
}

// GoesOn reports whether a command whose line has that indent goes on: on this line, or on a next one that is indented further.
// At the prompt it never waits for another line.
func (s *Scanner) GoesOn(indent int) bool {
	for s.AtEnd() {
		if s.ahead || s.at(0) != 0 || s.Prompted || !s.NextLine() {
			return false
		}
		s.ahead = s.Indent() <= indent || strings.TrimSpace(s.buf) == ""
	}
	return true
}

// NextCommand moves to the start of the next command, replacing nothing, and reports whether there is one.
func (s *Scanner) NextCommand() bool {
	s.Continuing, s.ahead = false, false
	defer func() { s.Continuing = true }()
	for {
		s.Blank()
		if s.at(0) == ';' || s.at(0) == '\n' {
			s.pos++
		} else if s.pos < len(s.buf) {
			return true
		} else if !s.NextLine() {
			return false
		}
	}
}

// RestOfCommand passes over the text up to ";" or the line's end, and returns it with nothing replaced.
// With whole, it goes on while brackets are open, to the lines that are indented or start by closing one.
func (s *Scanner) RestOfCommand(whole bool) string {
	var text strings.Builder
	for depth := 0; s.err == nil; {
		start, line := s.pos, s.line
		switch c := s.at(0); {
		case s.pos == len(s.buf):
			if depth <= 0 || !whole || !s.NextLine() || s.buf != "" && strings.IndexByte(" \t)]}", s.buf[0]) < 0 {
				return text.String()
			}
			text.WriteByte('\n')
			continue
		case (c == ';' || c == '\n') && (depth <= 0 || !whole):
			return text.String()
		case c == '/' && s.at(1) == '*':
			s.comment()
			text.WriteByte(' ')
			continue
		case c == '"' || c == '\'':
			s.pos = StringEnd(s.buf, s.pos)
		default:
			depth += strings.Count("([{", string(c)) - strings.Count(")]}", string(c))
			s.pos++
		}
		if s.line == line {
			text.WriteString(s.buf[start:s.pos])
		}
	}
	return text.String()
}

// StringEnd returns the position after the string literal that starts at i. An apostrophe that
// follows a name, as in A's, starts none.
func StringEnd(line string, i int) int {
	if line[i] == '\'' && i > 0 && isNameByte(line[i-1]) {
		return i + 1
	}
	for j := i + 1; j < len(line); j++ {
		switch line[j] {
		case '\\':
			j++
		case line[i]:
			return j + 1
		}
	}
	return len(line)
}
