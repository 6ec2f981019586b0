package focus

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/v4lang/v4lang/internal/data/database"
	"github.com/v4lang/v4lang/internal/sys/sandbox"
)

// commaRequest is a request that prints its rows as data.
func commaRequest(file, phrases string) string {
	return "TABLE FILE " + file + "\n" + phrases + "\nON TABLE PCHOLD FORMAT COMMA\nEND\n"
}

func wantOutput(t *testing.T, guard *sandbox.Guard, source, want string) {
	t.Helper()
	if got, warnings, err := run(guard, source); err != nil || got != want {
		t.Errorf("got %v\n%s%s\nwant\n%s", err, warnings, got, want)
	}
}

// A seeded firm is loaded in no order, and its sums by three commands are compared with ones kept while it was made.
func TestHierarchyAgreesWithPlainSums(t *testing.T) {
	random := rand.New(rand.NewPCG(21, 3))
	var transactions []string
	var want, wantLarge strings.Builder
	for branch := 10; branch < 40; branch++ {
		rent := random.IntN(900)
		limits := 0
		amounts := 0
		wages := 0
		largeLimits := 0
		head := fmt.Sprintf("BRANCH=%d,RENT=%d,", branch, rent)
		for client := range 1 + random.IntN(12) {
			limit, large := 1+random.IntN(50), false
			for order := range 1 + random.IntN(5) {
				amount := random.IntN(100)
				amounts, large = amounts+amount, large || amount >= 50 || order == 0
				transactions = append(transactions, fmt.Sprintf("%sCLIENT=%d,CREDIT=%d,BILL=%d,AMOUNT=%d,$", head, client, limit, order, amount))
			}
			limits += limit
			if large {
				largeLimits += limit
			}
		}
		for clerk := range 1 + random.IntN(4) {
			wage := random.IntN(300)
			wages += wage
			transactions = append(transactions, fmt.Sprintf("%sCLERK=%d,WAGE=%d,$", head, clerk, wage))
		}
		fmt.Fprintf(&want, "%d,%d,%d,%d,%d\n", branch, rent, limits, amounts, wages)
		fmt.Fprintf(&wantLarge, "%d,%d\n", branch, largeLimits)
	}
	random.Shuffle(len(transactions), func(i, j int) { transactions[i], transactions[j] = transactions[j], transactions[i] })
	guard := folder(t, true, files{
		"firm.mas": `FILE=FIRM, SUFFIX=FOC
			SEGNAME=A, SEGTYPE=S1, $
			FIELD=BRANCH,,I2,$
			FIELD=RENT,,I6,$
			SEGNAME=B, SEGTYPE=SH1, PARENT=A, $
			FIELD=CLIENT,,I2,$
			FIELD=CREDIT,,I6,$
			SEGNAME=C, SEGTYPE=S1, PARENT=B, $
			FIELD=BILL,,I2,$
			FIELD=AMOUNT,,I6,$
			SEGNAME=D, SEGTYPE=S1, PARENT=A, $
			FIELD=CLERK,,I2,$
			FIELD=WAGE,,I6,$`,
		"load.txt": strings.Join(transactions, "\n"),
	})
	wantOutput(t, guard, "FILEDEF LOAD DISK load.txt\nCREATE FILE FIRM\nMODIFY FILE FIRM\nDATA ON LOAD\nEND\n-RUN\n-TYPE &REJECTS", "0\n")
	wantOutput(t, guard, commaRequest("FIRM", "SUM RENT CREDIT AMOUNT WAGE BY BRANCH"), want.String())
	wantOutput(t, guard, commaRequest("FIRM", "SUM CREDIT BY BRANCH WHERE AMOUNT GE 50 OR BILL EQ 0"), wantLarge.String())
	wantOutput(t, guard, `MATCH FILE FIRM
		SUM RENT CREDIT AMOUNT BY BRANCH
		RUN
		FILE FIRM
		SUM WAGE BY BRANCH
		AFTER MATCH HOLD AS BOTH OLD-AND-NEW
		END
		SQL SELECT * FROM BOTH ORDER BY 1;
		TABLE ON TABLE PCHOLD FORMAT COMMA
		END`, want.String())
}

