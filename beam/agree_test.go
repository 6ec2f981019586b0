package main

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// sales generates files of those sizes. Quantities repeat, so that extremes tie across files, and later files bring new keys.
func sales(sizes ...int) map[string]string {
	random := rand.New(rand.NewPCG(11, 4))
	files := map[string]string{}
	id := 0
	for n, size := range sizes {
		var b strings.Builder
		b.WriteString("Id,Region,Item,Qty,Price,Cost,Day,Big,Rebate\n")
		for range size {
			id++
			fmt.Fprintf(&b, "%d,%s,i%d,%d,%.3f,%.2f,2024-%02d-%02d,%d,%s\n", id, []string{"West", "East", "North", "east"}[random.IntN(4)],
				random.IntN(20+15*n), random.IntN(9)+1, random.Float64()*900, random.Float64()*50, random.IntN(12)+1, random.IntN(28)+1,
				1<<62+random.Int64N(1000), []string{"", "1", "2.5"}[random.IntN(3)])
		}
		files[fmt.Sprintf("sales/%03d.csv", n)] = b.String()
	}
	return files
}

// everyOperation tallies with each operation under no key, one key and two, and shows all results in the order of their keys.
func everyOperation() string {
	groups := []string{
		"Sum::Sale.Qty", "Sum::[Revenue] Dim:Num", "Sum::Sale.Cost", "Sum::Sale.Big Dim:Num", "Sub::Sale.Qty", "Sum::Sale.Rebate,0 Dim:Num",
		"Count::1", "Count::2", "Count::Sale.Id If::DefQ(Sale.Rebate)", "Average::Sale.Price Dim:Num", "Average::Sale.Cost", "Average::Sale.Big",
		"StdDev::Sale.Price", "StdDev::Sale.Qty", "Minimum::Sale.Day Dim:UDate", "Maximum::Sale.Price Dim:Num", "Maximum::Sale.Cost",
		"ListOf::Sale.Id", "ListOf::(Sale.Item Sale*) If::{Sale.Qty > 7}", "SetOf::Sale.Item", "SetOf::Sale.Item Dim:Items", "SetOf::Str(Sale.Region Sale.Qty)",
		"UCount::Sale.Item", "UCount::Sale*", "Count::1 If::In(Sale.Item Item:i6..i7)",
		"Minimum::Sale.Qty With::Sale.Id WBind::[With#]", "Maximum::Sale.Qty With::Sale* WBind::[With#]", "Sum::Sale.Qty With::Sale.Item WBind::[With#]",
	}
	var tally, show strings.Builder
	n := 0
	for _, by := range []string{"", "Sale.Item", "(Sale.Region UMonth:=Sale.Day)"} {
		for _, group := range groups {
			n++
			name := fmt.Sprint(n)
			group = strings.ReplaceAll(group, "#", name)
			results := "[R" + name + "]"
			if strings.Contains(group, "WBind") {
				results += " [With" + name + "]"
			}
			if by == "" {
				fmt.Fprintf(&tally, "  (%s Bind::[R%s])\n", group, name)
				fmt.Fprintf(&show, "= MakeL(%s)\n", results)
				continue
			}
			fmt.Fprintf(&tally, "  (%s By::%s Bind::[R%s] ByList::[Keys%[3]s])\n", group, by, name)
			spread := ""
			if by[0] == '(' {
				spread = "ContextP::List* "
			}
			fmt.Fprintf(&show, "= [Keys%s]\n= EnumCL([Keys%[1]s] %s@MakeL(%s))\n", name, spread, results)
		}
	}
	return `Dim Cost Fixed Decimals 2
Load "sales/*.csv" As Sale
Dim Items List Entries Item
[Discount Region.. Qty..] 0.0
[Discount Region.. Qty:>=5] 0.05
[Discount Region:East Qty:>=5] 0.08
[Revenue Sale..] {Sale.Price * Sale.Qty * (1 - [Discount Sale.Region Sale.Qty])}
Eval Tally(Sale..
` + tally.String() + ")\n" + show.String()
}

func TestEveryOperation(t *testing.T) {
	f := newFolder(t, sales(700, 0, 70_000, 1, 1500))
	f.write("sales/.hidden.csv", "not,to\nbe,read\n")
	f.write("main.v4", everyOperation())
	f.agree()
}

