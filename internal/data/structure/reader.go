package structure

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/v4lang/v4lang/internal/lib/charset"
	"github.com/v4lang/v4lang/internal/lib/limits"
	"github.com/v4lang/v4lang/internal/sys/sandbox"
)

const byteOrderMark = charset.Mark

// A Record is one record of a data file.
type Record struct {
	// Bytes holds at least the structure's record length. What a longer line has
	// past that is kept, for the structures that describe it.
	Bytes   []byte
	Number  int // from 1, in file order
	deleted bool
}

// Deleted reports whether the record has been removed from its file.
func (r *Record) Deleted() bool { return r.deleted }

// A Reader streams the records of a data file.
type Reader struct {
	structure  *Structure
	file       *os.File
	lines      *bufio.Scanner
	record     Record
	missing    int  // the blanks that were added to it
	unended    bool // the file ended before the record did
	mark, crlf bool // how a file of lines was saved
}

// NewReader opens the structure's data file.
func (s *Structure) NewReader(guard *sandbox.Guard) (*Reader, error) {
	file, err := guard.Open(s.Dataset)
	if err != nil {
		return nil, err
	}
	r := &Reader{structure: s, file: file, lines: bufio.NewScanner(file)}
	r.lines.Buffer(make([]byte, 256<<10), limits.Line+len("\r\n"))
	r.lines.Split(r.split)
	return r, nil
}

// split finds the next record in data, as a bufio.SplitFunc.
func (r *Reader) split(data []byte, atEOF bool) (advance int, record []byte, err error) {
	s := r.structure
	if s.Terminator == "" && len(data) >= s.RecordLength {
		return s.RecordLength, data[:s.RecordLength], nil
	}
	if s.Terminator != "" {
		if i := bytes.IndexByte(data, '\n'); i >= 0 {
			return i + 1, data[:i], nil
		}
	}
	if atEOF && len(data) > 0 {
		r.unended = true
		return len(data), data, nil
	}
	return 0, nil, nil
}

// Next returns the next record, which is good until the next call, or io.EOF.
func (r *Reader) Next() (*Record, error) {
	s := r.structure
	if !r.lines.Scan() {
		switch err := r.lines.Err(); {
		case err == nil:
			return nil, io.EOF
		case errors.Is(err, bufio.ErrTooLong):
			return nil, fmt.Errorf("%s: record %d is longer than "+limits.LineSize+"; if the records are not lines, remove terminator from %s", s.Dataset, r.record.Number+1, s.Path)
		default:
			return nil, err
		}
	}
	b := r.lines.Bytes()
	r.record.Number++
	if s.Terminator != "" {
		if r.record.Number == 1 {
			if bytes.HasPrefix(b, []byte("\xFF\xFE")) && s.printableAt(1) {
				return nil, fmt.Errorf("%s is UTF-16, and positions in a record count bytes; save it as UTF-8 or Latin-1", s.Dataset)
			}
			if i := bytes.IndexByte(b, '\r'); r.unended && i >= 0 && i < len(b)-1 && s.printableAt(i+1) {
				return nil, fmt.Errorf("the lines of %s end in CR alone; save it with LF or CRLF", s.Dataset)
			}
			b, r.mark = bytes.CutPrefix(b, []byte(byteOrderMark))
		}
		// A final CR ends the line, unless it is the last byte of a binary field.
		if n := len(b); n > 0 && b[n-1] == '\r' && s.printableAt(n) {
			b, r.crlf = b[:n-1], r.crlf || r.record.Number == 1
		}
	}
	r.record.Bytes = s.pad(b)
	r.missing = len(r.record.Bytes) - len(b)
	return &r.record, nil
}

// IsEmptyLine reports whether the latest record is a line with nothing but blanks.
func (r *Reader) IsEmptyLine() bool {
	b := r.record.Bytes
	return r.structure.Terminator != "" && len(bytes.TrimLeft(b[:len(b)-r.missing], " ")) == 0
}

// Shortfall, once the records are read, describes a file that ends part of the way
// through one, as that often means a wrong record length. Otherwise it is empty.
func (r *Reader) Shortfall() string {
	s := r.structure
	if s.Terminator != "" || r.missing == 0 {
		return ""
	}
	return fmt.Sprintf("%s: record %d, the last, has only %d of its %d bytes and is padded with blanks; check record_length and terminator in %s",
		s.Dataset, r.record.Number, s.RecordLength-r.missing, s.RecordLength, s.Path)
}

// printableAt reports whether no binary field lies at a position.
func (s *Structure) printableAt(position int) bool {
	for _, f := range s.Fields {
		if !f.kind.printable && f.Position <= position && position <= f.Last() {
			return false
		}
	}
	return true
}

// Close closes the data file.
func (r *Reader) Close() error { return r.file.Close() }
