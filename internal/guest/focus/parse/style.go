package parse

import "strings"

// A StyleRule is one declaration of a style sheet: its values by their keys, which are in upper case.
type StyleRule struct {
	Pos
	Values map[string]string
}

// styleLines takes the lines after ON TABLE SET name *. Those of a style sheet go to r, less any script for a chart.
func (p *parser) styleLines(r *Request, name string) {
	script := false
	for p.restOfLine(); !p.done() && !p.atEnd() && !p.accept("ENDSTYLE"); p.restOfLine() {
		switch {
		case p.sees("*END"):
			script = false
		case p.sees("*GRAPH_", "*GRAPH"):
			script = true
		case !script && p.sees("ON") && !strings.ContainsAny(p.pos().Text, "=$"): // ENDSTYLE was left out
			return
		case !script && strings.HasPrefix(name, "STYLE"):
			r.Style = append(r.Style, p.pos().Line)
		}
	}
}

// StyleSheet parses declarations such as TYPE=DATA, COLOR=RED, $. It passes over what is no KEY=value.
func StyleSheet(lines []Line) (rules []StyleRule) {
	p := newParser(lines, Reporting)
	open := false
	for !p.done() {
		pos := p.pos()
		switch {
		case p.accept(","):
			continue
		case p.sees("*GRAPH"):
			for !p.done() && !p.sees("*END") {
				p.restOfLine()
			}
			continue
		case p.accept("$"):
			open = false
			if rest, _, _ := strings.Cut(p.src[p.at:], "\n"); !strings.Contains(Upper(rest), "TYPE=") {
				p.restOfLine()
			}
			continue
		}
		key := Upper(p.take(isLabel))
		if key == "" || !p.accept("=") {
			p.restOfLine()
			continue
		}
		if !open || key == "TYPE" && rules[len(rules)-1].Values[key] != "" {
			rules, open = append(rules, StyleRule{pos, map[string]string{}}), true
		}
		rules[len(rules)-1].Values[key] = p.styleValue()
	}
	return rules
}

// styleValue takes all up to a comma, a $ or the end of the line that is in no quotes or parentheses.
func (p *parser) styleValue() string {
	start := p.at
	depth := 0
	quoted := false
	for ; p.at < len(p.src); p.at++ {
		switch c := p.src[p.at]; {
		case c == '\'':
			quoted = !quoted
		case quoted && c != '\n':
		case c == '(':
			depth++
		case c == ')':
			depth--
		case c == '$' || depth <= 0 && (c == ',' || c == '\n'):
			return strings.TrimSpace(p.src[start:p.at])
		}
	}
	return strings.TrimSpace(p.src[start:])
}

// Unquoted returns the value of a style without the quotes around it.
func Unquoted(text string) string {
	if len(text) < 2 || text[0] != '\'' || text[len(text)-1] != '\'' {
		return text
	}
	return strings.ReplaceAll(text[1:len(text)-1], "''", "'")
}
