package stat

import (
	"math"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lib/stats"
	"github.com/v4lang/v4lang/internal/store/point"
)

var numberModules = []*eval.Module{
	ofNumbers("StatConfidence", "Gives half the width of the confidence interval for a mean.",
		example("= Format(StatConfidence(0.05 10 100) Round::3)", "Num:1.96"),
		func(x []float64) (float64, error) { return stats.Confidence(x[0], x[1], math.Round(x[2])) },
		number("alpha", "1 less the level of confidence"),
		number("sigma", "the standard deviation of the values"),
		number("n", "how many there are")),
	ofNumbers("StatCritBinom", "Gives the least number of successes whose cumulative binomial probability reaches alpha.",
		example("= StatCritBinom(100 0.5 0.95)", "Num:58"),
		func(x []float64) (float64, error) { return stats.CritBinom(math.Round(x[0]), x[1], x[2]) },
		number("trials", "how many trials there are"),
		number("p", "the chance of success in each"),
		number("alpha", "the probability to reach")),
	ofNumbers("StatPermute", "Counts the ordered choices of k things from n.", example("= StatPermute(6 2)", "Num:30"),
		func(x []float64) (float64, error) { return stats.Permutations(math.Round(x[0]), math.Round(x[1])) },
		number("n", "how many things there are"),
		number("k", "how many are chosen")),
	ofNumbers("StatStandardize", "Gives the distance of x from the mean, in standard deviations.", example("= StatStandardize(130 100 15)", "Num:2"),
		func(x []float64) (float64, error) { return stats.Standardize(x[0], x[1], x[2]) },
		number("x", "a value"),
		number("mean", "the mean of its population"),
		number("sigma", "the standard deviation, above 0")),
	ofNumbers("StatErrF", "Gives the error function.", example("= Format(StatErrF(1) Round::4)", "Num:0.8427"),
		func(x []float64) (float64, error) { return math.Erf(x[0]), nil },
		number("x", "any number")),
	ofNumbers("StatErrFC", "Gives 1 less the error function.", example("= Format(StatErrFC(1) Round::4)", "Num:0.1573"),
		func(x []float64) (float64, error) { return math.Erfc(x[0]), nil },
		number("x", "any number")),
	ofNumbers("StatFisher", "Gives Fisher's transformation.", example("= Format(StatFisher(0.5) Round::4)", "Num:0.5493"),
		func(x []float64) (float64, error) { return stats.Fisher(x[0]) },
		number("x", "a correlation, between -1 and 1")),
	ofNumbers("StatFisherInv", "The inverse of StatFisher.", example("= Format(StatFisherInv(0.5493) Round::4)", "Num:0.5"),
		func(x []float64) (float64, error) { return math.Tanh(x[0]), nil },
		number("y", "any number")),
	ofNumbers("StatGammaLn", "Gives the natural logarithm of the gamma function.", example("= Format(StatGammaLn(5) Round::4)", "Num:3.1781"),
		func(x []float64) (float64, error) { return stats.GammaLn(x[0]) },
		number("x", "a number above 0")),
}

// ofNumbers declares a module whose arguments are all plain numbers.
func ofNumbers(name, help string, examples []eval.Example, f func([]float64) (float64, error), params ...eval.Param) *eval.Module {
	return &eval.Module{
		Name: name, Usage: usage(name, params), Help: help, Examples: examples,
		Min: len(params), Max: len(params), Params: eval.Listed(params...), Pure: true,
		Run: func(c *eval.Ctx, args []point.Point) (point.Point, error) {
			numbers, err := reals(c, args)
			if err != nil {
				return point.Point{}, err
			}
			return c.NumResult(f(numbers))
		},
	}
}
