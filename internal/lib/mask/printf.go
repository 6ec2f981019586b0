package mask

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"
)

// maxPrintfWidth bounds the width and precision of a C format.
const maxPrintfWidth = 100_000

// Printf formats n as C's printf would. The format has exactly one conversion,
// one of d i u o x X c e E f F g G s, and n is converted to suit it: for an
// integer conversion it is rounded, halves away from zero.
func Printf(format string, n Number) (string, error) {
	f, err := parsePrintf(format)
	if err != nil {
		return "", err
	}
	return f.format(n)
}

// A printfFormat is a C format with one conversion.
type printfFormat struct {
	front, behind string
	flags         string
	width         int
	precision     int // -1 if not given
	verb          byte
}

func parsePrintf(format string) (*printfFormat, error) {
	bad := func(why string) error {
		return fmt.Errorf("the format %q %s; want one conversion such as %%d, %%.2f or %%x, and %%%% for a percent sign", format, why)
	}
	f := &printfFormat{precision: -1}
	var rest string
	var found bool
	if f.front, rest, found = cutConversion(format); !found {
		return nil, bad("has no conversion")
	}
	f.flags, rest = span(rest, "-+ #0'")
	f.width, rest = leadingCount(rest)
	if after, ok := strings.CutPrefix(rest, "."); ok {
		f.precision, rest = leadingCount(after)
	}
	_, rest = span(rest, "hlLqjzt") // sizes of C types: every number has 64 bits here
	if rest == "" || !strings.Contains("diuoxXceEfFgGs", rest[:1]) {
		return nil, bad("has no conversion for a number")
	}
	f.verb = rest[0]
	if f.behind, _, found = cutConversion(rest[1:]); found {
		return nil, bad("has more than one conversion")
	}
	if max(f.width, f.precision) > maxPrintfWidth {
		return nil, fmt.Errorf("the format %q asks for more than %d characters", format, maxPrintfWidth)
	}
	return f, nil
}

// cutConversion returns the text before the first conversion, with each %% made
// one %, and what follows the conversion's % sign.
func cutConversion(s string) (text, rest string, found bool) {
	var b strings.Builder
	for {
		text, s, found = strings.Cut(s, "%")
		b.WriteString(text)
		if !strings.HasPrefix(s, "%") {
			return b.String(), s, found
		}
		b.WriteByte('%')
		s = s[1:]
	}
}

// span cuts s after its leading characters that are in set.
func span(s, set string) (head, rest string) {
	rest = strings.TrimLeft(s, set)
	return s[:len(s)-len(rest)], rest
}

// leadingCount reads the digits at the start of s. None give 0, and too many the largest int.
func leadingCount(s string) (n int, rest string) {
	digits, rest := span(s, "0123456789")
	n, _ = strconv.Atoi(digits)
	return n, rest
}

func (f *printfFormat) has(flag string) bool { return strings.Contains(f.flags, flag) }

func (f *printfFormat) format(n Number) (string, error) {
	if !n.finite() {
		return "", errNotFinite
	}
	var prefix, digits string
	zeros := f.has("0")
	switch f.verb {
	case 's':
		digits, zeros = n.String(), false
		if f.precision >= 0 {
			digits = digits[:min(f.precision, len(digits))]
		}
	case 'e', 'E', 'f', 'F', 'g', 'G':
		prefix, digits = f.sign(n.negative()), f.realDigits(n)
	default:
		i, err := n.integer()
		if err != nil {
			return "", err
		}
		if f.verb == 'c' && (i < 0 || i > utf8.MaxRune) {
			return "", fmt.Errorf("%d is not the code of a character", i)
		}
		prefix, digits = f.integerDigits(i)
		zeros = zeros && f.precision < 0
	}
	gap := max(0, f.width-len(prefix)-utf8.RuneCountInString(digits))
	switch {
	case f.has("-"):
		digits += strings.Repeat(" ", gap)
	case zeros:
		prefix += strings.Repeat("0", gap)
	default:
		prefix = strings.Repeat(" ", gap) + prefix
	}
	return f.front + prefix + digits + f.behind, nil
}

func (f *printfFormat) sign(negative bool) string {
	switch {
	case negative:
		return "-"
	case f.has("+"):
		return "+"
	case f.has(" "):
		return " "
	}
	return ""
}

// realDigits applies a conversion for reals to the size of n.
func (f *printfFormat) realDigits(n Number) string {
	precision := f.precision
	if precision < 0 {
		precision = 6
	}
	if f.verb == 'f' || f.verb == 'F' {
		whole, fraction := n.digits(precision)
		if fraction == "" && !f.has("#") {
			return cmp.Or(whole, "0")
		}
		return cmp.Or(whole, "0") + "." + fraction
	}
	format := "%.*"
	if f.has("#") {
		format = "%#.*"
	}
	return strings.TrimPrefix(fmt.Sprintf(format+string(f.verb), precision, n.float()), "-")
}

// integerDigits applies a conversion for integers. The prefix is a sign or 0x.
func (f *printfFormat) integerDigits(i int64) (prefix, digits string) {
	size, base := uint64(i), cmp.Or(baseOf(rune(f.verb)), 10)
	switch f.verb {
	case 'c':
		return "", string(rune(i))
	case 'd', 'i':
		prefix, size = f.sign(i < 0), magnitude(i)
	}
	if size != 0 || f.precision != 0 {
		digits = zeroFill(strconv.FormatUint(size, base), f.precision)
	}
	switch {
	case f.has("#") && base == 8 && !strings.HasPrefix(digits, "0"):
		digits = "0" + digits
	case f.has("#") && base == 16 && size != 0:
		prefix = "0" + string(f.verb)
	}
	if f.verb == 'X' {
		digits = strings.ToUpper(digits)
	}
	return prefix, digits
}
