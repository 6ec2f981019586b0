package sql

import (
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
)

var dbModule = &eval.Module{
	Name:  "DB",
	Usage: "DB([Table::Dim:t] [Action::Dim:a] argument...)",
	Help: "Hands its arguments to the program's own [UV4:DB] binding, and touches no database itself. Points on Alpha, on the " +
		"table dimension and on the action dimension go into the context. The rest, without UV4:none, go there as a list, on " +
		"both List and UDBArgs. With no argument left it is false.",
	Examples: []eval.Example{{Source: "[UV4:DB] Str(Alpha* \" gets \" ListSize(UDBArgs*))\n= DB(\"stock\" 4 5)", Output: `Alpha:"stock gets 2"`}},
	Max:      eval.Many, Params: dbParams, Raw: eval.RawAll, Run: db,
}

var dbParams = eval.Declare(func(dims *dbDims) []eval.Param {
	return []eval.Param{
		eval.InOrder("argument…", "the points for the binding, evaluated in order"),
		eval.Arg("Table::Dim:t", &dims.table, "makes t the table dimension from now on; at first that is UDBSpec").Of(""),
		eval.Arg("Action::Dim:a", &dims.action, "makes a the action dimension from now on; at first there is none").Of(""),
	}
})

// dbDims are the dimensions that DB puts in the context.
type dbDims struct{ table, action *point.Dim }

func db(c *eval.Ctx, args []point.Point) (point.Point, error) {
	dims := point.State[dbDims](c.Space)
	if dims.table == nil {
		dims.table = c.UDBSpec
	}
	defer c.Pop(c.Push())
	c.Set(c.IntMod.Named("DB"))
	var rest []point.Point
	given := false
	for _, arg := range args {
		p, err := c.Arg(arg)
		switch d := p.Dim(); {
		case err != nil || p.IsNone():
		case p.Tag() != nil && dbParams.Takes(p.Tag()):
			chosen := *dims // a tag that fails changes nothing
			if err = dbParams.ReadTag(c, p, &chosen); err == nil {
				*dims = chosen
			}
		case d == c.Alpha || d == dims.table || d == dims.action:
			c.Set(p)
			given = true
		default:
			rest = append(rest, p)
			given = true
		}
		if err != nil {
			return nothing, err
		}
	}
	if !given {
		return c.False, nil
	}
	c.Set(c.MakeList(rest...))
	c.Set(c.UDBArgs.List(point.ListOf(rest)))
	return c.Ask(c.UV4.Named("DB"))
}
