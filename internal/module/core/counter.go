package core

import (
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
	"maps"
)

var counting = []*eval.Module{{
	Name:  "Counter",
	Usage: "Counter(Next::id)\nCounter(First::id)\nCounter(Count::id)\nCounter(Reset::id [n])",
	Help: "Keeps counts for the run, each under a name or an integer. Next adds 1 and gives the count; First adds 1 " +
		"and tells whether that was the first time; Count reads the count; Reset sets it to n or 0.",
	Examples: []eval.Example{{Source: "Eval Counter(Next::pages)\n= Counter(Next::pages)", Output: "Int:2"}},
	Max:      1, Tags: "Next:: First:: Count:: Reset::", Run: counter,
}}

type counterID struct {
	name   string
	number int64
}

type counters struct{ counts map[counterID]int64 }

func counter(c *eval.Ctx, args []point.Point) (point.Point, error) {
	if len(args) == 0 || args[0].Tag() == nil {
		return point.Point{}, eval.Failf("want Next::, First::, Count:: or Reset:: first")
	}
	p, err := c.Get(args[0])
	if err != nil {
		return p, err
	}
	var id counterID
	switch {
	case p.IsName():
		id.name = p.Name()
	case p.IsSingle() && p.Type().IsIntegral():
		id.number = p.Int()
	default:
		return p, eval.Wrong(args[0], p, "a name or an integer")
	}
	state := point.State[counters](c.Space)
	if state.counts == nil {
		state.counts = map[counterID]int64{}
	}
	count, action := state.counts[id], args[0].Tag().Name
	switch action {
	case "Next", "First":
		count++
	case "Reset":
		count = 0
		if err := c.Unpack(args[1:], nil, &count); err != nil {
			return p, err
		}
	}
	if state.counts[id] = count; action == "First" {
		return c.Bool(count == 1), nil
	}
	return c.Int.Int(count), nil
}

// CopyTo implements point.CopiedState.
func (all *counters) CopyTo(c *point.Copier) {
	point.State[counters](c.To).counts = maps.Clone(all.counts)
}
