package parse

import (
	"strings"

	"github.com/v4lang/v4lang/internal/lib/limits"
)

// An Op says what kind of node an Expr is, and so how to read its fields.
type Op uint8

const (
	Number   Op = iota // Text is the digits as written
	Text               // Text was in quotes
	Word               // Text is a constant that takes the type of what it meets
	DateTime           // DT(Text)
	Name               // Text is a field's name in upper case
	Amper              // Variable is a Dialogue Manager variable
	Last               // LAST Text
	Call               // Text(Args...)
	Negate             // -Args[0]
	Binary             // Args[0] Text Args[1], where Text is + - * / ** | or ||
	Relation           // Args[0] Text Args[1], or any of Args[1:]; Text is EQ LT LE GT GE CONTAINS or LIKE
	Range              // Args[0] FROM Args[1] TO Args[2], or any later pair
	InFile             // Args[0] is among the values in the file named Text
	Missing            // Args[0] IS MISSING
	Not                // NOT Args[0]
	And                // Args[0] AND Args[1]
	Or                 // Args[0] OR Args[1]
	If                 // IF Args[0] THEN Args[1] ELSE Else
	Decode             // DECODE Args[0] (Args[1:] ELSE Else), or with the pairs in the file named Text
	NoValue            // MISSING, as the result of an expression
	Find               // FIND(Args[0] AS Args[1] IN Text)
)

// An Expr is a node of an expression.
type Expr struct {
	Op       Op
	Pos      Pos
	Text     string
	Args     []*Expr
	Else     *Expr // nil if there is no ELSE
	Variable *Variable
	Escape   string // of LIKE: the character before a % or _ that stands for itself
	Masked   bool   // of a Relation: a $ in a constant stands for any character

	listed bool // the Relation was written with IN
}

// Expression parses a line that holds one expression.
func Expression(line Line, dialect Dialect) (e *Expr, err error) {
	defer catch(&err)
	p := newParser([]Line{line}, dialect)
	e = p.expr()
	if !p.done() {
		p.want("an operator")
	}
	return e, nil
}

func node(op Op, text string, args ...*Expr) *Expr {
	return &Expr{Op: op, Pos: args[0].Pos, Text: text, Args: args}
}

func negateIf(not bool, e *Expr) *Expr {
	if not {
		return node(Not, "", e)
	}
	return e
}

// nested calls inner one level deeper.
func (p *parser) nested(inner func() *Expr) *Expr {
	p.depth++
	if p.depth > limits.Nesting {
		p.failAt(p.pos(), "the expression nests more than %d deep", limits.Nesting)
	}
	e := inner()
	p.depth--
	if p.depth == 0 {
		p.operands = 0
	}
	return e
}

func (p *parser) expr() *Expr { return p.nested(p.or) }

func (p *parser) or() *Expr {
	e := p.and()
	for p.accept("OR") {
		e = node(Or, "", e, p.and())
	}
	return e
}

func (p *parser) and() *Expr {
	e := p.not()
	for start := p.at; p.accept("AND"); start = p.at {
		if p.dialect == Reporting && p.sees("COMPUTE", "ROW-TOTAL", "COLUMN-TOTAL") {
			p.at = start
			break
		}
		e = node(And, "", e, p.not())
	}
	return e
}

func (p *parser) not() *Expr {
	if p.accept("NOT") {
		return node(Not, "", p.nested(p.not))
	}
	return p.relation(p.join(), false)
}

// relationWords lists the relations, each before any that starts it.
var relationWords = []string{
	"IS-NOT", "IS-MORE-THAN", "IS-LESS-THAN", "IS-FROM", "IS", "EXCEEDS", "UNLIKE", "<>", "!=", "EQ", "NE", "LT", "LE", "GT", "GE", "<=", ">=", "<", ">", "=",
	"NOT-FROM", "FROM", "CONTAINS", "OMITS", "LIKE", "IN",
}

// relationWord takes a relation, and returns its positive form.
func (p *parser) relationWord() (word string, not bool) {
	for _, word := range []string{"IN", "LIKE"} {
		if p.acceptAll("NOT", word) {
			return word, true
		}
	}
	word = p.oneOf(relationWords...)
	switch word {
	case "IS":
		return "EQ", p.accept("NOT")
	case "=":
		return "EQ", false
	case "NE", "IS-NOT", "<>", "!=":
		return "EQ", true
	case "UNLIKE":
		return "LIKE", true
	case "IS-FROM":
		return "FROM", false
	case "<", "IS-LESS-THAN":
		return "LT", false
	case "<=":
		return "LE", false
	case ">", "IS-MORE-THAN", "EXCEEDS":
		return "GT", false
	case ">=":
		return "GE", false
	case "NOT-FROM":
		return "FROM", true
	case "OMITS":
		return "CONTAINS", true
	}
	return word, false
}

