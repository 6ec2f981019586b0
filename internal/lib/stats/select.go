package stats

import "slices"

// SelectNth moves the nth least value to its place, with none greater before it and none less after it.
func SelectNth(values []float64, n int) {
	// A poor choice of pivots ends in a sort, so that no input takes quadratic time.
	for rounds := 64; len(values) > 16 && rounds > 0; rounds-- {
		a := values[0]
		b := values[len(values)/2]
		c := values[len(values)-1]
		pivot := max(min(a, b), min(max(a, b), c))
		less := moveAhead(values, func(x float64) bool { return x < pivot })
		if n < less {
			values = values[:less]
			continue
		}
		if less == 0 {
			less = moveAhead(values, func(x float64) bool { return x == pivot })
		}
		if n < less {
			return
		}
		values, n = values[less:], n-less
	}
	slices.Sort(values)
}

// moveAhead puts the values that pass a test first, and counts them. It has no branch to mispredict.
func moveAhead(values []float64, passes func(float64) bool) (count int) {
	for i, x := range values {
		values[i], values[count] = values[count], x
		step := 0
		if passes(x) {
			step = 1
		}
		count += step
	}
	return count
}
