package source

import (
	"bytes"
	"encoding/binary"
	"math/bits"
	"strings"
	"unicode/utf8"

	"github.com/v4lang/v4lang/internal/lib/charset"
)

// Format says how text divides into records and fields. Lines end in LF, CR LF or CR.
type Format struct {
	// Separator stands between fields, which may be quoted as in RFC 4180. If it is empty, the
	// fields are the Spans, or with no Spans the whole line.
	Separator string
	Spans     []Span
	// RecordLength, if not 0, is the size in bytes of every record, and there are no line ends.
	RecordLength int

	Bytes     bool   // Spans count bytes, not characters
	Trim      bool   // blanks around a separated field are dropped
	NoQuotes  bool   // a quote is an ordinary character
	Backslash bool   // a backslash, and not a second quote, protects a quote or another backslash
	KeepEmpty bool   // an empty line is a record
	Skip      int    // lines to pass over at the start
	Comment   string // a line that starts with one of these characters is passed over
	Minimum   int    // so is a record of fewer characters than this

	// looseQuotes reads a field such as `"Big" Al` as it stands, since programs that write tabs
	// seldom quote.
	looseQuotes bool
	// suggestEscape names the option Escape in the fault of a line that looks as if it needs it.
	suggestEscape bool
}

// Span is the place of a fixed-width field: from Start, counted from 0, up to but not including End.
type Span struct{ Start, End int }

// Record is one line, or several if a quoted field holds line ends. Its slices are valid until the
// next record is read.
type Record struct {
	Line   int    // of its first character, from 1
	Text   []byte // as it was written, without the line end
	Fields [][]byte
	// Fault is set if the quoting is wrong; its Column is the field's number. Reading can go on.
	Fault *Error

	lines   int  // how many it takes up
	ignored bool // it is empty, short or a comment
}

// splitter finds the records and fields of a Format in memory.
type splitter struct {
	Format
	sep      byte
	opens    [256]bool // the bytes at the start of a field that may lead to a quote
	blank    [256]bool
	unquoted []byte // holds the fields that had doubled quotes
	offsets  []int  // of each character in a fixed-width line that is not ASCII
}

func newSplitter(f Format) *splitter {
	s := &splitter{Format: f}
	if f.Separator == "" {
		return s
	}
	s.sep = f.Separator[0]
	for _, c := range []byte(" \t") {
		s.blank[c] = f.Trim && c != s.sep
	}
	s.opens = s.blank
	s.opens['"'] = s.quotes()
	return s
}

// reuse says that the fields found so far are no longer needed.
func (s *splitter) reuse() { s.unquoted = s.unquoted[:0] }

func (s *splitter) quotes() bool { return s.Separator != "" && !s.NoQuotes && s.sep != '"' }

// next reads the record at the start of buf and returns its size with its line end. It returns 0
// if the record may go on past buf, which final denies.
func (s *splitter) next(buf []byte, final bool, rec *Record) int {
	rec.Fields = rec.Fields[:0]
	rec.Fault = nil
	rec.lines = 1
	rec.ignored = false
	if len(buf) == 0 {
		return 0
	}
	if s.RecordLength > 0 {
		if len(buf) < s.RecordLength && !final {
			return 0
		}
		rec.Text = buf[:min(s.RecordLength, len(buf))]
		s.cut(rec)
		return len(rec.Text)
	}
	var end int
	switch {
	case s.Comment != "" && s.isComment(buf):
		end, rec.ignored = lineEnd(buf, 0), true
	case s.Separator == "":
		end = lineEnd(buf, 0)
	default:
		if end = s.separatePlain(buf, rec); end < 0 {
			end = s.separate(buf, final, rec)
		}
	}
	size := pastLineEnd(buf, end, final)
	if size == 0 {
		return 0
	}
	rec.Text = buf[:end]
	if s.Separator == "" {
		s.cut(rec)
	}
	if !s.KeepEmpty && (end == 0 || s.blank[buf[0]] && s.skipBlanks(buf, 0) == end) ||
		s.Minimum > 0 && utf8.RuneCount(rec.Text) < s.Minimum {
		rec.ignored = true
	}
	return size
}

