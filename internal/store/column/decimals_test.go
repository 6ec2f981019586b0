package column

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/v4lang/v4lang/internal/store/point"
)

// realChunk returns a full chunk of reals, and their bits.
func realChunk(next func() float64) (*Chunk, []int64) {
	values := make([]int64, ChunkRows)
	for i := range values {
		values[i] = int64(math.Float64bits(next()))
	}
	var c Column
	c.AppendBits(point.NewSpace().Num.Class(point.Single), values, nil)
	return c.Chunks()[0], values
}

func TestDecimalsGiveBackEveryBit(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for width, spread := range map[int]int64{1: 1 << 8, 2: 1 << 16, 4: 1 << 31} {
		for places := range MaxPlaces + 1 {
			least := []int64{-spread / 2, 1, 1e14}[places%3]
			chunk, values := realChunk(func() float64 { return float64(least+random.Int64N(spread)) / powersOfTen[places] })
			if chunk.Width < 8 {
				continue // the bits themselves lie close together
			}
			d := chunk.AsDecimals(make([]int64, ChunkRows))
			if d == nil || d.Width != width || d.Places != places {
				t.Fatalf("%d places in %d bytes are not stored so", places, width)
			}
			stored := &Chunk{Rows: ChunkRows, Width: 8, Decimals: d}
			for size := 1; size < 70; size++ {
				start := random.IntN(ChunkRows - size + 1)
				got := stored.Unpack(make([]int64, size), start)
				if !slices.Equal(got, values[start:start+size]) || stored.Bits(start) != values[start] {
					t.Fatalf("%d places in %d bytes: got %v, want %v", places, width, got, values[start:start+size])
				}
			}
		}
	}
}

func TestOneOtherRealKeepsAChunkFromDecimals(t *testing.T) {
	for _, other := range []float64{1.0 / 3, 0.30000000000000004, 1e-10, 1e300, 3e7} {
		row := 0
		chunk, _ := realChunk(func() float64 {
			row++
			if row == ChunkRows {
				return other
			}
			return float64(row) / 100
		})
		if chunk.AsDecimals(make([]int64, ChunkRows)) != nil {
			t.Errorf("%v is stored among cents", other)
		}
	}
}

func BenchmarkUnpackDecimals(b *testing.B) {
	random, buf := rand.New(rand.NewPCG(1, 2)), make([]int64, ChunkRows)
	chunk, _ := realChunk(func() float64 { return float64(random.Int64N(1e7)) / 100 })
	stored := &Chunk{Rows: ChunkRows, Width: 8, Decimals: chunk.AsDecimals(buf)}
	for b.Loop() {
		for start := 0; start < ChunkRows; start += 1024 {
			stored.Unpack(buf[:1024], start)
		}
	}
}
