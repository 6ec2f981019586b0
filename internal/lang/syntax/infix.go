package syntax

import (
	"strings"

	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/store/tree"
)

// A Node is an infix expression: an operand, or an operator, named by its module, with its arguments.
type Node struct {
	Module  string // "" for an operand
	Args    []*Node
	Operand point.Point
	Pos     point.Pos
}

// operators are in an order that lets no sign hide a longer one.
var operators = []struct {
	sign, module string
	level        int
}{
	{"|", "Or", 1}, {"&", "And", 2}, {"==", "In", 4}, {"~=", "nIn", 4}, {"<>", "NEk", 4}, {"=", "EQ", 4},
	{"<=", "LE", 5}, {"<", "LT", 5}, {">=", "GE", 6}, {">", "GT", 6}, {"+", "Plus", 7}, {"-", "Minus", 7},
	{"*", "Mult", 8}, {"//", "DDiv", 8}, {"/", "Div", 8}, {"%", "Percent", 8},
}

const (
	andLevel    = 2
	notLevel    = 3
	negateLevel = 9
)

type infixReader struct {
	*Parser
	operand func() point.Point
	implied bool
}

// Infix reads an infix expression whose operands the function reads; Operand is the usual one.
// With implied, two operands in a row are joined by &.
func (p *Parser) Infix(operand func() point.Point, implied bool) *Node {
	defer func(inBrace bool) { p.inBrace = inBrace }(p.inBrace)
	p.inBrace = true
	return infixReader{p, operand, implied}.expression(1)
}

// Operand reads a point that stands between infix operators.
func (p *Parser) Operand() point.Point {
	if len(p.scopes) == 0 {
		defer p.scope()()
	}
	return p.point(infix)
}

// expression reads operands joined by operators of the given level or tighter.
func (r infixReader) expression(level int) *Node {
	defer func(depth int) { r.depth = depth }(r.depth)
	left := r.unary()
	for run := ""; r.err == nil; {
		module, next, pos := r.operator(level)
		if module == "" {
			break
		}
		right := r.expression(next + 1)
		if module == run && (module == "Plus" || module == "And" || module == "Or") {
			left.Args = append(left.Args, right)
		} else if r.deeper() {
			left, run = &Node{Module: module, Args: []*Node{left, right}, Pos: pos}, module
		}
	}
	return left
}

// operator passes over the next operator, if it is of the given level or tighter.
func (r infixReader) operator(least int) (module string, level int, pos point.Pos) {
	c := r.More()
	pos = r.Pos()
	for _, op := range operators {
		if strings.HasPrefix(r.Rest(), op.sign) {
			if op.level < least {
				return "", 0, pos
			}
			r.Skip(len(op.sign))
			return op.module, op.level, pos
		}
	}
	if r.implied && least <= andLevel && c != 0 && strings.IndexByte(")]}", c) < 0 {
		return "And", andLevel, pos
	}
	return "", 0, pos
}

func (r infixReader) unary() *Node {
	r.More()
	pos := r.Pos()
	switch {
	case r.pos == 0 && r.line.Number > 1 && !r.implied && !r.Prompted:
		r.unindented = r.err == nil
		r.Errorf("a line that goes on with an expression in braces must be indented; is a } missing?")
	case !strings.ContainsRune("~-+(", rune(r.at(0))):
		r.reviewDate()
		return &Node{Operand: r.operand(), Pos: pos}
	case !r.deeper():
	case r.Touch("~"):
		return &Node{Module: "Not", Args: []*Node{r.expression(notLevel)}, Pos: pos}
	case r.Touch("-"):
		return &Node{Module: "Minus", Args: []*Node{r.expression(negateLevel)}, Pos: pos}
	case r.Touch("+"):
		return r.expression(negateLevel)
	case r.Touch("("):
		inner := r.expression(1)
		if next := r.More(); inner.Module == "" && next != 0 && next != ')' && next != '}' {
			r.Want(") or an operator; in braces, a list is written List:(a b)")
		}
		r.Expect(")")
		return inner
	}
	return &Node{Operand: r.Space.None, Pos: pos}
}

func (p *Parser) braces() point.Point {
	defer func(braced int) { p.braced = braced }(p.braced)
	open := p.Pos()
	p.braced = 0
	p.Skip(1)
	trace := p.Accept("?")
	q := p.calls(p.Infix(p.Operand, false))
	switch c := p.More(); {
	case strings.HasPrefix(p.Rest(), "!="):
		p.Errorf("there is no operator !=; write <>")
	case c == 0 || p.pos == 0 && c != '}':
		p.failf(open, "this has no closing }")
	case !p.Touch("}"):
		p.Want("an operator or }" + operatorAdvice(p.PeekWord()))
	}
	if e := q.Expr(); e != nil && trace {
		e.Trace = true
	}
	return q
}

// calls rewrites an infix expression as calls of modules.
func (p *Parser) calls(n *Node) point.Point {
	if n.Module == "" {
		return n.Operand
	}
	args := make([]point.Point, len(n.Args))
	for i, arg := range n.Args {
		if args[i] = p.calls(arg); args[i].Expr() != nil && (n.Module == "And" || n.Module == "Or") {
			args[i] = point.Quote(args[i])
		}
	}
	call := p.call(n.Pos, n.Module, args...)
	call.Expr().Infix = true
	return p.reviewed(call)
}

// tree makes the expression a tree on UTree, whose inner nodes hold their operators as names on UV4.
func (n *Node) tree(s *point.Space) point.Point {
	if n.Module == "" {
		return tree.Build(s.UTree, n.Operand)
	}
	children := make([]point.Point, len(n.Args))
	for i, arg := range n.Args {
		children[i] = arg.tree(s)
	}
	return tree.Build(s.UTree, s.UV4.Named(n.Module), children...)
}
