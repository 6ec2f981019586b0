package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem/local"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/runners/prism"
)

// asCommand, in the environment, makes the test program act as v4-beam.
const asCommand = "V4_BEAM_TEST_COMMAND"

// built is the folder of the programs that the tests build.
var built string

func TestMain(m *testing.M) {
	if os.Getenv(asCommand) != "" {
		filesystem.Register("test", func(ctx context.Context) filesystem.Interface { return testStorage{local.New(ctx)} })
		filesystem.Register("unready", func(context.Context) filesystem.Interface { panic("its settings are wrong") })
		beam.RegisterRunner("retrying", retrying)
		main()
		return
	}
	var err error
	if built, err = os.MkdirTemp("", "v4-beam-test-"); err != nil {
		panic(err)
	}
	defer os.RemoveAll(built)
	m.Run()
}

// retrying stands for a runner that tries again, as Prism does not: after a failure it runs all the
// job's bundles once more, with whatever the first attempt left in the job's folder.
func retrying(ctx context.Context, p *beam.Pipeline) (beam.PipelineResult, error) {
	if result, err := prism.Execute(ctx, p); err == nil {
		return result, nil
	}
	return prism.Execute(ctx, p)
}

// testStorage stands for cloud storage: test://x is the local file x. It adds a line to x.opened each
// time that x is opened, if that file exists, and the opening fails whose number is in x.fails. If x.hangs exists, it removes that and takes an hour.
type testStorage struct{ filesystem.Interface }

func localName(url string) string { return strings.TrimPrefix(url, "test://") }

func (s testStorage) List(ctx context.Context, glob string) ([]string, error) {
	names, err := s.Interface.List(ctx, localName(glob))
	for i := range names {
		names[i] = "test://" + names[i]
	}
	return names, err
}

func (s testStorage) OpenWrite(ctx context.Context, url string) (io.WriteCloser, error) {
	return s.Interface.OpenWrite(ctx, localName(url))
}

func (s testStorage) Remove(_ context.Context, url string) error { return os.Remove(localName(url)) }

func (s testStorage) OpenRead(ctx context.Context, url string) (io.ReadCloser, error) {
	name := localName(url)
	if os.Remove(name+".hangs") == nil {
		time.Sleep(time.Hour)
	}
	if log, err := os.ReadFile(name + ".opened"); err == nil {
		if err := os.WriteFile(name+".opened", append(log, '\n'), 0o600); err != nil {
			return nil, err
		}
		if fails, _ := os.ReadFile(name + ".fails"); string(fails) == fmt.Sprint(len(log)+1) {
			return nil, errors.New("the storage is out of order")
		}
	}
	return s.Interface.OpenRead(ctx, name)
}

// build builds a package of the module in dir, once. Nothing is downloaded but Go modules.
func build(t *testing.T, dir, pkg string) string {
	t.Helper()
	path := filepath.Join(built, filepath.Base(pkg)+".exe")
	if _, err := os.Stat(path); err != nil {
		if out, err := exec.Command("go", "-C", dir, "build", "-ldflags=-s", "-o", path, pkg).CombinedOutput(); err != nil {
			t.Fatalf("building %s: %v\n%s", pkg, err, out)
		}
	}
	return path
}

// A folder is where a test's programs run.
type folder struct {
	*testing.T
	dir string
	env []string
}

func newFolder(t *testing.T, files map[string]string) *folder {
	f := &folder{T: t, dir: t.TempDir(), env: []string{asCommand + "=1", "TMPDIR=" + t.TempDir()}}
	for name, text := range files {
		f.write(name, text)
	}
	return f
}

func (f *folder) write(name, text string) {
	f.Helper()
	if err := writeCopy(filepath.Join(f.dir, name), []byte(text)); err != nil {
		f.Fatal(err)
	}
}

func (f *folder) read(name string) string {
	f.Helper()
	text, err := os.ReadFile(filepath.Join(f.dir, name))
	if err != nil {
		f.Fatal(err)
	}
	return string(text)
}

type outcome struct {
	out, err string
	status   int
}

func (f *folder) exec(program string, args ...string) outcome {
	f.Helper()
	ctx, cancel := context.WithTimeout(f.Context(), 5*time.Minute)
	defer cancel()
	var out, errs bytes.Buffer
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Dir = f.dir
	cmd.Env = append(os.Environ(), f.env...)
	cmd.Stdout = &out
	cmd.Stderr = &errs
	err := cmd.Run()
	if cmd.ProcessState == nil {
		f.Fatal(err)
	}
	return outcome{out.String(), errs.String(), cmd.ProcessState.ExitCode()}
}

func (f *folder) v4(args ...string) outcome {
	f.Helper()
	if path := os.Getenv("V4"); path != "" {
		return f.exec(path, args...)
	}
	return f.exec(build(f.T, "..", "./cmd/v4"), args...)
}

var jobStarted = regexp.MustCompile(`v4-beam: job \S+ has started\n`)

func (f *folder) beam(args ...string) outcome {
	f.Helper()
	self, err := os.Executable()
	if err != nil {
		f.Fatal(err)
	}
	got := f.exec(self, args...)
	got.err = jobStarted.ReplaceAllString(got.err, "")
	return got
}

// agree checks that main.v4 succeeds under v4, and prints just the same under v4-beam with the flags.
func (f *folder) agree(flags ...string) outcome {
	f.Helper()
	want := f.v4("main.v4")
	if want.status != 0 || want.out == "" {
		f.Fatalf("v4 ended with status %d and %d bytes of output:\n%s", want.status, len(want.out), want.err)
	}
	f.same(f.beam(append(flags, "main.v4")...), want)
	return want
}

func (f *folder) same(got, want outcome) {
	f.Helper()
	// The order of warnings depends on how the records are cut into batches.
	messages := func(o outcome) []string { return slices.Sorted(strings.Lines(o.err)) }
	if got.status != want.status || !slices.Equal(messages(got), messages(want)) {
		f.Fatalf("v4-beam ended with status %d and\n%s\nbut v4 with %d and\n%s", got.status, got.err, want.status, want.err)
	}
	gotLines, wantLines := strings.Split(got.out+"(end)", "\n"), strings.Split(want.out+"(end)", "\n")
	for i := range min(len(gotLines), len(wantLines)) {
		if gotLines[i] != wantLines[i] {
			f.Fatalf("line %d is\n%.500s\nbut under v4\n%.500s", i+1, gotLines[i], wantLines[i])
		}
	}
}

func (f *folder) fails(got outcome, status int, parts ...string) {
	f.Helper()
	for _, part := range parts {
		if got.status != status || !strings.Contains(got.err, part) {
			f.Fatalf("got status %d and\n%s\nwant status %d and %q", got.status, got.err, status, part)
		}
	}
}

func TestCommandLine(t *testing.T) {
	f := newFolder(t, map[string]string{"main.v4": "= 1 + 1\n"})
	f.fails(f.beam(), 2, "give the program")
	f.fails(f.beam("main.v4", "--work=x"), 2, "before the program")
	f.fails(f.beam("--async", "main.v4"), 2, "--async")
	f.fails(f.beam("--environment_type=external", "main.v4"), 2, "--work")
	f.fails(f.beam("absent.v4"), 1, "there is no file absent.v4")
	f.write("main.v4", "Eval Echo(2)\n")
	f.fails(f.beam("main.v4"), 0, "no Load was spread")
}
