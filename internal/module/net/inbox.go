package net

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"net"
	"slices"
	"sync"
	"time"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
)

// A listener receives messages in the background.
type listener struct {
	io.Closer
	number    int64
	name      string
	toContext bool
	lengthDim *point.Dim // holds the length of the queue; may be nil
	open      bool
}

// A message is a packet that has arrived.
type message struct {
	packet
	sequence int64
	listener *listener
	peer     string
	came     time.Time
	answer   io.WriteCloser // nil unless one is awaited
}

// inbox holds a run's listeners and messages. The listeners' goroutines touch only what mu guards.
type inbox struct {
	listeners []*listener

	mu       sync.Mutex
	queue    []*message
	sequence int64
	closed   bool
}

// Close stops the listeners, and leaves any sender that still waits without an answer.
func (in *inbox) Close() error {
	for _, l := range in.listeners {
		l.stop()
	}
	in.mu.Lock()
	defer in.mu.Unlock()
	for _, m := range in.queue {
		if m.answer != nil {
			m.answer.Close()
		}
	}
	in.queue, in.closed = nil, true
	return nil
}

func (l *listener) stop() {
	if l.open {
		l.open = false
		l.Close()
	}
}

// add queues a packet. answer is closed unless the sender awaits one.
func (in *inbox) add(l *listener, p packet, peer net.Addr, answer io.WriteCloser) {
	in.mu.Lock()
	defer in.mu.Unlock()
	m := &message{packet: p, listener: l, came: time.Now(), answer: answer}
	m.peer, _, _ = net.SplitHostPort(peer.String())
	if !l.toContext {
		in.sequence++
		m.sequence = in.sequence
	}
	in.queue = append(in.queue, m)
	if !p.awaits || in.closed {
		m.answer = nil
		answer.Close()
	}
}

func (in *inbox) serveTCP(l *listener, socket net.Listener) {
	for {
		conn, err := socket.Accept()
		if errors.Is(err, net.ErrClosed) {
			return
		} else if err != nil {
			time.Sleep(10 * time.Millisecond) // the process is short of files for now
			continue
		}
		go func() {
			timed := &link{conn, patience, func() bool { return false }}
			if p, ok := readPacket(timed); ok {
				in.add(l, p, conn.RemoteAddr(), timed)
			} else {
				conn.Close()
			}
		}()
	}
}

func (in *inbox) serveUDP(l *listener, socket net.PacketConn) {
	datagram := make([]byte, 64<<10)
	for {
		n, peer, err := socket.ReadFrom(datagram)
		if err != nil {
			return
		}
		if p, ok := readPacket(bytes.NewReader(datagram[:n])); ok {
			in.add(l, p, peer, datagramAnswer{socket, peer})
		}
	}
}

// A datagramAnswer writes to the sender of a datagram.
type datagramAnswer struct {
	socket net.PacketConn
	peer   net.Addr
}

func (d datagramAnswer) Write(b []byte) (int, error) { return d.socket.WriteTo(b, d.peer) }
func (d datagramAnswer) Close() error                { return nil }

// matching lists the queued messages that pass a test, oldest first.
func (in *inbox) matching(test func(m *message) bool) []*message {
	in.mu.Lock()
	defer in.mu.Unlock()
	return slices.DeleteFunc(slices.Clone(in.queue), func(m *message) bool { return !test(m) })
}

func (m *message) queued() bool { return !m.listener.toContext }
func (m *message) isDue() bool  { return !time.Now().Before(m.due) }

func (in *inbox) remove(m *message) {
	in.mu.Lock()
	defer in.mu.Unlock()
	in.queue = slices.DeleteFunc(in.queue, func(other *message) bool { return other == m })
}

func (m *message) reply(text string) error {
	answer := m.answer
	m.answer = nil
	_, err := io.WriteString(answer, text+terminator)
	return cmp.Or(err, answer.Close())
}

// deliver brings the context up to date, between two evaluations.
func (in *inbox) deliver(c *eval.Ctx) error {
	for _, m := range in.matching(func(m *message) bool { return !m.queued() && m.isDue() }) {
		in.remove(m)
		if m.answer != nil {
			_ = m.reply("") // no program sees the message, so none can answer; the sender may have gone
		}
		if err := m.announce(c); err != nil {
			return err
		}
	}
	for _, l := range in.listeners {
		if l.lengthDim != nil {
			waiting := in.matching(func(m *message) bool { return m.queued() && m.listener.lengthDim == l.lengthDim })
			c.Announce(l.lengthDim.Int(int64(len(waiting))))
		}
	}
	return nil
}
