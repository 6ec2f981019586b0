package core

import (
	"cmp"
	"strings"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lang/syntax"
	"github.com/v4lang/v4lang/internal/store/point"
)

var formulas = []*eval.Module{
	{
		Name: "EvalAE", Usage: "EvalAE(text [Dim:D] [Point::p] [Problem?])",
		Help: "Works out a formula held in text, in real arithmetic, and rounds the result onto D, or Int. A point p in it stands for [UV4:EvalAE p], " +
			"summed over a range; p||q evaluates it with q in the context.",
		Examples: []eval.Example{{Source: "[UV4:EvalAE Sales] 80\n= EvalAE(\"Sales / 32\" Dim:Num)", Output: "Num:2.5"}},
		Min:      1, Max: 2, Params: evalAEParams, Run: evalAE,
	},
	{
		Name: "EvalLE", Usage: "EvalLE([Dim:D] text [Problem?])",
		Help: "Works out a formula of lists, taken as sets, with & (or nothing), |, - and ~. A point p in it stands for [UV4:EvalLE p], and p* for " +
			"[UV4:EvalLEStar p]; bare names are on D.",
		Examples: []eval.Example{{Source: "[UV4:EvalLE Odd] (1 3 5)\n[UV4:EvalLE Low] (1 2)\n= EvalLE(\"Odd - Low\")", Output: "List:(Int:3 Int:5)"}},
		Min:      1, Max: 2, Params: evalLEParams, Run: evalLE,
	},
}

// A formula is the parsed text of EvalAE or EvalLE.
type formula struct {
	root     *syntax.Node
	operands []point.Point
}

func parseFormula(c *eval.Ctx, text string, implied bool, operand func(*syntax.Parser) point.Point) (*formula, error) {
	f, p := new(formula), c.TextParser(strings.ReplaceAll(text, "\n", " "))
	f.root = p.Infix(func() point.Point {
		f.operands = append(f.operands, operand(p))
		return f.operands[len(f.operands)-1]
	}, implied)
	if p.More() != 0 {
		p.Want("an operator")
	}
	return f, eval.Unparsed(text, p.Err())
}

// An operand with a suffix, p||q or p*, is held as a tag on the point or on the pair.
func suffixed(c *eval.Ctx, suffix string, p point.Point) point.Point {
	return c.MakeTag(point.Tag{Name: suffix, Value: p})
}

func suffixOf(p point.Point) (suffix string, operand point.Point) {
	if t := p.Tag(); t != nil {
		return t.Name, t.Value
	}
	return "", p
}

// problem asks the handler about each operand, and returns the first complaint.
func (f *formula) problem(c *eval.Ctx, handler string, skip func(point.Point) bool) (point.Point, error) {
	for _, operand := range f.operands {
		suffix, p := suffixOf(operand)
		name := handler
		switch suffix {
		case "||":
			p = p.List().At(0)
		case "*":
			name += "Star"
		}
		if p.Expr() != nil || skip(p) {
			continue
		}
		answer, ok, err := c.Try(func() (point.Point, error) { return c.Ask(c.UV4.Named(name), p) })
		if err != nil || answer.IsText() {
			return answer, err
		} else if !ok {
			return c.Alpha.Text(p.Brief() + " is not known"), nil
		}
	}
	return point.Point{}, eval.Failf("the formula has no problem")
}

type arithmetic struct {
	c       *eval.Ctx
	handler point.Point
	depth   int
}

func (a *arithmetic) parse(text string) (*formula, error) {
	return parseFormula(a.c, text, false, func(p *syntax.Parser) point.Point {
		q := p.Operand()
		if p.Punct("||") {
			return suffixed(a.c, "||", a.c.MakeList(q, p.Operand()))
		}
		return q
	})
}

func (a *arithmetic) isLiteral(p point.Point) bool {
	return p.IsSingle() && (p.Dim() == a.c.Int || p.Dim() == a.c.Num)
}

// A formulaCall is the arguments of a call of EvalAE or EvalLE.
type formulaCall struct {
	first, second point.Point
	dim           *point.Dim
	handler       point.Point
	check         bool
}

func (f *formulaCall) problemParam(handler string) eval.Param {
	return eval.Arg("Problem?, Problem::test", &f.check,
		"works nothing out, but asks [UV4:"+handler+" p] about each point, gives the first complaint, and fails if there is none")
}

var evalAEParams = eval.Declare(func(f *formulaCall) []eval.Param {
	return []eval.Param{
		eval.Arg("text", &f.first, "the formula"),
		eval.Arg("Dim:D", &f.dim, "the dimension of the result"),
		eval.Arg("Dim::D", &f.dim, "the same"),
		eval.Arg("Point::p", &f.handler, "stands in the place of UV4:EvalAE"),
		f.problemParam("EvalAEVal"),
	}
})

var evalLEParams = eval.Declare(func(f *formulaCall) []eval.Param {
	return []eval.Param{
		eval.Arg("Dim:D", &f.first, "the dimension of bare names; it may be left out"),
		eval.Arg("text", &f.second, "the formula"),
		f.problemParam("EvalLEVal"),
	}
})

func evalAE(c *eval.Ctx, args []point.Point) (point.Point, error) {
	call := &formulaCall{dim: c.Int, handler: c.UV4.Named("EvalAE")}
	if err := evalAEParams.Read(c, args, call); err != nil {
		return point.Point{}, err
	}
	source, d := call.first, call.dim
	a := arithmetic{c: c, handler: call.handler}
	if !source.IsText() {
		return makeP(c, []point.Point{d.Point(), source})
	}
	f, err := a.parse(source.Text())
	if call.check && err != nil {
		return c.Alpha.Text(err.Error()), nil
	} else if call.check {
		return f.problem(c, "EvalAEVal", a.isLiteral)
	} else if err != nil {
		return source, err
	}
	x, err := a.value(f.root)
	if err != nil {
		return source, err
	}
	return d.FromNumber(point.RealNumber(x))
}

