package loop

import (
	"cmp"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
)

var reallocateModule = &eval.Module{
	Name:     "ReAllocate",
	Usage:    "ReAllocate(sources targets Interval::length Value::amount Target::room Bind::[p…] [Method::m] [Overflow::[p…]])",
	Help:     "Pours amounts that cover one series of intervals into another.",
	Examples: example("Eval ReAllocate(Int:1..2 (a b c) Interval::3 Value::{Int* * 30} Target::2 Bind::UV4:Share)\n= [UV4:Share b]", "Num:30"),
	Min:      2, Max: 2, Params: reallocateParams, Run: reallocate,
}

// A reallocation is the arguments of a call of ReAllocate. Its points are tags.
type reallocation struct {
	sources, targets      *point.List
	interval, value, room point.Point
	share, overflow       point.Point
	method                string
}

var reallocateParams = eval.Declare(func(r *reallocation) []eval.Param {
	return []eval.Param{
		eval.Arg("sources", &r.sources, "the intervals that have the amounts"),
		eval.Arg("targets", &r.targets, "the intervals that get them"),
		eval.RawArg("Interval::length", &r.interval, "a source's length, evaluated for each"),
		eval.RawArg("Value::amount", &r.value, "a source's amount, evaluated for each"),
		eval.RawArg("Target::room", &r.room, "a target's length, evaluated for each"),
		eval.RawArg("Bind::[p…]", &r.share, "binds [p… target] to each target's share"),
		eval.Word("Method::m", &r.method, []string{"Linear", "First", "Closest"},
			"Linear, the default, splits a value in proportion; First gives it whole to the current target, until that has no room; "+
				"Closest gives it whole to the next if less than half of it fits").Of(""),
		eval.RawArg("Overflow::[p…]", &r.overflow, "binds what is left when the targets run out"),
	}
})

// A pour is the state of a reallocation.
type pour struct {
	rooms, shares []float64 // shares has one more, for the overflow
	current       int
}

func reallocate(c *eval.Ctx, args []point.Point) (none point.Point, err error) {
	r := &reallocation{method: "Linear"}
	if err := reallocateParams.Read(c, args, r); err != nil {
		return none, err
	}
	if err := cmp.Or(required(r.interval, "Interval::"), required(r.value, "Value::"), required(r.room, "Target::"), required(r.share, "Bind::")); err != nil {
		return none, err
	}
	_, amounts, err := measureAll(c, r.sources, r.interval, r.value)
	if err != nil {
		return none, err
	}
	points, rooms, err := measureAll(c, r.targets, r.room)
	if err != nil {
		return none, err
	}
	p := &pour{rooms: rooms, shares: make([]float64, len(rooms)+1)}
	give := map[string]func(interval, value float64){"Linear": p.linear, "First": p.first, "Closest": p.closest}[r.method]
	for i := 0; i < len(amounts); i += 2 {
		if amounts[i] < 0 {
			return none, eval.Failf("Interval:: got %v, want 0 or more", amounts[i])
		}
		give(amounts[i], amounts[i+1])
	}
	for i, target := range points {
		if err := bindShare(c, r.share, p.shares[i], target); err != nil {
			return none, err
		}
	}
	if r.overflow.Valid() {
		err = bindShare(c, r.overflow, p.shares[len(rooms)], none)
	}
	return c.True, err
}

func required(tag point.Point, form string) error {
	if !tag.Valid() {
		return eval.Failf("the tag %s is required", form)
	}
	return nil
}

// measureAll evaluates each of the tags, in turn, for each point of a list.
func measureAll(c *eval.Ctx, l *point.List, tags ...point.Point) (points []point.Point, numbers []float64, err error) {
	err = Select(c, l, nil, func(p point.Point, _ int) error {
		points = append(points, p)
		for _, tag := range tags {
			n, err := c.Measure(tag)
			if err != nil {
				return err
			}
			numbers = append(numbers, n.Float())
		}
		return nil
	})
	return points, numbers, err
}

func bindShare(c *eval.Ctx, tag point.Point, share float64, target point.Point) error {
	points, err := c.BindTarget(tag, target.Dim())
	if err != nil {
		return err
	}
	if target.Valid() {
		points = append(points, target)
	}
	value, err := c.Num.FromNumber(point.RealNumber(share))
	if err != nil {
		return err
	}
	return c.BindPoints(points, value, eval.BindOptions{})
}

// passFull moves past the targets that have no room, and reports whether there is one left.
func (p *pour) passFull() bool {
	for p.current < len(p.rooms) && p.rooms[p.current] <= 0 {
		p.current++
	}
	return p.current < len(p.rooms)
}

// whole gives all of a value to the current target, or to the overflow.
func (p *pour) whole(interval, value float64) {
	p.shares[p.current] += value
	if p.current < len(p.rooms) {
		p.rooms[p.current] = less(p.rooms[p.current], interval)
	}
}

// less is a − b, or 0 where only rounding error would be left.
func less(a, b float64) float64 {
	if a-b <= 1e-12*a {
		return 0
	}
	return a - b
}

func (p *pour) linear(interval, value float64) {
	for p.passFull() && less(interval, p.rooms[p.current]) > 0 {
		room := p.rooms[p.current]
		part := value * room / interval
		p.whole(room, part)
		interval, value = interval-room, value-part
	}
	p.whole(interval, value)
}

func (p *pour) first(interval, value float64) {
	p.whole(interval, value)
	if p.current < len(p.rooms) && p.rooms[p.current] <= 0 {
		p.current++
	}
}

func (p *pour) closest(interval, value float64) {
	if p.passFull() && p.rooms[p.current] < interval/2 {
		p.current++
	}
	p.whole(interval, value)
}
