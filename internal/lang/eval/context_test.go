package eval_test

import (
	"math/rand/v2"
	"testing"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/testkit/runtest"
)

// A plainFrame is the whole context, as a stack of copies would keep it. A value of 0 is no point.
type plainFrame struct {
	values [3]int64
	held   [3]bool
}

// The context keeps one slot for each dimension and a trail of what was overwritten. That must look like a stack of copies.
func TestFramesAgreeWithAStackOfCopies(t *testing.T) {
	run := runtest.Start(t)
	run.Want("Dim A,B,C Int\nContext Add A:7")
	c := run.Ctx
	dims := []*point.Dim{c.Lookup("A"), c.Lookup("B"), c.Lookup("C")}
	r := rand.New(rand.NewPCG(1, 2))
	frames := []eval.Frame{c.Push()}
	now := plainFrame{values: [3]int64{7}}
	below := []plainFrame{now}
	for step := range 20_000 {
		i, value := r.IntN(len(dims)), 1+r.Int64N(3)
		write := func(value int64) {
			if !now.held[i] {
				now.values[i] = value
			}
		}
		switch level := r.IntN(len(frames)); r.IntN(10) {
		case 0, 1:
			frames, below = append(frames, c.Push()), append(below, now)
		case 2:
			if level > 0 { // with all the frames above it
				c.Pop(frames[level])
				now = below[level]
				frames, below = frames[:level], below[:level]
			}
		case 3:
			c.Clear(frames[len(frames)-1])
			now = below[len(below)-1]
		case 4:
			c.Hold(dims[i].Int(value))
			write(value)
			now.held[i] = true
		case 5:
			c.Set(dims[i].Special(point.Undefined))
			write(0)
		default:
			c.Set(dims[i].Int(value))
			write(value)
		}
		for i, d := range dims {
			if p := c.Current(d); p.Valid() != (now.values[i] != 0) || p.Valid() && p.Int() != now.values[i] || c.Held(d) != now.held[i] {
				t.Fatalf("step %d: %s has %v and is held: %t, want %+v", step, d.Name, p, c.Held(d), now)
			}
		}
	}
	c.Pop(frames[0])
	run.Want(`Eval EchoT(A* B*,"none" C*,"none")`, "7\tnone\tnone")
}
