package loop

import (
	"cmp"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
)

var sumModule = &eval.Module{
	Name: "Sum", Usage: "Sum(list [Dim:D])",
	Help: "Adds the numbers of a list. The total is an Int if it is whole, and otherwise a Num; it keeps the dimension of " +
		"a first element that is Fixed, and of unit amounts. To add separate arguments, use Plus.",
	Examples: example("= Sum(Int:1..100)\n= Sum((UFix:0.10 UFix:0.20))", "Int:5050\nUFix:0.30"),
	Min:      1, Max: 2, Params: sumParams, Pure: true, Run: sum,
}

var avgModule = &eval.Module{
	Name: "Avg", Aliases: []string{"Average"}, Usage: "Avg(number-or-list…)",
	Help:     "Gives the mean of the numbers, and of the elements of the lists, as a Num. With none it is 0.",
	Examples: example(`= Avg(2 (3 10))`, `Num:5`),
	Max:      eval.Many, Pure: true, Run: average,
}

var (
	minModule = extreme("Min", "Minimum", "least", -1, "Int:2\nNum:2")
	maxModule = extreme("Max", "Maximum", "greatest", 1, "Num:7.5\nNum:9")
)

var (
	sumParams = eval.Listed(
		eval.InOrder("list", "the numbers to add"),
		resultDim("the total is rounded once to this dimension"),
	)
	extremeParams = eval.Listed(
		eval.InOrder("number…", "numbers or dates, or one list of them"),
		resultDim("the dimension of the result"),
	)
)

// resultDim declares what takeDim takes.
func resultDim(help string) eval.Param {
	return eval.InOrder("Dim::D", help+"; after the first argument, Dim:D does the same")
}

// takeDim removes Dim:D or Dim::D from among the arguments after the first.
func takeDim(c *eval.Ctx, args []point.Point) (rest []point.Point, d *point.Dim, err error) {
	rest = args[:0]
	for i, arg := range args {
		if !isTag(arg, "Dim") && (i == 0 || arg.AsDim() == nil) {
			rest = append(rest, arg)
		} else if d, err = c.AsDim(arg); err != nil {
			return nil, nil, err
		}
	}
	return rest, d, nil
}

// eachValue visits the elements of a list, evaluated.
func eachValue(c *eval.Ctx, l *point.List, visit func(point.Point) error) error {
	if class, bits := l.Bits(); class != nil {
		for _, b := range bits {
			if err := visit(class.Point(b)); err != nil {
				return err
			}
		}
		return nil
	}
	return c.Each(l, func(p point.Point) (err error) {
		if p.IsLive() {
			if p, err = c.Arg(p); err != nil {
				return err
			}
		}
		return visit(p)
	})
}

func sum(c *eval.Ctx, args []point.Point) (none point.Point, err error) {
	call := c.Calling()
	args, d, err := takeDim(c, args)
	if err != nil {
		return none, err
	}
	if len(args) != 1 {
		return none, eval.Failf("want one list, and at most a dimension; to add separate numbers, use Plus")
	}
	l, err := c.AsList(args[0])
	if err != nil {
		return none, err
	}
	var total point.Total
	if err := eachValue(c, l, total.Add); err != nil {
		return none, err
	}
	if d == nil {
		d = unrounded(c, call, &total, total.OwnDim())
	}
	if d == nil {
		d = c.Num
		if total.IsWhole() {
			d = c.Int
		}
	}
	return total.On(d)
}

// unrounded returns the dimension for a total whose call names none: d, or after Set Strict Num if d would round it.
func unrounded(c *eval.Ctx, call *point.Expr, total *point.Total, d *point.Dim) *point.Dim {
	if d == nil || d.Type.Rep() != point.RepInt {
		return d
	}
	exact := total.Number()
	p, err := total.On(d)
	if rounded, _ := p.Number(); err == nil && rounded.Compare(exact) != 0 && c.KeepsFraction(call, d, total.First().Dim()) {
		return c.Num
	}
	return d
}

func average(c *eval.Ctx, args []point.Point) (_ point.Point, err error) {
	var total point.Total
	count := 0.0
	add := func(p point.Point) error {
		count++
		return total.Add(p)
	}
	for _, arg := range args {
		if arg = arg.Open(); arg.IsList() {
			err = eachValue(c, arg.List(), add)
		} else {
			err = add(arg)
		}
		if err != nil {
			return arg, err
		}
	}
	return c.Num.FromNumber(point.RealNumber(total.Number().Float() / max(count, 1)))
}

func extreme(name, alias, word string, sign int, output string) *eval.Module {
	return &eval.Module{
		Name: name, Aliases: []string{alias}, Usage: name + "(number…)\n" + name + "(list [Dim:D])",
		Help: "Gives the " + word + " of its arguments, the first on a tie. Of a list it gives the " + word + " number, as a Num or on D; " +
			"to get the element itself, use List(list " + alias + "::key).",
		Examples: example("= "+name+"(2 7.5 3)\n= "+name+"((4 2 9))", output),
		Min:      1, Max: eval.Many, Params: extremeParams, Pure: true,
		Role: eval.RoleExtreme,
		Run:  func(c *eval.Ctx, args []point.Point) (point.Point, error) { return pick(c, args, sign) },
	}
}

// pick finds the point whose number lies farthest in the direction of sign.
func pick(c *eval.Ctx, args []point.Point, sign int) (best point.Point, err error) {
	args, d, err := takeDim(c, args)
	if err != nil {
		return best, err
	}
	if len(args) == 0 {
		return best, eval.Failf("got only dimensions, want numbers or a list before them")
	}
	var mark point.Number
	consider := func(p point.Point) error {
		n, ok := p.Number()
		if !ok {
			return eval.Want(p, "a number")
		}
		order := n.Compare(mark)
		if t := p.Type(); t == best.Type() && (t == point.Color || t == point.Country) {
			order = cmp.Compare(p.Bare(), best.Bare())
		}
		if !best.Valid() || order == sign {
			best, mark = p, n
		}
		return nil
	}
	if l := args[0].Open().List(); l != nil && len(args) == 1 {
		err = eachValue(c, l, consider)
		if d == nil {
			d = c.Num
		}
	} else {
		for i := 0; i < len(args) && err == nil; i++ {
			err = consider(args[i])
		}
	}
	switch {
	case err != nil:
		return best, err
	case !best.Valid():
		return best, eval.Failf("the list is empty")
	case d == nil:
		return best, nil
	case best.Open().Type() == d.Type:
		return d.Convert(best)
	}
	return d.FromNumber(mark)
}
