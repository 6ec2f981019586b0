package focus

import (
	"os"
	"strings"
	"testing"
)

func TestCheckListsEveryFaultAndRunsNothing(t *testing.T) {
	const source = `-DEFAULT &SIZE = 12
-SET &R = SYSTEM(9, 'touch ran', 'I1') + NOSUCH(1);
-CRTFORM
SET COLLATION = SRV_CI, SQUEEZE = ON, MULTIPATH = SIMPLE
DYNAM ALLOC FILE X
DEFINE FILE SALES
A/A&SIZE = NOSUCH(SHOP);
B/Q7 = 1;
END
TABLE FILE SALES
SUM CASH
BY SHOP IN-TILES-OF 4
BY DAY PLUS OTHERS AS 'Rest'
WHERE CASH &TEST 5
ON TABLE HOLD AS OUT FORMAT LOTUS
END
TABLE FILE OUT
PRINT *
ON TABLE PCHOLD FORMAT PDF
END
-HTMLFORM BEGIN
<p>no command</p>
-HTMLFORM END
`
	guard := folder(t, false, sales())
	findings, err := Check("old.fex", strings.NewReader(source), guard)
	if err != nil {
		t.Fatal(err)
	}
	var listing strings.Builder
	WriteFindings(&listing, [][]Finding{findings, nil})
	wantAll(t, listing.String(),
		"old.fex:2: there is no function NOSUCH\n",
		"old.fex:3: the Dialogue Manager command -CRTFORM is not supported\n",
		"old.fex:4: SET COLLATION = SRV_CI is not supported",
		"old.fex:4: warning: SET MULTIPATH is ignored\n",
		"old.fex:5: the command DYNAM is not supported",
		"old.fex:7: there is no function NOSUCH\n",
		`old.fex:8: "Q7" is not a supported format`,
		"old.fex:12: IN-TILES-OF is not supported",
		"old.fex:13: PLUS is not supported",
		"old.fex:14: not checked: ",
		"old.fex:15: warning: FORMAT LOTUS is not supported",
		"old.fex:19: warning: FORMAT PDF is not supported, and another is written instead\n",
		"    2           1  there is no function NOSUCH\n",
		"Procedures checked: 2. With something that would stop them: 1.\n")
	if entries, _ := os.ReadDir(guard.Dir()); len(findings) != 12 || len(entries) != len(sales()) {
		t.Errorf("there are %d findings, and the files %v:\n%s", len(findings), entries, &listing)
	}
}

func TestPromptAsksAtATerminalForOneOfItsValues(t *testing.T) {
	var out, console strings.Builder
	options := Options{Stdout: &out, Stderr: &console, Terminal: strings.NewReader("X\nS\n")}
	err := Run("main.fex", strings.NewReader("-PROMPT &SIDE.(<North,N>,<South,S>).Which side:.\n-TYPE &SIDE"), options)
	if out.String() != "S\n" || console.String() != strings.Repeat("Which side (N, S): ", 2) || err != nil {
		t.Errorf("got %q, %q, %v", &out, &console, err)
	}
}
