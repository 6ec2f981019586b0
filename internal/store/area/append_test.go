package area_test

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/v4lang/v4lang/internal/store/area"
	"github.com/v4lang/v4lang/internal/testkit/runtest"
)

// firstBlock is where an area's blocks start, after the two copies of its root.
const firstBlock = 2 * pageSize

// sales returns a file of the sales with these numbers. Each has a name of its own, and a price in cents.
func sales(from, to int) string {
	var b strings.Builder
	b.WriteString("Number,Buyer,Price\n")
	for i := from; i < to; i++ {
		fmt.Fprintf(&b, "%d,buyer %x,%d.%02d\n", i, uint32(i)*2654435761, i%5000, i%100)
	}
	return b.String()
}

// store makes the area "store" with that many sales.
func store(t *testing.T, rows int) (dir string) {
	t.Helper()
	r := runtest.Start(t)
	r.Write("sales.csv", sales(0, rows))
	r.Want("Set Strict; Area Create store; Load \"sales.csv\" As Sale; Area Close")
	return r.Dir
}

func appendSales(t *testing.T, dir string, from, to int) {
	t.Helper()
	r := startIn(t, dir)
	r.Write("sales.csv", sales(from, to))
	r.Want("Set Strict; Area Update store; Load \"sales.csv\" As Sale; Area Close")
}

// wantSales checks that the store holds every sale below a number, once and in order.
func wantSales(t *testing.T, dir string, rows int) {
	t.Helper()
	stdout, stderr, _ := startIn(t, dir).Do("Area Read store\n" +
		`Eval Enum(Sale.. @Echo(Sale.Number "," Sale.Buyer "," Format(Sale.Price Mask::"0.00"))); Area Close`)
	if _, want, _ := strings.Cut(sales(0, rows), "\n"); stdout != want {
		t.Fatalf("want %d sales, got %d:\n%.200s%s", rows, strings.Count(stdout, "\n"), stdout, stderr)
	}
}

func TestAppendWritesOnlyWhatItAdds(t *testing.T) {
	const rows = 2<<16 + 10
	dir := store(t, rows)
	before := read(t, dir, "store.v4a")
	appendSales(t, dir, rows, rows+100)
	after := read(t, dir, "store.v4a")
	if !bytes.HasPrefix(after[firstBlock:], before[firstBlock:]) || len(after)-len(before) > len(before)/100 {
		t.Errorf("100 rows took the file from %d to %d bytes, or changed its blocks", len(before), len(after))
	}
	wantSales(t, dir, rows+100)
}

func TestUpdateThatChangesNothingWritesNothing(t *testing.T) {
	dir := keptFiles(t, area.Format)
	long := time.Date(2001, 1, 1, 0, 0, 0, 0, time.UTC)
	names := []string{"defs.v4a", "data.v4a", "names.v4a"}
	for _, name := range names {
		succeed(t, os.Chtimes(filepath.Join(dir, name), long, long))
	}
	for _, work := range []string{"", "Eval [Depth Berth:3]; Eval Enum(Crate.. Do::Crate.Port)"} {
		startIn(t, dir).Want("Area Update defs, Update data Aggregate, Update names External\n" + work + "\nArea Close")
		for _, name := range names {
			if info, err := os.Stat(filepath.Join(dir, name)); err != nil || !info.ModTime().Equal(long) {
				t.Fatalf("%s was written after %q (%v)", name, work, err)
			}
		}
	}
}

func TestManyAppendsWasteLittle(t *testing.T) {
	random, rows := rand.New(rand.NewPCG(1, 2)), 6000
	dir := store(t, rows)
	for range 30 {
		added := 1 + random.IntN(1<<random.IntN(11))
		appendSales(t, dir, rows, rows+added)
		rows += added
		startIn(t, dir).Want("Area Rebuild store compact")
		if size, least := len(read(t, dir, "store.v4a")), len(read(t, dir, "compact.v4a")); size > max(least*3/2, least+65<<10) {
			t.Fatalf("the area has %d bytes, and its compact copy %d", size, least)
		}
	}
	wantSales(t, dir, rows)
	startIn(t, dir).Want("Area Rename compact store")
	wantSales(t, dir, rows)
}

func TestAppendedNameThatTheFileHasIsTheSamePoint(t *testing.T) {
	dir := store(t, 3000)
	appendSales(t, dir, 3000, 3100)
	appendSales(t, dir, 2000, 3050)
	startIn(t, dir).Want("Area Read store; Eval Tally(Sale.. (Count::1 By::Sale.Buyer Bind::N ByList::Buyers)); = ListSize([Buyers])", "Int:3100")
}

