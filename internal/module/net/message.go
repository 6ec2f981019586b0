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
	Help: "Passes points between V4 processes, at port 4000 of this machine's loopback address unless Host:: and Port:: " +
		"say otherwise; Group:: and TTL:: use UDP multicast. Settings go before Send:: and Listen. Send:: gives the answer " +
		"that Reply? waits 5 seconds for; Wait:: delays delivery, and Spawn:: is run if nobody listens. Listen? queues " +
		"messages, and keeps their number on an Integer dimension; Listen::Context adds each to the global context " +
		"instead; Close:: stops a listener. Next gives the number of the oldest message, waiting as Wait:: says, and " +
		"ListOf those of all. After Sequence::n, Message?, Id?, Peer? and Calendar? describe it and Reply:: answers it. " +
		"It stays queued until Delete::. Trace:: shows what is sent.",
	Examples: []eval.Example{{Source: `= Message(Next?),"no messages"`, Output: `Alpha:"no messages"`}},
	Max:      1, Reach: sandbox.Network, Run: interruptible(runMessage),
	Tags: "Host:: Port:: Group:: TTL:: Id:: Send:: Reply? Reply:: Wait:: Spawn:: Listen? Listen:: Dim:: Close:: Next? Next:: " +
		"ListOf? ListOf:: Sequence:: Message? Id? Peer? Calendar? Delete:: Trace::",
}

// A post is one call of Message.
type post struct {
	*eval.Ctx
	*inbox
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
	for _, arg := range args {
		if result, err := p.act(arg); err != nil {
			return nothing, err
		} else if result.Valid() {
			return result, p.deliver(c)
		}
	}
	return nothing, eval.Failf("there is nothing to do; add a tag such as Send::, Listen? or Next?")
}

func (p *post) act(arg point.Point) (_ point.Point, err error) {
	switch f := form(arg); f {
	case "", "Dim::":
		if p.dim, err = p.AsDim(arg); err == nil && !p.dim.Type.IsInteger() {
			err = eval.Want(p.dim.Point(), "a dimension of type Integer")
		}
	case "Port::":
		p.port, err = p.AsIntIn(arg, 1, 65535)
	case "TTL::":
		err = p.takeTTL(arg)
	case "Wait::":
		p.wait, err = p.AsSeconds(arg)
	case "Reply?", "Reply::":
		if p.chosen != nil && f == "Reply::" {
			return p.answer(arg)
		}
		p.awaits, err = p.AsBool(arg)
	case "Send::":
		return p.send(arg)
	case "Listen?", "Listen::":
		return p.listen(arg)
	case "Close::":
		return p.stopListener(arg)
	case "Next?", "Next::", "ListOf?", "ListOf::":
		return p.due(arg)
	case "Sequence::":
		p.chosen, err = p.numbered(arg)
	case "Delete::":
		return p.discard(arg)
	case "Message?", "Id?", "Peer?", "Calendar?":
		return p.describe(f)
	default:
		err = p.Unpack([]point.Point{arg}, eval.Tags{"Host::": &p.host, "Group::": &p.group, "Id::": &p.name, "Spawn::": &p.spawn, "Trace::": &p.trace})
	}
	return nothing, err
}

func (p *post) takeTTL(arg point.Point) error {
	value, err := p.Get(arg)
	if err != nil {
		return err
	}
	var named bool
	scopes := map[string]int64{"host": 0, "subnet": 1, "site": 32, "region": 64, "continent": 128, "unrestricted": 255}
	if p.ttl, named = scopes[strings.ToLower(value.Bare())]; !named {
		p.ttl, err = p.AsIntIn(value, 0, 255)
	}
	return err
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
		if l.toContext = mode == "Context"; err != nil {
			return nothing, err
		}
	}
	if err := p.start(l); err != nil {
		return nothing, err
	}
	if p.listeners = append(p.listeners, l); l.number == 1 {
		p.OnPoll(func() error { return p.deliver(p.Ctx) })
	}
	return p.Int.Int(l.number), nil
}

func (p *post) start(l *listener) error {
	if p.group == "" {
		socket, err := net.Listen("tcp", p.address())
		if l.Closer = socket; err == nil {
			go p.serveTCP(l, socket)
		}
		return err
	}
	group, via, err := p.multicast()
	if err != nil {
		return err
	}
	socket, err := net.ListenMulticastUDP("udp4", via, group)
	if l.Closer = socket; err == nil {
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

// due answers Next and ListOf.
func (p *post) due(arg point.Point) (_ point.Point, err error) {
	var only *listener
	if !arg.Tag().Asks() {
		if only, err = p.listenerOf(arg); err != nil {
			return nothing, err
		}
	}
	var numbers []point.Point
	ok, err := p.Retry(p.wait, 5*time.Millisecond, func() (bool, error) {
		for _, m := range p.matching(func(m *message) bool { return m.queued() && m.isDue() && (only == nil || m.listener == only) }) {
			numbers = append(numbers, p.Int.Int(m.sequence))
		}
		return numbers != nil, nil
	})
	switch {
	case !ok:
		return nothing, cmp.Or(err, eval.Failf("no message is due"))
	case arg.Tag().Name == "Next":
		return numbers[0], nil
	}
	return p.MakeList(numbers...), nil
}

func (p *post) numbered(arg point.Point) (*message, error) {
	n, err := p.AsInt(arg)
	found := p.matching(func(m *message) bool { return m.queued() && m.sequence == n })
	if err != nil || len(found) == 0 {
		return nil, cmp.Or(err, eval.Failf("no message in the queue has the number %d", n))
	}
	return found[0], nil
}

func (p *post) describe(question string) (point.Point, error) {
	switch m := p.chosen; {
	case m == nil:
		return nothing, eval.Failf("%s needs Sequence:: before it", question)
	case question == "Message?":
		return m.point(p.Ctx)
	case question == "Id?":
		return p.Texts([]string{m.sender, m.listener.name}), nil
	case question == "Peer?":
		return p.Alpha.Text(m.peer), nil
	default:
		v, err := p.UCal.DateType().FromUnix(float64(m.came.Unix()))
		return p.UCal.Date(v), err
	}
}

func (p *post) answer(arg point.Point) (point.Point, error) {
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
