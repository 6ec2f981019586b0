package net_test

import (
	"bufio"
	"fmt"
	"io"
	"maps"
	"net"
	"path"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/v4lang/v4lang/internal/testkit/runtest"
)

// An ftpServer holds files by their absolute paths. A transfer of drops.txt breaks off, and one of hangs.txt stalls.
type ftpServer struct {
	mu       sync.Mutex
	files    map[string]string
	commands []string
}

func startFTP(t *testing.T, files map[string]string) (*runtest.Run, *ftpServer) {
	s := &ftpServer{files: files}
	return start(t, runtest.Serve(t, s.serve)), s
}

// state returns the files, and the commands that have come, as text.
func (s *ftpServer) state() (files, commands string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return fmt.Sprintf("%q", s.files), strings.Join(s.commands, "\n")
}

func (s *ftpServer) serve(conn net.Conn) {
	data, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return
	}
	defer data.Close()
	reply := func(text string) { fmt.Fprint(conn, text, "\r\n") }
	reply("220 ready")
	folder := "/"
	for lines := bufio.NewScanner(conn); lines.Scan(); {
		s.mu.Lock()
		verb, argument, _ := strings.Cut(lines.Text(), " ")
		s.commands = append(s.commands, lines.Text())
		name := path.Join(folder, argument)
		_, exists := s.files[name]
		s.mu.Unlock()
		switch {
		case verb == "USER":
			reply("331 and the password")
		case verb == "PASS" && argument != "wrong":
			reply("230 welcome")
		case verb == "TYPE":
			reply("200 binary")
		case verb == "CWD" && argument != "missing":
			folder = name
			reply("250 there")
		case verb == "EPSV":
			reply(fmt.Sprintf("229 passive (|||%d|)", data.Addr().(*net.TCPAddr).Port))
		case verb == "NLST", verb == "STOR", verb == "RETR" && exists:
			reply("150 starting")
			reply(s.transfer(data, verb, name))
		default:
			reply("550 refused")
		}
	}
}

func (s *ftpServer) transfer(data net.Listener, verb, name string) (reply string) {
	conn, err := data.Accept()
	if err != nil {
		return "425 no connection"
	}
	defer conn.Close()
	s.mu.Lock()
	defer s.mu.Unlock()
	switch verb {
	case "STOR":
		text, _ := io.ReadAll(conn)
		s.files[name] = string(text)
	case "RETR":
		fmt.Fprint(conn, s.files[name])
	default:
		for _, file := range slices.Sorted(maps.Keys(s.files)) {
			if path.Dir(file) == name {
				fmt.Fprint(conn, path.Base(file), "\r\n")
			}
		}
	}
	switch path.Base(name) {
	case "drops.txt":
		return "426 broken off"
	case "hangs.txt":
		runtest.Hang(conn)
	}
	return "226 done"
}

func TestFTPGet(t *testing.T) {
	r, s := startFTP(t, map[string]string{"/pub/a1.csv": "one\r\n", "/pub/a2.csv": "\x00\xff", "/pub/a10.csv": "ten", "/pub/b.txt": "b"})
	r.Write("in/keep", "")
	r.Want(`= FTP(Host::[Server] Remote::"/pub" Local::"in" Get::"a%.csv" Text? Result::List)`, `List:(Alpha:"a1.csv" Alpha:"a2.csv")`)
	r.WantFile("in/a1.csv", "one\r\n")
	r.WantFile("in/a2.csv", "\x00\xff")
	r.Want(`= FTP(Host::[Server] Get::("pub/*.csv" "pub/b.txt") Result::Bytes)`, "Int:11")
	r.Want(`= FTP(Host::[Server] Get::"pub/b.txt" As::"c.txt")`, "Int:1")
	r.Want(`= FTP(Host::[Server] Get::"pub/*.none")`, "Int:0")
	r.WantFiles("a1.csv", "a10.csv", "a2.csv", "b.txt", "c.txt", "in")
	_, commands := s.state()
	wantText(t, commands, "USER anonymous", "TYPE I")

	r.WantError(`= FTP(Host::[Server] Get::"pub/*.csv" As::"one.csv")`, "As:: names one file")
	r.WantError(`= FTP(Host::[Server] Get::"none.txt")`, "550")
	r.WantError(`= FTP(Host::[Server] Remote::"missing" Get::"b.txt")`, "remote folder")
	r.WantError(`= FTP(Host::[Server] Local::"b.txt" Get::"b.txt")`, "want a folder")
	r.WantError(`= FTP(Host::[Server] Get::"b.txt" Put::"b.txt")`, "one of Get:: and Put::")
}

