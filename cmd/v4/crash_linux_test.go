package main

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"
	"testing"
	"time"
)

// limited is v4Command under the shell's ulimit commands.
func limited(t *testing.T, limits, dir string, args ...string) *exec.Cmd {
	t.Helper()
	cmd := v4Command(t, dir, args...)
	cmd.Path, cmd.Args = "/bin/sh", append([]string{"sh", "-c", limits + `; exec "$@"`, "sh"}, cmd.Args...)
	return cmd
}

// capped gives a run 60 seconds of CPU time and that many MiB of writable memory, of which the program's own data takes about 80.
func capped(t *testing.T, mib int, dir string, args ...string) *exec.Cmd {
	t.Helper()
	if info, ok := debug.ReadBuildInfo(); ok && slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"}) {
		t.Skip("the race detector needs more memory than the cap")
	}
	cmd := limited(t, fmt.Sprintf("ulimit -t 60; ulimit -s 256; ulimit -d %d", mib<<10), dir, args...)
	cmd.Env = append(cmd.Env, "GOMAXPROCS=2")
	return cmd
}

func wantOutput(t *testing.T, cmd *exec.Cmd, want string) {
	t.Helper()
	if out, err := cmd.CombinedOutput(); err != nil || string(out) != want {
		t.Fatalf("%v: want %q, got %v:\n%.2000s", cmd.Args, want, err, out)
	}
}

// wantError checks that a run has ended with status 1 and a message.
func wantError(t *testing.T, cmd *exec.Cmd, out []byte, message string) {
	t.Helper()
	if first, _, _ := strings.Cut(string(out), "\n"); cmd.ProcessState.ExitCode() != statusError || !strings.Contains(first, message) {
		t.Fatalf("want status 1 and %q, got %v:\n%.2000s", message, cmd.ProcessState, out)
	}
}

// A ledger is a folder whose areas hold some loads of one file.
type ledger struct {
	*testing.T
	dir string
}

const (
	ledgerRows = 1<<16 + 2 // so that no two chunks are alike, as an append stores no block that the file has
	openToAdd  = "Area Update defs, Update data Aggregate\n"
	addLoad    = "Load rows.csv As Row\n"
	sumLedger  = "Area Read defs, Read data Aggregate\n" +
		"Eval Tally(Row.. (Sum::{Row.A + Row.B + Row.C + Row.D + Row.E,E:0 + Row.F,F:0 + Row.G,G:0 + Row.H,H:0} By::Row.Side Bind::Total))\n" +
		"Eval Echo({[Total Side:in] - [Total Side:out]})"
)

func newLedger(t *testing.T, loads int) ledger {
	t.Helper()
	l := ledger{t, t.TempDir()}
	// The first four columns are spread too widely to be stored in less than 8 bytes.
	rows := []byte("Side,A,B,C,D,E,F,G,H\n")
	for i := range ledgerRows / 2 {
		large := 4e9 + int64(i)
		rows = fmt.Appendf(rows, "in,%d,-%d,%[1]d,-%[2]d,.5,.5,.5,.5\nout,-%[1]d,%[2]d,-%[1]d,%[2]d,,,,\n", large+1, large)
	}
	writeFile(t, filepath.Join(l.dir, "rows.csv"), rows)
	wantOutput(t, l.command("Area Create defs, Create data Aggregate\n"+strings.Repeat(addLoad, loads)), "")
	return l
}

func (l ledger) command(program string) *exec.Cmd { return v4Command(l, l.dir, "-e", program) }

// size is the bytes in the area of records.
func (l ledger) size() int64 {
	l.Helper()
	info, err := os.Stat(filepath.Join(l.dir, "data.v4a"))
	if err != nil {
		l.Fatal(err)
	}
	return info.Size()
}

func sumOf(loads int) string { return fmt.Sprintln(loads * ledgerRows * 3) }

