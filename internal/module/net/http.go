package net

import (
	"bytes"
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"maps"
	"mime/multipart"
	"net"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/sys/sandbox"
)

var httpModule = &eval.Module{
	Name:  "HTTP",
	Usage: "HTTP(URL::address [tags])",
	Help: "Makes one request, follows redirects, and gives the body of the reply, or false if it is empty. Any status is a " +
		"success. The body that is sent is Arg:: or ArgFile::, or else form fields, each of them a Name:: and then its value. " +
		"When the reply is to be saved in a file that exists, a status of 300 or more leaves the file as it was, and fails the " +
		"call unless it is 304 or Header::Dim:d is given.",
	Examples: []eval.Example{{Source: `= HTTP(URL::"gopher://localhost/"),"not HTTP"`, Output: `Alpha:"not HTTP"`}},
	Max:      eval.Many, Reach: sandbox.Network, Run: interruptible(runHTTP),
	Params: httpParams,
}

var httpParams = eval.Declare(func(r *request) []eval.Param {
	return []eval.Param{
		eval.Arg("URL::address", &r.address, "where the request goes; http:// if it has no scheme"),
		eval.Arg("Object::path", &r.object, "is added to the address's path"),
		eval.Choice("Get?", &r.method, http.MethodGet, "the usual method; a body turns it into Post?"),
		eval.Choice("Post?", &r.method, http.MethodPost, "the method is POST"),
		eval.Choice("Put?", &r.method, http.MethodPut, "the method is PUT"),
		eval.Choice("Delete?", &r.method, http.MethodDelete, "the method is DELETE"),

		eval.Action("Arg::text", r, (*request).setTextBody, "the body to send"),
		eval.Action("ArgFile::file", r, (*request).setFileBody, "the body to send, from a file or an Output buffer"),
		eval.ArgAs("Type::type", &r.bodyType, asLine, "the body's Content-Type; text/plain by default"),
		eval.Action("Name::name", r, (*request).nameField, "names a form field, whose value comes next"),
		eval.Action("value…", r, (*request).addTextField, "a field's value"),
		eval.Action("Include::file", r, (*request).addIncludedField, "a field's value, from a file or an Output buffer"),
		eval.Action("File::file", r, (*request).addUpload, "a field's value, as a file that is uploaded"),

		eval.Action("Header::(name value)", r, (*request).addHeader,
			"adds a header; given Dim:d, a List dimension, it puts the reply's status line and headers in the context"),
		eval.Action("Cookie::text", r, (*request).addCookie, "adds a cookie, such as \"k=v\""),
		eval.Action("UserAgent::text", r, (*request).setUserAgent, "the User-Agent header; V4 by default"),
		eval.Action("DateTime::time", r, (*request).setDate, "the Date header"),
		eval.Arg("User::name", &r.user, "the user, for basic authorisation"),
		eval.Arg("Password::text", &r.password, "the user's password"),
		eval.Action("Bearer::token", r, (*request).setBearer, "the token, for bearer authorisation"),
		eval.Action("Certificate::file", r, (*request).setCertificate, "a client's certificate and key, in PEM; (file password) if the key is encrypted"),
		eval.ArgAs("Wait::seconds", &r.wait, (*eval.Ctx).AsSeconds, "limits the whole request"),
		eval.Bounded("Retry::n", &r.retries, 0, 20, "how many more times to try after a network error"),

		eval.Choice("Text?", &r.bytewise, false, "reads the reply in the charset that it names, as is usual"),
		eval.Choice("Data?", &r.bytewise, true, "makes each byte of the reply a character"),
		eval.RawArg("Create::file", &r.saving, "saves the reply's bytes in the file, and gives its name"),
		eval.RawArg("Append::file", &r.saving, "adds the reply's bytes to the file, and gives its name"),
		eval.RawArg("Out::id", &r.saving, "writes the reply's bytes to that destination, and gives their number"),
		r.trace.param("the headers"),
	}
})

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
	if err := httpParams.Read(c, args, r); err != nil {
		return nothing, err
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
