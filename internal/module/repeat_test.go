package module_test

import (
	"fmt"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/v4lang/v4lang/internal/sys/cputime"
	"github.com/v4lang/v4lang/internal/testkit/runtest"
)

// A repetition does something n times to a value of size n, so it is quadratic if each step reads
// the whole value. In its commands, #n# stands for n. What the work prints is wrong unless it is 0.
type repetition struct {
	name          string
	n             int // the smaller size of the benchmark
	prepare, work string
}

const (
	evens    = "EBind [Evens] EnumCL(Int:1..#n# @{Int* * 2})\n"
	hitsHalf = "= {Sum(EnumCL(Int:1..#n# @If(%s 2 0))) - #n#}"
)

var repetitions = []repetition{
	{"In/numbers", 10_000, evens, fmt.Sprintf(hitsHalf, "In(Int* [Evens])")},
	{"In/texts", 10_000, evens + `EBind [Texts] EnumCL([Evens] @Str("k" Int*))`, fmt.Sprintf(hitsHalf, `In(Str("k" Int*) [Texts])`)},
	{"In/drawer", 10_000, evens + "EBind [D] Drawer(Create?); Eval Enum([Evens] @Drawer([D] Push::Int*))", fmt.Sprintf(hitsHalf, "In(Int* [D])")},
	{"In/growing", 10_000, "[Seen] (0)", "Eval Enum(Int:1..#n# If::nIn(Int* [Seen]) @BindQE([Seen] List([Seen] Append::Int*)))\n= {ListSize([Seen]) - #n# - 1}"},
	{"In/Tally", 10_000, "Load sales.csv As Sale\nEBind [Keys] EnumCL(List(Int:1..#n# Head::{#n# / 50}) @{Int* * 50})",
		"Eval Tally(Sale.. (Sum::50 If::{Sale.Id == [Keys]} Bind::Found))\n= {[Found] - #n#}"},
	{"Append/list", 10_000, "[L] (0)", "Eval Enum(Int:1..#n# @BindQE([L] List([L] Append::Int*)))\n= {ListSize([L]) - #n# - 1}"},
	{"Append/text", 10_000, `[T] ""`, "Eval Enum(Int:1..#n# @BindQE([T] Str([T] \"café \")))\n= {Len([T]) - {5 * #n#}}"},
	{"JSON/member", 10_000, "Eval JSON(Top::doc Parse::Str(\"{\" `EnumCL(Int:1..#n# @Str(\"k\" Int* \":\" Int* \",\")) \"last:0}\"))",
		`= Sum(EnumCL(Int:1..#n# @{JSONRef(doc Str("K" Int*)) - Int*}))`},
	{"Drawer/Delete", 10_000, evens + "EBind [D] Drawer(Create?)",
		"Eval Enum(Int:1..#n# @Drawer([D] Push::Int*)); Eval Enum([Evens] @Drawer([D] Delete:::Int*))\n= {{2 * Drawer([D] Number?)} - #n#}"},
	{"Str/Start", 10_000, `EBind [T] Format("aé" Num::{#n# / 2})`, fmt.Sprintf(hitsHalf, `{Str([T] Start::Int* Length::1) = "é"}`)},
	{"Bind/shapes", 1000, "", "Include shapes.v4\n= 0"},
	{"Bind/points", 1000, "", "Include dimensions.v4\nInclude points.v4"},
}

// start makes a run that is ready for the work at size n.
func (r repetition) start(t testing.TB, n int) (run *runtest.Run, work string) {
	run = runtest.Start(t)
	write := func(name, heading, line string) {
		if strings.Contains(r.prepare+r.work, name) {
			run.Write(name, heading+lines(n, line))
		}
	}
	write("sales.csv", "Id\n", "%d\n")
	write("shapes.v4", "", "Dim D%[1]d Int\n[Rate D%[1]d:1] %[1]d\nIf1 Test {[Rate D%[1]d:1] <> %[1]d} = Wrong\n")
	write("dimensions.v4", "", "Dim D%d Int\n")
	points := lines(n, " D%d:1")
	run.Write("points.v4", "[Rate"+points+"] 0\n= [Rate"+points+"]")
	sized := strings.NewReplacer("#n#", fmt.Sprint(n))
	run.Want(sized.Replace(r.prepare))
	return run, sized.Replace(r.work)
}

// lines formats each number from 1 to n.
func lines(n int, format string) string {
	var b strings.Builder
	for i := 1; i <= n; i++ {
		fmt.Fprintf(&b, format, i)
	}
	return b.String()
}

func TestRepetitions(t *testing.T) {
	for _, r := range repetitions {
		t.Run(r.name, func(t *testing.T) {
			run, work := r.start(t, r.n/5)
			run.Want(work, "Int:0")
		})
	}
}

// BenchmarkRepetition runs each at two sizes. Ten times the size should take about ten times as long, not a hundred.
func BenchmarkRepetition(b *testing.B) {
	for _, r := range repetitions {
		for _, n := range []int{r.n, 10 * r.n} {
			b.Run(fmt.Sprintf("%s/%d", r.name, n), func(b *testing.B) {
				var used time.Duration
				for b.Loop() {
					b.StopTimer()
					run, work := r.start(b, n)
					runtime.GC()
					b.StartTimer()
					before := cputime.Used()
					run.Want(work, "Int:0")
					used += cputime.Used() - before
					b.StopTimer()
					run.End()
					run.Interp = nil // or the cleanup would keep every run alive
					b.StartTimer()
				}
				b.ReportMetric(used.Seconds()*1000/float64(b.N), "cpu-ms/op")
			})
		}
	}
}

func TestAppendingLeavesEarlierValues(t *testing.T) {
	run := runtest.Start(t)
	run.Want(`EBind [T] Str(Format("x" Num::2000) "a"); EBind [B] Str([T] "b"); EBind [C] Str([T] "c")
= Str([T] Tail::2); = Str([B] Tail::2); = Str([C] Tail::2)`, `Alpha:"xa"`, `Alpha:"ab"`, `Alpha:"ac"`)
	run.Want(`EBind [L] List(Int:1..100 Append::101); EBind [M] List([L] Append::7); EBind [N] List([L] Append::8)
= List([L] Nth::-1); = List([M] Nth::-1); = List([N] Nth::-1)`, "Int:101", "Int:7", "Int:8")
}

func TestStrOfLongJSONIsText(t *testing.T) {
	runtest.Start(t).Want(`= Str(JSON(Array? Str(JSON(Array? Int:1..1000))) Head::3)`, `Alpha:"[\"["`)
}

// BenchmarkEndlessTally reaches the limit on nesting through a Tally, over a source too short to plan for and over a long one.
func BenchmarkEndlessTally(b *testing.B) {
	for _, rows := range []int{3, 100_000} {
		b.Run(fmt.Sprint(rows), func(b *testing.B) {
			b.ReportAllocs()
			run := runtest.Start(b)
			run.Want(fmt.Sprintf("[F] Tally(Int:1..%d (Sum::[F] By::Int* Bind::T))", rows))
			for b.Loop() {
				run.WantError("= [F]", "nests too deep")
			}
		})
	}
}
