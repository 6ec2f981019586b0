package vector_test

import (
	"testing"

	"github.com/v4lang/v4lang/internal/engine/vector"
	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/testkit/runtest"
)

// Rows are grouped by their cells, so points must have one cell just if they are equal.
func TestCellsStandForTheirPoints(t *testing.T) {
	c := runtest.Start(t).Ctx
	points := func() []point.Point {
		return []point.Point{c.Int.Int(1), c.Int.Int(-1), c.Num.Real(1), c.UDate.Int(1), c.True, c.NId.Named("East"),
			c.Alpha.Text("East"), c.Alpha.Text("east"), c.Alpha.Text(""), c.MakeList(c.Int.Int(1)), c.MakeList(c.Int.Int(1), c.Alpha.Text("x"))}
	}
	pool := vector.NewPool(c.Space)
	if _, known := pool.Find(c.Alpha.Text("East")); known {
		t.Error("an empty pool finds a text")
	}
	for i, p := range points() {
		cell := pool.Cell(p, true)
		if back := pool.Point(cell); back.Dim() != p.Dim() || !point.Equal(back, p) {
			t.Errorf("%s comes back as %s", p, back)
		}
		for j, other := range points() {
			if found, known := pool.Find(other); (known && found == cell) != (i == j) {
				t.Errorf("%s and %s have one cell: %t", p, other, i != j)
			}
		}
	}
}
