// Package interrupt lets a run that is waiting for input be stopped.
package interrupt

import "io"

// A Reader gives up waiting for From, and returns Err, when the channel that Stopped gives is closed.
type Reader struct {
	From    io.Reader
	Stopped func() <-chan struct{}
	Err     func() error

	buf, unread []byte
	done        chan error // not nil while a read of From is under way; it may outlast a call of Read
	err         error
}

func (r *Reader) Read(p []byte) (int, error) {
	if len(r.unread) == 0 && r.err == nil || r.done != nil {
		if r.done == nil {
			r.start(len(p))
		}
		select {
		case <-r.Stopped():
			return 0, r.Err()
		case r.err = <-r.done:
			r.done, r.unread = nil, r.buf
		}
	}
	n := copy(p, r.unread)
	if r.unread = r.unread[n:]; len(r.unread) > 0 {
		return n, nil
	}
	err := r.err
	r.err = nil
	return n, err
}

// Waiting reports whether a read that was given up is still under way, so that it will get the next input.
func (r *Reader) Waiting() bool { return r.done != nil }

func (r *Reader) start(size int) {
	if cap(r.buf) < size {
		r.buf = make([]byte, size)
	}
	done := make(chan error, 1)
	r.done = done
	go func() {
		n, err := r.From.Read(r.buf[:size])
		r.buf = r.buf[:n]
		done <- err
	}()
}
