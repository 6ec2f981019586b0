package parallel

import (
	"slices"
	"testing"
)

func TestWaitPassesOnAPanic(t *testing.T) {
	var g Group
	finished := false
	g.Go(func() { panic("oops") })
	g.Go(func() { finished = true })
	if cause := Caught(g.Wait); cause != "oops" || !finished {
		t.Errorf("got the panic %v; the other call finished: %v", cause, finished)
	}
}

func TestDivideGivesEachNumberToOneShare(t *testing.T) {
	got := make([][2]int, 3)
	Divide(10, len(got), func(share, from, to int) { got[share] = [2]int{from, to} })
	if want := [][2]int{{0, 3}, {3, 6}, {6, 10}}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
