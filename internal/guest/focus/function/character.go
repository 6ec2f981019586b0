package function

import (
	"math"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/guest/focus/value"
	"github.com/v4lang/v4lang/internal/lib/mask"
	"github.com/v4lang/v4lang/internal/lib/textual"
)

func characterFunctions() []*Function {
	return []*Function{
		define("ARGLEN(len, s:text, out)", number, func(c *Call) value.Value { return value.Int(len(trimRight(c.sized(1, 0)))) }).
			doc("The length of s without trailing blanks.", "ARGLEN(8, 'fig', 'I2')", "3"),
		define("ASIS(x:any)", text, func(c *Call) value.Value { return c.Args[0] }).
			with(func(f *Function) { f.Shape = func(c *Call) (value.Format, error) { return c.Formats[0], nil } }).
			doc("x itself. In Dialogue Manager it makes a comparison one of texts, so that a blank differs from 0.", "ASIS('007')", "007"),
		define("BITSON(n, s:text, out)", number, func(c *Call) value.Value { return value.Int(bit(c.text(1), c.int(0))) }).
			doc("Bit n of s, where bit 1 is the high bit of the first byte; 0 outside s.", "BITSON(3, 'a', 'I1')", "1"),
		define("BITVAL(s:text, start, count, out)", number, bitValue).
			doc("count bits of s from start, as an unsigned number.", "BITVAL('z', 5, 4, 'I3')", "10"),
		define("BYTVAL(s:text, out)", number, firstByte).
			doc("The code of the first byte of s.", "BYTVAL('Q', 'I3')", "81"),
		define("CHKFMT(len, s:text, mask:text, out)", number, checkFormat).
			doc("0, or the position of the first byte that does not fit the mask: A is a letter, 9 a digit, X either, $ anything, and any other byte itself.",
				"CHKFMT(5, 'AB-1x', 'AA-99', 'I2')", "5"),
		define("CTRAN(len, s:text, from, to, out)", text, func(c *Call) value.Value {
			return value.Text(strings.ReplaceAll(c.sized(1, 0), byteOf(c.int(2)), byteOf(c.int(3))))
		}).doc("s with each byte whose code is from changed to the code to.", "CTRAN(5, '1,2,3', 44, 59, 'A5')", "1;2;3"),
		define("CTRFLD(s:text, len, out)", text, sized(0, 1, center)).
			doc("s trimmed and centered in len bytes.", "CTRFLD('ok', 7, 'A7')", "  ok"),
		define("EDIT(x:any, mask:text?)", text, edit).with(func(f *Function) { f.Shape = editShape }).
			doc("With a mask, the text that it picks from x: 9 copies a byte, $ skips one, and any other is put in. "+
				"Without, the number in a text, or the digits of a number's whole part, zero-filled.", "EDIT('5550123', '999-9999')", "555-0123"),
		define("GETTOK(s:text, len, n, delim:text, outlen, out)", text, token).
			doc("Token n of s, counted from the right if n is negative, and cut to outlen.", "GETTOK('usr/lib/go', 10, -2, '/', 8, 'A8')", "lib"),
		define("LCWORD(len, s:text, out)", text, sized(1, 0, func(s string) string { return capitalize(s, false) })).
			doc("s in lower case, except for letters that follow no letter or digit.", "LCWORD(9, 'ANN O''DAY', 'A9')", "Ann O'Day"),
		define("LJUST(len, s:text, out)", text, sized(1, 0, func(s string) string { return value.Justify(trimLeft(s), len(s), false) })).
			doc("s with its leading blanks moved to the end.", "LJUST(5, '  ab', 'A5')", "ab"),
		define("LOCASE(len, s:text, out)", text, sized(1, 0, lower)).
			doc("s with A to Z in lower case.", "LOCASE(4, 'QUIZ', 'A4')", "quiz"),
		define("OVRLAY(base:text, len, sub:text, sublen, pos, out)", text, func(c *Call) value.Value {
			return value.Text(overlay(c.sized(0, 1), c.sized(2, 3), c.int(4)))
		}).doc("base with sub written over it from pos.", "OVRLAY('2024-00', 7, '12', 2, 6, 'A7')", "2024-12"),
		define("PARAG(len, s:text, delim:text, size, out)", text, paragraph).
			doc("s with delim in place of the blanks at which it breaks into lines of size bytes.", "PARAG(13, 'one two three', '/', 8, 'A13')", "one two/three"),
		define("POSIT(s:text, len, sub:text, sublen, out)", number, func(c *Call) value.Value { return position(c.sized(0, 1), c.sized(2, 3)) }).
			doc("The position of the first sub in s, or 0.", "POSIT('ledger', 6, 'ge', 2, 'I2')", "4"),
		define("REVERSE(len, s:text, out)", text, sized(1, 0, reverse)).
			doc("The bytes of s from last to first.", "REVERSE(4, 'stop', 'A4')", "pots"),
		define("RJUST(len, s:text, out)", text, sized(1, 0, func(s string) string { return value.Justify(trimRight(s), len(s), true) })).
			doc("s with its trailing blanks moved to the front.", "RJUST(5, 'ab', 'A5')", "   ab"),
		define("SOUNDEX(len:either, s:text, out)", text, soundex).
			doc("The American Soundex code of s, which is the same for names that sound alike.", "SOUNDEX('5', 'Meyer', 'A4')", "M600"),
		define("SPELLNM(outlen, n:either, out)", text, spellAmount).
			doc("An amount in words, as dollars and cents.", "SPELLNM(50, 42.05, 'A50')", "FORTY-TWO DOLLARS AND FIVE CENTS"),
		define("SQUEEZ(len, s:text, out)", text, sized(1, 0, squeeze)).
			doc("s with each run of blanks made one blank.", "SQUEEZ(7, 'a   b c', 'A7')", "a b c"),
		define("STRIP(len, s:text, c:text, out)", text, func(c *Call) value.Value {
			return value.Text(strings.ReplaceAll(c.sized(1, 0), c.char(2), ""))
		}).doc("s without any byte that is the first of c.", "STRIP(9, '1,250,000', ',', 'A9')", "1250000"),
		define("SUBSTR(len, s:text, start, end, sublen, out)", text, substring).
			doc("Bytes start to end of s, cut to sublen; blank if they are not all within len.", "SUBSTR(7, 'invoice', 3, 7, 5, 'A5')", "voice"),
		define("TRIM(where:text, s:text, len, pat:text, patlen, out)", text, func(c *Call) value.Value { return trim(c, c.sized(1, 2), c.sized(3, 4)) }).
			doc("s without repeats of pat at its start ('L'), its end ('T') or both ('B').", "TRIM('L', '00420', 5, '0', 1, 'A5')", "420"),
		define("TRUNCATE(s:text)", text, func(c *Call) value.Value {
			return value.Padded(c.Args[0].Trimmed(), max(1, len(c.Args[0].Trimmed())))
		}).doc("s without trailing blanks, but at least one byte long.", "TRUNCATE('ab  ') | '.'", "ab."),
		define("UPCASE(len, s:text, out)", text, sized(1, 0, upper)).
			doc("s with a to z in upper case.", "UPCASE(4, 'quiz', 'A4')", "QUIZ"),
	}
}

