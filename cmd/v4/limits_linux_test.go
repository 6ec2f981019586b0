package main

import (
	"path/filepath"
	"strings"
	"testing"
)

const (
	limitMiB   = 1200
	tooDeep    = "the limit is 100,000"
	tooNested  = "more than 1,000 deep"
	tooManyIns = "more than 200 deep"
	tooLong    = "limit of 64 MiB"
)

func TestPastEachLimit(t *testing.T) {
	const table = "Table Wide Macro Row\nColumn a Alpha\nEndTable\n{/Row()\n}/Row\n"
	often := func(text string) string { return strings.Repeat(text, 50_000) }
	dir := t.TempDir()
	writeFile(t, filepath.Join(dir, "line.txt"), []byte(strings.Repeat("x", 65<<20)))
	writeFile(t, filepath.Join(dir, "record.txt"), []byte("a\n\""+strings.Repeat(strings.Repeat("x", 1<<20)+"\\\n", 65)))
	for _, c := range []struct{ name, program, message string }{
		{"binding", "[f Int..] [f {Int* + 1}]; = [f 1],0", tooDeep},
		{"tall value", "[f] " + strings.Repeat("Plus(1 ", 40) + "[f]" + strings.Repeat(")", 40) + "; = [f]", tooDeep},
		{"loop body", "[f] Enum(Int:1..2 @Do(Try([f] Catch::a Do::1))); = [f]", tooDeep},
		{"handler", "= Try(Throw(a) Catch::a Throw(a))", tooDeep},
		{"Tally", "[f] Tally(Int:1..100000 (Sum::[f] By::Int* Bind::T)); = [f]", tooDeep},
		{"acceptor", "Dim M Int Acceptor; [UV4:Acceptor Dim:M Alpha..] Coerce(Dim:M Alpha*); = M:a", tooDeep},
		{"text", `[f] EvalPt("^p'[f]'"); = [f]`, tooDeep},
		{"lists", "= " + often("("), tooNested},
		{"intersections", "= " + often("["), tooNested},
		{"calls", "= " + often("Self("), tooNested},
		{"operators", "= {1" + often(" - 1") + "}", tooNested},
		{"prefixes", "= " + often("@UDim:Then::Int:=") + "1", tooNested},
		{"suffixes", "= Int" + often(".a"), tooNested},
		{"Recognize", `Recognize '^X$' "X"; = X`, tooNested},
		{"include", "Include main", tooManyIns},
		{"macro", "{/M()\nM()\n}/M\nM()", tooManyIns},
		{"Data", `[d] "Data [d]"; Data [d]`, tooManyIns},
		{"EvalCmd", `[f] EvalCmd("Eval [f]"); = [f],0`, tooManyIns},
		{"source line", "Include line.txt", tooLong},
		{"table line", table + "Include line.txt Table Wide", tooLong},
		{"table record", table + "Include record.txt Table Wide", tooLong},
		{"joined line", table + "Include record.txt Table Wide Continued", tooLong},
		{"loaded record", "Load record.txt As Row", tooLong},
	} {
		t.Run(c.name, func(t *testing.T) {
			writeFile(t, filepath.Join(dir, "main.v4"), []byte(c.program))
			cmd := capped(t, limitMiB, dir, "main.v4")
			out, _ := cmd.CombinedOutput()
			wantError(t, cmd, out, c.message)
			if len(out) > 4000 {
				t.Errorf("the message has %d bytes:\n%.2000s", len(out), out)
			}
		})
	}
}

func TestWithinEachLimit(t *testing.T) {
	for _, c := range []struct{ name, program, want string }{
		{"evaluation", "[f Int..] If({Int* = 1} 1 @{1 + [f {Int* - 1}]}); = [f 100000]", "Int:100000"},
		{"source", "= " + strings.Repeat("Self(", 999) + "1" + strings.Repeat(")", 999), "Int:1"},
		{"macros", "Set Parameter n `0\n{/M()\nIf1 Test {#n+# < 198} M()\n}/M\nM()\n= #n#", "Int:199"},
		{"line", `= Len("` + strings.Repeat("x", 64<<20-9) + `")`, "Int:67108855"},
	} {
		t.Run(c.name, func(t *testing.T) {
			dir := t.TempDir()
			writeFile(t, filepath.Join(dir, "main.v4"), []byte(c.program))
			wantOutput(t, capped(t, limitMiB, dir, "main.v4"), c.want+"\n")
		})
	}
}
