package builtin

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/guest/intouch/datum"
	"github.com/v4lang/v4lang/internal/lib/encoding"
)

const blanks = " \t"

func stringFunctions() []*Function {
	return []*Function{
		define("LEN", "text$", "The number of bytes in the text.", "LEN('oak ') → 4", integer(func(a args) int { return len(a.str(0)) })),
		define("MAXLEN", "text$", "Always 65535, though a string may be longer.", "MAXLEN('') → 65535", integer(func(args) int { return 65535 })),
		define("UCASE$", "text$", "The text with a to z in upper case.", "UCASE$('Oak') → OAK", edit(encoding.UpperASCII)),
		define("LCASE$", "text$", "The text with A to Z in lower case.", "LCASE$('Oak') → oak", edit(encoding.LowerASCII)),

		define("ASCII", "text$", "The code of the first byte, or 0 for empty text.", "ASCII('Elm') → 69", integer(firstCode)),
		define("CHR$", "code% [, count%]", "The byte with a code from 0 to 255, repeated count times.", "CHR$(61, 3) → ===", textOrError(character)),
		define("ORD", "name$", "The code of one character, or of a control character's name such as ESC.", "ORD('ht') → 9", integerOrError(ordinal)),
		define("ORDNAME$", "code%", "The name of a control character, or else the character.", "ORDNAME$(27) → ESC", textOrError(ordinalName)),
		define("CHARSET$", "[name$]", "The bytes of a set: UCASE, LCASE, CONTROL, or by default ASCII, which is all 256.", "LEN(CHARSET$('control')) → 32", textOrError(charset)),

		define("LEFT$", "text$, n%", "The first n bytes. The $ may be left out.", "LEFT$('walnut', 3) → wal",
			text(func(a args) string { return Segment(a.str(0), 1, a.int(1)) })),
		define("RIGHT$", "text$, n%", "The last n bytes. The $ may be left out.", "RIGHT$('walnut', 3) → nut",
			text(func(a args) string { return Segment(a.str(0), len(a.str(0))-a.int(1)+1, len(a.str(0))) })),
		define("MID$", "text$, start% [, n%]", "The n bytes from a position, or all from there. The $ may be left out.", "MID$('walnut', 2, 3) → aln", text(middle)),
		define("SEG$", "text$, first%, last%", "The bytes from one position to another.", "SEG$('walnut', 3, 5) → lnu",
			text(func(a args) string { return Segment(a.str(0), a.int(1), a.int(2)) })),

		define("LTRIM$", "text$", "The text without leading spaces.", "LTRIM$('  ash') → ash", edit(func(s string) string { return strings.TrimLeft(s, " ") })),
		define("RTRIM$", "text$", "The text without trailing spaces.", "RTRIM$('ash  ') → ash", edit(func(s string) string { return strings.TrimRight(s, " ") })),
		define("TRIM$", "text$", "The text without spaces and tabs at either end.", "TRIM$(' ash ') → ash", edit(trim)),
		define("LPAD$", "text$, size% [, pad$]", "The text padded on the left to a size. Longer text is unchanged.", "LPAD$('7', 3, '.') → ..7", pad(func(n int) int { return n })),
		define("RPAD$", "text$, size% [, pad$]", "The text padded on the right to a size. Longer text is unchanged.", "RPAD$('7', 3, '.') → 7..", pad(func(int) int { return 0 })),
		define("CPAD$", "text$, size% [, pad$]", "The text padded on both sides, an odd byte on the right.", "CPAD$('7', 4, '.') → .7..", pad(func(n int) int { return n / 2 })),
		define("REPEAT$", "text$, n%", "The text n times over.", "REPEAT$('-=', 2) → -=-=", textOrError(func(a args) (string, error) { return repeat(a.str(0), a.int(1)) })),
		define("SPACE$", "n%", "n spaces.", "LEN(SPACE$(4)) → 4", textOrError(func(a args) (string, error) { return repeat(" ", a.int(0)) })),

		define("CHANGE$", "text$, from$, to$", "The text with each byte of from changed to the byte at that place in to, or removed if there is none.",
			"CHANGE$('1.234,5', ',.', '.') → 1234.5", text(func(a args) string { return change(a.str(0), a.str(1), a.str(2)) })),
		define("XLATE$", "text$, table$", "The text with each byte of code c changed to byte c+1 of the table, if it has one.",
			"XLATE$('Fir', LCASE$(CHARSET$)) → fir", text(translate)),
		define("EDIT$", "text$, operations%", "The text after a sum of operations: 1 clear bit 7; 2 drop spaces and tabs; 4 drop CR LF FF ESC DEL NUL; "+
			"8 drop leading blanks; 16 make runs of blanks one space; 32 upper case; 64 brackets to parentheses; 128 drop trailing blanks; 256 spare quoted text.",
			"EDIT$(' red   oak', 8 + 16 + 32) → RED OAK", textOrError(editText)),
		define("QUOTE$", "text$", "The text in double quotes, with those inside doubled. Text already in them is unchanged.", `QUOTE$('6" nail') → "6"" nail"`, edit(quote)),
		define("UNQUOTE$", "text$", "The text without the pair of quotes around it.", `UNQUOTE$('"yew"') → yew`, edit(unquote)),
		define("PARSE$", "text$", "The tokens of a line of INTOUCH, one blank apart and in upper case outside quotes, without a ! comment.", "PARSE$('n%=n%+1') → N% = N% + 1", edit(tokens)),
		define("PRETTY$", "text$", "The text with each byte that does not print spelled out in braces.", "PRETTY$('a' + CHR$(9) + CHR$(200)) → a{ht}{C8}", edit(pretty)),
		define("WRAP$", "text$, left%, right%", "The words of the text in lines from column left to column right, with CR LF between lines.",
			"PIECE$(WRAP$('ash elm oak', 1, 7), 2) → oak", textOrError(wrap)),
		define("HASH$", "text$ [, salt$ [, n%]]", "Eight bytes of the SHA-256 of the text, a salt and a number. They differ from the original INTOUCH's.", "LEN(HASH$('oak', 'x')) → 8", text(hash)),

		define("POS", "text$, part$ [, start%]", "The position of part in the text, or 0.", "POS('cocoa', 'co', 2) → 3", integer(position)),
		define("SCAN", "text$, bytes$ [, start%]", "The position of the first of the bytes, if all come in that order in the text, or else 0.", "SCAN('sycamore', 'cme') → 3", integer(scan)),
		define("SKIP", "text$ [, value [, start%]]", "The position of the first byte that is not among those of the second argument (spaces, tabs and NULs by default), or 0. "+
			"A number in second place is the start.", "SKIP('0042', '0') → 3", integerOrError(skip)),
		define("PATTERN", "text$, pattern$", "The position of the first match, or 0. In a pattern ? is any byte, {a-z} one of a set, {^a-z} one not in it, "+
			"{<one|two>} one of some texts, ~x the byte x, and * repeats the item before it.", "PATTERN('lot 42b', '{0-9}{0-9}*b') → 5", integerOrError(findPattern)),
		define("REPLACE$", "text$, pairs$ [, between$ [, within$]]", "The text after each old=new pair is applied in turn; old is a pattern. The separators are , and = by default.",
			"REPLACE$('12 Elm St', 'St=Street,{0-9}*=#') → # Elm Street", textOrError(replace)),
		define("FORMAT$", "value, mask$", "A value laid out by a print mask, as PRINT USING does.", "FORMAT$(4321.5, '$#,###.##') → $4,321.50",
			textOrError(func(a args) (string, error) { return Format(a.str(1), a[:1]) })),
		define("VALID", "text$, rules$", "1 if the text passes all the validation rules, which are separated by semicolons, or else 0.", "VALID('0150', 'digits; length 4') → 1",
			func(e *Env, a args) (datum.Value, error) {
				rules, err := ParseRules(a.str(1))
				return datum.Bool(err == nil && rules.Broken(a.str(0), e.IsExpression) == ""), err
			}),
	}
}

