package loop

import (
	"cmp"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
)

var transformModule = &eval.Module{
	Name:  "Transform",
	Usage: "Transform(range [First::e] [Last::e] [All::e] [Dim:D])\nTransform(range First? | Last?)",
	Help: "Moves the ends of a value, a range or each range of a multiple; an end without a tag stays. On a DateTime " +
		"dimension a date stands for the start of its day at the low end, and for its last second at the high end.",
	Examples: example("= Transform(Int:10..20 Last::{Int* * 2})\n= Transform(Int:3..4,8 Last?)", "Int:10..40\nInt:8"),
	Min:      1, Max: 2, Params: transformParams, Pure: true, Run: transform,
}

// A transformation is the arguments of a call of Transform.
type transformation struct {
	subject   point.Point
	low, high point.Point // the tags that move the ends
	asked     rangeEnd
}

type rangeEnd uint8

const (
	lowEnd rangeEnd = 1 + iota
	highEnd
)

var transformParams = eval.Declare(func(t *transformation) []eval.Param {
	return []eval.Param{
		eval.Arg("range", &t.subject, "a value, range or multiple"),
		eval.RawArg("First::e", &t.low, "the new low end, evaluated with the old one in the context").Impure(),
		eval.RawArg("Last::e", &t.high, "the new high end, evaluated with the old one in the context").Impure(),
		eval.Action("All::e", t, (*transformation).moveBoth, "First:: and Last:: together").Impure(),
		eval.Choice("First?", &t.asked, lowEnd, "gives the first low end"),
		eval.Choice("Last?", &t.asked, highEnd, "gives the last high end"),
		resultDim("the dimension of the result, if it is not the range's"),
	}
})

func (t *transformation) moveBoth(tag point.Point) error {
	t.low, t.high = tag, tag
	return nil
}

func transform(c *eval.Ctx, args []point.Point) (none point.Point, err error) {
	args, d, err := takeDim(c, args)
	if err != nil {
		return none, err
	}
	if extra := secondUntagged(args); extra.Valid() {
		return none, eval.Want(extra, "a tag or a dimension")
	}
	var t transformation
	if err := transformParams.Read(c, args, &t); err != nil {
		return none, err
	}
	p := t.subject.Open()
	d = cmp.Or(d, p.Dim())
	spans := p.Spans()
	switch {
	case len(spans) == 0 || p.IsList():
		return none, eval.Want(p, "a value, range or multiple")
	case t.asked == lowEnd:
		return moveEnd(c, d, spans[0].Lo, none, false)
	case t.asked == highEnd:
		return moveEnd(c, d, spans[len(spans)-1].Hi, none, true)
	}
	moved := make([]point.Span, len(spans))
	for i, s := range spans {
		if s.Lo, err = moveEnd(c, d, s.Lo, t.low, false); err != nil {
			return none, err
		}
		if s.Hi, err = moveEnd(c, d, s.Hi, t.high, true); err != nil {
			return none, err
		}
		if s.IsRange = !point.Equal(s.Lo, s.Hi); s.IsRange && !d.Type.Ordered() {
			return none, eval.Failf("the dimension %s, of type %s, has no ranges", d.Name, d.Type)
		}
		moved[i] = s
	}
	return d.Compound(moved), nil
}

// secondUntagged returns the zero Point if there is at most one untagged argument.
func secondUntagged(args []point.Point) point.Point {
	seen := false
	for _, arg := range args {
		if arg.Tag() != nil {
			continue
		}
		if seen {
			return arg
		}
		seen = true
	}
	return point.Point{}
}

// moveEnd evaluates the tag move, if there is one, with an end of a range in the context, and brings the result onto d.
func moveEnd(c *eval.Ctx, d *point.Dim, end, move point.Point, high bool) (_ point.Point, err error) {
	if move.Valid() {
		defer c.Pop(c.Push())
		c.Set(end)
		if end, err = c.Body(move.Tag().Value); err != nil {
			return end, err
		}
	}
	// A period becomes a range of the finer type, of which one end is wanted.
	convert := func(to *point.Dim) {
		if end, err = c.Coerce(to, end); err == nil && end.Kind() == point.Compound {
			spans := end.Spans()
			end = spans[0].Lo
			if high {
				end = spans[len(spans)-1].Hi
			}
		}
	}
	if t := end.Open().Type(); d.Type == point.DateTime && (t == point.UDate || t >= point.UWeek && t <= point.UYear) {
		convert(c.UDate)
		if err != nil {
			return end, err
		}
		day := end.Int()
		if end, err = d.Convert(end); err == nil && day != 0 {
			const lastSecond = 24*60*60 - 1
			end = end.Spans()[0].Lo
			if high {
				end = d.Int(end.Int() + lastSecond)
			}
		}
		return end, err
	}
	convert(d)
	if err == nil && !end.IsSingle() {
		err = eval.Want(end, "a single value for the end of a range")
	}
	return end, err
}
