package command_test

import (
	"context"
	"flag"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/v4lang/v4lang/internal/command"
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lang/syntax"
	"github.com/v4lang/v4lang/internal/module/core"
	"github.com/v4lang/v4lang/internal/sys/sandbox"
	"github.com/v4lang/v4lang/internal/testkit/casefile"
)

const fuzzPrelude = `Dim A,B Int Multiple Range; Dim Col Dictionary Multiple; Dim N Int PointCreate New; Dim Doc BigText
Dim L List DotIndex; Dim DL List DotList; Dim V List Value List; Dim W List Value Tree; Dim M Int Acceptor; Dim Z Complex
Set MaxAllowedErrors 1000; Set Parameter p "Self(1)"; Set Parameter n ` + "`1\n"

// addPrograms seeds a fuzz test with the programs of the cases.
func addPrograms(f testing.TB, add func(program string)) {
	for _, name := range []string{"syntax", "commands", "macros", "control", "matching"} {
		text, err := os.ReadFile(filepath.Join("..", "..", "testdata", "conformance", "v4", name+".cases"))
		if err != nil {
			f.Fatal(err)
		}
		cases, err := casefile.Parse(string(text))
		if err != nil {
			f.Fatal(err)
		}
		for _, c := range cases {
			add(c.Programs[0])
		}
	}
}

// confined returns an interpreter that has the core modules, touches no file, and stops after a moment.
func confined(t *testing.T, stderr *strings.Builder) *command.Interp {
	guard := &sandbox.Guard{Forbidden: sandbox.Files}
	c := eval.New(eval.Config{Stderr: stderr, Guard: guard}, core.Family)
	in := command.New(c)
	if err := in.RunLines("prelude", syntax.TextLines(fuzzPrelude)); err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithTimeout(t.Context(), 200*time.Millisecond)
	t.Cleanup(cancel)
	c.Interrupt = ctx
	return in
}

// FuzzPoint wants, from any text, a point that can be printed or an error that has a place.
func FuzzPoint(f *testing.F) {
	f.Add("V:[a age:>5] W:(<f g> a & b) DL.a.b[3].c L.2 $(a.b) ^n(1,3) Z:1 2 Doc:<t>\nx</t> x[Dim:Int 3] Self{1 (2}")
	f.Add("$(.")
	addPrograms(f, func(program string) {
		_, rest, _ := strings.Cut(program, "= ")
		f.Add(rest)
	})
	f.Fuzz(func(t *testing.T, text string) {
		p := confined(t, new(strings.Builder)).TextParser(text)
		for p.More() != 0 {
			if q := p.Point(); p.Err() == nil && q.Full() == "" {
				t.Errorf("a point of %q prints as nothing", text)
			}
		}
		if err, ok := p.Err().(*syntax.Error); p.Err() != nil && (!ok || err.Pos.Line == nil || eval.Describe(err) == "") {
			t.Errorf("the error for %q has no place: %v", text, p.Err())
		}
	})
}

// wantNoPanic runs a program. A run reports a panic as an internal error.
func wantNoPanic(t *testing.T, program string) {
	var stderr strings.Builder
	in := confined(t, &stderr)
	_ = in.RunLines("fuzz", syntax.TextLines(program)) // most are wrong
	in.Finish()
	if strings.Contains(stderr.String(), "a fault in v4") {
		t.Errorf("%s\n%s", program, &stderr)
	}
}

func FuzzProgram(f *testing.F) {
	addPrograms(f, func(program string) { f.Add(program) })
	f.Fuzz(wantNoPanic)
}

var mutants = flag.Int("mutants", 2000, "how many programs TestMutatedPrograms tries")

// TestMutatedPrograms swaps whole tokens, which reaches further into the modules than changing bytes does.
func TestMutatedPrograms(t *testing.T) {
	token := regexp.MustCompile(`\w+:[\w.,<>=]+|\w+(?:::|[(?*])?|"[^"\n]*"|[^\w]`)
	var programs [][]string
	var all []string
	addPrograms(t, func(program string) { programs = append(programs, token.FindAllString(program, -1)) })
	for _, tokens := range programs {
		all = append(all, tokens...)
	}
	all = slices.Compact(slices.Sorted(slices.Values(all)))
	r := rand.New(rand.NewPCG(uint64(*mutants), 2))
	for i := 0; i < *mutants && !t.Failed(); i++ {
		tokens := slices.Clone(programs[r.IntN(len(programs))])
		for range 1 + len(tokens)/20 {
			at, other := r.IntN(len(tokens)), programs[r.IntN(len(programs))]
			tokens[at] = []string{"", other[r.IntN(len(other))], all[r.IntN(len(all))], tokens[at] + " " + all[r.IntN(len(all))]}[r.IntN(4)]
		}
		wantNoPanic(t, strings.Join(tokens, ""))
	}
}