// Segment returns bytes first to last of s, counting from 1, as far as s has them.
func Segment(s string, first, last int) string {
	first, last = max(first, 1), min(last, len(s))
	if last < first {
		return ""
	}
	return s[first-1 : last]
}

func middle(a args) string {
	if len(a) == 2 {
		return Segment(a.str(0), a.int(1), len(a.str(0)))
	}
	return Segment(a.str(0), a.int(1), a.int(1)+a.int(2)-1)
}

func trim(s string) string { return strings.Trim(s, blanks) }

func firstCode(a args) int { return int(cmp.Or(a.str(0), "\x00")[0]) }

func byteOf(code int) (string, error) {
	if code < 0 || code > 255 {
		return "", illegal("got %d, want a code from 0 to 255", code)
	}
	return string([]byte{byte(code)}), nil
}

func character(a args) (string, error) {
	s, err := byteOf(a.int(0))
	if err != nil {
		return "", err
	}
	return repeat(s, a.intOr(1, 1))
}

func repeat(s string, n int) (string, error) {
	if err := datum.CheckLength(float64(len(s)) * float64(n)); err != nil || s == "" || n < 1 {
		return "", err
	}
	return strings.Repeat(s, n), nil
}

const (
	controlNames = "NUL SOH STX ETX EOT ENQ ACK BEL BS HT LF VT FF CR SO SI DLE DC1 DC2 DC3 DC4 NAK SYN ETB CAN EM SUB ESC FS GS RS US SP"
	del          = 127
)

