package source

import (
	"errors"
	"io"
	"slices"

	"github.com/v4lang/v4lang/internal/lib/charset"
	"github.com/v4lang/v4lang/internal/lib/limits"
)

// window is the part of a stream that has been read but not yet used.
type window struct {
	src  io.Reader
	buf  []byte
	pos  int
	done bool  // src has no more
	err  error // why, unless it simply ended
}

func (w *window) rest() []byte { return w.buf[w.pos:] }

// final reports whether rest is all that there is.
func (w *window) final() bool { return w.done && w.err == nil }

// more extends rest, whose first record is incomplete. It reads only once if rest is short, so that
// a slow stream is answered line by line, and otherwise doubles it, so that the caller's scans of
// a long record add up to linear time.
func (w *window) more() error {
	const short = 32 << 10
	size := len(w.rest())
	switch {
	case w.err != nil:
		return w.err
	case size > limits.Line+1:
		return errTooLong
	case size < short:
		w.fill(size+1, 2*short)
	default:
		size = min(2*size, limits.Line+2)
		w.fill(size, size)
	}
	return nil
}

// fill reads until rest has at least want bytes or the stream ends, into a buffer of room bytes.
func (w *window) fill(want, room int) {
	w.buf, w.pos = w.buf[:copy(w.buf, w.rest())], 0
	w.buf = slices.Grow(w.buf, max(0, room-len(w.buf)))
	for len(w.buf) < want && !w.done {
		n, err := w.src.Read(w.buf[len(w.buf):room])
		w.buf = w.buf[:len(w.buf)+n]
		w.done = err != nil
		if err != io.EOF {
			w.err = err
		}
		if fault, ok := errors.AsType[*charset.Fault](err); ok {
			w.err = &Error{Line: fault.Line, Err: fault}
		}
	}
}

// Reader reads the records of a text in a known [Format].
type Reader struct {
	window
	split *splitter
	line  int // lines used so far
	rec   Record
}

// NewReader returns a Reader of r.
func NewReader(r io.Reader, f Format) *Reader {
	// The fields are written for each record. In a small array they could share a line of the cache with another core's work.
	return &Reader{window: window{src: r}, split: newSplitter(f), rec: Record{Fields: make([][]byte, 0, 64)}}
}

// Next returns the next record, or io.EOF after the last. Any other error ends the reading.
func (r *Reader) Next() (*Record, error) {
	for {
		if err := r.advance(); err != nil {
			return nil, err
		}
		if !r.rec.ignored && r.rec.Line > r.split.Skip {
			return &r.rec, nil
		}
	}
}

// advance reads one record, even one that is to be passed over.
func (r *Reader) advance() error {
	for {
		r.split.reuse()
		if size := r.split.next(r.rest(), r.final(), &r.rec); size > 0 {
			r.pos += size
			r.rec.Line = r.line + 1
			if r.rec.Fault != nil {
				r.rec.Fault.Line = r.line + r.rec.lines
			}
			r.line += r.rec.lines
			return nil
		}
		if r.final() {
			return io.EOF
		}
		if err := r.more(); err != nil {
			return atLine(r.line+1, err)
		}
	}
}

// atLine gives a line to an error that has no place.
func atLine(line int, err error) error {
	if _, placed := err.(*Error); placed {
		return err
	}
	return &Error{Line: line, Err: err}
}
