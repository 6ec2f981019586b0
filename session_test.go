package v4_test

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	v4 "github.com/v4lang/v4lang"
)

func session(t *testing.T, rt *v4.Runtime) *v4.Runtime {
	t.Helper()
	s, err := rt.Session(v4.Options{})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { s.Close() })
	return s
}

func TestSessionsRunSideBySide(t *testing.T) {
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "sales.csv"), []byte("Region,Qty\n"+strings.Repeat("East,1\nWest,2\n", 40_000)), 0o666); err != nil {
		t.Fatal(err)
	}
	rt := start(t, v4.Options{Dir: dir}, "Set Strict\nLoad \"sales.csv\" As Sale\n[Price] 1\n[Revenue] Total({Sale.Qty * [Price]})")
	var all sync.WaitGroup
	for i := 2; i < 8; i++ {
		all.Go(func() {
			s, err := rt.Session(v4.Options{})
			if err != nil {
				t.Error(err)
				return
			}
			defer s.Close()
			wantValue(t, s, "[Revenue]", v4.Points{"Region": "West"}, "80000")
			whatIf := fmt.Sprintf("[Price] %d\nEval AggDel(Sale:2)\nLoad \"sales.csv\" As Sale\n[Name%[1]d] Region:Own%[1]d", i)
			if err := s.Run(t.Context(), "what-if", whatIf); err != nil {
				t.Error(err)
			}
			wantValue(t, s, "[Revenue]", v4.Points{"Region": "West"}, fmt.Sprint(159_998*i))
			wantValue(t, s, fmt.Sprintf("[Name%d]", i), nil, fmt.Sprint("Own", i))
		})
	}
	all.Wait()
	wantValue(t, rt, "[Revenue]", nil, "120000")
}

func TestRuntimeIsFrozenWhileItHasSessions(t *testing.T) {
	rt := start(t, v4.Options{}, "[A] 1")
	s := session(t, rt)
	for _, err := range []error{rt.Run(t.Context(), "more", "[A] 2"), rt.Close()} {
		if err == nil || !strings.Contains(err.Error(), "has open sessions") {
			t.Errorf("got %v", err)
		}
	}
	wantValue(t, session(t, s), "[A]", nil, "1")
}

func TestSessionHasWhatTheRuntimeDefined(t *testing.T) {
	dir := t.TempDir()
	if err := start(t, v4.Options{Dir: dir}, "Area Create kept\nDim Kind Dictionary\n[Kept Kind:Old] \"from the area\"").Close(); err != nil {
		t.Fatal(err)
	}
	rt := start(t, v4.Options{Dir: dir}, `Area Read kept
Dim Tier Int Range Multiple
Dim Part Int
Dim Shade Dictionary PointCreate Point
Point Shade Red Green
[Rate Tier:1..9,20] 5
[Rate Tier:>100] 7
Context Add Tier:3
Eval Tally(Int:1..2000 (Sum::Int* By::Int* Bind::[Same]))
Eval BindQE([Root] Tree(Dim:Part Create?))
Eval Tree([Root] Value::42)
Eval BindQE([Grid] Array(Dim:Int 3))
`)
	err := rt.Register(v4.Module{Name: "Answer", Func: func(context.Context, []v4.Value) (any, error) { return 42, nil }})
	if err != nil {
		t.Fatal(err)
	}
	expressions := []string{"[Kept Kind:Old]", "[Rate]", "[Rate Tier:101]", "[Same Int:1500]", "List(Shade.. Nth::-1)", "Tree([Root] Value?)", "Answer()"}
	var wanted []string
	for _, expression := range expressions {
		v, err := rt.Eval(t.Context(), expression, nil)
		if err != nil {
			t.Error(err)
		}
		wanted = append(wanted, v.String())
	}
	s := session(t, rt)
	for i, expression := range expressions {
		wantValue(t, s, expression, nil, wanted[i])
	}
	if _, err := s.Eval(t.Context(), "[Grid],0", nil); err == nil || !strings.Contains(err.Error(), "belongs to the run that made it") {
		t.Errorf("an array gives %v", err)
	}
}

func TestSessionStaysInTheSandbox(t *testing.T) {
	rt := start(t, v4.Options{Dir: t.TempDir(), Sandbox: true}, "")
	if _, err := rt.Session(v4.Options{Dir: t.TempDir()}); err == nil || !strings.Contains(err.Error(), "outside the working folder") {
		t.Errorf("another folder gives %v", err)
	}
	if _, err := session(t, rt).Eval(t.Context(), `Spawn("echo")`, nil); err == nil || !strings.Contains(err.Error(), "not allowed") {
		t.Errorf("a process gives %v", err)
	}
}

// The area has prices kept as decimals, names, a name whose bindings are deferred, and a damaged field that no session reads.
func TestSessionsReadAnAreaAsTheyNeedIt(t *testing.T) {
	dir := t.TempDir()
	rows := "Region,Price,Serial\n" + strings.Repeat("East,1.25,0\nWest,2.5,"+fmt.Sprint(0x4142434445464748)+"\n", 40_000)
	if err := os.WriteFile(filepath.Join(dir, "sales.csv"), []byte(rows), 0o666); err != nil {
		t.Fatal(err)
	}
	start(t, v4.Options{Dir: dir}, "Set Strict\nArea Create shop\nLoad \"sales.csv\" As Sale\nDim Item Int\n"+
		"Eval Enum(Item:1..100 @BindEE(@[Cost Item*] {Item* * 10}))\nArea Close")
	path := filepath.Join(dir, "shop.v4a")
	data, err := os.ReadFile(path)
	if err == nil {
		err = os.WriteFile(path, []byte(strings.Replace(string(data), "HGFEDCBA", "spoilt..", 1)), 0o666)
	}
	if err != nil {
		t.Fatal(err)
	}
	rt := start(t, v4.Options{Dir: dir}, "Set Strict\nArea Read shop")
	var all sync.WaitGroup
	for range 4 {
		all.Go(func() {
			s, err := rt.Session(v4.Options{})
			if err != nil {
				t.Error(err)
				return
			}
			defer s.Close()
			wantValue(t, s, "Total(Sale.Price)", v4.Points{"Region": "West"}, "100000")
			wantValue(t, s, "[Cost Item:7]", nil, "70")
			if err := s.Run(t.Context(), "serials", "= Total(Sale.Serial)"); err == nil || !strings.Contains(err.Error(), "shop.v4a is damaged") {
				t.Errorf("a damaged field gives %v", err)
			}
		})
	}
	all.Wait()
	wantValue(t, rt, "Total(Sale.Price)", nil, "150000")
}
