package source

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	utf16 "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

const (
	nameUTF8    = "UTF-8"
	nameWestern = "Windows-1252"
)

// Decoder reads text as UTF-8, whatever its encoding.
type Decoder struct {
	src     io.Reader
	name    string
	check   func(chunk []byte) ([]byte, error) // returns a chunk of src as UTF-8
	held    []byte                             // the start of a character that the last read cut in two
	ready   []byte
	err     error
	lines   int
	settled bool // the text is known to be UTF-8
}

// NewDecoder unpacks r if it is gzipped, and decodes it. A byte-order mark decides the encoding, or
// else the name given. With no name the text is UTF-8, UTF-16 or Windows-1252, as its bytes show;
// where they fit none of those, reading fails.
func NewDecoder(r io.Reader, name string) (*Decoder, error) {
	var enc encoding.Encoding
	if name != "" {
		var err error
		if enc, err = LookupEncoding(name); err != nil {
			return nil, err
		}
	}
	in, err := unpack(r)
	if err != nil {
		return nil, err
	}
	head, _ := in.Peek(512)
	if marked, markedName, size := byteOrderMark(head); marked != nil {
		enc, name = marked, markedName
		in.Discard(size) //nolint:errcheck // the bytes were just peeked at
	} else if enc == nil {
		enc, name = unmarkedUTF16(head)
	}
	d := &Decoder{src: in, name: name}
	switch enc {
	case nil, utf16.UTF8:
		d.name, d.check, d.settled = nameUTF8, d.checkUTF8, enc != nil
	default:
		d.src, d.check = enc.NewDecoder().Reader(in), d.checkDecoded
	}
	return d, nil
}

// NewLenientDecoder is like [NewDecoder] with no name, but never refuses a byte: one that is not
// UTF-8 is read as Windows-1252.
func NewLenientDecoder(r io.Reader) (*Decoder, error) {
	d, err := NewDecoder(r, "")
	if err == nil {
		d.check = func(chunk []byte) ([]byte, error) { return mendUTF8(chunk), nil }
	}
	return d, err
}

// LookupEncoding finds an encoding by a name such as "windows-1250", "cp850" or "shift_jis".
func LookupEncoding(name string) (encoding.Encoding, error) {
	key := strings.ToLower(strings.TrimSpace(name))
	page := key
	for _, prefix := range []string{"cp", "ibm", "windows", "-"} {
		page = strings.TrimPrefix(page, prefix)
	}
	switch page {
	case "037", "37", "ebcdic":
		return charmap.CodePage037, nil
	case "437":
		return charmap.CodePage437, nil
	case "850":
		return charmap.CodePage850, nil
	case "852":
		return charmap.CodePage852, nil
	case "1047":
		return charmap.CodePage1047, nil
	case "1140":
		return charmap.CodePage1140, nil
	case "932":
		key = "shift_jis"
	case "936":
		key = "gbk"
	case "949":
		key = "euc-kr"
	case "950":
		key = "big5"
	case "utf16", "utf16le", "utf16be":
		key = "utf-" + key[3:]
	case "latin-1":
		key = "latin1"
	case "macroman", "mac-roman":
		key = "macintosh"
	}
	enc, err := htmlindex.Get(key)
	if err != nil || enc == encoding.Replacement {
		return nil, fmt.Errorf(`there is no encoding named %q; some names are "utf-8", "utf-16", "windows-1250", "cp850" and "shift_jis"`, name)
	}
	return enc, nil
}

// Encoding names the encoding. Until all the text is read, "UTF-8" may mean only ASCII so far.
func (d *Decoder) Encoding() string { return d.name }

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

func byteOrderMark(head []byte) (enc encoding.Encoding, name string, size int) {
	switch text := string(head[:min(4, len(head))]); {
	case strings.HasPrefix(text, "\xef\xbb\xbf"):
		return utf16.UTF8, nameUTF8, 3
	case text == "\xff\xfe\x00\x00":
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM), "UTF-32LE", 4
	case text == "\x00\x00\xfe\xff":
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM), "UTF-32BE", 4
	case strings.HasPrefix(text, "\xff\xfe"):
		return utf16.UTF16(utf16.LittleEndian, utf16.IgnoreBOM), "UTF-16LE", 2
	case strings.HasPrefix(text, "\xfe\xff"):
		return utf16.UTF16(utf16.BigEndian, utf16.IgnoreBOM), "UTF-16BE", 2
	}
	return nil, "", 0
}

// unmarkedUTF16 knows UTF-16 by the zero half of its separators, digits and line ends.
func unmarkedUTF16(head []byte) (encoding.Encoding, string) {
	var zeros [2]int
	for i, c := range head {
		if c == 0 {
			zeros[i%2]++
		}
	}
	enough := max(2, len(head)/16)
	switch {
	case zeros[1] >= enough && zeros[1] > 4*zeros[0]:
		return utf16.UTF16(utf16.LittleEndian, utf16.IgnoreBOM), "UTF-16LE"
	case zeros[0] >= enough && zeros[0] > 4*zeros[1]:
		return utf16.UTF16(utf16.BigEndian, utf16.IgnoreBOM), "UTF-16BE"
	}
	return nil, ""
}

