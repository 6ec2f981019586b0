package parse

import (
	"slices"
	"strings"
)

// A Declaration is one entry of a Master File.
type Declaration struct {
	Pos
	Kind   string            // FILENAME, SEGNAME, FIELDNAME, GROUP or DEFINE
	Values map[string]string // by key, in upper case and without synonyms
	Define *Assignment
}

// fieldKeys are the keys of a field's values that stand without one, in order.
var fieldKeys = []string{"FIELDNAME", "ALIAS", "USAGE", "ACTUAL"}

func masterKey(key string) string {
	switch key = Upper(key); key {
	case "FILE":
		return "FILENAME"
	case "SEGMENT":
		return "SEGNAME"
	case "FIELD":
		return "FIELDNAME"
	case "FORMAT":
		return "USAGE"
	case "DFC", "FDEFCENT", "FDFC":
		return "DEFCENT"
	case "YRT", "FYRTHRESH", "FYRT":
		return "YRTHRESH"
	}
	return key
}

// Master parses a Master File.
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
		if p.accept("$") {
			p.restOfLine()
			d = nil
			continue
		}
		key := p.key()
		switch {
		case key == "" && (d == nil || pos.Column == span(pos.Text, isBlank)) && p.accept("DEFINE"):
			open(pos, "DEFINE")
			p.masterDefine(d)
			continue
		case key == "" && d == nil && p.sees("END", "COMPUTE", "FILTER", "VARIABLE"):
			p.failAt(pos, "%s in a Master File is not supported", p.name("a word"))
		case key == "FILENAME" || key == "SEGNAME" || key == "FIELDNAME" || key == "GROUP":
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
		d.Values[key] = p.masterValue()
	}
	return list, nil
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
func (p *parser) masterValue() string {
	value := ""
	if !p.atLineEnd() && p.src[p.at] == '\'' {
		value = p.quoted()
	}
	for { // what follows quoted text, as in ACCEPT='A' OR 'B', is kept with it
		value += strings.TrimRight(p.take(func(c byte) bool { return !strings.ContainsRune(",$\n'", rune(c)) }), " \t")
		if p.src[p.at] != '\'' {
			break
		}
		if rest, _, _ := strings.Cut(p.src[p.at+1:], "\n"); strings.Contains(rest, "'") && !isWord(p.src[p.at-1]) {
			value += p.quoted()
		} else {
			value += "'"
			p.at++
		}
	}
	p.accept(",")
	return value
}

func (p *parser) masterDefine(d *Declaration) {
	d.Define = new(p.assignment())
	p.accept(",")
}
