package net

import (
	"bytes"
	"cmp"
	"context"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"fmt"
	"io"
	"maps"
	"mime"
	"mime/multipart"
	"net"
	"net/http"
	"net/textproto"
	"net/url"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lib/calendar"
	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/sys/sandbox"
)

var httpModule = &eval.Module{
	Name:  "HTTP",
	Usage: "HTTP(URL::address [tags])",
	Help: "Makes one request, follows redirects, and gives the body of the reply, or false if it is empty. Any status is a " +
		"success; Header::Dim:d puts the status line and headers in the context. Object:: adds to the path. The method is " +
		"Get?, Post?, Put? or Delete?. The body is Arg:: or ArgFile::, of the Type:: given, or else form fields: Name:: " +
		"before a value, Include::file or File::file. Header::(name value), Cookie::, UserAgent::, DateTime::, User::, " +
		"Password::, Bearer:: and Certificate:: describe the request. Wait:: limits it, in seconds, and Retry:: tries again " +
		"after a network error. The body is read in the charset that the reply names; Data? makes each byte a character. " +
		"Create::, Append:: and Out:: save its bytes instead. A status of 300 or more leaves an existing file as it was, and " +
		"then fails the call, unless it is 304 or Header::Dim:d is given. Trace:: shows the headers.",
	Examples: []eval.Example{{Source: `= HTTP(URL::"gopher://localhost/"),"not HTTP"`, Output: `Alpha:"not HTTP"`}},
	Max:      eval.Many, Reach: sandbox.Network, Run: interruptible(runHTTP),
	Tags: "URL:: Object:: Get? Post? Put? Delete? Arg:: ArgFile:: Type:: Name:: Include:: File:: Header:: Cookie:: UserAgent:: " +
		"DateTime:: User:: Password:: Bearer:: Certificate:: Wait:: Retry:: Text? Data? Create:: Append:: Out:: Trace::",
}

const maxRedirects = 20

// A request is one call of HTTP.
type request struct {
	*eval.Ctx
	address, object, method string
	header                  http.Header
	user, password          string
	certificates            []tls.Certificate

	body     []byte // nil if there is none
	bodyType string
	fields   *multipart.Writer
	form     bytes.Buffer
	field    *string // the Name:: that awaits its value

	wait      time.Duration
	retries   int64
	bytewise  bool
	headerDim *point.Dim
	saving    point.Point // the Create::, Append:: or Out:: tag
	trace     tracer
}

func runHTTP(c *eval.Ctx, args []point.Point) (point.Point, error) {
	r := &request{Ctx: c, method: http.MethodGet, header: http.Header{}}
	defer r.trace.Close()
	for _, arg := range args {
		if err := r.take(arg); err != nil {
			return nothing, err
		}
	}
	target, err := r.complete()
	if err = cmp.Or(err, c.Guard.HTTPGet.Check("HTTPGet"), c.Guard.HTTPPut.Check("HTTPPut")); err != nil {
		return nothing, err
	}
	if f := form(r.saving); f == "Create::" || f == "Append::" {
		return r.save(target)
	}
	return r.read(target)
}

func (r *request) take(arg point.Point) (err error) {
	switch f := form(arg); f {
	case "URL::":
		r.address, err = r.AsText(arg)
	case "Object::":
		r.object, err = r.AsText(arg)
	case "Get?", "Post?", "Put?", "Delete?":
		r.method = strings.ToUpper(arg.Tag().Name)
	case "Arg::", "ArgFile::", "Type::", "Name::", "", "Include::", "File::":
		return r.takeBody(arg)
	case "User::":
		r.user, err = r.AsText(arg)
	case "Password::":
		r.password, err = r.AsText(arg)
	case "Certificate::":
		return r.takeCertificate(arg)
	case "Wait::":
		r.wait, err = r.AsSeconds(arg)
	case "Retry::":
		r.retries, err = r.AsIntIn(arg, 0, 20)
	case "Text?", "Data?":
		r.bytewise = f == "Data?"
	case "Create::", "Append::", "Out::":
		r.saving = arg
	case "Trace::":
		return r.trace.ReadArg(r.Ctx, arg)
	default:
		return r.takeHeader(arg)
	}
	return err
}

