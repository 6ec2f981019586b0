// Package memory lets work end with an error before it outgrows the memory that it may have.
// Go has no failed allocation to catch: the runtime or the system ends the process.
//
// So there are two guards. [Reserve] comes before an allocation that may be huge, and a [Watch],
// checked now and then, notices many small ones. Both count all that the process holds on Go's heap
// and stacks, and collect the garbage before they refuse. Mapped files do not count, as the system
// can drop their pages.
package memory

import (
	"math"
	"runtime/debug"
	"runtime/metrics"
	"unsafe"
)

// The shares of the limit at which something happens. The rest is the collector's room to work.
const (
	keptShare    = 0.8 // more than this in use, with no garbage, is too much
	shortShare   = 0.3 // what can go to a file does so
	crowdedShare = 0.9 // garbage is collected, and no large allocation may go beyond
)

// An Error says that work needs more memory than it may have.
type Error struct {
	Who   string // such as "the Load command"; "" is "the run"
	Limit Limit
}

func (e *Error) Error() string {
	who := e.Who
	if who == "" {
		who = "the run"
	}
	return "out of memory: " + who + " needs more than " + e.Limit.String()
}

// usage is what the Go runtime holds, in bytes.
type usage struct {
	used      int64 // with the garbage
	live      int64 // the objects that the last collection kept
	idle      int64 // addresses that the heap has and does not use
	allocated int64 // since the process began
}

func readUsage() usage {
	samples := []metrics.Sample{
		{Name: "/memory/classes/total:bytes"},
		{Name: "/memory/classes/heap/free:bytes"},
		{Name: "/memory/classes/heap/released:bytes"},
		{Name: "/gc/heap/live:bytes"},
		{Name: "/gc/heap/allocs:bytes"},
	}
	metrics.Read(samples)
	value := func(i int) int64 { return int64(samples[i].Value.Uint64()) }
	idle := value(1) + value(2)
	return usage{used: value(0) - idle, idle: idle, live: value(3), allocated: value(4)}
}

// IsShort reports whether so much is in use that what can be kept in a file should be.
func IsShort() bool {
	now := readUsage()
	return now.used > limitFor(now).share(shortShare)
}

// small is the size below which an allocation is left to the Watch.
const small = 4 << 20

// Reserve returns an *Error if there is no room for one array of n elements of type T.
// It sets nothing aside: the allocation should follow at once.
func Reserve[T any](n int) error {
	var element T
	size := int64(unsafe.Sizeof(element))
	if int64(n) < small/max(size, 1) {
		return nil
	}
	return reserve(min(int64(n), math.MaxInt64/4/max(size, 1)) * size)
}

func reserve(bytes int64) error {
	now := readUsage()
	limit := limitFor(now)
	if limit.fits(now, bytes) {
		return nil
	}
	if bytes < limit.share(crowdedShare) {
		debug.FreeOSMemory()
		if limit.fits(readUsage(), bytes) {
			return nil
		}
	}
	return &Error{Limit: limit}
}

// ReserveNext is [Reserve] for the array that appending one element to s would allocate, if any.
func ReserveNext[T any](s []T) error {
	if len(s) < cap(s) {
		return nil
	}
	return Reserve[T](len(s) + len(s)/4)
}

// Need is [Reserve] for code that has no error to return. It panics with the *Error.
func Need[T any](n int) {
	if err := Reserve[T](n); err != nil {
		panic(err)
	}
}

// Zeros is make, after [Need], for an array that may be large and is about to be written all over.
func Zeros[T any](n int) []T {
	Need[T](n)
	zeros := make([]T, n)
	WantHugePages(zeros)
	populate(zeros)
	return zeros
}
