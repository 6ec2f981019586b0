package main

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// The tests' caps are small so that they are reached soon. Each run has a ulimit as well, in case --memory fails.
const (
	memoryFlag = "--memory=100MB"
	smallMiB   = 400
)

const doubledText = `[T] "x"; Eval Enum(Int:1..64 @BindQE([T] Str([T] [T])))`

// wantNoMemory runs cmd, which must end with one message and status 1.
func wantNoMemory(t *testing.T, cmd *exec.Cmd, who string) {
	t.Helper()
	out, _ := cmd.CombinedOutput()
	wantError(t, cmd, out, "out of memory: the "+who+" needs more than ")
	if bytes.Count(out, []byte("out of memory")) != 1 || bytes.Count(out, []byte("\n")) > 6 {
		t.Errorf("want one short message, got:\n%.2000s", out)
	}
}

func TestRunningOutOfMemory(t *testing.T) {
	dir := t.TempDir()
	rows := []byte("Id,Note\n")
	for i := range 600_000 {
		rows = fmt.Appendf(rows, "%d,note %0200d\n", i, i)
	}
	writeFile(t, filepath.Join(dir, "big.csv"), rows)
	writeFile(t, filepath.Join(dir, "dim.int"), []byte("DIM a$(60000000)\n"))
	writeFile(t, filepath.Join(dir, "double.int"), []byte("a$ = 'x'\nDO\nWHEN EXCEPTION IN\na$ = a$ + a$\nUSE\nEND WHEN\nLOOP\n"))
	program := func(text string) []string { return []string{"-e", text} }
	for _, c := range []struct {
		name, who string
		args      []string
	}{
		{"text", "Eval command", program(doubledText)},
		{"list", "Eval command", program("[L] (1); Eval Enum(Int:1..64 @BindQE([L] List([L] Append::[L])))")},
		{"backtick", "Eval command", program("[L] (1); Eval Enum(Int:1..64 @BindQE([L] MakeL(`[L] `[L])))")},
		{"replacement", "Eval command", program(`[T] "x"; Eval Enum(Int:1..64 @BindQE([T] Str([T] Replace::"x" Num? With::[T] [T])))`)},
		{"median", "= command", program("= StatMedian(Int:1..2000000000)")},
		{"no fallback catches it", "= command", program("= StatMedian(Int:1..2000000000),0")},
		{"no further error is allowed", "= command", program("Set MaxAllowedErrors 5; = StatMedian(Int:1..2000000000); = 1")},
		{"keys", "Eval command", program("Eval Tally(Int:1..2000000000 (Sum::Int* By::Int* Bind::T))")},
		{"sort", "= command", program("= Sort(Int:1..2000000000 By::Int*)")},
		{"set", "= command", program("= List(Int:1..2000000000 Union::(1 2))")},
		{"bindings", "Eval command", program("Eval Enum(Int:1..2000000000 @BindQE([T Int*] 1))")},
		{"drawer", "Eval command", program("EBind [D] Drawer(Create?); Eval Enum(Int:1..2000000000 @Drawer([D] Push::Int*))")},
		{"DIM", "run", []string{"intouch", "dim.int"}},
		{"no handler catches it", "run", []string{"intouch", "double.int"}},
	} {
		t.Run(c.name+"/flag", func(t *testing.T) {
			wantNoMemory(t, capped(t, limitMiB, dir, append([]string{memoryFlag}, c.args...)...), c.who)
		})
		t.Run(c.name+"/ulimit", func(t *testing.T) { wantNoMemory(t, capped(t, smallMiB, dir, c.args...), c.who) })
	}
	t.Run("Load", func(t *testing.T) {
		wantNoMemory(t, capped(t, limitMiB, dir, memoryFlag, "-e", "Load big.csv As Row"), "Load command")
	})
	t.Run("the flag after a subcommand", func(t *testing.T) {
		cmd := capped(t, limitMiB, dir, "intouch", "dim.int", "--memory", "100MB")
		out, _ := cmd.CombinedOutput()
		wantError(t, cmd, out, "dim.int:1:1: out of memory: the run needs more than the 100 MB that --memory allows")
	})
}

func TestGarbageIsNotCounted(t *testing.T) {
	const program = `EBind [T] Format("x" Num::10000000); = Sum(EnumCL(Int:1..50 @Len(Str("y" [T]))))`
	wantOutput(t, capped(t, limitMiB, "", memoryFlag, "-e", program), "Int:500000050\n")
}

func TestRunningOutOfMemoryLeavesFiles(t *testing.T) {
	for name, growth := range map[string]string{
		"with an error": doubledText,
		// Nothing reserves the memory for this, so it is the system that refuses it.
		"at once": `EBind [T] Format("x" Num::100000); = Str([T] RegExp::"x" Num? With::[T])`,
	} {
		t.Run(name, func(t *testing.T) {
			l := newLedger(t, 1)
			writeFile(t, filepath.Join(l.dir, "out.csv"), []byte("earlier"))
			before := contents(t, l.dir)
			program := openToAdd + addLoad + `Eval Output(Create::"out.csv" To::Data); Eval Echo("later")` + "\n" + growth
			cmd := capped(t, smallMiB, l.dir, "-e", program)
			out, _ := cmd.CombinedOutput()
			wantError(t, cmd, out, "out of memory")
			if after := contents(t, l.dir); !slices.Equal(before, after) {
				t.Errorf("the files were\n%.60q\nand are\n%.60q", before, after)
			}
		})
	}
}

// contents gives the name and the bytes of each file in dir, but for locks.
func contents(t *testing.T, dir string) (files []string) {
	t.Helper()
	entries, err := os.ReadDir(dir)
	if err != nil {
		t.Fatal(err)
	}
	for _, entry := range entries {
		data, err := os.ReadFile(filepath.Join(dir, entry.Name()))
		if err != nil {
			t.Fatal(err)
		}
		if !strings.Contains(entry.Name(), "lock") {
			files = append(files, entry.Name()+": "+string(data))
		}
	}
	return files
}

func TestWrongMemoryFlag(t *testing.T) {
	for _, args := range [][]string{{"--memory"}, {"--memory", "lots"}, {"--memory=2"}, {"peek", "a.csv", "--memory", "-1GB"}} {
		if status, _, stderr := runV4("", args...); status != statusUsage || !strings.Contains(stderr, "2GB") {
			t.Errorf("%q: got status %d and %q", args, status, stderr)
		}
	}
}
