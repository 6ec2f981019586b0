package source

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"fmt"
	"io"

	"github.com/v4lang/v4lang/internal/lib/charset"
)

// NewDecoder returns the text of r, which it unpacks if it is gzipped.
func NewDecoder(r io.Reader, e charset.Encoding) (*charset.Reader, error) {
	in, err := unpack(r)
	if err != nil {
		return nil, err
	}
	return charset.NewReader(in, e), nil
}

// EncodingWarning returns the warning for a file of which some has been read as Windows-1252, or nil.
func EncodingWarning(name string, text *charset.Reader) error {
	if guess := text.Guess(); guess != nil {
		return &Error{File: name, Line: guess.Line, Err: guess}
	}
	return nil
}

func isGzip(head []byte) bool { return bytes.HasPrefix(head, []byte{0x1f, 0x8b}) }

func unpack(r io.Reader) (*bufio.Reader, error) {
	in := bufio.NewReader(r)
	head, err := in.Peek(2)
	if err != nil && err != io.EOF {
		return nil, err
	}
	if !isGzip(head) {
		return in, nil
	}
	z, err := gzip.NewReader(in)
	if err != nil {
		return nil, damagedGzip(err)
	}
	return bufio.NewReader(gzipReader{z}), nil
}

type gzipReader struct{ z *gzip.Reader }

func (g gzipReader) Read(p []byte) (int, error) {
	n, err := g.z.Read(p)
	if err != nil && err != io.EOF {
		err = damagedGzip(err)
	}
	return n, err
}

func damagedGzip(err error) error {
	return fmt.Errorf("the gzip file is damaged or cut short: %w", err)
}
