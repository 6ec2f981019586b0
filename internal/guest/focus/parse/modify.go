package parse

import (
	"slices"
	"strconv"
	"strings"
)

// A Modify applies transactions to a data source.
type Modify struct {
	Pos
	File   string
	Top    []Step
	Cases  map[string][]Step // by name; that of CASE AT START is START
	Logs   []Log
	DataOn string // the file of the transactions, if they are not in Data
	Data   []Line

	Start, Stop int // the first and last transactions to apply; 0 if not given
}

// A Log says what to do with a kind of transaction, such as DUPL.
type Log struct {
	Kind, File string
	Quiet      bool
}

// A Step is a statement of MODIFY, or an action of one.
type Step struct {
	Pos
	Verb        string
	Fields      []string
	Items       []FixedItem  // of FIXFORM
	From        string       // the Master File of FIXFORM FROM
	ByAlias     bool         // FIXFORM FROM goes by that file's aliases
	File        string       // after ON, in FIXFORM, FREEFORM and TYPE
	Assignments []Assignment // of COMPUTE and VALIDATE
	Lines       []Template   // of TYPE
	Target      string       // of GOTO and PERFORM
	Test        *Expr        // of IF
	// Yes and No are the actions for a match and for none, for a test that holds and one that fails, and so on.
	Yes, No []Step
}

// A FixedItem is a field of FIXFORM, or with no Field a move over some bytes.
type FixedItem struct {
	Field, Actual string
	Conditional   bool // blanks are no value
	Move          int
}

// modifyWords start a statement or an action, and so end a list of fields.
var modifyWords = []string{
	"FIXFORM", "FREEFORM", "PROMPT", "CRTFORM", "MATCH", "NEXT", "ON", "COMPUTE", "VALIDATE", "GOTO", "PERFORM", "IF",
	"CASE", "ENDCASE", "ACTIVATE", "DEACTIVATE", "REPOSITION", "LOG", "DATA", "COMMIT", "ROLLBACK",
}

func (p *parser) modify(pos Pos) *Modify {
	m := &Modify{Pos: pos, File: p.fileName(), Cases: map[string][]Step{}}
	p.accept("ECHO", "TRACE")
	m.Top = p.steps(m)
	for p.accept("CASE") {
		p.accept("AT")
		at, name := p.pos(), p.name("the name of the case")
		if _, ok := m.Cases[name]; ok {
			p.failAt(at, "there is already a CASE %s", name)
		}
		m.Cases[name] = p.steps(m)
		p.expect("ENDCASE")
		m.Top = append(m.Top, p.steps(m)...)
	}
	if p.accept("DATA") {
		p.transactions(m)
	} else if !p.end(pos, "MODIFY") {
		p.want("DATA or END")
	}
	return m
}

// transactions parses what follows DATA. Where they are typed in, the procedure may end with no END.
func (p *parser) transactions(m *Modify) {
	line := p.line()
	if line.sees("VIA") {
		p.failAt(line.pos(), "DATA VIA is not supported, as there are no screens; use PROMPT, or DATA ON a file")
	}
	if line.accept("ON") {
		m.DataOn = line.fileName()
		p.optionalEnd()
		return
	}
	for !p.done() && !p.atEnd() {
		m.Data = append(m.Data, p.pos().Line)
		p.restOfLine()
	}
	if len(m.Data) > 0 || !p.done() {
		p.end(m.Pos, "MODIFY")
	}
}

func (p *parser) steps(m *Modify) (list []Step) {
	for !p.done() && !p.atEnd() && !p.sees("CASE", "ENDCASE", "DATA") {
		switch {
		case p.accept("LOG"):
			m.Logs = append(m.Logs, p.log())
		case p.accept("CHECK"): // changes are saved together, at the end
			p.restOfLine()
		case p.accept("START"):
			m.Start = p.count("the number of a transaction")
		case p.accept("STOP"):
			m.Stop = p.count("the number of a transaction")
		default:
			step := p.step()
			p.actions(&step)
			list = appendStep(list, step)
		}
	}
	return list
}

