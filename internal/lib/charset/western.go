package charset

import (
	"bytes"
	"encoding/binary"
	"errors"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/transform"
)

// utf8OrWestern passes UTF-8 through, and gives other bytes to the decoder of Windows-1252. A stream
// cannot be looked at whole, so its first character beyond ASCII stands for all: after a byte that
// is not UTF-8 the rest is Windows-1252, but after good UTF-8 only each stray byte is.
type utf8OrWestern struct {
	transform.NopResetter
	unicode, western bool
	lines            int
	recent           []byte // the end of what has been passed through, for the start of a word
	guess            *Guess
}

func (t *utf8OrWestern) Transform(dst, src []byte, atEOF bool) (written, read int, err error) {
	for !t.western {
		n, err := t.copyUTF8(dst[written:], src[read:], atEOF)
		written += n
		read += n
		if !errors.Is(err, encoding.ErrInvalidUTF8) {
			return written, read, err
		}
		if t.guess == nil {
			t.guess = &Guess{Line: t.lines + 1, Word: wordAcross(t.recent, src[read:])}
		}
		if !t.unicode {
			t.western = true
			break
		}
		if len(dst)-written < utf8.UTFMax {
			return written, read, transform.ErrShortDst
		}
		written += utf8.EncodeRune(dst[written:], charmap.Windows1252.DecodeByte(src[read]))
		read++
	}
	moreWritten, moreRead, err := charmap.Windows1252.NewDecoder().Transform(dst[written:], src[read:], atEOF)
	return written + moreWritten, read + moreRead, err
}

// copyUTF8 copies src as far as it is UTF-8.
func (t *utf8OrWestern) copyUTF8(dst, src []byte, atEOF bool) (n int, err error) {
	if len(src) <= len(dst) && utf8.Valid(src) { // many times faster than the validator
		n = copy(dst, src)
	} else {
		n, _, err = encoding.UTF8Validator.Transform(dst, src, atEOF)
	}
	t.passed(src[:n])
	return n, err
}

// passed notes some text that is UTF-8.
func (t *utf8OrWestern) passed(text []byte) {
	t.lines += bytes.Count(text, []byte{'\n'})
	t.recent = append(t.recent[max(0, len(t.recent)-halfWord):], text[max(0, len(text)-halfWord):]...)
	t.unicode = t.unicode || !IsASCII(text)
}

// IsASCII reports whether text has only bytes below 128.
func IsASCII(text []byte) bool {
	const highBits = 0x8080808080808080
	var all uint64
	le := binary.LittleEndian
	for ; len(text) >= 32; text = text[32:] {
		all |= le.Uint64(text) | le.Uint64(text[8:]) | le.Uint64(text[16:]) | le.Uint64(text[24:])
	}
	for ; len(text) >= 8; text = text[8:] {
		all |= le.Uint64(text)
	}
	for _, c := range text {
		all |= uint64(c)
	}
	return all&highBits == 0
}

// halfWord is how many bytes of a word are shown on each side of the one in doubt.
const halfWord = 20

// wordAcross returns the word that starts at the end of before, which is UTF-8, and goes on in after.
func wordAcross(before, after []byte) string {
	endsWord := func(r rune) bool { return r < utf8.RuneSelf && !unicode.IsLetter(r) && !unicode.IsDigit(r) }
	start := before[bytes.LastIndexFunc(before, endsWord)+1:]
	rest := after[:min(len(after), halfWord)]
	if end := bytes.IndexFunc(rest, endsWord); end >= 0 {
		rest = rest[:end]
	}
	return strings.ToValidUTF8(string(start), "") + String(string(rest))
}
