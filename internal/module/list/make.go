package list

import (
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
)

var makeLModule = &eval.Module{
	Name: "MakeL", Usage: "MakeL(p…)",
	Help:     "Makes a list of the values of its arguments. UV4:none is left out unless it is quoted, and a list with a backtick is spliced in.",
	Examples: example(`= MakeL(1 {1 + 2} If(FALSE Then::5) (a b))`, `List:(Int:1 Int:3 List:(NId:a NId:b))`),
	Max:      eval.Many, AnyTags: true, Pure: true,
	Run: func(c *eval.Ctx, args []point.Point) (point.Point, error) { return makeList(c, args), nil },
}

var makeQLModule = &eval.Module{
	Name: "MakeQL", Usage: "MakeQL(p…)",
	Help:     "MakeL, with the list quoted: it is one point until UnQuote opens it.",
	Examples: example(`= ListSize(MakeQL(1 2 3))`, `Int:1`),
	Max:      eval.Many, AnyTags: true, Pure: true,
	Run: func(c *eval.Ctx, args []point.Point) (point.Point, error) { return point.Quote(makeList(c, args)), nil },
}

var makeLCModule = &eval.Module{
	Name: "MakeLC", Aliases: []string{"MakeCL"}, Usage: "MakeLC(test p test p …)",
	Help:     "Makes a list of the values whose tests are true. The others are not evaluated.",
	Examples: example(`= MakeLC({1 < 2} low {1 > 2} [Unbound] TRUE {2 * 3})`, `List:(NId:low Int:6)`),
	Max:      eval.Many, AnyTags: true, Raw: eval.RawAll, Pure: true, Run: makeChosen,
}

var listSizeModule = &eval.Module{
	Name: "ListSize", Usage: "ListSize(p)",
	Help:     "Counts the elements of a list, range, multiple or drawer, or the lines of a text block. Any other single point counts as 1.",
	Examples: example(`= ListSize(Int:1..5,9)`, `Int:6`),
	Min:      1, Max: 1, Pure: true,
	Run: func(c *eval.Ctx, args []point.Point) (point.Point, error) {
		l, err := c.AsList(args[0])
		if err != nil {
			return point.Point{}, err
		}
		n, err := l.Len()
		return c.Int.Int(int64(n)), err
	},
}

func makeList(c *eval.Ctx, args []point.Point) point.Point {
	points := make([]point.Point, 0, len(args))
	for _, p := range args {
		if p.Unquote().IsNone() && !p.IsNone() {
			points = append(points, c.None)
		} else if !p.IsNone() {
			points = append(points, p)
		}
	}
	return c.MakeList(points...)
}

func makeChosen(c *eval.Ctx, args []point.Point) (point.Point, error) {
	if len(args)%2 != 0 {
		return point.Point{}, eval.Failf("got %d arguments, want pairs of a test and a value", len(args))
	}
	var points []point.Point
	for i := 0; i < len(args); i += 2 {
		chosen, err := c.AsBool(args[i].Unquote())
		if err == nil && chosen {
			var p point.Point
			p, err = c.Arg(args[i+1])
			points = append(points, p)
		}
		if err != nil {
			return point.Point{}, err
		}
	}
	return c.MakeList(points...), nil
}
