package workbench

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"mime"
	"net/http"

	"github.com/v4lang/v4lang/internal/data/source"
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/model/show"
	"github.com/v4lang/v4lang/internal/sys/memory"
)

// common is what every POST takes.
type common struct {
	Version int      `json:"version"`
	WhatIf  []change `json:"whatIf"`
}

func (c common) shared() common { return c }

// versioned starts every answer.
type versioned struct {
	Version int `json:"version"`
}

type paged struct {
	Offset int `json:"offset"`
	Limit  int `json:"limit"`
}

func (p paged) check() error {
	if p.Offset < 0 || p.Limit < 0 {
		return refusal(http.StatusBadRequest, "offset and limit cannot be negative")
	}
	if p.Limit > mostPageRows {
		return refusal(http.StatusRequestEntityTooLarge, "a page has at most %d rows; ask for the rest with offset", mostPageRows)
	}
	return nil
}

func pageOf[T any](all []T, p paged) []T {
	all = all[min(p.Offset, len(all)):]
	return all[:min(cmp.Or(p.Limit, usualPageRows), len(all))]
}

// A query is a request that has been let in, and the model that is to answer it.
type query struct {
	versioned
	ctx    context.Context
	model  *loaded
	whatIf []change
}

// A file is an answer that is no JSON.
type file struct {
	name, mediaType string
	content         []byte
}

// post makes the handler that reads a request, and writes its answer.
func post[Request interface{ shared() common }, Answer any](s *Server, answer func(*query, Request) (Answer, error)) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		var request Request
		if err := decode(http.MaxBytesReader(w, r.Body, mostBodyBytes), &request); err != nil {
			writeError(w, err)
			return
		}
		var result Answer
		err := s.ask(r.Context(), request.shared(), func(q *query) (err error) {
			result, err = answer(q, request)
			return err
		})
		if err != nil {
			writeError(w, err)
		} else if f, isFile := any(result).(file); isFile {
			w.Header().Set("Content-Type", f.mediaType)
			w.Header().Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": f.name}))
			_, _ = w.Write(f.content) // it fails only if the caller has gone
		} else {
			writeJSON(w, http.StatusOK, result)
		}
	}
}

func (s *Server) ask(ctx context.Context, c common, f func(*query) error) error {
	now := s.use()
	if now.good == nil {
		return refusal(http.StatusServiceUnavailable, "there is no model, as the program has not yet run without an error")
	}
	defer now.good.users.Done()
	if c.Version != 0 && c.Version != now.version {
		return refusal(http.StatusConflict, "the model has changed: it is at version %d, and not %d", now.version, c.Version)
	}
	ctx, cancel := context.WithTimeout(ctx, s.options.Timeout)
	defer cancel()
	err := f(&query{versioned: versioned{now.version}, ctx: ctx, model: now.good, whatIf: c.WhatIf})
	if err != nil && errors.Is(ctx.Err(), context.DeadlineExceeded) {
		return refusal(http.StatusServiceUnavailable, "the request has run out of time, which is %v; narrow it, or run it with v4 itself", s.options.Timeout)
	}
	return err
}

// decode reads the whole body, as only then does the server notice that a caller has gone away.
func decode(body io.Reader, request any) error {
	decoder := json.NewDecoder(body)
	decoder.DisallowUnknownFields()
	err := decoder.Decode(request)
	if err == nil {
		if _, err = decoder.Token(); err == nil {
			err = errors.New("more follows the object")
		} else if errors.Is(err, io.EOF) {
			err = nil
		}
	}
	if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
		return refusal(http.StatusRequestEntityTooLarge, "the request is larger than %d bytes", mostBodyBytes)
	}
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok && wrong.Field != "" {
		return refusal(http.StatusBadRequest, "%s cannot be a JSON %s", wrong.Field, wrong.Value)
	}
	if err != nil {
		return refusal(http.StatusBadRequest, "the request is not the JSON object that was expected: %v", err)
	}
	if p, isPaged := request.(interface{ check() error }); isPaged {
		return p.check()
	}
	return nil
}

// A problem is an error as the API gives it. It holds nothing of a session, so it outlasts one.
type problem struct {
	Message string `json:"message"`
	Detail  string `json:"detail,omitempty"`
	File    string `json:"file,omitempty"`
	Line    int    `json:"line,omitempty"`
	Column  int    `json:"column,omitempty"`

	status int
}

func (p *problem) Error() string { return p.Message }

func refusal(status int, format string, args ...any) error {
	return &problem{Message: fmt.Sprintf(format, args...), status: status}
}

func problemOf(err error) *problem {
	if p, ok := errors.AsType[*problem](err); ok {
		return p
	}
	f := eval.AsFailure(err)
	p := &problem{Message: eval.Conceal(f.Error()), Detail: eval.Describe(err), status: http.StatusBadRequest}
	if inData, ok := errors.AsType[*source.Error](err); ok && inData.Line > 0 {
		p.File, p.Line = inData.File, inData.Line
	} else if pos := f.Place(); pos.Line != nil {
		p.File, p.Line = pos.Line.File, pos.Line.Number
		p.Column = pos.Column
	}
	if _, exhausted := errors.AsType[*memory.Error](err); exhausted || errors.Is(err, show.ErrTooLarge) {
		p.status = http.StatusRequestEntityTooLarge
	}
	return p
}

func writeError(w http.ResponseWriter, err error) {
	p := problemOf(err)
	writeJSON(w, p.status, map[string]*problem{"error": p})
}

func writeJSON(w http.ResponseWriter, status int, answer any) {
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(answer) // it fails only if the caller has gone
}

// orEmpty keeps a list from being null in JSON.
func orEmpty[T any](list []T) []T {
	if list == nil {
		return []T{}
	}
	return list
}
