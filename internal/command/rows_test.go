package command

import (
	"fmt"
	"math/rand/v2"
	"runtime"
	"strings"
	"testing"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lang/syntax"
	"github.com/v4lang/v4lang/internal/model"
	"github.com/v4lang/v4lang/internal/module/layout"
	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/sys/sandbox"
)

const rowDims = `Dim Row,Other AggRef
Dim Name Dictionary
Dim Exact Dictionary CaseSensitive
Dim Known Dictionary NoCreate
Dim Cash Fixed Decimals 2
`

// prepare runs a program, and returns its interpreter and all that it has written.
func prepare(t testing.TB, program string) (*Interp, *strings.Builder) {
	t.Helper()
	out := new(strings.Builder)
	in := New(eval.New(eval.Config{Stdout: out, Stderr: out, Guard: new(sandbox.Guard)}, model.Families()...))
	if err := in.RunLines("test", syntax.TextLines(rowDims+program)); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	return in, out
}

func includeText(t testing.TB, in *Interp, text string) {
	t.Helper()
	if err := in.includeData("d", strings.NewReader(text), &include{table: "Tbl"}); err != nil {
		t.Fatal(err)
	}
}

// ways reports which of the fast ways can run the macro Keep.
func ways(t testing.TB, in *Interp) (stored, compiled bool) {
	t.Helper()
	tbl, err := layout.Find(in.Ctx, "Tbl")
	m, macroErr := in.Macro("Keep")
	if err != nil || macroErr != nil {
		t.Fatal(err, macroErr)
	}
	plan, stored := in.storePlan(tbl)
	return stored && layout.CanStore(in.Ctx, tbl, layout.Input{}, plan.Plan), in.compileForRows(m, tbl) != nil
}

func TestWaysOfRunningARowMacro(t *testing.T) {
	for body, want := range map[string][2]bool{
		"Context Add Row:{new}\nBFAggregate< Row* #Tbl# >":                {true, true},
		"C Row+; Agg< Row* B* <> \"x\" A* > Errors Abort /* a comment */": {true, true},
		"Aggregate< Row:{new} #Tbl:1# #y# >":                              {true, false},
		"C Row+\nAggregate< Other* #Tbl# >":                               {false, true},
		"C Row+\nAggregate< Row* Plus(A* 1) >":                            {false, true},
		"C Row+\nAggregate< Row* Other:{new} >":                           {false, true},
		"Aggregate< A* B* >\nPoint Name B*\n[Of A*] B*\n= A*":             {false, true},
		"Aggregate< Row+ #y+# >":                                          {false, false},
		"Eval Do($x:=A* $x)":                                              {false, false},
		"Eval ^p\"Row+\"":                                                 {false, false},
		"If1 Same B* \"x\" = A*":                                          {false, false},
		"Context Push frame":                                              {false, false},
	} {
		in, _ := prepare(t, "Set Parameter y `1\nTable Tbl Macro Keep\nColumn A Int, B Name\nEndTable\n{/Keep()\n"+body+"\n}/Keep")
		if stored, compiled := ways(t, in); stored != want[0] || compiled != want[1] {
			t.Errorf("%q: stored %v and compiled %v, want %v", body, stored, compiled, want)
		}
		if in.parameter('y').number() != 1 || len(in.Areas.Tables(in.Lookup("Row"))) > 0 {
			t.Errorf("%q: looking at the macro had an effect", body)
		}
	}
}

var (
	someColumns = []struct {
		text  string
		usual int // index in someFields
	}{
		{"Int", 0}, {"Int Default Int:none Error 9", 0}, {"Int Scale 10 Substitution 0=10", 0}, {"Int Format Money", 0},
		{"Int Dimension Name", 0}, {"Int Format Hexadecimal Error 0", 0}, {"Int Prefix \"1\" Error 0", 0}, {"Num", 1},
		{"Num Decimals 2 Default 0.0", 1}, {"Cash Error Cash:0", 1}, {"Name", 2}, {"Name Uppercase Default Name:no", 2}, {"Exact", 2},
		{"Known Error Known:no", 2}, {"Alpha Default \"\"", 2}, {"Alpha Trim FixedLength 3", 2}, {"Logical Error Logical:0", 2},
		{"UDate Error UDate:none", 3}, {"UDT", 3}, {"Alpha Ignore", 2},
	}
	someFields = []func(*rand.Rand) string{
		func(r *rand.Rand) string { return fmt.Sprint(r.IntN(2000) - 500) },
		func(r *rand.Rand) string { return fmt.Sprintf("%.*f", r.IntN(5), r.NormFloat64()*100) },
		func(r *rand.Rand) string {
			return fmt.Sprint([]string{"n", "N", "y"}[r.IntN(3)], r.IntN(1+r.IntN(3000)))
		},
		func(r *rand.Rand) string { return fmt.Sprintf("2024-%02d-%02d", 1+r.IntN(12), 1+r.IntN(28)) },
	}
	oddFields = []string{"", " ", " 12 ", "007", "-0", "2.5", "7-", "1e3", "3..7", "$5", "x", `"1,200"`, `"a""b"`, "\"two\nlines\"", `"bad"quote`,
		"9223372036854775807", "922337203685477580", "0.123456789012345678", `a\tb`}
)

