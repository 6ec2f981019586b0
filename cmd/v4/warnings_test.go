package main

import (
	"strings"
	"testing"
)

// TestWarningsAreRare counts the warnings of programs that look like those of mistakes.cases.
func TestWarningsAreRare(t *testing.T) {
	t.Chdir(t.TempDir())
	writeFile(t, "sales.csv", []byte("Day,Region,Code,Qty\n2025-03-03,East,AB100,120\n2025-04-07,South,AB101,\n"))
	for program, want := range map[string]int{
		`= {Sale.Region = Region:East & Sale.Qty <> 1 & Sale.Region == "East" & Sale.Day > UDate:2025-01-01}`: 0,
		`[Rate Region:West,North Code:AB102] 1`:                                                             0,
		`= MakeL(Sale.Qty, 0 Sale.Qty,Sale.Code {2025 - 04 - 01} Int:1* Int*)`:                              0,
		`= Sale.Qty, Sale.Code`:                                                                             0,
		"[Qty Sale:1] 120\n= {Sale.Qty = 120}":                                                              0,
		"[Name]\n  Echo\n[Rate]\n  = 5":                                                                     0,
		`Eval Tally(Sale.. (Count::Qty By::Sale.Region Bind::Region))`:                                      0,
		`= MakeL({Sale.Qty + 0.5} {Sale.Qty / 10} {Sale.Qty - 1} {7 // Sale.Qty})`:                          0,
		`= MakeL({0.5 + Sale.Qty} {1.5 - Sale.Qty})`:                                                        2,
		"Set Strict\n= {Sale.Region = East | Sale.Region = \"North\" | Sale.Code <> \"AB102\" | Up = Down}": 0,
		"Set Strict\n= MakeL(Sale.Qty/(2) Sale.Qty/Qty:2 {Int* * 2}/Int:1..2 Sale.Day/Sale..)":              0,
		"{/Test()\n= {Sale.Qty = 120}\n}/Test\nTest()\nTest()":                                              1,
	} {
		status, _, stderr := runV4("", "-e", "Load sales.csv As Sale; C Sale:1\n"+program)
		if status != statusOK || strings.Count(stderr, "\n") != want {
			t.Errorf("%s: got status %d and %q, want %d warnings", program, status, stderr, want)
		}
	}
}
