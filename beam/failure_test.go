package main

import (
	"errors"
	"slices"
	"strings"
	"testing"
)

// TestRefusals checks that the second file is never opened, so no job has started.
func TestRefusals(t *testing.T) {
	const load = "Load \"test://sales/*.csv\" As Sale\n"
	tally := func(tags, term string) string {
		return load + "Eval Tally(Sale.. " + tags + " (Sum::" + term + " Bind::[T]))\n"
	}
	for _, c := range []struct{ program, reason string }{
		{tally("While::{Sale.Qty < 100}", "1"), "While::"},
		{tally("AWhile::TRUE", "1"), "AWhile::"},
		{tally("Sum::Sale.Qty", "Qty*"), "running sum"},
		{tally("Do::Echo(1)", "1"), "side effects"},
		{tally("Skip::1", "1"), "Skip::"},
		{tally("Num::5", "1"), "Num::"},
		{tally("Sample::2", "1"), "Sample::"},
		{tally("Index::Int", "Int*"), "Index::"},
		{tally("Count::Dim:Int", "Int*"), "Count::"},
		{tally("Parent::Sale.Region PIf::TRUE", "1"), "Parent::"},
		{tally("Context::{Int*,0 + 1}", "Int*"), "row before"},
		{tally("", "StatRan()"), "StatRan()"},
		{strings.Replace(tally("", "[Rule Sale.Qty]"), "Eval", "[Rule Qty..] 1\n[Rule Qty:1000] Counter(1)\nEval", 1), "at main.v4:3:17, may have a side effect"},
		{tally("", "[Qty Sale:1:1]") + "Eval Enum(Sale.. @Echo(Sale.Qty,0))\n", "can be read only by Total or by Tally(Sale.. …)"},
		{tally("", "1") + "Include \"later.v4\"\n", "later.v4:1"},
		{load + "Show Sale Id Qty\n", "cannot be listed"},
		{load + "Load \"sales/000.csv\" As Few\n= ListSize(Item..),0\n", "Item.. cannot be listed"},
		{load + "Why Total(Sale.Qty)\n", "cannot be listed"},
		{load + "Load \"test://sales/*.csv\" As Other\nLink Sale To Other On Id\n", "a Link cannot lead to Other"},
		{load + "= Total(Sum::StatRan() Sale..),0\n", "StatRan()"},
		{load + "= Total(Sum::Sum(EnumCL(Int:1..99 @Total(Sale.. If::{Sale.Qty > Int*}))) Sale..),0\n", "more than 16 different Totals"},
		{load + "[Again] Total(Sum::[Again] Sale..)\n= [Again]\n", "more than 16 different Totals"},
		{load + "= Do($least:=3 Total(Sum::Total(Sale.. If::{Sale.Qty > $least}) Sale..))\n", "keep that total first"},
		{tally("", "Total(Sale.Qty)"), "asks for a Total of Sale"},
		{strings.TrimSpace(load) + " Unpivot UMonth Into Amount\n", "Unpivot works only"},
		{load + "Load \"sales/000.csv\" As Sale\n", "no more can be added"},
		{"Load \"sales/000.csv\" As Sale\n" + load, "has records already"},
		{"Area Create data Aggregate\n" + load, "cannot be stored in data.v4a"},
		{"Dim Qty Int Acceptor\n[UV4:Acceptor Dim:Qty Alpha..] Qty:=1\n" + load, "acceptor"},
		{"Eval BindEE(@[Luck] StatRan(Seed::V4(Unique?)),V4(Unique?))\n" + tally("", "1"), "Luck] comes out otherwise"},
		{"Load \"-\" As Typed\n" + tally("", "1"), "standard input"},
	} {
		t.Run(c.reason, func(t *testing.T) {
			f := newFolder(t, sales(30, 30))
			f.write("sales/001.csv.opened", "")
			f.write("later.v4", "Eval Tally(Sale.. While::TRUE (Count::1 Bind::[N]))\n")
			f.write("main.v4", c.program)
			f.fails(f.beam("main.v4"), 1, c.reason)
			if f.read("sales/001.csv.opened") != "" {
				t.Error("a job was started")
			}
		})
	}
}

func TestRefusalWhenTheFirstFileIsEmpty(t *testing.T) {
	f := newFolder(t, sales(0, 30, 30))
	f.write("sales/002.csv.opened", "")
	f.write("main.v4", "Load \"test://sales/*.csv\" As Sale\n= Total(Maximum::Sale.Qty)\nShow Sale Id\n")
	f.fails(f.beam("main.v4"), 1, "cannot be listed")
	if f.read("sales/002.csv.opened") != "" {
		t.Error("a job was started")
	}
}

