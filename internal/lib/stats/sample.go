package stats

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/v4lang/v4lang/internal/lib/require"
)

// A Sample is a list of values, each of which may stand for several equal ones.
type Sample struct {
	values []float64
	counts []float64 // nil if each value occurs once; otherwise the values ascend
	n      float64
}

// Of returns the sample of these values.
func Of(values []float64) Sample { return Sample{values: values, n: float64(len(values))} }

// OfCounts returns the sample in which each whole number i occurs counts[i] times, rounded.
func OfCounts(counts []float64) (Sample, error) {
	var s Sample
	for i, count := range counts {
		if err := require.NotNegative("count", count); err != nil {
			return Sample{}, err
		}
		if count = math.Round(count); count > 0 {
			s.values = append(s.values, float64(i))
			s.counts = append(s.counts, count)
			s.n = s.n + count
		}
	}
	return s, nil
}

func (s Sample) count(i int) float64 {
	if s.counts == nil {
		return 1
	}
	return s.counts[i]
}

// sum adds f of every value.
func (s Sample) sum(f func(x float64) float64) float64 {
	var t total
	for i, x := range s.values {
		t.add(f(x) * s.count(i))
	}
	return t.value()
}

func (s Sample) constant() bool {
	return !slices.ContainsFunc(s.values, func(x float64) bool { return x != s.values[0] })
}

func (s Sample) mean() float64 {
	if s.n > 0 && s.constant() {
		return s.values[0] // exactly, so that the deviations are 0
	}
	return s.sum(func(x float64) float64 { return x }) / s.n
}

// deviation returns a function that takes the mean from a value. It also takes
// off the mean's own rounding error, which matters for large values close together.
func (s Sample) deviation() func(x float64) float64 {
	mean := s.mean()
	rest := s.sum(func(x float64) float64 { return x - mean }) / s.n
	return func(x float64) float64 { return x - mean - rest }
}

func (s Sample) devSq() float64 {
	off := s.deviation()
	return s.sum(func(x float64) float64 { return off(x) * off(x) })
}

func (s Sample) variance() float64 { return s.devSq() / (s.n - 1) }

// Mean is AVERAGE.
func (s Sample) Mean() (float64, error) { return require.Finite(s.mean(), atLeast(s.n, 1)) }

// Min is MIN, but fails for no values.
func (s Sample) Min() (float64, error) { return s.extreme(slices.Min) }

// Max is MAX, but fails for no values.
func (s Sample) Max() (float64, error) { return s.extreme(slices.Max) }

func (s Sample) extreme(pick func([]float64) float64) (float64, error) {
	if err := atLeast(s.n, 1); err != nil {
		return 0, err
	}
	return pick(s.values), nil
}

func (s Sample) sorted() Sample {
	if s.counts == nil {
		s.values = sorted(s.values)
	}
	return s
}

// nth returns the value at a place, from 0, of a sorted sample.
func (s Sample) nth(place float64) float64 {
	for i, x := range s.values {
		place -= s.count(i)
		if place < 0 {
			return x
		}
	}
	return math.NaN()
}

// Median is MEDIAN. It may reorder the values that Of was given.
func (s Sample) Median() (float64, error) {
	if s.counts == nil && len(s.values) > 0 {
		values, middle := s.values, len(s.values)/2
		SelectNth(values, middle)
		below := values[middle]
		if len(values)%2 == 0 {
			below = slices.Max(values[:middle])
		}
		return require.Finite(below/2 + values[middle]/2)
	}
	return require.Finite(s.nth(math.Floor((s.n-1)/2))/2+s.nth(math.Floor(s.n/2))/2, atLeast(s.n, 1))
}

// Mode returns the smallest of the most frequent values. It fails if none repeats.
func (s Sample) Mode() (float64, error) {
	s = s.sorted()
	var mode, most, run float64
	for i, x := range s.values {
		if i == 0 || x != s.values[i-1] {
			run = 0
		}
		run += s.count(i)
		if run > most {
			mode, most = x, run
		}
	}
	if most < 2 {
		return 0, errors.New("no value occurs more than once")
	}
	return mode, nil
}

func (s Sample) allPositive() error {
	least, err := s.Min()
	return cmp.Or(err, require.Positive("value", least))
}

// GeoMean is GEOMEAN.
func (s Sample) GeoMean() (float64, error) {
	return require.Finite(math.Exp(s.sum(math.Log)/s.n), s.allPositive())
}

// HarMean is HARMEAN.
func (s Sample) HarMean() (float64, error) {
	return require.Finite(s.n/s.sum(func(x float64) float64 { return 1 / x }), s.allPositive())
}

// Product is PRODUCT; 1 for no values.
func (s Sample) Product() (float64, error) {
	if slices.Contains(s.values, 0) {
		return 0, nil
	}
	product := 1.0
	for i, x := range s.values {
		product *= math.Pow(x, s.count(i))
	}
	return require.Finite(product)
}

// SumSq is SUMSQ.
func (s Sample) SumSq() (float64, error) {
	return require.Finite(s.sum(func(x float64) float64 { return x * x }))
}

// DevSq is DEVSQ.
func (s Sample) DevSq() (float64, error) { return require.Finite(s.devSq(), atLeast(s.n, 1)) }

// Var is VAR.
func (s Sample) Var() (float64, error) { return require.Finite(s.variance(), atLeast(s.n, 2)) }

// VarP is VARP.
func (s Sample) VarP() (float64, error) { return require.Finite(s.devSq()/s.n, atLeast(s.n, 1)) }

// StdDev is STDEV.
func (s Sample) StdDev() (float64, error) {
	return require.Finite(math.Sqrt(s.variance()), atLeast(s.n, 2))
}

// StdDevP is STDEVP.
func (s Sample) StdDevP() (float64, error) {
	return require.Finite(math.Sqrt(s.devSq()/s.n), atLeast(s.n, 1))
}

// AvgDev is AVEDEV.
func (s Sample) AvgDev() (float64, error) {
	off := s.deviation()
	return require.Finite(s.sum(func(x float64) float64 { return math.Abs(off(x)) })/s.n, atLeast(s.n, 1))
}

// moment adds a power of the standardized values. It needs as many values as the power.
func (s Sample) moment(power float64) (float64, error) {
	if err := atLeast(s.n, power); err != nil {
		return 0, err
	}
	if s.constant() {
		return 0, errConstant
	}
	off, sd := s.deviation(), math.Sqrt(s.variance())
	return s.sum(func(x float64) float64 { return math.Pow(off(x)/sd, power) }), nil
}

// Skew is SKEW.
func (s Sample) Skew() (float64, error) {
	m, err := s.moment(3)
	return require.Finite(m*s.n/((s.n-1)*(s.n-2)), err)
}

// Kurtosis is KURT.
func (s Sample) Kurtosis() (float64, error) {
	m, err := s.moment(4)
	n := s.n
	return require.Finite((m*n*(n+1)/(n-1)-3*(n-1)*(n-1))/((n-2)*(n-3)), err)
}
