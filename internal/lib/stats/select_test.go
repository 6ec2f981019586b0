package stats

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestSelectNthAgreesWithASort(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 500 {
		values, distinct := make([]float64, 1+r.IntN(300)), 1+r.IntN(400)
		for i := range values {
			values[i] = float64(r.IntN(distinct))
		}
		n, want := r.IntN(len(values)), sorted(values)
		SelectNth(values, n)
		if values[n] != want[n] || !slices.Equal(sorted(values[:n]), want[:n]) {
			t.Fatalf("place %d: got %v", n, values)
		}
	}
}
