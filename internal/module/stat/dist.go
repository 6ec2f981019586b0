package stat

import (
	"math"
	"strings"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lib/stats"
	"github.com/v4lang/v4lang/internal/store/point"
)

const (
	invertible    = "Normal? NormalStd? LogNorm? Gamma? BetaPDF? ChiSq? F? StudentT? Poisson?"
	distributions = invertible + " Exponential? Weibull? Binomial? NegBinom? HyperGeo?"
	parameterTags = " Mean:: StdDev:: Alpha:: Beta:: A:: B:: DoF::"
)

var numberModules = []*eval.Module{
	ofNumbers("StatConfidence", "alpha sigma n", "Gives half the width of the confidence interval, at the level 1 − alpha, for the mean of n values with the standard deviation sigma.",
		example("= Format(StatConfidence(0.05 10 100) Round::3)", "Num:1.96"),
		func(x []float64) (float64, error) { return stats.Confidence(x[0], x[1], math.Round(x[2])) }),
	ofNumbers("StatCritBinom", "trials p alpha", "Gives the least number of successes whose cumulative binomial probability reaches alpha.",
		example("= StatCritBinom(100 0.5 0.95)", "Num:58"),
		func(x []float64) (float64, error) { return stats.CritBinom(math.Round(x[0]), x[1], x[2]) }),
	ofNumbers("StatPermute", "n k", "Counts the ordered choices of k things from n.", example("= StatPermute(6 2)", "Num:30"),
		func(x []float64) (float64, error) { return stats.Permutations(math.Round(x[0]), math.Round(x[1])) }),
	ofNumbers("StatStandardize", "x mean sigma", "Gives the distance of x from the mean, in standard deviations.", example("= StatStandardize(130 100 15)", "Num:2"),
		func(x []float64) (float64, error) { return stats.Standardize(x[0], x[1], x[2]) }),
	ofNumbers("StatErrF", "x", "Gives the error function.", example("= Format(StatErrF(1) Round::4)", "Num:0.8427"),
		func(x []float64) (float64, error) { return math.Erf(x[0]), nil }),
	ofNumbers("StatErrFC", "x", "Gives 1 less the error function.", example("= Format(StatErrFC(1) Round::4)", "Num:0.1573"),
		func(x []float64) (float64, error) { return math.Erfc(x[0]), nil }),
	ofNumbers("StatFisher", "x", "Gives Fisher's transformation of a correlation between -1 and 1.", example("= Format(StatFisher(0.5) Round::4)", "Num:0.5493"),
		func(x []float64) (float64, error) { return stats.Fisher(x[0]) }),
	ofNumbers("StatFisherInv", "y", "The inverse of StatFisher.", example("= Format(StatFisherInv(0.5493) Round::4)", "Num:0.5"),
		func(x []float64) (float64, error) { return math.Tanh(x[0]), nil }),
	ofNumbers("StatGammaLn", "x", "Gives the natural logarithm of the gamma function, for x above 0.", example("= Format(StatGammaLn(5) Round::4)", "Num:3.1781"),
		func(x []float64) (float64, error) { return stats.GammaLn(x[0]) }),
	{
		Name: "StatDist", Usage: "StatDist(distribution? tag…)",
		Help: "Gives a probability. These are cumulative, or with Cumulative::0 the density or mass: Normal? (X::, Mean::, StdDev::), Gamma? and Weibull? (X::, Alpha::, Beta::), " +
			"BetaPDF? (the same, with the bounds A:: and B::), Exponential? (X::, Lambda::), Poisson? (X::, Mean::), Binomial? (NumS::, Trials::, ProbS::), " +
			"NormalStd? (Z::) and LogNorm? (X::, Mean::, StdDev::). ChiSq? (X::, DoF::) and F? (X::, and DoF:: twice, the numerator's first) give the upper tail, and StudentT? (X::, DoF::) both tails. " +
			"NegBinom? (NumF::, NumS::, ProbS::) and HyperGeo? (Samples:: successes in Trials:: draws from NumP:: things with NumS:: successes) give the mass.",
		Examples: example("= Format(StatDist(Binomial? NumS::2 Trials::4 ProbS::0.5 Cumulative::0) Round::6)", "Num:0.375"),
		Tags:     distributions + parameterTags + " X:: Z:: Lambda:: NumS:: NumF:: NumP:: Trials:: Samples:: ProbS:: Cumulative::", Pure: true, Run: dist,
	},
	{
		Name: "StatDistInv", Usage: "StatDistInv(distribution? Prob::p tag…)",
		Help: "Gives the X or Z at which StatDist, with the same tags, is Prob::, which must be above 0 and below 1. It takes " + invertible +
			" and for the last gives the least count that reaches the probability.",
		Examples: example("= Format(StatDistInv(StudentT? Prob::0.05 DoF::10) Round::3)", "Num:2.228"),
		Tags:     invertible + parameterTags + " Prob::", Pure: true,
		Run: func(c *eval.Ctx, args []point.Point) (point.Point, error) {
			g, err := c.Gather(args, invertible)
			if err != nil {
				return point.Point{}, err
			}
			return g.Num(distribution(c, g).Inverse(g.Real("Prob")))
		},
	},
}

