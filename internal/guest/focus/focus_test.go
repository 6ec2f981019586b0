package focus

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/v4lang/v4lang/internal/sys/sandbox"
)

func TestErrorsNameThePlaceAndTheCause(t *testing.T) {
	request := func(phrases string) string { return "-* a comment\nTABLE FILE SALES\n" + phrases + "\nEND\n" }
	data := sales()
	data["sub.fex"] = "\n-SET &A = LOCASE(1, 'x');"
	data["two.mas"] = "FILE=TWO, SUFFIX=FIX, $\nSEGNAME=A, $\nFIELD=X, , A1, A1, $\nSEGNAME=B, PARENT=C, $\n"
	data["foc.mas"] = "FILE=FOC, SUFFIX=FOC, $\nFIELD=X, , A1, $\n"
	data["bad.csv"] = "a,20240101,1\nb,20240101,one\n"
	data["wide.csv"] = "a,20240101,1\nb,20240101,1,250\n"
	guard := folder(t, false, data)
	for source, want := range map[string]string{
		request("PRINT CASJ"):                                   "main.fex:3: SALES has no field CASJ; did you mean CASH?\n    PRINT CASJ",
		request("PRINT DAY\nSUM CASH"):                          "main.fex:4: SUM comes after PRINT, which must be the last verb",
		request("SUM CASH BY SHOP\nSUM CASH BY DAY"):            "main.fex:4: each verb must start with the BY fields of the verb before it",
		request("SUM CASH BY DAY IN-TILES-OF 7"):                "main.fex:3: IN-TILES-OF is not supported",
		request("SUM CASH\nFOR SHOP north OVER RECAP X = R3;"):  "main.fex:4: no row has the label R3; the rows are R1 to R2",
		request("SUM CASH\nFOR SHOP north GET CHILDREN"):        "main.fex:4: SHOP has no hierarchy",
		request("SUM CASH BY SHOP SUBTOTAL AVE. DAY"):           "main.fex:3: the request has no column DAY to total",
		request("SUM COMPUTE X = PARTITION_REF(CASH, DAY, 1);"): "main.fex:3: PARTITION_REF: DAY is not a BY field",
		"-PROMPT &WHO.Name.":                                    "main.fex:1: -PROMPT has no terminal to ask at; give the argument WHO=VALUE",
		"-HTMLFORM END":                                         "main.fex:1: -HTMLFORM END has no -HTMLFORM BEGIN before it",
		"EX -LINES * EDAPUT FOCEXEC,A,C,MEM":                    "main.fex:1: EX -LINES * has no line EDAPUT* to end it",
		"EX -LINES 2 EDAPUT FOCEXEC,A,C,MEM\nEX A\nEX A":        "-INCLUDE or EX nests more than",
		"-QUIT FOCUS 8":                                         "main.fex:1: the procedure ended with the code 8",
		request("SUM CASH ON SHOP SUBTOTAL"):                    "main.fex:3: SHOP is not a BY field",
		request("SUM AVE.SHOP"):                                 "main.fex:3: AVE. needs a number, but SHOP is text",
		request("PRINT MAX.CASH"):                               "main.fex:3: the prefix MAX. needs SUM",
		request("PRINT CASH WHERE SHOP EQ 1"):                   "main.fex:3: cannot compare text of the format A12 with the number 1",
		request("PRINT CASH WHERE DAY GT 20240230"):             `main.fex:3: "20240230" is not a date for the format YYMD`,
		request("PRINT COMPUTE X/I5 = CASH ** 9;"):              "main.fex:3: the number -1e+27 is too large for the format I5",
		request("PRINT COMPUTE X = MIRR(CASH, 0, 0, X);"):       "main.fex:3: MIRR and XIRR need WITHIN",
		request("PRINT COMPUTE X = ARGLEN(1, DAY, X);"):         "main.fex:3: ARGLEN(len, s, out), argument s: got a date of the format YYMD, want text",
		"TABLE FILE SALES\nPRINT CASH END":                      "main.fex:1: TABLE has no END on a line of its own",
		"TABLE FILE TWO\nPRINT X\nEND":                          "two.mas:4: the PARENT of B is C, but no segment above it has that name",
		"TABLE FILE FOC\nPRINT X\nEND":                          "main.fex:1: FOC is a FOCUS database, whose own files cannot be read",
		"FILEDEF SALES DISK bad.csv\n" + request("SUM CASH"):    `main.fex:3: bad.csv, line 2, column 3 (CASH): got "one", want a number`,
		"FILEDEF SALES DISK wide.csv\n" + request("SUM CASH"):   "wide.csv, line 2: there are 4 values, want at most 3",
		"-SET &A = " + strings.Repeat("1+", 200_000):            "main.fex:1: the expression has more than 100000 operands",
		request("SUM COMPUTE X = CASH; BY X"):                   "main.fex:3: X is computed after sorting; write BY TOTAL X",
		request("SUM\u00a0CASH"):                                "the line has a no-break space",
		"REBUILD":                                               "main.fex:1: the command REBUILD is not supported",
		"SET COLLATION = SRV_CI":                                "main.fex:1: SET COLLATION = SRV_CI is not supported",
		"SET WEEKFIRST = 8":                                     `main.fex:1: WEEKFIRST is "8"`,
		"\n-MVS RUN CHGDAT, &A":                                 "main.fex:2: the Dialogue Manager command -MVS is not supported",
		"-SET &A = 1":                                           "main.fex:1: got the end, want an operator, or ; to end -SET",
		"-SET &A = GETOK(1);":                                   "main.fex:1: there is no function GETOK; did you mean GETTOK?",
		"-SET &A = LENGTH('x');":                                "main.fex:1: LENGTH can be called only in MAINTAIN",
		"-TYPE &WHO":                                            "main.fex:1: &WHO has no value; give it one with -SET, -DEFAULT or the argument WHO=VALUE",
		"-INCLUDE SUB":                                          "sub.fex:2: LOCASE has 2 arguments here; it is written LOCASE(len, s, out)",
		"MAINTAIN\nWINFORM SHOW F\nEND":                         "main.fex:2: the Maintain statement WINFORM is not supported",
		"-SET &A = HPART(DT(2024), 'era', 'I2');":               `main.fex:1: HPART: "era" is no component`,
		"-SET &A = " + strings.Repeat("(", 2000):                "main.fex:1: the expression nests more than 1000 deep",
		"SET ALL = PASS\nJOIN SHOP IN SALES TO ALL SHOP IN SALES\n" + request("SUM CASH WHERE CASH GT 0"): "main.fex:4: SET ALL = PASS is not supported",
	} {
		if out, _, err := run(guard, source); err == nil || !strings.Contains(err.Error(), want) || out != "" {
			t.Errorf("%.80q:\n got %q, %v\nwant %s", source, out, err, want)
		}
	}
}

