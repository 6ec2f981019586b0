package audit_test

import (
	"fmt"

	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/v4lang/v4lang/internal/command"
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lang/syntax"
	"github.com/v4lang/v4lang/internal/model"
	"github.com/v4lang/v4lang/internal/model/audit"
	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/sys/sandbox"
)

// run runs a program beside some files, whose folder DIR stands for.
func run(t testing.TB, files map[string]string, program string) (*command.Interp, string) {
	t.Helper()
	dir := t.TempDir()
	for name, text := range files {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	var out, errs strings.Builder
	in := command.New(eval.New(eval.Config{Stdout: &out, Stderr: &errs, Guard: new(sandbox.Guard)}, model.Families()...))
	if err := in.RunLines("test", syntax.TextLines(strings.ReplaceAll(program, "DIR", filepath.ToSlash(dir)))); err != nil || in.Errors > 0 {
		t.Fatalf("%v\n%s\n%s", err, errs.String(), files["rules.csv"])
	}
	return in, out.String()
}

// The made-up fields have the values 1 to top in rules. The plain scan tries those, one beyond each end, and missing.
// Zone is text, which has other values between any two, so it gets no ranges.
const (
	top     = 5
	missing = -1
)

var fieldNames = [3]string{"Zone", "Qty", "Size"}

type record [3]int

func spelled(field, value int) string {
	switch {
	case value == missing:
		return ""
	case field == 0:
		return fmt.Sprint("z", value)
	}
	return fmt.Sprint(value)
}

type condition struct {
	text   string
	weight int
	allows func(int) bool
}

func makeCondition(r *rand.Rand, field int) condition {
	a, b := 1+r.IntN(top), 1+r.IntN(top)
	a, b = min(a, b), max(a, b)
	first, second := spelled(field, a), spelled(field, b)
	switch kind := r.IntN(12); {
	case kind < 2:
		return condition{first, 10, func(x int) bool { return x == a }}
	case kind == 2 && a != b:
		return condition{second + "|" + first, 7, func(x int) bool { return x == a || x == b }}
	case kind == 3:
		return condition{"<>" + first, 7, func(x int) bool { return x != missing && x != a }}
	case kind == 4 && field > 0:
		return condition{first + ".." + second, 7, func(x int) bool { return a <= x && x <= b }}
	case kind == 5 && field > 0:
		return condition{">=" + first, 7, func(x int) bool { return x >= a }}
	case kind == 6 && field > 0:
		return condition{"<" + second, 7, func(x int) bool { return x != missing && x < b }}
	}
	return condition{[]string{"", "*"}[r.IntN(2)], 0, func(int) bool { return true }}
}

type rule struct {
	conditions       [3]condition
	priority, result int
}

func (u rule) fits(x record) bool {
	return u.conditions[0].allows(x[0]) && u.conditions[1].allows(x[1]) && u.conditions[2].allows(x[2])
}

func (u rule) weight() int {
	return u.conditions[0].weight + u.conditions[1].weight + u.conditions[2].weight
}

func (u rule) inside(other rule) bool {
	for field := range u.conditions {
		for x := missing; x <= top+1; x++ {
			if u.conditions[field].allows(x) && !other.conditions[field].allows(x) {
				return false
			}
		}
	}
	return true
}

type table struct {
	rules []rule
	first bool
}

func makeTable(r *rand.Rand) table {
	t := table{first: r.IntN(5) == 0}
	hasPriorities := r.IntN(4) == 0
	for range 1 + r.IntN(12) {
		u := rule{result: r.IntN(4)}
		for field := range u.conditions {
			u.conditions[field] = makeCondition(r, field)
		}
		if hasPriorities {
			u.priority = r.IntN(3) - 1
		}
		if t.first || !slices.ContainsFunc(t.rules, func(old rule) bool { return old.inside(u) && u.inside(old) && old.weight() == u.weight() }) {
			t.rules = append(t.rules, u)
		}
	}
	return t
}

func (t table) csv() string {
	text := "Zone,Qty,Size,Priority,Fee\n"
	for _, u := range t.rules {
		text += fmt.Sprintf("%s,%s,%s,%d,%d\n", u.conditions[0].text, u.conditions[1].text, u.conditions[2].text, u.priority, u.result)
	}
	return text
}

// decide is the definition: it returns the rules that fit, and those that are left in the end. They tie if their results differ.
func (t table) decide(x record) (fitting, left []int, tie bool) {
	for i, u := range t.rules {
		if u.fits(x) {
			fitting = append(fitting, i)
		}
	}
	left = fitting
	drop := func(beats func(a, b int) bool) {
		all := left
		left = slices.DeleteFunc(slices.Clone(all), func(b int) bool {
			return slices.ContainsFunc(all, func(a int) bool { return beats(a, b) })
		})
	}
	drop(func(a, b int) bool { return t.rules[a].priority > t.rules[b].priority })
	drop(func(a, b int) bool { return t.first && a < b })
	drop(func(a, b int) bool { return t.rules[a].weight() > t.rules[b].weight() })
	drop(func(a, b int) bool { return t.rules[a].inside(t.rules[b]) && !t.rules[b].inside(t.rules[a]) })
	return fitting, left, slices.ContainsFunc(left, func(i int) bool { return t.rules[i].result != t.rules[left[0]].result })
}

// A report is an audit by the rules' numbers.
type report struct {
	Won, Lost           []int64
	NoRule, Tied        int64
	NeverUsed, NeverWin []int
	CouldTie            [][2]int
	Unknown             []string
}

func (t table) scan(records []record) report {
	r := report{Won: make([]int64, len(t.rules)), Lost: make([]int64, len(t.rules))}
	for _, x := range records {
		fitting, left, tie := t.decide(x)
		for _, i := range fitting {
			r.Lost[i]++
		}
		switch {
		case len(left) == 0:
			r.NoRule++
		case tie:
			r.Tied++
		default:
			r.Won[left[0]]++
			r.Lost[left[0]]--
		}
	}
	t.scanAllContexts(&r)
	for field, name := range fieldNames {
		for x := 1; x <= top; x++ {
			named := func(u rule) bool {
				return slices.Contains(strings.Split(strings.TrimPrefix(u.conditions[field].text, "<>"), "|"), spelled(field, x))
			}
			if slices.ContainsFunc(t.rules, named) && !slices.ContainsFunc(records, func(own record) bool { return own[field] == x }) {
				r.Unknown = append(r.Unknown, name+":"+spelled(field, x))
			}
		}
	}
	slices.Sort(r.Unknown)
	return r
}

func (t table) scanAllContexts(r *report) {
	const values = top + 3
	canWin := make([]bool, len(t.rules))
	for n := range values * values * values {
		_, left, _ := t.decide(record{n%values - 1, n/values%values - 1, n/values/values - 1})
		for k, i := range left {
			sameResult := func(j int) bool { return t.rules[j].result == t.rules[i].result }
			canWin[i] = canWin[i] || !slices.ContainsFunc(left[:k], sameResult)
			for _, j := range left[k:] {
				if !sameResult(j) && !slices.Contains(r.CouldTie, [2]int{i, j}) {
					r.CouldTie = append(r.CouldTie, [2]int{i, j})
				}
			}
		}
	}
	slices.SortFunc(r.CouldTie, func(a, b [2]int) int { return slices.Compare(a[:], b[:]) })
	for i := range t.rules {
		if !canWin[i] {
			r.NeverWin = append(r.NeverWin, i)
		} else if r.Won[i] == 0 {
			r.NeverUsed = append(r.NeverUsed, i)
		}
	}
}

func reportOf(result *audit.Result) report {
	r := report{NoRule: result.NoRule, Tied: result.Tied}
	number := func(u *audit.Rule) int { return u.Pos.Line.Number - 2 }
	for _, u := range result.Rules {
		r.Won, r.Lost = append(r.Won, u.Won), append(r.Lost, u.Lost)
	}
	for _, u := range result.NeverUsed {
		r.NeverUsed = append(r.NeverUsed, number(u))
	}
	for _, u := range result.NeverWin {
		r.NeverWin = append(r.NeverWin, number(u.Rule))
	}
	for _, pair := range result.CouldTie {
		r.CouldTie = append(r.CouldTie, [2]int{number(pair[0]), number(pair[1])})
	}
	for _, u := range result.Unknown {
		r.Unknown = append(r.Unknown, u.Value.Brief())
	}
	slices.Sort(r.Unknown)
	return r
}

func makeRecords(r *rand.Rand) (records []record, csv string) {
	csv = "Nr,Zone,Qty,Size\n"
	for i := range 5 + r.IntN(60) {
		x := record{r.IntN(top+3) - 1, r.IntN(top+3) - 1, r.IntN(top+3) - 1}
		if i == 0 {
			x = record{1, 1, 1} // so that every column has a type
		}
		records = append(records, x)
		csv += fmt.Sprintf("%d,%s,%s,%s\n", i, spelled(0, x[0]), spelled(1, x[1]), spelled(2, x[2]))
	}
	return records, csv
}

// outcomes gives each record's result as V4 has it, and the audit.
func outcomes(t *testing.T, rules table, sales string) (results []string, r report) {
	program := "Set Strict\nLoad \"DIR/sales.csv\" As Sale\nRules \"DIR/rules.csv\" For Sale Gives Fee"
	if rules.first {
		program += " First"
	}
	in, _ := run(t, map[string]string{"sales.csv": sales, "rules.csv": rules.csv()}, program)
	c, m := in.Ctx, model.Of(in.Ctx)
	kind, name := m.KindOf(c.Lookup("Sale")), c.NId.Named("Fee")
	swept, err := m.Scan(kind, []point.Point{m.WinnerTerm(kind, name)})
	if err != nil {
		t.Fatal(err)
	}
	for row := range swept.Len() {
		value, err := c.Eval(c.MakeIsct(swept.Record(row), name))
		place := swept.At(0, row).Text()
		switch {
		case eval.IsFault(err) && strings.Contains(err.Error(), " tie: ") && place == eval.Tie:
			results = append(results, "tie")
		case eval.Failed(err) && place == model.NoRule:
			results = append(results, "none")
		case err != nil:
			t.Fatalf("record %d has the rule %s, and %v", row, place, err)
		default:
			results = append(results, value.Bare()+" at "+place[strings.LastIndex(place, ":")+1:])
		}
	}
	if !slices.Contains(results, "tie") {
		checkSweptValues(t, m, kind, name, results)
	}
	result, err := audit.Compute(c, kind.Dim, name)
	if err != nil {
		t.Fatal(err)
	}
	return results, reportOf(result)
}

// checkSweptValues holds the results of the vector way equal to those of each record alone.
func checkSweptValues(t *testing.T, m *model.Model, kind *model.Kind, name point.Point, results []string) {
	swept, err := m.Scan(kind, []point.Point{m.Field(kind.Dim, name)})
	if err != nil {
		t.Fatal(err)
	}
	for row, want := range results {
		if got := swept.At(0, row); got.Valid() != (want != "none") || got.Valid() && !strings.HasPrefix(want, got.Bare()+" ") {
			t.Fatalf("record %d has %s in a sweep, and %s alone", row, got, want)
		}
	}
}

func TestRulesAgreeWithAPlainScan(t *testing.T) {
	for seed := range uint64(200) {
		r := rand.New(rand.NewPCG(seed, 5))
		rules := makeTable(r)
		records, sales := makeRecords(r)
		got, audited := outcomes(t, rules, sales)
		for i, x := range records {
			want := "none"
			if _, left, tie := rules.decide(x); tie {
				want = "tie"
			} else if len(left) > 0 {
				want = fmt.Sprint(rules.rules[left[0]].result, " at ", left[0]+2)
			}
			if got[i] != want {
				t.Fatalf("seed %d: record %v gives %s, want %s\n%s", seed, x, got[i], want, rules.csv())
			}
		}
		if got, want := fmt.Sprintf("%+v", audited), fmt.Sprintf("%+v", rules.scan(records)); got != want {
			t.Fatalf("seed %d:\n got %s\nwant %s\n%s", seed, got, want, rules.csv())
		}
		if rules.first {
			continue
		}
		r.Shuffle(len(rules.rules), func(i, j int) { rules.rules[i], rules.rules[j] = rules.rules[j], rules.rules[i] })
		shuffled, _ := outcomes(t, rules, sales)
		sameResult := func(a, b string) bool { return strings.Fields(a)[0] == strings.Fields(b)[0] }
		if !slices.EqualFunc(got, shuffled, sameResult) {
			t.Fatalf("seed %d: shuffling changes %v to %v\n%s", seed, got, shuffled, rules.csv())
		}
	}
}
