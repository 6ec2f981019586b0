package net

import (
	"bytes"
	"cmp"
	"crypto/tls"
	"errors"
	"fmt"
	"mime"
	"net"
	netmail "net/mail"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/wneessen/go-mail"
	maillog "github.com/wneessen/go-mail/log"
	"github.com/wneessen/go-mail/smtp"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/sys/sandbox"
)

var sendMailModule = &eval.Module{
	Name:  "SendMail",
	Usage: "SendMail(Host::server From::address To::addresses Subject::text Text::body [tags])",
	Help: "Sends one message by SMTP, to Port:: 587 by default. Connection:: is TLS (STARTTLS is required), Try, Plain, " +
		"or SSL (TLS from the start, which port 465 has unless it is Plain); User:: and Password:: log in. To:: and CC:: take a list, or addresses with , or ; between, and Reply:: is where " +
		"answers go. Text:: and HTML:: are bodies, from text or an Output buffer, and Include:: is one from a file, of the " +
		"kind that Text? or HTML? chose; several are alternatives. Attach:: takes a file, a buffer, or (file name), and " +
		"Name:: before a value adds a form-data part. Wait:: is how long the server may stay silent, 30 seconds by " +
		"default, and Trace:: shows the commands. A tag whose value is UV4:none is passed over, as Format:: is.",
	Examples: []eval.Example{{Source: `= SendMail(Host::"localhost" From::"reports@example.com"),"nobody to send to"`, Output: `Alpha:"nobody to send to"`}},
	Max:      eval.Many, Reach: sandbox.Network, Run: interruptible(sendMail),
	Tags: "Host:: Port:: Connection:: User:: Password:: From:: To:: CC:: Reply:: Subject:: Text:: HTML:: Text? HTML? " +
		"Include:: Attach:: Name:: Format:: Wait:: Trace::",
}

// implicitTLSPort is where a server speaks TLS from the first byte (RFC 8314).
const implicitTLSPort = "465"

// A letter is one call of SendMail.
type letter struct {
	*eval.Ctx
	message        *mail.Msg
	host, security string
	port           int64
	user, password string
	addresses      map[string][]*netmail.Address // by tag
	included       mail.ContentType              // the kind of Include::
	field          *string                       // the Name:: that awaits its value
	wait           time.Duration
	trace          tracer
}

func sendMail(c *eval.Ctx, args []point.Point) (point.Point, error) {
	l := &letter{Ctx: c, message: mail.NewMsg(mail.WithNoDefaultUserAgent()), security: "TLS", port: 587,
		addresses: map[string][]*netmail.Address{}, included: mail.TypeTextPlain, wait: patience}
	defer l.trace.Close()
	for _, arg := range args {
		p, err := c.Get(arg)
		if t := arg.Tag(); err == nil && t != nil && !t.Asks() {
			arg = c.MakeTag(point.Tag{Name: t.Name, Value: point.Quote(p)}) // it has been evaluated
		}
		if err == nil && !p.IsNone() {
			err = l.take(arg, p)
		} else if arg.Tag() == nil {
			l.field = nil
		}
		if err != nil {
			return nothing, err
		}
	}
	text, err := l.compose()
	if err != nil {
		return nothing, err
	}
	if err := l.deliver(text); err != nil {
		return nothing, eval.Failf("%s did not take the message: %w", l.host, err)
	}
	return c.True, nil
}

// take reads an argument, whose value is p.
func (l *letter) take(arg, p point.Point) (err error) {
	switch form(arg) {
	case "Host::":
		l.host = p.Plain()
	case "Port::":
		l.port, err = l.AsIntIn(arg, 1, 65535)
	case "Connection::":
		l.security, err = l.AsWord(arg, "TLS", "Try", "Plain", "SSL")
	case "User::":
		l.user = p.Plain()
	case "Password::":
		l.password = p.Plain()
	case "From::", "To::", "CC::", "Reply::":
		err = l.takeAddresses(arg)
	case "Subject::":
		l.message.Subject(strings.NewReplacer("\r\n", " ", "\r", " ", "\n", " ").Replace(p.Plain()))
	case "Wait::":
		l.wait, err = asWait(l.Ctx, arg)
	case "Trace::":
		err = l.trace.ReadArg(l.Ctx, arg)
	case "Format::":
		_, err = l.AsWord(arg, "Text", "HTML")
	default:
		err = l.takePart(arg, p)
	}
	return err
}

