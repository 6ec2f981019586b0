package stats

import (
	"cmp"
	"math"

	"github.com/v4lang/v4lang/internal/lib/require"
)

// ZTest is ZTEST. A negative sigma stands for the sample's standard deviation.
func ZTest(mean, sigma float64, values []float64) (float64, error) {
	s, err := Of(values), atLeast(len(values), 1)
	if sigma < 0 {
		sigma, err = s.StdDev()
	}
	return require.Finite(NormalCDF((mean-s.mean())/sigma*math.Sqrt(s.n)), err, require.Positive("standard deviation", sigma))
}

// FTest is FTEST.
func FTest(xs, ys []float64) (float64, error) {
	if err := cmp.Or(atLeast(len(xs), 2), atLeast(len(ys), 2), varies("X", xs), varies("Y", ys)); err != nil {
		return 0, err
	}
	x, y := Of(xs), Of(ys)
	lower, upper := F(x.n-1, y.n-1).tails(x.variance() / y.variance())
	return require.Finite(2 * min(lower, upper))
}

// The kinds of [TTest].
const (
	Paired = 1 + iota
	EqualVariances
	UnequalVariances // Welch's, with fractional degrees of freedom
)

// TTest is TTEST.
func TTest(xs, ys []float64, tails, kind int64) (float64, error) {
	err := cmp.Or(require.That(tails == 1 || tails == 2, "tails", float64(tails), "1 or 2"),
		require.That(kind >= Paired && kind <= UnequalVariances, "type", float64(kind), "1, 2 or 3"), atLeast(len(xs), 2), atLeast(len(ys), 2))
	if err != nil {
		return 0, err
	}
	x, y := Of(xs), Of(ys)
	difference := x.mean() - y.mean()
	var variance, freedom float64 // of the difference
	switch kind {
	case Paired:
		if _, err := Pair(xs, ys); err != nil {
			return 0, err
		}
		gaps := make([]float64, len(xs))
		for i := range gaps {
			gaps[i] = xs[i] - ys[i]
		}
		difference = Of(gaps).mean()
		variance = Of(gaps).variance() / x.n
		freedom = x.n - 1
	case EqualVariances:
		freedom = x.n + y.n - 2
		variance = (x.devSq() + y.devSq()) / freedom * (1/x.n + 1/y.n)
	default:
		vx, vy := x.variance()/x.n, y.variance()/y.n
		variance = vx + vy
		freedom = variance * variance / (vx*vx/(x.n-1) + vy*vy/(y.n-1))
	}
	if variance == 0 {
		return 0, errConstant
	}
	_, both := StudentT(freedom).tails(difference / math.Sqrt(variance))
	return require.Finite(both * float64(tails) / 2)
}

// ChiTest returns the chance that observed counts (X) stray this far from the
// expected ones (Y), with so many constraints on them. With 1 it is CHITEST.
func (p Pairs) ChiTest(constraints int64) (float64, error) {
	if err := Of(p.ys).allPositive(); err != nil {
		return 0, err
	}
	chi := p.sum(func(observed, expected float64) float64 {
		return (observed - expected) * (observed - expected) / expected
	})
	return ChiSquared(p.n() - float64(constraints)).Prob(chi)
}

// Confidence is CONFIDENCE.
func Confidence(alpha, sigma, size float64) (float64, error) {
	if err := cmp.Or(openFraction("alpha", alpha), require.Positive("standard deviation", sigma), require.That(size >= 1, "size", size, "1 or more")); err != nil {
		return 0, err
	}
	return require.Finite(-NormalQuantile(alpha/2) * sigma / math.Sqrt(size))
}

// Standardize is STANDARDIZE.
func Standardize(x, mean, sigma float64) (float64, error) {
	return require.Finite((x-mean)/sigma, require.Positive("standard deviation", sigma))
}

// Fisher is FISHER.
func Fisher(x float64) (float64, error) {
	return require.Finite(math.Atanh(x), require.That(x > -1 && x < 1, "x", x, "a number between -1 and 1"))
}
