package focus

import (
	"archive/zip"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/v4lang/v4lang/internal/sys/sandbox"
)

const styledRequest = `TABLE FILE SALES
HEADING
"Takings"
PRINT DAY CASH BY SHOP
ON TABLE COLUMN-TOTAL
ON TABLE PCHOLD FORMAT %s
ON TABLE SET STYLE *
INCLUDE=house, $
DEFMACRO=LOSS, MACTYPE=RULE, WHEN=N3 LT 0, $
TYPE=REPORT, TITLETEXT='Takings, by shop', $ a remark
TYPE=DATA, COLUMN=CASH,
  MACRO=LOSS, COLOR='RED', STYLE=BOLD+ITALIC, $
TYPE=DATA, WHEN=SHOP EQ '=<b>', BACKCOLOR=RGB(1 2 3), $
TYPE=DATA, COLUMN=NOSUCH, COLOR=BLUE, $
TYPE=HEADING, SIZE=20, FONT='x}</style>', $
TYPE=GRANDTOTAL, STYLE=NORMAL, BACKCOLOR=RGB(#ABCDEF), $
ENDSTYLE
END
`

func styledSales(t *testing.T) *sandbox.Guard {
	data := sales()
	data["house.sty"] = "-* the house style\nTYPE=REPORT, FONT='Courier New', $\nTYPE=TITLE, COLOR=NAVY, $\n"
	return folder(t, true, data)
}

func fileText(t *testing.T, guard *sandbox.Guard, name string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(guard.Dir(), name))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func wantAll(t *testing.T, text string, wanted ...string) {
	t.Helper()
	for _, want := range wanted {
		if !strings.Contains(text, want) {
			t.Errorf("%q is not in:\n%.3000s", want, text)
		}
	}
}

func TestStylesReachAWorkbook(t *testing.T) {
	guard := styledSales(t)
	out, console, err := run(guard, fmt.Sprintf(styledRequest, "XLSX"))
	if err != nil {
		t.Fatal(err)
	}
	wantAll(t, out, "Takings", "$107.50")
	wantAll(t, console, "main.fex:14: warning: this style is passed over: the report has no column NOSUCH\n", "wrote main-report.xlsx\n")
	book, err := excelize.OpenFile(filepath.Join(guard.Dir(), "main-report.xlsx"))
	if err != nil {
		t.Fatal(err)
	}
	defer book.Close()
	for cell, want := range map[string]string{
		"C2": "Courier New 000080 true false",
		"C4": "Courier New FF0000 true true",
		"C5": "false false",
		"A3": "[010203]",
		"C6": "[ABCDEF]",
	} {
		id, _ := book.GetCellStyle("Takings, by shop", cell)
		style, err := book.GetStyle(id)
		if err != nil || style.Font == nil {
			t.Fatalf("%s has the style %v, %v", cell, style, err)
		}
		got := fmt.Sprint(style.Font.Family, " ", style.Font.Color, " ", style.Font.Bold, " ", style.Font.Italic, " ", style.Fill.Color)
		if !strings.Contains(got, want) {
			t.Errorf("%s: got %s, want %s", cell, got, want)
		}
	}
}

func TestStylesReachThePageThatStandsInForPDF(t *testing.T) {
	guard := styledSales(t)
	_, console, err := run(guard, fmt.Sprintf(styledRequest, "PDF"))
	if err != nil {
		t.Fatal(err)
	}
	wantAll(t, console, "main.fex:6: warning: FORMAT PDF is not supported, so main-report.htm was written instead")
	page := fileText(t, guard, "main-report.htm")
	wantAll(t, page, "Courier New", "#ff0000", "#010203", "#abcdef", "font-size:20pt", "=&lt;b&gt;")
	if strings.Contains(page, "x}</style>") {
		t.Error("the name of a font got into the page as markup")
	}
}

func TestAFailedRunWritesNoDocument(t *testing.T) {
	guard := styledSales(t)
	_, _, err := run(guard, fmt.Sprintf(styledRequest, "HTML")+"TABLE FILE SALES\nPRINT NOSUCH\nEND\n")
	if _, missing := os.Stat(filepath.Join(guard.Dir(), "main-report.htm")); err == nil || missing == nil {
		t.Errorf("got %v, and for the page %v", err, missing)
	}
}

const graphRequest = `GRAPH FILE SALES
SUM CASH ACROSS DAY BY SHOP
%s
ON GRAPH SET GRMERGE ADVANCED
ON GRAPH SET LOOKGRAPH %s
ON GRAPH SET STYLE *
*GRAPH_SCRIPT
setPieDepth(0);
*END
TYPE=DATA, COLUMN=N1, BUCKET=x-axis, $
*GRAPH_JS_FINAL
"legend": {"visible": true},
*END
ENDSTYLE
END
`

func TestAGraphHasItsFirstSortForAnAxis(t *testing.T) {
	guard := folder(t, true, sales())
	_, console, err := run(guard, fmt.Sprintf(graphRequest, "ON GRAPH PCHOLD FORMAT JSCHART", "VLINE")+
		fmt.Sprintf(graphRequest, "ON GRAPH HOLD AS PIC FORMAT PNG", "VBARSTK"))
	if err != nil {
		t.Fatal(err)
	}
	wantAll(t, fileText(t, guard, "main-report.htm"), `class="chart line"`, "2022/01/01 · north: $1,100.50", "2023/01/01 · =&lt;b&gt;: $7.00")
	wantAll(t, fileText(t, guard, "pic.htm"), `class="chart bar"`)
	wantAll(t, console, "the graph VBARSTK is drawn as bars side by side", "FORMAT PNG is not supported, so pic.htm was written instead")
}

func TestACompoundDocumentHasASheetForEachRequest(t *testing.T) {
	const table = "TABLE FILE SALES\nSUM CASH\n%s\nEND\n"
	for name, source := range map[string]string{
		"layout": "COMPOUND LAYOUT HOLD AS BOOK FORMAT XLSX\nUNITS=IN, $\nCOMPONENT='a', POSITION=(0 0), $\nEND\nSET COMPONENT='a'\n" +
			fmt.Sprintf(table, "ON TABLE PCHOLD FORMAT HTML") + fmt.Sprintf(graphRequest, "", "PIE") + "COMPOUND END\n",
		"open": fmt.Sprintf(table, "ON TABLE HOLD AS BOOK FORMAT EXL2K OPEN") + fmt.Sprintf(graphRequest, "ON GRAPH HOLD AS BOOK FORMAT EXL2K CLOSE", "PIE"),
	} {
		guard := folder(t, true, sales())
		if out, _, err := run(guard, source); out != "" || err != nil {
			t.Fatalf("%s: got %q, %v", name, out, err)
		}
		book, err := zip.OpenReader(filepath.Join(guard.Dir(), "book.xlsx"))
		if err != nil {
			t.Fatal(err)
		}
		var parts []string
		for _, part := range book.File {
			parts = append(parts, part.Name)
		}
		wantAll(t, strings.Join(parts, " "), "sheet1.xml", "sheet2.xml", "chart1.xml")
		book.Close()
	}
}
