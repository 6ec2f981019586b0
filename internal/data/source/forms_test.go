package source

import (
	"archive/zip"
	"bytes"
	"io"
	"strings"
	"testing"
)

// zipped returns an archive of names and contents.
func zipped(t testing.TB, flags uint16, members ...string) string {
	var file bytes.Buffer
	archive := zip.NewWriter(&file)
	for i := 0; i < len(members); i += 2 {
		w, err := archive.CreateHeader(&zip.FileHeader{Name: members[i], Method: zip.Deflate, Flags: flags})
		if err == nil {
			_, err = io.WriteString(w, members[i+1])
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	if err := archive.Close(); err != nil {
		t.Fatal(err)
	}
	return file.String()
}

func TestKindsOfFile(t *testing.T) {
	const text = "a,b\n1,2\n"
	check(t, []reading{
		{name: "zip", text: zipped(t, 0, "README.txt", "x", "__MACOSX/._d.csv", "x", "data/d.csv", text), rows: "A,B/1,2"},
		{name: "zipped workbook", text: zipped(t, 0, "d.xlsx", workbookOf(t, "", sheetColumn("<c><v>1</v></c>"))), rows: "A/1"},
		{name: "zip of two", text: zipped(t, 0, "a.csv", text, "b.csv", text), says: "holds 2 files (a.csv, b.csv)"},
		{name: "zip in a zip", text: zipped(t, 0, "a.zip", zipped(t, 0, "a.csv", text)), says: "inside another"},
		{name: "encrypted zip", text: zipped(t, 1, "a.csv", text), says: "is encrypted"},
		{name: "encrypted Parquet", text: "PARE\x00\x00\x00\x00\x00\x00\x00\x00PARE", says: "is encrypted"},
		{name: "OpenDocument", text: zipped(t, 0, "mimetype", "", "content.xml", ""), says: ".ods"},
		{name: "web archive", text: "MIME-Version: 1.0\n\n<html>", file: "d.xlsx", says: "web archive"},
		{name: "OFX", text: "OFXHEADER:100\nDATA:OFXSGML\n", says: "OFX"},
		{name: "OFX as XML", text: `<?xml version="1.0"?><?OFX OFXHEADER="200"?>`, says: "OFX"},
		{name: "QIF", text: "!Type:Bank\nD1/2/24\n", says: "QIF"},
		{name: "EBCDIC", text: "\x81\x6b\x82\x15\xf1\x6b\xf2\x15", says: "if it is EBCDIC"},
		{name: "PDF", text: "%PDF-1.7\n", says: "PDF"},
	})
}

func TestBackslashes(t *testing.T) {
	const escape = "Escape=Backslash"
	check(t, []reading{
		{name: "quoted", text: "a,b\n\"1\\\", x\\\\\",\"C:\\d\\\"\"\n", options: escape, rows: `A,B/"1"", x\","C:\d"""`},
		{name: "bare", text: "a,b\n12\\\" pipe,2\n", options: escape, rows: `A,B/"12"" pipe",2`},
		{name: "not asked for", text: "a,b\n\"12\\\" pipe\",2\nx,3\n", says: "line 2, column 1 (a): the quotes do not match, and the line has \\\" in it"},
		{name: "before a separator", text: "a,b\n\"12\\\", x\",2\nx,3\n", says: "Escape Backslash"},
		{name: "between tabs", text: "a\tb\n\"12\\\" pipe\"\t2\nx\t3\n", says: "Escape Backslash"},
		{name: "a folder", text: "a,b\n\"C:\\\",2\n", rows: `A,B/C:\,2`},
	})
}

func TestAmountsAndGaps(t *testing.T) {
	check(t, []reading{
		{name: "DR and CR", text: "a\n120.40DR\n45 Cr\n$3 dr.\n", rows: "A/-120.4/45/-3"},
		{name: "CR alone", text: "a\n45CR\n10\n", rows: "A/45/10", says: "is read as positive"},
		{name: "two signs", text: "a\n-5DR\n", rows: "A/-5DR"},
		{name: "apostrophe", text: "a\n'-75.63\n1\n", rows: "A/-75.63/1"},
		{name: "currency code", text: "a;b\nNGN 2,300.50;7 ZAR\n-NGN 4;VES 1\n", rows: "A,B/2300.5,7/-4,1", says: `"VES 1" is in another currency`},
		{name: "no currency code", text: "a\nABC 12\n", rows: "A/ABC 12"},
		{name: "colon", text: "a,b\n1,x\n:,:\n", rows: "A,B/1,x/,:"},
		{name: "dates of zeros", text: "a\n2024-01-15\n0000-00-00 00:00:00\n00/00/00\n", rows: `A/2024-01-15/""/""`},
		{name: "zeros where a date is wanted", text: "a\n20240115\n00000000\n0\n", want: Date, rows: `A/2024-01-15/""/""`},
		{name: "opening balance", text: "day,sum\n,90\n2024-01-15,1\n2024-01-16,2\n", rows: "Day,Sum/,90/2024-01-15,1/2024-01-16,2", says: "line 2, column 1 (day): the first row has an amount but no date"},
		{name: "closing balance", text: "day,sum\n2024-01-15,1\n2024-01-16,2\n,90\n", rows: "Day,Sum/2024-01-15,1/2024-01-16,2/,90", says: "line 4, column 1 (day): the last row"},
		{name: "subtotals of SAP", text: "m,sum\n,1\n,2\n*,3\n,5\n", rows: "M,Sum/,1/,2/*,3/,5", says: `the row "*" adds up other rows`},
	})
}

func TestTypedCells(t *testing.T) {
	const long = "1234567890123456.78901234"
	book := func(cells ...string) string { return workbookOf(t, "", sheetColumn(cells...)) }
	check(t, []reading{
		{name: "text that is spelled as a number is", text: `[{"a":"12"},{"a":"-1.5"},{"a":"N/A"}]`, rows: `A/12/-1.5/""`, types: "real"},
		{name: "text that is not", text: `[{"a":"1.1"},{"a":"1.10"}]`, rows: "A/1.1/1.10", says: `"1.10" is stored as text`},
		{name: "unless numbers are wanted", text: `[{"a":"1,200.50"}]`, want: Real, rows: "A/1200.5"},
		{name: "long decimal", text: `[{"a":` + long + `}]`, want: Decimal, rows: "A/" + long},
		{name: "long decimal as a real", text: `[{"a":0.30000000000000004441}]`, rows: "A/0.30000000000000004", types: "real"},
		{name: "arrays", text: `[["a",2024],["x",1],[],["y"]]`, rows: "A,C2024/x,1/y,", says: "the row ends before"},
		{name: "arrays with no heading", text: `[[1,2],[3,4]]`, file: "d.json", says: "NoHeader"},
		{name: "arrays and NoHeader", text: `[[1,2],[3,4]]`, file: "d.json", options: "NoHeader", rows: "C1,C2/1,2/3,4"},
		{name: "too long an array", text: `[["a"],[1,2]]`, says: "the array has 2 values, but the first has 1"},
		{name: "a workbook as text", text: book(`<c s="6"><v>7.0000000000000007E-2</v></c>`, `<c s="1"><v>45306</v></c>`), want: Text, rows: "A/0.07/2024-01-15"},
		{name: "time as a number", text: book(`<c s="5"><v>0.4375</v></c>`), want: Decimal, rows: "A/0.4375"},
	})
}

func TestSheetMarkup(t *testing.T) {
	book := func(cells ...string) string { return workbookOf(t, "", sheetColumn(cells...)) }
	uncalculated := func(cells ...string) string {
		return workbookOf(t, `/><calcPr fullCalcOnLoad="1"`, sheetColumn(cells...))
	}
	const zero, two = "<c><f>A1</f><v>0</v></c>", "<c><f>A1</f><v>2</v></c>"
	check(t, []reading{
		{name: "prefixes and quotes", text: book(`<x:c note='a>"b' t = 'str'><!-- <v> --><x:v>a&amp;&#98;<![CDATA[<c>]]></x:v></x:c>`), rows: "A/a&b<c>"},
		{name: "never closed", text: book("<c><v>1</v></c><row>"), says: "damaged"},
		{name: "hidden", text: workbookOf(t, "", sheetColumn(two)+`<row hidden="1">`+two+"</row>"), rows: "A/2/2", says: "row 3: this row is hidden"},
		{name: "a result of 0", text: book(zero), rows: "A/0"},
		{name: "never calculated", text: uncalculated(zero), says: "row 2, column 1 (a): the workbook was never calculated"},
		{name: "partly calculated", text: uncalculated(two, zero), rows: "A/2/0", says: "row 3, column 1 (a): the formula's result is 0"},
		{name: "nothing to calculate", text: uncalculated("<c><v>0</v></c>"), rows: "A/0"},
	})
}

func TestStats(t *testing.T) {
	d, err := reading{text: "n,name,day,none\n10,b,2024-01-15,\n9,a,,\n10,c,2023-12-31,\n"}.read()
	if err != nil {
		t.Fatal(err)
	}
	var out strings.Builder
	if err := d.WriteStats(&out); err != nil {
		t.Fatal(err)
	}
	want := "Field Type Empty Distinct Least Greatest Commonest N integer 0 2 9 10 10 (2) Name text 0 3 a c a (1) " +
		"Day date 1 2 2023-12-31 2024-01-15 2023-12-31 (1) None text 3 0"
	if got := strings.Join(strings.Fields(out.String()), " "); !strings.HasSuffix(got, want) {
		t.Errorf("got %s", &out)
	}
}
