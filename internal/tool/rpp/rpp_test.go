package rpp

import (
	"os"
	"strings"
	"testing"
)

func TestRun(t *testing.T) {
	const whole = "BSR\nIFjobId,7 EQ 7\nBSC A:a b\nBSC I:1\nBSEOF\n"
	for _, c := range []struct {
		args, input string
		status      int
		file        string // the one that is made; "" for standard output
		starts      string
		message     string
	}{
		{"r", whole, 0, "r.html", "<!DOCTYPE html>", ""},
		{"r -X", whole, 0, "r.xlsx", "PK", ""},
		{"r.v4r out.JSON -c -i x", whole, 0, "out.JSON", `{"status":"ok"`, ""},
		{"r -dc -u", whole, 0, "r.csv", "\ufeffa b,1\n", ""},
		{"- -dt", whole, 0, "", "a b\t1\n", ""},
		{"r -J -j 8 -o -", whole, 0, "", `{"status":"ok","meta":{"jobId":"8"},"sheets":[{"name":"Sheet1","titles":[],"columns":[],"rows":[]`, ""},
		{"r -o r.txt", "BSR\nBSC a\n", 0, "r.txt", "a\n", "no BSEOF"},
		{"r -o r.txt -q", "BSR\nBSC a\n", 0, "r.txt", "a\n", ""},
		{"r", "<p>done</p>", 0, "r.html", "<p>done</p>", ""},
		{"r -J", "BSError\nMQno access\nTYerror\n", 1, "r.json", `{"status":"error"`, "no access"},
		{"r -X", "BSError\nMQno access\nTYerror\n", 1, "", "", "no access"},
		{"r", "BSC I:1\n", 1, "", "", "r.v4r: line 1"},
		{"r -o r.v4r", whole, 1, "", "", "would replace"},
		{"missing", whole, 1, "", "", "missing.v4r"},
		{"r -z", whole, 2, "", "", "-z"},
		{"r -o", whole, 2, "", "", "needs a value"},
		{"-h", whole, 0, "", "Usage", ""},
	} {
		t.Run(c.args, func(t *testing.T) {
			t.Chdir(t.TempDir())
			if err := os.WriteFile("r.v4r", []byte(c.input), 0o666); err != nil {
				t.Fatal(err)
			}
			var stdout, stderr strings.Builder
			status := Run(strings.Fields(c.args), strings.NewReader(c.input), &stdout, &stderr, func(name string) (string, error) { return name, nil })
			output, files := stdout.String(), 1
			if c.file != "" {
				data, _ := os.ReadFile(c.file)
				output, files = string(data), 2
			}
			if entries, _ := os.ReadDir("."); len(entries) != files {
				t.Errorf("got the files %v", entries)
			}
			if status != c.status || !strings.HasPrefix(output, c.starts) || !strings.Contains(stderr.String(), c.message) || c.message == "" && stderr.Len() > 0 {
				t.Errorf("got status %d, the output %.200q and the message %q", status, output, &stderr)
			}
		})
	}
}