// An area with many names stays mapped for their sake, and one with few has them copied.
func TestNamesOutliveTheirArea(t *testing.T) {
	for _, rows := range []int{1000, 150_000} {
		r := startIn(t, store(t, rows))
		r.Want("Area Read store; Eval BindEE(@[First] [Sale:1:2 Buyer]); Area Close; Area Create store; Area Close")
		r.Want("Eval Echo([First])", "buyer 9e3779b1")
	}
}

func TestBlocksOfAKilledAppendAreDropped(t *testing.T) {
	dir := store(t, 10)
	whole := read(t, dir, "store.v4a")
	r := startIn(t, dir)
	r.Write("store.v4a", string(whole)+strings.Repeat("half a block ", 1000))
	wantSales(t, dir, 10)
	r.Want("Area Update store; Area Close")
	if !bytes.Equal(read(t, dir, "store.v4a"), whole) {
		t.Error("the next writer left the blocks there")
	}
}

// A power cut can tear the copy of the root that is being written, and damage can spoil either.
func TestOneCopyOfTheRootIsEnough(t *testing.T) {
	dir := store(t, 10)
	before := read(t, dir, "store.v4a")
	appendSales(t, dir, 10, 15)
	after := read(t, dir, "store.v4a")
	pages := map[string][]byte{"old": before[:pageSize], "new": after[:pageSize], "torn": append(after[:16:16], before[16:pageSize]...)}
	for copies, rows := range map[[2]string]int{
		{"old", "torn"}: 10, {"torn", "old"}: 10, {"old", "new"}: 15, {"new", "old"}: 15, {"new", "torn"}: 15, {"torn", "new"}: 15,
	} {
		startIn(t, dir).Write("store.v4a", string(pages[copies[0]])+string(pages[copies[1]])+string(after[firstBlock:]))
		wantSales(t, dir, rows)
		appendSales(t, dir, rows, 20)
		wantSales(t, dir, 20)
	}
}

// killedAppend is killedSave for a run that appended to both areas.
func killedAppend(t *testing.T, steps int) string {
	t.Helper()
	const rootSize = 36
	dir := shop(t)
	r := startIn(t, dir)
	r.Want(openBoth + "[Count] 1\nArea Close")
	oldData, oldDefs := string(read(t, dir, "data.v4a")), string(read(t, dir, "defs.v4a"))
	r.Want(openBoth + addSale + "\n[Count] 2\nArea Close")
	data, defs := string(read(t, dir, "data.v4a")), string(read(t, dir, "defs.v4a"))
	r.Write("data.v4a", oldData+data[len(oldData):])
	r.Write("defs.v4a", oldDefs+defs[len(oldDefs):])
	r.Write("data.v4a.new", data[:rootSize])
	r.Write("defs.v4a.new", defs[:rootSize])
	remove := func(name string) { succeed(t, os.Remove(filepath.Join(dir, name))) }
	for _, step := range []func(){
		func() { r.Write("data.v4a.journal", shopJournal); r.Write("defs.v4a.journal.new", shopJournal[:9]) },
		func() { r.Write("defs.v4a.journal", shopJournal); remove("defs.v4a.journal.new") },
		func() { r.Write("data.v4a", oldData[:pageSize]+data[pageSize:]) },
		func() { r.Write("data.v4a", data) },
		func() { remove("data.v4a.new") },
		func() { r.Write("defs.v4a", defs) },
		func() { remove("defs.v4a.new") },
		func() { remove("data.v4a.journal") },
	}[:steps] {
		step()
	}
	return dir
}

func TestKillAtAnyStepOfAnAppend(t *testing.T) {
	for steps := range 9 {
		want := []string{"Int:10", "Int:2"}
		if steps < 2 {
			want = []string{"Int:5", "Int:1"}
		}
		for _, open := range []string{"Area Read defs, Read data Aggregate\n", openBoth} {
			r := startIn(t, killedAppend(t, steps))
			r.Want(open+total+"\n= [Count]\nArea Close", want...)
			r.Want(openBoth + "Area Close")
			r.WantFiles("data.v4a", "defs.v4a")
		}
	}
}

func TestRootIsNotWrittenIntoAnotherFile(t *testing.T) {
	r := startIn(t, killedAppend(t, 2))
	r.Write("data.v4a", string(read(t, shop(t), "data.v4a")))
	r.WantError("Area Read data Aggregate", "another file has taken its place")
}
