package textual

import (
	"fmt"
	"html"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"
)

// Partner returns the bracket that closes c, or else c.
func Partner(c rune) rune {
	if i := strings.IndexRune("([<{", c); i >= 0 {
		return rune(")]>}"[i])
	}
	return c
}

// escape returns s with each character replaced as the function says; "" keeps it.
func escape(s string, replacement func(c rune) string) string {
	var b strings.Builder
	for _, c := range s {
		if text := replacement(c); text != "" {
			b.WriteString(text)
		} else {
			b.WriteRune(c)
		}
	}
	return b.String()
}

// Backslash puts a backslash before the closer and before a backslash, and writes control characters as escapes.
func Backslash(s string, closer rune) string {
	return escape(s, func(c rune) string {
		switch i := strings.IndexRune("\n\r\t", c); {
		case i >= 0:
			return `\` + "nrt"[i:i+1]
		case c == closer || c == '\\':
			return `\` + string(c)
		case c < ' ':
			return fmt.Sprintf(`\%03o`, c)
		}
		return ""
	})
}

// EscapeWith puts the mark before the closer and before the mark itself.
func EscapeWith(s string, closer, mark rune) string {
	return escape(s, func(c rune) string {
		if c == closer || c == mark {
			return string(mark) + string(c)
		}
		return ""
	})
}

// MacroArgument puts s in angle brackets, unless it is one word or starts with a quote.
func MacroArgument(s string) string {
	if s != "" && (s[0] == '"' || s[0] == '\'' || strings.TrimFunc(s, isAlphanumeric) == "") {
		return s
	}
	return "<" + s + ">"
}

func namedEntity(c rune) string {
	switch c {
	case '&':
		return "&amp;"
	case '<':
		return "&lt;"
	case '"':
		return "&quot;"
	case '\'':
		return "&apos;"
	}
	return ""
}

func numberedEntity(c rune) string { return "&#" + strconv.Itoa(int(c)) + ";" }

// EscapeHTML writes & < " and ' as named entities.
func EscapeHTML(s string) string { return escape(s, namedEntity) }

// EscapeHTMLASCII writes & and < as named entities, and characters beyond ASCII as numbered ones.
func EscapeHTMLASCII(s string) string {
	return escape(s, func(c rune) string {
		switch {
		case c > unicode.MaxASCII:
			return numberedEntity(c)
		case c == '&' || c == '<':
			return namedEntity(c)
		}
		return ""
	})
}

// EncodeXML writes " & < > and characters beyond ASCII as numbered entities.
func EncodeXML(s string) string {
	return escape(s, func(c rune) string {
		if c > unicode.MaxASCII || strings.ContainsRune(`"&<>`, c) {
			return numberedEntity(c)
		}
		return ""
	})
}

// DecodeXML replaces numbered entities and HTML's named ones. An & that starts no entity stays.
func DecodeXML(s string) (string, error) {
	var b strings.Builder
	for {
		front, rest, found := strings.Cut(s, "&")
		b.WriteString(front)
		if !found {
			return b.String(), nil
		}
		end := strings.IndexFunc(rest, func(c rune) bool { return !isAlphanumeric(c) && c != '#' })
		if end <= 0 || rest[end] != ';' {
			b.WriteByte('&')
			s = rest
			continue
		}
		text, ok := entity(rest[:end])
		if !ok {
			return "", fmt.Errorf("got &%s;, want a known entity", rest[:end])
		}
		b.WriteString(text)
		s = rest[end+1:]
	}
}

func entity(name string) (text string, ok bool) {
	digits, numbered := strings.CutPrefix(strings.ToLower(name), "#")
	if !numbered {
		// Of an unknown name UnescapeString may replace a known beginning, which leaves the semicolon.
		text = html.UnescapeString("&" + name + ";")
		return text, text == ";" || !strings.HasSuffix(text, ";")
	}
	base := 10
	if hex, ok := strings.CutPrefix(digits, "x"); ok {
		digits, base = hex, 16
	}
	code, err := strconv.ParseInt(digits, base, 32)
	return string(rune(code)), err == nil && utf8.ValidRune(rune(code))
}

// EncodeURL writes each UTF-8 byte but the ASCII letters and digits as %XX.
func EncodeURL(s string) string { return EncodeURLChars(BytesAsChars(s)) }

// EncodeURLChars writes each character but the ASCII letters and digits as %XX, or above 255 as %uXXXX.
func EncodeURLChars(s string) string {
	return escape(s, func(c rune) string {
		switch {
		case c <= unicode.MaxASCII && isAlphanumeric(c):
			return ""
		case c <= 0xFF:
			return fmt.Sprintf("%%%02X", c)
		case c <= 0xFFFF:
			return fmt.Sprintf("%%u%04X", c)
		}
		high, low := utf16.EncodeRune(c)
		return fmt.Sprintf("%%u%04X%%u%04X", high, low)
	})
}

// DecodeURL undoes [EncodeURL] and [EncodeURLChars], and makes + a space. A % that starts no escape stays.
func DecodeURL(s string) string {
	code := func(prefix string, digits int) (uint16, bool) {
		end := len(prefix) + digits
		if len(s) < end || !strings.HasPrefix(s, prefix) {
			return 0, false
		}
		n, err := strconv.ParseUint(s[len(prefix):end], 16, 16)
		if err == nil {
			s = s[end:]
		}
		return uint16(n), err == nil
	}
	var b []byte
	for s = strings.ReplaceAll(s, "+", " "); s != ""; {
		var units []uint16
		for unit, ok := code("%u", 4); ok; unit, ok = code("%u", 4) {
			units = append(units, unit)
		}
		if units != nil {
			b = append(b, string(utf16.Decode(units))...)
		} else if c, ok := code("%", 2); ok {
			b = append(b, byte(c))
		} else {
			b, s = append(b, s[0]), s[1:]
		}
	}
	return fromBytes(b)
}
