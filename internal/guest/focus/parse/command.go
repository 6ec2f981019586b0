package parse

import (
	"cmp"
	"iter"
	"strconv"
	"strings"
)

// A Command is one stacked command: a *Set, *FileDef, *Join, *JoinClear,
// *DefineFile, *DefineFunction, *Request or *Procedure.
type Command interface{ Place() Pos }

// Place returns p. It makes a Command of each type that embeds a Pos.
func (p Pos) Place() Pos { return p }

// A Set is the SET command.
type Set struct {
	Pos
	Settings []Setting
}

// A Setting is one parameter of SET or ON TABLE SET. Name is in upper case.
type Setting struct {
	Pos
	Name, Value string
}

// A FileDef gives a file a name.
type FileDef struct {
	Pos
	Name, Path string // no Path takes the name away
	Append     bool
	Length     int // of each record, if they have no line ends; else 0
}

// An Assignment defines, computes or declares a field.
type Assignment struct {
	Pos
	Name   string
	Format string // "" if none is given
	With   string // the field in whose segment it is computed, if one is named
	Value  *Expr  // nil in a declaration

	Title   string // for its column
	Missing string // ON, SOME or ALL if the result may be missing; the last two say how many of its fields it needs
}

// A DefineFile is DEFINE FILE.
type DefineFile struct {
	Pos
	File   string
	Add    bool
	Fields []Assignment
}

// A DefineFunction is DEFINE FUNCTION.
type DefineFunction struct {
	Pos
	Name         string
	Params, Body []Assignment
}

// Commands yields the commands in lines one by one, so that each may run
// before a syntax error in a later one is met. An error is the last thing yielded.
func Commands(lines []Line) iter.Seq2[Command, error] {
	return func(yield func(Command, error) bool) {
		for p := newParser(lines, Reporting); !p.done(); {
			command, err := p.command()
			if !yield(command, err) || err != nil {
				return
			}
		}
	}
}

// RunsAlone reports whether text is a line that only sets something, such as SET or FILEDEF.
func RunsAlone(text string) bool {
	text = text[span(text, isBlank):]
	word := Upper(text[:span(text, isName)])
	if word == "ENGINE" {
		return strings.Contains(Upper(text), " SET ")
	}
	return word == "SET" || word == "FILEDEF" || word == "FI" || word == "APP" && !strings.HasSuffix(strings.TrimSpace(text), "-")
}

func (p *parser) command() (c Command, err error) {
	defer catch(&err)
	pos := p.pos()
	switch {
	case p.accept("SET"):
		return p.set(pos), nil
	case p.accept("FILEDEF", "FI"):
		return p.fileDef(pos), nil
	case p.acceptAll("DEFINE", "FILE"):
		return p.defineFile(pos), nil
	case p.acceptAll("DEFINE", "FUNCTION"):
		return p.defineFunction(pos), nil
	case p.accept("TABLE", "TABLEF", "GRAPH"):
		return p.request(pos), nil
	}
	if c := p.connection(pos); c != nil {
		return c, nil
	}
	if c := p.sessionCommand(pos); c != nil {
		return c, nil
	}
	if c := p.dataCommand(pos); c != nil {
		return c, nil
	}
	return nil, pos.Errorf("the command %.40s is not supported",
		p.raw("a command", ""))
}

// atEnd reports whether the next token is END on a line of its own.
func (p *parser) atEnd() bool {
	if p.dialect == Dialogue || !p.sees("END") {
		return false
	}
	line, _, _ := strings.Cut(p.pos().Text, "-*")
	return strings.EqualFold(strings.Trim(line, " \t;"), "END")
}

// end takes the END of the command that starts at pos, if it is next.
func (p *parser) end(pos Pos, command string) bool {
	if p.done() {
		p.failAt(pos, "%s has no END on a line of its own", command)
	}
	if !p.atEnd() {
		return false
	}
	p.restOfLine()
	return true
}

// line takes the rest of the cursor's line, as a parser of its own.
func (p *parser) line() *parser {
	pos := p.here()
	p.restOfLine()
	line := newParser([]Line{pos.Line}, p.dialect)
	line.at = pos.Column
	return line
}

func (p *parser) set(pos Pos) *Set {
	set := &Set{Pos: pos}
	for line := p.line(); len(set.Settings) == 0 || !line.done(); line.accept(",", ";") {
		s := line.setting()
		for !line.done() && !line.sees(",", ";") && !line.atSetting() {
			s.Value += " " + line.value("a value", ",;")
		}
		set.Settings = append(set.Settings, s)
	}
	return set
}

func (p *parser) setting() Setting {
	s := Setting{Pos: p.pos(), Name: Upper(p.raw("the name of a parameter", "=,"))}
	if p.accept("=") && p.atLineEnd() {
		return s
	}
	if p.atEnd() {
		p.want("a value for " + s.Name)
	}
	if !p.done() && !p.sees(",") {
		s.Value = p.value("a value for "+s.Name, ",;")
	}
	return s
}

