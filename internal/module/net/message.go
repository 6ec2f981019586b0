package net

import (
	"bufio"
	"cmp"
	"errors"
	"io"
	"net"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"

	"golang.org/x/net/ipv4"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/sys/sandbox"
)

var messageModule = &eval.Module{
	Name: "Message",
	Usage: "Message([Host::h] [Port::n] [Id::name] [Reply?] Send::point)\nMessage([Host::h] [Port::n] [Id::name] [Dim:d] Listen?)\n" +
		"Message([Wait::s] Next?)\nMessage(Sequence::n tag)\nMessage(Delete::n)",
	Help: "Passes points between V4 processes. The tags act from left to right, and one that gives a result ends the call, so " +
		"settings go before Send::, Listen and Next. A message stays queued until Delete::.",
	Examples: []eval.Example{{Source: `= Message(Next?),"no messages"`, Output: `Alpha:"no messages"`}},
	Max:      1, Reach: sandbox.Network, Run: interruptible(runMessage),
	Params: messageParams,
}

var messageParams = eval.Declare(func(p *post) []eval.Param {
	return []eval.Param{
		eval.Arg("Host::h", &p.host, "where to send or listen; this machine's loopback address by default"),
		eval.Bounded("Port::n", &p.port, 1, 65535, "the port; 4000 by default"),
		eval.Arg("Group::address", &p.group, "uses UDP multicast, with this group"),
		eval.ArgAs("TTL::n", &p.ttl, asTTL, "how far a multicast goes: 0 to 255, or Host, Subnet, Site, Region, Continent or Unrestricted"),
		eval.Arg("Id::name", &p.name, "the sender's or the listener's name"),
		eval.ArgAs("Wait::seconds", &p.wait, (*eval.Ctx).AsSeconds, "delays the delivery of Send::, or is how long Next and ListOf wait"),
		p.trace.param("what is sent"),

		eval.Arg("Reply?", &p.awaits, "makes Send:: wait 5 seconds for an answer"),
		eval.Arg("Spawn::command", &p.spawn, "is run if nobody listens to Send::"),
		eval.Answer("Send::point", p, (*post).send, "sends the point, and gives the answer"),

		eval.ArgAs("dimension", &p.dim, asIntegerDim, "an Integer dimension, on which Listen keeps the number of queued messages"),
		eval.ArgAs("Dim::d", &p.dim, asIntegerDim, "the same as the dimension alone"),
		eval.Answer("Listen?, Listen::mode", p, (*post).listen,
			"starts a listener, and gives its number; it queues messages, or with Context adds each to the global context"),
		eval.Answer("Close::listener", p, (*post).stopListener, "stops a listener, and tells how many are left"),
		eval.Answer("Next?, Next::listener", p, (*post).oldestDue, "gives the number of the oldest message"),
		eval.Answer("ListOf?, ListOf::listener", p, (*post).allDue, "lists the numbers of all the messages"),

		eval.Action("Sequence::n", p, (*post).choose, "chooses a message, for the tag that follows"),
		eval.Answer("Message?", p, ofChosen((*message).point), "gives its point"),
		eval.Answer("Id?", p, ofChosen((*message).names), "gives (sender listener)"),
		eval.Answer("Peer?", p, ofChosen((*message).peerAddress), "gives the sender's address"),
		eval.Answer("Calendar?", p, ofChosen((*message).arrival), "tells when it came"),
		eval.Answer("Reply::text", p, (*post).answer, "answers it; with no message chosen, Reply::TRUE is the same as Reply?"),
		eval.Answer("Delete::n", p, (*post).discard, "takes a message from the queue, and tells how many are left"),
	}
})

// A post is one call of Message.
type post struct {
	*eval.Ctx
	*inbox
	eval.Answered
	host, group, name, spawn string
	port, ttl                int64
	awaits                   bool
	wait                     time.Duration
	dim                      *point.Dim
	chosen                   *message // by Sequence::
	trace                    tracer
}

func runMessage(c *eval.Ctx, args []point.Point) (point.Point, error) {
	p := &post{Ctx: c, inbox: point.State[inbox](c.Space), port: 4000, ttl: 1}
	defer p.trace.Close()
	if err := messageParams.Read(c, args, p); err != nil {
		return nothing, err
	}
	if !p.Result.Valid() {
		return nothing, eval.Failf("there is nothing to do; add a tag such as Send::, Listen? or Next?")
	}
	return p.Result, p.deliver(c)
}

func asIntegerDim(c *eval.Ctx, arg point.Point) (*point.Dim, error) {
	d, err := c.AsDim(arg)
	if err == nil && !d.Type.IsInteger() {
		err = eval.Want(d.Point(), "a dimension of type Integer")
	}
	return d, err
}

func asTTL(c *eval.Ctx, arg point.Point) (int64, error) {
	value, err := c.Get(arg)
	if err != nil {
		return 0, err
	}
	scopes := map[string]int64{"host": 0, "subnet": 1, "site": 32, "region": 64, "continent": 128, "unrestricted": 255}
	if ttl, named := scopes[strings.ToLower(value.Bare())]; named {
		return ttl, nil
	}
	return c.AsIntIn(value, 0, 255)
}

