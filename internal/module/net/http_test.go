package net_test

import (
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"net/http/httptest"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"
)

// serveHTTP starts a server, with TLS if config is set, and returns its port.
func serveHTTP(t *testing.T, config *tls.Config, handler http.HandlerFunc) int {
	server := httptest.NewUnstartedServer(handler)
	server.Config.ErrorLog = log.New(io.Discard, "", 0)
	server.TLS = config
	if config != nil {
		server.StartTLS()
	} else {
		server.Start()
	}
	t.Cleanup(server.Close)
	return server.Listener.Addr().(*net.TCPAddr).Port
}

// mirror answers with the request's method, path, type and body; or with the header that the query names.
func mirror(w http.ResponseWriter, r *http.Request) {
	query := r.URL.Query()
	body, _ := io.ReadAll(r.Body)
	switch {
	case query.Has("header"):
		fmt.Fprint(w, r.Header.Get(query.Get("header")))
	case query.Has("redirect"):
		http.Redirect(w, r, query.Get("redirect"), http.StatusFound)
	case query.Has("status"):
		status, _ := strconv.Atoi(query.Get("status"))
		w.Header().Set("X-Reason", "asked")
		w.WriteHeader(status)
	case query.Has("latin1"):
		w.Header().Set("Content-Type", "text/plain; charset=latin1")
		fmt.Fprint(w, "caf\xe9")
	default:
		fmt.Fprintf(w, "%s %s [%s] %s.", r.Method, r.URL.Path, r.Header.Get("Content-Type"), body)
	}
}

func TestHTTPRequests(t *testing.T) {
	r := start(t, serveHTTP(t, nil, mirror))
	r.Write("body.json", `{"é":1}`)
	r.Want(`Eval Do(Output(Buffer? Id::text) Echo(Out::text "buffered"))`)
	for tags, want := range map[string]string{
		``:                                      `GET / [] .`,
		`Object::"a b/é"`:                       `GET /a b/é [] .`,
		`Arg::"x=1"`:                            `POST / [text/plain] x=1.`,
		`Post?`:                                 `POST / [] .`,
		`Delete?`:                               `DELETE / [] .`,
		`ArgFile::text`:                         "POST / [text/plain] buffered\n.",
		`Object::"?redirect=/next" Arg::"sent"`: `GET /next [] .`,
		`Put? ArgFile::"body.json" Type::"application/json"`:          `PUT / [application/json] {"é":1}.`,
		`Object::"?header=X-Id" Header::("X-Id" 7)`:                   `7`,
		`Object::"?header=X-Id" Header::("X-Id" UV4:None)`:            `No`,
		`Object::"?header=Cookie" Cookie::"a=1" Cookie::"b=2"`:        `a=1; b=2`,
		`Object::"?header=User-Agent"`:                                `V4`,
		`Object::"?header=User-Agent" UserAgent::"mine"`:              `mine`,
		`Object::"?header=Date" DateTime::UDT:2020-03-05:13:04:09`:    `Thu, 05 Mar 2020 13:04:09 GMT`,
		`Object::"?header=Authorization" User::"me" Password::"pass"`: `Basic bWU6cGFzcw==`,
		`Object::"?header=Authorization" Bearer::"token"`:             `Bearer token`,
		`Object::"?latin1" Data?`:                                     `café`,
		`Object::"?latin1"`:                                           `café`,
	} {
		r.Want("Eval Echo(HTTP(URL::[Server] "+tags+"))", want)
	}
	r.Want("Dim Reply List\n"+`= HTTP(URL::[Server] Object::"?status=404" Header::Dim:Reply)`+"\n"+
		`Eval Echo(List(Reply* Nth::1) ", " List(Reply* Nth::ListSize(Reply*)))`, "Logical:No", "HTTP/1.1 404 Not Found, X-Reason: asked")
	r.WantError(`= HTTP(Get?)`, "want URL::")
	r.WantError(`= HTTP(URL::[Server] File::"body.json")`, "needs Name::")
	r.WantError(`= HTTP(URL::[Server] Object::"?redirect=file:///body.json")`, "unsupported protocol")
}

func TestHTTPForm(t *testing.T) {
	r := start(t, serveHTTP(t, nil, func(w http.ResponseWriter, r *http.Request) {
		file, header, err := r.FormFile("upload")
		if err != nil {
			fmt.Fprint(w, err)
			return
		}
		data, _ := io.ReadAll(file)
		fmt.Fprintf(w, "%s|%s|%s|%s", r.FormValue(`the "year"`), r.FormValue("notes"), header.Filename, data)
	}))
	r.Write("sub/a.txt", "contents")
	r.Want(`Eval Echo(HTTP(URL::[Server] Name::"the \"year\"" 2020 Name::notes Include::"sub/a.txt" Name::upload File::"sub/a.txt"))`,
		"2020|contents|a.txt|contents")
}

