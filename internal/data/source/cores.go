package source

import (
	"cmp"
	"io"
	"runtime"
	"sync"

	"github.com/v4lang/v4lang/internal/sys/parallel"
)

// A shift is one core's share of some work that comes in pieces.
type shift[T any] interface {
	// take gets the next piece, or returns io.EOF. No two shifts take at once.
	take() error
	// work does the piece that was taken.
	work() (T, error)
}

// onEveryCore returns the results of all the pieces in the order in which they were taken, or the
// error of the first that has one. It calls progress, if that is not nil, on the caller's goroutine.
func onEveryCore[T any](newShift func(id int) shift[T], progress func()) ([]T, error) {
	var (
		lock    sync.Mutex
		results []T
		faults  []error
		stopped bool
		group   parallel.Group
	)
	take := func(s shift[T]) (piece int, ok bool) {
		lock.Lock()
		defer lock.Unlock()
		if stopped {
			return 0, false
		}
		stopped = true // unless take returns, and with a piece
		err := s.take()
		if err == io.EOF {
			return 0, false
		}
		var none T
		results, faults = append(results, none), append(faults, err)
		stopped = err != nil
		return len(results) - 1, err == nil
	}
	run := func(s shift[T], done func()) {
		for {
			piece, ok := take(s)
			if !ok {
				return
			}
			result, err := s.work()
			lock.Lock()
			results[piece], faults[piece] = result, err
			stopped = stopped || err != nil
			lock.Unlock()
			if done != nil {
				done()
			}
		}
	}
	for id := 1; id < runtime.GOMAXPROCS(0); id++ {
		s := newShift(id)
		group.Go(func() { run(s, nil) })
	}
	run(newShift(0), progress)
	group.Wait()
	return results, cmp.Or(faults...)
}
