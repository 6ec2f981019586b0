package parse

import "strings"

// A Procedure is a Maintain procedure.
type Procedure struct {
	Pos
	Files      []string
	Statements []Statement
	Cases      []Case
}

// A Case is a named part of a Procedure.
type Case struct {
	Name       string
	Statements []Statement
}

// A Statement of Maintain uses those of its fields that its verb needs.
type Statement struct {
	Pos
	Verb   string
	Assign *Assignment // of COMPUTE
	Expr   *Expr       // the call of CALL, the test of IF, or the WHERE of NEXT
	Lines  []Template  // of TYPE
	Target string      // the case of PERFORM and GOTO, or the word after ON

	Body, Else   []Statement
	Before, Step []Statement // of REPEAT: before the first turn, and after each
	While, Until *Expr

	Count      *Expr // after FOR or REPEAT
	All        bool
	Fields     []string // in STACK SORT, one that is descending starts with a minus
	From, Into string   // a stack, perhaps with its row in parentheses
}

func (p *parser) procedure(pos Pos) *Procedure {
	p.dialect = Maintain
	defer func() { p.dialect = Reporting }()
	m := &Procedure{Pos: pos}
	for more := p.accept("FILE", "FILES"); more; more = p.accept("AND", ",") {
		m.Files = append(m.Files, p.fileName())
	}
	for !p.end(pos, "MAINTAIN") {
		if !p.accept("CASE") {
			m.Statements = append(m.Statements, p.statement()...)
			continue
		}
		c := Case{Name: p.name("the name of the case")}
		if p.sees("TAKES", "RETURNS") {
			p.failAt(p.pos(), "a CASE with %s is not supported; pass values in variables", p.name("a word"))
		}
		c.Statements = p.statementsUpTo("ENDCASE")
		if c.Name == "TOP" {
			m.Statements = append(m.Statements, c.Statements...)
		} else {
			m.Cases = append(m.Cases, c)
		}
	}
	return m
}

func (p *parser) statementsUpTo(closer string) (list []Statement) {
	p.depth++
	if p.depth > 100 {
		p.failAt(p.pos(), "blocks nest more than 100 deep")
	}
	for !p.accept(closer) {
		if p.done() || p.atEnd() {
			p.want(closer)
		}
		list = append(list, p.statement()...)
	}
	p.depth--
	return list
}

// statement parses one statement, which may come to none or several.
func (p *parser) statement() []Statement {
	s := Statement{Pos: p.pos()}
	switch {
	case p.accept(";"):
		return nil
	case p.accept("$*"):
		_, rest, _ := strings.Cut(p.src[p.at:], "*$")
		p.at = len(p.src) - len(rest)
		return nil
	case p.acceptAll("MODULE", "IMPORT", "("):
		p.arguments()
		return nil
	case p.accept("BEGIN"):
		return p.statementsUpTo("ENDBEGIN")
	case p.acceptAll("DECLARE", "("):
		return p.statementsUpTo(")")
	case p.accept("COMPUTE", "DECLARE") || p.atVariable():
		return p.compute()
	case p.accept("FOR"):
		if s.All = p.accept("ALL"); !s.All {
			s.Count = p.expr()
		}
		if !p.sees("NEXT", "INCLUDE", "UPDATE", "DELETE", "REVISE", "COPY") {
			p.want("NEXT, INCLUDE, UPDATE, REVISE, DELETE or COPY")
		}
	}
	s.Verb = p.name("a statement")
	p.verb(&s)
	p.accept(";")
	return []Statement{s}
}

// atVariable reports whether an assignment or a declaration is next.
func (p *parser) atVariable() bool {
	defer func(start int) { p.at = start }(p.at)
	if p.sees("IF", "REPEAT", "TYPE") && !p.atAssignment() {
		return false
	}
	if p.element() == "" && p.take(isName) == "" {
		return false
	}
	return p.sees("=", "/")
}

func (p *parser) compute() []Statement {
	a := Assignment{Pos: p.pos(), Name: p.element()}
	if a.Name == "" {
		a.Name = p.name("the name of a variable")
	}
	if p.accept("/") {
		a.Format = p.raw("a format", "=;,()")
	}
	if p.accept("=") && !p.sees(";") {
		a.Value = p.expr()
	}
	p.expect(";")
	return []Statement{{Pos: a.Pos, Verb: "COMPUTE", Assign: &a}}
}

