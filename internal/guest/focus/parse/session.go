package parse

import (
	"strconv"
	"strings"
)

// An Exec is EX, which runs another procedure.
type Exec struct {
	Pos
	File       string
	Parameters map[string]string // by the name of the variable, with its &
}

// An App is an APP command.
type App struct {
	Pos
	Verb string
	Args []string // as written
}

// A Query asks about the session or a file, and changes nothing.
type Query struct {
	Pos
	Subject string // FF for the fields of File, STATE for whether it exists, or the word after ?
	File    string
	Hold    string // the name to hold the answer by, if it is not to be shown
}

// An Inert command can have no effect here, such as one that tunes a server.
type Inert struct{ Pos }

// A Compound starts a document of several requests or, with no Output, ends it.
type Compound struct {
	Pos
	Output *Output
}

// A Put is EX -LINES n EDAPUT, which stores the lines after it.
type Put struct {
	Lines      int // with its own; 0 for all up to EDAPUT*
	Kind, Name string
	InMemory   bool
	Append     bool
}

// sessionCommand parses a command that runs procedures, finds files or tunes the session, or returns nil if none is next.
func (p *parser) sessionCommand(pos Pos) Command {
	switch {
	case p.accept("EX", "EXEC"):
		return p.exec(pos)
	case p.acceptAll("APP", "FI"), p.acceptAll("APP", "FILEDEF"):
		return p.fileDef(pos)
	case p.accept("APP"):
		return p.app(pos)
	case p.accept("COMPOUND", "XCOMPOUND"):
		return p.compound(pos)
	case p.accept("?FF", "?F "), p.acceptAll("CHECK", "FILE"):
		query := &Query{Pos: pos, Subject: "FF", File: p.fileName()}
		if !p.atLineEnd() && p.accept("HOLD") {
			query.Hold = p.output(pos, "HOLD").Name
		}
		if !p.atLineEnd() && p.sees("ALL", "PICTURE", "PICT", "RETRIEVE", "DUPLICATE") {
			p.restOfLine()
		}
		return query
	case p.accept("STATE"), p.acceptAll("DOS", "STATE"), p.acceptAll("UNIX", "STATE"):
		return &Query{Pos: pos, Subject: "STATE", File: strings.Trim(p.restOfLine(), ` "'`)}
	case p.accept("?"):
		subject, file, _ := strings.Cut(Upper(strings.Trim(p.restOfLine(), " \t;")), " ")
		return &Query{Pos: pos, Subject: subject, File: strings.TrimSpace(file)}
	case p.atTuning(pos), p.atEnd(), p.sees("ONLINE", "FIN", "FINISH", "SLEEP", ";"):
		p.skip()
		p.restOfLine()
		return &Inert{pos}
	}
	return nil
}

// atTuning reports whether the line is ENGINE name ... SET, or SQL name SET. It fails for one that makes a connection.
func (p *parser) atTuning(pos Pos) bool {
	words := strings.Fields(Upper(pos.Text[pos.Column:]))
	isSet := func(i int) bool { return i < len(words) && words[i] == "SET" }
	engine := words[0] == "ENGINE" && (isSet(1) || isSet(2) || isSet(3) && words[2] != "UPDATE")
	if !engine && (words[0] != "SQL" || !isSet(1) && (!isSet(2) || words[1] == "UPDATE")) {
		return false
	}
	for _, word := range words {
		if word == "CONNECTION_ATTRIBUTES" || word == "USER" || word == "PASSWORD" {
			pos.Text = "" // it may hold a password
			p.failAt(pos, "a connection made with SET %s is not supported; give the database's address as docs/focus.md says", word)
		}
	}
	return true
}

func (p *parser) exec(pos Pos) *Exec {
	line := p.line()
	e := &Exec{Pos: pos, File: line.value("the name of a procedure", ";,"), Parameters: map[string]string{}}
	place := 0
	for line.accept(","); !line.done() && !line.sees(";"); {
		name := ""
		line.accept("&")
		if line.atSetting() {
			name = line.name("the name of a parameter")
			line.expect("=")
		} else {
			place++
			name = strconv.Itoa(place)
		}
		e.Parameters["&"+name] = line.parameter()
		if line.accept(",") && line.done() && p.continuesParameters() {
			line = p.line()
		}
	}
	return e
}

// continuesParameters reports whether the line after a comma goes on with the parameters of EX.
func (p *parser) continuesParameters() bool {
	return !p.done() && (p.atSetting() || p.atQuote() || !strings.ContainsAny(strings.TrimSpace(p.pos().Text), " \t"))
}

// parameter takes quoted text, or all up to a comma.
func (p *parser) parameter() string {
	if p.atQuote() {
		return p.quoted()
	}
	return strings.TrimSpace(p.take(func(c byte) bool { return c != ',' && c != ';' && c != '\n' }))
}

func (p *parser) app(pos Pos) *App {
	line := p.line()
	a := &App{Pos: pos, Verb: line.name("an APP command")}
	for !line.done() && !line.sees(";") {
		switch {
		case line.peek() == '"':
			a.Args = append(a.Args, line.quoted())
		case line.sees("-") && strings.HasSuffix(strings.TrimSpace(line.src), " -") && line.at >= strings.LastIndex(line.src, " -") && !p.done():
			line = p.line()
		default:
			a.Args = append(a.Args, line.value("a name", ";"))
		}
	}
	return a
}

// compound parses COMPOUND END, or COMPOUND LAYOUT with its declarations, which only place the requests on pages.
func (p *parser) compound(pos Pos) *Compound {
	c := &Compound{Pos: pos}
	if !p.atLineEnd() && p.accept("END", "CLOSE") {
		return c
	}
	declared := p.accept("LAYOUT")
	p.accept("OPEN", "BEGIN")
	c.Output = &Output{Pos: pos, Verb: "PCHOLD", Name: "PCHOLD", Format: "PDF"}
	if verb := p.oneOf("PCHOLD", "HOLD", "SAVE"); verb != "" {
		c.Output = p.output(pos, verb)
	}
	declared = declared || !p.done() && !p.sees(commandWords...)
	for declared && !p.end(pos, "COMPOUND LAYOUT") {
		p.restOfLine()
	}
	return c
}

// ParsePut parses a line that is EX -LINES. For any other it returns nil.
func ParsePut(line Line) (put *Put, err error) {
	defer catch(&err)
	p := newParser([]Line{line}, Reporting)
	if !p.accept("EX", "EXEC") || !p.acceptAll("-", "LINES") {
		return nil, nil
	}
	put = &Put{}
	if !p.accept("*") {
		put.Lines = max(1, p.count("a number of lines, or *"))
	}
	p.expect("EDAPUT")
	put.Kind = p.name("a type of file")
	p.expect(",")
	put.Name = p.raw("the name of a file", ",")
	for p.accept(",") {
		option := Upper(p.parameter())
		put.InMemory = put.InMemory || strings.HasPrefix(option, "MEM")
		put.Append = put.Append || strings.HasPrefix(option, "A")
	}
	return put, nil
}