const ledgerFields = `SEGMENT=LEDGER, SEGTYPE=S1, $
	FIELDNAME=ACCOUNT, ALIAS='Account No', USAGE=I6, ACTUAL=A6, $
	FIELDNAME=BALANCE, ALIAS=order, USAGE=P12.2, ACTUAL=A12, $
	FIELDNAME=LATEST, ALIAS=latest, USAGE=MDYY, ACTUAL=A8, MISSING=ON, $
`

const mergeMoves = `TABLE FILE MOVES
SUM CENTS MAX.DAY BY ACCOUNT
ON TABLE MERGE INTO FILE LEDGER
MATCHING TRG.ACCOUNT EQ SRC.ACCOUNT;
WHEN MATCHED UPDATE BALANCE = TRG.BALANCE + SRC.CENTS / 100; LATEST = SRC.DAY;
WHEN NOT MATCHED INSERT ACCOUNT = SRC.ACCOUNT; BALANCE = SRC.CENTS / 100;
END
`

func ledger(suffix, moves string) files {
	return files{
		"ledger.mas": "FILENAME=LEDGER, SUFFIX=" + suffix + ", $\n" + ledgerFields,
		"ledger.acx": "SEGNAME=LEDGER, TABLENAME=books.dbo.Ledger, CONNECTION=con01, KEYS=1, DELIMITER='|', $\n",
		"moves.mas":  "FILE=MOVES, SUFFIX=COM, $\nFIELD=ACCOUNT,,I6,$\nFIELD=CENTS,,I9,$\nFIELD=DAY,,YYMD,$\n",
		"moves.csv":  moves,
		"books.db":   "",
	}
}

func runOnBooks(guard *sandbox.Guard, source string) (string, error) {
	var out strings.Builder
	options := Options{Stdout: &out, Guard: guard, Databases: map[string]string{"CON01": "sqlite:books.db", "SQLMSS": "sqlite:books.db"}}
	err := Run("main.fex", strings.NewReader(source), options)
	return out.String(), err
}

func TestMergeAgreesWithAMapInEveryKindOfTarget(t *testing.T) {
	for _, suffix := range []string{"FOC", "SQLMSS", "FIX", "COMT", "DFIX"} {
		random := rand.New(rand.NewPCG(4, 5))
		guard := folder(t, true, ledger(suffix, ""))
		if _, err := runOnBooks(guard, "CREATE FILE LEDGER"); err != nil {
			t.Fatal(suffix, err)
		}
		cents, latest := map[int]int{}, map[int]string{}
		for day := 11; day < 15; day++ {
			var moves strings.Builder
			known := maps.Clone(cents)
			for range 60 {
				account, amount := random.IntN(90), 100+random.IntN(9000)
				fmt.Fprintf(&moves, "%d,%d,2024-03-%d\n", account, amount, day)
				cents[account] += amount
				if known[account] > 0 {
					latest[account] = fmt.Sprintf("03%d2024", day)
				}
			}
			if err := os.WriteFile(filepath.Join(guard.Dir(), "moves.csv"), []byte(moves.String()), 0o600); err != nil {
				t.Fatal(err)
			}
			if _, err := runOnBooks(guard, mergeMoves); err != nil {
				t.Fatal(suffix, err)
			}
		}
		want := ""
		for _, account := range slices.Sorted(maps.Keys(cents)) {
			if account%2 == 0 {
				want += fmt.Sprintf("%d,%d.%02d,%s\n", account, cents[account]/100, cents[account]%100, latest[account])
			}
		}
		got, err := runOnBooks(guard, `TABLE FILE LEDGER
			PRINT ACCOUNT WHERE IMOD(ACCOUNT, 2, 'I1') EQ 1
			ON TABLE MERGE INTO FILE LEDGER MATCHING TRG.ACCOUNT EQ SRC.ACCOUNT; WHEN MATCHED DELETE
			END
			`+commaRequest("LEDGER", "PRINT BALANCE LATEST BY ACCOUNT"))
		if err != nil || got != want {
			t.Errorf("%s: got %v\n%s\nwant\n%s", suffix, err, got, want)
		}
	}
}

