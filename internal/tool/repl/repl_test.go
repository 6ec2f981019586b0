package repl

import (
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/v4lang/v4lang/internal/command"
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lang/syntax"
	"github.com/v4lang/v4lang/internal/model"
	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/tool/help"
)

func newSession(screen io.Writer) *Session {
	in := command.New(eval.New(eval.Config{Stdout: screen, Stderr: screen}, model.Families()...))
	return New(in, Options{Manual: help.Manual{Families: model.Families()}})
}

// A typist types the lines of a transcript, and echoes them as a terminal does.
type typist struct {
	screen io.Writer
	lines  []string
}

func (e *typist) ReadLine(prompt string) (string, error) {
	if len(e.lines) == 0 {
		return "", io.EOF
	}
	line := e.lines[0]
	e.lines = e.lines[1:]
	fmt.Fprintln(e.screen, prompt+line)
	return line, map[string]error{"^C": syntax.ErrCancelled, "^D": io.EOF}[line]
}

func (*typist) Close() {}

// TestTranscripts replays each session of testdata/sessions.txt, with testdata/price.v4 to include.
func TestTranscripts(t *testing.T) {
	t.Chdir("testdata")
	text, err := os.ReadFile("sessions.txt")
	if err != nil {
		t.Fatal(err)
	}
	for _, session := range strings.Split(string(text), "=== ")[1:] {
		name, want, _ := strings.Cut(session, "\n")
		t.Run(name, func(t *testing.T) {
			var screen strings.Builder
			s, keys := newSession(&screen), &typist{screen: &screen}
			for line := range strings.SplitSeq(want, "\n") {
				if prompt, typed, _ := strings.Cut(line, " "); slices.Contains([]string{"v4>", "debug>", "...", "......"}, prompt) {
					keys.lines = append(keys.lines, typed)
				}
			}
			s.editor = keys
			_ = s.Run() // the screen shows any error
			s.in.Finish()
			if got := screen.String(); strings.TrimSpace(got) != strings.TrimSpace(want) {
				t.Errorf("got\n%s\nwant\n%s", got, want)
			}
		})
	}
}

func TestMistakesAtAStopAreNotTheProgramsErrors(t *testing.T) {
	s := newSession(io.Discard)
	s.editor = &typist{io.Discard, []string{"= [missing]", "Nonsense", "DC"}}
	if err := s.in.RunLines("p", syntax.TextLines(`Eval EvalCmd("Eval Dbg()")`)); err != nil || s.in.Finish() != 0 {
		t.Errorf("got %v and %d errors, want none", err, s.in.Errors)
	}
}

func TestLeavingAStopSavesNoArea(t *testing.T) {
	for typed, saved := range map[string]bool{"Debug Stop": false, "^D": false, "DC": true} {
		t.Chdir(t.TempDir())
		s := newSession(io.Discard)
		s.editor, s.in.BreakAtEval = &typist{io.Discard, []string{typed}}, true
		_ = s.in.RunLines("p", syntax.TextLines("Area Create half\n[A] 1\nEval [A]")) // Finish knows of the error
		status := s.in.Finish()
		if _, err := os.Stat("half.v4a"); (err == nil) != saved || (status == 0) != saved {
			t.Errorf("after %s: got status %d, and %v for the area", typed, status, err)
		}
	}
}

