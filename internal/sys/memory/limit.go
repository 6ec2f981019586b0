package memory

import (
	"fmt"
	"math"
	"sync"
	"sync/atomic"

	"github.com/KimMachineGun/automemlimit/memlimit"
	"github.com/dustin/go-humanize"
)

// A Limit is the tightest of the bounds on the process's memory.
type Limit struct {
	Bytes  int64
	source string // completes "the 2 GB that"
	heap   int64  // the part of Bytes that is left for what Go manages
	// addresses is how many more bytes the process may map. A ulimit counts them whether they are used or not.
	addresses int64
}

func (l Limit) String() string {
	return "the " + humanize.Bytes(uint64(l.Bytes)) + " that " + l.source
}

func (l Limit) share(part float64) int64 { return int64(float64(l.heap) * part) }

// tighten applies one more bound, of which the process needs the overhead for other things than its heap.
func (l *Limit) tighten(bytes, overhead int64, source string) {
	if bytes > 0 && bytes-overhead < l.heap {
		l.Bytes = bytes
		l.heap = max(bytes-overhead, 0)
		l.source = source
	}
}

// fits reports whether one more array of so many bytes can be made.
func (l Limit) fits(now usage, bytes int64) bool {
	const arena = 64 << 20 // Go maps addresses by this much
	// Idle addresses lie in pieces, none of which may be large enough. A program that embeds V4 would die of that.
	trusted := now.idle / 4
	if governed.Load() {
		trusted = now.idle
	}
	hasAddresses := bytes+arena <= l.addresses || bytes <= trusted
	return hasAddresses && now.used+bytes <= l.share(crowdedShare)
}

// least is the smallest limit that can be set.
const least = 64_000_000

var chosen atomic.Int64

// SetLimit bounds the whole process, as the flag --memory asks. 0 takes the bound away.
func SetLimit(bytes int64) { chosen.Store(bytes) }

// ParseSize reads a limit such as 2GB, 500M or 1.5GiB.
func ParseSize(text string) (int64, error) {
	bytes, err := humanize.ParseBytes(text)
	if err != nil || bytes < least || bytes > math.MaxInt64/4 {
		return 0, fmt.Errorf("got %q, want a size of 64MB or more, such as 500MB or 2GB", text)
	}
	return int64(bytes), nil
}

// limitFor finds the limit. It changes as other programs take memory, and as files are mapped.
func limitFor(now usage) Limit {
	l := Limit{heap: math.MaxInt64 / 2, addresses: math.MaxInt64}
	l.tighten(chosen.Load(), 0, "--memory allows")
	l.tighten(containerMemory(), 0, "the container allows")
	l.tighten(machineMemory(), 0, "the machine has")
	l.tightenBySystem(now)
	return l
}

var (
	containerMemory = askedOnce(memlimit.FromCgroup)
	machineMemory   = askedOnce(memlimit.FromSystem)
)

// askedOnce gives a function for the answer of a provider, which is 0 if it knows of no limit.
func askedOnce(provider memlimit.Provider) func() int64 {
	return sync.OnceValue(func() int64 {
		bytes, err := provider()
		if err != nil {
			return 0
		}
		return int64(min(bytes, math.MaxInt64))
	})
}
