package core

import (
	"slices"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
)

// A mark is what a tag of MakeI adds to the expression.
type mark uint8

const (
	noMark mark = iota
	markFallback
	markQuote
	markForce
	markTrace
	markRemove
	markDot
	markCount
)

var makeITags = eval.Cases[mark](
	eval.InOrder("p…", "the points of the intersection; or a module, and then its arguments, which may be tags"),
	eval.Case("Fail::p", markFallback, "adds p as the fallback"),
	eval.Case("Quote?", markQuote, "adds @"),
	eval.Case("Force?", markForce, "adds a backtick"),
	eval.Case("Trace?", markTrace, "adds ?"),
	eval.Case("Remove?, Delete?", markRemove, "marks the next point with ~"),
	eval.Case("Dot?", markDot, "as the first argument, builds a dot form"),
)

// A testParts is the arguments of a call of MakeIn or MakeT.
type testParts struct {
	points   []point.Point
	fallback point.Point // the tag
}

var (
	makeInParams = declareTest("the dimension, and then the condition")
	makeTParams  = declareTest("the module, and then the tests")
)

func declareTest(points string) eval.Params[testParts] {
	return eval.Declare(func(t *testParts) []eval.Param {
		return []eval.Param{
			eval.Args("p…", &t.points, points),
			eval.RawArg("Fail::p", &t.fallback, "adds p as the fallback"),
		}
	})
}

// finish adds the fallback to a test that has been built.
func (t *testParts) finish(test point.Point) point.Point {
	if !t.fallback.Valid() || !test.IsLive() {
		return test
	}
	return point.WithFallback(test, t.fallback.Tag().Value)
}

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
		Help:     "Builds an unevaluated intersection, or a call, leaving out UV4:none.",
		Examples: []eval.Example{{Source: `= MakeI(Price {2 + 5} Fail::0)`, Output: "Isct:[NId:Price Int:7],Int:0"}},
		Max:      eval.Many, AnyTags: true, Params: makeITags, Run: makeI,
	},
	{
		Name: "MakeQI", Usage: "MakeQI(p… [tags])", Help: "MakeI, with the result quoted.",
		Examples: []eval.Example{{Source: `= MakeQI(Price 7)`, Output: "@UQuote:Isct:[NId:Price Int:7]"}},
		Max:      eval.Many, AnyTags: true, Params: makeITags,
		Run: func(c *eval.Ctx, args []point.Point) (point.Point, error) {
			return makeI(c, append(args, c.MakeTag(point.Tag{Name: "Quote"})))
		},
	},
	{
		Name: "MakeIn", Usage: "MakeIn(Dim:D condition [Fail::p])",
		Help: "Builds an unevaluated test of a field of D*. The condition is a point, whose dimension names the field, " +
			"or a list such as (Age GE 18).",
		Examples: []eval.Example{{Source: `Eval Echo(MakeIn(Dim:Int (Age GE 18)))`, Output: "In(Int.NId:Age >=18)"}},
		Min:      2, Max: 2, Params: makeInParams, Run: makeIn,
	},
	{
		Name: "MakeT", Usage: "MakeT(IntMod:And test… [Fail::p])",
		Help:     "Joins quoted tests into one unevaluated call, leaving out UV4:none. With no test it gives true, and with one that test.",
		Examples: []eval.Example{{Source: `= Eval(MakeT(IntMod:Or @{1 > 2} UV4:none @{3 > 2}))`, Output: "Logical:Yes"}},
		Min:      1, Max: eval.Many, Params: makeTParams, Run: makeT,
	},
}

func makeI(c *eval.Ctx, args []point.Point) (point.Point, error) {
	e := new(point.Expr)
	var marks [markCount]bool
	for i, arg := range args {
		m := noMark
		if t := arg.Tag(); t != nil {
			m, _ = makeITags.Of(t)
		}
		switch isCall := e.Op == point.OpCall; {
		case m == markFallback:
			e.Fallback = arg.Tag().Value
		case m == markQuote || m == markForce || m == markTrace || m == markDot && i == 0:
			marks[m] = true
		case !isCall && m == markRemove:
			e.Remove = append(e.Remove, len(e.Args))
		case !isCall && isTag(arg):
			return arg, eval.Want(arg, "a point of the intersection, or one of the tags Fail:: Quote? Force? Trace? Remove? Delete? Dot?")
		case arg.IsNone():
		case !isCall && len(e.Args) == 0 && arg.Is(point.IntMod):
			e.Op, e.Module = point.OpCall, arg.Name()
		case arg.Kind() == point.Quoted && arg.Inner().IsNone():
			e.Args = append(e.Args, c.None)
		default:
			e.Args = append(e.Args, arg)
		}
	}
	e.Trace = marks[markTrace]
	e.Remove = slices.DeleteFunc(e.Remove, func(i int) bool { return i >= len(e.Args) })
	if marks[markDot] && len(e.Args) > 1 {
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
	if marks[markForce] {
		result = c.MakeExpr(&point.Expr{Op: point.OpForce, Args: []point.Point{result}})
	}
	if marks[markQuote] {
		result = point.Quote(result)
	}
	return result, nil
}

func makeIn(c *eval.Ctx, args []point.Point) (point.Point, error) {
	var test testParts
	if err := makeInParams.Read(c, args, &test); err != nil {
		return point.Point{}, err
	}
	args = test.points
	d, err := c.AsDim(args[0])
	if err != nil {
		return args[0], err
	}
	value, rel := args[1], equal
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
		field, value = parts[0], parts[2]
		rel = point.Rel(slices.Index(words, word))
	}
	own := c.MakeIsct(d.Special(point.Current), field)
	switch text := value.Type().IsText(); {
	case text && rel == equal:
		return test.finish(c.MakeCall("In", value, own)), nil
	case text && rel == point.NE:
		return test.finish(c.MakeCall("nIn", value, own)), nil
	case rel != equal && (text || !value.IsSingle() || !value.Type().Ordered()):
		return value, eval.Failf("%s cannot be compared by %s", value, rel.Name())
	case rel != equal:
		value = point.Relate(rel, value)
	}
	return test.finish(c.MakeCall("In", own, value)), nil
}

func makeT(c *eval.Ctx, args []point.Point) (point.Point, error) {
	var test testParts
	if err := makeTParams.Read(c, args, &test); err != nil {
		return point.Point{}, err
	}
	args = test.points
	if !args[0].Is(point.IntMod) {
		return args[0], eval.Want(args[0], "a module, such as IntMod:And")
	}
	tests := slices.DeleteFunc(args[1:], point.Point.IsNone)
	switch len(tests) {
	case 0:
		return c.True, nil
	case 1:
		return test.finish(tests[0]), nil
	}
	for i := 1; i < len(tests); i++ {
		tests[i] = point.Quote(tests[i])
	}
	return test.finish(c.MakeCall(args[0].Name(), tests...)), nil
}