// elementLength returns the length of the stack(row).column that starts s, or 0.
func elementLength(s string) int {
	n := span(s, isWord)
	if n == 0 || !strings.HasPrefix(s[n:], "(") {
		return 0
	}
	n += parenthesized(s[n:])
	if !strings.HasPrefix(s[n:], ".") || span(s[n+1:], isLetter) == 0 {
		return 0
	}
	return n + 1 + span(s[n+1:], isWord)
}

// element takes stack(row).column, or returns "". Whoever knows the stack parses the row.
func (p *parser) element() string {
	p.skip()
	n := elementLength(p.src[p.at:])
	p.at += n
	return Upper(p.src[p.at-n : p.at])
}

func (p *parser) verb(s *Statement) {
	switch s.Verb {
	case "TYPE":
		s.Lines = p.templates()
	case "IF":
		s.Expr = p.expr()
		p.expect("THEN")
		s.Body = p.statement()
		p.accept(";")
		if p.accept("ELSE") {
			s.Else = p.statement()
		}
	case "ON":
		if s.Target = p.oneOf("MATCH", "NOMATCH", "NEXT", "NONEXT"); s.Target == "" {
			p.want("MATCH, NOMATCH, NEXT or NONEXT")
		}
		s.Body = p.statement()
	case "REPEAT":
		p.repeatBlock(s)
	case "PERFORM", "GOTO":
		s.Target = p.name("the name of a case")
		p.acceptAll("(", ")")
	case "COMMIT", "ROLLBACK":
	case "STACK":
		p.stackCommand(s)
	case "NEXT", "MATCH", "INFER", "REPOSITION", "INCLUDE", "UPDATE", "REVISE", "DELETE", "COPY":
		p.dataStatement(s)
	default:
		if !p.accept("(") {
			p.failAt(s.Pos, "the Maintain statement %s is not supported; forms, classes and other procedures cannot be used", s.Verb)
		}
		s.Verb, s.Expr = "CALL", &Expr{Op: Call, Pos: s.Pos, Text: s.Verb, Args: p.arguments()}
	}
}

func (p *parser) repeatBlock(s *Statement) {
	switch p.oneOf("ALL", "WHILE", "UNTIL") {
	case "WHILE":
		s.While = p.expr()
	case "UNTIL":
		s.Until = p.expr()
	case "":
		s.Count = p.expr()
	}
	for p.accept(";"); !p.atLineEnd() && p.atVariable(); {
		s.Before = append(s.Before, p.compute()...)
	}
	s.Body = p.statementsUpTo("ENDREPEAT")
	for !p.atLineEnd() && p.atVariable() {
		s.Step = append(s.Step, p.compute()...)
	}
}

func (p *parser) stackCommand(s *Statement) {
	if p.accept("CLEAR") {
		for s.Verb = "CLEAR"; len(s.Fields) == 0 || !p.atLineEnd() && !p.sees(";"); p.accept(",") {
			s.Fields = append(s.Fields, p.name("the name of a stack"))
		}
		return
	}
	p.expect("SORT")
	s.Verb, s.From = "SORT", p.name("the name of a stack")
	for len(s.Fields) == 0 || p.sees("BY") {
		p.expect("BY")
		sign := ""
		if p.accept("HIGHEST") {
			sign = "-"
		}
		s.Fields = append(s.Fields, sign+p.name("a column"))
	}
}

func (p *parser) dataStatement(s *Statement) {
	for s.Verb != "COPY" && (len(s.Fields) == 0 || !p.atLineEnd() && !p.sees("FROM", "INTO", "WHERE", ";")) {
		s.Fields = append(s.Fields, p.name("a field"))
		p.accept(",")
	}
	for {
		switch p.oneOf("FROM", "INTO", "WHERE") {
		case "FROM":
			s.From = p.stackRow()
		case "INTO":
			s.Into = p.stackRow()
		case "WHERE":
			s.Expr = p.expr()
		default:
			return
		}
	}
}

func (p *parser) stackRow() string {
	name := p.name("the name of a stack")
	if p.src[p.at] != '(' {
		return name
	}
	n := parenthesized(p.src[p.at:])
	p.at += n
	return name + p.src[p.at-n:p.at]
}
