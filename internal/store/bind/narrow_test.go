package bind_test

import (
	"fmt"
	"testing"

	"github.com/v4lang/v4lang/internal/store/bind"
	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/testkit/runtest"
)

func TestManyShapesLeaveWithTheirLayer(t *testing.T) {
	run := runtest.Start(t)
	name, ix := run.NId.Named("Rate"), bind.NewIndex(run.Space)
	var dims []*point.Dim
	for i := range 50 {
		run.Want(fmt.Sprintf("Dim D%d Int", i))
		dims = append(dims, run.Lookup(fmt.Sprintf("D%d", i)))
	}
	fill := func(dims []*point.Dim) *bind.Layer {
		layer := ix.NewLayer("")
		for _, d := range dims {
			b, err := bind.New([]point.Point{name, d.Int(1)}, run.True, bind.Weight{})
			if err != nil {
				t.Fatal(err)
			}
			layer.Add(b)
		}
		return layer
	}
	want := func(d *point.Dim, shapes int) {
		t.Helper()
		if got := len(ix.Candidates(name, []int32{int32(run.NId.ID), int32(d.ID)})); got != shapes {
			t.Errorf("got %d shapes with %s, want %d", got, d.Name, shapes)
		}
	}
	first := fill(dims[:40])
	want(dims[0], 1)
	want(dims[45], 0)
	fill(dims[5:])
	want(dims[7], 2)
	first.Drop()
	fill(dims[5:])
	want(dims[0], 0)
	want(dims[45], 2)
}