// appendStep adds a step to a list. Reading statements that follow one another act as one.
func appendStep(list []Step, step Step) []Step {
	n := len(list)
	reads := step.Verb == "FIXFORM" || step.Verb == "FREEFORM"
	if n == 0 || !reads || list[n-1].Verb != step.Verb || step.From+list[n-1].From != "" || step.File != "" && step.File != list[n-1].File {
		return append(list, step)
	}
	list[n-1].Fields = append(list[n-1].Fields, step.Fields...)
	list[n-1].Items = append(list[n-1].Items, step.Items...)
	return list
}

func (p *parser) log() Log {
	line := p.line()
	l := Log{Kind: line.oneOf("TRANS", "ACCEPTS", "DUPL", "NOMATCH", "INVALID", "FORMAT")}
	if l.Kind == "" {
		line.want("TRANS, ACCEPTS, DUPL, NOMATCH, INVALID or FORMAT")
	}
	if line.accept("ON") {
		l.File = line.name("the name of a file")
	}
	l.Quiet = line.accept("MSG") && !line.yesOrNo()
	return l
}

// actions parses the ON phrases of a MATCH, NEXT or VALIDATE.
func (p *parser) actions(step *Step) {
	words, ok := map[string][2]string{"MATCH": {"MATCH", "NOMATCH"}, "NEXT": {"NEXT", "NONEXT"}, "VALIDATE": {"VALID", "INVALID"}}[step.Verb]
	for ok {
		switch {
		case p.acceptAll("ON", words[0], "/", words[1]):
			action := p.action()
			step.Yes, step.No = appendStep(step.Yes, action), appendStep(step.No, action)
		case p.acceptAll("ON", words[0]), step.Verb == "NEXT" && p.acceptAll("ON", "MATCH"):
			step.Yes = appendStep(step.Yes, p.action())
		case p.acceptAll("ON", words[1]), step.Verb == "NEXT" && p.acceptAll("ON", "NOMATCH"):
			step.No = appendStep(step.No, p.action())
		default:
			return
		}
	}
}

func (p *parser) action() Step {
	s := Step{Pos: p.pos(), Verb: p.oneOf("INCLUDE", "UPDATE", "DELETE", "REJECT", "CONTINUE")}
	switch s.Verb {
	case "":
		if s = p.step(); s.Verb == "VALIDATE" {
			p.actions(&s)
		}
	case "UPDATE":
		s.Fields = p.fieldList()
	case "CONTINUE":
		if p.accept("TO") {
			s = Step{Pos: s.Pos, Verb: "MATCH", Fields: p.fieldList()}
			p.actions(&s)
		}
	}
	return s
}

func (p *parser) step() Step {
	s := Step{Pos: p.pos(), Verb: p.name("a statement")}
	switch s.Verb {
	case "FIXFORM":
		p.fixform(&s)
	case "FREEFORM":
		s.File, s.Fields = p.onFile(), p.fieldList()
	case "PROMPT":
		s.Fields = p.prompts()
	case "MATCH":
		p.accept("WITH-UNIQUES")
		s.Fields = p.fieldList()
	case "NEXT", "REPOSITION", "ACTIVATE", "DEACTIVATE":
		s.Fields = p.fieldList()
	case "COMPUTE", "VALIDATE":
		for len(s.Assignments) == 0 || !p.atEnd() && !p.sees(modifyWords...) && p.atAssignment() {
			s.Assignments = append(s.Assignments, p.computation())
		}
	case "TYPE":
		if p.sees("AT") {
			p.failAt(s.Pos, "TYPE AT is not supported; use CASE AT START, or -TYPE before or after the request")
		}
		s.File, s.Lines = p.onFile(), p.templates()
	case "GOTO", "PERFORM":
		s.Target = p.name("the name of a case")
		p.accept(";")
	case "IF":
		s.Test = p.expr()
		p.accept("THEN")
		s.Yes = []Step{p.step()}
		if p.accept("ELSE") {
			s.No = []Step{p.step()}
		}
	case "COMMIT", "ROLLBACK":
		p.accept("WORK")
	default:
		p.failAt(s.Pos, "%s is not supported here in MODIFY", s.Verb)
	}
	return s
}

