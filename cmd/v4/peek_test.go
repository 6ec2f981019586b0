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
		{args: "peek d.csv --wide", status: statusUsage, stderr: "--wide"},
	} {
		status, stdout, stderr := runV4(test.stdin, strings.Fields(test.args)...)
		if status != test.status || stdout != test.stdout || !strings.Contains(stderr, test.stderr) || test.stderr == "" && stderr != "" {
			t.Errorf("%s: got status %d, output %q and errors %q", test.args, status, stdout, stderr)
		}
	}
}
