//go:build unix

package column

import (
	"runtime"
	"testing"

	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/sys/memory"
)

func TestShedKeepsTheValues(t *testing.T) {
	memory.SetLimit(1)
	defer memory.SetLimit(0)
	class := point.NewSpace().Int.Class(point.Single)
	value := func(row int) int64 { return int64(row) << (row / ChunkRows % 4 * 10) % 1e12 }
	var c Column
	values := make([]int64, ChunkRows/2)
	for c.Len() < (shedChunks+1)*ChunkRows {
		for i := range values {
			values[i] = value(c.Len() + i)
		}
		c.AppendBits(class, values, nil)
		if err := c.Shed(); err != nil {
			t.Fatal(err)
		}
	}
	runtime.GC()
	if c.chunks[0].backing == nil {
		t.Error("the first chunk is still on the heap")
	}
	for row := 0; row < c.Len(); row += 97 {
		if got, err := c.Get(row); err != nil || got.Int() != value(row) {
			t.Fatalf("row %d: got %v, %v; want %d", row, got, err, value(row))
		}
	}
}
