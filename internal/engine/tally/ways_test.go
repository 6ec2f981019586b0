package tally_test

import (
	"bytes"
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"regexp"
	"runtime"
	"strings"
	"testing"

	"github.com/v4lang/v4lang/internal/command"
	"github.com/v4lang/v4lang/internal/engine/tally"
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lang/syntax"
	"github.com/v4lang/v4lang/internal/model"
	"github.com/v4lang/v4lang/internal/store/point"
)

var seeds = flag.Int("seeds", 6, "how many random programs TestWaysAgree tries")

// A way is a runtime whose Tally calls all take one way.
type way struct {
	*command.Interp
	setting string
	cores   int
	out     bytes.Buffer
}

func newWay(setting string, cores int) *way {
	w := &way{setting: setting, cores: cores}
	w.Interp = command.New(eval.New(eval.Config{Stdout: &w.out, Stderr: &w.out}, model.Families()...))
	return w
}

// lossWarning comes when a type is first met. The ways meet terms in another order, and the vector way also in rows beyond a failure.
var lossWarning = regexp.MustCompile(`(?m)^.*warning: .*Set Strict.*\n`)

// run returns all that the commands print, errors included.
func (w *way) run(t *testing.T, commands string) (printed string, err error) {
	t.Setenv("V4_TALLY", w.setting)
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(w.cores))
	w.out.Reset()
	err = w.RunLines("test", syntax.TextLines(commands))
	err = errors.Join(err, w.Stdout.Flush())
	return lossWarning.ReplaceAllString(w.out.String(), ""), err
}

func firstDifference(a, b string) string {
	as, bs := strings.Split(a, "\n"), strings.Split(b, "\n")
	for i := range min(len(as), len(bs)) {
		if as[i] != bs[i] {
			return fmt.Sprintf("line %d:\n%.300s\n%.300s", i+1, as[i], bs[i])
		}
	}
	return fmt.Sprintf("%d lines against %d", len(as), len(bs))
}

// compareWays runs random calls on random data and rules, by rows and by vectors on one core and on several.
func compareWays(t *testing.T, seed uint64, rows, calls int, strict bool) {
	g := &generator{Rand: rand.New(rand.NewPCG(seed, 7)), strict: strict}
	t.Chdir(t.TempDir())
	for _, file := range [][2]string{{"customers.csv", g.customersFile()}, {"sales.csv", g.salesFile(rows)}} {
		if err := os.WriteFile(file[0], []byte(file[1]), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	definitions := "Dim Key Shell\n" + g.definitions()
	ways := []*way{newWay("rows", 1), newWay("vector", 1), newWay("vector", 4)}
	for _, w := range ways {
		w.Strict = strict
		if printed, err := w.run(t, definitions); err != nil {
			t.Fatalf("%s\n%s", definitions, printed)
		}
	}
	vectors, succeeded := 0, 0
	point.State[tally.Splitter](ways[1].Space).Tally = func(r *tally.Request) error {
		var plan strings.Builder
		if r.Explain(&plan) == nil && !strings.Contains(plan.String(), "a row at a time") {
			vectors++
		} else {
			t.Log(plan.String())
		}
		return r.Run()
	}
	for i := range calls {
		call := g.call(fmt.Sprint("T", i))
		want, err := ways[0].run(t, call)
		if err == nil {
			succeeded++
		} else {
			t.Log(err)
		}
		for _, w := range ways[1:] {
			if got, _ := w.run(t, call); got != want {
				t.Fatalf("%s%s\nvectors on %d cores differ from rows at %s", definitions, call, w.cores, firstDifference(got, want))
			}
		}
	}
	if vectors < calls*2/3 || succeeded < calls/4 {
		t.Errorf("of %d calls only %d took the vector way and %d succeeded, which proves too little", calls, vectors, succeeded)
	}
}

func TestWaysAgree(t *testing.T) {
	for seed := range uint64(*seeds) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) { compareWays(t, seed, 2500, 30, false) })
	}
}

func TestWaysAgreeAfterSetStrict(t *testing.T) {
	for seed := range uint64(*seeds) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) { compareWays(t, 500+seed, 2500, 30, true) })
	}
}

// Only a source of several chunks is shared out among the cores.
func TestWaysAgreeOnManyChunks(t *testing.T) {
	calls := 8
	if testing.Short() {
		calls = 4
	}
	for seed := range uint64(max(*seeds/20, 2)) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) { compareWays(t, 1000+seed, 140_000, calls, seed%2 == 1) })
	}
}

// These are the corners that generated calls do not reach.
func TestWaysAgreeOnChosenCalls(t *testing.T) {
	const definitions = "Dim N Int\nDim Box Shell\n[Half N..] {N* // 2}\n[Half N:1000..5000] 0.25\nContext Add Box:N:8\n"
	for _, test := range []struct{ tags, term, want string }{
		{"Num::2000 Context::Box*", "[Half]", "Num:8000"},
		{"Num::2000", "Do(Context::Box* [Half])", "Num:8000"},
		{"Num::2000", "Do(If({Int* > 1} Then::Continue? Else::0) Plus(Int* 4))", "Num:2004"},
		// Keys that never repeat are not remembered.
		{"", "Len(Int*)", "Num:3488895"},
		{"", "[Half N:=Int*],0", "Num:89994149500.25"},
		{"", "Log({Int* - 590000} Log?),0", "Num:82108.9278368144"},
	} {
		for _, w := range []*way{newWay("rows", 1), newWay("vector", 1), newWay("vector", 4)} {
			got, _ := w.run(t, fmt.Sprintf("%sEval Tally(Int:1..600000 %s (Sum::%s Dim:Num Bind::Total))\n= [Total]", definitions, test.tags, test.term))
			if got != test.want+"\n" {
				t.Errorf("%s %s by %s on %d cores: got %s, want %s", test.tags, test.term, w.setting, w.cores, got, test.want)
			}
		}
	}
}
