package bind_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/v4lang/v4lang/internal/testkit/runtest"
)

// The made-up bindings have conditions on two dimensions, within the values from 1 to this.
const lastValue = 12

// A condition is a point of a binding, and the values from 0 to lastValue+1 that it accepts. The two ends stand for all beyond.
type condition struct {
	source  string
	accepts uint16
	weight  int
}

func randomCondition(r *rand.Rand, dim string) condition {
	between := func(low, high int) uint16 { return 1<<(high+1) - 1<<low }
	n := 1 + r.IntN(lastValue-2)
	high := n + 2 + r.IntN(lastValue-n-1)
	switch r.IntN(8) {
	case 0:
		return condition{accepts: between(0, lastValue+1)}
	case 1:
		return condition{fmt.Sprintf(" %s:%d", dim, n), 1 << n, 10}
	case 2:
		return condition{fmt.Sprintf(" %s:>=%d", dim, n), between(n, lastValue+1), 7}
	case 3:
		return condition{fmt.Sprintf(" %s:<%d", dim, high), between(0, high-1), 7}
	case 4:
		return condition{fmt.Sprintf(" %s:%d,%d", dim, n, high), 1<<n | 1<<high, 7}
	}
	return condition{fmt.Sprintf(" %s:%d..%d", dim, n, high), between(n, high), 7}
}

type rule struct {
	a, b  condition
	value int
}

func (r rule) weight() int { return r.a.weight + r.b.weight }

func (r rule) inside(other rule) bool {
	return r.a.accepts&^other.a.accepts == 0 && r.b.accepts&^other.b.accepts == 0
}

// plainAnswer scans all the rules. It gives a value, "none" or "tie".
func plainAnswer(rules []rule, a, b int, strict bool) string {
	var best []rule
	for _, r := range rules {
		switch {
		case r.a.accepts&(1<<a) == 0 || r.b.accepts&(1<<b) == 0:
		case best == nil || r.weight() > best[0].weight():
			best = []rule{r}
		case r.weight() == best[0].weight():
			best = append(best, r)
		}
	}
	if best == nil {
		return "none"
	} else if !strict {
		return fmt.Sprint(best[len(best)-1].value)
	}
	narrowest := slices.DeleteFunc(slices.Clone(best), func(wide rule) bool {
		return slices.ContainsFunc(best, func(r rule) bool { return r.inside(wide) && !wide.inside(r) })
	})
	if slices.ContainsFunc(narrowest, func(r rule) bool { return r.value != narrowest[0].value }) {
		return "tie"
	}
	return fmt.Sprint(narrowest[0].value)
}

// The same questions are asked as the bindings grow from a few, which are scanned, to enough for an index of their ranges.
func TestWinnerAgreesWithAScan(t *testing.T) {
	for seed := range uint64(8) {
		r, strict := rand.New(rand.NewPCG(seed, 8)), seed%2 == 1
		run := runtest.Start(t)
		run.Strict = strict
		run.Want("Set MaxAllowedErrors 100000\nDim A,B Int Range Multiple\n[Answer] [Rate],\"none\"")
		var rules []rule
		for _, count := range []int{3, 12, 40, 200} {
			for len(rules) < count {
				made := rule{randomCondition(r, "A"), randomCondition(r, "B"), r.IntN(4)}
				if !slices.ContainsFunc(rules, func(old rule) bool { return old.a == made.a && old.b == made.b }) {
					rules = append(rules, made)
					run.Want(fmt.Sprintf("[Rate%s%s] %d", made.a.source, made.b.source, made.value))
				}
			}
			for range 60 {
				a, b := r.IntN(lastValue+2), r.IntN(lastValue+2)
				got, stderr, _ := run.Do(fmt.Sprintf("Eval Echo([Answer | A:%d B:%d])", a, b))
				if strings.Contains(stderr, "tie: they fit equally well") {
					got = "tie"
				}
				if want := plainAnswer(rules, a, b, strict); strings.TrimSpace(got) != want {
					t.Fatalf("seed %d, %d rules, A:%d B:%d: got %q, want %s\n%s", seed, count, a, b, got, want, stderr)
				}
			}
		}
	}
}
