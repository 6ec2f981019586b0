package textual

import (
	"bytes"
	"crypto/des"
	"encoding/base64"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// fromBytes reads b as UTF-8, and any byte that is not part of that as Latin-1, so that nothing is lost.
func fromBytes(b []byte) string {
	var s strings.Builder
	for len(b) > 0 {
		c, size := utf8.DecodeRune(b)
		if size == 1 {
			c = rune(b[0])
		}
		s.WriteRune(c)
		b = b[size:]
	}
	return s.String()
}

// BytesAsChars returns one character, of code 0 to 255, for each byte of s.
func BytesAsChars(s string) string {
	var b strings.Builder
	for i := range len(s) {
		b.WriteRune(rune(s[i]))
	}
	return b.String()
}

func charsAsBytes(s string) ([]byte, error) {
	b := make([]byte, 0, len(s))
	for _, c := range s {
		if c > 0xFF {
			return nil, fmt.Errorf("got %q, want only characters of code 0 to 255", c)
		}
		b = append(b, byte(c))
	}
	return b, nil
}

// DecodeUTF8 undoes [BytesAsChars].
func DecodeUTF8(s string) (string, error) {
	b, err := charsAsBytes(s)
	if err == nil && !utf8.Valid(b) {
		err = errors.New("the characters are not the bytes of UTF-8 text")
	}
	return string(b), err
}

// EncodeBase64 writes the bytes of s in standard Base64.
func EncodeBase64(s string) string { return base64.StdEncoding.EncodeToString([]byte(s)) }

// DecodeBase64 undoes [EncodeBase64]. It passes over white space, and does without the padding.
func DecodeBase64(s string) (string, error) {
	b, err := base64.RawStdEncoding.DecodeString(strings.TrimRight(strings.Join(strings.Fields(s), ""), "="))
	return fromBytes(b), err
}

// hexLowFirst writes each byte as two digits, the lower first.
func hexLowFirst(b []byte) string { return strings.ToUpper(hex.EncodeToString(swapNibbles(b))) }

func swapNibbles(b []byte) []byte {
	for i, c := range b {
		b[i] = c<<4 | c>>4
	}
	return b
}

// unhex undoes hexLowFirst, for characters of so many digits.
func unhex(s string, digits int) ([]byte, error) {
	b, err := hex.DecodeString(s)
	if err != nil || len(s)%digits != 0 {
		return nil, fmt.Errorf("the text is not hexadecimal with %d digits for each character", digits)
	}
	return swapNibbles(b), nil
}

// EncodeHex8 writes each character, which must have a code below 256, as two digits, the lower first.
func EncodeHex8(s string) (string, error) {
	b, err := charsAsBytes(s)
	return hexLowFirst(b), err
}

// DecodeHex8 undoes [EncodeHex8].
func DecodeHex8(s string) (string, error) {
	b, err := unhex(s, 2)
	return BytesAsChars(string(b)), err
}

// EncodeHex16 writes each UTF-16 unit as four digits, the lowest first.
func EncodeHex16(s string) string {
	var b []byte
	for _, unit := range utf16.Encode([]rune(s)) {
		b = binary.LittleEndian.AppendUint16(b, unit)
	}
	return hexLowFirst(b)
}

// DecodeHex16 undoes [EncodeHex16].
func DecodeHex16(s string) (string, error) {
	b, err := unhex(s, 4)
	units := make([]uint16, len(b)/2)
	for i := range units {
		units[i] = binary.LittleEndian.Uint16(b[2*i:])
	}
	return string(utf16.Decode(units)), err
}

// A Cipher enciphers or deciphers bytes, which it may overwrite. The ciphers
// here read old data; they keep nothing secret from a determined reader.
type Cipher func(data, key []byte, decipher bool) ([]byte, error)

// XOR is the [Cipher] that combines each byte with the repeated key.
func XOR(data, key []byte, _ bool) ([]byte, error) {
	for i := range data {
		data[i] ^= key[i%len(key)]
	}
	return data, nil
}

// DES is the [Cipher] of that name, in ECB mode. Key and text are padded with zero bytes.
func DES(data, key []byte, decipher bool) ([]byte, error) {
	pad := func(b []byte) []byte { return append(b, make([]byte, -len(b)&(des.BlockSize-1))...) }
	block, err := des.NewCipher(pad(key))
	switch {
	case err != nil:
		return nil, fmt.Errorf("got a key of %d bytes, want at most 8", len(key))
	case decipher && len(data)%des.BlockSize != 0:
		return nil, fmt.Errorf("got %d bytes, want a multiple of 8", len(data))
	}
	apply := block.Encrypt
	if decipher {
		apply = block.Decrypt
	}
	data = pad(data)
	for rest := data; len(rest) > 0; rest = rest[des.BlockSize:] {
		apply(rest, rest)
	}
	if decipher {
		data = bytes.TrimRight(data, "\x00")
	}
	return data, nil
}

var errNoKey = errors.New("the cipher needs a key that is not empty")

// Encipher returns a character for each enciphered byte of s. The bytes 0 and 1 are character 1 followed by A and B.
func (c Cipher) Encipher(s, key string) (string, error) {
	if key == "" {
		return "", errNoKey
	}
	b, err := c([]byte(s), []byte(key), false)
	return strings.NewReplacer("\x00", "\x01A", "\x01", "\x01B").Replace(BytesAsChars(string(b))), err
}

// Decipher undoes [Cipher.Encipher].
func (c Cipher) Decipher(s, key string) (string, error) {
	if key == "" {
		return "", errNoKey
	}
	b, err := charsAsBytes(strings.NewReplacer("\x01A", "\x00", "\x01B", "\x01").Replace(s))
	if err == nil {
		b, err = c(b, []byte(key), true)
	}
	return fromBytes(b), err
}
