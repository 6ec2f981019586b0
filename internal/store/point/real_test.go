package point

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestShortRealsPrintAsRoundedOnesDo(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	for range 50_000 {
		digits := float64(r.Int64N(int64(math.Pow10(1+r.IntN(17)))) * int64(1-2*r.IntN(2)))
		x := digits / math.Pow10(r.IntN(22))
		if got, want := FormatReal(x), roundedReal(x); got != want {
			t.Fatalf("got %s, want %s", got, want)
		}
	}
}
