package parse

import (
	"slices"
	"strconv"
	"strings"
)

// maxColumn is the furthest that a spot marker may move.
const maxColumn = 1 << 16

// htmlTags are those that procedures write in headings.
var htmlTags = strings.Fields("A B BR CENTER DIV EM FONT H1 H2 H3 H4 HR I IMG INPUT LI P SCRIPT SPAN STRONG STYLE SUB SUP TABLE TD TR U UL")

// A Template is a quoted line of a heading, a footing or Maintain's TYPE.
type Template struct {
	Pos
	Parts []Part
}

// A Part of a Template is plain text, a field, or a move to a column.
type Part struct {
	Text     string
	Field    string // with any prefix
	Whole    bool   // <FIELD>: trailing blanks are kept
	Squeezed bool   // <<FIELD: leading blanks are dropped
	Column   int    // from 1; 0 if this is no move
	Back     int    // how many columns to move to the left
	Lines    int    // how many new lines to start
	Markup   string // the text of a Field that may as well be a tag of HTML
}

// templates parses one quoted line or more.
func (p *parser) templates() (list []Template) {
	if p.peek() != '"' {
		p.want(`a line of text in "..."`)
	}
	for p.peek() == '"' {
		pos := p.pos()
		list = append(list, p.template(pos, p.quotedLine()))
	}
	return list
}

// quotedLine takes "text". If a line starts and ends with a quote, any between
// are part of the text, unless they close one text and open the next.
func (p *parser) quotedLine() string {
	start := p.at
	line := strings.TrimRight(p.restOfLine(), " \t;")
	if strings.HasSuffix(Upper(line), "<0X") { // the text goes on in the next line
		for strings.HasSuffix(Upper(line), "<0X") && !p.done() {
			line = line[:len(line)-len("<0X")] + strings.TrimRight(p.restOfLine(), " \t")
		}
		return strings.TrimSuffix(line[1:], `"`)
	}
	if next, _, _ := strings.Cut(p.src[min(p.at+1, len(p.src)):], "\n"); strings.Count(line, `"`) == 1 && strings.Count(next, `"`) == 1 && strings.HasSuffix(next, `"`) {
		p.at += 1 + len(next)
		return line[1:] + " " + strings.TrimSuffix(next, `"`)
	}
	if len(line) > 2 && strings.HasSuffix(line, `"`) && strings.Contains(line, `="`) { // an attribute of HTML
		return line[1 : len(line)-1]
	}
	if len(line) > 2 && strings.HasSuffix(line, `"`) && strings.Count(line, `"`)%2 == 1 {
		return line[1 : len(line)-1]
	}
	p.at = start
	text := p.quoted()
	for isName(p.src[p.at]) { // the quote opened a quotation inside the text
		text += `"` + p.take(func(c byte) bool { return c != '"' && c != '\n' })
		if p.src[p.at] != '"' {
			p.want(`a closing "`)
		}
		text += `"` + p.quoted()
	}
	return text
}

func (p *parser) template(pos Pos, text string) Template {
	t := Template{Pos: pos}
	for text != "" {
		part, n := p.marker(pos, text)
		if n == 0 {
			n = 1 + span(text[1:], func(c byte) bool { return c != '<' })
			part.Text = text[:n]
		}
		t.Parts, text = append(t.Parts, part), text[n:]
	}
	return t
}

// marker reads the field or spot marker that starts text, and returns its length, or 0.
func (p *parser) marker(pos Pos, text string) (part Part, length int) {
	rest, ok := strings.CutPrefix(text, "<")
	if !ok || rest == "" {
		return Part{}, 0
	}
	if p.dialect == Maintain {
		rest, part.Squeezed = strings.CutPrefix(rest, "<")
	}
	if rest != "" && (isLetter(rest[0]) || rest[0] == '_') {
		name := strings.TrimRight(rest[:span(rest, isName)], ".")
		if n := elementLength(rest); n > 0 && p.dialect == Maintain {
			name = rest[:n]
		}
		part.Field = Upper(name)
		rest, part.Whole = strings.CutPrefix(rest[len(name):], ">")
		if slices.Contains(htmlTags, part.Field) {
			part.Markup = text[:len(text)-len(rest)]
		}
		return part, len(text) - len(rest)
	}
	sign := rest[:min(1, span(rest, func(c byte) bool { return c == '+' || c == '-' || c == '/' }))]
	rest = rest[len(sign):]
	digits := rest[:span(rest, isDigit)]
	if digits == "" || part.Squeezed {
		return Part{}, 0
	}
	n, err := strconv.Atoi(digits)
	switch {
	case err != nil || n > maxColumn:
		p.failAt(pos, "the spot marker <%s%s is past the limit of %d", sign, digits, maxColumn)
	case sign == "-":
		part.Back = n
	case sign == "/":
		part.Lines = n
	case sign == "+":
		part.Text = strings.Repeat(" ", n)
	default:
		part.Column = n
	}
	rest, closed := strings.CutPrefix(rest[len(digits):], ">")
	if !closed {
		rest = strings.TrimPrefix(rest, " ")
	}
	return part, len(text) - len(rest)
}
