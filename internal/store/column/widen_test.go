package column

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func checkNarrowing[T narrow](t *testing.T, r *rand.Rand) {
	t.Helper()
	values, base := make([]int64, 1+r.IntN(400)), r.Int64()>>r.IntN(63)-1<<20
	for i := range values {
		values[i] = base + int64(T(r.Uint32()))
	}
	if lo, hi := Extremes(values); lo != slices.Min(values) || hi != slices.Max(values) {
		t.Fatalf("got the extremes %d and %d of %v", lo, hi, values)
	}
	narrowed, back := make([]T, len(values)+1), make([]int64, len(values))
	Narrow(narrowed[:len(values)], values, base)
	Widen(back, narrowed[:len(values)], base)
	if !slices.Equal(back, values) || narrowed[len(values)] != 0 {
		t.Fatalf("got %v back from %v", back, values)
	}
}

func TestNarrowedValuesComeBack(t *testing.T) {
	r := rand.New(rand.NewPCG(8, 9))
	for range 300 {
		checkNarrowing[uint8](t, r)
		checkNarrowing[uint16](t, r)
		checkNarrowing[uint32](t, r)
	}
}
