package jsondoc

import (
	"fmt"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/v4lang/v4lang/internal/lib/charset"
	"github.com/v4lang/v4lang/internal/lib/limits"
)

// Style names the liberties that [Parse] allows.
type Style struct {
	Comma       bool // repeated and trailing commas
	LeadingZero bool // 007 is a string
}

// Parse reads a document. Names may be bare and strings in single quotes. If the
// text starts with a name and a colon, that is the Name of the result.
func Parse(text string, style Style) (*Value, error) {
	text = charset.String(text)
	p := parser{text: text, style: style}
	name, err := p.name()
	if err != nil {
		p.at, name = 0, ""
	}
	root, err := p.value(0)
	if err != nil {
		return nil, err
	}
	p.peek()
	if p.at < len(text) {
		return nil, p.expected("the end of the text")
	}
	root.Name = name
	return &root, nil
}

type parser struct {
	text  string
	at    int
	style Style
}

// expected returns an error about what stands at the present place.
func (p *parser) expected(want string) error {
	done := p.text[:p.at]
	got := "the end of the text"
	if rest := p.text[p.at:]; rest != "" {
		got = fmt.Sprintf("%.12q", rest)
	}
	column := 1 + utf8.RuneCountInString(done[strings.LastIndexByte(done, '\n')+1:])
	return fmt.Errorf("line %d, column %d of the JSON: got %s, want %s", 1+strings.Count(done, "\n"), column, got, want)
}

// peek moves past white space and returns the next byte, or 0 at the end.
func (p *parser) peek() byte {
	for ; p.at < len(p.text); p.at++ {
		if c := p.text[p.at]; c != ' ' && c != '\n' && c != '\t' && c != '\r' {
			return c
		}
	}
	return 0
}

func (p *parser) take(c byte) bool {
	if p.peek() != c {
		return false
	}
	p.at++
	return true
}

// run returns the characters from the present place on that pass a test.
func (p *parser) run(test func(rune) bool) string {
	rest := p.text[p.at:]
	return rest[:len(rest)-len(strings.TrimLeftFunc(rest, test))]
}

// name reads a member's name and its colon.
func (p *parser) name() (name string, err error) {
	if c := p.peek(); c == '"' || c == '\'' {
		name, err = p.quoted()
	} else if name = p.run(func(c rune) bool { return c == '$' || isNameChar(c) }); name == "" {
		err = p.expected("a name")
	} else {
		p.at += len(name)
	}
	if err == nil && !p.take(':') {
		err = p.expected("a colon")
	}
	return name, err
}

func (p *parser) value(depth int) (Value, error) {
	switch p.peek() {
	case '{':
		return p.container(Object, '}', depth)
	case '[':
		return p.container(Array, ']', depth)
	case '"', '\'':
		text, err := p.quoted()
		return Value{Kind: String, Text: text}, err
	}
	word := p.run(func(c rune) bool { return isNameChar(c) || c == '.' || c == '+' || c == '-' })
	v, ok := scalar(word)
	switch {
	case word == "null":
		v = Value{}
	case !ok:
		return v, p.expected("a value")
	case p.style.LeadingZero && word[0] == '0' && hasLeadingZero(word):
		v = Value{Kind: String, Text: word}
	}
	p.at += len(word)
	return v, nil
}

func isDigit(c byte) bool { return c >= '0' && c <= '9' }

func hasLeadingZero(number string) bool {
	number = strings.TrimPrefix(number, "-")
	return len(number) > 1 && number[0] == '0' && isDigit(number[1])
}

// scalar reads true, false or a number.
func scalar(word string) (Value, bool) {
	switch size := strings.TrimPrefix(word, "-"); {
	case word == "true":
		return Value{Kind: Logical, Int: 1}, true
	case word == "false":
		return Value{Kind: Logical}, true
	case size == "" || !isDigit(size[0]) || !isDigit(size[len(size)-1]) || strings.Trim(size, "0123456789.eE+-") != "":
		return Value{}, false
	}
	if n, err := strconv.ParseInt(word, 10, 64); err == nil {
		return Value{Kind: Integer, Int: n}, true
	}
	x, err := strconv.ParseFloat(word, 64)
	return Value{Kind: Double, Real: x}, err == nil
}

func (p *parser) container(kind Kind, closer byte, depth int) (v Value, err error) {
	if depth == limits.Nesting {
		return v, p.expected(fmt.Sprintf("at most %d levels of nesting", limits.Nesting))
	}
	v.Kind = kind
	for p.at++; ; {
		for p.style.Comma && p.peek() == ',' {
			p.at++
		}
		if (len(v.Items) == 0 || p.style.Comma) && p.take(closer) {
			return v, nil
		}
		var name string
		if kind == Object {
			if name, err = p.name(); err != nil {
				return v, err
			}
		}
		item, err := p.value(depth + 1)
		if err != nil {
			return v, err
		}
		item.Name = name
		v.Items = append(v.Items, item)
		if p.take(closer) {
			return v, nil
		}
		if !p.take(',') {
			return v, p.expected("a comma or " + string(rune(closer)))
		}
	}
}

// quoted reads a string, from its opening quote.
func (p *parser) quoted() (string, error) {
	quote := p.text[p.at]
	var b []byte
	p.at++
	for start := p.at; p.at < len(p.text); {
		switch p.text[p.at] {
		case quote:
			p.at++
			if b == nil {
				return p.text[start : p.at-1], nil
			}
			return string(b) + p.text[start:p.at-1], nil
		case '\\':
			b = append(b, p.text[start:p.at]...)
			c, ok := p.escape()
			if !ok {
				return "", p.expected(`an escape such as \n or \u00e9`)
			}
			b, start = utf8.AppendRune(b, c), p.at
		default:
			p.at++
		}
	}
	return "", p.expected("a closing quote")
}

// escape reads an escape, from its backslash.
func (p *parser) escape() (rune, bool) {
	if p.at+1 < len(p.text) {
		if i := strings.IndexByte(`"'\/bfnrt`, p.text[p.at+1]); i >= 0 {
			p.at += 2
			return rune("\"'\\/\b\f\n\r\t"[i]), true
		}
	}
	c, ok := p.unit()
	if ok {
		p.at += 6
	}
	if low, _ := p.unit(); ok && utf16.DecodeRune(c, low) != utf8.RuneError {
		p.at += 6
		c = utf16.DecodeRune(c, low)
	}
	return c, ok
}

// unit returns the value of the \uXXXX at the present place, if there is one.
func (p *parser) unit() (rune, bool) {
	rest := p.text[p.at:]
	if len(rest) < 6 || rest[:2] != `\u` {
		return 0, false
	}
	n, err := strconv.ParseUint(rest[2:6], 16, 16)
	return rune(n), err == nil
}
