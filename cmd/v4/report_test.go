package main

import (
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
)

// TestManagementWorkbook runs the example, and checks its workbook against sums made here from the data.
func TestManagementWorkbook(t *testing.T) {
	enterCopy(t, "../../examples/management-report")
	if status, _, stderr := runV4("", "report.v4"); status != 0 || stderr != "" {
		t.Fatalf("got status %d and %s", status, stderr)
	}
	data, err := os.ReadFile("sales.csv")
	if err != nil {
		t.Fatal(err)
	}
	records, err := csv.NewReader(strings.NewReader(string(data))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	sums := map[string]float64{}
	for _, record := range records[1:] {
		amount, _ := strconv.ParseFloat(record[3], 64)
		for _, key := range []string{"all", record[1], record[1] + "/" + record[2], record[0][:7]} {
			sums[key] += amount
		}
	}
	book, err := excelize.OpenFile("sales.xlsx")
	if err != nil {
		t.Fatal(err)
	}
	defer book.Close()
	for _, c := range []struct{ sheet, cell, sum string }{
		{"Summary", "C4", "Americas/Bicycles"}, {"Summary", "C7", "Americas"}, {"Summary", "C15", "Asia Pacific"}, {"Summary", "C16", "all"},
		{"By month", "E4", "2025-01"}, {"By month", "C16", "Europe"}, {"By month", "D16", "Asia Pacific"}, {"By month", "E16", "all"},
	} {
		raw, _ := book.GetCellValue(c.sheet, c.cell, excelize.Options{RawCellValue: true})
		shown, _ := book.GetCellValue(c.sheet, c.cell)
		kind, _ := book.GetCellType(c.sheet, c.cell)
		value, _ := strconv.ParseFloat(raw, 64)
		if math.Abs(value-sums[c.sum]) > 1e-6 || kind != excelize.CellTypeUnset || !strings.Contains(shown, ",") {
			t.Errorf("%s!%s: got %s of type %v, shown as %s; want the number %.2f", c.sheet, c.cell, raw, kind, shown, sums[c.sum])
		}
	}
	for i, kind := range []string{"barChart", "pieChart", "lineChart"} {
		if part, _ := book.Pkg.Load(fmt.Sprintf("xl/charts/chart%d.xml", i+1)); !strings.Contains(fmt.Sprintf("%s", part), kind) {
			t.Errorf("chart %d is no %s", i+1, kind)
		}
	}
}

func TestMonthEndWorkbook(t *testing.T) {
	enterCopy(t, "../../examples/month-end")
	if status, _, stderr := runV4("", "close.v4"); status != 0 || stderr != "" {
		t.Fatalf("got status %d and %s", status, stderr)
	}
	book, err := excelize.OpenFile("close.xlsx")
	if err != nil {
		t.Fatal(err)
	}
	defer book.Close()
	const statement = "Profit and loss"
	if got := strings.Join(book.GetSheetList(), ", "); got != statement+", Offices, Trend, Postings" {
		t.Errorf("got the sheets %s", got)
	}
	// Travel in March is 2,650.25 euros, and 1,480 pounds at 1.19.
	raw, _ := book.GetCellValue(statement, "C12", excelize.Options{RawCellValue: true})
	if travel, _ := strconv.ParseFloat(raw, 64); math.Abs(travel+2650.25+1480*1.19) > 1e-6 {
		t.Errorf("got %s for travel", raw)
	}
	if rate, _ := book.GetCellValue("Postings", "G5"); rate != "1.00" {
		t.Errorf("got the rate %s, want it with its decimals", rate)
	}
	if level, _ := book.GetRowOutlineLevel(statement, 12); level != 2 {
		t.Errorf("travel folds at level %d, want 2", level)
	}
	if panes, _ := book.GetPanes(statement); !panes.Freeze || panes.TopLeftCell != "B4" {
		t.Errorf("got the panes %+v, want the headings and the codes frozen", panes)
	}
	part, _ := book.Pkg.Load("xl/charts/chart1.xml")
	if chart := fmt.Sprintf("%s", part); !strings.Contains(chart, "lineChart") || !strings.Contains(chart, "Actual, Budget and LastYear by Month") {
		t.Errorf("got the chart %.300s", chart)
	}
}

func TestChartUnderAcrossNamesItsSeriesByThePoints(t *testing.T) {
	enterCopy(t, "../../examples/first")
	const program = "Load \"sales.csv\" As Sale\nShow Qty Sale By Product Across Region Chart Bar To \"r.xlsx\""
	if status, _, stderr := runV4("", "-e", program); status != 0 || stderr != "" {
		t.Fatalf("got status %d and %s", status, stderr)
	}
	book, err := excelize.OpenFile("r.xlsx")
	if err != nil {
		t.Fatal(err)
	}
	defer book.Close()
	if rows, _ := book.GetRows("Chart data"); len(rows) < 2 || fmt.Sprint(rows[:2]) != "[[ East North West] [Bolts 120 30 200]]" {
		t.Errorf("the chart draws %v", rows)
	}
}

func TestUnfinishedReportLeavesTheOldFile(t *testing.T) {
	for name, program := range map[string]string{
		"in a row":        "Eval Output(Create::\"r.out\" To::Data)\nEval Enum(Int:1..9000 @Rpt(Type::CSV Int* If({Int* < 9000} 1 @[missing])))",
		"in a page":       "Eval Output(Create::\"r.out\" To::Data)\nEval Rpt(Type::HTML 1)\nEval [missing]",
		"before any row":  "Eval Output(Create::\"r.out\" To::Data)\nEval [missing]",
		"after >":         "Eval Do(Rpt(Type::Text 1) [missing]) >\"r.out\"",
		"in the workbook": "Eval Output(Create::\"r.out\" To::Data)\nEval Rpt(Type::XLSX Format(\"x\" Num::40000) Close?)",
	} {
		t.Run(name, func(t *testing.T) {
			t.Chdir(t.TempDir())
			writeFile(t, "r.out", []byte("old"))
			status, _, stderr := runV4("", "-e", program)
			files, _ := filepath.Glob("*")
			if text, _ := os.ReadFile("r.out"); status != 1 || string(text) != "old" || len(files) != 1 {
				t.Errorf("got status %d, the files %v and the text %.20q; %s", status, files, text, stderr)
			}
		})
	}
}

func TestFullDiskIsAnError(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("needs /dev/full")
	}
	for _, write := range []string{`Echo("x")`, "Rpt(Type::HTML 1 Close?)", "Rpt(Type::XLSX 1)"} {
		status, _, stderr := runV4("", "-e", "Eval Output(Create::\"/dev/full\" To::Data)\nEval "+write)
		if status != 1 || !strings.Contains(stderr, "no space") {
			t.Errorf("%s: got status %d and %q", write, status, stderr)
		}
	}
}

// BenchmarkRpt writes a million rows from a program. BenchmarkLargeReport in internal/report has the writers alone.
func BenchmarkRpt(b *testing.B) {
	const program = `Eval SSDim(Dim:Num Format::"#,##0.00")
Eval Output(Create::"big" To::Data)
Eval Rpt(Type::%s Heading::((a "Id") (b "Name") (c "Day") (d "Amount")))
Eval Enum(Int:1..1000000 @Rpt((a Int*) (b "Customer") (c UDate:1/2/2020) (d {Int* * 1.25})) End::(1 Rpt((d RCV(d)))))
Eval Rpt(Close?)`
	for _, kind := range []string{"CSV", "XLSX"} {
		b.Run(kind, func(b *testing.B) {
			b.Chdir(b.TempDir())
			for b.Loop() {
				if status, _, stderr := runV4("", "-e", fmt.Sprintf(program, kind)); status != 0 {
					b.Fatal(stderr)
				}
			}
		})
	}
}
