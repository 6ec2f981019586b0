package function

import (
	"net/url"
	"regexp"
	"strings"

	"github.com/v4lang/v4lang/internal/guest/focus/value"
	"github.com/v4lang/v4lang/internal/lib/limits"
)

// simpleTextFunctions are those of releases after 7.1. Most take no lengths and no output argument.
func simpleTextFunctions() []*Function {
	return []*Function{
		define("ASCII(s:text)", number, firstByte).doc("The code of the first byte.", "ASCII('A')", "65"),
		define("CHAR(code)", text, func(c *Call) value.Value { return value.Text(byteOf(c.int(0))) }).
			doc("The byte with a code.", "CHAR(66)", "B"),
		define("CHAR_LENGTH(s:text)", number, func(c *Call) value.Value { return value.Int(c.Args[0].Len()) }).
			doc("The length of s, with its trailing blanks.", "CHAR_LENGTH('ab ')", "3"),
		define("CONCAT(a:text, b:text)", text, func(c *Call) value.Value { return c.bounded(c.text(0) + c.text(1)) }).
			doc("a followed by b.", "CONCAT('ab ', 'c')", "ab c"),
		define("CTRLCHAR(name:word)", text, controlCharacter).
			doc("The control character NUL, TAB, HT, LF, VT, FF, CR, ESC or DEL.", "ASCII(CTRLCHAR(LF))", "10"),
		define("DIGITS(n, len)", text, func(c *Call) value.Value {
			return value.Text(lastDigits(strings.TrimPrefix(whole(c.Args[0]).String(), "-"), c.length(1)))
		}).doc("The last len digits of n, with leading zeros.", "DIGITS(42, 4)", "0042"),
		define("EDIT2(x:any, format:text)", text, displayed).doc("x as a format displays it.", "EDIT2(1234.5, 'D7.1')", " 1,234.5"),
		define("FPRINT(x:any, format:text, out)", text, displayed).doc("x as a format displays it.", "FPRINT(7, 'I3L', 'A3')", "007"),
		define("FPRINT(x:any, format:text)", text, displayed).doc("The same, in the format's own width.", "FPRINT(7, 'I2')", " 7"),
		define("GET_TOKEN(s:text, delimiters:text, n)", text, func(c *Call) value.Value {
			marked := strings.Map(func(r rune) rune {
				if strings.ContainsRune(c.text(1), r) {
					return 0
				}
				return r
			}, c.Args[0].Trimmed())
			return nthPiece(strings.Split(marked, "\x00"), c.int(2))
		}).doc("Token n of s, where each character of delimiters ends a token.", "GET_TOKEN('a,b;c', ',;', 3)", "c"),
		define("GETENV(name:text)", text, func(c *Call) value.Value { return value.Text(c.getenv(c.Args[0].Trimmed())) }).
			doc("The environment variable, or empty text.", "GETENV('NO_SUCH_NAME') | '.'", "."),
		define("INITCAP(s:text)", text, onText(func(s string) string { return capitalize(s, false) })).
			doc("s with the first letter of each word in upper case, and the rest in lower.", "INITCAP('old MILL-lane')", "Old Mill-Lane"),
		define("LAST_NONBLANK(x:any)", text, lastNonblank).with(sameAsFirst).
			doc("x or, if it is blank or missing, the last value at this place of call that was not.", "LAST_NONBLANK('a')", "a"),
		define("LEFT(s:text, n)", text, func(c *Call) value.Value { return value.Text(cut(c.text(0), c.int(1))) }).
			doc("The first n bytes.", "LEFT('harbour', 3)", "har"),
		define("LOWER(s:text)", text, onText(lower)).doc("s with A to Z in lower case.", "LOWER('Quay')", "quay"),
		define("LPAD(s:text, len, pad:text)", text, func(c *Call) value.Value {
			s := cut(c.text(0), c.length(1))
			return value.Text(strings.Repeat(c.char(2), c.length(1)-len(s)) + s)
		}).doc("s cut to len, or padded on the left.", "LPAD('7', 3, '0')", "007"),
		define("LTRIM(s:text)", text, onText(trimLeft)).doc("s without leading blanks.", "LTRIM('  a')", "a"),
		define("OVERLAY(s:text, new:text, start, len)", text, func(c *Call) value.Value {
			s := c.text(0)
			before := cut(s, c.int(2)-1)
			return c.bounded(before + c.text(1) + s[min(len(s), len(before)+c.length(3)):])
		}).doc("s with new in place of len bytes from start.", "OVERLAY('abcde', 'X', 2, 3)", "aXe"),
		define("PATTERNS(s:text)", text, onText(pattern)).
			doc("s with A for each capital, a for each small letter and 9 for each digit.", "PATTERNS('Ab-12')", "Aa-99"),
		define("POSITION(sought:text, s:text, start?)", number, positionFrom).
			doc("Where sought first stands in s, from start on; or 0.", "POSITION('a', 'banana', 3)", "4"),
		define("REGEX(s:text, pattern:text)", number, onPattern(func(_ *Call, re *regexp.Regexp, s string) value.Value {
			return value.Bool(re.MatchString(s))
		})).doc("1 if s matches the regular expression; else 0.", "REGEX('K19', '^[A-Z][0-9]+$')", "1"),
		define("REGEXP_COUNT(s:text, pattern:text)", number, onPattern(func(_ *Call, re *regexp.Regexp, s string) value.Value {
			return value.Int(len(re.FindAllStringIndex(s, -1)))
		})).doc("The number of matches.", "REGEXP_COUNT('banana', 'an')", "2"),
		define("REGEXP_INSTR(s:text, pattern:text)", number, onPattern(func(_ *Call, re *regexp.Regexp, s string) value.Value {
			return value.Int(append(re.FindStringIndex(s), -1)[0] + 1)
		})).doc("Where the first match starts, or 0.", "REGEXP_INSTR('ab12', '[0-9]')", "3"),
		define("REGEXP_REPLACE(s:text, pattern:text, new:text)", text, onPattern(func(c *Call, re *regexp.Regexp, s string) value.Value {
			return c.bounded(re.ReplaceAllString(s, c.text(2)))
		})).doc("s with new in place of each match.", "REGEXP_REPLACE('a1b22', '[0-9]+', '#')", "a#b#"),
		define("REGEXP_SUBSTR(s:text, pattern:text)", text, onPattern(func(_ *Call, re *regexp.Regexp, s string) value.Value {
			return value.Text(re.FindString(s))
		})).doc("The first match.", "REGEXP_SUBSTR('ab12c', '[0-9]+')", "12"),
		define("REPEAT(s:text, n)", text, func(c *Call) value.Value {
			if c.length(1)*c.Args[0].Len() > limits.Line {
				return c.tooLong()
			}
			return value.Text(strings.Repeat(c.text(0), c.length(1)))
		}).doc("s, n times over.", "REPEAT('ab', 2)", "abab"),
		define("REPLACE(s:text, old:text, new:text)", text, func(c *Call) value.Value { return c.replaced(c.text(0), c.text(1), c.text(2)) }).
			doc("s with new in place of each old.", "REPLACE('a-b-c', '-', '')", "abc"),
		define("RIGHT(s:text, n)", text, func(c *Call) value.Value { return value.Text(c.text(0)[max(0, c.Args[0].Len()-c.length(1)):]) }).
			doc("The last n bytes.", "RIGHT('harbour', 3)", "our"),
		define("RPAD(s:text, len, pad:text)", text, func(c *Call) value.Value {
			s := cut(c.text(0), c.length(1))
			return value.Text(s + strings.Repeat(c.char(2), c.length(1)-len(s)))
		}).doc("s cut to len, or padded on the right.", "RPAD('7', 3, '*')", "7**"),
		define("RTRIM(s:text)", text, onText(trimRight)).doc("s without trailing blanks.", "RTRIM('a  ') | '.'", "a."),
		define("SPACE(n)", text, func(c *Call) value.Value { return value.Padded("", c.length(0)) }).doc("n blanks.", "SPACE(2) | '.'", "  ."),
		define("SPLIT(element:word, s:text)", text, element).
			doc("The part of an address or name that is EMAIL_USERID, EMAIL_DOMAIN, URL_PROTOCOL, URL_HOST, URL_PORT, URL_PATH, NAME_FIRST or NAME_LAST.",
				"SPLIT(EMAIL_DOMAIN, 'desk@example.org')", "example.org"),
		define("STRREP(len, s:text, oldlen, old:text, newlen, new:text, outlen, out)", text, func(c *Call) value.Value {
			return value.Padded(c.replaced(c.sized(1, 0), c.sized(3, 2), c.sized(5, 4)).Trimmed(), c.length(6))
		}).doc("s with new in place of each old, cut to outlen.", "STRREP(5, 'a,b,c', 1, ',', 2, '; ', 9, 'A9')", "a; b; c"),
		define("SUBSTRING(s:text, start, len)", text, func(c *Call) value.Value { return value.Text(slice(c.text(0), max(1, c.int(1)), c.length(2))) }).
			doc("len bytes from start, or as many as there are.", "SUBSTRING('harbour', 4, 9)", "bour"),
		define("TOKEN(s:text, delimiter:text, n)", text, func(c *Call) value.Value {
			return nthPiece(strings.Split(c.Args[0].Trimmed(), c.char(1)), c.int(2))
		}).doc("Token n of s, between the first byte of delimiter.", "TOKEN('a/b/c', '/', 2)", "b"),
		define("TRIM_(where:word, pattern:text, s:text)", text, trimSides).
			doc("s without the repeats of pattern at its LEADING end, its TRAILING end, or BOTH.", "TRIM_(BOTH, '*', '**a*b*')", "a*b"),
		define("UPPER(s:text)", text, onText(upper)).doc("s with a to z in upper case.", "UPPER('Quay')", "QUAY"),
	}
}

