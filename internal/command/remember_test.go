package command

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lang/syntax"
	"github.com/v4lang/v4lang/internal/model"
	"github.com/v4lang/v4lang/internal/sys/sandbox"
)

const planningModel = `Set Strict
Load "FILE" As Firm
Dim Month Integer Range
Dim Scenario Dictionary Multiple
[Rate] 2
[Rate Scenario:High] 3
[Season Month..] 1
[Pool] Total(Firm.Staff)
[Peers Team..] (Firm:1 Firm:2)
[Firm.. Driver] {Firm.Staff + Month* * [Rate] + [Season Month*] + [Pool | Firm.Team]}
[Base Team..] Sum(Firm.Driver/Team.Peers)
[Balance Firm.. Month:0] Firm.Staff
[Balance Firm.. Month..] {Firm.Driver + [Base Firm.Team] + [Balance Firm* Month:={Month* - 1}] + [Extra],0}
[Interest Firm.. Month..] {[Debt Firm* Month:={Month* - 1}] * [Rate] // 100}
[Debt Firm.. Month:0] Firm.Staff
[Debt Firm.. Month..] {[Debt Firm* Month:={Month* - 1}] + [Interest Firm* Month*] + [Season Month*] + [Extra],0}
[Running Month:0] 0
[Running Month..] {[Pool] * [Rate] + [Season Month*] + [Running Month:={Month* - 1}] + [Rate]}
`

// change makes up a command that may make remembered results stale, or that asks for some.
func change(r *rand.Rand) string {
	n, month := r.IntN(9), 1+r.IntN(6)
	commands := []string{
		fmt.Sprintf("[Rate] <= %d", n),
		fmt.Sprintf("[Rate Month:%d Scenario..] <= %d", month, n),
		fmt.Sprintf("[Season Month:%d] <= %d", month, n),
		fmt.Sprintf("[Extra Scenario:Low] <= %d", n),
		fmt.Sprintf("[Peers Team:T%d] <= (Firm:%d)", n%2, 1+n%3),
		"[Peers Team:T1] <= (Month:1 Month:2)",
		fmt.Sprintf("[Balance Firm:2 Month:%d] <= %d", month, n),
		fmt.Sprintf("[Debt Firm:3 Month:%d] <= %d", month, n),
		fmt.Sprintf("Eval Enum(Month:1..%d @Echo(EnumCL(Firm.. If::{Firm.Staff > %d} @[Debt Firm* Month*])))", month, n%3),
		"Eval Enum(Scenario:High,Low @Echo([Interest Firm* Month:6]/Firm..))",
		`Load "FILE" As Firm`,
		"Context Add Scenario:" + []string{"High", "Low", "Base"}[n%3],
		"Context Add Team" + []string{":T0", ":T1", "~"}[n%3],
		"Eval Enum(Month:1..6 @Do(BindQE(@[Season Month*] {Month* + [Rate]}) Echo(Sum([Balance Firm* Month:6]/Firm..))))",
		"Eval Enum(Scenario:High,Low @Echo(Sum([Balance Firm* Month:6]/Firm..) [Running Month:40]))",
		"Eval Enum(Team:T0,T1 @Echo([Running Month:40] Total([Balance Firm* Month:5] If::{Firm.Staff > 1})))",
		"Eval Enum(Month:1..6 @Echo(Sum([Balance Firm* Month*]/Firm..)))",
	}
	return commands[min(r.IntN(len(commands)+4), len(commands)-1)]
}

func TestRememberingChangesNoAnswer(t *testing.T) {
	file := filepath.Join(t.TempDir(), "firms.csv")
	if err := os.WriteFile(file, []byte("Team,Staff\nT0,4\nT1,7\nT0,1\nT1,2\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	var work [3]int64
	for seed := range uint64(12) {
		r := rand.New(rand.NewPCG(seed, 18))
		program := planningModel
		for range 16 {
			program += change(r) + "\n"
		}
		var outputs [3]strings.Builder
		for i, way := range []string{"", "", "vector"} {
			t.Setenv("V4_TALLY", way)
			in := New(eval.New(eval.Config{Stdout: &outputs[i], Stderr: &outputs[i], Guard: new(sandbox.Guard)}, model.Families()...))
			in.Forgetful = i == 0
			if err := in.RunLines("test", syntax.TextLines(strings.ReplaceAll(program, "FILE", filepath.ToSlash(file)))); err != nil || in.Errors > 0 {
				t.Fatalf("seed %d: %v\n%s", seed, err, &outputs[i])
			}
			work[i] += in.Evaluations
		}
		for i := 1; i < len(outputs); i++ {
			if outputs[0].String() != outputs[i].String() {
				t.Fatalf("seed %d:\n%s\nafresh:\n%s\nremembered:\n%s", seed, program, &outputs[0], &outputs[i])
			}
		}
	}
	if 4*work[1] > 3*work[0] {
		t.Errorf("remembering took %d evaluations, and computing afresh %d, so little was remembered", work[1], work[0])
	}
}
