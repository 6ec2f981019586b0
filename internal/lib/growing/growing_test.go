package growing

import (
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"
)

func TestNoEarlierSliceChanges(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var a Appender[int]
	got, want := [][]int{{0}}, [][]int{{0}}
	for round := 1; round < 3000; round++ {
		i := max(len(got)-1-random.IntN(3), 0)
		from := random.IntN(2) % len(got[i])
		more := []int{round, -round}[:random.IntN(3)]
		longer, err := a.Extend(got[i][from:], len(more))
		if err != nil {
			t.Fatal(err)
		}
		copy(longer[len(longer)-len(more):], more)
		got, want = append(got, longer), append(want, slices.Concat(want[i][from:], more))
		if round%1000 == 0 {
			runtime.GC()
		}
	}
	if !slices.EqualFunc(got, want, slices.Equal) {
		t.Error("a slice differs from its copy")
	}
}

func TestAppendingCopiesSeldom(t *testing.T) {
	var a Appender[byte]
	s, copies := make([]byte, 1000), 0
	for range 100_000 {
		longer, _ := a.Extend(s, 1)
		if &longer[0] != &s[0] {
			copies++
		}
		s = longer
	}
	if copies > 25 {
		t.Errorf("got %d copies, want 25 at most", copies)
	}
}
