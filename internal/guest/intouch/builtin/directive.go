package builtin

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/v4lang/v4lang/internal/lib/encoding"
)

// A directive, written in braces in a mask, rewrites the text for the next field.
type directive func(string) string

// parseDirective reads the directive that s starts with, and returns its length.
// That is 0 if there is none: other text in braces is literal.
func parseDirective(s string) (d directive, n int, err error) {
	if s[0] != '{' {
		return nil, 0, nil
	}
	inside, _, closed := strings.Cut(s[1:], "}")
	if !closed {
		return nil, 0, nil
	}
	name, argument, _ := strings.Cut(encoding.UpperASCII(trim(inside)), " ")
	argument = trim(argument)
	valid := argument == ""
	switch name {
	case "UCASE":
		d = encoding.UpperASCII
	case "LCASE":
		d = encoding.LowerASCII
	case "TIME":
		d = twelveHour
	case "ZIPCODE":
		d = zipCode
	case "DATE":
		if argument == "" {
			argument = "MDCY"
		}
		l := namedLayout(argument)
		d, valid = l.respell, l != ""
	case "ROTATE":
		by, err := strconv.Atoi(argument)
		d, valid = func(s string) string { return rotate(s, by) }, err == nil && by >= 0
	default:
		return nil, 0, nil
	}
	if !valid {
		return nil, 0, illegal("in the mask, %s cannot be followed by %q", name, argument)
	}
	return d, len(inside) + len("{}"), nil
}

// respell writes a date given as [CC]YYMMDD in the layout, and leaves other text alone.
func (l layout) respell(s string) string {
	if day, ok := plainDate.parseAnyYear(s); ok {
		return l.format(day)
	}
	return s
}

func rotate(s string, n int) string {
	cut := max(len(s)-n, 0)
	return s[cut:] + s[:cut]
}

// twelveHour writes HHMM or HHMMSS, with or without colons, with AM or PM, and leaves other text alone.
func twelveHour(s string) string {
	plain := strings.ReplaceAll(s, ":", "")
	seconds, ok := parseClock(plain)
	if !ok {
		return s
	}
	hour := seconds / 3600
	text := fmt.Sprintf("%02d:%s", (hour+11)%12+1, plain[2:4])
	if len(plain) > len("HHMM") {
		text += ":" + plain[4:]
	}
	return text + [...]string{" AM", " PM"}[hour/12]
}

func zipCode(s string) string {
	switch len(s) {
	case 6:
		return s[:3] + " " + s[3:]
	case 9:
		return s[:5] + "-" + s[5:]
	}
	return s
}
