package accum

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// The rows come in runs, which some seeds break by an earlier group, a long run or a value of another kind.
func TestDistinctValuesAreThoseOfAPlainScan(t *testing.T) {
	type pair struct {
		owner int64
		value Cell
	}
	for seed := range uint64(300) {
		r := rand.New(rand.NewPCG(seed, 1))
		rare := func() bool { return seed%2 == 1 && r.IntN(400) == 0 }
		var want []pair
		all := Collection{Distinct: true}
		group, longest := 0, 1+r.IntN(50)
		for range 1 + r.IntN(3) {
			stretch, first := Collection{Distinct: true}, group
			for range r.IntN(4) {
				var ids []int32
				var values Values
				for range 1 + r.IntN(200) {
					if r.IntN(longest) == 0 {
						group += 1 + r.IntN(2)
					}
					p := pair{int64(group), Cell{Bits: r.Int64N(40), Tag: 1}}
					if rare() {
						p.owner = int64(first + r.IntN(group-first+1))
					}
					if rare() {
						p.value.Tag = 2
					}
					ids = append(ids, int32(int(p.owner)-first))
					values.Append(p.value)
					if !slices.Contains(want, p) {
						want = append(want, p)
					}
				}
				stretch.Add(ids, values)
			}
			var ids []int32
			for id := first; id <= group; id++ {
				ids = append(ids, int32(id))
			}
			all.Merge(&stretch, ids)
		}
		sizes := all.Sizes(group + 1)
		owners, values := all.Entries()
		if all.Len() != len(want) || len(owners) != len(want) {
			t.Fatalf("seed %d: got %d values, want %d", seed, all.Len(), len(want))
		}
		for i, p := range want {
			sizes[p.owner]--
			if got := (pair{owners[i], values.At(i)}); got != p {
				t.Fatalf("seed %d, value %d: got %v, want %v", seed, i, got, p)
			}
		}
		if slices.Min(sizes) != 0 || slices.Max(sizes) != 0 {
			t.Fatalf("seed %d: the sizes are out by %v", seed, sizes)
		}
	}
}
