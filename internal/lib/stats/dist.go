package stats

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/v4lang/v4lang/internal/lib/require"
)

// A Dist is a distribution with its parameters. If they are wrong, its methods say so.
type Dist struct {
	err      error
	check    func(x float64) error                  // that x is in the domain; nil if any x is
	tails    func(x float64) (lower, upper float64) // the chances of x or less, and of more
	density  func(x float64) float64                // or the mass; nil if there is none to ask for
	quantile func(p float64) float64                // nil to search the numbers from 0 up
	upper    bool                                   // Prob gives the upper tail
}

func fromZero(x float64) error { return require.NotNegative("X", x) }

func (d Dist) at(x float64) error {
	if d.err != nil || d.check == nil {
		return d.err
	}
	return d.check(x)
}

// Prob returns the cumulative probability of x: the lower tail, unless the distribution's comment says otherwise.
func (d Dist) Prob(x float64) (float64, error) {
	if err := d.at(x); err != nil {
		return 0, err
	}
	lower, upper := d.tails(x)
	if d.upper {
		return require.Finite(upper)
	}
	return require.Finite(lower)
}

// Density returns the density or the mass at x.
func (d Dist) Density(x float64) (float64, error) {
	if err := d.at(x); err != nil {
		return 0, err
	}
	if d.density == nil {
		return 0, errors.New("this distribution is given in its cumulative form only")
	}
	return require.Finite(d.density(x))
}

// Inverse returns the x at which [Dist.Prob] reaches p.
func (d Dist) Inverse(p float64) (float64, error) {
	if err := cmp.Or(d.err, openFraction("Prob", p)); err != nil {
		return 0, err
	}
	if d.quantile != nil {
		return require.Finite(d.quantile(p))
	}
	return require.Finite(d.search(p, math.Inf(1)))
}

// search bisects the floats from 0 to limit, whose bits are in the same order as
// their values. It compares the smaller tail, which has more digits.
func (d Dist) search(p, limit float64) float64 {
	wantLower, wantUpper := p, 1-p
	if d.upper {
		wantLower, wantUpper = wantUpper, wantLower
	}
	x := math.Float64frombits(least(math.Float64bits(limit), func(bits uint64) bool {
		lower, upper := d.tails(math.Float64frombits(bits))
		if wantLower < wantUpper {
			return !(lower < wantLower)
		}
		return !(upper > wantUpper)
	}))
	if lower, _ := d.tails(x); math.IsNaN(lower) {
		return lower
	}
	return x
}

// Normal is NORMDIST and NORMINV.
func Normal(mean, sd float64) Dist {
	return Dist{
		err:   require.Positive("StdDev", sd),
		tails: func(x float64) (float64, float64) { return NormalCDF((x - mean) / sd), NormalCDF((mean - x) / sd) },
		density: func(x float64) float64 {
			z := (x - mean) / sd
			return math.Exp(-z*z/2) / (sd * math.Sqrt(2*math.Pi))
		},
		quantile: func(p float64) float64 { return mean + sd*NormalQuantile(p) },
	}
}

// LogNormal is LOGNORMDIST and LOGINV.
func LogNormal(mean, sd float64) Dist {
	normal := Normal(mean, sd)
	return Dist{
		err:      normal.err,
		check:    func(x float64) error { return require.Positive("X", x) },
		tails:    func(x float64) (float64, float64) { return normal.tails(math.Log(x)) },
		density:  func(x float64) float64 { return normal.density(math.Log(x)) / x },
		quantile: func(p float64) float64 { return math.Exp(normal.quantile(p)) },
	}
}

// Gamma is GAMMADIST and GAMMAINV.
func Gamma(shape, scale float64) Dist {
	return Dist{
		err:   cmp.Or(require.Positive("Alpha", shape), require.Positive("Beta", scale)),
		check: fromZero,
		tails: func(x float64) (float64, float64) { return gammaTails(shape, x/scale) },
		density: func(x float64) float64 {
			if x == 0 {
				return math.Pow(0, shape-1) / scale
			}
			return poissonMass(shape, x/scale) * shape / x
		},
	}
}

// Beta is BETADIST and BETAINV, between the bounds lo and hi.
func Beta(a, b, lo, hi float64) Dist {
	unit := Dist{tails: func(x float64) (float64, float64) { return betaTails(a, b, x, 1-x) }}
	width := hi - lo
	return Dist{
		err: cmp.Or(require.Positive("Alpha", a), require.Positive("Beta", b), require.That(lo < hi, "B", hi, "a number above A")),
		check: func(x float64) error {
			return require.That(lo <= x && x <= hi, "X", x, fmt.Sprintf("%.15g to %.15g", lo, hi))
		},
		tails: func(x float64) (float64, float64) { return betaTails(a, b, (x-lo)/width, (hi-x)/width) },
		density: func(x float64) float64 {
			p, q := (x-lo)/width, (hi-x)/width
			switch {
			case p == 0:
				return math.Pow(0, a-1) * b / width
			case q == 0:
				return math.Pow(0, b-1) * a / width
			}
			return binomialMass(a, b, p, q) * a * b / (a + b) / (p * q * width)
		},
		quantile: func(p float64) float64 { return lo + width*unit.search(p, 1) },
	}
}

func freedom(n float64) error {
	return require.That(n >= 1 && n <= 1e10, "degrees of freedom", n, "1 to 10,000,000,000")
}

// ChiSquared is CHIDIST and CHIINV, which use the upper tail.
func ChiSquared(n float64) Dist {
	return Dist{err: freedom(n), check: fromZero, upper: true, tails: Gamma(n/2, 2).tails}
}

// ratioTails returns the beta tails at r/(1+r), for any r from 0 to infinity.
func ratioTails(a, b, r float64) (lower, upper float64) { return betaTails(a, b, 1/(1+1/r), 1/(1+r)) }

// F is FDIST and FINV, which use the upper tail.
func F(n, d float64) Dist {
	return Dist{
		err: cmp.Or(freedom(n), freedom(d)), check: fromZero, upper: true,
		tails: func(x float64) (float64, float64) { return ratioTails(n/2, d/2, x*n/d) },
	}
}

// StudentT is TDIST and TINV with two tails: the chance of a size above that of x.
func StudentT(n float64) Dist {
	return Dist{
		err: freedom(n), upper: true,
		tails: func(x float64) (float64, float64) { return ratioTails(0.5, n/2, x*x/n) },
	}
}

// Weibull is WEIBULL.
func Weibull(shape, scale float64) Dist {
	return Dist{
		err:   cmp.Or(require.Positive("Alpha", shape), require.Positive("Beta", scale)),
		check: fromZero,
		tails: func(x float64) (float64, float64) {
			t := math.Pow(x/scale, shape)
			return -math.Expm1(-t), math.Exp(-t)
		},
		density: func(x float64) float64 {
			return shape / scale * math.Pow(x/scale, shape-1) * math.Exp(-math.Pow(x/scale, shape))
		},
	}
}

// Exponential is EXPONDIST.
func Exponential(lambda float64) Dist {
	d := Weibull(1, 1/lambda)
	d.err = require.Positive("Lambda", lambda)
	return d
}
