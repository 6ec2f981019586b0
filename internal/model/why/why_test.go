package why_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/v4lang/v4lang/internal/command"
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lang/syntax"
	"github.com/v4lang/v4lang/internal/model"
	"github.com/v4lang/v4lang/internal/model/why"
	"github.com/v4lang/v4lang/internal/sys/sandbox"
)

const program = `Set Strict
Load "DIR/sales.csv" As Sale
Rules "DIR/rules.csv" For Sale Gives Rate
[Sale.. Net] {Sale.Qty * Sale.Price * (1 - Sale.Rate)}
[Revenue] Total(Sale.Net)
[Large] Total(Sale.Net If::{Sale.Qty > 20})
[Discounted] Total(Sale.. If::{Sale.Rate > 0})
[Rebates] Total(Sale.Rebate)
[Growth] {[Revenue] - Period([Revenue] Back::Year)}
Eval Tally(Sale.. If::{Sale.Qty > 3} (Sum::Sale.Net By::Sale.Zone Bind::[Tallied]))
Context Add UYear:2025
Context Add Zone:Z1
`

func load(t *testing.T) *command.Interp {
	r := rand.New(rand.NewPCG(3, 4))
	sales, rules := "Day,Zone,Item,Qty,Price,Rebate\n", "Item,Min Qty,Rate\n,,0\n,30,4%\n"
	for i := range 3000 {
		sales += fmt.Sprintf("%d-03-05,Z%d,I%d,%d,%.2f,%s\n", 2024+i%2, r.IntN(3), r.IntN(40), r.IntN(50)-5, 100*r.Float64(), []string{"", "3"}[r.IntN(2)])
	}
	for i := range 25 {
		rules += fmt.Sprintf("I%d,,%d%%\n", i, r.IntN(30))
	}
	dir := t.TempDir()
	for name, text := range map[string]string{"sales.csv": sales, "rules.csv": rules} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	var out strings.Builder
	in := command.New(eval.New(eval.Config{Stdout: &out, Stderr: &out, Guard: new(sandbox.Guard)}, model.Families()...))
	if err := in.RunLines("test", syntax.TextLines(strings.ReplaceAll(program, "DIR", filepath.ToSlash(dir)))); err != nil || out.Len() > 0 {
		t.Fatal(err, out.String())
	}
	return in
}

// checkSums counts the nodes whose parts add up to their value, and fails for any whose parts do not.
func checkSums(t *testing.T, node *why.Node, counts map[why.Part]int) {
	sums := map[why.Part]float64{}
	for _, child := range node.Children {
		n, _ := child.Value.Number()
		sums[child.Part] += n.Float()
		checkSums(t, child, counts)
	}
	delete(sums, why.None)
	for part, sum := range sums {
		if whole, _ := node.Value.Number(); math.Abs(sum-whole.Float()) > 1e-9*math.Abs(sum) || sum == 0 {
			t.Errorf("%s is %s, and its parts add up to %v", node.Label, node.Value, sum)
		}
		counts[part]++
	}
}

func TestAmountsAddUp(t *testing.T) {
	in := load(t)
	for name, want := range map[string][2]int{
		"Revenue": {1, 1}, "Large": {1, 1}, "Discounted": {1, 1}, "Rebates": {1, 0}, "Growth": {2, 2}, "Tallied": {1, 0},
	} {
		for _, rows := range []int{1, why.DefaultRows, 1000} {
			request := why.Request{Depth: why.DefaultDepth, Rows: rows}
			request.Name = name
			root, err := why.Trace(in.Ctx, request)
			if err != nil {
				t.Fatal(name, err)
			}
			counts := map[why.Part]int{}
			checkSums(t, root, counts)
			if got := [2]int{counts[why.Records], counts[why.Rules]}; got != want {
				t.Errorf("%s has %v lists of records and of rules, want %v", name, got, want)
			}
		}
	}
}
