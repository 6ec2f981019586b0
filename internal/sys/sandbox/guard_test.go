package sandbox

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"testing"
)

// confinedGuard returns a guard for the folder work, which has these links, beside the folders work2 and outside.
func confinedGuard(t *testing.T, links map[string]string) *Guard {
	top := t.TempDir()
	for _, folder := range []string{"work/sub/deep", "work2", "outside/inner"} {
		if err := os.MkdirAll(filepath.Join(top, folder), 0o777); err != nil {
			t.Fatal(err)
		}
	}
	for name, target := range links {
		if err := os.Symlink(target, filepath.Join(top, "work", name)); err != nil {
			t.Skip(err)
		}
	}
	g, err := New(filepath.Join(top, "work"), true)
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func TestConfinedPaths(t *testing.T) {
	g := confinedGuard(t, map[string]string{"in": "sub/deep", "out": "../outside/inner", "chain": "out", "dangling": "../outside/new",
		"sub/up": "..", "upAfterLink": "out/..", "loop": "loop"})
	for _, name := range []string{".", "new.txt", "sub/../a", "in/a", "sub/up/a", "..a", "../work/a", filepath.Join(g.Dir(), "a")} {
		if _, err := g.Path(name); err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
	for _, name := range []string{"..", "../work2/a", "sub/../../a", "missing/../../a", "out", "out/new", "chain/a", "dangling", "upAfterLink/a",
		filepath.Dir(g.Dir())} {
		if path, err := g.Path(name); !errors.Is(err, ErrRefused) {
			t.Errorf("%s gives %s (%v), want a refusal", name, path, err)
		}
	}
	if _, err := g.Path("loop/a"); err == nil {
		t.Error("a loop of links passes")
	}
	if path, _ := g.Path("out/../a"); path != filepath.Join(g.Dir(), "a") {
		t.Errorf("got %s, want .. to be taken before the link is followed", path)
	}
}

func TestConfinedRunKeepsItsFirstFolder(t *testing.T) {
	g := confinedGuard(t, nil)
	if err := errors.Join(g.Chdir("sub"), g.Chdir("..")); err != nil {
		t.Error(err)
	}
	if err := g.Chdir(".."); !errors.Is(err, ErrRefused) {
		t.Errorf("leaving it gives %v", err)
	}
	if _, err := g.FindEntry("../work"); !errors.Is(err, ErrRefused) {
		t.Errorf("renaming it gives %v", err)
	}
}

func TestLogicalNames(t *testing.T) {
	g := confinedGuard(t, nil)
	t.Setenv("V4_TEST_MORE", "sub/deep")
	g.SetLogical("Data", "sub, v4_test_more:")
	g.SetLogical("self", "self:")
	if names, err := g.Expand("$DATA:a.txt"); err != nil || !slices.Equal(names, []string{"sub/a.txt", "sub/deep/a.txt"}) {
		t.Errorf("got %q, %v", names, err)
	}
	if path, err := g.Place("data:New.txt"); err != nil || path != filepath.Join(g.Dir(), "sub/deep/New.txt") {
		t.Errorf("a new file goes in %s (%v), want the last folder", path, err)
	}
	if _, err := g.Find("data:none.txt"); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("a missing file gives %v", err)
	}
	for _, name := range []string{"self:a", "undefined:a"} {
		if _, err := g.Expand(name); err == nil {
			t.Errorf("%s passes", name)
		}
	}
}
