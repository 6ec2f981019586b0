package stats

import (
	"math"

	"gonum.org/v1/gonum/mathext"

	"github.com/v4lang/v4lang/internal/lib/require"
)

// NormalCDF is NORMSDIST.
func NormalCDF(z float64) float64 { return math.Erfc(-z/math.Sqrt2) / 2 }

// NormalQuantile is NORMSINV, for 0 ≤ p ≤ 1.
func NormalQuantile(p float64) float64 { return mathext.NormalQuantile(p) }

// GammaLn is GAMMALN.
func GammaLn(x float64) (float64, error) {
	y, _ := math.Lgamma(x)
	return require.Finite(y, require.Positive("x", x))
}

// gammaTails returns the regularized incomplete gamma function and its complement.
func gammaTails(a, x float64) (lower, upper float64) {
	if math.IsInf(x, 1) {
		return 1, 0
	}
	return mathext.GammaIncReg(a, x), mathext.GammaIncRegComp(a, x)
}

// betaTails returns the regularized incomplete beta function and its complement.
// y is 1−x, which the caller can often work out more exactly. It sums the continued
// fraction of DiDonato and Morris, which keeps ten digits where a or b is in the
// millions; mathext.RegIncBeta does not.
func betaTails(a, b, x, y float64) (lower, upper float64) {
	if x*(b+1) > y*(a+1) {
		upper, lower = betaTails(b, a, y, x)
		return lower, upper
	}
	if x <= 0 {
		return 0, 1
	}
	shift := a*y - b*x + 1
	f := a * shift / (a + 1)
	c, d := f, 0.0
	for m := 1.0; m < 1e7; m++ {
		k := a + 2*m - 1
		numerator := (a + m - 1) / k * (a + b + m - 1) / k * m * (b - m) * x * x
		denominator := m + m*(b-m)*x/k + (a+m)/(k+2)*(shift+m*(1+y))
		d = 1 / (denominator + numerator*d)
		c = denominator + numerator/c
		f *= c * d
		if !(math.Abs(c*d-1) > 4e-16) {
			lower = binomialMass(a, b, x, y) * a / (a + b) * b / f
			return lower, 1 - lower
		}
	}
	return math.NaN(), math.NaN()
}

// binomialMass returns the chance of so many successes and failures, each with
// chance p and q. Like poissonMass it uses Loader's saddle-point form, whose
// terms do not cancel, and takes counts that are not whole.
func binomialMass(successes, failures, p, q float64) float64 {
	switch {
	case successes == 0:
		return chancePower(q, p, failures)
	case failures == 0:
		return chancePower(p, q, successes)
	}
	n := successes + failures
	exponent := stirlingError(n) - stirlingError(successes) - stirlingError(failures) - deviance(successes, n*p) - deviance(failures, n*q)
	return math.Exp(exponent) * math.Sqrt(n/successes/failures/(2*math.Pi))
}

// chancePower returns p to the power n, where q is 1−p.
func chancePower(p, q, n float64) float64 {
	if q < 0.1 {
		return math.Exp(n * math.Log1p(-q))
	}
	return math.Pow(p, n)
}

// poissonMass returns mean^k · exp(−mean) / Γ(k+1).
func poissonMass(k, mean float64) float64 {
	if k == 0 {
		return math.Exp(-mean)
	}
	return math.Exp(-stirlingError(k)-deviance(k, mean)) / math.Sqrt(2*math.Pi*k)
}

// stirlingError returns ln Γ(n+1) less Stirling's approximation of it.
func stirlingError(n float64) float64 {
	if n < 16 {
		exact, _ := math.Lgamma(n + 1)
		return exact - (n+0.5)*math.Log(n) + n - math.Log(2*math.Pi)/2
	}
	nn := n * n
	return (1.0/12 - (1.0/360-(1.0/1260-(1.0/1680-1.0/1188/nn)/nn)/nn)/nn) / n
}

// deviance returns x·ln(x/mean) + mean − x.
func deviance(x, mean float64) float64 {
	v := (x - mean) / (x + mean)
	if !(math.Abs(v) < 0.1) {
		return x*math.Log(x/mean) + mean - x
	}
	sum, term := (x-mean)*v, 2*x*v
	for j := 3.0; j < 20; j += 2 {
		term *= v * v
		sum += term / j
	}
	return sum
}

// least returns the least n from 0 to limit for which reached is true; it must stay true from there on.
func least(limit uint64, reached func(n uint64) bool) uint64 {
	lo, hi := uint64(0), limit
	for lo < hi {
		if mid := lo + (hi-lo)/2; reached(mid) {
			hi = mid
		} else {
			lo = mid + 1
		}
	}
	return lo
}
