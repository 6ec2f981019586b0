package v4_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"iter"
	"math"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	v4 "github.com/v4lang/v4lang"
)

// start makes a runtime and runs source in it.
func start(t *testing.T, o v4.Options, source string) *v4.Runtime {
	t.Helper()
	rt, err := v4.New(o)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { rt.Close() })
	if err := rt.Run(t.Context(), "test.v4", source); err != nil {
		t.Fatal(err)
	}
	return rt
}

func wantValue(t *testing.T, rt *v4.Runtime, expression string, points v4.Points, want string) v4.Value {
	t.Helper()
	v, err := rt.Eval(t.Context(), expression, points)
	if err != nil || v.String() != want {
		t.Errorf("%s with %v: got %s and %v, want %s", expression, points, v, err, want)
	}
	return v
}

func wantError(t *testing.T, err error, part string) {
	t.Helper()
	if _, ours := errors.AsType[*v4.Error](err); !ours || !strings.Contains(err.Error(), part) {
		t.Errorf("got %v, want an Error with %q", err, part)
	}
}

func rowsOf(rows ...[]any) iter.Seq2[[]any, error] {
	return func(yield func([]any, error) bool) {
		for _, row := range rows {
			if !yield(row, nil) {
				return
			}
		}
	}
}

// held lists the Go types that a value gives.
func held(v v4.Value) string {
	var parts []string
	add := func(x any, err error) {
		if err == nil {
			parts = append(parts, fmt.Sprintf("%T %[1]v", x))
		}
	}
	add(v.Bool())
	add(v.Int())
	add(v.Float())
	add(v.Time())
	add(v.List())
	if v.IsNone() {
		parts = append(parts, "none")
	}
	return strings.Join(parts, ", ")
}

func TestValues(t *testing.T) {
	rt := start(t, v4.Options{}, "")
	for _, c := range [][3]string{
		{"{6 * 7}", "42", "int64 42, float64 42"},
		{"9007199254740993", "9007199254740993", "int64 9007199254740993, float64 9.007199254740992e+15"},
		{"-3", "-3", "int64 -3, float64 -3"},
		{"2.5", "2.5", "float64 2.5"},
		{"1e30", "1e+30", "float64 1e+30"},
		{"UFix:19.90", "19.90", "float64 19.9"},
		{"UFix:20", "20.00", "int64 20, float64 20"},
		{"{1 < 2}", "Yes", "bool true"},
		{`"12"`, "12", ""},
		{"Int:1..3", "1..3", ""},
		{"UMonth:202503", "Mar-25", ""},
		{"UDate:20250304", "04-Mar-25", "time.Time 2025-03-04 00:00:00 +0000 UTC"},
		{`UDT:"4-Mar-2025 13:14:15"`, "04-Mar-25:13:14:15", "time.Time 2025-03-04 13:14:15 +0000 UTC"},
		{"UV4:none", "", "none"},
		{"Int:none", "", "none"},
		{"UDate:none", "", "none"},
		{"UDim:5", "5", "int64 5, float64 5"},
		{"()", "()", "[]v4.Value []"},
		{"(1 (a 2.5))", "(1 (a 2.5))", "[]v4.Value [1 (a 2.5)]"},
	} {
		if got := held(wantValue(t, rt, c[0], nil, c[1])); got != c[2] {
			t.Errorf("%s: got %s, want %s", c[0], got, c[2])
		}
	}
}

func TestPoints(t *testing.T) {
	type code uint8
	rt := start(t, v4.Options{}, rules+"Context Add Qty:7")
	evening := time.Date(2025, 3, 4, 23, 30, 0, 0, time.FixedZone("", -5*3600))
	for _, c := range []struct {
		dim   string
		value any
		want  string
	}{
		{"Qty", code(3), "3"}, {"Qty", "120", "120"}, {"Qty", 4.0, "4"}, {"Qty", nil, "missing"},
		{"Num", float32(0.1), "0.1"}, {"UFix", "19.99", "19.99"}, {"Logical", true, "Yes"},
		{"Region", 12, "12"}, {"Region", `East] Echo("x"`, `East] Echo("x"`}, {"Alpha", "#a# [b]", "#a# [b]"},
		{"UDT", evening, "04-Mar-25:23:30:00"}, {"UDate", evening, "04-Mar-25"}, {"UMonth", evening, "Mar-25"}, {"UMonth", "Mar-25", "Mar-25"},
		{"List", []any{1, []string{"a"}}, "(1 (a))"},
	} {
		wantValue(t, rt, c.dim+`*,"missing"`, v4.Points{c.dim: c.value}, c.want)
	}
	wantValue(t, rt, "Qty*", nil, "7")

	endless := []any{nil}
	endless[0] = endless
	for part, points := range map[string]v4.Points{
		"did you mean Region?": {"Regoin": "East"}, "99.5 would be rounded to 100": {"Qty": 99.5}, "rounded to 1.01": {"UFix": 1.005},
		"the point on Qty": {"Qty": "many"}, "NaN": {"Num": math.NaN()}, "cannot hold": {"Qty": uint64(math.MaxUint64)},
		"got a map": {"Qty": map[int]int{}}, "1000 deep": {"List": endless},
	} {
		_, err := rt.Eval(t.Context(), "1", points)
		wantError(t, err, part)
	}
}

