package accum

import (
	"math/rand/v2"
	"testing"
)

// BenchmarkFewGroups times each step of a total by 100 keys, for a batch of 1,024 rows.
func BenchmarkFewGroups(b *testing.B) {
	random := rand.New(rand.NewPCG(1, 2))
	key := Values{Bounded: true, Hi: 99}
	reals := make([]float64, 1024)
	ids := make([]int32, 1024)
	for i := range reals {
		key.Bits, reals[i] = append(key.Bits, random.Int64N(100)), random.Float64()
	}
	var groups Groups
	var sums Sums
	var counts Counts
	keys := []Values{key}
	groups.Assign(keys, ids)
	sums.Grow(100)
	counts.Grow(100)
	for name, step := range map[string]func(){
		"assign": func() { groups.Assign(keys, ids) },
		"count":  func() { counts.Add(ids) },
		"ints":   func() { sums.AddBounded(ids, key, 0) },
		"reals":  func() { sums.AddReals(ids, reals) },
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				step()
			}
		})
	}
}
