// Package workbench is v4 serve: a page and a JSON API that question a model. docs/workbench-api.md describes the API.
//
// The program runs once for each change to its files, and is then left alone. Each request borrows a session, which is a copy
// of that run that shares its records. A session that a request may have changed is thrown away.
//
//	server.go    the routes, and who may ask        request.go   reading a request; errors
//	program.go   running the program, and again     files.go     noticing that its files have changed
//	pool.go      lending sessions                   session.go   what keeps a request from changing the model
//	describe.go  the model's names                  values.go    values and keys; an axis's values; a binding's value
//	tables.go    computing and keeping Shows        show.go      a page of one        fold.go    its folded groups
//	export.go    its chart and files                why.go       Why, and a Total's records
//	rules.go     Audit, and a record's rules        whatif.go    rules with other results
//	suggest.go   views for a program that has no Show
//	cell.go      finding one cell, and entering its context
//	clauses.go   a Show's filters in words, and what sorts by each of its columns
package workbench

import (
	"bytes"
	"cmp"
	"context"
	"crypto/rand"
	"crypto/subtle"
	"embed"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net"
	"net/http"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/v4lang/v4lang/internal/lang/eval"
)

//go:embed page/dist
var pageFiles embed.FS

// Options says what to serve.
type Options struct {
	File     string // a program, or a file of data
	Args     []string
	Dir      string // the working folder; "" for the process's
	Confined bool   // the program runs as under --sandbox
	Port     int    // 0 for any that is free
	Families []eval.Family
	Log      io.Writer // takes the program's warnings and errors

	// These have their usual values if they are 0.
	Timeout   time.Duration // of a request
	MostCells int           // of a table
	PollEvery time.Duration // how often the files are looked at
}

// The limits of a request.
const (
	usualTimeout   = 30 * time.Second
	usualMostCells = 5_000_000
	mostBodyBytes  = 1 << 20
	mostColumns    = 2000
	mostChartRows  = 2000
	usualPageRows  = 200
	mostPageRows   = 5000
	mostWhyDepth   = 50
	mostWhyRows    = 1000
	longestWait    = 25 * time.Second
)

// A Server serves one program.
type Server struct {
	options  Options
	listener net.Listener
	port     string
	token    string

	mu      sync.Mutex
	state   state
	changed chan struct{} // closed when the state is replaced
}

// A state is the outcome of the runs so far.
type state struct {
	version int
	good    *loaded  // nil until a run has been good
	problem *problem // of the last run
}

// Listen opens a port on loopback.
func Listen(o Options) (*Server, error) {
	o.Timeout = cmp.Or(o.Timeout, usualTimeout)
	o.MostCells = cmp.Or(o.MostCells, usualMostCells)
	o.PollEvery = cmp.Or(o.PollEvery, 250*time.Millisecond)
	o.Log = cmp.Or(o.Log, io.Discard)
	listener, err := net.Listen("tcp", "127.0.0.1:"+strconv.Itoa(o.Port))
	if err != nil {
		return nil, fmt.Errorf("cannot listen: %w; choose another port with --port", err)
	}
	port := strconv.Itoa(listener.Addr().(*net.TCPAddr).Port)
	return &Server{options: o, listener: listener, port: port, token: rand.Text(), changed: make(chan struct{})}, nil
}

// Address is that of the page, with its token.
func (s *Server) Address() string { return "http://127.0.0.1:" + s.port + "/" + s.token + "/" }

// Serve runs the program, calls ready, and answers requests until ctx is done. An error of the program does not end it.
func (s *Server) Serve(ctx context.Context, ready func()) error {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	files := s.load(ctx)
	watching := make(chan struct{})
	go func() {
		defer close(watching)
		s.watch(ctx, files)
	}()
	server := &http.Server{
		Handler:           s.guarded(s.routes()),
		BaseContext:       func(net.Listener) context.Context { return ctx },
		ReadHeaderTimeout: 10 * time.Second,
		ReadTimeout:       2 * time.Minute,
		WriteTimeout:      2 * time.Minute,
		MaxHeaderBytes:    256 << 10, // the page keeps its command in the address
	}
	context.AfterFunc(ctx, func() { server.Close() })
	if ctx.Err() == nil {
		ready()
	}
	err := server.Serve(s.listener)
	stop()
	<-watching
	s.publish(func(now *state) { now.good = nil })
	if errors.Is(err, http.ErrServerClosed) {
		return nil
	}
	return err
}

