package parse

import (
	"slices"
	"strconv"
	"strings"
)

// A Directive is one Dialogue Manager command. Verb says which fields are set.
// Label, Target, File and Text may hold variables.
type Directive struct {
	Pos
	Label  string // that the line bears
	Remark bool   // words follow the label that are no command
	Verb   string // "" for a label alone; DEFAULT for all its spellings

	Variable *Variable // SET, PROMPT, and REPEAT ... FOR
	Value    *Expr     // SET
	Defaults []Default // DEFAULT
	Text     string    // TYPE, WRITE, HTMLFORM and ?
	File     string    // INCLUDE, READ, READFILE, WRITE, CLOSE, STATE
	NoClose  bool      // READ, WRITE
	Pieces   []Piece   // READ
	Branches []Branch  // IF, GOTO: the first that holds is taken

	Status int // EXIT, QUIT

	Target         string // REPEAT: the label that ends the loop
	Times, While   *Expr
	From, To, Step *Expr
}

// A Default is one assignment of -DEFAULT.
type Default struct {
	Variable *Variable
	Text     string
	Quoted   bool
}

// A Piece is one variable of -READ. A Width of 0 takes the rest of the line or, among others like it, up to a comma.
type Piece struct {
	Variable *Variable
	Width    int
}

// A Branch goes to Target if When holds or is nil. No Target means the next line.
type Branch struct {
	When   *Expr
	Target string
}

var verbs = []string{
	"SET", "DEFAULT", "DEFAULTS", "DEFAULTH", "TYPE", "GOTO", "IF", "REPEAT", "INCLUDE",
	"RUN", "EXIT", "QUIT", "READ", "WRITE", "CLOSE", "PROMPT", "HTMLFORM", "READFILE", "TYPE0", "TYPE1",
	"REMOTE", "MRNOEDIT",
}

// systemVerbs hand the rest of their line to an operating system, so what follows them is no command of ours.
var systemVerbs = []string{"MVS", "CMS", "TSO", "UNIX", "DOS", "WINNT", "VMS", "SYSTEM"}

// screenVerbs are other commands that we lack.
var screenVerbs = []string{"CRTFORM", "WINDOW", "PASS"}

// IsDirective reports whether text is a line for Dialogue Manager.
func IsDirective(text string) bool { return strings.HasPrefix(text, "-") }

// IsComment reports whether text is a comment line.
func IsComment(text string) bool {
	text = text[span(text, isBlank):]
	return strings.HasPrefix(text, "-*") || strings.HasPrefix(text, "*-") && len(text) > 2 && isLetter(text[2]) && strings.Contains(text, "_")
}

// Plain returns a line without the blanks before the dash of a command, and without -MRNOEDIT, which speaks only to a web client.
func Plain(text string) string {
	bare := text[span(text, isBlank):]
	label, verb, rest := head(bare)
	switch word := Upper(strings.TrimSpace(rest)); {
	case verb == "MRNOEDIT" && word != "BEGIN" && word != "END":
		return strings.TrimSpace(rest)
	case verb != "" && label == "" && !continues(bare):
		return bare
	}
	return text
}

// IsCommand reports whether a line inside a page is for Dialogue Manager, and not HTML that starts with a dash.
func IsCommand(text string) bool {
	label, verb, rest := head(text)
	return verb != "" || label != "" && label[0] != '-' && !continues(text) && strings.TrimSpace(rest) == ""
}

func continues(text string) bool { return len(text) > 1 && text[0] == '-' && isBlank(text[1]) }

func isLabel(c byte) bool { return isName(c) || c == '-' || c == '$' || c == ':' }

// head splits the start of a directive into its label and its verb, either of which may be "".
func head(text string) (label, verb, rest string) {
	if !IsDirective(text) {
		return "", "", text
	}
	rest = text[1:]
	if strings.HasPrefix(rest, "?") {
		return "", "?", rest[1:]
	}
	for range 2 {
		rest = rest[span(rest, isBlank):]
		word := Upper(rest[:span(rest, isLabel)])
		if slices.Contains(verbs, word) {
			return label, word, rest[len(word):]
		}
		if label == "" {
			label, rest = word, rest[len(word):]
		}
		if after := rest[span(rest, isBlank):]; slices.Contains(systemVerbs, label) && hasKeyword(after, "STATE", isName) {
			return "", "STATE", after[len("STATE"):]
		}
		if slices.Contains(systemVerbs, label) {
			break
		}
	}
	return label, "", rest
}

func takesExpression(text string) bool {
	_, verb, _ := head(text)
	return verb == "SET" || verb == "IF" || verb == "REPEAT"
}

