package intouch

import (
	"slices"
	"strconv"
	"strings"

	"github.com/v4lang/v4lang/internal/guest/intouch/builtin"
	"github.com/v4lang/v4lang/internal/guest/intouch/datum"
	"github.com/v4lang/v4lang/internal/lib/encoding"
	"github.com/v4lang/v4lang/internal/lib/limits"
	"github.com/v4lang/v4lang/internal/lib/spell"
)

// An expr is a compiled expression.
type expr func() (datum.Value, error)

type operator func(a, b datum.Value) (datum.Value, error)

func constant(v datum.Value) expr { return func() (datum.Value, error) { return v, nil } }

func (e expr) as(k datum.Kind) (datum.Value, error) {
	v, err := e()
	if err != nil {
		return v, err
	}
	return v.To(k)
}

func (e expr) integer() (int64, error) {
	v, err := e.as(datum.Integer)
	return v.Int64(), err
}

func (e expr) text() (string, error) {
	v, err := e.as(datum.String)
	return v.String(), err
}

// textOr is like text for an option that may not have been given.
func (e expr) textOr(otherwise string) (string, error) {
	if e == nil {
		return otherwise, nil
	}
	return e.text()
}

func (e expr) truth() (bool, error) {
	v, err := e()
	if err != nil {
		return false, err
	}
	return v.True()
}

// then returns the expression that gives fn of e's value.
func (e expr) then(fn func(datum.Value) (datum.Value, error)) expr {
	return func() (datum.Value, error) {
		v, err := e()
		if err != nil {
			return v, err
		}
		return fn(v)
	}
}

// The levels of precedence, from the loosest.
const (
	orLevel = iota
	andLevel
	notLevel
	relationLevel
	sumLevel
	productLevel
	signLevel
	powerLevel
)

// relation returns the test that a relational operator makes of an order, or nil.
func relation(t token) func(order int) bool {
	if t.kind != symbolToken || !slices.Contains([]string{"=", "<>", "<", "<=", ">", ">="}, t.text) {
		return nil
	}
	holds := [3]bool{strings.Contains(t.text, "<"), strings.Contains(t.text, "="), strings.Contains(t.text, ">")}
	return func(order int) bool { return holds[order+1] }
}

// binaryOperator returns the operator that t is, with its level, or nil.
func (p *parser) binaryOperator(t token) (operator, int) {
	switch holds := relation(t); {
	case holds != nil:
		return func(a, b datum.Value) (datum.Value, error) {
			order, err := datum.Compare(a, b)
			return datum.Bool(holds(order)), err
		}, relationLevel
	case t.is("OR"):
		return datum.Bitwise(func(x, y int64) int64 { return x | y }), orLevel
	case t.is("XOR"):
		return datum.Bitwise(func(x, y int64) int64 { return x ^ y }), orLevel
	case t.is("AND"):
		return datum.Bitwise(func(x, y int64) int64 { return x & y }), andLevel
	case t.is("+"):
		return p.m.adder.Add, sumLevel
	case t.is("-"):
		return datum.Sub, sumLevel
	case t.is("*"):
		return datum.Mul, productLevel
	case t.is("/"):
		return datum.Div, productLevel
	case t.is("^"):
		return datum.Pow, powerLevel
	}
	return nil, 0
}

func (p *parser) expr() expr { return p.binary(orLevel) }

// binary reads an expression whose operators bind at least as tightly as level.
func (p *parser) binary(level int) expr {
	left := p.unary(level)
	for {
		op, opLevel := p.binaryOperator(p.peek())
		if op == nil || opLevel < level {
			return left
		}
		p.countTerm()
		p.next()
		left = combine(left, op, p.binary(opLevel+1))
	}
}

func (p *parser) countTerm() {
	p.terms++
	if p.terms > limits.Operators {
		fail(p.peek().position, "the statement has more than %d operators", limits.Operators)
	}
}

func combine(left expr, op operator, right expr) expr {
	return func() (datum.Value, error) {
		a, err := left()
		if err != nil {
			return a, err
		}
		b, err := right()
		if err != nil {
			return b, err
		}
		return op(a, b)
	}
}

func (p *parser) unary(level int) expr {
	defer p.nest()()
	switch {
	case p.accept("NOT"):
		return p.binary(max(level, notLevel)).then(func(v datum.Value) (datum.Value, error) {
			truth, err := v.True()
			return datum.Bool(!truth), err
		})
	case p.accept("-"):
		return p.binary(max(level, signLevel)).then(datum.Neg)
	case p.accept("+"):
		return p.binary(max(level, signLevel)).then(func(v datum.Value) (datum.Value, error) {
			_, err := v.True()
			return v, err
		})
	}
	e := p.operand()
	for p.peek().is("[") {
		e = p.substring().of(e)
	}
	return e
}

// reserved reports whether t is a word that cannot be a variable.
func reserved(t token) bool {
	return slices.ContainsFunc([]string{"AND", "OR", "XOR", "NOT", "THEN", "ELSE", "TO", "STEP"}, t.is)
}

func (p *parser) operand() expr {
	switch t := p.peek(); {
	case t.kind == stringToken:
		return constant(datum.Str(p.next().text))
	case t.kind == numberToken:
		return number(p.next().text)
	case t.kind == nameToken && !reserved(t):
		return p.named()
	case !p.accept("("):
		p.want("an expression")
	}
	e := p.expr()
	p.expect(")")
	return e
}

