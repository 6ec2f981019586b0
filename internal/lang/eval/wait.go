package eval

import "time"

// Forever is the limit of a wait that has none.
const Forever time.Duration = 1<<63 - 1

// Await waits until done is ready or the limit has passed, and reports whether it was done.
// Meanwhile it polls, so timers fire and an interrupt ends the wait. A nil channel makes it a sleep.
func (c *Ctx) Await(done <-chan struct{}, limit time.Duration) (bool, error) {
	_ = c.Stdout.Flush() // a bufio.Writer keeps its error for the last Flush, which reports it
	end, tick := time.NewTimer(limit), time.NewTicker(10*time.Millisecond)
	defer end.Stop()
	defer tick.Stop()
	for {
		select {
		case <-done:
			return true, c.Poll()
		case <-end.C:
			return false, c.Poll()
		case <-tick.C:
			if err := c.Poll(); err != nil {
				return false, err
			}
		}
	}
}

// Retry calls try, with pauses between, until it reports success or the limit has passed.
func (c *Ctx) Retry(limit, pause time.Duration, try func() (bool, error)) (bool, error) {
	for start := time.Now(); ; {
		ok, err := try()
		left := limit - time.Since(start)
		if ok || err != nil || left <= 0 {
			return ok, err
		}
		if _, err := c.Await(nil, min(pause, left)); err != nil {
			return false, err
		}
	}
}