// loads reads every chunk, and tells which of the given numbers of loads the areas hold.
func (l ledger) loads(among ...int) int {
	l.Helper()
	out, _ := l.command(sumLedger).CombinedOutput()
	i := slices.IndexFunc(among, func(n int) bool { return sumOf(n) == string(out) })
	if i < 0 {
		l.Fatalf("want the total of one of %v loads, got:\n%.2000s", among, out)
	}
	return among[i]
}

func (l ledger) wantNoLeftovers() {
	l.Helper()
	if names, _ := filepath.Glob(filepath.Join(l.dir, "*")); len(names) != 3 {
		l.Errorf("want only the two areas and the data file, got %v", names)
	}
}

// start runs a program until it has echoed a line. Its standard input stays open and silent.
func (l ledger) start(program string) (cmd *exec.Cmd, finish func() (stderr []byte)) {
	l.Helper()
	cmd = l.command(program)
	pipe, err := cmd.StderrPipe()
	if err == nil {
		_, err = cmd.StdinPipe()
	}
	if err == nil {
		err = cmd.Start()
	}
	if err != nil {
		l.Fatal(err)
	}
	watchdog := time.AfterFunc(time.Minute, func() { _ = cmd.Process.Kill() })
	l.Cleanup(func() { watchdog.Stop(); _ = cmd.Process.Kill() })
	stderr := bufio.NewReader(pipe)
	if line, _ := stderr.ReadString('\n'); strings.TrimSpace(line) != "ready" {
		l.Fatalf("%s\ngot %s", program, line)
	}
	return cmd, func() []byte {
		rest, _ := io.ReadAll(stderr)
		_ = cmd.Wait() // the caller looks at the state, if it matters
		return rest
	}
}

// A growth is a program that takes the areas from that many loads to one more.
type growth func(loads int) string

func byAppending(int) string { return openToAdd + addLoad }

func byRewriting(loads int) string {
	return "Area Create defs, Create data Aggregate\n" + strings.Repeat(addLoad, loads+1)
}

// sweep sends a signal to a writer at moments spread over the time that a save takes.
func (l ledger) sweep(grow growth, signal os.Signal, check func(writer *exec.Cmd, stderr []byte, saved bool)) {
	const moments = 12
	_, finish := l.start(grow(1) + "Echo ready")
	began := time.Now()
	finish()
	took, loads := time.Since(began), 2
	for i := range moments {
		writer, finish := l.start(grow(loads) + "Echo ready")
		time.Sleep(took * time.Duration(i) / (moments - 2))
		_ = writer.Process.Signal(signal) // it may have ended
		stderr, before := finish(), loads
		loads = l.loads(loads, loads+1)
		check(writer, stderr, loads > before)
	}
	wantOutput(l.T, l.command(openToAdd+addLoad), "")
	l.loads(loads + 1)
	l.wantNoLeftovers()
}

func TestKilledWriter(t *testing.T) {
	for _, grow := range []growth{byAppending, byRewriting} {
		newLedger(t, 1).sweep(grow, os.Kill, func(writer *exec.Cmd, _ []byte, saved bool) {
			if writer.ProcessState.Success() && !saved {
				t.Error("a run that ended well saved nothing")
			}
		})
	}
}

func TestCtrlCDuringASave(t *testing.T) {
	l := newLedger(t, 1)
	l.sweep(byAppending, os.Interrupt, func(writer *exec.Cmd, stderr []byte, saved bool) {
		l.wantNoLeftovers()
		if !saved {
			wantError(t, writer, stderr, "interrupted")
		} else if len(stderr) > 0 {
			t.Errorf("a run that saved its areas said %s", stderr)
		}
	})
}

