// Package parallel runs goroutines whose panics come back to the one that waits for them, which can
// recover. A panic left in a goroutine of its own would end a program that embeds V4.
package parallel

import (
	"sync"
	"sync/atomic"
)

// A Group is a sync.WaitGroup that passes on the first panic. The zero Group is ready for use.
type Group struct {
	running sync.WaitGroup
	cause   atomic.Pointer[any]
}

// Go calls f on a new goroutine.
func (g *Group) Go(f func()) {
	g.running.Go(func() {
		if cause := Caught(f); cause != nil {
			g.cause.CompareAndSwap(nil, &cause)
		}
	})
}

// Wait waits for all the calls to end, and then panics if one of them did.
func (g *Group) Wait() {
	g.running.Wait()
	if cause := g.cause.Load(); cause != nil {
		panic(*cause)
	}
}

// Divide cuts the numbers below n into so many even shares, and calls f for each share side by side.
// The last is done on the caller's goroutine, so one share starts none.
func Divide(n, shares int, f func(share, from, to int)) {
	var g Group
	last := shares - 1
	for share := range last {
		g.Go(func() { f(share, n*share/shares, n*(share+1)/shares) })
	}
	defer g.Wait()
	f(last, n*last/shares, n)
}

// Caught calls f, and returns what it panicked with, or nil.
func Caught(f func()) (cause any) {
	defer func() { cause = recover() }()
	f()
	return nil
}
