package tally_test

import (
	"bytes"
	"os"
	"strings"
	"testing"
)

// withSample starts a runtime with the definitions of the kept file, in a folder of its own, and returns that file's bytes.
func withSample(t *testing.T) (*way, []byte) {
	t.Helper()
	sample, err := os.ReadFile("testdata/version1.tly")
	if err != nil {
		t.Fatal(err)
	}
	w := newWay("", 1)
	if printed, err := w.run(t, `Include "testdata/version1.v4"`); err != nil {
		t.Fatal(printed)
	}
	t.Chdir(t.TempDir())
	return w, sample
}

func readAsArea(t *testing.T, w *way, data []byte) (printed string, err error) {
	t.Helper()
	if err := os.WriteFile("part.tly", data, 0o600); err != nil {
		t.Fatal(err)
	}
	return w.run(t, `Eval [Read "part.tly"]
Eval Echo([Huge] " " [Less] " " [Least] " " [LeastAt] " " [Seen])
Eval Enum([Shops] @Echo(Shop* " " [Rows] " " [Takings FALSE] " " [Quarters TRUE] " " [Mean] " " [Spread] " " [Most] " " [MostAt] " " [All] " " [Prices]))`)
}

const sampleTotals = `5.4e+19 -21 -0.10 2 (North South)
North 4 2.5 2.5 3.5 2.08166599946613 6 no. 6 (1 3 4 6) 1
South 2 -0.1 1.25 3.5 2.12132034355964 5 no. 5 (2 5) 2
`

func TestVersion1IsRead(t *testing.T) {
	w, sample := withSample(t)
	if got, err := readAsArea(t, w, sample); err != nil || got != sampleTotals {
		t.Errorf("got\n%swant\n%s", got, sampleTotals)
	}
}

func TestWhatIsWrittenReadsAsVersion1Does(t *testing.T) {
	w, _ := withSample(t)
	if printed, err := w.run(t, "Eval [Write]"); err != nil {
		t.Fatal(printed)
	}
	written, err := os.ReadFile("again.tly")
	if err != nil {
		t.Fatal(err)
	}
	if got, err := readAsArea(t, w, written); err != nil || got != sampleTotals {
		t.Errorf("got\n%swant\n%s", got, sampleTotals)
	}
}

func TestSpoiltFilesAreRefused(t *testing.T) {
	w, sample := withSample(t)
	const version = len("V4 tally\n")
	changed := func(at int, to byte) []byte {
		data := bytes.Clone(sample)
		data[at] = to
		return data
	}
	refused := func(data []byte, why string) {
		t.Helper()
		if printed, err := readAsArea(t, w, data); err == nil || !strings.Contains(printed, why) {
			t.Fatalf("got %q, want an error with %q", printed, why)
		}
	}
	refused(nil, "not written by Tally")
	refused(changed(0, 'W'), "not written by Tally")
	refused(changed(version, 4), "format 2, from a newer v4")
	for at := version + 5; at < len(sample); at += 7 {
		refused(sample[:at], "damaged or cut short")
		refused(changed(at, sample[at]^1), "damaged or cut short")
	}
}
