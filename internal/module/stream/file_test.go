package stream_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/v4lang/v4lang/internal/testkit/runtest"
)

func TestFailureLeavesTheEarlierFile(t *testing.T) {
	const create = `Eval Output(Create::"a.txt" Id::a)` + "\n" + `Eval Echo(Out::a "half")` + "\n"
	for name, source := range map[string]string{
		"redirection":            `Eval Do(Echo("half") Fail("no")) > a.txt`,
		"caught redirection":     `= EvalCmd("Eval Do(Echo(1) Fail(2)) > a.txt"),"caught"`,
		"Output":                 create + `Eval Fail("no")`,
		"Output of Data":         `Eval Do(Output(Create::"a.txt" To::Data) Echo("half") Fail("no"))`,
		"read by the program":    create + `Eval Echo(Include::"a.txt")` + "\n" + `Eval Fail("no")`,
		"after a closed report":  `Eval Do(Rpt(Type::CSV) Rpt(1 2) Rpt(Close?) Fail("no")) > a.txt`,
		"in the midst of a list": `Eval Enum(Int:1..100000 @Echo(If({Int* < 90000} Then::Int* Else::Fail("no")))) > a.txt`,
	} {
		t.Run(name, func(t *testing.T) {
			r := runtest.Start(t)
			r.Write("a.txt", "earlier")
			r.Do(source)
			r.End()
			r.WantFile("a.txt", "earlier")
			r.WantFiles("a.txt")
		})
	}
}

func TestDroppedFileIsToldOf(t *testing.T) {
	r := runtest.Start(t)
	stderr := r.WantError(`Eval Do(Echo("half") Fail("no")) > a.txt`, "no")
	if !strings.Contains(stderr, "a.txt is unfinished after the error, so it is not written") {
		t.Errorf("got %q, want a warning that names the file", stderr)
	}
	r.WantFiles()
}

func TestWholeFileReplacesTheEarlier(t *testing.T) {
	const create = `Eval Output(Create::"a.txt" Id::a)` + "\n" + `Eval Echo(Out::a "new")` + "\n"
	for name, source := range map[string]string{
		"left open":                create,
		"read, and left open":      create + `Eval Echo(Include::"a.txt")`,
		"closed before the error":  create + `Eval Do(Output(Id::a Close?) Fail("no"))`,
		"a failure with a default": `Eval Do(Fail("no"),0 Echo("new")) > a.txt`,
	} {
		t.Run(name, func(t *testing.T) {
			r := runtest.Start(t)
			r.Write("a.txt", "earlier")
			r.Do(source)
			r.End()
			r.WantFile("a.txt", "new\n")
			r.WantFiles("a.txt")
		})
	}
}

func TestFileOfMessagesOutlivesTheError(t *testing.T) {
	r := runtest.Start(t)
	r.Write("a.log", "earlier")
	r.Do(`Eval Output(Create::"a.log" To::Error)` + "\n" + `Eval Fail("no stock")`)
	r.End()
	if log, err := os.ReadFile(filepath.Join(r.Dir, "a.log")); !strings.Contains(string(log), "no stock") {
		t.Errorf("got the log %q (%v), want the error in it", log, err)
	}
}
