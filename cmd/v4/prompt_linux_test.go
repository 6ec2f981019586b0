package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"golang.org/x/sys/unix"
)

// A terminal is v4 running on a pseudo-terminal.
type terminal struct {
	*testing.T
	cmd    *exec.Cmd
	keys   *os.File
	screen string // all that has been shown
	seen   int    // how much of it has been expected
}

const columns = 200

// blankLine is what comes before each prompt, and shows nothing at the start of a line.
var blankLine = strings.Repeat(" ", columns) + "\r"

func startTerminal(t *testing.T, dir string, env []string, args ...string) *terminal {
	t.Helper()
	keys, err := os.OpenFile("/dev/ptmx", os.O_RDWR|syscall.O_NOCTTY, 0)
	if err != nil {
		t.Skip("there are no pseudo-terminals:", err)
	}
	t.Cleanup(func() { keys.Close() })
	raw, err := keys.SyscallConn()
	must(t, err)
	number := 0
	must(t, raw.Control(func(fd uintptr) {
		must(t, unix.IoctlSetPointerInt(int(fd), unix.TIOCSPTLCK, 0))
		must(t, unix.IoctlSetWinsize(int(fd), unix.TIOCSWINSZ, &unix.Winsize{Row: 50, Col: columns}))
		number, err = unix.IoctlGetInt(int(fd), unix.TIOCGPTN)
	}))
	must(t, err)
	tty, err := os.OpenFile(fmt.Sprint("/dev/pts/", number), os.O_RDWR|syscall.O_NOCTTY, 0)
	must(t, err)
	defer tty.Close()
	cmd := v4Command(t, dir, args...)
	cmd.Env = append(append(cmd.Env, "TERM=xterm", "NO_COLOR=1", "V4_HISTORY=history"), env...)
	cmd.Stdin = tty
	cmd.Stdout = tty
	cmd.Stderr = tty
	cmd.SysProcAttr = &syscall.SysProcAttr{Setsid: true, Setctty: true}
	must(t, cmd.Start())
	t.Cleanup(func() { _, _ = cmd.Process.Kill(), cmd.Wait() })
	return &terminal{T: t, cmd: cmd, keys: keys}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// send types the keys, and waits for each of the texts to be shown in turn.
func (t *terminal) send(keys string, texts ...string) {
	t.Helper()
	_, err := t.keys.WriteString(keys)
	must(t.T, err)
	must(t.T, t.keys.SetReadDeadline(time.Now().Add(time.Minute)))
	for _, text := range texts {
		for !strings.Contains(t.screen[t.seen:], text) {
			buf := make([]byte, 4096)
			n, err := t.keys.Read(buf)
			t.screen = strings.ReplaceAll(t.screen+string(buf[:n]), "\n"+blankLine, "\n")
			if err != nil {
				t.Fatalf("got %v, want %q after %q", err, text, t.screen)
			}
		}
		t.seen += strings.Index(t.screen[t.seen:], text) + len(text)
	}
}

func (t *terminal) exit(keys string, status int) {
	t.Helper()
	t.send(keys)
	_ = t.cmd.Wait()
	if t.cmd.ProcessState.ExitCode() != status {
		t.Errorf("got %v, want status %d, after %q", t.cmd.ProcessState, status, t.screen)
	}
}

// The prompts as they are first drawn; while a line is edited they are drawn again, after an escape.
const ready, stopped = "\nv4> ", "\ndebug> "

func TestPromptEditsCompletesAndRemembers(t *testing.T) {
	dir := t.TempDir()
	term := startTerminal(t, dir, nil)
	term.send("", "v4> ")
	term.send("[Answer] 42\r", ready)
	term.send("= Sqr\t16\r", "\n... ")
	term.send(")\r", "Num:4", ready)
	term.send(" [Ans\t]\x01=\r", "Int:42", ready)
	term.send("= MakeL(Password::\"sesame\")\r", ready)
	term.exit("Exit\r", statusOK)
	if strings.Contains(term.screen, "\x1b[36m") {
		t.Errorf("got colour in spite of NO_COLOR: %q", term.screen)
	}
	if history, _ := os.ReadFile(filepath.Join(dir, "history")); string(history) != "[Answer] 42\n= Sqrt(16\n)\n= [Answer]\nExit\n" {
		t.Errorf("the history is %q", history)
	}
	term = startTerminal(t, dir, []string{"NO_COLOR="}, "-y", "sales: ")
	term.send("", "sales: ")
	term.send("\x1b[A\x1b[A\r", "\x1b[1;31merror:", "no binding matches [Answer]", "\nsales: ")
	term.send("= 7\r", "\x1b[36mInt:7", "\nsales: ")
	term.exit("Exit\r", statusError)
}

func TestPromptKeepsPastedTabsAndUnendedOutput(t *testing.T) {
	term := startTerminal(t, t.TempDir(), nil)
	term.send("", "v4> ")
	term.send("= Plus(100\t20\r\t3)\r", "Int:123", ready)
	term.send("Eval EchoP({100 + 11})\r", "111"+blankLine+"v4> ")
	term.exit("\x04", statusOK)
}

func TestSandboxKeepsNoHistory(t *testing.T) {
	dir := t.TempDir()
	term := startTerminal(t, dir, nil, "--sandbox")
	term.send("", "v4> ")
	term.exit("Exit\r", statusOK)
	if files, _ := os.ReadDir(dir); len(files) > 0 {
		t.Errorf("got %v", files)
	}
}

func TestCtrlCStopsOnlyTheEvaluation(t *testing.T) {
	for _, kind := range []string{"xterm", "dumb"} {
		term := startTerminal(t, t.TempDir(), []string{"TERM=" + kind})
		term.send("", "v4> ")
		term.send("[Kept] 5\r", ready)
		for range 2 {
			term.send("Eval Do(Echo({100 + 11}) Enum(Int:1..9000000000000 @[Kept])); = {200 + 22}\r", "111")
			term.send("\x03", "interrupted", ready)
		}
		term.send("= Plus(1\r", "\n... ")
		term.send("3", "3") // liner draws its prompt before it takes over Ctrl-C, but echoes only afterwards
		term.send("\x03", ready)
		term.send("= [Kept]\r", "Int:5", ready)
		term.exit("Exit\r", statusError)
		if strings.Contains(term.screen, "222") {
			t.Errorf("the rest of the line ran: %q", term.screen)
		}
	}
}

func TestLineAfterAnInterruptedReadIsNotLost(t *testing.T) {
	term := startTerminal(t, t.TempDir(), nil)
	term.send("", "v4> ")
	term.send("Eval EchoD({100 + 11}); Load \"-\" As Typed\r", "Int:111")
	term.send("\x03", "interrupted", ready)
	term.send("= {200 + 22}\r", "Int:222", ready)
	term.exit("Exit\r", statusError)
}

func TestLongTallyShowsABar(t *testing.T) {
	term := startTerminal(t, t.TempDir(), nil, "-e", "Eval Tally(Int:1..9000000000000 (Sum::Do(1) Bind::[N]))")
	term.send("", "Tally", "/9000000000000)")
	term.exit("\x03", statusError)
}

func TestLongShowShowsABar(t *testing.T) {
	const program = "Dim Id Int; Show Qty=1 By Id:1..9000 As Sale; Show Slow=Total(Sale.. Do(V4(Sleep::0.005) 1))"
	term := startTerminal(t, t.TempDir(), nil, "-e", program)
	term.send("", "Total", "/9000)")
	term.exit("\x03", statusError)
}

func TestShowIsCutToTheTerminal(t *testing.T) {
	term := startTerminal(t, t.TempDir(), nil, "-e", "Dim Row,Col Int; Show Cell={Row* * Col*} By Row:1..100 Across Col:1..100 NoTotals")
	term.send("", "Row", "…", "59 more rows are not shown", "more columns are not shown; To \"file.txt\" or To CSV writes all")
	term.exit("", statusOK)
	for line := range strings.Lines(term.screen) {
		if len(strings.TrimSpace(line)) > columns {
			t.Errorf("the line %q is wider than the terminal", line)
		}
	}
}

func TestDebuggerFlag(t *testing.T) {
	term := startTerminal(t, t.TempDir(), nil, "-B", "-e", "[Rate Int..] 5\nEval Echo({[Rate 3] * 111})")
	term.send("", "-e:2:1", stopped)
	term.send("DS\r", "-e:1:1: [Rate Int:3]", stopped)
	term.send("= {Int* * 3}\r", "Int:9", stopped)
	term.send("DC\r", "555")
	term.exit("", statusOK)
}