// relation parses what may follow left. In an IF phrase (bare) the values need no quotes.
func (p *parser) relation(left *Expr, bare bool) *Expr {
	word, not := p.relationWord()
	operand, another := p.join, p.orConstant
	if bare {
		operand, another = p.word, func() bool { return p.accept("OR") }
	}
	e := node(Relation, word, left)
	switch {
	case word == "":
		return left
	case word == "EQ" && p.dialect != Dialogue && p.accept("MISSING"):
		e.Op = Missing
	case word == "IN" && p.accept("FILE"):
		e.Op, e.Text = InFile, p.fileName()
	case word == "IN":
		p.expect("(")
		e.listed = true
		for e.Text = "EQ"; len(e.Args) == 1 || !p.accept(")"); p.accept(",") {
			e.Args = append(e.Args, p.nested(operand))
		}
	case word == "EQ" && bare && p.accept("("):
		e.Op, e.Text = InFile, p.fileName()
		p.expect(")")
	case word == "FROM":
		for e.Op = Range; len(e.Args) == 1 || another(); {
			e.Args = append(e.Args, operand())
			p.expect("TO")
			e.Args = append(e.Args, operand())
		}
	default:
		listed := bare || word == "EQ" || word == "CONTAINS" || word == "LIKE"
		for len(e.Args) == 1 || listed && another() {
			e.Args = append(e.Args, operand())
		}
		if word == "LIKE" && p.accept("ESCAPE") {
			e.Escape = p.value("a character", ");")
		}
	}
	return negateIf(not, e)
}

// orConstant takes an OR if only a constant follows it.
func (p *parser) orConstant() bool {
	start := p.at
	if !p.accept("OR") {
		return false
	}
	afterOr := p.at
	p.accept("-", "+")
	constant := p.constant() != nil || p.accept(noValue)
	if !constant && p.dialect == Dialogue && isLetter(p.peek()) && !p.sees("NOT", "IF", "DECODE") {
		p.take(isName)
		constant = !p.sees("(")
	}
	if word, _ := p.relationWord(); constant && word == "" && !p.sees("+", "-", "*", "/", "|") {
		p.at = afterOr
		return true
	}
	p.at = start
	return false
}

// chain parses operands between operators of one rank, which group from the left.
func (p *parser) chain(operand func() *Expr, operators ...string) *Expr {
	e := operand()
	for op := p.oneOf(operators...); op != ""; op = p.oneOf(operators...) {
		e = node(Binary, op, e, operand())
	}
	return e
}

func (p *parser) join() *Expr    { return p.chain(p.sum, "||", "|") }
func (p *parser) sum() *Expr     { return p.chain(p.product, "+", "-") }
func (p *parser) product() *Expr { return p.chain(func() *Expr { return p.signed(p.power) }, "*", "/") }
func (p *parser) power() *Expr   { return p.chain(func() *Expr { return p.signed(p.primary) }, "**") }

func (p *parser) signed(operand func() *Expr) *Expr {
	sign := p.oneOf("-", "+")
	if sign == "" {
		return operand()
	}
	e := p.nested(func() *Expr { return p.signed(operand) })
	switch {
	case e.Op == Number && (isDigit(e.Text[0]) || e.Text[0] == '.'):
		e.Text = sign + e.Text
	case sign == "-":
		return node(Negate, "", e)
	}
	return e
}

func (p *parser) primary() *Expr {
	p.operands++
	if p.operands > limits.Operators {
		p.failAt(p.pos(), "the expression has more than %d operands", limits.Operators)
	}
	if e := p.constant(); e != nil {
		return e
	}
	e := &Expr{Pos: p.pos()}
	switch {
	case p.accept("("):
		e = p.expr()
		p.expect(")")
	case p.accept("IF"):
		e.Op, e.Args = If, []*Expr{p.expr()}
		p.expect("THEN")
		e.Args = append(e.Args, p.expr())
		if p.accept("ELSE") {
			e.Else = p.expr()
		}
	case p.dialect == Reporting && p.sees("MISSING") && !p.atCall():
		p.accept("MISSING")
		e.Op = NoValue
	case p.accept("DECODE"):
		p.decode(e, p.word)
	case p.dialect == Maintain && p.accept("SELECTS"):
		p.decode(e, func() *Expr { return p.signed(p.atom) })
	case p.dialect == Maintain && elementLength(p.src[p.at:]) > 0:
		e.Op, e.Text = Name, p.element()
	case p.dialect == Reporting && p.atLookup():
		p.lookup(e)
	case p.dialect == Reporting && p.accept("LAST"):
		e.Op, e.Text = Last, p.name("a field")
	case p.dialect == Reporting && p.acceptAll("FIND", "("):
		p.find(e)
	default:
		if e = p.atom(); (e.Op == Name || e.Op == Word) && p.accept("(") {
			e.Op = Call
			e.Text = Upper(e.Text)
			e.Args = p.arguments()
			if p.survey != nil {
				p.survey.Calls = append(p.survey.Calls, Mention{e.Pos, e.Text})
			}
		}
	}
	return e
}

