package core

import (
	"maps"
	"slices"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
)

var counting = []*eval.Module{{
	Name:     "Counter",
	Usage:    "Counter(Next::id)\nCounter(First::id)\nCounter(Count::id)\nCounter(Reset::id [n])",
	Help:     "Keeps counts for the run, each under a name or an integer.",
	Examples: []eval.Example{{Source: "Eval Counter(Next::pages)\n= Counter(Next::pages)", Output: "Int:2"}},
	Max:      1, Params: counterTags, Run: counter,
}}

type counterAction uint8

const (
	countNext counterAction = iota
	countFirst
	countRead
	countReset
)

var counterTags = eval.Cases[counterAction](
	eval.Case("Next::id", countNext, "adds 1, and gives the count"),
	eval.Case("First::id", countFirst, "adds 1, and tells whether that was the first time"),
	eval.Case("Count::id", countRead, "gives the count"),
	eval.Case("Reset::id", countReset, "sets the count to the n that follows, or to 0"),
)

type counterID struct {
	name   string
	number int64
}

type counters struct{ counts map[counterID]int64 }

func counter(c *eval.Ctx, args []point.Point) (point.Point, error) {
	if len(args) == 0 || args[0].Tag() == nil {
		return point.Point{}, eval.Failf("want Next::, First::, Count:: or Reset:: first")
	}
	call := c.Calling()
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
	count, rest := state.counts[id], args[1:]
	action, _ := counterTags.Of(args[0].Tag())
	switch action {
	case countNext, countFirst:
		count++
	case countReset:
		count = 0
		if i := slices.IndexFunc(rest, func(p point.Point) bool { return !isTag(p) }); i >= 0 {
			if count, err = c.AsInt(rest[i]); err != nil {
				return p, err
			}
			rest = slices.Delete(rest, i, i+1)
		}
	case countRead:
	}
	c.DroppedAfter(call, args[0], rest)
	state.counts[id] = count
	if action == countFirst {
		return c.Bool(count == 1), nil
	}
	return c.Int.Int(count), nil
}

// CopyTo implements point.CopiedState.
func (all *counters) CopyTo(c *point.Copier) {
	point.State[counters](c.To).counts = maps.Clone(all.counts)
}