func varyingFunctions() []*Function {
	return []*Function{
		define("LENV(s:text, out)", number, func(c *Call) value.Value { return value.Int(c.Args[0].Len()) }).
			doc("The length that s has, trailing blanks included.", "LENV('ab ', 'I2')", "3"),
		define("LOCASV(limit, s:text, out)", text, func(c *Call) value.Value { return value.Text(lower(c.limited(1, 0))) }).
			doc("At most limit bytes of s, in lower case.", "LOCASV(3, 'QUIZ', 'A9V') | '.'", "qui."),
		define("POSITV(s:text, limit, sub:text, sublimit, out)", number, func(c *Call) value.Value { return position(c.limited(0, 1), c.limited(2, 3)) }).
			doc("As POSIT, but the limits never pad the texts.", "POSITV('ledger', 9, 'ge', 9, 'I2')", "4"),
		define("SUBSTV(limit, s:text, start, sublen, out)", text, func(c *Call) value.Value {
			s := c.limited(1, 0)
			start := c.int(2)
			n := c.int(3)
			if c.Out.Kind == value.Varying && start+n-1 > len(s) {
				return value.Text("")
			}
			return value.Text(slice(s, start, n))
		}).doc("sublen bytes of s from start. Past the end of s, an AnV result is empty and an An result has what there is.",
			"SUBSTV(9, 'invoice', 3, 2, 'A9V') | '.'", "vo."),
		define("TRIMV(where:text, s:text, limit, pat:text, patlimit, out)", text, func(c *Call) value.Value {
			return trim(c, c.limited(1, 2), c.limited(3, 4))
		}).doc("As TRIM, but the limits never pad the texts.", "TRIMV('B', '--a--', 9, '-', 1, 'A9V') | '.'", "a."),
		define("UPCASV(limit, s:text, out)", text, func(c *Call) value.Value { return value.Text(upper(c.limited(1, 0))) }).
			doc("At most limit bytes of s, in upper case.", "UPCASV(9, 'quiz', 'A9V') | '.'", "QUIZ."),
	}
}