func (c *Call) tooLong() value.Value {
	return c.failf("the result is past the limit of %d bytes", limits.Line)
}

func (c *Call) bounded(s string) value.Value {
	if len(s) > limits.Line {
		return c.tooLong()
	}
	return value.Text(s)
}

func (c *Call) replaced(s, old, replacement string) value.Value {
	switch {
	case old == "":
		return value.Text(s)
	case len(s)+strings.Count(s, old)*(len(replacement)-len(old)) > limits.Line:
		return c.tooLong()
	}
	return value.Text(strings.ReplaceAll(s, old, replacement))
}

// keyword fails the call for a word that is none of those wanted.
func (c *Call) keyword(i int, wanted string) value.Value {
	return c.failf("got %s, want %s", c.word(i), wanted)
}

func controlCharacter(c *Call) value.Value {
	code, ok := map[string]int{"NUL": 0, "TAB": 9, "HT": 9, "LF": 10, "VT": 11, "FF": 12, "CR": 13, "ESC": 27, "DEL": 127}[c.word(0)]
	if !ok {
		return c.keyword(0, "NUL, TAB, HT, LF, VT, FF, CR, ESC or DEL")
	}
	return value.Text(byteOf(code))
}

// displayed returns the first argument as the format in the second shows it.
func displayed(c *Call) value.Value {
	to, ok := c.format(1)
	if !ok {
		return c.Out.Zero()
	}
	x, from := c.Args[0], c.Formats[0]
	switch {
	case c.Dialogue && x.IsText() && to.Kind == value.Date:
		x, _ = DateText(&c.Settings.Settings, x.Trimmed(), to, true)
		from = to
	case c.Dialogue && x.IsText() && to.IsNumber():
		x, from = c.number(0), number
	}
	x, err := c.Convert(x, from, to)
	if err != nil {
		return c.failf("%w", err)
	}
	return value.Text(c.Display(x, to))
}

