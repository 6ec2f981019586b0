package runtest

import (
	"context"
	"io"
	"net"
	"sync"
	"testing"
)

// Serve listens on loopback until the test ends, and returns the port. It gives each connection to
// handle, on a goroutine of its own, and closes it afterwards.
func Serve(t testing.TB, handle func(conn net.Conn)) (port int) {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	var running sync.WaitGroup
	running.Go(func() {
		for {
			conn, err := listener.Accept()
			if err != nil {
				return
			}
			running.Go(func() {
				defer conn.Close()
				defer context.AfterFunc(t.Context(), func() { conn.Close() })()
				handle(conn)
			})
		}
	})
	t.Cleanup(func() { listener.Close(); running.Wait() })
	return listener.Addr().(*net.TCPAddr).Port
}

// Hang is a handler that reads all it is sent, and never answers.
func Hang(conn net.Conn) { _, _ = io.Copy(io.Discard, conn) }

// Drop breaks a connection, as a crash would: the peer gets a reset, and not an orderly end.
func Drop(conn net.Conn) {
	_ = conn.(*net.TCPConn).SetLinger(0) // it fails only if the connection is closed already
	conn.Close()
}
