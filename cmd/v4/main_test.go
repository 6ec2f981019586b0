package main

import (
	"bytes"
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/v4lang/v4lang/internal/testkit/casefile"
	"github.com/v4lang/v4lang/internal/tool/cli"
)

// The exit statuses that v4 promises.
const statusOK, statusError, statusUsage = 0, 1, 2

// TestMain lets the test binary stand in for v4, for the tests that need a process of their own.
func TestMain(m *testing.M) {
	if os.Getenv("V4_TEST_AS_MAIN") != "" {
		main()
	}
	os.Setenv("V4_TEST_AS_MAIN", "1") // for the cases that start V4(Image?)
	os.Setenv("TZ", "UTC")
	time.Local = time.UTC
	os.Exit(m.Run())
}

// v4Command returns a command that runs v4 in dir, as a process of its own.
func v4Command(t testing.TB, dir string, args ...string) *exec.Cmd {
	t.Helper()
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	cmd := exec.Command(self, args...)
	cmd.Dir, cmd.Env = dir, append(os.Environ(), "V4_TEST_AS_MAIN=1", "GORACE=atexit_sleep_ms=0")
	return cmd
}

// runV4 runs v4 inside this process, in the present folder.
func runV4(stdin string, args ...string) (status int, stdout, stderr string) {
	var out, errs bytes.Buffer
	status = cli.Run(context.Background(), args, strings.NewReader(stdin), &out, &errs)
	return status, out.String(), errs.String()
}

func writeFile(t testing.TB, name string, data []byte) {
	t.Helper()
	if err := os.MkdirAll(filepath.Dir(name), 0o777); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(name, data, 0o666); err != nil {
		t.Fatal(err)
	}
}

// runCase runs a case in a new folder. language is "focus", "intouch", or any other word for V4.
func runCase(t *testing.T, c *casefile.Case, language string) {
	t.Chdir(t.TempDir())
	defer restoreEnvironment(os.Environ())
	for name, data := range c.Files {
		writeFile(t, name, data)
	}
	args, ok := map[string][]string{"focus": {"focus", "main.fex"}, "intouch": {"intouch", "main.int"}}[language]
	if !ok {
		args = []string{"main.v4"}
	}
	var status int
	var stdout, stderr string
	for i := 0; i < len(c.Programs) && status == 0; i++ {
		writeFile(t, args[len(args)-1], []byte(c.Programs[i]))
		var out, errs string
		status, out, errs = runV4(c.Stdin, args...)
		stdout, stderr = stdout+out, stderr+errs
	}
	if err := c.Check(status, stdout, stderr); err != nil {
		t.Error(err)
	}
}

func restoreEnvironment(entries []string) {
	os.Clearenv()
	for _, entry := range entries {
		name, value, _ := strings.Cut(entry, "=")
		os.Setenv(name, value)
	}
}

func filesMatching(t *testing.T, patterns ...string) map[string]string {
	t.Helper()
	texts := map[string]string{}
	for _, pattern := range patterns {
		names, _ := filepath.Glob(filepath.Join("..", "..", pattern))
		for _, name := range names {
			text, err := os.ReadFile(name)
			if err != nil {
				t.Fatal(err)
			}
			texts[name] = string(text)
		}
	}
	if len(texts) == 0 {
		t.Fatalf("no file matches %v", patterns)
	}
	return texts
}

func TestCases(t *testing.T) {
	for name, text := range filesMatching(t, "testdata/conformance/*/*.cases", "testdata/cases/*.cases") {
		cases, err := casefile.Parse(text)
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		file := strings.TrimSuffix(filepath.Base(name), ".cases")
		language, _, _ := strings.Cut(file, "-")
		for _, c := range cases {
			t.Run(file+"/"+c.Name, func(t *testing.T) { runCase(t, c, language) })
		}
	}
}
