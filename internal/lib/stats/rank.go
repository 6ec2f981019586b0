package stats

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/v4lang/v4lang/internal/lib/require"
)

func sorted(values []float64) []float64 {
	values = slices.Clone(values)
	slices.Sort(values)
	return values
}

// Percentile is PERCENTILE.
func Percentile(p float64, values []float64) (float64, error) {
	if err := cmp.Or(fraction("fraction", p), atLeast(len(values), 1)); err != nil {
		return 0, err
	}
	values = sorted(values)
	whole, part := math.Modf(p * float64(len(values)-1))
	i := int(whole)
	if part == 0 {
		return values[i], nil
	}
	return require.Finite(values[i] + part*(values[i+1]-values[i]))
}

// Quartile is QUARTILE, for a whole q.
func Quartile(q float64, values []float64) (float64, error) {
	if err := require.That(q >= 0 && q <= 4, "quartile", q, "0 to 4"); err != nil {
		return 0, err
	}
	return Percentile(q/4, values)
}

// PercentRank is PERCENTRANK, with all its digits.
func PercentRank(x float64, values []float64) (float64, error) {
	if err := atLeast(len(values), 1); err != nil {
		return 0, err
	}
	values = sorted(values)
	last := len(values) - 1
	below, found := slices.BinarySearch(values, x)
	switch {
	case found && last == 0:
		return 1, nil
	case found:
		return float64(below) / float64(last), nil
	case below == 0 || below > last:
		return 0, fmt.Errorf("got %.15g, want a number within the values, from %.15g to %.15g", x, values[0], values[last])
	}
	part := (x - values[below-1]) / (values[below] - values[below-1])
	return require.Finite((float64(below-1) + part) / float64(last))
}

// Rank is RANK.
func Rank(x float64, ascending bool, values []float64) (float64, error) {
	rank := 1.0
	for _, v := range values {
		if v != x && v < x == ascending {
			rank++
		}
	}
	return require.Finite(rank, require.That(slices.Contains(values, x), "value", x, "one that is in the list"))
}

// TrimMean is TRIMMEAN.
func TrimMean(p float64, values []float64) (float64, error) {
	if err := cmp.Or(require.That(p >= 0 && p < 1, "fraction", p, "0 or more, and less than 1"), atLeast(len(values), 1)); err != nil {
		return 0, err
	}
	// The factor makes 100 × 0.58 count as 58, not as the float just below.
	drop := min(int(float64(len(values))*p/2*(1+1e-14)), (len(values)-1)/2)
	return Of(sorted(values)[drop : len(values)-drop]).Mean()
}
