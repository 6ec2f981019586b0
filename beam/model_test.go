package main

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
)

// shop generates a model's files, with sales in files of those sizes. Some sales have no customer, and later files bring later years.
func shop(sizes ...int) map[string]string {
	random := rand.New(rand.NewPCG(22, 4))
	var customers strings.Builder
	customers.WriteString("CustomerId,Name,Region,Segment\n")
	for id := range 30 {
		fmt.Fprintf(&customers, "%d,c%d,%s,%s\n", id, id, []string{"West", "East", "North"}[id%3], []string{"Retail", "Trade"}[id%2])
	}
	files := map[string]string{
		"customers.csv": customers.String(),
		"discounts.csv": "Region,Qty,Discount\n,,0\n,>=5,5%\nEast,>=5,8%\nSouth,>=5,9%\n",
		"offer.csv":     "Qty,Discount\n>=8,20%\n",
		"ties.csv":      "Region,Qty,Bonus\nEast,,1\n,5,2\n",
		"budget.csv":    "Region,UYear,Target\nEast,2024,1000\nWest,2025,2000\n",
	}
	id := 0
	for n, size := range sizes {
		var b strings.Builder
		b.WriteString("Id,CustomerId,Item,Qty,Price,Day,Rebate\n")
		for range size {
			id++
			fmt.Fprintf(&b, "%d,%d,i%d,%d,%.2f,%d-%02d-%02d,%s\n", id, random.IntN(30+n), random.IntN(8+3*n), random.IntN(9)+1, random.Float64()*900,
				2023+random.IntN(min(n+2, 3)), random.IntN(12)+1, random.IntN(28)+1, []string{"", "1", "2.5"}[random.IntN(3)])
		}
		files[fmt.Sprintf("sales/%03d.csv", n)] = b.String()
	}
	return files
}

const shopModel = `Set Strict
Load "customers.csv" As Customer
Load "sales/*.csv" As Sale
Link Sale To Customer On CustomerId
Rules "discounts.csv" For Sale Gives Discount
[Sale.. Net] {Sale.Qty * Sale.Price * (1 - Sale.Discount)}
[Revenue] Total(Sale.Net)
[Share] {[Revenue] % [Revenue | Region~]}
[Each] {[Revenue] / Total(Sale.Qty)}
[Middle] Total(Median::Sale.Net)
[Buyers] Total(UCount::Sale.CustomerId)
[LastYear] Period([Revenue] Back::Year)
[SoFar] Period([Revenue] ToDate::Year)
`

// agreeInJobs checks that a program prints under v4-beam what it does under v4, and returns that and the number of jobs.
func (f *folder) agreeInJobs(program string) (want outcome, jobs int) {
	f.Helper()
	f.write("main.v4", program)
	if want = f.v4("main.v4"); want.status != 0 || want.out == "" {
		f.Fatalf("v4 ended with status %d and %d bytes of output:\n%s", want.status, len(want.out), want.err)
	}
	f.write("main.v4", strings.Replace(program, "sales/", "test://sales/", 1))
	f.write("sales/001.csv.opened", "")
	got := f.beam("main.v4")
	got.err = strings.ReplaceAll(got.err, "test://", "")
	f.same(got, want)
	return want, len(f.read("sales/001.csv.opened"))
}

