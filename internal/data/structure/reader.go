package structure

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"slices"

	"github.com/v4lang/v4lang/internal/lib/limits"
	"github.com/v4lang/v4lang/internal/sys/sandbox"
)

// blockSize is how much of a file is read at a time.
const blockSize = 512 << 10

// A span is the bytes from start up to but not including end.
type span struct{ start, end int }

// A Block is a run of whole records as the file has them. Several goroutines may each work on one.
type Block struct {
	structure *Structure
	data      []byte
	records   []span
	first     int // the number of its first record
	counting  counting
}

// Len returns the number of records in the block.
func (b *Block) Len() int { return len(b.records) }

// A Reader streams the records of a data file, either by [Reader.Next] or by [Reader.ReadBlock].
type Reader struct {
	structure *Structure
	in        io.Reader
	closer    io.Closer
	rest      []byte // has been read, but is not yet a whole record
	started   bool
	ended     bool // in has no more
	count     int  // the records found so far

	gzipped   bool
	mark      bool   // the file starts with a byte-order mark
	lineEnd   string // of the first line
	counting  counting
	blocked   bool // variable records come in blocks
	blockLeft int  // bytes of the present one
	missing   int  // bytes of the last fixed record

	block   Block // for Next
	next    int
	record  Record
	misfits map[error]int // the first record with each
}

// NewReader opens the structure's data file.
func (s *Structure) NewReader(guard *sandbox.Guard) (*Reader, error) {
	file, err := guard.Open(s.Dataset)
	if err != nil {
		return nil, err
	}
	r := s.Stream(file)
	r.closer = file
	return r, nil
}

// Stream returns a Reader of the records in a stream, which may be gzipped.
func (s *Structure) Stream(in io.Reader) *Reader {
	return &Reader{structure: s, in: in, misfits: map[error]int{}}
}

// Close closes the data file that NewReader opened.
func (r *Reader) Close() error { return r.closer.Close() }

// Next returns the next record, which is good until the next call, or io.EOF.
func (r *Reader) Next() (*Record, error) {
	for {
		if r.next == r.block.Len() {
			r.next = 0
			if err := r.ReadBlock(&r.block); err != nil {
				return nil, err
			}
		}
		kept, err := r.block.Record(r.next, &r.record)
		r.next++
		if err != nil {
			return nil, err
		}
		if !kept {
			continue
		}
		if misfit := r.record.Misfit(); misfit != nil && r.misfits[misfit] == 0 {
			r.misfits[misfit] = r.record.Number
		}
		return &r.record, nil
	}
}

// ReadBlock fills b with the next records, or returns io.EOF.
func (r *Reader) ReadBlock(b *Block) error {
	b.structure, b.first = r.structure, r.count+1
	b.data, b.records = append(b.data[:0], r.rest...), b.records[:0]
	for len(b.records) == 0 {
		if len(b.data) > limits.Line+len("\r\n") {
			return r.errorf("it is longer than %s; check that the records are lines", limits.LineSize)
		}
		if err := r.fill(b); err != nil {
			return err
		}
		used, err := r.cut(b)
		if err != nil {
			return err
		}
		r.rest = append(r.rest[:0], b.data[used:]...)
		if len(b.records) == 0 && r.ended && r.blockLeft > 0 {
			return r.cutShort(fmt.Sprintf("the file ends where its block should have %d more bytes", r.blockLeft))
		}
		if len(b.records) == 0 && r.ended {
			return io.EOF
		}
		if len(b.records) == 0 {
			b.data = append(b.data[:0], r.rest...)
		}
	}
	b.counting = r.counting
	return nil
}

