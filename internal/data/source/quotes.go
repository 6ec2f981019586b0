package source

import "bytes"

// quotedField reads the field whose opening quote is at buf[open], and returns it and its end.
func (s *splitter) quotedField(buf []byte, open int, final bool, column int, rec *Record) ([]byte, int) {
	pos, escaped := s.pastClosingQuote(buf, open+1)
	if pos < 0 && !final {
		return nil, len(buf)
	}
	if pos < 0 {
		return s.misquoted(buf, open, column, rec, errUnclosed)
	}
	field := buf[open+1 : pos-1]
	pos = s.skipBlanks(buf, pos)
	if !s.endsField(buf, pos) {
		if !final && len(buf)-pos < len(s.Separator) {
			return nil, len(buf)
		}
		if end := s.bareEnd(buf, open); s.looseQuotes && end > pos && !bytes.HasSuffix(field, []byte{'\\'}) {
			return buf[open:end], end
		}
		if lineEnd(field, 0) < len(field) {
			return s.misquoted(buf, open, column, rec, errUnclosed)
		}
		return s.misquoted(buf, open, column, rec, errAfterQuote)
	}
	if lineEnd(field, 0) < len(field) {
		rec.lines += countLineEnds(field)
	}
	if escaped {
		field = s.unescape(field)
	}
	return field, pos
}

// pastClosingQuote returns the offset after the quote that ends a field, or -1, and whether anything
// before it is protected.
func (s *splitter) pastClosingQuote(buf []byte, pos int) (end int, escaped bool) {
	for pos < len(buf) {
		var i int
		if s.Backslash {
			i = bytes.IndexAny(buf[pos:], `"\`)
		} else {
			i = bytes.IndexByte(buf[pos:], '"')
		}
		if i < 0 {
			break
		}
		pos += i + 1
		if buf[pos-1] == '"' && (pos == len(buf) || buf[pos] != '"') {
			return pos, escaped
		}
		pos, escaped = pos+1, true
	}
	return -1, false
}

func (s *splitter) unescape(field []byte) []byte {
	start := len(s.unquoted)
	for i := 0; i < len(field); i++ {
		c := field[i]
		if i+1 < len(field) && (c == '"' && field[i+1] == '"' || s.Backslash && c == '\\' && (field[i+1] == '"' || field[i+1] == '\\')) {
			i++
		}
		s.unquoted = append(s.unquoted, field[i])
	}
	return s.unquoted[start:]
}

// misquoted ends the record with the line that holds the opening quote, so that one stray quote
// spoils one record.
func (s *splitter) misquoted(buf []byte, open, column int, rec *Record, err error) ([]byte, int) {
	end := lineEnd(buf, open)
	if s.suggestEscape && bytes.Contains(buf[:end], []byte(`\"`)) {
		err = errBackslash
	}
	rec.Fault = &Error{Column: column, Err: err}
	return buf[open:end], end
}
