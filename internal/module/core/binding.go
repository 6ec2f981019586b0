package core

import (
	"math/rand/v2"
	"slices"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/area"
	"github.com/v4lang/v4lang/internal/store/bind"
	"github.com/v4lang/v4lang/internal/store/point"
)

var binding = []*eval.Module{
	{
		Name: "Context", Usage: "Context(p…)",
		Help:     "Puts the points in the context to stay, and gives the last. p* is short for Context(p), and D~ removes D's point.",
		Examples: []eval.Example{{Source: "Eval Context(UYear:2030)\n= UYear*", Output: "UYear:2030"}},
		Max:      eval.Many, AnyTags: true,
		Role: eval.RoleContextChange,
		Run:  func(c *eval.Ctx, args []point.Point) (point.Point, error) { return setAll(c, args, c.SetGlobal) },
	},
	{
		Name: "ContextL", Usage: "ContextL(p…)",
		Help:     "Puts the points in the context until the evaluation in progress ends, and gives the last.",
		Examples: []eval.Example{{Source: `= Do(ContextL(4) {Int* * Int*})`, Output: "Int:16"}},
		Max:      eval.Many, AnyTags: true,
		Role: eval.RoleContextChange,
		Run: func(c *eval.Ctx, args []point.Point) (point.Point, error) {
			return setAll(c, args, func(p point.Point) error { c.Set(p); return nil })
		},
	},
	binder("BindQE", eval.RawFirst, "The intersection is taken as written and the value is evaluated now: this is V4's assignment.",
		"Eval BindQE([Total] {2 + 3})"),
	binder("BindQQ", eval.RawFirst|eval.RawSecond, "Both are taken as written, so the value is evaluated at each use.",
		"Eval BindQQ([Total] {2 + 3})"),
	binder("BindEE", 0, "Both are evaluated now, so the intersection is computed or quoted.", "Eval BindEE(MakeI(Total) {2 + 3})"),
	binder("BindEQ", eval.RawSecond, "The intersection is computed or quoted, and the value is taken as written.",
		"Eval BindEQ(@[Total] {2 + 3})"),
	{
		Name: "Eval", Usage: "Eval(p)\nEval(@intersection tags)",
		Help:     "Evaluates its argument once more. The tags choose among the matches of an intersection.",
		Examples: []eval.Example{{Source: "[Fee] 5\n[Fee Int:>100] 0\n= Eval(@[Fee | 120] All?)", Output: "List:(Int:0 Int:5)"}},
		Min:      1, Max: 1, Params: evalParams, Run: evalMatches,
	},
	{
		Name: "IsctVals", Usage: "IsctVals(@intersection [n])",
		Help:     "Lists the values of all an intersection's matches, best first. With n it gives the nth, and with 0 the best one unevaluated.",
		Examples: []eval.Example{{Source: "[Fee] 5\n[Fee Int:>100] 0\n= IsctVals(@[Fee | 120] 2)", Output: "Int:5"}},
		Min:      1, Max: 2, Run: isctVals,
	},
	{
		Name: "EvalBL", Usage: "EvalBL(@intersection [Nth::n | Number::n] [MatchUndef?])",
		Help:     "Lists the points of the binding that matches, without evaluating its value.",
		Examples: []eval.Example{{Source: "[Fee Int:>100] 0\n= EvalBL(@[Fee 120])", Output: "List:(NId:Fee Int:>100)"}},
		Min:      1, Max: 1, Params: evalBLParams, Run: evalBL,
	},
}

func setAll(c *eval.Ctx, args []point.Point, set func(point.Point) error) (point.Point, error) {
	last := c.None
	for _, last = range args {
		p, err := last, error(nil)
		if p.IsLive() {
			p, err = c.Eval(p)
		}
		if err == nil {
			err = set(p)
		}
		if err != nil {
			return p, err
		}
	}
	return last, nil
}

