package records

import (
	"math/rand/v2"
	"testing"
)

func TestIndexFindsWhatAMapDoes(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 6))
	for range 300 {
		width, count := 1+r.IntN(3), r.IntN(600)
		step := int64(1) << r.IntN(58)
		madeUp := func(rows int) (columns [][]int64, keys [][3]int64) {
			columns, keys = make([][]int64, width), make([][3]int64, rows)
			for row := range keys {
				for k := range columns {
					keys[row][k] = (r.Int64N(40) - 20) * step
					columns[k] = append(columns[k], keys[row][k])
				}
			}
			return columns, keys
		}
		columns, keys := madeUp(count)
		rows, skipped := map[[3]int64]int32{}, make([]bool, count)
		var twice *Duplicate
		for row, key := range keys {
			first, known := rows[key]
			skipped[row] = known
			if !known {
				rows[key] = int32(row + 1)
			} else if twice == nil {
				twice = &Duplicate{int(first - 1), row}
			}
		}
		if _, got := NewIndex(columns, make([]bool, count)); (got == nil) != (twice == nil) || got != nil && *got != *twice {
			t.Fatalf("got the duplicate %v, want %v", got, twice)
		}
		index, _ := NewIndex(columns, skipped)
		columns, keys = madeUp(700)
		found := make([]int32, len(keys))
		index.Find(columns, found)
		for i, key := range keys {
			if found[i] != rows[key]-1 {
				t.Fatalf("key %v: got row %d, want %d", key, found[i], rows[key]-1)
			}
		}
	}
}