func TestRelationalTables(t *testing.T) {
	guard := folder(t, true, files{
		"books.db": "",
		"shop.mas": `FILENAME=SHOP, SUFFIX=SQLMSS, $
			SEGMENT=CLIENT, SEGTYPE=S0, $
			FIELDNAME=ID, ALIAS=id, USAGE=I11, ACTUAL=I4, $
			FIELDNAME=CREDIT, ALIAS=credit, USAGE=P9.2, ACTUAL=P5, MISSING=ON, $
			SEGMENT=BILL, SEGTYPE=S0, PARENT=CLIENT, $
			FIELDNAME=OWNER, ALIAS=owner, USAGE=I11, ACTUAL=I4, $
			FIELDNAME=SENT, ALIAS=sent, USAGE=HYYMDS, ACTUAL=HYYMDS, $
			FIELDNAME=GONE, ALIAS=gone, USAGE=A1, ACTUAL=A1, $`,
		"shop.acx": "SEGNAME=CLIENT, TABLENAME=dbo.client, CONNECTION=CON01, KEYS=1, $\nSEGNAME=BILL, TABLENAME='old bill', KEYFLD=ID, IXFLD=OWNER, $\n",
	})
	conn, err := database.Open(t.Context(), guard, database.Address{System: database.SQLite, Name: "books.db"})
	if err != nil {
		t.Fatal(err)
	}
	defer conn.Close()
	for _, statement := range []string{
		"create table client (id integer, credit decimal(7,2))", `create table "old bill" (owner integer, sent timestamp)`,
		"insert into client values (1, 10.5), (2, 4), (3, null)",
		`insert into "old bill" values (1, '2024-01-02 03:04:05'), (1, '2024-02-02 00:00:00'), (2, null)`,
	} {
		if _, err := conn.Exec(t.Context(), statement); err != nil {
			t.Fatal(err)
		}
	}
	got, err := runOnBooks(guard, commaRequest("SHOP", "SUM CREDIT CNT.OWNER MAX.SENT")+commaRequest("SHOP", "SUM CNT.ID CNT.CREDIT")+
		"SQL SQLMSS\nSELECT id, credit FROM client WHERE id = 1;\n"+commaRequest("SQLOUT", "PRINT *"))
	if want := "14.50,3,20240202000000000\n3,2\n1,10.50\n"; err != nil || got != want {
		t.Errorf("got %q, %v; want %q", got, err, want)
	}
	if _, err := runOnBooks(guard, commaRequest("SHOP", "PRINT GONE")); !strings.Contains(fmt.Sprint(err), "no column is named for the field GONE") {
		t.Errorf("got %v, want an error about GONE", err)
	}
	if _, _, err := run(guard, commaRequest("SHOP", "PRINT ID")); !strings.Contains(fmt.Sprint(err), "give its address with --database, or export it as shop.csv") {
		t.Errorf("got %v, want to be told how to supply the data", err)
	}
}