func binder(name string, raw eval.Raw, note, source string) *eval.Module {
	return &eval.Module{
		Name: name, Usage: name + "(intersection value [Weight::w] [Out::id])",
		Help:     "Makes a binding, and gives its value. " + note,
		Examples: []eval.Example{{Source: source + "\n= [Total]", Output: "Int:5"}},
		Min:      2, Max: eval.Many, AnyTags: true, Params: bindParams, Raw: raw, Run: bindNow,
	}
}

var bindParams = eval.Declare(func(o *eval.BindOptions) []eval.Param {
	return []eval.Param{
		eval.InOrder("intersection", "what to bind"),
		eval.InOrder("value", "its value"),
		eval.ArgAs("Weight::w", &o.Weight, asWeight, "the binding's weight, or with a sign what is added to it, as in the Bind command"),
		eval.ArgAs("Out::id", &o.Area, asOutArea, "the area to keep the binding in"),
	}
})

func asWeight(c *eval.Ctx, tag point.Point) (w bind.Weight, err error) {
	p, err := c.Get(tag)
	if err != nil {
		return w, err
	}
	w.Exact = !p.Is(point.Delta)
	err = c.Read(p, &w.N)
	return w, err
}

func asOutArea(c *eval.Ctx, tag point.Point) (*area.Area, error) {
	id, err := c.Get(tag)
	if err != nil {
		return nil, err
	}
	return c.Areas.Out(id)
}

func bindNow(c *eval.Ctx, args []point.Point) (point.Point, error) {
	left, value := args[0].Unquote(), args[1]
	if left.Expr() == nil {
		return left, eval.Want(left, "an intersection to bind")
	}
	options, err := bindOptions(c, args[2:])
	if err != nil {
		return value, err
	}
	if value.Kind() == point.Quoted && value.Inner().IsNone() {
		value = c.None
	}
	return value, c.Bind(left.Expr(), value, options)
}

func bindOptions(c *eval.Ctx, tags []point.Point) (eval.BindOptions, error) {
	if len(tags) == 0 {
		return eval.BindOptions{}, nil
	}
	var options eval.BindOptions
	for _, tag := range tags {
		if !isTag(tag) || !bindParams.Takes(tag.Tag()) {
			return options, eval.Want(tag, "Weight:: or Out:: after the value")
		}
		if err := bindParams.ReadTag(c, tag, &options); err != nil {
			return options, err
		}
	}
	return options, nil
}

// A choice says which of an intersection's matches are wanted.
type choice struct {
	nth                        int
	all, random, lenient, asIs bool
}

// matches calls use with the matches of a quoted intersection, best first, while its points are in the context.
func matches(c *eval.Ctx, p point.Point, lenient bool, use func([]*bind.Binding) error) error {
	if !p.IsOp(point.OpIsct) {
		return eval.Want(p, "a quoted intersection")
	}
	return c.Matching(p.Expr(), func(_ []point.Point, required []int32) error {
		return use(c.Areas.Index.Matches(required, c.Slots(), lenient))
	})
}

func tooFew(p point.Point, have, want int) error {
	return eval.Failf("%s has %d matches, and number %d is wanted", p, have, want)
}

func (ch choice) values(c *eval.Ctx, p point.Point) (values []point.Point, err error) {
	err = matches(c, p, ch.lenient, func(found []*bind.Binding) error {
		if !ch.all && (ch.nth < 1 || ch.nth > len(found)) {
			return tooFew(p, len(found), ch.nth)
		}
		if ch.random {
			best := slices.DeleteFunc(slices.Clone(found), func(b *bind.Binding) bool { return b.Weight != found[0].Weight })
			ch.nth = 1 + rand.IntN(max(len(best), 1))
		}
		if !ch.all {
			found = found[ch.nth-1 : ch.nth]
		}
		for _, b := range found {
			value := func() (point.Point, error) {
				if ch.asIs {
					return b.Value, nil
				}
				return c.ValueOf(b)
			}
			if !ch.all {
				v, err := value()
				values = append(values, v)
				return err
			}
			v, ok, err := c.Try(value)
			if !ok {
				return err
			}
			values = append(values, v)
		}
		return nil
	})
	return values, err
}

