// Package markup cuts XML and HTML into tokens, for Parse and JSON. It keeps text
// as it is written: entities are not decoded. Declarations, processing
// instructions and comments are dropped.
package markup

import (
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/lib/charset"
)

// A Kind is the kind of a token.
type Kind int

// The kinds. An empty element, <a/>, gives a Begin and an End.
const (
	Begin Kind = iota
	End
	Text // without its leading white space, and never empty, unless it is a CDATA section
)

// A Token is a tag or the text between tags.
type Token struct {
	Kind       Kind
	Value      string // the text, or the element's name with any prefix
	Attributes []Attribute
}

// An Attribute is a name and value inside a start tag.
type Attribute struct{ Name, Value string }

// Local returns a name without its namespace prefix.
func Local(name string) string { return name[strings.LastIndexByte(name, ':')+1:] }

// A Mode says how strictly a source is read.
type Mode int

// The modes.
const (
	Fragment Mode = iota // XML whose tags need not match
	XML
	HTML // values need no quotes, and elements no end tags
)

const space = " \t\r\n"

// Tokens reads the source. An error is the last thing that it yields.
func Tokens(source string, mode Mode) iter.Seq2[Token, error] {
	return func(yield func(Token, error) bool) {
		s := scanner{rest: charset.String(source), mode: mode}
		for more := true; more; {
			more = s.rest != ""
			start := len(source) - len(strings.TrimLeft(s.rest, space))
			if err := s.next(); err != nil {
				yield(Token{}, fmt.Errorf("line %d of the markup: %w", 1+strings.Count(source[:start], "\n"), err))
				return
			}
			for _, token := range s.ready {
				if !yield(token, nil) {
					return
				}
			}
			s.ready = s.ready[:0]
		}
	}
}

type scanner struct {
	rest  string
	mode  Mode
	open  []string // the elements begun and not ended
	ready []Token
}

func (s *scanner) take(prefix string) (ok bool) {
	s.rest, ok = strings.CutPrefix(s.rest, prefix)
	return ok
}

// through returns the source up to a closer, and moves past that.
func (s *scanner) through(closer string) (string, error) {
	inside, rest, ok := strings.Cut(s.rest, closer)
	if !ok {
		return "", fmt.Errorf("got the end of the text, want %s", closer)
	}
	s.rest = rest
	return inside, nil
}

// word returns the source up to white space or one of the stops, and moves past any white space after it.
func (s *scanner) word(stops string) string {
	end := strings.IndexFunc(s.rest, func(c rune) bool { return c <= ' ' || strings.ContainsRune(stops, c) })
	if end < 0 {
		end = len(s.rest)
	}
	word := s.rest[:end]
	s.rest = strings.TrimLeft(s.rest[end:], space)
	return word
}

// text emits the next n bytes as text.
func (s *scanner) text(n int) {
	if text := strings.TrimLeft(s.rest[:n], space); text != "" {
		s.ready = append(s.ready, Token{Kind: Text, Value: text})
	}
	s.rest = s.rest[n:]
}

// textLength returns the number of bytes before the next tag. In HTML a < before anything but a name is text.
func (s *scanner) textLength() int {
	for i := range len(s.rest) {
		if s.rest[i] != '<' {
			continue
		}
		if s.mode != HTML || i+1 < len(s.rest) && (s.rest[i+1] >= 'A' || strings.ContainsRune("/!?", rune(s.rest[i+1]))) {
			return i
		}
	}
	return len(s.rest)
}

// next reads one piece of the source, or deals with its end.
func (s *scanner) next() (err error) {
	switch n := s.textLength(); {
	case s.rest == "" && s.mode == XML && len(s.open) > 0:
		return fmt.Errorf("got the end of the text, want </%s>", s.open[len(s.open)-1])
	case s.rest == "":
		if s.mode == HTML {
			s.closeTo(0)
		}
	case n > 0:
		s.text(n)
	case s.take("<!--"):
		_, err = s.through("-->")
	case s.take("<![CDATA["):
		var text string
		text, err = s.through("]]>")
		s.ready = append(s.ready, Token{Kind: Text, Value: text})
	case s.take("<?"):
		_, err = s.through("?>")
	case s.take("<!"):
		if i := strings.IndexAny(s.rest, "[>"); i >= 0 && s.rest[i] == '[' {
			_, _ = s.through("]") // the declarations inside a DOCTYPE
		}
		_, err = s.through(">")
	case s.take("</"):
		return s.endTag()
	case s.take("<"):
		return s.startTag()
	}
	return err
}

