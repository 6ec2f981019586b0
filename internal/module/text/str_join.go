package text

import (
	"strings"
	"unicode/utf8"
	"unsafe"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lib/growing"
	"github.com/v4lang/v4lang/internal/lib/textual"
	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/sys/memory"
)

// appendPoints appends the arguments up to the next tag.
func (s *stringer) appendPoints() (err error) {
	var few [8]string
	pieces := few[:0]
	if s.text != "" {
		pieces = append(pieces, s.text)
	}
	for ; s.at < len(s.args) && s.args[s.at].Tag() == nil; s.at++ {
		p := s.args[s.at].Open()
		if p.IsNone() {
			continue
		}
		if p.Kind() == point.Quoted && p.Inner().IsNone() {
			p = p.Inner()
		}
		if piece := p.Plain(); piece != "" {
			pieces = append(pieces, piece)
		}
		if s.dim == nil && p.Type().IsText() {
			s.dim = p.Dim()
		} else if s.dim != p.Dim() {
			s.dim = s.c.Alpha
		}
	}
	s.text, err = join(s.c, pieces)
	s.shared = len(s.text) >= textual.Long
	return err
}

// join joins texts. A long first one is not copied, so that a loop can read it or add to it at
// no cost that grows with its length. The result is never one that JSON would take for its own.
func join(c *eval.Ctx, pieces []string) (string, error) {
	size := 0
	for _, piece := range pieces {
		size += len(piece)
	}
	if size == 0 || len(pieces[0]) < textual.Long || jsonOf(c).written.has(c.Alpha.Text(pieces[0])) {
		return joinCopies(pieces, size)
	}
	first := pieces[0]
	if len(pieces) == 1 {
		return first, nil
	}
	appender := point.State[growing.Appender[byte]](c.Space)
	joined, err := appender.Extend(unsafe.Slice(unsafe.StringData(first), len(first)), size-len(first))
	if err != nil {
		return "", err
	}
	at := len(first)
	for _, piece := range pieces[1:] {
		at += copy(joined[at:], piece)
	}
	return unsafe.String(&joined[0], size), nil
}

func joinCopies(pieces []string, size int) (string, error) {
	if err := memory.Reserve[byte](size); err != nil {
		return "", err
	}
	var b strings.Builder
	b.Grow(size)
	for _, piece := range pieces {
		b.WriteString(piece)
	}
	return b.String(), nil
}

// result is the finished text. A short part of a long text is copied, so as not to keep the whole alive.
func (s *stringer) result() point.Point {
	text := s.text + s.closers
	if s.shared && len(text) < textual.Long {
		text = strings.Clone(text)
	}
	return s.point(text)
}

// countCharacters counts the characters of a text.
func countCharacters(c *eval.Ctx, text string) int {
	if len(text) < textual.Long {
		return utf8.RuneCountInString(text)
	}
	return point.State[textual.Ruler](c.Space).Count(text)
}

// offset is the number of bytes in the first n characters of the text in hand.
func (s *stringer) offset(n int) int {
	if len(s.text) < textual.Long {
		return textual.Offset(s.text, n)
	}
	return point.State[textual.Ruler](s.c.Space).Offset(s.text, n)
}

// skip is the text in hand without its first n characters.
func (s *stringer) skip(n int) string { return s.text[s.offset(n):] }
