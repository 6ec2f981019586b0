package structure

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"unicode/utf8"

	"github.com/v4lang/v4lang/internal/lib/charset"
)

// The bytes that end a line of EBCDIC.
const (
	ebcdicNewLine  = 0x15
	ebcdicLineFeed = 0x25
)

func (r *Reader) startLines(b *Block) error {
	s := r.structure
	if bytes.HasPrefix(b.data, []byte("\xFF\xFE")) && s.printableAt(1) {
		return fmt.Errorf("%s is UTF-16, and positions in a record count bytes; save it as UTF-8 or Windows-1252", s.Dataset)
	}
	if i := bytes.IndexByte(b.data, '\r'); i >= 0 && i < len(b.data)-1 && s.printableAt(i+1) && s.indexLineEnd(b.data) < 0 {
		return fmt.Errorf("the lines of %s end in CR alone; save it with LF or CRLF", s.Dataset)
	}
	b.data, r.mark = bytes.CutPrefix(b.data, []byte(charset.Mark))
	if s.mayBeUTF8() {
		r.counting = s.countingOf(b.data)
	}
	return nil
}

func (s *Structure) endsLine(c byte) bool {
	return c == '\n' || s.ebcdic && (c == ebcdicNewLine || c == ebcdicLineFeed)
}

func (s *Structure) indexLineEnd(data []byte) int {
	if s.ebcdic {
		return slices.IndexFunc(data, s.endsLine)
	}
	return bytes.IndexByte(data, '\n')
}

func (r *Reader) line(data []byte) (record span, size int, err error) {
	s := r.structure
	end := s.indexLineEnd(data)
	if !r.ended && (end < 0 || len(data) < s.RecordLength+len("\r\n")) {
		return record, 0, nil
	}
	if 0 <= end && end < s.RecordLength && s.isFullLine(data) {
		end = s.indexLineEnd(data[s.RecordLength:])
		if end >= 0 {
			end += s.RecordLength
		}
	}
	size = end + 1
	if end < 0 {
		end, size = len(data), len(data)
	}
	// A final CR ends the line, unless it is the last byte of a binary field.
	if end > 0 && data[end-1] == '\r' && (end > s.RecordLength || s.printableAt(end)) {
		end--
	}
	if r.count == 0 && s.endsLine(data[size-1]) {
		r.lineEnd = string(data[end:size])
	}
	return span{0, end}, size, nil
}

// isFullLine reports whether data starts with a line of just the record's length, although it holds
// bytes that could end one. They must be in binary fields, or be a bare LF where lines end in CR LF.
func (s *Structure) isFullLine(data []byte) bool {
	if len(data) < s.RecordLength {
		return false
	}
	after, hasCR := bytes.CutPrefix(data[s.RecordLength:], []byte{'\r'})
	if len(after) > 0 && !s.endsLine(after[0]) {
		return false
	}
	for i, c := range data[:s.RecordLength] {
		bare := s.Terminator == "\r\n" && hasCR && (i == 0 || data[i-1] != '\r')
		if s.endsLine(c) && !bare && s.printableAt(i+1) {
			return false
		}
	}
	return true
}

// printableAt reports whether no binary field lies at a position.
func (s *Structure) printableAt(position int) bool {
	for _, f := range s.Fields {
		if !f.kind.printable && !f.Filler && f.Position <= position && position <= f.Last() {
			return false
		}
	}
	return true
}

// mayBeUTF8 reports whether the records are plain text, which an editor or a database may have laid
// out by characters.
func (s *Structure) mayBeUTF8() bool {
	return s.text.IsUTF8() && !slices.ContainsFunc(s.Fields, func(f *Field) bool { return !f.Filler && (!f.kind.printable || f.kind.ebcdic) })
}

// counting tells whether the positions in lines of UTF-8 count bytes or characters. The lengths of the
// lines show it. The zero counting is for other files, where they count bytes.
type counting struct {
	width      int  // of a full line
	characters bool // some line has shown that they count characters
}

// countingOf looks at the first lines of a file. Those of plain ASCII show the width of a line, which
// may go on past the fields.
func (s *Structure) countingOf(data []byte) counting {
	c := counting{width: s.RecordLength}
	var others [][]byte
	for line := range bytes.Lines(data) {
		line = bytes.TrimRight(line, "\r\n")
		if charset.IsASCII(line) {
			c.width = max(c.width, len(line))
		} else if utf8.Valid(line) {
			others = append(others, line)
		}
	}
	c.characters = slices.ContainsFunc(others, c.fitsOnlyAsCharacters)
	return c
}

func (c counting) fitsOnlyAsCharacters(line []byte) bool {
	return len(line) > c.width && utf8.RuneCount(line) <= c.width
}

var errCounting = errors.New("the line holds letters of several bytes, and its length does not show whether positions count " +
	"bytes or characters; they are taken as bytes, so check the fields after such letters")

// place gives a record the offsets of its characters if its positions count those.
func (c counting) place(s *Structure, r *Record, line []byte) {
	if c.width == 0 || charset.IsASCII(line) || !utf8.Valid(line) {
		return
	}
	if !c.characters && !c.fitsOnlyAsCharacters(line) {
		beforeLast := line[:min(len(line), s.lastStart)]
		if len(line) != c.width && len(line) != s.RecordLength && !charset.IsASCII(beforeLast) {
			r.reshape().misfit = errCounting
		}
		return
	}
	padding := max(0, s.RecordLength-utf8.RuneCount(line))
	r.Bytes = slices.Concat(line, bytes.Repeat([]byte{' '}, padding))
	shape := r.reshape()
	for offset := range string(r.Bytes) {
		shape.offsets = append(shape.offsets, offset)
	}
	shape.offsets = append(shape.offsets, len(r.Bytes))
}
