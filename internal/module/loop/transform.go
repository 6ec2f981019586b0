package loop

import (
	"cmp"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
)

var transformModule = &eval.Module{
	Name:  "Transform",
	Usage: "Transform(range [First::e] [Last::e] [All::e] [Dim:D])\nTransform(range First? | Last?)",
	Help: "Moves the ends of a value, a range or each range of a multiple. First is evaluated with the low end in the context, Last " +
		"with the high end, and All with both; an end without a tag stays. The result is on the same dimension, or on D. On a DateTime " +
		"dimension a date stands for the start of its day at the low end, and for its last second at the high end. First? and Last? give the outermost ends.",
	Examples: example("= Transform(Int:10..20 Last::{Int* * 2})\n= Transform(Int:3..4,8 Last?)", "Int:10..40\nInt:8"),
	Min:      1, Max: 2, Tags: "First:: Last:: All:: Dim:: First? Last?",
	Pure: true, ImpureTags: "First:: Last:: All::", Run: transform,
}

func transform(c *eval.Ctx, args []point.Point) (none point.Point, err error) {
	args, d, err := takeDim(c, args)
	if err != nil {
		return none, err
	}
	var p, extra point.Point
	var moves [2]point.Point // for the low and the high end
	asked := ""
	for _, arg := range args {
		switch t := arg.Tag(); {
		case t == nil && p.Valid():
			extra = arg
		case t == nil:
			p = arg.Open()
		case t.Asks():
			asked = t.Name
		case t.Name == "First":
			moves[0] = t.Value
		case t.Name == "Last":
			moves[1] = t.Value
		default:
			moves = [2]point.Point{t.Value, t.Value}
		}
	}
	spans := p.Spans()
	switch d = cmp.Or(d, p.Dim()); {
	case extra.Valid():
		return none, eval.Want(extra, "a tag or a dimension")
	case len(spans) == 0 || p.IsList():
		return none, eval.Want(p, "a value, range or multiple")
	case asked == "First":
		return moveEnd(c, d, spans[0].Lo, none, false)
	case asked == "Last":
		return moveEnd(c, d, spans[len(spans)-1].Hi, none, true)
	}
	moved := make([]point.Span, len(spans))
	for i, s := range spans {
		if s.Lo, err = moveEnd(c, d, s.Lo, moves[0], false); err != nil {
			return none, err
		}
		if s.Hi, err = moveEnd(c, d, s.Hi, moves[1], true); err != nil {
			return none, err
		}
		if s.IsRange = !point.Equal(s.Lo, s.Hi); s.IsRange && !d.Type.Ordered() {
			return none, eval.Failf("the dimension %s, of type %s, has no ranges", d.Name, d.Type)
		}
		moved[i] = s
	}
	return d.Compound(moved), nil
}

// moveEnd evaluates move, if there is one, with an end of a range in the context, and brings the result onto d.
func moveEnd(c *eval.Ctx, d *point.Dim, end, move point.Point, high bool) (_ point.Point, err error) {
	if move.Valid() {
		defer c.Pop(c.Push())
		c.Set(end)
		if end, err = c.Body(move); err != nil {
			return end, err
		}
	}
	// A period becomes a range of the finer type, of which one end is wanted.
	convert := func(to *point.Dim) {
		if end, err = c.Coerce(to, end); err == nil && end.Kind() == point.Compound {
			spans := end.Spans()
			if end = spans[0].Lo; high {
				end = spans[len(spans)-1].Hi
			}
		}
	}
	if t := end.Open().Type(); d.Type == point.DateTime && (t == point.UDate || t >= point.UWeek && t <= point.UYear) {
		if convert(c.UDate); err != nil {
			return end, err
		}
		day := end.Int()
		if end, err = d.Convert(end); err == nil && day != 0 {
			const lastSecond = 24*60*60 - 1
			if end = end.Spans()[0].Lo; high {
				end = d.Int(end.Int() + lastSecond)
			}
		}
		return end, err
	}
	if convert(d); err == nil && !end.IsSingle() {
		err = eval.Want(end, "a single value for the end of a range")
	}
	return end, err
}
