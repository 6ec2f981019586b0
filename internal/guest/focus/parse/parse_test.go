package parse

import (
	"errors"
	"strings"
	"testing"
)

// bracket writes an expression with its grouping shown.
func bracket(e *Expr) string {
	names := map[Op]string{Negate: "neg", Not: "not", And: "and", Or: "or", If: "if", Missing: "missing", Decode: "decode", Last: "last"}
	words := []string{e.Text}
	if name, ok := names[e.Op]; ok {
		words[0] = name
	}
	for _, arg := range e.Args {
		words = append(words, bracket(arg))
	}
	if e.Else != nil {
		words = append(words, bracket(e.Else))
	}
	if len(words) == 1 {
		return words[0]
	}
	return "(" + strings.Join(words, " ") + ")"
}

func TestGrouping(t *testing.T) {
	for source, want := range map[string]string{
		"-a ** -2 ** b * c":                      "(* (neg (** (** A -2) B)) C)",
		"a-1-b/c | d || e":                       "(|| (| (- (- A 1) (/ B C)) D) E)",
		"NOT a EQ 1 AND b OR c":                  "(or (and (not (EQ A 1)) B) C)",
		"a NE 1 OR -2 OR 3 + b GT 0":             "(or (not (EQ A 1 -2)) (GT (+ 3 B) 0))",
		"a EQ 'x' OR 'y' EQ b":                   "(or (EQ A x) (EQ Y B))",
		"a IS-NOT MISSING":                       "(not (missing A))",
		"IF a THEN IF b THEN 1 ELSE 2 ELSE 3":    "(if A (if B 1 2) 3)",
		"DECODE a (x-1 'it''s', 2 3 ELSE ?) + 1": "(+ (decode A x-1 it's 2 3 ?) 1)",
	} {
		e, err := Expression(Line{Text: source}, Reporting)
		if err != nil || !strings.EqualFold(bracket(e), want) {
			t.Errorf("%s: got %v, want %s", source, err, want)
		}
	}
}

func TestQuotesInsideAHeading(t *testing.T) {
	for source, want := range map[string]string{
		`"one" "two"`:           "one|two",
		`"a 5" nail"`:           `a 5" nail`,
		`"the "best" shop"`:     `the "best" shop`,
		`"x < y" BY SHOP`:       "x < y",
		`"" ON TABLE ROW-TOTAL`: "",
	} {
		for command, err := range Commands(Lines("f", "TABLE FILE F\nHEADING\n"+source+"\nEND")) {
			if err != nil {
				t.Fatalf("%s: %v", source, err)
			}
			var lines []string
			for _, line := range command.(*Request).Heading[0].Lines {
				lines = append(lines, "")
				for _, part := range line.Parts {
					lines[len(lines)-1] += part.Text
				}
			}
			if got := strings.Join(lines, "|"); got != want {
				t.Errorf("%s: got %q, want %q", source, got, want)
			}
		}
	}
}

// FuzzParse gives any text to each grammar, which must end with a tree or an error on one of its lines.
func FuzzParse(f *testing.F) {
	f.Add("TABLE FILE X\nSUM AVE.A/D9.2 AS 'a,b' COMPUTE B = IF A IN (1, 2) THEN LAST A ELSE 1.5E+3; BY HIGHEST 2 TOTAL B\nON C SUBFOOT\n\"<A> <+2 <9\" WHEN A LIKE 'x%'\nIF A EQ (F)\nON TABLE SET STYLE *\nENDSTYLE\nEND")
	f.Add("SET A = 1, B = 'x'\nFILEDEF F DISK p (LRECL 9 RECFM F\nJOIN A IN B TO ALL C IN D AS E\nDEFINE FUNCTION F (A/I1)\nF/A1 = DECODE A (1 'x' ELSE y) | DT(1:2);\nEND")
	f.Add("MAINTAIN FILE X\nMODULE IMPORT (M);\nDECLARE D/YYMD; D.ADD(1); X = SELECTS D (1 \"a\");\nTYPE \"<<D\";\nEND")
	f.Add("-L IF &A.&B.LENGTH EQ X OR Y GOTO A\n- ELSE CONTINUE;")
	f.Add("-REPEAT L FOR &I FROM 1 TO &N.EVAL|x STEP 2")
	f.Add("-READ F NOCLOSE &A.A5. &&B")
	f.Add("FILE=X, SUFFIX=FIX, $ c\nFIELD=A, , A1, A1, TITLE='it''s', $\nDEFINE B/I1 = FIND(A IN Y); TITLE=x, $")
	f.Fuzz(func(t *testing.T, text string) {
		lines := Lines("f", text)
		check := func(err error) {
			if e, ok := errors.AsType[*Error](err); err != nil && (!ok || e.Pos.Number < 1 || e.Pos.Number > len(lines)) {
				t.Errorf("the error is on no line: %v", err)
			}
		}
		for _, err := range Commands(lines) {
			check(err)
		}
		_, err := Master(lines)
		check(err)
		if len(lines) > 0 && IsDirective(lines[0].Text) {
			n := 1
			for n < len(lines) && Continues(lines[:n], lines[n].Text) {
				n++
			}
			_, err = ParseDirective(lines[:n])
			check(err)
		}
		for _, replace := range []func(string, Lookup) (string, error){Substitute, Evaluate} {
			_, err = replace(text, func(v Variable) (string, error) { return v.Name, nil })
			check(err)
		}
	})
}
