package system

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"os"
	"os/exec"
	"sync"
	"time"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/module/stream"
	"github.com/v4lang/v4lang/internal/store/point"
)

// A child is a process that the run has started.
type child struct {
	cmd     *exec.Cmd
	timeout time.Duration // 0 for none
	output  *os.File      // of Create:: or Append::, or nil
	maxSize int64         // the largest that output may grow; 0 for no limit
	relays  []*relay

	done     chan struct{} // closed at the end, after which the rest may be read
	status   int
	exceeded error // the limit that ended it
}

// A relay keeps what a child writes to one of the run's streams that is not a file, until the run's own goroutine passes it on.
type relay struct {
	mu      sync.Mutex
	pending bytes.Buffer
	to      io.Writer
}

func (r *relay) Write(b []byte) (int, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.pending.Write(b)
}

func (r *relay) pass() error {
	r.mu.Lock()
	defer r.mu.Unlock()
	_, err := r.pending.WriteTo(r.to)
	return err
}

// share returns what the child is to write to so as to reach one of the run's streams.
func (ch *child) share(given, buffered io.Writer) io.Writer {
	if file, ok := given.(*os.File); ok {
		return file
	}
	r := &relay{to: buffered}
	ch.relays = append(ch.relays, r)
	return r
}

func (ch *child) passOutput() (err error) {
	for _, r := range ch.relays {
		err = cmp.Or(err, r.pass())
	}
	return err
}

// start runs the command in the working folder, with the run's own streams where it has none yet.
func (ch *child) start(c *eval.Ctx) error {
	cmd := ch.cmd
	cmd.Dir = c.Guard.Dir()
	cmd.WaitDelay = time.Second // a grandchild may keep the output open long after the child has ended
	ch.done = make(chan struct{})
	if ch.output != nil {
		cmd.Stdout, cmd.Stderr = ch.output, ch.output
	}
	if cmd.Stdout == nil {
		cmd.Stdout = ch.share(c.Given.Stdout, c.Stdout)
	}
	if cmd.Stderr == nil {
		cmd.Stderr = ch.share(c.Given.Stderr, c.Stderr)
	}
	if ch.timeout > 0 || ch.maxSize > 0 {
		isolate(cmd)
	}
	err := stream.Of(c).Flush()
	if err == nil {
		err = cmd.Start()
	}
	if err != nil {
		ch.output.Close()
		return eval.Failf("the process cannot start: %w", err)
	}
	go ch.supervise()
	return nil
}

// supervise waits for the process, and ends it if it passes a limit.
func (ch *child) supervise() {
	defer close(ch.done)
	defer ch.output.Close()
	exited := make(chan struct{})
	go func() {
		_ = ch.cmd.Wait() // the status tells how it went
		close(exited)
	}()
	var deadline, tick <-chan time.Time
	if ch.timeout > 0 {
		deadline = time.After(ch.timeout)
	}
	if ch.maxSize > 0 {
		tick = time.Tick(5 * time.Millisecond)
	}
	for {
		select {
		case <-exited:
			ch.status = exitStatus(ch.cmd.ProcessState)
			ch.exceeded = cmp.Or(ch.exceeded, ch.checkSize())
			return
		case <-deadline:
			ch.exceeded = errors.New("the process was ended, as it ran for longer than Maximum:: allows")
		case <-tick:
			ch.exceeded = ch.checkSize()
		}
		if ch.exceeded != nil {
			kill(ch.cmd)
			deadline, tick = nil, nil
		}
	}
}

func (ch *child) checkSize() error {
	if info, err := ch.output.Stat(); ch.maxSize > 0 && err == nil && info.Size() > ch.maxSize {
		return errors.New("the process wrote more than Bytes:: allows")
	}
	return nil
}

func (ch *child) running() bool {
	select {
	case <-ch.done:
		return false
	default:
		return true
	}
}

// wait waits for the end of the process. If the run is stopped meanwhile, so is the process.
func (ch *child) wait(c *eval.Ctx) error {
	_, err := c.Await(ch.done, eval.Forever)
	if err != nil && ch.running() {
		kill(ch.cmd)
		<-ch.done
	}
	return cmp.Or(err, ch.passOutput(), ch.exceeded)
}

// children are the processes that Spawn has left to run, by their handles.
type children struct {
	all      []*child
	byHandle map[point.Key]*child
}

func (cs *children) find(handle point.Point) *child {
	if !handle.IsName() {
		return nil
	}
	return cs.byHandle[handle.Key()]
}

// Close ends the processes that have a limit, since nothing will be left to enforce it. The others run on.
func (cs *children) Close() (err error) {
	for _, ch := range cs.all {
		if ch.running() && (ch.timeout > 0 || ch.maxSize > 0) {
			kill(ch.cmd)
			<-ch.done
		}
		err = cmp.Or(err, ch.passOutput())
	}
	return err
}
