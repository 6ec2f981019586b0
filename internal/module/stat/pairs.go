package stat

import (
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lib/stats"
	"github.com/v4lang/v4lang/internal/store/point"
)

var pairModules = []*eval.Module{
	ofTwo("StatCorrel", "the correlation coefficient", "(1 2 3) (2 6 4)", "0.5", paired(stats.Pairs.Correl)),
	ofTwo("StatPearson", "Pearson's coefficient, as StatCorrel does,", "(1 2 3) (2 6 4)", "0.5", paired(stats.Pairs.Correl)),
	ofTwo("StatRSQ", "the square of the correlation coefficient", "(1 2 3) (2 6 4)", "0.25", paired(stats.Pairs.RSQ)),
	ofTwo("StatCovar", "the population covariance", "(1 3) (2 8)", "3", paired(stats.Pairs.Covar)),
	ofTwo("StatSlope", "the slope of the least-squares line of y on x", "(1 2 3) (2 6 10)", "4", paired(stats.Pairs.Slope)),
	ofTwo("StatStdErrYX", "the standard error of the y that the least-squares line predicts", "(1 2 3) (2 6 10)", "0", paired(stats.Pairs.StdErr)),
	ofTwo("StatSumX2mY2", "the sum of x² − y²", "(3 4) (1 2)", "20", paired(stats.Pairs.SumX2mY2)),
	ofTwo("StatSumX2pY2", "the sum of x² + y²", "(3 4) (1 2)", "30", paired(stats.Pairs.SumX2pY2)),
	ofTwo("StatSumXmY2", "the sum of (x − y)²", "(3 4) (1 2)", "8", paired(stats.Pairs.SumXmY2)),
	{
		Name: "StatFTest", Usage: "StatFTest(xs ys)\nStatFTest(Enum::list X::expr Y::expr)",
		Help:     "Gives the two-tailed chance that the variances of two samples differ this much, if their populations' do not. The lengths may differ.",
		Examples: example("= Format(StatFTest((1 2 3) (2 4 6)) Round::6)", "Num:0.4"),
		Max:      2, Params: twoListParams, Pure: true, Run: onTwo(stats.FTest),
	},
	{
		Name: "StatAdjCosSim", Usage: "StatAdjCosSim(xs ys zs)\nStatAdjCosSim(Enum::list X::expr Y::expr Z::expr)",
		Help:     "Gives the adjusted cosine similarity: the cosine of the angle between x − z and y − z.",
		Examples: example("= StatAdjCosSim((4 5) (5 4) (1 1))", "Num:0.96"),
		Max:      3, Params: threeListParams, Pure: true, Run: adjustedCosine,
	},
	{
		Name: "StatForecast", Usage: "StatForecast(x xs ys)",
		Help:     "Gives the y at x of the least-squares line through the points.",
		Examples: example("= StatForecast(5 (1 2 3) (2 6 10))", "Num:18"),
		Min:      3, Max: 3, Params: forecastParams, Pure: true, Run: ofComparison(forecastParams, (*comparison).forecast),
	},
	{
		Name: "StatChiTest", Usage: "StatChiTest(constraints observed expected)",
		Help:     "Gives the chance that counts stray this far from those expected.",
		Examples: example("= Format(StatChiTest(1 (44 56) (50 50)) Round::4)", "Num:0.2301"),
		Min:      3, Max: 3, Params: chiTestParams, Pure: true, Run: ofComparison(chiTestParams, (*comparison).chiTest),
	},
	{
		Name: "StatTTest", Usage: "StatTTest(list1 list2 tails type)",
		Help:     "Gives the chance, by Student's t-test, that two samples' means differ this much if their populations' do not.",
		Examples: example("= Format(StatTTest((1 2 3) (4 5 6) 2 2) Round::4)", "Num:0.0213"),
		Min:      4, Max: 4, Params: tTestParams, Pure: true, Run: ofComparison(tTestParams, (*comparison).tTest),
	},
}

var twoListParams = eval.Declare(func(s *source) []eval.Param {
	return []eval.Param{
		eval.InOrder("xs", "the first list of numbers"),
		eval.InOrder("ys", "the second"),
		s.enumParam(),
		eval.RawArg("X::expr", &s.bodies[0], "in place of xs, the x for each point of Enum::").Impure(),
		eval.RawArg("Y::expr", &s.bodies[1], "in place of ys, the y for each").Impure(),
	}
})

var threeListParams = eval.Declare(func(s *source) []eval.Param {
	return []eval.Param{
		eval.InOrder("xs", "the first list of numbers"),
		eval.InOrder("ys", "the second, of the same length"),
		eval.InOrder("zs", "the numbers that are taken from both"),
		s.enumParam(),
		eval.RawArg("X::expr", &s.bodies[0], "in place of xs, the x for each point of Enum::").Impure(),
		eval.RawArg("Y::expr", &s.bodies[1], "in place of ys, the y for each").Impure(),
		eval.RawArg("Z::expr", &s.bodies[2], "in place of zs, the z for each").Impure(),
	}
})

