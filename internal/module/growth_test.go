package module_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
)

// BenchmarkGrowth runs each call on 100,000 and 1,000,000 elements in random order. Where time grows
// as n log n, its figure ns/(n·log₂n) is the same at both sizes; a quadratic call's is eight times higher.
func BenchmarkGrowth(b *testing.B) {
	for _, call := range []struct{ name, source string }{
		{"Sort/numbers", `Sort([Numbers] By::Int*)`},
		{"Sort/texts", `Sort([Texts] Reverse::Alpha* Duplicate::FALSE)`},
		{"EnumCL/map", `EnumCL([Numbers] If::{Int* > 9} @{Int* * 2})`},
		{"EnumCL/SetOf", `EnumCL([Numbers] SetOf? @Int*)`},
		{"List/Union", `List([Numbers] Union::[Others])`},
		{"List/Intersect", `List([Numbers] Intersect::[Others])`},
		{"List/Subtract", `List([Numbers] Subtract::[Others])`},
		{"List/XUnion", `List([Texts] XUnion::[Texts])`},
		{"Str/join", "Str(`[Texts])"},
		{"Str/Split", `Str([Line] Split::",")`},
		{"Str/Replace", `Str([Line] IC? Replace::"CAFÉ" Num? With::"tea")`},
		{"Str/All", `Str([Line] All::"[0-9]+")`},
		{"Str/Break", `Str([Line] Break::Str([Line] All::","))`},
	} {
		for _, n := range []int{100_000, 1_000_000} {
			b.Run(fmt.Sprintf("%s/%d", call.name, n), func(b *testing.B) {
				c := withLists(b, n)
				expr, err := c.ParsePoint(call.source)
				for err == nil && b.Loop() {
					_, err = c.Eval(expr)
				}
				if err != nil {
					b.Fatal(err)
				}
				b.ReportMetric(float64(b.Elapsed())/float64(b.N)/(float64(n)*math.Log2(float64(n))), "ns/(n·log₂n)")
			})
		}
	}
}

// withLists makes a run in which Numbers, Others and Texts are lists of n points, and Line is the texts with commas between.
func withLists(b *testing.B, n int) *eval.Ctx {
	b.Helper()
	c, random := eval.New(eval.Config{}, families()...), rand.New(rand.NewPCG(1, 2))
	list := func(element func(k int64) point.Point) point.Point {
		points := make([]point.Point, n)
		for i := range points {
			points[i] = element(random.Int64N(int64(n)))
		}
		return c.MakeList(points...)
	}
	texts := list(func(k int64) point.Point { return c.Alpha.Text(fmt.Sprintf("café %07d", k)) })
	line, err := c.Call("List", texts, c.MakeTag(point.Tag{Name: "Column", Value: c.Alpha.Text(",")}))
	if err != nil {
		b.Fatal(err)
	}
	for name, value := range map[string]point.Point{"Numbers": list(c.Int.Int), "Others": list(c.Int.Int), "Texts": texts, "Line": line} {
		if err := c.BindPoints([]point.Point{c.NId.Named(name)}, value, eval.BindOptions{}); err != nil {
			b.Fatal(err)
		}
	}
	return c
}
