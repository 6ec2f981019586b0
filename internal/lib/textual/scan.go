package textual

import (
	"strconv"
	"strings"
	"unicode"
)

// The Parse functions take the whole text or nothing, and report which.

const decimalDigits = "0123456789"

// only reports whether s has no characters but those of the set.
func only(s, set string) bool { return strings.Trim(s, set) == "" }

// unwrap removes the white space and quotes around a number.
func unwrap(s string) string {
	return strings.TrimFunc(s, func(c rune) bool { return unicode.IsSpace(c) || c == '"' || c == '\'' })
}

// cutSign removes a minus sign from either end, and returns it.
func cutSign(s string) (sign, rest string) {
	if rest, ok := strings.CutPrefix(s, "-"); ok {
		return "-", rest
	}
	if rest, ok := strings.CutSuffix(s, "-"); ok {
		return "-", rest
	}
	return "", s
}

func ungroup(s string) string { return strings.ReplaceAll(strings.ReplaceAll(s, ",", ""), "_", "") }

func parseDigits(sign, digits string, base int) (int64, bool) {
	if strings.ContainsAny(digits, "+-") {
		return 0, false
	}
	n, err := strconv.ParseInt(sign+digits, base, 64)
	return n, err == nil
}

// ParseInteger reads digits of the base, among which , and _ may stand. In base 10 a minus sign may come before or after them.
func ParseInteger(s string, base int) (int64, bool) {
	sign, digits := cutSign(unwrap(s))
	n, ok := parseDigits(sign, ungroup(digits), base)
	return n, ok && (sign == "" || base == 10)
}

// ParseCInteger reads an integer as C writes it: -12, 017 or 0x1f.
func ParseCInteger(s string) (int64, bool) {
	digits := strings.TrimPrefix(strings.ToLower(s), "-")
	sign := ""
	if strings.HasPrefix(s, "-") {
		sign = "-"
	}
	switch {
	case strings.HasPrefix(digits, "0x"):
		return parseDigits(sign, digits[2:], 16)
	case strings.HasPrefix(digits, "0"):
		return parseDigits(sign, digits, 8)
	}
	return parseDigits(sign, digits, 10)
}

// ParseReal is like [ParseInteger] in base 10, with a fraction and an exponent.
func ParseReal(s string) (float64, bool) {
	sign, s := cutSign(unwrap(s))
	digits, mark, exponent := CutAny(s, "eE")
	digits = ungroup(digits)
	x, err := strconv.ParseFloat(sign+digits+mark+exponent, 64)
	return x, err == nil && only(digits, decimalDigits+".")
}

// ParseCurrency reads an amount such as $1,234.50, which a minus sign or parentheses make negative.
func ParseCurrency(s string) (float64, bool) {
	s, dollar := strings.CutPrefix(unwrap(s), "$")
	sign, s := cutSign(strings.TrimSpace(s))
	if sign == "" && strings.HasPrefix(s, "(") && strings.HasSuffix(s, ")") {
		sign, s = "-", s[1:len(s)-1]
	}
	s = strings.TrimSpace(s)
	if !dollar {
		s = strings.TrimSpace(strings.TrimPrefix(s, "$"))
	}
	if !only(s, decimalDigits+".,_") {
		return 0, false
	}
	return ParseReal(sign + s)
}

// ParseEmail returns a mail address in lower case.
func ParseEmail(s string) (string, bool) {
	const alphanumeric = "abcdefghijklmnopqrstuvwxyz" + decimalDigits
	s = strings.ToLower(strings.TrimSpace(s))
	local, host, _ := strings.Cut(s, "@")
	ok := len(local) <= 64 && len(s) <= 254
	for word := range strings.SplitSeq(local, ".") {
		ok = ok && word != "" && only(word, alphanumeric+"-_'")
	}
	for label := range strings.SplitSeq(host, ".") {
		ok = ok && label != "" && only(label, alphanumeric+"-") && strings.Trim(label, "-") == label
	}
	return s, ok
}

// ParseZipcode returns a US postal code as 19103 or 19103-1234.
func ParseZipcode(s string) (string, bool) {
	s = strings.TrimSpace(s)
	if len(s) == 10 && (s[5] == '-' || s[5] == ' ') {
		s = s[:5] + s[6:]
	}
	switch {
	case !only(s, decimalDigits) || len(s) != 5 && len(s) != 9:
		return "", false
	case only(s[5:], "0"):
		return s[:5], true
	}
	return s[:5] + "-" + s[5:], true
}