// LabelOf returns the label that a line bears, or "". -EXIT and -QUIT are labels too.
func LabelOf(text string) string {
	if IsComment(text) || continues(text) {
		return ""
	}
	label, verb, _ := head(text)
	if label == "" && (verb == "EXIT" || verb == "QUIT") {
		return verb
	}
	return label
}

// Continues reports whether next belongs to the directive begun in lines.
func Continues(lines []Line, next string) bool {
	last := lines[len(lines)-1].Text
	_, verb, _ := head(lines[0].Text)
	_, nextVerb, _ := head(next)
	switch {
	case !takesExpression(lines[0].Text):
		return false
	case verb == "REPEAT":
		return continues(next) && nextVerb == "" && !strings.HasSuffix(strings.TrimSpace(last), ";")
	}
	for i, piece := range strings.Split(last, "'") {
		if i%2 == 0 && strings.Contains(piece, ";") {
			return false
		}
	}
	first, _, _ := strings.Cut(Upper(strings.TrimLeft(next, "- \t")), " ")
	if verb == "IF" && nextVerb == "IF" && strings.HasSuffix(Upper(strings.TrimSpace(last)), " ELSE") {
		return true
	}
	if verb == "IF" && endsBranch(last) {
		return first == "ELSE" || first == ";"
	}
	return continues(next) || nextVerb == "" && (!IsDirective(next) || slices.Contains([]string{"", "AND", "OR", "THEN", "ELSE"}, first)) ||
		verb == "IF" && nextVerb == "GOTO"
}

// endsBranch reports whether a line of -IF ends with where to go, so that the command may end there.
func endsBranch(text string) bool {
	words := strings.Fields(Upper(strings.TrimPrefix(text, "-")))
	n := len(words)
	return n > 0 && words[n-1] == "CONTINUE" || n > 1 && words[n-2] == "GOTO"
}

// ParseDirective parses a Dialogue Manager line and those that continue it.
func ParseDirective(lines []Line) (*Directive, error) { return parseDirective(lines, nil) }

func parseDirective(lines []Line, survey *Survey) (_ *Directive, err error) {
	defer catch(&err)
	label, verb, rest := head(lines[0].Text)
	p := newParser(lines, Dialogue)
	p.survey = survey
	src := []byte(p.src)
	for _, start := range p.starts {
		if src[start] == '-' {
			src[start] = ' '
		}
	}
	p.src, p.at = string(src), len(lines[0].Text)-len(rest)
	d := &Directive{Pos: Pos{Line: lines[0]}, Label: label, Verb: verb}
	p.directive(d)
	p.accept(";")
	if label != "CRTFORM" && (p.done() || IsComment(p.src[p.at:])) {
		return d, nil
	}
	remark := p.src[p.at:]
	ended := (verb == "SET" || verb == "IF") && !strings.ContainsAny(remark, "&=") && strings.HasSuffix(strings.TrimSpace(p.src[:p.at]), ";")
	d.Remark = verb == "" && !strings.ContainsAny(remark, "&=") && !slices.Contains(systemVerbs, label) && !slices.Contains(screenVerbs, label)
	if ended || d.Remark || strings.HasPrefix(label, "-") { // no command starts with two dashes
		return d, nil
	}
	if verb == "" {
		return nil, d.Errorf("the Dialogue Manager command %.40s is not supported", strings.Fields(lines[0].Text)[0])
	}
	p.want("the end of -" + verb)
	return nil, nil
}

func (p *parser) directive(d *Directive) {
	switch d.Verb {
	case "SET":
		d.Variable = p.target()
		p.expect("=")
		if d.Value = p.bareText(); d.Value == nil {
			d.Value = p.expr()
		}
		if !p.sees(";") {
			p.want("an operator, or ; to end -SET")
		}
	case "DEFAULT", "DEFAULTS", "DEFAULTH":
		d.Verb = "DEFAULT"
		for len(d.Defaults) == 0 || p.peek() == '&' || p.atSetting() {
			d.Defaults = append(d.Defaults, p.defaultValue())
			p.accept(",")
		}
	case "TYPE", "TYPE0", "TYPE1":
		d.Verb = "TYPE"
		if p.src[p.at] == '+' {
			p.at++
		}
		d.Text = p.text()
	case "HTMLFORM", "?":
		d.Text = strings.Trim(p.restOfLine(), " \t;")
	case "STATE":
		d.File = strings.Trim(p.restOfLine(), ` "'`)
	case "REMOTE", "MRNOEDIT":
		if !p.accept("BEGIN", "END") {
			p.want("BEGIN or END")
		}
	case "PROMPT":
		d.Variable = p.variable()
		rest := strings.Trim(p.restOfLine(), " .;")
		if d.Variable.Prompt.Text == "" {
			d.Variable.Prompt.Text = rest
		}
	case "EXIT", "QUIT":
		p.accept("FOCUS")
		if isDigit(p.peek()) {
			d.Status = p.count("a status")
		}
	case "READFILE":
		d.File = p.raw("the name of a file", ";")
		d.NoClose = p.accept("NOCLOSE")
	case "GOTO":
		d.Branches = []Branch{{Target: p.raw("a label", ";")}}
	case "IF":
		d.Branches = p.branches()
	case "REPEAT":
		p.repeat(d)
	case "INCLUDE", "CLOSE":
		d.File = p.value("the name of a file", ";")
	case "READ":
		d.File, d.NoClose = p.raw("the name of a file", ","), p.accept("NOCLOSE")
		d.Pieces = p.pieces()
	case "WRITE":
		d.File, d.NoClose = p.raw("the name of a file", ""), p.accept("NOCLOSE")
		d.Text = p.text()
	}
}