func TestModels(t *testing.T) {
	for name, c := range map[string]struct {
		jobs    int // after those of the Load and the Link
		program string
	}{
		"subtotals": {3, `Show Revenue Share Each Middle Buyers LastYear By Region Segment Across UYear To CSV Totals
Show Revenue SoFar LastYear By UMonth Where UYear:2025 Segment:Trade To CSV
Show Revenue Middle Buyers By Region Item Top 3`},
		"a Show that adds a column": {2, `Show Revenue By Region
Show Revenue Middle Buyers By Region
Show Middle Revenue By Region
= [Revenue | Region:East]`},
		"labels, Sort and If": {1, `Show Revenue Sale.Segment Sale.Name By Region CustomerId If {[Buyers] > 0 & [Each] > 400} Sort Middle Top 4`},
		"values of Where":     {1, `Show Revenue By Region Where Item:i12,i99 Id:9001,9002,9003,99999 {Sale.Qty * Sale.Price > 100}`},
		"scenarios": {2, `Dim Scenario Dictionary Multiple
Rules "offer.csv" For Sale Gives Discount When Scenario:Offer
Show Revenue Middle Gain={[Revenue] - [Revenue | Scenario:Base]} By Region Across Scenario:Base,Offer
Show Sale Revenue By DiscountRule Across Scenario:Base,Offer`},
		"a point that differs from row to row": {3, `[Best Region..] Item:i3
[Best Region:East] Item:i4
Show Revenue X=[Revenue | Item:=[Best Region*]] By Region Segment`},
		"a list of linked records": {1, `Show Customer Name Revenue Middle Sale Where Region:East Sort Buyers`},
		"Audit": {3, `Audit Sale.Discount Revenue Middle
Show Revenue Sale By DiscountRule`},
		"Audit with ties": {2, `Rules "ties.csv" For Sale Gives Bonus
Audit Sale.Bonus Total=Total(Sale.Bonus) Where UYear:2025 To CSV`},
		"every operation": {3, `Show A=Total(Average::Sale.Rebate) S=Total(StdDev::Sale.Price) P=Total(Percentile::(Sale.Price 0.9)) C=Total(Correl::(Sale.Qty Sale.Net))
  Lo=Total(Minimum::Sale.Day) Who=Total(Maximum::Sale.Qty With::Sale.Id) R=Total(Minimum::Sale.Qty With::Sale.Rebate) By Region To CSV Totals
= Total(ListOf::Sale.Id If::{Sale.Price > 890})
= Total(SetOf::Str(Sale.Item "x"))`},
		"computed axes": {3, `[Sale.. Size] If({Sale.Qty >= 7} Large Small)
[Sale.. Late] If({Sale.Id > 9000} Sale.Qty Fail("early"))
Show Net Sale.Segment By Size Name Top 2
Show Sale By Late`},
		"nested Totals": {5, `[Customer.. Spend] Total(Sale.Net)
[Customer.. Tier] If({Customer.Spend > 680000} Gold Plain)
Show Customer Revenue By Tier
Show Mean=Total(Average::Sale.Price) Above=Total(Sale.. If::{Sale.Price > Total(Average::Sale.Price)})`},
		"a nested Total that the first file does not come to": {3, `[Sale.. Part] {Sale.Net / [Revenue | Sale.Item Sale.UMonth]}
Show Most=Total(Maximum::Sale.Part) By Segment Where UYear:2025`},
		"a nested Total under scenarios": {3, `Dim Scenario Dictionary Multiple
Rules "offer.csv" For Sale Gives Discount When Scenario:Offer
[Customer.. Spend] Total(Sale.Net)
Show Most=Total(Maximum::{Sale.Net / Sale.Spend} If::DefQ(Sale.Spend)) By Region Across Scenario:Base,Offer To CSV`},
		"other records": {2, `Load "budget.csv" As Budget
Show Revenue Target By Region UYear As Summary
Show Summary
Eval Tally(Sale.. (Sum::Sale.Net By::Sale.Region,none Bind::[T] ByList::[Keys]))
= [T Region:East]`},
		// The rehearsal comes to [Mix] often enough to remember it, with the totals of the first file.
		"remembered results": {2, `[Mix] {[Revenue] + [Each] + [Revenue] + [Each]}
Eval Enum(Int:1..100 @Echo([Mix]))
= [Mix]`},
	} {
		t.Run(name, func(t *testing.T) {
			got, jobs := newFolder(t, shop(400, 0, 9000, 1, 300)).agreeInJobs(shopModel + c.program + "\n")
			if !strings.Contains(got.err, "have no Customer with their key; the first is the Sale at sales/002.csv") {
				t.Errorf("the unmatched records are not told of:\n%s", got.err)
			}
			if jobs-2 != c.jobs {
				t.Errorf("%d jobs were run after the Link, want %d", jobs-2, c.jobs)
			}
		})
	}
}

func TestHierarchy(t *testing.T) {
	f := newFolder(t, map[string]string{
		"accounts.csv":  "Code,Above,Title\nall,,All\nrent,all,Rent\nstaff,all,Staff\nwages,staff,Wages\n",
		"sales/000.csv": "Code,Amount\nrent,5\nstaff,1\n",
		"sales/001.csv": "Code,Amount\nwages,7\nwages,20\n",
	})
	_, jobs := f.agreeInJobs(`Load "accounts.csv" As Account
Link Account To Account On Above=Code As Parent Hierarchy
Load "sales/*.csv" As Entry
Link Entry To Account On Code
Show Amount Entry.Title Middle=Total(Median::Entry.Amount) By Code
`)
	if jobs != 3 {
		t.Errorf("%d jobs were run, want one each for the Load, the Link and the Show", jobs)
	}
}

