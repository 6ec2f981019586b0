package accum

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// randomKeys makes a batch whose values drift and spread as the batches go on, so that arrays are outgrown.
func randomKeys(random *rand.Rand, spreads []int64, batch int) []Values {
	keys := make([]Values, len(spreads))
	rows := 1 + random.IntN(300)
	for k, spread := range spreads {
		for range rows {
			cell := Cell{Bits: random.Int64N(spread) - int64(batch*k), Tag: 1}
			if spread == 7 && batch > 10 {
				cell.Tag += random.Uint32N(2)
			}
			keys[k].Append(cell)
		}
	}
	return keys
}

func TestGroupsNumberKeysAsAMapDoes(t *testing.T) {
	for seed := range uint64(200) {
		random := rand.New(rand.NewPCG(seed, 1))
		spreads := make([]int64, 1+random.IntN(3))
		for k := range spreads {
			spreads[k] = []int64{1, 3, 7, 50, 5000, 1 << 62}[random.IntN(6)]
		}
		var whole, later Groups
		want := map[[3]Cell]int32{}
		for batch := range 30 {
			keys := randomKeys(random, spreads, batch)
			ids, wantIDs := make([]int32, keys[0].Len()), []int32(nil)
			for row := range ids {
				var key [3]Cell
				for k := range keys {
					key[k] = keys[k].At(row)
				}
				if _, ok := want[key]; !ok {
					want[key] = int32(len(want))
				}
				wantIDs = append(wantIDs, want[key])
			}
			if batch >= 20 {
				later.Assign(keys, ids)
			} else {
				whole.Assign(keys, ids)
				if !slices.Equal(ids, wantIDs) {
					t.Fatalf("seed %d, batch %d: got the groups %v, want %v", seed, batch, ids, wantIDs)
				}
			}
			whole = whole.Clone()
		}
		whole.Absorb(&later)
		for key, wantID := range want {
			if id, ok := whole.Find(key[:len(spreads)]); !ok || id != int(wantID) || whole.Keys[0].At(id) != key[0] {
				t.Fatalf("seed %d: %v is found in group %d (%t), want %d", seed, key, id, ok, wantID)
			}
			key[0].Tag = 9
			if _, ok := whole.Find(key[:len(spreads)]); ok {
				t.Fatalf("seed %d: %v is found, but never came", seed, key)
			}
		}
	}
}
