package column

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/v4lang/v4lang/internal/store/point"
)

func TestUnpackGivesBackEveryWidth(t *testing.T) {
	random, class := rand.New(rand.NewPCG(1, 2)), point.NewSpace().Int.Class(point.Single)
	for width, spread := range map[int]int64{0: 1, 1: 1 << 8, 2: 1 << 16, 4: 1 << 32, 8: 1 << 62} {
		values := make([]int64, ChunkRows)
		for i := range values {
			values[i] = random.Int64N(spread) - 1e12
		}
		var c Column
		c.AppendBits(class, values, nil)
		chunk := c.Chunks()[0]
		if chunk.Width != width {
			t.Errorf("a spread of %d has width %d, want %d", spread, chunk.Width, width)
		}
		for size := range 70 {
			start := random.IntN(ChunkRows - size + 1)
			if got := chunk.Unpack(make([]int64, size), start); !slices.Equal(got, values[start:start+size]) {
				t.Fatalf("width %d: %d values from %d are %v, want %v", width, size, start, got, values[start:start+size])
			}
		}
	}
}