// An evaluation is the arguments of a call of Eval.
type evaluation struct {
	choice
	subject point.Point
	nest    bool
}

const lenientHelp = "lets a binding match although the context lacks one of its dimensions"

var evalParams = eval.Declare(func(e *evaluation) []eval.Param {
	return []eval.Param{
		eval.Arg("p", &e.subject, "what to evaluate; for the tags, a quoted intersection"),
		eval.Arg("Nth::n", &e.nth, "takes the nth match, best first"),
		eval.Arg("All?, ListOf?", &e.all, "lists the values of all the matches"),
		eval.Arg("Random?", &e.random, "picks one of the best matches"),
		eval.Arg("Nest::FALSE", &e.nest, "leaves the value unevaluated"),
		eval.Arg("MatchUndef?", &e.lenient, lenientHelp),
	}
})

func evalMatches(c *eval.Ctx, args []point.Point) (point.Point, error) {
	if len(args) == 1 {
		return c.Eval(args[0])
	}
	e := &evaluation{choice: choice{nth: 1}, nest: true}
	if err := evalParams.Read(c, args, e); err != nil {
		return point.Point{}, err
	}
	ch, p := e.choice, e.subject
	ch.asIs = !e.nest
	if ch == (choice{nth: 1}) {
		return c.Eval(p)
	}
	values, err := ch.values(c, p)
	switch {
	case err != nil:
		return p, err
	case len(values) == 0:
		return p, eval.Failf("no match of %s has a value", p)
	case ch.all:
		return c.MakeList(values...), nil
	}
	return values[0], nil
}

func isctVals(c *eval.Ctx, args []point.Point) (point.Point, error) {
	ch := choice{all: len(args) == 1}
	if err := c.Unpack(args[1:], &ch.nth); err != nil {
		return point.Point{}, err
	}
	if !ch.all && ch.nth == 0 {
		ch.nth, ch.asIs = 1, true
	}
	values, err := ch.values(c, args[0])
	if err != nil || ch.all {
		return c.MakeList(values...), err
	}
	return values[0], nil
}

// A bindingQuery is the arguments of a call of EvalBL.
type bindingQuery struct {
	subject     point.Point
	nth, number eval.Optional[int]
	lenient     bool
}

var evalBLParams = eval.Declare(func(q *bindingQuery) []eval.Param {
	return []eval.Param{
		eval.Arg("intersection", &q.subject, "what to match, quoted"),
		eval.Arg("Nth::n", &q.nth, "takes the nth best match"),
		eval.Arg("Number::n, Num::n", &q.number, "takes the points of the best n matches together"),
		eval.Arg("MatchUndef?", &q.lenient, lenientHelp),
	}
})

func evalBL(c *eval.Ctx, args []point.Point) (point.Point, error) {
	var q bindingQuery
	if err := evalBLParams.Read(c, args, &q); err != nil {
		return point.Point{}, err
	}
	p, nth := q.subject, q.nth.Or(1)
	if q.nth.Given && q.number.Given {
		return p, eval.Failf("Nth:: and Number:: cannot be used together")
	}
	var points []point.Point
	err := matches(c, p, q.lenient, func(found []*bind.Binding) error {
		if q.number.Given {
			found = found[:max(min(q.number.Value, len(found)), 0)]
		} else if nth >= 1 && nth <= len(found) {
			found = found[nth-1 : nth]
		} else {
			return tooFew(p, len(found), nth)
		}
		for _, b := range found {
			for _, q := range b.Points {
				if !slices.ContainsFunc(points, func(old point.Point) bool { return point.Equal(old, q) }) {
					points = append(points, q)
				}
			}
		}
		return nil
	})
	return c.MakeList(points...), err
}
