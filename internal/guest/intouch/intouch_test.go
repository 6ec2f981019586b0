package intouch

import (
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/v4lang/v4lang/internal/guest/intouch/builtin"
	"github.com/v4lang/v4lang/internal/guest/intouch/datum"
	"github.com/v4lang/v4lang/internal/sys/sandbox"
)

// confined returns a guard that keeps a program in a new folder with the given files.
func confined(t testing.TB, files map[string]string) *sandbox.Guard {
	t.Helper()
	dir := filepath.Join(t.TempDir(), "inside")
	if err := os.Mkdir(dir, 0o777); err != nil {
		t.Fatal(err)
	}
	for name, text := range files {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	guard, err := sandbox.New(dir, true)
	if err != nil {
		t.Fatal(err)
	}
	return guard
}

func runSource(source string, guard *sandbox.Guard) (output string, err error) {
	var out strings.Builder
	err = Run("main.int", []byte(source), Options{Stdout: &out, Stderr: &out, Guard: guard})
	return out.String(), err
}

func TestExamplesOfFunctions(t *testing.T) {
	for _, f := range builtin.All() {
		if call, want, ok := strings.Cut(f.Example, " → "); ok {
			if got, err := newMachine(Options{}).eval(call); err != nil || got.String() != want {
				t.Errorf("%s: got %q, %v; want %q", call, got, err, want)
			}
		}
	}
}

func TestEdgesOfFunctions(t *testing.T) {
	for call, want := range map[string]string{
		`EDIT$('  a  [b] ' + CHR$(9), 8 + 64 + 128)`: "a  (b)",
		`EDIT$(' "a  b"  it''s ', 16 + 32 + 256)`:    ` "a  b" IT'S `,
		`ELEMENT$('it''s,b,c', 2)`:                   "b",
		`ELEMENT$('a, "b,c" ,d', 2)`:                 `"b,c"`,
		`ELEMENTS('a  b', ' ')`:                      "3",
		`PIECE$(' a|"b|c"', 2, '|')`:                 `"b`,
		`QUOTE$("'a""b'") + QUOTE$('"')`:             `"a""b"""""`,
		`UNQUOTE$('"a""b"') + UNQUOTE$('"')`:         `a""b"`,
		`MID$('abc', 0, 2) + MID$('abc', -5)`:        "aabc",
		`POS('abc', '', 2) * 10 + SKIP(' a b', 3)`:   "24",
		`LPAD$('abc', 2) + CPAD$('x', 3, '<>')`:      "abc<x<",
		`REPLACE$('baab', 'a*=-')`:                   "b-b",
		`PRETTY$(WRAP$('a bcdefg h', 2, 5))`:         " a{cr}{lf} bcde{cr}{lf} fg h",
		`PRETTY$(HASH$('a', 'b', 7))`:                "{D9}G~{DD}{E8}{F3}{C3}{F9}",
		`MOD(5.5, -2)`:                               "-.5",
		`MOD(9007199254740993, 2)`:                   "1",
		`ROUND(-1250, -2)`:                           "-1300",
		`ROUND(1E300, 1E9)`:                          "1E+300",
		`DAYS('20000122') + DAYS('15991231')`:        "146119",
		`DAYS('feb 3, 01', 4) - DAYS('19010201')`:    "2",
		`SECONDS('16000102') + SECONDS('246000')`:    "86400",
		`TIME$(86400 + 61)`:                          "00:01",
		`FILESPEC$('a.B', 'type, device, name')`:     "a.B",
		`EXTEXT$ + EXTEXT$(9)`:                       "Exception 9",
	} {
		if got, err := newMachine(Options{}).eval(call); err != nil || got.String() != want {
			t.Errorf("%s: got %q, %v; want %q", call, got, err, want)
		}
	}
}

// TestNoArgumentUpsetsAFunction gives each function every mix of some extreme values.
func TestNoArgumentUpsetsAFunction(t *testing.T) {
	huge, _ := datum.Float(-1e300)
	extremes := []datum.Value{datum.Int(0), datum.Int(2), datum.Int[int64](math.MaxInt64), datum.Int[int64](math.MinInt64), huge, datum.Str(""), datum.Str(`"a b,{`)}
	env := &newMachine(Options{Guard: confined(t, nil)}).env
	var try func(f *builtin.Function, arguments []datum.Value)
	try = func(f *builtin.Function, arguments []datum.Value) {
		_, err := f.Call(env, append([]datum.Value(nil), arguments...))
		if _, ok := errors.AsType[*datum.Exception](err); err != nil && !ok {
			t.Errorf("%s%v: %v is not an exception", f.Name, arguments, err)
		}
		if len(arguments) <= strings.Count(f.Params, ",") {
			for _, v := range extremes {
				try(f, append(arguments, v))
			}
		}
	}
	for _, f := range builtin.All() {
		try(f, nil)
	}
}

func TestMistakesNameTheirLine(t *testing.T) {
	for source, want := range map[string]string{
		"CALL SETUP":                         "2:1: unknown or unsupported statement CALL",
		"PRNT 1":                             "did you mean PRINT?",
		"INPUT MENU 'a,b': x$":               "2:12:",
		"SET MARGIN 80":                      "2:5: got MARGIN, want STRUCTURE or TABLE",
		"x = UCASE('a')":                     "2:5: unknown function UCASE",
		"x = LEFT$('a')":                     "want LEFT$(text$, n%)",
		"PI = 3":                             "PI is built in",
		"x = 'open":                          "2:5: the string has no closing quote",
		"x = (1 + &\n2":                      "3:2: got the end of the statement, want )",
		"GOTO nowhere":                       "2:6: there is no line, label or routine NOWHERE",
		"no_such":                            "no line, label or routine NO_SUCH",
		"a:\na:":                             "3:1: A is already defined on line 2",
		"GOTO a_b\nROUTINE a_b\nEND ROUTINE": "A_B is a routine",
		"DO\nIF x THEN\nLOOP":                "4:1: got LOOP, but the IF of line 3 needs its END IF first",
		"FOR i = 1 TO 2\nNEXT j":             "3:6: got NEXT J",
		"IF x THEN DO":                       "a block cannot start here",
		"EXIT FOR":                           "not inside any FOR block",
		"RETRY":                              "not inside any HANDLER block",
		"WHEN EXCEPTION IN\nEND WHEN":        "has no USE",
		"WHEN EXCEPTION USE h\nEND WHEN":     "there is no HANDLER H",
		"SELECT CASE 1\nx = 1":               "want CASE",
		"x = " + strings.Repeat("(", 2000):   "nests more than 1000 deep",
	} {
		out, err := runSource("PRINT 'ran'\n"+source, nil)
		if err == nil || !strings.Contains(err.Error(), want) || out != "" {
			t.Errorf("%.40q: got %q, %v; want an error with %q", source, out, err, want)
		}
	}
}

func TestUnhandledException(t *testing.T) {
	guard := confined(t, map[string]string{"t.str": "[[field]]\nname='P'\ntype='C3'\nlength=2", "t.dat": "\x12\x3C\x1A\x3C"})
	out, err := runSource("OPEN STRUCTURE t: NAME 't'\nGOSUB 9\n9 EXTRACT STRUCTURE t\n  PRINT t(p);\nEND EXTRACT", guard)
	want := `main.int:4:3: Invalid data in field (exception -4013): t.dat: record 2, field P: the bytes 1A 3C at position 1 are not valid for type C3 (packed decimal)
  line 4:   PRINT t(p);
            ^
  called from line 2`
	if out != " 123 \n" || err == nil || err.Error() != want {
		t.Errorf("got %q and\n%v\nwant\n%s", out, err, want)
	}
	if _, err := runSource("1 GOSUB 1", nil); err == nil || !strings.Contains(err.Error(), "more than 100000 deep") {
		t.Errorf("endless calls: got %v", err)
	}
}

func TestChangesAreSavedWhenTheProgramFails(t *testing.T) {
	guard := confined(t, map[string]string{"t.str": "[[field]]\nname='A'\nlength=1"})
	const add = "\nADD STRUCTURE t\nt(a) = '%s'\nEND ADD"
	_, err := runSource(fmt.Sprintf("OPEN STRUCTURE t: NAME 't', ACCESS OUTIN"+add+add, "x", "too long"), guard)
	if data, _ := os.ReadFile(filepath.Join(guard.Dir(), "t.dat")); err == nil || string(data) != "x" {
		t.Errorf("got %v and the records %q, want an error and the first record", err, data)
	}
}

func TestInterrupt(t *testing.T) {
	stop := make(chan struct{})
	close(stop)
	silent, typist := io.Pipe()
	defer typist.Close()
	for _, wait := range []string{"1 GOTO 1", "DELAY 1000", "INPUT a$"} {
		guard := confined(t, map[string]string{"t.str": "[[field]]\nname='A'\nlength=1", "t.dat": "x"})
		source := "OPEN STRUCTURE t: NAME 't', ACCESS OUTIN\nADD STRUCTURE t\nEND ADD\nWHEN EXCEPTION IN\n" + wait + "\nUSE\nRETRY\nEND WHEN"
		err := Run("main.int", []byte(source), Options{Stdin: silent, Guard: guard, Interrupt: stop})
		if data, _ := os.ReadFile(filepath.Join(guard.Dir(), "t.dat")); !errors.Is(err, errInterrupted) || string(data) != "x" {
			t.Errorf("%s: got %v and the records %q", wait, err, data)
		}
	}
}

func TestSourceAsEditorsSaveIt(t *testing.T) {
	for _, source := range []string{"\uFEFFPRINT &\r\n1\r\n\x1A", "! old Mac\rPRINT 1\r\f", "\xFF\xFEP\x00R\x00I\x00N\x00T\x00 \x001\x00"} {
		if out, err := runSource(source, nil); out != " 1 \n" || err != nil {
			t.Errorf("%q: got %q, %v", source, out, err)
		}
	}
}

func TestSandbox(t *testing.T) {
	const field = "\n[[field]]\nname='A'\nlength=1\n"
	guard := confined(t, map[string]string{
		"../secret.str": field, "../secret.dat": "x", "ok.str": field,
		"data.str": "dataset='../secret.dat'" + field, "dict.str": "dictionary='../secret.str'",
		"class.str": "classification='../secret.str'" + field + "class='A'",
	})
	t.Setenv("ELSEWHERE", filepath.Dir(guard.Dir()))
	for _, statement := range []string{
		"OPEN #1: NAME '../secret.dat'", "OPEN #1: NAME 'elsewhere:secret.dat', ACCESS OUTPUT", "KILL '../secret.dat'", "x$ = FINDFILE$('../*')",
		"OPEN STRUCTURE s: NAME '../secret'", "OPEN STRUCTURE s: NAME 'data'", "OPEN STRUCTURE s: NAME 'dict'", "OPEN STRUCTURE s: NAME 'class'",
		"OPEN STRUCTURE s: NAME 'ok', ACCESS OUTIN, DATAFILE '../secret.dat'",
	} {
		if _, err := runSource(statement, guard); err == nil || !strings.Contains(err.Error(), "-4015") || !strings.Contains(err.Error(), "--sandbox") {
			t.Errorf("%s: got %v, want a refusal", statement, err)
		}
	}
	if text, err := os.ReadFile(filepath.Join(guard.Dir(), "../secret.dat")); string(text) != "x" {
		t.Errorf("the file outside holds %q, %v", text, err)
	}
}

// FuzzProgram checks that any source is refused with a place, or runs without a panic.
func FuzzProgram(f *testing.F) {
	for _, seed := range []string{
		"10 a$ = 'x' + STR$(2 ^ -1) \\ a$[1:1] = 'y' ! note\nIF a$ > '' THEN PRINT a$, TAB(3); 1 ELSE GOTO 10",
		"DIM t(2, 0 TO 1)\nFOR i = 1 TO 2 STEP .5\nREAD t(i, 1)\nNEXT i\nDATA 1, 'a', b\nREDIM t(3, 3)",
		"WHEN EXCEPTION IN\nr_1\nUSE\nCONTINUE\nEND WHEN\nROUTINE r_1: PRIVATE a\nON 3 GOSUB r_1\nEND ROUTINE",
		"SELECT CASE EVAL('1')\nCASE 1 TO 2, IS > 3\nLINE INPUT 'a', VALID 'digits': b$\nCASE ELSE\nEND SELECT\nDO\nLOOP UNTIL 1",
		"OPEN STRUCTURE s: NAME 's'\nEXTRACT STRUCTURE s: KEY 1 TO 9\nSORT BY s(a#1)\nINCLUDE 1\nEND EXTRACT\nFOR EACH s\nPRINT USING '##': s(#1)\nNEXT s",
	} {
		f.Add(seed)
	}
	guard := confined(f, map[string]string{"s.str": "[[field]]\nname='A'\ntype='ZN'\nlength=1\nkey='unique'", "s.dat": "312"})
	f.Fuzz(func(t *testing.T, source string) {
		m := newMachine(Options{Guard: guard})
		err := m.compile(&sourceText{text: source})
		slow := strings.Contains(strings.ToUpper(source), "DELAY")
		for steps := 0; err == nil && !slow && m.pc < len(m.code) && steps < 24; steps++ {
			err = m.step()
		}
		_ = m.finish()
		if e, ok := errors.AsType[*Error](err); err != nil && (!ok || e.Line < 1 || !strings.Contains(e.Error(), "line ")) {
			t.Fatalf("%v has no place", err)
		}
	})
}

func benchmark(b *testing.B, source string, files map[string]string) {
	guard := confined(b, files)
	for b.Loop() {
		if _, err := runSource(source, guard); err != nil {
			b.Fatal(err)
		}
	}
}

func BenchmarkMillionTurns(b *testing.B) {
	benchmark(b, "FOR i = 1 TO 1000000\nIF MOD(i, 3) = 0 THEN total = total + i * 2\nNEXT i", nil)
}

func BenchmarkExtractAndSort100000(b *testing.B) {
	var data strings.Builder
	for i := range 100_000 {
		fmt.Fprintf(&data, "%07d%09d", i*7919%100_003, i*31%9973)
	}
	benchmark(b, "OPEN STRUCTURE s: NAME 's'\nEXTRACT STRUCTURE s\nSORT BY s(amount)\nEND EXTRACT\nFOR EACH s\ntotal = total + s(amount)\nNEXT s", map[string]string{
		"s.str": "[[field]]\nname='ID'\nlength=7\nkey='unique'\n[[field]]\nname='AMOUNT'\ntype='RO'\nlength=9\nsemantics='NUM:2'", "s.dat": data.String(),
	})
}
