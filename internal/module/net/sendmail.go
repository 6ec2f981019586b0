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
	Name:     "SendMail",
	Usage:    "SendMail(Host::server From::address To::addresses Subject::text Text::body [tags])",
	Help:     "Sends one message by SMTP. Several bodies are alternatives, in order. A tag whose value is UV4:none is passed over.",
	Examples: []eval.Example{{Source: `= SendMail(Host::"localhost" From::"reports@example.com"),"nobody to send to"`, Output: `Alpha:"nobody to send to"`}},
	Max:      eval.Many, Reach: sandbox.Network, Run: interruptible(sendMail),
	Params: sendMailParams,
}

var sendMailParams = eval.Declare(func(l *letter) []eval.Param {
	return []eval.Param{
		eval.Arg("Host::server", &l.host, "the mail server"),
		eval.Bounded("Port::n", &l.port, 1, 65535, "its port; 587 by default"),
		eval.Word("Connection::kind", &l.security, []string{"TLS", "Try", "Plain", "SSL"},
			"STARTTLS is required, as is usual, or tried, or not used; SSL is TLS from the start, which port 465 has unless it is Plain"),
		eval.Arg("User::name", &l.user, "who logs in"),
		eval.Arg("Password::text", &l.password, "the user's password"),
		eval.Arg("From::address", &l.from, "the sender, as a@example.com or Name <a@example.com>"),
		eval.Arg("To::addresses", &l.to, "the recipients: a list, or text with , or ; between them"),
		eval.Arg("CC::addresses", &l.copied, "those who get a copy"),
		eval.Arg("Reply::address", &l.replyTo, "where answers go"),
		eval.Action("Subject::text", l, (*letter).setSubject, "the subject"),
		eval.Action("Text::body", l, addingBody(mail.TypeTextPlain), "a plain body, from text or an Output buffer"),
		eval.Action("HTML::body", l, addingBody(mail.TypeTextHTML), "an HTML body, from text or an Output buffer"),
		eval.Action("Include::file", l, (*letter).include, "a body from a file"),
		eval.Choice("Text?", &l.included, mail.TypeTextPlain, "the Include:: that follows is plain, as is usual"),
		eval.Choice("HTML?", &l.included, mail.TypeTextHTML, "the Include:: that follows is HTML"),
		eval.Action("Attach::file", l, (*letter).attach, "attaches a file or a buffer; (file name) gives it another name"),
		eval.Action("Name::name", l, (*letter).nameField, "names a form-data part, whose value comes next"),
		eval.InOrder("value…", "the value of a form-data part"),
		eval.Action("Format::kind", l, (*letter).checkFormat, "must be Text or HTML, and has no effect, as each body has its own kind"),
		waitParam(&l.wait),
		l.trace.param("the commands"),
	}
})

// implicitTLSPort is where a server speaks TLS from the first byte (RFC 8314).
const implicitTLSPort = "465"

// A letter is one call of SendMail.
type letter struct {
	*eval.Ctx
	message        *mail.Msg
	host, security string
	port           int64
	user, password string
	from, replyTo  addressList
	to, copied     addressList
	included       mail.ContentType // the kind of Include::
	field          *string          // the Name:: that awaits its value
	wait           time.Duration
	trace          tracer
}