// sized makes a function that changes one text argument, which another gives the length of.
func sized(i, length int, change func(string) string) func(*Call) value.Value {
	return func(c *Call) value.Value { return value.Text(change(c.sized(i, length))) }
}

func isLetter(c byte) bool      { return 'a' <= c|0x20 && c|0x20 <= 'z' }
func isDigit(c byte) bool       { return '0' <= c && c <= '9' }
func trimLeft(s string) string  { return strings.TrimLeft(s, " ") }
func trimRight(s string) string { return strings.TrimRight(s, " ") }
func byteOf(code int) string    { return string([]byte{byte(code)}) }

func firstByte(c *Call) value.Value { return value.Int(int(c.char(0)[0])) }

// recase puts each letter in the case that wantUpper gives for its index.
func recase(s string, wantUpper func(i int) bool) string {
	b := []byte(s)
	for i, c := range b {
		if isLetter(c) && wantUpper(i) {
			b[i] &^= 0x20
		} else if isLetter(c) {
			b[i] |= 0x20
		}
	}
	return string(b)
}

func upper(s string) string { return recase(s, func(int) bool { return true }) }
func lower(s string) string { return recase(s, func(int) bool { return false }) }

// capitalize starts each word with a capital. With possessive, an apostrophe after a letter ends no word.
func capitalize(s string, possessive bool) string {
	return recase(s, func(i int) bool {
		if possessive && i > 1 && s[i-1] == '\'' && isLetter(s[i-2]) {
			return false
		}
		return i == 0 || !isLetter(s[i-1]) && !isDigit(s[i-1])
	})
}

func bit(s string, n int) int64 {
	if n < 1 || n > 8*len(s) {
		return 0
	}
	return int64(s[(n-1)/8] >> (7 - (n-1)%8) & 1)
}

func bitValue(c *Call) value.Value {
	s := c.text(0)
	start := c.int(1)
	count := c.int(2)
	var n int64
	for i := start; start >= 1 && i < start+count && (n != 0 || i <= 8*len(s)); i++ {
		if n > math.MaxInt64>>1 {
			return c.failf("%d bits from %d do not fit a 64-bit integer", count, start)
		}
		n = n<<1 | bit(s, i)
	}
	return value.Int(n)
}

func checkFormat(c *Call) value.Value {
	s, mask := c.sized(1, 0), c.text(2)
	for i := range min(len(s), len(mask)) {
		fits := s[i] == mask[i]
		switch mask[i] {
		case 'A':
			fits = isLetter(s[i])
		case '9':
			fits = isDigit(s[i])
		case 'X':
			fits = isLetter(s[i]) || isDigit(s[i])
		case '$':
			fits = true
		}
		if !fits {
			return value.Int(i + 1)
		}
	}
	return value.Int(0)
}

func center(s string) string {
	core := strings.Trim(s, " ")
	return value.Justify(strings.Repeat(" ", (len(s)-len(core))/2)+core, len(s), false)
}