func (s *Server) routes() http.Handler {
	mux := http.NewServeMux()
	api := func(method, name string, handler http.HandlerFunc) {
		mux.HandleFunc("/api/"+name, func(w http.ResponseWriter, r *http.Request) {
			if r.Method != method {
				w.Header().Set("Allow", method)
				writeError(w, refusal(http.StatusMethodNotAllowed, "api/%s takes %s", name, method))
				return
			}
			handler(w, r)
		})
	}
	api("GET", "model", s.serveModel)
	api("GET", "wait", s.serveWait)
	api("POST", "values", post(s, answerValues))
	api("POST", "value", post(s, answerValue))
	api("POST", "show", post(s, answerShow))
	api("POST", "chart", post(s, answerChart))
	api("POST", "download", post(s, answerDownload))
	api("POST", "why", post(s, answerWhy))
	api("POST", "records", post(s, answerRecords))
	api("POST", "record", post(s, answerRecord))
	api("POST", "audit", post(s, answerAudit))
	mux.HandleFunc("/", servePage)
	return mux
}

// guarded lets through the requests that are meant for this server, come from its own page or from no page, and have its token.
func (s *Server) guarded(next http.Handler) http.Handler {
	next = http.StripPrefix("/"+s.token, next)
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		header := w.Header()
		header.Set("Cache-Control", "no-store")
		header.Set("Referrer-Policy", "no-referrer")
		header.Set("X-Content-Type-Options", "nosniff")
		header.Set("Content-Security-Policy", "default-src 'none'; frame-ancestors 'none'")
		token, _, hasSlash := strings.Cut(strings.TrimPrefix(r.URL.Path, "/"), "/")
		switch origin := r.Header.Get("Origin"); {
		case !s.isOwnHost(r.Host):
			writeError(w, refusal(http.StatusForbidden, "the Host is not this server's; use the address that v4 serve printed"))
		case origin != "" && origin != "http://"+r.Host:
			writeError(w, refusal(http.StatusForbidden, "the Origin is another site, which may not question the model"))
		case subtle.ConstantTimeCompare([]byte(token), []byte(s.token)) != 1:
			writeError(w, refusal(http.StatusForbidden, "the token is missing or wrong; use the whole address that v4 serve printed, which is new at each start"))
		case !hasSlash:
			http.Redirect(w, r, "/"+s.token+"/", http.StatusTemporaryRedirect)
		default:
			next.ServeHTTP(w, r)
		}
	})
}

func (s *Server) isOwnHost(host string) bool {
	name, port, _ := strings.Cut(host, ":")
	return (name == "127.0.0.1" || strings.EqualFold(name, "localhost")) && cmp.Or(port, "80") == s.port
}

func servePage(w http.ResponseWriter, r *http.Request) {
	name := cmp.Or(strings.TrimPrefix(r.URL.Path, "/"), "index.html")
	content, err := fs.ReadFile(pageFiles, "page/dist/"+name)
	if err != nil {
		writeError(w, refusal(http.StatusNotFound, "there is nothing at %s", name))
		return
	}
	if name == "index.html" {
		nonce := rand.Text()
		content = bytes.ReplaceAll(content, []byte("{{nonce}}"), []byte(nonce))
		w.Header().Set("Content-Security-Policy", "default-src 'none'; script-src 'self'; style-src 'self' 'nonce-"+nonce+"'; "+
			"img-src 'self' data: blob:; connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'")
	}
	http.ServeContent(w, r, name, time.Time{}, bytes.NewReader(content))
}

func (s *Server) serveWait(w http.ResponseWriter, r *http.Request) {
	known, err := strconv.Atoi(r.URL.Query().Get("version"))
	if err != nil {
		writeError(w, refusal(http.StatusBadRequest, "want the version that you have, as in api/wait?version=3"))
		return
	}
	now, changed := s.current()
	if now.version == known {
		select {
		case <-changed:
		case <-time.After(longestWait):
		case <-r.Context().Done():
		}
		now, _ = s.current()
	}
	writeJSON(w, http.StatusOK, versioned{now.version})
}

func (s *Server) current() (now state, changed <-chan struct{}) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.state, s.changed
}

// use is current for a request. If there is a model, the caller ends its use with users.Done.
func (s *Server) use() state {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.state.good != nil {
		s.state.good.users.Add(1)
	}
	return s.state
}

// publish makes the next version. If that replaces the model, it closes the old one once its requests have ended.
func (s *Server) publish(change func(*state)) {
	s.mu.Lock()
	old := s.state.good
	change(&s.state)
	replaced := old != nil && old != s.state.good
	s.state.version++
	close(s.changed)
	s.changed = make(chan struct{})
	s.mu.Unlock()
	if replaced {
		old.close()
	}
}