// someLoad returns a table and a file for it, of which a few fields are odd.
func someLoad(r *rand.Rand, rows int) (definition, text string) {
	layout := r.IntN(3)
	definition = "Point Known no\nTable Tbl Macro Keep Header 1 Comment \"#\" " + []string{"CSV", "Tab", ""}[layout] + "\n"
	var usual []int
	for i := range 1 + r.IntN(6) {
		col := someColumns[r.IntN(len(someColumns))]
		definition += fmt.Sprintf("Column C%d %s%s\n", i, col.text, []string{"", "", " Width 12"}[layout])
		usual = append(usual, col.usual)
	}
	var file strings.Builder
	for range rows {
		var fields []string
		for _, kind := range usual[:len(usual)-r.IntN(100)/99] {
			field := someFields[kind](r)
			if r.IntN(40) == 0 {
				field = oddFields[r.IntN(len(oddFields))]
			}
			fields = append(fields, fmt.Sprintf("%*s", layout/2*12, field))
		}
		file.WriteString(strings.Join(fields, []string{",", "\t", ""}[layout]) + []string{"\n", "\r\n", "\n#,\"\n\n"}[r.IntN(21)/10])
	}
	return definition + "EndTable\n", file.String()
}

// outcome describes all that a load has done: its messages, records, names and context.
func outcome(t *testing.T, in *Interp, out *strings.Builder) string {
	m, _ := in.Macro("Keep")
	fmt.Fprintln(out, in.Errors, m.Uses, in.Points())
	for _, records := range in.Areas.Tables(in.Lookup("Row")) {
		for row := range records.Rows() {
			for i := range records.Fields {
				p, err := records.Field(row, i)
				if err != nil {
					t.Fatal(err)
				}
				if p.Valid() && p.Class().Inline {
					fmt.Fprint(out, p.Class().ID, ":", p.Int(), " ")
				} else if p.Valid() {
					fmt.Fprint(out, p.Full(), " ")
				}
			}
			fmt.Fprintln(out)
		}
	}
	for _, dict := range []*point.Dict{in.Names, in.Lookup("Exact").Dict} {
		dict.Made(0, func(name string) { fmt.Fprintln(out, name) })
	}
	return out.String()
}

func TestEveryWayLoadsTheSame(t *testing.T) {
	const keep = "Context Add Row:{new}\nAggregate< Row* #Tbl# <> 7 >\n"
	bodies := []struct {
		text             string
		stored, compiled bool
		cores            int
	}{{"If1 True " + keep, false, false, 1}, {keep + "Eval 1\n", false, true, 1}, {keep, true, true, 1}, {keep, true, true, 4}}
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for seed := range uint64(60) {
		rows := 300
		if seed%30 == 0 {
			rows = 70_000 // several blocks, and more than a chunk
		}
		definition, text := someLoad(rand.New(rand.NewPCG(seed, 1)), rows)
		var want []string
		for _, body := range bodies {
			runtime.GOMAXPROCS(body.cores)
			in, out := prepare(t, definition+"{/Keep()\n"+body.text+"}/Keep")
			if stored, compiled := ways(t, in); stored != body.stored || compiled != body.compiled {
				t.Fatalf("seed %d: %q is stored %v and compiled %v", seed, body.text, stored, compiled)
			}
			includeText(t, in, text)
			got := strings.Split(outcome(t, in, out), "\n")
			if want == nil {
				want = got
			}
			for i := range max(len(got), len(want)) {
				if i >= len(got) || i >= len(want) || got[i] != want[i] {
					t.Fatalf("seed %d, %q:\n%sgot  %q\nwant %q", seed, body.text, definition, got[min(i, len(got)-1)], want[min(i, len(want)-1)])
				}
			}
		}
	}
}

func BenchmarkRowMacro(b *testing.B) {
	var text strings.Builder
	r := rand.New(rand.NewPCG(1, 1))
	for range 100_000 {
		fmt.Fprintf(&text, "%s,%s,%s,%s\n", someFields[0](r), someFields[1](r), someFields[2](r), someFields[3](r))
	}
	for name, body := range map[string]string{
		"stored":   "C Row+; Aggregate< Row* #Tbl# >",
		"compiled": "C Row+; Aggregate< Row* #Tbl# Mult(A* B*) >",
		"reread":   "C Row+; If1 Defined A* Aggregate< Row* #Tbl# >",
	} {
		b.Run(name, func(b *testing.B) {
			b.SetBytes(int64(text.Len()))
			for b.Loop() {
				in, _ := prepare(b, "Table Tbl CSV Macro Keep\nColumn A Int, B Num, C Name, D UDate\nEndTable\n{/Keep()\n"+body+"\n}/Keep")
				includeText(b, in, text.String())
			}
		})
	}
}
