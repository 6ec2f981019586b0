package main

import (
	"bufio"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestSetupCommands(t *testing.T) {
	t.Chdir(t.TempDir())
	writeFile(t, "stock.dat", []byte("12x4"))
	const takeDefaults = "\n\n\n\n"
	for _, c := range []struct {
		command, stdin string
		status         int
		says           string
	}{
		{"setup show stock", "", statusError, "stock.str"},
		{"setup stock", takeDefaults + "qty\n\n\nzn\n\n2\n" + strings.Repeat("\n", 10), statusOK, "Saved stock.str"},
		{"setup show stock", "", statusOK, "QTY    ZN    1         2"},
		{"setup check stock.str", "", statusError, `record 2, field QTY: the bytes 78 34 ("x4")`},
		{"--sandbox setup ../outside", takeDefaults, statusError, "--sandbox"},
		{"setup check", "", statusUsage, "takes the name of a structure"},
		{"intouch", "", statusUsage, "takes one program"},
		{"intouch absent", "", statusError, "absent.int"},
	} {
		if status, stdout, stderr := runV4(c.stdin, strings.Fields(c.command)...); status != c.status || !strings.Contains(stdout+stderr, c.says) {
			t.Errorf("v4 %s: got status %d and\n%s%s\nwant status %d and %q", c.command, status, stdout, stderr, c.status, c.says)
		}
	}
}

// TestKilledWhileSaving kills a program that keeps changing every record and saving the file.
func TestKilledWhileSaving(t *testing.T) {
	const records = 2000
	dir := t.TempDir()
	writeFile(t, filepath.Join(dir, "t.str"), []byte("record_length = 500\n[[field]]\nname = 'N'\ntype = 'ZN'\nlength = 9"))
	writeFile(t, filepath.Join(dir, "t.dat"), []byte(strings.Repeat(" ", 500*records)))
	writeFile(t, filepath.Join(dir, "main.int"), []byte(`DO
  OPEN STRUCTURE t: NAME 't', ACCESS OUTIN
  EXTRACT STRUCTURE t
    t(n) = t(n) + 1
  END EXTRACT
  MESSAGE 'saving'
  CLOSE STRUCTURE t
LOOP`))
	for saves := 1; saves <= 5; saves++ {
		cmd := v4Command(t, dir, "intouch", "main.int")
		messages, err := cmd.StderrPipe()
		if err != nil {
			t.Fatal(err)
		}
		if err := cmd.Start(); err != nil {
			t.Fatal(err)
		}
		lines := bufio.NewScanner(messages)
		for range saves {
			if lines.Scan(); lines.Text() != "saving" {
				t.Errorf("the program says %q", lines.Text())
			}
		}
		_ = cmd.Process.Kill()
		_ = cmd.Wait()
		data, err := os.ReadFile(filepath.Join(dir, "t.dat"))
		if err != nil || len(data) == 0 || string(data) != strings.Repeat(string(data[:500]), records) {
			t.Fatalf("the file has %d bytes, and its records are not all alike (%v)", len(data), err)
		}
	}
}
