package accum

import "github.com/v4lang/v4lang/internal/sys/memory"

// A Forecast tells, early on, how large the arrays of many groups will become. Making room for that at once spares
// the copies of growing step by step. Room that is never used costs only addresses. The zero Forecast has seen no rows.
type Forecast struct{ seen int }

const forecastRows = 1 << 16

// IsDue counts a batch's rows, and reports whether this is the one time to ask Of.
func (f *Forecast) IsDue(rows int) bool {
	f.seen += rows
	return f.seen >= forecastRows && f.seen-rows < forecastRows
}

// Of scales a count so far to all the rows. It gives 0 for one that is too small to be growing with them.
func (f *Forecast) Of(count, rows int) int {
	if count < f.seen/8 {
		return 0
	}
	return min(rows, count*(rows/f.seen+1)*9/8)
}

// Reserved returns s with room for n elements, if it is in use and memory allows.
func Reserved[T any](s []T, n int) []T {
	if s == nil || n <= cap(s) || memory.IsShort() || memory.Reserve[T](4*n) != nil {
		return s
	}
	larger := make([]T, 0, n)
	memory.WantHugePages(larger)
	return append(larger, s...)
}

// Reserve makes room for n cells in a series that has some.
func (v *Values) Reserve(n int) { v.Bits = Reserved(v.Bits, n) }
