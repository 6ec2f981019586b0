package memory

import (
	"os"
	"runtime/debug"
	"sync"
	"sync/atomic"
	"time"
)

// A Watch tells one run when the process has grown too large. The zero Watch is ready for use,
// and is safe for concurrent use.
type Watch struct {
	exhausted atomic.Pointer[Error]
}

// Check returns an *Error once memory has run out, and from then on until Reset.
// Most calls cost two loads from memory.
func (w *Watch) Check() error {
	if err := w.exhausted.Load(); err != nil {
		return err
	}
	if gauge.resting.Load() {
		return nil
	}
	err := look()
	if err == nil {
		return nil
	}
	w.exhausted.Store(err)
	return err
}

// Reset forgets that memory ran out, once the work that needed it has been given up.
func (w *Watch) Reset() { w.exhausted.Store(nil) }

// gauge is shared by all watches, as the heap is. While nobody checks, it does nothing.
var gauge struct {
	resting atomic.Bool // it is too early for another look

	sync.Mutex
	started   bool
	collected int64 // usage.allocated when a look last collected the garbage
}

// firstPause lets a short run end without ever looking.
const firstPause = 20 * time.Millisecond

// look measures the process. The work waits meanwhile, so that it does not outrun the collector.
func look() *Error {
	gauge.Lock()
	defer gauge.Unlock()
	if gauge.resting.Load() {
		return nil
	}
	if !gauge.started {
		gauge.started = true
		rest(firstPause)
		return nil
	}
	now := readUsage()
	limit := limitFor(now)
	crowded := now.used > limit.share(crowdedShare) || now.live > limit.share(keptShare)
	grown := now.allocated-gauge.collected > limit.heap/20
	exhausted := false
	if crowded && grown {
		debug.FreeOSMemory()
		now = readUsage()
		gauge.collected = now.allocated
		exhausted = now.used > limit.share(keptShare)
	}
	rest(timeToFill(limit.share(crowdedShare) - now.used))
	if exhausted {
		return &Error{Limit: limit}
	}
	return nil
}

func rest(pause time.Duration) {
	gauge.resting.Store(true)
	time.AfterFunc(pause, func() { gauge.resting.Store(false) })
}

// timeToFill is how soon the fastest work could take so many bytes, within bounds that keep looking cheap.
func timeToFill(bytes int64) time.Duration {
	const bytesPerNanosecond = 4
	return min(max(time.Duration(bytes/bytesPerNanosecond), 5*time.Millisecond), time.Second)
}

// governed says that the process is v4 itself, which ends with a message even if an allocation fails.
var governed atomic.Bool

// Govern takes charge of the whole process, which only its main program may do. It keeps the
// collector's goal under the limit, and calls end, on a goroutine of its own, if the process is about
// to reach the limit all the same: some work neither reserves nor checks. end is expected to exit.
func Govern(end func(Limit)) {
	const overrunShare = 0.97
	governed.Store(true)
	var goal int64
	var check func()
	check = func() {
		now := readUsage()
		limit := limitFor(now)
		left := limit.share(overrunShare) - resident(now)
		if left < 0 {
			end(limit)
			return
		}
		// Setting the goal stops the world, so a small change is passed over.
		wanted := limit.share(crowdedShare)
		if max(wanted-goal, goal-wanted) > wanted/50 && os.Getenv("GOMEMLIMIT") == "" {
			goal = wanted
			debug.SetMemoryLimit(goal)
		}
		time.AfterFunc(timeToFill(left), check)
	}
	time.AfterFunc(firstPause, check)
}
