package math

import (
	"slices"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
)

var logic = []*eval.Module{
	connective("And", "Tells whether all the arguments are true; {a & b} calls it.", "Intersect",
		example("= And(1 0 @[Unreached])\n= And((1 2 3) (3 1))", "Logical:No\nList:(Int:1 Int:3)"), false),
	connective("Or", "Tells whether any argument is true; {a | b} calls it.", "Union",
		example("= Or(0 (0 1))", "Logical:Yes"), true),
	{
		Name: "Not", Usage: "Not(test)",
		Help:     "Reverses a truth value; {~a} calls it. Of a bitmap list it gives the points of the Entries dimension that are not in the list.",
		Examples: example("= Not(0)", "Logical:Yes"),
		Min:      1, Max: 1, Pure: true,
		Params: eval.Listed(eval.InOrder("test", "true or false; a number is true if it is above 0")),
		Run: func(c *eval.Ctx, args []point.Point) (point.Point, error) {
			if p := args[0].Open(); isBitmap(p) {
				return complement(c, p)
			}
			truth, err := c.AsBool(args[0])
			return c.Bool(!truth), err
		},
	},
}

// connective declares And or Or; decisive is the truth that settles its answer.
func connective(name, help, setTag string, examples []eval.Example, decisive bool) *eval.Module {
	return &eval.Module{
		Name: name, Usage: name + "(test…)\n" + name + "(list list)",
		Help:     help + " It stops once the answer is known, which spares the evaluation of quoted arguments.",
		Examples: examples, Max: eval.Many, Pure: true,
		Params: eval.Listed(
			eval.InOrder("test…", "true or false, or a list that stands for its points"),
			eval.InOrder("list", "as the first of just two arguments, makes the result List's "+setTag),
		),
		Role: eval.RoleLogic,
		Run: func(c *eval.Ctx, args []point.Point) (point.Point, error) {
			allBitmaps := len(args) > 2 && !slices.ContainsFunc(args, func(p point.Point) bool { return !isBitmap(p) })
			if allBitmaps || len(args) == 2 && args[0].Open().IsList() {
				return combine(c, setTag, args)
			}
			for _, p := range args {
				if found, err := reaches(c, p, decisive); found || err != nil {
					return c.Bool(decisive), err
				}
			}
			return c.Bool(!decisive), nil
		},
	}
}

// reaches reports whether p, or a point of the list p, has the given truth.
func reaches(c *eval.Ctx, p point.Point, truth bool) (found bool, err error) {
	if p.IsLive() {
		if p, err = c.Arg(p); err != nil {
			return false, err
		}
	}
	if p.Is(point.Logical) {
		return p.Bool() == truth, nil
	}
	if p = p.Open(); p.IsList() {
		return listReaches(c, p.List(), truth)
	}
	value, ok := p.Truth()
	if !ok {
		return false, eval.Want(p, "true or false")
	}
	return value == truth, nil
}

func listReaches(c *eval.Ctx, l *point.List, truth bool) (found bool, err error) {
	err = c.Each(l, func(p point.Point) (err error) {
		if found, err = reaches(c, p.Unquote(), truth); found && err == nil {
			return point.ErrStop
		}
		return err
	})
	return found, err
}

func isBitmap(p point.Point) bool { return p.IsList() && p.Dim().Entries != nil }

// combine applies one of List's set operations.
func combine(c *eval.Ctx, tag string, lists []point.Point) (point.Point, error) {
	args := []point.Point{lists[0].Open()}
	for _, p := range lists[1:] {
		args = append(args, c.MakeTag(point.Tag{Name: tag, Value: p}))
	}
	return c.Call("List", args...)
}

// complement lists the points of a bitmap list's Entries dimension that it lacks.
// Of an integer dimension that keeps no points, it takes those from 1 to the list's highest.
func complement(c *eval.Ctx, bitmap point.Point) (point.Point, error) {
	present, err := bitmap.List().Points()
	if err != nil {
		return bitmap, err
	}
	entries := bitmap.Dim().Entries
	all, err := c.DimPoints(entries)
	if eval.Failed(err) && entries.Type.IsInteger() {
		all, err = point.ListOf(nil), nil
		if len(present) > 0 {
			all, err = point.Elements(entries.Range(entries.Int(1), present[len(present)-1]))
		}
	}
	if err != nil {
		return bitmap, err
	}
	candidates, err := all.Points()
	if err != nil {
		return bitmap, err
	}
	return bitmap.Dim().ListFor(point.ListOf(slices.DeleteFunc(slices.Clone(candidates), func(p point.Point) bool {
		_, found := slices.BinarySearchFunc(present, p, point.Order)
		return found
	})))
}
