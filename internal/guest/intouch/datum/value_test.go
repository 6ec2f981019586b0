package datum

import (
	"math"
	"math/big"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func TestIntegersAreExactOrOverflow(t *testing.T) {
	integers := rapid.OneOf(rapid.Int64(), rapid.SampledFrom([]int64{0, -1, math.MinInt64, math.MaxInt64}))
	rapid.Check(t, func(t *rapid.T) {
		a, b := integers.Draw(t, "a"), integers.Draw(t, "b")
		x, y := big.NewInt(a), big.NewInt(b)
		for i, op := range []func(a, b Value) (Value, error){Add, Sub, Mul} {
			want := []*big.Int{new(big.Int).Add(x, y), new(big.Int).Sub(x, y), new(big.Int).Mul(x, y)}[i]
			if got, err := op(Int(a), Int(b)); want.IsInt64() != (err == nil) || err == nil && got.Int64() != want.Int64() {
				t.Errorf("operator %d: got %s, %v; want %s", i, got, err, want)
			}
		}
	})
}

func TestWholePowersAreCorrectlyRounded(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		rate, n := 1+float64(rapid.IntRange(1, 2000).Draw(t, "points"))/10000, rapid.IntRange(0, 480).Draw(t, "n")
		exact := big.NewFloat(1).SetPrec(300)
		for range n {
			exact.Mul(exact, big.NewFloat(rate))
		}
		base, _ := Float(rate)
		up, _ := Pow(base, Int(n))
		down, _ := Pow(base, Int(-n))
		wantUp, _ := exact.Float64()
		wantDown, _ := exact.Quo(big.NewFloat(1), exact).Float64()
		if up.Float64() != wantUp || down.Float64() != wantDown {
			t.Errorf("got %v and %v, want %v and %v", up.Float64(), down.Float64(), wantUp, wantDown)
		}
	})
}

func TestAdderLeavesEarlierStringsAlone(t *testing.T) {
	var adder Adder
	start := strings.Repeat("-", 2000)
	stem, _ := adder.Add(Str(start), Str("a"))
	left, _ := adder.Add(stem, Str("b"))
	right, _ := adder.Add(stem, Str("c"))
	if stem.String() != start+"a" || left.String() != start+"ab" || right.String() != start+"ac" {
		t.Errorf("the strings end %q, %q and %q", stem.String()[2000:], left.String()[2000:], right.String()[2000:])
	}
}
