// Package runtest lets a test drive a V4 run a few commands at a time, and act on the world between them.
// Each run has its own working folder, so tests that use it may be parallel.
package runtest

import (
	"context"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/v4lang/v4lang/internal/command"
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lang/syntax"
	"github.com/v4lang/v4lang/internal/model"
	"github.com/v4lang/v4lang/internal/module/stream"
	"github.com/v4lang/v4lang/internal/sys/sandbox"
)

// Options describe a run.
type Options struct {
	Dir      string // the working folder; a new one if it is ""
	Sandbox  bool
	Families []eval.Family // beyond the built-in ones
}

// A Run is a program in progress. It ends with the test, or at End.
type Run struct {
	*command.Interp
	Dir string
	// Cancel does what Ctrl-C does.
	Cancel func()
	// End closes all that the run has open, and returns its exit status.
	End func() int

	t              testing.TB
	stdout, stderr strings.Builder
}

// Start starts a run in a new folder.
func Start(t testing.TB) *Run { return StartWith(t, Options{}) }

// StartWith starts a run.
func StartWith(t testing.TB, o Options) *Run {
	t.Helper()
	if o.Dir == "" {
		o.Dir = t.TempDir()
	}
	guard, err := sandbox.New(o.Dir, o.Sandbox)
	if err != nil {
		t.Fatal(err)
	}
	r := &Run{Dir: o.Dir, t: t}
	c := eval.New(eval.Config{Stdin: strings.NewReader(""), Stdout: &r.stdout, Stderr: &r.stderr, Guard: guard},
		append(model.Families(), o.Families...)...)
	c.Interrupt, r.Cancel = context.WithCancel(context.Background())
	r.Interp = command.New(c)
	r.End = sync.OnceValue(r.Finish)
	t.Cleanup(func() { r.End(); r.Cancel() })
	return r
}

// Do runs commands, and returns what they wrote and whether one of them was an error.
func (r *Run) Do(source string) (stdout, stderr string, failed bool) {
	before := r.Errors
	err := r.RunLines("test.v4", syntax.TextLines(source))
	unwritten := stream.Of(r.Ctx).Flush()
	stdout, stderr = r.stdout.String(), r.stderr.String()
	r.stdout.Reset()
	r.stderr.Reset()
	return stdout, stderr, err != nil || unwritten != nil || r.Errors > before
}

// Want runs commands, which must succeed and print those lines. It returns their standard error.
func (r *Run) Want(source string, lines ...string) (stderr string) {
	r.t.Helper()
	stdout, stderr, failed := r.Do(source)
	if want := strings.Join(lines, "\n"); failed || strings.TrimSuffix(stdout, "\n") != want {
		r.t.Errorf("%s\nwant:\n%s\ngot:\n%s%s", source, want, stdout, stderr)
	}
	return stderr
}

// WantError runs commands, which must end in an error whose message has the text. It returns their standard error.
func (r *Run) WantError(source, text string) (stderr string) {
	r.t.Helper()
	stdout, stderr, failed := r.Do(source)
	if message, _, _ := strings.Cut(stderr, "\n    "); !failed || !strings.Contains(message, text) {
		r.t.Errorf("%s\nwant an error with %q, got:\n%s%s", source, text, stdout, stderr)
	}
	return stderr
}

// Write makes a file in the working folder, and any folders that it needs.
func (r *Run) Write(name, text string) {
	r.t.Helper()
	path := filepath.Join(r.Dir, name)
	err := os.MkdirAll(filepath.Dir(path), 0o777)
	if err == nil {
		err = os.WriteFile(path, []byte(text), 0o666)
	}
	if err != nil {
		r.t.Fatal(err)
	}
}

// WantFile checks the content of a file in the working folder.
func (r *Run) WantFile(name, text string) {
	r.t.Helper()
	if got, err := os.ReadFile(filepath.Join(r.Dir, name)); err != nil || string(got) != text {
		r.t.Errorf("%s holds %q (%v), want %q", name, got, err, text)
	}
}

// WantFiles checks the names of all that is in the working folder, in order.
func (r *Run) WantFiles(names ...string) {
	r.t.Helper()
	entries, err := os.ReadDir(r.Dir)
	var got []string
	for _, e := range entries {
		got = append(got, e.Name())
	}
	if err != nil || strings.Join(got, " ") != strings.Join(names, " ") {
		r.t.Errorf("the folder holds %q (%v), want %q", got, err, names)
	}
}
