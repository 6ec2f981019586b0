package workbench

import (
	"context"
	"runtime"
	"runtime/debug"
	"slices"
	"sync"

	"github.com/v4lang/v4lang/internal/command"
	"github.com/v4lang/v4lang/internal/lang/eval"
)

// A loaded is a run of the program that has ended, and its sessions.
type loaded struct {
	description description
	families    []eval.Family
	mostCells   int
	audits      keptAudits
	users       sync.WaitGroup // the requests that may still borrow a session

	copying  sync.Mutex // making a session reads the original, which then takes no other call
	original *command.Interp

	lent chan struct{} // has an element for each session that is in use
	mu   sync.Mutex
	idle []*session // the one used last is last
}

// mostSessions is how many requests run side by side. Each session has its own passes, so more would cost memory.
func mostSessions() int { return min(max(runtime.GOMAXPROCS(0), 4), 8) }

func newLoaded(original *command.Interp, o Options) *loaded {
	return &loaded{original: original, families: watchful(o.Families), mostCells: o.MostCells, lent: make(chan struct{}, mostSessions())}
}

// close waits for the model's requests, as their sessions read its areas in place.
func (l *loaded) close() {
	l.users.Wait()
	_ = l.original.End(false) // nothing is saved, so nothing can be lost
}

// borrow runs f in a session: if it can, in one that keeps the table with that key.
func (l *loaded) borrow(ctx context.Context, key string, f func(*session) error) error {
	select {
	case l.lent <- struct{}{}:
	case <-ctx.Done():
		return ctx.Err()
	}
	defer func() { <-l.lent }()
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	s, err := l.take(key)
	if err != nil {
		return err
	}
	err = s.run(ctx, f)
	if s.isSpent() {
		_ = s.in.Protect(s.in.Close) // it has no file or connection, so nothing can be lost
		return err
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	l.idle = append(l.idle, s)
	return err
}

func (l *loaded) take(key string) (*session, error) {
	if s := l.takeIdle(key); s != nil {
		return s, nil
	}
	l.copying.Lock()
	defer l.copying.Unlock()
	s, err := newSession(l)
	if err != nil {
		return nil, problemOf(err)
	}
	return s, nil
}

func (l *loaded) takeIdle(key string) *session {
	l.mu.Lock()
	defer l.mu.Unlock()
	if len(l.idle) == 0 {
		return nil
	}
	i := slices.IndexFunc(l.idle, func(s *session) bool { return s.kept(key) != nil })
	if i < 0 {
		i = len(l.idle) - 1
	}
	s := l.idle[i]
	l.idle = slices.Delete(l.idle, i, i+1)
	return s
}