func TestOnlyAFailureIsErrFailed(t *testing.T) {
	rt := start(t, v4.Options{}, "[Loop] [Loop]")
	for _, c := range []struct {
		expression, part string
		failed           bool
	}{
		{"[Missing]", "no binding matches", true}, {"[Missing", "(expression):1", false}, {"1 2", "the end of the expression", false},
		{"", "want", false}, {"[Loop]", "100,000", false}, {`EchoE("no sales")`, "no sales", false},
	} {
		_, err := rt.Eval(t.Context(), c.expression, nil)
		wantError(t, err, c.part)
		if errors.Is(err, v4.ErrFailed) != c.failed {
			t.Errorf("%s: ErrFailed is %v", c.expression, !c.failed)
		}
	}
	wantValue(t, rt, "Plus(1\n  2)\n", nil, "3")
}

func TestRunReturnsEveryKindOfError(t *testing.T) {
	var out strings.Builder
	rt := start(t, v4.Options{Stdout: &out}, "[Kept] 1\nExit\nError not reached")
	for _, c := range [][2]string{
		{"Eval [Missing]\n= 0", "bad.v4:1:6"}, {"= [Missing]\n= 1", "no binding"}, {`Eval EchoE("no sales")`, "no sales"},
		{`Eval EchoW("late" Exit::3)`, "status to 3"}, {"Table T\nColumn", "bad.v4:2"}, {"If True", "no EndIf"},
	} {
		wantError(t, rt.Run(t.Context(), "bad.v4", c[0]), c[1])
	}
	if err := rt.Run(t.Context(), "good.v4", "Table T\nColumn A Int\nEndTable\n= {[Kept] + 1}"); err != nil || out.String() != "Int:1\nInt:2\n" {
		t.Errorf("got %v and %q", err, out.String())
	}
}

func TestLoad(t *testing.T) {
	rt := start(t, v4.Options{}, "Dim Price Fixed Decimals 2")
	columns := []string{"zip code", "Weight", "Price", "Day", "At", "Paid"}
	day := time.Date(2025, 3, 4, 0, 0, 0, 0, time.UTC)
	for _, rows := range [][][]any{
		{{"12", 2.0, "19.99", day, day, true}, {"007", 3, "5", day, day.Add(time.Hour), nil}},
		{{"NA", 0.5, "", nil, nil, false}},
	} {
		if err := rt.Load(t.Context(), "Order", columns, rowsOf(rows...)); err != nil {
			t.Fatal(err)
		}
	}
	const all = "EnumCL(Order.. @MakeL(Order.ZipCode Order.Weight Order.Price,x Order.Day,x Order.At,x Order.Paid,x))"
	const want = "((12 2 19.99 04-Mar-25 04-Mar-25:00:00:00 Yes) (007 3 5.00 04-Mar-25 04-Mar-25:01:00:00 x) (NA 0.5 x x x No))"
	wantValue(t, rt, all, nil, want)

	for part, rows := range map[string]iter.Seq2[[]any, error]{
		"row 2 has 2 values, want 1": rowsOf([]any{1}, []any{1, 2}),
		"row 2, column Weight":       rowsOf([]any{1}, []any{"heavy"}),
		"+Inf":                       rowsOf([]any{math.Inf(1)}),
		"unexpected EOF":             func(yield func([]any, error) bool) { _ = yield([]any{1}, nil) && yield(nil, io.EOF) },
		"a panic in the rows: oops":  func(func([]any, error) bool) { panic("oops") },
		"needs rows":                 nil,
	} {
		wantError(t, rt.Load(t.Context(), "Order", []string{"Weight"}, rows), part)
	}
	wantError(t, rt.Load(t.Context(), "my orders", columns, rowsOf()), "cannot name")
	wantError(t, rt.Load(t.Context(), "Int", columns, rowsOf()), "already a dimension")
	wantValue(t, rt, all, nil, want)
}