func TestHTTPSavesTheBody(t *testing.T) {
	r := start(t, serveHTTP(t, nil, mirror))
	r.Want(`= HTTP(URL::[Server] Create::"a.txt")`+"\n"+`= HTTP(URL::[Server] Delete? Append::"a.txt")`, `Alpha:"a.txt"`, `Alpha:"a.txt"`)
	r.Want(`= Do(Output(Create::"b.txt" Id::b) Value::HTTP(URL::[Server] Out::b) Output(Id::b Close?))`, "Int:10")
	r.WantFile("a.txt", "GET / [] .DELETE / [] .")
	r.WantFile("b.txt", "GET / [] .")
}

func TestHTTPTextCannotStartAHeader(t *testing.T) {
	r := start(t, serveHTTP(t, nil, func(http.ResponseWriter, *http.Request) { t.Error("the request was sent") }))
	for _, tags := range []string{`Header::MakeL("X" Alpha*)`, `Header::MakeL(Alpha* "v")`, `Cookie::Alpha*`, `UserAgent::Alpha*`, `Bearer::Alpha*`,
		`Arg::"x" Type::Alpha*`, `Object::Alpha*`, `Name::Alpha* "v"`} {
		r.Want(`= Do(Context(Alpha:"a\r\nX-Added: 1") HTTP(URL::[Server] `+tags+`)),"refused"`, `Alpha:"refused"`)
	}
}

func TestHTTPKeepsCredentialsToItself(t *testing.T) {
	r := start(t, serveHTTP(t, nil, mirror))
	other := serveHTTP(t, nil, mirror)
	r.Want(`Eval Echo(HTTP(URL::[Server] Object::"?redirect=/%3Fheader=Authorization" Bearer::"s3cret"))`, "Bearer s3cret")
	r.Want(fmt.Sprintf(`= HTTP(URL::[Server] Object::"?redirect=http://127.0.0.1:%d/%%3Fheader=Authorization" Bearer::"s3cret")`, other), "Logical:No")
	trace := r.Want(`Eval HTTP(URL::Str("http://me:s3cret@" [Server]) Bearer::"s3cret" Trace::TRUE)`)
	wantText(t, trace, "> GET http://me:", "< HTTP/1.1 200 OK")
	wantNoText(t, trace, "s3cret")
}

func TestHTTPVerifiesCertificates(t *testing.T) {
	const get = `Eval Echo(HTTP(URL::Str("https://" [Server]) %s))`
	start(t, serveHTTP(t, &tls.Config{Certificates: []tls.Certificate{untrusted}}, mirror)).WantError(fmt.Sprintf(get, ""), "certificate")

	clients := x509.NewCertPool()
	clients.AddCert(untrusted.Leaf)
	r := start(t, serveHTTP(t, &tls.Config{Certificates: []tls.Certificate{trusted}, ClientAuth: tls.RequireAndVerifyClientCert, ClientCAs: clients}, mirror))
	r.Write("me.pem", asPEM(t, untrusted))
	r.WantError(fmt.Sprintf(get, ""), "HTTP")
	r.Want(fmt.Sprintf(get, `Certificate::"me.pem"`), "GET / [] .")
	r.Want(fmt.Sprintf(get, `Certificate::("me.pem" "" "ignored")`), "GET / [] .")
}

func TestHTTPBodyThatStopsHalfway(t *testing.T) {
	t.Parallel()
	for how, want := range map[string]string{"drops": "broke off", "hangs": "within 200ms"} {
		r := start(t, serveHTTP(t, nil, func(w http.ResponseWriter, r *http.Request) {
			w.Header().Set("Content-Length", "100")
			fmt.Fprint(w, "half")
			w.(http.Flusher).Flush()
			if how == "hangs" {
				<-r.Context().Done()
			}
		}))
		r.Write("a.txt", "earlier")
		for _, tags := range []string{``, `Create::"a.txt"`, `Append::"a.txt"`} {
			r.WantError(`= HTTP(URL::[Server] `+map[string]string{"hangs": "Wait::0.2 "}[how]+tags+`)`, want)
		}
		r.WantFile("a.txt", "earlier")
		r.WantFiles("a.txt")
	}
}

func TestHTTPTriesAgain(t *testing.T) {
	t.Parallel()
	var tries atomic.Int32
	r := start(t, serveHTTP(t, nil, func(w http.ResponseWriter, r *http.Request) {
		if tries.Add(1) == 1 {
			panic(http.ErrAbortHandler)
		}
		mirror(w, r)
	}))
	r.Want(`Eval Echo(HTTP(URL::[Server] Arg::"again" Retry::1))`, "POST / [text/plain] again.")
}

