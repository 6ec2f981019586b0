// Package charset is the one place where bytes become text, for every reader of all three languages.
// The decoding is that of golang.org/x/text, and nothing is guessed from a text's language: a
// byte-order mark decides, or else the encoding that the user names, or else the text is Unicode,
// and what is not is Windows-1252.
package charset

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"
)

// Mark is the byte-order mark, in UTF-8.
const Mark = "\ufeff"

var (
	utf16LE = Encoding{name: "UTF-16LE", base: unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)}
	utf16BE = Encoding{name: "UTF-16BE", base: unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)}

	marks = []struct {
		bytes    string
		encoding Encoding
	}{
		{Mark, Encoding{}},
		{"\xff\xfe\x00\x00", Encoding{name: "UTF-32LE", base: utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)}},
		{"\x00\x00\xfe\xff", Encoding{name: "UTF-32BE", base: utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)}},
		{"\xff\xfe", utf16LE},
		{"\xfe\xff", utf16BE},
	}
)

// A Reader gives the text of a stream as UTF-8, without its byte-order mark.
type Reader struct {
	in       *bufio.Reader
	text     io.Reader // nil until the first Read
	encoding Encoding
	unnamed  utf8OrWestern
	lines    int // that have been read, if the encoding has a name
}

// NewReader returns a Reader of r, which is in the encoding e unless a byte-order mark says otherwise.
func NewReader(r io.Reader, e Encoding) *Reader {
	return &Reader{in: bufio.NewReaderSize(r, 64<<10), encoding: e}
}

func (r *Reader) start() error {
	if _, err := r.in.Peek(utf8.UTFMax); err != nil && err != io.EOF {
		return err
	}
	head, _ := r.in.Peek(min(r.in.Buffered(), 512))
	if r.encoding == (Encoding{}) {
		r.encoding = unmarkedUTF16(head)
	}
	for _, mark := range marks {
		if bytes.HasPrefix(head, []byte(mark.bytes)) {
			r.encoding = mark.encoding
			_, _ = r.in.Discard(len(mark.bytes)) // they are in the buffer
			break
		}
	}
	switch r.encoding.base {
	case Raw.base:
		r.text = r.in
	case nil, unicode.UTF8:
		r.text = readerFunc(r.readUTF8)
	default:
		r.text = transform.NewReader(r.in, r.encoding.decoder())
	}
	return nil
}

type readerFunc func(p []byte) (int, error)

func (f readerFunc) Read(p []byte) (int, error) { return f(p) }

// readUTF8 reads straight into p, which saves the decoder's copies, until it meets what is not whole UTF-8.
func (r *Reader) readUTF8(p []byte) (int, error) {
	n, err := r.in.Read(p)
	if utf8.Valid(p[:n]) || err != nil && err != io.EOF {
		r.unnamed.passed(p[:n])
		return n, err
	}
	r.text = transform.NewReader(io.MultiReader(bytes.NewReader(bytes.Clone(p[:n])), r.in), &r.unnamed)
	return r.text.Read(p)
}

// unmarkedUTF16 knows UTF-16 by the zero half of its separators, digits and line ends.
func unmarkedUTF16(head []byte) Encoding {
	var zeros [2]int
	for i, c := range head {
		if c == 0 {
			zeros[i%2]++
		}
	}
	enough := max(2, len(head)/16)
	switch {
	case zeros[1] >= enough && zeros[1] > 4*zeros[0]:
		return utf16LE
	case zeros[0] >= enough && zeros[0] > 4*zeros[1]:
		return utf16BE
	}
	return Encoding{}
}

// Read fails with a [*Fault] at bytes that a named encoding does not have.
func (r *Reader) Read(p []byte) (int, error) {
	if r.text == nil {
		if err := r.start(); err != nil {
			return 0, err
		}
	}
	n, err := r.text.Read(p)
	switch r.encoding.base {
	case nil, Raw.base:
		return n, err
	case unicode.UTF8:
		if guess := r.Guess(); guess != nil {
			return 0, &Fault{Line: guess.Line, encoding: r.encoding.name}
		}
		return n, err
	}
	// A decoder puts U+FFFD for what it cannot read, but Unicode may hold that in its own right.
	text, _, bad := bytes.Cut(p[:n], []byte("\ufffd"))
	r.lines += bytes.Count(text, []byte{'\n'})
	if bad && !strings.HasPrefix(strings.ToUpper(r.encoding.name), "UTF") {
		return 0, &Fault{Line: r.lines + 1, encoding: r.encoding.name}
	}
	return n, err
}

// Encoding names the encoding of what has been read.
func (r *Reader) Encoding() string {
	switch {
	case r.encoding.name != "":
		return r.encoding.name
	case r.unnamed.western:
		return "Windows-1252"
	}
	return "UTF-8"
}

// Guess returns the first place that was read as Windows-1252 for want of a name, or nil.
func (r *Reader) Guess() *Guess { return r.unnamed.guess }

// A Fault is a line with bytes that the named encoding does not have.
type Fault struct {
	Line     int
	encoding string
}

func (f *Fault) Error() string {
	return fmt.Sprintf("the text is not %s; name its encoding with the Encoding option", f.encoding)
}

// A Guess is a word that is not UTF-8, as it was read. The user can tell from it whether
// Windows-1252 was right.
type Guess struct {
	Line int
	Word string
}

func (d *Guess) Error() string {
	return fmt.Sprintf("the text is not UTF-8, so it is read as Windows-1252, as in %q", d.Word)
}

// Decode returns a piece of text that is in the encoding as UTF-8, without a byte-order mark.
func (e Encoding) Decode(text string) string {
	if page, ok := e.base.(*charmap.Charmap); ok && e.ebcdic { // a field is too short to be worth a chain of buffers
		decoded := make([]byte, 0, len(text))
		for i := range len(text) {
			decoded = utf8.AppendRune(decoded, e.replace(page.DecodeByte(text[i])))
		}
		return string(decoded)
	}
	if !e.IsUTF8() {
		text, _, _ = transform.String(e.decoder(), text) // a decoder replaces what it cannot read
		return text
	}
	if !utf8.ValidString(text) {
		text, _, _ = transform.String(&utf8OrWestern{western: true}, text)
	}
	return strings.TrimPrefix(text, Mark)
}

// String is [Encoding.Decode] for text whose encoding nobody has named.
func String(text string) string { return Encoding{}.Decode(text) }

// Check returns the [Guess] about a piece of text, or nil if it is UTF-8.
func Check(text string) *Guess {
	if utf8.ValidString(text) {
		return nil
	}
	var t utf8OrWestern
	_, _, _ = transform.String(&t, text) // it refuses nothing
	return t.guess
}

// File returns the whole of a file's content as a [Reader] gives it. The encoding is Raw or the zero one.
func File(content []byte, e Encoding) string {
	text, _ := io.ReadAll(NewReader(bytes.NewReader(content), e)) // neither refuses a byte
	return string(text)
}

// NewWriter is for showing strings of bytes that come from many places. It writes UTF-8 to w as it is,
// and any other byte as Windows-1252. Close writes a last byte that could have started a character.
func NewWriter(w io.Writer) io.WriteCloser {
	return transform.NewWriter(w, &utf8OrWestern{unicode: true})
}
