package net_test

import (
	"bufio"
	"fmt"
	"net"
	"strings"
	"testing"

	"github.com/v4lang/v4lang/internal/testkit/runtest"
)

// startEcho starts a server that sends back what stands before each bar. It then closes if that ends with "bye".
func startEcho(t *testing.T) *runtest.Run {
	return start(t, runtest.Serve(t, func(conn net.Conn) {
		for in := bufio.NewReader(conn); ; {
			text, err := in.ReadString('|')
			fmt.Fprint(conn, strings.ReplaceAll(strings.TrimSuffix(text, "|"), "^Z", "\x1a"))
			if err != nil || strings.HasSuffix(text, "bye|") {
				return
			}
		}
	}))
}

func TestSocketReplies(t *testing.T) {
	r := startEcho(t)
	r.Write("rest.txt", "file bye|")
	for tags, want := range map[string]string{
		`Message::"é^Zmore|"`:                 "é\x1a",
		`Message::"one;two|" Until::";"`:      "one;",
		`Message::"one;two|" Until::59`:       "one;",
		`Message::"abcdef|" Bytes::4`:         "abcd",
		`Message::"the " Include::"rest.txt"`: "the file bye",
		`Message::"unread|" Reply::FALSE`:     "Yes",
	} {
		r.Want("Eval Echo(Socket(Host::[Host] Port::[Port] "+tags+"))", want)
	}
	r.Want(`= Socket(URL::[Host] Port::[Port] Message::"a\r\nbye|" Create::"text")`, "Logical:Yes")
	r.Want(`= Socket(URL::[Host] Port::[Port] Message::"a\r\nbye|" Create::"data" Text::FALSE)`, "Logical:Yes")
	r.WantFile("text", "a\nbye")
	r.WantFile("data", "a\r\nbye")
}

func TestSocketKeepsOneConnection(t *testing.T) {
	r := startEcho(t)
	const first = `Eval Echo(Socket(Host::[Host] Port::[Port] Message::"a;b;|" Until::";" Close::FALSE))`
	r.Want(first, "a;")
	r.Want(`Eval Echo(Socket(Until::";"))`, "b;")
	r.WantError(`= Socket(Message::"c|")`, "no connection is open")
	r.Want(first, "a;")
	r.WantError(first, "was open already")
	r.Want(first, "a;")
}

func TestSocketSession(t *testing.T) {
	t.Parallel()
	r := startEcho(t)
	r.Want(`= Socket(Host::[Host] Port::[Port] Session::Open Echo::Receive)`, `Alpha:""`)
	if trace := r.Want(`= Socket(Message::"no end|" Wait::10)`, `Alpha:"no end"`); trace != "< no end\n" {
		t.Errorf("the trace is %q", trace)
	}
	r.Want(`= Socket(Session::Close)`, "Logical:Yes")
	r.WantError(`= Socket(Session::Close)`, "no session")
}

func TestSocketReplyThatStopsHalfway(t *testing.T) {
	t.Parallel()
	r := startEcho(t)
	r.WantError(`= Socket(Host::[Host] Port::[Port] Message::"half|" Create::"reply" Close::FALSE)`, "silent for 1s, after 4 bytes")
	r.WantError(`= Socket(Message::"more|")`, "no connection is open")
	r.WantFiles()
}