func ordinal(a args) (int, error) {
	name := encoding.UpperASCII(a.str(0))
	switch code := slices.Index(strings.Fields(controlNames), name); {
	case len(name) == 1:
		return firstCode(a), nil
	case name == "DEL":
		return del, nil
	case code >= 0:
		return code, nil
	}
	return 0, illegal("%.60q is neither one character nor the name of one", a.str(0))
}

func ordinalName(a args) (string, error) {
	switch code := a.int(0); {
	case code == del:
		return "DEL", nil
	case 0 <= code && code <= ' ':
		return strings.Fields(controlNames)[code], nil
	default:
		return byteOf(code)
	}
}

func charset(a args) (string, error) {
	var first, n byte
	switch name := a.strOr(0, "ASCII"); encoding.UpperASCII(name) {
	case "UCASE":
		first, n = 'A', 25
	case "LCASE":
		first, n = 'a', 25
	case "CONTROL":
		n = 31
	case "ASCII":
		n = 255
	default:
		return "", illegal("got %.60q, want UCASE, LCASE, CONTROL or ASCII", name)
	}
	set := make([]byte, int(n)+1)
	for i := range set {
		set[i] = first + byte(i)
	}
	return string(set), nil
}

// pad returns a padding function; left says how much of the padding goes on the left.
func pad(left func(missing int) int) func(*Env, args) (datum.Value, error) {
	return textOrError(func(a args) (string, error) {
		padding, err := repeat(cmp.Or(a.strOr(2, ""), " ")[:1], a.int(1)-len(a.str(0)))
		n := left(len(padding))
		return padding[:n] + a.str(0) + padding[n:], err
	})
}

func change(s, from, to string) string {
	out := make([]byte, 0, len(s))
	for _, c := range []byte(s) {
		if i := strings.IndexByte(from, c); i < 0 {
			out = append(out, c)
		} else if i < len(to) {
			out = append(out, to[i])
		}
	}
	return string(out)
}

func translate(a args) string {
	out, table := []byte(a.str(0)), a.str(1)
	for i, c := range out {
		if int(c) < len(table) {
			out[i] = table[c]
		}
	}
	return string(out)
}

func isQuote(c byte) bool { return c == '"' || c == '\'' }

// QuotedLength returns the length of the quoted text that s starts with, quotes
// included, or 0 if it starts with none. A doubled quote does not end it.
func QuotedLength(s string) int {
	if s == "" || !isQuote(s[0]) {
		return 0
	}
	for i := 1; i < len(s); i++ {
		if s[i] == s[0] {
			i++
			if i == len(s) || s[i] != s[0] {
				return i
			}
		}
	}
	return 0
}

// Constant returns the text that s stands for if it is wholly in quotes, and else s.
func Constant(s string) (text string, quoted bool) {
	if s == "" || QuotedLength(s) != len(s) {
		return s, false
	}
	return strings.ReplaceAll(s[1:len(s)-1], s[:1]+s[:1], s[:1]), true
}

func quote(s string) string {
	if inner := unquote(s); inner != s && s[0] == '"' {
		return s
	}
	return `"` + strings.ReplaceAll(unquote(s), `"`, `""`) + `"`
}

func unquote(s string) string {
	if n := len(s); n >= 2 && isQuote(s[0]) && s[n-1] == s[0] {
		return s[1 : n-1]
	}
	return s
}

// The operations of EDIT$.
const (
	clearParity = 1 << iota
	dropBlanks
	dropControls
	dropLeading
	squeezeBlanks
	upperCase
	toParentheses
	dropTrailing
	spareQuoted
)

func editText(a args) (string, error) {
	s, operations := a.str(0), a.int(1)
	if operations < 0 || operations >= 2*spareQuoted {
		return "", illegal("got %d, want a sum of operations from 0 to 511", operations)
	}
	asked := func(operation int) bool { return operations&operation != 0 }
	var out []byte // quoted text starts and ends with a quote, so a blank at its end is outside
	for i := 0; i < len(s); i++ {
		if asked(spareQuoted) {
			if n := QuotedLength(s[i:]); n > 0 {
				out = append(out, s[i:i+n]...)
				i += n - 1
				continue
			}
		}
		c := s[i]
		if asked(clearParity) {
			c &= 0x7F
		}
		switch blank := c == ' ' || c == '\t'; {
		case blank && asked(dropBlanks),
			asked(dropControls) && strings.IndexByte("\r\n\f\x1B\x7F\x00", c) >= 0,
			blank && asked(dropLeading) && len(out) == 0,
			blank && asked(squeezeBlanks) && len(out) > 0 && out[len(out)-1] == ' ':
			continue
		case blank && asked(squeezeBlanks):
			c = ' '
		case asked(upperCase) && 'a' <= c && c <= 'z':
			c -= 'a' - 'A'
		case asked(toParentheses) && c == '[':
			c = '('
		case asked(toParentheses) && c == ']':
			c = ')'
		}
		out = append(out, c)
	}
	if asked(dropTrailing) {
		return strings.TrimRight(string(out), blanks), nil
	}
	return string(out), nil
}

