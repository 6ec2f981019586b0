package net_test

import (
	"crypto/tls"
	"encoding/base64"
	"fmt"
	"io"
	"mime"
	"mime/multipart"
	"mime/quotedprintable"
	"net"
	"net/mail"
	"net/textproto"
	"slices"
	"strings"
	"testing"

	"github.com/v4lang/v4lang/internal/testkit/runtest"
)

// A delivery is what the server got.
type delivery struct {
	commands string
	secure   bool
	*mail.Message
}

// startSMTP starts a server, which offers STARTTLS if it has a certificate. It refuses nobody@example.com,
// and drops the connection halfway through a message to drops@example.com.
func startSMTP(t *testing.T, certificates ...tls.Certificate) (*runtest.Run, <-chan delivery) {
	deliveries := make(chan delivery, 8)
	return start(t, runtest.Serve(t, smtpServer(deliveries, certificates...))), deliveries
}

func smtpServer(deliveries chan<- delivery, certificates ...tls.Certificate) func(net.Conn) {
	return func(conn net.Conn) {
		var d delivery
		for text, reply := textproto.NewConn(conn), "220 ready"; text.PrintfLine("%s", reply) == nil; {
			if strings.HasSuffix(d.commands, "STARTTLS\n") {
				text, d.secure = textproto.NewConn(tls.Server(conn, &tls.Config{Certificates: certificates})), true
			}
			line, err := text.ReadLine()
			d.commands, reply = d.commands+line+"\n", "250 fine"
			switch verb, _, _ := strings.Cut(line, " "); {
			case err != nil:
				return
			case verb == "EHLO" && certificates != nil:
				reply = "250-hello\r\n250-STARTTLS\r\n250 AUTH PLAIN"
			case verb == "STARTTLS":
				reply = "220 go on"
			case verb == "AUTH":
				reply = "235 welcome"
			case strings.Contains(line, "nobody@"):
				reply = "550 unknown"
			case verb == "DATA":
				_ = text.PrintfLine("354 go on")
				if strings.Contains(d.commands, "drops@") {
					_, _ = text.ReadLine()
					return
				}
				data, _ := text.ReadDotBytes()
				d.Message, _ = mail.ReadMessage(strings.NewReader(string(data)))
				deliveries <- d
			}
		}
	}
}

// send sends a message with more tags, and returns it as it arrived.
func send(t *testing.T, r *runtest.Run, deliveries <-chan delivery, tags string) delivery {
	t.Helper()
	r.Want(mailWith(tags), "Logical:Yes")
	if len(deliveries) == 0 {
		t.FailNow()
	}
	return <-deliveries
}

func mailWith(tags string) string {
	return `= SendMail(Host::[Host] Port::[Port] From::"Zoë <z@example.com>" To::"a@example.com" ` + tags + ")"
}

// leaves describes each part that is not itself made of parts, as "type name: content".
func leaves(header textproto.MIMEHeader, body io.Reader) (found []string) {
	kind, parameters, _ := mime.ParseMediaType(header.Get("Content-Type"))
	if strings.HasPrefix(kind, "multipart/") {
		for parts := multipart.NewReader(body, parameters["boundary"]); ; {
			part, err := parts.NextRawPart()
			if err != nil {
				return found
			}
			found = append(found, leaves(part.Header, part)...)
		}
	}
	if header.Get("Content-Transfer-Encoding") == "base64" {
		body = base64.NewDecoder(base64.StdEncoding, body)
	} else {
		body = quotedprintable.NewReader(body)
	}
	content, _ := io.ReadAll(body)
	_, names, _ := mime.ParseMediaType(header.Get("Content-Disposition"))
	name, _ := new(mime.WordDecoder).DecodeHeader(names["filename"] + names["name"])
	return []string{fmt.Sprintf("%s %s: %s", kind, name, strings.TrimSpace(string(content)))}
}