func TestFTPPut(t *testing.T) {
	r, s := startFTP(t, map[string]string{})
	r.Write("out/a.txt", "one\r\n")
	r.Write("out/b.txt", "two")
	r.WantError(`= FTP(Host::[Server] Put::("out/a.txt" "none.txt"))`, "none.txt")
	r.WantError(`= FTP(Host::[Server] Put::OSFile("*.none" ListOf?))`, "empty")
	r.Want(`= FTP(Host::[Server] Remote::"up" Put::OSFile("out/*" ListOf?) Result::List)`, `List:(Alpha:"a.txt" Alpha:"b.txt")`)
	r.Want(`= FTP(Host::[Server] Local::"out/" Put::"b.txt" As::"c.txt" Result::Bytes)`, "Int:3")
	if files, _ := s.state(); files != `map["/c.txt":"two" "/up/a.txt":"one\r\n" "/up/b.txt":"two"]` {
		t.Errorf("the server has %s", files)
	}
}

func TestFTPTransferThatStopsHalfway(t *testing.T) {
	t.Parallel()
	r, _ := startFTP(t, map[string]string{"/drops.txt": "half", "/hangs.txt": "half"})
	r.Write("drops.txt", "earlier")
	r.WantError(`= FTP(Host::[Server] Get::"drops.txt")`, "426")
	r.WantError(`= FTP(Host::[Server] Get::"hangs.txt" Wait::0.3)`, "silent for 300ms")
	r.WantError(`= FTP(Host::[Server] Put::"drops.txt")`, "426")
	r.WantFile("drops.txt", "earlier")
	r.WantFiles("drops.txt")
}

func TestFTPTextCannotStartACommand(t *testing.T) {
	r, s := startFTP(t, map[string]string{})
	r.Write("a.txt", "")
	for _, tags := range []string{`Get::Alpha*`, `Get::MakeL(Alpha*)`, `Put::"a.txt" As::Alpha*`, `Get::"a" Remote::Alpha*`, `Get::"a" User::Alpha*`, `Get::"a" Password::Alpha*`} {
		r.WantError(`= Do(Context("a\r\nDELE b") FTP(Host::[Server] `+tags+`))`, "line end")
	}
	if _, commands := s.state(); commands != "" {
		t.Errorf("the server got:\n%s", commands)
	}
}

func TestFTPServerCannotChooseTheLocalFolder(t *testing.T) {
	r, _ := startFTP(t, map[string]string{"/other:a.txt": "x"})
	r.Write("other/keep", "")
	r.WantError(`= Do(V4(Logical::(other "other")) FTP(Host::[Server] Get::"*.txt"))`, "cannot be used for a local file")
}

func TestFTPHidesThePassword(t *testing.T) {
	r, s := startFTP(t, map[string]string{"/a.txt": "x"})
	trace := r.Want(`Eval FTP(Host::[Server] User::"me" Password::"s3cret" Get::"a.txt" Trace::TRUE)`)
	wantText(t, trace, "> USER me", "> RETR a.txt", "< 226 done")
	wantNoText(t, trace, "s3cret")
	_, commands := s.state()
	wantText(t, commands, "PASS s3cret")
	wantNoText(t, r.WantError(`Eval FTP(Host::[Server] User::"me" Password::"wrong" Get::"a.txt")`, "cannot log in as me"), "wrong")
}