func (l *letter) takePart(arg, p point.Point) error {
	kind := map[bool]mail.ContentType{false: mail.TypeTextPlain, true: mail.TypeTextHTML}[strings.HasPrefix(form(arg), "HTML")]
	text, isBuffer := buffer(l.Ctx, p)
	if !isBuffer {
		text = p.Plain()
	}
	switch form(arg) {
	case "Text?", "HTML?":
		l.included = kind
	case "Text::", "HTML::":
		l.message.AddAlternativeString(kind, text)
	case "Include::":
		data, _, err := content(l.Ctx, p)
		l.message.AddAlternativeString(l.included, string(data))
		return err
	case "Attach::":
		return l.attach(p)
	case "Name::":
		if l.field != nil {
			return eval.Failf("the field %s has no value", *l.field)
		}
		name, err := asLine(l.Ctx, arg)
		l.field = &name
		return err
	default:
		if l.field == nil {
			return eval.Failf("an untagged value needs Name:: before it")
		}
		disposition := `form-data; name="` + strings.NewReplacer(`\`, `\\`, `"`, `\"`).Replace(mime.QEncoding.Encode("utf-8", *l.field)) + `"`
		l.field = nil
		return l.message.AttachReader("field", strings.NewReader(text), func(f *mail.File) {
			f.Header.Set("Content-Disposition", disposition)
			f.Header.Set("Content-Type", "text/plain; charset=UTF-8")
		})
	}
	return nil
}

func (l *letter) attach(p point.Point) (err error) {
	var renamed point.Point
	if p.IsList() {
		if p, renamed, err = l.AsPair(p, "a file, or a list of a file and its name in the message"); err != nil {
			return err
		}
	}
	data, name, err := content(l.Ctx, p)
	if err == nil && renamed.Valid() {
		name, err = asLine(l.Ctx, renamed)
	}
	if err != nil {
		return err
	}
	return l.message.AttachReader(cmp.Or(name, "attachment"), bytes.NewReader(data))
}

func (l *letter) takeAddresses(arg point.Point) error {
	points, err := l.AsPoints(arg)
	if err != nil {
		return err
	}
	for _, p := range points {
		if p, err = l.Arg(p); err != nil {
			return err
		}
		text, err := asLine(l.Ctx, p)
		if err != nil {
			return err
		} else if p.IsNone() {
			continue
		}
		for _, one := range splitAddresses(text) {
			address, err := netmail.ParseAddress(one)
			if err != nil {
				return eval.Failf("%s got %q, want an address such as a@example.com or Name <a@example.com>", form(arg), one)
			}
			l.addresses[arg.Tag().Name] = append(l.addresses[arg.Tag().Name], address)
		}
	}
	return nil
}

// splitAddresses cuts text at each comma and semicolon that is not in quotes.
func splitAddresses(text string) []string {
	quoted, escaped := false, false
	parts := strings.FieldsFunc(text, func(r rune) bool {
		if r == '"' && !escaped {
			quoted = !quoted
		}
		escaped = r == '\\' && !escaped
		return !quoted && (r == ',' || r == ';')
	})
	return slices.DeleteFunc(parts, func(part string) bool { return strings.TrimSpace(part) == "" })
}

func (l *letter) compose() ([]byte, error) {
	switch {
	case l.host == "" || len(l.addresses["From"]) != 1 || len(l.addresses["To"]) == 0:
		return nil, eval.Failf("want Host::, one From:: address, and To::")
	case l.field != nil:
		return nil, eval.Failf("the field %s has no value", *l.field)
	case len(l.message.GetParts()) == 0:
		l.message.SetBodyString(mail.TypeTextPlain, "")
	}
	for tag, header := range map[string]mail.AddrHeader{"From": mail.HeaderFrom, "To": mail.HeaderTo, "CC": mail.HeaderCc, "Reply": mail.HeaderReplyTo} {
		if addresses := l.addresses[tag]; addresses != nil {
			l.message.SetAddrHeaderFromMailAddress(header, addresses...)
		}
	}
	var text bytes.Buffer
	_, err := l.message.WriteTo(&text)
	return text.Bytes(), err
}

// envelope is an address as MAIL FROM and RCPT TO take it.
func envelope(a *netmail.Address) string { return (&netmail.Address{Address: a.Address}).String() }

func (l *letter) deliver(text []byte) error {
	address := withPort(l.host, l.port)
	link, err := dial(l.Interrupt, address, l.wait)
	if err != nil {
		return err
	}
	defer link.Close()
	host, port, _ := net.SplitHostPort(address)
	if port == implicitTLSPort && l.security != "Plain" {
		l.security = "SSL"
	}
	var conn net.Conn = link
	if l.security == "SSL" {
		conn = tls.Client(link, &tls.Config{ServerName: host})
	}
	client, err := smtp.NewClient(conn, host)
	if err != nil {
		return err
	}
	client.SetLogger(mailTrace{&l.trace})
	client.SetDebugLog(l.trace.to != nil)
	if err := l.greet(client, host); err != nil {
		return err
	}
	if err := client.Mail(envelope(l.addresses["From"][0])); err != nil {
		return err
	}
	for _, to := range slices.Concat(l.addresses["To"], l.addresses["CC"]) {
		if err := client.Rcpt(envelope(to)); err != nil {
			return fmt.Errorf("%s: %w", to.Address, err)
		}
	}
	w, err := client.Data()
	if err != nil {
		return err
	}
	if _, err := w.Write(text); err != nil {
		return err
	}
	if err := w.Close(); err != nil {
		return err
	}
	_ = client.Quit() // the message has been accepted
	return nil
}

// greet secures the connection and logs in.
func (l *letter) greet(client *smtp.Client, host string) error {
	self, _ := os.Hostname()
	if err := client.Hello(cmp.Or(self, "localhost")); err != nil {
		return err
	}
	switch offered, _ := client.Extension("STARTTLS"); {
	case l.security == "SSL":
	case offered && l.security != "Plain":
		if err := client.StartTLS(&tls.Config{ServerName: host}); err != nil {
			return err
		}
	case l.security == "TLS":
		return errors.New("it does not offer STARTTLS; Connection::Try or Plain sends without encryption")
	}
	if l.user == "" {
		return nil
	}
	_, offered := client.Extension("AUTH")
	switch mechanisms := strings.Fields(strings.ToUpper(offered)); {
	case slices.Contains(mechanisms, "PLAIN"):
		return client.Auth(smtp.PlainAuth("", l.user, l.password, host, true))
	case slices.Contains(mechanisms, "LOGIN"):
		return client.Auth(smtp.LoginAuth(l.user, l.password, host, true))
	case slices.Contains(mechanisms, "CRAM-MD5"):
		return client.Auth(smtp.CRAMMD5Auth(l.user, l.password))
	}
	return errors.New("it offers none of the log-ins PLAIN, LOGIN and CRAM-MD5")
}

// mailTrace takes the library's log, which leaves out what is sent to log in.
type mailTrace struct{ *tracer }

func (m mailTrace) Debugf(entry maillog.Log) {
	mark := ">"
	if entry.Direction == maillog.DirServerToClient {
		mark = "<"
	}
	m.show(mark, fmt.Sprintf(entry.Format, entry.Messages...))
}

func (m mailTrace) Infof(entry maillog.Log)  { m.Debugf(entry) }
func (m mailTrace) Warnf(entry maillog.Log)  { m.Debugf(entry) }
func (m mailTrace) Errorf(entry maillog.Log) { m.Debugf(entry) }