func (p *post) address() string { return withPort(cmp.Or(p.host, "127.0.0.1"), p.port) }

// multicast returns the group, and the interface that has the address of Host::, or nil for the system's choice.
func (p *post) multicast() (*net.UDPAddr, *net.Interface, error) {
	host, port, _ := net.SplitHostPort(p.address())
	number, _ := strconv.ParseInt(port, 10, 64)
	group, err := net.ResolveUDPAddr("udp4", withPort(p.group, number))
	if err != nil || !group.IP.IsMulticast() {
		return nil, nil, eval.Failf("Group:: got %s, want an address from 224.0.0.0 to 239.255.255.255", p.group)
	}
	if p.host == "" {
		return group, nil, nil
	}
	interfaces, err := net.Interfaces()
	for _, candidate := range interfaces {
		addresses, _ := candidate.Addrs()
		if slices.ContainsFunc(addresses, func(a net.Addr) bool { return strings.HasPrefix(a.String(), host+"/") }) {
			return group, &candidate, nil
		}
	}
	return nil, nil, cmp.Or(err, eval.Failf("with Group::, Host:: must be one of this machine's own addresses"))
}

func (p *post) send(arg point.Point) (point.Point, error) {
	sent, mark := arg.Tag().Value, ""
	if sent.IsOp(point.OpForce) {
		arg, mark = p.MakeTag(point.Tag{Name: "Send", Value: sent.Expr().Args[0]}), "`"
	}
	value, err := p.Get(arg)
	if err != nil {
		return nothing, err
	} else if !value.IsList() {
		mark = ""
	}
	out := packet{sender: p.name, awaits: p.awaits, dim: value.Dim().Name, value: mark + displayText(value)}
	if p.wait > 0 {
		out.due = time.Now().Add(p.wait)
	}
	data, err := out.encode()
	if err != nil {
		return nothing, err
	}
	p.trace.show(">", out.dim+":"+out.value)
	transmit := p.sendTCP
	if p.group != "" {
		transmit = p.sendUDP
	}
	answer, err := transmit(data)
	if errors.Is(err, os.ErrDeadlineExceeded) {
		err = eval.Failf("no answer came within %v", answerTime)
	}
	p.trace.show("<", answer)
	return p.Alpha.Text(answer), err
}

const answerTime = 5 * time.Second

func (p *post) sendTCP(data []byte) (string, error) {
	conn, err := dial(p.Interrupt, p.address(), answerTime)
	if err != nil && p.spawn != "" {
		if _, err := p.Call("Spawn", p.Alpha.Text(p.spawn), p.MakeTag(point.Tag{Name: "Wait", Value: p.False})); err != nil {
			return "", err
		}
		if _, stopped := p.Retry(2*time.Second, 50*time.Millisecond, func() (bool, error) {
			conn, err = dial(p.Interrupt, p.address(), answerTime)
			return err == nil, nil
		}); stopped != nil {
			return "", stopped
		}
	}
	if err != nil {
		return "", eval.Failf("nobody is listening at %s: %w", p.address(), err)
	}
	defer conn.Close()
	if _, err := conn.Write(data); err != nil {
		return "", err
	}
	if p.awaits {
		if err := conn.SetReadDeadline(time.Now().Add(answerTime)); err != nil {
			return "", err
		}
		return readText(conn.Conn)
	}
	// A listener closes once it has queued the message. Waiting a moment for that keeps one sender's messages in order.
	conn.limit = time.Second / 4
	_ = conn.Conn.(*net.TCPConn).CloseWrite()
	_, _ = io.CopyN(io.Discard, conn, 1)
	return "", nil
}

func (p *post) sendUDP(data []byte) (string, error) {
	group, via, err := p.multicast()
	if err != nil {
		return "", err
	}
	conn, err := net.ListenUDP("udp4", &net.UDPAddr{IP: net.ParseIP(p.host)})
	if err != nil {
		return "", err
	}
	defer conn.Close()
	options := ipv4.NewPacketConn(conn)
	if err = options.SetMulticastTTL(int(p.ttl)); err == nil && via != nil {
		err = options.SetMulticastInterface(via)
	}
	if err == nil {
		_, err = conn.WriteTo(data, group)
	}
	if err = cmp.Or(err, conn.SetReadDeadline(time.Now().Add(answerTime))); err != nil || !p.awaits {
		return "", err
	}
	return readText(bufio.NewReaderSize(conn, 64<<10))
}

func (p *post) listen(arg point.Point) (point.Point, error) {
	l := &listener{number: int64(len(p.listeners) + 1), name: p.name, lengthDim: p.dim, open: true}
	if !arg.Tag().Asks() {
		mode, err := p.AsWord(arg, "Queue", "Context")
		if err != nil {
			return nothing, err
		}
		l.toContext = mode == "Context"
	}
	if err := p.start(l); err != nil {
		return nothing, err
	}
	p.listeners = append(p.listeners, l)
	if l.number == 1 {
		p.OnPoll(func() error { return p.deliver(p.Ctx) })
	}
	return p.Int.Int(l.number), nil
}

