package main

import (
	"context"
	"io"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/v4lang/v4lang/internal/tool/cli"
)

func TestFocusCommandLine(t *testing.T) {
	t.Chdir(t.TempDir())
	writeFile(t, "hi.fex", []byte("-DEFAULT &WHO = you, &&ALL = none\n-TYPE &WHO &&ALL\n"))
	writeFile(t, "shell.fex", []byte("-SET &R = SYSTEM(6, 'exit 0', 'I1');\n"))
	writeFile(t, "old.fex", []byte("LET A = B\n"))
	writeFile(t, "out.int", []byte("OPEN #1: NAME '../x.txt'\n"))
	for _, c := range []struct {
		args   string
		status int
		want   string
	}{
		{"focus hi.fex", statusOK, "you none\n"},
		{"focus hi who=a=b &&all=", statusOK, "a=b \n"},
		{"focus", statusUsage, "needs a procedure"},
		{"focus hi.fex who", statusUsage, "want NAME=VALUE"},
		{"focus hi.fex --output x.pdf", statusUsage, ".html or .xlsx"},
		{"focus gone.fex", statusError, "gone.fex"},
		{"--sandbox focus shell.fex", statusError, "shell.fex:1: SYSTEM"},
		{"focus --sandbox shell.fex", statusError, "--sandbox"},
		{"focus shell.fex --sandbox", statusError, "--sandbox"},
		{"intouch --sandbox out.int", statusError, "--sandbox"},
		{"intouch out.int --sandbox", statusError, "--sandbox"},
		{"peek ../x.csv --sandbox", statusError, "not allowed under --sandbox"},
		{"focus --check hi shell.fex", statusOK, "Procedures checked: 2. With something that would stop them: 0."},
		{"focus hi.fex old.fex --check", statusError, "old.fex:1: the command LET is not supported"},
		{"focus --check", statusUsage, "takes the procedures to check"},
		{"--sandbox focus hi.fex --output ../x.html", statusError, "--sandbox"},
	} {
		if status, out, errs := runV4("", strings.Fields(c.args)...); status != c.status || !strings.Contains(out+errs, c.want) {
			t.Errorf("v4 %s: got %d, %q, %q; want %d, %q", c.args, status, out, errs, c.status, c.want)
		}
	}
}

func TestFocusOutputHasASheetForEachReport(t *testing.T) {
	t.Chdir(t.TempDir())
	const request = "TABLE FILE N\nSUM N\nEND\n"
	writeFile(t, "n.mas", []byte("FILE=N, SUFFIX=COM, $\nFIELD=N, , D9.2M, $\n"))
	writeFile(t, "n.ftm", []byte("1000\n234.5\n"))
	writeFile(t, "good.fex", []byte(request+request+"-TYPE done\n"))
	writeFile(t, "bad.fex", []byte(request+"TABLE FILE N\nSUM M\nEND\n"))
	if status, out, errs := runV4("", "focus", "good.fex", "--output", "out.xlsx"); status != statusOK || out != "done\n" {
		t.Fatalf("got %d, %q, %q", status, out, errs)
	}
	before, _ := os.ReadFile("out.xlsx")
	status, _, _ := runV4("", "focus", "--output=out.xlsx", "bad.fex")
	if after, _ := os.ReadFile("out.xlsx"); status != statusError || !slices.Equal(before, after) {
		t.Errorf("a run that ended with status %d changed the workbook", status)
	}
	book, err := excelize.OpenFile("out.xlsx")
	if err != nil {
		t.Fatal(err)
	}
	defer book.Close()
	sheets := book.GetSheetList()
	if got, err := book.GetCellValue(sheets[len(sheets)-1], "A2"); len(sheets) != 2 || got != "$1,234.50" {
		t.Errorf("got the sheets %q, and %q, %v", sheets, got, err)
	}
}

func TestFocusStopsWhenInterrupted(t *testing.T) {
	t.Chdir(t.TempDir())
	writeFile(t, "loop.fex", []byte("-TOP\n-GOTO TOP\n"))
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	var errs strings.Builder
	if status := cli.Run(ctx, []string{"focus", "loop.fex"}, nil, io.Discard, &errs); status != statusError || !strings.Contains(errs.String(), "interrupted") {
		t.Errorf("got %d, %q", status, errs.String())
	}
}
