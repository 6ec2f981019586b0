package stats

import (
	"cmp"
	"fmt"
	"math"

	"github.com/v4lang/v4lang/internal/lib/require"
)

// maxCount is the largest count up to which a float holds every whole number.
const maxCount = 1 << 53

// leastCount returns the least count up to limit whose cumulative probability
// reaches p, allowing for rounding where the two are equal.
func (d Dist) leastCount(p, limit float64) float64 {
	return float64(least(uint64(limit), func(k uint64) bool {
		lower, upper := d.tails(float64(k))
		if p <= 0.5 {
			return lower >= p*(1-1e-13)
		}
		return upper <= (1-p)*(1+1e-13)
	}))
}

// Poisson is POISSON. The fraction of an x is dropped.
func Poisson(mean float64) Dist {
	d := Dist{
		err:   require.That(mean >= 0 && mean < maxCount/2, "Mean", mean, "0 to 4e15"),
		check: fromZero,
		tails: func(x float64) (float64, float64) {
			upper, lower := gammaTails(math.Floor(x)+1, mean)
			return lower, upper
		},
		density: func(x float64) float64 { return poissonMass(math.Floor(x), mean) },
	}
	d.quantile = func(p float64) float64 { return d.leastCount(p, maxCount) }
	return d
}

// Binomial is BINOMDIST, for whole numbers of trials and successes.
func Binomial(trials, p float64) Dist {
	return Dist{
		err:   cmp.Or(require.That(trials >= 0 && trials <= maxCount, "Trials", trials, "0 to 9e15"), fraction("ProbS", p)),
		check: func(k float64) error { return between("NumS", k, 0, trials) },
		tails: func(k float64) (float64, float64) {
			if k >= trials {
				return 1, 0
			}
			return betaTails(trials-k, k+1, 1-p, p)
		},
		density: func(k float64) float64 { return binomialMass(k, trials-k, p, 1-p) },
	}
}

func between(name string, x, lo, hi float64) error {
	if lo <= x && x <= hi {
		return nil
	}
	return require.That(false, name, x, fmt.Sprintf("%.15g to %.15g", lo, hi))
}

// CritBinom is CRITBINOM.
func CritBinom(trials, p, alpha float64) (float64, error) {
	d := Binomial(trials, p)
	if err := cmp.Or(d.err, fraction("alpha", alpha)); err != nil {
		return 0, err
	}
	if alpha == 1 && p > 0 {
		return trials, nil
	}
	return d.leastCount(alpha, trials), nil
}

// NegativeBinomial is NEGBINOMDIST.
func NegativeBinomial(failures, successes, p float64) (float64, error) {
	return require.Finite(binomialMass(successes, failures, p, 1-p)*successes/(successes+failures),
		require.NotNegative("NumF", failures), require.Positive("NumS", successes), fraction("ProbS", p))
}

// Hypergeometric is HYPGEOMDIST: the chance of so many hits in so many draws from a population with so many successes.
func Hypergeometric(hits, draws, successes, population float64) (float64, error) {
	p, q := draws/population, (population-draws)/population
	misses, failures := draws-hits, population-successes
	mass := binomialMass(hits, successes-hits, p, q) * binomialMass(misses, failures-misses, p, q) / binomialMass(draws, population-draws, p, q)
	return require.Finite(mass, require.Positive("NumP", population), between("Trials", draws, 1, population), between("NumS", successes, 1, population),
		between("Samples", hits, max(0, draws-failures), min(draws, successes)))
}

// Permutations is PERMUT, for whole numbers.
func Permutations(n, k float64) (float64, error) {
	if err := cmp.Or(require.NotNegative("n", n), between("k", k, 0, n)); err != nil {
		return 0, err
	}
	product := 1.0
	for i := 0.0; i < k && !math.IsInf(product, 0); i++ {
		product *= n - i
	}
	return require.Finite(product)
}