// applyMask picks bytes from s as EDIT's mask says.
func applyMask(s, mask string) string {
	picked := make([]byte, 0, len(mask))
	for _, m := range []byte(mask) {
		switch {
		case m == '9' && s == "":
			picked = append(picked, ' ')
		case m == '9':
			picked, s = append(picked, s[0]), s[1:]
		case m == '$':
			s = s[min(1, len(s)):]
		default:
			picked = append(picked, m)
		}
	}
	return string(picked)
}

func token(c *Call) value.Value {
	delim, n := c.char(3), c.int(2)
	s := trimEnds(trimRight(c.sized(0, 1)), delim, true, true)
	tokens := strings.Split(s, delim)
	if n < 0 {
		n += len(tokens) + 1
	}
	if n < 1 || n > len(tokens) {
		return value.Text("")
	}
	return value.Text(cut(tokens[n-1], c.int(4)))
}

func overlay(base, sub string, pos int) string {
	if sub == "" || pos < 1 {
		return strings.Repeat(" ", len(base))
	}
	b := []byte(base)
	copy(b[min(pos-1, len(b)):], sub)
	return string(b)
}

func paragraph(c *Call) value.Value {
	s := c.sized(1, 0)
	delim := c.char(2)[0]
	size := c.int(3)
	b := []byte(s)
	for start := 0; size > 0 && len(s)-start > size; {
		end := strings.LastIndexByte(s[start:start+size], ' ')
		if end < 0 {
			end = size
		}
		b[start+end] = delim
		start += end + 1
	}
	return value.Text(string(b))
}

func position(s, sub string) value.Value {
	if sub == "" {
		return value.Int(0)
	}
	return value.Int(strings.Index(s, sub) + 1)
}

func reverse(s string) string {
	b := []byte(s)
	slices.Reverse(b)
	return string(b)
}

func soundex(c *Call) value.Value {
	if c.int(0) > 99 {
		return value.Text("****")
	}
	return value.Padded(textual.Soundex(c.sized(1, 0)), 4)
}

func spellAmount(c *Call) value.Value {
	cents, ok := c.number(1).Decimal().Round(2).Shift(2).Int64()
	if !ok || cents == math.MinInt64 {
		return c.failf("the amount is too large to spell")
	}
	sign := ""
	if cents < 0 {
		sign, cents = "MINUS ", -cents
	}
	change := "NO CENTS"
	if cents%100 != 0 {
		change = countOf(cents%100, "CENT")
	}
	return value.Text(cut(sign+countOf(cents/100, "DOLLAR")+" AND "+change, c.int(0)))
}

// countOf spells a number of things in upper case.
func countOf(n int64, thing string) string {
	words := upper(mask.Words(n))
	for unit := int64(1); unit <= 9; unit++ {
		name := upper(mask.Words(unit))
		words = strings.ReplaceAll(words, "TY "+name, "TY-"+name)
	}
	if n == 1 {
		return words + " " + thing
	}
	return words + " " + thing + "S"
}

func squeeze(s string) string {
	return string(slices.CompactFunc([]byte(s), func(a, b byte) bool { return a == ' ' && b == ' ' }))
}

// slice returns as many as there are of the n bytes from the position start.
func slice(s string, start, n int) string {
	if start < 1 || start > len(s) {
		return ""
	}
	return cut(s[start-1:], n)
}

func substring(c *Call) value.Value {
	s := c.sized(1, 0)
	start := c.int(2)
	end := c.int(3)
	if end > len(s) {
		return value.Text("")
	}
	return value.Text(slice(s, start, min(end-start+1, c.int(4))))
}

func trim(c *Call, s, pattern string) value.Value {
	where := c.word(0)
	if where != "L" && where != "T" && where != "B" {
		return c.failf("where is %q, want 'L', 'T' or 'B'", where)
	}
	return value.Text(trimEnds(s, pattern, where != "T", where != "L"))
}

func trimEnds(s, pattern string, leading, trailing bool) string {
	for pattern != "" && leading && strings.HasPrefix(s, pattern) {
		s = s[len(pattern):]
	}
	for pattern != "" && trailing && strings.HasSuffix(s, pattern) {
		s = s[:len(s)-len(pattern)]
	}
	return s
}
