package core

import (
	"math/rand/v2"
	"slices"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/bind"
	"github.com/v4lang/v4lang/internal/store/point"
)

var binding = []*eval.Module{
	{
		Name: "Context", Usage: "Context(p…)",
		Help:     "Puts the points in the context to stay, and gives the last. p* is short for Context(p), and D~ removes D's point.",
		Examples: []eval.Example{{Source: "Eval Context(UYear:2030)\n= UYear*", Output: "UYear:2030"}},
		Max:      eval.Many, AnyTags: true,
		Run: func(c *eval.Ctx, args []point.Point) (point.Point, error) { return setAll(c, args, c.SetGlobal) },
	},
	{
		Name: "ContextL", Usage: "ContextL(p…)",
		Help:     "Puts the points in the context until the evaluation in progress ends, and gives the last.",
		Examples: []eval.Example{{Source: `= Do(ContextL(4) {Int* * Int*})`, Output: "Int:16"}},
		Max:      eval.Many, AnyTags: true,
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
		Help: "Evaluates its argument once more. For an intersection, Nth chooses among its matches, best first; All? or ListOf? lists their values; " +
			"Random? picks one of the best; Nest::FALSE leaves the value unevaluated; and MatchUndef? lets a missing dimension fit.",
		Examples: []eval.Example{{Source: "[Fee] 5\n[Fee Int:>100] 0\n= Eval(@[Fee | 120] All?)", Output: "List:(Int:0 Int:5)"}},
		Min:      1, Max: 1, Tags: "Nest:: Nth:: All? ListOf? MatchUndef? Random?", Run: evalMatches,
	},
	{
		Name: "IsctVals", Usage: "IsctVals(@intersection [n])",
		Help:     "Lists the values of all an intersection's matches, best first. With n it gives the nth, and with 0 the best one unevaluated.",
		Examples: []eval.Example{{Source: "[Fee] 5\n[Fee Int:>100] 0\n= IsctVals(@[Fee | 120] 2)", Output: "Int:5"}},
		Min:      1, Max: 2, Run: isctVals,
	},
	{
		Name: "EvalBL", Usage: "EvalBL(@intersection [Nth::n | Number::n] [MatchUndef?])",
		Help: "Lists the points of the binding that matches, without evaluating its value. Nth takes the nth best match, " +
			"Number the points of the best n together, and MatchUndef? lets a missing dimension fit.",
		Examples: []eval.Example{{Source: "[Fee Int:>100] 0\n= EvalBL(@[Fee 120])", Output: "List:(NId:Fee Int:>100)"}},
		Min:      1, Max: 1, Tags: "Nth:: Number:: Num:: MatchUndef?", Run: evalBL,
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
		Help:     "Makes a binding, and gives its value. " + note + " Weight is as in the Bind command, and Out names the area.",
		Examples: []eval.Example{{Source: source + "\n= [Total]", Output: "Int:5"}},
		Min:      2, Max: eval.Many, AnyTags: true, Tags: "Weight:: Out::", Raw: raw, Run: bindNow,
	}
}

func bindNow(c *eval.Ctx, args []point.Point) (point.Point, error) {
	left, value := args[0].Unquote(), args[1]
	if left.Expr() == nil {
		return left, eval.Want(left, "an intersection to bind")
	}
	var o eval.BindOptions
	for _, arg := range args[2:] {
		t := arg.Tag()
		if t == nil || t.Form() != "Weight::" && t.Form() != "Out::" {
			return arg, eval.Want(arg, "Weight:: or Out:: after the value")
		}
		p, err := c.Get(arg)
		if err == nil && t.Name == "Out" {
			o.Area, err = c.Areas.Out(p)
		} else if err == nil {
			o.Weight.Exact = !p.Is(point.Delta)
			err = c.Unpack([]point.Point{p}, nil, &o.Weight.N)
		}
		if err != nil {
			return p, err
		}
	}
	if value.Kind() == point.Quoted && value.Inner().IsNone() {
		value = c.None
	}
	return value, c.Bind(left.Expr(), value, o)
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

func evalMatches(c *eval.Ctx, args []point.Point) (point.Point, error) {
	if len(args) == 1 {
		return c.Eval(args[0])
	}
	var p point.Point
	ch, nest := choice{nth: 1}, true
	err := c.Unpack(args, eval.Tags{
		"Nest::": &nest, "Nth::": &ch.nth, "All?": &ch.all, "ListOf?": &ch.all, "MatchUndef?": &ch.lenient, "Random?": &ch.random,
	}, &p)
	if err != nil {
		return p, err
	}
	ch.asIs = !nest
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
	if err := c.Unpack(args[1:], nil, &ch.nth); err != nil {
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

func evalBL(c *eval.Ctx, args []point.Point) (point.Point, error) {
	const unset = -1 << 62
	var p point.Point
	nth, number, lenient := unset, unset, false
	if err := c.Unpack(args, eval.Tags{"Nth::": &nth, "Number::": &number, "Num::": &number, "MatchUndef?": &lenient}, &p); err != nil {
		return p, err
	}
	if nth != unset && number != unset {
		return p, eval.Failf("Nth:: and Number:: cannot be used together")
	} else if nth == unset {
		nth = 1
	}
	var points []point.Point
	err := matches(c, p, lenient, func(found []*bind.Binding) error {
		if number != unset {
			found = found[:max(min(number, len(found)), 0)]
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
