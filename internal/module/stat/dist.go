package stat

import (
	"math"
	"slices"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lib/stats"
	"github.com/v4lang/v4lang/internal/module/formula"
	"github.com/v4lang/v4lang/internal/store/point"
)

var distModule = &eval.Module{
	Name: "StatDist", Usage: "StatDist(distribution? tag…)",
	Help:     "Gives a probability: the cumulative one at X::, unless the distribution's line says otherwise.",
	Examples: example("= Format(StatDist(Binomial? NumS::2 Trials::4 ProbS::0.5 Cumulative::0) Round::6)", "Num:0.375"),
	Params:   distParams, Pure: true,
	Run: formula.Run(distParams, func(q *distQuery) (point.Point, error) { return q.Ctx.NumResult(q.probability()) }),
}

var inverseModule = &eval.Module{
	Name: "StatDistInv", Usage: "StatDistInv(distribution? Prob::p tag…)",
	Help: "Gives the X or Z at which StatDist, with the same tags, is Prob::. " +
		"For Poisson? it gives the least count that reaches the probability.",
	Examples: example("= Format(StatDistInv(StudentT? Prob::0.05 DoF::10) Round::3)", "Num:2.228"),
	Params:   inverseParams, Pure: true,
	Run: formula.Run(inverseParams, func(q *distQuery) (point.Point, error) { return q.Ctx.NumResult(q.inverse()) }),
}

// A distQuery is one call of StatDist or StatDistInv.
type distQuery struct {
	formula.Call
	kind distKind

	mean, stdDev, alpha, beta, low, high, lambda formula.Input
	freedom                                      []formula.Input

	x, z, prob, cumulative                                 formula.Input
	successes, failures, population, trials, drawn, chance formula.Input
}

type distKind uint8

const (
	normal distKind = iota
	standardNormal
	logNormal
	gamma
	beta
	chiSquared
	fisher
	student
	poisson
	exponential
	weibull
	binomial
	negativeBinomial
	hypergeometric
)

// invertibleParams declares the distributions that both modules have.
func (q *distQuery) invertibleParams() []eval.Param {
	return []eval.Param{
		eval.Choice("Normal?", &q.kind, normal, "the normal distribution, with Mean:: and StdDev::"),
		eval.Choice("NormalStd?", &q.kind, standardNormal, "the standard normal, whose variable is Z and not X"),
		eval.Choice("LogNorm?", &q.kind, logNormal, "the log-normal, with the Mean:: and StdDev:: of the logarithm"),
		eval.Choice("Gamma?", &q.kind, gamma, "the gamma, with Alpha:: and Beta::"),
		eval.Choice("BetaPDF?", &q.kind, beta, "the beta, with Alpha:: and Beta:: between A:: and B::; cumulative despite its name"),
		eval.Choice("ChiSq?", &q.kind, chiSquared, "the upper tail of chi-squared, with DoF::"),
		eval.Choice("F?", &q.kind, fisher, "the upper tail of F, with DoF:: twice, the numerator's first"),
		eval.Choice("StudentT?", &q.kind, student, "both tails of Student's t, with DoF::; a Mean:: is ignored"),
		eval.Choice("Poisson?", &q.kind, poisson, "the Poisson, with Mean::"),
	}
}

// shapeParams declares the parameters of those distributions.
func (q *distQuery) shapeParams() []eval.Param {
	return []eval.Param{
		eval.Arg("Mean::m", &q.mean, "the mean"),
		eval.Arg("StdDev::s", &q.stdDev, "the standard deviation"),
		eval.Arg("Alpha::a", &q.alpha, "the shape"),
		eval.Arg("Beta::b", &q.beta, "the scale; for BetaPDF?, the second shape"),
		eval.Arg("A::low", &q.low, "the lower bound; 0 by default"),
		eval.Arg("B::high", &q.high, "the upper bound; 1 by default"),
		eval.Args("DoF::n", &q.freedom, "the degrees of freedom"),
	}
}

