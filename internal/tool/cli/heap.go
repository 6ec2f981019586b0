package cli

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

// heapFloor is the size to which the heap may grow before garbage is collected. Go's own is 4 MiB,
// and a run that opens an area and answers a question would spend a fifth of its time collecting.
const heapFloor = 32 << 20

// raiseHeapFloor sets the collector's pace after each collection, unless the user has set one.
func raiseHeapFloor() {
	if os.Getenv("GOGC") != "" {
		return
	}
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	var pace func(size uint64)
	pace = func(size uint64) {
		debug.SetGCPercent(gcPercent(size))
		runtime.AddCleanup(new(*byte), func(struct{}) { // an object that the next collection frees
			metrics.Read(live)
			pace(live[0].Value.Uint64())
		}, struct{}{})
	}
	pace(0)
}

// gcPercent is by how much a heap with so many live bytes may grow. Go scales its own floor by the same figure.
func gcPercent(live uint64) int {
	const goFloor = 4 << 20
	return max(int(100*heapFloor/max(live, goFloor))-100, 100)
}
