package loop_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/v4lang/v4lang/internal/testkit/runtest"
)

const salesModel = `Load "sales.csv" As Sale
Dim Month Integer
[Sale.. Net] {Sale.Price * Sale.Qty}
Eval Tally(Sale.. (ListOf::Sale* By::Sale.Region Bind::Members))
[Base Region..] Sum(Sale.Qty/Region.Members)
[Balance Sale.. Month:0] Sale.Price
[Balance Sale.. Month..] {[Balance Sale* Month:={Month* - 1}] * 1.5 + Sale.Qty}
`

func salesText(r *rand.Rand, rows int) string {
	var text strings.Builder
	text.WriteString("Region,Note,Qty,Price,Rebate,Day\n")
	notes := []string{"plain", "=1+1", `"a, ""b"""`, "-", "é", "@x", "{2}y", "a b"}
	for range rows {
		rebate := fmt.Sprint(r.IntN(5))
		if r.IntN(rows) == 0 {
			rebate = ""
		}
		fmt.Fprintf(&text, "R%d,%s,%d,%g,%s,%d-03-04\n", r.IntN(3), notes[r.IntN(len(notes))], r.IntN(40)-5, float64(r.IntN(9000)-4000)/8, rebate, 1995+r.IntN(30))
	}
	return text.String()
}

func madeUpLoop(r *rand.Rand) string {
	pick := func(choices ...string) string { return choices[r.IntN(len(choices))] }
	term := func() string {
		return pick("Sale.Qty", "Sale.Price", "Sale.Net", "Sale.Note", "Sale.Day", "Sale.Rebate", "Sale.Rebate,0", "{Sale.Price // 7}", "{Sale.Qty > 3}",
			`Str(Sale.Region "x")`, `Str("=" Sale.Qty)`, "{Sale.Qty // [Base Sale.Region]}", "[Balance Sale* Month:3]", "If({Sale.Qty = 1} UV4:None 2)")
	}
	source := pick("Sale..", "Sale..", "[Members Region:R1]") + pick("", "", " If::{Sale.Qty > 20}", " If::{Sale.Rebate > 0} If::{Sale.Price < 0}", " If::{Sale.Qty > 99}")
	switch r.IntN(4) {
	case 0:
		return fmt.Sprintf("= EnumCL(%s @%s)", source, term())
	case 1:
		return fmt.Sprintf("= EnumCL(%s If::{%s <> 2})", source, term())
	case 2:
		return fmt.Sprintf("= Sort(%s %s::%s %s Num::%d)", source, pick("By", "Reverse"), term(), pick("", "By::"+term()), r.IntN(12))
	}
	return fmt.Sprintf("Eval Rpt(Type::%s)\n= Enum(%s @Rpt(%s %s %s))\n= Rpt(Close?)", pick("CSV", "Tab"), source, term(), term(), term())
}

func TestBatchesChangeNoLoop(t *testing.T) {
	for seed, rows := range []int{40, 300, 1500, 9000} {
		r := rand.New(rand.NewPCG(uint64(seed), 7))
		dir := t.TempDir()
		if err := os.WriteFile(filepath.Join(dir, "sales.csv"), []byte(salesText(r, rows)), 0o600); err != nil {
			t.Fatal(err)
		}
		var loops []string
		for range 60 {
			loops = append(loops, madeUpLoop(r))
		}
		answers := func(way string) (all []string) {
			t.Setenv("V4_TALLY", way)
			run := runtest.StartWith(t, runtest.Options{Dir: dir})
			if _, stderr, failed := run.Do(salesModel); failed {
				t.Fatal(stderr)
			}
			for _, loop := range loops {
				stdout, stderr, _ := run.Do(loop)
				all = append(all, stderr+stdout)
			}
			return all
		}
		want := answers("rows")
		for i, got := range answers("vector") {
			if got != want[i] {
				t.Errorf("%d rows: %s\ngot\n%.600s\nwant\n%.600s", rows, loops[i], got, want[i])
			}
		}
	}
}