func (s *splitter) isComment(buf []byte) bool {
	r, _ := utf8.DecodeRune(buf)
	return strings.ContainsRune(s.Comment, r)
}

// pastLineEnd returns the offset after the line end at buf[end], or 0 if more text could change it.
func pastLineEnd(buf []byte, end int, final bool) int {
	switch {
	case end < len(buf) && buf[end] == '\n':
		return end + 1
	case end+1 < len(buf) && buf[end+1] == '\n':
		return end + 2
	case end+1 < len(buf):
		return end + 1
	case final:
		return len(buf)
	}
	return 0
}

func lineEnd(buf []byte, from int) int { return fieldEnd(buf, from, '\n') }

// fieldEnd returns the offset of the first sep, CR or LF at or after pos, or len(buf). It tests
// eight bytes at a time: the lowest high bit of (x-ones)&^x marks the first zero byte of x.
func fieldEnd(buf []byte, pos int, sep byte) int {
	const ones, highs = 0x0101010101010101, 0x8080808080808080
	seps := ones * uint64(sep)
	for ; pos+8 <= len(buf); pos += 8 {
		w := binary.LittleEndian.Uint64(buf[pos:])
		a := w ^ seps
		b := w ^ (ones * '\n')
		c := w ^ (ones * '\r')
		if found := ((a-ones)&^a | (b-ones)&^b | (c-ones)&^c) & highs; found != 0 {
			return pos + bits.TrailingZeros64(found)>>3
		}
	}
	for pos < len(buf) && buf[pos] != sep && buf[pos] != '\n' && buf[pos] != '\r' {
		pos++
	}
	return pos
}

// bareEnd returns the end of the unquoted field at pos.
func (s *splitter) bareEnd(buf []byte, pos int) int {
	for {
		pos = fieldEnd(buf, pos, s.sep)
		if s.endsField(buf, pos) {
			return pos
		}
		pos++ // another character that starts with the separator's first byte
	}
}

func (s *splitter) endsField(buf []byte, pos int) bool {
	if pos == len(buf) || buf[pos] == '\n' || buf[pos] == '\r' {
		return true
	}
	return buf[pos] == s.sep && (len(s.Separator) == 1 || bytes.HasPrefix(buf[pos:], []byte(s.Separator)))
}

func (s *splitter) skipBlanks(buf []byte, pos int) int {
	for pos < len(buf) && s.blank[buf[pos]] {
		pos++
	}
	return pos
}

// separatePlain is separate for the common line that has no quote, and -1 for any other. It finds
// all the separators in 64 bytes at once, and so does not wait for one field to find the next.
func (s *splitter) separatePlain(buf []byte, rec *Record) int {
	if len(s.Separator) > 1 || buf[0] == '"' {
		return -1
	}
	buf = buf[:min(len(buf), maxFields)]
	fields, start := rec.Fields, 0
	blanks := false
	for pos := 0; pos+64 <= len(buf); pos += 64 {
		separators, lows := findMarks((*[64]byte)(buf[pos:]), s.sep)
		end := -1
		for lows &^= separators; lows != 0 && end < 0; lows &= lows - 1 {
			switch at := pos + bits.TrailingZeros64(lows); buf[at] {
			case '\n', '\r':
				end = at
				separators &= lows&-lows - 1
			case '"':
				return -1
			default:
				blanks = true
			}
		}
		for ; separators != 0; separators &= separators - 1 {
			at := pos + bits.TrailingZeros64(separators)
			fields, start = append(fields, buf[start:at]), at+1
		}
		if end < 0 {
			continue
		}
		rec.Fields = append(fields, buf[start:end])
		if blanks && s.Trim {
			s.trim(rec.Fields)
		}
		return end
	}
	return -1
}