func TestCtrlCStopsEveryKindOfWork(t *testing.T) {
	l := newLedger(t, 1)
	for _, work := range []string{
		"Eval Enum(@NOp(1)),0",
		"Eval Enum(Int:1..1000000000000 Do::Int*)",
		"Eval Tally(Int:1..1000000000000 (Sum::1 If::{Int* < 0} Bind::x))",
		"Eval Tally(Int:1..1000000000000 (Sum::Counter(Count::a) Bind::x))",
		"Eval Sort(Int:1..1000000000000 If::FALSE By::Int*)",
		"Eval Sum(Int:1..1000000000000)",
		"Eval Optimize(Enum::Int:1..1000000000000 Maximum::Int*)",
		"[f Int..] If({Int* < 2} @Counter(Count::a) @{[f {Int* - 1}] + [f {Int* - 2}]}); = [f 90]",
		"Set MaxAllowedErrors 9; Loop n=1..1000000000000 Set Parameter a 1",
		"Dim x,y Int; Show n={x* + y*} By x:1..100000 y:1..100000 If FALSE",
		"Dim x Int; Show n=Sum(Int:1..1000000000000) By x:1..2 To \"never.xlsx\"",
		"Load \"-\" As Typed",
		"Eval MakeP(Dim:Alpha StdIn?),0",
	} {
		t.Run(work, func(t *testing.T) {
			writer, finish := ledger{t, l.dir}.start(openToAdd + addLoad + "Echo ready\n" + work)
			time.Sleep(30 * time.Millisecond)
			if err := writer.Process.Signal(os.Interrupt); err != nil {
				t.Fatal(err)
			}
			wantError(t, writer, finish(), "interrupted")
		})
	}
	l.wantNoLeftovers()
	l.loads(1)
}

// A limit on the size of files stands for a full disk: both make a write fail part of the way through.
func TestFullDisk(t *testing.T) {
	l := newLedger(t, 2)
	size := l.size()
	for _, room := range []int64{0, 4 << 10, 16 << 10, 100 << 10, size / 2, size, size + size/4} {
		for _, grow := range []growth{byAppending, byRewriting} {
			cmd := limited(t, fmt.Sprint("ulimit -f ", room/512), l.dir, "-e", grow(2)+"[Added] 1\n")
			out, _ := cmd.CombinedOutput()
			wantError(t, cmd, out, "so its file is as it was")
			l.wantNoLeftovers()
			l.loads(2)
			if l.size() != size {
				t.Errorf("a save that failed took the area from %d to %d bytes", size, l.size())
			}
		}
	}
	wantOutput(t, l.command("Area Read defs; = DefQ([Added])"), "Logical:No\n")
}

func TestReadersDuringWrites(t *testing.T) {
	l := newLedger(t, 1)
	_, finish := l.start("Echo ready\n" + strings.Repeat(openToAdd+addLoad+"Area Close\n", 3))
	done := make(chan []byte, 1)
	go func() { done <- finish() }()
	for seen := 1; len(done) == 0; {
		seen = l.loads([]int{1, 2, 3, 4}[seen-1:]...)
	}
	if stderr := <-done; len(stderr) > 0 {
		t.Fatalf("the writer said %s", stderr)
	}
	l.loads(4)
}

func TestTallyOverAnAreaLargerThanMemory(t *testing.T) {
	const mib, loads = 128, 64
	reader := capped(t, mib, "", "-e", sumLedger)
	l := newLedger(t, loads)
	if l.size() < mib<<20*5/4 {
		t.Fatalf("the area, of %d bytes, is not larger than the cap", l.size())
	}
	reader.Dir = l.dir
	wantOutput(t, reader, sumOf(loads))
}

func TestSearchOfMoreNamesThanFitInMemory(t *testing.T) {
	if testing.Short() {
		t.Skip("the race detector's own memory would count")
	}
	const notes = 200_000
	dir := t.TempDir()
	rows := []byte("Note\n")
	for i := range notes {
		rows = fmt.Appendf(rows, "%s%d\n", strings.Repeat("long ", 90), i)
	}
	writeFile(t, filepath.Join(dir, "notes.csv"), rows)
	wantOutput(t, v4Command(t, dir, "-e", `Set Strict; Area Create notes; Load "notes.csv" As Row`), "")
	search := `Set Strict; Area Read notes; Eval Echo(Total(Row.. If::Str(Row.Note RegExp::"long 1234")))`
	wantOutput(t, v4Command(t, dir, "--memory", "64MB", "-e", search), "111\n")
}
