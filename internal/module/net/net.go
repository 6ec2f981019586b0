// Package net holds the network modules: HTTP, FTP, SendMail, Socket and Message, a file each.
// Each waits only so long for a silent peer, ends when the run is interrupted, and verifies
// certificates. This file has what they share. request.go and reply.go belong to HTTP,
// and inbox.go and wire.go to Message.
package net

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/module/stream"
	"github.com/v4lang/v4lang/internal/store/point"
)

// Family lists the modules.
var Family = eval.Family{
	Name:    "The network",
	Modules: []*eval.Module{httpModule, ftpModule, sendMailModule, socketModule, messageModule},
}

// nothing goes with an error, or says that a tag gave no result.
var nothing point.Point

// patience is how long a peer may take to connect, or stay silent, unless the call says otherwise.
const patience = 30 * time.Second

// form is a tag's "Name::" or "Name?", and "" for an untagged argument.
func form(arg point.Point) string {
	if t := arg.Tag(); t != nil {
		return t.Form()
	}
	return ""
}

// interruptible makes a module's Run report an interrupt as such, and not as the network error that it causes.
func interruptible(run func(*eval.Ctx, []point.Point) (point.Point, error)) func(*eval.Ctx, []point.Point) (point.Point, error) {
	return func(c *eval.Ctx, args []point.Point) (point.Point, error) {
		p, err := run(c, args)
		if err != nil {
			return nothing, cmp.Or(c.Interrupted(), err)
		}
		return p, nil
	}
}

// A link is a connection on which each read and write must finish within its limit.
type link struct {
	net.Conn
	limit  time.Duration
	detach func() bool
}

// dial connects by TCP. The end of ctx closes the connection.
func dial(ctx context.Context, address string, limit time.Duration) (*link, error) {
	conn, err := (&net.Dialer{Timeout: limit}).DialContext(ctx, "tcp", address)
	if err != nil {
		return nil, err
	}
	return &link{conn, limit, context.AfterFunc(ctx, func() { conn.Close() })}, nil
}

func (l *link) Read(b []byte) (int, error) {
	_ = l.SetReadDeadline(time.Now().Add(l.limit)) // it fails only on a closed connection, as the read then does
	n, err := l.Conn.Read(b)
	return n, l.explain(err)
}

// explain puts a time-out in the user's words.
func (l *link) explain(err error) error {
	if errors.Is(err, os.ErrDeadlineExceeded) {
		return fmt.Errorf("the peer was silent for %v (%w)", l.limit, os.ErrDeadlineExceeded)
	}
	return err
}

func (l *link) Write(b []byte) (written int, err error) {
	for len(b) > 0 && err == nil {
		var n int
		_ = l.SetWriteDeadline(time.Now().Add(l.limit))
		n, err = l.Conn.Write(b[:min(len(b), 64<<10)])
		b, written = b[n:], written+n
	}
	return written, l.explain(err)
}

func (l *link) Close() error {
	l.detach()
	return l.Conn.Close()
}

// withPort adds a port to a host that has none.
func withPort(host string, port int64) string {
	if _, _, err := net.SplitHostPort(host); err == nil {
		return host
	}
	return net.JoinHostPort(strings.Trim(host, "[]"), strconv.FormatInt(port, 10))
}

// waitParam declares the Wait:: of a module that always has a limit.
func waitParam(into *time.Duration) eval.Param {
	return eval.ArgAs("Wait::seconds", into, asWait, "how long the server may stay silent; 30 by default")
}

func asWait(c *eval.Ctx, arg point.Point) (time.Duration, error) {
	wait, err := c.AsSeconds(arg)
	if err == nil && (wait <= 0 || wait > 24*time.Hour) {
		err = eval.Failf("Wait:: wants a number of seconds above 0, and at most 86400")
	}
	return wait, err
}

// asLine reads text that goes into a header or a command, where a line end would start another.
func asLine(c *eval.Ctx, arg point.Point) (string, error) {
	text, err := c.AsText(arg)
	if err == nil && strings.ContainsFunc(text, func(r rune) bool { return r != '\t' && unicode.IsControl(r) }) {
		err = eval.Failf("the text of %s cannot hold a line end or another control character", cmp.Or(form(arg), "a name"))
	}
	return text, err
}

// buffer returns the text of the Output buffer that the word p names, and whether there is one.
func buffer(c *eval.Ctx, p point.Point) (string, bool) {
	if !p.IsName() {
		return "", false
	}
	return stream.Of(c).Buffer(p)
}

// content reads the buffer or file that an argument names. name is the last part of a file's name, and "" for a buffer.
func content(c *eval.Ctx, arg point.Point) (data []byte, name string, err error) {
	p, err := c.Get(arg)
	if text, ok := buffer(c, p); ok || err != nil {
		return []byte(text), "", err
	}
	path, err := c.Guard.Find(p.Plain())
	if err == nil {
		data, err = os.ReadFile(path)
	}
	return data, filepath.Base(path), err
}

// asContent is content without the name.
func asContent(c *eval.Ctx, arg point.Point) ([]byte, error) {
	data, _, err := content(c, arg)
	return data, err
}

// A tracer shows an exchange, if Trace:: asked for that. The zero tracer shows nothing.
type tracer struct {
	to   io.Writer
	file *os.File
}

func (t *tracer) param(shown string) eval.Param {
	return eval.Arg("Trace::where", t, "shows "+shown+": on the Trace stream for true, or else at the end of the file named")
}

// ReadArg reads Trace::logical or Trace::file.
func (t *tracer) ReadArg(c *eval.Ctx, arg point.Point) error {
	p, err := c.Get(arg)
	t.Close()
	if on, isTruth := p.Truth(); err != nil || isTruth && !p.IsText() {
		if on {
			t.to = c.Streams.Writer(eval.Trace)
		}
		return err
	}
	path, err := c.Guard.Place(p.Plain())
	if err == nil {
		t.file, err = os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o666)
		t.to = t.file
	}
	return err
}

// show writes each line of text after a mark: ">" for what is sent, and "<" for what is received.
func (t *tracer) show(mark, text string) {
	if t.to == nil {
		return
	}
	for line := range strings.Lines(text) {
		fmt.Fprintln(t.to, mark, eval.Conceal(strings.TrimRight(line, "\r\n")))
	}
}

func (t *tracer) Close() {
	t.file.Close()
	*t = tracer{}
}

// validText replaces the bytes that are not UTF-8.
func validText(data []byte) string { return strings.ToValidUTF8(string(data), "\ufffd") }
