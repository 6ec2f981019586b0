package core

import (
	"slices"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
)

const makeITags = "Fail:: Quote? Force? Trace? Remove? Delete? Dot?"

var makingExpressions = []*eval.Module{
	{
		Name: "Quote", Usage: "Quote(p)", Help: "Adds a quote to its prepared argument.",
		Examples: []eval.Example{{Source: `= Quote({1 + 1})`, Output: "@UQuote:Int:2"}},
		Min:      1, Max: 1, AnyTags: true, Pure: true,
		Run: func(_ *eval.Ctx, args []point.Point) (point.Point, error) { return point.Quote(args[0]), nil },
	},
	{
		Name: "UnQuote", Usage: "UnQuote(p)", Help: "Removes one quote, if there is one, and evaluates nothing.",
		Examples: []eval.Example{{Source: `= UnQuote(Quote(7))`, Output: "Int:7"}},
		Min:      1, Max: 1, AnyTags: true, Pure: true,
		Run: func(_ *eval.Ctx, args []point.Point) (point.Point, error) { return args[0].Unquote(), nil },
	},
	{
		Name: "MakeI", Usage: "MakeI(p… [tags])\nMakeI(IntMod:Name p…)",
		Help: "Builds an unevaluated intersection, or a call, leaving out UV4:none. Fail adds a fallback; Quote?, Force? and Trace? add @, a backtick " +
			"and ?; Remove? marks the next point with ~; and Dot?, first, builds a dot form.",
		Examples: []eval.Example{{Source: `= MakeI(Price {2 + 5} Fail::0)`, Output: "Isct:[NId:Price Int:7],Int:0"}},
		Max:      eval.Many, AnyTags: true, Tags: makeITags, Run: makeI,
	},
	{
		Name: "MakeQI", Usage: "MakeQI(p… [tags])", Help: "MakeI, with the result quoted.",
		Examples: []eval.Example{{Source: `= MakeQI(Price 7)`, Output: "@UQuote:Isct:[NId:Price Int:7]"}},
		Max:      eval.Many, AnyTags: true, Tags: makeITags,
		Run: func(c *eval.Ctx, args []point.Point) (point.Point, error) {
			return makeI(c, append(args, c.MakeTag(point.Tag{Name: "Quote"})))
		},
	},
	{
		Name: "MakeIn", Usage: "MakeIn(Dim:D condition [Fail::p])",
		Help: "Builds an unevaluated test of a field of D*. The condition is a point, whose dimension names the field, " +
			"or a list such as (Age GE 18). Fail adds a fallback.",
		Examples: []eval.Example{{Source: `Eval Echo(MakeIn(Dim:Int (Age GE 18)))`, Output: "In(Int.NId:Age >=18)"}},
		Min:      2, Max: 2, Tags: "Fail::", Run: makeIn,
	},
	{
		Name: "MakeT", Usage: "MakeT(IntMod:And test… [Fail::p])",
		Help:     "Joins quoted tests into one unevaluated call, leaving out UV4:none. With no test it gives true, and with one that test.",
		Examples: []eval.Example{{Source: `= Eval(MakeT(IntMod:Or @{1 > 2} UV4:none @{3 > 2}))`, Output: "Logical:Yes"}},
		Min:      1, Max: eval.Many, Tags: "Fail::", Run: makeT,
	},
}

