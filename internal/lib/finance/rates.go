package finance

import (
	"math"

	"github.com/v4lang/v4lang/internal/lib/require"
)

// Effective is EFFECT: the yearly rate that a nominal rate comes to when it is compounded so many times a year.
func Effective(nominal float64, compounds int64) (float64, error) {
	n := float64(compounds)
	return require.Finite(math.Expm1(n*math.Log1p(nominal/n)), require.Positive("Nominal", nominal), require.Positive("Compounds", n))
}

// Nominal is NOMINAL, the inverse of [Effective].
func Nominal(effective float64, compounds int64) (float64, error) {
	n := float64(compounds)
	return require.Finite(n*math.Expm1(math.Log1p(effective)/n), require.Positive("Effective", effective), require.Positive("Compounds", n))
}

// EffectiveContinuous is [Effective] for continuous compounding.
func EffectiveContinuous(nominal float64) (float64, error) {
	return require.Finite(math.Expm1(nominal))
}

// NominalContinuous is [Nominal] for continuous compounding.
func NominalContinuous(effective float64) (float64, error) {
	return require.Finite(math.Log1p(effective), require.That(effective > -1, "Effective", effective, "a number above -1"))
}

// RealRate returns what is left of an effective rate after tax and inflation.
func RealRate(effective, tax, inflation float64) (float64, error) {
	return require.Finite((effective*(1-tax) - inflation) / (1 + inflation))
}

// DollarDecimal is DOLLARDE: 1.02 in sixteenths is 1.125.
func DollarDecimal(x float64, denominator int64) (float64, error) {
	whole, part := math.Modf(x)
	d := float64(denominator)
	return require.Finite(whole+part*numeratorScale(d)/d, require.Positive("denominator", d))
}

// DollarFraction is DOLLARFR, the inverse of [DollarDecimal].
func DollarFraction(x float64, denominator int64) (float64, error) {
	whole, part := math.Modf(x)
	d := float64(denominator)
	return require.Finite(whole+part*d/numeratorScale(d), require.Positive("denominator", d))
}

// numeratorScale returns the least power of ten that is not below the denominator.
func numeratorScale(denominator float64) float64 {
	scale := 1.0
	for scale < denominator {
		scale *= 10
	}
	return scale
}
