package parse

import (
	"regexp"
	"slices"
	"strings"
)

// A Declaration is one entry of a Master File or an Access File.
type Declaration struct {
	Pos
	Kind     string            // its first key or word, such as FILENAME, SEGNAME, FIELDNAME or DEFINE
	Values   map[string]string // by key, in upper case and without synonyms
	Define   *Assignment       // of DEFINE, COMPUTE and FILTER
	Function *DefineFunction   // of DEFINE FUNCTION, whose Kind is FUNCTION
	Where    *Expr             // JOIN_WHERE
	// Fault is a syntax error in Define or Where. It matters only to a request that needs them.
	Fault error
}

// fieldKeys are the keys of a field's values that stand without one, in order.
var fieldKeys = []string{"FIELDNAME", "ALIAS", "USAGE", "ACTUAL"}

// nextKey finds a key that follows a value after blanks alone.
var nextKey = regexp.MustCompile(`(?i)\s(SUFFIX|SEGNAME|SEGMENT|SEGTYPE|PARENT|ALIAS|USAGE|FORMAT|ACTUAL|MISSING|TITLE|FIELDTYPE|DATASET)\s*=`)

func masterKey(key string) string {
	key = Upper(key)
	switch key {
	case "FILE":
		return "FILENAME"
	case "SEGMENT":
		return "SEGNAME"
	case "FIELD":
		return "FIELDNAME"
	case "FORMAT":
		return "USAGE"
	case "FILESUFFIX":
		return "SUFFIX"
	case "CRFILENAME":
		return "CRFILE"
	case "CRSEGMENT":
		return "CRSEGNAME"
	case "DFC", "FDEFCENT", "FDFC":
		return "DEFCENT"
	case "YRT", "FYRTHRESH", "FYRT":
		return "YRTHRESH"
	}
	return key
}

// Master parses a Master File or an Access File.
func Master(lines []Line) (list []*Declaration, err error) {
	defer catch(&err)
	p := newParser(lines, Reporting)
	var d *Declaration // the one being read
	place := 0         // in fieldKeys, of a value without a key
	open := func(pos Pos, kind string) {
		d, place = &Declaration{Pos: pos, Kind: kind, Values: map[string]string{}}, 0
		list = append(list, d)
	}
	for !p.done() {
		pos := p.pos()
		if p.accept("$", "-*", "\x1a") {
			p.restOfLine()
			d = nil
			continue
		}
		key := p.key()
		if key == "" && (d == nil || pos.Column == span(pos.Text, isBlank)) {
			if word := p.masterWord(); word != "" {
				open(pos, word)
				p.masterStatement(d)
				continue
			}
		}
		switch {
		case key == "FILENAME" || key == "SEGNAME" || key == "FIELDNAME" || key == "GROUP" || key == "FOLDER":
			open(pos, key)
		case d == nil && key == "":
			open(pos, "FIELDNAME")
		case d == nil:
			open(pos, key)
		}
		if key == "" && d.Kind == "FIELDNAME" && place < len(fieldKeys) {
			key = fieldKeys[place]
		}
		if i := slices.Index(fieldKeys, key); i >= 0 {
			place = i + 1
		}
		if key == "JOIN_WHERE" {
			p.lenient(d, func() {
				d.Where = p.expr()
				p.accept(";")
			})
		} else {
			d.Values[key] = p.masterValue(key)
		}
	}
	return list, nil
}

// masterWord takes a word that starts a declaration with no = after it, unless it is the name of a field.
func (p *parser) masterWord() string {
	start := p.at
	word := p.oneOf("DEFINE", "COMPUTE", "FILTER", "VARIABLE", "SORTOBJ", "STYLEOBJ", "END")
	if word == "END" && !p.atLineEnd() && !p.sees("$") || p.sees(",") {
		p.at = start
		return ""
	}
	return word
}

