package atomicfile

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// check tests the content of name and the number of files beside it.
func check(t *testing.T, name, want string, files int) {
	t.Helper()
	got, err := os.ReadFile(name)
	must(t, err)
	entries, err := os.ReadDir(filepath.Dir(name))
	must(t, err)
	if string(got) != want || len(entries) != files {
		t.Errorf("got %q among %d files, want %q among %d", got, len(entries), want, files)
	}
}

func TestOldFileStaysUntilCommit(t *testing.T) {
	name := filepath.Join(t.TempDir(), "a")
	must(t, WriteFile(name, []byte("old")))
	f, err := Create(name)
	must(t, err)
	_, err = f.Write([]byte("new"))
	must(t, err)
	check(t, name, "old", 2)
	must(t, f.Commit())
	f.Abort()
	check(t, name, "new", 1)
}

func TestFailureLeavesNothing(t *testing.T) {
	name := filepath.Join(t.TempDir(), "a")
	must(t, WriteFile(name, []byte("old")))
	if err := Write(name, func(io.Writer) error { return io.ErrUnexpectedEOF }); !errors.Is(err, io.ErrUnexpectedEOF) {
		t.Errorf("got %v, want the error of fill", err)
	}
	check(t, name, "old", 1)

	f, err := Create(name)
	must(t, err)
	f.file.Close() // makes the write fail
	_, _ = f.Write([]byte("new"))
	if f.Commit() == nil {
		t.Error("Commit succeeded after a failed write")
	}
	check(t, name, "old", 1)
}

func TestErrorsNameTheTarget(t *testing.T) {
	dir := t.TempDir()
	for _, name := range []string{filepath.Join(dir, "no", "a"), dir, ""} {
		if _, err := Create(name); err == nil || !strings.HasPrefix(err.Error(), "create "+name+": ") {
			t.Errorf("Create(%q): got %v", name, err)
		}
	}
}

func TestLinksAndPermissionsSurvive(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("needs symbolic links and Unix permissions")
	}
	dir := t.TempDir()
	file, link := filepath.Join(dir, "file"), filepath.Join(dir, "link")
	must(t, os.Symlink("file", link))
	must(t, WriteFile(link, []byte("one")))
	must(t, os.Chmod(file, 0o600))
	must(t, WriteFile(link, []byte("two")))
	check(t, file, "two", 2)
	info, err := os.Stat(file)
	must(t, err)
	if info.Mode().Perm() != 0o600 {
		t.Errorf("got mode %v, want 0600", info.Mode())
	}
}

func TestDraftIsKeptIfItCannotTakeItsName(t *testing.T) {
	name := filepath.Join(t.TempDir(), "a")
	f, err := Create(name)
	must(t, err)
	_, err = f.Write([]byte("new"))
	must(t, err)
	must(t, os.Mkdir(name, 0o777)) // which refuses the renaming, as an open file does on Windows
	if err := f.Commit(); err == nil || !strings.Contains(err.Error(), "kept as "+f.TempName()) {
		t.Errorf("got %v, want an error that names the draft", err)
	}
	f.Abort()
	check(t, f.TempName(), "new", 2)
}
