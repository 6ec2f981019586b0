package request

import (
	"fmt"
	"slices"

	"github.com/v4lang/v4lang/internal/guest/focus/value"
	"github.com/v4lang/v4lang/internal/lib/stats"
)

// checkOperation returns an error unless aggregate has an operation for values of a format.
func checkOperation(operation string, f value.Format) error {
	switch operation {
	case "CNT", "MIN", "MAX", "FST", "LST", "MDE":
		return nil
	case "SUM", "AVE", "ASQ", "MDN", "STDP", "STDS":
		if !f.Summable() {
			return fmt.Errorf("%s needs a number, but got %s", operation, f.Noun())
		}
		return nil
	}
	return fmt.Errorf("got %s, want SUM, AVE, MIN, MAX, CNT, FST, LST, MDN, MDE, STDP or STDS", operation)
}

func column(cells []cell, index int) []value.Value {
	values := make([]value.Value, len(cells))
	for i, c := range cells {
		values[i] = c[index]
	}
	return values
}

// present returns a copy of values without those that are missing.
func present(values []value.Value) []value.Value {
	return slices.DeleteFunc(slices.Clone(values), value.Value.IsMissing)
}

func floats(values []value.Value) []float64 {
	xs := make([]float64, len(values))
	for i, v := range values {
		xs[i] = v.Float()
	}
	return xs
}

// aggregate combines values as a prefix does, passing over those that are missing.
func aggregate(operation string, values []value.Value) value.Value {
	values = present(values)
	n := len(values)
	switch {
	case operation == "CNT":
		return value.Int(n)
	case n == 0:
		return value.Missing()
	}
	switch operation {
	case "AVE":
		return value.Sum(values).Mean(int64(n))
	case "ASQ":
		for i, v := range values {
			values[i] = value.Real(v.Float() * v.Float())
		}
		return aggregate("AVE", values)
	case "MIN":
		return slices.MinFunc(values, value.Compare)
	case "MAX":
		return slices.MaxFunc(values, value.Compare)
	case "FST":
		return values[0]
	case "LST":
		return values[n-1]
	case "MDN":
		slices.SortFunc(values, value.Compare)
		return aggregate("AVE", values[(n-1)/2:n/2+1])
	case "MDE":
		return mode(values)
	case "SUM.DST", "AVE.DST":
		slices.SortFunc(values, value.Compare)
		return aggregate(operation[:3], slices.CompactFunc(values, func(a, b value.Value) bool { return value.Compare(a, b) == 0 }))
	case "STDP":
		return realOrMissing(stats.Of(floats(values)).StdDevP())
	case "STDS":
		return realOrMissing(stats.Of(floats(values)).StdDev())
	}
	return value.Sum(values)
}

// realOrMissing takes a statistic, which too few values may leave undefined.
func realOrMissing(x float64, err error) value.Value {
	if err != nil {
		return value.Missing()
	}
	return value.Real(x)
}

// mode returns the least of the values that occur most often.
func mode(values []value.Value) (best value.Value) {
	slices.SortFunc(values, value.Compare)
	most, count := 0, 0
	for i, v := range values {
		if i > 0 && value.Compare(values[i-1], v) != 0 {
			count = 0
		}
		count++
		if count > most {
			best, most = v, count
		}
	}
	return best
}

// correlation takes pairs of numbers, and passes over those of which one is missing.
func correlation(xs, ys []value.Value) value.Value {
	var left, right []float64
	for i, x := range xs {
		if !x.IsMissing() && !ys[i].IsMissing() {
			left, right = append(left, x.Float()), append(right, ys[i].Float())
		}
	}
	pairs, err := stats.Pair(left, right)
	if err != nil {
		return value.Missing()
	}
	return realOrMissing(pairs.Correl())
}
