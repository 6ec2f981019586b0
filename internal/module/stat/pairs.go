package stat

import (
	"cmp"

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
		Max:      2, Tags: "Enum:: X:: Y::", Pure: true, ImpureTags: "X:: Y::", Run: onTwo(stats.FTest),
	},
	{
		Name: "StatAdjCosSim", Usage: "StatAdjCosSim(xs ys zs)\nStatAdjCosSim(Enum::list X::expr Y::expr Z::expr)",
		Help:     "Gives the adjusted cosine similarity: the cosine of the angle between x − z and y − z.",
		Examples: example("= StatAdjCosSim((4 5) (5 4) (1 1))", "Num:0.96"),
		Max:      3, Tags: "Enum:: X:: Y:: Z::", Pure: true, ImpureTags: "X:: Y:: Z::",
		Run: func(c *eval.Ctx, args []point.Point) (point.Point, error) {
			data, err := columns(c, args, "X", "Y", "Z")
			if err != nil {
				return point.Point{}, err
			}
			return c.NumResult(paired(func(p stats.Pairs) (float64, error) { return p.AdjustedCosine(data[2]) })(data[0], data[1]))
		},
	},
	numberAndPairs("StatForecast", "x xs ys", "Gives the y at x of the least-squares line through the points.",
		example("= StatForecast(5 (1 2 3) (2 6 10))", "Num:18"), func(p stats.Pairs, x point.Number) (float64, error) {
			line, err := p.LeastSquares()
			return line.At(x.Float()), err
		}),
	numberAndPairs("StatChiTest", "constraints observed expected",
		"Gives the chance that counts stray this far from those expected. The degrees of freedom are the length less the constraints, of which there is usually 1.",
		example("= Format(StatChiTest(1 (44 56) (50 50)) Round::4)", "Num:0.2301"), func(p stats.Pairs, n point.Number) (float64, error) {
			constraints, err := n.Scaled(0)
			chance, testErr := p.ChiTest(constraints)
			return chance, cmp.Or(err, testErr)
		}),
	{
		Name: "StatTTest", Usage: "StatTTest(list1 list2 tails type)",
		Help:     "Gives the chance, by Student's t-test with 1 or 2 tails, that two samples' means differ this much if their populations' do not. The type is 1 for pairs, 2 for equal variances and 3 for unequal ones.",
		Examples: example("= Format(StatTTest((1 2 3) (4 5 6) 2 2) Round::4)", "Num:0.0213"),
		Min:      4, Max: 4, Pure: true,
		Run: func(c *eval.Ctx, args []point.Point) (point.Point, error) {
			var xs, ys series
			var tails, kind int64
			if err := c.Unpack(args, nil, &xs, &ys, &tails, &kind); err != nil {
				return point.Point{}, err
			}
			return c.NumResult(stats.TTest(xs, ys, tails, kind))
		},
	},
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
		data, err := columns(c, args, "X", "Y")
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
		Help:     "Gives " + what + " for two lists of equal length, or for X:: and Y:: at each point of Enum::.",
		Examples: example("= "+name+"("+lists+")", "Num:"+result),
		Max:      2, Tags: "Enum:: X:: Y::", Pure: true, ImpureTags: "X:: Y::", Run: onTwo(f),
	}
}

func numberAndPairs(name, arguments, help string, examples []eval.Example, f func(stats.Pairs, point.Number) (float64, error)) *eval.Module {
	return &eval.Module{
		Name: name, Usage: name + "(" + arguments + ")", Help: help, Examples: examples, Min: 3, Max: 3, Pure: true,
		Run: func(c *eval.Ctx, args []point.Point) (point.Point, error) {
			var n point.Number
			var xs, ys series
			if err := c.Unpack(args, nil, &n, &xs, &ys); err != nil {
				return point.Point{}, err
			}
			return c.NumResult(paired(func(p stats.Pairs) (float64, error) { return f(p, n) })(xs, ys))
		},
	}
}
