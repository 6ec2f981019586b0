package main

import (
	"regexp"
	"strings"
	"testing"
)

func TestCommandLine(t *testing.T) {
	t.Chdir(t.TempDir())
	for name, text := range map[string]string{
		"first.v4": "[A] 1", "v4.v4i": "[A] 2", "lib/rates.v4": "= 3", "names": "! a comment\nlib=lib\n", "old.v4b": "= 4",
		"args.v4": "= OSInfo(CommandLine?)", "peak.v4": "Error high", "data.csv": "a,b",
	} {
		writeFile(t, name, []byte(text))
	}
	for _, test := range []struct {
		args           string // with bars between
		status         int
		stdout, stderr string // regular expressions
	}{
		{"", 0, "^Int:9\n$", "^$"},
		{"-", 0, "^Int:9\n$", "^$"},
		{"old", 0, "^Int:4\n$", "^$"},
		{"args|-X|a|-b", 0, `Alpha:"a" Alpha:"-b"`, "^$"},
		{"-i|first|-e|= [A]", 0, "Int:1", "^$"},
		{"-ii|-e|= [A]", 0, "Int:2", "^$"},
		{"-rpn|12|-rpt|Mixed|-e|= {#n# + 1}; = #t#", 0, "Int:13\nNId:Mixed", "^$"},
		{`-rpaQ|say "x"|-rpbq|it's|-e|Eval Echo(#a# #b#)`, 0, `say "x"it's`, "^$"},
		{"-rpn|1|-e|Set Parameter n 2", 0, "^$", "warning"},
		{"-rs|a,b|-e|If1 Section b = 1", 0, "Int:1", "^$"},
		{"-s|lib=lib|-e|Include lib:rates", 0, "Int:3", "^$"},
		{"-s|names|-e|Include lib:rates", 0, "Int:3", "^$"},
		{"-re|-e|= 1", 0, "Int:1", "1  = 1"},
		{"-re2|-e|= 1\n= 2", 0, "Int:2", "^ +2  = 2\n$"},
		{"-ro|fast|-e|= V4(UserOptions?)", 0, `"fast"`, "^$"},
		{"-B|-e|Eval Echo(1)", 0, "^1\n$", "warning: .* terminal"},
		{"-S|-e|Set Trace Bind; [A] 1", 0, "^$", `^\d\d:\d\d:\d\d\.\d{3} binds`},
		{"-y|ready>|-X|-rq|-x|-a|-e|= 1", 0, "^Int:1\n$", "^$"},
		{"--sandbox|-e|Eval Spawn(\"true\")", 1, "^$", "sandbox"},
		{"-h", 0, "Usage", "^$"},
		{"--help", 0, "v4 help", "^$"},
		{"--version", 0, "^v4", "^$"},
		{"help", 0, "Explain(?s:.*)Tally", "^$"},
		{"help|load|peek", 0, `Load \(command\)(?s:.*)v4 peek FILE`, "^$"},
		{"run|report.v4", 1, "^$", `Did you mean v4 report.v4\?`},
		{"help|Taly", 2, "^$", `did you mean Tally\?`},
		{"help|peek", 0, "--delimiter", "^$"},
		{"focus|--help", 0, "^Usage: v4 focus", "^$"},
		{"setup|-h", 0, "^Usage: v4 setup", "^$"},
		{"--sandbx", 2, "^$", `did you mean --sandbox\?`},
		{"hlep|Tally", 1, "^$", `no file hlep.v4\nDid you mean v4 help\?`},
		{"peak", 1, "^$", `\^\n$`},
		{"data.csv", 1, "^$", `Did you mean v4 peek data.csv\?`},
		{"-q", 2, "^$", "no flag -q"},
		{"-y", 2, "^$", "needs a value"},
		{"missing", 1, "^$", "no file missing.v4"},
	} {
		status, stdout, stderr := runV4("= 9", strings.FieldsFunc(test.args, func(r rune) bool { return r == '|' })...)
		if status != test.status || !regexp.MustCompile(test.stdout).MatchString(stdout) || !regexp.MustCompile(test.stderr).MatchString(stderr) {
			t.Errorf("v4 %s: got status %d, %q and %q", test.args, status, stdout, stderr)
		}
	}
}
