package main

import (
	"strings"
	"testing"
)

func TestPeek(t *testing.T) {
	t.Chdir(t.TempDir())
	writeFile(t, "d.csv", []byte("day;cost $\n01.02.2024;1,50\n02.02.2024;\n"))
	for _, test := range []struct {
		args, stdin    string
		status         int
		stdout, stderr string
	}{
		{args: "peek d.csv --dates DMY", stdout: "File:       d.csv\nFormat:     delimited text\nEncoding:   UTF-8\nSeparator:  semicolon\nRows:       2\n\n" +
			"Field  Type  Empty\nDay    date  0\nCost   real  1\n"},
		{args: "peek --rows --dates=mdy *.csv", stdout: "Day,Cost\n2024-01-02,1.5\n2024-02-02,\n"},
		{args: "peek - --rows --no-header --delimiter tab", stdin: "a,b\t1\n", stdout: "C1,C2\n\"a,b\",1\n"},
		{args: "peek - --rows", stdin: "n\n1\n2\nx\n", stdout: "N\n1\n2\nx\n", stderr: "warning: standard input, line 4"},
		{args: "peek d.csv", status: statusError, stderr: "--dates"},
		{args: "peek none.csv", status: statusError, stderr: "none.csv"},
		{args: "peek .", status: statusError, stderr: "is a folder"},
		{args: "--sandbox peek ../*.csv", status: statusError, stderr: "--sandbox"},
		{args: "peek sqlite:sales.db", status: statusUsage, stderr: "Query"},
		{args: "peek oracle://me:pw@db/sales", status: statusError, stderr: "me:**@db"},
		{args: "peek", status: statusUsage, stderr: "one file"},
		{args: "peek d.csv --dates", status: statusUsage, stderr: "needs a value"},
		{args: "peek d.csv --dates soon", status: statusUsage, stderr: "DMY, MDY or YMD"},
		{args: "peek d.csv --rows --stats", status: statusUsage, stderr: "not both"},
		{args: "peek d.csv --copybook none.cpy", status: statusError, stderr: "the copybook cannot be read"},
		{args: "peek d.csv --wide", status: statusUsage, stderr: "--wide"},
	} {
		status, stdout, stderr := runV4(test.stdin, strings.Fields(test.args)...)
		if status != test.status || stdout != test.stdout || !strings.Contains(stderr, test.stderr) || test.stderr == "" && stderr != "" {
			t.Errorf("%s: got status %d, output %q and errors %q", test.args, status, stdout, stderr)
		}
	}
}

func TestSetupWritesWhatTheCopybookReads(t *testing.T) {
	t.Chdir(t.TempDir())
	writeFile(t, "r.cpy", []byte("01 R. 05 KIND PIC X. 05 NOTE PIC X(7). 05 SALE REDEFINES NOTE. 10 TOWN PIC XX. 10 N PIC 9.\n"+
		"10 PAID PIC S999 COMP-3 OCCURS 1 TO 2 DEPENDING ON N."))
	writeFile(t, "extract", []byte("\x00\x06\x00\x00\xc8\xff"+"\x00\x0a\x00\x00\xc4\xd2\x6a\xf1\x01\x2d"))
	const flags, rows = " --copybook r.cpy --encoding=cp273 --records variable --layout Sale --when Kind=D", "Kind,Town,N,Paid1,Paid2\nD,Kö,1,-12,\n"
	for _, step := range []struct {
		args           string
		status         int
		stdout, stderr string
	}{
		{args: "peek --rows extract" + flags, stdout: rows},
		{args: "setup r --dataset extract" + flags, stdout: "Wrote r.str: 6 fields in 8 bytes\n"},
		{args: "peek --rows r.str", stdout: rows},
		{args: "setup check r", stdout: "extract: 1 record, 0 problems\n"},
		{args: "setup r" + flags, status: statusError, stderr: "r.str exists"},
		{args: "setup s --copybook r.cpy --layout None", status: statusError, stderr: "the layouts are R, NOTE, SALE"},
		{args: "setup s --copybook r.cpy --skip 1", status: statusUsage, stderr: "no flag --skip"},
		{args: "setup --copybook r.cpy", status: statusUsage, stderr: "the name of the structure"},
	} {
		status, stdout, stderr := runV4("", strings.Fields(step.args)...)
		if status != step.status || stdout != step.stdout || !strings.Contains(stderr, step.stderr) || step.stderr == "" && stderr != "" {
			t.Errorf("%s: got status %d, %q and %q", step.args, status, stdout, stderr)
		}
	}
}