func TestBadRows(t *testing.T) {
	const program = "Load \"?.csv\" As Row\nEval Tally(Row.. (Sum::Row.Qty Bind::[T])),Echo(\"caught\")\nEval Echo([T])\n"
	for name, c := range map[string]struct{ before, file, want string }{
		"too many fields": {"", "Name,Qty\nx,1\n\ny,2,3\nz,4\n", "b.csv, line 4, column 3: the row has 3 fields"},
		"wrong type":      {"Dim Qty Int\n", "Name,Qty\nx,1\ny,many\n", `b.csv, line 3, column 2 (Qty): "many" is not a number`},
		"unknown name":    {"Dim Name Dictionary NoCreate\nPoint Name x\n", "Name,Qty\nx,1\nq,2\n", "b.csv, line 3, column 1 (Name)"},
		"a term fails":    {"", "Name,Qty\n\"x\nx\",1\ny,\n", "that record is from b.csv, line 4"},
		"two readings":    {"", "Name,Qty,Day\nx,1,01/02/2024\n", "b.csv, line 2, column 3 (Day)"},
	} {
		t.Run(name, func(t *testing.T) {
			f := newFolder(t, map[string]string{"a.csv": "Name,Qty\nx,1\nx,2\n", "b.csv": c.file, "main.v4": c.before + program})
			got := f.beam("main.v4")
			f.fails(got, 1, c.want)
			if got.out != "" || strings.Count(got.err, "\n") > 8 {
				t.Errorf("want no output and a short message, got\n%s%s", got.out, got.err)
			}
		})
	}
}

func TestFilesThatCannotBeReached(t *testing.T) {
	for pattern, want := range map[string]string{
		"absent/*.csv":        "absent/*.csv",
		"test://absent/*.csv": "no file matches test://absent/*.csv",
		"unknown://a/*.csv":   "the kinds of storage are",
		"unready://a/*.csv":   "cannot reach unready://a/*.csv: its settings are wrong",
	} {
		f := newFolder(t, map[string]string{"main.v4": "Load \"" + pattern + "\" As Sale\n"})
		f.fails(f.beam("main.v4"), 1, "main.v4:1", want)
	}
}

func TestRowCannotReadAnotherFile(t *testing.T) {
	f := newFolder(t, sales(5, 5))
	f.write("main.v4", "Load \"sales/*.csv\" As Sale\nEval Tally(Sale.. (Sum::[Qty Sale:1:1],0 Bind::[T]))\n")
	f.fails(f.beam("main.v4"), 1, "cannot read the fields of another")
}

func TestFileThatChangesAfterTheLoad(t *testing.T) {
	f := newFolder(t, map[string]string{"a.csv": "Qty\n1\n", "b.csv": "Qty\n2\n", "main.v4": `Load "?.csv" As Row
Eval Enum((Qty 3) @Echo(Str(NId*,Int*))) >b.csv
Eval Tally(Row.. (Sum::Row.Qty Bind::[T]))
`})
	f.fails(f.beam("main.v4"), 1, "b.csv has changed since the Load")
}

// TestFailedBundle fails the first attempt at one file's Tally.
func TestFailedBundle(t *testing.T) {
	newJob := func(t *testing.T) *folder {
		f := newFolder(t, sales(40, 50, 60))
		f.write("main.v4", "Load \"#P#sales/*.csv\" As Sale\nEval Tally(Sale.. (Sum::Sale.Qty Bind::[T]) (ListOf::Sale.Id Bind::[L]))\n= MakeL([T] [L])\n")
		f.write("sales/001.csv.opened", "")
		f.write("sales/001.csv.fails", "2") // the survey is the first to open it
		return f
	}
	attempts := func(f *folder) int { return len(f.read("sales/001.csv.opened")) - 1 }
	args := []string{"--work=work", "--environment_type=LOOPBACK", "-rpP", "test://", "main.v4"}
	retried := append([]string{"--runner=retrying", "--experiments=prism_disable_sdf_split"}, args...)

	t.Run("Prism gives up, and nothing is printed", func(t *testing.T) {
		f := newJob(t)
		got := f.beam(args...)
		f.fails(got, 1, "sales/001.csv", "out of order")
		if got.out != "" || attempts(f) != 1 {
			t.Errorf("after %d attempts the run printed %q", attempts(f), got.out)
		}
		f.same(f.beam(args...), f.v4("-rpP", "./", "main.v4"))
	})
	t.Run("a second attempt counts once", func(t *testing.T) {
		f := newJob(t)
		f.same(f.beam(retried...), f.v4("-rpP", "./", "main.v4"))
		if attempts(f) != 2 {
			t.Errorf("the file had %d attempts, want 2", attempts(f))
		}
	})
}

// A failure that a later attempt got over must not hide the one that ended the job.
func TestFaultOfAnEarlierAttemptIsForgotten(t *testing.T) {
	ctx, j := t.Context(), &job{Folder: t.TempDir(), plan: new(plan)}
	for _, attempt := range []struct {
		file int
		err  error
	}{{0, errors.New("out of order")}, {0, nil}, {1, errors.New("a bad row")}} {
		if err := j.do(ctx, attempt.file, 0, func(*plan) error { return attempt.err }); !errors.Is(err, attempt.err) {
			t.Fatalf("got %v, want %v", err, attempt.err)
		}
	}
	if got := explain(ctx, j.Folder, errors.New("failed")); !strings.Contains(got.Error(), "a bad row") {
		t.Errorf("the job is said to have failed with %q", got)
	}
}

func TestPieceThatComesTwiceCountsOnce(t *testing.T) {
	a := piece{From: 0, To: 2}
	b := piece{From: 2, To: 3}
	c := piece{From: 3, To: 4}
	got, err := inOrder([]piece{c, b, a, b, c})
	if err != nil || !slices.EqualFunc(got, []piece{a, b, c}, func(x, y piece) bool { return x.From == y.From }) {
		t.Errorf("got %v, %v", got, err)
	}
	if _, err := inOrder([]piece{c, a}); err == nil {
		t.Error("a lost piece went unnoticed")
	}
}
