package core

import (
	"strings"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
)

var choosing = []*eval.Module{
	{
		Name:  "If",
		Usage: "If(test a [b])\nIf(test Then::a [ElseIf::test Then::b]… [Else::c])",
		Help: "Chooses a branch by a test. Untagged branches are both evaluated first unless they are quoted; " +
			"of the tagged ones only the chosen is. With no branch to take, the result is UV4:none.",
		Examples: []eval.Example{{Source: `= If({2 > 1} Then::"more" Else::"less")`, Output: `Alpha:"more"`}},
		Min:      1, Max: 3, Params: eval.Branches, Pure: true,
		Role: eval.RoleConditional,
		Run:  func(c *eval.Ctx, args []point.Point) (point.Point, error) { return choose(c, args, true) },
	},
	{
		Name:     "Ifnot",
		Usage:    "Ifnot(test a [b])\nIfnot(test Then::a [Else::b])",
		Help:     "If, with the first test reversed.",
		Examples: []eval.Example{{Source: `= Ifnot(FALSE 1 2)`, Output: `Int:1`}},
		Min:      1, Max: 3, Params: eval.Branches, Pure: true,
		Role: eval.RoleConditional,
		Run:  func(c *eval.Ctx, args []point.Point) (point.Point, error) { return choose(c, args, false) },
	},
	question("Is1", "Tells whether p is a single value. A list is one; a range, multiple or special point is not.",
		`= Is1(Int:1..3)`, `Logical:No`, func(p point.Point) (bool, error) { return p.IsSingle(), nil }),
	question("IsAll", "Tells whether p is D.., which is passed as @D.. or found in the context.",
		`= IsAll(@Int..)`, `Logical:Yes`, func(p point.Point) (bool, error) { return p.Kind() == point.All, nil }),
	question("MT", "Tells whether p is empty: blank text, zero, false, an empty list or drawer, or none.",
		`= MT("  ")`, `Logical:Yes`, isEmpty),
	question("nMT", "Tells whether p is not empty; see MT.",
		`= nMT((1 2) Then::"some")`, `Alpha:"some"`, func(p point.Point) (bool, error) {
			empty, err := isEmpty(p)
			return !empty, err
		}),
	{
		Name:  "LEG",
		Usage: "LEG(x y less equal greater)",
		Help: "Compares two numbers, dates or times, and evaluates one of the last three arguments: " +
			"the first if x is less than y, the second if they are equal, and otherwise the third.",
		Examples: []eval.Example{{Source: `= LEG(2 2.5 under level over)`, Output: `NId:under`}},
		Min:      5, Max: 5, Pure: true, Run: leg,
	},
	defined("Def", 0, true, "Def's argument is quoted or computed.", `= Def(@[Nowhere] "unknown")`, `Alpha:"unknown"`),
	defined("DefQ", eval.RawFirst, true, "DefQ's argument is written without a quote.", `= DefQ(UDate*)`, `Logical:No`),
	defined("nDefQ", eval.RawFirst, false, "nDefQ is DefQ with the test reversed.", `= nDefQ([Nowhere])`, `Logical:Yes`),
}

func choose(c *eval.Ctx, args []point.Point, want bool) (point.Point, error) {
	if len(args) < 2 || args[0].Tag() != nil {
		return point.Point{}, eval.Failf("want a test, and then at least one branch")
	}
	truth, err := c.AsBool(args[0])
	if err != nil {
		return point.Point{}, err
	}
	return c.Branch(truth == want, args[1:])
}

// question declares a module that tests its first argument, and may choose a branch by the answer.
func question(name, help, source, output string, test func(point.Point) (bool, error)) *eval.Module {
	return &eval.Module{
		Name: name, Usage: name + "(p [branches])", Help: help + " Branches may follow, as in If.",
		Examples: []eval.Example{{Source: source, Output: output}},
		Max:      3, Params: eval.Branches, Pure: true,
		Run: func(c *eval.Ctx, args []point.Point) (point.Point, error) {
			if len(args) == 0 && strings.HasSuffix(name, "MT") {
				args = []point.Point{c.None}
			}
			if len(args) == 0 {
				return point.Point{}, eval.Failf("want a point to test")
			}
			truth, err := test(args[0])
			if err != nil {
				return point.Point{}, err
			}
			return c.Branch(truth, args[1:])
		},
	}
}