func TestSendMail(t *testing.T) {
	r, deliveries := startSMTP(t)
	r.Write("page.html", "<p>é</p>")
	r.Write("sub/data.pdf", "\x00\xff")
	r.Want(`Eval Do(Output(Buffer? Id::totals) Echo(Out::totals "buffered"))`)
	d := send(t, r, deliveries, `Connection::Plain To::("b@example.com; \"Lee, C\" <c@example.com>" "d@example.com") CC::"e@example.com" CC::UV4:None
		Reply::"r@example.com" Subject::"Café" Text::"one\n.\ntwo" HTML? Include::"page.html" Format::HTML
		Attach::"sub/data.pdf" Attach::("sub/data.pdf" "März.png") Attach::totals Name::year 2020`)
	wantText(t, d.commands, "MAIL FROM:<z@example.com>", "RCPT TO:<a@example.com>", "RCPT TO:<c@example.com>", "RCPT TO:<d@example.com>", "RCPT TO:<e@example.com>")
	for header, want := range map[string]string{"Subject": "Café", "From": "Zoë <z@example.com>", "Cc": "<e@example.com>", "Reply-To": "<r@example.com>",
		"To": `<a@example.com>, <b@example.com>, "Lee, C" <c@example.com>, <d@example.com>`} {
		if got, _ := new(mime.WordDecoder).DecodeHeader(d.Header.Get(header)); got != want {
			t.Errorf("%s is %q, want %q", header, got, want)
		}
	}
	want := []string{"text/plain : one\n.\ntwo", "text/html : <p>é</p>", "application/pdf data.pdf: \x00\xff", "image/png März.png: \x00\xff",
		"application/octet-stream attachment: buffered", "text/plain year: 2020"}
	if got := leaves(textproto.MIMEHeader(d.Header), d.Body); !slices.Equal(got, want) {
		t.Errorf("got the parts\n%q, want\n%q", got, want)
	}
}

func TestSendMailSecurity(t *testing.T) {
	r, deliveries := startSMTP(t, trusted)
	for tags, secure := range map[string]bool{"": true, "Connection::Try": true, "Connection::Plain": false} {
		if d := send(t, r, deliveries, tags); d.secure != secure {
			t.Errorf("with %q, encryption is %t", tags, d.secure)
		}
	}
	credentials := base64.StdEncoding.EncodeToString([]byte("\x00me\x00s3cret"))
	trace := r.Want(mailWith(`User::"me" Password::"s3cret" Trace::TRUE`), "Logical:Yes")
	wantText(t, (<-deliveries).commands, "AUTH PLAIN "+credentials)
	wantText(t, trace, "> MAIL FROM")
	wantNoText(t, trace, "s3cret", credentials)

	r, _ = startSMTP(t, untrusted)
	r.WantError(mailWith(""), "certificate")
	r.WantError(mailWith("Connection::Try"), "certificate")
	r, deliveries = startSMTP(t)
	r.WantError(mailWith(""), "does not offer STARTTLS")
	send(t, r, deliveries, "Connection::Try")
}

func TestSendMailWithTLSFromTheStart(t *testing.T) {
	deliveries := make(chan delivery, 8)
	serve := func(certificate tls.Certificate) func(net.Conn) {
		return func(conn net.Conn) {
			smtpServer(deliveries, certificate)(tls.Server(conn, &tls.Config{Certificates: []tls.Certificate{certificate}}))
		}
	}
	check := func(r *runtest.Run, tags string) {
		d := send(t, r, deliveries, tags+` User::"me" Password::"s3cret"`)
		wantText(t, d.commands, "AUTH PLAIN")
		wantNoText(t, d.commands, "STARTTLS")
	}
	check(start(t, runtest.Serve(t, serve(trusted))), "Connection::SSL")
	start(t, runtest.Serve(t, serve(untrusted))).WantError(mailWith("Connection::SSL"), "certificate")

	listener, err := net.Listen("tcp", "127.0.0.1:465")
	if err != nil {
		t.Skipf("cannot serve on port 465: %v", err)
	}
	defer listener.Close()
	go func() {
		if conn, err := listener.Accept(); err == nil {
			defer conn.Close()
			serve(trusted)(conn)
		}
	}()
	check(start(t, 465), "")
}

func TestSendMailFailures(t *testing.T) {
	r, deliveries := startSMTP(t)
	r.Write("a.txt", "")
	r.Want(`Context Add "x@example.com\r\nBcc: y@example.com"`)
	for tags, want := range map[string]string{
		`CC::"nobody@example.com"`: "nobody@example.com: 550", `CC::"drops@example.com"`: "did not take the message", `CC::"no address"`: "want an address",
		`Attach::"none.txt"`: "none.txt", `CC::Alpha*`: "line end", `Reply::Alpha*`: "line end", `Name::Alpha* 1`: "line end",
		`Attach::MakeL("a.txt" Alpha*)`: "line end",
	} {
		r.WantError(mailWith("Connection::Plain "+tags), want)
	}
	if len(deliveries) > 0 {
		t.Errorf("a message was sent:\n%s", (<-deliveries).commands)
	}
	if d := send(t, r, deliveries, "Connection::Plain Subject::Alpha*"); d.Header.Get("Bcc") != "" {
		t.Error("the subject started a header")
	}
}
