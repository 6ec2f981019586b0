package point

import (
	"sync"
	"sync/atomic"
)

// A Pending is the reading of a file, put off until what it gives is first needed. It is safe for concurrent use.
// A nil Pending has nothing to read.
type Pending struct {
	read func() error
	lock sync.Mutex
	done atomic.Bool
}

// NewPending puts read off. If it fails, as when it is interrupted, it is called again at the next need.
func NewPending(read func() error) *Pending { return &Pending{read: read} }

// Settle does the reading, unless it has been done.
func (p *Pending) Settle() error {
	if p == nil || p.done.Load() {
		return nil
	}
	return p.settle()
}

func (p *Pending) settle() error {
	p.lock.Lock()
	defer p.lock.Unlock()
	if p.done.Load() {
		return nil
	}
	err := p.read()
	p.done.Store(err == nil)
	return err
}

// An Unread is what Need panics with. The evaluator recovers it, and ends the command with Err.
type Unread struct{ Err error }

// Need is Settle for code that has no error to return.
func (p *Pending) Need() {
	if p != nil && !p.done.Load() {
		p.need()
	}
}

func (p *Pending) need() {
	if err := p.settle(); err != nil {
		panic(Unread{err})
	}
}
