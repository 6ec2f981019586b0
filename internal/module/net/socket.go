package net

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"io"
	"math"
	"net"
	"os"
	"strings"
	"time"
	"unicode"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/sys/atomicfile"
	"github.com/v4lang/v4lang/internal/sys/sandbox"
)

var socketModule = &eval.Module{
	Name:  "Socket",
	Usage: "Socket(Host::h Port::p Message::text [tags])\nSocket(Message::text [tags])",
	Help: "Connects by TCP, sends text exactly as it is, and gives the reply. That ends with Until::, after Bytes::, or when the " +
		"peer closes. A run has one connection at a time.",
	Examples: []eval.Example{{Source: `= Socket(Session::Close),"no session"`, Output: `Alpha:"no session"`}},
	Reach:    sandbox.Network, Run: interruptible(runSocket),
	Params: socketParams,
}

var socketParams = eval.Declare(func(x *exchange) []eval.Param {
	return []eval.Param{
		eval.Arg("Host::h, URL::h", &x.host, "the peer's name or address"),
		eval.Arg("Port::p", &x.port, "a port's number, or a service's name").Of(""),
		eval.Args("Message::text", &x.messages, "what to send"),
		eval.ArgAs("Include::file", &x.included, asContent, "a file or an Output buffer, to send after the message"),
		eval.ArgAs("Until::end", &x.until, asEnding, "the text, or the character's code, that ends the reply; 26 by default"),
		eval.Bounded("Bytes::n", &x.size, 1, math.MaxInt64, "ends the reply after n bytes"),
		eval.Bounded("Wait::seconds", &x.seconds, 1, 86400,
			"how long the reply's first byte may take, 30 by default; after that, a second's silence fails"),
		eval.Arg("Reply::FALSE", &x.reply, "reads nothing").Of(""),
		eval.Arg("Create::file", &x.file, "saves the reply, without its CRs"),
		eval.Arg("Text::FALSE", &x.plain, "makes Create:: keep the CRs").Of(""),
		eval.Arg("Close::FALSE", &x.closing, "keeps the connection for the next call").Of(""),
		eval.Word("Session::step", &x.step, []string{"Open", "Close"}, "between the two the connection is kept, and a short silence ends a reply"),
		eval.Word("Echo::what", &x.echoing, []string{"Send", "Receive", "All"}, "copies that traffic to the Trace stream"),
		x.trace.param("the traffic"),
	}
})

// socket is the run's one connection.
type socket struct {
	link    *link // nil if none is open
	in      *bufio.Reader
	session bool
	echo    string
}

// Close closes the connection, if there is one.
func (s *socket) Close() (err error) {
	if s.link != nil {
		err = s.link.Close()
	}
	*s = socket{}
	return err
}

// An exchange is one call of Socket.
type exchange struct {
	*eval.Ctx
	*socket
	host, port, file      string
	messages              []string
	included, until       []byte
	size, seconds         int64
	reply, closing, plain bool
	step, echoing         string // the words of Session:: and Echo::
	trace                 tracer
}

func runSocket(c *eval.Ctx, args []point.Point) (p point.Point, err error) {
	x := &exchange{Ctx: c, socket: point.State[socket](c.Space), until: []byte{26}, size: math.MaxInt64, reply: true, closing: true, plain: true}
	defer x.trace.Close()
	err = socketParams.Read(c, args, x)
	if err == nil {
		err = x.open()
	}
	if err == nil {
		p, err = x.talk()
	}
	if err != nil || x.step == "Close" || x.closing && !x.session {
		x.Close()
	}
	return p, err
}

func asEnding(c *eval.Ctx, arg point.Point) ([]byte, error) {
	p, err := c.Get(arg)
	if err != nil {
		return nil, err
	}
	if p.Is(point.Integer) && p.Int() >= 0 && p.Int() <= unicode.MaxRune {
		return []byte(string(rune(p.Int()))), nil
	}
	return []byte(p.Plain()), nil
}

// waitOr is the time that Wait:: gives, or else the usual one.
func (x *exchange) waitOr(usual time.Duration) time.Duration {
	return cmp.Or(time.Duration(x.seconds)*time.Second, usual)
}

func (x *exchange) open() (err error) {
	switch connected := x.link != nil; {
	case x.step == "Close" && !x.session:
		return eval.Failf("no session is open")
	case x.step == "Open" && x.session:
		return eval.Failf("a session is open already")
	case connected && (x.host != "" || x.port != ""):
		return eval.Failf("a connection was open already, and has now been closed; leave out Host:: and Port:: to use one that is open")
	case !connected && (x.host == "" || x.port == ""):
		return eval.Failf("no connection is open, so Host:: and Port:: are needed")
	case !connected:
		if x.link, err = dial(x.Interrupt, net.JoinHostPort(x.host, x.port), x.waitOr(patience)); err != nil {
			return err
		}
		x.in = bufio.NewReader(x.link)
	}
	if !x.session {
		x.echo = x.echoing
		x.session = x.step == "Open"
	}
	return nil
}

func (x *exchange) show(mark, direction string, data []byte) {
	x.trace.show(mark, string(data))
	if x.echo == direction || x.echo == "All" {
		(&tracer{to: x.Streams.Writer(eval.Trace)}).show(mark, string(data))
	}
}

func (x *exchange) talk() (point.Point, error) {
	data := append([]byte(strings.Join(x.messages, "")), x.included...)
	x.show(">", "Send", data)
	x.link.limit = x.waitOr(patience)
	if _, err := x.link.Write(data); err != nil || !x.reply || x.step == "Close" && len(data) == 0 {
		return x.True, err
	}
	reply, err := x.read()
	x.show("<", "Receive", reply)
	switch {
	case err != nil:
		return nothing, err
	case x.file != "":
		if x.plain {
			reply = bytes.ReplaceAll(reply, []byte("\r"), nil)
		}
		path, err := x.Guard.Place(x.file)
		if err == nil {
			err = atomicfile.WriteFile(path, reply)
		}
		return x.True, err
	case x.step == "Close":
		return x.True, nil
	}
	return x.Alpha.Text(validText(reply)), nil
}

func (x *exchange) read() (reply []byte, err error) {
	first, later := patience, time.Second
	if x.session {
		first, later = time.Second/4, time.Second/10
	}
	x.link.limit = x.waitOr(first)
	for int64(len(reply)) < x.size && (len(x.until) == 0 || !bytes.HasSuffix(reply, x.until)) {
		b, err := x.in.ReadByte()
		switch silent := errors.Is(err, os.ErrDeadlineExceeded); {
		case err == io.EOF:
			x.closing = true
			return reply, nil
		case silent && x.session:
			return reply, nil
		case silent:
			return reply, eval.Failf("the peer was silent for %v, after %d bytes of its reply", x.link.limit, len(reply))
		case err != nil:
			return reply, err
		}
		reply = append(reply, b)
		x.link.limit = later
	}
	return reply, nil
}
