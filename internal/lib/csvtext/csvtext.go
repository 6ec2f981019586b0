// Package csvtext quotes the fields of delimited text, for every writer of it.
//
// There is one way to quote, that of RFC 4180. The writers differ in which fields they quote, because the
// formats that they follow do, so each of those rules is here too. All of them quote a field that would be misread bare.
package csvtext

import (
	"bytes"
	"strings"
	"unicode"
)

// Quote puts a field in quotes, and doubles those inside it.
func Quote(field string) string {
	return `"` + strings.ReplaceAll(field, `"`, `""`) + `"`
}

// Append appends a field, in quotes only if it has a quote, a line break or the separator.
func Append(line, field []byte, separator string) []byte {
	if bytes.ContainsAny(field, "\"\r\n") || bytes.Contains(field, []byte(separator)) {
		return append(line, Quote(string(field))...)
	}
	return append(line, field...)
}

// Field quotes a field that has a comma, a quote or a control character.
func Field(field string) string {
	if strings.ContainsAny(field, `,"`) || strings.ContainsFunc(field, unicode.IsControl) {
		return Quote(field)
	}
	return field
}

// Word quotes a field that has a comma, a line break, a space or either kind of quote.
func Word(field string) string {
	if strings.ContainsAny(field, ", \"'\r\n") {
		return Quote(field)
	}
	return field
}