func makeI(c *eval.Ctx, args []point.Point) (point.Point, error) {
	e, marks := new(point.Expr), map[string]bool{}
	for i, arg := range args {
		form := ""
		if t := arg.Tag(); t != nil {
			form = t.Form()
		}
		switch isCall := e.Op == point.OpCall; {
		case form == "Fail::":
			e.Fallback = arg.Tag().Value
		case form == "Quote?" || form == "Force?" || form == "Trace?" || form == "Dot?" && i == 0:
			marks[form] = true
		case !isCall && (form == "Remove?" || form == "Delete?"):
			e.Remove = append(e.Remove, len(e.Args))
		case !isCall && form != "":
			return arg, eval.Want(arg, "a point of the intersection, or one of the tags "+makeITags)
		case arg.IsNone():
		case !isCall && len(e.Args) == 0 && arg.Is(point.IntMod):
			e.Op, e.Module = point.OpCall, arg.Name()
		case arg.Kind() == point.Quoted && arg.Inner().IsNone():
			e.Args = append(e.Args, c.None)
		default:
			e.Args = append(e.Args, arg)
		}
	}
	e.Trace, e.Remove = marks["Trace?"], slices.DeleteFunc(e.Remove, func(i int) bool { return i >= len(e.Args) })
	if marks["Dot?"] && len(e.Args) > 1 {
		owner := e.Args[0].AsDim()
		if owner == nil {
			owner = e.Args[0].Dim()
		}
		for e.Args[0] = owner.Special(point.Current); len(e.Args) > 2; {
			e.Args = append([]point.Point{c.MakeIsct(e.Args[:2]...)}, e.Args[2:]...)
		}
	}
	if e.Op == point.OpIsct {
		if _, err := eval.RequiredDims(slices.DeleteFunc(slices.Clone(e.Args), func(p point.Point) bool { return p.Expr() != nil })); err != nil {
			return point.Point{}, err
		}
	}
	result := c.MakeExpr(e)
	if marks["Force?"] {
		result = c.MakeExpr(&point.Expr{Op: point.OpForce, Args: []point.Point{result}})
	}
	if marks["Quote?"] {
		result = point.Quote(result)
	}
	return result, nil
}

// splitFail separates Fail:: from the other arguments, and returns the function that adds it to a result.
func splitFail(args []point.Point) (rest []point.Point, finish func(point.Point) point.Point) {
	finish = func(p point.Point) point.Point { return p }
	for _, arg := range args {
		if t := arg.Tag(); t != nil {
			finish = func(p point.Point) point.Point {
				if !p.IsLive() {
					return p
				}
				return point.WithFallback(p, t.Value)
			}
		} else {
			rest = append(rest, arg)
		}
	}
	return rest, finish
}

func makeIn(c *eval.Ctx, args []point.Point) (point.Point, error) {
	args, finish := splitFail(args)
	d, err := c.AsDim(args[0])
	if err != nil {
		return args[0], err
	}
	value, rel := args[1], point.Rel(0)
	var field point.Point
	if !value.IsList() {
		field = c.NId.Named(value.Dim().Name)
	} else if parts := eval.Terms(value); len(parts) != 3 {
		return value, eval.Want(value, "a list of a field, a relation and a value")
	} else {
		words := []string{"EQ", "LT", "LE", "GT", "GE", "NE"}
		word, err := c.AsWord(parts[1], words...)
		if err != nil {
			return value, err
		}
		field, rel, value = parts[0], point.Rel(slices.Index(words, word)), parts[2]
	}
	own := c.MakeIsct(d.Special(point.Current), field)
	switch text := value.Type().IsText(); {
	case text && rel == 0:
		return finish(c.MakeCall("In", value, own)), nil
	case text && rel == point.NE:
		return finish(c.MakeCall("nIn", value, own)), nil
	case rel != 0 && (text || !value.IsSingle() || !value.Type().Ordered()):
		return value, eval.Failf("%s cannot be compared by %s", value, rel.Name())
	case rel != 0:
		value = point.Relate(rel, value)
	}
	return finish(c.MakeCall("In", own, value)), nil
}

func makeT(c *eval.Ctx, args []point.Point) (point.Point, error) {
	args, finish := splitFail(args)
	if !args[0].Is(point.IntMod) {
		return args[0], eval.Want(args[0], "a module, such as IntMod:And")
	}
	tests := slices.DeleteFunc(args[1:], point.Point.IsNone)
	switch len(tests) {
	case 0:
		return c.True, nil
	case 1:
		return finish(tests[0]), nil
	}
	for i := 1; i < len(tests); i++ {
		tests[i] = point.Quote(tests[i])
	}
	return finish(c.MakeCall(args[0].Name(), tests...)), nil
}
