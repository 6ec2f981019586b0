package math

import (
	"math"
	"math/big"
	"testing"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
)

var edgeIntegers = []int64{0, 1, -1, 2, -7, 3037000500, -3037000499, 1 << 32, 1<<53 + 1, math.MaxInt64, math.MinInt64}

func TestQuickWaysAgreeWithRun(t *testing.T) {
	c := eval.New(eval.Config{}, Family)
	count, _ := c.NewDim("Count", point.Integer)
	price, _ := c.NewDim("Price", point.Real)
	operands := []point.Point{c.True, c.False, c.Alpha.Text("2"), c.NId.Named("x"), c.UDate.Int(59000), c.UDate.Int(0), c.Int.Special(point.None)}
	operands = append(operands, c.UColor.Int(0x0000FF), c.UColor.Int(0x00FFFF), c.UCountry.Int(840), c.UCountry.Int(276), c.UMonth.Int(2040))
	for _, n := range edgeIntegers {
		operands = append(operands, c.Int.Int(n), count.Int(n), c.UDelta.Int(n), c.UFix.Int(n))
	}
	for _, x := range []float64{0, 0.5, -2.5, 0.0005, 1.0005, 1, 1e-200, 1e200, -math.MaxFloat64} {
		operands = append(operands, c.Num.Real(x), price.Real(x))
	}
	for _, epsilon := range []float64{0, 0.001} {
		c.Epsilon = [2]float64{epsilon, epsilon}
		for _, m := range Family.Modules {
			for i := 0; m.Binary != nil && i < len(operands)*len(operands); i++ {
				a, b := operands[i/len(operands)], operands[i%len(operands)]
				full, err := m.Run(c, []point.Point{a, b})
				if quick := m.Binary(c, a, b); quick.Valid() && (err != nil || !point.Equal(quick, full)) {
					t.Errorf("%s(%s %s): quickly %s, but in full %s, %v", m.Name, a, b, quick, full, err)
				}
			}
		}
	}
}

func TestOverflowIsSeen(t *testing.T) {
	for name, op := range map[string]struct {
		quick func(x, y int64) (int64, bool)
		exact func(z, x, y *big.Int) *big.Int
	}{"+": {add, (*big.Int).Add}, "-": {subtract, (*big.Int).Sub}, "*": {multiply, (*big.Int).Mul}} {
		for _, x := range edgeIntegers {
			for _, y := range edgeIntegers {
				want := op.exact(new(big.Int), big.NewInt(x), big.NewInt(y))
				if got, ok := op.quick(x, y); ok != want.IsInt64() || ok && got != want.Int64() {
					t.Errorf("%d %s %d: got %d, %v; want %v", x, name, y, got, ok, want)
				}
			}
		}
	}
}
