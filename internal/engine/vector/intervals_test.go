package vector

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func checkPlaces[T int64 | float64](t *testing.T, random func() T, top T) {
	t.Helper()
	for count := range 40 {
		bounds := make([]T, count)
		for i := range bounds {
			bounds[i] = random()
		}
		var values [Batch]T
		var rows []uint16
		for row := 0; row < Batch; row += 3 {
			values[row] = random()
			rows = append(rows, uint16(row))
		}
		var places [Batch]int64
		place(&places, &values, padded(slices.Clone(bounds), top), rows)
		slices.Sort(bounds)
		bounds = slices.Compact(bounds)
		for _, row := range rows {
			below, isBound := slices.BinarySearch(bounds, values[row])
			if want := 2*int64(below) + bit(isBound); places[row] != want {
				t.Fatalf("%v among %v has the place %d, want %d", values[row], bounds, places[row], want)
			}
		}
	}
}

func TestPlacesAgreeWithASearch(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	checkPlaces(t, func() int64 { return r.Int64N(60) - 30 }, math.MaxInt64)
	checkPlaces(t, func() float64 { return float64(r.IntN(60)-30) / 4 }, math.Inf(1))
}
