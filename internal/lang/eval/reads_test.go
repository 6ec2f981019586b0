package eval_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/testkit/runtest"
)

const readers = `Dim A,B,C Int
[Plain] 1
[OfA] {A* + 1}
[Choice] 1
[Choice B:2] [OfA]
[Loud] Echo("asked")
[Either] If({C* > 0} Then::[Loud] Else::0)
[Ring] {[Ring] + C*}
`

func readsOf(run *runtest.Run, name string) *eval.Reads {
	return run.ReadsOf(run.MakeIsct(run.NId.Named(name)))
}

// A result is remembered by what it may read, so a dimension that is left out here would give a stale figure.
func TestReadsFollowEveryBindingThatCouldWin(t *testing.T) {
	run := runtest.Start(t)
	run.Want(readers)
	for _, test := range []struct {
		name, dims string
		hasEffect  bool
	}{
		{"Plain", "", false},
		{"OfA", "A", false},
		{"Choice", "A B", false},
		{"Either", "C", true},
		{"Ring", "C", false},
	} {
		reads := readsOf(run, test.name)
		var names []string
		for _, d := range reads.Dims {
			if !d.Builtin {
				names = append(names, d.Name)
			}
		}
		slices.Sort(names)
		if got := strings.Join(names, " "); got != test.dims || reads.Effect.Valid() != test.hasEffect {
			t.Errorf("[%s] reads %q and has the effect %v; want %q, and an effect: %t", test.name, got, reads.Effect, test.dims, test.hasEffect)
		}
	}
}

func TestReadsHoldUntilOneOfTheirBindingsChanges(t *testing.T) {
	run := runtest.Start(t)
	run.Want(readers)
	for _, test := range []struct {
		change string
		holds  bool
	}{
		{"[Plain] <= 2", true},
		{"[Other A:1] 2", true},
		{"[OfA] <= 2", false},
		{"[OfA C:1] 3", false},
		{"[Choice B:3] 4", false},
	} {
		reads := readsOf(run, "Choice")
		run.Want(test.change)
		if reads.Holds() != test.holds {
			t.Errorf("after %s, what [Choice] read holds: %t", test.change, !test.holds)
		}
	}
}