func (p *post) start(l *listener) error {
	if p.group == "" {
		socket, err := net.Listen("tcp", p.address())
		if err == nil {
			l.Closer = socket
			go p.serveTCP(l, socket)
		}
		return err
	}
	group, via, err := p.multicast()
	if err != nil {
		return err
	}
	socket, err := net.ListenMulticastUDP("udp4", via, group)
	if err == nil {
		l.Closer = socket
		_ = ipv4.NewPacketConn(socket).SetMulticastLoopback(true) // Windows needs it to hear senders on this machine
		go p.serveUDP(l, socket)
	}
	return err
}

// listenerOf reads a listener's number or name.
func (p *post) listenerOf(arg point.Point) (*listener, error) {
	id, err := p.Get(arg)
	for _, l := range slices.Backward(p.listeners) {
		if err == nil && (id.Is(point.Integer) && id.Int() == l.number || l.name != "" && strings.EqualFold(id.Bare(), l.name)) {
			return l, nil
		}
	}
	return nil, cmp.Or(err, eval.Wrong(arg, id, "the number or name of a listener"))
}

func (p *post) stopListener(arg point.Point) (point.Point, error) {
	l, err := p.listenerOf(arg)
	if err != nil || !l.open {
		return nothing, cmp.Or(err, eval.Failf("that listener has been stopped already"))
	}
	l.stop()
	left := slices.DeleteFunc(slices.Clone(p.listeners), func(l *listener) bool { return !l.open })
	return p.Int.Int(int64(len(left))), nil
}

// oldestDue answers Next.
func (p *post) oldestDue(tag point.Point) (point.Point, error) {
	numbers, err := p.due(tag)
	if err != nil {
		return nothing, err
	}
	return numbers[0], nil
}

func (p *post) allDue(tag point.Point) (point.Point, error) {
	numbers, err := p.due(tag)
	return p.MakeList(numbers...), err
}

// due waits for a message to be due, and returns the numbers of all that are. The tag may name one listener.
func (p *post) due(tag point.Point) (numbers []point.Point, err error) {
	var only *listener
	if !tag.Tag().Asks() {
		if only, err = p.listenerOf(tag); err != nil {
			return nil, err
		}
	}
	isDue := func(m *message) bool { return m.queued() && m.isDue() && (only == nil || m.listener == only) }
	ok, err := p.Retry(p.wait, 5*time.Millisecond, func() (bool, error) {
		for _, m := range p.matching(isDue) {
			numbers = append(numbers, p.Int.Int(m.sequence))
		}
		return numbers != nil, nil
	})
	if !ok {
		return nil, cmp.Or(err, eval.Failf("no message is due"))
	}
	return numbers, nil
}

func (p *post) numbered(arg point.Point) (*message, error) {
	n, err := p.AsInt(arg)
	found := p.matching(func(m *message) bool { return m.queued() && m.sequence == n })
	if err != nil || len(found) == 0 {
		return nil, cmp.Or(err, eval.Failf("no message in the queue has the number %d", n))
	}
	return found[0], nil
}

func (p *post) choose(tag point.Point) (err error) {
	p.chosen, err = p.numbered(tag)
	return err
}

// ofChosen makes the action of a question about the message that Sequence:: has chosen.
func ofChosen(describe func(*message, *eval.Ctx) (point.Point, error)) func(*post, point.Point) (point.Point, error) {
	return func(p *post, tag point.Point) (point.Point, error) {
		if p.chosen == nil {
			return nothing, eval.Failf("%s needs Sequence:: before it", form(tag))
		}
		return describe(p.chosen, p.Ctx)
	}
}

func (m *message) names(c *eval.Ctx) (point.Point, error) {
	return c.Texts([]string{m.sender, m.listener.name}), nil
}

func (m *message) peerAddress(c *eval.Ctx) (point.Point, error) { return c.Alpha.Text(m.peer), nil }

func (m *message) arrival(c *eval.Ctx) (point.Point, error) {
	v, err := c.UCal.DateType().FromUnix(float64(m.came.Unix()))
	return c.UCal.Date(v), err
}

func (p *post) answer(arg point.Point) (_ point.Point, err error) {
	if p.chosen == nil {
		p.awaits, err = p.AsBool(arg)
		return nothing, err
	}
	switch text, err := p.AsText(arg); {
	case err != nil:
		return nothing, err
	case p.chosen.answer == nil:
		return nothing, eval.Failf("message %d awaits no answer", p.chosen.sequence)
	case strings.Contains(text, terminator):
		return nothing, eval.Failf("an answer cannot hold the character 26")
	default:
		p.trace.show(">", text)
		return p.True, p.chosen.reply(text)
	}
}

func (p *post) discard(arg point.Point) (point.Point, error) {
	m, err := p.numbered(arg)
	if err != nil || m.answer != nil {
		return nothing, cmp.Or(err, eval.Failf("the message awaits an answer; give one with Sequence:: and Reply::"))
	}
	p.remove(m)
	return p.Int.Int(int64(len(p.matching((*message).queued)))), nil
}