func ofNumbers(name, arguments, help string, examples []eval.Example, f func([]float64) (float64, error)) *eval.Module {
	count := 1 + strings.Count(arguments, " ")
	return &eval.Module{
		Name: name, Usage: name + "(" + arguments + ")", Help: help, Examples: examples, Min: count, Max: count, Pure: true,
		Run: func(c *eval.Ctx, args []point.Point) (point.Point, error) {
			numbers, err := reals(c, args)
			if err != nil {
				return point.Point{}, err
			}
			return c.NumResult(f(numbers))
		},
	}
}

func whole(g *eval.Given, name string) float64 { return float64(g.Int(name)) }

// distribution reads the parameters of the distribution that the result tag names.
func distribution(c *eval.Ctx, g *eval.Given) stats.Dist {
	switch g.Result {
	case "Normal":
		return stats.Normal(g.Real("Mean"), g.Real("StdDev"))
	case "NormalStd":
		return stats.Normal(0, 1)
	case "LogNorm":
		return stats.LogNormal(g.Real("Mean"), g.Real("StdDev"))
	case "Gamma":
		return stats.Gamma(g.Real("Alpha"), g.Real("Beta"))
	case "BetaPDF":
		return stats.Beta(g.Real("Alpha"), g.Real("Beta"), g.RealOr("A", 0), g.RealOr("B", 1))
	case "ChiSq":
		return stats.ChiSquared(whole(g, "DoF"))
	case "StudentT":
		return stats.StudentT(whole(g, "DoF"))
	case "Exponential":
		return stats.Exponential(g.Real("Lambda"))
	case "Weibull":
		return stats.Weibull(g.Real("Alpha"), g.Real("Beta"))
	case "Poisson":
		return stats.Poisson(g.Real("Mean"))
	case "Binomial":
		return stats.Binomial(whole(g, "Trials"), g.Real("ProbS"))
	}
	freedom, err := reals(c, g.All("DoF"))
	if g.Fail(err); len(freedom) != 2 {
		g.Fail(eval.Failf("F? wants DoF:: twice, the numerator's first"))
		return stats.F(0, 0)
	}
	return stats.F(math.Round(freedom[0]), math.Round(freedom[1]))
}

func dist(c *eval.Ctx, args []point.Point) (point.Point, error) {
	g, err := c.Gather(args, distributions)
	if err != nil {
		return point.Point{}, err
	}
	massOnly := g.Result == "NegBinom" || g.Result == "HyperGeo"
	cumulative := !massOnly
	if g.Has("Cumulative") {
		cumulative, err = c.AsBool(g.Point("Cumulative"))
		g.Fail(err)
	}
	if massOnly && cumulative {
		g.Fail(eval.Failf("%s? gives only the mass, and takes no Cumulative::", g.Result))
	}
	var x float64
	switch g.Result {
	case "NegBinom":
		return g.Num(stats.NegativeBinomial(whole(g, "NumF"), whole(g, "NumS"), g.Real("ProbS")))
	case "HyperGeo":
		return g.Num(stats.Hypergeometric(whole(g, "Samples"), whole(g, "Trials"), whole(g, "NumS"), whole(g, "NumP")))
	case "Binomial":
		x = whole(g, "NumS")
	case "NormalStd":
		x = g.Real("Z")
	default:
		x = g.Real("X")
	}
	if cumulative {
		return g.Num(distribution(c, g).Prob(x))
	}
	return g.Num(distribution(c, g).Density(x))
}
