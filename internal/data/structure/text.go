package structure

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/v4lang/v4lang/internal/lib/charset"
	"github.com/v4lang/v4lang/internal/lib/encoding"
)

// A codePage is an EBCDIC encoding, with the byte of Latin-1 that stands for each of its own in a Value.
type codePage struct {
	charset.Encoding
	latin1, own [256]byte
}

func newCodePage(e charset.Encoding) codePage {
	page := codePage{Encoding: e}
	for c, r := range []rune(e.Decode(string(sameBytes[:]))) {
		switch { // these take the place of the character that the code page does without
		case c == ebcdicNewLine:
			r = '\u0085'
		case r == '€':
			r = '¤'
		case r == '‾':
			r = '¯'
		}
		page.latin1[c] = byte(r)
		page.own[byte(r)] = byte(c)
	}
	return page
}

func translate(dst, src []byte, table *[256]byte) []byte {
	for _, c := range src {
		dst = append(dst, table[c])
	}
	return dst
}

// readEncoding is called when the fields are known. An EBCDIC code page is that of the EBCDIC
// fields, and any other encoding that of the rest.
func (s *Structure) readEncoding(head *Section) error {
	name := head.Get("encoding", "")
	e, err := charset.Lookup(name)
	if err != nil {
		return head.errorf("encoding", "%v", err)
	}
	hasEBCDIC := slices.ContainsFunc(s.Fields, func(f *Field) bool { return f.kind.ebcdic })
	hasASCII := slices.ContainsFunc(s.Fields, func(f *Field) bool { return f.kind.printable && !f.kind.ebcdic && f.Type != "RS" })
	page := charset.EBCDIC
	switch {
	case e.IsEBCDIC() && hasASCII && !hasEBCDIC:
		return head.errorf("encoding", "the encoding %s is EBCDIC, but no field is; use the types EB and ZE", name)
	case e.IsEBCDIC():
		page, s.namesPage = e, true
	case e.Decode("0 ") != "0 ":
		return head.errorf("encoding", "records cannot be in %s, as positions count bytes; save the file as UTF-8", name)
	default:
		s.text = e
	}
	s.page = newCodePage(page)
	s.ebcdic = (hasEBCDIC || e.IsEBCDIC()) && !hasASCII
	s.space = ' '
	if s.ebcdic {
		s.space = encoding.EBCDICBlank
	}
	return nil
}

// Encoding names the encoding of the records' text, or is empty if nothing tells it.
func (s *Structure) Encoding() string {
	if s.ebcdic {
		return s.page.Name()
	}
	return s.text.Name()
}

// IsEBCDIC reports whether the field's characters are a mainframe's.
func (f *Field) IsEBCDIC() bool { return f.kind.ebcdic }

// Unicode returns text that was read from the field as UTF-8. The bytes of a raw field are spelled
// in hexadecimal.
func (f *Field) Unicode(text string) string {
	s := f.structure
	switch {
	case f.Type == "UN":
		return fmt.Sprintf("%X", text)
	case f.kind.ebcdic:
		return s.page.Decode(string(translate(nil, []byte(text), &s.page.own)))
	}
	return s.text.Decode(text)
}

// TextGuess returns the guess about text that was read from the field, if Unicode takes it for Windows-1252.
func (f *Field) TextGuess(text string) *charset.Guess {
	if f.Type == "UN" || f.kind.ebcdic || f.structure.text.Name() != "" {
		return nil
	}
	return charset.Check(text)
}

// unedit turns a number as COBOL prints it, such as "$**1,250.00CR", into a plain one.
func unedit(text string, mark rune) string {
	sign := ""
	for _, minus := range []string{"CR", "DB", "-"} {
		if rest, ok := strings.CutSuffix(text, minus); ok {
			sign, text = "-", rest
			break
		}
	}
	text = strings.Map(func(r rune) rune {
		switch {
		case r == mark:
			return '.'
		case strings.ContainsRune(" ,.*", r) || unicode.Is(unicode.Sc, r):
			return -1
		}
		return r
	}, strings.TrimSuffix(text, "+"))
	if text == "" || text == "." {
		return "0"
	}
	return sign + text
}
