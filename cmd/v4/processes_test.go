package main

import (
	"bufio"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
)

// together runs a program in four processes at once.
func together(t *testing.T, dir, program string) {
	t.Helper()
	var running sync.WaitGroup
	for range 4 {
		running.Go(func() { wantProcessOutput(t, dir, program, "") })
	}
	running.Wait()
}

func wantProcessOutput(t *testing.T, dir, program, want string) {
	t.Helper()
	if got, err := v4Command(t, dir, "-e", program).CombinedOutput(); err != nil || strings.TrimSpace(string(got)) != want {
		t.Errorf("%s\ngot %s (%v), want %s", program, got, err, want)
	}
}

// holding starts a process that runs a program and then sleeps. It returns a function that kills it.
func holding(t *testing.T, dir, program string) (kill func()) {
	t.Helper()
	cmd := v4Command(t, dir, "-e", program+"\nEval Do(Echo(\"ready\") V4(Sleep::600))")
	out, err := cmd.StdoutPipe()
	if err == nil {
		err = cmd.Start()
	}
	if err != nil {
		t.Fatal(err)
	}
	kill = sync.OnceFunc(func() { _ = cmd.Process.Kill(); _ = cmd.Wait() }) // Wait reports the kill
	t.Cleanup(kill)
	if line, _ := bufio.NewReader(out).ReadString('\n'); line != "ready\n" {
		t.Fatalf("%s\ndid not get ready", program)
	}
	return kill
}

const openCounters = `Dim V V4IS
Element 1 1 1 id 4 0 1 0
Element 1 1 2 count 4 4 1 0
Context Add V4ISCon(Dim:V Area::"counters.dat" FileRef::1 Open::Create Lock::1 KeyNum::1 Key::1)
[Take] V4ISOp(V* Key::1),Do(V4(Sleep::0.001) [Take])
[Add] V4ISOp(V* Put::Update Field::2 Value::{V4ISVal([Take] Dim:Int 2) + 1})
`

func TestFourProcessesLoseNoUpdateOfAStore(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	// All four make the store, and one of them its record.
	together(t, dir, openCounters+"Eval V4ISOp(V* Put::Insert Field::1 Value::1),0\nEval Enum(Int:1..50 @[Add])")
	wantProcessOutput(t, dir, openCounters+"= V4ISVal([Take] Dim:Int 2)", "Int:200")
}

func TestKilledProcessLeavesNoLockOnAStore(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	kill := holding(t, dir, openCounters+"Eval Do(V4ISOp(V* Put::Insert Field::1 Value::1 Field::2 Value::1000) [Take])")
	wantProcessOutput(t, dir, openCounters+`Eval EchoT(V4ISOp(V* Key::1),"locked" V4ISOp(V* Field::1 Value::1 Field::2 Value::0),"locked"
		V4ISVal(V4ISOp(V* Key::1 Lock::0) Dim:Int 2) V4ISCon(Dim:V Area::"counters.dat" Share::0),"in use")`, "locked\tlocked\t1000\tin use")
	var others sync.WaitGroup
	others.Go(func() { together(t, dir, openCounters+"Eval Enum(Int:1..5 @[Add])") })
	kill()
	others.Wait()
	wantProcessOutput(t, dir, openCounters+"= V4ISVal([Take] Dim:Int 2)", "Int:1020")
}

const ownLocks = "Eval V4(Logical::(v4_locks \".\"))\n"

func TestFourProcessesTakeTurnsAtANamedLock(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	writeFile(t, filepath.Join(dir, "count"), []byte("0\n"))
	together(t, dir, ownLocks+`Eval Enum(Int:1..10 @Do(Lock(Name::"count" Interval::10) ContextL(Sum(OSFile("count" ListOf? Dim:Int)))
		Output(Create::"count" Id::f) Echo(Out::f {Int* + 1}) Output(Id::f Close?) Lock(Release::"count")))`)
	wantProcessOutput(t, dir, `Eval Echo(Include::"count")`, "40")
}

func TestKilledProcessLeavesOnlyLastingLocks(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	const try = ownLocks + `Eval EchoT({Lock(Name::"a" Wait::FALSE) > 0},"held" {Lock(Name::"b" Wait::FALSE) > 0},"held")`
	kill := holding(t, dir, ownLocks+`Eval Do(Lock(Name::"a") Lock(Name::"b" Life::Release))`)
	wantProcessOutput(t, dir, try, "held\theld")
	kill()
	wantProcessOutput(t, dir, try, "Yes\theld")
	wantProcessOutput(t, dir, ownLocks+`= Lock(Release::"b")`, "Logical:Yes")
	wantProcessOutput(t, dir, try, "Yes\tYes")
}

// BenchmarkStart times v4 -e '= 1' from start to exit. It builds v4, as the test binary is a larger program.
func BenchmarkStart(b *testing.B) {
	program := filepath.Join(b.TempDir(), "v4")
	if out, err := exec.Command("go", "build", "-o", program, ".").CombinedOutput(); err != nil {
		b.Fatalf("%v\n%s", err, out)
	}
	for b.Loop() {
		if out, err := exec.Command(program, "-e", "= 1").Output(); err != nil || string(out) != "Int:1\n" {
			b.Fatalf("got %q, %v", out, err)
		}
	}
}
