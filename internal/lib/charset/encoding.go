package charset

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/runes"
	"golang.org/x/text/transform"
)

// An Encoding is a way to write text as bytes. The zero Encoding is for text whose encoding nobody
// has named: it is UTF-8, and what is not is Windows-1252.
type Encoding struct {
	name     string
	base     encoding.Encoding
	ebcdic   bool
	from, to string // the characters of base that this code page replaces
}

// Raw leaves bytes as they are, for a reader that counts positions in them.
var Raw = Encoding{name: "bytes", base: encoding.Nop}

// EBCDIC is code page 037, which a mainframe's text is taken to be unless another is named.
var EBCDIC = Encoding{name: "cp037", base: charmap.CodePage037, ebcdic: true}

var (
	ebcdicPages = map[string]encoding.Encoding{
		"037": charmap.CodePage037, "37": charmap.CodePage037, "ebcdic": charmap.CodePage037,
		"1047": charmap.CodePage1047, "1140": charmap.CodePage1140,
	}
	dosPages = map[string]encoding.Encoding{"437": charmap.CodePage437, "850": charmap.CodePage850, "852": charmap.CodePage852}
	// browserNames gives the names that browsers know for some others in common use.
	browserNames = map[string]string{
		"932": "shift_jis", "936": "gbk", "949": "euc-kr", "950": "big5", "utf16": "utf-16", "utf16le": "utf-16le",
		"utf16be": "utf-16be", "latin-1": "latin1", "macroman": "macintosh", "mac-roman": "macintosh",
	}
)

// Lookup finds an encoding by a name such as "windows-1250", "cp273" or "shift_jis". The empty name
// gives the zero Encoding.
func Lookup(name string) (Encoding, error) {
	if name == "" {
		return Encoding{}, nil
	}
	key := strings.ToLower(strings.TrimSpace(name))
	page := key
	for _, prefix := range []string{"cp", "ibm", "windows", "-"} {
		page = strings.TrimPrefix(page, prefix)
	}
	if changes, ok := nationalPages[page]; ok {
		return Encoding{name: name, base: charmap.CodePage037, ebcdic: true, from: changes[0], to: changes[1]}, nil
	}
	if base, ok := ebcdicPages[page]; ok {
		return Encoding{name: name, base: base, ebcdic: true}, nil
	}
	if base, ok := dosPages[page]; ok {
		return Encoding{name: name, base: base}, nil
	}
	if known, ok := browserNames[page]; ok {
		key = known
	}
	base, err := htmlindex.Get(key)
	if err != nil || base == encoding.Replacement {
		return Encoding{}, fmt.Errorf(`there is no encoding named %q; some names are "utf-8", "utf-16", "windows-1250", "cp850", "cp273" and "shift_jis"`, name)
	}
	return Encoding{name: name, base: base}, nil
}

// Name returns the name by which the encoding was found, which is empty for the zero Encoding.
func (e Encoding) Name() string { return e.name }

// IsEBCDIC reports whether the encoding is a mainframe's.
func (e Encoding) IsEBCDIC() bool { return e.ebcdic }

// IsUTF8 reports whether the encoding is UTF-8, or the zero Encoding.
func (e Encoding) IsUTF8() bool { return e.base == nil || e.base == unicode.UTF8 }

// decoder is for an encoding that has a name.
func (e Encoding) decoder() transform.Transformer {
	if !e.ebcdic {
		return e.base.NewDecoder()
	}
	return transform.Chain(e.base.NewDecoder(), runes.Map(e.replace))
}

// replace turns a character of an EBCDIC encoding's base into its own.
func (e Encoding) replace(r rune) rune {
	const newLine = '\u0085' // hex 15, which ends a mainframe's lines
	if r == newLine {
		return '\n'
	}
	before, _, found := strings.Cut(e.from, string(r))
	if !found {
		return r
	}
	return []rune(e.to)[utf8.RuneCountInString(before)]
}