func (a *arithmetic) value(n *syntax.Node) (x float64, err error) {
	if n.Module == "" {
		return a.operand(n.Operand)
	}
	x, err = a.value(n.Args[0])
	if len(n.Args) == 1 && n.Module == "Not" {
		return number(x <= 0), err
	} else if len(n.Args) == 1 {
		return -x, err
	}
	for i := 1; i < len(n.Args) && err == nil; i++ {
		var y float64
		if y, err = a.value(n.Args[i]); err == nil {
			x, err = apply(n.Module, x, y)
		}
	}
	return x, err
}

func number(truth bool) float64 {
	if truth {
		return 1
	}
	return 0
}

func apply(operator string, x, y float64) (float64, error) {
	switch operator {
	case "Plus":
		return x + y, nil
	case "Minus":
		return x - y, nil
	case "Mult":
		return x * y, nil
	case "Percent", "Div", "DDiv":
		if y == 0 {
			return 0, eval.Failf("the formula divides by zero")
		} else if operator == "Percent" {
			x *= 100
		}
		return x / y, nil
	case "And":
		return number(x > 0 && y > 0), nil
	case "Or":
		return number(x > 0 || y > 0), nil
	}
	rel := map[string]point.Rel{"LT": point.LT, "LE": point.LE, "GT": point.GT, "GE": point.GE, "NEk": point.NE, "nIn": point.NE}[operator]
	return number(rel.Holds(cmp.Compare(x, y))), nil
}

func (a *arithmetic) operand(p point.Point) (sum float64, err error) {
	c := a.c
	switch suffix, pair := suffixOf(p); {
	case suffix == "||":
		defer c.Pop(c.Push())
		if _, _, err := c.ApplyContext(&point.Tag{Name: "ContextP", Value: pair.List().At(1)}); err != nil {
			return 0, err
		}
		return a.operand(pair.List().At(0))
	case a.isLiteral(p) || p.IsLive():
		return a.number(c.Arg(p))
	case p.Kind() != point.Compound:
		return a.number(c.Ask(a.handler, p))
	}
	members, err := point.Elements(p)
	if err != nil {
		return 0, err
	}
	err = c.Each(members, func(member point.Point) error {
		x, err := a.number(c.Ask(a.handler, member))
		sum += x
		return err
	})
	return sum, err
}

// number reads an operand's value; text is a formula of its own.
func (a *arithmetic) number(p point.Point, err error) (float64, error) {
	if err != nil {
		return 0, err
	}
	if !p.IsText() {
		return a.c.AsReal(p)
	}
	defer func() { a.depth-- }()
	a.depth++
	if a.depth > 1000 {
		return 0, eval.Fatalf("formulas nest more than 1,000 deep; does %s refer to itself?", p)
	}
	f, err := a.parse(p.Text())
	if err != nil {
		return 0, err
	}
	return a.value(f.root)
}

func evalLE(c *eval.Ctx, args []point.Point) (point.Point, error) {
	var call formulaCall
	if err := evalLEParams.Read(c, args, &call); err != nil {
		return point.Point{}, err
	}
	first, second := call.first, call.second
	d, text := c.NId, first
	if second.Valid() {
		d, text = first.AsDim(), second
	}
	if d == nil || !text.IsText() {
		return text, eval.Want(first, "the formula as text, with or without a dimension before it")
	}
	f, err := parseFormula(c, text.Text(), true, func(p *syntax.Parser) point.Point {
		var q point.Point
		if word := p.PeekWord(); d != c.NId && word != "" && strings.IndexAny(p.Rest()[len(word):], ":(") != 0 {
			q = p.Single(d)
		} else {
			q = p.Operand()
		}
		if p.Touch("*") {
			return suffixed(c, "*", q)
		}
		return q
	})
	if call.check && err != nil {
		return c.Alpha.Text(err.Error()), nil
	} else if call.check {
		return f.problem(c, "EvalLEVal", func(point.Point) bool { return false })
	} else if err != nil {
		return text, err
	}
	return setValue(c, f.root)
}

func setValue(c *eval.Ctx, n *syntax.Node) (point.Point, error) {
	if suffix, p := suffixOf(n.Operand); suffix == "*" {
		return c.Ask(c.UV4.Named("EvalLEStar"), p)
	} else if p.Expr() != nil {
		return c.Eval(p)
	} else if p.Valid() {
		return c.Ask(c.UV4.Named("EvalLE"), p)
	}
	result, err := setValue(c, n.Args[0])
	if err == nil && n.Module == "Not" && result.IsList() {
		return c.Call("Not", result)
	}
	operation := map[string]string{"And": "Intersect", "Or": "Union", "Minus": "Subtract"}[n.Module]
	if err == nil && (operation == "" || len(n.Args) == 1) {
		return result, eval.Failf("the operators for lists are &, |, - between two, and ~")
	}
	for i := 1; i < len(n.Args) && err == nil; i++ {
		var other point.Point
		if other, err = setValue(c, n.Args[i]); err == nil {
			result, err = c.Call("List", result, c.MakeTag(point.Tag{Name: operation, Value: other}))
		}
	}
	return result, err
}