type key struct{}

func TestModules(t *testing.T) {
	rt := start(t, v4.Options{}, "")
	for name, f := range map[string]func(context.Context, []v4.Value) (any, error){
		"Mirror":  func(_ context.Context, args []v4.Value) (any, error) { return args, nil },
		"Caller":  func(ctx context.Context, _ []v4.Value) (any, error) { return ctx.Value(key{}), nil },
		"Absent":  func(context.Context, []v4.Value) (any, error) { return os.ReadFile("no such file") },
		"Crash":   func(_ context.Context, args []v4.Value) (any, error) { return args[0], nil },
		"Odd":     func(context.Context, []v4.Value) (any, error) { return struct{}{}, nil },
		"Reenter": func(ctx context.Context, _ []v4.Value) (any, error) { return rt.Eval(ctx, "1", nil) },
	} {
		if err := rt.Register(v4.Module{Name: name, Args: -1, Func: f}); err != nil {
			t.Fatal(err)
		}
		wantError(t, rt.Register(v4.Module{Name: strings.ToUpper(name), Func: f}), "already a module")
	}
	wantError(t, rt.Register(v4.Module{Name: "Empty"}), "no Func")
	wantError(t, rt.Register(v4.Module{Name: "2x"}), "cannot name")

	wantValue(t, rt, `Mirror(1 2.5 "a" TRUE UDate:20250304 (x))`, nil, "(1 2.5 a Yes 04-Mar-25 (x))")
	if v, err := rt.Eval(context.WithValue(t.Context(), key{}, "Ann"), "Caller()", nil); v.String() != "Ann" {
		t.Errorf("got %s and %v, want the value in the context", v, err)
	}
	_, err := rt.Eval(t.Context(), "Absent()", nil)
	if _, found := errors.AsType[*fs.PathError](err); !found || !errors.Is(err, fs.ErrNotExist) || !errors.Is(err, v4.ErrFailed) {
		t.Errorf("got %v, want a failure that wraps the module's error", err)
	}
	for expression, part := range map[string]string{"Crash(),0": "Crash: a panic in its Func", "Odd(),0": "got a struct", "Reenter()": "busy"} {
		_, err := rt.Eval(t.Context(), expression, nil)
		wantError(t, err, part)
	}
}

func TestPureModuleInATally(t *testing.T) {
	rt := start(t, v4.Options{}, "")
	const rows = 200_000
	err := rt.Load(t.Context(), "Row", []string{"Size"}, func(yield func([]any, error) bool) {
		for i := 0; i < rows && yield([]any{i % 4}, nil); i++ {
		}
	})
	var calls atomic.Int64
	err = errors.Join(err, rt.Register(v4.Module{Name: "Square", Args: 1, Pure: true, Func: func(_ context.Context, args []v4.Value) (any, error) {
		calls.Add(1)
		n, err := args[0].Int()
		return n * n, err
	}}))
	if err != nil {
		t.Fatal(err)
	}
	wantValue(t, rt, "Do(Tally(Row.. (Sum::Square(Row.Size) Bind::Total)) [Total])", nil, fmt.Sprint(rows/4*(1+4+9)))
	if calls.Load() > rows/100 {
		t.Errorf("got %d calls for 4 distinct values", calls.Load())
	}
}

func TestCancellingEndsOneCall(t *testing.T) {
	rt := start(t, v4.Options{}, "[Kept] 1")
	var cancel context.CancelFunc
	err := rt.Register(v4.Module{Name: "Cancel", Args: 1, Func: func(ctx context.Context, args []v4.Value) (any, error) {
		cancel()
		if notices, _ := args[0].Bool(); notices {
			return nil, ctx.Err()
		}
		return 1, nil
	}})
	if err != nil {
		t.Fatal(err)
	}
	for _, source := range []string{"Eval Enum(@Cancel(FALSE)),0", "Eval Cancel(TRUE),0"} {
		var ctx context.Context
		ctx, cancel = context.WithCancel(t.Context())
		if err := rt.Run(ctx, "loop.v4", source); !errors.Is(err, context.Canceled) {
			t.Errorf("%s: got %v", source, err)
		}
		cancel()
		wantValue(t, rt, "Enum(Int:1..10000 @[Kept])", nil, "1")
	}
}