func sendMail(c *eval.Ctx, args []point.Point) (point.Point, error) {
	l := &letter{Ctx: c, security: "TLS", port: 587, included: mail.TypeTextPlain, wait: patience}
	l.message = mail.NewMsg(mail.WithNoDefaultUserAgent())
	defer l.trace.Close()
	for _, arg := range args {
		if err := l.take(arg); err != nil {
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

// take reads an argument, unless its value is none.
func (l *letter) take(arg point.Point) error {
	p, err := l.Get(arg)
	switch t := arg.Tag(); {
	case err != nil:
		return err
	case t == nil:
		return l.addField(p)
	case p.IsNone():
		return nil
	case !t.Asks():
		arg = l.MakeTag(point.Tag{Name: t.Name, Value: point.Quote(p)}) // so that it is not evaluated twice
	}
	return sendMailParams.ReadTag(l.Ctx, arg, l)
}

func (l *letter) checkFormat(tag point.Point) error {
	_, err := l.AsWord(tag, "Text", "HTML")
	return err
}

func (l *letter) setSubject(tag point.Point) error {
	subject, err := l.AsText(tag)
	l.message.Subject(strings.NewReplacer("\r\n", " ", "\r", " ", "\n", " ").Replace(subject))
	return err
}

// textOf is the text of the buffer that p names, or else p's own.
func (l *letter) textOf(p point.Point) string {
	if text, ok := buffer(l.Ctx, p); ok {
		return text
	}
	return p.Plain()
}

func addingBody(kind mail.ContentType) func(*letter, point.Point) error {
	return func(l *letter, tag point.Point) error {
		p, err := l.Get(tag)
		if err == nil {
			l.message.AddAlternativeString(kind, l.textOf(p))
		}
		return err
	}
}

func (l *letter) include(tag point.Point) error {
	data, err := asContent(l.Ctx, tag)
	l.message.AddAlternativeString(l.included, string(data))
	return err
}

func (l *letter) nameField(tag point.Point) error {
	if l.field != nil {
		return eval.Failf("the field %s has no value", *l.field)
	}
	name, err := asLine(l.Ctx, tag)
	l.field = &name
	return err
}

// addField gives the Name:: before it a value. A value that is none drops the name too.
func (l *letter) addField(value point.Point) error {
	name := l.field
	l.field = nil
	switch {
	case value.IsNone():
		return nil
	case name == nil:
		return eval.Failf("an untagged value needs Name:: before it")
	}
	escaped := strings.NewReplacer(`\`, `\\`, `"`, `\"`).Replace(mime.QEncoding.Encode("utf-8", *name))
	return l.message.AttachReader("field", strings.NewReader(l.textOf(value)), func(f *mail.File) {
		f.Header.Set("Content-Disposition", `form-data; name="`+escaped+`"`)
		f.Header.Set("Content-Type", "text/plain; charset=UTF-8")
	})
}

func (l *letter) attach(tag point.Point) error {
	p, err := l.Get(tag)
	var renamed point.Point
	if err == nil && p.IsList() {
		p, renamed, err = l.AsPair(p, "a file, or a list of a file and its name in the message")
	}
	if err != nil {
		return err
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

// An addressList gathers the addresses of a tag, which may be given many times.
type addressList []*netmail.Address

// ReadArg implements eval.Reader.
func (list *addressList) ReadArg(c *eval.Ctx, tag point.Point) error {
	points, err := c.AsPoints(tag)
	if err != nil {
		return err
	}
	for _, p := range points {
		if p, err = c.Arg(p); err != nil {
			return err
		}
		text, err := asLine(c, p)
		if err != nil {
			return err
		} else if p.IsNone() {
			continue
		}
		for _, one := range splitAddresses(text) {
			address, err := netmail.ParseAddress(one)
			if err != nil {
				return eval.Failf("%s got %q, want an address such as a@example.com or Name <a@example.com>", form(tag), one)
			}
			*list = append(*list, address)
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
	case l.host == "" || len(l.from) != 1 || len(l.to) == 0:
		return nil, eval.Failf("want Host::, one From:: address, and To::")
	case l.field != nil:
		return nil, eval.Failf("the field %s has no value", *l.field)
	case len(l.message.GetParts()) == 0:
		l.message.SetBodyString(mail.TypeTextPlain, "")
	}
	headers := map[mail.AddrHeader]addressList{mail.HeaderFrom: l.from, mail.HeaderTo: l.to, mail.HeaderCc: l.copied, mail.HeaderReplyTo: l.replyTo}
	for header, addresses := range headers {
		if addresses != nil {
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
	if err := client.Mail(envelope(l.from[0])); err != nil {
		return err
	}
	for _, to := range slices.Concat(l.to, l.copied) {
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
