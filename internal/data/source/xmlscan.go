package source

import (
	"bytes"
	"encoding/xml"
	"io"
	"slices"
)

// tagScanner finds the tags of a workbook's large parts, which encoding/xml reads ten times slower.
// It checks no more of the XML than it takes to read it.
type tagScanner struct {
	window
	// These describe the latest tag, and are good until the next.
	name       []byte // without its prefix
	attributes []byte
	opens      bool // both are set for <empty/>
	closes     bool
	before     []byte // the text before it, as it is written
	depth      int    // the elements that are open after it
}

// next finds the next tag, or returns io.EOF after the last.
func (s *tagScanner) next() error {
	for !s.scan(s.rest()) {
		if s.final() && s.depth > 0 {
			return io.ErrUnexpectedEOF
		} else if s.final() {
			return io.EOF
		}
		if err := s.more(); err != nil {
			return err
		}
	}
	return nil
}

// scan reports false unless text holds a whole tag.
func (s *tagScanner) scan(text []byte) bool {
	start := tagStart(text)
	if start < 0 {
		return false
	}
	nameStart := start + 1
	isEnd := text[nameStart] == '/'
	if isEnd {
		nameStart++
	}
	nameEnd := nameStart
	for ; nameEnd < len(text) && text[nameEnd] > ' ' && text[nameEnd] != '>' && text[nameEnd] != '/'; nameEnd++ {
		if text[nameEnd] == ':' {
			nameStart = nameEnd + 1
		}
	}
	end := tagEnd(text, nameEnd)
	if end < 0 {
		return false
	}
	s.before, s.name = text[:start], text[nameStart:nameEnd]
	s.attributes = text[nameEnd:end]
	s.opens, s.closes = !isEnd, isEnd || text[end-1] == '/'
	if s.opens {
		s.depth++
	}
	if s.closes {
		s.depth--
	}
	s.pos += end + 1
	return true
}

// asides are the things between angle brackets that are no tags.
var asides = [][2]string{{"<![CDATA[", "]]>"}, {"<!--", "-->"}, {"<?", "?>"}, {"<!", ">"}}

// asideSize returns the size of the aside at the start of text, or 0 if it is not closed.
func asideSize(text []byte) int {
	i := slices.IndexFunc(asides, func(marks [2]string) bool { return bytes.HasPrefix(text, []byte(marks[0])) })
	_, after, closed := bytes.Cut(text[len(asides[i][0]):], []byte(asides[i][1]))
	if !closed {
		return 0
	}
	return len(text) - len(after)
}

// tagStart returns the offset of the first tag that has more than its bracket in text, or -1.
func tagStart(text []byte) int {
	for i := 0; i+1 < len(text); i++ {
		if text[i] != '<' {
			continue
		}
		if text[i+1] != '!' && text[i+1] != '?' {
			return i
		}
		size := asideSize(text[i:])
		if size == 0 {
			break
		}
		i += size - 1
	}
	return -1
}

// tagEnd returns the offset of the first > from pos on that is outside quotes, or -1.
func tagEnd(text []byte, pos int) int {
	var quote byte
	for ; pos < len(text); pos++ {
		switch c := text[pos]; {
		case quote != 0:
			if c == quote {
				quote = 0
			}
		case c == '>':
			return pos
		case c == '"' || c == '\'':
			quote = c
		}
	}
	return -1
}

func (s *tagScanner) is(name string) bool { return string(s.name) == name }

// nextAttribute returns the first of some attributes as it is written, and the others. The name is nil if there is none.
func nextAttribute(attributes []byte) (name, value, rest []byte) {
	open := 0
	for open < len(attributes) && attributes[open] != '"' && attributes[open] != '\'' {
		open++
	}
	end := open + 1
	for end < len(attributes) && attributes[end] != attributes[open] {
		end++
	}
	if end >= len(attributes) {
		return nil, nil, nil
	}
	name = skipSpace(attributes[:open])
	for len(name) > 0 && (name[len(name)-1] == '=' || name[len(name)-1] <= ' ') {
		name = name[:len(name)-1]
	}
	return name, attributes[open+1 : end], attributes[end+1:]
}

func (s *tagScanner) attribute(wanted string) []byte {
	for name, value, rest := nextAttribute(s.attributes); name != nil; name, value, rest = nextAttribute(rest) {
		if string(name) == wanted {
			return value
		}
	}
	return nil
}

// appendText appends what the text before the latest tag stands for. Any that is not plain goes to encoding/xml.
func (s *tagScanner) appendText(dst []byte) ([]byte, error) {
	if !slices.ContainsFunc(s.before, func(c byte) bool { return c == '&' || c == '<' || c == '\r' }) {
		return append(dst, s.before...), nil
	}
	var text string
	if err := xml.Unmarshal(slices.Concat([]byte("<t>"), s.before, []byte("</t>")), &text); err != nil {
		return dst, err
	}
	return append(dst, text...), nil
}