func nthPiece(pieces []string, n int) value.Value {
	if n < 0 {
		n += len(pieces) + 1
	}
	if n < 1 || n > len(pieces) {
		return value.Text("")
	}
	return value.Text(pieces[n-1])
}

// sameAsFirst gives a function's result the format of its first argument.
func sameAsFirst(f *Function) {
	f.Shape = func(c *Call) (value.Format, error) { return c.Formats[0], nil }
	f.SeesMissing = true
}

func lastNonblank(c *Call) value.Value {
	if x := c.Args[0]; c.kept == nil || x.Trimmed() != "" {
		c.kept = &x
	}
	return *c.kept
}

func pattern(s string) string {
	b := []byte(s)
	for i, c := range b {
		switch {
		case isDigit(c):
			b[i] = '9'
		case isLetter(c):
			b[i] = 'A' | c&0x20
		}
	}
	return string(b)
}

func positionFrom(c *Call) value.Value {
	s, skipped := c.text(1), 0
	if len(c.Args) > 2 {
		skipped = len(cut(s, c.int(2)-1))
	}
	found := position(s[skipped:], c.text(0))
	if found.Int() == 0 {
		return found
	}
	return value.Int(found.Int() + int64(skipped))
}

// onPattern makes a function whose second argument is a regular expression. It sees the first without trailing blanks.
func onPattern(do func(c *Call, re *regexp.Regexp, s string) value.Value) func(*Call) value.Value {
	return func(c *Call) value.Value {
		if c.pattern == nil || c.pattern.String() != c.text(1) {
			re, err := regexp.Compile(c.text(1))
			if err != nil {
				return c.failf("%w", err)
			}
			c.pattern = re
		}
		return do(c, c.pattern, c.Args[0].Trimmed())
	}
}

func element(c *Call) value.Value {
	s := trimLeft(c.Args[1].Trimmed())
	user, domain, _ := strings.Cut(s, "@")
	address, err := url.Parse(s)
	if err != nil {
		address = &url.URL{}
	}
	first, last := s, ""
	if surname, rest, inverted := strings.Cut(s, ","); inverted {
		first, last = trimLeft(rest), surname
	} else if blank := strings.LastIndexByte(s, ' '); blank >= 0 {
		last = s[blank+1:]
	}
	first, _, _ = strings.Cut(first, " ")
	part, ok := map[string]string{
		"EMAIL_USERID": user, "EMAIL_DOMAIN": domain, "NAME_FIRST": first, "NAME_LAST": last,
		"URL_PROTOCOL": address.Scheme, "URL_HOST": address.Hostname(), "URL_PORT": address.Port(), "URL_PATH": address.Path,
	}[c.word(0)]
	if !ok {
		return c.keyword(0, "EMAIL_USERID, EMAIL_DOMAIN, URL_PROTOCOL, URL_HOST, URL_PORT, URL_PATH, NAME_FIRST or NAME_LAST")
	}
	return value.Text(part)
}

func trimSides(c *Call) value.Value {
	where := c.word(0)
	if where != "LEADING" && where != "TRAILING" && where != "BOTH" {
		return c.keyword(0, "LEADING, TRAILING or BOTH")
	}
	return value.Text(trimEnds(c.text(2), c.text(1), where != "TRAILING", where != "LEADING"))
}