func TestOnlyHarmlessSettingsAreIgnoredSilently(t *testing.T) {
	const request = "TABLE FILE SALES\nCOUNT *\nON TABLE SET STYLE *\nGRID=OFF, $\nEND\n"
	out, warnings, err := run(folder(t, false, sales()), "SET PAGE = OFF, USERFCHK = ON\nSET LINES = 60, MULTIPATH = SIMPLE, ZOOM = 2\n"+request+request)
	const want = "main.fex:2: warning: these settings are ignored, so check any figure that they bear on: MULTIPATH, ZOOM\n"
	if out != strings.Repeat("COUNT\n-----\n    3\n", 2) || warnings != want || err != nil {
		t.Errorf("got %q, %q, %v", out, warnings, err)
	}
}

func TestDoubtfulDataIsReadWithAWarning(t *testing.T) {
	for csv, want := range map[string]string{
		"a,,1\nb,31/12/2024,2\nc,00000000,3\nd,x,4\n": `warning: sales.csv, line 2: "31/12/2024" is not a date for the format YYMD, so DAY has none (and 1 more)`,
		"a,,1\n,,\n\n, ,\n":                           "warning: sales.csv, line 2: the line has no values, but counts as a record (and 1 more)",
		"a,,1\nTotal,,1\n":                            `warning: sales.csv, line 2: the line is labelled "Total", but counts as a record like the others`,
		"a;20240101;1\n":                              `warning: sales.csv, line 1: the line is one value, as SUFFIX=COM splits it at each ","`,
	} {
		data := sales()
		data["sales.csv"] = csv
		out, warnings, err := run(folder(t, false, data), "TABLE FILE SALES\nSUM MAX.DAY\nON TABLE PCHOLD FORMAT COMT\nEND")
		if out != "\"MAX DAY\"\n\n" || warnings != want+"\n" || err != nil {
			t.Errorf("%q: got %q, %q, %v", csv, out, warnings, err)
		}
	}
}

