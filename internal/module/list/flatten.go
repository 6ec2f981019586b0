package list

import (
	"fmt"
	"slices"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
)

var flattenModule = &eval.Module{
	Name:  "Flatten",
	Usage: "Flatten(Dim:A Dim:B… [Target::Dim:T] [Hash32? | Hash64?])\nFlatten(a b…)\nFlatten(Target::flat Dim:A Dim:B…)",
	Help: "With dimensions, declares a pattern, which changes no result. With a point on each of a pattern's dimensions, gives one point " +
		"on T, or on UBLOB, that stands for them all for the rest of the run, in an intersection too.",
	Examples: example("Eval Flatten(Dim:Int Dim:Alpha)\n= Flatten(Target::Flatten(\"x\" 5) Dim:Int Dim:Alpha)", `List:(Int:5 Alpha:"x")`),
	Min:      2, Max: eval.Many, Params: flattenParams, Run: flatten,
}

// A flattenCall is the arguments of a call of Flatten.
type flattenCall struct {
	untagged []point.Point
	target   point.Point
}

var flattenParams = eval.Declare(func(f *flattenCall) []eval.Param {
	return []eval.Param{
		eval.Args("p…", &f.untagged, "the dimensions of a pattern, or a point on each"),
		eval.Arg("Target::p", &f.target, "the dimension T of a new pattern's flat points, or a flat point whose parts are wanted"),
		eval.Ignored("Hash32?, Hash64?", "two sets of points never share a flat point"),
	}
})

// A pattern is a set of dimensions, and the flat points made for it so far.
type pattern struct {
	dims   []*point.Dim
	target *point.Dim
	flats  map[point.Key]point.Point
}

type flattening struct {
	patterns []*pattern
	made     int64
}

func flatten(c *eval.Ctx, args []point.Point) (point.Point, error) {
	var call flattenCall
	if err := flattenParams.Read(c, args, &call); err != nil {
		return point.Point{}, err
	}
	var named, dims []*point.Dim
	var points []point.Point
	for _, arg := range call.untagged {
		if d := arg.AsDim(); d != nil {
			named = append(named, d)
		} else {
			points = append(points, arg)
			dims = append(dims, arg.Dim())
		}
	}
	target := call.target
	f := point.State[flattening](c.Space)
	switch {
	case points != nil && (named != nil || target.Valid()):
		return target, eval.Failf("want only dimensions, or only the points to flatten")
	case points == nil && (!target.Valid() || target.AsDim() != nil):
		return c.True, f.declare(c, named, target.AsDim())
	}
	p := f.find(append(dims, named...))
	if p == nil {
		return target, eval.Failf("no pattern has these dimensions; declare one with Flatten(Dim:A Dim:B)")
	}
	if points != nil {
		return f.flat(c, p, points)
	}
	parts := c.Flats.Parts(target)
	if !slices.EqualFunc(parts, p.dims, func(part point.Point, d *point.Dim) bool { return part.Dim() == d }) {
		return target, eval.Failf("Target:: got %s, want a flat point of these dimensions", target)
	}
	return c.MakeList(parts...), nil
}

func (f *flattening) find(dims []*point.Dim) *pattern {
	for _, p := range slices.Backward(f.patterns) {
		if len(p.dims) == len(dims) && !slices.ContainsFunc(p.dims, func(d *point.Dim) bool { return !slices.Contains(dims, d) }) {
			return p
		}
	}
	return nil
}

func (f *flattening) declare(c *eval.Ctx, dims []*point.Dim, target *point.Dim) error {
	if target == nil {
		target = c.UBLOB
	}
	for i, d := range dims {
		switch {
		case d == target || slices.Contains(dims[:i], d):
			return eval.Failf("the dimension %s is named twice", d.Name)
		case d == c.NId || d.Type == point.ListType || d.Type == point.Shell:
			return eval.Want(d.Point(), "a dimension other than NId, a list or a shell")
		}
	}
	if t := target.Type; target != c.UBLOB && target.Builtin ||
		!t.IsInteger() && !t.IsName() && t != point.Real && t != point.Fixed && t != point.Int2 && t.Rep() != point.RepText {
		return eval.Failf("Target:: got %s, want a dimension of your own, of type Integer, Real, Fixed, Int2, Dictionary, Alpha or Binary", target.Point())
	}
	if old := f.find(dims); old == nil || old.target != target {
		f.patterns = append(f.patterns, &pattern{dims, target, map[point.Key]point.Point{}})
	}
	return nil
}

// flat gives the point that stands for these. Flat points are numbered as they are made.
func (f *flattening) flat(c *eval.Ctx, p *pattern, points []point.Point) (flat point.Point, err error) {
	slices.SortFunc(points, func(a, b point.Point) int { return slices.Index(p.dims, a.Dim()) - slices.Index(p.dims, b.Dim()) })
	key := c.MakeList(points...).Key()
	if flat = p.flats[key]; flat.Valid() {
		return flat, nil
	}
	f.made++
	switch d := p.target; d.Type.Rep() {
	case point.RepText:
		flat = d.Text(fmt.Sprint("\x00flat ", f.made))
	case point.RepName:
		flat = d.Named(fmt.Sprint("flat ", f.made))
	case point.RepObject:
		flat = d.Pair(0, f.made)
	default:
		if flat, err = d.FromNumber(point.IntNumber(f.made)); err != nil {
			return flat, err
		}
	}
	p.flats[key] = flat
	c.Flats.Add(flat, points)
	return flat, nil
}