// fill adds to the block's data. The first time, it finds out how the file was saved.
func (r *Reader) fill(b *Block) error {
	if r.ended {
		return nil
	}
	have := len(b.data)
	want := max(blockSize, min(2*have, limits.Line+len("\r\n")+1))
	b.data = slices.Grow(b.data, want-have)
	for len(b.data) < want && !r.ended {
		n, err := r.in.Read(b.data[len(b.data):want])
		b.data = b.data[:len(b.data)+n]
		r.ended = err == io.EOF
		if err != nil && !r.ended {
			return r.readError(err)
		}
	}
	if r.started {
		return nil
	}
	if !r.gzipped && bytes.HasPrefix(b.data, []byte("\x1f\x8b\x08")) {
		return r.unzip(b)
	}
	r.started = true
	return r.start(b)
}

func (r *Reader) unzip(b *Block) (err error) {
	r.gzipped, r.ended = true, false
	r.in, err = gzip.NewReader(io.MultiReader(bytes.NewReader(b.data), r.in))
	if err != nil {
		return r.readError(err)
	}
	b.data = nil
	return r.fill(b)
}

func (r *Reader) readError(err error) error {
	if r.gzipped {
		return fmt.Errorf("%s: the gzip file is damaged or cut short: %w", r.structure.Dataset, err)
	}
	return err
}

func (r *Reader) start(b *Block) error {
	switch r.structure.Form {
	case Lines:
		return r.startLines(b)
	case Variable:
		r.blocked = startsWithBlock(b.data)
		return nil
	}
	return r.startFixed(b.data)
}

// cut finds the whole records in the block's data, and returns how many bytes they take.
func (r *Reader) cut(b *Block) (used int, err error) {
	find := r.fixedRecord
	switch r.structure.Form {
	case Lines:
		find = r.line
	case Variable:
		find = r.variableRecord
	}
	for used < len(b.data) && !r.isEndMark(b.data[used:]) {
		record, size, err := find(b.data[used:])
		if size == 0 || err != nil {
			return used, err
		}
		b.records = append(b.records, span{used + record.start, used + record.end})
		used += size
		r.count++
	}
	return used, nil
}

// isEndMark reports whether all that is left is the byte with which DOS ends a file.
// After lines it may fill a last sector.
func (r *Reader) isEndMark(rest []byte) bool {
	const mark = 0x1A
	s := r.structure
	if s.Form == Lines {
		return allAre(rest, mark)
	}
	return len(rest) == 1 && rest[0] == mark && (s.RecordLength > 1 || s.Form == Variable)
}

// fixedRecord, like line and variableRecord, returns the record at the start of data, and the size
// of all that belongs to it. The size is 0 if more must be read first.
func (r *Reader) fixedRecord(data []byte) (record span, size int, err error) {
	s := r.structure
	switch {
	case len(data) >= s.RecordLength:
		return span{0, s.RecordLength}, s.RecordLength, nil
	case !r.ended:
		return record, 0, nil
	case s.whole:
		return record, 0, r.errorf("the file ends after %d of its %d bytes, so it does not divide into records; "+
			"check the layout and the transfer, or give Records Lines or Records Variable", len(data), s.RecordLength)
	}
	r.missing = s.RecordLength - len(data)
	return span{0, len(data)}, len(data), nil
}

// errorf reports a fault in the record that is being looked for.
func (r *Reader) errorf(format string, args ...any) error {
	return fmt.Errorf("%s: record %d: %s", r.structure.Dataset, r.count+1, fmt.Sprintf(format, args...))
}

// Warnings, once the records are read, tells of what often means a wrong description of them.
func (r *Reader) Warnings() []string {
	s := r.structure
	var warnings []string
	for misfit, number := range r.misfits {
		warnings = append(warnings, fmt.Sprintf("%s: record %d: %v", s.Dataset, number, misfit))
	}
	slices.Sort(warnings)
	if r.missing > 0 {
		warnings = append(warnings, fmt.Sprintf(
			"%s: record %d, the last, has only %d of its %d bytes and is padded with blanks; check record_length and terminator in %s",
			s.Dataset, r.count, s.RecordLength-r.missing, s.RecordLength, s.Path))
	}
	return warnings
}
