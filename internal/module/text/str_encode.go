package text

import (
	"cmp"
	"crypto/hmac"
	"crypto/md5"
	"crypto/sha1"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"hash"
	"hash/crc32"
	"hash/fnv"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lib/textual"
)

func firstChar(s string) rune {
	c, _ := utf8.DecodeRuneInString(s)
	return c
}

func (s *stringer) setEscape() error {
	switch text := s.value.Plain(); {
	case s.value.IsNone():
		s.escape = s.value
	case strings.EqualFold(text, "HTML"):
		s.escape = s.c.True
	case utf8.RuneCountInString(text) == 1:
		s.escape = s.c.Alpha.Text(text)
	default:
		return s.wrong("one character, HTML or UV4:None")
	}
	return nil
}

func (s *stringer) setKey() error {
	s.key, s.keyed = s.value.Plain(), true
	return nil
}

func (s *stringer) literal() error {
	opener := `"`
	if !s.tag.Asks() {
		opener = s.value.Plain()
	}
	switch {
	case strings.EqualFold(opener, "Macro"):
		return s.set(textual.MacroArgument(s.text), nil)
	case strings.EqualFold(opener, "HTML"):
		return s.set("'"+strings.ReplaceAll(strings.ReplaceAll(s.text, `\`, `\\`), "'", "&#39;")+"'", nil)
	case utf8.RuneCountInString(opener) != 1:
		return s.wrong("one character, HTML or Macro")
	}
	switch closer := textual.Partner(firstChar(opener)); {
	case !s.escape.Valid():
		s.text = textual.Backslash(s.text, closer)
	case s.escape.IsText():
		s.text = textual.EscapeWith(s.text, closer, firstChar(s.escape.Text()))
	case s.escape.IsNone():
		s.text = textual.EscapeWith(s.text, closer, closer)
	default:
		s.text = strings.ReplaceAll(s.text, string(closer), fmt.Sprintf("&#%03d;", closer))
	}
	return s.set(opener+s.text+strings.Map(textual.Partner, opener), nil)
}

func (s *stringer) html() error {
	_, err := s.option("ASCII")
	s.text = textual.EscapeHTMLASCII(s.text)
	return err
}

// element is XML::.
func (s *stringer) element() error {
	if s.value.IsNone() {
		return nil
	}
	tag := s.value.Plain()
	words := strings.Fields(tag)
	if len(words) == 0 {
		return s.wrong("the name of an element")
	}
	s.text, s.closers = s.text+"<"+tag+">", "</"+words[0]+">"+s.closers
	return nil
}

const encodings = "Base64 Hex8 Hex XML XOR XOR8 DES"

func (s *stringer) encode() error {
	method, err := s.option(encodings)
	if err != nil {
		return err
	}
	switch method {
	case "Base64":
		return s.set(textual.EncodeBase64(s.text), nil)
	case "Hex8":
		return s.set(textual.EncodeHex8(s.text))
	case "Hex":
		return s.set(textual.EncodeHex16(s.text), nil)
	case "XML":
		return s.set(textual.EncodeXML(s.text), nil)
	}
	return s.useCipher(method, textual.Cipher.Encipher)
}

func (s *stringer) decode() error {
	method, err := s.option(encodings)
	if err != nil {
		return err
	}
	switch method {
	case "Base64":
		return s.set(textual.DecodeBase64(s.text))
	case "Hex8":
		return s.set(textual.DecodeHex8(s.text))
	case "Hex":
		return s.set(textual.DecodeHex16(s.text))
	case "XML":
		return s.set(textual.DecodeXML(s.text))
	}
	return s.useCipher(method, textual.Cipher.Decipher)
}

func (s *stringer) useCipher(method string, apply func(cipher textual.Cipher, text, key string) (string, error)) error {
	if !s.keyed {
		return eval.Failf("%s wants Key:: before it", s.arg())
	}
	cipher := textual.Cipher(textual.XOR)
	if method == "DES" {
		cipher = textual.DES
	}
	return s.set(apply(cipher, s.text, s.key))
}

func (s *stringer) url() error {
	way, err := s.option("Encode UTF8 UCChar Decode")
	switch way {
	case "Encode", "UTF8":
		s.text = textual.EncodeURL(s.text)
	case "UCChar":
		s.text = textual.EncodeURLChars(s.text)
	case "Decode":
		s.text = textual.DecodeURL(s.text)
	}
	return err
}

func (s *stringer) utf8() error {
	way, err := s.option("Encode Decode")
	if way == "Decode" {
		return s.set(textual.DecodeUTF8(s.text))
	}
	s.text = textual.BytesAsChars(s.text)
	return err
}

func (s *stringer) hash() error {
	method, err := s.option("MD5 SHA1 SHA256 CRC 32 64")
	if err != nil {
		return err
	}
	return s.hashBy(method)
}

func hashing(method string) strAction { return func(s *stringer) error { return s.hashBy(method) } }

func (s *stringer) hashBy(method string) error {
	data := []byte(s.text)
	switch method {
	case "CRC":
		return s.giveInt(int(int32(crc32.ChecksumIEEE(data))))
	case "32":
		h := fnv.New32()
		h.Write(data)
		return s.giveInt(int(int32(h.Sum32())))
	case "64":
		h := fnv.New64()
		h.Write(data)
		return s.give(s.c.Int2.Pair(int64(int32(h.Sum64())), int64(h.Sum64())>>32))
	case "MD5":
		return s.digest(md5.New, data)
	case "SHA1":
		return s.digest(sha1.New, data)
	}
	return s.digest(sha256.New, data)
}

func (s *stringer) digest(method func() hash.Hash, data []byte) error {
	h := method()
	if s.keyed && !s.tag.Asks() {
		h = hmac.New(method, []byte(s.key))
	}
	h.Write(data)
	return s.set(hex.EncodeToString(h.Sum(nil)), nil)
}

func (s *stringer) soundex() (err error) {
	form := "Numeric"
	if !s.tag.Asks() {
		if form, err = s.option("Alpha Numeric MySQL"); err != nil {
			return err
		}
	}
	switch code := textual.Soundex(textual.ExpandSaint(s.text)); {
	case form == "MySQL":
		return s.set(textual.SoundexMySQL(s.text), nil)
	case form == "Alpha":
		return s.set(cmp.Or(code, "?000"), nil)
	case code == "":
		return s.giveInt(-1)
	default:
		digits, _ := strconv.Atoi(code[1:])
		return s.giveInt(1000*int(code[0]-'A'+1) + digits)
	}
}