// readColumns reads the arguments of a module of two or three lists; see source.columns.
func readColumns(c *eval.Ctx, params eval.Params[source], args []point.Point, count int, want string) ([][]float64, error) {
	var s source
	if err := params.Read(c, args, &s); err != nil {
		return nil, err
	}
	for _, arg := range args {
		if arg.Tag() == nil {
			s.lists = append(s.lists, arg)
		}
	}
	return s.columns(c, count, want)
}

// paired makes a function of two lists, which must be of equal length.
func paired(f func(stats.Pairs) (float64, error)) func(xs, ys []float64) (float64, error) {
	return func(xs, ys []float64) (float64, error) {
		p, err := stats.Pair(xs, ys)
		if err != nil {
			return 0, err
		}
		return f(p)
	}
}

func onTwo(f func(xs, ys []float64) (float64, error)) func(*eval.Ctx, []point.Point) (point.Point, error) {
	return func(c *eval.Ctx, args []point.Point) (point.Point, error) {
		data, err := readColumns(c, twoListParams, args, 2, "two lists, or Enum:: with X:: and Y::")
		if err != nil {
			return point.Point{}, err
		}
		return c.NumResult(f(data[0], data[1]))
	}
}

// ofTwo declares a module that sums up two lists. Its example gives that result for those lists.
func ofTwo(name, what, lists, result string, f func(xs, ys []float64) (float64, error)) *eval.Module {
	return &eval.Module{
		Name: name, Usage: name + "(xs ys)\n" + name + "(Enum::list X::expr Y::expr)",
		Help:     "Gives " + what + " for two lists of equal length.",
		Examples: example("= "+name+"("+lists+")", "Num:"+result),
		Max:      2, Params: twoListParams, Pure: true, Run: onTwo(f),
	}
}

func adjustedCosine(c *eval.Ctx, args []point.Point) (point.Point, error) {
	data, err := readColumns(c, threeListParams, args, 3, "three lists, or Enum:: with X:: and Y:: and Z::")
	if err != nil {
		return point.Point{}, err
	}
	pairs, err := stats.Pair(data[0], data[1])
	if err != nil {
		return point.Point{}, err
	}
	return c.NumResult(pairs.AdjustedCosine(data[2]))
}

// A comparison is the arguments of a module that takes two plain lists, and numbers besides.
type comparison struct {
	xs, ys      []float64
	at          float64
	constraints int64
	tails, kind int64
}

var forecastParams = eval.Declare(func(r *comparison) []eval.Param {
	return []eval.Param{
		eval.Arg("x", &r.at, "where to read the line"),
		numbersParam("xs", &r.xs, "the x of each point"),
		numbersParam("ys", &r.ys, "the y of each"),
	}
})

var chiTestParams = eval.Declare(func(r *comparison) []eval.Param {
	return []eval.Param{
		eval.Arg("constraints", &r.constraints, "taken from the length to give the degrees of freedom; usually 1"),
		numbersParam("observed", &r.xs, "the counts"),
		numbersParam("expected", &r.ys, "what each should be"),
	}
})

var tTestParams = eval.Declare(func(r *comparison) []eval.Param {
	return []eval.Param{
		numbersParam("list1", &r.xs, "one sample"),
		numbersParam("list2", &r.ys, "the other"),
		eval.Arg("tails", &r.tails, "1 or 2").Of(""),
		eval.Arg("type", &r.kind, "1 for pairs, 2 for equal variances and 3 for unequal ones").Of(""),
	}
})

func ofComparison(params eval.Params[comparison], f func(*comparison) (float64, error)) func(*eval.Ctx, []point.Point) (point.Point, error) {
	return func(c *eval.Ctx, args []point.Point) (point.Point, error) {
		var r comparison
		if err := params.Read(c, args, &r); err != nil {
			return point.Point{}, err
		}
		return c.NumResult(f(&r))
	}
}

func (r *comparison) forecast() (float64, error) {
	pairs, err := stats.Pair(r.xs, r.ys)
	if err != nil {
		return 0, err
	}
	line, err := pairs.LeastSquares()
	return line.At(r.at), err
}

func (r *comparison) chiTest() (float64, error) {
	pairs, err := stats.Pair(r.xs, r.ys)
	if err != nil {
		return 0, err
	}
	return pairs.ChiTest(r.constraints)
}

func (r *comparison) tTest() (float64, error) { return stats.TTest(r.xs, r.ys, r.tails, r.kind) }
