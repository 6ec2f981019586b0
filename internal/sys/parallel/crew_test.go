package parallel

import "testing"

func TestWaitPassesOnAPanic(t *testing.T) {
	var g Group
	finished := false
	g.Go(func() { panic("oops") })
	g.Go(func() { finished = true })
	if cause := Caught(g.Wait); cause != "oops" || !finished {
		t.Errorf("got the panic %v; the other call finished: %v", cause, finished)
	}
}
