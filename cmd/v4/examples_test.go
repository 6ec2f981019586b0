package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// TestExamples runs each example that has a .out file beside it, as its first lines say to, and compares what it prints.
func TestExamples(t *testing.T) {
	for name, want := range filesMatching(t, "examples/*/*.out") {
		program := strings.TrimSuffix(name, ".out") + ".v4"
		t.Run(filepath.Base(filepath.Dir(name)), func(t *testing.T) {
			folder, file := filepath.Split(program)
			enterCopy(t, folder)
			if status, stdout, stderr := runV4("", file); status != 0 || stdout != want || stderr != "" {
				t.Errorf("got status %d and\n%s%s\nwant\n%s", status, stdout, stderr, want)
			}
		})
	}
}

// enterCopy makes a copy of a folder the working one, as an example may write files.
func enterCopy(t *testing.T, folder string) {
	t.Helper()
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS(folder)); err != nil {
		t.Fatal(err)
	}
	t.Chdir(dir)
}

func TestReadmeShowsTheFirstExample(t *testing.T) {
	for _, readme := range filesMatching(t, "README.md") {
		for name, text := range filesMatching(t, "examples/first/*") {
			if !strings.Contains(readme, "\n"+text+"```") {
				t.Errorf("README.md does not show %s as it is", name)
			}
		}
	}
}