func isEmpty(p point.Point) (bool, error) {
	p = p.Open().Unquote()
	_, isDrawer := p.Object().(point.Lister)
	switch t := p.Type(); {
	case p.Kind() == point.None || p.IsNone():
		return true, nil
	case p.Kind() == point.Compound || p.Kind() == point.Relation || p.Is(point.Tree):
		return false, nil
	case p.IsSpecial() || t == point.Fixed || t == point.Int2:
		return false, eval.Failf("cannot tell whether %s is empty", p)
	case p.Rep() == point.RepText:
		return strings.TrimSpace(p.Text()) == "", nil
	case p.Expr() != nil:
		return p.IsOp(point.OpIsct) && len(p.Expr().Args) == 0, nil
	case p.IsList() || isDrawer:
		l, err := point.Elements(p)
		empty := true
		if err == nil {
			err = l.Each(func(point.Point) error { empty = false; return point.ErrStop })
		}
		return empty, err
	case t.IsDate() || t == point.Color || t == point.Country || t == point.Telephone:
		none, err := p.Dim().Read("none")
		return err == nil && point.Equal(p, none), nil
	}
	return (p.Class().Inline || p.Rep() == point.RepMeasure) && p.Int() == 0, nil
}

func leg(c *eval.Ctx, args []point.Point) (point.Point, error) {
	for _, p := range args[:2] {
		if _, ok := p.Number(); !ok || p.Open().IsText() {
			return point.Point{}, eval.Want(p, "a number, date or time")
		}
	}
	for i, module := range []string{"LT", "LE"} {
		holds, err := c.Call(module, args[0], args[1])
		if err != nil {
			return holds, err
		}
		if holds.Bool() {
			return c.Eval(args[2+i])
		}
	}
	return c.Eval(args[4])
}

func defined(name string, raw eval.Raw, want bool, note, source, output string) *eval.Module {
	var role eval.Role
	if raw == eval.RawFirst {
		role = eval.RoleDefinition
	}
	return &eval.Module{
		Name: name, Usage: name + "(p [default])\n" + name + "(p a b)\n" + name + "(p Then::a Else::b)",
		Help: "Tells whether an expression or D* can be evaluated. With a default, gives its value or else the default; " +
			"with two branches or with tags, chooses as If does. " + note,
		Examples: []eval.Example{{Source: source, Output: output}},
		Min:      1, Max: 3, Params: eval.Branches, Raw: raw,
		Role: role, Harmless: eval.Always,
		Run: func(c *eval.Ctx, args []point.Point) (point.Point, error) {
			value, ok, err := tryDefined(c, args[0])
			switch rest := args[1:]; {
			case err != nil:
				return value, err
			case len(rest) != 1 || rest[0].Tag() != nil:
				return c.Branch(ok == want, rest)
			case ok && want:
				return value, nil
			case !ok && !want:
				return value, eval.Failf("%s is not defined", args[0])
			default:
				return c.Eval(rest[0])
			}
		},
	}
}

// tryDefined evaluates an expression, or each of a list of them, and returns the last value.
func tryDefined(c *eval.Ctx, p point.Point) (value point.Point, ok bool, err error) {
	value, ok = c.True, true
	for _, term := range eval.Terms(p) {
		if kind := term.Kind(); term.Expr() == nil && kind != point.Current && kind != point.Previous {
			return value, false, eval.Want(term, "an expression or D* to try")
		}
		value, ok, err = c.Try(func() (point.Point, error) {
			value, err := c.Arg(term)
			if err == nil && value.Expr() != nil {
				return c.Eval(value)
			}
			return value, err
		})
		if !ok {
			break
		}
	}
	return value, ok, err
}