// computation parses an assignment, or a declaration such as X/I5 = ;.
func (p *parser) computation() Assignment {
	start := p.at
	a := p.declaration()
	if p.acceptAll("=", ";") {
		return a
	}
	p.at = start
	return p.assignment()
}

func (p *parser) onFile() string {
	if !p.accept("ON") {
		return ""
	}
	return p.name("the name of a file")
}

// atListEnd reports whether a list of fields is over. It goes on to another line unless a statement starts there.
func (p *parser) atListEnd() bool {
	if p.atLineEnd() && (p.done() || p.atEnd() || p.sees(modifyWords...) || p.sees("TYPE", "CHECK", "START", "STOP")) {
		return true
	}
	return p.sees("ON", "MATCH", "FIXFORM", "FREEFORM") || p.seesAll("DATA", "ON")
}

func (p *parser) fieldList() (fields []string) {
	for !p.atListEnd() {
		switch {
		case p.accept("*"):
			fields = append(fields, "*")
		case !p.accept(",", ";"):
			fields = append(fields, p.name("a field"))
		}
	}
	return fields
}

// prompts parses the fields of PROMPT, each perhaps with a text between points.
func (p *parser) prompts() (fields []string) {
	for !p.atListEnd() {
		if p.accept("*") {
			fields = append(fields, "*")
			continue
		}
		if !isWord(p.peek()) {
			p.want("a field")
		}
		fields = append(fields, Upper(p.take(isWord)))
		if p.src[p.at] == '.' {
			p.at++
			p.take(func(c byte) bool { return c != '.' && c != '\n' })
			p.accept(".")
		}
	}
	return fields
}

func (p *parser) fixform(s *Step) {
	s.File = p.onFile()
	if p.accept("FROM") {
		s.From, s.ByAlias = p.fileName(), p.accept("ALIAS")
		return
	}
	for !p.atListEnd() {
		pos, word := p.pos(), Upper(p.raw("a field", ","))
		p.accept(",")
		name, actual, _ := strings.Cut(word, "/")
		move, err := strconv.Atoi(name[min(1, len(name)):])
		switch {
		case strings.ContainsAny(word, "()") || name == "":
			p.failAt(pos, "got %.40q, want a field and its width; a repeating group in FIXFORM is not supported", word)
		case err == nil && name[0] == 'X' && actual == "":
			s.Items = append(s.Items, FixedItem{Move: move})
		default:
			item := FixedItem{Field: name}
			item.Actual, item.Conditional = strings.CutPrefix(actual, "C")
			s.Items = append(s.Items, item)
		}
	}
}

// Has reports whether the request has a statement or action with one of the verbs.
func (m *Modify) Has(verbs ...string) bool {
	var has func(Step) bool
	has = func(s Step) bool {
		return slices.Contains(verbs, s.Verb) || slices.ContainsFunc(s.Yes, has) || slices.ContainsFunc(s.No, has)
	}
	for _, steps := range m.Cases {
		if slices.ContainsFunc(steps, has) {
			return true
		}
	}
	return slices.ContainsFunc(m.Top, has)
}

// atLookup reports whether LOOKUP is next with a rule for the nearest value, as in LOOKUP(RATE GE).
func (p *parser) atLookup() bool {
	defer func(start int) { p.at = start }(p.at)
	if !p.acceptAll("LOOKUP", "(") {
		return false
	}
	p.skip()
	return p.take(isName) != "" && p.accept("EQ", "GE", "LE") && p.accept(")")
}

// lookup parses such a call. The rule follows the name of the field, after a blank.
func (p *parser) lookup(e *Expr) {
	p.acceptAll("LOOKUP", "(")
	field := &Expr{Op: Name, Pos: p.pos(), Text: p.name("a field") + " " + p.name("a rule")}
	p.expect(")")
	e.Op = Call
	e.Text = "LOOKUP"
	e.Args = []*Expr{field}
}