func TestCompletion(t *testing.T) {
	s := newSession(io.Discard)
	t.Chdir(t.TempDir())
	if err := os.WriteFile("towns.csv", []byte("Town,People\nLeeds,1\nLyon,2\nOslo,3\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	const program = "Load towns.csv As Row\nDim Sale,Shop Int\nDim Zone Dictionary PointCreate Point\nPoint Zone East\n[Qty Sale..] 1\n[Quota Shop..] 2\n" +
		"[Quiet] 3\n[Vat Zone:Eire] 4\n{/Report()\n}/Report"
	if err := s.in.RunLines("p", syntax.TextLines(program)); err != nil {
		t.Fatal(err)
	}
	for typed, want := range map[string]string{
		"expl":                          "Explain ",
		"= 1; Rep":                      "Report(",
		"= tal":                         "Tally( TallyM(",
		"= Sal":                         "Sale",
		"= Sale.":                       "Qty",
		"= Sale.Shop.q":                 "Quota",
		"= Sale.Qty.q":                  "Qty Quota",
		"= [Qu":                         "Quiet Quota Quote(",
		"= Zone:E":                      "East Eire",
		"= Town:L":                      "Leeds Lyon",
		"= Coerce(Dim:Zo":               "Zone",
		"= Tally(Sale.. (ByL":           "ByList::",
		"= Tally(Sale..\n(ByL":          "ByList::",
		`= Tally(Str(")") (ByL`:         "ByList::",
		"= Tally(Sale.. (Sum::Sale.Q":   "Qty",
		"= Plus(ByL":                    "",
		`= Echo("Tal`:                   "",
		"= 1.":                          "",
		"= Sale..":                      "",
		`= Echo("é" Sal`:                "Sale",
		"Set Trace Arith,Rec":           "Recursion",
		"Dim When UQ":                   "UQuarter",
		"Show Qui":                      "Quiet",
		"Show Peo":                      "People",
		"Show R":                        "Row",
		"Show People By T":              "Town",
		"Show People By Town Across UQ": "UQuarter",
		"Show People By Town Acr":       "Across",
		"Show People By Qui":            "",
		"Show People Where Town:O":      "Oslo",
		"Show People Chart P":           "Pie",
		"Show Most=Total(Maxi":          "Maximum( Maximum::",
		"Link Row To Row On To":         "Town",
		"help GETT":                     "GETTOK",
	} {
		at := strings.LastIndexByte(typed, '\n') + 1
		line := typed[at:]
		head, choices, tail := completer{s.in, s.Manual, func() string { return typed[:at] }}.complete(line+" rest", len([]rune(line)))
		if got := strings.Join(choices, " "); got != want || tail != " rest" || !strings.HasPrefix(line, head) {
			t.Errorf("%s: got %q between %q and %q, want %q", typed, got, head, tail, want)
		}
	}
}

func TestTabIsABlankWhereNoNameIsUnfinished(t *testing.T) {
	s := newSession(io.Discard)
	for typed, want := range map[string]string{
		"": " ", "= Plus(1": "= Plus(1 ", "[A] ": "[A]  ", "[A]": "[A] ", "[A Int": "[A Int ", "[A Int..": "[A Int.. ", "Dim Qq": "Dim Qq ",
		`= "a`: "= \"a\t", "= Sqr": "= Sqrt(",
	} {
		head, choices, tail := completer{s.in, s.Manual, func() string { return "" }}.tab(typed+")", len(typed))
		if got := head + strings.Join(choices, "|") + tail; got != want+")" {
			t.Errorf("%q: got %q, want %q", typed, got, want+")")
		}
	}
}

func TestChoicesKeepWhatWasTyped(t *testing.T) {
	if got := keepTyped("ds", []string{"DSI", "Dsk"}); !slices.Equal(got, []string{"dsI", "dsk"}) {
		t.Errorf("got %q", got)
	}
}

func TestLongListsAreCut(t *testing.T) {
	c := newSession(io.Discard).in.Ctx
	texts := func(n int) point.Point { return c.Texts(slices.Repeat([]string{"a"}, n)) }
	endless := point.Lazy(func(visit func(point.Point) error) (err error) {
		for err == nil {
			err = visit(c.True)
		}
		return err
	})
	for _, test := range []struct {
		list point.Point
		end  string
	}{
		{texts(mostElements), texts(mostElements).Full()},
		{texts(5000), `Alpha:"a" …) /* 5000 points */`},
		{c.MakeList(texts(1), texts(300)), `Alpha:"a" …) /* 300 points */)`},
		{c.List.List(endless), "Logical:Yes …) /* more than 40 points */"},
	} {
		if got := cut(test.list); !strings.HasSuffix(got, test.end) || len(got) > 600 {
			t.Errorf("got %s, want it to end with %s", got, test.end)
		}
	}
}

func TestPaint(t *testing.T) {
	got := paint("a b.v4:1:3: error: no error: here\n    = x\n      ^\nwarning: w\n  error: quoted\n")
	want := "a b.v4:1:3: " + red + "error:" + reset + " no error: here\n    = x\n      " + red + "^" + reset + "\n" +
		yellow + "warning:" + reset + " w\n  error: quoted\n"
	if got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
