package source

import (
	"bufio"
	"bytes"
	"encoding/xml"
	"io"
	"strings"

	"github.com/v4lang/v4lang/internal/lib/charset"
	"github.com/v4lang/v4lang/internal/lib/limits"
)

// NewXMLDecoder returns a decoder of the document in r, in the encoding that its byte-order mark
// or declaration gives. No text or tag in it may be longer than [limits.Line].
func NewXMLDecoder(r io.Reader) (*xml.Decoder, error) {
	marked, err := NewDecoder(r, charset.Raw)
	if err != nil {
		return nil, err
	}
	dec := xml.NewDecoder(bufio.NewReaderSize(&tagLimiter{r: marked}, 64<<10))
	dec.CharsetReader = func(name string, r io.Reader) (io.Reader, error) {
		if marked.Encoding() != charset.Raw.Name() || strings.HasPrefix(strings.ToLower(name), "utf") {
			return r, nil
		}
		declared, err := charset.Lookup(name)
		return charset.NewReader(r, declared), err
	}
	return dec, nil
}

// tagLimiter fails when no tag has started for too long.
type tagLimiter struct {
	r     io.Reader
	since int
}

func (t *tagLimiter) Read(p []byte) (int, error) {
	n, err := t.r.Read(p)
	t.since += n
	if bytes.IndexByte(p[:n], '<') >= 0 {
		t.since = 0
	}
	if t.since > limits.Line {
		return 0, errTooLong
	}
	return n, err
}
