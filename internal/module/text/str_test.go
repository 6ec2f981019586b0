package text

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/v4lang/v4lang/internal/eval"
	"github.com/v4lang/v4lang/internal/point"
)

// BenchmarkStr shows how Str grows with the number of pieces in its text.
func BenchmarkStr(b *testing.B) {
	c := eval.New(eval.Config{}, Family)
	tag := func(name string, value point.Point) point.Point {
		return c.MakeTag(point.Tag{Name: name, Value: value})
	}
	ask := func(name string) point.Point { return tag(name, point.Point{}) }
	for _, n := range []int{100_000, 1_000_000} {
		text := c.Alpha.Text(strings.Repeat("café 42,", n))
		places, err := c.Call("Str", text, tag("All", c.Alpha.Text("[0-9]+")))
		if err != nil {
			b.Fatal(err)
		}
		for _, call := range []struct {
			name string
			args []point.Point
		}{
			{"join", slices.Repeat([]point.Point{c.Alpha.Text("café "), c.Int.Int(42)}, n/2)},
			{"split", []point.Point{text, tag("Split", c.Alpha.Text(","))}},
			{"replace", []point.Point{text, ask("IC"), tag("Replace", c.Alpha.Text("CAFÉ")), ask("Num"), tag("With", c.Alpha.Text("tea"))}},
			{"matches", []point.Point{text, tag("All", c.Alpha.Text("[0-9]+"))}},
			{"break", []point.Point{text, tag("Break", places)}},
		} {
			b.Run(fmt.Sprintf("%s/%d", call.name, n), func(b *testing.B) {
				for b.Loop() {
					if _, err := c.Call("Str", call.args...); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}
