package net_test

import (
	"bufio"
	"fmt"
	"net"
	"sync"
	"testing"

	"github.com/v4lang/v4lang/internal/testkit/runtest"
)

// listening starts two runs. The first listens, with the tags given, on a port that was free a moment ago.
func listening(t *testing.T, tags string) (listener, sender *runtest.Run, port int) {
	t.Helper()
	for range 10 {
		probe, err := net.Listen("tcp", "127.0.0.1:0")
		if err != nil {
			t.Fatal(err)
		}
		port = probe.Addr().(*net.TCPAddr).Port
		probe.Close()
		listener = start(t, port)
		if stdout, _, _ := listener.Do("Dim Waiting Int Range\nDim Region Dictionary\n= Message(Port::[Port] " + tags + ")"); stdout == "Int:1\n" {
			return listener, start(t, port), port
		}
	}
	t.Skipf("cannot listen with %s on this machine", tags)
	return nil, nil, 0
}

func TestMessageQueue(t *testing.T) {
	l, s, _ := listening(t, "Id::office Dim:Waiting Listen?")
	s.Want("Dim Region Dictionary\nDim Unknown Int")
	points := []string{`Region:East`, `Num:0.1`, `Alpha:"é \"q\""`, `UDate:05-Mar-20`, `List:(Int:1 Alpha:"a b" Region:West)`, `Unknown:7`}
	for _, p := range points {
		s.Want("= Message(Port::[Port] Id::shop Send::"+p+")", `Alpha:""`)
	}
	points[len(points)-1] = `Alpha:"7"`
	for i, p := range points {
		l.Want("Context Add Message(Wait::10 Next::office)\n= Message(Sequence::Int* Message?)", p)
		l.Want("Eval EchoT(Int* Message(Sequence::Int* Peer?) V4(Message(Sequence::Int* Calendar?) Type?))\n= Message(Sequence::Int* Id?)",
			fmt.Sprint(i+1, "\t127.0.0.1\tCalendar"), `List:(Alpha:"shop" Alpha:"office")`)
		l.Want("Eval Message(Delete::Int*)")
	}
	l.Want("= Waiting*", "Waiting:0")
	l.WantError("= Message(ListOf?)", "no message")

	s.Want("Eval Do(Message(Port::[Port] Wait::600 Send::1) Message(Port::[Port] Send::2))")
	l.Want("= Message(Wait::10 Next?)\n= Message(ListOf::1)\n= Waiting*\n= Message(Close::1)", "Int:8", "List:(Int:8)", "Waiting:2", "Int:0")
}

func TestMessageAnswer(t *testing.T) {
	for name, tags := range map[string]string{"TCP": "", "multicast on loopback": `Host::[Host] Group::"239.255.4.4" TTL::Host `} {
		t.Run(name, func(t *testing.T) {
			l, s, _ := listening(t, tags+"Listen?")
			var sending sync.WaitGroup
			sending.Go(func() { s.Want("= Message(Port::[Port] "+tags+"Reply? Send::21)", `Alpha:"42"`) })
			l.Want("= Message(Wait::10 Next?)", "Int:1")
			l.WantError("= Message(Delete::1)", "awaits an answer")
			l.Want("= Message(Sequence::1 Reply::{Message(Sequence::1 Message?) * 2})\n= Message(Delete::1)", "Logical:Yes", "Int:0")
			sending.Wait()
		})
	}
}

func TestMessageIntoTheContext(t *testing.T) {
	l, s, _ := listening(t, "Listen::Context")
	l.Write("keep.txt", "")
	s.Want("Dim Region Dictionary\nEval Message(Port::[Port] Send::`(OSFile(\"keep.txt\" Delete?) Region:East Plus(1 2)))")
	l.Want("Eval Enum(Waiting:1..1000 While::Not(DefQ(Region*)) @V4(Sleep::0.01))\n= Region*\n= Int*", "Region:East", "Int:3")
	l.WantFiles("keep.txt") // what another process wrote cannot reach files
}

func TestMessageFormat(t *testing.T) {
	got := make(chan string, 1)
	s := start(t, runtest.Serve(t, func(conn net.Conn) {
		text, _ := bufio.NewReader(conn).ReadString(26)
		got <- text
		fmt.Fprint(conn, "é\x1a")
	}))
	s.Want(`= Message(Host::[Server] Id::"me" Reply? Send::(1 "a"))`, `Alpha:"é"`)
	if text, want := <-got, "me\x191\x190\x19List\x19(Int:1 Alpha:\"a\")\x1a"; text != want {
		t.Errorf("got %q, want %q", text, want)
	}
}

func TestMessageListenerOutlastsBadSenders(t *testing.T) {
	l, _, port := listening(t, "Listen?")
	for _, text := range []string{"", "x\x190\x190\x19Int\x19half", "two\x19fields\x1a", "x\x190\x190\x19Int\x197\x1a"} {
		conn, err := net.Dial("tcp", fmt.Sprint("127.0.0.1:", port))
		if err != nil {
			t.Fatal(err)
		}
		defer conn.Close()
		fmt.Fprint(conn, text)
		if text != "" { // the first hangs
			conn.Close()
		}
	}
	l.Want("= Message(Sequence::Message(Wait::10 Next?) Message?)\n= Message(ListOf?)", "Int:7", "List:(Int:1)")
}