// atSetting reports whether NAME = is next.
func (p *parser) atSetting() bool {
	defer func(start int) { p.at = start }(p.at)
	p.skip()
	p.take(isLabel)
	return p.sees("=")
}

func (p *parser) fileDef(pos Pos) *FileDef {
	line := p.line()
	f := &FileDef{Pos: pos, Name: Upper(line.raw("a name for the file", ""))}
	if line.accept("CLEAR") {
		return f
	}
	line.expect("DISK")
	if line.peek() == '"' {
		f.Path = line.quoted()
	} else {
		f.Path = line.value("a path", "(")
	}
	fixed := false
	for line.accept("("); !line.done(); line.accept(")") {
		switch line.oneOf("APPEND", "LRECL", "RECFM", "PERM", ";") {
		case "PERM", ";":
		case "APPEND":
			f.Append = true
		case "LRECL":
			f.Length = line.count("the length of a record")
		case "RECFM":
			if fixed = line.accept("F", "FB"); !fixed && !line.accept("V", "VB") {
				line.want("F or V")
			}
		default:
			line.want("APPEND, LRECL or RECFM")
		}
	}
	if fixed && f.Length == 0 {
		p.failAt(pos, "RECFM F needs LRECL and the length of a record")
	}
	if !fixed {
		f.Length = 0
	}
	return f
}

// count takes a whole number that is not negative.
func (p *parser) count(what string) int {
	p.skip()
	start := p.at
	n, err := strconv.Atoi(p.take(isName))
	if err != nil {
		p.at = start
		p.want(what)
	}
	return n
}

// fileName takes the name of a data source, which may lie in a folder.
func (p *parser) fileName() string {
	if p.atEnd() {
		p.want("the name of a file")
	}
	return Upper(p.raw("the name of a file", ";,()"))
}

// declaration parses name[/format].
func (p *parser) declaration() Assignment {
	a := Assignment{Pos: p.pos(), Name: p.name("the name of a field")}
	a.Format = p.format()
	return a
}

func (p *parser) assignment() Assignment {
	a := p.declaration()
	p.attributes(&a)
	p.expect("=")
	a.Value = p.expr()
	if !p.accept(";") {
		p.want("an operator, or ; to end the expression")
	}
	return a
}

// atAssignment reports whether name[/format] = is next.
func (p *parser) atAssignment() bool {
	start := p.at
	defer func() { p.at = start }()
	p.skip()
	if p.take(isName) == "" {
		return false
	}
	if p.accept("/") {
		p.raw("a format", "=;,()")
	}
	return p.sees("=", "MISSING", "WITH", "TITLE", "DESCRIPTION")
}

// attributes parses what may stand between the format of an assignment and its =.
func (p *parser) attributes(a *Assignment) {
	for {
		switch p.oneOf("WITH", "MISSING", "TITLE", "DESCRIPTION", "DESC", "REDEFINES", "(", ",") {
		case "WITH":
			a.With = p.name("a field")
		case "MISSING":
			a.Missing = p.missingRule()
		case "TITLE":
			a.Title = p.value("a title", "=")
		case "DESCRIPTION", "DESC":
			p.value("a description", "=")
		case "REDEFINES":
			p.name("a field")
		case "(": // properties such as GEOGRAPHIC_ROLE, which only tools read
			p.at += max(0, parenthesized(p.src[p.at-1:])-1)
		case "":
			return
		}
	}
}

// missingRule parses what follows MISSING in an assignment.
func (p *parser) missingRule() string {
	if p.accept("OFF") {
		return ""
	}
	p.expect("ON")
	p.accept("NEEDS")
	rule := cmp.Or(p.oneOf("SOME", "ALL"), "ON")
	p.accept("DATA")
	return rule
}

func (p *parser) assignments(pos Pos) (list []Assignment) {
	for !p.end(pos, "DEFINE") {
		if p.accept(";") {
			continue
		}
		list = append(list, p.assignment())
	}
	return list
}

func (p *parser) defineFile(pos Pos) *DefineFile {
	d := &DefineFile{Pos: pos, File: p.fileName()}
	if !p.atAssignment() {
		d.Add = p.oneOf("ADD", "CLEAR") == "ADD"
	}
	d.Fields = p.assignments(pos)
	return d
}

func (p *parser) defineFunction(pos Pos) *DefineFunction {
	d := &DefineFunction{Pos: pos, Name: p.name("a name for the function")}
	for p.expect("("); !p.accept(")"); p.accept(",") {
		d.Params = append(d.Params, p.declaration())
	}
	if p.seesAll("DESCRIPTION", "'") {
		p.accept("DESCRIPTION")
		p.quoted()
	}
	d.Body = p.assignments(pos)
	if len(d.Body) == 0 || d.Body[len(d.Body)-1].Name != d.Name {
		p.failAt(pos, "the last assignment of a function must be to its own name, %s", d.Name)
	}
	return d
}