// A dimension that Load has made is treated otherwise by rules, whether or not its records are spread.
func TestSpreadDimensionsCountAsLoaded(t *testing.T) {
	f := newFolder(t, shop(40, 30))
	f.write("items.csv", "Item,Bonus\ni1,5\n")
	f.write("main.v4", `Load "customers.csv" As Customer
Load "sales/*.csv" As Sale
Rules "items.csv" For Customer Gives Bonus
`)
	want := f.v4("main.v4")
	f.fails(want, 1, "Item")
	f.same(f.beam("main.v4"), want)
}

func TestWarningsOfWorkers(t *testing.T) {
	f := newFolder(t, map[string]string{"sales/000.csv": "Qty\n4\n", "sales/001.csv": "Qty\n7\n", "sales/002.csv": "Qty\n9\n"})
	got, _ := f.agreeInJobs("Load \"sales/*.csv\" As Sale\n[Sale.. Half] {Sale.Qty / 2}\n= Total(Sale.Half)\n= Total(Maximum::Sale.Half)\n")
	if strings.Count(got.err, "where by value it would give 3.5") != 1 {
		t.Errorf("want one warning of the quotient, got\n%s", got.err)
	}
}

func TestFilterByChanceIsRefused(t *testing.T) {
	f := newFolder(t, shop(40, 30))
	f.write("main.v4", "Load \"sales/*.csv\" As Sale\n[N] Total(Sale..)\n= [N | Item:=V4(Unique?)]\n")
	f.fails(f.beam("main.v4"), 1, "it takes another course")
}

func TestRecordAtFaultIsNamed(t *testing.T) {
	f := newFolder(t, map[string]string{
		"a.csv": "Region,Qty\nEast,1\nWest,2\n", "b.csv": "Region,Qty\nEast,4\nWest,\n", "c.csv": "Region,Qty\nWest,\n",
	})
	const model = "Load \"?.csv\" As Row\n[Twice] Total({Row.Qty * 2})\n"
	f.write("main.v4", model+"= [Twice | Region:East]\n= [Twice | Region:West],0\n")
	got := f.beam("main.v4")
	f.fails(got, 1, "the Row at b.csv:3", "to give it a default")
	if got.out != "Int:10\n" {
		t.Errorf("got the output %q, want only the total of East", got.out)
	}
	f.write("main.v4", model+"Show Twice By Region Where {Row.Qty > 0}\n")
	f.fails(f.beam("main.v4"), 1, "the Row at b.csv:3")
}

func TestRulesKeepTheirPlaces(t *testing.T) {
	f := newFolder(t, shop(40, 30))
	f.write("main.v4", `Load "sales/*.csv" As Sale
[Bonus Qty..] 0
[Bonus Qty:>=5] 1
Rules For Sale Gives Bonus
Show Sale By BonusRule
`)
	path := f.dir + "/main.v4"
	want := f.v4(path)
	f.same(f.beam(path), want)
	if !strings.Contains(want.out, path+":3") {
		t.Errorf("no rule is shown by its place:\n%s%s", want.out, want.err)
	}
}

func TestRename(t *testing.T) {
	f := newFolder(t, map[string]string{"a.csv": "Unit Price,A,B\n1.5,x,1\n", "b.csv": "B,Unit Price,Extra\n2,3,007\n"})
	f.write("main.v4", "Load \"?.csv\" As Row Rename UnitPrice=Price A=B B=A Extra=Code\nShow Price A By B Code\n")
	f.agree()
	f.write("main.v4", "Load \"?.csv\" As Row Rename Absent=Price\n")
	f.fails(f.beam("main.v4"), 1, "there is no field Absent to rename")
	f.write("main.v4", "Load \"?.csv\" As Row Rename Extra=A\n")
	f.fails(f.beam("main.v4"), 1, "two columns have the name A")
	f.write("main.v4", "Load \"#P#a.csv\" As Row Rename A=Key\nLoad \"b*.csv\" As Other\nShow Row\n")
	f.same(f.beam("-rpP", "test://", "main.v4"), f.v4("-rpP", "./", "main.v4"))
}
