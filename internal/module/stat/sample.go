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

	listLast("StatDevSq", "", "Gives the sum of the squared distances from the mean.", example("= StatDevSq((1 4 7))", "Num:18"), 0,
		func(_, values []float64) (float64, error) { return stats.Of(values).DevSq() }),
	listLast("StatPercentile", "p ", "Gives the value at the fraction p, from 0 to 1, of the way through the sorted list, interpolating between neighbors.",
		example("= StatPercentile(0.75 (10 30 20))", "Num:25"), 1,
		func(x, values []float64) (float64, error) { return stats.Percentile(x[0], values) }),
	listLast("StatQuartile", "q ", "Gives quartile q: 0 is the least value, 2 the median and 4 the greatest.",
		example("= StatQuartile(1 Int:1..9)", "Num:3"), 1,
		func(x, values []float64) (float64, error) { return stats.Quartile(math.Round(x[0]), values) }),
	listLast("StatPCRank", "x ", "Gives the place of x among the values as a fraction from 0 to 1; the inverse of StatPercentile.",
		example("= StatPCRank(25 (10 30 20))", "Num:0.75"), 1,
		func(x, values []float64) (float64, error) { return stats.PercentRank(x[0], values) }),
	listLast("StatRank", "x order ", "Gives the rank of x, which must be in the list: from the largest if order is 0, and otherwise from the smallest. Equal values share the best rank.",
		example("= StatRank(30 0 (10 30 20))", "Num:1"), 2,
		func(x, values []float64) (float64, error) { return stats.Rank(x[0], x[1] != 0, values) }),
	listLast("StatTrimMean", "p ", "Gives the mean after the fraction p of the values is dropped, half from each end.",
		example("= StatTrimMean(0.4 (1 5 6 7 90))", "Num:6"), 1,
		func(x, values []float64) (float64, error) { return stats.TrimMean(x[0], values) }),
	listLast("StatZTest", "mean sigma ", "Gives the chance of a sample mean this high or higher, from a population with that mean and standard deviation. A negative sigma stands for the sample's own.",
		example("= StatZTest(4 2 (1 4 7))", "Num:0.5"), 2,
		func(x, values []float64) (float64, error) { return stats.ZTest(x[0], x[1], values) }),
}

// ofSample declares a module that sums up one list. Its example gives that result for that list.
func ofSample(name, what, list, result string, f func(stats.Sample) (float64, error)) *eval.Module {
	return &eval.Module{
		Name: name, Usage: name + "(list [Dim:D] [Distribution?])\n" + name + "(Enum::list Values::expr [Dim:D] [Distribution?])",
		Help: "Gives " + what + " of a list of numbers, or of Values:: for each point of Enum::. The result is on Num, or on Dim:D, cut toward zero if D holds integers. " +
			"With Distribution?, the numbers are counts of how often 0, 1, 2… occur.",
		Examples: example("= "+name+"("+list+")", "Num:"+result),
		Max:      2, Tags: "Enum:: Values:: Dim:: Distribution?", Pure: true, ImpureTags: "Values::",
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
	args, d, counts, err := sortArgs(c, args)
	if err != nil {
		return sample, nil, err
	}
	data, err := columns(c, args, "Values")
	switch {
	case err != nil:
	case counts:
		sample, err = stats.OfCounts(data[0])
	default:
		sample = stats.Of(data[0])
	}
	return sample, d, err
}

// listLast declares a module that takes so many numbers, and then a list.
func listLast(name, leading, help string, examples []eval.Example, count int, f func(numbers, values []float64) (float64, error)) *eval.Module {
	return &eval.Module{
		Name: name, Usage: name + "(" + leading + "list [@expr])", Examples: examples, Min: count + 1, Max: count + 2, Pure: true,
		Help: help + " With @expr, its value for each point of the list is used in the point's place.",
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

// reals reads each argument as a number.
func reals(c *eval.Ctx, args []point.Point) (numbers []float64, err error) {
	numbers = make([]float64, len(args))
	for i := 0; i < len(args) && err == nil; i++ {
		numbers[i], err = c.AsReal(args[i])
	}
	return numbers, err
}