const (
	digits  = "0123456789"
	letters = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz"
)

// span returns the length of the longest start of s whose bytes are all in set.
func span(s, set string) int {
	n := 0
	for n < len(s) && strings.IndexByte(set, s[n]) >= 0 {
		n++
	}
	return n
}

func only(s, set string) bool { return span(s, set) == len(s) }

func tokens(s string) string {
	var out []string
	for s = trim(s); s != "" && s[0] != '!'; s = strings.TrimLeft(s, blanks) {
		if n := QuotedLength(s); n > 0 {
			out, s = append(out, s[:n]), s[n:]
			continue
		}
		n := max(span(s, letters+digits+"_$%."), 1)
		if pair := Segment(s, 1, 2); pair == "<=" || pair == ">=" || pair == "<>" {
			n = 2
		}
		out, s = append(out, encoding.UpperASCII(s[:n])), s[n:]
	}
	return strings.Join(out, " ")
}

func pretty(s string) string {
	var out strings.Builder
	for _, c := range []byte(s) {
		switch named := strings.IndexByte("\x00\a\b\t\n\v\f\r\x1B\x7F", c); {
		case named >= 0:
			out.WriteString("{" + strings.Fields("nul bel bs ht lf vt ff cr esc del")[named] + "}")
		case c < ' ':
			fmt.Fprintf(&out, "{^%c}", '@'+c)
		case c > del:
			fmt.Fprintf(&out, "{%02X}", c)
		default:
			out.WriteByte(c)
		}
	}
	return out.String()
}

func wrap(a args) (string, error) {
	left, right := a.int(1), a.int(2)
	if left < 1 || right < left {
		return "", illegal("got the margins %d and %d, want 1 <= left <= right", left, right)
	}
	width := right - left + 1
	var lines []string
	for word := range strings.FieldsFuncSeq(a.str(0), func(r rune) bool { return r == ' ' || r == '\r' || r == '\n' }) {
		if last := len(lines) - 1; last >= 0 && len(lines[last])+1+len(word) <= width {
			lines[last] += " " + word
			continue
		}
		for ; len(word) > width; word = word[width:] {
			lines = append(lines, word[:width])
		}
		lines = append(lines, word)
	}
	if err := datum.CheckLength(float64(left) * float64(len(lines))); err != nil || len(lines) == 0 {
		return "", err
	}
	margin := strings.Repeat(" ", left-1)
	return margin + strings.Join(lines, "\r\n"+margin), nil
}

func hash(a args) string {
	sum := sha256.Sum256([]byte(a.str(0) + "\x00" + a.strOr(1, "") + "\x00" + a.strOr(2, "0")))
	return string(sum[:8])
}

// searchFrom returns the position in s of what find finds from start on, or 0.
// Like strings.Index, find returns an offset or -1.
func searchFrom(s string, start int, find func(rest string) int) int {
	if start = max(start, 1); start <= len(s)+1 {
		if i := find(s[start-1:]); i >= 0 {
			return start + i
		}
	}
	return 0
}

func position(a args) int {
	return searchFrom(a.str(0), a.intOr(2, 1), func(rest string) int { return strings.Index(rest, a.str(1)) })
}

func scan(a args) int {
	return searchFrom(a.str(0), a.intOr(2, 1), func(rest string) int {
		first := -1
		for _, c := range []byte(a.str(1)) {
			i := strings.IndexByte(rest, c)
			if i < 0 {
				return -1
			}
			if first < 0 {
				first = i
			}
			rest = rest[i+1:]
		}
		return first
	})
}

func skip(a args) (int, error) {
	if len(a) > 1 && a[1].Kind() != datum.String {
		if len(a) > 2 {
			_, err := a[1].To(datum.String)
			return 0, err
		}
		start, err := a[1].To(datum.Integer)
		if err != nil {
			return 0, err
		}
		a = args{a[0], datum.Str(blanks + "\x00"), start}
	}
	return searchFrom(a.str(0), a.intOr(2, 1), func(rest string) int {
		if n := span(rest, a.strOr(1, blanks+"\x00")); n < len(rest) {
			return n
		}
		return -1
	}), nil
}
