package text

import (
	"strings"
	"unicode/utf8"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lang/syntax"
	"github.com/v4lang/v4lang/internal/store/point"
)

// punctuation names the signs, with the longer ones first.
var punctuation = [...]struct{ sign, name string }{
	{"//", "SlashSlash"}, {"**", "StarStar"}, {"==", "EqualEqual"}, {"<=", "LangleEqual"}, {">=", "RangleEqual"}, {"<>", "LangleRangle"},
	{"<<", "LangleLangle"}, {">>", "RangleRangle"}, {"->", "DashRangle"}, {"=>", "EqualRangle"}, {":=", "ColonEqual"}, {"::", "ColonColon"},
	{"..", "DotDot"}, {"+=", "PlusEqual"}, {"-=", "MinusEqual"}, {"*=", "StarEqual"}, {"/=", "SlashEqual"},
	{"+", "Plus"}, {"-", "Minus"}, {"*", "Star"}, {"/", "Slash"}, {"=", "Equal"}, {"<", "Langle"}, {">", "Rangle"},
	{"(", "LParen"}, {")", "RParen"}, {"[", "LBracket"}, {"]", "RBracket"}, {"{", "LBrace"}, {"}", "RBrace"},
	{",", "Comma"}, {";", "Semi"}, {":", "Colon"}, {".", "Dot"}, {"&", "Ampersand"}, {"|", "Line"}, {"!", "Not"}, {"~", "Tilde"},
	{"?", "Question"}, {"#", "Pound"}, {"@", "AtSign"}, {"%", "Percent"}, {"$", "DollarSign"}, {"`", "BackQuote"}, {`\`, "BackSlash"},
}

// changesAfterSpace reports whether a sign has NC before its name when it follows white space.
func changesAfterSpace(sign string) bool { return len(sign) == 1 && strings.Contains("([{*:.", sign) }

func punctuationNames(c *eval.Ctx) point.Point {
	var names []string
	for _, p := range punctuation {
		names = append(names, p.name)
		if changesAfterSpace(p.sign) {
			names = append(names, "NC"+p.name)
		}
	}
	return listOf(c, names, c.UV4.Named)
}

// A lexer cuts source into tokens, with V4's scanner for its comments and strings.
type lexer struct {
	*parser
	*syntax.Scanner
	spaced     bool // white space came before the token in hand
	afterValue bool // the token before it ends an operand
}

func (p *parser) tokens(source string) (point.Point, error) {
	l := lexer{parser: p, Scanner: syntax.NewScanner("the text", 1, syntax.TextLines(source))}
	var tokens []point.Point
	full := false
	emit := func(token point.Point) {
		if !full {
			tokens = append(tokens, token)
			full = p.counted()
		}
	}
	between := false // a token has come, since the last EndOfLine
	for _, more := l.RawLine(); more && !full; _, more = l.RawLine() {
		for l.skipSpace(); l.Rest() != "" && !full; l.skipSpace() {
			if l.spaced && between && p.has("Space") {
				emit(p.c.UV4.Named("Space"))
			}
			emit(l.next())
			l.spaced, between = false, true
		}
		l.spaced = true
		if p.has("EndOfLine") {
			emit(p.c.UV4.Named("EndOfLine"))
			between = false
		}
	}
	if err := l.Err(); err != nil {
		return point.Point{}, eval.Failf("line %d of the text: %s", l.Pos().Line.Number, err.Error())
	}
	return p.c.MakeList(tokens...), nil
}

func (l *lexer) skipSpace() {
	rest := l.Rest()
	l.Blank()
	l.spaced = l.spaced || len(rest) != len(l.Rest()) || strings.HasPrefix(rest, "/*")
}

// next reads the token at the cursor.
func (l *lexer) next() point.Point {
	c, rest := l.c, l.Rest()
	afterValue := l.afterValue
	l.afterValue = true
	if l.AtString() {
		return c.Alpha.Text(l.NeedString("a string"))
	}
	if n := numeralLength(rest, l.has("Negative"), l.spaced || !afterValue); n > 0 {
		l.Skip(n)
		return l.numeral(rest[:n])
	}
	if word := l.RawWord(); word != "" {
		return l.name(c.NId, word)
	}
	if l.java && !afterValue {
		if n := regexpLength(rest); n > 0 {
			l.Skip(n)
			return c.Alpha.Text(rest[1 : n-1])
		}
	}
	for _, p := range punctuation {
		if l.Touch(p.sign) {
			l.afterValue = p.sign == ")" || p.sign == "]"
			return c.UV4.Named(either(l.spaced && changesAfterSpace(p.sign), "NC", "") + p.name)
		}
	}
	l.Errorf("%q starts no token", firstChar(rest))
	return c.None
}

// numeralLength returns the bytes of the number at the start of s, or of a name that starts as one does; or 0.
func numeralLength(s string, signed, dotFirst bool) int {
	digitAt := func(i int) bool { return i < len(s) && s[i] >= '0' && s[i] <= '9' }
	i := 0
	if signed && s[0] == '-' {
		i, dotFirst = 1, true
	}
	switch {
	case digitAt(i):
	case dotFirst && strings.HasPrefix(s[i:], ".") && digitAt(i+1):
	case i == 0 && len(s) > 2 && s[0] == '^' && strings.ContainsRune("xobdXOBD", rune(s[1])):
		i++
	default:
		return 0
	}
	for start := i; i < len(s); i++ {
		isExponentSign := (s[i] == '-' || s[i] == '+') && digitAt(i+1) && s[i-1]|0x20 == 'e' && strings.Trim(s[start:i-1], "0123456789._") == ""
		isPoint := s[i] == '.' && !strings.HasPrefix(s[i:], "..")
		if !isExponentSign && !isPoint && s[i] < utf8.RuneSelf && !syntax.IsName(s[i:i+1]) {
			break
		}
	}
	return i
}

func (l *lexer) numeral(text string) point.Point {
	if n, err := point.ParseInt(text, false); err == nil {
		return l.c.Int.Int(n)
	}
	if n, ok := point.ParseNumber(strings.ReplaceAll(text, "_", "")); ok {
		return l.c.Num.Real(n.Float())
	}
	return l.name(l.c.NId, text)
}

// regexpLength returns the bytes of the JavaScript pattern at the start of s, with its slashes; or 0.
func regexpLength(s string) int {
	inClass := false
	for i := 1; s[0] == '/' && i < len(s) && s[1] != '/'; i++ {
		switch s[i] {
		case '\\':
			i++
		case '[', ']':
			inClass = s[i] == '['
		case '/':
			if !inClass {
				return i + 1
			}
		}
	}
	return 0
}
