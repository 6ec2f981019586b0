package report

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"fmt"
	"image"
	"image/png"
	"io"
	"io/fs"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
)

// A testBook is a workbook read back.
type testBook struct {
	*excelize.File
	archive *zip.Reader
}

func got[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func openWorkbook(t *testing.T, v4r string, setUp ...func(*Report)) testBook {
	t.Helper()
	data := strings.NewReader(convert(t, XLSX, v4r, setUp...))
	b := testBook{got(excelize.OpenReader(data)), got(zip.NewReader(data, data.Size()))}
	t.Cleanup(func() { b.Close() })
	for _, entry := range b.archive.File {
		if strings.HasSuffix(entry.Name, ".png") {
			continue
		}
		if err := xml.Unmarshal([]byte(b.part(entry.Name)), new(struct{})); err != nil {
			t.Errorf("%s: %v", entry.Name, err)
		}
	}
	return b
}

func (b testBook) part(name string) string { return string(got(fs.ReadFile(b.archive, name))) }

func TestWorkbookCells(t *testing.T) {
	b := openWorkbook(t, everything(t))
	const first = "Sales_ 2025_Q1"
	if names := b.GetSheetList(); !slices.Equal(names, []string{first, "Sheet2", "Chart data"}) {
		t.Fatalf("got the sheets %q", names)
	}
	const number, text = excelize.CellTypeUnset, excelize.CellTypeInlineString
	for _, c := range []struct {
		sheet, cell string
		kind        excelize.CellType
		raw, shown  string
		formula     string
	}{
		{first, "A1", text, "Orders <by> region", "Orders <by> region", ""},
		{first, "B5", number, "45661", "4 Jan 2025", ""},
		{first, "C5", number, "1234.5", "$1,234.50", ""},
		{first, "E5", excelize.CellTypeBool, "1", "TRUE", ""},
		{first, "B6", number, "45662.5", "05-Jan-25 12:00:00", ""},
		{first, "C6", number, "-84.25", "$(84.25)", ""},
		{first, "A8", text, "=1+1", "=1+1", ""},
		{first, "B8", excelize.CellTypeError, "#N/A", "#N/A", ""},
		{first, "C11", number, "3150.25", "$3,150.25", "SUM(C7,C10)"},
		{"Sheet2", "A1", text, "1234567890123456789", "1234567890123456789", ""},
		{"Sheet2", "B1", text, "02-Jan-01", "02-Jan-01", ""},
		{"Sheet2", "C1", text, " _x0041_ ", " _x0041_ ", ""},
	} {
		have := fmt.Sprint(got(b.GetCellType(c.sheet, c.cell)), got(b.GetCellValue(c.sheet, c.cell, excelize.Options{RawCellValue: true})),
			"|", got(b.GetCellValue(c.sheet, c.cell)), "|", got(b.GetCellFormula(c.sheet, c.cell)))
		if want := fmt.Sprint(c.kind, c.raw, "|", c.shown, "|", c.formula); have != want {
			t.Errorf("%s: got %s, want %s", c.cell, have, want)
		}
	}
	if font := got(b.GetStyle(got(b.GetCellStyle(first, "C8")))).Font; !font.Bold || font.Color != "228B22" {
		t.Errorf("C8 has the font %+v", font)
	}
	if notes := got(b.GetComments(first)); len(notes) != 1 || notes[0].Cell != "A5" || notes[0].Text != "A <note>" {
		t.Errorf("got the notes %+v", notes)
	}
	if panes := got(b.GetPanes(first)); !panes.Freeze || panes.YSplit != 4 || panes.XSplit != 1 {
		t.Errorf("got the panes %+v", panes)
	}
	wantAll(t, b.part("xl/worksheets/sheet1.xml"), `<mergeCell ref="C3:D3"/>`, `<row r="5" outlineLevel="2" hidden="1">`, `<brk id="7"`, `<dimension ref="A1:E11"/>`, `outlineLevelRow="2"`)
	wantAll(t, b.part("xl/charts/chart1.xml"), "barChart", "$C$5:$C$6,", "$C$8:$C$9)", "!$D$4<")
	wantAll(t, b.part("xl/charts/chart2.xml"), "pieChart")
	wantAll(t, b.part("xl/charts/chart3.xml"), "lineChart")
}

func TestWorkbookLinks(t *testing.T) {
	const full = "https://example.com/orders/east?a=1&b=2"
	for policy, want := range map[LinkPolicy][]string{0: {full, "", ""}, LinksNone: {"", "", ""}, LinksUser: {full, "", "local.html"}} {
		b := openWorkbook(t, everything(t), func(r *Report) { r.Links = policy })
		for i, cell := range []string{"A5", "A6", "A9"} {
			if _, url, err := b.GetCellHyperLink(b.GetSheetName(0), cell); err != nil || url != want[i] {
				t.Errorf("policy %d, %s: got %q, %v, want %q", policy, cell, url, err, want[i])
			}
		}
	}
}

func TestWorkbookSheetNames(t *testing.T) {
	long := strings.Repeat("x", 40)
	b := openWorkbook(t, "BSSheet\nNASheet2\nBSSheet\nBSSheet\nNA"+long+"\nBSSheet\nNA"+long+"\nBSSheet\nNA'\nBSSheet\nNASheet1\nBSR\nBSC last\n")
	if names, want := b.GetSheetList(), []string{"Sheet2", "Sheet2 (2)", long[:31], long[:27] + " (2)", "(2)", "Sheet1"}; !slices.Equal(names, want) {
		t.Errorf("got %q, want %q", names, want)
	}
	if text := got(b.GetCellValue("Sheet1", "A1")); text != "last" {
		t.Errorf("the last sheet holds %q", text)
	}
}

func TestWorkbookImagesAndPage(t *testing.T) {
	var picture bytes.Buffer
	if err := png.Encode(&picture, image.NewGray(image.Rect(0, 0, 4, 4))); err != nil {
		t.Fatal(err)
	}
	b := openWorkbook(t, "SC80\nPLL\nTM1.5\nSG1\nBSR\nBSC\nIM\tlogo.png\t2\t2\n", func(r *Report) {
		r.ReadFile = func(string) ([]byte, error) { return picture.Bytes(), nil }
	})
	if pictures := got(b.GetPictures("Sheet1", "A1")); len(pictures) != 1 {
		t.Errorf("got %d pictures", len(pictures))
	}
	wantAll(t, b.part("xl/worksheets/sheet1.xml"), `scale="80"`, `orientation="landscape"`, `top="1.5"`, `showGridLines="true"`)
}

func TestChartOfManyGroupsReadsAHiddenSheet(t *testing.T) {
	b := openWorkbook(t, "CHLine\nBSHeader\nBSC a\nBSC b\n"+strings.Repeat("BSR\nBSC x\nBSC I:7\nBSRECAP\n", 50))
	if rows := got(b.GetRows("Chart data")); len(rows) != 51 || rows[50][1] != "7" || got(b.GetSheetVisible("Chart data")) {
		t.Errorf("got %v", rows)
	}
}

func TestWorkbookPieLeavesOutNegatives(t *testing.T) {
	b := openWorkbook(t, "CHPie\nBSHeader\nBSC Name\nBSC Profit\nBSR\nBSC a\nBSC I:30\nBSR\nBSC b\nBSC I:-50\nBSR\nBSC c\nBSC I:10\n")
	wantAll(t, b.part("xl/charts/chart1.xml"), "Profit (rows left out because they are negative: 1)", "Chart data&#39;!$B$2:$B$3")
	if rows := fmt.Sprint(got(b.GetRows("Chart data"))); rows != "[[ Profit] [a 30] [c 10]]" {
		t.Errorf("the pie draws %s", rows)
	}
}

func TestWorkbookRefusesToCutText(t *testing.T) {
	r := New(XLSX, io.Discard)
	_ = r.Add(&Row{Cells: []Cell{{Value: TextValue(strings.Repeat("x", maxCellText+1))}}})
	if err := r.Close(); err == nil || !strings.Contains(err.Error(), "cell A1") {
		t.Errorf("got %v", err)
	}
}