func TestSandbox(t *testing.T) {
	outside := folder(t, false, files{"secret.txt": "kept\n"}).Dir()
	secret := "FILEDEF F DISK '" + filepath.Join(outside, "secret.txt") + "'\n"
	guard := folder(t, true, sales())
	for _, source := range []string{
		"-SET &R = SYSTEM(6, 'exit 0', 'I1');",
		"-SET &R = SPAWN(6, 'exit 0', 'I1');",
		secret + "-READ F &A",
		secret + "-WRITE F lost",
		secret + "-SET &R = DECODE 1 (F);",
		secret + "TABLE FILE SALES\nPRINT CASH\nON TABLE SAVE AS F\nEND",
		secret + "TABLE FILE SALES\nPRINT CASH\nON TABLE HOLD AS F FORMAT HTML\nEND",
		strings.Replace(secret, " F ", " SALES ", 1) + "TABLE FILE SALES\nPRINT SHOP\nEND",
		strings.Replace(secret, " F ", " HDAYX ", 1) + "SET HDAY = X",
		"FILEDEF F DISK '" + outside + "'\n-SET &R = FINDMEM('F', 'SECRET', 'A1');",
		"-INCLUDE ../secret.txt",
		"EX ../secret.txt",
		"-HTMLFORM ../secret.txt",
		"APP MAP OUT '" + outside + "'\nAPP DELETEF OUT SECRET TEXT",
		"APP MAP OUT '" + outside + "'\nEX -LINES 2 EDAPUT TEXT,out/secret,C,FILE\nlost",
		"TABLE FILE SALES\nPRINT CASH\nON TABLE PCHOLD AS ../page FORMAT HTML\nEND",
		"TABLE FILE ../secret\nPRINT *\nEND",
	} {
		if _, _, err := run(guard, source); !errors.Is(err, sandbox.ErrRefused) {
			t.Errorf("%q: got %v, want a refusal", source, err)
		}
	}
	if text, err := os.ReadFile(filepath.Join(outside, "secret.txt")); string(text) != "kept\n" {
		t.Errorf("the file outside now holds %q, %v", text, err)
	}
}

func TestCommandsSeeTheEnvironmentAndWriteToStandardError(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("the command is for a POSIX shell")
	}
	out, console, err := run(folder(t, false, nil),
		"-SET &R = FPUTENV(5, 'SHIFT', 4, 'late', 'I1');\n-SET &R = SYSTEM(40, 'echo $SHIFT; exit 7', 'D4');\n-TYPE &R")
	if out != "7\n" || console != "late\n" || err != nil || os.Getenv("SHIFT") != "" {
		t.Errorf("got %q, %q, %v", out, console, err)
	}
}

func TestPagesAndWorkbooks(t *testing.T) {
	const request = "TABLE FILE SALES\nHEADING\n\"Takings\"\nPRINT DAY CASH BY SHOP SUBTOTAL\nON TABLE HOLD AS OUT FORMAT %s\nEND\n"
	guard := folder(t, true, sales())
	if out, _, err := run(guard, fmt.Sprintf(request, "HTML")+fmt.Sprintf(request, "XLSX")); out != "" || err != nil {
		t.Fatalf("got %q, %v", out, err)
	}
	page, err := os.ReadFile(filepath.Join(guard.Dir(), "out.htm"))
	for _, want := range []string{"Takings", "=&lt;b&gt;", "-$1,000.00", "2022/01/01", "*TOTAL SHOP north", "$107.50"} {
		if !strings.Contains(string(page), want) {
			t.Errorf("the page lacks %q (%v)", want, err)
		}
	}
	book, err := excelize.OpenFile(filepath.Join(guard.Dir(), "out.xlsx"))
	if err != nil {
		t.Fatal(err)
	}
	defer book.Close()
	rows, err := book.GetRows("SALES", excelize.Options{RawCellValue: true})
	const want = "[[Takings] [SHOP DAY CASH] [=<b> 44927 7.00] [*TOTAL SHOP =<b>  7.00] [north 44197 -1000.00] [north 44562 1100.50] " +
		"[*TOTAL SHOP north  100.50] [TOTAL  107.50]]"
	if got := fmt.Sprint(rows); got != want || err != nil {
		t.Errorf("got %s, %v\nwant %s", got, err, want)
	}
}

