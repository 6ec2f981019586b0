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
	Help: "Connects by TCP, sends Message:: and then Include:: exactly as they are, and gives the reply. That ends with " +
		"Until:: (text or a character's code; 26 by default), after Bytes::, or when the peer closes. Wait:: is the seconds " +
		"allowed for its first byte, 30 by default; after that, a second's silence fails. Reply::FALSE reads nothing, and " +
		"Create:: saves the reply, without its CRs unless Text::FALSE. Close::FALSE keeps the one connection for the next " +
		"call. So does Session::Open, until Session::Close, and in a session a short silence ends a reply. Echo:: (Send, " +
		"Receive or All) and Trace:: show the traffic. URL:: is the same as Host::.",
	Examples: []eval.Example{{Source: `= Socket(Session::Close),"no session"`, Output: `Alpha:"no session"`}},
	Reach:    sandbox.Network, Run: interruptible(runSocket),
	Tags: "Host:: URL:: Port:: Message:: Include:: Until:: Bytes:: Wait:: Reply:: Close:: Create:: Text:: Session:: Echo:: Trace::",
}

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
	message, included     []byte
	until                 []byte
	size                  int64
	wait                  time.Duration
	reply, closing, plain bool
	step, echoing         string // the words of Session:: and Echo::
	trace                 tracer
}

func runSocket(c *eval.Ctx, args []point.Point) (p point.Point, err error) {
	x := &exchange{Ctx: c, socket: point.State[socket](c.Space), until: []byte{26}, size: math.MaxInt64, reply: true, closing: true, plain: true}
	defer x.trace.Close()
	for i := 0; i < len(args) && err == nil; i++ {
		err = x.take(args[i])
	}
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

func (x *exchange) take(arg point.Point) (err error) {
	var text string
	switch arg.Tag().Name {
	case "Host", "URL":
		x.host, err = x.AsText(arg)
	case "Port":
		x.port, err = x.AsText(arg)
	case "Message":
		text, err = x.AsText(arg)
		x.message = append(x.message, text...)
	case "Include":
		x.included, _, err = content(x.Ctx, arg)
	case "Until":
		var p point.Point
		if p, err = x.Get(arg); p.Is(point.Integer) && p.Int() >= 0 && p.Int() <= unicode.MaxRune {
			x.until = []byte(string(rune(p.Int())))
		} else if err == nil {
			x.until = []byte(p.Plain())
		}
	case "Bytes":
		x.size, err = x.AsIntIn(arg, 1, math.MaxInt64)
	case "Wait":
		var seconds int64
		seconds, err = x.AsIntIn(arg, 1, 86400)
		x.wait = time.Duration(seconds) * time.Second
	case "Session":
		x.step, err = x.AsWord(arg, "Open", "Close")
	case "Echo":
		x.echoing, err = x.AsWord(arg, "Send", "Receive", "All")
	default:
		err = x.Unpack([]point.Point{arg}, eval.Tags{"Reply::": &x.reply, "Close::": &x.closing, "Text::": &x.plain, "Create::": &x.file, "Trace::": &x.trace})
	}
	return err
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
		if x.link, err = dial(x.Interrupt, net.JoinHostPort(x.host, x.port), cmp.Or(x.wait, patience)); err != nil {
			return err
		}
		x.in = bufio.NewReader(x.link)
	}
	if !x.session {
		x.echo, x.session = x.echoing, x.step == "Open"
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
	data := append(x.message, x.included...)
	x.show(">", "Send", data)
	x.link.limit = cmp.Or(x.wait, patience)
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
	x.link.limit = cmp.Or(x.wait, first)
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
		reply, x.link.limit = append(reply, b), later
	}
	return reply, nil
}
