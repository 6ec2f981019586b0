package stat

import (
	"math"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lib/stats"
	"github.com/v4lang/v4lang/internal/store/point"
)

var sampleModules = []*eval.Module{
	ofSample("StatAvg", "the mean", "(2 3 10)", "5", stats.Sample.Mean),
	ofSample("StatMin", "the least", "(8 3 10)", "3", stats.Sample.Min),
	ofSample("StatMax", "the greatest", "(8 3 10)", "10", stats.Sample.Max),
	ofSample("StatMedian", "the median", "(8 3 10 4)", "6", stats.Sample.Median),
	ofSample("StatMode", "the most frequent, and of several the least,", "(8 3 8 3 5)", "3", stats.Sample.Mode),
	ofSample("StatGeoMean", "the geometric mean", "(2 8)", "4", stats.Sample.GeoMean),
	ofSample("StatHarMean", "the harmonic mean", "(30 60)", "40", stats.Sample.HarMean),
	ofSample("StatProduct", "the product", "Int:1..5", "120", stats.Sample.Product),
	ofSample("StatSumSq", "the sum of the squares", "(3 4)", "25", stats.Sample.SumSq),
	ofSample("StatVar", "the sample variance", "(1 4 7)", "9", stats.Sample.Var),
	ofSample("StatVarP", "the population variance", "(1 4 7)", "6", stats.Sample.VarP),
	ofSample("StatStdDev", "the sample standard deviation", "(1 4 7)", "3", stats.Sample.StdDev),
	ofSample("StatStdDevP", "the population standard deviation", "(1 7)", "3", stats.Sample.StdDevP),
	ofSample("StatAvgDev", "the mean distance from the mean", "(1 4 7)", "2", stats.Sample.AvgDev),
	ofSample("StatSkew", "the skewness", "(0 0 0 4)", "2", stats.Sample.Skew),
	ofSample("StatKurtosis", "the excess kurtosis", "(0 0 0 4)", "4", stats.Sample.Kurtosis),

	listLast("StatDevSq", "Gives the sum of the squared distances from the mean.", example("= StatDevSq((1 4 7))", "Num:18"),
		func(_, values []float64) (float64, error) { return stats.Of(values).DevSq() }),
	listLast("StatPercentile", "Gives the value at a fraction of the way through the sorted list, interpolating between neighbors.",
		example("= StatPercentile(0.75 (10 30 20))", "Num:25"),
		func(x, values []float64) (float64, error) { return stats.Percentile(x[0], values) },
		number("p", "the fraction, from 0 to 1")),
	listLast("StatQuartile", "Gives a quartile.", example("= StatQuartile(1 Int:1..9)", "Num:3"),
		func(x, values []float64) (float64, error) { return stats.Quartile(math.Round(x[0]), values) },
		number("q", "which one: 0 is the least value, 2 the median and 4 the greatest")),
	listLast("StatPCRank", "Gives the place of x among the values as a fraction from 0 to 1; the inverse of StatPercentile.",
		example("= StatPCRank(25 (10 30 20))", "Num:0.75"),
		func(x, values []float64) (float64, error) { return stats.PercentRank(x[0], values) },
		number("x", "a number from the least value to the greatest")),
	listLast("StatRank", "Gives the rank of x. Equal values share the best rank.", example("= StatRank(30 0 (10 30 20))", "Num:1"),
		func(x, values []float64) (float64, error) { return stats.Rank(x[0], x[1] != 0, values) },
		number("x", "one of the values"),
		number("order", "0 ranks from the largest, and any other number from the smallest")),
	listLast("StatTrimMean", "Gives the mean after a fraction of the values is dropped, half from each end.",
		example("= StatTrimMean(0.4 (1 5 6 7 90))", "Num:6"),
		func(x, values []float64) (float64, error) { return stats.TrimMean(x[0], values) },
		number("p", "the fraction, from 0 up to 1")),
	listLast("StatZTest", "Gives the chance of a sample mean this high or higher.", example("= StatZTest(4 2 (1 4 7))", "Num:0.5"),
		func(x, values []float64) (float64, error) { return stats.ZTest(x[0], x[1], values) },
		number("mean", "the population's mean"),
		number("sigma", "the population's standard deviation; a negative one stands for the sample's own")),
}

// A summary is the arguments of a module that sums up one list.
type summary struct {
	source
	dim    *point.Dim
	counts bool
}

var summaryParams = eval.Declare(func(s *summary) []eval.Param {
	return []eval.Param{
		eval.InOrder("list", "the numbers"),
		s.enumParam(),
		eval.RawArg("Values::expr", &s.bodies[0], "in place of the list, the number for each point of Enum::").Impure(),
		eval.Arg("Dim::D", &s.dim, "puts the result on D and not on Num, cut toward zero if D holds integers; Dim:D alone does the same").Of(""),
		eval.Arg("Distribution?", &s.counts, "the numbers are counts of how often 0, 1, 2… occur"),
	}
})

// ofSample declares a module that sums up one list. Its example gives that result for that list.
func ofSample(name, what, list, result string, f func(stats.Sample) (float64, error)) *eval.Module {
	return &eval.Module{
		Name: name, Usage: name + "(list [Dim:D] [Distribution?])\n" + name + "(Enum::list Values::expr [Dim:D] [Distribution?])",
		Help:     "Gives " + what + " of a list of numbers.",
		Examples: example("= "+name+"("+list+")", "Num:"+result),
		Max:      2, Params: summaryParams, Pure: true,
		Run: func(c *eval.Ctx, args []point.Point) (point.Point, error) {
			sample, d, err := readSample(c, args)
			if err != nil {
				return point.Point{}, err
			}
			x, err := f(sample)
			if d == nil || err != nil {
				return c.NumResult(x, err)
			}
			if d.Type.Rep() == point.RepInt && d.Type != point.Fixed {
				x = math.Trunc(point.Printed(x))
			}
			return d.FromNumber(point.RealNumber(x))
		},
	}
}

func readSample(c *eval.Ctx, args []point.Point) (sample stats.Sample, d *point.Dim, err error) {
	var s summary
	if s.lists, err = readWithDim(c, summaryParams, args, &s, &s.dim); err != nil {
		return sample, nil, err
	}
	data, err := s.columns(c, 1, "one list, or Enum:: with Values::")
	if err != nil {
		return sample, nil, err
	}
	if !s.counts {
		return stats.Of(data[0]), s.dim, nil
	}
	sample, err = stats.OfCounts(data[0])
	return sample, s.dim, err
}

// listLast declares a module that takes the leading numbers, and then a list.
func listLast(name, help string, examples []eval.Example, f func(numbers, values []float64) (float64, error), leading ...eval.Param) *eval.Module {
	count := len(leading)
	return &eval.Module{
		Name: name, Usage: usage(name, leading, "list", "[@expr]"), Help: help, Examples: examples,
		Min: count + 1, Max: count + 2, Pure: true,
		Params: eval.Listed(append(leading,
			eval.InOrder("list", "the values"),
			eval.InOrder("@expr", "evaluated with each point of the list in the context, and used in that point's place"),
		)...),
		Run: func(c *eval.Ctx, args []point.Point) (point.Point, error) {
			numbers, err := reals(c, args[:count])
			if err != nil {
				return point.Point{}, err
			}
			values, err := c.Reals(args[count], args[count+1:]...)
			if err != nil {
				return point.Point{}, err
			}
			return c.NumResult(f(numbers, values))
		},
	}
}
