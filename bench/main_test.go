package main

import (
	"os/exec"
	"strings"
	"testing"
)

// Where DuckDB is installed, this also compares each answer with it.
func TestEveryWorkloadRuns(t *testing.T) {
	if testing.Short() {
		t.Skip("builds v4")
	}
	var out strings.Builder
	b := &bench{folder: t.TempDir(), rows: 20_000, runs: 1, out: &out}
	b.duckdb, _ = exec.LookPath("duckdb")
	if err := b.run(nil); err != nil {
		t.Fatal(err)
	}
	for _, name := range names() {
		if !strings.Contains(out.String(), name+" ") {
			t.Errorf("no time for %s in\n%s", name, &out)
		}
	}
}
