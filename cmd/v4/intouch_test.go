package main

import (
	"bufio"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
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
			lines.Scan()
			if lines.Text() != "saving" {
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

// TestMainframeExtract runs the example, whose page shows what it prints.
func TestMainframeExtract(t *testing.T) {
	page, err := os.ReadFile("../../docs/record-files.md")
	if err != nil {
		t.Fatal(err)
	}
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS("../../examples/mainframe-extract")); err != nil {
		t.Fatal(err)
	}
	t.Chdir(dir)
	for _, command := range []string{"peek orders.dat --copybook orders.cpy --stats", "report.v4", "setup check orders"} {
		status, stdout, stderr := runV4("", strings.Fields(command)...)
		shown := "$ v4 " + command + "\n" + stdout + "\n"
		if status != statusOK || stderr != "" || !strings.Contains(strings.ReplaceAll(string(page), "\n    ", "\n"), shown) {
			t.Errorf("got status %d and %q, and the page must show\n%s", status, stderr, shown)
		}
	}
	if _, got, _ := runV4("", "intouch", "returns.int"); got != "004104 North          $-248.00\n004109 West           $-129.95\n" {
		t.Errorf("the returns are\n%s", got)
	}
	book, err := excelize.OpenFile("regions.xlsx")
	if err != nil {
		t.Fatal(err)
	}
	defer book.Close()
	rows, err := book.GetRows(book.GetSheetName(0), excelize.Options{RawCellValue: true})
	if want := "[North 44 5456.45] [South 52 6705.4] [West 61 7848.95] [Total 157 20010.8]]"; err != nil || !strings.HasSuffix(fmt.Sprint(rows), want) {
		t.Errorf("the workbook has %v, %v; want %s", rows, err, want)
	}
}