func TestWorkbookAsADataSource(t *testing.T) {
	guard := folder(t, true, files{
		"book.mas": "FILE=BOOK, SUFFIX=EXCEL, DATASET=book.xlsx, $\nSEGMENT=BOOK, $\nFIELD=CODE,,A3V,A3V,$\nFIELD=DAY,,DMYY,A10,$\nFIELD=CASH,,D8.2,A11V,$\n",
		"book.acx": "SEGNAME=BOOK, WORKSHEET=Sheet1, HROWS=1, $\n",
	})
	book := excelize.NewFile()
	day := time.Date(2024, 5, 1, 0, 0, 0, 0, time.UTC)
	if err := cmp.Or(
		book.SetSheetRow("Sheet1", "A1", &[]any{"Code", "Day", "Cash"}),
		book.SetSheetRow("Sheet1", "A2", &[]any{"007", day, 1.25}),
		book.SaveAs(filepath.Join(guard.Dir(), "book.xlsx")),
	); err != nil {
		t.Fatal(err)
	}
	wantOutput(t, guard, commaRequest("BOOK", "PRINT *"), "\"007\",01052024,1.25\n")
}

func TestVersion1OfTheStoredFormat(t *testing.T) {
	stored, err := os.ReadFile("testdata/version1.v4f")
	if err != nil {
		t.Fatal(err)
	}
	master := `FILE=OLD, SUFFIX=FOC, $
		SEGNAME=A, SEGTYPE=S1, $
		FIELD=SHOP,,A5,$
		FIELD=OPENED,,YYMD,$
		FIELD=NOTE,,A9V,MISSING=ON,$
		SEGNAME=B, SEGTYPE=S0, $
		FIELD=SOLD,,HYYMDS,$
		FIELD=CASH,,P26.1,$
		FIELD=RATE,,D6.3,$
		FIELD=PERIOD,,YYQ,$`
	source := "SET ALL = ON\n" + commaRequest("OLD", "PRINT SHOP OPENED CASH RATE PERIOD COMPUTE N/I1 = LENV(NOTE, N);")
	wantOutput(t, folder(t, true, files{"old.mas": master, "old.v4f": string(stored)}), source,
		"\"north\",20240315,-1234567890123456789012.5,.100,20241,6\n\"south\",,,,,0\n")
	for text, want := range map[string]string{
		strings.Replace(string(stored), "V4F 1", "V4F 2", 1):  "has version 2, which needs a later v4",
		strings.TrimSuffix(string(stored), "end 3\n"):         "old.v4f:7: the file is damaged or cut short",
		strings.Replace(string(stored), "\"CASH", "\"PAY", 1): "the fields of B in the Master File are not those that the file was made with",
	} {
		if _, _, err := run(folder(t, true, files{"old.mas": master, "old.v4f": text}), source); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestMistakesInChangingData(t *testing.T) {
	const load = "CREATE FILE LEDGER\nMODIFY FILE LEDGER\nDATA\n1,5,$\nEND\n"
	modify := func(file, statements string) string {
		return load + "MODIFY FILE " + file + "\n" + statements + "\nDATA\n1,6,$\nEND\n"
	}
	for source, want := range map[string]string{
		modify("LEDGER", "MATCH ACCOUNT\nON MATCH UPDATE ACCOUNT"): "main.fex:8: ACCOUNT is a key, and so cannot be updated",
		modify("MOVES", "MATCH ACCOUNT\nON MATCH DELETE"):          "main.fex:8: MOVES is a flat file, to which MODIFY can only add records",
		modify("LEDGER", "GOTO NOWHERE"):                           "main.fex:7: there is no CASE NOWHERE",
		modify("LEDGER", "CRTFORM"):                                "main.fex:7: CRTFORM is not supported here in MODIFY",
		modify("LEDGER", "GOTO TOP\nFREEFORM ACCOUNT"):             "so it would never end",
		"MODIFY FILE LEDGER\nDATA\n1,$\nEND":                       "make it with CREATE FILE",
		"CREATE FILE MOVES":                                        "CREATE FILE would empty moves",
		"SQL DELETE FROM MOVES;\nEND":                              "SQL cannot change MOVES",
		"SQL SELECT * FROM NOWHERE;\nEND":                          "NOWHERE is neither a table nor a data source",
		"SET FILTER = BIG IN MOVES ON":                             "MOVES has no filter BIG",
		commaRequest("MOVES", "SUM RNK.X.CENTS"):                   "MOVES has no field",
		"TABLE FILE MOVES\nPRINT COMPUTE T/A3 = 'a|b';\nON TABLE PCHOLD FORMAT DFIX DELIMITER |\nEND": "holds the delimiter",
		load + "TABLE FILE MOVES\nPRINT ACCOUNT\nON TABLE MERGE INTO FILE LEDGER\nINSERT\nEND":        "row 2 of the MERGE: the target already has a record with its key; LEDGER is left as it was",
	} {
		if _, _, err := run(folder(t, true, ledger("FOC", "2,1,\n1,1,\n")), source); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%s\ngot %v, want %q", source, err, want)
		}
	}
}

func TestJoinWarnsOfTheSumsThatItMultiplies(t *testing.T) {
	source := "JOIN SHOP IN SALES TO ALL SHOP IN SALES TAG B\n" + commaRequest("SALES", "SUM CASH")
	got, warnings, err := run(folder(t, true, sales()), source)
	if want := "summed or counted once for each: CASH"; err != nil || got != "208.00\n" || !strings.Contains(warnings, want) {
		t.Errorf("got %q, %q, %v; want a warning with %q", got, warnings, err, want)
	}
}

// TestKilledChangeLeavesTheFileWhole kills a process, which is this test again, while it writes the changed file.
func TestKilledChangeLeavesTheFileWhole(t *testing.T) {
	if source := os.Getenv("FOCUS_TEST_PROCEDURE"); source != "" {
		if err := Run("main.fex", strings.NewReader(source), Options{Stdout: io.Discard}); err != nil {
			t.Fatal(err)
		}
		return
	}
	const rows = 20_000
	var moves strings.Builder
	for account := range rows {
		fmt.Fprintf(&moves, "%d,100,20240311\n", account)
	}
	const modify = `MODIFY FILE LEDGER
		FIXFORM FROM MOVES
		COMPUTE BALANCE = 1;
		MATCH ACCOUNT ON NOMATCH INCLUDE
		DATA ON MOVES
		END`
	for _, suffix := range []string{"FOC", "FIX"} {
		for _, source := range []string{modify, mergeMoves} {
			guard := folder(t, true, ledger(suffix, moves.String()))
			wantOutput(t, guard, "CREATE FILE LEDGER\nMODIFY FILE LEDGER\nDATA\n999999,5,$\nEND", "")
			killWhenItWrites(t, guard.Dir(), source)
			got, _, err := run(guard, commaRequest("LEDGER", "SUM BALANCE"))
			if err != nil || got != "5.00\n" && got != fmt.Sprintf("%d.00\n", rows+5) {
				t.Errorf("%s after %.6s: got %q, %v; want the old sum or the new", suffix, source, got, err)
			}
		}
	}
}

// killWhenItWrites runs a procedure in a process, and kills that as soon as a file in its folder appears or changes.
func killWhenItWrites(t *testing.T, dir, source string) {
	t.Helper()
	listing := func() (text string) {
		entries, _ := os.ReadDir(dir)
		for _, entry := range entries {
			if info, err := entry.Info(); err == nil {
				text += fmt.Sprintln(entry.Name(), info.Size())
			}
		}
		return text
	}
	program, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	before := listing()
	child := exec.Command(program, "-test.run=^TestKilledChangeLeavesTheFileWhole$")
	child.Dir, child.Env = dir, append(os.Environ(), "FOCUS_TEST_PROCEDURE="+source)
	if err := child.Start(); err != nil {
		t.Fatal(err)
	}
	ended := make(chan error, 1)
	go func() { ended <- child.Wait() }()
	for listing() == before && len(ended) == 0 {
		time.Sleep(100 * time.Microsecond)
	}
	_ = child.Process.Kill() // it may have ended by itself
	ending := <-ended
	if listing() == before {
		t.Fatalf("the process wrote nothing: %v", ending)
	}
}