var distParams = eval.Declare(func(q *distQuery) []eval.Param {
	others := []eval.Param{
		eval.Choice("Exponential?", &q.kind, exponential, "the exponential, with Lambda::"),
		eval.Choice("Weibull?", &q.kind, weibull, "the Weibull, with Alpha:: and Beta::"),
		eval.Choice("Binomial?", &q.kind, binomial, "the binomial at NumS::, with Trials:: and ProbS::"),
		eval.Choice("NegBinom?", &q.kind, negativeBinomial, "the mass of NumF:: failures before success number NumS::, with ProbS::"),
		eval.Choice("HyperGeo?", &q.kind, hypergeometric, "the mass of Samples:: successes in Trials:: draws from NumP:: things, of which NumS:: are successes"),
		eval.Arg("X::x", &q.x, "the value of the variable"),
		eval.Arg("Z::z", &q.z, "the same for NormalStd?"),
		eval.Arg("Cumulative::b", &q.cumulative, "0 asks for the density or mass"),
	}
	return slices.Concat(q.invertibleParams(), others, q.shapeParams(), []eval.Param{
		eval.Arg("Lambda::r", &q.lambda, "the rate"),
		eval.Arg("NumS::n", &q.successes, "the number of successes"),
		eval.Arg("NumF::n", &q.failures, "the number of failures"),
		eval.Arg("NumP::n", &q.population, "the size of the population"),
		eval.Arg("Trials::n", &q.trials, "the number of trials or draws"),
		eval.Arg("Samples::n", &q.drawn, "the successes among the draws"),
		eval.Arg("ProbS::p", &q.chance, "the chance of success in one trial"),
	})
})

var inverseParams = eval.Declare(func(q *distQuery) []eval.Param {
	prob := eval.Arg("Prob::p", &q.prob, "the probability, above 0 and below 1")
	return slices.Concat(q.invertibleParams(), []eval.Param{prob}, q.shapeParams())
})

func (q *distQuery) whole(name string, in formula.Input) float64 { return float64(q.Int(name, in)) }

// degrees reads the last DoF::.
func (q *distQuery) degrees() float64 {
	var last formula.Input
	if n := len(q.freedom); n > 0 {
		last = q.freedom[n-1]
	}
	return q.whole("DoF", last)
}

// distribution reads the parameters of the kind that is asked for.
func (q *distQuery) distribution() stats.Dist {
	switch q.kind {
	case normal:
		return stats.Normal(q.Real("Mean", q.mean), q.Real("StdDev", q.stdDev))
	case standardNormal:
		return stats.Normal(0, 1)
	case logNormal:
		return stats.LogNormal(q.Real("Mean", q.mean), q.Real("StdDev", q.stdDev))
	case gamma:
		return stats.Gamma(q.Real("Alpha", q.alpha), q.Real("Beta", q.beta))
	case beta:
		return stats.Beta(q.Real("Alpha", q.alpha), q.Real("Beta", q.beta), q.RealOr(q.low, 0), q.RealOr(q.high, 1))
	case chiSquared:
		return stats.ChiSquared(q.degrees())
	case student:
		q.Ignore(q.mean)
		return stats.StudentT(q.degrees())
	case exponential:
		return stats.Exponential(q.Real("Lambda", q.lambda))
	case weibull:
		return stats.Weibull(q.Real("Alpha", q.alpha), q.Real("Beta", q.beta))
	case poisson:
		return stats.Poisson(q.Real("Mean", q.mean))
	case binomial:
		return stats.Binomial(q.whole("Trials", q.trials), q.Real("ProbS", q.chance))
	}
	if len(q.freedom) != 2 {
		q.Fail(eval.Failf("F? wants DoF:: twice, the numerator's first"))
		return stats.F(0, 0)
	}
	return stats.F(math.Round(q.Real("DoF", q.freedom[0])), math.Round(q.Real("DoF", q.freedom[1])))
}

func (q *distQuery) inverse() (float64, error) {
	return q.distribution().Inverse(q.Real("Prob", q.prob))
}

func (q *distQuery) probability() (p float64, err error) {
	massOnly := q.kind == negativeBinomial || q.kind == hypergeometric
	cumulative := !massOnly
	if q.cumulative.Given() {
		if cumulative, err = q.Ctx.AsBool(q.Point("Cumulative", q.cumulative)); err != nil {
			return 0, err
		}
	}
	if massOnly && cumulative {
		return 0, eval.Failf("%s gives only the mass, and takes no Cumulative::", q.Result.Form())
	}
	var x float64
	switch q.kind {
	case negativeBinomial:
		return stats.NegativeBinomial(q.whole("NumF", q.failures), q.whole("NumS", q.successes), q.Real("ProbS", q.chance))
	case hypergeometric:
		return stats.Hypergeometric(q.whole("Samples", q.drawn), q.whole("Trials", q.trials), q.whole("NumS", q.successes), q.whole("NumP", q.population))
	case binomial:
		x = q.whole("NumS", q.successes)
	case standardNormal:
		x = q.Real("Z", q.z)
	default:
		x = q.Real("X", q.x)
	}
	if cumulative {
		return q.distribution().Prob(x)
	}
	return q.distribution().Density(x)
}