// FuzzRun runs procedures that have no loops, in a sandbox.
func FuzzRun(f *testing.F) {
	f.Add("DEFINE FILE SALES\nM/YYM = DAY;\nX/A9 = DECODE SHOP (north N ELSE S) || EDIT(CASH);\nEND\nTABLE FILE SALES\nSUM AVE.CASH PCT.CASH/D6.1% BY X SUBTOTAL ACROSS M ROW-TOTAL\nEND")
	f.Add("TABLE FILE SALES\nHEADING CENTER\n\"<SHOP> <9 <ST.CASH\"\nPRINT DAY OVER COMPUTE R = XIRR(CASH, DAY, 0, 0, R); WITHIN SHOP\nBY HIGHEST 2 TOTAL CASH BY SHOP SUMMARIZE\nIF DAY FROM 20200101 TO 20300101\nEND")
	f.Add("JOIN LEFT_OUTER DAY IN SALES TO ALL DAY IN SALES\nTABLE FILE SALES\nCOUNT * BY DAY\nON TABLE HOLD FORMAT ALPHA\nEND\n-RUN\n-READ HOLD &A.A3. &B")
	f.Add("-SET &A = HCNVRT(DT(2024/01/02 3:04pm), '(HMtDYYIb)', 20, 'A20') | FTOA(-1.5, '(D9.2MB)', 'A12');\n-TYPE &A.QUOTEDSTRING")
	f.Add("MAINTAIN\nD/wrMtrDYY = 'JAN 5 01'; D.ADD(1);\nTYPE \"<<D\"\nEND")
	f.Add("TABLE FILE SALES\nSUM CASH BY SHOP\nSUM RPCT.CASH BY SHOP RANKED BY DAY PAGE-BREAK ACROSS DAY ACROSS CASH IN-GROUPS-OF 5 ACROSS-TOTAL COMPUTE X = C2;\nON SHOP RECAP Y = CASH; ON SHOP SUBTOTAL AVE. CASH\nEND")
	f.Add("GRAPH FILE SALES\nSUM CASH FOR SHOP n$* OR a TO b LABEL A OVER BAR OVER \"x\" OVER RECAP B(1)/D5 = A(2) + R1; OVER DATA 1,$\nON GRAPH SET STYLE *\nTYPE=DATA, COLUMN=P2(1), WHEN=N1 GT 'a', BACKCOLOR=(RED BLUE), $\nEND")
	f.Add("EX -LINES 2 EDAPUT FOCEXEC,A,C,MEM\n-TYPE &1.(a,b).c. &DATEMtDYY\nEX A 'x', B=1\n-HTMLFORM BEGIN\n&nbsp; !IBI.AMP.LINES;\n-HTMLFORM END")
	guard := folder(f, true, sales())
	f.Fuzz(func(t *testing.T, source string) {
		if upper := strings.ToUpper(source); strings.Contains(upper, "GOTO") || strings.Contains(upper, "REPEAT") || strings.Contains(upper, "EVAL") || strings.Contains(upper, "SLEEP") {
			t.Skip()
		}
		if _, err := Check("main.fex", strings.NewReader(source), guard); err != nil {
			t.Skip() // it is no text
		}
		if _, _, err := run(guard, source); err != nil && !strings.Contains(err.Error(), ":") {
			t.Errorf("the error has no place: %v", err)
		}
	})
}

// BenchmarkRequest shows that a row costs the same in a small file and a large one.
func BenchmarkRequest(b *testing.B) {
	for _, verb := range []string{"SUM", "PRINT"} {
		for _, rows := range []int{100_000, 300_000, 1_000_000} {
			b.Run(fmt.Sprintf("%s/%d", verb, rows), func(b *testing.B) {
				var csv strings.Builder
				for i := range rows {
					fmt.Fprintf(&csv, "shop %d,%d-%02d-%02d,%d.%02d\n", i*7%53, 1990+i%31, 1+i%12, 1+i%28, i*31%5000, i%100)
				}
				data := sales()
				data["sales.csv"] = csv.String()
				guard := folder(b, false, data)
				source := "DEFINE FILE SALES\nYEAR/YY = DAY;\nNET/D12.2 = CASH * .8;\nEND\nTABLE FILE SALES\n" + verb +
					" CASH NET BY SHOP BY YEAR\nWHERE CASH GT 100\nON TABLE PCHOLD FORMAT COMT\nEND\n"
				for b.Loop() {
					if err := Run("main.fex", strings.NewReader(source), Options{Stdout: io.Discard, Guard: guard}); err != nil {
						b.Fatal(err)
					}
				}
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*rows), "ns/row")
			})
		}
	}
}

func TestWarningsAboutTheLayoutOfAFile(t *testing.T) {
	for _, c := range []struct{ suffix, data, out, warning string }{
		{"COMT", "a b,c\n1,x\n", "1,\"x\"\n", ""},
		{"COMT", "C,A b\n1,x\n", "1,\"x\"\n", `line 1: column 2 is titled "A b", but A_B is read from column 1, its place in the Master File (and 1 more)`},
		{"COM", "1,xyz\n", "1,\"xy\"\n", `line 1: "xyz" is cut to the 2 bytes of C`},
		{"FIX", "1xy\r\n\r\n", "1,\"xy\"\n0,\"\"\n", "line 2: the line has no values, but counts as a record"},
	} {
		guard := folder(t, false, files{"t.ftm": c.data, "t.mas": "FILE=T, SUFFIX=" + c.suffix + ", $\nFIELD=A_B, , I1, A1, $\nFIELD=C, , A2, A2, $\n"})
		out, warnings, err := run(guard, "TABLE FILE T\nPRINT *\nON TABLE PCHOLD FORMAT COMMA\nEND")
		if out != c.out || strings.TrimSpace(strings.TrimPrefix(warnings, "warning: t.ftm, ")) != c.warning || err != nil {
			t.Errorf("%q: got %q, %q, %v", c.data, out, warnings, err)
		}
	}
}