// atom parses a constant, a variable or a name.
func (p *parser) atom() *Expr {
	if e := p.constant(); e != nil {
		return e
	}
	e := &Expr{Pos: p.pos()}
	switch {
	case p.dialect == Dialogue && p.peek() == '&':
		e.Op, e.Variable = Amper, p.variable()
	case p.dialect == Dialogue && isName(p.peek()):
		e.Op, e.Text = Word, p.take(isName)
		if _, n := scanVariable(p.src[p.at:]); n > 0 && len(e.Text) == 1 { // a format such as A&V.LENGTH
			e.Text += p.src[p.at : p.at+n]
			p.at += n
		}
	case p.atEnd():
		p.want("a value")
	default:
		e.Op, e.Text = Name, p.fieldName("a value")
	}
	return e
}

// constant takes a number, quoted text or DT(...), or returns nil.
func (p *parser) constant() *Expr {
	e := &Expr{Pos: p.pos()}
	if n := numberLength(p.src[p.at:]); n > 0 {
		e.Op, e.Text = Number, p.src[p.at:p.at+n]
		p.at += n
		return e
	}
	switch {
	case p.atQuote():
		e.Op, e.Text = Text, p.quoted()
	case p.acceptAll("DT", "("):
		e.Op, e.Text = DateTime, strings.Trim(p.take(func(c byte) bool { return c != ')' && c != '\n' }), " '")
		p.expect(")")
	default:
		return nil
	}
	return e
}

// numberLength returns the length of the number that starts s, or 0. s ends with a line end.
func numberLength(s string) int {
	n := span(s, isDigit)
	if strings.HasPrefix(s[n:], ".") {
		n += 1 + span(s[n+1:], isDigit)
	}
	if n == 0 || s[:n] == "." {
		return 0
	}
	if c := s[n] | 0x20; c == 'e' || c == 'd' {
		digits := n + 1
		if s[digits] == '+' || s[digits] == '-' {
			digits++
		}
		if k := span(s[digits:], isDigit); k > 0 {
			n = digits + k
		}
	}
	if isName(s[n]) {
		return 0
	}
	return n
}

// word parses a value that needs no quotes, as in DECODE and the IF phrase.
func (p *parser) word() *Expr {
	if p.dialect == Dialogue && p.peek() == '&' {
		return p.atom()
	}
	start := p.at
	if e := p.constant(); e != nil && e.Op == DateTime {
		return e
	}
	p.at = start
	if p.atEnd() {
		p.want("a value")
	}
	return &Expr{Op: Word, Pos: p.pos(), Text: p.value("a value", ",();")}
}

func (p *parser) arguments() (args []*Expr) {
	for !p.accept(")") {
		if len(args) > 0 && !p.accept(",") {
			p.want("a comma or )")
		}
		args = append(args, p.expr())
	}
	return args
}

func (p *parser) decode(e *Expr, item func() *Expr) {
	subject := p.atom
	if p.sees("(") {
		subject = p.primary
	}
	e.Op, e.Args = Decode, []*Expr{subject()}
	p.expect("(")
	for ; !p.sees(")", "ELSE"); p.accept(",") {
		e.Args = append(e.Args, item())
	}
	if p.accept("ELSE") {
		e.Else = item()
	}
	p.expect(")")
	switch items := e.Args[1:]; {
	case len(items) == 1 && items[0].Op == Word && items[0].Text != "":
		e.Text, e.Args = Upper(items[0].Text), e.Args[:1]
	case len(items)%2 == 1 || len(items) == 0:
		p.failAt(e.Pos, "the list has %d items, want pairs of a code and a result", len(items))
	}
}

func (p *parser) find(e *Expr) {
	field := &Expr{Op: Name, Pos: e.Pos, Text: p.name("a field")}
	other := &Expr{Op: Name, Pos: e.Pos, Text: field.Text[strings.LastIndexByte(field.Text, '.')+1:]}
	if p.accept("AS") {
		other.Text = p.name("a field")
	}
	p.expect("IN")
	e.Op = Find
	e.Args = []*Expr{field, other}
	e.Text = p.name("the name of a file")
	p.expect(")")
}

// atCall reports whether a name and an opening parenthesis are next.
func (p *parser) atCall() bool {
	defer func(start int) { p.at = start }(p.at)
	p.skip()
	return p.take(isName) != "" && p.sees("(")
}