func (r *request) takeHeader(arg point.Point) error {
	p, err := r.Get(arg)
	if err != nil {
		return err
	}
	switch text := p.Plain(); form(arg) {
	case "Cookie::":
		r.header.Set("Cookie", strings.TrimPrefix(r.header.Get("Cookie")+"; "+text, "; "))
	case "UserAgent::":
		r.header.Set("User-Agent", text)
	case "Bearer::":
		r.header.Set("Authorization", "Bearer "+text)
	case "DateTime::":
		date, ok := p.Date()
		if !ok || !date.Kind.IsDay() || date.IsNone() {
			return eval.Wrong(arg, p, "a date and time")
		}
		gmt := date.GMT()
		seconds := int64(gmt.Day-calendar.Date(1970, 1, 1))*86400 + int64(gmt.Seconds)
		r.header.Set("Date", time.Unix(seconds, 0).UTC().Format(http.TimeFormat))
	default:
		if d := p.AsDim(); d != nil && d.Type == point.ListType {
			r.headerDim = d
			return nil
		}
		name, value, err := r.AsPair(p, "a list of a header's name and value, or a List dimension")
		if err == nil && !name.IsNone() && !value.IsNone() {
			r.header.Add(name.Plain(), value.Plain())
		}
		return err
	}
	return nil
}

func (r *request) takeBody(arg point.Point) (err error) {
	var text, name string
	var data []byte
	switch f := form(arg); f {
	case "Type::":
		r.bodyType, err = asLine(r.Ctx, arg)
		return err
	case "Name::":
		if r.field != nil {
			return eval.Failf("the field %s has no value", *r.field)
		}
		text, err = asLine(r.Ctx, arg)
		r.field = &text
		return err
	case "", "Arg::":
		text, err = r.AsText(arg)
		data = []byte(text)
	default:
		data, name, err = content(r.Ctx, arg)
	}
	if f := form(arg); err != nil || f == "Arg::" || f == "ArgFile::" {
		r.body = append([]byte{}, data...)
		return err
	}
	if r.field == nil {
		return eval.Failf("%s needs Name:: before it", cmp.Or(form(arg), "an untagged value"))
	}
	if r.fields == nil {
		r.fields = multipart.NewWriter(&r.form)
	}
	var part io.Writer
	if form(arg) == "File::" {
		part, err = r.fields.CreatePart(textproto.MIMEHeader{
			"Content-Disposition": {multipart.FileContentDisposition(*r.field, cmp.Or(name, *r.field))},
			"Content-Type":        {cmp.Or(mime.TypeByExtension(filepath.Ext(name)), "application/octet-stream")},
		})
	} else {
		part, err = r.fields.CreateFormField(*r.field)
	}
	if r.field = nil; err == nil {
		_, err = part.Write(data)
	}
	return err
}

func (r *request) takeCertificate(arg point.Point) error {
	p, err := r.Get(arg)
	parts := slices.Clone(eval.Terms(p))
	for i := 0; i < len(parts) && err == nil; i++ {
		parts[i], err = r.Arg(parts[i])
	}
	if err != nil || len(parts) < 1 || len(parts) > 3 {
		return cmp.Or(err, eval.Failf("Certificate:: wants a file, or a list of a file, its password and ciphers"))
	}
	data, _, err := content(r.Ctx, parts[0])
	var plain []byte
	for block, rest := pem.Decode(data); block != nil && err == nil; block, rest = pem.Decode(rest) {
		switch {
		case block.Type == "ENCRYPTED PRIVATE KEY":
			err = errors.New("the key is encrypted as PKCS #8; convert it with: openssl pkey -traditional -aes256")
		case block.Headers["DEK-Info"] != "" && len(parts) == 1:
			err = errors.New("the key is encrypted; give Certificate::(file password)")
		case block.Headers["DEK-Info"] != "":
			block.Bytes, err = x509.DecryptPEMBlock(block, []byte(parts[1].Plain())) //nolint:staticcheck // users' keys come in this form
			block.Headers = nil
		}
		plain = append(plain, pem.EncodeToMemory(block)...)
	}
	if err != nil {
		return err
	}
	certificate, err := tls.X509KeyPair(plain, plain)
	r.certificates = []tls.Certificate{certificate}
	return err
}

// complete checks the request, settles its method and body, and returns its address.
func (r *request) complete() (*url.URL, error) {
	switch {
	case r.address == "":
		return nil, eval.Failf("want URL::")
	case r.field != nil:
		return nil, eval.Failf("the field %s has no value", *r.field)
	case r.fields != nil && r.body != nil:
		return nil, eval.Failf("want form fields or Arg::, not both")
	case r.fields != nil:
		r.fields.Close()
		r.body = r.form.Bytes()
		r.header.Set("Content-Type", r.fields.FormDataContentType())
	case r.bodyType != "" || r.body != nil && r.header.Get("Content-Type") == "":
		r.header.Set("Content-Type", cmp.Or(r.bodyType, "text/plain"))
	}
	if r.header["User-Agent"] == nil {
		r.header.Set("User-Agent", "V4")
	}
	if r.body != nil && r.method == http.MethodGet {
		r.method = http.MethodPost
	}
	address := r.address
	if scheme, _, ok := strings.Cut(address, "://"); !ok || strings.ContainsAny(scheme, "/?") {
		address = "http://" + address
	}
	if r.object != "" {
		address = strings.TrimSuffix(address, "/") + "/" + strings.TrimPrefix(r.object, "/")
	}
	target, err := url.Parse(strings.ReplaceAll(address, " ", "%20"))
	if err != nil || target.Scheme != "http" && target.Scheme != "https" || target.Host == "" {
		return nil, eval.Failf("got the address %q, want one that starts with http:// or https:// and a host", eval.Conceal(address))
	}
	if r.user != "" || r.password != "" {
		(&http.Request{Header: r.header}).SetBasicAuth(r.user, r.password)
	}
	return target, nil
}