func TestMoreFilesThanOneRoundMerges(t *testing.T) {
	sizes := make([]int, fanIn+6)
	for i := range sizes {
		sizes[i] = 1 + i%5
	}
	f := newFolder(t, sales(sizes...))
	f.write("main.v4", everyOperation())
	f.agree()
}

func TestPrograms(t *testing.T) {
	const load = "Load \"sales/*.csv\" As Sale\n"
	for name, program := range map[string]string{
		"tests and outputs": load + `Dim Share Real
Eval Tally(Sale.. If::{Sale.Qty > 1} Context::Sale.Qty
  (IfA::{Qty* > 4} Sum::(Qty* Sale.Id) By::Sale.Region Bind::([A] [B]) ByList::[Keys] ByIf::{Region* <> Region:North})
  (IfA? Count::1 By::Sale.Item Bind::[C] BindIf::{Int* > 9} ByList::[Busy])
  (IfOnce::{Qty* > 5} Average::Sale.Price By::Sale.Region Project::Dim:Share)
  (Sum::Qty* By::(Sale.Region Qty*) Array::Grid))
= EnumCL([Keys] @MakeL(Region* [A] [B] MakeL(Share:=Region*),0))
= EnumCL([Busy] @MakeL(Item* [C]))
= Array([Grid] ListOf::2)
= ListSize(Sale..)`,
		"a row at a time": load + `Dim Step Int
[Halves Qty..] If({Qty* < 2} 0 @{1 + [Halves Qty:={Qty* - 2}]})
Eval Tally(Sale.. (Values::Step:=Sale.Qty Count::1 Bind::[N]) (Values::(1 2 3) Sum::{Int* * [Halves Sale.Qty]} By::Int* Bind::[S] ByList::[Keys])
  (Sum::Sum(EnumCL(Int:1..3 @{Int* * Sale.Qty})) Bind::[T]))
= MakeL([N] [T] EnumCL([Keys] @[S]))`,
		"a context of the term's own": load + `[Rate] 1
[Rate Region:North] 2
Eval Tally(Sale.. (Sum::Do(Context::Sale.Region {Sale.Qty * [Rate]}) Bind::[T]))
= [T]`,
		"one Tally uses another": load + `Eval Tally(Sale.. (Average::Sale.Price By::Sale.Region Dim:Num Bind::[Mean] ByList::[Regions]))
Eval Tally([Regions] (Maximum::[Mean] Dim:Num Bind::[Top]))
Eval Enum((1 2) @Do(Tally(Sale.. If::{Sale.Price > [Mean Sale.Region] * Int*} (Count::1 Bind::[Above])) Echo([Top] " " [Above])))`,
		"lookups, includes and output": `Eval Echo("once") >out/log.txt
Include "rules.v4"
Load "regions.csv" As Place
Eval Enum(Place.. @BindEE(MakeI(Rate Place.Region) Place.Tax))
` + load + `Eval Tally(Sale.. (Sum::{Sale.Qty * [Factor] * [Rate Sale.Region],1} Dim:Num Bind::[T]) (Maximum::{UDate:{now} - Sale.Day} Bind::[Age]))
= MakeL([T] [Age])`,
		"two Loads": load + `Load "sales/00[12].csv" As Late
Eval Tally(Late.. (SetOf::Late.Item Bind::[A]))
Eval Tally(Sale.. (SetOf::Sale.Item Bind::[B]))
= MakeL([A] [B])`,
		"Area and TallyM": load + `Eval Tally(Sale.. Area::"a.tly" (Sum::Sale.Qty By::Sale.Item))
Eval TallyM(Area::("a.tly" "a.tly") (Bind::[T] ByList::[Keys]))
= EnumCL([Keys] @MakeL(Item* [T]))`,
		"names that ignore case": "Dim Region Dictionary\n" + load + `Eval Tally(Sale.. If::{Sale.Id > 500} (ListOf::Sale.Id By::Sale.Region Bind::[L] ByList::[Keys]))
= EnumCL([Keys] @MakeL(Region* [L]))`,
		"no row is selected": load + `Eval Tally(Sale.. If::FALSE (Sum::Sale.Qty By::Sale.Item Bind::[T] ByList::[Keys]) (Count::1 Bind::[N]))
= MakeL([Keys] [N],none)`,
	} {
		t.Run(name, func(t *testing.T) {
			f := newFolder(t, sales(400, 900, 300))
			f.write("rules.v4", "[Factor] 3\n")
			f.write("regions.csv", "Region,Tax\nNorth,1.5\nEast,1.25\n")
			f.write("out/log.txt", "")
			f.write("main.v4", program+"\n")
			f.agree()
		})
	}
}