// Read reads straight into p, and copies only text that has to change.
func (d *Decoder) Read(p []byte) (int, error) {
	for len(d.ready) == 0 && d.err == nil {
		chunk := p
		if len(p) < 4096 {
			chunk = make([]byte, 4096) // enough context to judge the encoding by
		}
		size := copy(chunk, d.held)
		n, err := d.src.Read(chunk[size:])
		chunk, d.held, d.err = chunk[:size+n], d.held[:0], err
		if err == nil {
			whole := wholeRunes(chunk)
			chunk, d.held = chunk[:whole], append(d.held, chunk[whole:]...)
		}
		text, err := d.check(chunk)
		if err != nil {
			d.err = err
			break
		}
		d.lines += countLineEnds(bytes.TrimSuffix(text, []byte{'\r'}))
		if len(text) > 0 && len(p) > 0 && &text[0] == &p[0] {
			return len(text), nil
		}
		d.ready = text
	}
	if len(d.ready) == 0 {
		return 0, d.err
	}
	n := copy(p, d.ready)
	d.ready = d.ready[n:]
	return n, nil
}

// wholeRunes returns the size of chunk without a last character that is cut short.
func wholeRunes(chunk []byte) int {
	for i := len(chunk) - 1; i >= 0 && i > len(chunk)-utf8.UTFMax; i-- {
		if utf8.RuneStart(chunk[i]) && !utf8.FullRune(chunk[i:]) {
			return i
		}
	}
	return len(chunk)
}

func (d *Decoder) checkUTF8(chunk []byte) ([]byte, error) {
	if isASCII(chunk) {
		return chunk, nil
	}
	if utf8.Valid(chunk) {
		d.settled = true
		return chunk, nil
	}
	bad, strays, wellFormed := -1, 0, 0
	for i := 0; i < len(chunk); {
		r, size := utf8.DecodeRune(chunk[i:])
		if r == utf8.RuneError && size == 1 {
			if strays++; bad < 0 {
				bad = i
			}
		} else if size > 1 {
			wellFormed++
		}
		i += size
	}
	if d.settled || wellFormed > 2*strays {
		return nil, d.fault(chunk, bad, fmt.Errorf("the byte 0x%02X is not UTF-8, as the rest of the file is; "+
			"mend it, or name the file's encoding with the Encoding option", chunk[bad]))
	}
	d.name, d.check = nameWestern, d.checkWestern
	return d.check(chunk)
}

func (d *Decoder) checkWestern(chunk []byte) ([]byte, error) {
	if bad := notWestern(chunk); bad >= 0 {
		return nil, d.fault(chunk, bad, errors.New("the text is not all UTF-8, and does not look like Windows-1252; "+
			`name its encoding with an option such as Encoding "windows-1250", "windows-1251" or "shift_jis"`))
	}
	return charmap.Windows1252.NewDecoder().Bytes(chunk)
}

// checkDecoded refuses the character that a decoder puts in place of bytes that it cannot read.
// Unicode text may hold that character in its own right.
func (d *Decoder) checkDecoded(chunk []byte) ([]byte, error) {
	if bad := bytes.Index(chunk, []byte("\ufffd")); bad >= 0 && !strings.HasPrefix(strings.ToUpper(d.name), "UTF") {
		return nil, d.fault(chunk, bad, fmt.Errorf("the text is not %s; name its encoding with the Encoding option", d.name))
	}
	return chunk, nil
}

func (d *Decoder) fault(chunk []byte, at int, err error) error {
	return &Error{Line: d.lines + countLineEnds(chunk[:at]) + 1, Err: err}
}

// notWestern returns the offset of the first byte that Western European text would not have, or
// -1. Any bytes can be read as Windows-1252, but other encodings then show as unassigned bytes,
// whole words of accents, symbols inside words, or well-formed UTF-8.
func notWestern(chunk []byte) int {
	letterAt := func(i int) bool {
		return i >= 0 && i < len(chunk) && unicode.IsLetter(charmap.Windows1252.DecodeByte(chunk[i]))
	}
	run := 0
	for i, c := range chunk {
		if c < utf8.RuneSelf {
			run = 0
			continue
		}
		r := charmap.Windows1252.DecodeByte(c)
		joins := strings.ContainsRune("\u00a0\u00ad‘’“”–—…´·•«»®™©°×€", r)
		if !joins && (i == 0 || c != chunk[i-1]) {
			run++
		}
		_, size := utf8.DecodeRune(chunk[i:])
		switch {
		case r == utf8.RuneError || unicode.IsControl(r), run >= 4, size > 2, size == 2 && c <= 0xC5:
			return i
		case !joins && !unicode.IsLetter(r) && letterAt(i-1) && letterAt(i+1):
			return i
		case (r == '‚' || r == '„') && letterAt(i-1), r == '”' && letterAt(i-1) && letterAt(i+1): // é, ä and ö under DOS
			return i
		case c < 0xA0 && unicode.IsUpper(r) && i > 0 && 'a' <= chunk[i-1] && chunk[i-1] <= 'z':
			return i
		}
	}
	return -1
}

// mendUTF8 returns text with each byte that is not UTF-8 read as Windows-1252.
func mendUTF8(text []byte) []byte {
	if utf8.Valid(text) {
		return text
	}
	mended := make([]byte, 0, len(text)+len(text)/8)
	for len(text) > 0 {
		r, size := utf8.DecodeRune(text)
		if r == utf8.RuneError && size == 1 {
			r = charmap.Windows1252.DecodeByte(text[0])
		}
		mended, text = utf8.AppendRune(mended, r), text[size:]
	}
	return mended
}