func TestHTTPRedirectRepeatsOnlyWhatItShould(t *testing.T) {
	r := start(t, serveHTTP(t, nil, func(w http.ResponseWriter, r *http.Request) {
		if status, err := strconv.Atoi(r.URL.Path[1:]); err == nil {
			http.Redirect(w, r, "/next", status)
		} else {
			mirror(w, r)
		}
	}))
	const get, post, put = "GET /next [] .", "POST /next [text/plain] x.", "PUT /next [text/plain] x."
	for status, want := range map[int][]string{301: {get, put}, 302: {get, put}, 303: {get, get}, 307: {post, put}, 308: {post, put}} {
		r.Want(fmt.Sprintf(`Eval Echo(HTTP(URL::[Server] Object::"%d" Arg::"x") "\n" HTTP(URL::[Server] Object::"%[1]d" Put? Arg::"x"))`, status), want...)
	}
}

func TestHTTPReadsTheCharset(t *testing.T) {
	for _, c := range []struct{ contentType, body, want, warning string }{
		{"text/plain; charset=ISO-8859-1", "caf\xe9", "café", ""},
		{`text/csv; Charset="windows-1250"`, "\xa3\xf3d\x9f", "Łódź", ""},
		{"text/plain; charset=Shift_JIS", "\x89\x7e", "円", ""},
		{"text/plain; charset=utf-16", "\xfe\xff\x00\xe9", "é", ""},
		{"text/plain; charset=utf-16", "\xff\xfe\xe9\x00", "é", ""},
		{"application/json; charset=utf-8", "\ufeffé", "é", ""},
		{"application/json", "\ufeffé", "é", ""},
		{"text/plain", "caf\xe9", "café", `is read as Windows-1252, as in "café"`},
		{"text/plain; charset=local", "é", "é", `unknown charset "local"`},
	} {
		r := start(t, serveHTTP(t, nil, func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set("Content-Type", c.contentType)
			fmt.Fprint(w, c.body)
		}))
		warned := r.Want(`Eval Echo(HTTP(URL::[Server]))`, c.want)
		if (warned == "") != (c.warning == "") || !strings.Contains(warned, c.warning) {
			t.Errorf("%s: got the warning %q, want %q", c.contentType, warned, c.warning)
		}
		r.Want(`Eval HTTP(URL::[Server] Create::"a.txt")`)
		r.WantFile("a.txt", c.body)
	}
}

func TestHTTPReplyThatIsNotInItsCharset(t *testing.T) {
	r := start(t, serveHTTP(t, nil, func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "text/plain; charset=utf-8")
		fmt.Fprint(w, "caf\xe9!")
	}))
	r.WantError(`= HTTP(URL::[Server])`, "as it claims; Data? gives its bytes")
}

func TestHTTPErrorPageSpoilsNoFile(t *testing.T) {
	r := start(t, serveHTTP(t, nil, func(w http.ResponseWriter, r *http.Request) {
		status, _ := strconv.Atoi(r.URL.Path[1:])
		http.Error(w, "sorry", status)
	}))
	r.Write("a.txt", "earlier")
	for _, saving := range []string{`Create::"a.txt"`, `Append::"a.txt"`} {
		r.WantError(`= HTTP(URL::[Server] Object::"503" `+saving+`)`, "answered 503 Service Unavailable, so a.txt is left as it was")
		r.Want(`= HTTP(URL::[Server] Object::"304" `+saving+`)`, `Alpha:"a.txt"`)
	}
	r.Want("Dim Reply List\n"+`Eval Do(HTTP(URL::[Server] Object::"404" Create::"a.txt" Header::Dim:Reply) Echo(List(Reply* Nth::1)))`,
		"HTTP/1.1 404 Not Found")
	r.WantFile("a.txt", "earlier")
	wantText(t, r.Want(`Eval HTTP(URL::[Server] Object::"404" Create::"b.txt")`), "answered 404 Not Found, and b.txt holds that answer")
	r.WantFile("b.txt", "sorry\n")
}

func TestHTTPRedirectsEnd(t *testing.T) {
	r := start(t, serveHTTP(t, nil, func(w http.ResponseWriter, r *http.Request) { http.Redirect(w, r, "/", http.StatusFound) }))
	r.WantError(`= HTTP(URL::[Server])`, "more than 20 redirects")
}

func TestHTTPQuotas(t *testing.T) {
	port := serveHTTP(t, nil, mirror)
	for _, tag := range []string{"HTTPGet", "HTTPPut"} {
		r := start(t, port)
		r.Want(`Eval Do(Secure(` + tag + `::5) HTTP(URL::[Server] Arg::"more than five"))`)
		r.WantError(`= HTTP(URL::[Server])`, "Secure("+tag+"::)")
		r.Want(`Eval Do(Secure(` + tag + `::FALSE) HTTP(URL::[Server]))`)
	}
}