func TestTransactionOutlastsTheContextOfACall(t *testing.T) {
	rt := start(t, v4.Options{Dir: t.TempDir()}, "")
	for _, source := range []string{
		`Eval DBConnect(DSN::"sqlite:shop.db" Id::shop); Eval DBXct(SQL::"create table t (n integer)")`,
		`Eval DBConnect(Id::shop AutoCommit::FALSE); Eval DBXct(SQL::"insert into t values (5)")`,
		`Eval DBConnect(Id::shop Commit::TRUE); Load "sqlite:shop.db" As Row Query "select n from t"`,
	} {
		ctx, cancel := context.WithCancel(t.Context())
		err := rt.Run(ctx, "db.v4", source)
		cancel()
		if err != nil {
			t.Fatal(err)
		}
	}
	wantValue(t, rt, "EnumCL(Row.. @Row.N)", nil, "(5)")
}

func TestRuntimesSideBySide(t *testing.T) {
	var wg sync.WaitGroup
	for i := range 4 {
		dir := t.TempDir()
		if err := os.WriteFile(filepath.Join(dir, "n.csv"), fmt.Appendf(nil, "Name,Count\nname%d,%[1]d\nother,10\n", i), 0o666); err != nil {
			t.Fatal(err)
		}
		rt := start(t, v4.Options{Dir: dir, Sandbox: i%2 == 0}, "")
		wg.Go(func() {
			err := rt.Register(v4.Module{Name: "Own", Func: func(context.Context, []v4.Value) (any, error) { return i, nil }})
			if err = errors.Join(err, rt.Run(t.Context(), "p.v4", `Area Create own; Load "n.csv" As Row; Eval Echo(Own()) >own.txt`)); err != nil {
				t.Error(err)
			}
			for range 50 {
				wantValue(t, rt, "Do(Tally(Row.. (Sum::Row.Count Bind::Total)) {[Total] + Own()})", nil, fmt.Sprint(10+2*i))
			}
			if text, _ := os.ReadFile(filepath.Join(dir, "own.txt")); string(text) != fmt.Sprintln(i) {
				t.Errorf("runtime %d wrote %q", i, text)
			}
		})
	}
	wg.Wait()
}

func TestSandbox(t *testing.T) {
	rt := start(t, v4.Options{Dir: t.TempDir(), Sandbox: true}, "")
	wantError(t, rt.Run(t.Context(), "p.v4", `Eval Echo(1) >"../outside.txt"`), "outside the working folder")
	_, err := v4.New(v4.Options{Dir: filepath.Join(t.TempDir(), "absent")})
	wantError(t, err, "working folder")
}

func TestCloseSavesAreasUnlessARunWasCutShort(t *testing.T) {
	o := v4.Options{Dir: t.TempDir()}
	if err := start(t, o, "Area Create rules\n[Motto] \"first\"").Close(); err != nil {
		t.Fatal(err)
	}
	rt := start(t, o, "Area Update rules")
	wantError(t, rt.Run(t.Context(), "p.v4", "[Motto] <= \"second\"\nError stop"), "stop")
	wantError(t, rt.Close(), "is not saved")

	rt = start(t, o, "Area Read rules")
	v := wantValue(t, rt, "[Motto]", nil, "first")
	if err := errors.Join(rt.Close(), rt.Close()); err != nil || v.String() != "first" {
		t.Errorf("after Close, got %v and %s", err, v)
	}
	wantError(t, rt.Run(t.Context(), "p.v4", "= 1"), "closed")
}

// faulty panics whatever it is asked.
type faulty struct{}

func (faulty) Read([]byte) (int, error)  { panic("in Read") }
func (faulty) Write([]byte) (int, error) { panic("in Write") }
func (faulty) Error() string             { panic("in Error") }

func TestNoPanicReachesTheCaller(t *testing.T) {
	long := io.MultiReader(strings.NewReader("A,B\n"+strings.Repeat("1,2\n", 1<<21)), faulty{})
	for _, c := range []struct {
		options      v4.Options
		source, part string
	}{
		{v4.Options{Stdout: faulty{}}, "= 1", "in Write"}, {v4.Options{Stderr: faulty{}}, "= [Missing]", "no binding"},
		{v4.Options{Stdin: faulty{}}, "Load - As Row", "in Read"}, {v4.Options{Stdin: long}, "Load - As Row", "in Read"},
	} {
		wantError(t, start(t, c.options, "").Run(t.Context(), "p.v4", c.source), c.part)
	}
	rt := start(t, v4.Options{}, "")
	wantError(t, rt.Load(t.Context(), "Row", []string{"A"}, func(yield func([]any, error) bool) { yield(nil, faulty{}) }), "in Error")
	for _, rt := range []*v4.Runtime{nil, {}} {
		wantError(t, rt.Run(t.Context(), "p.v4", "= 1"), "not made by New")
	}
}