func (s *splitter) trim(fields [][]byte) {
	for i, field := range fields {
		fields[i] = s.trimEnd(field[s.skipBlanks(field, 0):])
	}
}

func (s *splitter) trimEnd(field []byte) []byte {
	for len(field) > 0 && s.blank[field[len(field)-1]] {
		field = field[:len(field)-1]
	}
	return field
}

// separate fills in the fields of the record at the start of buf, and returns where its text ends.
func (s *splitter) separate(buf []byte, final bool, rec *Record) int {
	fields, step := rec.Fields, len(s.Separator)
	for pos := 0; ; pos += step {
		quoted := false
		if pos < len(buf) && s.opens[buf[pos]] {
			pos = s.skipBlanks(buf, pos)
			quoted = pos < len(buf) && buf[pos] == '"' && s.opens['"']
		}
		var field []byte
		if quoted {
			field, pos = s.quotedField(buf, pos, final, len(fields)+1, rec)
		} else {
			start := pos
			if step == 1 {
				pos = fieldEnd(buf, pos, s.sep)
			} else {
				pos = s.bareEnd(buf, pos)
			}
			field = s.trimEnd(buf[start:pos])
			if s.Backslash && bytes.Contains(field, []byte(`\"`)) {
				field = s.unescape(field)
			}
		}
		fields = append(fields, field)
		if len(fields) > maxFields {
			rec.Fault, pos = &Error{Column: len(fields), Err: errTooWide}, lineEnd(buf, pos)
			fields = fields[:1]
		}
		if pos == len(buf) || buf[pos] != s.sep {
			rec.Fields = fields
			return pos
		}
	}
}

func countLineEnds(text []byte) int {
	n := bytes.Count(text, []byte{'\n'})
	if bytes.IndexByte(text, '\r') >= 0 {
		n += bytes.Count(text, []byte{'\r'}) - bytes.Count(text, []byte("\r\n"))
	}
	return n
}

// cut fills in the fields of a record that has no separators. A span past its end is empty.
func (s *splitter) cut(rec *Record) {
	text := rec.Text
	if len(s.Spans) == 0 {
		rec.Fields = append(rec.Fields, text)
		return
	}
	if s.Bytes || charset.IsASCII(text) {
		for _, span := range s.Spans {
			rec.Fields = append(rec.Fields, text[min(span.Start, len(text)):min(span.End, len(text))])
		}
		return
	}
	s.offsets = s.offsets[:0]
	for i := range string(text) {
		s.offsets = append(s.offsets, i)
	}
	count := len(s.offsets)
	s.offsets = append(s.offsets, len(text))
	for _, span := range s.Spans {
		rec.Fields = append(rec.Fields, text[s.offsets[min(span.Start, count)]:s.offsets[min(span.End, count)]])
	}
}

// Split returns the fields of one record's text.
func (f Format) Split(text []byte) *Record {
	f.Comment, f.Minimum = "", 0
	rec := &Record{Line: 1}
	newSplitter(f).next(text, true, rec)
	return rec
}

// whole returns how many bytes at the start of buf are whole records. Only the lines that hold a
// quote need to be split to know that.
func (s *splitter) whole(buf []byte, rec *Record) int {
	if s.RecordLength > 0 {
		return len(buf) - len(buf)%s.RecordLength
	}
	buf = bytes.TrimSuffix(buf, []byte{'\r'}) // an LF may follow
	pos := 0
	for s.quotes() {
		quote := bytes.IndexByte(buf[pos:], '"')
		if quote < 0 {
			break
		}
		pos += lastLineStart(buf[pos : pos+quote])
		s.reuse()
		size := s.next(buf[pos:], false, rec)
		if size == 0 {
			return pos
		}
		pos += size
	}
	return pos + lastLineStart(buf[pos:])
}

func lastLineStart(buf []byte) int {
	i := len(buf)
	for i > 0 && buf[i-1] != '\n' && buf[i-1] != '\r' {
		i--
	}
	return i
}