func TestColumnsAreJudgedOverAllFiles(t *testing.T) {
	f := newFolder(t, map[string]string{
		"a.csv": "Amount,Zip,Day,Born,Mass,Note,Flag\n1,10001,01/02/2024,1990-01-01,1.234,5,true\n2,94105,03/04/2024,1985-05-05,2.500,6,false\n",
		"b.csv": "Flag;Note;Mass;Born;Day;Zip;Amount;Extra\ntrue;seven;3,5;1701-03-04;25/12/2024;00501;3;x\n",
		"c.csv": "Amount,Zip,Note\n4.5,10001,8\nNA,2,9\n",
		"main.v4": `Load "?.csv" As Row
Eval Tally(Row.. (ListOf::(Row.Amount,0 Row.Zip Row.Day,0 Row.Born,0 Row.Mass,0 Row.Note Row.Flag,0 Row.Extra,0) Bind::[All]))
= [All]
= EnumCL(MakeL(Dim:Amount Dim:Zip Dim:Born Dim:Mass) @Dim(Dim* Type?))
= In(Zip:"94105" Zip:"10001".."00501")
`})
	if got := f.agree(); !strings.Contains(got.err, `b.csv, line 2, column 2 (Note): "seven" is not a number`) || !strings.Contains(got.out, "Day:01-Feb-24") {
		t.Errorf("the files do not test what they are meant to:\n%s%s", got.out, got.err)
	}
}

func TestArgumentsAndAbsolutePaths(t *testing.T) {
	f, library := newFolder(t, sales(50, 60)), newFolder(t, map[string]string{"rules.v4": "[Factor] #K#\n"})
	library.write("main.v4", fmt.Sprintf(`Include %q
Load #P# As Sale
Eval Tally(Sale.. (Sum::{Sale.Qty * [Factor]} Bind::[T]))
= [T]
`, filepath.Join(library.dir, "rules.v4")))
	args := []string{"-rpK", "7", "-rpP", fmt.Sprintf("%q", filepath.Join(f.dir, "sales", "*.csv")), filepath.Join(library.dir, "main.v4")}
	want := f.v4(args...)
	f.same(f.beam(args...), want)
	if want.status != 0 {
		t.Fatal(want.err)
	}
}

func TestSplitChoosesTheLoads(t *testing.T) {
	f := newFolder(t, sales(50, 60))
	f.write("main.v4", `Load "sales/*.csv" As Small
Load "sales/001.csv" As Sale
Eval Tally(Sale.. (Sum::Sale.Qty Bind::[T]))
= MakeL([T] EnumCL(Small.. @Small.Qty))
`)
	f.agree("--split", "sale")
}

func TestFilesGoThroughBeamsFileSystems(t *testing.T) {
	f := newFolder(t, sales(50, 60, 70))
	f.write("regions.csv", "Region,Tax\nNorth,1.5\n")
	f.write("main.v4", "Load \"#P#regions.csv\" As Place\nLoad \"#P#sales/*.csv\" As Sale\n"+
		"Eval Tally(Sale.. (ListOf::Sale.Id Bind::[T]))\n= MakeL([T] EnumCL(Place.. @Place.Tax))\n")
	url := "test://" + f.dir + "/"
	want := f.v4("-rpP", "./", "main.v4")
	f.same(f.beam("--work", url+"work", "-rpP", url, "main.v4"), want)
	if want.status != 0 {
		t.Fatal(want.err)
	}
	if left, err := os.ReadDir(filepath.Join(f.dir, "work")); err != nil || len(left) > 0 {
		t.Errorf("the work folder holds %v (%v), want it empty", left, err)
	}
}