// A keeper takes the content of the final reply.
type keeper func(reply *http.Response, content io.Reader) error

// fetch makes the request, more than once if need be, and gives the reply's body to keep.
func (r *request) fetch(target *url.URL, keep keeper) error {
	transport := &http.Transport{
		Proxy: http.ProxyFromEnvironment, DialContext: (&net.Dialer{Timeout: patience}).DialContext, TLSHandshakeTimeout: patience,
		TLSClientConfig: &tls.Config{Certificates: r.certificates}, DisableCompression: true,
	}
	defer transport.CloseIdleConnections()
	client := &http.Client{Transport: transport, CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }}
	for tries := int64(0); ; tries++ {
		err := r.attempt(client, target, keep)
		if errors.Is(err, context.DeadlineExceeded) && r.wait > 0 {
			err = fmt.Errorf("%s did not answer in full within %v", target.Host, r.wait)
		} else if errors.Is(err, io.ErrUnexpectedEOF) {
			err = fmt.Errorf("the reply from %s broke off before its end", target.Host)
		}
		if err == nil || tries == r.retries {
			return err
		}
		if _, err := r.Await(nil, time.Second); err != nil {
			return err
		}
	}
}

func (r *request) attempt(client *http.Client, target *url.URL, keep keeper) error {
	ctx, cancel := context.WithTimeout(r.Interrupt, cmp.Or(r.wait, eval.Forever))
	defer cancel()
	header := r.header.Clone()
	method, body := r.method, r.body
	for range maxRedirects + 1 {
		reply, err := r.send(ctx, client, method, target, header, body)
		if err != nil {
			return err
		}
		next, err := reply.Location()
		if err != nil || !slices.Contains([]int{301, 302, 303, 307, 308}, reply.StatusCode) {
			defer reply.Body.Close()
			return r.receive(reply, keep)
		}
		reply.Body.Close()
		if next.Scheme != target.Scheme || next.Host != target.Host { // these are for the first server alone
			header.Del("Authorization")
			header.Del("Cookie")
			header.Del("Host")
		}
		if becomesGet(method, reply.StatusCode) {
			method, body = http.MethodGet, nil
			maps.DeleteFunc(header, func(name string, _ []string) bool { return strings.HasPrefix(name, "Content-") })
		}
		target = next
	}
	return fmt.Errorf("there are more than %d redirects", maxRedirects)
}

// becomesGet reports whether a redirect is followed by a GET without a body, as in RFC 9110 and in browsers.
func becomesGet(method string, status int) bool {
	return status == http.StatusSeeOther ||
		method == http.MethodPost && (status == http.StatusMovedPermanently || status == http.StatusFound)
}

func (r *request) send(ctx context.Context, client *http.Client, method string, target *url.URL, header http.Header, body []byte) (*http.Response, error) {
	req, err := http.NewRequestWithContext(ctx, method, target.String(), bytes.NewReader(body))
	if err != nil {
		return nil, err
	}
	req.Header, req.Host = header, cmp.Or(header.Get("Host"), req.Host)
	r.traceHeader(">", method+" "+target.Redacted(), header)
	reply, err := client.Do(req)
	if err == nil {
		r.Guard.HTTPPut.Count(int64(len(body)))
		r.traceHeader("<", reply.Proto+" "+reply.Status, reply.Header)
	}
	return reply, err
}

func (r *request) receive(reply *http.Response, keep keeper) error {
	if err := keep(reply, io.TeeReader(reply.Body, &r.Guard.HTTPGet)); err != nil || r.headerDim == nil {
		return err
	}
	return r.SetGlobal(r.headerDim.List(r.Texts(headerLines(reply.Proto+" "+reply.Status, reply.Header)).List()))
}

func headerLines(first string, header http.Header) []string {
	lines := []string{first}
	for _, name := range slices.Sorted(maps.Keys(header)) {
		for _, value := range header[name] {
			lines = append(lines, name+": "+value)
		}
	}
	return lines
}

func (r *request) traceHeader(mark, first string, header http.Header) {
	header = header.Clone()
	for name := range header {
		if strings.HasSuffix(name, "Authorization") {
			header.Set(name, "***")
		}
	}
	r.trace.show(mark, strings.Join(headerLines(first, header), "\n"))
}