// bareText takes a value of -SET that could be no expression: nothing, text in double quotes, or a path.
func (p *parser) bareText() *Expr {
	pos := p.pos()
	text, _, ended := strings.Cut(p.src[p.at:], ";")
	text = strings.TrimSpace(text)
	quoted := len(text) > 1 && text[0] == '"' && strings.IndexByte(text[1:], '"') == len(text)-2
	if !ended || text != "" && !quoted && (!strings.ContainsAny(text, `:\`) || strings.ContainsAny(text, "'&( \n")) {
		return nil
	}
	p.at += len(text)
	return &Expr{Op: Word, Pos: pos, Text: text}
}

// text takes the rest of the line after one blank.
func (p *parser) text() string {
	if isBlank(p.src[p.at]) {
		p.at++
	}
	return p.restOfLine()
}

// target takes a variable that is to be assigned.
func (p *parser) target() *Variable {
	p.skip()
	v, n := scanName(p.src[p.at:])
	if n == 0 {
		p.want("an &variable")
	}
	p.at += n
	if rest, dotted := strings.CutPrefix(p.src[p.at:], "."); dotted && suffixOf(rest) != "" {
		p.failAt(p.here(), "cannot assign to %s.%s", v.Name, suffixOf(rest))
	}
	return &v
}

func (p *parser) skipPrompt() {
	_, n := scanPrompt(p.src[p.at:])
	p.at += n
}

// defaultValue takes one assignment of -DEFAULT, whose name needs no & and whose value may be empty.
func (p *parser) defaultValue() Default {
	var d Default
	if p.peek() == '&' {
		d.Variable = p.target()
		p.skipPrompt()
	} else {
		d.Variable = &Variable{Name: "&" + p.name("an &variable")}
	}
	p.expect("=")
	d.Quoted = p.atQuote()
	if p.done() || p.sees(",", ";") {
		return d
	}
	d.Text = p.value("a value", ",;")
	p.skipPrompt()
	for !d.Quoted && !p.done() && !p.sees(",", ";", "&", "-*") && !p.atSetting() {
		d.Text += " " + p.raw("a value", ",;")
	}
	return d
}

func (p *parser) branches() (list []Branch) {
	for more := true; more; {
		var b Branch
		if len(list) == 0 || p.accept("IF") {
			b.When = p.expr()
			p.accept("THEN")
		}
		if p.accept("GOTO") || p.acceptAll("GO", "TO") {
			b.Target = p.raw("a label", ";")
		} else if !p.accept("CONTINUE") {
			p.want("GOTO or CONTINUE")
		}
		list, more = append(list, b), b.When != nil && p.accept("ELSE")
	}
	if !p.sees(";") && !p.done() {
		p.want("ELSE, or ; to end -IF")
	}
	return list
}

func (p *parser) repeat(d *Directive) {
	d.Target = p.raw("a label", ";")
	switch p.oneOf("WHILE", "FOR") {
	case "WHILE":
		d.While = p.expr()
	case "FOR":
		d.Variable = p.target()
		d.From = &Expr{Op: Number, Pos: d.Pos, Text: "1"}
		d.Step = d.From
		if p.accept("FROM") {
			d.From = p.sum()
		}
		p.expect("TO")
		d.To = p.sum()
		if p.accept("STEP") {
			d.Step = p.sum()
		}
	default:
		d.Times = p.sum()
		p.expect("TIMES")
	}
}

func (p *parser) pieces() (list []Piece) {
	for p.accept(","); len(list) == 0 || p.peek() == '&'; {
		piece := Piece{Variable: p.target()}
		if p.src[p.at] == '.' {
			start := p.at
			p.at++
			p.take(isLetter)
			piece.Width, _ = strconv.Atoi(p.take(isDigit))
			if piece.Width <= 0 || piece.Width > maxColumn {
				p.at = start
				p.want("a width such as .A5.")
			}
			p.accept(".")
		}
		list = append(list, piece)
		p.accept(",")
	}
	return list
}