// number compiles a numeric constant. Digits too many for an integer make a real.
func number(text string) expr {
	if n, err := strconv.ParseInt(text, 10, 64); err == nil {
		return constant(datum.Int(n))
	}
	f, _ := strconv.ParseFloat(text, 64)
	v, err := datum.Float(f)
	if run(text, isDigit) == len(text) {
		d, _ := encoding.ParseDecimal(text)
		v, err = datum.Exact(d)
	}
	return func() (datum.Value, error) { return v, err }
}

// named reads an operand that starts with a name.
func (p *parser) named() expr {
	name := p.peek()
	if p.isStorage() {
		return p.storage().get
	}
	p.next()
	if system := p.m.systemVariable(name.text); system != nil {
		return system
	}
	f := builtin.Lookup(name.text)
	if f == nil {
		fail(name.position, "unknown function %s, and no DIM or OPEN STRUCTURE has this name%s", name, spell.Hint(name.text, FunctionNames()))
	}
	return p.call(name, f)
}

// isStorage reports whether the name that comes next is a variable, an array or a structure.
func (p *parser) isStorage() bool {
	name := p.peek().text
	if p.after().is("(") {
		return p.m.arrays[name] || p.m.tables[name] != nil
	}
	f := builtin.Lookup(name)
	return (f == nil || f.NeedsArguments()) && p.m.systemVariable(name) == nil
}

func (m *machine) systemVariable(name string) expr {
	var flag *bool
	switch name {
	case "_EXTRACTED":
		return func() (datum.Value, error) { return datum.Int(m.extracted), nil }
	case "_EXIT":
		flag = &m.exit
	case "_BACK":
		flag = &m.back
	case "_HELP":
		flag = &m.help
	default:
		return nil
	}
	return func() (datum.Value, error) { return datum.Bool(*flag), nil }
}

func (p *parser) call(name token, f *builtin.Function) expr {
	var arguments []expr
	var array *variable
	if p.accept("(") {
		arguments = list(p, func() expr {
			if !f.TakesArray() || array != nil {
				return p.expr()
			}
			if !p.m.arrays[p.peek().text] {
				p.want("the name of an array")
			}
			array = p.variable(p.name("the name of an array"))
			return constant(datum.Int(0))
		})
		p.expect(")")
	}
	if err := f.CheckCount(len(arguments)); err != nil {
		fail(name.position, "%v", err)
	}
	if f.Name == "TAB" {
		fail(name.position, "TAB can only be an item of PRINT, without USING")
	}
	// A call cannot run again while it is running, as EVAL compiles afresh, so one slice serves.
	env, values := &p.m.env, make([]datum.Value, len(arguments))
	return func() (v datum.Value, err error) {
		for i, argument := range arguments {
			if values[i], err = argument(); err != nil {
				return v, err
			}
		}
		if array != nil {
			if err := array.ready(); err != nil {
				return v, err
			}
			env.Array = array.bounds
		}
		return f.Call(env, values)
	}
}

// A substring is the [first:last] after a string.
type substring struct{ first, last expr }

func (p *parser) substring() substring {
	p.expect("[")
	first := p.expr()
	p.expect(":")
	last := p.expr()
	p.expect("]")
	p.countTerm()
	return substring{first, last}
}

// locate evaluates a string, and returns it with the offsets of the part, clipped.
func (s substring) locate(whole expr) (text string, start, end int, err error) {
	if text, err = whole.text(); err != nil {
		return "", 0, 0, err
	}
	first, err := s.first.integer()
	if err != nil {
		return "", 0, 0, err
	}
	last, err := s.last.integer()
	start = int(min(max(first, 1)-1, int64(len(text))))
	return text, start, int(max(min(last, int64(len(text))), int64(start))), err
}

func (s substring) of(whole expr) expr {
	return func() (datum.Value, error) {
		text, start, end, err := s.locate(whole)
		return datum.Str(text[start:end]), err
	}
}

// parseExpression compiles text at run time, among the variables of the running routine.
func (m *machine) parseExpression(text string) (e expr, err error) {
	failure := attempt(func() {
		s := newScanner(&sourceText{text: text})
		p := &parser{m: m, tokens: s.statement()}
		if m.current < len(m.code) {
			p.place = m.code[m.current].place
		}
		e = p.expr()
		if p.peek().kind != endToken || strings.TrimSpace(s.rest()) != "" {
			p.want("the end of the expression")
		}
	})
	if failure != nil {
		return nil, datum.Raise(datum.Syntax, "in %.60q: %s", text, failure.text)
	}
	return e, nil
}

func (m *machine) isExpression(text string) bool {
	_, err := m.parseExpression(text)
	return err == nil
}

func (m *machine) eval(text string) (datum.Value, error) {
	// Each level counts for the operators that it may have, to bound the depth of them all.
	weight := len(text) + limits.Operators/limits.Nesting
	if m.evalDepth > 0 && m.evalDepth+weight > 10*limits.Operators {
		return datum.Value{}, datum.Raise(datum.IllegalArgument, "it nests too deeply")
	}
	e, err := m.parseExpression(text)
	if err != nil {
		return datum.Value{}, err
	}
	m.evalDepth += weight
	defer func() { m.evalDepth -= weight }()
	return e()
}