// closeTo ends the open elements until only so many are left.
func (s *scanner) closeTo(depth int) {
	for _, name := range slices.Backward(s.open[depth:]) {
		s.ready = append(s.ready, Token{Kind: End, Value: name})
	}
	s.open = s.open[:depth]
}

func (s *scanner) endTag() error {
	name, last := s.word("<>"), len(s.open)-1
	switch {
	case name == "" || !s.take(">"):
		return fmt.Errorf("the tag </%s is not well formed", name)
	case s.mode == HTML:
		for last >= 0 && !strings.EqualFold(s.open[last], name) {
			last--
		}
		if last >= 0 {
			s.closeTo(last)
		}
	case last >= 0 && s.open[last] == name:
		s.closeTo(last)
	case s.mode == Fragment:
		s.ready = append(s.ready, Token{Kind: End, Value: name})
	case last < 0:
		return fmt.Errorf("</%s> has no start tag", name)
	default:
		return fmt.Errorf("got </%s>, want </%s>", name, s.open[last])
	}
	return nil
}

func (s *scanner) startTag() error {
	tag := Token{Kind: Begin, Value: s.word(`<>/="'`)}
	for !strings.HasPrefix(s.rest, ">") && !strings.HasPrefix(s.rest, "/>") || tag.Value == "" {
		attribute, ok := s.attribute()
		if !ok || tag.Value == "" {
			return fmt.Errorf(`the tag <%s is not well formed; want attributes as name="value", and then >`, tag.Value)
		}
		tag.Attributes = append(tag.Attributes, attribute)
	}
	empty := s.take("/")
	s.take(">")
	name := strings.ToLower(tag.Value)
	if s.mode == HTML {
		for n := len(s.open); n > 0 && endsBefore(strings.ToLower(s.open[n-1]), name); n-- {
			s.closeTo(n - 1)
		}
		empty = empty || among(name, "area base br col embed hr img input link meta param source track wbr")
	}
	s.ready, s.open = append(s.ready, tag), append(s.open, tag.Value)
	if empty {
		s.closeTo(len(s.open) - 1)
	} else if s.mode == HTML && among(name, "script style") {
		s.rawText("</" + name)
	}
	return nil
}

// rawText emits as text all that comes before a closer, in any case.
func (s *scanner) rawText(closer string) {
	n := 0
	for n < len(s.rest) && !strings.EqualFold(s.rest[n:min(n+len(closer), len(s.rest))], closer) {
		n++
	}
	s.text(n)
}

func (s *scanner) attribute() (a Attribute, ok bool) {
	a.Name = s.word(`<>/="'`)
	if a.Name == "" || !s.take("=") {
		return a, a.Name != "" && s.mode == HTML
	}
	s.rest = strings.TrimLeft(s.rest, space)
	for _, quote := range [...]string{`"`, "'"} {
		if s.take(quote) {
			value, err := s.through(quote)
			a.Value, s.rest = value, strings.TrimLeft(s.rest, space)
			return a, err == nil
		}
	}
	a.Value = s.word(">")
	return a, s.mode == HTML
}

func among(name, names string) bool { return strings.Contains(" "+names+" ", " "+name+" ") }

// endsBefore reports whether the start of the next HTML element ends the open one.
func endsBefore(open, next string) bool {
	switch open {
	case "p":
		return among(next, "p div ul ol dl li dt dd table tr td th h1 h2 h3 h4 h5 h6 hr pre form blockquote")
	case "li", "option":
		return next == open
	case "dt", "dd":
		return among(next, "dt dd")
	case "td", "th":
		return among(next, "td th tr tbody tfoot")
	case "tr":
		return among(next, "tr tbody tfoot")
	case "thead", "tbody":
		return among(next, "tbody tfoot")
	}
	return false
}