// masterStatement parses what follows a masterWord, up to its attributes.
func (p *parser) masterStatement(d *Declaration) {
	if d.Kind == "DEFINE" && !p.atAssignment() && p.accept("FUNCTION") {
		d.Kind = "FUNCTION"
	}
	switch d.Kind {
	case "FUNCTION":
		p.masterFunction(d)
	case "DEFINE", "COMPUTE", "FILTER":
		start := p.at
		d.Define = &Assignment{Pos: p.pos(), Name: Upper(p.take(isName))}
		p.at = start
		p.lenient(d, func() { d.Define = new(p.assignment()) })
	case "SORTOBJ", "STYLEOBJ":
		p.skipPast(";")
	}
}

// masterFunction parses a function, or passes over one that has a syntax error.
func (p *parser) masterFunction(d *Declaration) {
	defer func() {
		for ended := d.Fault == nil; !ended && !p.done(); p.restOfLine() {
			ended = p.atEnd()
		}
	}()
	defer catch(&d.Fault)
	d.Function = p.defineFunction(d.Pos)
}

// lenient parses something that ends in a semicolon. A syntax error becomes the declaration's Fault.
func (p *parser) lenient(d *Declaration, parse func()) {
	start := p.at
	func() {
		defer catch(&d.Fault)
		parse()
	}()
	if d.Fault != nil {
		p.at, p.depth = start, 0
		p.skipPast(";$")
	}
	p.accept(",")
}

// skipPast moves past the first semicolon outside quotes, or up to another of the stops.
func (p *parser) skipPast(stops string) {
	for quoted := false; p.at < len(p.src); p.at++ {
		switch c := p.src[p.at]; {
		case c == '\'' || c == '\n':
			quoted = c == '\'' && !quoted
		case !quoted && strings.IndexByte(stops, c) >= 0:
			p.accept(";")
			return
		}
	}
}

// key takes KEY=, or returns "".
func (p *parser) key() string {
	start := p.at
	if key := p.take(isWord); key != "" && p.accept("=") {
		return masterKey(key)
	}
	p.at = start
	return ""
}

// masterValue takes a value, which may be empty, and the comma after it.
func (p *parser) masterValue(key string) string {
	value := ""
	if p.sees("'") || key != "ENCLOSURE" && p.sees(`"`) && strings.Count(p.pos().Text, `"`) > 1 {
		value = p.longQuoted()
	}
	if value != "" && key == "ACCEPT" {
		value = "'" + value + "'"
	}
	for bare := value == ""; p.at < len(p.src); bare = false { // what follows quoted text, as in ACCEPT='A' OR 'B', is kept with it
		text := p.take(func(c byte) bool { return !strings.ContainsRune(",$\n'", rune(c)) })
		for text != "" && p.src[p.at] == '$' && isWord(text[len(text)-1]) && isWord(p.src[p.at+1]) { // inside a name
			p.at++
			text += "$" + p.take(isName)
		}
		if at := nextKey.FindStringIndex(text); at != nil {
			p.at -= len(text) - at[0]
			text = text[:at[0]]
		}
		if bare {
			text = strings.TrimLeft(text, " \t")
		}
		value += strings.TrimRight(text, " \t")
		if p.src[p.at] != '\'' {
			break
		}
		if rest, _, _ := strings.Cut(p.src[p.at+1:], "\n"); strings.Contains(rest, "'") && !isWord(p.src[p.at-1]) {
			value += " '" + p.longQuoted() + "'"
		} else {
			value += "'"
			p.at++
		}
	}
	p.accept(",")
	return value
}

// longQuoted takes quoted text that may go on over lines, as a description does, but not into the next declaration.
func (p *parser) longQuoted() string {
	pos := p.pos()
	quote := p.src[p.at]
	text := ""
	for {
		p.at++
		piece := p.take(func(c byte) bool { return c != quote })
		if p.at == len(p.src) || strings.Contains(piece, "$\n") {
			p.failAt(pos, "the text has no closing %c on its line", quote)
		}
		text += strings.ReplaceAll(piece, "\n", " ")
		p.at++
		if p.src[p.at] != quote {
			return text
		}
		text += string(quote)
	}
}
